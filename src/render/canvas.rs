//! What all our SVG has in common.
//!
//! A picture is styled by presentation attributes alone and has no ids, so that a page can inline
//! any number of them under a strict content policy, and restyle them through their classes.

use std::fmt;

use super::glyphs::{has_italics, starts_right_to_left, width, wrap};
use super::put;
use crate::escape::visible;

pub(super) const INK: &str = "#1b1f24";
pub(super) const LINE: &str = "#4a525c";
pub(super) const FAINT: &str = "#9aa2ac";
pub(super) const MUTED: &str = "#59626d";
pub(super) const WORD: &str = "#17498c";
/// Marks what differs or is ambiguous. Its tint behind a label also shows in black and white.
pub(super) const ACCENT: &str = "#b3400c";
pub(super) const ACCENT_TINT: &str = "#fde7d6";

pub(super) const MARGIN: i64 = 16;
pub(super) const FONT_SIZE: i64 = 16;
pub(super) const SMALL_FONT_SIZE: i64 = 13;
const FONTS: &str = "'Noto Serif', 'Times New Roman', Times, serif";

/// Text as XML content or as an attribute's value.
pub(super) struct Escaped<'t>(pub(super) &'t str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        visible(self.0).chars().try_for_each(|character| match character {
            '&' => formatter.write_str("&amp;"),
            '<' => formatter.write_str("&lt;"),
            '>' => formatter.write_str("&gt;"),
            '"' => formatter.write_str("&quot;"),
            _ => fmt::Write::write_char(formatter, character),
        })
    }
}

/// A picture's elements, and how far they reach.
#[derive(Debug, Default)]
pub(super) struct Canvas {
    pub(super) body: String,
    right: i64,
    /// Where the next block can begin.
    pub(super) bottom: i64,
}

impl Canvas {
    /// Makes the picture reach this far.
    pub(super) fn cover(&mut self, right: i64, bottom: i64) {
        (self.right, self.bottom) = (self.right.max(right), self.bottom.max(bottom));
    }

    /// Text centred on `x`, in an element and so a direction of its own.
    pub(super) fn label(
        &mut self,
        class: &str,
        (x, y): (i64, i64),
        attributes: impl fmt::Display,
        text: &str,
    ) {
        let direction = if starts_right_to_left(text) { r#" direction="rtl""# } else { "" };
        put!(self.body, r#"<text class="{class}" x="{x}" y="{y}"{attributes}{direction}>"#);
        put!(self.body, "{}</text>\n", Escaped(text));
    }

    /// A word of the sentence. A guessed one has a dashed line under it.
    pub(super) fn word(&mut self, (x, y): (i64, i64), text: &str, is_guessed: bool) {
        let slant = if has_italics(text) { r#" font-style="italic""# } else { "" };
        let class = if is_guessed { "word guessed" } else { "word" };
        self.label(class, (x, y), format_args!(r#" fill="{WORD}"{slant}"#), text);
        if is_guessed {
            let half = width(text, FONT_SIZE) * 2 / 5;
            let dashes = format_args!(r#" stroke="{ACCENT}" stroke-dasharray="3 2""#);
            self.path("guess", &format!("M{} {}H{}", x - half, y + 6, x + half), dashes);
        }
    }

    pub(super) fn path(&mut self, class: &str, steps: &str, attributes: impl fmt::Display) {
        if !steps.is_empty() {
            put!(self.body, "<path class=\"{class}\" d=\"{steps}\" fill=\"none\"{attributes}/>\n");
        }
    }

    pub(super) fn epsilon(&mut self, place: (i64, i64)) {
        self.label("empty", place, format_args!(r#" fill="{MUTED}""#), "ε");
    }

    /// The rounded tint behind a label that differs or is ambiguous.
    pub(super) fn highlight(&mut self, place: (i64, i64), width: i64) {
        self.plate("mark", ACCENT_TINT, place, width);
    }

    /// Hides the lines that pass behind a label.
    pub(super) fn backdrop(&mut self, place: (i64, i64), width: i64) {
        self.plate("paper", "#fff", place, width);
    }

    fn plate(&mut self, class: &str, fill: &str, (x, baseline): (i64, i64), width: i64) {
        let (left, top) = (x - width / 2, baseline - FONT_SIZE);
        put!(self.body, r#"<rect class="{class}" x="{left}" y="{top}" width="{width}" "#);
        put!(self.body, "height=\"21\" rx=\"5\" fill=\"{fill}\"/>\n");
    }

    /// Adds a title below all that is drawn.
    pub(super) fn title(&mut self, text: &str) {
        self.paragraph("title", text, FONT_SIZE + 1, INK);
    }

    /// Adds small print below all that is drawn.
    pub(super) fn note(&mut self, text: &str) {
        self.paragraph("note", text, SMALL_FONT_SIZE, MUTED);
    }

    fn paragraph(&mut self, class: &str, text: &str, size: i64, fill: &str) {
        for line in wrap(text, size, self.right.clamp(520, 1000)) {
            let attributes =
                format_args!(r#" font-size="{size}" fill="{fill}" text-anchor="start""#);
            let y = self.bottom + size;
            put!(self.body, "<text class=\"{class}\" x=\"0\" y=\"{y}\"{attributes}>");
            // An isolate, unlike `direction`, leaves the line's anchor on the left.
            let (open, close) =
                if starts_right_to_left(&line) { ("\u{2067}", "\u{2069}") } else { ("", "") };
            put!(self.body, "{open}{}{close}</text>\n", Escaped(&line));
            self.cover(width(&line, size), y + size / 2);
        }
    }

    /// The whole SVG. `title` is for screen readers.
    pub(super) fn finish(self, class: &str, title: &str) -> String {
        let (width, height) = (self.right + 2 * MARGIN, self.bottom + 2 * MARGIN);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"chartwood {class}\" role=\"img\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\" fill=\"{INK}\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n<title>{}</title>\n\
             <rect class=\"paper\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n\
             <g transform=\"translate({MARGIN} {MARGIN})\">\n{}</g>\n</svg>\n",
            Escaped(title),
            self.body,
        )
    }
}
