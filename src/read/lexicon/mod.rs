//! Lexicons: tables, and lines such as `snow → N, V`, `snow: N V` and `N -> snow | sky`.

mod form;
mod lines;
mod table;

use std::ops::Range;

use self::form::Form;
use super::LexiconOrder;
use super::dialect::Notation;
use super::features::{FeatureReader, split_name};
use super::names::{NameId, NameTable};
use super::number::Weight;
use super::rules::{Body, Rules};
use super::source::{Report, Source, Span};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::grammar::spelling::category_name;
use crate::grammar::{Category, Grammar, Symbol, nfc};

/// How many lines decide a lexicon's form and order.
const SAMPLE_LINES: usize = 1000;

/// Everything in the grammars that could be a category.
pub(super) struct Mentioned {
    categories: foldhash::HashSet<Box<str>>,
    /// The names of the features, under a feature grammar. A category may then have some.
    features: Option<foldhash::HashSet<Box<str>>>,
}

impl Mentioned {
    pub(super) fn new(
        names: &NameTable,
        induced: Option<&Grammar>,
        features: Option<foldhash::HashSet<Box<str>>>,
    ) -> Self {
        let mut set = foldhash::HashSet::default();
        let mut left_sides = names.ids().filter(|&id| names.left_sides(id) > 0);
        let may_be_compact = left_sides.all(|id| names.get(id).len() == 1);
        for run in names.ids().map(|id| names.get(id)) {
            if may_be_compact && !run.contains(|c: char| c.is_lowercase() && c > 'd') {
                set.extend(run.matches(char::is_uppercase).map(Box::from));
            }
            set.insert(category_name(run).into());
            if run.contains(['(', '{', '[', '*', '+', '?', ',']) {
                set.extend(
                    run.split(|c| "(){}[]*+?,/".contains(c))
                        .filter(|part| !part.is_empty())
                        .map(Box::from),
                );
            }
        }
        if let Some(grammar) = induced {
            set.extend(
                grammar.categories().filter_map(|category| grammar.label(category)).map(Box::from),
            );
        }
        Self { categories: set, features }
    }

    fn without_features<'t>(&self, category: &'t str) -> &'t str {
        if self.features.is_some() { split_name(category).0 } else { category }
    }

    fn has(&self, name: &str) -> bool {
        self.categories.contains(&*nfc(&category_name(self.without_features(name))))
    }

    /// The categories in a cell: `N`, `N, V`, `N|V`, and `N V` or `N/V` if one of them is known.
    fn categories<'t>(&self, cell: &'t str) -> impl Iterator<Item = &'t str> {
        let is_divider = |c: char| c.is_whitespace() || ",;|/".contains(c);
        let is_one = !cell.contains(is_divider)
            || !cell.contains(char::is_alphanumeric)
            || self.has(cell)
            || self.without_features(cell) != cell;
        let splits_all = !is_one && cell.split(is_divider).any(|part| self.has(part));
        let parts = cell.split(move |c| !is_one && ",;|".contains(c)).map(str::trim);
        let parts = parts.flat_map(move |part| {
            let splits = splits_all && !self.has(part);
            part.split(move |c: char| splits && c.is_whitespace())
        });
        let parts = parts.flat_map(move |part| {
            let splits =
                splits_all && !self.has(part) && part.split('/').all(|name| self.has(name));
            part.split(move |c| splits && c == '/')
        });
        parts.filter(|part| !part.is_empty())
    }

    fn is_in(&self, cell: &str) -> bool {
        self.categories(cell).any(|category| self.has(category))
    }
}

struct Entry {
    category: NameId,
    /// In [`Lexicon::words`]; empty for the empty string.
    word: Range<usize>,
    weight: Weight,
    line: u32,
    span: Span,
}

pub(super) struct Lexicon<'a> {
    source: &'a Source,
    entries: Vec<Entry>,
    words: String,
    description: String,
}

struct Reader<'a, 'r> {
    source: &'a Source,
    mentioned: &'r Mentioned,
    names: &'r mut NameTable,
    order: Option<LexiconOrder>,
    report: &'r mut Report,
    lexicon: Lexicon<'a>,
    /// Whether `1.500` is fifteen hundred, and whether that has been said.
    points_group: bool,
    has_noted_points: bool,
}

impl<'a> Lexicon<'a> {
    pub(super) fn read(
        source: &'a Source,
        mentioned: &Mentioned,
        names: &mut NameTable,
        order: Option<LexiconOrder>,
        report: &mut Report,
    ) -> Self {
        let lexicon =
            Self { source, entries: Vec::new(), words: String::new(), description: String::new() };
        let mut reader = Reader {
            source,
            mentioned,
            names,
            order,
            report,
            lexicon,
            points_group: false,
            has_noted_points: false,
        };
        let description = match Form::of(source) {
            Form::Table(delimiter) => reader.table(delimiter),
            Form::Spaced => reader.table(b' '),
            Form::Signed => reader.lines(),
        };
        reader.note_hashtag();
        if reader.lexicon.entries.is_empty() && !reader.report.has_errors() {
            reader
                .report
                .push(Diagnostic::warning("the lexicon has no entries").in_file(&source.name));
        }
        Self { description, ..reader.lexicon }
    }

