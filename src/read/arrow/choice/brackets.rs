//! What each bracket and sign looks like where it stands: a word, as in `F -> ( E )`, or the mark
//! of an optional or repeated part, as in `NP -> (D) N PP*`.

use crate::grammar::spelling::looks_like_category;
use crate::read::arrow::file::{RuleFile, Statement};
use crate::read::arrow::final_weights::symbols;
use crate::read::arrow::lexer::Kind;
use crate::read::arrow::pieces::{Mark, has_operators, pattern_pieces};
use crate::read::names::{NameId, NameTable};

/// Words after which programming languages put brackets.
const KEYWORDS: &[&str] = &[
    "if", "elif", "while", "until", "for", "switch", "catch", "print", "println", "printf", "read",
    "write", "return", "sizeof",
];

#[derive(Default)]
pub(super) struct Looks<'a> {
    pub(super) operators: Vec<&'a str>,
    pub(super) words: Vec<&'a str>,
    /// Those that could be either.
    pub(super) unclear: Vec<&'a str>,
}

#[derive(Clone, Copy)]
struct Piece<'a> {
    /// `None` for a bar.
    mark: Option<Mark>,
    text: &'a str,
}

struct Survey<'a, 'r> {
    file: &'r RuleFile<'a>,
    names: &'r NameTable,
    is_quoted: bool,
    is_formal: bool,
    looks: Looks<'a>,
}

pub(super) fn looks<'a>(file: &RuleFile<'a>, weight_tokens: usize, names: &NameTable) -> Looks<'a> {
    let (is_quoted, is_formal) = (file.is_quoted(), file.has_one_letter_names(names));
    let mut survey = Survey { file, names, is_quoted, is_formal, looks: Looks::default() };
    for statement in file.statements() {
        let mut runs = statement.tokens.iter().filter_map(|&token| file.undefined(token, names));
        if runs.any(has_operators) {
            survey.sort(&survey.pieces(statement, weight_tokens), statement.head().lhs);
        }
    }
    survey.looks
}

impl<'a> Survey<'a, '_> {
    fn pieces(&self, statement: Statement, weight_tokens: usize) -> Vec<Piece<'a>> {
        let (mut pieces, mut depth) = (Vec::new(), 0);
        for tokens in statement.alternatives() {
            for &token in
                symbols(tokens, weight_tokens).iter().filter(|token| token.kind != Kind::Weight)
            {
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

    fn sort(&mut self, pieces: &[Piece<'a>], lhs: NameId) {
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
                            self.sort_group(pieces, start..index, has_choice, lhs)
                        }
                        None => self.sort_unmatched(piece.text, self.touch(before, Some(piece))),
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
                        self.looks.words.push(piece.text);
                    } else if !is_word && !is_doubled {
                        self.looks.operators.push(piece.text);
                    }
                }
                Some(Mark::Repeat(sign)) if sign != '?' && precedes_part => {
                    self.looks.words.push(piece.text)
                }
                Some(Mark::Repeat(_)) if self.is_quoted && follows_part => {
                    self.looks.unclear.push(piece.text)
                }
                Some(Mark::Name) if piece.text.contains(['+', '*']) => {
                    if piece.text.split(['+', '*']).all(|name| self.names.defines(name))
                        && !self.is_quoted
                        && !self.names.defines(piece.text)
                    {
                        self.looks.words.push(piece.text);
                    }
                }
                Some(Mark::Repeat(_) | Mark::Name) => {}
            }
        }
        for (at, _) in open {
            self.sort_unmatched(
                pieces[at].text,
                self.touch(
                    pieces.get(at),
                    pieces.get(at + 1).filter(|next| next.mark == Some(Mark::Name)),
                ),
            );
        }
    }

    /// `(D N` is a slip in a pattern, which reading it as one will report. `L -> (` is a word.
    fn sort_unmatched(&mut self, text: &'a str, touches_name: bool) {
        if self.is_quoted
            || touches_name
                && !self.is_formal
                && !self.file.source.text[..self.file.source.span(text).start as usize]
                    .ends_with(['-', ':'])
        {
            self.looks.operators.push(text);
        } else {
            self.looks.words.push(text);
        }
    }

    fn sort_group(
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
        // In `if (Expr) Stmt` and `give (NP) PP`, a word stands before the brackets.
        let word = before.map(|piece| piece.text).filter(|word| {
            !self.is_quoted
                && opener.text == "("
                && word.starts_with(char::is_alphabetic)
                && !self.names.defines(word)
                && !looks_like_category(word)
        });
        if let Some(word) = word.filter(|word| {
            (word.len() > 1 || !self.is_formal) && is_tight && !is_call && !has_choice
        }) {
            // It counts on both sides, so that either reading gets a note.
            let (operators, words) =
                if KEYWORDS.contains(&&*word.to_lowercase()) { (1, 2) } else { (2, 1) };
            self.looks.operators.extend([opener.text].repeat(operators));
            return self.looks.words.extend([opener.text].repeat(words));
        }
        let alike = if inside.iter().all(|piece| piece.mark.is_none()) || is_alone && is_recursive {
            &mut self.looks.words
        } else if self.is_quoted {
            &mut self.looks.operators
        } else if is_call || is_dyck || is_alone && self.is_formal {
            &mut self.looks.words
        } else if !(is_tight || has_choice && opener.text == "{")
            || is_alone
            || self.is_formal && only == Some(lhs)
        {
            &mut self.looks.unclear
        } else {
            &mut self.looks.operators
        };
        alike.push(opener.text);
    }
}
