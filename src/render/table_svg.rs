//! The CYK table as SVG.

use super::canvas::{Canvas, Escaped, FONT_SIZE, Palette, SMALL_FONT_SIZE};
use super::glyphs::width;
use super::{put, require_room_for};
use crate::explain::{Cell, Layout, Place, Table, TableStyle};
use crate::watch::hold;

const PADDING: i64 = 8;
const LINE_HEIGHT: i64 = 21;
const NAME_FONT_SIZE: i64 = 10;
/// The room for a cell's name, above its symbols.
const NAME_HEIGHT: i64 = 14;
/// Symbols go on to another line past this width, in a box and in a set.
const BOX_WIDTH: i64 = 130;
const SET_WIDTH: i64 = 600;

/// One line of a cell.
enum Line<'t> {
    /// Each with whether it is on a complete parse, and whether more follow on the next line.
    Symbols(Vec<(&'t str, bool)>, bool),
    Backpointer(String),
}

/// With room for bold type and a comma.
fn symbol_width(symbol: &str) -> i64 {
    width(symbol, FONT_SIZE) * 11 / 10 + 10
}

impl Line<'_> {
    fn width(&self) -> i64 {
        match self {
            Self::Symbols(symbols, _) => {
                symbols.iter().map(|(symbol, _)| symbol_width(symbol)).sum()
            }
            Self::Backpointer(text) => width(text, SMALL_FONT_SIZE),
        }
    }

    /// Draws the line between two marks, such as a set's braces.
    fn draw(&self, canvas: &mut Canvas, (x, y): (i64, i64), [before, after]: [&str; 2]) {
        let (symbols, continues) = match self {
            Self::Symbols(symbols, continues) => (symbols, *continues),
            Self::Backpointer(text) => {
                return canvas.small_label("note", (x, y), SMALL_FONT_SIZE, text);
            }
        };
        let Palette { accent, ink, .. } = canvas.palette;
        put!(canvas.body, r#"<text class="symbols" x="{x}" y="{y}">{before}"#);
        for (index, &(symbol, in_parse)) in symbols.iter().enumerate() {
            let look = match in_parse {
                true => format!(r#"class="label in-parse" font-weight="bold" fill="{accent}""#),
                false => format!(r#"class="label" fill="{ink}""#),
            };
            // The left-to-right mark keeps right-to-left symbols in their order.
            let mark = if symbol.is_ascii() { "" } else { "\u{200e}" };
            let comma = if index + 1 < symbols.len() {
                ", "
            } else if continues {
                ","
            } else {
                after
            };
            put!(canvas.body, "<tspan {look}>{}</tspan>{mark}{comma}", Escaped(symbol));
        }
        canvas.body.push_str("</text>\n");
    }
}

/// A cell's symbols in lines of about `limit` pixels, then its backpointers if they are wanted.
fn lines<'t>(cell: &'t Cell, limit: i64, style: &TableStyle) -> Vec<Line<'t>> {
    let (mut lines, mut line, mut used) = (Vec::new(), Vec::new(), 0);
    for (symbol, in_parse) in cell.marked() {
        if used > 0 && used + symbol_width(symbol) > limit {
            lines.push(Line::Symbols(std::mem::take(&mut line), true));
            used = 0;
        }
        used += symbol_width(symbol);
        line.push((symbol, in_parse));
    }
    lines.push(Line::Symbols(line, false));
    for entry in cell.entries.iter().filter(|_| style.backpointers || style.trace) {
        let ways = entry.ways.iter().map(|way| way.backpointer().replacen(" -> ", " → ", 1));
        let more = entry.has_more_ways.then(|| format!("{} in more ways", entry.symbol));
        lines.extend(ways.chain(more).map(Line::Backpointer));
    }
    lines
}

fn is_in_parse(cell: &Cell) -> bool {
    cell.entries.iter().any(|entry| entry.in_parse)
}

/// Draws a CYK table in the style's layout, with its verdict. Where the table knows them, the
/// symbols on a complete parse are marked. Backpointers, and so a trace, are listed in their cells.
pub fn table_svg(table: &Table, style: &TableStyle) -> String {
    let mut canvas = Canvas::new(style.black_and_white);
    match style.layout {
        _ if table.tokens.is_empty() => {}
        Layout::Sets => draw_sets(&mut canvas, table, style),
        _ => draw_grid(&mut canvas, table, style),
    }
    let verdict = table.verdict(style.layout);
    let legend = if table.cells.iter().any(is_in_parse) {
        " Symbols in bold are on a complete parse."
    } else {
        ""
    };
    canvas.bottom += 8;
    canvas.note(&format!("{verdict}{legend}"));
    canvas.finish("table", &format!("The CYK table of “{}”. {verdict}", table.tokens.join(" ")))
}

fn draw_sets(canvas: &mut Canvas, table: &Table, style: &TableStyle) {
    let size = table.tokens.len();
    let equals = width(&Layout::Sets.cell_name(size - 1, size), FONT_SIZE) + 20;
    let (left, muted) = (equals + 6, canvas.palette.muted);
    canvas.title(&table.tokens.join(" "));
    canvas.body.push_str("<g text-anchor=\"start\">\n");
    for (start, end, cell) in table.spans() {
        // A gap before each new length of span.
        let mut y = canvas.bottom + FONT_SIZE + if start == 0 { PADDING } else { 0 };
        let name = format!("{} =", Layout::Sets.cell_name(start, end));
        canvas.label(
            "position",
            (equals, y),
            format_args!(r#" text-anchor="end" fill="{muted}""#),
            &name,
        );
        let Some(cell) = cell else {
            canvas.label("empty", (left, y), format_args!(r#" fill="{muted}""#), "∅");
            canvas.cover(left + FONT_SIZE, y + PADDING);
            continue;
        };
        for (index, line) in lines(cell, SET_WIDTH, style).iter().enumerate() {
            let (indent, brace) = if index == 0 { (0, "{") } else { (PADDING, "") };
            line.draw(canvas, (left + indent, y), [brace, "}"]);
            canvas.cover(left + line.width() + FONT_SIZE, y + PADDING);
            y += LINE_HEIGHT;
        }
    }
    canvas.body.push_str("</g>\n");
}

fn draw_grid(canvas: &mut Canvas, table: &Table, style: &TableStyle) {
    let grid = table.grid(style.layout);
    hold("the picture", grid.iter().map(|row| size_of_val(&row[..])).sum());
    let size = table.tokens.len();
    let narrowest = width(&style.layout.cell_name(size, size), NAME_FONT_SIZE).max(36);
    let mut widths = vec![narrowest; size + 1];
    widths[0] = 0;
    let mut heights = vec![0; grid.len()];
    for (row, height) in grid.iter().zip(&mut heights) {
        for (place, column) in row.iter().zip(&mut widths) {
            let (wide, high) = match place {
                Place::Blank => (0, 0),
                Place::Heading(text) => (width(text, FONT_SIZE), LINE_HEIGHT + PADDING),
                Place::Span(cell) => {
                    let lines = cell.map_or_else(Vec::new, |cell| lines(cell, BOX_WIDTH, style));
                    let high = NAME_HEIGHT + lines.len().max(1) as i64 * LINE_HEIGHT + PADDING;
                    (lines.iter().map(Line::width).max().unwrap_or(0), high)
                }
            };
            (*column, *height) = (wide.max(*column), high.max(*height));
        }
    }
    // Even columns look calmer, unless one is far wider than the rest.
    let even = widths.iter().copied().filter(|&width| width <= 90).max().unwrap_or(0);
    widths[1..].iter_mut().for_each(|width| *width = even.max(*width));
    let word_row = if style.layout == Layout::Triangle { 0 } else { size };
    for (index, (row, &height)) in grid.iter().zip(&heights).enumerate() {
        let (mut left, top) = (0, canvas.bottom);
        for (place, width) in row.iter().zip(widths.iter().map(|width| width + 2 * PADDING)) {
            let middle = (left + width / 2, top + height / 2 + 5);
            match place {
                Place::Blank => {}
                Place::Heading(word) if index == word_row => canvas.word(middle, word, false),
                Place::Heading(number) => {
                    canvas.small_label("position", middle, SMALL_FONT_SIZE, number);
                }
                Place::Span(cell) => draw_cell(canvas, *cell, [left, top, width, height], style),
            }
            left += width;
        }
        canvas.cover(left, top + height);
    }
}

fn draw_cell(
    canvas: &mut Canvas,
    cell: Option<&Cell>,
    [left, top, width, height]: [i64; 4],
    style: &TableStyle,
) {
    let Palette { tint, faint, muted, .. } = canvas.palette;
    let (class, fill) =
        if cell.is_some_and(is_in_parse) { ("cell mark", tint) } else { ("cell", "none") };
    put!(canvas.body, r#"<rect class="{class}" x="{left}" y="{top}" width="{width}" "#);
    put!(canvas.body, "height=\"{height}\" fill=\"{fill}\" stroke=\"{faint}\"/>\n");
    require_room_for(&canvas.body);
    let Some(cell) = cell else { return };
    put!(canvas.body, "<g data-start=\"{}\" data-end=\"{}\">\n", cell.start, cell.end);
    let corner =
        format_args!(r#" text-anchor="start" font-size="{NAME_FONT_SIZE}" fill="{muted}""#);
    canvas.label(
        "position",
        (left + 4, top + 12),
        corner,
        &style.layout.cell_name(cell.start, cell.end),
    );
    let lines = lines(cell, BOX_WIDTH, style);
    let first =
        top + (NAME_HEIGHT + height - PADDING - lines.len() as i64 * LINE_HEIGHT) / 2 + FONT_SIZE;
    for (line, index) in lines.iter().zip(0..) {
        line.draw(canvas, (left + width / 2, first + index * LINE_HEIGHT), ["", ""]);
    }
    canvas.body.push_str("</g>\n");
}
