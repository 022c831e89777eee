//! A constituent's features as an attribute-value matrix, and a meaning as logicians write it.

use super::canvas::{Canvas, Escaped};
use super::glyphs::width;
use super::{Style, put};
use crate::escape::latex::escaped;
use crate::escape::visible;
use crate::features::Features;

const FONT_SIZE: i64 = 11;
const LINE: i64 = 14;
/// The room that a bracket takes beside the rows, and above and below them.
const SIDE: i64 = 6;
const RIM: i64 = 2;
const GAP: i64 = 5;

/// Features, each with its value. No matrix is nested more than 33 deep, so walks may recurse.
#[derive(Clone, Debug, Default)]
pub(super) struct Matrix(Vec<Entry>);

#[derive(Clone, Debug)]
struct Entry {
    name: String,
    /// The number in a box that marks a shared value.
    tag: Option<u32>,
    value: String,
    inner: Matrix,
}

/// The matrix of the features that the style shows, and the category with them on one line.
pub(super) fn shown_features(features: Features<'_>, style: &Style) -> (Matrix, String) {
    // The meaning has its own place, under the tree.
    let all_but_meaning = || {
        let names = features.iter().map(|(name, _)| name.to_owned());
        names.filter(|name| !matches!(name.as_str(), "SEM" | "sem")).collect()
    };
    let chosen: Vec<String> = style.features.clone().unwrap_or_else(all_but_meaning);
    let (features, mut matrix) = (features.only(&chosen), Matrix::default());
    for row in features.rows() {
        let mut parent = &mut matrix;
        for _ in 0..row.depth {
            parent = &mut parent.0.last_mut().expect("a deeper row follows its feature").inner;
        }
        let value = row.value.unwrap_or_default();
        let value = match value.as_str() {
            "-" => "−".to_owned(),
            formula if formula.contains(['\\', '(']) => in_signs(formula),
            _ => value,
        };
        let (name, tag) = (row.name.to_owned(), row.tag);
        parent.0.push(Entry { name, tag, value, inner: Matrix::default() });
    }
    (matrix, visible(&features.to_string()).into_owned())
}

/// A formula in NLTK's syntax, with `λ`, `∀`, `∧` and so on.
pub(super) fn in_signs(formula: &str) -> String {
    let (mut text, mut rest) = (String::new(), formula);
    while let Some(next) = rest.chars().next() {
        let begins_term = text.chars().next_back().is_none_or(|last| " (.,¬".contains(last));
        let binds = |after: &str| {
            after
                .trim_start_matches(|one: char| one.is_alphanumeric() || one == ' ')
                .starts_with('.')
        };
        let signs = [
            ("all ", "∀", begins_term && binds(rest)),
            ("exists ", "∃", begins_term && binds(rest)),
            ("\\", "λ", true),
            (" & ", " ∧ ", true),
            (" | ", " ∨ ", true),
            (" <-> ", " ↔ ", true),
            (" -> ", " → ", true),
            (
                "-",
                "¬",
                begins_term
                    && !rest[next.len_utf8()..].starts_with(|one: char| one.is_ascii_digit()),
            ),
        ];
        let found = signs.into_iter().find(|&(word, _, fits)| fits && rest.starts_with(word));
        let (word, sign) =
            found.map_or((&rest[..next.len_utf8()], None), |(word, sign, _)| (word, Some(sign)));
        text.push_str(sign.unwrap_or(word));
        rest = &rest[word.len()..];
    }
    text
}

impl Entry {
    fn tag_width(&self) -> i64 {
        self.tag.map_or(0, |tag| width(&tag.to_string(), FONT_SIZE) + 4 + GAP)
    }

    fn height(&self) -> i64 {
        self.inner.height().max(LINE)
    }
}

impl Matrix {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    fn names_width(&self) -> i64 {
        self.0.iter().map(|entry| width(&entry.name, FONT_SIZE) + GAP).max().unwrap_or(0)
    }

    /// In pixels, and 0 if it is empty.
    pub(super) fn width(&self) -> i64 {
        let value = |entry: &Entry| {
            entry.tag_width() + width(&entry.value, FONT_SIZE) + entry.inner.width()
        };
        self.0.iter().map(value).max().map_or(0, |values| self.names_width() + values + 2 * SIDE)
    }

    /// In pixels, and 0 if it is empty.
    pub(super) fn height(&self) -> i64 {
        if self.is_empty() {
            0
        } else {
            self.0.iter().map(Entry::height).sum::<i64>() + 2 * RIM + 2
        }
    }

    /// Draws it from its top left corner.
    pub(super) fn draw(&self, canvas: &mut Canvas, (left, top): (i64, i64)) {
        if self.is_empty() {
            return;
        }
        let (palette, right, tall) = (canvas.palette, left + self.width(), self.height() - 2);
        let stroke = format_args!(r#" stroke="{}" stroke-width="0.8""#, palette.line);
        let steps =
            format!("M{} {y}h-3v{tall}h3M{} {y}h3v{tall}h-3", left + 4, right - 4, y = top + 1);
        canvas.path("branch matrix", &steps, stroke);
        let (values, mut top) = (left + SIDE + self.names_width(), top + RIM + 1);
        for entry in &self.0 {
            let y = top + entry.height() / 2 + 4;
            let write = |canvas: &mut Canvas, class: &str, x: i64, fill: &str, text: &str| {
                put!(canvas.body, r#"<text class="{class}" x="{x}" y="{y}" text-anchor="start" "#);
                put!(
                    canvas.body,
                    "font-size=\"{FONT_SIZE}\" fill=\"{fill}\">{}</text>\n",
                    Escaped(text)
                );
            };
            write(canvas, "feature", left + SIDE, palette.muted, &entry.name);
            if let Some(tag) = entry.tag {
                let wide = entry.tag_width() - GAP;
                let frame = format!("M{values} {}h{wide}v12h-{wide}z", y - 10);
                canvas.path(
                    "tag",
                    &frame,
                    format_args!(r#" stroke="{}" stroke-width="0.8""#, palette.accent),
                );
                write(canvas, "tag", values + 2, palette.accent, &tag.to_string());
            }
            if !entry.value.is_empty() {
                write(canvas, "value", values + entry.tag_width(), palette.ink, &entry.value);
            }
            entry.inner.draw(canvas, (values + entry.tag_width(), top));
            top += entry.height();
        }
    }

    /// In LaTeX, without a package.
    pub(super) fn latex(&self) -> String {
        if self.is_empty() {
            return String::new();
        }
        let rows = self.0.iter().map(|Entry { name, tag, value, inner }| {
            let tag = tag
                .map(|tag| format!(r"{{\fboxsep=1pt\fbox{{\tiny {tag}}}}}\,"))
                .unwrap_or_default();
            format!("{{{}}} & {tag}{}{}", escaped(name), escaped(value), inner.latex())
        });
        let rows = rows.collect::<Vec<_>>().join(r"\\ ");
        format!(
            r"$\left[\begin{{tabular}}{{@{{}}l@{{\enspace}}l@{{}}}}{rows}\end{{tabular}}\right]$"
        )
    }
}
