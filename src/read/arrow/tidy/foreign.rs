//! Other programs' formats, which are refused by name.

use super::scan::{has_arrow, sample};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::{arrow_length, quoted_length};
use crate::read::source::Source;

pub(super) fn refusal(source: &Source) -> Option<Diagnostic> {
    let lines: Vec<&str> = sample(source).collect();
    let (line, format) = data_structure(source, &lines)
        .or_else(|| generator_input(source, &lines))
        .or_else(|| table(&lines))?;
    let error =
        Diagnostic::error(format!("this is {format}, which Chartwood does not read as a grammar"))
            .suggest("write one rule a line, such as: S -> NP VP | 'word'");
    Some(source.at(line).locate(error))
}

pub(super) fn lexicon_refusal(source: &Source) -> Option<Diagnostic> {
    let (line, format) = data_structure(source, &sample(source).take(1).collect::<Vec<_>>())?;
    let error =
        Diagnostic::error(format!("this is {format}, which Chartwood does not read as a lexicon"))
            .suggest("write one entry a line, such as: snow,N");
    Some(source.at(line).locate(error))
}

/// `{"S": [...]}`, `rules = {'S': ...}` or `[("S", ...), ...]`.
fn data_structure<'a>(source: &Source, lines: &[&'a str]) -> Option<(&'a str, &'static str)> {
    let is_code = |line: &&&str| !has_arrow(line) || line.contains(['{', '[']);
    lines.iter().take_while(is_code).enumerate().find_map(|(index, &line)| {
        let at = line.find(['{', '['])?;
        let code = line[..at].trim_end();
        let rest = &source.text[source.span(line).start as usize + at..];
        let inside = rest.trim_start_matches(|c: char| "{[(".contains(c) || c.is_whitespace());
        let key = &inside[..quoted_length(super::scan::first_line(inside))?];
        let after = inside[key.len()..].trim_start();
        let is_nested = rest[1..].trim_start().starts_with(['(', '[']) && rest.starts_with('[');
        let is_list = after.starts_with(',') && is_nested
            || has_arrow(key.trim_matches(['"', '\''])) && key.contains(' ');
        let is_assigned = code.ends_with('=') && !code.ends_with(":=") && !has_arrow(code);
        let format = match after.starts_with(':') {
            is_map if index == 0 && code.is_empty() && key.starts_with('"') => {
                (is_map || after.starts_with([',', ']']) && key.len() > 3 || is_list)
                    .then_some("JSON")?
            }
            _ if !(is_assigned || index == 0 && code.is_empty()) => return None,
            true => "a Python dictionary",
            false => is_list.then_some("a Python list")?,
        };
        Some((line, format))
    })
}

/// yacc's and ANTLR's files, whose declarations and actions change what the rules mean.
fn generator_input<'a>(source: &'a Source, lines: &[&'a str]) -> Option<(&'a str, &'static str)> {
    const YACC: &str = "a yacc or Bison file";
    let directives = ["%token", "%{", "%union", "%left", "%right", "%nonassoc", "%type", "%define"];
    let rules = lines.iter().filter(|line| !line.starts_with("%start"));
    let has_arrows = rules.clone().filter(|line| has_arrow(line)).count() * 2 > rules.count();
    let opening = source.lines().map(|(_, line)| line.trim()).take(1000).filter(|_| !has_arrows);
    let has_actions = || opening.clone().any(|line| line.contains('{') && line.contains("$$"));
    let is_antlr = |line: &str| {
        let line = line.trim_start_matches("parser ").trim_start_matches("lexer ");
        let name = line.strip_prefix("grammar ").and_then(|rest| rest.strip_suffix(';'));
        name.is_some_and(|name| name.trim().chars().all(|c| c.is_alphanumeric() || c == '_'))
    };
    if has_arrows {
        return None;
    }
    let declaration = opening.clone().find_map(|line| match line {
        _ if directives.iter().any(|directive| line.starts_with(directive)) => Some((line, YACC)),
        _ => is_antlr(line).then_some((line, "an ANTLR file")),
    });
    declaration.or_else(|| Some((lines.first().filter(|_| has_actions())?, YACC)))
}

/// Rules with their parts in the cells of a table.
fn table<'a>(lines: &[&'a str]) -> Option<(&'a str, &'static str)> {
    let first = *lines.first()?;
    let most = |test: &dyn Fn(&str) -> bool| {
        2 * lines.iter().filter(|line| test(line)).count() > lines.len()
    };
    if most(&|line| line.starts_with('[') && line.contains("] ||| ")) {
        return Some((first, "a rule table for cdec or Joshua"));
    }
    if most(&|line| {
        matches!(line.split(' ').nth(1), Some("WORDTAG" | "1-GRAM" | "2-GRAM" | "3-GRAM"))
    }) {
        return Some((first, "a tagger's file of counts"));
    }
    let is_csv = |delimiter: char| {
        let cells = |line: &'a str| line.split(delimiter).map(|cell| cell.trim().trim_matches('"'));
        let is_arrow = |cell: &str| arrow_length(cell) == Some(cell.len());
        let has_arrow_column = most(&|line| {
            line.split(delimiter).nth(1).is_some_and(|cell| is_arrow(cell.trim_matches([' ', '"'])))
        });
        // In a lexicon, no word of the first column comes again in another.
        let lefts: Vec<&str> = lines.iter().filter_map(|line| cells(line).next()).collect();
        let is_reused = |name: &str| name.starts_with(char::is_uppercase) && lefts.contains(&name);
        let rights =
            lines.iter().flat_map(|line| cells(line).skip(1).flat_map(str::split_whitespace));
        let is_header = ["lhs", "left"]
            .iter()
            .any(|name| first.to_lowercase().trim_start_matches('"').starts_with(name));
        let is_row = |line: &str| {
            line.split_once(delimiter)
                .is_some_and(|(left, _)| !left.trim().contains([' ', '\t', ':', '=']))
        };
        has_arrow_column
            || !lines.iter().any(|line| has_arrow(line))
                && most(&is_row)
                && (is_header || rights.take(1000).any(is_reused))
    };
    [',', ';'].into_iter().any(is_csv).then_some((first, "a table of rules in CSV"))
}
