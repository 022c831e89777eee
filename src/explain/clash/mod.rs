//! Why unification fails on a sentence that the backbone accepts.
//!
//! The parser finds the trees that the fewest clashes keep from the sentence. Here their rules are
//! applied again, to say what clashes, and each value is traced down to the word that it came from.

mod trace;

use std::fmt;

use serde::Serialize;

use self::trace::{Path, Replay};
use super::wording::{listed, phrase};
use crate::escape::visible;
use crate::features::{AtomId, FeatureRules, Graph, Mismatch, Ref, Table};
use crate::grammar::Grammar;
use crate::parser::{Parser, Refusal};
use crate::sorting::Order;
use crate::tokenize::{Sentence, Token};
use crate::tree::{Tree, TreeNode};

const MOST_TREES_TRIED: usize = 30;
const MOST_ALTERNATIVES: usize = 2;
/// A longer category is cut short.
const MOST_CHARACTERS: usize = 200;

/// How many bytes of rules the search for clashes may copy and unify.
#[derive(Clone, Copy)]
pub(super) enum Effort {
    /// For each rejected sentence of a corpus: a few hundredths of a second.
    Brief = 16 << 20,
    /// A few seconds.
    Thorough = 1 << 30,
}

/// Two values that a rule needs to unify, and that do not.
///
/// ```
/// use chartwood::{Grammar, Parser, explain::Rejection};
///
/// let rules = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=pl] -> 'owls'\nV[NUM=sg] -> 'hunts'";
/// let parser = Parser::new(&rules.parse::<Grammar>()?)?;
/// let why = Rejection::of(&parser, &parser.tokenize("owls hunts"))?;
/// assert_eq!(
///     why.dead_end.clashes[0].description,
///     r#""owls" is N[NUM=pl] and "hunts" is V[NUM=sg], but the rule at line 1 needs them equal"#
/// );
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Clash {
    /// What clashes, in words.
    pub description: String,
    /// The rule, unless it is the start symbol that the whole sentence does not fit.
    pub rule: Option<String>,
    /// The features whose values differ.
    pub features: Vec<String>,
    /// The two phrases that disagree, or the one that is not what the rule asks for.
    pub phrases: Vec<ClashingPhrase>,
    /// Whether it belongs to another way of reading the sentence than the first clash does.
    pub is_alternative: bool,
}

/// One side of a [`Clash`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ClashingPhrase {
    /// The position before its first token.
    pub start: usize,
    /// The position after its last token.
    pub end: usize,
    /// Its category with the features that clash, such as `NP[NUM=pl]`.
    pub category: String,
    /// The first value that clashes, such as `NUM=pl`.
    pub value: String,
    /// The word in quotes, or the rule, that the value came from.
    pub source: String,
}

impl Clash {
    /// The clashes of the likeliest reading, and then those that alone stand in the way of others.
    pub(super) fn find(
        parser: &Parser,
        sentence: &Sentence,
        effort: Effort,
    ) -> Result<Vec<Self>, Refusal> {
        let (grammar, tokens) = (parser.grammar(), sentence.tokens());
        let Some((forest, rules)) =
            parser.nearest_within(sentence, effort as usize)?.zip(grammar.features())
        else {
            return Ok(Vec::new());
        };
        let mut readings = forest.best_first().take(MOST_TREES_TRIED).map(|tree| {
            Teller { grammar, rules, tokens, replay: Replay::new(&tree) }.clashes(&tree)
        });
        let mut clashes = readings.next().unwrap_or_default();
        if clashes.len() == 1 {
            for clash in readings.filter(|clashes| clashes.len() == 1).flatten() {
                let sources =
                    |it: &Self| it.phrases.iter().map(|it| it.source.clone()).collect::<Vec<_>>();
                let is_new = clashes.iter().all(|known| sources(known) != sources(&clash));
                if is_new && clashes.len() <= MOST_ALTERNATIVES {
                    clashes.push(Self { is_alternative: true, ..clash });
                }
            }
        }
        Ok(clashes)
    }

    /// As `NUM=pl comes from "dogs", and NUM=sg from "barks"`.
    pub(super) fn sources(&self) -> String {
        let source = |(index, phrase): (usize, &ClashingPhrase)| {
            let verb = if index == 0 { " comes" } else { "" };
            format!("{}{verb} from {}", phrase.value, phrase.source)
        };
        listed(&self.phrases.iter().enumerate().map(source).collect::<Vec<_>>(), "and")
    }
}

/// A few lines: what clashes, where the values come from, and the rule.
impl fmt::Display for Clash {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = if self.is_alternative { "Or, read another way" } else { "Clash" };
        writeln!(formatter, "{heading}: {}.", self.description)?;
        writeln!(formatter, "  {}.", self.sources())?;
        self.rule.iter().try_for_each(|rule| writeln!(formatter, "  The rule: {}", visible(rule)))
    }
}

struct Teller<'t> {
    grammar: &'t Grammar,
    rules: &'t FeatureRules,
    tokens: &'t [Token],
    replay: Replay<'t>,
}

