//! The options that say how sentences are read, and how much one may cost.

use std::time::Duration;

use anyhow::Result;
use chartwood::parser::ParserOptions;
use chartwood::tokenize::Tokenizer;
use chartwood::{Grammar, Parser};

use crate::grammar_args::{GrammarArgs, parse_size};

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum TokenizerName {
    /// Guided by the grammar's words
    Auto,
    /// Tokens exactly as given: no splitting, case folding or dropping
    Whitespace,
    /// Each character is a token
    Chars,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Sentences")]
pub struct ParserArgs {
    /// How text is cut into tokens
    #[arg(long, value_enum, value_name = "NAME", default_value = "auto")]
    tokenizer: TokenizerName,

    /// Tokens are word/TAG, between spaces
    #[arg(long)]
    tagged: bool,

    /// Guess the categories of unknown words [default for built-in and induced grammars]
    #[arg(long, overrides_with = "no_guess")]
    guess: bool,

    /// Report unknown words, even where the grammar would guess
    #[arg(long)]
    no_guess: bool,

    /// Refuse a sentence of more tokens than this
    #[arg(long, value_name = "N", default_value_t = ParserOptions::default().max_tokens)]
    max_tokens: usize,

    /// Refuse a sentence that would take more memory than this
    #[arg(long, value_name = "SIZE", default_value = "2GiB", value_parser = parse_size)]
    max_memory: u64,

    /// Refuse a sentence that takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    max_time: Option<Duration>,
}

pub fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds| seconds > 0.0);
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a number of seconds above 0")
}

impl ParserArgs {
    pub fn options(&self) -> ParserOptions {
        let mut options = ParserOptions::default();
        options.tokenizer = match self.tokenizer {
            TokenizerName::Auto => Tokenizer::Auto,
            TokenizerName::Whitespace => Tokenizer::Whitespace,
            TokenizerName::Chars => Tokenizer::Chars,
        };
        options.tagged = self.tagged;
        options.guess = (self.guess || self.no_guess).then_some(self.guess);
        options.max_tokens = self.max_tokens;
        options.max_memory = usize::try_from(self.max_memory).unwrap_or(usize::MAX);
        options.max_time = self.max_time;
        options
    }

    /// Loads the grammar, printing its warnings.
    pub fn grammar(&self, grammar_args: &GrammarArgs) -> Result<Grammar> {
        Ok(grammar_args.load_with(|loader| loader.tagged(self.tagged))?.grammar)
    }

    /// Loads the grammar and compiles it.
    pub fn parser(&self, grammar_args: &GrammarArgs) -> Result<Parser> {
        Ok(Parser::with_options(&self.grammar(grammar_args)?, &self.options())?)
    }
}
