//! The LaTeX that tables and derivations share.

use crate::escape::latex::{escaped, preamble};
use crate::watch::{checkpoint, require_room};

/// Text that prints as itself, with the arrow of a rule as a symbol.
pub(super) fn text(text: &str) -> String {
    let parts: Vec<String> = text.split(" ->").map(escaped).collect();
    parts.join(r" $\rightarrow$")
}

pub(super) fn tabular(columns: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
    let mut table = format!("\\begin{{tabular}}{{{columns}}}\n");
    for row in rows {
        require_room_for(&table);
        // After `\\`, a row that begins with `[` or `*` would be read as its argument.
        table += &format!("  {{}}{} \\\\\n", row.join(" & "));
    }
    table + "\\end{tabular}\n"
}

/// Stops the work where text nears the limit on memory. It is copied twice on its way out.
pub(super) fn require_room_for(text: &str) {
    checkpoint();
    require_room("the LaTeX", 4 * text.len());
}

/// Paragraphs of a fragment, or pages of a document.
pub(super) fn document(parts: &[String], standalone: bool) -> String {
    if !standalone {
        return parts.join("\n\\medskip\n");
    }
    let body: String =
        parts.iter().map(|part| format!("\\begin{{reading}}\n{part}\\end{{reading}}\n")).collect();
    format!("{}\\begin{{document}}\n{body}\\end{{document}}\n", preamble(&body))
}
