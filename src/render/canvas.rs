//! What all our SVG has in common.
//!
//! A picture is styled by presentation attributes alone and has no ids, so that a page can inline
//! any number of them under a strict content policy, and restyle them through their classes.

use std::fmt;

use super::glyphs::{has_italics, starts_right_to_left, width, wrap};
use super::{put, require_room_for};
use crate::escape::visible;

/// The colours of a picture.
#[derive(Clone, Copy, Debug)]
pub(super) struct Palette {
    pub(super) ink: &'static str,
    pub(super) line: &'static str,
    pub(super) faint: &'static str,
    pub(super) muted: &'static str,
    pub(super) word: &'static str,
    /// Marks what differs or is ambiguous.
    pub(super) accent: &'static str,
    /// Lies behind a label in the accent's colour, and so marks it in black and white too.
    pub(super) tint: &'static str,
}

impl Palette {
    pub(super) fn new(black_and_white: bool) -> Self {
        let [ink, line, faint, muted, word, accent, tint] = match black_and_white {
            true => ["#000", "#000", "#777", "#444", "#000", "#000", "#e4e4e4"],
            false => ["#1b1f24", "#4a525c", "#9aa2ac", "#59626d", "#17498c", "#b3400c", "#fde7d6"],
        };
        Self { ink, line, faint, muted, word, accent, tint }
    }
}

pub(super) const MARGIN: i64 = 16;
pub(super) const FONT_SIZE: i64 = 16;
pub(super) const SMALL_FONT_SIZE: i64 = 13;
pub(super) const SCRIPT_FONT_SIZE: i64 = 11;
const FONTS: &str = "'Noto Serif', 'Times New Roman', Times, serif";

/// Text as XML content or as an attribute's value.
pub(crate) struct Escaped<'t>(pub(crate) &'t str);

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

/// Text with a subscript and a superscript, either of which may be empty. It displays as XML.
#[derive(Clone, Copy)]
pub(super) struct Scripted<'t> {
    pub(super) base: &'t str,
    pub(super) scripts: [&'t str; 2],
}

impl<'t, T: AsRef<str> + ?Sized> From<&'t T> for Scripted<'t> {
    fn from(base: &'t T) -> Self {
        Self { base: base.as_ref(), scripts: ["", ""] }
    }
}

impl Scripted<'_> {
    pub(super) fn width(self) -> i64 {
        let scripts = self.scripts.map(|script| width(script, SCRIPT_FONT_SIZE));
        width(self.base, FONT_SIZE) + scripts[0] + scripts[1]
    }
}

impl fmt::Display for Scripted<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        Escaped(self.base).fmt(formatter)?;
        // Not every viewer knows `baseline-shift`, and `dy` counts from the text before.
        let mut level = 0;
        for (script, drop) in self.scripts.into_iter().zip([4, -6]) {
            if !script.is_empty() {
                let (dy, script) = (drop - std::mem::replace(&mut level, drop), Escaped(script));
                write!(
                    formatter,
                    r#"<tspan dy="{dy}" font-size="{SCRIPT_FONT_SIZE}">{script}</tspan>"#
                )?;
            }
        }
        Ok(())
    }
}

/// A picture's elements, and how far they reach.
#[derive(Debug)]
pub(super) struct Canvas {
    pub(super) palette: Palette,
    pub(super) body: String,
    right: i64,
    /// Where the next block can begin.
    pub(super) bottom: i64,
}

impl Canvas {
    pub(super) fn new(black_and_white: bool) -> Self {
        Self { palette: Palette::new(black_and_white), body: String::new(), right: 0, bottom: 0 }
    }

    /// Makes the picture reach this far.
    pub(super) fn cover(&mut self, right: i64, bottom: i64) {
        require_room_for(&self.body);
        (self.right, self.bottom) = (self.right.max(right), self.bottom.max(bottom));
    }

