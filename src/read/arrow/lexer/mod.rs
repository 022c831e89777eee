//! Right sides as quoted words, bars, weights and bare runs of characters.
//!
//! A bare run such as `aSb` or `(PP+)` stays whole here. How it divides depends on the notation,
//! which these tokens help to tell.

mod brackets;
mod comments;

use super::head::first_token;
use super::layout::{Join, Layout};
use crate::grammar::spelling::{angled_length, has_features, is_quote, quoted_length, unquote};
use crate::read::names::{NameId, NameTable};
use crate::read::source::{Report, Source, Span};
use crate::read::{Dialect, number};
use comments::is_tag_like;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Bare(NameId),
    /// A part of a bare run, which has no rules.
    Part,
    Quoted,
    /// `[a-z]`, perhaps with a `*`, `+` or `?`.
    Class,
    Bar,
    /// The span is the number alone.
    Weight,
    /// A `;` that ends its line.
    Semicolon,
    /// A sign that closes its rule, and means nothing.
    Closer,
}

#[derive(Clone, Copy)]
pub(super) struct Token {
    pub(super) kind: Kind,
    pub(super) span: Span,
}

#[derive(Default)]
pub(super) struct Tokens {
    pub(super) all: Vec<Token>,
    /// Where the tokens of each of the layout's lines end.
    pub(super) line_ends: Vec<u32>,
    pub(super) has_quoted_words: bool,
    quoted_words: usize,
    pub(super) has_weights: bool,
    pub(super) has_semicolons: bool,
    /// Whether something was read in a way that is wrong if the file quotes its words.
    assumes_bare_words: bool,
    /// The first place where `#` could be a word or begin a comment, and whether it is a word.
    pub(super) doubtful_hash: Option<(Span, bool)>,
}

impl Tokens {
    pub(super) fn is_quoted(&self, dialect: Option<Dialect>) -> bool {
        match dialect {
            Some(Dialect::Nltk) => true,
            Some(Dialect::Plain | Dialect::Compact) => false,
            _ => self.has_quoted_words,
        }
    }
}

pub(super) struct Lexer<'a, 'r> {
    source: &'a Source,
    names: &'r mut NameTable,
    report: &'r mut Report,
    tokens: Tokens,
    /// Where the current rule's tokens begin.
    rule_start: usize,
    reads_angles: bool,
    has_primes: bool,
    /// Whether a bare `#` may be a word.
    has_bare_words: bool,
    ends_in_weights: bool,
    reads_classes: bool,
    features: Option<&'a str>,
}

pub(super) fn tokenize(
    source: &Source,
    layout: &mut Layout,
    names: &mut NameTable,
    report: &mut Report,
) -> Tokens {
    let lex = |has_bare_words, names: &mut NameTable, report: &mut Report| {
        let mut lexer = Lexer {
            source,
            names,
            report,
            tokens: Tokens { all: Vec::with_capacity(3 * layout.lines.len()), ..Tokens::default() },
            rule_start: 0,
            reads_angles: layout.has_angled_names
                || matches!(layout.dialect, Some(Dialect::Nltk | Dialect::Bnf)),
            has_primes: layout.has_primes,
            has_bare_words,
            ends_in_weights: layout.ends_in_weights,
            reads_classes: layout.dialect != Some(Dialect::Plain),
            features: None,
        };
        for (index, line) in layout.lines.iter().enumerate() {
            let mut body = source.get(line.body);
            match line.join {
                Join::NewRule => lexer.rule_start = lexer.tokens.all.len(),
                Join::Alternative => lexer.push(Kind::Bar, &body[..0]),
                Join::Continuation => {}
            }
            let is_continued =
                layout.lines.get(index + 1).is_some_and(|next| next.join != Join::NewRule);
            if is_continued
                || lexer.tokens.has_quoted_words
                || body.contains('\\') && body.contains(is_quote)
            {
                body = body.strip_suffix('\\').unwrap_or(body);
            }
            if layout.has_arrows() {
                lexer.right_side(body)
            } else {
                lexer.fields(body)
            }
            lexer.tokens.line_ends.push(lexer.tokens.all.len() as u32);
        }
        (lexer.tokens, lexer.features)
    };
    let (mut tokens, mut features) = lex(layout.dialect != Some(Dialect::Nltk), names, report);
    tokens.has_quoted_words &= !has_mostly_bare_words(source, &tokens, names);
    if tokens.has_quoted_words
        && tokens.assumes_bare_words
        && layout.dialect != Some(Dialect::Plain)
    {
        (tokens, features) = lex(false, names, &mut Report::default());
    }
    if let Some(token) = features {
        layout.refuse_features(source, token, report);
    }
    tokens
}

