//! Where `train` gets its examples.

use std::io::IsTerminal;
use std::path::PathBuf;

use anyhow::{Result, bail};
use chartwood::train::{Example, Omission};

use crate::corpus_args::CorpusArgs;
use crate::grammar_args::GrammarArgs;
use crate::messages;
use crate::treebank::{TreeFileArgs, counted, reported};

/// How many of the examples that are left out are named.
const MOST_NAMED: usize = 10;
/// An input file with one of these extensions holds trees.
const TREE_EXTENSIONS: [&str; 5] = ["mrg", "ptb", "penn", "tree", "trees"];

#[derive(clap::Args)]
pub struct ExampleArgs {
    /// The sentences have partial brackets, as in "I saw [NP the man] [with a dog]"
    #[arg(long)]
    brackets: bool,

    /// A file or folder of chosen trees, or - for standard input; may repeat
    #[arg(long, value_name = "TREEBANK")]
    trees: Vec<PathBuf>,

    #[command(flatten)]
    tree_files: TreeFileArgs,
    #[command(flatten)]
    corpus: CorpusArgs,
}

/// Where the examples came from.
#[derive(Default)]
pub struct Places {
    pub paths: Vec<PathBuf>,
    /// Whether some sentence seems to have brackets, which were taken for words.
    pub has_unread_brackets: bool,
    files: Vec<String>,
    /// For each example, its file's index and its line.
    lines: Vec<(usize, usize)>,
}

impl ExampleArgs {
    pub fn require_input(&self) -> Result<()> {
        if self.trees.is_empty() && !self.corpus.is_given() && std::io::stdin().is_terminal() {
            bail!("no corpus: give sentences with --input, or trees with --trees");
        }
        Ok(())
    }

    pub fn read(&self, grammar: &GrammarArgs) -> Result<(Vec<Example>, Places)> {
        let (mut examples, mut places, quiet) = (Vec::new(), Places::default(), grammar.quiet());
        let input_of_trees = self.corpus.path().filter(|path| {
            let extension = path.extension().unwrap_or_default();
            !self.brackets
                && TREE_EXTENSIONS.iter().any(|known| extension.eq_ignore_ascii_case(known))
        });
        let trees: Vec<PathBuf> =
            self.trees.iter().cloned().chain(input_of_trees.map(PathBuf::from)).collect();

        if input_of_trees.is_none() && (self.corpus.is_given() || trees.is_empty()) {
            let corpus = self.corpus.open_with(grammar.encoding(), quiet)?;
            let name = corpus.name().to_owned();
            places.paths.extend(self.corpus.path().map(PathBuf::from));
            for entry in corpus {
                let entry = entry.map_err(reported)?;
                let text = entry.text.map_err(reported)?;
                places.has_unread_brackets |= !self.brackets && text.contains(['(', '[']);
                places.push(&name, entry.line);
                examples.push(if self.brackets {
                    Example::bracketed(text)
                } else {
                    Example::sentence(text)
                });
            }
        }

        let reader = self.tree_files.open(&trees, grammar.encoding(), grammar.max_file_size())?;
        let mut reader =
            reader.on_note(move |note| crate::grammar_args::print_diagnostics(&[note], quiet));
        let (mut broken, sentences) = (0, examples.len());
        for text in reader.by_ref() {
            let text = text.map_err(reported)?;
            match text.tree() {
                Ok(tree) => {
                    places.push(text.file(), text.line());
                    examples.push(Example::tree(tree));
                }
                Err(error) => {
                    self.tree_files.name_broken(error, broken, quiet);
                    broken += 1;
                }
            }
        }
        self.tree_files.check_broken(broken, examples.len() - sentences)?;
        places.paths.extend(reader.paths().iter().cloned());
        Ok((examples, places))
    }
}

impl Places {
    fn push(&mut self, file: &str, line: usize) {
        if self.files.last().is_none_or(|last| last != file) {
            self.files.push(file.to_owned());
        }
        self.lines.push((self.files.len() - 1, line));
    }

    /// `FILE:LINE` for an example.
    pub fn of(&self, position: usize) -> String {
        let (file, line) = self.lines[position];
        format!("{}:{line}", self.files[file])
    }

    pub fn name_left_out(&self, left_out: &[(usize, Omission)]) {
        for (position, omission) in left_out.iter().take(MOST_NAMED) {
            let warning = format!("{}: left out: {omission}", self.of(*position));
            messages::warning(messages::printable(&warning));
        }
        if left_out.len() > MOST_NAMED {
            let all = counted(self.lines.len(), "example", "examples");
            messages::warning(format_args!("{} of {all} are left out", left_out.len()));
        }
    }
}
