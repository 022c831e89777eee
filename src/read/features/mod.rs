//! Feature grammars: NLTK's `.fcfg`, and Prolog's definite clause grammars.
//!
//! Each rule is read as its backbone, which goes where any rule goes, and its shape: the same
//! categories with their features.

mod cursor;
mod dcg;
mod detect;
mod fcfg;
mod formula;
mod prolog;
mod slips;
mod structure;

use std::sync::Arc;

pub(super) use detect::dialect_of;
use foldhash::fast::RandomState;
use indexmap::IndexMap;
pub(crate) use slips::{Severity, idle_rules, slips};

use self::cursor::{Cursor, Fault};
use super::Dialect;
use super::dialect::Notation;
use super::names::NameTable;
use super::number::Weight;
use super::options::Options;
use super::rules::{Body, Rules};
use super::source::{Place, Report, Source};
use super::start::Declared;
use crate::diagnostic::Diagnostic;
use crate::features::{AtomId, Cell, FeatureRules, Graph, Heap, Kind, Ref, ShapeId};
use crate::grammar::spelling::is_epsilon;
use crate::grammar::{Category, Grammar, Symbol, nfc};

/// The readers recurse into brackets, so a raised limit on nesting stops here.
const MAX_NESTING: usize = 200;

/// A symbol on a right side.
enum Part<'a> {
    /// Its name, and where that stands.
    Category(String, &'a str),
    Word(String),
}

struct WrittenRule<'a> {
    lhs: String,
    rhs: Vec<Part<'a>>,
    /// Absent where no category has features.
    shape: Option<ShapeId>,
    weight: Weight,
    /// Where it stands in the file.
    text: &'a str,
}

/// The rules of one file.
pub(super) struct FeatureFile<'a> {
    source: &'a Source,
    dialect: Dialect,
    rules: Vec<WrittenRule<'a>>,
    /// The names of the start symbols that it declares.
    starts: Vec<&'a str>,
}

/// What all the files of a grammar share.
pub(super) struct FeatureReader {
    heap: Heap,
    /// Each shape without the names of its variables, and with them.
    shapes: IndexMap<Graph, Graph, RandomState>,
    /// The start symbols that were given features, each as a list of one category.
    starts: Vec<(String, Graph)>,
    dialects: Vec<Dialect>,
    max_nesting: usize,
}

impl FeatureReader {
    pub(super) fn new(options: &Options) -> Self {
        let (heap, shapes, starts, dialects) = Default::default();
        Self { heap, shapes, starts, dialects, max_nesting: options.max_nesting.min(MAX_NESTING) }
    }

    /// Whether some file is in a notation with features.
    pub(super) fn is_in_use(&self) -> bool {
        !self.dialects.is_empty()
    }

    /// The features that the rules read so far give their categories, if features are in use.
    pub(super) fn feature_names(&self) -> Option<foldhash::HashSet<Box<str>>> {
        let categories = self.shapes.keys().flat_map(|shape| {
            (0..shape.root().cells.len()).flat_map(|position| shape.category(position).cells)
        });
        let features: foldhash::HashSet<AtomId> = categories.map(|cell| cell.feature).collect();
        let names = features.into_iter().map(|feature| self.heap.atoms.text(feature).into());
        self.is_in_use().then(|| names.collect())
    }

