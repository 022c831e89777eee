//! Files of context-free rules, in every notation but JFLAP's. They are read in three steps.
//!
//! 1. [`tidy`] takes off what surrounds the rules and normalizes the signs. [`layout`], [`lexer`]
//!    and [`closers`] then cut the text into statements and tokens, which is the same work in every
//!    notation.
//! 2. [`choice`] makes a [`draft`] of the rules in each [`reading`] that fits the file, and takes
//!    the one that leaves the least that is odd.
//! 3. [`doubts`] checks that draft for signs of a misreading, and [`emit`] adds its rules.

mod choice;
mod class;
mod closers;
mod compact;
mod doubts;
mod draft;
mod emit;
mod file;
mod final_weights;
mod head;
mod layout;
mod lexer;
mod pattern;
mod pieces;
mod reading;
mod strays;
mod tidy;

pub(super) use self::file::RuleFile;
pub(super) use self::tidy::{Declarations, tidy, tidy_lexicon, unwrap};
use super::dialect::Notation;
use super::names::NameTable;
use super::options::Options;
use super::rules::Rules;
use super::source::Report;

/// Steps 2 and 3, once every file's names are known.
pub(super) fn read<'a>(
    file: &RuleFile<'a>,
    names: &NameTable,
    rules: &mut Rules<'a>,
    options: &Options,
    report: &mut Report,
) -> Notation {
    strays::report(file, names, report);
    let weight_tokens = final_weights::width(file, names, report);
    let (mut reading, sample) = choice::choose(file, weight_tokens, names, report);
    reading.empty_words = doubts::check(file, &reading, &sample, names, report);
    // The rest of a feature grammar would only add errors of no use.
    if !file.layout.has_features {
        emit::emit(file, &reading, names, rules, options, report);
    }
    reading.notation(file)
}
