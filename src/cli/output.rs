//! Where results go, and in which format.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use same_file::Handle;

use crate::draft::Draft;
use crate::messages;

/// The formats of a command that has no picture.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Text for people
    #[value(alias = "text")]
    Pretty,
    /// JSON, a line for each result
    #[value(alias = "jsonl")]
    Json,
}

/// `--format` and `--output`. `F` lists a command's formats, the default first.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs<F: ValueEnum + Send + Sync + 'static> {
    /// The format [default: the one that --output's extension names, else the first]
    #[arg(short, long, value_enum, ignore_case = true)]
    format: Option<F>,

    /// Write to this file, replacing it only once the result is complete
    #[arg(short, long, value_name = "PATH")]
    pub output: Option<PathBuf>,
}

impl<F: ValueEnum + Send + Sync + 'static> OutputArgs<F> {
    /// The format that the user chose, by name or by extension.
    pub fn chosen_format(&self) -> Result<Option<F>> {
        if self.format.is_some() {
            return Ok(self.format.clone());
        }
        let Some(path) = &self.output else { return Ok(None) };
        let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let names: &[&str] = match extension.as_str() {
            "json" => &["json", "jsonl"],
            "jsonl" | "ndjson" => &["jsonl", "json"],
            "mrg" | "ptb" => &["bracket"],
            "dot" | "gv" => &["dot"],
            "tex" => &["latex"],
            "html" | "htm" => &["html"],
            other @ ("csv" | "svg" | "png" | "pdf") => &[other],
            other => return Ok(F::from_str(other, true).ok()),
        };
        match names.iter().find_map(|name| F::from_str(name, true).ok()) {
            Some(format) => Ok(Some(format)),
            None => {
                let values = F::value_variants().iter().filter_map(F::to_possible_value);
                let known: Vec<String> = values.map(|value| value.get_name().to_owned()).collect();
                bail!(
                    "{}: this command writes no {extension}; --format takes {}",
                    path.display(),
                    known.join(", ")
                )
            }
        }
    }

    pub fn format(&self) -> Result<F> {
        Ok(self.chosen_format()?.unwrap_or_else(|| F::value_variants()[0].clone()))
    }

    /// Opens the output, which must be none of the files that the command reads.
    pub fn open(&self, inputs: &[PathBuf]) -> Result<Output> {
        Output::open(self.output.as_deref(), inputs)
    }
}

/// A stream, which is written in place, or a file that is replaced by [`Output::finish`] and not
/// before.
pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    draft: Option<Draft>,
    path: Option<PathBuf>,
}

impl Output {
    /// Standard output where there is no path, or it is `-`.
    pub fn open(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self> {
        let buffered = |sink: Box<dyn Write + Send>| BufWriter::with_capacity(1 << 16, sink);
        let stdout = || Self { writer: buffered(Box::new(io::stdout())), draft: None, path: None };
        let Some(path) = path.filter(|path| *path != Path::new("-")) else { return Ok(stdout()) };
        let cannot_write = || format!("cannot write {}", path.display());
        if path.is_file() {
            refuse_if_input(path, inputs)?;
        }
        let (sink, draft): (Box<dyn Write + Send>, _) =
            match Target::of(path).with_context(cannot_write)? {
                Target::Descriptor(1) => return Ok(stdout()),
                Target::Descriptor(2) => (Box::new(io::stderr()), None),
                Target::Descriptor(_) | Target::Stream => (
                    Box::new(File::options().append(true).open(path).with_context(cannot_write)?),
                    None,
                ),
                Target::File(target) => {
                    let (file, draft) = Draft::beside(&target).with_context(cannot_write)?;
                    (Box::new(file), Some(draft))
                }
            };
        Ok(Self { writer: buffered(sink), draft, path: Some(path.to_owned()) })
    }

    pub fn is_stdout(&self) -> bool {
        self.path.is_none()
    }

    pub fn is_terminal(&self) -> bool {
        self.path.is_none() && io::stdout().is_terminal()
    }

    pub fn has_color(&self) -> bool {
        self.path.is_none() && messages::has_color(&io::stdout())
    }

    /// The terminal's width in columns, where the output is one.
    pub fn width(&self) -> Option<usize> {
        let (width, _) = terminal_size::terminal_size_of(io::stdout())?;
        self.is_terminal().then_some(width.0.into())
    }

    /// Writes a value as one line of JSON.
    pub fn json_line(&mut self, value: &impl serde::Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut *self, value)?;
        writeln!(self)
    }

    pub fn finish(mut self) -> Result<()> {
        self.flush()?;
        drop(self.writer);
        if let Some((draft, path)) = self.draft.zip(self.path) {
            draft.persist().with_context(|| format!("cannot write {}", path.display()))?;
        }
        Ok(())
    }

    fn named(&self, error: io::Error) -> io::Error {
        let name = self.path.as_deref().unwrap_or(Path::new("standard output")).display();
        io::Error::new(error.kind(), format!("cannot write {name}: {error}"))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(|error| self.named(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(|error| self.named(error))
    }
}

fn refuse_if_input(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    let Ok(target) = Handle::from_path(path) else { return Ok(()) };
    // Opening a named pipe to compare it would wait for its writer.
    let files = inputs.iter().filter(|input| input.is_file()).map(Handle::from_path);
    if files.chain([Handle::stdin()]).flatten().any(|input| input == target) {
        bail!("{} is also an input; choose another --output", path.display());
    }
    Ok(())
}

/// What a path leads to, through any symbolic links.
enum Target {
    /// One of this process's own, such as `/dev/stdout`. The shell may have opened it to append.
    Descriptor(u32),
    /// A device or a pipe, which cannot be replaced.
    Stream,
    /// A file, which need not exist yet.
    File(PathBuf),
}

impl Target {
    fn of(path: &Path) -> io::Result<Self> {
        const MOST_LINKS: usize = 40;
        let descriptors = fs::canonicalize("/dev/fd").ok();
        let mut path = std::path::absolute(path)?;
        for _ in 0..MOST_LINKS {
            let folder = path.parent().and_then(|folder| fs::canonicalize(folder).ok());
            let number = path.file_name().and_then(|name| name.to_str()?.parse().ok());
            if let Some(number) = number.filter(|_| folder.is_some() && folder == descriptors) {
                return Ok(Self::Descriptor(number));
            }
            match fs::read_link(&path) {
                Ok(link) => path = folder.unwrap_or_default().join(link),
                Err(_) if path.exists() && !path.is_file() => return Ok(Self::Stream),
                Err(_) => return Ok(Self::File(path)),
            }
        }
        Err(io::Error::other("its symbolic links lead round in a circle"))
    }
}

/// Whether the reader of the output has gone away, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let kind = cause.downcast_ref::<io::Error>().map(io::Error::kind);
        let kind = kind.or_else(|| cause.downcast_ref::<serde_json::Error>()?.io_error_kind());
        kind == Some(ErrorKind::BrokenPipe)
    })
}
