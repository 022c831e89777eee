//! Ways to look through the text that the passes share.

use crate::grammar::spelling::{angled_length, arrow_length};
use crate::read::arrow::head::is_comment;
use crate::read::arrow::pieces::unquoted;
use crate::read::source::Source;

/// How many lines show what kind of file this is.
pub(super) const SAMPLE_LINES: usize = 100;

/// The trimmed lines that are neither blank nor comments.
pub(super) fn content(source: &Source) -> impl Iterator<Item = &str> + Clone {
    let lines = source.lines().map(|(_, line)| line.trim());
    lines.filter(|line| !line.is_empty() && !is_comment(line))
}

pub(super) fn sample(source: &Source) -> impl Iterator<Item = &str> + Clone {
    content(source).take(SAMPLE_LINES)
}

/// The lines that hold any of some offsets, which ascend. Comments are left out.
pub(super) fn lines_at(text: &str, offsets: impl Iterator<Item = usize>) -> Vec<&str> {
    let (mut lines, mut end) = (Vec::new(), 0);
    for offset in offsets {
        if offset >= end {
            let start = memchr::memrchr(b'\n', &text.as_bytes()[..offset]).map_or(0, |at| at + 1);
            end = start + first_line(&text[start..]).len();
            lines.extend(Some(text[start..end].trim()).filter(|line| !is_comment(line)));
        }
    }
    lines
}

pub(super) fn first_line(text: &str) -> &str {
    &text[..memchr::memchr(b'\n', text.as_bytes()).unwrap_or(text.len())]
}

/// Where each arrow outside quotes begins and ends.
pub(super) fn arrows(line: &str) -> impl Iterator<Item = (usize, usize)> {
    let mut end = 0;
    let may_begin = |c: char| matches!(c, '-' | ':' | '=') || !c.is_ascii();
    unquoted(line).filter_map(move |(at, character)| {
        let length = (at >= end && may_begin(character)).then(|| arrow_length(&line[at..]))??;
        end = at + length;
        Some((at, end))
    })
}

pub(super) fn has_arrow(line: &str) -> bool {
    arrows(line).next().is_some()
}

/// The name that ends the text: what stands before an arrow.
pub(super) fn last_name(text: &str) -> &str {
    let text = text.trim_end();
    let near = &text[text.ceil_char_boundary(text.len().saturating_sub(256))..];
    let angled = near.rfind('<').map(|at| &near[at..]).filter(|name| {
        angled_length(name) == Some(name.len())
            && !near[..near.len() - name.len()].ends_with(['|', '^'])
    });
    angled.unwrap_or_else(|| {
        let has_index = near.ends_with('}');
        let is_outside = |c: char| c.is_whitespace() || ",;".contains(c) || c == '{' && !has_index;
        near.rsplit(is_outside).next().unwrap_or(near)
    })
}
