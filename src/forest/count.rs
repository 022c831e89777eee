//! Exact counts: machine words until they overflow, then big integers.

use std::borrow::Cow;
use std::fmt;

use num_bigint::BigUint;
use num_traits::Zero;

use super::inside::Semiring;
use super::outside::{Closed, CycleEdge, Outside};
use super::{Forest, NodeId, ROOT, Span};
use crate::components::Components;
use crate::lists::Lists;

/// How many trees there are. It displays, and serializes, as decimal digits or `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Count {
    /// Exactly so many.
    Finite(BigUint),
    /// The sentence uses a cycle of the grammar.
    Infinite,
}

impl Count {
    /// Whether there is no tree.
    pub fn is_zero(&self) -> bool {
        matches!(self, Self::Finite(number) if number.is_zero())
    }

    /// The count, where it fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self {
            Self::Finite(number) => number.try_into().ok(),
            Self::Infinite => None,
        }
    }

    /// The decimal logarithm, for plotting counts of any size.
    pub(crate) fn log10(&self) -> f64 {
        let Self::Finite(number) = self else { return f64::INFINITY };
        let shift = number.bits().saturating_sub(64);
        let top = (number >> shift).iter_u64_digits().next().unwrap_or(0);
        (top as f64).log10() + shift as f64 * std::f64::consts::LOG10_2
    }
}

impl From<u64> for Count {
    fn from(number: u64) -> Self {
        Self::Finite(number.into())
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Finite(number) => number.fmt(formatter),
            Self::Infinite => formatter.pad("infinite"),
        }
    }
}

impl serde::Serialize for Count {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A count while it is computed.
#[derive(Clone, Debug)]
pub(super) enum Tally {
    Small(u64),
    Big(BigUint),
    Infinite,
}

impl Tally {
    pub(super) fn finite(&self) -> Option<Cow<'_, BigUint>> {
        match self {
            Self::Small(number) => Some(Cow::Owned((*number).into())),
            Self::Big(number) => Some(Cow::Borrowed(number)),
            Self::Infinite => None,
        }
    }

    fn count(&self) -> Count {
        self.finite().map_or(Count::Infinite, |number| Count::Finite(number.into_owned()))
    }

    #[cold]
    fn add_large_product(&mut self, left: &Self, right: &Self) {
        let product = match (left, right) {
            (Self::Small(0), _) | (_, Self::Small(0)) => return,
            (Self::Small(a), Self::Small(b)) => (u128::from(*a) * u128::from(*b)).into(),
            (Self::Big(big), Self::Small(small)) | (Self::Small(small), Self::Big(big)) => {
                big * small
            }
            (Self::Big(a), Self::Big(b)) => a * b,
            _ => return *self = Self::Infinite,
        };
        match self {
            Self::Small(sum) => *self = Self::Big(product + *sum),
            Self::Big(sum) => *sum += &product,
            Self::Infinite => {}
        }
    }
}

struct Counting;

impl Semiring for Counting {
    type Value = Tally;

    fn zero(&self) -> Tally {
        Tally::Small(0)
    }

    fn one(&self) -> Tally {
        Tally::Small(1)
    }

    #[inline]
    fn add_product(&self, sum: &mut Tally, _: u32, _: u32, left: &Tally, right: &Tally) {
        if let (Tally::Small(sum), Tally::Small(left), Tally::Small(right)) =
            (&mut *sum, left, right)
            && let Some(total) =
                left.checked_mul(*right).and_then(|product| product.checked_add(*sum))
        {
            *sum = total;
        } else {
            sum.add_large_product(left, right);
        }
    }

    fn solve_cycle(&self, _: &Forest, members: &[NodeId], _: &[Tally]) -> Vec<Tally> {
        vec![Tally::Infinite; members.len()]
    }
}

impl Closed for Counting {
    fn close(&self, entering: Vec<Tally>, edges: &[CycleEdge<'_, Tally>]) -> Vec<Tally> {
        // With some edges left out, a part of the component may lie on no cycle.
        let by_parent = Lists::new(entering.len(), edges.iter().map(|edge| (edge.parent, edge)));
        let children = |parent| by_parent.get(parent).iter().map(|edge| edge.child);
        let mut values = entering;
        for part in Components::new(values.len(), children).iter().rev() {
            let is_entered = |&place: &u32| !matches!(values[place as usize], Tally::Small(0));
            if part.is_cyclic && part.members.iter().any(is_entered) {
                part.members.iter().for_each(|&place| values[place as usize] = Tally::Infinite);
            }
            for edge in part.members.iter().flat_map(|&parent| by_parent.get(parent)) {
                let parent = values[edge.parent as usize].clone();
                self.add_product(&mut values[edge.child as usize], 0, 0, &parent, edge.sibling);
            }
        }
        values
    }
}

/// For each node, in how many contexts it stands.
pub(crate) struct OutsideCounts<'f>(Outside<'f, Counting>);

impl OutsideCounts<'_> {
    pub(crate) fn of(&self, id: NodeId) -> Count {
        self.0.of(id).count()
    }

    /// How many trees have a `wanted` node over a span.
    pub(crate) fn having(&self, span: Span, wanted: &dyn Fn(NodeId) -> bool) -> Count {
        self.0.having(span, wanted).count()
    }
}

impl Forest {
    /// The exact number of trees.
    pub fn count(&self) -> Count {
        self.count_of(ROOT)
    }

    /// The number of trees under a node.
    pub(crate) fn count_of(&self, node: NodeId) -> Count {
        self.tallies()[node].count()
    }

    pub(crate) fn outside_counts(&self) -> OutsideCounts<'_> {
        OutsideCounts(Outside::new(self, Counting, self.tallies()))
    }

    pub(super) fn tallies(&self) -> &[Tally] {
        self.store.counts.get_or_init(|| self.inside(&Counting))
    }

    pub(super) fn is_infinite(&self) -> bool {
        self.components().iter().any(|component| component.is_cyclic)
    }
}
