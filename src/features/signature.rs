//! The quick check (Kiefer and others 1999): most unifications fail on a plain value, which a few
//! bits of it can show.

use super::{AtomId, Graph, Node};

/// Some bits of each of a category's values. A value that is open has neither ones nor zeros.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Signature {
    ones: u128,
    zeros: u128,
}

impl Signature {
    /// `features` are sorted, and must be the same for the signatures that are compared.
    pub(crate) fn of(graph: &Graph, category: Node<'_>, features: &[AtomId]) -> Self {
        let width = (u128::BITS as usize / features.len().max(1)).clamp(1, 16);
        let (mut signature, mask) = (Self::default(), (1 << width) - 1);
        for (&feature, shift) in features.iter().zip((0..u128::BITS).step_by(width)) {
            // A nested category is told by its name.
            let name = |value| graph.node(value)?.get(AtomId::NAME)?.atom();
            let atom = match category.get(feature) {
                Some(value) => value.atom().or_else(|| name(value)),
                None => (feature == AtomId::SLASH).then_some(AtomId::FALSE),
            };
            if let Some(code) = atom.map(|atom| u128::from(atom.0)) {
                signature.ones |= (code & mask) << shift;
                signature.zeros |= (!code & mask) << shift;
            }
        }
        signature
    }

    /// What two signatures have in common.
    pub(crate) fn common(self, other: Self) -> Self {
        Self { ones: self.ones & other.ones, zeros: self.zeros & other.zeros }
    }

    /// If so, the two categories do not unify. If not, they still may not.
    #[inline]
    pub(crate) fn clashes(self, other: Self) -> bool {
        self.ones & other.zeros | self.zeros & other.ones != 0
    }
}
