//! A grammar in the form that the charts use: at most two children to a production, with empty
//! and unit rules kept (Lange and Leiß 2009). Right sides that begin alike share partial items.

use std::sync::Arc;

use foldhash::HashMap;

use crate::components;
use crate::forest::{Kind, NO_RULE};
use crate::grammar::{Automaton, Category, Grammar, Rule, Symbol, Word};
use crate::lists::Lists;
use crate::tokenize::{Match, Sentence};

/// What a chart cell can hold. Categories come first, under their own indices.
pub(super) type Item = u32;

pub(super) const NO_ITEM: Item = Item::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ItemKind {
    Category(Category),
    /// A word that stands inside a longer rule. Other words go straight to their categories.
    Word(Word),
    /// A beginning of right sides, or a state of this category's automaton.
    Partial(Option<Category>),
}

/// `parent -> left right`. A unit production has no left child, and an empty one neither.
#[derive(Clone, Copy, Debug)]
pub(super) struct Production {
    pub(super) parent: Item,
    pub(super) left: Item,
    pub(super) right: Item,
    pub(super) rule: u32,
}

impl Production {
    pub(super) fn children(&self) -> impl Iterator<Item = Item> + Clone + use<> {
        [self.left, self.right].into_iter().filter(|&child| child != NO_ITEM)
    }
}

/// A production in which one child covers the parent's whole span, and any other is empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct UnitStep {
    pub(super) production: Production,
    pub(super) child_is_left: bool,
}

impl UnitStep {
    pub(super) fn child(&self) -> Item {
        if self.child_is_left { self.production.left } else { self.production.right }
    }

    /// The empty sibling, or [`NO_ITEM`].
    pub(super) fn sibling(&self) -> Item {
        if self.child_is_left { self.production.right } else { self.production.left }
    }
}

#[derive(Debug)]
pub(super) struct Compiled {
    pub(super) grammar: Grammar,
    pub(super) log_weights: Arc<[f64]>,
    pub(super) kinds: Vec<ItemKind>,
    pub(super) is_nullable: Vec<bool>,
    word_items: Vec<Item>,
    pub(super) binary_by_left: Lists<Production>,
    pub(super) unit_parents: Lists<Item>,
    pub(super) units_by_parent: Lists<UnitStep>,
    /// The productions whose children can all be empty.
    pub(super) empties_by_parent: Lists<Production>,
    /// For a partial item, the categories whose rules go through it.
    pub(super) owners: Lists<Item>,
    /// For a category, the categories and words with which its rules can begin.
    pub(super) left_corners: Lists<Item>,
    pub(super) left_corner_of: Lists<Item>,
    /// Whether a tree of the empty string could be exponentially large.
    pub(super) nests_empties: bool,
    pub(super) productions: usize,
}

impl Compiled {
    /// `any_category_has_words` holds for tagged input, where no rule can be left out as useless.
    pub(super) fn new(grammar: &Grammar, any_category_has_words: bool) -> Self {
        let mut draft = Draft::new(grammar, any_category_has_words);
        let mut has_automaton = vec![false; grammar.categories().len()];
        for automaton in grammar.automata() {
            has_automaton[automaton.category.index()] = true;
            draft.add_automaton(automaton);
        }
        for rule in grammar.rules().filter(|rule| !has_automaton[rule.lhs().index()]) {
            draft.add_rule(rule);
        }

        let Draft { kinds, is_nullable, word_items, productions, owners, corners, .. } = draft;
        let items = kinds.len();
        let may_be_empty = |item: Item| item == NO_ITEM || is_nullable[item as usize];
        let mut units = Vec::new();
        for &production in productions.iter().filter(|production| production.right != NO_ITEM) {
            if may_be_empty(production.left) {
                units.push(UnitStep { production, child_is_left: false });
            }
            if production.left != NO_ITEM && may_be_empty(production.right) {
                units.push(UnitStep { production, child_is_left: true });
            }
        }
        let binaries = productions.iter().filter(|production| production.left != NO_ITEM);
        let empties: Vec<&Production> = productions
            .iter()
            .filter(|one| may_be_empty(one.left) && may_be_empty(one.right))
            .collect();
        Self {
            grammar: grammar.clone(),
            log_weights: grammar
                .rules()
                .map(|rule| if grammar.is_weighted() { rule.weight().ln() } else { 0.0 })
                .collect(),
            binary_by_left: Lists::new(items, binaries.map(|&one| (one.left, one))),
            unit_parents: Lists::new(
                items,
                units.iter().map(|step| (step.child(), step.production.parent)),
            ),
            units_by_parent: Lists::new(
                items,
                units.iter().map(|&step| (step.production.parent, step)),
            ),
            empties_by_parent: Lists::new(items, empties.iter().map(|&&one| (one.parent, one))),
            owners: Lists::new(items, owners.iter().copied()),
            left_corners: Lists::new(items, corners.iter().copied()),
            left_corner_of: Lists::new(
                items,
                corners.iter().map(|&(category, corner)| (corner, category)),
            ),
            nests_empties: empties.iter().filter(|one| one.left != NO_ITEM).count() > 16,
            productions: productions.len(),
            kinds,
            is_nullable,
            word_items,
        }
    }

