//! The parser: from a grammar and a sentence to a forest, a yes or no, or the best trees.

mod bits;
mod compile;
mod cycles;
mod dense;
mod examples;
mod nodes;
mod options;

use std::borrow::Cow;
use std::sync::OnceLock;

use bits::{Chart, Goal, Stop};
use compile::Compiled;
use examples::Examples;
pub use options::ParserOptions;

use crate::forest::Forest;
use crate::grammar::{Category, Grammar, Symbol, Word};
pub use crate::refusal::Refusal;
use crate::tokenize::{Lookup, Sentence, Token};
use crate::tree::Tree;

/// With more backpointers than this in an average cell, the dense chart beats the forest.
const CROWDED_CELL: u64 = 32;

/// A grammar that cannot be parsed with: one of its cycles gains weight.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CompileError(String);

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
    /// Made when first needed, so that a sparse grammar never pays for them.
    dense: OnceLock<Option<dense::Tables>>,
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
        let guesses = options.guess.unwrap_or(grammar.guesser().is_some());
        let lookup =
            Lookup::new(grammar, options.tokenizer, options.tagged, guesses, options.max_tokens);
        Ok(Self {
            compiled,
            lookup,
            dense: OnceLock::new(),
            examples: OnceLock::new(),
            options: options.clone(),
        })
    }

    /// The grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.compiled.grammar
    }

    /// Cuts text into tokens and looks them up.
    pub fn tokenize(&self, text: &str) -> Sentence {
        self.lookup.sentence(text)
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
        self.chart(&*self.admit(sentence)?, true, true)?.forest(false, self.options.max_memory)
    }

    /// Whether the sentence is in the language. This builds no forest.
    pub fn recognize(&self, sentence: &Sentence) -> Result<bool, Refusal> {
        Ok(self.chart(&*self.admit(sentence)?, true, false)?.is_accepted())
    }

    /// The `count` best trees, in order: the most probable or, without weights, the smallest.
    ///
    /// Nothing is pruned. Where the chart is crowded, as under a treebank grammar, this builds no
    /// forest and is far quicker than [`Self::forest`].
    pub fn best(&self, sentence: &Sentence, count: usize) -> Result<Vec<Tree>, Refusal> {
        let (sentence, max_memory) = (&*self.admit(sentence)?, self.options.max_memory);
        let crowding = Some((CROWDED_CELL, self.compiled.productions as u64 / 32));
        let goal = Goal { is_filtered: true, needs_forest: true, crowding, max_memory };
        let forest = match Chart::fill(&self.compiled, sentence, goal) {
            Ok(chart) => chart.forest(false, max_memory).ok(),
            Err(_) => None,
        };
        let forest = match forest {
            Some(forest) => forest,
            None => match self.best_on_vectors(sentence, count, dense::Backend::detect())? {
                Some(trees) => return Ok(trees),
                None => self.forest(sentence)?,
            },
        };
        Ok(forest.best_first().take(count).collect())
    }

    /// `None` where the dense chart would not be exact.
    fn best_on_vectors(
        &self,
        sentence: &Sentence,
        count: usize,
        backend: dense::Backend,
    ) -> Result<Option<Vec<Tree>>, Refusal> {
        match self.dense.get_or_init(|| dense::Tables::new(&self.compiled)) {
            Some(tables) if count > 0 && !sentence.tokens().is_empty() => dense::best(
                &self.compiled,
                tables,
                backend,
                sentence,
                count,
                self.options.max_memory,
            ),
            _ => Ok(None),
        }
    }

    pub(crate) fn examples(&self) -> &Examples {
        self.examples.get_or_init(|| Examples::new(self))
    }

    /// The categories that the lexicon gives a word.
    pub(crate) fn categories_of(&self, word: Word) -> impl Iterator<Item = Category> {
        self.lookup.entries(word).iter().map(|entry| entry.category)
    }

    /// The forest, with every constituent over one token or more: also those in no tree of the
    /// sentence, which the root does not reach.
    pub(crate) fn whole_forest(&self, sentence: &Sentence) -> Result<Forest, Refusal> {
        self.chart(&*self.admit(sentence)?, false, true)?.forest(true, self.options.max_memory)
    }

    /// Every category over one token or more, with its start and end. This builds no forest.
    pub(crate) fn constituents(
        &self,
        sentence: &Sentence,
    ) -> Result<Vec<(Category, u32, u32)>, Refusal> {
        Ok(self.chart(&*self.admit(sentence)?, false, false)?.constituents().collect())
    }

    pub(crate) fn dead_end(&self, sentence: &Sentence) -> Result<DeadEnd, Refusal> {
        let (position, could_end, expected) =
            self.chart(&*self.admit(sentence)?, true, false)?.dead_end();
        Ok(DeadEnd { position, could_end, expected })
    }

    fn admit<'s>(&self, sentence: &'s Sentence) -> Result<Cow<'s, Sentence>, Refusal> {
        let sentence = self.lookup.adopt(sentence);
        if sentence.is_too_long {
            return Err(Refusal::TooLong { limit: self.options.max_tokens });
        }
        Ok(sentence)
    }

    fn chart<'p>(
        &'p self,
        sentence: &'p Sentence,
        is_filtered: bool,
        needs_forest: bool,
    ) -> Result<Chart<'p>, Refusal> {
        let goal =
            Goal { is_filtered, needs_forest, crowding: None, max_memory: self.options.max_memory };
        Chart::fill(&self.compiled, sentence, goal).map_err(|stop| match stop {
            Stop::Refused(refusal) => refusal,
            Stop::Crowded => Refusal::ChartTooLarge { limit: goal.max_memory },
        })
    }
}