    pub(super) fn scan<'a>(
        &mut self,
        source: &'a Source,
        dialect: Dialect,
        names: &mut NameTable,
        report: &mut Report,
    ) -> FeatureFile<'a> {
        self.dialects.push(dialect);
        let mut file = FeatureFile { source, dialect, rules: Vec::new(), starts: Vec::new() };
        match dialect {
            Dialect::Dcg => dcg::read(self, &mut file, report),
            _ => fcfg::read(self, &mut file, report),
        }
        for rule in &file.rules {
            let lhs = names.intern(&rule.lhs);
            names.add_left_side(lhs);
            for part in &rule.rhs {
                if let Part::Category(name, _) = part {
                    names.intern(name);
                }
            }
        }
        file
    }

    /// The shape of a rule whose categories are in the heap, unless none of them has features.
    fn shape(&mut self, categories: &[Ref]) -> Option<ShapeId> {
        let is_bare =
            |&category: &Ref| self.heap.node(category).is_some_and(|it| it.cells.len() == 1);
        (!categories.iter().all(is_bare)).then(|| self.intern(categories))
    }

    fn intern(&mut self, categories: &[Ref]) -> ShapeId {
        let graph = self.graph(categories);
        let entry = self.shapes.entry(graph.clone().anonymous());
        let id = ShapeId(entry.index() as u32);
        entry.or_insert(graph);
        id
    }

    fn graph(&mut self, categories: &[Ref]) -> Graph {
        self.heap.evaluate();
        let list = self.heap.sequence(Kind::List, categories.iter().copied());
        self.heap.extract(list)
    }

    fn bare_category(&mut self, name: &str) -> Ref {
        let value = self.heap.atoms.symbol(name).into();
        self.heap.add(Kind::Structure, &[Cell { feature: AtomId::NAME, value }])
    }

    /// Reads a category that stands alone: its name, and its structure in the heap.
    fn category<'t>(&mut self, text: &'t str) -> Result<(String, Ref), Fault<'t>> {
        self.heap.clear();
        let mut cursor = Cursor::new(text, self.max_nesting);
        let found = match self.dialects[..] {
            [Dialect::Dcg, ..] if !split_name(text).1.starts_with(['[', '/']) => {
                dcg::category(self, &mut cursor)?
            }
            _ => {
                let mut scope = structure::Scope::new(&mut self.heap);
                let (name, category) = scope.category(&mut cursor)?;
                scope.finish()?;
                (nfc(name).into_owned(), category)
            }
        };
        cursor.skip_blanks();
        match cursor.rest().is_empty() {
            true => Ok(found),
            false => Err(cursor.fault("this follows a category", "write one, as N[NUM=sg]")),
        }
    }

    fn has_features(&self, text: &str) -> bool {
        self.is_in_use() && !split_name(text).1.is_empty()
    }

    /// The name and shape of a lexicon's category, such as `N[NUM=sg]`. `None` after an error.
    pub(super) fn entry(
        &mut self,
        text: &str,
        place: Place,
        report: &mut Report,
    ) -> Option<(String, Option<ShapeId>)> {
        if !self.has_features(text) {
            return Some((text.to_owned(), None));
        }
        let complain = |fault: Fault| {
            report.error(place, format!("in the category {text}, {}", fault.message), fault.fix);
        };
        let (name, category) = self.category(text).map_err(complain).ok()?;
        Some((name, self.shape(&[category])))
    }

    /// The names of the start symbols that the user gave, which replace those of the files.
    pub(super) fn start_names(&mut self, given: &[String], report: &mut Report) -> Vec<String> {
        if !given.is_empty() {
            self.starts.clear();
        }
        let name = |text: &String| match self.is_in_use().then(|| self.category(text)) {
            Some(Ok((name, category))) => {
                let graph = self.graph(&[category]);
                self.starts.push((name.clone(), graph));
                Some(name)
            }
            Some(Err(fault)) if self.has_features(text) => {
                let message = format!("in the start symbol {text}, {}", fault.message);
                report.push(Diagnostic::error(message).suggest(fault.fix));
                None
            }
            _ => Some(text.clone()),
        };
        given.iter().filter_map(name).collect()
    }

    /// Gives the grammar its features, if it has any. `shapes` are those of its first rules.
    pub(super) fn finish(
        mut self,
        grammar: Grammar,
        shapes: &[Option<ShapeId>],
        report: &mut Report,
    ) -> Option<Grammar> {
        let is_bare = |(_, start): &(String, Graph)| start.category(0).cells.len() == 1;
        if self.shapes.is_empty() && self.starts.iter().all(is_bare) {
            return Some(grammar);
        }
        if let Some(rule) = grammar.rules().find(|rule| rule.is_pattern()) {
            let (file, line) = rule.origin().unwrap_or_default();
            let error = Diagnostic::error("a feature grammar has no optional or repeated parts");
            report.push(error.suggest("write a rule for each choice").at_line(file, line));
            return None;
        }
        let mut bare_shapes = foldhash::HashMap::<Vec<Category>, ShapeId>::default();
        let shape_ids = grammar.rules().map(|rule| {
            shapes.get(rule.id().index()).copied().flatten().unwrap_or_else(|| {
                let daughters = rule.rhs().iter().filter_map(|symbol| symbol.as_category());
                let categories = std::iter::once(rule.lhs()).chain(daughters).collect();
                *bare_shapes.entry(categories).or_insert_with_key(|categories| {
                    self.heap.clear();
                    let bare = |&category: &Category| self.bare_category(grammar.name(category));
                    let categories: Vec<Ref> = categories.iter().map(bare).collect();
                    self.intern(&categories)
                })
            })
        });
        let shape_ids = shape_ids.collect();
        for name in grammar.starts().iter().map(|&start| grammar.name(start)) {
            if self.starts.iter().all(|(known, _)| known != name) {
                let category = self.bare_category(name);
                let graph = self.graph(&[category]);
                self.starts.push((name.to_owned(), graph));
            }
        }
        let grammar = grammar.with_features(FeatureRules {
            atoms: Arc::new(self.heap.atoms),
            shapes: self.shapes.into_values().collect(),
            shape_ids,
            starts: self.starts.into_iter().map(|(_, graph)| graph).collect(),
            is_prolog: self.dialects.iter().all(|&dialect| dialect == Dialect::Dcg),
        });
        slips(&grammar, Severity::Certain).into_iter().for_each(|slip| report.push(slip));
        Some(grammar)
    }
}