    pub(super) fn items(&self) -> std::ops::Range<Item> {
        0..self.kinds.len() as Item
    }

    pub(super) fn word_item(&self, word: Option<Word>) -> Option<Item> {
        word.map(|word| self.word_items[word.index()]).filter(|&item| item != NO_ITEM)
    }

    /// The chart items that a matched word starts as: the word, and each of its categories.
    pub(super) fn items_of<'s>(
        &self,
        sentence: &'s Sentence,
        found: &Match,
    ) -> impl Iterator<Item = Item> + use<'s> {
        sentence
            .entries(found)
            .iter()
            .map(|entry| entry.category.0)
            .chain(self.word_item(found.word))
    }

    /// 0 for no rule.
    pub(super) fn log_weight(&self, rule: u32) -> f64 {
        self.log_weights.get(rule as usize).copied().unwrap_or(0.0)
    }

    /// The kind of forest node that an item gives. A word's depends on its match.
    pub(super) fn node_kind(&self, item: Item) -> Option<Kind> {
        match self.kinds[item as usize] {
            ItemKind::Category(category) => Some(Kind::Category(category)),
            ItemKind::Partial(category) => Some(Kind::Partial(category)),
            ItemKind::Word(_) => None,
        }
    }
}

struct Draft {
    kinds: Vec<ItemKind>,
    is_nullable: Vec<bool>,
    is_productive: Vec<bool>,
    word_items: Vec<Item>,
    productions: Vec<Production>,
    prefixes: HashMap<(Item, Item), Item>,
    /// Partial items, each with a category that uses it.
    owners: Vec<(Item, Item)>,
    /// Categories, each with an item that can begin it.
    corners: Vec<(Item, Item)>,
    /// For each item, the category with which it was last put into `owners` or `corners`. A
    /// category's rules mostly stand together, so this keeps most repeats out without a set.
    last_noted: Vec<Item>,
}

impl Draft {
    fn new(grammar: &Grammar, any_category_has_words: bool) -> Self {
        let categories = grammar.categories().len();
        Self {
            kinds: grammar.categories().map(ItemKind::Category).collect(),
            is_nullable: grammar.nullable(),
            is_productive: if any_category_has_words {
                vec![true; categories]
            } else {
                grammar.productive()
            },
            word_items: vec![NO_ITEM; grammar.words().len()],
            productions: Vec::new(),
            prefixes: HashMap::default(),
            owners: Vec::new(),
            corners: Vec::new(),
            last_noted: vec![NO_ITEM; categories],
        }
    }

    fn new_item(&mut self, kind: ItemKind, is_nullable: bool) -> Item {
        self.kinds.push(kind);
        self.is_nullable.push(is_nullable);
        self.last_noted.push(NO_ITEM);
        self.kinds.len() as Item - 1
    }

    fn item(&mut self, symbol: Symbol) -> Item {
        match symbol {
            Symbol::Category(category) => category.0,
            Symbol::Word(word) => {
                if self.word_items[word.index()] == NO_ITEM {
                    self.word_items[word.index()] = self.new_item(ItemKind::Word(word), false);
                }
                self.word_items[word.index()]
            }
        }
    }

    fn is_useful(&self, symbol: Symbol) -> bool {
        symbol.as_category().is_none_or(|category| self.is_productive[category.index()])
    }

