//! Why no rule gives a node, and what the grammar has instead.

use super::TreeFaultKind;
use super::check::Checker;
use crate::escape::visible;
use crate::explain::wording::{first_few, listed, phrase, quoted, with_article};
use crate::grammar::{Category, Rule, Symbol};
use crate::transform::OrderedSet;
use crate::tree::TreeNode;

const MOST_RULES_SHOWN: usize = 3;
const MOST_CHILDREN_SHOWN: usize = 12;

impl<'a> Checker<'a> {
    pub(super) fn explain(
        &mut self,
        node: TreeNode<'a>,
        candidates: &[Category],
        is_triangle: bool,
    ) {
        let (label, tokens) = (visible(self.label(node)).into_owned(), self.tokens_of(node));
        let children = self.children(node);
        let own_words =
            children.iter().filter(|one| one.is_word()).map(|&one| self.tokens_of(one).start);
        let is_own = |index: &usize| {
            if is_triangle {
                tokens.contains(index)
            } else {
                own_words.clone().any(|own| own == *index)
            }
        };
        let is_known = |index: &usize| {
            self.sentence.matches.iter().any(|one| (one.start..one.end).contains(&(*index as u32)))
        };
        if let Some(index) = tokens.clone().filter(is_own).find(|index| !is_known(index)) {
            let token = &self.sentence.tokens()[index];
            let near: Vec<String> =
                self.parser.suggestions(token).into_iter().map(quoted).collect();
            let hint = (!near.is_empty()).then(|| format!("It knows {}.", listed(&near, "and")));
            let message = format!("The grammar does not know the word {}.", quoted(&token.text));
            return self.add_fault(node, TreeFaultKind::UnknownWord, message, Vec::from_iter(hint));
        }
        let words = phrase(&self.sentence.tokens()[tokens.clone()]);
        if is_triangle {
            let message = format!("The grammar makes no {label} of {words}.");
            return self.add_fault(node, TreeFaultKind::NotDerived, message, Vec::new());
        }
        let symbols: Vec<String> = children.iter().map(|&child| self.spelled(child)).collect();
        let mut hints = Vec::from_iter(match children[..] {
            [word] if word.is_word() => self.word_hint(word, &words),
            _ => self.nearest_rules(candidates, &symbols),
        });
        // A hint is not worth a refusal.
        if !tokens.is_empty()
            && children.iter().all(|child| child.is_word())
            && self.deriving(candidates, tokens).is_ok_and(|found| !found.is_empty())
        {
            hints.push(format!(
                "The grammar makes {} of {words} with nodes in between. Add them, or write ^{label} \
                 for a triangle that leaves them out.",
                with_article(&label)
            ));
        }
        let rhs = first_few(symbols.into_iter(), MOST_CHILDREN_SHOWN).join(" ");
        let message =
            format!("No rule gives {label} -> {}.", if rhs.is_empty() { "ε" } else { &rhs });
        self.add_fault(node, TreeFaultKind::NoRule, message, hints);
    }

    /// A child as a rule's right side would have it.
    fn spelled(&self, child: TreeNode<'a>) -> String {
        if !child.is_word() {
            return visible(self.label(child)).into_owned();
        }
        let word = visible(&self.sentence.tokens()[self.tokens_of(child).start].text);
        if word.contains('\'') { format!("\"{word}\"") } else { format!("'{word}'") }
    }

    fn word_hint(&self, word: TreeNode<'_>, quoted_word: &str) -> Option<String> {
        let alone = self.matches_from(word).iter().filter(|found| found.end == found.start + 1);
        let categories = alone.flat_map(|found| self.categories_of(found));
        let labels: OrderedSet<&str> =
            categories.filter_map(|category| self.rules.grammar.label(category)).collect();
        let labels = first_few(labels.iter().map(|label| with_article(&visible(label))), 6);
        (!labels.is_empty()).then(|| format!("{quoted_word} is {}.", listed(&labels, "or")))
    }

    /// The rules as written whose right sides need the fewest changes.
    fn nearest_rules(&self, candidates: &[Category], symbols: &[String]) -> Option<String> {
        let grammar = self.parser.grammar();
        let is_as_shown =
            |category: Category| grammar.label(category) == Some(grammar.name(category));
        let rules = grammar.written_rules().filter(|rule| {
            candidates.contains(&rule.lhs())
                && (rule.is_pattern() || !matches!(rule.rhs(), [Symbol::Word(_)]))
                && rule
                    .rhs()
                    .iter()
                    .filter_map(|one| one.as_category())
                    .chain([rule.lhs()])
                    .all(is_as_shown)
        });
        let mut rules: Vec<Rule<'_>> = rules.collect();
        rules.sort_by_cached_key(|rule| {
            let spelled = |&symbol: &Symbol| match symbol {
                Symbol::Word(_) => format!("'{}'", grammar.name(symbol)),
                _ => grammar.name(symbol).to_owned(),
            };
            let rhs: Vec<String> = rule.rhs().iter().map(spelled).collect();
            strsim::generic_damerau_levenshtein(&rhs[..], symbols)
        });
        let texts: OrderedSet<String> = rules.iter().map(|rule| format!("{rule:#}")).collect();
        let opening = match texts.len() {
            0 => return None,
            1..=MOST_RULES_SHOWN => "The grammar has",
            _ => "The nearest rules are",
        };
        let shown: Vec<String> = texts.into_iter().take(MOST_RULES_SHOWN).collect();
        Some(format!("{opening} {}.", listed(&shown, "and")))
    }
}
