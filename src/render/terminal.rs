//! Trees in a terminal.

use unicode_width::UnicodeWidthStr;

use super::arrows::{self, Route};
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
/// A guessed word is followed by `?`, and an empty constituent stands over `ε`. A highlighted
/// node is in square brackets. Features follow their category, and the meaning has the last line.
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
    let sketch = Sketch::new(tree, style).in_plain_text();
    let widest = style.width.unwrap_or(usize::MAX).min(MOST_CELLS / (2 * sketch.depth() + 1));
    let mut layouts = [2, 1].into_iter().map(|gap| Layout::new(&sketch, gap, columns));
    let tree = match layouts.find(|layout| layout.width as usize <= widest) {
        Some(layout) => drawing(&sketch, &layout, style.color),
        None => outline(&sketch, style.color),
    };
    if sketch.meaning.is_empty() { tree } else { format!("{tree}{}\n", sketch.meaning) }
}

fn columns(item: &Item) -> i64 {
    shown(item).width() as i64
}

fn shown(item: &Item) -> String {
    let (text, guess) = (&item.text, if item.role == Role::Guessed { GUESS_MARK } else { "" });
    if item.is_highlighted { format!("[{text}{guess}]") } else { format!("{text}{guess}") }
}

fn painted(text: &str, code: &str, color: bool) -> String {
    if color { format!("\x1b[{code}m{text}\x1b[0m") } else { text.to_owned() }
}

fn faint(text: &str, color: bool) -> String {
    painted(text, "2", color)
}

fn label(item: &Item, color: bool) -> String {
    let code = match item.role {
        _ if item.is_highlighted => "1;7;33",
        Role::Constituent => "36",
        Role::Word | Role::Covered => "1",
        Role::Guessed => "1;33",
        Role::Empty => "2",
    };
    let mut label = painted(&shown(item), code, color);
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
    let arrows = arrow_lines(&arrows::routes(sketch, layout, 1), layout.width);
    let arrows = arrows.iter().map(|line| painted(line.trim_end(), "33", color));
    lines.into_iter().map(|line| line.text).chain(arrows).map(|line| line + "\n").collect()
}

/// The lines under the words: one for the arrows' ends, and one for each lane.
fn arrow_lines(routes: &[Route], width: i64) -> Vec<String> {
    let height = routes.iter().map(|route| route.lane + 2).max().unwrap_or(0);
    let mut grid = vec![vec![' '; width as usize + 2]; height];
    for route in routes {
        let ([left, right], row) = (route.ends().map(|x| x.max(0) as usize), route.lane + 1);
        grid[row][left..right].fill('─');
        (grid[row][left], grid[row][right]) = ('└', '┘');
        for line in &mut grid[..row] {
            (line[left], line[right]) = ('│', '│');
        }
        grid[0][route.to.max(0) as usize] = '↑';
    }
    grid.into_iter().map(String::from_iter).collect()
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
    for &(from, to) in &sketch.arrows {
        let [from, to] = [from, to].map(|index| label(&sketch.items[index], color));
        put!(text, "{from} {} {to}\n", faint("→", color));
    }
    text
}
