//! A report as a page of notes.

use std::fmt::{self, Display, Formatter};

use unicode_width::UnicodeWidthStr;

use super::{Ambiguity, Extent, Form, Forms, Language, Recursion, Report};
use crate::transform::{Listed, counted, pair_lines, write_wrapped};
use crate::{Setting, Tree};

/// The longest rule that still has its reason aligned with the others.
const MAX_ALIGNED_WIDTH: usize = 40;

const MAX_SHOWN_NODES: usize = 200;

/// A label with its first line beside it, and the others below that.
fn entry(out: &mut Formatter<'_>, label: &str, lines: &[String]) -> fmt::Result {
    let labels = std::iter::once(label).chain(std::iter::repeat(""));
    labels
        .zip(lines)
        .try_for_each(|(label, line)| write_wrapped(out, &format!("  {label:16}"), line))
}

/// A set of categories and, unless it is empty, what it means.
fn set(out: &mut Formatter<'_>, label: &str, set: &Listed<String>, meaning: &str) -> fmt::Result {
    entry(out, label, &[if set.is_empty() { set.to_string() } else { format!("{set}: {meaning}") }])
}

fn quoted(tokens: &[String]) -> String {
    if tokens.is_empty() {
        "the empty sentence".into()
    } else {
        format!("\"{}\"", tokens.join(" "))
    }
}

fn tokens(length: u64) -> String {
    match length {
        1 => "1 token".into(),
        u64::MAX => "more than 10^19 tokens".into(),
        _ => format!("{length} tokens"),
    }
}

fn recursion_lines(found: &Listed<Recursion>) -> Vec<String> {
    if found.is_empty() {
        return vec!["none".into()];
    }
    let lines = found.items.iter().map(|Recursion { categories, rules }| {
        let rules: Vec<String> = rules.items.iter().cloned().chain(rules.omission()).collect();
        format!("{categories}, as in {}", rules.join(", "))
    });
    lines.chain(found.omission()).collect()
}

/// A verdict, and under it the rules that break the form.
fn form(out: &mut Formatter<'_>, label: &str, verdict: &str, form: &Form) -> fmt::Result {
    let violations = &form.violations;
    let verdict = match violations.total.unwrap_or(0) {
        0 => verdict.to_owned(),
        1 => format!("{verdict}; 1 rule breaks it:"),
        count => format!("{verdict}; {count} rules break it:"),
    };
    entry(out, label, &[verdict])?;
    let widths = violations.items.iter().map(|violation| violation.rule.width());
    let width = widths.filter(|&width| width <= MAX_ALIGNED_WIDTH).max().unwrap_or(0);
    for violation in &violations.items {
        let padding = width.saturating_sub(violation.rule.width());
        let line = violation.line.map_or_else(String::new, |line| format!(" (line {line})"));
        writeln!(out, "{:20}{}{:padding$}  {}{line}", "", violation.rule, "", violation.reason)?;
    }
    violations.omission().map_or(Ok(()), |omission| writeln!(out, "{:20}{omission}", ""))
}

fn write_forms(out: &mut Formatter<'_>, forms: &Forms) -> fmt::Result {
    let Forms { strict_cnf, cnf, gnf, right_linear, left_linear } = forms;
    match (strict_cnf.holds, cnf.holds) {
        (true, _) => form(out, "Chomsky", "yes, strictly", strict_cnf)?,
        (_, true) => form(out, "Chomsky", "yes, but not the strict form", strict_cnf)?,
        _ => form(out, "Chomsky", "no", cnf)?,
    }
    form(out, "Greibach", if gnf.holds { "yes" } else { "no" }, gnf)?;
    match (right_linear.holds, left_linear.holds) {
        (true, true) => form(out, "regular", "yes, right-linear and left-linear", right_linear),
        (true, _) => form(out, "regular", "yes, right-linear", right_linear),
        (_, true) => form(out, "regular", "yes, left-linear", left_linear),
        _ if left_linear.violations.total < right_linear.violations.total => {
            form(out, "regular", "no, and left-linear is the nearer form", left_linear)
        }
        _ => form(out, "regular", "no, and right-linear is the nearer form", right_linear),
    }
}

