//! Weights in unusual places, moved to the usual ones.

use super::scan::{arrows, content, has_arrow, sample};
use crate::diagnostic::Diagnostic;
use crate::read::arrow::head::first_token;
use crate::read::arrow::pieces::unquoted;
use crate::read::number;
use crate::read::source::{Edits, Report, Source};

/// Collins's `4 BINARYRULE S NP VP` and `3 UNARYRULE N snow`. The totals, `4 NONTERMINAL S`, are
/// what the rules' counts sum to.
pub(super) fn collins_counts(source: &Source) -> Edits {
    let kind = |line| first_token(first_token(line).1).0;
    let mut edits = Edits::default();
    if !sample(source).all(|line| matches!(kind(line), "NONTERMINAL" | "UNARYRULE" | "BINARYRULE"))
    {
        return edits;
    }
    for line in content(source) {
        let (kind, rule) = first_token(first_token(line).1);
        match kind {
            "NONTERMINAL" => edits.remove(source, line),
            "BINARYRULE" => edits.remove(source, kind),
            "UNARYRULE" => {
                // In quotes, a word such as `S` or `.` is not taken for the category.
                let word = first_token(rule).1;
                let escaped = word.replace('«', "\\u{ab}").replace('»', "\\u{bb}");
                edits.remove(source, kind);
                edits.replace(source, word, format!("«{escaped}»"));
            }
            _ => {}
        }
    }
    edits
}

/// The sign and the number that end an alternative: `# 0.5`, `, 0.5` or `-> 0.5`.
fn signed_weight(alternative: &str) -> Option<(&str, &str)> {
    let text = alternative.trim_end();
    let last = text.rsplit([' ', '\t', '#', '>']).next()?;
    // A comma may also be the number's own.
    let weight = match number::parse(last) {
        Some(_) => last,
        None => last
            .split_once(',')
            .map(|(_, weight)| weight)
            .filter(|weight| number::parse(weight).is_some())?,
    };
    let before = text[..text.len() - weight.len()].trim_end();
    let sign = ["#", ",", "->"].into_iter().find(|sign| before.ends_with(sign))?;
    Some((&before[before.len() - sign.len()..], weight))
}

fn alternatives(line: &str) -> Vec<&str> {
    let Some(mut from) =
        arrows(line).next().map(|(_, end)| end).or(line.starts_with('|').then_some(1))
    else {
        return Vec::new();
    };
    let start = from;
    let bars = unquoted(line).filter(|&(at, character)| at >= start && character == '|');
    let ends = bars.map(|(at, _)| at).chain([line.len()]);
    ends.map(|end| &line[std::mem::replace(&mut from, end + 1)..end]).collect()
}

/// A number after `#`, a comma or a second arrow is a weight if most rules have one.
pub(super) fn after_signs(source: &Source, report: &mut Report) -> Edits {
    let mut edits = Edits::default();
    let all: Vec<&str> =
        sample(source).filter(|line| has_arrow(line)).flat_map(alternatives).collect();
    let found: Vec<(&str, &str)> = all.iter().filter_map(|one| signed_weight(one)).collect();
    let Some(&(sign, first)) = found.first() else { return edits };
    let has_fractions = found.iter().any(|(_, weight)| !number::is_integer(weight));
    let is_usual = 2 * found.iter().filter(|(other, _)| *other == sign).count() > all.len();
    // `N -> 0.5, 1.5` lists words.
    let is_list = |one: &&str| one.split(',').all(|member| number::parse(member.trim()).is_some());
    if is_usual && has_fractions && !all.iter().all(is_list) {
        let weights = content(source).flat_map(alternatives).filter_map(signed_weight);
        for (found, weight) in weights.filter(|&(other, _)| other == sign) {
            let whole = source.get(source.span(found).to(source.span(weight)));
            edits.replace(source, &whole[..whole.len() - weight.len()], " ; ");
        }
        if sign == "#" {
            let note = Diagnostic::note("the number after each `#` is read as the rule's weight")
                .suggest("write it as [0.5] to confirm this; begin a comment with a word");
            report.add(source.at(first), note);
        }
    } else if sign == "#"
        && (is_usual && !number::is_numbering(found.iter().map(|&(_, weight)| weight))
            || has_fractions && !sample(source).any(ends_in_own_weight))
    {
        let warning = Diagnostic::warning("this number is read as a comment")
            .suggest(format!("if it is the rule's weight, write [{first}]"));
        report.add(source.at(first), warning);
    }
    edits
}

/// Among such rules, the `#` of `NP -> # 0.01` is the treebank's tag.
fn ends_in_own_weight(line: &str) -> bool {
    !line.contains('#') && crate::read::arrow::head::ends_in_weight(line)
}
