//! Putting `parse`'s results into a format: on the working threads where it can be done there.

use std::io::{self, Write};

use anyhow::{Context, Result, ensure};
use chartwood::render::{self, Group, Style};
use chartwood::report::{Record, Status};
use chartwood::request::{Answer, Listing, Mode, Request};
use chartwood::{Count, Parser, Tree};

use super::{Format, text};
use crate::batch::Sink;
use crate::destination::Destination;

/// One picture or document is held in memory, so it takes no more sentences than this.
const MOST_SENTENCES_IN_PICTURE: usize = 1000;

pub struct Formatter<'a> {
    pub(super) parser: &'a Parser,
    pub(super) format: Format,
    pub(super) style: Style,
    pub(super) request: &'a Request,
    /// Whether one tree was asked for by its number.
    pub(super) is_one_by_number: bool,
    pub(super) is_several: bool,
    pub(super) is_folder: bool,
}

pub enum Prepared {
    Bytes(Vec<u8>),
    /// For a picture of several sentences.
    Panel(Panel),
    /// Too many to hold: the writing thread finds them as it goes.
    Stream(Listing),
}

pub fn held_trees(answer: &Answer) -> Result<Vec<Tree>> {
    let most = Listing::MOST_HELD;
    answer.trees.held().map(<[Tree]>::to_vec).with_context(|| {
        format!("this format takes at most {most} trees of a sentence; lower -n, or use --format bracket")
    })
}

impl Formatter<'_> {
    fn can_stream(&self) -> bool {
        matches!(self.format, Format::Pretty | Format::Bracket | Format::Jsonl | Format::Csv)
    }

    /// Whether all sentences go into one picture or document.
    fn gathers(&self) -> bool {
        !self.is_folder
            && (self.format == Format::Svg
                || (self.format == Format::Latex && self.style.standalone))
    }

    pub fn prepare(&self, answer: &mut Answer) -> Result<Prepared> {
        if answer.trees.held().is_none() && self.can_stream() {
            return Ok(Prepared::Stream(std::mem::take(&mut answer.trees)));
        }
        let trees = match self.can_stream() {
            true => answer.trees.by_ref().collect::<Result<_, _>>()?,
            false => held_trees(answer)?,
        };
        self.prepare_held(&answer.record, trees)
    }

    fn prepare_held(&self, record: &Record, trees: Vec<Tree>) -> Result<Prepared> {
        if self.gathers() {
            return Ok(Prepared::Panel(self.panel(record, trees)));
        }
        let mut bytes = Vec::with_capacity(512);
        self.write(&mut bytes, record, &mut trees.into_iter())?;
        Ok(Prepared::Bytes(bytes))
    }

    fn write(
        &self,
        out: &mut dyn Write,
        record: &Record,
        trees: &mut dyn Iterator<Item = Tree>,
    ) -> io::Result<()> {
        match self.format {
            Format::Pretty => text::pretty(out, record, trees, self),
            Format::Bracket => text::bracket(out, record, trees, self),
            Format::Jsonl => text::json_line(out, record, trees),
            Format::Csv => text::csv_row(out, record, trees.next(), self.request),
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
        let note = if let Some(fragments) = &record.fragments {
            let note = format!("Fragments only; {}", text::verdict(record));
            return Panel { title, note, trees: vec![fragments.clone()] };
        } else if record.status != Status::Parsed || trees.is_empty() {
            text::verdict(record)
        } else if matches!(self.request.mode, Mode::Sample(_)) {
            format!("{} drawn at random from {}", trees.len(), text::verdict(record))
        } else if has_more {
            format!("{} of {}", trees.len(), text::verdict(record))
        } else if record.pruned.is_some() {
            text::verdict(record)
        } else {
            String::new()
        };
        Panel { title, note, trees }
    }

    fn picture(&self, panels: &[Panel]) -> String {
        let first = &self.request.first + 1u32;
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
pub struct Panel {
    title: String,
    note: String,
    trees: Vec<Tree>,
}

pub struct Writer<'a> {
    formatter: &'a Formatter<'a>,
    destination: Destination,
    lacks_header: bool,
    panels: Vec<Panel>,
}

impl<'a> Writer<'a> {
    pub fn new(formatter: &'a Formatter<'a>, destination: Destination) -> Self {
        let lacks_header = formatter.format == Format::Csv;
        Self { formatter, destination, lacks_header, panels: Vec::new() }
    }

    /// The first record tells whether there is a column for the source's line.
    fn write_header(&mut self, has_source: bool) -> Result<()> {
        if !std::mem::take(&mut self.lacks_header) {
            return Ok(());
        }
        let header = text::csv_header(self.formatter.request, has_source);
        self.destination.write("", |output| Ok(writeln!(output, "{header}")?))
    }
}

impl Sink<Prepared> for Writer<'_> {
    fn accept(&mut self, record: &Record, prepared: Option<Prepared>) -> Result<()> {
        let formatter = self.formatter;
        self.write_header(record.source.is_some())?;
        match prepared.map_or_else(|| formatter.prepare_held(record, Vec::new()), Ok)? {
            Prepared::Bytes(bytes) => {
                self.destination.write(&record.id, |output| Ok(output.write_all(&bytes)?))
            }
            Prepared::Stream(listing) => self.destination.write(&record.id, |output| {
                let mut outcome = Ok(());
                let mut trees =
                    listing.map_while(|tree| tree.map_err(|error| outcome = Err(error)).ok());
                formatter.write(output, record, &mut trees)?;
                outcome
                    .with_context(|| format!("the trees of sentence {} are cut short", record.id))
            }),
            Prepared::Panel(panel) => {
                ensure!(
                    self.panels.len() < MOST_SENTENCES_IN_PICTURE,
                    "one file takes at most {MOST_SENTENCES_IN_PICTURE} sentences in this format; \
                     give --output a folder, or use --format html"
                );
                self.panels.push(panel);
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
        self.write_header(false)?;
        if self.formatter.gathers() {
            let picture = self.formatter.parser.limited(|| self.formatter.picture(&self.panels))?;
            self.destination.write("", |output| Ok(output.write_all(picture.as_bytes())?))?;
        }
        self.destination.finish()
    }
}
