//! The `;`, `.` or `,` that closes every rule.

use foldhash::HashSet;

use super::layout::{Join, Layout};
use super::lexer::{Kind, Token, Tokens};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::is_quote;
use crate::read::dialect::Dialect;
use crate::read::names::NameTable;
use crate::read::source::{Report, Source};

/// How many rules show whether `.` or `,` is worth looking for.
const SAMPLE_RULES: usize = 50;

/// Makes a sign a [`Kind::Closer`] if most rules end in it. Otherwise it is a word.
pub(super) fn mark(
    source: &Source,
    layout: &Layout,
    declared: &HashSet<String>,
    tokens: &mut Tokens,
    names: &mut NameTable,
    report: &mut Report,
) {
    if !layout.has_arrows() {
        return;
    }
    // The index of each rule's last token, unless it has none.
    let is_last =
        |line: usize| layout.lines.get(line + 1).is_none_or(|next| next.join == Join::NewRule);
    let ends = tokens.line_ends.iter().enumerate().filter(|&(line, _)| is_last(line));
    let lasts = ends.scan(0, |start, (_, &end)| {
        Some((std::mem::replace(start, end) < end).then(|| end as usize - 1))
    });
    let sign = |last: Option<usize>| {
        let token = tokens.all[last?];
        let text = source.get(token.span);
        // In `Title -> Mr. | Dr.` the stops belong to the words.
        let is_abbreviation = || matches!(tokens.all[..last.unwrap_or(0)], [.., before, Token { kind: Kind::Bar, span }] if before.span.end + 1 >= span.start && source.get(before.span).trim_start_matches('.').ends_with('.'));
        match token.kind {
            Kind::Semicolon => Some(';'),
            Kind::Bare(name)
                if !names.is_defined(name) && !text.ends_with("..") && !is_abbreviation() =>
            {
                text.chars().last().filter(|last| matches!(last, '.' | ','))
            }
            _ => None,
        }
    };
    if !tokens.has_semicolons && lasts.clone().take(SAMPLE_RULES).all(|last| sign(last).is_none()) {
        return;
    }
    let total = lasts.clone().count();
    let closed: Vec<(usize, char)> =
        lasts.clone().filter_map(|last| last.zip(sign(last))).collect();
    let count = |wanted: char| closed.iter().filter(|&&(_, sign)| sign == wanted).count();
    let Some(usual) =
        ['.', ',', ';'].into_iter().max_by_key(|&sign| count(sign)).filter(|&sign| count(sign) > 0)
    else {
        return;
    };
    // Rules that commas divide end in a full stop or nothing, and so may those that semicolons do.
    let (final_token, final_sign) = lasts.last().map(|last| (last, sign(last))).unwrap_or_default();
    let is_list = usual != '.'
        && count(usual) + 1 == total
        && final_sign != Some(usual)
        && (usual == ',' || final_sign == Some('.') || !declared.is_empty());
    let closers = closed
        .iter()
        .filter(|&&(last, sign)| sign == usual || is_list && Some(last) == final_token);
    let closers: Vec<usize> = closers.map(|&(last, _)| last).collect();
    let (is_quoted, is_all) = (tokens.is_quoted(layout.dialect), closers.len() == total || is_list);
    let may_guess = layout.dialect != Some(Dialect::Plain) && !layout.declares_dialect;
    let mut first = tokens.all[closers[0]].span;
    // A lone rule such as `S -> NP VP .` shows no habit.
    let is_glued = source.get(first).len() > 1;
    // Nor do sentences such as `S -> NP VP .`, whose words are in a lexicon.
    let are_sentences = !is_glued
        && layout.lines.iter().all(|line| line.lhs == layout.lines[0].lhs)
        && !tokens.all.iter().any(|token| {
            source
                .get(token.span)
                .starts_with(|c: char| c.is_lowercase() || c.is_numeric() || is_quote(c))
        });
    let is_habit = (total > 1 || is_glued || layout.arrow == "=") && !are_sentences;
    let closes = match usual {
        _ if !is_quoted && declared.contains(&usual.to_string()) && !is_all => false,
        ';' => {
            is_quoted
                || is_all
                || 2 * closers.len() > total && layout.dialect != Some(Dialect::Plain)
        }
        _ => may_guess && is_habit && (is_all || 2 * closers.len() > total),
    };
    first.start = first.end - 1;
    let plain = Dialect::Plain.option();
    let remark = match (closes, is_all) {
        _ if is_quoted && (is_all || usual == ';') || layout.dialect == Some(Dialect::Plain) => {
            None
        }
        (true, true) if usual == ';' => None,
        (true, true) => Some(
            Diagnostic::note(format!("the `{usual}` that ends each rule is read as closing it"))
                .suggest(format!("pass {plain} if it is a word")),
        ),
        (true, false) => Some(
            Diagnostic::warning(format!(
                "most rules end in `{usual}`, so it is read as closing them"
            ))
            .suggest(format!("end every rule with it, or pass {plain} if it is a word")),
        ),
        (false, _) => (usual == ';').then(|| {
            Diagnostic::note("only some rules end in `;`, so it is read as a word")
                .suggest(format!("pass {plain} to confirm this; to close rules, end each with it"))
        }),
    };
    remark.into_iter().for_each(|remark| report.add(source.place(first), remark));
    for last in closers.into_iter().filter(|_| closes) {
        let token = &mut tokens.all[last];
        token.span.end -= 1;
        token.kind = match source.get(token.span) {
            "" => Kind::Closer,
            rest => Kind::Bare(names.intern(rest)),
        };
    }
}
