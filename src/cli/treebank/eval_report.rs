//! An evaluation in each of its formats.

use std::io::{self, Write};

use chartwood::render::csv_cell;
use chartwood::treebank::{BracketCounts, Evaluation, SentenceStatus, Totals};
use serde_json::{Value, json};
use unicode_width::UnicodeWidthStr;

use super::counted;

/// A figure: its name for people, its key in JSON, its name in evalb's report, and its value.
type Figure = (&'static str, &'static str, &'static str, fn(&Totals) -> f64);

const FIGURES: [Figure; 8] = [
    ("recall", "recall", "Bracketing Recall", |totals| totals.brackets.recall()),
    ("precision", "precision", "Bracketing Precision", |totals| totals.brackets.precision()),
    ("F1", "f1", "Bracketing FMeasure", |totals| totals.brackets.f1()),
    ("complete match", "complete_match", "Complete match", Totals::complete_match),
    ("average crossing", "average_crossing", "Average crossing", Totals::average_crossing),
    ("no crossing", "no_crossing", "No crossing", Totals::no_crossing),
    (
        "at most 2 crossing",
        "at_most_two_crossing",
        "2 or less crossing",
        Totals::two_or_less_crossing,
    ),
    ("tagging accuracy", "tagging_accuracy", "Tagging accuracy", Totals::tagging_accuracy),
];

const LABEL_COLUMNS: [&str; 7] = ["label", "gold", "test", "matched", "recall", "precision", "f1"];

fn label_row(label: &str, counts: BracketCounts) -> Vec<String> {
    let numbers = [counts.gold, counts.test, counts.matched].map(|number| number.to_string());
    let scores =
        [counts.recall(), counts.precision(), counts.f1()].map(|score| format!("{score:.2}"));
    [label.to_owned()].into_iter().chain(numbers).chain(scores).collect()
}

pub fn pretty(out: &mut impl Write, evaluation: &Evaluation, cutoff: usize) -> io::Result<()> {
    let Evaluation { all, short, evalb_all, evalb_short, .. } = evaluation;
    let mut columns = vec![("all".to_owned(), all)];
    columns.extend((evalb_all != all).then(|| ("evalb".to_owned(), evalb_all)));
    if short.sentences < all.sentences {
        columns.push((format!("length <= {cutoff}"), short));
        columns.extend((evalb_short != short).then(|| ("evalb".to_owned(), evalb_short)));
    }
    let row = |name: &str, cell: &dyn Fn(&(String, &Totals)) -> String| -> Vec<String> {
        [name.to_owned()].into_iter().chain(columns.iter().map(cell)).collect()
    };
    let mut rows = vec![row("", &|(title, _)| title.clone())];
    rows.push(row("sentences", &|(_, totals)| totals.counted.to_string()));
    for (name, _, _, value) in FIGURES {
        rows.push(row(name, &|(_, totals)| format!("{:.2}", value(totals))));
    }
    table(out, &rows)?;

    let repunctuated = evalb_all.mismatched - all.mismatched;
    let remarks = [
        (all.failed, "no parse", "counted against recall"),
        (all.mismatched, "other words than the gold tree", "counted against recall"),
        (repunctuated, "other words tagged as punctuation", "scored with the gold tree's"),
    ];
    if evalb_all != all {
        writeln!(out)?;
    }
    for (count, trouble, treatment) in remarks.into_iter().filter(|remark| remark.0 > 0) {
        let sentences = counted(count, "sentence has", "sentences have");
        writeln!(out, "{sentences} {trouble}: {treatment} here, left out by evalb.")?;
    }

    let mut rows = vec![LABEL_COLUMNS.map(|name| name.replace("f1", "F1")).to_vec()];
    rows.extend(evaluation.labels.iter().map(|(label, counts)| label_row(label, *counts)));
    writeln!(out)?;
    table(out, &rows)
}

/// The first column is aligned left, and the others right.
fn table(out: &mut impl Write, rows: &[Vec<String>]) -> io::Result<()> {
    let widest = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(widest).collect();
    for row in rows {
        write!(out, "{}{}", row[0], " ".repeat(widths[0] - row[0].width()))?;
        for (cell, width) in row.iter().zip(&widths).skip(1) {
            write!(out, "  {cell:>width$}")?;
        }
        writeln!(out)?;
    }
    Ok(())
}

pub fn csv(out: &mut impl Write, evaluation: &Evaluation) -> io::Result<()> {
    let mut writer = csv::Writer::from_writer(Vec::new());
    writer.write_record(LABEL_COLUMNS)?;
    writer.write_record(label_row("(all)", evaluation.all.brackets))?;
    for (label, counts) in &evaluation.labels {
        writer.write_record(label_row(&csv_cell(label), *counts))?;
    }
    out.write_all(&writer.into_inner().map_err(|error| error.into_error())?)
}

fn brackets_json(counts: BracketCounts) -> Value {
    json!({
        "gold": counts.gold, "test": counts.test, "matched": counts.matched,
        "recall": counts.recall(), "precision": counts.precision(), "f1": counts.f1(),
    })
}

fn totals_json(totals: &Totals) -> Value {
    let mut object = brackets_json(totals.brackets);
    object["sentences"] = totals.sentences.into();
    object["failed"] = totals.failed.into();
    object["mismatched"] = totals.mismatched.into();
    for (_, key, _, value) in FIGURES {
        object[key] = value(totals).into();
    }
    object
}

pub fn json(evaluation: &Evaluation, cutoff: usize) -> Value {
    let mut object = totals_json(&evaluation.all);
    object["evalb"] = totals_json(&evaluation.evalb_all);
    object["short"] = totals_json(&evaluation.short);
    object["short"]["cutoff"] = cutoff.into();
    object["short"]["evalb"] = totals_json(&evaluation.evalb_short);
    let labels = evaluation.labels.iter();
    object["labels"] = labels.map(|(label, counts)| (label, brackets_json(*counts))).collect();
    let sentences = evaluation.sentences.iter().map(|score| {
        let mut object = brackets_json(score.brackets);
        object["length"] = score.length.into();
        object["status"] = Value::from(match score.status {
            SentenceStatus::Scored => "scored",
            SentenceStatus::Failed => "failed",
            SentenceStatus::OtherPunctuation => "other_punctuation",
            _ => "other_words",
        });
        object
    });
    object["by_sentence"] = sentences.collect();
    object
}

/// The layout of evalb's report, to the byte, for the scripts that read it.
pub fn evalb(out: &mut impl Write, evaluation: &Evaluation, cutoff: usize) -> io::Result<()> {
    let rule = "=".repeat(76);
    writeln!(out, "  Sent.                        Matched  Bracket   Cross        Correct Tag")?;
    writeln!(out, " ID  Len.  Stat. Recal  Prec.  Bracket gold test Bracket Words  Tags Accracy")?;
    writeln!(out, "{rule}")?;
    for (number, score) in (1..).zip(&evaluation.sentences) {
        let (status, brackets, [crossing, words, tags]) = match score.status {
            SentenceStatus::Scored => {
                (0, score.brackets, [score.crossing, score.words, score.correct_tags])
            }
            SentenceStatus::Failed => (2, BracketCounts::default(), [0; 3]),
            _ => (1, BracketCounts::default(), [0; 3]),
        };
        let BracketCounts { matched, gold, test, .. } = brackets;
        write!(out, "{number:4}  {:3}    {status}  ", score.length)?;
        write!(out, "{:6.2} {:6.2}   ", brackets.recall(), brackets.precision())?;
        write!(out, "{matched:3}    {gold:3}  {test:3}    {crossing:3}   {words:4}  {tags:4}   ")?;
        writeln!(out, "{:6.2}", 100.0 * tags as f64 / words.max(1) as f64)?;
    }
    writeln!(out, "{rule}")?;
    let all = &evaluation.evalb_all;
    let BracketCounts { matched, gold, test, .. } = all.brackets;
    if gold > 0 && test > 0 {
        write!(out, "{:22.2} {:6.2} ", all.brackets.recall(), all.brackets.precision())?;
        write!(out, "{matched:6} {gold:5} {test:5}  {:5}", all.crossing)?;
    }
    writeln!(out, "  {:5} {:5}   {:6.2}", all.words, all.correct_tags, all.tagging_accuracy())?;
    writeln!(out, "=== Summary ===")?;
    for (title, totals) in [("All", all), (&format!("len<={cutoff}"), &evaluation.evalb_short)] {
        writeln!(out, "\n-- {title} --")?;
        let counts = [
            ("", totals.sentences),
            ("Error ", totals.mismatched),
            ("Skip  ", totals.failed),
            ("Valid ", totals.counted),
        ];
        for (kind, count) in counts {
            writeln!(out, "{:26}= {count:6}", format!("Number of {kind}sentence"))?;
        }
        for (_, _, name, value) in FIGURES {
            writeln!(out, "{name:26}= {:6.2}", value(totals))?;
        }
    }
    Ok(())
}
