//! Splitting a file into the texts of its trees, by counting brackets. A broken tree costs only
//! itself.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::read::corpus::lines::{Line, Lines};
use crate::tree::brackets::{BracketMistake, Shape};

/// How the lines between trees begin that are headers or comments.
const COMMENT_MARKS: [&str; 6] = ["*x*", "#", "%", ";", "//", "```"];

/// A tree that is still open after so many lines that could begin another is taken as broken.
const MAX_DOUBTFUL_LINES: usize = 1000;

/// Some bytes of a text, which begins at the start of a line of the file.
#[derive(Clone, Debug)]
pub(super) struct Excerpt {
    pub(super) text: Arc<String>,
    pub(super) bytes: Range<usize>,
    pub(super) line: usize,
}

impl Excerpt {
    fn rest(&self) -> &str {
        &self.text[self.bytes.clone()]
    }

    /// Places a message at some bytes of the text.
    pub(super) fn place(&self, message: Diagnostic, file: &str, bytes: Range<usize>) -> Diagnostic {
        let mut placed = message.at(file, &self.text, bytes);
        placed.line = placed.line.map(|line| line + self.line - 1);
        placed
    }
}

/// A tree's text, or why what stands in its place is none.
pub(super) type Piece = Result<Excerpt, Diagnostic>;

pub(super) struct Splitter {
    pub(super) lines: Lines,
    /// What is left of the current line.
    current: Option<Excerpt>,
    /// The latest tree, and whatever followed it that may be the rest of it, cut off by one
    /// closing bracket too many.
    held: Vec<Piece>,
    /// The indentation and the label with which the first of those began.
    held_opening: (usize, String),
    ready: VecDeque<Piece>,
}

impl Splitter {
    pub(super) fn new(lines: Lines) -> Self {
        let (current, held, held_opening, ready) = Default::default();
        Self { lines, current, held, held_opening, ready }
    }

    /// The next piece. An error is the source's own, and ends it.
    pub(super) fn next(&mut self) -> Result<Option<Piece>, Diagnostic> {
        while self.ready.is_empty() {
            if let Some(rest) = self.current.take() {
                self.advance(rest)?;
            } else if let Some(line) = self.line()? {
                match line.text {
                    Ok(text) => {
                        let bytes = 0..text.len();
                        self.current =
                            Some(Excerpt { text: text.into(), bytes, line: line.number });
                    }
                    Err(error) => {
                        self.release();
                        self.held.push(Err(error));
                    }
                }
            } else {
                self.release();
                break;
            }
        }
        Ok(self.ready.pop_front())
    }

    pub(super) fn put_back(&mut self, pieces: Vec<Piece>) {
        pieces.into_iter().rev().for_each(|piece| self.ready.push_front(piece));
    }

    fn line(&mut self) -> Result<Option<Line>, Diagnostic> {
        Ok(self.lines.next()?.map(|mut line| {
            line.text = line.text.map(without_invisible_marks);
            line
        }))
    }

    /// Passes on what was held. If any of it is broken, all of it is one broken tree.
    fn release(&mut self) {
        match self.held.iter().position(Result::is_err) {
            Some(first) => self.ready.push_back(self.held.swap_remove(first)),
            None => self.ready.extend(self.held.drain(..)),
        }
        self.held.clear();
    }

    fn hold_mistake(&mut self, mistake: BracketMistake, at: &Excerpt, length: usize) {
        if !self.held.iter().any(Result::is_err) {
            let bytes = at.bytes.start..at.bytes.start + length;
            let error = Diagnostic::error(mistake.to_string());
            self.held.push(Err(at.place(error, &self.lines.name, bytes)));
        }
    }

    /// Reads the next thing on a line, between trees.
    fn advance(&mut self, mut line: Excerpt) -> Result<(), Diagnostic> {
        let is_first_in_line = line.bytes.start == 0;
        line.bytes.start = line.bytes.end - skip_markup(line.rest()).len();
        let rest = line.rest();
        if rest.is_empty() || COMMENT_MARKS.iter().any(|mark| rest.starts_with(mark)) {
            return Ok(());
        }
        let indent = if is_first_in_line { indentation(&line.text) } else { usize::MAX };
        let Some(shape) = Shape::opening(rest) else {
            match rest.chars().next().filter(|first| matches!(first, ')' | ']')) {
                Some(closer) => self.hold_mistake(BracketMistake::ClosesNothing(closer), &line, 1),
                None => {
                    if indent <= self.held_opening.0 && self.held.iter().all(Result::is_ok) {
                        self.release();
                    }
                    let length = rest.find(char::is_whitespace).unwrap_or(rest.len());
                    self.hold_mistake(BracketMistake::NoTree, &line, length);
                }
            }
            return Ok(());
        };
        let label = root_label(rest);
        if self.held.is_empty() || indent <= self.held_opening.0 || label == self.held_opening.1 {
            self.release();
            self.held_opening = (indentation(&line.text), label.to_owned());
        }
        let mut depth = 0;
        let tree = match close(rest, shape, &mut depth) {
            Some(length) => {
                let end = line.bytes.start + length;
                self.current = Some(Excerpt { bytes: end..line.bytes.end, ..line.clone() });
                Ok(Excerpt { bytes: line.bytes.start..end, ..line })
            }
            None => self.gather(line, shape, depth)?,
        };
        self.held.push(tree);
        Ok(())
    }

