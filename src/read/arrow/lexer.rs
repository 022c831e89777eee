//! Right sides as quoted words, bars, weights and bare runs of characters.
//!
//! A bare run such as `aSb` or `(PP+)` stays whole here. How it divides depends on the notation,
//! which these tokens help to tell.

use super::class::has_ranges;
use super::head::{ends_in_weight, first_token};
use super::layout::{Join, Layout};
use crate::grammar::spelling::{angled_length, has_features, is_quote, quoted_length, unquote};
use crate::read::names::{NameId, NameTable};
use crate::read::source::{Report, Source, Span};
use crate::read::{Dialect, number};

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

    /// Whether a `#` has rules of its own, and is followed by a symbol or nothing, not by prose.
    fn is_defined_before(&self, hash: &str, after: &str) -> bool {
        let next = first_token(after).0;
        let is_symbol = !next.starts_with(char::is_alphabetic) || self.names.defines(next);
        self.names.defines(hash) && is_symbol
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

    /// Whether a `#` stands before its rule's weight, as in `QP -> # CD 0.25`.
    fn is_weighted_tag(&self, after: &str) -> bool {
        let last = self.tokens.all[self.rule_start..].last();
        let follows_weight = last.is_some_and(|last| {
            let text = self.source.get(last.span);
            last.kind == Kind::Weight || ends_in_weight(text) && !self.names.defines(text)
        });
        let alternative =
            after[..after.floor_char_boundary(1024)].split(" | ").next().unwrap_or(after);
        let is_weighted = self.ends_in_weights || self.tokens.has_weights;
        is_weighted
            && !follows_weight
            && ends_in_weight(alternative.split(" # ").next().unwrap_or(after))
            && !alternative.split(' ').next().is_some_and(|next| {
                next.starts_with(char::is_lowercase) && !self.names.defines(next)
            })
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

    fn class(&self, text: &'a str) -> Option<(Kind, &'a str, usize)> {
        let window = &text[..text.floor_char_boundary(128)];
        let (inside, after) = window[1..].split_once(']').filter(|_| self.reads_classes)?;
        let is_repeated =
            after.starts_with(['*', '+', '?']) && !after[1..].starts_with(char::is_alphanumeric);
        // `[S-T]` is a difference in brackets, and `[10]` a weight.
        let is_difference = self.names.defines(inside)
            || inside != "A-Z" && inside.split('-').any(|name| self.names.defines(name));
        let is_listed = inside.len() > 1
            && (number::is_integer(inside)
                && (is_repeated || inside.starts_with('0') && !self.tokens.has_weights)
                || inside.bytes().all(|byte| b"+-*/".contains(&byte)));
        let length = inside.len() + 2 + usize::from(is_repeated);
        (is_listed || has_ranges(inside) && !is_difference)
            .then(|| (Kind::Class, &text[..length], length))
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

    fn begins_comment(&mut self, pending: &str, rest: &'a str) -> bool {
        // What follows soon is enough to tell, and a long line may have many of these.
        let ends_comment = rest.ends_with("*/");
        let rest = &rest[..rest.floor_char_boundary(256)];
        let Some(after) = rest.strip_prefix('#') else {
            let is_apart = pending.is_empty()
                && self.source.text[..self.source.span(rest).start as usize]
                    .ends_with([' ', '\t', ';']);
            let is_prose = |text: &str| {
                text.starts_with(char::is_alphanumeric) && !self.names.defines(first_token(text).0)
            };
            let after = rest.get(2..).unwrap_or_default().trim_start();
            let is_marked = rest.starts_with("//")
                && (self.tokens.has_quoted_words || is_prose(after) || !self.has_bare_words);
            return is_apart
                && (is_marked
                    || rest.starts_with("/*") && (ends_comment || rest.starts_with("/* ")));
        };
        if !self.has_bare_words || self.tokens.has_quoted_words {
            return true;
        }
        // Automata courses use `#` as a word: `B -> #`, `S -> A#B`, `S -> #A | #`.
        let next = first_token(after.trim_start()).0;
        let is_last = next.is_empty()
            || next.starts_with(['|', '[', ';'])
            || number::parse(next).is_some() && self.is_alternative_empty();
        let is_glued = !after.is_empty() && !after.starts_with(char::is_whitespace);
        let is_short = next.len() <= 3 || self.tokens.all.len() == self.rule_start;
        let is_word =
            is_last || is_glued && (!pending.is_empty() || is_short && self.is_alternative_empty());
        let is_symbols = || {
            after.split_whitespace().take(8).all(|token| {
                token == "|" || token.chars().count() == 1 || self.names.defines(token)
            })
        };
        // `A -> #action B` hides a category.
        let hides_symbols = || {
            is_glued
                && after
                    .split_whitespace()
                    .skip(1)
                    .take(1)
                    .any(|next| next == ";" || next.len() > 1 && self.names.defines(next))
        };
        let is_doubtful = if is_word {
            pending.is_empty() && !self.is_alternative_empty()
        } else {
            is_symbols() || hides_symbols()
        };
        if is_doubtful && self.tokens.doubtful_hash.is_none() {
            self.tokens.doubtful_hash = Some((self.source.span(&rest[..1]), is_word));
        }
        self.tokens.assumes_bare_words |= is_word;
        !is_word
    }

    fn bracketed_weight(
        &mut self,
        pending: &'a str,
        rest: &'a str,
    ) -> Option<(Kind, &'a str, usize)> {
        let inside = &rest[1..];
        let length = inside.find(['[', ']']).unwrap_or(inside.len());
        let (content, is_closed) = (inside[..length].trim(), inside[length..].starts_with(']'));
        if pending.starts_with(char::is_alphabetic) && pending.len() <= 64 {
            let start = self.source.span(pending).start;
            let whole =
                self.source.get(Span { start, end: self.source.span(&inside[..length]).end });
            let is_signed =
                content.starts_with(['+', '-']) && content[1..].starts_with(char::is_alphabetic);
            if has_features(whole) || is_signed && pending.starts_with(char::is_uppercase) {
                self.features.get_or_insert(whole);
            }
        }
        // `[ 0 ]` and `[0S1]` are symbols, but `[0.5.1]` is a weight with a slip in it.
        let is_fraction = content.starts_with(|c: char| c.is_ascii_digit() || c == '.')
            && content.contains(['.', '/'])
            && content.contains(|c: char| c.is_ascii_digit());
        if !is_closed {
            if is_fraction && pending.is_empty() {
                self.report.error(
                    self.source.at(&rest[..1]),
                    "this weight's bracket is never closed",
                    "add ]",
                );
            }
            return None;
        }
        let is_spaced_integer = content.len() < length
            && number::is_integer(content)
            && !self.tokens.has_quoted_words
            && !self.tokens.has_weights;
        let is_weight = is_fraction || number::parse(content).is_some() && !is_spaced_integer;
        is_weight.then_some((Kind::Weight, content, length + 2))
    }
}

fn is_tag_like(token: &str) -> bool {
    !token.contains(char::is_lowercase) && !token.contains(char::is_numeric) && token.len() <= 8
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
