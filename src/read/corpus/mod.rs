//! Corpora, streamed a record at a time.

pub(crate) mod abbreviations;
mod boundary;
mod code_page;
mod header;
mod json;
pub(crate) mod lines;
mod loose_json;
mod prose;
mod record;
pub(crate) mod rows;
mod table;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use self::lines::{Lines, OnNote};
pub use self::record::SourceSpan;
use self::record::{Columns, OPENING_LINES, Record};
use super::dialect::named_enum;
use super::encoding::Encoding;
use super::text;
use crate::Setting;
use crate::diagnostic::Diagnostic;

named_enum! {
    /// How a corpus is laid out.
    CorpusFormat as "input format" {
        /// One sentence a line.
        Lines = "lines",
        /// A table with commas or semicolons.
        Csv = "csv",
        /// A table with tabs.
        Tsv = "tsv",
        /// One JSON object a line.
        Jsonl = "jsonl" | "ndjson",
        /// Running text, to be split into sentences.
        Text = "text",
    }
}

/// One sentence of a corpus.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// The record's own id. Without one, the line's number in a file of lines, and otherwise the
    /// record's or sentence's number.
    pub id: String,
    /// The line where it starts, counted from 1.
    pub line: usize,
    /// Where it stands, if the source is running text.
    pub source: Option<SourceSpan>,
    /// The sentence, or why this one record cannot be read.
    pub text: Result<String, Diagnostic>,
}

/// Opens a [`Corpus`].
#[must_use]
pub struct CorpusOptions {
    format: Option<CorpusFormat>,
    columns: Columns,
    encoding: Encoding,
    max_record_size: usize,
    on_note: OnNote,
}

impl CorpusOptions {
    /// Sets the format. Otherwise a file's extension picks a table or JSON Lines, as does naming a
    /// column, and anything else is lines.
    pub fn format(mut self, format: CorpusFormat) -> Self {
        self.format = Some(format);
        self
    }

    /// Names the column or field of the sentence. A column may be given by its number from 1, and
    /// a nested field as `outer.inner`.
    pub fn text_column(mut self, name: impl Into<String>) -> Self {
        self.columns.text = Some(name.into());
        self
    }

    /// Names the column or field of the id, in the same way.
    pub fn id_column(mut self, name: impl Into<String>) -> Self {
        self.columns.id = Some(name.into());
        self
    }

    /// Sets the encoding instead of guessing.
    pub fn encoding(mut self, encoding: Encoding) -> Self {
        self.encoding = encoding;
        self
    }

    /// Refuses a record of more bytes than this. The default is 4 MiB.
    pub fn max_record_size(mut self, bytes: u64) -> Self {
        self.max_record_size = usize::try_from(bytes).unwrap_or(usize::MAX);
        self
    }

    /// Sets what is called when a guess is made that the user should know of.
    pub fn on_note(mut self, on_note: impl FnMut(Diagnostic) + Send + 'static) -> Self {
        self.on_note = Box::new(on_note);
        self
    }

    /// Opens a file, and reads its header if it has one.
    pub fn open(self, path: impl AsRef<Path>) -> Result<Corpus, Diagnostic> {
        let name = path.as_ref().display().to_string();
        let file = File::open(path).map_err(|error| text::unreadable(&name, &error))?;
        let size = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
        Ok(Corpus { total_bytes: size, ..self.read(&name, file)? })
    }

    /// Reads from any source. `name` is for messages, and its extension may pick the format.
    pub fn read(
        self,
        name: &str,
        reader: impl Read + Send + 'static,
    ) -> Result<Corpus, Diagnostic> {
        let mut lines = Lines::new(name.into(), Box::new(reader), self.max_record_size);
        lines.on_note = self.on_note;
        lines.begin(self.encoding)?;
        let names_column = self.columns.text.is_some() || self.columns.id.is_some();
        let format = match self.format.or_else(|| format_of(name)) {
            Some(format) => format,
            None if names_column => format_with_columns(&mut lines, &self.columns)?,
            None => CorpusFormat::Lines,
        };
        let layout = match format {
            CorpusFormat::Lines | CorpusFormat::Text if names_column => {
                return Err(Diagnostic::error(format!(
                    "the input format `{format}` has no columns"
                ))
                .suggest(format!("set {} to csv, tsv or jsonl", Setting("input_format")))
                .in_file(name));
            }
            CorpusFormat::Lines => Layout::Lines,
            CorpusFormat::Text => Layout::Prose(prose::Prose::open(&mut lines)),
            CorpusFormat::Jsonl => {
                let is_whole_file = format_of(name).is_some();
                Layout::Json(json::Json::open(&mut lines, self.columns, is_whole_file)?)
            }
            CorpusFormat::Csv | CorpusFormat::Tsv => {
                let delimiter = if format == CorpusFormat::Tsv { b'\t' } else { b',' };
                Layout::Table(Box::new(table::Table::open(&mut lines, &self.columns, delimiter)?))
            }
        };
        Ok(Corpus { lines, layout, records: 0, total_bytes: None, has_failed: false })
    }
}

