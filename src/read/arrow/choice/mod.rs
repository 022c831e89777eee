//! Step 2: which reading a file is in.
//!
//! The test: of the readings that fit, the one whose [oddities](oddities::Kind) weigh least is
//! taken, and the plainer one in a tie. Where another comes close, a note names it.

mod brackets;
mod oddities;
mod separators;

use self::brackets::Looks;
use self::oddities::{Judge, Kind, Oddity};
use super::draft::Draft;
use super::file::RuleFile;
use super::reading::{Division, Reading, Separator};
use crate::diagnostic::Diagnostic;
use crate::read::dialect::Dialect;
use crate::read::names::NameTable;
use crate::read::source::{Report, Span, quote};
use crate::sorting::Order;

/// A reading of the file's sample.
struct Trial<'a> {
    reading: Reading<'a>,
    draft: Draft,
    oddities: Vec<Oddity>,
}

impl Trial<'_> {
    fn weight(&self) -> usize {
        self.oddities.iter().map(|oddity| oddity.weight).sum()
    }

    fn first(&self, kinds: &[Kind]) -> Option<Span> {
        self.oddities.iter().find(|oddity| kinds.contains(&oddity.kind)).map(|oddity| oddity.span)
    }

    /// The first symbol that one of two trials has, and the other cuts up.
    fn difference(&self, other: &Self) -> Option<Span> {
        self.draft.rules().zip(other.draft.rules()).find_map(|((rule, own), (_, other))| {
            let mut pairs = own.iter().zip(other).map(|(own, other)| (own.span, other.span));
            let longer = pairs
                .find(|(own, other)| own != other)
                .map(|(own, other)| if own.end > other.end { own } else { other });
            longer.or((own.len() != other.len()).then_some(rule.span))
        })
    }
}

/// The reading of a file, and its sample in that reading.
pub(super) fn choose<'a>(
    file: &RuleFile<'a>,
    weight_tokens: usize,
    names: &NameTable,
    report: &mut Report,
) -> (Reading<'a>, Draft) {
    let reading = |division, separator| Reading {
        division,
        separator,
        weight_tokens,
        empty_words: Vec::new(),
    };
    let declared = match file.layout.dialect {
        _ if !file.layout.has_arrows() => Some(Division::None),
        Some(Dialect::Plain) => Some(Division::Literal),
        Some(Dialect::Compact) => Some(Division::Compact),
        Some(Dialect::Nltk | Dialect::Textbook | Dialect::Bnf) => Some(Division::Pattern),
        _ => None,
    };
    let first = reading(declared.unwrap_or(Division::Literal), None);
    let plain = Draft::of_sample(file, &first, names);
    if declared.is_some() {
        return (first, plain);
    }
    let looks = brackets::looks(file, weight_tokens, names);
    let judge = Judge::new(file, names, &looks, &plain);
    let mut readings = Vec::new();
    for division in judge.divisions() {
        let separators = judge.separators.fitting(division).map(Some);
        readings.extend(
            [None].into_iter().chain(separators).map(|separator| reading(division, separator)),
        );
    }
    if readings.len() == 1 {
        return (first, plain);
    }
    readings.order_by_key(|reading| reading.separator.is_some());
    let trials = readings.into_iter().map(|reading| {
        let draft = Draft::of_sample(file, &reading, names);
        Trial { oddities: judge.oddities(&reading, &draft), reading, draft }
    });
    let mut trials: Vec<Trial> = trials.collect();
    trials.order_by_key(Trial::weight);
    let best = trials.remove(0);
    let notes = [
        sign_note(file, &best, &trials, &looks),
        glue_note(file, &best, &trials),
        separator_note(&best, &trials, &judge),
    ];
    notes.into_iter().flatten().for_each(|(span, note)| report.add(file.source.place(span), note));
    (best.reading, best.draft)
}

/// The best of the other trials that differ from `best` in their division alone.
fn rival<'t>(
    best: &Trial,
    others: &'t [Trial],
    is_wanted: impl Fn(Division) -> bool,
) -> Option<&'t Trial<'t>> {
    others.iter().find(|other| {
        other.reading.separator == best.reading.separator && is_wanted(other.reading.division)
    })
}

