//! Where the trees come from: files, or the parser.

use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Result, ensure};
use chartwood::diagnostic::Diagnostic;
use chartwood::read::{Corpus, Entry};
use chartwood::report::Status;
use chartwood::request::{Amount, Answer, Mode, Request};
use chartwood::treebank::TreeText;
use chartwood::{Parser, Tree};

use super::Args;
use crate::grammar_args::print_diagnostics;
use crate::progress;

/// A sentence that has not been read or parsed yet.
pub enum Item {
    Trees(TreeText),
    Text(Arc<str>, Entry),
}

/// A sentence with its readings, best first.
pub struct Sentence {
    pub file: String,
    pub line: usize,
    pub id: String,
    /// The text, where it came as text.
    pub text: Option<String>,
    pub trees: Vec<Tree>,
}

/// Why a sentence cannot be searched.
pub enum Fault {
    BrokenTree(Diagnostic),
    /// Its record cannot be read, or parsing it would pass a limit.
    Refused(Diagnostic),
}

pub struct Parsing {
    parser: Parser,
    request: Request,
    shows_progress: bool,
}

impl Parsing {
    /// The sentence's readings, or why it is refused.
    fn trees(&self, id: &str, text: &str) -> Result<Vec<Tree>, String> {
        let Answer { record, trees, .. } = progress::watched(self.shows_progress, id, || {
            self.request.answer(&self.parser, id, text)
        });
        if record.status == Status::Refused {
            return Err(record.reason.unwrap_or_default());
        }
        trees
            .chain(record.fragments.map(Ok))
            .collect::<Result<_, _>>()
            .map_err(|refusal| refusal.to_string())
    }
}

pub struct Input {
    pub items: Box<dyn Iterator<Item = Result<Item, Diagnostic>> + Send>,
    pub parsing: Option<Parsing>,
    /// The files that are read.
    pub paths: Vec<PathBuf>,
}

impl Input {
    pub fn open(args: &Args) -> Result<Self> {
        let (grammar, quiet) = (&args.grammar, args.grammar.quiet());
        let mut files = args.files.clone();
        files.extend(
            args.corpus.is_given().then(|| args.corpus.path().unwrap_or(Path::new("-")).into()),
        );
        if files.is_empty() {
            ensure!(
                !std::io::stdin().is_terminal(),
                "give files of trees to search, or -g and a corpus"
            );
            files.push("-".into());
        }
        if grammar.grammars().is_empty() && grammar.lexicons().is_empty() {
            let reader = args.trees.open(&files, grammar.encoding(), grammar.max_file_size())?;
            let paths = reader.paths().to_vec();
            let reader = reader.on_note(move |note| print_diagnostics(&[note], quiet));
            return Ok(Self {
                items: Box::new(reader.map(|text| text.map(Item::Trees))),
                parsing: None,
                paths,
            });
        }
        ensure!(
            args.max_trees < usize::MAX,
            "a sentence may have endless readings; give -n a number"
        );
        let mut request = Request::default();
        (request.mode, request.max_trees) = (Mode::Best, Some(Amount::AtMost(args.max_trees)));
        request.fragments = args.fragments;
        let parser = args.parser.parser(grammar)?;
        let parsing = Some(Parsing { parser, request, shows_progress: progress::is_shown(quiet) });
        let paths =
            files.iter().cloned().chain(grammar.paths().into_iter().map(PathBuf::from)).collect();
        let (corpus_args, encoding) = (args.corpus.clone(), grammar.encoding());
        let items = files.into_iter().flat_map(move |file| {
            let (corpus, failure) = match corpus_args.open_at(&file, encoding, quiet) {
                Ok(corpus) => (Some(corpus), None),
                Err(error) => (None, Some(Err(error))),
            };
            corpus.into_iter().flat_map(items_of).chain(failure)
        });
        Ok(Self { items: Box::new(items), parsing, paths })
    }
}

fn items_of(corpus: Corpus) -> impl Iterator<Item = Result<Item, Diagnostic>> {
    let name = Arc::<str>::from(corpus.name());
    corpus.map(move |entry| Ok(Item::Text(name.clone(), entry?)))
}

impl Item {
    /// The sentence with at most so many readings.
    pub fn read(self, parsing: Option<&Parsing>, most: usize) -> Result<Sentence, Fault> {
        match self {
            Self::Trees(text) => {
                let mut readings = text.readings().map_err(Fault::BrokenTree)?;
                readings.trees.truncate(most);
                let (file, line) = (text.file().to_owned(), text.line());
                Ok(Sentence { file, line, id: readings.id, text: None, trees: readings.trees })
            }
            Self::Text(file, Entry { id, line, text, .. }) => {
                let text = text.map_err(Fault::Refused)?;
                let trees = parsing.map(|parsing| parsing.trees(&id, &text)).transpose();
                let trees = trees.map_err(|reason| {
                    Fault::Refused(Diagnostic::warning(reason).at_line(&file, line))
                })?;
                Ok(Sentence {
                    file: file.to_string(),
                    line,
                    id,
                    text: Some(text),
                    trees: trees.unwrap_or_default(),
                })
            }
        }
    }
}
