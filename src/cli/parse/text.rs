//! The formats that write a sentence at a time: pretty, bracket, JSON Lines and CSV.

use std::cell::RefCell;
use std::io::{self, Write};

use chartwood::render;
use chartwood::report::{Record, Status};
use chartwood::request::{Mode, Request};
use chartwood::{Count, Tree};
use serde::{Serialize, Serializer};

use super::writer::Formatter;
use crate::messages::printable;

/// "2 readings", or why there is none.
pub fn verdict(record: &Record) -> String {
    let reason = record.reason.as_deref().unwrap_or_default();
    let verdict = match (record.status, &record.count) {
        (Status::Parsed, None) => "parsed".to_owned(),
        (Status::Parsed, Some(Count::Infinite)) => "infinitely many readings".to_owned(),
        (Status::Parsed, Some(count)) if count.to_u64() == Some(1) => "1 reading".to_owned(),
        (Status::Parsed, Some(count)) => format!("{count} readings"),
        (Status::Refused, _) => return format!("refused: {reason}"),
        _ => return format!("no parse: {reason}"),
    };
    match record.pruned.zip(record.probability_kept) {
        // Rounded down, so that 100% means all.
        Some((threshold, kept)) => format!(
            "{verdict} (pruned at {threshold}, keeping {:.2}% of the probability)",
            (kept * 1e4 + 1e-6).floor() / 100.0
        ),
        None if record.likely_only => format!("{verdict} (latent classes keep only likely ones)"),
        None => verdict,
    }
}

pub fn pretty(
    out: &mut dyn Write,
    record: &Record,
    trees: &mut dyn Iterator<Item = Tree>,
    &Formatter { request, ref style, is_several, is_one_by_number, .. }: &Formatter<'_>,
) -> io::Result<()> {
    let is_sample = matches!(request.mode, Mode::Sample(_));
    if is_several {
        writeln!(out, "[{}] {}", printable(&record.id), printable(&record.text))?;
    } else if record.status == Status::Refused {
        return Ok(());
    }
    write!(out, "{}", verdict(record))?;
    let is_ambiguous = record.count.as_ref().is_some_and(|count| *count > Count::from(1));
    let total =
        record.total_log_prob.filter(|_| is_ambiguous || request.total || record.pruned.is_some());
    match total.filter(|total| request.total || total.is_finite()) {
        Some(f64::INFINITY) => writeln!(out, ", total weight infinite")?,
        Some(total) => writeln!(out, ", total probability {}", render::probability(total))?,
        None => writeln!(out)?,
    }
    if let Some(fragments) = &record.fragments {
        writeln!(out, "\nFragments\n{}", render::text(fragments, style).trim_end_matches('\n'))?;
    }
    let mut listed = 0;
    for tree in trees {
        listed += 1;
        let noun = if is_sample { "Sample" } else { "Reading" };
        write!(out, "\n{noun} {}", &request.first + listed)?;
        if let Some(log_prob) = tree.log_prob() {
            write!(out, ", probability {}", render::probability(log_prob))?;
            if let Some(total) = total.filter(|total| total.is_finite()) {
                write!(out, " ({:.1}% of the total)", 100.0 * (log_prob - total).exp())?;
            }
        }
        writeln!(out, "\n{}", render::text(&tree, style).trim_end_matches('\n'))?;
    }
    let has_more = record.count.as_ref().is_some_and(|count| *count > Count::from(listed));
    if has_more && listed > 0 && !is_sample && !is_one_by_number {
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
    record: &Record,
    trees: &mut dyn Iterator<Item = Tree>,
    &Formatter { request, is_several, is_folder, .. }: &Formatter<'_>,
) -> io::Result<()> {
    let (is_one_each, is_several) = (request.limit() == 1, is_several && !is_folder);
    let mut trees = trees.chain(record.fragments.clone()).peekable();
    if trees.peek().is_none() && (request.mode == Mode::Best || (is_several && is_one_each)) {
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

/// The columns that only some options give come last.
pub fn csv_header(request: &Request, has_source: bool) -> String {
    let columns = [
        (
            true,
            "id,sentence,status,count,tree,log_prob,total_log_prob,unknown_words,guessed_words,reason",
        ),
        (request.prune.is_some(), ",pruned,probability_kept"),
        (request.fragments, ",fragments"),
        (has_source, ",line"),
    ];
    columns.into_iter().filter(|column| column.0).map(|column| column.1).collect()
}

/// One row, with the first tree.
pub fn csv_row(
    out: &mut dyn Write,
    record: &Record,
    tree: Option<Tree>,
    request: &Request,
) -> io::Result<()> {
    fn cell(value: Option<impl ToString>) -> String {
        value.map(|value| value.to_string()).unwrap_or_default()
    }
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    let pruning =
        request.prune.map(|threshold| [threshold.to_string(), cell(record.probability_kept)]);
    let extra: Vec<String> = (pruning.into_iter().flatten())
        .chain(request.fragments.then(|| cell(record.fragments.as_ref())))
        .chain(record.source.map(|source| source.line.to_string()))
        .collect();
    writer.write_record(
        [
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
        ]
        .into_iter()
        .chain(extra.iter().map(String::as_str)),
    )?;
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}
