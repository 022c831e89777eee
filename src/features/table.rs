//! Values spelt out for reading: each as a tree in preorder, with its shared parts tagged.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::formula::{MAX_FORMULA_SIZE, MAX_REDUCTIONS};
use super::{Atom, AtomId, Features, Formula, Heap, Kind, Ref};

/// A shared term of more parts than this is tagged, and not written out again.
const MOST_PARTS_REPEATED: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shown {
    Symbol,
    Integer,
    Boolean(bool),
    Variable,
    Formula,
    /// A value that was spelt out before, at this entry.
    Repeat(usize),
    /// A value whose parts follow. The text is a category's name or a functor.
    Node(Kind),
}

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) feature: AtomId,
    pub(super) feature_name: Range<u32>,
    pub(super) text: Range<u32>,
    pub(super) shown: Shown,
    /// 0 for a value that is not shared.
    pub(super) tag: u32,
    /// Whether a [`Shown::Repeat`] refers to it.
    pub(super) is_repeated: bool,
    /// The index after its last part.
    pub(super) next: usize,
}

/// Some values, such as the categories of a tree's constituents.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    text: String,
    pub(super) entries: Vec<Entry>,
    roots: Vec<usize>,
    pub(super) is_prolog: bool,
    /// Whether the text is to read back as a rule.
    pub(super) is_rule: bool,
    /// Why a formula is not in normal form.
    pub(super) warning: Option<String>,
}

impl Table {
    /// Each category is whole by itself, and its formulas are reduced. A feature of which nothing
    /// is known is left out.
    pub(crate) fn of_categories(heap: &mut Heap, categories: &[Ref], is_prolog: bool) -> Self {
        Writer::new(heap, categories, Self { is_prolog, ..Self::default() }).finish(categories)
    }

    /// Everything is as it was written, and a shared value is spelt out once for all categories.
    pub(super) fn of_rule(heap: &mut Heap, categories: &[Ref], is_prolog: bool) -> Self {
        let table = Self { is_prolog, is_rule: true, ..Self::default() };
        Writer::new(heap, categories, table).finish(categories)
    }

    pub(crate) fn get(&self, position: usize) -> Features<'_> {
        Features::new(self, self.roots[position])
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.entries[..]) + self.text.len()
    }

    pub(super) fn slice(&self, range: &Range<u32>) -> &str {
        &self.text[range.start as usize..range.end as usize]
    }

    /// The entries of a value's parts.
    pub(super) fn parts(&self, entry: usize) -> impl Iterator<Item = usize> + Clone + use<'_> {
        let within = move |part: usize| (part < self.entries[entry].next).then_some(part);
        std::iter::successors(within(entry + 1), move |&part| within(self.entries[part].next))
    }

    fn store(&mut self, text: &str) -> Range<u32> {
        self.text.push_str(text);
        (self.text.len() - text.len()) as u32..self.text.len() as u32
    }
}

/// Gives distinct variables distinct names.
#[derive(Default)]
pub(super) struct VariableNames {
    names: HashMap<Ref, AtomId>,
    taken: HashSet<AtomId>,
    last_number: HashMap<Option<AtomId>, usize>,
    is_prolog: bool,
}

impl VariableNames {
    /// A name for a variable, or for any other value that a formula cannot hold.
    pub(super) fn name(&mut self, heap: &mut Heap, value: Ref) -> AtomId {
        *self.names.entry(value).or_insert_with(|| {
            let written = heap.node(value).and_then(|node| node.variable_name());
            let stem = match (written.map(|name| heap.atoms.text(name)), self.is_prolog) {
                (name, true) => name.unwrap_or("X").to_owned(),
                (name, false) => format!("?{}", name.unwrap_or("x")),
            };
            let mut name = heap.atoms.symbol(&stem);
            while !self.taken.insert(name) {
                let number = self.last_number.entry(written).or_insert(1);
                *number += 1;
                name = heap.atoms.symbol(&format!("{stem}{number}"));
            }
            name
        })
    }
}

enum Step {
    Enter(AtomId, Ref),
    Close(usize),
}

struct Writer<'h> {
    heap: &'h mut Heap,
    table: Table,
    /// How many cells hold each node.
    holders: HashMap<Ref, u32>,
    tags: HashMap<Ref, u32>,
    /// The entry of each node that has been spelt out.
    written: HashMap<Ref, usize>,
    variables: VariableNames,
    feature_names: HashMap<AtomId, Range<u32>>,
}

impl<'h> Writer<'h> {
    fn new(heap: &'h mut Heap, roots: &[Ref], table: Table) -> Self {
        let (mut holders, mut pending) = (HashMap::<Ref, u32>::default(), roots.to_vec());
        while let Some(value) = pending.pop() {
            let Some(node) = heap.node(value) else { continue };
            let count = holders.entry(heap.resolve(value)).or_default();
            *count += 1;
            if *count == 1 {
                pending.extend(node.values());
            }
        }
        let variables = VariableNames { is_prolog: table.is_prolog, ..Default::default() };
        let (tags, written, feature_names) = Default::default();
        Self { heap, table, holders, tags, written, variables, feature_names }
    }

    fn finish(mut self, roots: &[Ref]) -> Table {
        for &root in roots {
            crate::watch::require_room("a tree's features", 2 * self.table.bytes());
            crate::watch::checkpoint();
            if !self.table.is_rule {
                self.written.clear();
            }
            self.table.roots.push(self.table.entries.len());
            let mut steps = vec![Step::Enter(AtomId::NAME, root)];
            while let Some(step) = steps.pop() {
                match step {
                    Step::Enter(feature, value) => self.enter(feature, value, &mut steps),
                    Step::Close(entry) => self.table.entries[entry].next = self.table.entries.len(),
                }
            }
        }
        self.table
    }

