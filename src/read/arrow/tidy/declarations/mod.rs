//! What stands above and below the rules: `Terminals: a, b`, bare lists, a start symbol, a title,
//! and the textbook's `G = (V, T, P, S)` with `P = {S → aSb, S → ε}`.

mod labelled;
mod phrases;
mod unlabelled;

use foldhash::HashSet;

use super::scan::{arrows, content, has_arrow, last_name};
use crate::grammar::spelling::{is_epsilon, quoted_length, unquote};
use crate::read::arrow::head::{self, Head};
use crate::read::number;
use crate::read::source::{Edits, Report, Source};
use phrases::{Key, members};

/// How many lines may stand above the first rule, and in one list.
const MAX_LINES: usize = 300;

/// The symbols that a file lists apart from its rules.
#[derive(Default)]
pub(in crate::read) struct Declarations {
    pub(in crate::read::arrow) categories: Vec<String>,
    /// Empty unless the file lists its words.
    pub(in crate::read::arrow) words: HashSet<String>,
}

fn is_rule(line: &str) -> bool {
    line.starts_with('|') || has_arrow(line)
}

/// Whether the next step reads this line as it stands.
fn needs_nothing(line: &str) -> bool {
    let is_plain_rule = || {
        Head::parse(line, false)
            .is_some_and(|head| head.is_sound() && !head.left.contains(['=', ':', '{']))
    };
    line.starts_with(['%', '|']) || head::weighted_start(line).is_some() || is_plain_rule()
}

/// Takes the declarations out of the text, and leaves a `%start` for the start symbol.
pub(super) fn take(source: &Source, report: &mut Report) -> (Edits, Declarations) {
    let is_directive = |line: &&str| !is_rule(line) && needs_nothing(line);
    let first = content(source).find(|line| !is_directive(line));
    let last = source
        .text
        .lines()
        .rev()
        .map(str::trim)
        .find(|line| !line.is_empty() && !head::is_comment(line));
    let opening = || content(source).take(MAX_LINES);
    let is_counted = || {
        2 * opening()
            .filter(|line| {
                !head::first_token(line).1.is_empty()
                    && number::parse(head::first_token(line).0).is_some()
                    && !has_arrow(line)
            })
            .count()
            > opening().count()
    };
    if first.into_iter().chain(last).all(needs_nothing) || is_counted() || !opening().any(has_arrow)
    {
        return Default::default();
    }
    let (mut lefts, mut right_sides) = (HashSet::default(), Vec::new());
    for line in content(source) {
        lefts.extend(
            arrows(line).map(|(at, _)| last_name(&line[..at])).filter(|name| !name.is_empty()),
        );
        right_sides
            .extend(arrows(line).next().map(|(_, end)| &line[end..]).or(line.strip_prefix('|')));
    }
    let mut reader = Reader {
        source,
        lefts,
        right_sides,
        edits: Edits::default(),
        found: Declarations::default(),
        kept: Vec::new(),
        has_start: false,
        likely_start: None,
        section: None,
    };
    let unlabelled = reader.labelled_lines();
    reader.unlabelled_lines(&unlabelled, report);
    reader.finish()
}

struct Reader<'a> {
    source: &'a Source,
    lefts: HashSet<&'a str>,
    right_sides: Vec<&'a str>,
    edits: Edits,
    found: Declarations,
    /// The parts of the current declaration that stay, each with what is put before it.
    kept: Vec<(&'a str, &'static str)>,
    has_start: bool,
    /// From a tuple, where `S` may only name a start symbol that is declared later.
    likely_start: Option<&'a str>,
    /// The heading whose value is on the lines below it.
    section: Option<Key>,
}

impl<'a> Reader<'a> {
    fn start(&mut self, name: &'a str) {
        self.kept.push((name, "\n%start "));
        self.has_start = true;
    }

    fn list(&mut self, key: Key, list: &'a str) {
        let list = list.split(" #").next().filter(|_| key == Key::Start).unwrap_or(list);
        let list = list
            .trim()
            .strip_suffix([';', '.'])
            .filter(|rest| rest.ends_with(char::is_alphanumeric))
            .unwrap_or(list);
        let members = members(list).into_iter();
        match key {
            Key::Categories => self.found.categories.extend(members.map(String::from)),
            Key::Words => self.found.words.extend(members.map(|word| match quoted_length(word) {
                Some(length) if length == word.len() => unquote(word).into_owned(),
                _ => word.to_owned(),
            })),
            Key::Start => members.for_each(|name| self.start(name)),
            Key::Rules => {}
        }
    }

    /// Whether some right side holds this text, perhaps glued to other symbols.
    fn is_mentioned(&self, text: &str) -> bool {
        self.right_sides.iter().take(10_000).any(|side| side.contains(text))
    }

    fn finish(mut self) -> (Edits, Declarations) {
        let source = self.source;
        let has_start =
            self.has_start || content(source).any(|line| head::start_list(line).is_some());
        if let Some(start) = self.likely_start.filter(|_| !has_start) {
            self.edits.replace(
                source,
                &source.text[source.text.len()..],
                format!("\n%start {start}"),
            );
        }
        let Declarations { categories, words } = &mut self.found;
        // Some books' V holds the words too.
        categories.retain(|name| {
            !words.contains(name)
                && !is_epsilon(name)
                && name.starts_with(|c: char| c.is_uppercase() || c == '<')
        });
        // A list with a range does not spell out its words.
        if words.iter().any(|word| {
            word.contains("..") || word.contains('…') || matches!(word.as_bytes(), [_, b'-', _])
        }) {
            words.clear();
        }
        (self.edits, self.found)
    }
}
