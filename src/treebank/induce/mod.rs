//! Learning a probabilistic grammar from trees.

mod events;
mod latent;
mod lexicon;
mod rules;
mod sample;
mod splits;
mod write;

use std::fmt;

pub use latent::{LatentOptions, WordList};

use super::Treebank;
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::read::{LoadError, Loader};
use crate::setting::Setting;

/// How a grammar is induced. The defaults scored best on held-out newspaper text.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InduceOptions {
    /// How many labels of a path a category names: 1 for its own, 2 for its parent's too (Johnson
    /// 1998). From 1 to [`MAX_ORDER`](Self::MAX_ORDER).
    pub vertical: usize,
    /// How many earlier siblings a child depends on. At most [`MAX_ORDER`](Self::MAX_ORDER).
    pub horizontal: usize,
    /// Whether tags and phrases are split further, after Klein and Manning 2003.
    pub splits: bool,
    /// Whether rules and rare words get readings that the trees do not show.
    pub smoothing: bool,
    /// Whether a sentence that no rules cover is parsed as a row of phrases under the root.
    pub fallback: bool,
    /// Whether `NP-SBJ` stays apart from `NP`.
    pub function_tags: bool,
}

impl InduceOptions {
    /// The highest vertical and horizontal order.
    pub const MAX_ORDER: usize = 32;
}

impl Default for InduceOptions {
    fn default() -> Self {
        Self {
            vertical: 2,
            horizontal: 2,
            splits: true,
            smoothing: true,
            fallback: true,
            function_tags: false,
        }
    }
}

/// The options as the command's flags.
impl fmt::Display for InduceOptions {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "--vertical {} --horizontal {}", self.vertical, self.horizontal)?;
        let flags = [
            (!self.splits, "--no-splits"),
            (!self.smoothing, "--no-smoothing"),
            (!self.fallback, "--no-fallback"),
            (self.function_tags, "--function-tags"),
        ];
        flags.iter().filter(|flag| flag.0).try_for_each(|flag| write!(formatter, " {}", flag.1))
    }
}

/// A grammar learnt from a treebank. It displays as a grammar file.
///
/// ```
/// use chartwood::treebank::{InduceOptions, InducedGrammar, Treebank};
///
/// let treebank: Treebank = "( (S (NP-SBJ (N owls)) (VP (V hunt) (NP (N mice)))) )".parse()?;
/// let induced = InducedGrammar::new(&treebank, &InduceOptions::default())?;
/// assert!(induced.to_string().starts_with("%chartwood induced-grammar 1"));
///
/// let parser = chartwood::Parser::new(&induced.grammar()?)?;
/// let best = parser.best(&parser.tokenize("mice hunt voles"), 1)?;
/// assert_eq!(best[0].to_string(), "(TOP (S (NP (N mice)) (VP (V hunt) (NP (N voles)))))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct InducedGrammar {
    text: String,
    /// The trees that it was learnt from: those that have words.
    pub trees: usize,
    /// Its categories.
    pub categories: usize,
    /// Its rules, without the lexicon.
    pub rules: usize,
    /// Its words.
    pub words: usize,
}

impl InducedGrammar {
    /// Learns from a treebank, in which at least one tree must have words.
    pub fn new(treebank: &Treebank, options: &InduceOptions) -> Result<Self, Diagnostic> {
        const MAX: usize = InduceOptions::MAX_ORDER;
        if !(1..=MAX).contains(&options.vertical) || options.horizontal > MAX {
            let (vertical, horizontal) = (Setting("vertical"), Setting("horizontal"));
            let message =
                format!("{vertical} goes from 1 to {MAX}, and {horizontal} from 0 to {MAX}");
            return Err(Diagnostic::error(message));
        }
        let sample = sample_of(treebank, options.function_tags)?;
        let splits = splits::Splits::new(&sample, options);
        let events = events::Events::count(&sample, &splits, options);
        let rules = rules::Rules::new(&sample, &splits, &events, options);
        let categories = || rules.categories.iter();
        let listing = write::Listing {
            version: 1,
            comment: format!("Induced from {} trees with {options}.", sample.trees),
            names: &write::distinct(categories().map(|category| category.name(&sample, &splits))),
            labels: categories().map(|category| category.label(&sample)).collect(),
            starts: &rules.starts,
            rules: &rules.rules,
            lexicon: &lexicon::Lexicon::new((&sample, &splits), &events, &rules, options),
        };
        Self::written(sample.trees, &listing, &|_| Ok(()))
    }

    /// `more` adds its lines after those of the listing.
    fn written(
        trees: usize,
        listing: &write::Listing<'_>,
        more: &dyn Fn(&mut String) -> fmt::Result,
    ) -> Result<Self, Diagnostic> {
        let mut text = String::new();
        let written = write::write(&mut text, listing).and_then(|()| more(&mut text));
        written.map_err(|error| Diagnostic::error(error.to_string()))?;
        text.push_str("\nend\n");
        let (categories, rules) = (listing.names.len(), listing.rules.len());
        Ok(Self { text, trees, categories, rules, words: listing.lexicon.words.len() })
    }

    /// The grammar, just as loading its file would give it.
    pub fn grammar(&self) -> Result<Grammar, LoadError> {
        let loader = Loader::new().max_file_size(u64::MAX);
        Ok(loader.grammar_text("induced grammar", &self.text).load()?.grammar)
    }
}

fn sample_of(treebank: &Treebank, function_tags: bool) -> Result<sample::Sample, Diagnostic> {
    let sample = sample::Sample::new(treebank.trees(), function_tags);
    if sample.trees == 0 {
        let error = Diagnostic::error("there is no tree with words to learn from");
        return Err(treebank.only_source().iter().fold(error, |e, (name, _)| e.in_file(name)));
    }
    Ok(sample)
}

impl fmt::Display for InducedGrammar {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}