fn format_of(name: &str) -> Option<CorpusFormat> {
    match Path::new(name).extension()?.to_str()?.to_ascii_lowercase().as_str() {
        "csv" => Some(CorpusFormat::Csv),
        "tsv" | "tab" => Some(CorpusFormat::Tsv),
        "jsonl" | "ndjson" | "json" => Some(CorpusFormat::Jsonl),
        _ => None,
    }
}

/// The format of a source whose columns were named, by the first line that shows it.
fn format_with_columns(lines: &mut Lines, columns: &Columns) -> Result<CorpusFormat, Diagnostic> {
    let (mut opening, mut format) = (Vec::new(), None);
    let is_heading = |text: &str| {
        let mut wanted = columns.text.iter().chain(&columns.id);
        wanted.any(|name| name.parse::<usize>().is_ok() || text.contains(name.as_str()))
    };
    while format.is_none()
        && opening.len() < OPENING_LINES
        && let Some(line) = lines.next_filled()?
    {
        format = match line.text.as_deref().unwrap_or_default().trim() {
            text if text.starts_with('{') => Some(CorpusFormat::Jsonl),
            text => (is_heading(text) && !text.ends_with('}')).then_some(CorpusFormat::Csv),
        };
        opening.push(line);
    }
    lines.put_back(opening);
    Ok(format.unwrap_or(CorpusFormat::Csv))
}

enum Layout {
    Lines,
    Table(Box<table::Table>),
    Json(json::Json),
    Prose(prose::Prose),
}

/// The sentences of a file or stream, each as soon as it arrives, in constant memory.
///
/// A bad record is an [`Entry`] whose text is an error. An `Err` from the iterator means that the
/// source itself failed, and is its last item.
///
/// ```
/// use chartwood::read::Corpus;
///
/// let table = "id,text\nq7,\"Snow falls, softly\"\n";
/// let entry = Corpus::options().read("corpus.csv", table.as_bytes())?.next().unwrap()?;
/// assert_eq!((entry.id.as_str(), entry.line), ("q7", 2));
/// assert_eq!(entry.text?, "Snow falls, softly");
/// # Ok::<(), chartwood::diagnostic::Diagnostic>(())
/// ```
pub struct Corpus {
    lines: Lines,
    layout: Layout,
    records: usize,
    total_bytes: Option<u64>,
    has_failed: bool,
}

impl Corpus {
    /// Opens a file with the default options.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        Self::options().open(path)
    }

    /// The default options, to change before opening.
    pub fn options() -> CorpusOptions {
        CorpusOptions {
            format: None,
            columns: Columns::default(),
            encoding: Encoding::default(),
            max_record_size: 4 << 20,
            on_note: Box::new(drop),
        }
    }

    /// The name that messages give it.
    pub fn name(&self) -> &str {
        &self.lines.name
    }

    /// About how many bytes of the source the entries so far cover.
    pub fn bytes_read(&self) -> u64 {
        self.lines.bytes_read.saturating_sub(self.lines.buffered())
    }

    /// The size of the source, if it is a regular file.
    pub fn total_bytes(&self) -> Option<u64> {
        self.total_bytes
    }
}

impl Iterator for Corpus {
    type Item = Result<Entry, Diagnostic>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        let record = match &mut self.layout {
            Layout::Lines => self.lines.next_filled().map(|line| line.map(Record::from)),
            Layout::Table(table) => table.next(&mut self.lines),
            Layout::Json(json) => json.next(&mut self.lines),
            Layout::Prose(prose) => prose.next(&mut self.lines),
        };
        self.has_failed = record.is_err();
        Some(record.transpose()?.map(|Record { id, line, source, text }| {
            self.records += 1;
            let number = if matches!(self.layout, Layout::Lines) { line } else { self.records };
            Entry {
                id: id.unwrap_or_else(|| number.to_string()),
                line,
                source,
                text: text.map(trimmed),
            }
        }))
    }
}

fn trimmed(text: String) -> String {
    if text.trim().len() == text.len() { text } else { text.trim().into() }
}
