//! A forest as SVG.

use std::ops::Range;

use super::excerpt::{Excerpt, Shape, Vertex};
use super::placement::{
    DESCENT, PADDING, Placement, ROW, ROW_FONT_SIZE, Row, label_width, shares_width,
};
use super::readings::Readings;
use super::{count_in_words, pruning_note};
use crate::Forest;
use crate::render::canvas::{Canvas, Escaped, Palette};
use crate::render::glyphs::{has_italics, width};
use crate::render::numbers::short_count;
use crate::render::{Style, put};
use crate::sorting::Order;
use crate::tokenize::{Token, joined};

const POSITION_FONT_SIZE: i64 = 10;
/// A row gives a longer phrase by its ends.
const MOST_WORDS_IN_ROW: usize = 12;

/// Draws a forest, each constituent once and over its words. One with a single analysis has
/// branches, as in a tree. One with several is a box, with a row for each.
///
/// A large forest is cut down, and the picture says so. It keeps the first tree and, up to
/// [`Style::max_nodes`], further analyses with a tree for each of their children: the likeliest
/// first or, without weights, those of the widest constituents.
///
/// Each row and each constituent has a `data-reading`, the number of one whole reading through it.
/// Everything in that reading has the number in its `data-readings`.
///
/// ```
/// use chartwood::render::{Style, forest_svg};
/// use chartwood::{Grammar, Parser};
///
/// let grammar: Grammar = "S -> S S | 'a'".parse()?;
/// let forest = Parser::new(&grammar)?.parse("a a a a")?;
/// assert!(forest_svg(&forest, &Style::default()).contains("5 trees"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn forest_svg(forest: &Forest, style: &Style) -> String {
    let (excerpt, tokens) = (&Excerpt::new(forest, style.max_nodes), forest.tokens());
    let (placement, readings) = (&Placement::new(excerpt, tokens.len()), &Readings::new(excerpt));
    let hangs_from = hangs_from(excerpt, placement);
    let picture = Picture { tokens, excerpt, placement, readings, hangs_from };
    let mut canvas = Canvas::new(style.black_and_white);
    let drawn = (0..excerpt.vertices.len()).filter(|&index| Some(index) != excerpt.root);
    // From the back to the front.
    for layer in [Picture::draw_lines, Picture::draw_box, Picture::draw_rows, Picture::draw_label] {
        drawn.clone().for_each(|index| layer(&picture, &mut canvas, index));
    }
    let y = placement.floor + 16;
    for (position, &x) in placement.posts.iter().enumerate() {
        canvas.small_label("position", (x, y), POSITION_FONT_SIZE, &position.to_string());
        canvas.cover(x + 4, y + 8);
    }
    let count = count_in_words(forest);
    write_notes(&mut canvas, forest, excerpt, &count);
    canvas.finish("forest", &format!("The forest of “{}”: {count}", joined(tokens)))
}

fn write_notes(canvas: &mut Canvas, forest: &Forest, excerpt: &Excerpt, count: &str) {
    let mut note = format!("The forest holds {count}.");
    let constituents = excerpt.vertices.iter().filter(|vertex| vertex.shape == Shape::Constituent);
    if constituents.clone().any(|vertex| vertex.analyses.len() > 1) {
        put!(note, " A box has a row for each analysis{}.", excerpt.meaning_of_shares);
    }
    if excerpt.vertices.iter().any(|vertex| vertex.shape == Shape::Guessed) {
        note.push_str(" The category of a word over dashes is guessed.");
    }
    canvas.note(&note);
    canvas.note(&pruning_note(forest));
    if excerpt.vertices.iter().any(|vertex| vertex.has_more) {
        let [shown, all] = [excerpt.backpointers, forest.analysis_count()]
            .map(|number| short_count(&(number as u64).into()));
        let rule = if forest.is_weighted() {
            "the best tree, then the likeliest other analyses"
        } else {
            "a smallest tree, then other analyses of the widest constituents"
        };
        canvas.note(&format!(
            "Cut down to {shown} of {all} analyses: {rule}. A + marks where more are left out."
        ));
    }
}

struct Picture<'a> {
    tokens: &'a [Token],
    excerpt: &'a Excerpt,
    placement: &'a Placement,
    readings: &'a Readings,
    hangs_from: Vec<Option<(usize, usize)>>,
}

/// For each vertex that no branch leads to, the nearest row above that has it, as the row's vertex
/// and analysis. A line from there is enough to show where it belongs.
fn hangs_from(excerpt: &Excerpt, placement: &Placement) -> Vec<Option<(usize, usize)>> {
    let mut found = vec![None; excerpt.vertices.len()];
    let mut downwards: Vec<usize> =
        (0..found.len()).filter(|&at| Some(at) != excerpt.root).collect();
    downwards.order_by_key(|&at| {
        (placement.spots[at].rows.is_empty(), placement.spots[at].area.down.end)
    });
    for parent in downwards {
        let (vertex, rows) = (&excerpt.vertices[parent], &placement.spots[parent].rows);
        vertex.children().for_each(|child| found[child] = None);
        for &Row { analysis, .. } in rows {
            let children = &vertex.analyses[analysis].children;
            children.iter().for_each(|&child| found[child] = Some((parent, analysis)));
        }
    }
    found
}

