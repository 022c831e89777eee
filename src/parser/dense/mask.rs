//! Constraints, as a mask on the chart.
//!
//! A required constituent empties the cells that cross it. Every tree then has a node in its cell,
//! and what remains is that the chain of unit steps there must pass the label. So such a cell has a
//! *layer* of values for each set of requirements that are still to be met. Longer spans see only
//! the top layer, where all are. A forbidden item has no value in any layer.

use super::closure::Closure;
use super::semiring::Semiring;
use super::tables::Tables;
use super::weights::Weights;
use crate::forest::Constraint;
use crate::grammar::Grammar;
use crate::parser::compile::Item;

/// A set of one cell's requirements, a bit for each. It is also the number of a layer.
pub(super) type Needs = u8;

const MOST_REQUIREMENTS_IN_A_CELL: u32 = 6;

/// A cell on which there are constraints. Its span is as the chart has it.
#[derive(Debug)]
pub(super) struct MaskedCell {
    pub(super) start: u32,
    pub(super) end: u32,
    /// All of its requirements.
    pub(super) needs: Needs,
    /// For each item, the requirements that it meets.
    pub(super) meets: Vec<Needs>,
    pub(super) is_forbidden: Vec<bool>,
}

#[derive(Debug, Default)]
pub(super) struct Mask {
    pub(super) cells: Vec<MaskedCell>,
}

/// The categories of which a constraint speaks.
pub(super) fn named(grammar: &Grammar, constraint: &Constraint) -> impl Iterator<Item = Item> {
    let labelled = grammar.categories().filter(|&category| match &constraint.label {
        Some(label) => grammar.label(category) == Some(label),
        None => grammar.label(category).is_some(),
    });
    let by_name = constraint.label.as_deref().and_then(|name| grammar.category(name));
    labelled.chain(by_name).map(|category| category.0)
}

impl Mask {
    /// `None` for constraints that only a forest can apply.
    pub(super) fn new(
        grammar: &Grammar,
        tables: &Tables,
        constraints: &[Constraint],
        length: u32,
    ) -> Option<Self> {
        let mut mask = Self::default();
        for constraint in constraints.iter().filter(|one| one.required || !one.anywhere) {
            if constraint.anywhere || constraint.start == constraint.end {
                return None;
            }
            let (start, end) =
                tables.oriented(constraint.start as u32, constraint.end as u32, length);
            let index = mask.find(start, end).unwrap_or_else(|| {
                let (meets, is_forbidden) = (vec![0; tables.items], vec![false; tables.items]);
                mask.cells.push(MaskedCell { start, end, needs: 0, meets, is_forbidden });
                mask.cells.len() - 1
            });
            let cell = &mut mask.cells[index];
            let named = named(grammar, constraint).map(|item| item as usize);
            if !constraint.required {
                named.for_each(|item| cell.is_forbidden[item] = true);
            } else if cell.needs.count_ones() < MOST_REQUIREMENTS_IN_A_CELL {
                let requirement = cell.needs + 1;
                named.for_each(|item| cell.meets[item] |= requirement);
                cell.needs |= requirement;
            } else {
                return None;
            }
        }
        Some(mask)
    }

    /// The index of a span's cell, if it has constraints.
    #[inline]
    pub(super) fn find(&self, start: u32, end: u32) -> Option<usize> {
        self.cells.iter().position(|cell| (cell.start, cell.end) == (start, end))
    }

    fn required(&self) -> impl Iterator<Item = (u32, u32)> {
        self.cells.iter().filter(|cell| cell.needs != 0).map(|cell| (cell.start, cell.end))
    }

    /// Whether a span overlaps a required one, with neither inside the other.
    pub(super) fn is_crossed(&self, start: u32, end: u32) -> bool {
        self.required().any(|other| {
            let (first, second) = (other.min((start, end)), other.max((start, end)));
            first.0 < second.0 && second.0 < first.1 && first.1 < second.1
        })
    }

    /// Whether one word can cover a span: no constituent can lie inside a word such as "New York".
    pub(super) fn allows_word(&self, start: u32, end: u32) -> bool {
        let is_inside = |position: u32| start < position && position < end;
        !self.required().any(|required| is_inside(required.0) || is_inside(required.1))
    }
}

impl MaskedCell {
    /// Where the value of an item lies among those of all layers.
    pub(super) fn place(&self, item: Item, needs: Needs) -> usize {
        usize::from(needs) * self.meets.len() + item as usize
    }

    pub(super) fn places(&self) -> usize {
        self.place(0, self.needs + 1)
    }

    /// Whether unit steps build an item in a layer. One that meets a need is taken from lower down.
    pub(super) fn is_built(&self, item: Item, needs: Needs) -> bool {
        self.meets[item as usize] & needs == 0 && !self.is_forbidden[item as usize]
    }

    /// All unit steps of all layers. What words and binary productions give goes into layer 0.
    pub(super) fn closure<V: Semiring>(&self, tables: &Tables, weights: &Weights<V>) -> Closure<V> {
        let mut closure = Closure::default();
        for needs in 0..=self.needs {
            for (item, &meets) in (0..).zip(&self.meets).filter(|one| one.1 & needs != 0) {
                let (here, below) = (self.place(item, needs), self.place(item, needs & !meets));
                closure.push((here as u32, below as u32, 0.0));
            }
            let offset = self.place(0, needs) as u32;
            closure.append(tables, &weights.unit_logs, offset, |unit| {
                self.is_built(unit.parent, needs)
            });
        }
        closure
    }
}
