//! The formats that write a sentence at a time: pretty, bracket, JSON Lines and CSV.

use std::cell::RefCell;
use std::io::{self, Write};

use chartwood::render::{self, Style};
use chartwood::report::{Record, Status};
use chartwood::{Count, Tree};
use serde::{Serialize, Serializer};

use super::selection::Selection;
use crate::messages::printable;

pub const CSV_HEADER: &str =
    "id,sentence,status,count,tree,log_prob,total_log_prob,unknown_words,guessed_words,reason\n";

/// "2 readings", or why there is none.
pub fn verdict(record: &Record) -> String {
    let reason = record.reason.as_deref().unwrap_or_default();
    match (record.status, &record.count) {
        (Status::Parsed, None) => "parsed".to_owned(),
        (Status::Parsed, Some(Count::Infinite)) => "infinitely many readings".to_owned(),
        (Status::Parsed, Some(count)) if count.to_u64() == Some(1) => "1 reading".to_owned(),
        (Status::Parsed, Some(count)) => format!("{count} readings"),
        (Status::Refused, _) => format!("refused: {reason}"),
        _ => format!("no parse: {reason}"),
    }
}

pub fn pretty(
    out: &mut dyn Write,
    record: &Record,
    trees: &mut dyn Iterator<Item = Tree>,
    selection: &Selection,
    style: &Style,
    is_several: bool,
) -> io::Result<()> {
    if is_several {
        writeln!(out, "[{}] {}", printable(&record.id), printable(&record.text))?;
    } else if record.status == Status::Refused {
        return Ok(());
    }
    write!(out, "{}", verdict(record))?;
    let is_ambiguous = record.count.as_ref().is_some_and(|count| *count > Count::from(1));
    match record.total_log_prob.filter(|total| is_ambiguous && total.is_finite()) {
        Some(total) => writeln!(out, ", total probability {}", render::probability(total))?,
        None => writeln!(out)?,
    }
    let mut listed = 0;
    for tree in trees {
        listed += 1;
        let noun = if selection.sample { "Sample" } else { "Reading" };
        write!(out, "\n{noun} {}", selection.tree.clone().unwrap_or_else(|| listed.into()))?;
        if let Some(log_prob) = tree.log_prob() {
            write!(out, ", probability {}", render::probability(log_prob))?;
            if let Some(total) =
                record.total_log_prob.filter(|total| is_ambiguous && total.is_finite())
            {
                write!(out, " ({:.1}% of the total)", 100.0 * (log_prob - total).exp())?;
            }
        }
        writeln!(out, "\n{}", render::text(&tree, style).trim_end_matches('\n'))?;
    }
    let has_more = record.count.as_ref().is_some_and(|count| *count > Count::from(listed));
    if has_more && listed > 0 && !selection.sample && selection.tree.is_none() {
        writeln!(
            out,
            "\nThese are the first {listed}. -n lists more, and `chartwood explain` says how they differ."
        )?;
    }
    if is_several { writeln!(out) } else { Ok(()) }
}

/// A tree on each line. Where a sentence may have several, an empty line ends them.
pub fn bracket(
    out: &mut dyn Write,
    trees: &mut dyn Iterator<Item = Tree>,
    selection: &Selection,
    is_several: bool,
) -> io::Result<()> {
    let is_one_each = selection.limit() == 1 || selection.tree.is_some();
    let mut trees = trees.peekable();
    if trees.peek().is_none() && (selection.best || (is_several && is_one_each)) {
        writeln!(out, "(())")?;
    }
    trees.try_for_each(|tree| writeln!(out, "{tree}"))?;
    if is_several && !is_one_each { writeln!(out) } else { Ok(()) }
}

struct Streamed<'t>(RefCell<&'t mut dyn Iterator<Item = Tree>>);

impl Serialize for Streamed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(&mut *self.0.borrow_mut())
    }
}

pub fn json_line(
    out: &mut dyn Write,
    record: &Record,
    trees: &mut dyn Iterator<Item = Tree>,
) -> io::Result<()> {
    #[derive(Serialize)]
    struct Line<'r> {
        #[serde(flatten)]
        record: &'r Record,
        trees: Streamed<'r>,
    }
    serde_json::to_writer(&mut *out, &Line { record, trees: Streamed(RefCell::new(trees)) })?;
    writeln!(out)
}

/// One row, with the first tree.
pub fn csv_row(out: &mut dyn Write, record: &Record, tree: Option<Tree>) -> io::Result<()> {
    fn cell(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    writer.write_record([
        &*render::csv_cell(&record.id),
        &render::csv_cell(&record.text),
        &record.status.to_string(),
        &cell(record.count.as_ref()),
        &cell(tree.as_ref()),
        &cell(tree.as_ref().and_then(Tree::log_prob)),
        &cell(record.total_log_prob),
        &render::csv_cell(&record.unknown_words.join(" ")),
        &render::csv_cell(&record.guessed_words.join(" ")),
        &render::csv_cell(record.reason.as_deref().unwrap_or_default()),
    ])?;
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}