/// Opens a group that belongs to some readings, and lights one if it is pointed at.
fn open_group(canvas: &mut Canvas, class: &str, readings: &[usize], lights: Option<&usize>) {
    let readings: Vec<String> = readings.iter().map(usize::to_string).collect();
    put!(canvas.body, r#"<g class="{class}" data-readings="{}""#, readings.join(" "));
    lights.into_iter().for_each(|reading| put!(canvas.body, r#" data-reading="{reading}""#));
    canvas.body.push('>');
}

fn write_tooltip(canvas: &mut Canvas, text: Option<&String>) {
    text.into_iter().for_each(|text| put!(canvas.body, "<title>{}</title>", Escaped(text)));
}

/// The attributes by which a page knows a constituent.
fn identity(vertex: &Vertex) -> String {
    let (label, Range { start, end }) = (Escaped(&vertex.label), &vertex.span);
    format!(r#" data-label="{label}" data-start="{start}" data-end="{end}""#)
}

impl Picture<'_> {
    fn row_top(&self, index: usize, row: usize) -> i64 {
        self.placement.spots[index].label.1 + DESCENT + 1 + row as i64 * ROW
    }

    fn draw_box(&self, canvas: &mut Canvas, index: usize) {
        let spot = &self.placement.spots[index];
        let (Range { start, end }, bottom) = (spot.area.across.clone(), spot.area.down.end);
        if !spot.rows.is_empty() && self.excerpt.vertices[index].is_ambiguous() {
            let (top, tint) = (self.row_top(index, 0) - PADDING, canvas.palette.tint);
            open_group(canvas, "box", &self.readings.of_vertex[index], None);
            canvas.rounded_box(
                "mark",
                [tint, "none"],
                [start + 1, top, end - start - 2, bottom - top],
            );
            canvas.body.push_str("</g>\n");
        }
        canvas.cover(end + shares_width(&self.excerpt.vertices[index]), 0);
    }

    /// The branches under a label, or the lines from a box's rows straight down to the children.
    /// A `link` has no colour: it is there for a page to show in a reading that it lights.
    fn draw_lines(&self, canvas: &mut Canvas, index: usize) {
        let (vertex, spot) = (&self.excerpt.vertices[index], &self.placement.spots[index]);
        let line = canvas.palette.line;
        if let ([], [only]) = (&spot.rows[..], &vertex.analyses[..]) {
            let mut steps = String::new();
            for &child in &only.children {
                for (at, (x, y)) in self.placement.branch(index, child).into_iter().enumerate() {
                    put!(steps, "{}{x} {y}", if at == 0 { 'M' } else { 'L' });
                }
            }
            open_group(canvas, "lines", &self.readings.of_analysis[index][0], None);
            canvas.path("branch", &steps, format_args!(r#" stroke="{line}""#));
            canvas.body.push_str("</g>\n");
        }
        for (row, Row { analysis, parts }) in spot.rows.iter().enumerate() {
            let (mut shown, mut hidden) = (String::new(), String::new());
            let top = self.row_top(index, row) + ROW - PADDING;
            for (&child, part) in vertex.analyses[*analysis].children.iter().zip(parts) {
                let below = &self.placement.spots[child];
                let (x, y) = (below.label.0, below.area.down.start);
                let is_shown = self.hangs_from[child] == Some((index, *analysis));
                let mut steps = if is_shown { &mut shown } else { &mut hidden };
                if y > top {
                    let own = x.clamp(part.start + 2 * PADDING, part.end - 2 * PADDING);
                    put!(steps, "M{own} {top}V{}L{x} {y}", spot.area.down.end);
                }
            }
            open_group(canvas, "lines", &self.readings.of_analysis[index][*analysis], None);
            canvas.path("stem", &shown, format_args!(r#" stroke="{line}" stroke-dasharray="1 3""#));
            canvas.path("link", &hidden, "");
            canvas.body.push_str("</g>\n");
        }
    }

    fn draw_rows(&self, canvas: &mut Canvas, index: usize) {
        let (vertex, spot) = (&self.excerpt.vertices[index], &self.placement.spots[index]);
        for (row, Row { analysis: place, parts }) in spot.rows.iter().enumerate() {
            let (analysis, top) = (&vertex.analyses[*place], self.row_top(index, row));
            let lights = &self.readings.through[index][*place];
            open_group(canvas, "analysis", &self.readings.of_analysis[index][*place], Some(lights));
            write_tooltip(canvas, analysis.rule.as_ref());
            for (&child, part) in analysis.children.iter().zip(parts) {
                let is_above = self.placement.spots[child].area.down.start < top;
                let inset =
                    |edge: i64, outer: i64| if edge == outer { PADDING + 1 } else { PADDING - 1 };
                let start = part.start + inset(part.start, spot.area.across.start);
                let end = part.end - inset(part.end, spot.area.across.end);
                self.draw_part(canvas, &self.excerpt.vertices[child], start..end, top, is_above);
            }
            if !analysis.share.text.is_empty() {
                let (place, muted) = ((spot.area.across.end + 5, top + 16), canvas.palette.muted);
                let look = format_args!(
                    r#" text-anchor="start" font-size="{ROW_FONT_SIZE}" fill="{muted}""#
                );
                let room = [spot.area.across.end + 1, top, shares_width(vertex) - 1, ROW];
                canvas.rounded_box("paper", ["#fff", "none"], room);
                canvas.label("caption share", place, look, &analysis.share.text);
            }
            canvas.body.push_str("</g>\n");
        }
    }

    /// A child in a row: its label and, as far as they fit, its words. An arrow marks a cycle.
    fn draw_part(
        &self,
        canvas: &mut Canvas,
        child: &Vertex,
        room: Range<i64>,
        top: i64,
        is_above: bool,
    ) {
        let Palette { ink, accent, word, faint, .. } = canvas.palette;
        let data = if child.shape == Shape::Constituent { identity(child) } else { String::new() };
        put!(canvas.body, "<g{data}>");
        canvas.rounded_box(
            "paper part",
            ["#fff", faint],
            [room.start, top, room.end - room.start, ROW - PADDING],
        );
        let tokens = &self.tokens[child.span.clone()];
        let words = match tokens {
            _ if is_above => "↑".to_owned(),
            [] if child.shape == Shape::Empty => "ε".to_owned(),
            [first, second, .., last] if tokens.len() > MOST_WORDS_IN_ROW => {
                format!("{} {} … {}", first.text, second.text, last.text)
            }
            _ => joined(tokens),
        };
        let (x, y) = ((room.start + room.end) / 2, top + 16);
        put!(canvas.body, r#"<text x="{x}" y="{y}" font-size="{ROW_FONT_SIZE}">"#);
        let mut free = room.end - room.start;
        if child.shape == Shape::Constituent {
            let (class, fill) =
                if child.is_ambiguous() { ("child ambiguous", accent) } else { ("child", ink) };
            // The left-to-right mark keeps the words after a right-to-left label.
            let mark = if child.label.is_ascii() { "" } else { "\u{200e}" };
            put!(
                canvas.body,
                r#"<tspan class="{class}" fill="{fill}">{}</tspan>{mark} "#,
                Escaped(&child.label)
            );
            free -= width(&child.label, ROW_FONT_SIZE);
        }
        if width(&words, ROW_FONT_SIZE) <= free {
            let slant = if has_italics(&words) { r#" font-style="italic""# } else { "" };
            put!(
                canvas.body,
                r#"<tspan class="words" fill="{word}"{slant}>{}</tspan>"#,
                Escaped(&words)
            );
        }
        canvas.body.push_str("</text></g>\n");
    }

    fn draw_label(&self, canvas: &mut Canvas, index: usize) {
        let (vertex, (x, y)) = (&self.excerpt.vertices[index], self.placement.spots[index].label);
        if vertex.analyses.is_empty() {
            return match vertex.shape {
                Shape::Empty => canvas.epsilon((x, y)),
                shape => canvas.word((x, y), &vertex.label, shape == Shape::Guessed),
            };
        }
        open_group(
            canvas,
            "node",
            &self.readings.of_vertex[index],
            self.readings.through[index].first(),
        );
        write_tooltip(canvas, vertex.tooltip.as_ref());
        let (width, accent) = (label_width(vertex), canvas.palette.accent);
        if vertex.is_ambiguous() {
            canvas.mark((x, y), width)
        } else {
            canvas.backdrop((x, y), width - 4)
        }
        let x = if vertex.has_more { x - 5 } else { x };
        match vertex.shape {
            Shape::Compound => canvas.word((x, y), &vertex.label, false),
            _ if vertex.is_ambiguous() => {
                let look = format_args!(r#"{} fill="{accent}""#, identity(vertex));
                canvas.label("label ambiguous", (x, y), look, &vertex.label);
            }
            _ => canvas.label("label", (x, y), identity(vertex), &vertex.label),
        }
        if vertex.has_more {
            let look = format_args!(r#" font-size="{ROW_FONT_SIZE}" fill="{accent}""#);
            canvas.label("more", (x + width / 2 - 3, y - 1), look, "+");
        }
        canvas.body.push_str("</g>\n");
    }
}
