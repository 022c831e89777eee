//! Whether a grammar allows a tree and, if not, which nodes no rule gives.

use std::fmt;
use std::ops::Range;

use foldhash::{HashMap, HashSet};
use serde::Serialize;

use super::local::{Edge, LocalRules};
use crate::escape::visible;
use crate::explain::wording::{first_few, listed, phrase, quoted, with_article};
use crate::grammar::{Category, Rule, Symbol};
use crate::parser::Refusal;
use crate::render::Notation;
use crate::tokenize::{Match, Sentence};
use crate::transform::OrderedSet;
use crate::tree::TreeNode;
use crate::{Parser, Setting, Tree};

const MOST_FAULTS: usize = 20;
const MOST_RULES_SHOWN: usize = 3;
const MOST_CHILDREN_SHOWN: usize = 12;
/// A treebank's outermost label, which people leave out.
const WRAPPERS: [&str; 2] = ["TOP", "ROOT"];

/// What a grammar says of a tree. It displays as a verdict, and a paragraph for each fault.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TreeCheck {
    /// Whether the tree is one of the grammar's.
    pub is_allowed: bool,
    /// The first 20 faults, children before parents. Each node is judged as if its children were
    /// right, so one slip is one fault.
    pub faults: Vec<TreeFault>,
}

/// A node that the grammar does not give.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TreeFault {
    /// The node's [index](TreeNode::index).
    pub node: usize,
    /// Its label, as written.
    pub label: String,
    /// The position before its first word.
    pub start: usize,
    /// The position after its last word.
    pub end: usize,
    /// What kind of fault it is.
    pub kind: TreeFaultKind,
    /// What is wrong, as a sentence.
    pub message: String,
    /// What the grammar has instead, as sentences.
    pub hints: Vec<String>,
}

/// The kinds of [`TreeFault`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum TreeFaultKind {
    /// The grammar has no category with the node's label.
    UnknownCategory,
    /// The grammar does not know a word under the node.
    UnknownWord,
    /// No rule has the node as its left side and its children as the right.
    NoRule,
    /// The node is a triangle, and its category does not derive the words.
    NotDerived,
    /// A rule has these categories, but their features do not unify with it.
    Clash,
    /// The root is no start symbol.
    NotAStart,
}

impl fmt::Display for TreeCheck {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let verb = if self.is_allowed { "allows" } else { "does not allow" };
        writeln!(out, "The grammar {verb} this tree.")?;
        for TreeFault { label, start, end, message, hints, .. } in &self.faults {
            writeln!(out, "{} at {start}-{end}: {message}", visible(label))?;
            hints.iter().try_for_each(|hint| writeln!(out, "  {hint}"))?;
        }
        Ok(())
    }
}

impl TreeCheck {
    pub(super) fn new(parser: &Parser, tree: &Tree) -> Result<Self, Refusal> {
        let mut checker = Checker::new(parser, tree);
        if checker.sentence.is_too_long {
            parser.recognize(&checker.sentence)?;
        }
        // A stack, so that children come before parents, and otherwise from left to right.
        let mut pending = vec![(tree.root(), false)];
        while let Some((node, has_children_done)) = pending.pop() {
            if has_children_done || checker.notation.nodes[node.index()].is_triangle {
                checker.judge(node)?;
                continue;
            }
            pending.push((node, true));
            let first = pending.len();
            pending.extend(node.children().filter(|one| !one.is_word()).map(|one| (one, false)));
            pending[first..].reverse();
        }
        checker.judge_root(tree.root());
        Ok(Self { is_allowed: checker.faults.is_empty(), faults: checker.faults })
    }
}

struct Checker<'a> {
    parser: &'a Parser,
    rules: LocalRules,
    by_label: HashMap<&'a str, Vec<Category>>,
    notation: Notation<'a>,
    /// The words that are pronounced, a token each.
    sentence: Sentence,
    /// For each position between the tree's words, the one between those tokens.
    positions: Vec<usize>,
    /// Every category over every span, once a triangle has needed them.
    constituents: Option<HashSet<(Category, u32, u32)>>,
    /// For each node that is judged, the categories that it can be.
    categories: Vec<Vec<Category>>,
    faults: Vec<TreeFault>,
}

