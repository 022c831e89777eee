//! A conversion as a worked solution.

use std::fmt::{self, Display, Formatter};

use unicode_width::UnicodeWidthStr;

use super::{Change, Conversion, Listed, ListedRule, Size, Stage, Step};
use crate::Setting;

const PAGE_WIDTH: usize = 100;

/// A longer left side does not push the other arrows to the right.
const MAX_ALIGNED_WIDTH: usize = 16;

/// "1 rule", "2 rules", "2 categories".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    match (count, noun.strip_suffix('y')) {
        (1, _) => format!("1 {noun}"),
        (_, Some(stem)) => format!("{count} {stem}ies"),
        (_, None) => format!("{count} {noun}s"),
    }
}

/// A note as a sentence, with a capital and a full stop.
pub(super) fn sentence(note: &str) -> String {
    let mut characters = note.chars();
    let first = characters.next().into_iter().flat_map(char::to_uppercase);
    first.chain(characters).chain(['.']).collect()
}

/// Writes `head` and then the words of `text`, on as many lines as they need, aligned after it.
pub(crate) fn write_wrapped(out: &mut Formatter<'_>, head: &str, text: &str) -> fmt::Result {
    let indent = " ".repeat(head.width());
    write_filled(out, [head, &indent], " ", text.split(' '))
}

/// Fills lines with pieces. The first line begins with `heads[0]`, the others with `heads[1]`.
fn write_filled(
    out: &mut Formatter<'_>,
    heads: [&str; 2],
    separator: &str,
    pieces: impl Iterator<Item = impl AsRef<str>>,
) -> fmt::Result {
    out.write_str(heads[0])?;
    let mut column = heads[0].width();
    for (index, piece) in pieces.enumerate() {
        let piece = piece.as_ref();
        if index > 0 && column + separator.len() + piece.width() > PAGE_WIDTH {
            write!(out, "\n{}", heads[1])?;
            column = heads[1].width();
        } else if index > 0 {
            out.write_str(separator)?;
            column += separator.len();
        }
        out.write_str(piece)?;
        column += piece.width();
    }
    writeln!(out)
}

impl<T> Listed<T> {
    /// Says what was cut off, if anything.
    pub(crate) fn omission(&self) -> Option<String> {
        let count =
            self.total.map_or_else(String::new, |total| format!("{} ", total - self.items.len()));
        (!self.is_complete())
            .then(|| format!("... and {count}more ({} shows more)", Setting("max_listed")))
    }
}

/// As a set: `{A, B}`, or `none`.
impl Display for Listed<String> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        if self.is_empty() {
            return out.write_str("none");
        }
        let entries: Vec<String> = self.items.iter().cloned().chain(self.omission()).collect();
        write!(out, "{{{}}}", entries.join(", "))
    }
}

/// A line `A =>* B, C` for each first category of a pair, or `none`.
pub(crate) fn pair_lines(pairs: &Listed<[String; 2]>) -> Vec<String> {
    if pairs.is_empty() {
        return vec!["none".into()];
    }
    let lines = pairs.items.chunk_by(|a, b| a[0] == b[0]).map(|group| {
        let targets: Vec<&str> = group.iter().map(|[_, target]| target.as_str()).collect();
        format!("{} =>* {}", group[0][0], targets.join(", "))
    });
    lines.chain(pairs.omission()).collect()
}

impl Display for Size {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let (rules, categories) =
            (counted(self.rules, "rule"), counted(self.categories, "category"));
        write!(out, "{rules}, {categories}, size {}", self.symbols)
    }
}

fn alternative(rule: &ListedRule) -> String {
    let rhs = if rule.rhs.is_empty() { "ε".into() } else { rule.rhs.join(" ") };
    rhs + &alternative_weight(rule)
}

/// Six digits are enough to follow the arithmetic; the grammar file has them all.
pub(super) fn alternative_weight(rule: &ListedRule) -> String {
    let rounded = rule.weight.map(|weight| format!("{weight:.5e}").parse().unwrap_or(weight));
    rounded.map_or_else(String::new, |weight: f64| format!(" [{weight:?}]"))
}

fn write_rules(out: &mut Formatter<'_>, rules: &Listed<ListedRule>) -> fmt::Result {
    let widths = rules.items.iter().map(|rule| rule.lhs.width());
    let width = widths.filter(|&width| width <= MAX_ALIGNED_WIDTH).max().unwrap_or(0);
    for group in rules.items.chunk_by(|a, b| (&a.lhs, a.change) == (&b.lhs, b.change)) {
        let ListedRule { lhs, change, .. } = &group[0];
        let mark = match change {
            Change::Kept => ' ',
            Change::Removed => '-',
            Change::Added => '+',
        };
        let padding = " ".repeat(width.saturating_sub(lhs.width()));
        let first = format!("  {mark} {lhs}{padding} -> ");
        let later = format!("  {mark} {}{padding}  | ", " ".repeat(lhs.width()));
        write_filled(out, [&first, &later], " | ", group.iter().map(alternative))?;
    }
    rules.omission().map_or(Ok(()), |omission| writeln!(out, "    {omission}"))
}

fn write_stage(out: &mut Formatter<'_>, stage: &Stage) -> fmt::Result {
    stage.remarks.iter().try_for_each(|remark| write_wrapped(out, "  ", remark))?;
    let sets = [
        ("  Nullable: ", &stage.nullable),
        ("  Unproductive: ", &stage.unproductive),
        ("  Then unreachable: ", &stage.unreachable),
    ];
    for (head, set) in sets {
        set.iter().try_for_each(|set| write_wrapped(out, head, &set.to_string()))?;
    }
    for (index, line) in stage.unit_pairs.iter().flat_map(pair_lines).enumerate() {
        write_wrapped(
            out,
            &format!("  {:12}", if index == 0 { "Unit pairs:" } else { "" }),
            &line,
        )?;
    }
    if stage.step.is_some() && stage.added + stage.removed == 0 {
        return writeln!(out, "  Nothing changes.\n");
    }
    writeln!(out)?;
    write_rules(out, &stage.rules)?;
    writeln!(out, "\n  {}\n", stage.size)
}

impl Conversion {
    /// A table of the grammar's size after each step.
    pub fn sizes(&self) -> impl Display {
        fmt::from_fn(|out| {
            writeln!(out, "  after        rules  categories      size")?;
            for Stage { step, size, .. } in std::iter::once(&self.input).chain(&self.steps) {
                let (name, Size { rules, categories, symbols }) =
                    (step.map_or("(input)", Step::name), size);
                writeln!(out, "  {name:8} {rules:9} {categories:11} {symbols:9}")?;
            }
            Ok(())
        })
    }
}

/// Each step with its working and its grammar, in which `+` and `-` mark the rules that it added
/// and removed; then the sizes, and the result.
impl Display for Conversion {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "The grammar as given, with start {}", self.input.starts.join(", "))?;
        write_stage(out, &self.input)?;
        for (stage, number) in self.steps.iter().zip(1..) {
            writeln!(
                out,
                "Step {number}. {}: {}",
                stage.step.map_or("", Step::name),
                stage.purpose
            )?;
            write_stage(out, stage)?;
        }
        writeln!(out, "Sizes\n{}", self.sizes())?;
        writeln!(out, "Result, with start {}", self.result.starts.join(", "))?;
        self.notes.iter().try_for_each(|note| write_wrapped(out, "  ", &sentence(note)))?;
        writeln!(out)?;
        write_rules(out, &self.result.rules)
    }
}
