//! A forest as SVG.

use super::count_in_words;
use super::excerpt::{Excerpt, Shape, Vertex};
use super::placement::{
    ASCENT, DESCENT, DOT_DROP, DOT_SPACING, Placement, SPAN_FONT_SIZE, dots, label_width, span_text,
};
use crate::Forest;
use crate::render::canvas::{Canvas, Escaped, Palette, SMALL_FONT_SIZE};
use crate::render::numbers::short_count;
use crate::render::{Style, put};
use crate::tokenize::joined;

/// A colour for each of a node's analyses, distinct also to the colour-blind (after Okabe and Ito).
const ANALYSIS_COLORS: [&str; 5] = ["#d55e00", "#0072b2", "#009e73", "#b4609a", "#b58900"];

/// Draws a forest, each constituent once and centred over its words. A constituent with several
/// analyses is marked, and has a dot for each.
///
/// A large forest is cut down, and the picture says so. It keeps the first tree and, up to
/// [`Style::max_nodes`], further analyses with a tree for each of their children: the likeliest
/// first or, without weights, those of the widest constituents.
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
    let excerpt = Excerpt::new(forest, style.max_nodes);
    let placement = Placement::new(&excerpt, forest.tokens().len());
    let mut canvas = Canvas::new(style.black_and_white);
    for index in 0..excerpt.vertices.len() {
        draw_branches(&mut canvas, &excerpt, &placement, index);
    }
    for (vertex, spot) in excerpt.vertices.iter().zip(&placement.spots) {
        draw_label(&mut canvas, vertex, (spot.x, placement.baseline(spot.row)));
        canvas.cover(spot.x + spot.width / 2, 0);
    }
    let y = placement.baseline(0) + 18;
    for (position, &x) in placement.posts.iter().enumerate() {
        canvas.small_label("position", (x, y), SPAN_FONT_SIZE, &position.to_string());
        canvas.cover(x + 4, y + 14);
    }
    let count = count_in_words(forest);
    write_notes(&mut canvas, &excerpt, &count, forest.is_weighted());
    canvas.finish("forest", &format!("The forest of “{}”: {count}", joined(forest.tokens())))
}

fn write_notes(canvas: &mut Canvas, excerpt: &Excerpt, count: &str, is_weighted: bool) {
    let mut note = format!("The forest holds {count}.");
    if excerpt.vertices.iter().any(|vertex| vertex.analyses.len() > 1) {
        note.push_str(" Each dot is one analysis of the constituent above it.");
    }
    if excerpt.vertices.iter().any(|vertex| vertex.shape == Shape::Guessed) {
        note.push_str(" The category of a word over dashes is guessed.");
    }
    canvas.note(&note);
    if excerpt.analyses_shown < excerpt.analyses_in_all {
        let [shown, all] = [excerpt.analyses_shown, excerpt.analyses_in_all]
            .map(|number| short_count(&(number as u64).into()));
        let rule = if is_weighted {
            "the best tree, then the likeliest other analyses"
        } else {
            "a smallest tree, then other analyses of the widest constituents"
        };
        canvas.note(&format!(
            "Cut down to {shown} of {all} analyses: {rule}. A + marks where more are left out."
        ));
    }
}

