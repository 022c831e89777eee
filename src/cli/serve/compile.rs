//! From the editors' text to a parser. The last parser and its last forest are kept, since most
//! questions change only the sentence or the page.

use anyhow::{Result, anyhow};
use chartwood::builtin::Builtin;
use chartwood::diagnostic::Diagnostic;
use chartwood::parser::ParserOptions;
use chartwood::read::{Loaded, Loader};
use chartwood::request::{Answer, Request};
use chartwood::tokenize::{Sentence, Tokenizer};
use chartwood::transform::Conversion;
use chartwood::{Grammar, Parser};
use serde::Serialize;

use super::question::{Role, Source, Tokens};
use super::{ServeArgs, coursework};

const MAX_DIAGNOSTICS: usize = 100;
/// On a crowded chart, an analysis needs this probability to stay.
const PRUNING_THRESHOLD: f64 = 1e-4;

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
    has_features: bool,
}

pub struct Engine {
    pub parser: Parser,
    /// A loader with the lexicons, for a student's own version of the rules.
    pub without_rules: Loader,
    normal: Option<Normal>,
    last: Option<Answer>,
    /// A sentence, and the threshold at which it is pruned.
    last_threshold: Option<(String, Option<f64>)>,
}

/// The last conversion to Chomsky normal form.
struct Normal {
    order: String,
    keep_useless: bool,
    conversion: Result<Conversion>,
    /// Its parser, once that is asked for.
    parser: Option<Parser>,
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
        let (loader, options) = match settings(args, source) {
            Ok(settings) => settings,
            Err(error) => return Self::failed(vec![Diagnostic::error(error.to_string())]),
        };
        let learnt = source.learnt.iter().filter_map(|name| Builtin::named(name));
        let mut loader = learnt.fold(loader, |loader, builtin| builtin.add_to(loader));
        let mut without_rules = Loader::new();
        for file in &source.files {
            match file.role {
                Role::Grammar => loader = loader.grammar_text(&file.name, &file.text),
                Role::Lexicon if file.text.trim().is_empty() => {}
                Role::Lexicon => {
                    loader = loader.lexicon_text(&file.name, &file.text);
                    without_rules = without_rules.lexicon_text(&file.name, &file.text);
                }
            }
        }
        let mut loaded = match loader.load() {
            Ok(loaded) => loaded,
            Err(error) => return Self::failed(error.diagnostics),
        };
        match Engine::new(&loaded.grammar, options, without_rules) {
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
fn settings(args: &ServeArgs, source: &Source) -> Result<(Loader, ParserOptions)> {
    let (mut options, own) = (args.parser.options(), &source.settings);
    let example = source.example.as_deref().and_then(Builtin::named);
    let mut loader = args.grammar.bare_loader();
    if example.is_some() || source.is_own {
        (options.tokenizer, options.tagged) = (Tokenizer::Auto, false);
        options.guess = Some(example.is_some_and(Builtin::guesses));
        loader = Loader::new().max_file_size(args.grammar.max_file_size());
    }
    match own.tokenizer {
        Some(Tokens::Whitespace) => options.tokenizer = Tokenizer::Whitespace,
        Some(Tokens::Chars) => options.tokenizer = Tokenizer::Chars,
        Some(Tokens::Tagged) => options.tagged = true,
        None => {}
    }
    loader = own.start.iter().fold(loader.tagged(options.tagged), Loader::start);
    if let Some(dialect) = &own.dialect {
        loader = loader.dialect(dialect.parse()?);
    }
    if let Some(order) = &own.lexicon_order {
        loader = loader.lexicon_order(order.parse()?);
    }
    if own.normalize {
        loader = loader.normalize(true);
    }
    // The server keeps the time, since it can end a worker whatever that is doing.
    options.max_time = None;
    options.guess = source.guess.or(options.guess);
    Ok((loader, options))
}

/// The threshold at which to prune a sentence: none unless its chart is crowded, and has weights.
pub fn threshold(parser: &Parser, sentence: &Sentence) -> Result<Option<f64>> {
    let prunes = parser.grammar().is_weighted() && parser.is_crowded(sentence)?;
    Ok(prunes.then_some(PRUNING_THRESHOLD))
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
            has_features: grammar.has_features(),
        }
    }
}

impl Engine {
    fn new(grammar: &Grammar, options: ParserOptions, without_rules: Loader) -> Result<Self> {
        let parser = Parser::with_options(grammar, &options)?;
        Ok(Self { parser, without_rules, normal: None, last: None, last_threshold: None })
    }

    /// Answers a request, from the last sentence's forest if this is the same sentence.
    pub fn ask(&mut self, text: &str, request: &Request) -> Result<(&Parser, &mut Answer)> {
        self.last.take_if(|last| last.record.text != text);
        let answer = self.last.get_or_insert_with(|| Answer::new(&self.parser, "", text));
        request.fill(&self.parser, answer)?;
        Ok((&self.parser, answer))
    }

    pub fn threshold(&mut self, text: &str) -> Result<Option<f64>> {
        let known = self.last_threshold.take().filter(|(last, _)| last == text);
        let found = match known {
            Some((_, found)) => found,
            None => threshold(&self.parser, &self.parser.tokenize(text))?,
        };
        Ok(self.last_threshold.insert((text.to_owned(), found)).1)
    }

    pub fn conversion(&mut self, order: &str, keep_useless: bool) -> Result<&Conversion> {
        self.normal(order, keep_useless).conversion.as_ref().map_err(|error| anyhow!("{error}"))
    }

    pub fn normal_parser(&mut self, order: &str, keep_useless: bool) -> Result<&Parser> {
        let options = self.parser.options().clone();
        let Normal { conversion, parser, .. } = self.normal(order, keep_useless);
        let conversion = conversion.as_ref().map_err(|error| anyhow!("{error}"))?;
        let compile = || Parser::with_options(&conversion.grammar, &options);
        let compiled = parser.take().map_or_else(compile, Ok)?;
        Ok(parser.insert(compiled))
    }

    fn normal(&mut self, order: &str, keep_useless: bool) -> &mut Normal {
        self.normal.take_if(|last| last.order != order || last.keep_useless != keep_useless);
        self.normal.get_or_insert_with(|| {
            let conversion = coursework::convert(self.parser.grammar(), order, keep_useless);
            Normal { order: order.into(), keep_useless, conversion, parser: None }
        })
    }
}
