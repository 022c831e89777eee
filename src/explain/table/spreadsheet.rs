//! The table for a spreadsheet.

use super::layout::Place;
use super::{Cell, Layout, Table, TableStyle};
use crate::escape::csv_cell;

impl Table {
    /// The table as CSV: the grid of the pyramid or the triangle, or a record for each set. With
    /// backpointers or a trace, it is a record for each way, in filling order.
    pub fn csv(&self, style: &TableStyle) -> String {
        let symbols =
            |cell: Option<&Cell>| cell.map(|cell| cell.symbols.join(" ")).unwrap_or_default();
        let records: Vec<Vec<String>> = if style.backpointers || style.trace {
            self.way_records(style.layout)
        } else if style.layout == Layout::Sets {
            let sets = self.spans().map(|(start, end, cell)| {
                vec![(start + 1).to_string(), end.to_string(), symbols(cell)]
            });
            std::iter::once(["i", "j", "symbols"].map(str::to_owned).to_vec()).chain(sets).collect()
        } else {
            let field = |place: Place<'_>| match place {
                Place::Blank => String::new(),
                Place::Heading(text) => text,
                Place::Span(cell) => symbols(cell),
            };
            self.grid(style.layout)
                .into_iter()
                .map(|row| row.into_iter().map(field).collect())
                .collect()
        };
        let mut writer = csv::Writer::from_writer(Vec::new());
        for record in records {
            let cells = record.iter().map(|cell| csv_cell(cell).into_owned());
            writer.write_record(cells).expect("records of one length are written to memory");
        }
        String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
    }

    fn way_records(&self, layout: Layout) -> Vec<Vec<String>> {
        let (from, to, first) =
            if layout == Layout::Sets { ("i", "j", 1) } else { ("start", "end", 0) };
        let header = [from, to, "symbol", "in_parse", "rule", "splits", "reason", "has_more_ways"];
        let mut records = vec![header.map(str::to_owned).to_vec()];
        for cell in &self.cells {
            for entry in &cell.entries {
                records.extend(entry.ways.iter().map(|way| {
                    vec![
                        (cell.start + first).to_string(),
                        cell.end.to_string(),
                        entry.symbol.clone(),
                        entry.in_parse.to_string(),
                        way.rule.clone(),
                        way.splits.iter().map(usize::to_string).collect::<Vec<_>>().join(" "),
                        layout.reason(way),
                        entry.has_more_ways.to_string(),
                    ]
                }));
            }
        }
        records
    }
}
