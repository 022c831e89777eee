//! Judged sentences in CSV or TSV: a column of sentences beside a column of judgements, or columns
//! of good and bad sentences.

use std::path::Path;

use super::{Expectation, Judged, count_of};
use crate::diagnostic::Diagnostic;
use crate::read::cells::heading_key;
use crate::read::corpus::rows::{Row, TEXT_NAMES, rows};

const JUDGEMENT_HEADINGS: &str = "judgement judgment expected expect grammatical grammaticality \
    acceptable acceptability accepted accept valid parses label result status ok good inlanguage";
const COUNT_HEADINGS: &str = "trees count readings analyses";
const GOOD_HEADINGS: &str = "good sentencegood goodsentence grammatical acceptable accept positive";
const BAD_HEADINGS: &str = "bad sentencebad badsentence ungrammatical unacceptable reject negative";
const YES: &str =
    "1 1.0 yes y true t ok good grammatical acceptable accept accepted valid pass in + ✓";
const NO: &str =
    "0 0.0 no n false f * bad ungrammatical unacceptable reject rejected invalid fail out - ✗";

fn is_among(list: &str, word: &str) -> bool {
    list.split(' ').any(|listed| listed.eq_ignore_ascii_case(word))
}

/// What a column says of its row's sentence.
#[derive(Clone, Copy)]
enum Verdicts {
    YesOrNo(usize),
    Counts(usize),
}

#[derive(Default)]
struct Layout {
    /// The columns of sentences, each with what its heading asks of them.
    sentences: Vec<(usize, Option<Expectation>)>,
    /// The likeliest first: a row's first filled cell among them decides.
    verdicts: Vec<Verdicts>,
}

/// The judged sentences of a table, or `None` if the text is not one.
pub(super) fn read(file: &str, text: &str) -> Option<Vec<Result<Judged, Diagnostic>>> {
    let extension = Path::new(file).extension().unwrap_or_default().to_ascii_lowercase();
    let is_named_so = extension == "csv" || extension == "tsv";
    let mut rows = rows(file, text);
    rows.retain(|row| !row.as_ref().is_ok_and(|row| row.cell(0).starts_with("# ")));
    // Only a narrower row can be a title above the header.
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let widest = rows.iter().take(20).flatten().map(filled).max()?.min(2);
    let first = rows.iter().position(|row| row.as_ref().is_ok_and(|row| filled(row) >= widest))?;
    let layout = match rows[first].as_ref().ok().and_then(Layout::of_header) {
        Some(mut layout) if is_named_so || layout.sentences.len() + layout.verdicts.len() > 1 => {
            let header = rows.drain(..=first).next_back()?.ok()?;
            if let [(text, None)] = layout.sentences[..]
                && layout.verdicts.is_empty()
            {
                let is_open = |column: usize| {
                    column != text && !heading_key(header.cell(column)).ends_with("id")
                };
                layout.verdicts.extend(column_of_verdicts(&rows, is_open).map(Verdicts::YesOrNo));
            }
            layout
        }
        _ if !is_named_so => return None,
        _ => match Layout::without_header(&rows) {
            Some(layout) => layout,
            None => {
                let error = Diagnostic::error("cannot tell which column has the sentences")
                    .suggest("add a header such as `sentence,grammatical`");
                return Some(vec![Err(error.at_line(file, rows[first].as_ref().ok()?.line))]);
            }
        },
    };
    let judge = |row: Result<Row, Diagnostic>| match row {
        Ok(row) => layout.judged(file, &row),
        Err(error) => vec![Err(error)],
    };
    Some(rows.into_iter().flat_map(judge).collect())
}

/// A column in which every cell is a yes or a no. Words are surer than 0 and 1, which may be
/// sentences.
fn column_of_verdicts(
    rows: &[Result<Row, Diagnostic>],
    is_open: impl Fn(usize) -> bool,
) -> Option<usize> {
    let cells = |column: usize| rows.iter().flatten().map(move |row| row.cell(column));
    let is_verdict = |cell: &str| cell.is_empty() || is_among(YES, cell) || is_among(NO, cell);
    let width = rows.iter().flatten().map(|row| row.cells.len()).max()?;
    let columns = (0..width).filter(|&column| {
        is_open(column) && cells(column).all(is_verdict) && !cells(column).all(str::is_empty)
    });
    columns.max_by_key(|&column| cells(column).map(str::len).sum::<usize>())
}

