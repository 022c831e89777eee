//! Trees as SVG.

use super::canvas::{ACCENT, Canvas, Escaped, FAINT, FONT_SIZE, LINE, MUTED, SMALL_FONT_SIZE};
use super::glyphs::width;
use super::layout::Layout;
use super::sketch::{Item, Role, Sketch, join_words};
use super::{Group, Style, put};
use crate::Tree;

/// From one level's baseline to the next.
const LEVEL: i64 = 44;
/// Where a branch leaves a label and reaches one, from their baselines.
const BELOW: i64 = 7;
const ABOVE: i64 = FONT_SIZE + 1;
const GAP: i64 = 10;
const TREE_GAP: i64 = 40;
/// Readings wrap into rows of about this width, but two always fit.
const ROW_WIDTH: i64 = 1300;

/// Draws the readings of a sentence side by side, with the constituents marked that not all have.
///
/// ```
/// use chartwood::render::{Style, svg};
/// use chartwood::{Grammar, Parser, Tree};
///
/// let grammar: Grammar = "S -> S S | 'a'".parse()?;
/// let trees: Vec<Tree> = Parser::new(&grammar)?.parse("a a a")?.trees().collect();
/// assert!(svg(&trees, &Style::default()).contains("<title>2 parse trees of “a a a”</title>"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn svg(trees: &[Tree], style: &Style) -> String {
    svg_groups(&[Group::new("", trees)], style)
}

/// Draws each reading by itself, without a caption but with the marks of [`svg`], for a page that
/// arranges them.
pub fn svg_apart(trees: &[Tree], style: &Style) -> Vec<String> {
    let draw = |(tree, sketch): (&Tree, Sketch)| {
        let mut canvas = Canvas::default();
        draw_rows(&mut canvas, &[sketch], &[String::new()]);
        canvas.finish("trees", &format!("Parse tree: {tree}"))
    };
    trees.iter().zip(Sketch::compared(trees, style)).map(draw).collect()
}

