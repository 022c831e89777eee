//! From the editors' text to a parser. The last parser and its last forest are kept, since most
//! questions change only the sentence or the page.

use anyhow::{Result, anyhow};
use chartwood::builtin::Builtin;
use chartwood::diagnostic::Diagnostic;
use chartwood::parser::ParserOptions;
use chartwood::read::{Loaded, Loader};
use chartwood::request::{Answer, Request};
use chartwood::tokenize::Tokenizer;
use chartwood::transform::Conversion;
use chartwood::{Grammar, Parser};
use serde::Serialize;

use super::question::{Role, Source};
use super::{ServeArgs, coursework};

const MAX_DIAGNOSTICS: usize = 100;

pub struct Compiler<'a> {
    args: &'a ServeArgs,
    last: Option<(Source, Compiled)>,
}

pub struct Compiled {
    pub report: Report,
    /// Absent where the grammar has an error.
    pub engine: Option<Engine>,
}

/// How the files were read.
#[derive(Clone, Serialize)]
pub struct Report {
    /// The most serious first.
    diagnostics: Vec<Diagnostic>,
    /// How many more there are.
    omitted: usize,
    summary: Option<Summary>,
}

#[derive(Clone, Serialize)]
struct Summary {
    /// The name and the notation of each file that is not empty.
    notations: Vec<[String; 2]>,
    starts: Vec<String>,
    rules: usize,
    words: usize,
    guesses: bool,
}

pub struct Engine {
    pub parser: Parser,
    /// The last conversion to Chomsky normal form, with its order of steps.
    conversion: Option<(String, Result<Conversion>)>,
    /// The parser of the grammar in Chomsky normal form, once it is asked for.
    normal: Option<Parser>,
    last: Option<Answer>,
}

impl<'a> Compiler<'a> {
    pub fn new(args: &'a ServeArgs) -> Self {
        Self { args, last: None }
    }

    pub fn compile(&mut self, source: &Source) -> &mut Compiled {
        self.last.take_if(|(last, _)| last != source);
        &mut self.last.get_or_insert_with(|| (source.clone(), Compiled::new(self.args, source))).1
    }
}

impl Compiled {
    fn new(args: &ServeArgs, source: &Source) -> Self {
        let (mut loader, options) = settings(args, source);
        for file in &source.files {
            loader = match file.role {
                Role::Grammar => loader.grammar_text(&file.name, &file.text),
                Role::Lexicon if file.text.trim().is_empty() => loader,
                Role::Lexicon => loader.lexicon_text(&file.name, &file.text),
            };
        }
        let mut loaded = match loader.load() {
            Ok(loaded) => loaded,
            Err(error) => return Self::failed(error.diagnostics),
        };
        match Engine::new(&loaded.grammar, options) {
            Ok(engine) => {
                let summary = Summary::new(&loaded, engine.parser.options().guess == Some(true));
                Self {
                    report: Report::new(loaded.diagnostics, Some(summary)),
                    engine: Some(engine),
                }
            }
            Err(error) => {
                loaded.diagnostics.push(Diagnostic::error(error.to_string()));
                Self::failed(loaded.diagnostics)
            }
        }
    }

    fn failed(diagnostics: Vec<Diagnostic>) -> Self {
        Self { report: Report::new(diagnostics, None), engine: None }
    }
}

/// The command line's limits hold for an example too; its start symbol, notation and so on do not.
fn settings(args: &ServeArgs, source: &Source) -> (Loader, ParserOptions) {
    let mut options = args.parser.options(&args.grammar);
    let loader = match source.example.as_deref().and_then(Builtin::named) {
        Some(builtin) => {
            (options.tokenizer, options.tagged) = (Tokenizer::Auto, false);
            options.guess = Some(builtin.guesses());
            Loader::new().max_file_size(args.grammar.max_file_size())
        }
        None => args.grammar.bare_loader().tagged(options.tagged),
    };
    // The server keeps the time, since it can end a worker whatever that is doing.
    options.max_time = None;
    options.guess = source.guess.or(options.guess);
    (loader, options)
}

impl Report {
    fn new(mut diagnostics: Vec<Diagnostic>, summary: Option<Summary>) -> Self {
        diagnostics.sort_by_key(|diagnostic| diagnostic.severity);
        let omitted = diagnostics.len().saturating_sub(MAX_DIAGNOSTICS);
        diagnostics.truncate(MAX_DIAGNOSTICS);
        Self { diagnostics, omitted, summary }
    }
}

impl Summary {
    fn new(Loaded { grammar, files, .. }: &Loaded, guesses: bool) -> Self {
        Self {
            notations: files
                .iter()
                .map(|file| [file.name.clone(), file.notation.clone()])
                .collect(),
            starts: grammar.starts().iter().map(|&start| grammar.name(start).to_owned()).collect(),
            rules: grammar.rules().len(),
            words: grammar.words().len(),
            guesses,
        }
    }
}

impl Engine {
    fn new(grammar: &Grammar, options: ParserOptions) -> Result<Self> {
        let parser = Parser::with_options(grammar, &options)?;
        Ok(Self { parser, conversion: None, normal: None, last: None })
    }

    /// Answers a request, from the last sentence's forest if this is the same sentence.
    pub fn ask(&mut self, text: &str, request: &Request) -> Result<(&Parser, &mut Answer)> {
        self.last.take_if(|last| last.record.text != text);
        let answer = self.last.get_or_insert_with(|| Answer::new(&self.parser, "", text));
        request.fill(&self.parser, answer)?;
        Ok((&self.parser, answer))
    }

    pub fn conversion(&mut self, order: &str) -> Result<&Conversion> {
        self.conversion.take_if(|(last, _)| last != order);
        let convert = || (order.into(), coursework::convert(self.parser.grammar(), order));
        self.conversion.get_or_insert_with(convert).1.as_ref().map_err(|error| anyhow!("{error}"))
    }

    pub fn normal_parser(&mut self) -> Result<&Parser> {
        let parser = match self.normal.take() {
            Some(parser) => parser,
            None => {
                let grammar = self.conversion("default")?.grammar.clone();
                Parser::with_options(&grammar, self.parser.options())?
            }
        };
        Ok(self.normal.insert(parser))
    }
}
