//! What `table`, `derive` and `explain` share: a grammar, and sentences to go through one by one.

use std::io::{IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use chartwood::explain::rejection_summary;
use chartwood::tokenize::Sentence;
use chartwood::transform::{CnfOptions, DEFAULT_MAX_SIZE, cnf_with};
use chartwood::{Grammar, Parser};

use crate::corpus_args::CorpusArgs;
use crate::grammar_args::GrammarArgs;
use crate::output::Output;
use crate::parser_args::ParserArgs;
use crate::{Answer, messages};

#[derive(clap::Args)]
pub struct SentenceArgs {
    /// Each argument is one sentence; "" is the empty sentence
    #[arg(value_name = "SENTENCE", conflicts_with = "input")]
    sentences: Vec<String>,

    #[command(flatten)]
    pub grammar: GrammarArgs,

    #[command(flatten)]
    parser: ParserArgs,

    #[command(flatten)]
    corpus: CorpusArgs,
}

/// The options that convert the grammar first.
#[derive(clap::Args)]
pub struct CnfArgs {
    /// Convert the grammar to Chomsky normal form first, as `cnf` does by default
    #[arg(long)]
    cnf: bool,

    /// With --cnf, refuse a step that takes the grammar past this many symbols
    #[arg(long, value_name = "N", default_value_t = DEFAULT_MAX_SIZE)]
    max_size: usize,
}

impl CnfArgs {
    fn convert(&self, grammar: Grammar) -> Result<Grammar> {
        if !self.cnf {
            return Ok(grammar);
        }
        let mut options = CnfOptions::default();
        (options.max_size, options.max_listed) = (self.max_size, 0);
        Ok(cnf_with(&grammar, &options)?.grammar)
    }
}

/// Why one sentence gets no result, which need not stop a corpus.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct Unanswered(String);

pub fn unanswered(reason: impl ToString) -> Unanswered {
    Unanswered(reason.to_string())
}

/// What stands between the results of several sentences.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    /// A heading over each, where there can be several.
    Headings,
    /// A line of JSON each, also for a sentence of a corpus that gets no result.
    JsonLines,
    /// Nothing.
    Plain,
    /// The format holds one sentence.
    Single,
}

impl SentenceArgs {
    pub fn parser(&self, cnf: Option<&CnfArgs>) -> Result<Parser> {
        if self.sentences.is_empty() && !self.corpus.is_given() && std::io::stdin().is_terminal() {
            bail!("give a sentence in quotes, or a file of sentences with --input");
        }
        let grammar = self.parser.grammar(&self.grammar)?;
        let grammar = match cnf {
            Some(cnf) => cnf.convert(grammar)?,
            None => grammar,
        };
        Ok(Parser::with_options(&grammar, &self.parser.options(&self.grammar))?)
    }

    /// The files that no output may replace.
    pub fn inputs(&self) -> Vec<PathBuf> {
        self.grammar.paths().into_iter().chain(self.corpus.path()).map(Path::to_owned).collect()
    }

    /// Runs `show` on each sentence. The answer is no where it is for an argument.
    pub fn each(
        &self,
        parser: &Parser,
        mut output: Output,
        framing: Framing,
        mut show: impl FnMut(&Sentence, &mut Output) -> Result<Answer>,
    ) -> Result<Answer> {
        let mut shown = 0;
        let mut answer_for = |text: &str, output: &mut Output| {
            match framing {
                Framing::Single if shown > 0 => {
                    bail!("this format holds one sentence; give them one at a time")
                }
                Framing::Headings if self.sentences.len() != 1 => {
                    let gap = if shown == 0 { "" } else { "\n" };
                    writeln!(output, "{gap}# {}", text.replace(char::is_control, " "))?;
                }
                _ => {}
            }
            shown += 1;
            let answer = show(&parser.tokenize(text), output);
            output.flush()?;
            answer
        };
        let mut answer = Answer::Done;
        for text in &self.sentences {
            answer = answer.max(answer_for(text, &mut output)?);
        }
        if self.sentences.is_empty() {
            for entry in self.corpus.open_with(self.grammar.encoding(), self.grammar.quiet())? {
                let entry = entry?;
                let result = match &entry.text {
                    Ok(text) => answer_for(text, &mut output),
                    Err(unreadable) => Err(unanswered(&unreadable.message).into()),
                };
                let Err(error) = result else { continue };
                let Unanswered(reason) = error.downcast()?;
                let file = self.corpus.path().unwrap_or(Path::new("<stdin>")).display();
                messages::warning(format_args!("{file}:{}: {reason}", entry.line));
                if framing == Framing::JsonLines {
                    output
                        .json_line(&serde_json::json!({"status": "refused", "reason": reason}))?;
                }
            }
        }
        output.finish()?;
        Ok(answer)
    }

    /// Says on standard error why a sentence has no parse.
    pub fn note_rejection(&self, parser: &Parser, sentence: &Sentence) {
        if !self.grammar.quiet() {
            messages::note(rejection_summary(parser, sentence));
        }
    }
}

/// A sentence's tokens beside what a command says of it.
#[derive(serde::Serialize)]
pub struct Record<'s, T> {
    tokens: Vec<&'s str>,
    status: &'static str,
    #[serde(flatten)]
    rest: T,
}

impl<'s, T> Record<'s, T> {
    pub fn new(sentence: &'s Sentence, is_parsed: bool, rest: T) -> Self {
        let status = match (is_parsed, sentence.unknown().next()) {
            (true, _) => "parsed",
            (false, Some(_)) => "unknown_words",
            (false, None) => "no_parse",
        };
        Self {
            tokens: sentence.tokens().iter().map(|token| token.text.as_str()).collect(),
            status,
            rest,
        }
    }
}

/// Why a sentence has no tree once it is narrowed.
pub const NO_TREE_LEFT: &str = "no reading meets all of --require and --forbid";
