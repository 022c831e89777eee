//! Trees in a terminal.

use unicode_width::UnicodeWidthStr;

use super::glyphs::is_right_to_left;
use super::layout::Layout;
use super::sketch::{GUESS_MARK, Item, Role, Sketch};
use super::{Style, put};
use crate::Tree;

/// A drawing is as large as its width times its depth; past this many cells it is an outline.
const MOST_CELLS: usize = 100_000;
/// An outline stops indenting here and gives depths as numbers, so that its size stays linear.
const MOST_INDENTS: usize = 32;

/// Draws a tree with box-drawing characters and its words on one line. One that is wider than
/// [`Style::width`], or huge, becomes an indented outline. Every line ends in a newline.
///
/// A guessed word is followed by `?`, and an empty constituent stands over `ε`.
///
/// ```
/// use chartwood::render::{Style, text};
/// use chartwood::{Grammar, Parser};
///
/// let grammar: Grammar = "S -> 'snow' 'falls'".parse()?;
/// let tree = Parser::new(&grammar)?.parse("snow falls")?.trees().next().unwrap();
/// assert_eq!(text(&tree, &Style::default()), "    S\n ┌──┴───┐\nsnow  falls\n");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn text(tree: &Tree, style: &Style) -> String {
    let sketch = Sketch::new(tree, style);
    let widest = style.width.unwrap_or(usize::MAX).min(MOST_CELLS / (2 * sketch.depth() + 1));
    let mut layouts = [2, 1].into_iter().map(|gap| Layout::new(&sketch, gap, columns));
    match layouts.find(|layout| layout.width as usize <= widest) {
        Some(layout) => drawing(&sketch, &layout, style.color),
        None => outline(&sketch, style.color),
    }
}

fn columns(item: &Item) -> i64 {
    (item.text.width() + if item.role == Role::Guessed { GUESS_MARK.len() } else { 0 }) as i64
}

fn painted(text: &str, code: &str, color: bool) -> String {
    if color { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
}

fn faint(text: &str, color: bool) -> String {
    painted(text, "2", color)
}

fn label(item: &Item, color: bool) -> String {
    let mut label = match item.role {
        Role::Constituent => painted(&item.text, "36", color),
        Role::Word | Role::Covered => painted(&item.text, "1", color),
        Role::Guessed => painted(&format!("{}{GUESS_MARK}", item.text), "1;33", color),
        Role::Empty => faint(&item.text, color),
    };
    // Without a left-to-right mark, a terminal would swap two right-to-left neighbours.
    label.extend(item.text.contains(is_right_to_left).then_some('\u{200e}'));
    label
}

/// A line that is filled from left to right.
#[derive(Clone, Default)]
struct Line {
    text: String,
    columns: i64,
}

impl Line {
    fn place(&mut self, column: i64, text: &str, columns: i64) {
        self.text.extend((self.columns..column).map(|_| ' '));
        self.text.push_str(text);
        self.columns = column + columns;
    }
}

fn drawing(sketch: &Sketch, layout: &Layout, color: bool) -> String {
    let bottom = 2 * sketch.depth();
    let mut lines = vec![Line::default(); bottom + 1];
    for (item, &centre) in sketch.items.iter().zip(&layout.centres) {
        // A word's category drops to just above it.
        let row = match sketch.only_leaf(item) {
            Some(_) => bottom - 2,
            None if item.is_leaf() => bottom,
            None => 2 * item.depth,
        };
        // The category above an only leaf has dropped, and has drawn its own stem.
        for line in lines[2 * item.depth..row].iter_mut().filter(|line| line.columns <= centre) {
            line.place(centre, &faint("│", color), 1);
        }
        let width = columns(item);
        lines[row].place(centre - (width - 1).max(0) / 2, &label(item, color), width);
        if !item.is_leaf() {
            let (column, branches) = branches(sketch, layout, item, centre);
            lines[row + 1].place(column, &faint(&branches, color), branches.chars().count() as i64);
        }
    }
    lines.into_iter().map(|line| line.text + "\n").collect()
}

/// The line under a constituent, and the column where it begins.
fn branches(sketch: &Sketch, layout: &Layout, item: &Item, centre: i64) -> (i64, String) {
    let ends: Vec<i64> = match sketch.only_leaf(item) {
        Some(words) if words.role == Role::Covered => return (centre, "△".to_owned()),
        _ => item.children.iter().map(|&child| layout.centres[child]).collect(),
    };
    let (first, last) = (ends[0], ends[ends.len() - 1]);
    let character = |column| match (ends.binary_search(&column).is_ok(), column == centre) {
        _ if first == last => '│',
        _ if column == first => '┌',
        _ if column == last => '┐',
        (true, true) => '┼',
        (true, false) => '┬',
        (false, true) => '┴',
        (false, false) => '─',
    };
    (first, (first..=last).map(character).collect())
}

fn outline(sketch: &Sketch, color: bool) -> String {
    let mut text = String::new();
    // For each ancestor below the root, and for the item itself, whether a sibling follows.
    let mut continues: Vec<bool> = Vec::new();
    let mut pending = vec![(0, false)];
    while let Some((index, has_next)) = pending.pop() {
        let item = &sketch.items[index];
        if item.depth > 0 {
            continues.truncate(item.depth - 1);
            let guide = |&continues: &bool| if continues { "│ " } else { "  " };
            let mut guides: String = continues.iter().take(MOST_INDENTS).map(guide).collect();
            if continues.len() > MOST_INDENTS {
                put!(guides, "[depth {}] ", item.depth);
            }
            guides.push_str(if has_next { "├╴" } else { "└╴" });
            text.push_str(&faint(&guides, color));
            continues.push(has_next);
        }
        text.push_str(&label(item, color));
        match sketch.only_leaf(item) {
            Some(leaf) => {
                let link = if leaf.role == Role::Covered { "△" } else { "─" };
                put!(text, " {} {}", faint(link, color), label(leaf, color));
            }
            None => pending.extend(
                item.children.iter().rev().zip(0..).map(|(&child, after)| (child, after > 0)),
            ),
        }
        text.push('\n');
    }
    text
}
