//! The table for LaTeX.

use super::layout::Place;
use super::text::more_ways;
use super::{Cell, Entry, Layout, Table, TableStyle, Way};
use crate::explain::latex::{document, require_room_for, tabular, text};

const SYMBOLS_PER_LINE: usize = 3;

fn symbol(name: &str, in_parse: bool) -> String {
    if in_parse { format!("\\textbf{{{}}}", text(name)) } else { format!("{{{}}}", text(name)) }
}

fn symbols(cell: &Cell) -> Vec<String> {
    cell.marked().into_iter().map(|(name, in_parse)| symbol(name, in_parse)).collect()
}

impl Table {
    /// The table as `tabular` environments that need no package, or as a whole document. The
    /// symbols on a complete parse are bold.
    pub fn latex(&self, style: &TableStyle) -> String {
        let layout = style.layout;
        let mut parts = Vec::new();
        if style.trace {
            parts.push(self.latex_ways(layout, |entry| entry.reasons(layout)));
        }
        parts.push(match layout {
            _ if self.tokens.is_empty() => text(&self.verdict(layout)) + "\n",
            Layout::Sets => self.latex_sets(),
            _ => self.latex_grid(layout),
        });
        if style.backpointers {
            parts.push(
                self.latex_ways(layout, |entry| entry.ways.iter().map(Way::backpointer).collect()),
            );
        }
        document(&parts, style.standalone)
    }

    fn latex_sets(&self) -> String {
        let rows = self.spans().map(|(start, end, cell)| {
            let set = cell.map_or(r"$\emptyset$".to_owned(), |cell| {
                format!("\\{{{}\\}}", symbols(cell).join(", "))
            });
            vec![format!("${}$", Layout::Sets.cell_name(start, end)), set]
        });
        tabular("r@{ = }l", rows)
    }

    fn latex_grid(&self, layout: Layout) -> String {
        let is_box = |place: Option<&Place<'_>>| matches!(place, Some(Place::Span(_)));
        let boxes = |row: &[Place<'_>]| {
            let first = row.iter().position(|place| is_box(Some(place)))?;
            Some(format!(
                "  \\cline{{{}-{}}}\n",
                first + 1,
                row.iter().rposition(|place| is_box(Some(place)))? + 1
            ))
        };
        let mut body = String::new();
        for row in self.grid(layout) {
            require_room_for(&body);
            let fields = row.iter().enumerate().map(|(column, place)| {
                let content = match place {
                    Place::Heading(heading) => format!("\\textit{{{}}}", text(heading)),
                    Place::Span(Some(cell)) => {
                        let lines: Vec<String> = symbols(cell)
                            .chunks(SYMBOLS_PER_LINE)
                            .map(|line| line.join(", "))
                            .collect();
                        match &lines[..] {
                            [line] => line.clone(),
                            _ => format!(
                                "\\begin{{tabular}}{{@{{}}c@{{}}}}{}\\end{{tabular}}",
                                lines.join(",\\\\")
                            ),
                        }
                    }
                    Place::Span(None) | Place::Blank => String::new(),
                };
                match is_box(Some(place)) || is_box(row.get(column + 1)) {
                    true => content,
                    false => format!("\\multicolumn{{1}}{{c}}{{{content}}}"),
                }
            });
            let line = boxes(&row).unwrap_or_default();
            body += &format!("{line}  {} \\\\\n{line}", fields.collect::<Vec<_>>().join(" & "));
        }
        let columns = "c|".repeat(self.tokens.len() + 1);
        format!(
            "{{\\renewcommand\\arraystretch{{1.3}}%\n\\begin{{tabular}}{{{columns}}}\n{body}\\end{{tabular}}}}\n"
        )
    }

    fn latex_ways(&self, layout: Layout, say: impl Fn(&Entry) -> Vec<String>) -> String {
        let rows = self.cells.iter().flat_map(|cell| {
            let mut rows = Vec::new();
            let mut name = format!("${}$", layout.cell_name(cell.start, cell.end));
            for entry in &cell.entries {
                let mut label = symbol(&entry.symbol, entry.in_parse);
                for line in say(entry).into_iter().chain(entry.has_more_ways.then(more_ways)) {
                    rows.push(vec![
                        std::mem::take(&mut name),
                        std::mem::take(&mut label),
                        text(&line),
                    ]);
                }
            }
            rows
        });
        tabular("lll", rows)
    }
}