fn write_language(out: &mut Formatter<'_>, language: &Language, starts: &[String]) -> fmt::Result {
    if language.extent == Extent::Unknown {
        entry(
            out,
            "sentences",
            &["not counted: the features combine into too many categories".into()],
        )?;
        return entry(out, "shortest", &Vec::from_iter(language.shortest.as_deref().map(quoted)));
    }
    let Some(shortest) = language.shortest_length else {
        let why = format!("no derivation from {} ends in words alone", starts.join(" or "));
        return entry(out, "sentences", &[format!("none, the language is empty: {why}")]);
    };
    let extent = match language.longest_length {
        Some(longest) => format!("the language is finite; the longest has {}", tokens(longest)),
        None => "the language is infinite".into(),
    };
    entry(out, "sentences", &[extent])?;
    entry(out, "shortest", &[language.shortest.as_deref().map_or_else(|| tokens(shortest), quoted)])
}

fn tree_line(tree: &Tree) -> String {
    match tree.nodes().count() {
        ..=MAX_SHOWN_NODES => tree.to_string(),
        nodes => format!("(a tree of {nodes} nodes, which the JSON form holds)"),
    }
}

fn ambiguity_lines(ambiguity: &Ambiguity) -> Vec<String> {
    if let Some(sentence) = &ambiguity.sentence {
        let trees = match sentence.count.as_ref().map(ToString::to_string) {
            Some(count) if count == "infinite" => "infinitely many trees".into(),
            Some(count) => format!("{count} trees"),
            None => "more than one tree".into(),
        };
        let shortest =
            if sentence.tokens.is_empty() { "" } else { ", and no shorter sentence has two" };
        let verdict = format!("yes: {} has {trees}{shortest}", quoted(&sentence.tokens));
        return std::iter::once(verdict).chain(sentence.trees.iter().map(tree_line)).collect();
    }
    if ambiguity.is_unambiguous {
        return vec!["no: every sentence was searched".into()];
    }
    let searched = match ambiguity.searched_length {
        Some(length) => format!("not up to {}; longer sentences were not searched", tokens(length)),
        None => "not searched".into(),
    };
    vec![match ambiguity.hit_limit {
        true => format!("{searched} (it stopped at {})", Setting("max_work")),
        false => format!("{searched} (see {})", Setting("max_length")),
    }]
}

impl Display for Report {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        writeln!(out, "Grammar")?;
        entry(out, "start", &[self.starts.join(", ")])?;
        let (words, lexical) =
            (counted(self.words, "word"), counted(self.lexical_rules, "lexical rule"));
        entry(out, "size", &[format!("{}; {words}, {lexical}", self.size)])?;
        if self.is_weighted && self.unnormalized.is_empty() {
            entry(out, "weights", &["probabilities: those of each category sum to 1".into()])?;
        } else if self.is_weighted {
            entry(out, "weights", &[format!("do not sum to 1 for {}", self.unnormalized)])?;
        }

        let mut scope = "";
        if let Some(warnings) = &self.feature_warnings {
            scope = ", without the features";
            writeln!(out, "\nFeatures")?;
            let lines = warnings.items.iter().map(ToString::to_string).chain(warnings.omission());
            let none = warnings.items.is_empty().then(|| "no more".to_owned());
            entry(out, "warnings", &lines.chain(none).collect::<Vec<_>>())?;
        }

        writeln!(out, "\nUseless categories{scope}")?;
        set(out, "undefined", &self.undefined, "used, but without a rule")?;
        set(out, "unproductive", &self.unproductive, "no derivation ends in words alone")?;
        set(out, "unreachable", &self.unreachable, "no rules lead there from the start")?;
        if !self.stranded.is_empty() {
            set(out, "stranded", &self.stranded, "unreachable once the unproductive are removed")?;
        }

        writeln!(out, "\nStructure{scope}")?;
        entry(out, "nullable", &[self.nullable.to_string()])?;
        entry(out, "unit pairs", &pair_lines(&self.unit_pairs))?;
        entry(out, "cycles", &recursion_lines(&self.cycles))?;
        entry(out, "left recursion", &recursion_lines(&self.left_recursion))?;

        writeln!(out, "\nNormal forms{scope}")?;
        write_forms(out, &self.forms)?;

        writeln!(out, "\nLanguage")?;
        write_language(out, &self.language, &self.starts)?;
        if self.language.extent == Extent::Empty {
            return Ok(());
        }
        entry(out, "ambiguous", &ambiguity_lines(&self.ambiguity))
    }
}
