//! What rules come wrapped in: Python, Markdown and ISO EBNF's comments.

use super::scan::{first_line, has_arrow, last_name, lines_at, sample};
use crate::diagnostic::Diagnostic;
use crate::read::arrow::head::{Head, is_comment};
use crate::read::arrow::pieces::unquoted;
use crate::read::source::{Edits, Report, Source};
use crate::read::text::is_fence;

fn is_rule(line: &str) -> bool {
    let line = line.trim();
    !is_comment(line) && Head::parse(line, false).is_some_and(|head| head.is_sound())
}

/// Edits that leave nothing but some parts of the text, which are in order.
fn keep_only(source: &Source, parts: &[&str]) -> Edits {
    let (mut edits, mut from) = (Edits::default(), 0);
    for &part in parts {
        let range = source.span(part).range();
        edits.replace(source, &source.text[from..range.start], "\n");
        from = range.end;
    }
    edits.replace(source, &source.text[from..], "\n");
    edits
}

/// The strings of a Python program that hold rules, each with the code before it on its line.
fn grammar_strings(text: &str) -> Vec<(&str, &str)> {
    let (mut strings, mut rest) = (Vec::new(), text);
    while !rest.is_empty() {
        let line = first_line(rest);
        let opening = line.find(['"', '\'']).filter(|_| !is_comment(line.trim()));
        let string = opening.and_then(|at| {
            let (code, quoted) = (line[..at].trim_end_matches(['r', 'u', ' ']), &rest[at..]);
            let is_long = quoted.starts_with("\"\"\"") || quoted.starts_with("'''");
            let is_call = code.ends_with("fromstring(") || code.ends_with("parse_cfg(");
            let is_code = !has_arrow(code) && (code.is_empty() || code.ends_with(['=', '(']));
            let inside = if is_long && is_code {
                quoted[3..].split_once(&quoted[..3])?.0
            } else {
                line[at + 1..].rsplit_once(&quoted[..1]).filter(|_| is_code && is_call)?.0
            };
            Some((code, inside, at + inside.len() + if is_long { 6 } else { 2 }))
        });
        let mut used = 0;
        if let Some((code, inside, end)) = string {
            if inside.lines().any(|line| is_rule(line.trim_start().trim_start_matches("... "))) {
                strings.push((code, inside));
            }
            used = end;
        } else if is_rule(line) && strings.is_empty() && !line.starts_with(">>>") {
            let left = Head::parse(line.trim(), false).map_or("", |head| head.left);
            if !left.contains(['(', '"']) {
                break;
            }
        }
        rest = rest[used..].split_once('\n').map_or("", |(_, after)| after);
    }
    strings
}

/// `grammar = CFG.fromstring("""...""")`. Strings that continue one another are joined.
pub(super) fn python_strings(source: &Source, report: &mut Report) -> Edits {
    // Rules with a count in front have no arrow to end the search.
    if sample(source).all(|line| line.starts_with(|c: char| c.is_ascii_digit())) {
        return Edits::default();
    }
    let strings = grammar_strings(&source.text);
    let Some(&(code, _)) = strings.first() else { return Edits::default() };
    let root = |string: &'_ str| {
        let heads = string.lines().filter_map(|line| Head::parse(line.trim(), false));
        heads.map(|head| last_name(head.left).to_owned()).next()
    };
    let first_root = root(strings[0].1);
    let is_another = |&(other, string): &(&str, &str)| {
        code.ends_with('(') && other.ends_with('(') || root(string) == first_root
    };
    let count = 1 + strings[1..].iter().take_while(|string| !is_another(string)).count();
    if let Some(&(_, other)) = strings.get(count) {
        let warning = Diagnostic::warning("this program has another grammar, which is not read")
            .suggest("give each grammar a file of its own");
        report.add(source.at(first_line(other.trim_start())), warning);
    }
    let kept: Vec<&str> = strings[..count].iter().map(|&(_, string)| string).collect();
    let mut edits = keep_only(source, &kept);
    for line in kept.iter().flat_map(|string| string.lines()) {
        // The prompt of an interactive session.
        if line.trim_start().starts_with("... ") || line.trim() == "..." {
            edits.remove(source, &line.trim_start()[..3]);
        }
        for (escape, meant) in [("\\\"", "\""), ("\\n", "\n")] {
            let is_meant = |&(at, _): &(usize, &str)| {
                meant == "\""
                    || !line[..at].ends_with(['\'', '"'])
                    || !line[at + 2..].starts_with(['\'', '"'])
            };
            for (_, found) in line.match_indices(escape).filter(is_meant) {
                edits.replace(source, found, meant);
            }
        }
    }
    edits
}

/// The fenced blocks that hold rules, where the page has none outside them.
pub(super) fn markdown_blocks(source: &Source) -> Edits {
    if !sample(source).any(is_fence) {
        return Edits::default();
    }
    let (mut blocks, mut start) = (Vec::new(), None);
    for (_, line) in source.lines() {
        let range = source.span(line).range();
        match (is_fence(line.trim()), start) {
            (true, None) => start = Some(range.end),
            (true, Some(from)) => {
                blocks.push(&source.text[from..range.start]);
                start = None;
            }
            (false, None) if is_rule(line) => return Edits::default(),
            (false, _) => {}
        }
    }
    blocks.extend(start.map(|from| &source.text[from..]));
    blocks.retain(|block| block.lines().any(is_rule));
    if blocks.is_empty() { Edits::default() } else { keep_only(source, &blocks) }
}

/// `(* ... *)`, but not the signs in `E -> (* E E)` or `R -> (R*)`.
pub(super) fn iso_comments(source: &Source) -> Edits {
    let (text, mut edits, mut end) = (&source.text, Edits::default(), 0);
    for line in lines_at(text, memchr::memmem::find_iter(text.as_bytes(), "(*")) {
        let offset = source.span(line).start as usize;
        for (at, _) in unquoted(line).filter(|&(at, _)| line[at..].starts_with("(*")) {
            let (before, rest) = (&line[..at], &text[offset + at..]);
            if offset + at < end {
                continue;
            }
            let Some(length) = rest[2..].find("*)") else { return edits };
            let inside = &rest[2..2 + length];
            let is_spaced = inside.starts_with(char::is_whitespace)
                && inside.ends_with(char::is_whitespace)
                && before.ends_with([' ', '\t', ';', '.']);
            let follows_rule = before.trim_end().ends_with([';', '"']);
            end = offset + at + length + 4;
            if before.is_empty() || is_spaced || follows_rule {
                edits.replace(source, &rest[..length + 4], " ");
            }
        }
    }
    edits
}
