//! Lines without an arrow, and what they may have been meant as.

use super::compact::is_one_letter_name;
use super::file::RuleFile;
use super::head::first_token;
use super::pieces::unquoted;
use crate::Setting;
use crate::grammar::spelling::{angled_length, is_epsilon, is_quote, looks_like_category};
use crate::read::names::NameTable;
use crate::read::source::{Report, quote};

pub(super) fn report(file: &RuleFile, names: &NameTable, report: &mut Report) {
    for &line in &file.layout.strays {
        let fix = if let Some(rule) = as_rule(line, file, names) {
            format!("did you mean {}? A comment begins with #", quote(&rule))
        } else if file.layout.lines.is_empty() {
            format!(
                "write a rule as S -> NP VP; if this file is a lexicon, pass it with {}",
                Setting("lexicon")
            )
        } else {
            "a rule is written S -> NP VP; a line that continues one begins with |, and a comment with #".into()
        };
        report.error(file.source.at(line), "this line has no arrow", fix);
    }
}

/// The line with an arrow, if that is a rule for a category of this grammar, in its symbols.
fn as_rule(line: &str, file: &RuleFile, names: &NameTable) -> Option<String> {
    let length = angled_length(line).or(line.find([' ', '\t', ':', '=']))?;
    let (left, rest) = line.split_at(length);
    let rest = rest.trim_start();
    let sign_length =
        rest.len() - rest.trim_start_matches(['-', '>', '<', '=', ':', '–', ' ']).len();
    let rest = &rest[rest[..sign_length].strip_suffix('<').map_or(sign_length, str::len)..];
    let is_mentioned = |name: &str| names.find(name).is_some() || name == "S";
    let is_category = names.defines(left)
        || is_mentioned(left)
            && (file.is_quoted() || looks_like_category(left) || left.starts_with('<'))
        || is_one_letter_name(left)
            && file.sample().any(|rule| file.source.get(rule.head().body).contains(left));
    let bare: String = unquoted(rest).map(|(_, character)| character).collect();
    let is_balanced =
        |[open, close]: [char; 2]| bare.matches(open).count() == bare.matches(close).count();
    let is_symbol = |token: &str| {
        let name = token.trim_matches(|c| "(){}[]*+?,".contains(c));
        let is_word =
            !file.is_quoted() && !name.starts_with(is_quote) && !name.contains(['=', ':', '>']);
        is_word
            || name.is_empty()
            || is_mentioned(name)
            || is_epsilon(name)
            || name.parse::<f64>().is_ok()
    };
    // A list of the left sides is no right side, nor is a sentence.
    let words = || bare.split_whitespace();
    let is_list = bare.contains(',') && words().all(|name| names.defines(name.trim_matches(',')));
    let is_prose = !bare.contains(['|', ','])
        && words().filter(|word| !is_mentioned(word) && word.len() > 1).count() > 2;
    let is_sound = !first_token(rest).0.is_empty()
        && bare.split([' ', '\t', '|']).all(is_symbol)
        && [['(', ')'], ['[', ']'], ['{', '}']].into_iter().all(is_balanced);
    (is_category && is_sound && !is_list && !is_prose).then(|| format!("{left} -> {rest}"))
}