impl<'a> Checker<'a> {
    fn new(parser: &'a Parser, tree: &'a Tree) -> Self {
        let (grammar, notation) = (parser.grammar(), Notation::read(tree));
        let mut by_label: HashMap<&str, Vec<Category>> = HashMap::default();
        for category in grammar.categories() {
            grammar.label(category).into_iter().for_each(|label| {
                by_label.entry(label).or_default().push(category);
            });
        }
        let (mut words, mut positions) = (Vec::new(), vec![0]);
        for leaf in tree.leaves() {
            let marked = &notation.nodes[leaf.index()];
            let is_epsilon = matches!(leaf.label(), "ε" | "∅");
            if grammar.word(leaf.label()).is_some() {
                words.push(leaf.label());
            } else if !marked.is_trace && !is_epsilon {
                words.push(marked.text);
            }
            positions.resize(leaf.span().end + 1, words.len());
        }
        // The usual look-up ignores case, but it must not cut a word or drop one.
        let mut sentence = parser.tokenize(&words.join(" "));
        if !sentence.tokens().iter().map(|token| token.text.as_str()).eq(words.iter().copied()) {
            sentence = parser.lookup(&words);
        }
        Self {
            parser,
            rules: LocalRules::new(grammar),
            by_label,
            categories: vec![Vec::new(); notation.nodes.len()],
            notation,
            sentence,
            positions,
            constituents: None,
            faults: Vec::new(),
        }
    }

