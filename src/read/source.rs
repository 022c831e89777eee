//! The files being read, places in them, and the diagnostics gathered so far.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::ops::Range;

use crate::diagnostic::Diagnostic;
use crate::sorting::Order;

/// Past this many, errors are noise: the file is something else than it was taken for.
const MAX_ERRORS: usize = 100;
const MAX_WARNINGS_OF_A_KIND: usize = 200;

/// Some bytes of a [`Source`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
}

impl Span {
    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// From the start of this span to the end of the other.
    pub(super) fn to(self, other: Self) -> Self {
        Self { start: self.start, end: other.end }
    }
}

/// Changes to a [`Source`], in any order. Of two that overlap, the later in the text is dropped.
#[derive(Default)]
pub(super) struct Edits(Vec<(Span, Cow<'static, str>)>);

impl Edits {
    pub(super) fn replace(
        &mut self,
        source: &Source,
        slice: &str,
        with: impl Into<Cow<'static, str>>,
    ) {
        self.0.push((source.span(slice), with.into()));
    }

    pub(super) fn remove(&mut self, source: &Source, slice: &str) {
        self.replace(source, slice, "");
    }
}

/// What a [`Source`] was before it was rewritten.
struct Earlier {
    source: Source,
    /// Where each edit lies in the new text, and in the old.
    edits: Vec<(Span, Span)>,
}

impl Earlier {
    /// Where some bytes of the new text come from.
    fn span(&self, Span { start, end }: Span) -> Span {
        let last_edit = |count: usize| {
            count.checked_sub(1).map_or_else(Default::default, |last| self.edits[last])
        };
        let (new, old) = last_edit(self.edits.partition_point(|(new, _)| new.start <= start));
        let from = if start < new.end { old.start } else { old.end + (start - new.end) };
        let (new, old) = last_edit(self.edits.partition_point(|(new, _)| new.start < end));
        Span { start: from, end: from.max(old.end + end.saturating_sub(new.end)) }
    }
}

/// A decoded file of less than 4 GiB.
pub(super) struct Source {
    pub(super) name: String,
    pub(super) text: String,
    line_ends: OnceCell<Vec<u32>>,
    earlier: Option<Box<Earlier>>,
}

impl Source {
    pub(super) fn new(name: String, text: String) -> Self {
        Self { name, text, line_ends: OnceCell::new(), earlier: None }
    }

    /// Changes the text. Diagnostics still show the text as it was written.
    pub(super) fn rewrite(&mut self, Edits(mut changes): Edits) {
        let added: usize = changes.iter().map(|(_, with)| with.len()).sum();
        if changes.is_empty() || u32::try_from(self.text.len() + added).is_err() {
            return;
        }
        changes.order_by_key(|(span, _)| (span.start, span.end));
        let (mut text, mut edits, mut copied) = (String::new(), Vec::new(), 0);
        for (old, with) in changes {
            let Some(unchanged) = self.text.get(copied..old.start as usize) else { continue };
            text.extend([unchanged, &with]);
            let end = text.len() as u32;
            edits.push((Span { start: end - with.len() as u32, end }, old));
            copied = old.end as usize;
        }
        text.push_str(&self.text[copied..]);
        let source = std::mem::replace(self, Self::new(self.name.clone(), text));
        self.earlier = Some(Box::new(Earlier { source, edits }));
    }

    /// The number in the file as written of the line that has this number and this offset now.
    pub(super) fn written_line(&self, number: u32, offset: u32) -> u32 {
        if self.earlier.is_none() {
            return number;
        }
        let Place { source, span } = self.place(Span { start: offset, end: offset }).as_written();
        source.line_at(span.start).0
    }

    /// Every line, with its number.
    pub(super) fn lines(&self) -> impl Iterator<Item = (u32, &str)> + Clone {
        let ends = memchr::memchr_iter(b'\n', self.text.as_bytes()).chain([self.text.len()]);
        let lines =
            ends.scan(0, |start, end| Some(&self.text[std::mem::replace(start, end + 1)..end]));
        (1..).zip(lines)
    }

    /// Where a slice of this text lies.
    pub(super) fn span(&self, slice: &str) -> Span {
        let start = slice.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        debug_assert!(start <= self.text.len(), "{slice:?} is not a slice of the source");
        Span { start: start as u32, end: start.wrapping_add(slice.len()) as u32 }
    }

    pub(super) fn get(&self, span: Span) -> &str {
        &self.text[span.range()]
    }

    /// The number and the bytes of the line that holds an offset.
    pub(super) fn line_at(&self, offset: u32) -> (u32, Range<usize>) {
        let ends = self.line_ends.get_or_init(|| {
            memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|end| end as u32).collect()
        });
        let index = ends.partition_point(|&end| end < offset);
        let start = index.checked_sub(1).map_or(0, |before| ends[before] as usize + 1);
        (index as u32 + 1, start..ends.get(index).map_or(self.text.len(), |&end| end as usize))
    }

    pub(super) fn place(&self, span: Span) -> Place<'_> {
        Place { source: self, span }
    }

    /// The place of a slice of this text.
    pub(super) fn at(&self, slice: &str) -> Place<'_> {
        self.place(self.span(slice))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub(super) source: &'a Source,
    pub(super) span: Span,
}

