//! A position in a text that is being read.

use crate::Setting;

/// Why some text cannot be read.
#[derive(Debug)]
pub(super) struct Fault<'a> {
    pub(super) at: &'a str,
    pub(super) message: String,
    pub(super) fix: String,
}

impl<'a> Fault<'a> {
    pub(super) fn new(at: &'a str, message: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { at, message: message.into(), fix: fix.into() }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Cursor<'a> {
    rest: &'a str,
    /// How many more brackets may open.
    room: usize,
    max_nesting: usize,
}

pub(super) fn is_name_part(character: char) -> bool {
    character.is_alphanumeric()
        || character == '_'
        || !character.is_ascii() && unicode_normalization::char::is_combining_mark(character)
}

impl<'a> Cursor<'a> {
    pub(super) fn new(text: &'a str, max_nesting: usize) -> Self {
        Self { rest: text, room: max_nesting, max_nesting }
    }

    /// A cursor in a piece of this one's text, inside the same brackets.
    pub(super) fn within(self, text: &'a str) -> Self {
        Self { rest: text, ..self }
    }

    pub(super) fn rest(self) -> &'a str {
        self.rest
    }

    pub(super) fn peek(self) -> Option<char> {
        self.rest.chars().next()
    }

    pub(super) fn take(&mut self, bytes: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(bytes);
        taken
    }

    pub(super) fn take_while(&mut self, is_wanted: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|c| !is_wanted(c)).unwrap_or(self.rest.len()))
    }

    /// Moves past this text, if it comes next.
    #[inline]
    pub(super) fn eat(&mut self, text: &str) -> bool {
        self.rest.strip_prefix(text).map(|rest| self.rest = rest).is_some()
    }

    /// The text from an earlier position up to this one.
    pub(super) fn since(self, earlier: Self) -> &'a str {
        &earlier.rest[..earlier.rest.len() - self.rest.len()]
    }

    /// Moves past spaces, and past the end of a line that ends in a backslash.
    pub(super) fn skip_blanks(&mut self) {
        loop {
            self.take_while(|c| c != '\n' && c.is_whitespace());
            let continued = self.rest.strip_prefix('\\').map(|rest| rest.trim_start_matches(' '));
            match continued.and_then(|rest| rest.strip_prefix('\n')) {
                Some(rest) => self.rest = rest,
                None => return,
            }
        }
    }

    pub(super) fn skip_line(&mut self) {
        self.take(memchr::memchr(b'\n', self.rest.as_bytes()).unwrap_or(self.rest.len()));
    }

    /// A fault at the next character.
    pub(super) fn fault(self, message: impl Into<String>, fix: impl Into<String>) -> Fault<'a> {
        let length = self.peek().filter(|&next| next != '\n').map_or(0, char::len_utf8);
        Fault::new(&self.rest[..length], message, fix)
    }

    /// Reads what is inside one more pair of brackets.
    pub(super) fn nested<T>(
        &mut self,
        read: impl FnOnce(&mut Self) -> Result<T, Fault<'a>>,
    ) -> Result<T, Fault<'a>> {
        if self.room == 0 {
            let fix = match self.max_nesting < super::MAX_NESTING {
                true => format!("simplify the rule, or raise {}", Setting("max_nesting")),
                false => "simplify the rule".to_owned(),
            };
            return Err(self.fault(format!("this nests more than {} deep", self.max_nesting), fix));
        }
        self.room -= 1;
        let inside = read(self);
        self.room += 1;
        inside
    }

    /// Reads text in quotes, which come next. A backslash escapes, as does a doubled quote.
    pub(super) fn quoted(&mut self) -> Result<String, Fault<'a>> {
        let (opening, mut text) = (*self, String::new());
        let mut characters = self.rest.chars();
        let quote = characters.next();
        loop {
            let character = match characters.next() {
                None | Some('\n') => {
                    return Err(
                        opening.fault("this quote is never closed", "close it on this line")
                    );
                }
                Some('\\') => match characters.next() {
                    Some('n') => '\n',
                    Some('t') => '\t',
                    Some(escaped @ ('\\' | '\'' | '"' | '`')) => escaped,
                    Some(other) => {
                        text.push('\\');
                        other
                    }
                    None => continue,
                },
                next @ Some(mark) if next == quote => match characters.clone().next() == quote {
                    true => characters.next().unwrap_or(mark),
                    false => break,
                },
                Some(plain) => plain,
            };
            text.push(character);
        }
        self.rest = characters.as_str();
        Ok(text)
    }
}