    /// The label as the grammar has it: with its marks if they belong to a category's name.
    fn label(&self, node: TreeNode<'a>) -> &'a str {
        let written = node.label().strip_prefix('^').unwrap_or(node.label());
        let spellings = [node.label(), written];
        let known = spellings.into_iter().find(|label| self.by_label.contains_key(label));
        known.unwrap_or(self.notation.nodes[node.index()].text)
    }

    fn tokens_of(&self, node: TreeNode<'_>) -> Range<usize> {
        self.positions[node.span().start]..self.positions[node.span().end]
    }

    /// The children but for traces.
    fn children(&self, node: TreeNode<'a>) -> Vec<TreeNode<'a>> {
        node.children().filter(|&one| !one.is_word() || !self.tokens_of(one).is_empty()).collect()
    }

    fn matches_from(&self, word: TreeNode<'_>) -> &[Match] {
        &self.sentence.matches[self.sentence.matches_from(self.tokens_of(word).start as u32)]
    }

    /// The categories that a word has in the lexicon, or is guessed to have.
    fn categories_of(&self, found: &Match) -> impl Iterator<Item = Category> {
        let listed = found.word.into_iter().flat_map(|word| self.rules.categories_of(word));
        listed.copied().chain(self.sentence.entries(found).iter().map(|entry| entry.category))
    }

    fn judge(&mut self, node: TreeNode<'a>) -> Result<(), Refusal> {
        let label = self.label(node);
        let Some(candidates) = self.by_label.get(label).cloned() else {
            let alike = self.by_label.keys().filter(|one| one.eq_ignore_ascii_case(label)).min();
            let hints =
                alike.map(|alike| format!("It has {}.", visible(alike))).into_iter().collect();
            let message = format!("The grammar has no category {}.", visible(label));
            self.add_fault(node, TreeFaultKind::UnknownCategory, message, hints);
            return Ok(());
        };
        let is_triangle = self.notation.nodes[node.index()].is_triangle;
        let found = match is_triangle {
            true => self.deriving(&candidates, self.tokens_of(node))?,
            false => self.given_by_rules(&candidates, &self.children(node)),
        };
        let has_unknown_child = !is_triangle
            && node.children().any(|one| !one.is_word() && self.categories[one.index()].is_empty());
        if found.is_empty() && !has_unknown_child && self.faults.len() < MOST_FAULTS {
            self.explain(node, &candidates, is_triangle);
        }
        self.categories[node.index()] = if found.is_empty() { candidates } else { found };
        Ok(())
    }

    /// Those of `candidates` that derive these tokens, by any tree.
    fn deriving(
        &mut self,
        candidates: &[Category],
        tokens: Range<usize>,
    ) -> Result<Vec<Category>, Refusal> {
        let mut found = candidates.to_vec();
        if tokens.is_empty() {
            let nullable = self.rules.grammar.nullable();
            found.retain(|category| nullable[category.index()]);
            return Ok(found);
        }
        let all = match &mut self.constituents {
            Some(all) => all,
            none => none.insert(self.parser.constituents(&self.sentence)?.into_iter().collect()),
        };
        found.retain(|&category| all.contains(&(category, tokens.start as u32, tokens.end as u32)));
        Ok(found)
    }

    /// Those of `candidates` that one rule gives these children.
    fn given_by_rules(&self, candidates: &[Category], children: &[TreeNode<'a>]) -> Vec<Category> {
        let mut edges: Vec<Vec<Edge>> = vec![Vec::new(); children.len()];
        let mut lexical = Vec::new();
        for (start, &child) in children.iter().enumerate() {
            if !child.is_word() {
                let categories = self.categories[child.index()].iter();
                edges[start]
                    .extend(categories.map(|&one| Edge { symbol: one.into(), end: start + 1 }));
                continue;
            }
            for found in self.matches_from(child) {
                let end = start + (found.end - found.start) as usize;
                if !children.get(start..end).is_some_and(|run| run.iter().all(|one| one.is_word()))
                {
                    continue;
                }
                edges[start].extend(found.word.map(|word| Edge { symbol: word.into(), end }));
                for category in self.categories_of(found) {
                    if self.rules.grammar.label(category).is_none() {
                        edges[start].push(Edge { symbol: category.into(), end });
                    } else if end - start == children.len() && candidates.contains(&category) {
                        lexical.push(category);
                    }
                }
            }
        }
        let all: OrderedSet<Category> =
            lexical.into_iter().chain(self.rules.parents(candidates, &edges)).collect();
        all.into_iter().collect()
    }

    fn explain(&mut self, node: TreeNode<'a>, candidates: &[Category], is_triangle: bool) {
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
    fn nearest_rules(&self, candidates: &[Category], symbols: &Vec<String>) -> Option<String> {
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
            strsim::generic_damerau_levenshtein(&rhs, symbols)
        });
        let texts: OrderedSet<String> = rules.iter().map(|rule| format!("{rule:#}")).collect();
        let opening = match texts.len() {
            0 => return None,
            ..=MOST_RULES_SHOWN => "The grammar has",
            _ => "The nearest rules are",
        };
        let shown: Vec<String> = texts.into_iter().take(MOST_RULES_SHOWN).collect();
        Some(format!("{opening} {}.", listed(&shown, "and")))
    }

    fn judge_root(&mut self, root: TreeNode<'a>) {
        let (grammar, own) = (self.parser.grammar(), &self.categories[root.index()]);
        let label = |start: Category| grammar.label(start).unwrap_or(grammar.name(start));
        let mut wrappers = grammar.starts().to_vec();
        wrappers
            .retain(|&start| WRAPPERS.contains(&label(start)) || grammar.label(start).is_none());
        if own.is_empty()
            || own.iter().any(|category| grammar.starts().contains(category))
            || !self.given_by_rules(&wrappers, &[root]).is_empty()
        {
            return;
        }
        let starts: Vec<String> =
            grammar.starts().iter().map(|&one| visible(label(one)).into()).collect();
        let root_label = visible(self.label(root));
        let message =
            format!("The root is {root_label}, but the start is {}.", listed(&starts, "or"));
        let hint = format!("To check a phrase, make {root_label} the {}.", Setting("start"));
        self.add_fault(root, TreeFaultKind::NotAStart, message, vec![hint]);
    }

    fn add_fault(
        &mut self,
        node: TreeNode<'_>,
        kind: TreeFaultKind,
        message: String,
        hints: Vec<String>,
    ) {
        if self.faults.len() < MOST_FAULTS {
            let (label, Range { start, end }) = (node.label().to_owned(), node.span());
            self.faults.push(TreeFault {
                node: node.index(),
                label,
                start,
                end,
                kind,
                message,
                hints,
            });
        }
    }
}
