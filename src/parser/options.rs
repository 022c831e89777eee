//! How a parser reads sentences, and how much it may spend on one.

use std::time::Duration;

use crate::tokenize::Tokenizer;

/// Options for [`Parser::with_options`](crate::Parser::with_options).
///
/// ```
/// use chartwood::{Grammar, Parser, parser::ParserOptions};
///
/// let grammar: Grammar = "S -> N V\nN -> 'owls'\nV -> 'hunt'".parse()?;
/// let mut options = ParserOptions::default();
/// options.tagged = true;
/// let forest = Parser::with_options(&grammar, &options)?.parse("wugs/N glorp/V")?;
/// assert_eq!(forest.tree(0u32)?.to_string(), "(S (N wugs) (V glorp))");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParserOptions {
    /// How text is cut into tokens.
    pub tokenizer: Tokenizer,
    /// Whether tokens are `word/TAG`, between spaces.
    pub tagged: bool,
    /// Whether to guess the categories of unknown words. `None` leaves that to the grammar: induced
    /// ones guess, and so do the built-in ones of English.
    pub guess: Option<bool>,
    /// The most tokens in a sentence: 2,000 by default.
    pub max_tokens: usize,
    /// The most bytes for one sentence: 2 GiB by default.
    pub max_memory: usize,
    /// The most time for one sentence. By default there is no such limit.
    pub max_time: Option<Duration>,
}

impl Default for ParserOptions {
    fn default() -> Self {
        Self {
            tokenizer: Tokenizer::Auto,
            tagged: false,
            guess: None,
            max_tokens: 2000,
            max_memory: 2 << 30,
            max_time: None,
        }
    }
}