/// A daughter that does not unify with what its rule has come to ask for.
struct Failure {
    /// Absent for the root, which does not fit the start symbol.
    mother: Option<usize>,
    /// The daughter's position in the rule, and its number as a constituent.
    position: usize,
    daughter: usize,
    wanted: Graph,
    mismatches: Vec<Mismatch>,
}

impl Teller<'_> {
    fn clashes(mut self, tree: &Tree) -> Vec<Clash> {
        let mut failures = self.replay.run(self.rules);
        let nodes: Vec<TreeNode> = tree.nodes().filter(|node| !node.is_word()).collect();
        failures.order_by_key(|failure| nodes[failure.daughter].span().end);
        failures.iter().map(|failure| self.clash(failure, &nodes)).collect()
    }

    fn clash(&self, failure: &Failure, nodes: &[TreeNode]) -> Clash {
        let names = failure.mismatches.iter().filter_map(|it| self.feature_name(&it.path));
        let mut features: Vec<String> = names.collect();
        features.dedup();
        let path = &failure.mismatches[0].path;
        let found = self.phrase(failure.daughter, path, &features, nodes);
        let is =
            |it: &ClashingPhrase| format!("{} is {}", self.words(it.start, it.end), it.category);
        let rule = failure.mother.and_then(|mother| nodes[mother].rule());
        let rule = rule.map(|rule| self.grammar.rule(rule));
        let asker = rule.map_or("the start symbol".to_owned(), |rule| rule.reference());
        let partner = failure.mother.and_then(|it| self.replay.source(it, failure.position, path));
        let (description, phrases) = match partner {
            Some((sister, path)) => {
                let mut shown: Vec<String> = features.iter().skip(1).cloned().collect();
                shown.extend(self.feature_name(&path));
                let other = self.phrase(sister, &path, &shown, nodes);
                let both = format!("{} and {}", is(&other), is(&found));
                (format!("{both}, but {asker} needs them equal"), vec![other, found])
            }
            None => {
                let wanted = self.text(&failure.wanted, &features);
                let verb = if rule.is_some() { "needs" } else { "is" };
                (format!("{}, but {asker} {verb} {wanted}", is(&found)), vec![found])
            }
        };
        let rule = rule.map(|rule| rule.to_string());
        Clash { description, rule, features, phrases, is_alternative: false }
    }

    fn phrase(
        &self,
        constituent: usize,
        path: &Path,
        shown: &[String],
        nodes: &[TreeNode],
    ) -> ClashingPhrase {
        let (span, category) = (nodes[constituent].span(), self.replay.category(constituent));
        let origin = nodes[self.replay.origin(constituent, path)];
        let rule = origin.rule().map(|rule| self.grammar.rule(rule));
        let is_entry =
            origin.children().next().is_some() && origin.children().all(TreeNode::is_word);
        let source = match rule.filter(|_| !is_entry) {
            Some(rule) => rule.reference(),
            None => self.words(origin.span().start, origin.span().end),
        };
        let (category, value) = (self.text(category, shown), self.value(category, path));
        ClashingPhrase { start: span.start, end: span.end, category, value, source }
    }

    fn words(&self, start: usize, end: usize) -> String {
        match start {
            _ if start < end => phrase(&self.tokens[start..end]),
            0 => "the empty phrase at the start".to_owned(),
            _ => format!("the empty phrase after {}", phrase(&self.tokens[start - 1..start])),
        }
    }

    /// The last feature on the way to a value.
    fn feature_name(&self, path: &Path) -> Option<String> {
        let feature = path.iter().rev().map(|step| step.1).find(|it| it.is_ordinary())?;
        Some(self.rules.atoms.text(feature).to_owned())
    }

    fn table(&self, category: &Graph) -> Table {
        let mut heap = self.replay.heap.clone();
        let root: Ref = heap.load(category);
        Table::of_categories(&mut heap, &[root], self.rules.is_prolog)
    }

    fn text(&self, category: &Graph, shown: &[String]) -> String {
        shortened(&self.table(category).get(0).only(shown).to_string())
    }

    /// The feature that a path leads to, with its value.
    fn value(&self, category: &Graph, path: &Path) -> String {
        let named = path.iter().rposition(|step| step.1.is_ordinary());
        let Some(last) = named else {
            let has_gap = category.root().get(AtomId::SLASH).is_some();
            return match path.first().map(|step| step.1) {
                Some(AtomId::SLASH) if has_gap => "the gap".to_owned(),
                Some(AtomId::SLASH) => "the lack of a gap".to_owned(),
                _ => "the number of arguments".to_owned(),
            };
        };
        let table = self.table(category);
        let names = path[..=last].iter().map(|step| self.rules.atoms.text(step.1));
        let fallback = || self.rules.atoms.text(path[last].1).to_owned();
        shortened(&table.get(0).feature_text(names).unwrap_or_else(fallback))
    }
}

fn shortened(text: &str) -> String {
    let gap = if text.chars().nth(MOST_CHARACTERS).is_some() { "…" } else { "" };
    visible(&text.chars().take(MOST_CHARACTERS).collect::<String>()).into_owned() + gap
}
