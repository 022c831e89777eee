//! What a line begins with: a left side and an arrow, a directive or a comment.

use crate::grammar::spelling::{angled_length, arrow_length, quoted_length};
use crate::read::number;
use crate::read::source::Source;
use crate::read::text::is_fence;

/// The trimmed lines that are not blank or inside a `/* */` comment, and their indents.
pub(super) fn filled_lines(source: &Source) -> impl Iterator<Item = (u32, usize, &str)> + Clone {
    let mut in_comment = false;
    source.lines().filter_map(move |(number, whole)| {
        let mut line = whole.trim_start();
        let indent = whole.len() - line.len();
        if in_comment || line.starts_with("/*") {
            let after = line.split_once("*/");
            in_comment = after.is_none();
            line = after?.1.trim_start();
        }
        (!line.is_empty()).then(|| (number, indent, line.trim_end()))
    })
}

/// A line that begins a rule.
pub(super) struct Head<'a> {
    /// A number before the left side: a weight, or the rule's number.
    pub(super) front: Option<&'a str>,
    /// Not yet known to be one symbol.
    pub(super) left: &'a str,
    pub(super) arrow: &'a str,
    pub(super) body: &'a str,
}

/// The text up to its first space or tab, and what follows the gap.
pub(super) fn first_token(text: &str) -> (&str, &str) {
    let (token, rest) =
        text.split_at(memchr::memchr2(b' ', b'\t', text.as_bytes()).unwrap_or(text.len()));
    (token, rest.trim_ascii_start())
}

/// A `:`, `=` or `:=`, which serve as arrows in a file that has no others.
fn sign_length(text: &str) -> Option<usize> {
    [":=", ":", "="].into_iter().find(|sign| text.starts_with(sign)).map(str::len)
}

impl<'a> Head<'a> {
    /// Splits a trimmed line at its arrow or, with `signs`, at a `:` or `=`.
    pub(super) fn parse(line: &'a str, signs: bool) -> Option<Self> {
        let measure = if signs { sign_length } else { arrow_length };
        // A name may hold an arrow, as `NP|<-LRB->` does, so a spaced arrow comes first.
        let spaced = |text: &'a str, front| {
            let (left, rest) = first_token(text);
            let (arrow, body) = rest.split_at(measure(rest)?);
            Some(Self { front, left, arrow, body })
        };
        let glued = |text: &'a str, front| {
            let from = angled_length(text).unwrap_or(0);
            let (mut at, length) = (text[from..].char_indices())
                .find_map(|(at, _)| Some((from + at, measure(&text[from + at..])?)))?;
            let end = at + length;
            at += usize::from(at > 0 && text.starts_with('-') && text[at..].starts_with("--"));
            Some(Self {
                front,
                left: text[..at].trim_end(),
                arrow: &text[at..end],
                body: &text[end..],
            })
        };
        let labelled = || {
            let (label, rest) = first_token(line);
            let bare =
                label.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(label);
            let front = (!is_label(label)).then(|| number::parse(bare).map(|_| bare));
            let front = front.map_or(Some(None), |number| number.map(Some))?;
            spaced(rest, front).or_else(|| glued(rest, front))
        };
        spaced(line, None).or_else(labelled).or_else(|| glued(line, None))
    }

    /// Whether the left side is one symbol.
    pub(super) fn is_sound(&self) -> bool {
        // Without an early exit, this compiles to vector instructions.
        let is_solid = self.left.bytes().fold(true, |all, byte| all & byte.is_ascii_graphic());
        let is_one_token =
            !self.left.is_empty() && (is_solid || !self.left.contains(char::is_whitespace));
        let is_word =
            quoted_length(self.left).is_some() && self.left.contains(char::is_alphanumeric);
        is_one_token && !is_word || angled_length(self.left) == Some(self.left.len())
    }
}

