//! JFLAP's .jff files, in which a capital letter is a category and any other character a word.

use roxmltree::{Document, Node};

use super::names::NameTable;
use super::number::Weight;
use super::rules::{Body, Rules};
use super::source::{Report, Source, Span, quote};
use super::start::Declared;
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::is_epsilon;

/// JFLAP nests three deep, and the XML parser recurses.
const MAX_DEPTH: usize = 32;

pub(super) fn is_jflap(text: &str) -> bool {
    let text = text.trim_start();
    let is_root =
        || text.strip_prefix("<structure>").is_some_and(|rest| rest.trim_start().starts_with('<'));
    text.starts_with("<?xml") || text.starts_with("<!--") || is_root()
}

struct Production {
    left: String,
    right: String,
    span: Span,
}

pub(super) struct Jflap<'a> {
    source: &'a Source,
    productions: Vec<Production>,
}

impl<'a> Jflap<'a> {
    pub(super) fn scan(source: &'a Source, names: &mut NameTable, report: &mut Report) -> Self {
        let productions = productions(source, report).unwrap_or_else(|error| {
            report.push(error);
            Vec::new()
        });
        for production in &productions {
            let left = names.intern(&production.left);
            names.add_left_side(left);
            for capital in production.right.matches(char::is_uppercase) {
                names.intern(capital);
            }
        }
        Self { source, productions }
    }

    /// JFLAP starts from the first rule, whatever its name.
    pub(super) fn start(&self) -> Option<Declared<'a>> {
        let first = self.productions.first()?;
        let element = self.source.get(first.span);
        let inside = &element[element.find("<left>")? + "<left>".len()..];
        let name =
            inside.trim_start().get(..first.left.len()).filter(|&name| name == first.left)?;
        Some(Declared { place: self.source.at(name), may_lack_rules: false })
    }

    pub(super) fn emit(&self, names: &NameTable, rules: &mut Rules<'a>, report: &mut Report) {
        for Production { left, right, span } in &self.productions {
            let (lhs, place) = (rules.builder.category(left), self.source.place(*span));
            let mut rhs = Vec::new();
            for symbol in right.matches(|c: char| !c.is_whitespace()) {
                if names.defines(symbol)
                    || symbol.starts_with(char::is_uppercase) && !is_epsilon(symbol)
                {
                    rhs.push(rules.used_category(symbol, place));
                } else if !is_epsilon(symbol) {
                    rhs.push(rules.builder.word(symbol).into());
                }
            }
            let (line, _) = self.source.line_at(span.start);
            rules.add((lhs, Body::Plain(&rhs), Weight::Absent), (place, line), report);
        }
    }
}

fn productions(source: &Source, report: &mut Report) -> Result<Vec<Production>, Diagnostic> {
    const FIX: &str = "save it from JFLAP's grammar editor";
    if let Some(tag) = too_deep(&source.text) {
        let error = Diagnostic::error("the XML nests too deep for a JFLAP grammar").suggest(FIX);
        return Err(source.at(tag).locate(error));
    }
    let start = source.text.len() - source.text.trim_start().len();
    let document = Document::parse(&source.text[start..]).map_err(|error| {
        let line = source.line_at(start as u32).0 + error.pos().row - 1;
        let line =
            source.lines().nth(line as usize - 1).map_or(&source.text[..0], |(_, text)| text);
        let column = line.char_indices().nth(error.pos().col as usize - 1).map_or(0, |(at, _)| at);
        let error = Diagnostic::error(format!("the XML is not well-formed: {error}")).suggest(FIX);
        source.at(&line[column..column]).locate(error)
    })?;
    let span = |node: Node| source.span(&source.text[start..][node.range()]);
    let text = |parent: Node, tag: &str| {
        let child = parent.children().find(|child| child.has_tag_name(tag))?;
        let parts = child.children().filter(Node::is_text).filter_map(|part| part.text());
        Some(crate::grammar::nfc(parts.collect::<String>().trim()).into_owned())
    };
    let root = document.root_element();
    if text(root, "type").as_deref() != Some("grammar") {
        let message = match text(root, "type") {
            Some(kind) => {
                format!("this JFLAP file has the type {}, and is not a grammar", quote(&kind))
            }
            None => "this XML is not a JFLAP grammar".into(),
        };
        return Err(source.place(span(root)).locate(Diagnostic::error(message).suggest(FIX)));
    }
    let mut productions = Vec::new();
    for node in root.descendants().filter(|node| node.has_tag_name("production")) {
        let [left, right] = ["left", "right"].map(|tag| text(node, tag).unwrap_or_default());
        if left.chars().count() == 1 {
            productions.push(Production { left, right, span: span(node) });
        } else if !(left.is_empty() && right.is_empty()) {
            let message = format!("the left side {} is not one symbol", quote(&left));
            report.error(
                source.place(span(node)),
                message,
                "a context-free rule has one letter on its left",
            );
        }
    }
    Ok(productions)
}

/// The first tag past the limit. Where the markup is odd, this errs on the deep side.
fn too_deep(mut text: &str) -> Option<&str> {
    let mut depth = 0usize;
    loop {
        text = &text[text.find('<')?..];
        let sections = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = sections.into_iter().find(|(open, _)| text.starts_with(open)) {
            text = text[open.len()..].split_once(close)?.1;
            continue;
        }
        let (tag, rest) = text.split_at(text[1..].find(['<', '>']).map_or(text.len(), |at| at + 1));
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with('/') || tag.contains(['"', '\'']) {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Some(tag);
        }
        text = rest;
    }
}
