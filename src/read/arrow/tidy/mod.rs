//! Step 1: taking off what surrounds the rules, and normalizing the signs.
//!
//! Each pass rewrites the text, and the [`Source`] remembers how, so messages still point into the
//! file as it was written.

mod declarations;
mod foreign;
mod latex;
mod ranges;
mod scan;
mod signs;
mod weights;
mod wrappers;

pub(in crate::read) use self::declarations::Declarations;
use super::head;
use crate::read::dialect::Dialect;
use crate::read::source::{Report, Source};

/// Takes a grammar of any kind out of the Python program or the Markdown page that holds it.
pub(in crate::read) fn unwrap(source: &mut Source, report: &mut Report) {
    if head::declared_dialect(source).is_none() {
        source.rewrite(wrappers::python_strings(source, report));
        source.rewrite(wrappers::markdown_blocks(source));
    }
}

/// Gives a lexicon that is written as rules the usual signs. `false` if its format is refused.
pub(in crate::read) fn tidy_lexicon(source: &mut Source, report: &mut Report) -> bool {
    if let Some(error) = foreign::lexicon_refusal(source) {
        report.push(error);
        return false;
    }
    let rules = scan::sample(source).filter(|line| scan::has_arrow(line) || latex::is_source(line));
    if 2 * rules.count() > scan::sample(source).count() {
        source.rewrite(latex::plain_text(source, report));
        source.rewrite(signs::look_alikes(source));
        source.rewrite(signs::closing_stops(source));
        source.rewrite(weights::after_signs(source, report));
        source.rewrite(ranges::spelt_out(source, false));
    }
    true
}

/// Leaves one rule a line, in the usual signs. `None` if the file is in a format that is refused.
pub(in crate::read) fn tidy(
    source: &mut Source,
    dialect: Option<Dialect>,
    report: &mut Report,
) -> Option<Declarations> {
    let declared = head::declared_dialect(source).and_then(|name| name.parse().ok());
    // This is how grammars are printed, and every character in them is meant.
    if declared == Some(Dialect::Nltk) {
        return Some(Declarations::default());
    }
    let dialect = declared.or(dialect);
    if let Some(error) = foreign::refusal(source) {
        report.push(error);
        return None;
    }
    source.rewrite(wrappers::iso_comments(source));
    source.rewrite(latex::plain_text(source, report));
    source.rewrite(signs::look_alikes(source));
    source.rewrite(weights::collins_counts(source));
    let (edits, declarations) = declarations::take(source, report);
    source.rewrite(edits);
    source.rewrite(signs::missing_arrows(source, report));
    if dialect != Some(Dialect::Plain) {
        source.rewrite(signs::rules_on_one_line(source));
        source.rewrite(weights::after_signs(source, report));
    }
    source.rewrite(ranges::spelt_out(source, dialect != Some(Dialect::Plain)));
    Some(declarations)
}
