//! Other signs for bars, angle brackets and arrows, and rules that share a line.

use unicode_normalization::UnicodeNormalization;

use super::scan::{arrows, content, has_arrow, last_name, lines_at, sample};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::{ANGLES, angled_length, arrow_length};
use crate::read::arrow::head::{Head, first_token, is_decoration, start_list};
use crate::read::arrow::pieces::unquoted;
use crate::read::number;
use crate::read::source::{Edits, Report, Source};

/// What typesetting and East Asian keyboards make of bars, `<names>` and letters.
pub(super) fn look_alikes(source: &Source) -> Edits {
    let (text, mut edits) = (source.text.as_str(), Edits::default());
    if text.is_ascii() {
        return edits;
    }
    // Angle brackets that enclose no left side are words, as in `S -> ⟨ S ⟩ S`.
    let has_angled_names = sample(source).any(|line| {
        arrows(line).next().is_some_and(|(at, _)| {
            let left = line[..at].trim_end();
            ANGLES.iter().any(|&(open, close)| left.contains(open) && left.ends_with(close))
        })
    });
    // In `S → ⟨N⟩⟨V⟩` they mark names too, though these have their rules elsewhere.
    let is_bare_left =
        |name: &str| sample(source).any(|line| line.split(['→', '-', ' ']).next() == Some(name));
    let is_name = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || "-_".contains(c))
    };
    let marks_names = !has_angled_names
        && sample(source).any(|line| {
            line.split('⟨').skip(1).take(8).filter_map(|rest| rest.split_once('⟩')).any(
                |(name, _)| {
                    is_name(name) && name.starts_with(char::is_uppercase) && !is_bare_left(name)
                },
            )
        });
    // The first bytes of the characters concerned.
    let mut offsets: Vec<usize> = memchr::memchr3_iter(0xE2, 0xEF, 0xF0, text.as_bytes()).collect();
    offsets.extend(memchr::memchr2_iter(0xC2, 0xE3, text.as_bytes()));
    offsets.sort();
    for line in lines_at(text, offsets.into_iter()) {
        for (at, character) in unquoted(line).filter(|(_, character)| !character.is_ascii()) {
            let (before, (this, after)) = (&line[..at], line[at..].split_at(character.len_utf8()));
            let is_whole_side = || {
                let next = first_token(after.trim_start()).0;
                before.trim_end().ends_with(['>', '→'])
                    && (next.is_empty() || next.starts_with('[') || number::parse(next).is_some())
                    || arrow_length(next).is_some()
            };
            match character {
                '∣' | '｜' | '│' | '¦' | '⏐' | '┃' | '❘' if !is_whole_side() => {
                    edits.replace(source, this, "|")
                }
                '⟨' | '⟩' if marks_names => edits.replace(source, this, " "),
                // Italic letters, as a PDF gives them when copied.
                '𝐀'..='𝚣' | '𝟎'..='𝟿' | 'ℎ' => {
                    edits.replace(source, this, this.nfkc().collect::<String>())
                }
                _ if has_angled_names && ANGLES.iter().any(|&(open, _)| open == character) => {
                    let end = line.len() - after.trim_start().len();
                    edits.replace(source, &line[at..end], "<");
                }
                _ if has_angled_names && ANGLES.iter().any(|&(_, close)| close == character) => {
                    edits.replace(source, &line[before.trim_end().len()..at + this.len()], ">");
                }
                _ => {}
            }
        }
    }
    edits
}

