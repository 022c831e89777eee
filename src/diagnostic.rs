//! Errors, warnings and notes about a place in a file.

use std::fmt;
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use serde::Serialize;

/// How much of a long line is kept on each side of the caret, in bytes.
const EXCERPT_MARGIN: usize = 400;

/// How serious a [`Diagnostic`] is. The most serious sorts first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Severity {
    /// The input cannot be used.
    Error,
    /// The input is used, but probably does not say what its author meant.
    Warning,
    /// A choice was made that the author should know of.
    Note,
}

/// A message about the input. It displays as one line; [`render`](Self::render) adds the source
/// line, a caret and the suggestion.
///
/// ```
/// use chartwood::diagnostic::Diagnostic;
///
/// let error = Diagnostic::error("no arrow").at("g.cfg", "S -> N\nN owls", 9..13);
/// assert_eq!(error.to_string(), "g.cfg:2:3: no arrow");
/// assert!(error.render(false).contains("^^^^"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How serious it is.
    pub severity: Severity,
    /// What is the matter.
    pub message: String,
    /// What to do about it.
    pub suggestion: Option<Box<str>>,
    /// The file's name, as it was given.
    pub file: Option<Box<str>>,
    /// The line, counted from 1.
    pub line: Option<usize>,
    /// The character in the line, counted from 1.
    pub column: Option<usize>,
    #[serde(skip)]
    excerpt: Option<Box<Excerpt>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Excerpt {
    text: String,
    marked: Range<usize>,
}

impl Diagnostic {
    fn new(severity: Severity, message: String) -> Self {
        let (suggestion, file, line, column, excerpt) = Default::default();
        Self { severity, message, suggestion, file, line, column, excerpt }
    }

    /// An error without a place.
    pub fn error(message: impl Into<String>) -> Self {
        Self::new(Severity::Error, message.into())
    }

    /// A warning without a place.
    pub fn warning(message: impl Into<String>) -> Self {
        Self::new(Severity::Warning, message.into())
    }

    /// A note without a place.
    pub fn note(message: impl Into<String>) -> Self {
        Self::new(Severity::Note, message.into())
    }

    /// Adds what to do about it.
    pub fn suggest(mut self, suggestion: impl Into<String>) -> Self {
        self.suggestion = Some(suggestion.into().into());
        self
    }

    /// Places it in a file.
    pub fn in_file(mut self, file: &str) -> Self {
        self.file = Some(file.into());
        self
    }

    /// Places it at a line, counted from 1.
    pub fn at_line(mut self, file: &str, line: usize) -> Self {
        self.line = Some(line);
        self.in_file(file)
    }

    /// Places it at some bytes of a file's whole text. This counts the lines before them; where
    /// the line is known, [`in_line`](Self::in_line) is cheaper.
    pub fn at(self, file: &str, text: &str, bytes: Range<usize>) -> Self {
        let offset = text.floor_char_boundary(bytes.start);
        let start = text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
        let end = text[offset..].find('\n').map_or(text.len(), |length| offset + length);
        let line = memchr::memchr_iter(b'\n', &text.as_bytes()[..start]).count() + 1;
        self.in_line(file, line, &text[start..end], offset - start..bytes.end.saturating_sub(start))
    }

    /// Places it at some bytes of one line, whose number and text are given.
    pub fn in_line(mut self, file: &str, line: usize, text: &str, bytes: Range<usize>) -> Self {
        let start = text.floor_char_boundary(bytes.start);
        let end = text.floor_char_boundary(bytes.end.clamp(start, start + EXCERPT_MARGIN));
        let from = text.floor_char_boundary(start.saturating_sub(EXCERPT_MARGIN));
        let to = text.floor_char_boundary(end + EXCERPT_MARGIN);
        self.column = Some(text[..start].chars().count() + 1);
        let excerpt = Excerpt { text: text[from..to].into(), marked: start - from..end - from };
        self.excerpt = Some(Box::new(excerpt));
        self.at_line(file, line)
    }

    /// Whether this is an error.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// The whole report for a terminal, with or without ANSI colours, and no final line end.
    pub fn render(&self, color: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some(file) = self.file.as_deref() {
            let mut origin = Origin::path(file);
            if let Some(line) = self.line {
                origin = origin.line(line);
            }
            if let Some(column) = self.column {
                origin = origin.char_column(column);
            }
            group = match &self.excerpt {
                None => group.element(origin),
                Some(excerpt) => {
                    let snippet = Snippet::source(&excerpt.text)
                        .line_start(self.line.unwrap_or(1))
                        .annotation(AnnotationKind::Primary.span(excerpt.marked.clone()));
                    // A snippet states its own column, which is wrong once its line is cut.
                    let column = excerpt.text[..excerpt.marked.start].chars().count() + 1;
                    if self.column == Some(column) {
                        group.element(snippet.path(file))
                    } else {
                        group.element(origin).element(snippet)
                    }
                }
            };
        }
        // The renderer passes a message's control characters through to the terminal.
        let suggestion = self.suggestion.as_ref().map(|text| text.replace(char::is_control, " "));
        if let Some(suggestion) = suggestion {
            group = group.element(Level::HELP.message(suggestion));
        }
        if color { Renderer::styled() } else { Renderer::plain() }.render(&[group])
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(file) = &self.file {
            write!(formatter, "{file}:")?;
            for number in [self.line, self.column].into_iter().flatten() {
                write!(formatter, "{number}:")?;
            }
            formatter.write_str(" ")?;
        }
        formatter.write_str(&self.message)?;
        self.suggestion.iter().try_for_each(|suggestion| write!(formatter, "; {suggestion}"))
    }
}

impl std::error::Error for Diagnostic {}