/// One bracket read against its looks spoils its rule, however clear the rest of the file is.
fn sign_note(
    file: &RuleFile,
    best: &Trial,
    others: &[Trial],
    looks: &Looks,
) -> Option<(Span, Diagnostic)> {
    let are_operators = best.reading.division == Division::Pattern;
    let rival = rival(best, others, |division| (division == Division::Pattern) != are_operators)?;
    let unclear = looks.unclear.first().filter(|_| rival.weight() == best.weight());
    let span =
        best.first(&[Kind::SignAgainstItsLooks]).or(unclear.map(|sign| file.source.span(sign)))?;
    if best.reading.division == Division::Compact
        && rival.first(&[Kind::NameAsWord, Kind::GluedWord]).is_some()
    {
        return None;
    }
    const OPERATOR: (&str, &str) =
        ("marking a part as optional or repeated", "marks a part as optional or repeated");
    let (this, other) =
        if are_operators { (OPERATOR.0, "is a word") } else { ("a word", OPERATOR.1) };
    let [confirm, change] = [best, rival].map(|trial| trial.reading.dialect(file).option());
    let warning =
        Diagnostic::warning(format!("this {} is read as {this}", quote(file.source.get(span))));
    Some((
        span,
        warning.suggest(format!("pass {confirm} to confirm this, or {change} if it {other}")),
    ))
}

fn glue_note(file: &RuleFile, best: &Trial, others: &[Trial]) -> Option<(Span, Diagnostic)> {
    if best.reading.division == Division::Names {
        let span =
            best.difference(rival(best, others, |division| division == Division::Literal)?)?;
        let note =
            Diagnostic::note(format!("{} is read as several names", quote(file.source.get(span))));
        return Some((
            span,
            note.suggest(
                "put spaces between them to confirm this, or give it a rule if it is one name",
            ),
        ));
    }
    let is_compact = best.reading.division == Division::Compact;
    let rival = rival(best, others, |division| (division == Division::Compact) != is_compact)?;
    let difference = best.difference(rival)?;
    let own = best.first(&[Kind::SpeltWord, Kind::MixedSpacing, Kind::GluedWord]);
    let has_word = |span| {
        file.source
            .get(span)
            .split(|c: char| !c.is_alphanumeric())
            .any(|word| word.chars().nth(1).is_some())
    };
    let span = match rival.weight() - best.weight() {
        0 => own.or(has_word(difference).then_some(difference))?,
        1 | 2 => own?,
        _ => return None,
    };
    let reading = match is_compact {
        true => "several symbols",
        false if file.source.get(span).contains(' ') => "whole words",
        false => "one word",
    };
    let [confirm, change] = [best, rival].map(|trial| trial.reading.dialect(file).option());
    let note = Diagnostic::note(format!("{} is read as {reading}", quote(file.source.get(span))));
    Some((span, note.suggest(format!("pass {confirm} to confirm this, or {change} if it is not"))))
}

fn separator_note(best: &Trial, others: &[Trial], judge: &Judge) -> Option<(Span, Diagnostic)> {
    let is_close = |other: &&Trial| {
        other.reading.separator.is_some()
            && other.weight()
                <= best.weight()
                    + usize::from(other.reading.separator != Some(Separator::Alternatives(';')))
            && best.difference(other).is_some()
    };
    let separator =
        best.reading.separator.or_else(|| others.iter().find(is_close)?.reading.separator)?;
    let (sign, word) = (separator.sign(), best.reading.dialect(judge.file).option());
    let (reading, fix) = match best.reading.separator {
        Some(Separator::Alternatives(_)) => (
            "dividing alternatives, as | does",
            format!("write | to confirm this; if it is a word, pass {word}"),
        ),
        Some(Separator::Symbols(_)) => (
            "joining symbols, as a space does",
            format!(
                "write a space to confirm this, or | if it divides alternatives; if it is a word, pass {word}"
            ),
        ),
        None => (
            "a word",
            format!(
                "pass {word} to confirm this; put a space between symbols, and | between alternatives"
            ),
        ),
    };
    Some((
        judge.separators.first_place(sign)?,
        Diagnostic::note(format!("`{sign}` is read as {reading}")).suggest(fix),
    ))
}
