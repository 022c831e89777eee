//! What the page starts from: the files on the command line, and the built-in examples.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use anyhow::Result;
use chartwood::builtin::Builtin;
use chartwood::read::read_text;
use serde::Serialize;

use super::ServeArgs;
use super::question::{File, Role};
use crate::grammar_args::{GrammarArgs, builtin, print_diagnostics};
use crate::messages::Reported;

/// Room in a request for all but its files.
const REQUEST_MARGIN: usize = 64 << 10;

#[derive(Serialize)]
pub struct Start {
    /// The command line's comes first.
    workspaces: Vec<Workspace>,
    pub max_request_size: usize,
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
    files: Vec<File>,
    sentences: Vec<&'static str>,
}

impl Start {
    /// Reads the command line's files. No other file is read while the server runs.
    pub fn new(args: &ServeArgs) -> Result<Self> {
        let given = Workspace::given(&args.grammar)?;
        let mut workspaces: Vec<Workspace> =
            Builtin::all().iter().map(Workspace::example).collect();
        workspaces.retain(|example| example.key != given.key);
        // JSON's escapes can double a file.
        let file_size = usize::try_from(args.grammar.max_file_size()).unwrap_or(usize::MAX);
        let given_size = serde_json::to_vec(&given.files)?.len();
        let max_request_size =
            file_size.saturating_mul(2).max(given_size).saturating_add(REQUEST_MARGIN);
        workspaces.insert(0, given);
        Ok(Self { workspaces, max_request_size })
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
        Self {
            key: format!("{:016x}", hasher.finish()),
            description: Builtin::named(&title).map_or("", Builtin::description),
            title,
            example: None,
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
                None => files.push(read(args, role, path)?),
            }
            names.push(path.file_name().unwrap_or_default().to_string_lossy());
        }
        Ok(Self::new(names.join(" + "), files, &builtins))
    }
}

fn files_of(builtin: &Builtin) -> impl Iterator<Item = File> {
    let parts = [
        (Role::Grammar, "cfg", Some(builtin.grammar())),
        (Role::Lexicon, "csv", builtin.lexicon()),
    ];
    parts.into_iter().filter_map(|(role, extension, text)| {
        Some(File { role, name: format!("{}.{extension}", builtin.name()), text: text?.into() })
    })
}

fn read(args: &GrammarArgs, role: Role, path: &Path) -> Result<File> {
    match read_text(path, args.encoding(), args.max_file_size()) {
        Ok(read) => {
            print_diagnostics(read.note.as_slice(), args.quiet());
            Ok(File { role, name: path.display().to_string(), text: read.text })
        }
        Err(error) => {
            print_diagnostics(&[error], args.quiet());
            Err(Reported.into())
        }
    }
}
