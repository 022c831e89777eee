//! The LaTeX that tables and derivations share.

use crate::escape::latex::{escaped, preamble};

/// Text that prints as itself, with the arrow of a rule as a symbol.
pub(super) fn text(text: &str) -> String {
    let parts: Vec<String> = text.split(" ->").map(escaped).collect();
    parts.join(r" $\rightarrow$")
}

pub(super) fn tabular(columns: &str, rows: impl Iterator<Item = Vec<String>>) -> String {
    // After `\\`, a row that begins with `[` or `*` would be read as its argument.
    let rows: String = rows.map(|row| format!("  {{}}{} \\\\\n", row.join(" & "))).collect();
    format!("\\begin{{tabular}}{{{columns}}}\n{rows}\\end{{tabular}}\n")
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
