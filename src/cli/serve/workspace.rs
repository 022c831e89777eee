//! What the page starts from: the files on the command line, and the built-in examples.

use std::collections::BTreeMap;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};

use anyhow::Result;
use chartwood::builtin::Builtin;
use chartwood::read::read_text;
use chartwood::tokenize::Tokenizer;
use serde::Serialize;

use super::ServeArgs;
use super::question::{File, Role};
use crate::grammar_args::{GrammarArgs, builtin, print_diagnostics};
use crate::messages::Reported;

/// Room in a request for all but its files.
const REQUEST_MARGIN: usize = 64 << 10;
/// Where the command line names no grammar, the page opens this one, which can be read at a glance.
const FIRST_EXAMPLE: &str = "pp-attachment";

#[derive(Serialize)]
pub struct Start {
    /// The command line's comes first.
    workspaces: Vec<Workspace>,
    /// The index of the one that opens.
    first: usize,
    pub max_request_size: usize,
    /// The command line's judged sentences, and its saved work or exercise.
    judged: Option<Text>,
    saved: Option<Text>,
    /// Its options as the page's controls, which go with its grammar when that is saved or shared.
    controls: BTreeMap<&'static str, serde_json::Value>,
    has_corpus: bool,
    limits: Limits,
}

#[derive(Serialize)]
struct Text {
    name: String,
    text: String,
}

#[derive(Serialize)]
struct Limits {
    max_time: f64,
    max_tokens: usize,
    max_memory: usize,
    max_file_size: u64,
    jobs: u8,
}

/// A grammar's files, and sentences to try.
#[derive(Serialize)]
struct Workspace {
    /// What the browser keeps edits under. It follows the content, so that edits to one text never
    /// stand in for another.
    key: String,
    title: String,
    description: &'static str,
    /// The built-in grammar whose options hold; without one, the command line's do.
    example: Option<&'static str>,
    /// Learnt built-in grammars, which no editor holds.
    learnt: Vec<&'static str>,
    files: Vec<File>,
    sentences: Vec<&'static str>,
}

impl Start {
    /// Reads the command line's files. None of them is read again while the server runs.
    pub fn new(args: &ServeArgs) -> Result<Self> {
        let read = |path: &Option<PathBuf>| path.as_deref().map(|path| read(&args.grammar, path));
        let judged = read(&args.judged).transpose()?;
        let mut given = Workspace::given(&args.grammar)?;
        if let Some(judged) = &judged {
            let hash = BuildHasherDefault::<DefaultHasher>::new().hash_one(&judged.text);
            given.key += &format!("{hash:016x}");
        }
        let mut workspaces: Vec<Workspace> =
            Builtin::all().iter().map(Workspace::example).collect();
        workspaces.retain(|example| example.key != given.key);
        // JSON's escapes can double a file.
        let file_size = usize::try_from(args.grammar.max_file_size()).unwrap_or(usize::MAX);
        let given_size = serde_json::to_vec(&given.files)?.len();
        let max_request_size =
            file_size.saturating_mul(2).max(given_size).saturating_add(REQUEST_MARGIN);
        workspaces.insert(0, given);
        let names_files = !args.grammar.grammars().is_empty()
            || !args.grammar.lexicons().is_empty()
            || args.judged.is_some()
            || args.decisions.is_some();
        let first = workspaces.iter().position(|one| names_files || one.title == FIRST_EXAMPLE);
        let options = args.parser.options();
        let tokenizer = match options.tokenizer {
            _ if options.tagged => Some("tagged"),
            Tokenizer::Whitespace => Some("whitespace"),
            Tokenizer::Chars => Some("chars"),
            _ => None,
        };
        let mut controls = BTreeMap::from_iter(args.grammar.reading_options());
        controls.extend(tokenizer.map(|name| ("tokenizer", name.into())));
        Ok(Self {
            workspaces,
            controls,
            first: first.unwrap_or(0),
            max_request_size,
            judged,
            saved: read(&args.saved).transpose()?,
            has_corpus: args.decisions.is_some(),
            limits: Limits {
                max_time: options.max_time.unwrap_or_default().as_secs_f64(),
                max_tokens: options.max_tokens,
                max_memory: options.max_memory,
                max_file_size: args.grammar.max_file_size(),
                jobs: args.jobs,
            },
        })
    }
}

impl Workspace {
    fn new(title: String, mut files: Vec<File>, builtins: &[&Builtin]) -> Self {
        if files.iter().all(|file| file.role == Role::Grammar) {
            files.push(File { role: Role::Lexicon, name: "lexicon".into(), text: String::new() });
        }
        files.sort_by_key(|file| file.role);
        let mut hasher = DefaultHasher::new();
        files.hash(&mut hasher);
        let learnt = builtins.iter().filter(|builtin| builtin.is_learnt());
        let learnt: Vec<&str> = learnt.map(|builtin| builtin.name()).collect();
        learnt.iter().for_each(|name| name.hash(&mut hasher));
        Self {
            key: format!("{:016x}", hasher.finish()),
            description: Builtin::named(&title).map_or("", Builtin::description),
            title,
            example: None,
            learnt,
            files,
            sentences: builtins.iter().flat_map(|builtin| builtin.examples()).copied().collect(),
        }
    }

    fn example(builtin: &Builtin) -> Self {
        let workspace = Self::new(builtin.name().into(), files_of(builtin).collect(), &[builtin]);
        Self { example: Some(builtin.name()), ..workspace }
    }

    fn given(args: &GrammarArgs) -> Result<Self> {
        let (mut files, mut builtins, mut names) = (Vec::new(), Vec::new(), Vec::new());
        if args.grammars().is_empty() {
            let english = &Builtin::all()[0];
            files.extend(files_of(english));
            builtins.push(english);
            names.push(english.name().into());
        }
        let grammars = args.grammars().iter().map(|path| (Role::Grammar, path));
        for (role, path) in grammars.chain(args.lexicons().iter().map(|path| (Role::Lexicon, path)))
        {
            match builtin(path).filter(|_| role == Role::Grammar) {
                Some(builtin) => {
                    files.extend(files_of(builtin));
                    builtins.push(builtin);
                }
                None => {
                    let Text { name, text } = read(args, path)?;
                    files.push(File { role, name, text });
                }
            }
            names.push(path.file_name().unwrap_or_default().to_string_lossy());
        }
        Ok(Self::new(names.join(" + "), files, &builtins))
    }
}

fn files_of(builtin: &Builtin) -> impl Iterator<Item = File> {
    let parts = [
        (Role::Grammar, "cfg", (!builtin.is_learnt()).then(|| builtin.grammar())),
        (Role::Lexicon, "csv", builtin.lexicon()),
    ];
    parts.into_iter().filter_map(|(role, extension, text)| {
        Some(File { role, name: format!("{}.{extension}", builtin.name()), text: text?.into() })
    })
}

fn read(args: &GrammarArgs, path: &Path) -> Result<Text> {
    match read_text(path, args.encoding(), args.max_file_size()) {
        Ok(read) => {
            print_diagnostics(read.note.as_slice(), args.quiet());
            Ok(Text { name: path.display().to_string(), text: read.text })
        }
        Err(error) => {
            print_diagnostics(&[error], args.quiet());
            Err(Reported.into())
        }
    }
}