/// Draws several sentences in one picture, each as [`svg`] does, under its title.
pub fn svg_groups(groups: &[Group<'_>], style: &Style) -> String {
    let mut canvas = Canvas::default();
    let mut has_guess = false;
    for (index, group) in groups.iter().enumerate() {
        canvas.bottom += if index > 0 { 28 } else { 0 };
        let top = canvas.bottom;
        canvas.title(group.title);
        canvas.note(group.note().unwrap_or_default());
        canvas.bottom += if canvas.bottom > top && !group.trees.is_empty() { 10 } else { 0 };
        let sketches = Sketch::compared(group.trees, style);
        has_guess |=
            sketches.iter().flat_map(|sketch| &sketch.items).any(|item| item.role == Role::Guessed);
        let captions: Vec<String> = (0..sketches.len()).map(|index| group.caption(index)).collect();
        draw_rows(&mut canvas, &sketches, &captions);
    }
    if has_guess {
        canvas.bottom += 8;
        canvas.note("Dashed: the word’s category is guessed.");
    }
    canvas.finish("trees", &description(groups))
}

fn description(groups: &[Group<'_>]) -> String {
    let [group] = groups else { return format!("Parse trees of {} sentences", groups.len()) };
    match group.trees {
        [] => format!("No parse tree {}", group.title).trim_end().to_owned(),
        [tree] => format!("Parse tree: {tree}"),
        [first, ..] => {
            format!("{} parse trees of “{}”", group.trees.len(), join_words(first.leaves()))
        }
    }
}

/// An item's width in pixels, with room for its highlight.
pub(super) fn item_width(item: &Item) -> i64 {
    width(&item.text, FONT_SIZE) + if item.is_leaf() { 0 } else { 8 }
}

pub(super) fn lay_out(sketch: &Sketch) -> Layout {
    Layout::new(sketch, GAP, item_width)
}

fn draw_rows(canvas: &mut Canvas, sketches: &[Sketch], captions: &[String]) {
    let layouts: Vec<Layout> = sketches.iter().map(lay_out).collect();
    let widths = layouts.iter().map(|layout| layout.width);
    let caption_widths = captions.iter().map(|caption| width(caption, SMALL_FONT_SIZE));
    let Some(column) = widths.chain(caption_widths).max() else { return };
    let most_columns = ((ROW_WIDTH + TREE_GAP) / (column + TREE_GAP)).max(2) as usize;
    // Rows of even length: four readings are two and two, not three and one.
    let columns = sketches.len().div_ceil(sketches.len().div_ceil(most_columns));
    for (row, members) in sketches.chunks(columns).enumerate() {
        let top = canvas.bottom + if row > 0 { 24 } else { 0 };
        let baselines = baselines(members, &layouts[row * columns..]);
        for (place, sketch) in members.iter().enumerate() {
            let index = row * columns + place;
            let (layout, caption) = (&layouts[index], &captions[index]);
            let left = place as i64 * (column + TREE_GAP);
            let x = left + (column - layout.width) / 2;
            put!(canvas.body, "<g class=\"tree\" transform=\"translate({x} {top})\">\n");
            draw_branches(canvas, sketch, layout, &baselines);
            draw_labels(canvas, sketch, layout, &baselines);
            let mut bottom = baselines[baselines.len() - 1];
            if !caption.is_empty() {
                bottom += 30;
                let small = format_args!(r#" font-size="{SMALL_FONT_SIZE}" fill="{MUTED}""#);
                canvas.label("caption", (layout.width / 2, bottom), small, caption);
            }
            canvas.body.push_str("</g>\n");
            canvas.cover(left + column, top + bottom + BELOW);
        }
    }
}

/// The baseline of each level, for trees that stand in one row. The last is that of the words.
pub(super) fn baselines(sketches: &[Sketch], layouts: &[Layout]) -> Vec<i64> {
    let mut levels = vec![LEVEL; sketches.iter().map(Sketch::depth).max().unwrap_or(0) + 1];
    for (sketch, layout) in sketches.iter().zip(layouts) {
        for (item, x) in sketch.items.iter().zip(&layout.centres) {
            // A wide fan gets more height, or its branches would run together.
            let reach = item.children.first().map_or(0, |&first| x - layout.centres[first]);
            levels[item.depth] = levels[item.depth].max((ABOVE + BELOW + reach / 6).min(2 * LEVEL));
        }
    }
    levels.iter().scan(FONT_SIZE, |y, level| Some(std::mem::replace(y, *y + level))).collect()
}

fn draw_branches(canvas: &mut Canvas, sketch: &Sketch, layout: &Layout, baselines: &[i64]) {
    let (mut plain, mut marked, mut stems) = (String::new(), String::new(), String::new());
    let floor = baselines[baselines.len() - 1] - ABOVE;
    for (item, &x) in sketch.items.iter().zip(&layout.centres) {
        let y = baselines[item.depth] + BELOW;
        for &index in &item.children {
            let (child, child_x) = (&sketch.items[index], layout.centres[index]);
            let child_y = baselines[child.depth] - ABOVE;
            let is_marked = child.differs || item.differs && child.role != Role::Covered;
            let mut steps = if is_marked { &mut marked } else { &mut plain };
            if child.role == Role::Covered {
                let half = item_width(child) * 9 / 20;
                put!(steps, "M{x} {y}L{} {floor}H{}Z", x - half, x + half);
            } else if child.is_leaf() && item.children.len() == 1 {
                put!(stems, "M{x} {y}V{floor}");
            } else {
                put!(steps, "M{x} {y}L{child_x} {child_y}");
                if child.is_leaf() && child_y < floor {
                    put!(stems, "M{child_x} {child_y}V{floor}");
                }
            }
        }
    }
    canvas.path("stem", &stems, format_args!(r#" stroke="{FAINT}" stroke-dasharray="1 3""#));
    canvas.path("branch", &plain, format_args!(r#" stroke="{LINE}""#));
    canvas.path(
        "branch differs",
        &marked,
        format_args!(r#" stroke="{ACCENT}" stroke-width="1.5""#),
    );
}

fn draw_labels(canvas: &mut Canvas, sketch: &Sketch, layout: &Layout, baselines: &[i64]) {
    for (item, &x) in sketch.items.iter().zip(&layout.centres) {
        let place = (x, baselines[if item.is_leaf() { baselines.len() - 1 } else { item.depth }]);
        match item.role {
            Role::Constituent => {
                let (start, end, label) = (item.span.start, item.span.end, Escaped(&item.text));
                let mut data =
                    format!(r#" data-label="{label}" data-start="{start}" data-end="{end}""#);
                if item.differs {
                    canvas.highlight(place, item_width(item));
                    put!(data, r#" fill="{ACCENT}""#);
                }
                canvas.label(
                    if item.differs { "label differs" } else { "label" },
                    place,
                    data,
                    &item.text,
                );
            }
            Role::Empty => canvas.epsilon(place),
            _ => canvas.word(place, &item.text, item.role == Role::Guessed),
        }
    }
}