/// A bullet, or a rule's label in a handout: `1.`, `(2)`, `b)`, `R3:`.
fn is_label(token: &str) -> bool {
    let Some(name) = token.strip_suffix(['.', ')', ':']) else {
        return matches!(token, "•" | "◦" | "▪" | "-" | "*" | "–");
    };
    let name = name.strip_prefix('(').unwrap_or(name);
    name.len() <= 4
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && !name.is_empty()
        && (name.len() == 1
            || name.contains(|c: char| c.is_ascii_digit())
            || name.chars().all(|c| "ivx".contains(c)))
}

/// Whether a trimmed line is a comment. The treebank's `# -> #` and `; -> ;` are rules.
pub(super) fn is_comment(line: &str) -> bool {
    let has_marker = match line.as_bytes() {
        [b'#' | b';', ..] | [b'/', b'/', ..] => true,
        [b'%', ..] => start_list(line).is_none() && !line[1..].starts_with(char::is_alphabetic),
        _ => false,
    };
    let is_own_rule = || {
        let (marker, rest) = first_token(line);
        let body = arrow_length(rest)
            .filter(|_| marker.len() == 1)
            .map(|length| rest[length..].trim_start());
        body.map(first_token).is_some_and(|(word, rest)| {
            let is_sign =
                !word.contains(char::is_alphanumeric) && !rest.contains(char::is_alphabetic);
            word.trim_matches(['\'', '"']) == marker
                || marker == "#" && is_sign && ends_in_weight(rest)
        })
    };
    has_marker && !is_own_rule()
}

/// The name in a `# dialect: NAME` comment at the top of a file.
pub(super) fn declared_dialect(source: &Source) -> Option<&str> {
    let lines = filled_lines(source).map(|(.., line)| line);
    lines.take_while(|line| is_comment(line)).find_map(|comment| {
        Some(comment.strip_prefix('#')?.trim_start().strip_prefix("dialect:")?.trim())
    })
}

/// Whether a line ends in `0.5`, `[0.5]` or `(0.5)`.
pub(super) fn ends_in_weight(line: &str) -> bool {
    let last = line.trim_end_matches([']', ')', ' ']).rsplit([' ', '\t', '[', '(', ';']).next();
    last.and_then(number::parse).is_some()
}

/// What follows `%start`. NLTK allows `% start`, which may also open a comment of several words.
pub(super) fn start_list(line: &str) -> Option<&str> {
    let directive = line.strip_prefix('%')?;
    let (keyword, list) = first_token(directive.trim_start());
    let is_prose = directive.starts_with(' ')
        && !matches!(first_token(list).1.bytes().next(), None | Some(b'#'));
    (keyword.eq_ignore_ascii_case("start") && !is_prose).then_some(list)
}

/// The name in `Start symbol: S` or `start = S`.
pub(super) fn start_sentence(line: &str) -> Option<&str> {
    let (key, name) = line.split_once([':', '='])?;
    let keys = ["start", "start symbol", "start variable"];
    keys.iter().any(|known| known.eq_ignore_ascii_case(key.trim())).then(|| name.trim())
}

/// The name and the weight in `TOP ; 1.0`.
pub(super) fn weighted_start(line: &str) -> Option<(&str, &str)> {
    let (name, rest) = line.split_once(';')?;
    let (name, weight) = (name.trim_end(), rest.split('#').next()?.trim());
    (!name.contains(char::is_whitespace) && number::parse(weight).is_some())
        .then_some((name, weight))
}

/// A heading, a ruler or a Markdown fence, which says nothing.
pub(super) fn is_decoration(line: &str) -> bool {
    let headings =
        ["grammar", "rules", "productions", "lexicon", "vocabulary", "phrase structure rules"];
    let title = line.trim_end_matches(':');
    headings.iter().any(|heading| heading.eq_ignore_ascii_case(title))
        || line.len() >= 3 && line.bytes().all(|byte| b"-=_*".contains(&byte))
        || is_fence(line)
}
