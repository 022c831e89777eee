//! Everything that `check` says about a grammar.

use serde::Serialize;

use super::recursion::Recursions;
use super::search::{self, Budget, Diagrams};
use super::{Ambiguity, DEFAULT_MAX_WORK, Forms, Recursion, ambiguity};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, Symbol};
use crate::transform::{Listed, Size, reachable, rules_by_category, unit_pairs, useful};

/// A shortest sentence is spelled out only up to this length.
const MAX_EXAMPLE_LENGTH: u64 = 100;

/// How far [`check`] searches, and how much it lists.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CheckOptions {
    /// The most tokens in a sentence that is tested for ambiguity: 10 by default.
    pub max_length: u64,
    /// The most steps to spend on that.
    pub max_work: u64,
    /// How many entries each list holds: 20 by default.
    pub max_listed: usize,
}

impl Default for CheckOptions {
    fn default() -> Self {
        Self { max_length: 10, max_work: DEFAULT_MAX_WORK, max_listed: 20 }
    }
}

/// A grammar's properties and problems. It displays as a page of notes.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The start symbols.
    pub starts: Vec<String>,
    /// Its size as written.
    pub size: Size,
    /// How many distinct words its rules have.
    pub words: usize,
    /// How many of its rules have one word as their right side.
    pub lexical_rules: usize,
    /// Whether it has weights.
    pub is_weighted: bool,
    /// Where it has weights, the categories whose rules' weights do not sum to 1.
    pub unnormalized: Listed<String>,
    /// The categories without a rule.
    pub undefined: Listed<String>,
    /// Those that have rules, but derive no string of words.
    pub unproductive: Listed<String>,
    /// Those to which no rules lead from a start symbol.
    pub unreachable: Listed<String>,
    /// Those that are productive and reachable, but only beside a category that derives nothing.
    pub stranded: Listed<String>,
    /// Those that derive the empty string.
    pub nullable: Listed<String>,
    /// Each A with each other B that it derives by unit rules alone.
    pub unit_pairs: Listed<[String; 2]>,
    /// Where a category derives just itself, so that a sentence with it has trees without end.
    pub cycles: Listed<Recursion>,
    /// Where a category derives a string that begins with itself.
    pub left_recursion: Listed<Recursion>,
    /// The normal forms that it is in.
    pub forms: Forms,
    /// Its language.
    pub language: Language,
    /// Whether a short sentence has two trees.
    pub ambiguity: Ambiguity,
    /// The likely slips in a feature grammar, beyond those that loading it reports. Its language
    /// and ambiguity respect the features; the other properties are those of its backbone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub feature_warnings: Option<Listed<Diagnostic>>,
}

/// How many sentences a grammar has, and how long. A length stops at `u64::MAX`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Language {
    /// How many.
    pub extent: Extent,
    /// The fewest tokens in a sentence, unless there is none.
    pub shortest_length: Option<u64>,
    /// The most tokens in a sentence, where the language is finite.
    pub longest_length: Option<u64>,
    /// A shortest sentence, unless it is very long.
    pub shortest: Option<Vec<String>>,
}

/// How many sentences a grammar has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Extent {
    /// None.
    Empty,
    /// At least one, and finitely many.
    Finite,
    /// Infinitely many.
    Infinite,
    /// A feature grammar has too many categories to tell.
    Unknown,
}

/// Finds a grammar's properties and problems.
///
/// ```
/// use chartwood::analyse::{CheckOptions, Extent, check};
///
/// let report = check(&"E -> E '+' E | 'n'".parse()?, &CheckOptions::default());
/// assert_eq!(report.language.extent, Extent::Infinite);
/// assert_eq!(report.ambiguity.sentence.unwrap().tokens.concat(), "n+n+n");
/// assert!(!report.forms.cnf.holds);
/// # Ok::<(), chartwood::read::LoadError>(())
/// ```
pub fn check(grammar: &Grammar, options: &CheckOptions) -> Report {
    let (plain, limit) = (grammar.without_patterns(), options.max_listed);
    let rules = rules_by_category(grammar);
    let own = |index: usize| rules.get(index as u32);
    let is_defined = |index: usize| !own(index).is_empty();
    let (productive, nullable) = (plain.productive(), plain.nullable());
    let (reached, useful) = (reachable(&plain, |_| true), useful(&plain));
    let list = |test: &dyn Fn(usize) -> bool| Listed::categories(grammar, limit, test);
    let recursions = Recursions::new(grammar, &plain, limit);
    let (language, ambiguity, feature_warnings) = match grammar.has_features() {
        true => super::features::check_expanded(grammar, options, search_sentences),
        false => {
            let (language, ambiguity) = search_sentences(&plain, options);
            (language, ambiguity, None)
        }
    };
    let mut is_used = vec![false; grammar.words().len()];
    for word in grammar.rules().flat_map(|rule| rule.rhs()).filter_map(|symbol| symbol.as_word()) {
        is_used[word.index()] = true;
    }
    Report {
        starts: grammar.starts().iter().map(|&start| grammar.name(start).to_owned()).collect(),
        size: Size::of(grammar),
        words: is_used.iter().filter(|&&is| is).count(),
        lexical_rules: (grammar.written_rules())
            .filter(|rule| !rule.is_pattern() && matches!(rule.rhs(), [Symbol::Word(_)]))
            .count(),
        is_weighted: grammar.is_weighted(),
        unnormalized: list(&|index| {
            let sum: f64 = own(index).iter().map(|rule| rule.weight()).sum();
            grammar.is_weighted() && is_defined(index) && (sum - 1.0).abs() > 1e-6
        }),
        undefined: list(&|index| !is_defined(index)),
        unproductive: list(&|index| is_defined(index) && !productive[index]),
        unreachable: list(&|index| !reached[index]),
        stranded: list(&|index| reached[index] && productive[index] && !useful[index]),
        nullable: list(&|index| nullable[index]),
        unit_pairs: unit_pairs(&plain, grammar.categories().len(), limit),
        cycles: recursions.cycles(),
        left_recursion: recursions.left(),
        forms: Forms::of(grammar, limit),
        language,
        ambiguity,
        feature_warnings,
    }
}

fn search_sentences(grammar: &Grammar, options: &CheckOptions) -> (Language, Ambiguity) {
    let (alphabet, [mut slices]) = search::prepare([grammar]);
    let mut diagrams = Diagrams::new(true, Budget(options.max_work));
    let lengths = slices.lengths;
    let shortest_length = lengths.map(|lengths| lengths.shortest);
    let shortest =
        shortest_length.filter(|&length| length <= MAX_EXAMPLE_LENGTH).and_then(|length| {
            let set = slices.sentences(length, &mut diagrams).ok()??;
            Some(alphabet.spell(&diagrams.first(set)))
        });
    let longest_length = lengths.and_then(|lengths| lengths.longest);
    let extent = match (shortest_length, longest_length) {
        (None, _) => Extent::Empty,
        (_, Some(_)) => Extent::Finite,
        (_, None) => Extent::Infinite,
    };
    let ambiguity =
        ambiguity::search(grammar, &alphabet, &mut slices, &mut diagrams, options.max_length);
    (Language { extent, shortest_length, longest_length, shortest }, ambiguity)
}
