//! What stands above and below the rules: `Terminals: a, b`, bare lists, a start symbol, a title,
//! and the textbook's `G = (V, T, P, S)` with `P = {S → aSb, S → ε}`.

use foldhash::HashSet;

use super::scan::{arrows, content, first_line, has_arrow, last_name};
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::{
    angled_length, is_epsilon, looks_like_category, quoted_length, unquote,
};
use crate::read::arrow::head::{self, Head};
use crate::read::arrow::pieces::unquoted;
use crate::read::cells::heading_key;
use crate::read::number;
use crate::read::source::{Edits, Report, Source};

/// How many lines may stand above the first rule, and in one list.
const MAX_LINES: usize = 300;

/// The symbols that a file lists apart from its rules.
#[derive(Default)]
pub(in crate::read) struct Declarations {
    pub(in crate::read::arrow) categories: Vec<String>,
    /// Empty unless the file lists its words.
    pub(in crate::read::arrow) words: HashSet<String>,
}

#[derive(Clone, Copy, PartialEq)]
enum Key {
    Categories,
    Words,
    Start,
    Rules,
}

/// The letters that textbooks use for each, and the headings, as [`heading_key`] spells them.
const KEYS: [(Key, &str, &str); 4] = [
    (
        Key::Categories,
        "v n vn nt",
        "variables variable vars nonterminals nonterminal nonterminalsymbols nonterminalset categories \
         variáveis variaveis nãoterminais noterminales nonterminaux nichtterminale variablen",
    ),
    (
        Key::Words,
        "t e σ vt sigma",
        "terminals terminal terminalsymbols terminalset alphabet tokens terminais terminales \
         terminaux terminale alfabeto",
    ),
    (
        Key::Start,
        "s",
        "start startsymbol startvariable startstate startingsymbol startnonterminal initial \
         initialsymbol axiom axiome axioma inicial símboloinicial root",
    ),
    (
        Key::Rules,
        "p r",
        "productions production productionrules rules grammar grammarrules produções producoes \
         producciones regras reglas règles produktionen regeln",
    ),
];

/// The key that a heading names, and whether it is a mere letter, which could be a category.
fn key_of(heading: &str) -> Option<(Key, bool)> {
    let name = heading_key(heading.split('(').next().filter(|name| name.len() <= 48)?);
    let name = name.trim_start_matches("setof");
    let lists = |names: &str| names.split_ascii_whitespace().any(|known| known == name);
    KEYS.iter().find_map(|&(key, letters, headings)| {
        (lists(letters) || lists(headings)).then(|| (key, lists(letters)))
    })
}

/// The text before and after the `:` or `=` of a declaration.
fn split_heading(text: &str) -> Option<(&str, &str)> {
    let at = text
        .bytes()
        .take(64)
        .take_while(|&byte| byte != b'\n')
        .position(|byte| byte == b':' || byte == b'=')?;
    let (heading, value) = (&text[..at], text[at + 1..].trim_start_matches([' ', '\t']));
    let is_arrow = text[at..].starts_with("::") || text[at + 1..].starts_with(['>', '=']);
    (!is_arrow && !has_arrow(heading) && heading.contains(char::is_alphabetic))
        .then_some((heading.trim(), value))
}

/// The text without the punctuation and small words that join declarations.
fn skip_filler(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches([' ', '\t', ',', ';', '.']);
        let words = ["where", "with", "and", "let", "Let", "Where"].iter();
        match words.filter_map(|word| text.strip_prefix(word)).find(|rest| {
            !rest.starts_with(char::is_alphanumeric)
                && !has_arrow(&rest[..rest.floor_char_boundary(5)])
        }) {
            Some(rest) => text = rest.trim_start_matches(':'),
            None => return text,
        }
    }
}