    pub(super) fn emit(
        self,
        names: &NameTable,
        induced: Option<&Grammar>,
        (rules, features): (&mut Rules<'a>, &mut FeatureReader),
        report: &mut Report,
    ) -> Notation {
        let refined = induced.map(refined_tags).unwrap_or_default();
        let mut categories: Vec<Vec<Category>> = vec![Vec::new(); names.ids().len()];
        let mut shapes = vec![None; categories.len()];
        for Entry { category, word, weight, line, span } in self.entries {
            let (name, targets) =
                (category_name(names.get(category)), &mut categories[category as usize]);
            if targets.is_empty() {
                let read = features.entry(&name, self.source.place(span), report);
                let Some((name, shape)) = read else { continue };
                shapes[category as usize] = shape;
                *targets = refined
                    .get(&*name)
                    .cloned()
                    .unwrap_or_else(|| vec![rules.builder.category(&name)]);
            }
            let word = &self.words[word];
            let word = (!word.is_empty()).then(|| Symbol::from(rules.builder.word(word)));
            let body = match shapes[category as usize] {
                Some(shape) => Body::Shaped(word.as_slice(), shape),
                None => Body::Plain(word.as_slice()),
            };
            for &lhs in &*targets {
                rules.add((lhs, body, weight), (self.source.place(span), line), report);
            }
        }
        Notation { description: self.description, dialect: None }
    }
}

/// The categories of an induced grammar that have words, by the tag that trees show for them.
fn refined_tags(grammar: &Grammar) -> foldhash::HashMap<&str, Vec<Category>> {
    let mut tags: foldhash::HashMap<&str, Vec<Category>> = Default::default();
    for rule in grammar.rules().filter(|rule| matches!(rule.rhs(), [Symbol::Word(_)])) {
        let Some(label) = grammar.label(rule.lhs()) else { continue };
        let categories = tags.entry(label).or_default();
        if !categories.contains(&rule.lhs()) {
            categories.push(rule.lhs());
        }
    }
    tags
}

impl<'a> Reader<'a, '_> {
    fn add(&mut self, word: &str, category: &str, weight: Weight, (line, text): (u32, &str)) {
        let Lexicon { words, entries, .. } = &mut self.lexicon;
        // A word with several categories is stored once.
        let last = entries.last().map(|last| last.word.clone());
        let word = last.filter(|last| words[last.clone()] == *word).unwrap_or_else(|| {
            words.push_str(word);
            words.len() - word.len()..words.len()
        });
        if self.mentioned.features.is_some() {
            self.names.add_category(split_name(category).0);
        }
        let (category, span) = (self.names.add_category(category), self.source.span(text));
        entries.push(Entry { category, word, weight, line, span });
    }

    /// `#snow,N` is an entry that was put out of use, or else a hashtag.
    fn note_hashtag(&mut self) {
        let is_entry = |line: &&str| {
            let row = line.strip_prefix('#').filter(|rest| rest.starts_with(char::is_alphanumeric));
            let cells = row.and_then(|row| row.split_once([',', ';', '\t']));
            cells.is_some_and(|(word, rest)| !word.contains(' ') && self.mentioned.is_in(rest))
        };
        if let Some(line) = self.source.lines().map(|(_, line)| line).find(is_entry) {
            let note = Diagnostic::note("this line is read as a comment").suggest(
                "put a space after the # to confirm this, or double quotes around the word",
            );
            self.report.add(self.source.at(line), note);
        }
    }

    /// Which of the two sides of these lines holds the categories. The grammar usually tells.
    fn order<'s>(
        &mut self,
        sides: impl Iterator<Item = (&'s str, &'s str)> + Clone,
        first_line: &str,
    ) -> LexiconOrder {
        if let Some(order) = self.order {
            return order;
        }
        let votes = |test: &dyn Fn(&str) -> bool| {
            sides.clone().fold((0, 0), |(a, b), (left, right)| {
                (a + usize::from(test(left)), b + usize::from(test(right)))
            })
        };
        let (left, right) = votes(&|side| self.mentioned.is_in(side));
        let capitals = votes(&|side| side.starts_with(char::is_uppercase));
        let is_clear = left > 2 * right
            || right > 2 * left
            || left != right && left.cmp(&right) == capitals.0.cmp(&capitals.1);
        let (left, right) = if is_clear { (left, right) } else { capitals };
        let (order, other) = match left > right {
            true => (LexiconOrder::CategoryFirst, LexiconOrder::WordFirst),
            false => (LexiconOrder::WordFirst, LexiconOrder::CategoryFirst),
        };
        if !is_clear && sides.clone().next().is_some() {
            let warning = Diagnostic::warning(format!(
                "the grammar does not show which side holds the categories, so the lexicon is read as {order}"
            ));
            let fix = format!(
                "add the header word,category, or pass {} {order} or {other}",
                Setting("lexicon_order")
            );
            self.report.add(self.source.at(first_line), warning.suggest(fix));
        }
        order
    }
}

fn order_name(order: LexiconOrder) -> String {
    order.name().replace('-', " ")
}