fn draw_branches(canvas: &mut Canvas, excerpt: &Excerpt, placement: &Placement, index: usize) {
    let (vertex, spot) = (&excerpt.vertices[index], placement.spots[index]);
    let baseline = placement.baseline(spot.row);
    let Palette { line, accent, .. } = canvas.palette;
    let dot = |place: usize| {
        (spot.x + (2 * place as i64 + 1 - dots(vertex)) * DOT_SPACING / 2, baseline + DOT_DROP)
    };
    for (place, analysis) in vertex.analyses.iter().enumerate() {
        let from = if vertex.is_ambiguous() { dot(place) } else { (spot.x, baseline + DESCENT) };
        let mut steps = String::new();
        for &child in &analysis.children {
            let target = placement.spots[child];
            let target_baseline = placement.baseline(target.row);
            put!(steps, "M{} {}", from.0, from.1);
            if target.row >= spot.row {
                // Round a cycle: out to the right, and in again with an arrowhead.
                let (x, y) =
                    (target.x + label_width(&excerpt.vertices[child]) / 2 + 2, target_baseline - 6);
                let out =
                    x.max(spot.x + spot.width / 2) + 36 + 6 * (target.row - spot.row).min(8) as i64;
                put!(steps, "C{out} {} {out} {y} {x} {y}m6 -4l-6 4l6 4", from.1 + 24);
                canvas.cover(out, 0);
                continue;
            }
            let to = (target.x, target_baseline - ASCENT);
            match placement.bend(from, to, target.row + 1..spot.row) {
                0 => put!(steps, "L{} {}", to.0, to.1),
                bend => {
                    let control = ((from.0 + to.0) / 2 + bend, (from.1 + to.1) / 2);
                    put!(steps, "Q{} {} {} {}", control.0, control.1, to.0, to.1);
                    canvas.cover((control.0 + from.0.max(to.0)) / 2, 0);
                }
            }
        }
        if vertex.is_ambiguous() {
            draw_analysis(
                canvas,
                place,
                analysis.rule.as_deref(),
                (spot.x, baseline + 5),
                from,
                &steps,
            );
        } else {
            canvas.path("branch", &steps, format_args!(r#" stroke="{line}""#));
        }
    }
    if vertex.has_more {
        let (x, y) = dot(vertex.analyses.len());
        canvas.label("more", (x, y + 3), format_args!(r#" fill="{accent}""#), "+");
    }
}

/// One of several analyses: a stalk from its constituent, a dot, and its branches.
fn draw_analysis(
    canvas: &mut Canvas,
    place: usize,
    rule: Option<&str>,
    top: (i64, i64),
    (x, y): (i64, i64),
    branches: &str,
) {
    let shade = place % ANALYSIS_COLORS.len();
    let color = ANALYSIS_COLORS[shade];
    put!(canvas.body, r#"<g class="analysis analysis-{shade}" stroke="{color}" fill="{color}">"#);
    if let Some(rule) = rule {
        put!(canvas.body, "<title>{}</title>", Escaped(rule));
    }
    canvas.path(
        "option",
        &format!("M{} {}L{x} {y}{branches}", top.0, top.1),
        r#" stroke-width="1.3""#,
    );
    put!(canvas.body, "<circle cx=\"{x}\" cy=\"{y}\" r=\"3\"/></g>\n");
}

fn draw_label(canvas: &mut Canvas, vertex: &Vertex, (x, y): (i64, i64)) {
    let (width, Palette { accent, muted, .. }) = (label_width(vertex), canvas.palette);
    if vertex.is_ambiguous() {
        canvas.mark((x, y), width - 2);
    } else if !vertex.is_leaf() {
        canvas.backdrop((x, y), width - 6);
    }
    let (class, mut attributes) = match vertex.shape {
        Shape::Empty => return canvas.epsilon((x, y)),
        Shape::Constituent => ("label", format!(r#" data-label="{}""#, Escaped(&vertex.label))),
        Shape::Partial => ("partial", format!(r#" font-size="{SMALL_FONT_SIZE}""#)),
        shape => return canvas.word((x, y), &vertex.label, shape == Shape::Guessed),
    };
    put!(attributes, r#" data-start="{}" data-end="{}""#, vertex.span.start, vertex.span.end);
    let ambiguous = if vertex.is_ambiguous() { " ambiguous" } else { "" };
    if vertex.is_ambiguous() {
        put!(attributes, r#" fill="{accent}""#);
    }
    put!(canvas.body, r#"<text class="{class}{ambiguous}" x="{x}" y="{y}"{attributes}>"#);
    // The left-to-right mark keeps the span after a right-to-left label.
    let mark = if vertex.label.is_ascii() { "" } else { "\u{200e}" };
    put!(canvas.body, r#"{}{mark}<tspan class="span" dx="2" dy="2" "#, Escaped(&vertex.label));
    put!(
        canvas.body,
        "font-size=\"{SPAN_FONT_SIZE}\" fill=\"{muted}\">{}</tspan></text>\n",
        span_text(vertex)
    );
}
