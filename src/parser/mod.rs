//! The parser: from a grammar and a sentence to a forest, a yes or no, or the best trees.

mod bits;
mod compile;
mod cycles;
mod dense;
mod examples;
mod features;
mod latent;
mod nodes;
mod of_tree;
mod options;

use std::borrow::Cow;
use std::sync::OnceLock;

use bits::{Chart, Purpose, Stop};
use compile::Compiled;
pub use cycles::CompileError;
pub(crate) use dense::Expectation;
use examples::Examples;
use features::FeatureParser;
pub(crate) use of_tree::{Given, TreeMatcher};
pub use options::ParserOptions;

use crate::forest::{Context, Forest, ForestBuilder};
use crate::grammar::{Category, Grammar, Symbol, Word};
pub use crate::refusal::Refusal;
use crate::tokenize::{Lookup, Sentence, Token};
use crate::tree::Tree;
use crate::watch;

/// Which constituents a forest has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    /// Those in some tree of the sentence.
    Sentence,
    /// All over one token or more, also those that the root does not reach.
    Table,
}

/// A grammar compiled for parsing. It never changes, and threads can share one.
///
/// ```
/// use chartwood::{Grammar, Parser};
///
/// let grammar: Grammar = "S -> N V\nN -> 'snow'\nV -> 'snow' | 'falls'".parse()?;
/// let forest = Parser::new(&grammar)?.parse("Snow falls.")?;
/// assert_eq!(forest.tree(0u32)?.to_string(), "(S (N Snow) (V falls))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Parser {
    compiled: Compiled,
    lookup: Lookup,
    /// Under a feature grammar, the other charts know only the backbone, and this one decides.
    features: Option<FeatureParser>,
    dense: dense::Dense,
    /// For the coarse pass under a grammar with latent classes.
    backbone: OnceLock<Option<latent::Backbone>>,
    examples: OnceLock<Examples>,
    options: ParserOptions,
}

/// How far a sentence gets before no sentence of the grammar can go on as it does.
#[derive(Clone, Debug)]
pub(crate) struct DeadEnd {
    /// How many of its tokens begin some sentence of the grammar.
    pub(crate) position: usize,
    /// Whether those tokens are a whole sentence.
    pub(crate) could_end: bool,
    /// Every category, and every word inside a rule, that could begin there.
    pub(crate) expected: Vec<Symbol>,
}

impl Parser {
    /// A parser with the default options.
    pub fn new(grammar: &Grammar) -> Result<Self, CompileError> {
        Self::with_options(grammar, &ParserOptions::default())
    }

