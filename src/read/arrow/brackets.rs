//! Whether a file's brackets and signs are words, as in `F -> ( E )`, or make parts of a rule
//! optional or repeated, as in `NP -> (D) N PP*`.

use super::lexer::Kind;
use super::pieces::{Mark, has_operators, pattern_pieces};
use super::style::{Division, Style};
use super::{RuleFile, Statement, compact};
use crate::diagnostic::Diagnostic;
use crate::read::names::{NameId, NameTable};
use crate::read::source::{Report, quote};

/// How often a reading is suggested, and where first.
#[derive(Default)]
struct Votes<'a> {
    count: usize,
    first: Option<&'a str>,
}

impl<'a> Votes<'a> {
    fn add(&mut self, text: &'a str) {
        self.count += 1;
        self.first.get_or_insert(text);
    }
}

#[derive(Clone, Copy)]
struct Piece<'a> {
    /// `None` for a bar.
    mark: Option<Mark>,
    text: &'a str,
}

struct Poll<'a, 'r> {
    file: &'r RuleFile<'a>,
    names: &'r NameTable,
    is_quoted: bool,
    is_formal: bool,
    patterns: Votes<'a>,
    words: Votes<'a>,
    /// Brackets that are more likely words, but could be either.
    doubts: Votes<'a>,
}

pub(super) fn division(
    file: &RuleFile,
    style: &Style,
    names: &NameTable,
    report: &mut Report,
) -> Division {
    let (patterns, words, doubts) = Default::default();
    let is_formal = compact::has_one_letter_names(file, names);
    let mut poll =
        Poll { file, names, is_quoted: style.is_quoted, is_formal, patterns, words, doubts };
    for statement in file.statements() {
        let mut runs = statement.tokens.iter().filter_map(|&token| file.undefined(token, names));
        if runs.any(has_operators) {
            poll.count(&poll.pieces(statement, style), statement.head().lhs);
        }
    }
    let Poll { patterns, words, doubts, .. } = poll;
    let are_patterns =
        patterns.count + usize::from(style.is_quoted) > words.count && patterns.count > 0;
    let dissent = match are_patterns {
        true => words.first,
        false => patterns.first.or(doubts.first.filter(|_| words.count == 0)),
    };
    if let Some(text) = dissent {
        let dialect = if style.is_bnf { "bnf" } else { "textbook" };
        let (reading, this, other) = match are_patterns {
            true => ("marking a part as optional or repeated", dialect, "plain if it is a word"),
            false => (
                "a word",
                "plain",
                &*format!("{dialect} if it marks a part as optional or repeated"),
            ),
        };
        let warning = Diagnostic::warning(format!("this {} is read as {reading}", quote(text)))
            .suggest(format!("pass --dialect {this} to confirm this, or --dialect {other}"));
        report.add(file.source.at(text), warning);
    }
    if are_patterns { Division::Pattern } else { Division::Literal }
}

