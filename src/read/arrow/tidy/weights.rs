//! Weights in unusual places, moved to the usual ones.

use super::scan::{arrows, content, has_arrow, sample};
use crate::diagnostic::Diagnostic;
use crate::read::arrow::head::{ends_in_weight, first_token};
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

/// A number at the end of an alternative, after a sign: `# 0.5`, `, 0.5`, `// p=0.5`, `-> 0.5`.
#[derive(Clone, Copy)]
struct Signed<'a> {
    sign: &'static str,
    number: &'a str,
    /// From the sign to the end.
    whole: &'a str,
}

impl<'a> Signed<'a> {
    fn ending(alternative: &'a str) -> Option<Self> {
        let text = alternative.trim_end();
        let bare = text.strip_suffix([']', ')']).unwrap_or(text);
        let last = bare.rsplit([' ', '\t', '#', '>', '[', '(', '=']).next()?;
        // A comma may also be the number's own.
        let mut numbers = [last].into_iter().chain(last.split_once(',').map(|(_, after)| after));
        let number = numbers.find(|number| number::parse(number).is_some())?;
        let mut before = bare[..bare.len() - number.len()].trim_end_matches([' ', '\t', '[', '(']);
        if let Some(label) = before.strip_suffix(['=', ':']).map(str::trim_end) {
            before = ["probability", "prob", "weight", "p", "P"]
                .iter()
                .find_map(|name| label.strip_suffix(name))?
                .trim_end();
        }
        let is_bracketed = bare.len() < text.len();
        let signs = ["#", "//", "%", ",", "->"].into_iter().take(if is_bracketed { 3 } else { 5 });
        let sign = signs.into_iter().find(|sign| before.ends_with(sign))?;
        Some(Self { sign, number, whole: &text[before.len() - sign.len()..] })
    }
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

/// A number after a sign is a weight if most rules have one.
pub(super) fn after_signs(source: &Source, report: &mut Report) -> Edits {
    let mut edits = Edits::default();
    let rules = || sample(source).filter(|line| has_arrow(line));
    let all: Vec<&str> = rules().flat_map(alternatives).collect();
    let found: Vec<Signed> = all.iter().filter_map(|one| Signed::ending(one)).collect();
    let Some(&Signed { sign, number: first, .. }) = found.first() else { return edits };
    let is_comment = matches!(sign, "#" | "//");
    let has_fractions = found.iter().any(|one| !number::is_integer(one.number));
    let count = found.iter().filter(|one| one.sign == sign).count();
    let is_usual =
        2 * count > all.len() && !number::is_numbering(found.iter().map(|one| one.number));
    // Whole numbers may be words, as in `A -> a, 0`, or the rules' labels.
    let has_long_names = || {
        rules().any(|line| {
            first_token(line).0.chars().take_while(char::is_ascii_alphabetic).count() > 1
        })
    };
    let are_counts = sign == "," && count == all.len() && count > 1 && has_long_names();
    // `N -> 0.5, 1.5` lists words.
    let is_list = |one: &&str| one.split(',').all(|member| number::parse(member.trim()).is_some());
    let has_own_weights = || {
        all.iter().any(|one| {
            Signed::ending(one).is_some_and(|signed| {
                ends_in_weight(one[..one.trim_end().len() - signed.whole.len()].trim_end())
                    && one.contains(['[', ';'])
            })
        })
    };
    if has_own_weights() {
    } else if is_usual && (has_fractions || are_counts) && !all.iter().all(is_list) {
        let weights = content(source).flat_map(alternatives).filter_map(Signed::ending);
        for Signed { number, whole, .. } in weights.filter(|one| one.sign == sign) {
            edits.replace(source, whole, format!(" [{number}]"));
        }
        if is_comment || !has_fractions {
            let note = Diagnostic::note(format!(
                "the number after each `{sign}` is read as the rule's weight"
            ));
            report.add(
                source.at(first),
                note.suggest(format!("write it as [{first}] to confirm this")),
            );
        }
    } else if is_comment && (is_usual || has_fractions && !rules().any(ends_in_own_weight)) {
        let warning = Diagnostic::warning("this number is read as a comment")
            .suggest(format!("if it is the rule's weight, write [{first}]"));
        report.add(source.at(first), warning);
    }
    edits
}

/// Among such rules, the `#` of `NP -> # 0.01` is the treebank's tag.
fn ends_in_own_weight(line: &str) -> bool {
    !line.contains('#') && ends_in_weight(line)
}