/// The members of `a, b`, `a b` or `{'a', 'b'}`.
fn members(list: &str) -> Vec<&str> {
    let list = list.trim();
    let enclosed = |[open, close]: [char; 2]| {
        list.strip_prefix(open)?
            .strip_suffix(close)
            .filter(|inside| inside.contains(char::is_alphanumeric))
    };
    let mut rest = enclosed(['{', '}']).or(enclosed(['[', ']'])).unwrap_or(list).trim_start();
    let (mut members, mut follows_member) = (Vec::new(), false);
    while let Some(first) = rest.chars().next() {
        let bare = || {
            rest[first.len_utf8()..]
                .find(|c: char| c.is_whitespace() || c == ',')
                .map_or(rest.len(), |at| at + first.len_utf8())
        };
        let length = if first == ',' {
            1
        } else {
            quoted_length(rest).or(angled_length(rest)).unwrap_or_else(bare)
        };
        follows_member = !(follows_member && matches!(&rest[..length], "," | "|"));
        members.extend(follows_member.then_some(&rest[..length]));
        rest = rest[length..].trim_start();
    }
    members
}

/// The inside of the braces that open the text, and what follows them.
fn braced(text: &str) -> Option<(&str, &str)> {
    let (mut depth, mut offset) = (0, 0);
    for line in text.strip_prefix('{').map(|_| text)?.split_inclusive('\n') {
        for (at, character) in unquoted(line) {
            depth += i32::from(character == '{') - i32::from(character == '}');
            if depth == 0 {
                return Some((&text[1..offset + at], &text[offset + at + 1..]));
            }
        }
        offset += line.len();
    }
    None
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
    /// Takes every declaration that has a heading, and returns the other lines above the rules.
    fn labelled_lines(&mut self) -> Vec<&'a str> {
        let (source, mut unlabelled, mut end, mut is_above) = (self.source, Vec::new(), 0, true);
        // Failed searches for a closing brace are long, so their number is bounded.
        let mut attempts = MAX_LINES;
        // A printed grammar has a `%start`, and its names may hold `:` and `=`.
        let is_printed = content(source).next().is_some_and(|line| line.starts_with("%start"));
        for line in content(source) {
            let start = source.span(line).start as usize;
            let is_meant =
                line.starts_with('%') || is_printed && head::first_token(line).1.starts_with("->");
            if start < end || is_meant {
                is_above &= !has_arrow(line);
                continue;
            }
            let mut rest = &source.text[start..];
            while attempts > 0
                && let Some(after) = self.declaration(skip_filler(rest), &mut attempts)
            {
                self.remove(&rest[..rest.len() - after.len()]);
                rest = after;
            }
            end = source.text.len() - rest.len();
            if end > start {
                let tail = first_line(rest);
                let filler = if has_arrow(tail) {
                    &tail[..tail.len() - skip_filler(tail).len()]
                } else {
                    tail
                };
                self.edits.replace(source, filler, "\n");
                is_above &= !has_arrow(&source.text[start..end + tail.len()]);
            } else if is_rule(line) {
                (is_above, self.section) = (false, None);
            } else if skip_filler(line).is_empty() && is_above {
                self.edits.remove(source, line);
            } else if needs_nothing(line) || head::is_decoration(line) {
                self.section = None;
            } else if let Some(key) = self.section {
                self.list(key, line);
                self.remove(line);
            } else if is_above || self.is_start_below(line) {
                unlabelled.push(line);
            }
        }
        unlabelled
    }

    /// Whether this is a category alone on the last line, which the rule above does not await.
    fn is_start_below(&self, line: &str) -> bool {
        let range = self.source.span(line).range();
        let (above, below) = (&self.source.text[..range.start], &self.source.text[range.end..]);
        self.lefts.contains(line)
            && below.trim().is_empty()
            && above.ends_with('\n')
            && !above.trim_end().ends_with(['|', '\\', '>', '→', '='])
    }

    fn remove(&mut self, declaration: &str) {
        let (source, mut range) = (self.source, self.source.span(declaration).range());
        for (part, prefix) in self.kept.drain(..) {
            let part = source.span(part).range();
            self.edits.replace(source, &source.text[range.start..part.start], prefix);
            range.start = part.end;
        }
        self.edits.replace(source, &source.text[range], "\n");
    }

    fn start(&mut self, name: &'a str) {
        self.kept.push((name, "\n%start "));
        self.has_start = true;
    }

    /// Reads the declaration that opens the text, and returns what follows it.
    fn declaration(&mut self, text: &'a str, attempts: &mut usize) -> Option<&'a str> {
        let line = first_line(text);
        // NLTK prints `Grammar with 5 productions (start state = S)`.
        if let Some((_, start)) =
            line.strip_prefix("Grammar with ").and_then(|rest| rest.split_once("(start state = "))
        {
            self.start(start.trim_end().strip_suffix(')')?);
            return Some(&text[line.len()..]);
        }
        let (heading, value) = split_heading(text).unwrap_or((line, &text[line.len()..]));
        let is_heading = heading.len() < line.len();
        if is_heading || text.starts_with(['(', '{']) {
            *attempts -= 1;
        }
        let is_grammar_name = |name: &str| {
            let name = name.rsplit(' ').next().unwrap_or(name);
            name.starts_with('G')
                && heading_key(name).len() <= 3
                && is_heading
                && (heading != name || !self.is_mentioned(name) || value.starts_with('('))
        };
        if is_grammar_name(heading) || text.starts_with("({") {
            let value = if text.starts_with("({") { text } else { value };
            return self.tuple(value).or_else(|| self.rule_set(value)).or_else(|| {
                (first_line(value).is_empty() || is_rule(first_line(value))).then_some(value)
            });
        }
        if text.starts_with('{') {
            return self.rule_set(text);
        }
        let (key, is_letter) = key_of(heading)
            .filter(|_| !has_arrow(heading) && (is_heading || !self.lefts.contains(heading)))?;
        if is_letter && !is_heading {
            return None;
        }
        let (list, after) = match braced(value) {
            _ if key == Key::Rules => {
                self.section = None;
                let is_heading = first_line(value).is_empty() || is_rule(first_line(value));
                return self.rule_set(value.trim_start()).or(is_heading.then_some(value));
            }
            Some(set) => set,
            None if key == Key::Start && first_line(value).contains('=') => {
                value.split_at(first_line(value).find([',', ';'])?)
            }
            None => value.split_at(first_line(value).len()),
        };
        // `N: dog, cat` is a rule that has lost its arrow.
        let is_meant = match key {
            _ if !is_letter => true,
            Key::Words => {
                value.starts_with('{')
                    || !self.found.categories.is_empty()
                    || !self.is_mentioned(heading)
            }
            _ => members(list)
                .iter()
                .any(|name| self.lefts.contains(name.trim_end_matches(['.', ';']))),
        };
        if !is_meant || list.lines().any(has_arrow) && members(list).len() < 4 {
            return None;
        }
        self.section = (list.is_empty() && !value.starts_with('{')).then_some(key);
        self.list(key, list);
        Some(after)
    }

    /// `({S, A}, {a, b}, P, S)`.
    fn tuple(&mut self, text: &'a str) -> Option<&'a str> {
        let (mut rest, mut elements) = (text.strip_prefix(['(', '<', '⟨'])?, Vec::new());
        let after = loop {
            rest = rest.trim_start();
            let name_length =
                || angled_length(rest).or(first_line(rest).find([',', ';', ')', '>', '⟩']));
            let length = braced(rest).map(|(inside, _)| inside.len() + 2).or_else(name_length)?;
            elements.push(rest[..length].trim_end());
            rest = rest[length..].trim_start();
            match rest.strip_prefix([',', ';']) {
                Some(next) if elements.len() < 5 => rest = next,
                _ => break rest.strip_prefix([')', '>', '⟩']).filter(|_| elements.len() >= 4)?,
            }
        };
        for (index, &element) in elements.iter().enumerate() {
            if !element.starts_with('{') {
                let is_start =
                    index >= 2 && self.lefts.contains(element) && self.likely_start != Some("S");
                self.likely_start = if is_start { Some(element) } else { self.likely_start };
            } else if self.rule_set(element).is_none() {
                let has_categories = members(element).iter().any(|name| self.lefts.contains(name));
                self.list(
                    if has_categories { Key::Categories } else { Key::Words },
                    &element[1..element.len() - 1],
                );
            }
        }
        Some(after)
    }

    /// `{S → aSb, S → ε}`, of which the rules stay.
    fn rule_set(&mut self, text: &'a str) -> Option<&'a str> {
        let (inside, after) =
            braced(text).filter(|(inside, _)| has_arrow(first_line(inside.trim_start())))?;
        self.kept.push((inside, "\n"));
        for line in inside.lines().map(str::trim_end).filter(|line| line.ends_with([',', ';'])) {
            self.edits.remove(self.source, &line[line.len() - 1..]);
        }
        Some(after)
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

    /// Lines without a heading: the categories, the words, how many there are, the start, a title.
    fn unlabelled_lines(&mut self, lines: &[&'a str], report: &mut Report) {
        let lists: Vec<(&str, Vec<&str>)> = lines
            .iter()
            .take(MAX_LINES)
            .map(|&line| (line, members(line)))
            .filter(|(_, names)| !names.is_empty())
            .collect();
        let mut lone = Vec::new();
        let (mut first, mut follows_categories) = (None, false);
        for (line, names) in &lists {
            let defined = names.iter().filter(|&name| self.lefts.contains(name)).count();
            let known = names.iter().take(100).filter(|name| self.is_mentioned(name)).count();
            // `S NP VP` is rather a rule that has lost its arrow, unless it names all the left sides and `S` is one.
            let is_complete = || {
                self.lefts.iter().all(|left| names.contains(left))
                    && (self.lefts.contains(names[0]) || line.contains(','))
            };
            let is_name = |name: &&str| {
                self.lefts.contains(name)
                    || !name.starts_with(char::is_lowercase)
                        && name.starts_with(|c: char| c.is_alphabetic() || c == '<')
            };
            let is_in_place = std::mem::take(&mut follows_categories)
                && !names[0].starts_with(char::is_uppercase);
            match names[..] {
                [name] if defined == 1 => lone.push(name),
                [count] if number::is_integer(count) && known == 0 => {}
                _ if defined > 0 && is_complete() && names.iter().all(is_name) => {
                    self.list(Key::Categories, line);
                    follows_categories = true;
                }
                _ if defined == 0
                    && (2 * known > names.len().min(100) || is_in_place)
                    && !line.contains(['|', ':', '='])
                    && !names.iter().any(|name| name.len() == 1 && looks_like_category(name))
                    && (!looks_like_category(names[0]) || !self.found.categories.is_empty()) =>
                {
                    self.list(Key::Words, line);
                }
                _ if lines.len() <= 20 && self.is_title(line, names) => {
                    let note = Diagnostic::note("this line is no rule, and is skipped as a title")
                        .suggest("begin it with # to confirm this");
                    report.add(self.source.at(line), note);
                    self.edits.remove(self.source, line);
                    continue;
                }
                _ => continue,
            }
            first = first.or((names.len() > 1).then_some(*line));
            self.edits.remove(self.source, line);
        }
        // Where each category has a line, the start symbol is the one that comes again.
        let is_start = |last: &&&str| lone.len() == 1 || lone[..lone.len() - 1].contains(last);
        self.likely_start = lone.last().filter(is_start).copied().or(self.likely_start);
        if let Some(line) = first {
            let note = Diagnostic::note("this line is read as a list of the grammar's symbols")
                .suggest("begin it with `Variables:` or `Terminals:` to confirm this; a rule needs an arrow");
            report.add(self.source.at(line), note);
        }
    }

    fn is_title(&self, line: &str, words: &[&str]) -> bool {
        let is_symbol = |word: &&str| {
            self.lefts.contains(word)
                || looks_like_category(word) && word.len() <= 2
                || word.starts_with(char::is_uppercase) && self.is_mentioned(word)
        };
        let is_prose = |word: &&&str| {
            word.len() > 2 && word.chars().all(char::is_lowercase) && !self.is_mentioned(word)
        };
        let is_sentence =
            words.iter().take(20).filter(is_prose).count() >= 2 && !line.contains(['"', '\'']);
        !line.contains('|')
            && line.contains(char::is_alphabetic)
            && (is_sentence && words.len() > 3
                || !words.iter().take(20).any(is_symbol) && !line.contains(['"', '\'']))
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
