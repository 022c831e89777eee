//! A trained grammar as a file. An induced one is written in the format that it was read from,
//! which docs/treebanks.md describes, since only that holds labels and a model of unknown words.

use std::fmt::{self, Display, Formatter};

use super::TrainError;
use crate::grammar::{Category, Grammar, Rule, Symbol};
use crate::guess::Guesser;
use crate::lists::Lists;

/// Refuses a grammar that could not be written once it is trained.
pub(super) fn check(grammar: &Grammar) -> Result<(), TrainError> {
    let is_field =
        |symbol: Symbol| !grammar.name(symbol).contains(|one: char| one.is_ascii_whitespace());
    let fits = |rule: &Rule<'_>| {
        let (is_word, are_categories) = match rule.rhs() {
            [] => (false, false),
            rhs => (rhs.len() == 1, rhs.iter().all(|symbol| symbol.as_category().is_some())),
        };
        !rule.is_pattern()
            && (is_word || are_categories)
            && rule.rhs().iter().copied().chain([rule.lhs().into()]).all(is_field)
    };
    let misfit = grammar.guesser().and_then(|_| grammar.rules().find(|rule| !fits(rule)));
    misfit.map_or(Ok(()), |rule| Err(TrainError::Unwritable(format!("{rule:#}"))))
}

pub(super) struct GrammarFile<'g>(pub(super) &'g Grammar);

impl Display for GrammarFile<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        match self.0.guesser() {
            Some(guesser) => write_induced(out, self.0, guesser),
            None => self.0.fmt(out),
        }
    }
}

fn write_induced(
    out: &mut Formatter<'_>,
    grammar: &Grammar,
    guesser: &Guesser<Category>,
) -> fmt::Result {
    writeln!(out, "%chartwood induced-grammar 1\n# Induced from trees, and then trained.\n")?;
    for category in grammar.categories() {
        let label = grammar.label(category).map(|label| format!(" {label}"));
        writeln!(out, "category {}{}", grammar.name(category), label.unwrap_or_default())?;
    }
    grammar
        .starts()
        .iter()
        .try_for_each(|&start| writeln!(out, "start {}", grammar.name(start)))?;

    let word = |rule: Rule<'_>| rule.rhs()[0].as_word();
    for rule in grammar.rules().filter(|&rule| word(rule).is_none()) {
        write!(out, "rule {:e} {} ->", rule.weight(), grammar.name(rule.lhs()))?;
        rule.rhs().iter().try_for_each(|&child| write!(out, " {}", grammar.name(child)))?;
        writeln!(out)?;
    }
    let entries = grammar.rules().filter_map(|rule| Some((word(rule)?.0, rule)));
    let entries = Lists::new(grammar.words().len(), entries);
    for word in grammar.words().filter(|word| !entries.get(word.0).is_empty()) {
        write!(out, "word {}", grammar.name(word))?;
        for rule in entries.get(word.0) {
            write!(out, " {} {:e}", grammar.name(rule.lhs()), rule.weight())?;
        }
        writeln!(out)?;
    }

    // A class goes by the name of its first category, which is in no other.
    let classes = guesser.classes();
    let class_name = |class: u32| grammar.name(classes[class as usize][0].0);
    for (class, members) in (0..).zip(classes) {
        write!(out, "class {}", class_name(class))?;
        for &(category, weight) in members {
            write!(out, " {} {weight:e}", grammar.name(category))?;
        }
        writeln!(out)?;
    }
    for (clue, counts) in guesser.clues().sorted() {
        write!(out, "clue {clue}")?;
        counts
            .iter()
            .try_for_each(|&(class, count)| write!(out, " {} {count}", class_name(class)))?;
        writeln!(out)?;
    }
    writeln!(out, "end")
}