/// `S NP VP` or `S > NP VP` on every line, in a file that has no arrows.
pub(super) fn missing_arrows(source: &Source, report: &mut Report) -> Edits {
    let mut edits = Edits::default();
    let is_plain = |line: &&str| start_list(line).is_none() && !is_decoration(line);
    let lines: Vec<&str> = sample(source).filter(is_plain).collect();
    let is_bare = |line: &&str| {
        let (left, rest) = first_token(line);
        !rest.is_empty()
            && number::parse(left).is_none()
            && !has_arrow(line)
            && !Head::parse(line, true).is_some_and(|head| head.is_sound() && !head.body.is_empty())
    };
    if lines.is_empty()
        || 10
            * lines.iter().take_while(|line| !has_arrow(line)).filter(|line| is_bare(line)).count()
            < 9 * lines.len()
    {
        return edits;
    }
    let second = |line: &'_ str| first_token(first_token(line).1).0.to_owned();
    let sign = second(lines[0]);
    let is_arrow = [">", "-", "–", "—", "<-", "←"].contains(&&*sign)
        && lines.iter().all(|line| second(line) == sign);
    // Categories come again on right sides, as the first words of prose or a lexicon do not.
    let lefts: Vec<&str> = lines.iter().map(|line| first_token(line).0).collect();
    let is_category = |name: &str| name.starts_with(char::is_uppercase) && lefts.contains(&name);
    let is_used = |token: &str| {
        is_category(token) || token.len() < 5 && token.matches(char::is_uppercase).any(is_category)
    };
    let using =
        lines.iter().filter(|line| first_token(line).1.split_whitespace().take(20).any(is_used));
    let are_names = 2 * lefts.iter().filter(|left| is_category(left)).count() > lefts.len();
    if !(is_arrow || are_names && 10 * using.count() > lines.len()) {
        return edits;
    }
    // The treebank's `# # 1.0` is no comment.
    let tags = source
        .lines()
        .map(|(_, line)| line)
        .filter(|line| line.starts_with("# # ") || line.starts_with("#\t#\t"));
    let tags = tags.filter(|line| number::parse(line[4..].trim()).is_some());
    for line in content(source).filter(is_plain).filter(|line| !line.starts_with('|')).chain(tags) {
        let rest = first_token(line).1;
        if is_arrow && first_token(rest).0 == sign {
            edits.replace(source, first_token(rest).0, "->");
        } else if !is_arrow && !rest.is_empty() {
            edits.replace(source, &rest[..0], "-> ");
        }
    }
    if !is_arrow {
        let note = Diagnostic::note(
            "the lines have no arrows, so the first symbol of each is read as its left side",
        )
        .suggest(format!("if this file is a lexicon, pass it with {}", Setting("lexicon")));
        report.add(source.at(lefts[0]), note);
    }
    edits
}

/// A full stop at the end of every line, and of more than one.
pub(super) fn closing_stops(source: &Source) -> Edits {
    let mut edits = Edits::default();
    if content(source).nth(1).is_some()
        && content(source).all(|line| line.ends_with('.') && !line.ends_with(" ."))
    {
        content(source).for_each(|line| edits.remove(source, &line[line.len() - 1..]));
    }
    edits
}

/// `S -> AB, A -> a; B -> b`, and rules set in columns.
pub(super) fn rules_on_one_line(source: &Source) -> Edits {
    let mut edits = Edits::default();
    if !sample(source).any(|line| arrows(line).nth(1).is_some()) {
        return edits;
    }
    for line in content(source) {
        let is_marker = |at: usize| line[at..].starts_with("# ") || line[at..].starts_with("//");
        let comment =
            unquoted(line).find(|&(at, _)| line[..at].ends_with([' ', '\t']) && is_marker(at));
        let line = &line[..comment.map_or(line.len(), |(at, _)| at)];
        let (mut previous_end, mut closer) = (None, "");
        for (at, end) in arrows(line) {
            let Some(from) = previous_end.replace(end) else { continue };
            let name = last_name(&line[from..at]);
            let before = &line[from..line[..at].trim_end().len() - name.len()];
            let body = before.trim_end();
            let gap = &before[body.strip_suffix([',', ';']).unwrap_or(body).len()..];
            let is_name = name.starts_with(char::is_alphabetic) || angled_length(name).is_some();
            let is_apart = gap.contains([',', ';', '\t']) || gap.len() > 1;
            if is_name && is_apart && (!body.is_empty() || gap.contains([',', ';'])) {
                edits.replace(source, gap, "\n");
                closer = gap.trim();
            }
        }
        let last = line.trim_end();
        if !closer.is_empty()
            && (last.ends_with(closer) || last.ends_with('.') && !last.ends_with(".."))
        {
            edits.remove(source, &last[last.len() - 1..]);
        }
    }
    edits
}