impl<'a> FeatureFile<'a> {
    pub(super) fn starts(&self) -> impl Iterator<Item = Declared<'a>> {
        let declared = |name| Declared { place: self.source.at(name), may_lack_rules: false };
        self.starts.iter().copied().map(declared)
    }

    pub(super) fn emit(self, rules: &mut Rules<'a>, report: &mut Report) -> Notation {
        for rule in &self.rules {
            let lhs = rules.builder.category(&rule.lhs);
            let symbol = |part: &Part<'a>| match part {
                Part::Category(name, text) => rules.used_category(name, self.source.at(text)),
                Part::Word(word) => Symbol::Word(rules.builder.word(word)),
            };
            let rhs: Vec<Symbol> = rule.rhs.iter().map(symbol).collect();
            let body = rule.shape.map_or(Body::Plain(&rhs), |shape| Body::Shaped(&rhs, shape));
            let place = self.source.at(rule.text);
            let line = self.source.line_at(place.span.start).0;
            rules.add((lhs, body, rule.weight), (place, line), report);
        }
        let description = match self.dialect {
            Dialect::Dcg => "definite clause grammar",
            _ => "feature grammar",
        };
        Notation { description: description.into(), dialect: Some(self.dialect) }
    }

    fn complain(&self, fault: Fault<'a>, report: &mut Report) {
        report.error(self.source.at(fault.at), fault.message, fault.fix);
    }
}

/// A lexicon's category with the features from its other columns: `N`, and the cells `NUM=sg` and
/// `3` under no feature's name and under `PER`, give `N[NUM=sg, PER=3]`.
pub(super) fn with_features<'c>(
    category: &str,
    cells: impl Iterator<Item = (Option<&'c str>, &'c str)>,
) -> String {
    let written = cells.filter(|(_, cell)| !cell.is_empty()).map(|(feature, cell)| match feature {
        Some(feature) => format!("{feature}={cell}"),
        None => {
            let inside = cell.strip_prefix('[').and_then(|cell| cell.strip_suffix(']'));
            inside.unwrap_or(cell).to_owned()
        }
    });
    let (written, (name, rest)) = (written.collect::<Vec<_>>().join(", "), split_name(category));
    match rest.strip_prefix('[') {
        _ if written.is_empty() => category.to_owned(),
        Some(more) => format!("{name}[{written}, {more}"),
        None => format!("{name}[{written}]{rest}"),
    }
}

/// The name of a category that may have features, and what follows it.
pub(super) fn split_name(category: &str) -> (&str, &str) {
    category.split_at(category.find(['[', '/', '(']).filter(|&at| at > 0).unwrap_or(category.len()))
}

/// Whether a bare name on a right side stands for the empty string.
fn is_empty_mark(name: &str) -> bool {
    is_epsilon(name) && !name.is_ascii()
}
