//! Trees as SVG.

use super::arrows::{self, Route};
use super::canvas::{Canvas, Escaped, FONT_SIZE, Palette, SMALL_FONT_SIZE, Scripted};
use super::glyphs::{width, wrap};
use super::layout::Layout;
use super::matrix::in_signs;
use super::sketch::{Item, Role, Sketch, join_words};
use super::{Group, Style, put};
use crate::Tree;

/// From one level's baseline to the next.
const LEVEL: i64 = 44;
/// Where a branch leaves a label and reaches one, from their baselines.
const BELOW: i64 = 7;
const ABOVE: i64 = FONT_SIZE + 1;
const GAP: i64 = 10;
/// Between the lanes of arrows, and between two arrows that meet at one word.
const LANE: i64 = 12;
const ARROW_SHIFT: i64 = 4;
const MEANING_FONT_SIZE: i64 = 15;
const MEANING_WIDTH: i64 = 560;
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
        let mut canvas = Canvas::new(style.black_and_white);
        draw_rows(&mut canvas, &[sketch], &[String::new()]);
        canvas.finish("trees", &format!("Parse tree: {tree}"))
    };
    trees.iter().zip(Sketch::compared(&Group::new("", trees), style)).map(draw).collect()
}

/// Draws several sentences in one picture, each as [`svg`] does, under its title.
pub fn svg_groups(groups: &[Group<'_>], style: &Style) -> String {
    let mut canvas = Canvas::new(style.black_and_white);
    let mut has_guess = false;
    for (index, group) in groups.iter().enumerate() {
        canvas.bottom += if index > 0 { 28 } else { 0 };
        let top = canvas.bottom;
        canvas.title(group.title);
        canvas.note(group.note().unwrap_or_default());
        canvas.bottom += if canvas.bottom > top && !group.trees.is_empty() { 10 } else { 0 };
        let sketches = Sketch::compared(group, style);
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
    text_of(item).width() + if item.is_leaf() && !item.is_highlighted { 0 } else { 8 }
}

fn text_of(item: &Item) -> Scripted<'_> {
    Scripted { base: &item.text, scripts: [&item.subscript, &item.superscript] }
}

pub(super) fn lay_out(sketch: &Sketch) -> Layout {
    Layout::new(sketch, GAP, |item| item_width(item).max(item.matrix.width()))
}

/// The meaning in lines that are about as wide as the tree, unless that is narrow.
pub(super) fn meaning_lines(sketch: &Sketch, tree_width: i64) -> Vec<String> {
    wrap(&in_signs(&sketch.meaning), MEANING_FONT_SIZE, tree_width.max(MEANING_WIDTH))
}

fn draw_rows(canvas: &mut Canvas, sketches: &[Sketch], captions: &[String]) {
    let layouts: Vec<Layout> = sketches.iter().map(lay_out).collect();
    let widths = layouts.iter().map(|layout| layout.width);
    let caption_widths = captions.iter().map(|caption| width(caption, SMALL_FONT_SIZE));
    let meanings: Vec<Vec<String>> = sketches
        .iter()
        .zip(&layouts)
        .map(|(one, layout)| meaning_lines(one, layout.width))
        .collect();
    let meaning_widths = meanings.iter().flatten().map(|line| width(line, MEANING_FONT_SIZE));
    let Some(column) = widths.chain(caption_widths).chain(meaning_widths).max() else { return };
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
            bottom = bottom.max(draw_arrows(canvas, sketch, layout, &baselines));
            for (number, line) in meanings[index].iter().enumerate() {
                bottom += if number == 0 { 32 } else { 21 };
                let size = format_args!(r#" font-size="{MEANING_FONT_SIZE}""#);
                canvas.label("meaning", (layout.width / 2, bottom), size, line);
            }
            if !caption.is_empty() {
                bottom += 30;
                canvas.small_label("caption", (layout.width / 2, bottom), SMALL_FONT_SIZE, caption);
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
            let level = (ABOVE + BELOW + reach / 6).clamp(LEVEL, 2 * LEVEL) + item.matrix.height();
            levels[item.depth] = levels[item.depth].max(level);
        }
    }
    levels.iter().scan(FONT_SIZE, |y, level| Some(std::mem::replace(y, *y + level))).collect()
}

fn word_baseline(sketch: &Sketch, baselines: &[i64], depth: usize) -> i64 {
    baselines[if sketch.is_ragged { depth } else { baselines.len() - 1 }]
}

fn draw_branches(canvas: &mut Canvas, sketch: &Sketch, layout: &Layout, baselines: &[i64]) {
    let (mut plain, mut marked, mut stems) = (String::new(), String::new(), String::new());
    for (item, &x) in sketch.items.iter().zip(&layout.centres) {
        let y = baselines[item.depth] + BELOW + item.matrix.height();
        for &index in &item.children {
            let (child, child_x) = (&sketch.items[index], layout.centres[index]);
            let child_y = baselines[child.depth] - ABOVE;
            let floor = word_baseline(sketch, baselines, child.depth) - ABOVE;
            let is_marked = child.differs || item.differs && child.role != Role::Covered;
            let mut steps = if is_marked { &mut marked } else { &mut plain };
            if child.role == Role::Covered {
                let half = item_width(child) * 9 / 20;
                put!(steps, "M{x} {y}L{} {floor}H{}Z", x - half, x + half);
            } else if child.is_leaf() && item.children.len() == 1 && !sketch.is_ragged {
                put!(stems, "M{x} {y}V{floor}");
            } else {
                put!(steps, "M{x} {y}L{child_x} {child_y}");
                if child.is_leaf() && child_y < floor {
                    put!(stems, "M{child_x} {child_y}V{floor}");
                }
            }
        }
    }
    let Palette { faint, line, accent, .. } = canvas.palette;
    canvas.path("stem", &stems, format_args!(r#" stroke="{faint}" stroke-dasharray="1 3""#));
    canvas.path("branch", &plain, format_args!(r#" stroke="{line}""#));
    let bold = format_args!(r#" stroke="{accent}" stroke-width="1.5""#);
    canvas.path("branch differs", &marked, bold);
}

fn draw_labels(canvas: &mut Canvas, sketch: &Sketch, layout: &Layout, baselines: &[i64]) {
    for (item, &x) in sketch.items.iter().zip(&layout.centres) {
        let own = baselines[item.depth];
        let place =
            (x, if item.is_leaf() { word_baseline(sketch, baselines, item.depth) } else { own });
        if item.is_highlighted {
            canvas.highlight(place, item_width(item));
        }
        match item.role {
            Role::Constituent => {
                let (start, end, label) = (item.span.start, item.span.end, Escaped(&item.text));
                let mut data =
                    format!(r#" data-label="{label}" data-start="{start}" data-end="{end}""#);
                if item.differs && !item.is_highlighted {
                    canvas.mark(place, item_width(item));
                }
                if item.differs || item.is_highlighted {
                    put!(data, r#" fill="{}""#, canvas.palette.accent);
                }
                let class = if item.differs { "label differs" } else { "label" };
                canvas.label(class, place, data, text_of(item));
                item.matrix.draw(canvas, (x - item.matrix.width() / 2, place.1 + BELOW - 2));
            }
            Role::Empty => canvas.epsilon(place),
            _ => canvas.word(place, text_of(item), item.role == Role::Guessed),
        }
    }
}

/// Draws each arrow below all the words that it passes. Returns how far down they reach.
fn draw_arrows(canvas: &mut Canvas, sketch: &Sketch, layout: &Layout, baselines: &[i64]) -> i64 {
    let under = |items| word_baseline(sketch, baselines, sketch.depth_under(items)) + BELOW + 3;
    let (accent, mut lowest) = (canvas.palette.accent, 0);
    for Route { from, to, items: [source, target], lane } in
        arrows::routes(sketch, layout, ARROW_SHIFT)
    {
        let y = under(source.min(target)..=source.max(target)) + 18 + lane as i64 * LANE;
        let (start, end, turn) =
            (under(source..=source), under(target..=target), (to - from).clamp(-16, 16) / 2);
        let mut steps = format!("M{from} {start}V{}q0 8 {turn} 8H{}", y - 8, to - turn);
        put!(steps, "q{turn} 0 {turn} -8V{end}m-4 7l4 -7l4 7");
        canvas.path("arrow", &steps, format_args!(r#" stroke="{accent}" stroke-width="1.3""#));
        lowest = lowest.max(y);
    }
    lowest
}
