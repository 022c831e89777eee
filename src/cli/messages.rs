//! What goes to standard error, and whether in colour.

use std::fmt::Display;
use std::io::{IsTerminal, Write};

/// An error whose message is on standard error already.
#[derive(Debug, thiserror::Error)]
#[error("see the errors above")]
pub struct Reported;

/// Whether a stream takes colour: a terminal that is not dumb, unless `NO_COLOR` is set.
pub fn has_color(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|term| term != "dumb")
}

/// Writes text and a line end. Unlike `eprintln!`, it does not panic on a closed pipe.
pub fn plain(text: impl Display) {
    let _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}

fn labelled(label: &str, ansi_color: u8, message: impl Display) {
    if has_color(&std::io::stderr()) {
        plain(format_args!("\x1b[1;{ansi_color}m{label}\x1b[0m: {message}"));
    } else {
        plain(format_args!("{label}: {message}"));
    }
}

pub fn error(message: impl Display) {
    labelled("error", 31, message);
}

pub fn warning(message: impl Display) {
    labelled("warning", 33, message);
}

pub fn note(message: impl Display) {
    labelled("note", 32, message);
}

/// The sentence on one line, with nothing that a terminal would act on.
pub fn printable(text: &str) -> String {
    let shown = |character: char| match character {
        _ if character.is_whitespace() => ' ',
        _ if character.is_control() => '\u{fffd}',
        _ => character,
    };
    text.chars().map(shown).collect()
}
