//! The text of an induced grammar, which `read::induced` reads.

use std::fmt::{self, Display, Write};

use foldhash::HashSet;

use super::lexicon::Lexicon;
use super::rules::Rule;
use crate::sorting::Order;

/// A grammar to be written. Categories are known by their index.
pub(super) struct Listing<'g> {
    /// Of the format. It goes up when an older release would misread the file.
    pub(super) version: u32,
    pub(super) comment: String,
    /// They must be [`distinct`].
    pub(super) names: &'g [String],
    pub(super) labels: Vec<Option<&'g str>>,
    pub(super) starts: &'g [usize],
    pub(super) rules: &'g [Rule],
    pub(super) lexicon: &'g Lexicon,
}

/// A word as one field: a thin space parts no fields, and is read as a space.
pub(super) fn field(word: &str) -> String {
    word.replace(' ', "\u{2009}")
}

/// A weight, to seven significant digits, which keeps each sum within a millionth of 1.
struct Weight(f64);

impl Display for Weight {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded: f64 = format!("{:.6e}", self.0).parse().unwrap_or(self.0);
        // A cycle of unit rules must keep losing weight.
        let rounded = if self.0 < 1.0 { rounded.min(0.9999999) } else { rounded };
        if rounded >= 1e-3 {
            write!(formatter, "{rounded}")
        } else {
            write!(formatter, "{rounded:e}")
        }
    }
}

/// The names in order, with a number after any that an earlier one has taken.
pub(super) fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let mut taken = HashSet::default();
    let free = |name: String| {
        let (mut candidate, mut number) = (name.clone(), 1);
        while !taken.insert(candidate.clone()) {
            number += 1;
            candidate = format!("{name}~{number}");
        }
        candidate
    };
    names.map(free).collect()
}

/// Writes all but the `end` line.
pub(super) fn write(out: &mut String, listing: &Listing<'_>) -> fmt::Result {
    let Listing { version, comment, names, labels, starts, rules, lexicon } = listing;
    let weighted = |out: &mut String, entries: &[(usize, f64)]| {
        for &(category, weight) in entries {
            write!(out, " {} {}", names[category], Weight(weight))?;
        }
        writeln!(out)
    };
    writeln!(out, "%chartwood induced-grammar {version}\n# {comment}")?;

    writeln!(
        out,
        "\n# category NAME LABEL: trees show the label. Without one, they leave it out."
    )?;
    let mut by_name: Vec<usize> = (0..names.len()).collect();
    by_name.order_by_key(|&category| (names[category].starts_with('@'), &names[category]));
    for &category in &by_name {
        match labels[category] {
            Some(label) => writeln!(out, "category {} {label}", names[category])?,
            None => writeln!(out, "category {}", names[category])?,
        }
    }
    writeln!(out)?;
    starts.iter().try_for_each(|&start| writeln!(out, "start {}", names[start]))?;

    writeln!(out, "\n# rule PROBABILITY LEFT -> RIGHT...")?;
    let mut sorted: Vec<_> = rules.iter().collect();
    let key = |lhs: usize| (names[lhs].starts_with('@'), &names[lhs]);
    sorted.order_by(|a, b| key(a.lhs).cmp(&key(b.lhs)).then(b.weight.total_cmp(&a.weight)));
    for rule in sorted {
        write!(out, "rule {} {} ->", Weight(rule.weight), names[rule.lhs])?;
        rule.rhs.iter().try_for_each(|&child| write!(out, " {}", names[child]))?;
        writeln!(out)?;
    }

    writeln!(
        out,
        "\n# word WORD, then each CATEGORY with the PROBABILITY that it gives this word"
    )?;
    for (word, entries) in &lexicon.words {
        write!(out, "word {}", field(word))?;
        weighted(out, entries)?;
    }

    writeln!(
        out,
        "\n# class NAME, then each CATEGORY with the WEIGHT of an unknown word of the class"
    )?;
    let class_names = distinct(lexicon.open_classes.values().map(|(name, _)| name.clone()));
    for (name, (_, factors)) in class_names.iter().zip(lexicon.open_classes.values()) {
        write!(out, "class {name}")?;
        weighted(out, factors)?;
    }

    writeln!(
        out,
        "\n# clue SHAPE -ENDING, then each CLASS with the COUNT of rare words that look so"
    )?;
    let numbers: Vec<u32> = lexicon.open_classes.keys().copied().collect();
    for (clue, counts) in lexicon.clues.sorted() {
        write!(out, "clue {clue}")?;
        for (class, count) in counts {
            write!(
                out,
                " {} {count}",
                class_names[numbers.partition_point(|other| other < class)]
            )?;
        }
        writeln!(out)?;
    }
    Ok(())
}