    /// A parser with these options.
    pub fn with_options(grammar: &Grammar, options: &ParserOptions) -> Result<Self, CompileError> {
        let compiled = Compiled::new(grammar, options.tagged);
        compiled.check_cycles()?;
        let guesses = options.guess.unwrap_or(grammar.guesses());
        let lookup =
            Lookup::new(grammar, options.tokenizer, options.tagged, guesses, options.max_tokens);
        Ok(Self {
            features: FeatureParser::new(grammar, &compiled.log_weights, options.max_memory),
            compiled,
            lookup,
            dense: dense::Dense::default(),
            backbone: OnceLock::new(),
            examples: OnceLock::new(),
            options: ParserOptions { guess: Some(guesses), ..options.clone() },
        })
    }

    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.compiled.grammar
    }

    /// The options, with [`ParserOptions::guess`] settled.
    pub fn options(&self) -> &ParserOptions {
        &self.options
    }

    /// Cuts text into tokens and looks them up.
    pub fn tokenize(&self, text: &str) -> Sentence {
        self.lookup.sentence(text)
    }

    /// Looks up tokens that are cut already. Each is taken exactly as given.
    pub fn lookup(&self, tokens: impl IntoIterator<Item = impl AsRef<str>>) -> Sentence {
        self.lookup.sentence_of_tokens(tokens)
    }

    /// Runs `work` under this parser's limits on time and memory. The parser's own methods do so by
    /// themselves; this extends the limits to counting, explaining and drawing what they return.
    pub fn limited<T>(&self, work: impl FnOnce() -> T) -> Result<T, Refusal> {
        watch::limited(self.options.max_time, self.options.max_memory, work)
    }

    /// The known words nearest to an unknown token or, for a tagged one, the nearest tags.
    pub fn suggestions(&self, token: &Token) -> Vec<&str> {
        self.lookup.suggestions(token)
    }

    /// [`Self::tokenize`], then [`Self::forest`].
    pub fn parse(&self, text: &str) -> Result<Forest, Refusal> {
        self.forest(&self.tokenize(text))
    }

    /// Every reading of a sentence.
    pub fn forest(&self, sentence: &Sentence) -> Result<Forest, Refusal> {
        self.forest_of(sentence, Extent::Sentence)
    }

    /// Every kind of grammar comes to its forest here.
    pub(crate) fn forest_of(&self, sentence: &Sentence, extent: Extent) -> Result<Forest, Refusal> {
        if let Some(forest) = self.by_unification(sentence, |it, words| it.forest(words, extent)) {
            return forest;
        }
        if let Some(model) = self.grammar().latent().filter(|_| extent == Extent::Sentence) {
            return self.latent_forest(model, sentence, &[]);
        }
        let purpose = if extent == Extent::Table { Purpose::Table } else { Purpose::Forest };
        self.on_chart(sentence, purpose, |chart| chart.forest(extent, self.options.max_memory))?
    }

    /// Whether the sentence is in the language. This builds no forest.
    pub fn recognize(&self, sentence: &Sentence) -> Result<bool, Refusal> {
        self.by_unification(sentence, FeatureParser::recognize).unwrap_or_else(|| {
            self.on_chart(sentence, Purpose::Recognition, |chart| chart.is_accepted())
        })
    }

    /// The `count` best trees, in order: the most probable or, without weights, the smallest.
    ///
    /// Nothing is pruned. Where the chart is crowded, as under a treebank grammar, this builds no
    /// forest and is far quicker than [`Self::forest`].
    pub fn best(&self, sentence: &Sentence, count: usize) -> Result<Vec<Tree>, Refusal> {
        self.best_within(sentence, &[], count)
    }

    /// Whether the sentence's chart is crowded, as under a treebank grammar. Its whole forest is
    /// then too large to be of use to people, and is better [pruned](crate::request::Request::prune).
    pub fn is_crowded(&self, sentence: &Sentence) -> Result<bool, Refusal> {
        let sentence = &*self.admit(sentence)?;
        let is_induced = self.grammar().guesser().is_some();
        // A chart can be dense and yet so short that its forest is small.
        const SMALL_FOREST_BYTES: usize = 1 << 20;
        let is_small = || {
            let chart = Chart::fill(&self.compiled, sentence, Purpose::Forest, SMALL_FOREST_BYTES);
            chart.is_ok_and(|chart| chart.forest(Extent::Sentence, SMALL_FOREST_BYTES).is_ok())
        };
        let is_dense = || self.features.is_none() && self.forest_unless_crowded(sentence).is_none();
        self.limited(|| is_induced || (is_dense() && !is_small()))
    }

    /// The forest, unless the dense chart would be quicker or smaller.
    fn forest_unless_crowded(&self, sentence: &Sentence) -> Option<Forest> {
        let limit = self.features.is_none().then_some(self.options.max_memory)?;
        let chart = Chart::fill(&self.compiled, sentence, Purpose::SparseForest, limit).ok()?;
        chart.forest(Extent::Sentence, limit).ok()
    }

    pub(crate) fn examples(&self) -> &Examples {
        self.examples.get_or_init(|| Examples::new(self))
    }

    /// The categories that the lexicon gives a word.
    pub(crate) fn categories_of(&self, word: Word) -> impl Iterator<Item = Category> {
        self.lookup.entries(word).iter().map(|entry| entry.category)
    }

    /// Every category over one token or more, with its start and end. This builds no forest.
    pub(crate) fn constituents(
        &self,
        sentence: &Sentence,
    ) -> Result<Vec<(Category, u32, u32)>, Refusal> {
        if let Some(found) = self.by_unification(sentence, FeatureParser::constituents) {
            return found;
        }
        self.on_chart(sentence, Purpose::Table, |chart| {
            let count = chart.constituent_count();
            // Every caller sorts or groups them, which takes as much again.
            watch::require_room("the table", 2 * count * size_of::<(Category, u32, u32)>());
            let mut constituents = Vec::with_capacity(count);
            constituents.extend(chart.constituents());
            constituents
        })
    }

    pub(crate) fn dead_end(&self, sentence: &Sentence) -> Result<DeadEnd, Refusal> {
        let (position, could_end, expected) =
            self.on_chart(sentence, Purpose::Recognition, |chart| chart.dead_end())?;
        Ok(DeadEnd { position, could_end, expected })
    }

    /// A forest without trees, which knows the sentence's tokens and the grammar's labels.
    pub(crate) fn empty_forest(&self, sentence: &Sentence) -> Forest {
        let context = Context::new(self.grammar(), &self.compiled.log_weights, sentence);
        ForestBuilder::new(sentence.tokens().len()).finish(context)
    }

    fn admit<'s>(&self, sentence: &'s Sentence) -> Result<Cow<'s, Sentence>, Refusal> {
        let sentence = self.lookup.adopt(sentence);
        if sentence.is_too_long {
            return Err(Refusal::TooLong { limit: self.options.max_tokens });
        }
        Ok(sentence)
    }

    /// Asks the parser of a feature grammar, within the limits. `None` for any other grammar.
    fn by_unification<T>(
        &self,
        sentence: &Sentence,
        ask: impl FnOnce(&FeatureParser, &Sentence) -> Result<T, Refusal>,
    ) -> Option<Result<T, Refusal>> {
        let features = self.features.as_ref()?;
        Some(self.admit(sentence).and_then(|words| self.limited(|| ask(features, &words))?))
    }

    /// Fills the bit chart and reads it, within the limits.
    fn on_chart<T>(
        &self,
        sentence: &Sentence,
        purpose: Purpose,
        read: impl FnOnce(Chart<'_>) -> T,
    ) -> Result<T, Refusal> {
        let (sentence, limit) = (self.admit(sentence)?, self.options.max_memory);
        self.limited(|| match Chart::fill(&self.compiled, &sentence, purpose, limit) {
            Ok(chart) => Ok(read(chart)),
            Err(Stop::Refused(refusal)) => Err(refusal),
            Err(Stop::Crowded) => Err(Refusal::ChartTooLarge { limit }),
        })?
    }
}