    /// Text centred on `x`, in an element and so a direction of its own.
    pub(super) fn label<'t>(
        &mut self,
        class: &str,
        (x, y): (i64, i64),
        attributes: impl fmt::Display,
        text: impl Into<Scripted<'t>>,
    ) {
        let text = text.into();
        let direction = if starts_right_to_left(text.base) { r#" direction="rtl""# } else { "" };
        put!(self.body, r#"<text class="{class}" x="{x}" y="{y}"{attributes}{direction}>"#);
        put!(self.body, "{text}</text>\n");
    }

    /// Small print, centred on `x`.
    pub(super) fn small_label(&mut self, class: &str, place: (i64, i64), size: i64, text: &str) {
        let muted = self.palette.muted;
        self.label(class, place, format_args!(r#" font-size="{size}" fill="{muted}""#), text);
    }

    /// A word of the sentence. A guessed one has a dashed line under it.
    pub(super) fn word<'t>(
        &mut self,
        (x, y): (i64, i64),
        text: impl Into<Scripted<'t>>,
        is_guessed: bool,
    ) {
        let (text, Palette { word, accent, .. }) = (text.into(), self.palette);
        let slant = if has_italics(text.base) { r#" font-style="italic""# } else { "" };
        let class = if is_guessed { "word guessed" } else { "word" };
        self.label(class, (x, y), format_args!(r#" fill="{word}"{slant}"#), text);
        if is_guessed {
            let half = text.width() * 2 / 5;
            let dashes = format_args!(r#" stroke="{accent}" stroke-dasharray="3 2""#);
            self.path("guess", &format!("M{} {}H{}", x - half, y + 6, x + half), dashes);
        }
    }

    pub(super) fn path(&mut self, class: &str, steps: &str, attributes: impl fmt::Display) {
        if !steps.is_empty() {
            put!(self.body, "<path class=\"{class}\" d=\"{steps}\" fill=\"none\"{attributes}/>\n");
        }
    }

    pub(super) fn epsilon(&mut self, place: (i64, i64)) {
        let muted = self.palette.muted;
        self.label("empty", place, format_args!(r#" fill="{muted}""#), "ε");
    }

    /// The rounded tint behind a label that differs or is ambiguous.
    pub(super) fn mark(&mut self, place: (i64, i64), width: i64) {
        self.plate("mark", [self.palette.tint, "none"], place, width);
    }

    /// The same with an outline, around a label that is highlighted.
    pub(super) fn highlight(&mut self, place: (i64, i64), width: i64) {
        self.plate("mark highlighted", [self.palette.tint, self.palette.accent], place, width);
    }

    /// Hides the lines that pass behind a label.
    pub(super) fn backdrop(&mut self, place: (i64, i64), width: i64) {
        self.plate("paper", ["#fff", "none"], place, width);
    }

    fn plate(&mut self, class: &str, colors: [&str; 2], (x, baseline): (i64, i64), width: i64) {
        self.rounded_box(class, colors, [x - width / 2, baseline - FONT_SIZE, width, 21]);
    }

    pub(super) fn rounded_box(
        &mut self,
        class: &str,
        [fill, stroke]: [&str; 2],
        [left, top, width, height]: [i64; 4],
    ) {
        put!(self.body, r#"<rect class="{class}" x="{left}" y="{top}" width="{width}" "#);
        put!(self.body, r#"height="{height}" rx="5" fill="{fill}""#);
        if stroke != "none" {
            put!(self.body, r#" stroke="{stroke}""#);
        }
        self.body.push_str("/>\n");
    }

    /// Adds a title below all that is drawn.
    pub(super) fn title(&mut self, text: &str) {
        self.paragraph("title", text, FONT_SIZE + 1, self.palette.ink);
    }

    /// Adds small print below all that is drawn.
    pub(super) fn note(&mut self, text: &str) {
        self.paragraph("note", text, SMALL_FONT_SIZE, self.palette.muted);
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
    pub(super) fn finish(mut self, class: &str, title: &str) -> String {
        let (width, height) = (self.right + 2 * MARGIN, self.bottom + 2 * MARGIN);
        let opening = format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" class=\"chartwood {class}\" role=\"img\" \
             width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" \
             font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\" fill=\"{}\" \
             stroke-linecap=\"round\" stroke-linejoin=\"round\">\n<title>{}</title>\n\
             <rect class=\"paper\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n\
             <g transform=\"translate({MARGIN} {MARGIN})\">\n",
            self.palette.ink,
            Escaped(title),
        );
        self.body.insert_str(0, &opening);
        self.body + "</g>\n</svg>\n"
    }
}
