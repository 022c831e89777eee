//! The grammar files that `induce` writes.

use crate::diagnostic::Diagnostic;
use crate::grammar::GrammarBuilder;
use crate::guess::Guesser;

pub(super) fn is_induced(text: &str) -> bool {
    text.starts_with("%chartwood")
}

pub(super) fn read(
    name: &str,
    _text: &str,
    _builder: &mut GrammarBuilder,
) -> Result<Guesser, Vec<Diagnostic>> {
    Err(vec![Diagnostic::error("this version cannot read an induced grammar").in_file(name)])
}