    fn enter(&mut self, feature: AtomId, value: Ref, steps: &mut Vec<Step>) {
        let (value, index) = (self.heap.resolve(value), self.table.entries.len());
        let mut tag = 0;
        let (shown, text) = match (value.atom(), self.heap.node(value).map(|node| node.kind())) {
            (Some(atom), _) => self.atom(atom),
            (_, Some(Kind::Variable) | None) => (Shown::Variable, self.variable(value)),
            (_, Some(Kind::Formula)) => self.formula_with_holes(value),
            (_, Some(kind)) => match self.spelt_out_before(value, kind) {
                Some(first) => {
                    tag = self.tag(value);
                    self.table.entries[first].tag = tag;
                    self.table.entries[first].is_repeated = true;
                    (Shown::Repeat(first), String::new())
                }
                None => {
                    if kind == Kind::Structure && self.holders[&value] > 1 {
                        tag = self.tag(value);
                    }
                    self.written.entry(value).or_insert(index);
                    let (name, parts) = self.parts(value, kind);
                    steps.push(Step::Close(index));
                    steps.extend(
                        parts.into_iter().rev().map(|(name, part)| Step::Enter(name, part)),
                    );
                    (Shown::Node(kind), name)
                }
            },
        };
        let store = || self.table.store(self.heap.atoms.text(feature));
        let feature_name = self.feature_names.entry(feature).or_insert_with(store).clone();
        let text = self.table.store(&text);
        // A value whose parts are still being written has no end yet.
        let next = if matches!(shown, Shown::Node(_)) { usize::MAX } else { index + 1 };
        let entry = Entry { feature, feature_name, text, shown, tag, is_repeated: false, next };
        self.table.entries.push(entry);
    }

    fn spelt_out_before(&self, value: Ref, kind: Kind) -> Option<usize> {
        self.written.get(&value).copied().filter(|&first| {
            kind == Kind::Structure || self.table.entries[first].next - first > MOST_PARTS_REPEATED
        })
    }

    fn tag(&mut self, value: Ref) -> u32 {
        let next = self.tags.len() as u32 + 1;
        *self.tags.entry(value).or_insert(next)
    }

    fn variable(&mut self, value: Ref) -> String {
        if self.table.is_prolog && self.holders[&value] == 1 {
            return "_".to_owned();
        }
        let name = self.variables.name(self.heap, value);
        self.heap.atoms.text(name).to_owned()
    }

    fn atom(&mut self, atom: AtomId) -> (Shown, String) {
        match self.heap.atoms.get(atom) {
            Atom::Symbol(text) => (Shown::Symbol, text.to_string()),
            Atom::Integer(text) => (Shown::Integer, text.to_string()),
            Atom::Boolean(value) => (Shown::Boolean(*value), self.heap.atoms.text(atom).to_owned()),
            Atom::Formula(formula) => self.formula(Some(formula.clone())),
        }
    }

    fn formula_with_holes(&mut self, value: Ref) -> (Shown, String) {
        let members = self.heap.members(value);
        let formula = self.heap.fill(&members, &mut |heap, hole| self.variables.name(heap, hole));
        self.formula(if self.table.is_rule { formula } else { formula.map(Formula::normal_form) })
    }

    fn formula(&mut self, formula: Option<Formula>) -> (Shown, String) {
        if !formula.as_ref().is_some_and(Formula::is_normal) {
            self.table.warning = Some(format!(
                "a formula has no normal form within the limits of {MAX_REDUCTIONS} steps and \
                 {MAX_FORMULA_SIZE} symbols, so it is not reduced"
            ));
        }
        (Shown::Formula, formula.map_or("...".to_owned(), |formula| formula.text(&self.heap.atoms)))
    }

    /// A node's name or functor, and its parts in the order of showing.
    fn parts(&mut self, value: Ref, kind: Kind) -> (String, Vec<(AtomId, Ref)>) {
        let cells = self.heap.node(value).map_or(&[][..], |node| node.cells);
        let mut parts: Vec<_> = cells.iter().map(|cell| (cell.feature, cell.value)).collect();
        let mut name = String::new();
        if matches!(kind, Kind::Structure | Kind::Term)
            && let Some(&(AtomId::NAME, first)) = parts.first()
        {
            let first = self.heap.resolve(first);
            name = match first.atom() {
                Some(atom) => self.heap.atoms.text(atom).to_owned(),
                None => self.variable(first),
            };
            parts.remove(0);
        }
        let heap = &*self.heap;
        if kind == Kind::Structure {
            let is_unknown = |part: Ref| {
                heap.node(part).is_some_and(|node| node.kind() == Kind::Variable)
                    && self.holders[&heap.resolve(part)] == 1
            };
            let keeps_all = self.table.is_rule || self.table.is_prolog;
            parts.retain(|&(feature, part)| {
                feature != AtomId::ARITY && (keeps_all || !is_unknown(part))
            });
            // Prolog's arguments are the features 1, 2, ... 10, so there the shorter come first.
            parts.sort_by_key(|&(feature, _)| {
                let name = heap.atoms.text(feature);
                (feature == AtomId::SLASH, self.table.is_prolog.then_some(name.len()), name)
            });
        } else if kind == Kind::Set {
            parts.sort_by_cached_key(|&(_, part)| {
                let atom = heap.resolve(part).atom()?;
                let formula = heap.atoms.formula(atom).map(|formula| formula.text(&heap.atoms));
                Some(formula.unwrap_or_else(|| heap.atoms.text(atom).to_owned()))
            });
        }
        (name, parts)
    }
}
