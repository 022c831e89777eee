//! Putting `parse`'s results into a format: on the working threads where it can be done there.

use std::io::{self, Write};

use anyhow::{Result, ensure};
use chartwood::render::{self, Group, Style};
use chartwood::report::{Record, Status};
use chartwood::{Count, Tree};

use super::selection::{Listing, Selection};
use super::{Format, text};
use crate::batch::Sink;
use crate::destination::Destination;

/// One picture or document is held in memory, so it takes no more sentences than this.
const MOST_SENTENCES_IN_PICTURE: usize = 1000;

pub struct Formatter<'a> {
    pub(super) format: Format,
    pub(super) style: Style,
    pub(super) selection: &'a Selection,
    pub(super) is_several: bool,
    pub(super) is_folder: bool,
}

pub enum Prepared {
    Bytes(Vec<u8>),
    /// Left for the writing thread.
    Trees(Listing),
}

impl Formatter<'_> {
    pub fn can_stream(&self) -> bool {
        matches!(self.format, Format::Pretty | Format::Bracket | Format::Jsonl | Format::Csv)
    }

    /// Whether all sentences go into one picture or document.
    fn gathers(&self) -> bool {
        !self.is_folder
            && (self.format == Format::Svg
                || (self.format == Format::Latex && self.style.standalone))
    }

    pub fn prepare(&self, record: &Record, listing: Listing) -> Prepared {
        match listing {
            Listing::Held(trees) if !self.gathers() => {
                let mut bytes = Vec::with_capacity(512);
                self.write(&mut bytes, record, &mut trees.into_iter())
                    .expect("memory takes any bytes");
                Prepared::Bytes(bytes)
            }
            listing => Prepared::Trees(listing),
        }
    }

    fn write(
        &self,
        out: &mut dyn Write,
        record: &Record,
        trees: &mut dyn Iterator<Item = Tree>,
    ) -> io::Result<()> {
        match self.format {
            Format::Pretty => {
                text::pretty(out, record, trees, self.selection, &self.style, self.is_several)
            }
            Format::Bracket => {
                text::bracket(out, trees, self.selection, self.is_several && !self.is_folder)
            }
            Format::Jsonl => text::json_line(out, record, trees),
            Format::Csv => text::csv_row(out, record, trees.next()),
            _ => out.write_all(self.picture(&[self.panel(record, trees.collect())]).as_bytes()),
        }
    }

    fn panel(&self, record: &Record, trees: Vec<Tree>) -> Panel {
        let title = match (self.is_several, trees.is_empty()) {
            (true, _) => format!("[{}] {}", record.id, record.text),
            (false, true) => record.text.clone(),
            (false, false) => String::new(),
        };
        let has_more =
            record.count.as_ref().is_some_and(|count| *count > Count::from(trees.len() as u64));
        let note = if record.status != Status::Parsed || trees.is_empty() {
            text::verdict(record)
        } else if self.selection.sample {
            format!("{} drawn at random from {}", trees.len(), text::verdict(record))
        } else if has_more {
            format!("{} of {}", trees.len(), text::verdict(record))
        } else {
            String::new()
        };
        Panel { title, note, trees }
    }

    fn picture(&self, panels: &[Panel]) -> String {
        let first = self.selection.tree.clone().unwrap_or_else(|| 1u32.into());
        let groups: Vec<Group<'_>> = (panels.iter())
            .map(|panel| {
                Group::new(&panel.title, &panel.trees)
                    .with_note(&panel.note)
                    .numbered_from(first.clone())
            })
            .collect();
        match self.format {
            Format::Dot => render::dot_groups(&groups, &self.style),
            Format::Latex => render::latex_groups(&groups, &self.style),
            _ => render::svg_groups(&groups, &self.style),
        }
    }
}

/// One sentence in a picture.
struct Panel {
    title: String,
    note: String,
    trees: Vec<Tree>,
}

pub struct Writer<'a> {
    formatter: &'a Formatter<'a>,
    destination: Destination,
    panels: Vec<Panel>,
}

impl<'a> Writer<'a> {
    pub fn new(formatter: &'a Formatter<'a>, mut destination: Destination) -> Result<Self> {
        if formatter.format == Format::Csv {
            destination.write("", |output| Ok(output.write_all(text::CSV_HEADER.as_bytes())?))?;
        }
        Ok(Self { formatter, destination, panels: Vec::new() })
    }
}

impl Sink<Prepared> for Writer<'_> {
    fn accept(&mut self, record: &Record, prepared: Prepared) -> Result<()> {
        let formatter = self.formatter;
        match prepared {
            Prepared::Bytes(bytes) => {
                self.destination.write(&record.id, |output| Ok(output.write_all(&bytes)?))
            }
            Prepared::Trees(Listing::Lazy(forest)) => {
                let mut trees = formatter.selection.list(&forest)?;
                self.destination
                    .write(&record.id, |output| Ok(formatter.write(output, record, &mut trees)?))
            }
            Prepared::Trees(Listing::Held(trees)) => {
                ensure!(
                    self.panels.len() < MOST_SENTENCES_IN_PICTURE,
                    "one file takes at most {MOST_SENTENCES_IN_PICTURE} sentences in this format; \
                     give --output a folder, or use --format html"
                );
                self.panels.push(formatter.panel(record, trees));
                Ok(())
            }
        }
    }

    fn destination(&mut self) -> Option<&mut Destination> {
        Some(&mut self.destination)
    }

    fn shows_reasons(&self) -> bool {
        self.formatter.format == Format::Pretty
            && self.destination.stream().is_some_and(|output| output.is_stdout())
    }

    fn finish(mut self) -> Result<()> {
        if self.formatter.gathers() {
            let picture = self.formatter.picture(&self.panels);
            self.destination.write("", |output| Ok(output.write_all(picture.as_bytes())?))?;
        }
        self.destination.finish()
    }
}
