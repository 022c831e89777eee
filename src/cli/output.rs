//! Where results go, and in which format.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use same_file::Handle;
use tempfile::TempPath;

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

/// Standard output, or a file that is replaced by [`Output::finish`] and not before.
pub struct Output {
    writer: BufWriter<Box<dyn Write + Send>>,
    /// The draft, and the file that it becomes.
    replacement: Option<(TempPath, PathBuf)>,
    path: Option<PathBuf>,
}

impl Output {
    /// Standard output where there is no path, or it is `-`.
    pub fn open(path: Option<&Path>, inputs: &[PathBuf]) -> Result<Self> {
        let path = path.filter(|path| *path != Path::new("-"));
        let (sink, replacement): (Box<dyn Write + Send>, _) = match path {
            None => (Box::new(io::stdout()), None),
            Some(path) => {
                let cannot_write = || format!("cannot write {}", path.display());
                if fs::metadata(path).is_ok_and(|found| !found.is_file()) {
                    // A device or a pipe cannot be replaced.
                    (Box::new(File::create(path).with_context(cannot_write)?), None)
                } else {
                    refuse_if_input(path, inputs)?;
                    let (file, draft, target) = draft_beside(path).with_context(cannot_write)?;
                    (Box::new(file), Some((draft, target)))
                }
            }
        };
        let writer = BufWriter::with_capacity(1 << 16, sink);
        Ok(Self { writer, replacement, path: path.map(Path::to_owned) })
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
        if let Some((draft, target)) = self.replacement {
            draft.persist(&target).with_context(|| format!("cannot write {}", target.display()))?;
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

/// A new file in the target's folder, with the permissions that the target has or would get.
fn draft_beside(path: &Path) -> io::Result<(File, TempPath, PathBuf)> {
    // Through a symbolic link, it is the file behind it that is replaced.
    let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(Path::new("."));
    let (file, draft) = tempfile::Builder::new()
        .prefix(".chartwood-")
        .make_in(folder, |name| File::create_new(name))?
        .into_parts();
    if let Ok(existing) = fs::metadata(&target) {
        file.set_permissions(existing.permissions())?;
    }
    Ok((file, draft, target))
}

/// Whether the reader of the output has gone away, as `head` does.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let kind = cause.downcast_ref::<io::Error>().map(io::Error::kind);
        let kind = kind.or_else(|| cause.downcast_ref::<serde_json::Error>()?.io_error_kind());
        kind == Some(ErrorKind::BrokenPipe)
    })
}