impl<'a> Poll<'a, '_> {
    fn pieces(&self, statement: Statement, style: &Style) -> Vec<Piece<'a>> {
        let (mut pieces, mut depth) = (Vec::new(), 0);
        for tokens in statement.alternatives() {
            for &token in style.symbols(tokens).iter().filter(|token| token.kind != Kind::Weight) {
                match self.file.undefined(token, self.names).filter(|run| !run.starts_with('<')) {
                    Some(run) => pattern_pieces(run, &mut depth, self.names, |mark, text| {
                        pieces.push(Piece { mark: Some(mark), text });
                    }),
                    None => {
                        pieces.push(Piece { mark: Some(Mark::Name), text: self.file.text(token) })
                    }
                }
            }
            pieces.push(Piece { mark: None, text: "" });
        }
        pieces
    }

    fn touch(&self, left: Option<&Piece>, right: Option<&Piece>) -> bool {
        let span = |piece: &Piece| piece.mark.map(|_| self.file.source.span(piece.text));
        left.and_then(span)
            .zip(right.and_then(span))
            .is_some_and(|(left, right)| left.end == right.start)
    }

    fn count(&mut self, pieces: &[Piece<'a>], lhs: NameId) {
        // Each open bracket, and whether it has a choice inside.
        let mut open: Vec<(usize, bool)> = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            let (before, after) =
                (index.checked_sub(1).map(|at| &pieces[at]), pieces.get(index + 1));
            let follows_part = before
                .is_some_and(|before| matches!(before.mark, Some(Mark::Name | Mark::Close(_))));
            let precedes_part =
                after.is_some_and(|after| matches!(after.mark, Some(Mark::Name | Mark::Open(_))));
            match piece.mark {
                Some(Mark::Open(_)) => open.push((index, false)),
                Some(Mark::Close(kind)) => {
                    match open.pop_if(|(at, _)| pieces[*at].mark == Some(Mark::Open(kind))) {
                        Some((start, has_choice)) => {
                            self.count_group(pieces, start..index, has_choice, lhs)
                        }
                        None => self.count_unmatched(piece.text, self.touch(before, Some(piece))),
                    }
                }
                None | Some(Mark::Or) => {
                    let is_comma = piece.text == ",";
                    let innermost =
                        open.last_mut().filter(|(at, _)| !is_comma || pieces[*at].text == "{");
                    innermost.into_iter().for_each(|(_, has_choice)| *has_choice = true);
                }
                Some(Mark::Repeat(sign)) if follows_part && self.touch(before, Some(piece)) => {
                    let name = before
                        .filter(|before| before.mark == Some(Mark::Name))
                        .map(|before| before.text);
                    let is_word = name.is_some_and(|name| {
                        !self.is_quoted
                            && !self.names.defines(name)
                            && !name.starts_with('<')
                            && (sign == '?' || !name.starts_with(char::is_alphabetic))
                    });
                    let is_doubled = after.is_some_and(|after| after.text == piece.text);
                    if precedes_part && self.touch(Some(piece), after) {
                        self.words.add(piece.text);
                    } else if !is_word && !is_doubled {
                        self.patterns.add(piece.text);
                    }
                }
                Some(Mark::Repeat(sign)) if sign != '?' && precedes_part => {
                    self.words.add(piece.text)
                }
                Some(Mark::Repeat(_)) if self.is_quoted && follows_part => {
                    self.doubts.add(piece.text)
                }
                Some(Mark::Name) if piece.text.contains(['+', '*']) => {
                    if piece.text.split(['+', '*']).all(|name| self.names.defines(name))
                        && !self.is_quoted
                        && !self.names.defines(piece.text)
                    {
                        self.words.add(piece.text);
                    }
                }
                Some(Mark::Repeat(_) | Mark::Name) => {}
            }
        }
        for (at, _) in open {
            self.count_unmatched(
                pieces[at].text,
                self.touch(
                    pieces.get(at),
                    pieces.get(at + 1).filter(|next| next.mark == Some(Mark::Name)),
                ),
            );
        }
    }

    /// `(D N` is a slip in a pattern, which reading it as one will report. `L -> (` is a word.
    fn count_unmatched(&mut self, text: &'a str, touches_name: bool) {
        if self.is_quoted
            || touches_name
                && !self.is_formal
                && !self.file.source.text[..self.file.source.span(text).start as usize]
                    .ends_with(['-', ':'])
        {
            self.patterns.add(text);
        } else {
            self.words.add(text);
        }
    }

    fn count_group(
        &mut self,
        pieces: &[Piece<'a>],
        group: std::ops::Range<usize>,
        has_choice: bool,
        lhs: NameId,
    ) {
        let (opener, inside) = (&pieces[group.start], &pieces[group.start + 1..group.end]);
        let before =
            group.start.checked_sub(1).map(|at| &pieces[at]).filter(|piece| piece.mark.is_some());
        let after = pieces.get(group.end + 1).filter(|piece| piece.mark.is_some());
        let category = |piece: &Piece| self.names.find_defined(piece.text);
        let only = if let [only] = inside { category(only) } else { None };
        // A category that is defined above this one, or is this one, makes the rule recursive.
        let is_recursive = only.is_some_and(|only| only <= lhs && self.names.left_sides(only) > 0);
        let is_alone = before.is_none() && after.is_none() && !has_choice;
        let is_tight = self.touch(Some(opener), inside.first());
        let touches_name =
            |outer: Option<&Piece>| outer.is_some_and(|outer| outer.mark == Some(Mark::Name));
        let is_call = touches_name(before) && self.touch(before, Some(opener))
            || touches_name(after) && self.touch(pieces.get(group.end), after);
        let is_dyck =
            only == Some(lhs) && (!is_tight || after.or(before).and_then(category) == only);
        let votes = if inside.iter().all(|piece| piece.mark.is_none()) || is_alone && is_recursive {
            &mut self.words
        } else if self.is_quoted {
            &mut self.patterns
        } else if is_call || is_dyck || is_alone && self.is_formal {
            &mut self.words
        } else if !(is_tight || has_choice && opener.text == "{")
            || is_alone
            || self.is_formal && only == Some(lhs)
        {
            &mut self.doubts
        } else {
            &mut self.patterns
        };
        votes.add(opener.text);
    }
}