impl Place<'_> {
    fn as_written(mut self) -> Self {
        while let Some(earlier) = &self.source.earlier {
            self = earlier.source.place(earlier.span(self.span));
        }
        self
    }

    pub(super) fn locate(self, diagnostic: Diagnostic) -> Diagnostic {
        let Place { source, span } = self.as_written();
        let (number, line) = source.line_at(span.start);
        let marked = span.start as usize - line.start..span.end as usize - line.start;
        diagnostic.in_line(&source.name, number as usize, &source.text[line], marked)
    }
}

/// Diagnostics, capped so that a huge bad file costs little.
#[derive(Default)]
pub(super) struct Report {
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    warnings: BTreeMap<&'static str, usize>,
}

impl Report {
    pub(super) fn push(&mut self, diagnostic: Diagnostic) {
        self.errors += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
    }

    /// For what is said at most once of a file.
    pub(super) fn add(&mut self, place: Place, diagnostic: Diagnostic) {
        self.push(place.locate(diagnostic));
    }

    pub(super) fn error(
        &mut self,
        place: Place,
        message: impl Into<String>,
        fix: impl Into<String>,
    ) {
        if self.errors < MAX_ERRORS {
            self.add(place, Diagnostic::error(message).suggest(fix));
        } else {
            self.errors += 1;
        }
    }

    /// For what may be said very often. `kind` is a plural, for the count of those left out.
    pub(super) fn repeated(
        &mut self,
        kind: &'static str,
        place: Place,
        make: impl FnOnce() -> Diagnostic,
    ) {
        let count = self.warnings.entry(kind).or_default();
        *count += 1;
        if *count <= MAX_WARNINGS_OF_A_KIND {
            self.add(place, make());
        }
    }

    pub(super) fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// The diagnostics by severity, and errors by place.
    pub(super) fn finish(mut self) -> Vec<Diagnostic> {
        let place = |d: &Diagnostic| d.is_error().then(|| (d.file.clone(), d.line, d.column));
        self.diagnostics.sort_by_cached_key(|diagnostic| (diagnostic.severity, place(diagnostic)));
        let shown = self.diagnostics.partition_point(Diagnostic::is_error);
        let over = self.warnings.into_iter().filter(|&(_, count)| count > MAX_WARNINGS_OF_A_KIND);
        let totals =
            over.map(|(kind, count)| Diagnostic::warning(format!("there are {count} {kind}")));
        self.diagnostics.splice(shown..shown, totals);
        if self.errors > shown {
            let message =
                format!("there are {} errors, of which the first are listed", self.errors);
            self.diagnostics.insert(shown, Diagnostic::error(message));
        }
        self.diagnostics
    }
}

/// The user's text in backticks, cut short if it is long.
pub(super) fn quote(text: &str) -> String {
    match text.char_indices().nth(120) {
        Some((cut, _)) => format!("`{}...`", &text[..cut]),
        None => format!("`{text}`"),
    }
}