    /// A tree that goes on past its first line. If it lacks a closing bracket, it ends before the
    /// first line that could begin another tree.
    fn gather(
        &mut self,
        first: Excerpt,
        shape: Shape,
        mut depth: usize,
    ) -> Result<Piece, Diagnostic> {
        let (indent, label) = (indentation(&first.text), root_label(first.rest()));
        let mut text = String::clone(&first.text);
        // A tree without indentation has brackets at the margin all the way down.
        let mut may_have_ended = first.rest().as_bytes().contains(&shape.closer);
        // From the first such line on: the lines, and how long the text was before them.
        let (mut doubtful, mut certain_length) = (Vec::new(), 0);
        let (mut beginnings, mut whole_trees, mut depth_at_beginning) = (0, 0, 0);
        let mut unreadable = None;
        while let Some(line) = self.line()? {
            let content = line.text.as_deref().unwrap_or_default();
            let rest = skip_markup(content);
            let is_outdented =
                rest.as_bytes().first() == Some(&shape.opener) && indentation(content) <= indent;
            let is_root = is_outdented && root_label(rest) == label;
            // These labels are never those of an inner node.
            let is_certain = is_root && matches!(label, "" | "TOP" | "ROOT" | "VROOT" | "S1");
            if is_certain || (is_outdented && may_have_ended) {
                if doubtful.is_empty() {
                    certain_length = text.len();
                }
                whole_trees +=
                    usize::from(is_root && beginnings > 0 && depth == depth_at_beginning);
                (beginnings, depth_at_beginning) = (beginnings + 1, depth);
            }
            if beginnings > 0 {
                doubtful.push(line.clone());
            } else if let Err(error) = &line.text {
                unreadable.get_or_insert_with(|| error.clone());
            }
            if is_certain || beginnings > MAX_DOUBTFUL_LINES {
                break;
            }
            text.extend(["\n", content]);
            may_have_ended = may_have_ended
                || rest.is_empty()
                || (!is_outdented && content.as_bytes().contains(&shape.closer));
            let Some(length) = close(content, shape, &mut depth) else { continue };
            // Another tree's spare bracket can close this one, over the whole trees between them.
            if 2 * whole_trees >= beginnings.max(1)
                || doubtful.iter().any(|line| line.text.is_err())
            {
                break;
            }
            let end = text.len() - (content.len() - length);
            if length < content.len() {
                let (text, bytes) = (content.to_owned().into(), length..content.len());
                self.current = Some(Excerpt { text, bytes, line: line.number });
            }
            let tree = Excerpt { text: text.into(), bytes: first.bytes.start..end, ..first };
            return Ok(unreadable.map_or(Ok(tree), Err));
        }
        if !doubtful.is_empty() {
            text.truncate(certain_length);
            self.lines.put_back(doubtful);
        }
        let bytes = first.bytes.start..text.len();
        Ok(unreadable.map_or(Ok(Excerpt { text: text.into(), bytes, ..first }), Err))
    }
}

/// Counts a line's brackets, and gives its length up to the one that closes the tree.
fn close(line: &str, shape: Shape, depth: &mut usize) -> Option<usize> {
    let last = line.bytes().position(|byte| {
        *depth = *depth + usize::from(byte == shape.opener) - usize::from(byte == shape.closer);
        *depth == 0
    });
    last.map(|last| last + 1)
}

fn indentation(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The label after the bracket that opens a text. It may be empty.
fn root_label(text: &str) -> &str {
    let ends_label = |character: char| character.is_whitespace() || "()[]".contains(character);
    text[1..].trim_start().split(ends_label).next().unwrap_or_default()
}

/// Skips white space, SGML tags, and the text between tags unless it is a tree.
fn skip_markup(text: &str) -> &str {
    let mut rest = text.trim_start();
    while rest.starts_with('<') {
        let closer = if rest.starts_with("<!--") { "-->" } else { ">" };
        rest = rest.split_once(closer).map_or("", |(_, after)| after.trim_start());
        let content = &rest[..rest.find("</").unwrap_or(rest.len())];
        // A headline such as `(AP) Rain at last` is no tree.
        let is_tree = Shape::opening(content).is_some_and(|shape| {
            close(content, shape, &mut 0).is_none_or(|length| {
                let after = content[length..].trim_start();
                after.is_empty() || after.starts_with(['<', '(', ')', '[', ']'])
            })
        });
        if !is_tree {
            rest = &rest[rest.find('<').unwrap_or(rest.len())..];
        }
    }
    rest
}

/// Drops the marks that editors leave unseen, and writes each no-break space in one way.
fn without_invisible_marks(line: String) -> String {
    if line.is_ascii() && !line.ends_with('\x1a') {
        return line;
    }
    let visible = line.chars().filter_map(|character| match character {
        '\u{feff}' | '\u{200b}' | '\u{ad}' | '\x1a' => None,
        '\u{2007}' | '\u{202f}' => Some('\u{a0}'),
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some(' '),
        _ => Some(character),
    });
    visible.collect()
}