impl Layout {
    fn of_header(header: &Row) -> Option<Self> {
        let keys: Vec<String> = header.cells.iter().map(|cell| heading_key(cell)).collect();
        let column = |headings: &str| {
            headings.split(' ').find_map(|name| keys.iter().position(|key| key == name))
        };
        if let Some(text) =
            column(&TEXT_NAMES.join(" ")).or_else(|| column("word sentences strings"))
        {
            let counts = column(COUNT_HEADINGS).map(Verdicts::Counts);
            let verdicts =
                counts.into_iter().chain(column(JUDGEMENT_HEADINGS).map(Verdicts::YesOrNo));
            return Some(Self { sentences: vec![(text, None)], verdicts: verdicts.collect() });
        }
        let (good, bad) = (column(GOOD_HEADINGS)?, column(BAD_HEADINGS)?);
        let sentences = vec![(good, Some(Expectation::Parses)), (bad, Some(Expectation::Fails))];
        Some(Self { sentences, ..Self::default() })
    }

    /// The sentences are in the column with the most text, if it is the only one or has verdicts.
    fn without_header(rows: &[Result<Row, Diagnostic>]) -> Option<Self> {
        let width = rows.iter().flatten().map(|row| row.cells.len()).max()?;
        let verdicts = column_of_verdicts(rows, |_| width > 1);
        let length = |&column: &usize| {
            rows.iter().flatten().map(|row| row.cell(column).len()).sum::<usize>()
        };
        let text = (0..width).filter(|&column| Some(column) != verdicts).max_by_key(length)?;
        let verdicts: Vec<_> = verdicts.into_iter().map(Verdicts::YesOrNo).collect();
        (width == 1 || !verdicts.is_empty())
            .then(|| Self { sentences: vec![(text, None)], verdicts })
    }

    fn judged(&self, file: &str, row: &Row) -> Vec<Result<Judged, Diagnostic>> {
        let unjudged = |cell: &str, fix: &str| {
            Diagnostic::error(format!("`{cell}` is no judgement"))
                .suggest(fix)
                .at_line(file, row.line)
        };
        let verdict = self.verdicts.iter().find_map(|&verdicts| {
            let (Verdicts::YesOrNo(column) | Verdicts::Counts(column)) = verdicts;
            let cell = Some(row.cell(column)).filter(|cell| !cell.is_empty())?;
            let count = count_of(cell).map(Expectation::Trees);
            Some(match (verdicts, count) {
                (Verdicts::Counts(_), Some(count)) => Ok(count),
                _ if is_among(YES, cell) => Ok(Expectation::Parses),
                _ if is_among(NO, cell) => Ok(Expectation::Fails),
                (Verdicts::Counts(_), _) => {
                    Err(unjudged(cell, "write a number of trees, or `infinite`"))
                }
                _ => Err(unjudged(
                    cell,
                    "write yes or no; numbers of trees go under the heading `trees`",
                )),
            })
        });
        let judge = |(column, asked): &(usize, Option<Expectation>)| {
            let text = row.cell(*column);
            let expectation = match (verdict.clone(), asked) {
                (Some(verdict), _) => verdict,
                _ if text.is_empty() => return None,
                (None, Some(asked)) => Ok(asked.clone()),
                (None, None) => return Some(Judged::of_line(file, row.line, text)),
            };
            Some(expectation.map(|expectation| {
                // A bad sentence may keep its star.
                let unstarred =
                    text.strip_prefix('*').filter(|_| expectation == Expectation::Fails);
                Judged {
                    line: row.line,
                    text: unstarred.map_or(text, str::trim_start).into(),
                    expectation,
                }
            }))
        };
        self.sentences.iter().filter_map(judge).collect()
    }
}