/// One `'n'` among a treebank's bare words does not make categories of all the others.
fn has_mostly_bare_words(source: &Source, tokens: &Tokens, names: &NameTable) -> bool {
    let is_word = |token: &&Token| {
        matches!(token.kind, Kind::Bare(name) if !names.is_defined(name))
            && source.get(token.span).starts_with(char::is_lowercase)
    };
    let lines = tokens.line_ends.len();
    tokens.quoted_words > 0
        && 20 * tokens.quoted_words < lines
        && 4 * tokens.all.iter().filter(is_word).count() > lines
}

impl<'a> Lexer<'a, '_> {
    fn push(&mut self, kind: Kind, text: &str) {
        self.tokens.all.push(Token { kind, span: self.source.span(text) });
    }

    fn bare(&mut self, text: &str) {
        if !text.is_empty() {
            let name = self.names.intern(text);
            self.push(Kind::Bare(name), text);
        }
    }

    fn quoted(&mut self, text: &str) {
        self.tokens.has_quoted_words |= text.chars().nth(2).is_some();
        self.tokens.quoted_words += 1;
        self.push(Kind::Quoted, text);
    }

    /// A right side after a count, in which only spaces divide symbols.
    fn fields(&mut self, mut rest: &'a str) {
        while !rest.is_empty() {
            let (field, after) = first_token(rest);
            // BitPar's fields stand between tabs, and the treebank's tag `#` is one of them.
            let is_tag = field == "#" && (after.is_empty() || rest[1..].starts_with('\t'));
            if field.starts_with('#') && !is_tag && !self.is_defined_before(field, after) {
                // Between spaces, it is the tag if only other tags follow.
                if field != "#"
                    || !after.split_whitespace().take(32).all(|next| {
                        is_tag_like(next)
                            || self.names.defines(next) && !next.starts_with(char::is_lowercase)
                    })
                {
                    return;
                }
                self.tokens.doubtful_hash.get_or_insert((self.source.span(field), true));
            }
            if field.len() > 2 && quoted_length(field) == Some(field.len()) {
                self.quoted(field);
            } else {
                self.features = self.features.or(has_features(field).then_some(field));
                self.bare(field);
            }
            rest = after;
        }
    }

    fn right_side(&mut self, mut rest: &'a str) {
        loop {
            rest = rest.trim_start();
            if rest.is_empty() {
                return;
            }
            if let Some(after) = self.common_token(rest) {
                rest = after;
                continue;
            }
            let (run, after) = first_token(rest);
            if run == "#" && self.is_weighted_tag(after) {
                self.bare(run);
                rest = after;
                continue;
            }
            // A token that has rules of its own is that symbol, whatever it holds.
            match self.names.find_defined(run) {
                Some(name) if run != "#" && run != ";" || self.is_symbol_here(run, after) => {
                    self.push(Kind::Bare(name), run);
                    rest = after;
                }
                _ => rest = self.run(rest),
            }
        }
    }

    /// Reads `'word'`, `[0.5]` or `|` before a space, without looking for a category of that name.
    fn common_token(&mut self, text: &'a str) -> Option<&'a str> {
        let bytes = text.as_bytes();
        let length = match *bytes {
            [quote @ (b'\'' | b'"'), first, ..] if first.is_ascii_alphanumeric() => {
                bytes[1..]
                    .iter()
                    .position(|&byte| byte == quote || byte == b' ')
                    .filter(|&at| bytes[at + 1] == quote)?
                    + 2
            }
            [b'[', b'0', b'.' | b']', ..] | [b'[', b'1'..=b'9', ..] => {
                bytes[1..]
                    .iter()
                    .position(|byte| !matches!(byte, b'0'..=b'9' | b'.'))
                    .filter(|&at| bytes[at + 1] == b']')?
                    + 2
            }
            [b'|', ..] => 1,
            _ => return None,
        };
        if bytes.get(length).is_some_and(|&next| next != b' ') {
            return None;
        }
        match bytes[0] {
            b'|' => self.push(Kind::Bar, &text[..1]),
            b'[' => {
                self.tokens.has_weights = true;
                self.push(Kind::Weight, &text[1..length - 1]);
            }
            _ => self.quoted(&text[..length]),
        }
        Some(&text[length..])
    }

    fn is_symbol_here(&self, run: &str, after: &str) -> bool {
        if run == "#" {
            return self.is_defined_before(run, after);
        }
        self.is_alternative_empty() || number::parse(after).is_none()
    }

    fn is_alternative_empty(&self) -> bool {
        self.tokens.all[self.rule_start..].last().is_none_or(|last| last.kind == Kind::Bar)
    }

    /// Reads up to the next space outside quotes, and returns what is left of the line.
    fn run(&mut self, text: &'a str) -> &'a str {
        let (mut start, mut at) = (0, 0);
        while let Some(next) = text[at..].chars().next().filter(|next| !next.is_whitespace()) {
            let (pending, rest) = (&text[start..at], &text[at..]);
            let mut token = None;
            match next {
                '|' if self.reads_bar(pending, rest) => token = Some((Kind::Bar, &rest[..1], 1)),
                '[' => token = self.class(rest).or_else(|| self.bracketed_weight(pending, rest)),
                ';' => {
                    token = semicolon(rest);
                    self.tokens.has_semicolons = true;
                }
                '<' if self.reads_angles && self.may_begin_angles(pending) => {
                    if let Some(length) = angled_length(rest) {
                        self.bare(pending);
                        self.bare(&rest[..length]);
                        (start, at) = (at + length, at + length);
                        continue;
                    }
                }
                '#' | '/' if self.begins_comment(pending, rest) => {
                    self.bare(pending);
                    let end = rest.strip_prefix("/*").and_then(|inside| inside.split_once("*/"));
                    return end.map_or("", |(_, after)| after);
                }
                _ if is_quote(next) && self.may_begin_quote(pending, rest) => {
                    token =
                        quoted_length(rest).map(|length| (Kind::Quoted, &rest[..length], length));
                }
                _ => {}
            }
            let Some((kind, content, length)) = token else {
                at += next.len_utf8();
                continue;
            };
            self.bare(pending);
            self.tokens.has_weights |= kind == Kind::Weight;
            if kind == Kind::Quoted {
                self.quoted(content)
            } else {
                self.push(kind, content)
            }
            (start, at) = (at + length, at + length);
        }
        self.bare(&text[start..at]);
        &text[at..]
    }

    /// The bar in `VP|<NP-PP>` belongs to the name.
    fn reads_bar(&self, pending: &str, rest: &str) -> bool {
        let is_label = pending.starts_with(char::is_uppercase) && rest.starts_with("|<");
        let label =
            || rest[2..].split(['<', ' ', '|']).next().is_some_and(|inside| inside.contains('>'));
        !(is_label && label())
    }

    fn may_begin_angles(&self, pending: &str) -> bool {
        pending.is_empty()
            || pending.ends_with(['(', '{', '['])
            || self.has_bare_words && !pending.ends_with('|')
    }

    /// After a name, a quote is a prime or an apostrophe, but for `'a'S'b'` and `E'+'T`.
    fn may_begin_quote(&mut self, pending: &str, rest: &str) -> bool {
        if pending.is_empty() || pending.ends_with(['(', '{', '[', '/', ',']) {
            return true;
        }
        let is_prime = self.has_primes && rest.starts_with(['\'', '’']);
        let name = pending
            .trim_start_matches(['(', '{', '['])
            .trim_end_matches(['+', '*', '?', ')', ']', '}']);
        if is_prime || pending.len() > 64 || !(name.is_empty() || self.names.defines(name)) {
            return false;
        }
        let follows_word = self.tokens.all.last().is_some_and(|last| {
            last.kind == Kind::Quoted && last.span.end == self.source.span(pending).start
        });
        let window = &rest[..rest.floor_char_boundary(64)];
        let word = quoted_length(window).map(|length| unquote(&window[..length]));
        // A word with a space is rather two names with primes: `N' V'`.
        let Some(word) = word.filter(|word| {
            !word.is_empty()
                && !word.contains([' ', '\t'])
                && (word.len() == 1 || !word.contains('|'))
        }) else {
            return follows_word;
        };
        self.tokens.assumes_bare_words = true;
        follows_word
            || self.tokens.has_quoted_words
            || !self.has_bare_words
            || rest.starts_with('"') && !name.is_empty()
            || !name.is_empty() && !word.contains(char::is_alphanumeric)
    }
}

/// A `;` before a weight, or at the end of its line.
fn semicolon(rest: &str) -> Option<(Kind, &str, usize)> {
    let is_end = |text: &str| {
        text.is_empty() || text.starts_with('#') || text.starts_with("//") || text.starts_with("/*")
    };
    let after = rest[1..].trim_start();
    if is_end(after) {
        return Some((Kind::Semicolon, &rest[..1], 1));
    }
    let (weight, tail) =
        after.split_at(after.find([' ', '\t', '#', '|', ';']).unwrap_or(after.len()));
    let is_last = is_end(tail.trim_start()) || tail.trim_start().starts_with('|');
    (is_last && number::parse(weight).is_some()).then_some((
        Kind::Weight,
        weight,
        rest.len() - tail.len(),
    ))
}
