//! Writing the results of `search` in order, and summing them up.

use std::io::Write;

use anyhow::{Result, ensure};
use chartwood::diagnostic::Severity;
use chartwood::search::Tally;
use chartwood::tree::BracketMistake;
use serde_json::json;

use super::rows::{Listing, Picture, Plan, Row, Searched};
use super::sources::Fault;
use super::{Args, Format};
use crate::destination::Destination;
use crate::grammar_args::print_diagnostics;
use crate::messages::{self, printable};
use crate::treebank::counted;

/// One picture or document is held in memory, so it takes no more trees than this.
const MOST_IN_PICTURE: usize = 1000;
const MOST_REFUSALS_SHOWN: usize = 10;

/// Ends the stream once the limit on matches is passed.
#[derive(Debug, thiserror::Error)]
#[error("enough matches")]
pub struct Enough;

#[derive(Default)]
struct Counts {
    matches: usize,
    searched: usize,
    with_match: usize,
    without_parse: usize,
    refused: usize,
    broken: usize,
    rows: u64,
}

pub struct Writer<'a> {
    plan: &'a Plan,
    args: &'a Args,
    destination: Destination,
    /// Whether somebody may be waiting for each row.
    is_watched: bool,
    counts: Counts,
    tally: Tally,
    pictures: Vec<Picture>,
}

impl<'a> Writer<'a> {
    pub fn new(plan: &'a Plan, destination: Destination, args: &'a Args) -> Result<Self> {
        let is_piped = args.files.iter().all(|file| file == "-") && args.corpus.path().is_none();
        let is_watched =
            is_piped || destination.stream().is_some_and(|output| output.is_terminal());
        let (counts, tally, pictures) = Default::default();
        let mut writer = Self { plan, args, destination, is_watched, counts, tally, pictures };
        if plan.format == Format::Csv {
            writer
                .write("", &plan.record(plan.headings().into_iter().map(Into::into).collect()))?;
        }
        Ok(writer)
    }

    fn write(&mut self, id: &str, text: &str) -> Result<()> {
        self.destination.write(id, |output| Ok(output.write_all(text.as_bytes())?))
    }

    pub fn flush_if_watched(&mut self) -> Result<()> {
        if self.is_watched { self.destination.flush() } else { Ok(()) }
    }

    /// Whether all the trees go into one picture or document.
    fn gathers(&self) -> bool {
        matches!(self.plan.format, Format::Svg | Format::Latex)
            && self.destination.stream().is_some()
    }

    pub fn accept(&mut self, result: Result<Searched, Fault>) -> Result<()> {
        let searched = match result {
            Ok(searched) => searched,
            Err(fault) => {
                self.report(fault);
                return Ok(());
            }
        };
        self.counts.matches += searched.matches;
        self.counts.searched += 1;
        self.counts.with_match += usize::from(searched.matches > 0);
        self.counts.without_parse += usize::from(!searched.has_trees);
        for row in searched.rows {
            ensure!(self.plan.limit != Some(self.counts.rows), Enough);
            self.counts.rows += 1;
            match row {
                Row::Text(text) => self.write("", &text)?,
                Row::Value(value, share) => self.tally.add(value, share),
                Row::Picture(picture) if self.gathers() => {
                    ensure!(
                        self.pictures.len() < MOST_IN_PICTURE,
                        "one file takes at most {MOST_IN_PICTURE} trees in this format; give --output a folder"
                    );
                    self.pictures.push(picture);
                }
                Row::Picture(picture) => {
                    self.write(&picture.id.clone(), &self.plan.draw(&[picture]))?
                }
            }
        }
        Ok(())
    }

    fn report(&mut self, fault: Fault) {
        let quiet = self.args.grammar.quiet();
        match fault {
            Fault::BrokenTree(mut error) => {
                if self.counts.searched == 0 && error.message == BracketMistake::NoTree.to_string()
                {
                    error = error
                        .suggest("to search sentences, parse them with -g, as in -g english-wide");
                }
                self.args.trees.name_broken(error, self.counts.broken, quiet);
                self.counts.broken += 1;
            }
            Fault::Refused(mut warning) => {
                warning.severity = Severity::Warning;
                if self.counts.refused < MOST_REFUSALS_SHOWN {
                    print_diagnostics(&[warning], quiet);
                }
                self.counts.refused += 1;
            }
        }
    }

    fn table(&self) -> String {
        let rows = self.tally.rows();
        let total: f64 = rows.iter().map(|&(_, _, expected)| expected).sum();
        let row = |&(value, count, expected): &(&str, u64, f64)| {
            let percent = if total > 0.0 { 100.0 * expected / total } else { 0.0 };
            match (self.plan.format, self.plan.gives_shares()) {
                (Format::Pretty, false) => {
                    format!("{count:7} {percent:5.1}%  {}\n", printable(value))
                }
                (Format::Pretty, true) => {
                    format!("{expected:9.2} {percent:5.1}%  {}\n", printable(value))
                }
                (_, has_shares) => {
                    let values = [json!(value), json!(count), json!(percent)].into_iter();
                    self.plan.record(values.chain(has_shares.then(|| json!(expected))).collect())
                }
            }
        };
        rows.iter().map(row).collect()
    }

    pub fn finish(mut self, is_cut_short: bool) -> Result<()> {
        let Counts { matches, searched, with_match, without_parse, refused, broken, rows } =
            self.counts;
        self.args.trees.check_broken(broken, searched)?;
        let last = match self.plan.listing {
            Listing::Count if self.plan.format == Format::Pretty => Some(format!("{matches}\n")),
            Listing::Count => Some(self.plan.record(vec![json!(matches)])),
            Listing::Table(_) => Some(self.table()),
            _ => self.gathers().then(|| self.plan.draw(&self.pictures)),
        };
        last.map_or(Ok(()), |last| self.write("", &last))?;
        self.destination.finish()?;

        let is_plain_count = self.plan.listing == Listing::Count && without_parse + refused == 0;
        if self.args.grammar.quiet() || is_plain_count {
            return Ok(());
        }
        if is_cut_short {
            let listed = counted(rows as usize, "match", "matches");
            messages::note(format_args!("stopped after {listed}; --max-matches lists more"));
            return Ok(());
        }
        let (matches, sentences) = (
            counted(matches, "match", "matches"),
            counted(searched + refused, "sentence", "sentences"),
        );
        let unsearched = [(without_parse, "without a parse"), (refused, "refused")];
        let unsearched = unsearched
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, why)| format!("; {count} {why}"));
        messages::plain(format_args!(
            "{matches} in {with_match} of {sentences}{}",
            unsearched.collect::<String>()
        ));
        Ok(())
    }
}