    fn is_newly_noted(&mut self, item: Item, category: Item) -> bool {
        std::mem::replace(&mut self.last_noted[item as usize], category) != category
    }

    fn note_corner(&mut self, category: Item, corner: Item) {
        if self.is_newly_noted(corner, category) {
            self.corners.push((category, corner));
        }
    }

    fn add_rule(&mut self, rule: Rule<'_>) {
        let (parent, rhs) = (rule.lhs().0, rule.rhs());
        if matches!(rhs, [Symbol::Word(_)]) || !rhs.iter().all(|&symbol| self.is_useful(symbol)) {
            return;
        }
        let (mut left, mut right) = (NO_ITEM, NO_ITEM);
        for &symbol in rhs {
            left = if left == NO_ITEM { right } else { self.prefix(left, right, parent) };
            right = self.item(symbol);
            if left == NO_ITEM || self.is_nullable[left as usize] {
                self.note_corner(parent, right);
            }
        }
        self.productions.push(Production { parent, left, right, rule: rule.id().0 });
    }

    fn prefix(&mut self, left: Item, right: Item, owner: Item) -> Item {
        let next = self.kinds.len() as Item;
        let parent = *self.prefixes.entry((left, right)).or_insert(next);
        if parent == next {
            self.new_item(
                ItemKind::Partial(None),
                self.is_nullable[left as usize] && self.is_nullable[right as usize],
            );
            self.productions.push(Production { parent, left, right, rule: NO_RULE });
        }
        if self.is_newly_noted(parent, owner) {
            self.owners.push((parent, owner));
        }
        parent
    }

    fn add_automaton(&mut self, automaton: &Automaton) {
        let (category, states) = (automaton.category.0, &automaton.states);
        let moves: Vec<(usize, Symbol, usize)> = (states.iter().enumerate())
            .flat_map(|(from, state)| {
                state.transitions.iter().map(move |&(symbol, to)| (from, symbol, to))
            })
            .filter(|&(_, symbol, _)| self.is_useful(symbol))
            .collect();
        let is_nullable =
            |symbol: Symbol| symbol.as_category().is_some_and(|one| self.is_nullable[one.index()]);
        let empty_moves =
            moves.iter().filter(|one| is_nullable(one.1)).map(|&(from, _, to)| (from, to));
        let reached_empty = reachable(states.len(), empty_moves, vec![0]);
        let accepting = (0..states.len() as u32)
            .filter(|&state| states[state as usize].accepts.is_some())
            .collect();
        let can_finish =
            reachable(states.len(), moves.iter().map(|&(from, _, to)| (to, from)), accepting);

        let mut items = vec![NO_ITEM; states.len()];
        for &(from, _, _) in moves.iter().filter(|&&(from, _, to)| from > 0 && can_finish[to]) {
            if items[from] == NO_ITEM {
                items[from] =
                    self.new_item(ItemKind::Partial(Some(automaton.category)), reached_empty[from]);
                self.owners.push((items[from], category));
            }
        }
        if let Some(rule) = states[0].accepts {
            self.productions.push(Production {
                parent: category,
                left: NO_ITEM,
                right: NO_ITEM,
                rule: rule.0,
            });
        }
        for (from, symbol, to) in moves.into_iter().filter(|&(_, _, to)| can_finish[to]) {
            let is_lexical = from == 0 && symbol.as_word().is_some();
            let completed =
                states[to].accepts.filter(|_| !is_lexical).map(|rule| (category, rule.0));
            for (parent, rule) in
                (items[to] != NO_ITEM).then_some((items[to], NO_RULE)).into_iter().chain(completed)
            {
                let right = self.item(symbol);
                self.productions.push(Production { parent, left: items[from], right, rule });
                if reached_empty[from] {
                    self.note_corner(category, right);
                }
            }
        }
    }
}

/// For each of `size` states, whether the moves lead to it from one of `from`.
fn reachable(
    size: usize,
    moves: impl Iterator<Item = (usize, usize)> + Clone,
    from: Vec<u32>,
) -> Vec<bool> {
    let moves = Lists::new(size, moves.map(|(from, to)| (from as u32, to as u32)));
    components::reachable(size, from, |state| moves.get(state).iter().copied())
}
