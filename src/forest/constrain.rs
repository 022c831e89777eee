//! Narrowing a forest to the trees that have, or lack, given constituents.

use super::{Constraint, ConstraintError, Forest, NodeId};

/// A set of required constituents, a bit for each.
type Needs = u128;

/// Whether the trees under a node are to hold some label.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
enum Holds {
    #[default]
    Maybe,
    Yes,
    No,
}

impl Forest {
    /// The forest of the trees that meet every constraint.
    pub fn constrained(&self, constraints: &[Constraint]) -> Result<Self, ConstraintError> {
        constraints.iter().try_for_each(|constraint| self.check(constraint))?;
        let (required, forbidden): (Vec<&Constraint>, Vec<_>) =
            constraints.iter().partition(|one| one.required);
        let (anywhere, required): (Vec<&Constraint>, Vec<_>) =
            required.into_iter().partition(|one| one.anywhere);
        if required.len() > Needs::BITS as usize {
            return Err(ConstraintError::TooMany { limit: Needs::BITS as usize });
        }
        let among = |needs: Needs, test: &dyn Fn(&Constraint) -> bool| {
            let bits =
                (0..required.len()).filter(|&bit| needs >> bit & 1 == 1 && test(required[bit]));
            bits.fold(0, |set: Needs, bit| set | 1 << bit)
        };

        // A node is copied for each set of constituents that must still come at or below it.
        let copied = self.copy(among(Needs::MAX, &|_| true), |id, needs, copies, kept| {
            if forbidden.iter().any(|constraint| self.is_named_by(id, constraint)) {
                return;
            }
            let needs = among(needs, &|constraint| !self.is_named_by(id, constraint));
            for analysis in self.analyses(id) {
                let shares = [analysis.left, analysis.right].map(|child| match self.node(child) {
                    node if needs == 0 || node.is_leaf() => 0,
                    node => among(needs, &|one| {
                        node.start as usize <= one.start && one.end <= node.end as usize
                    }),
                });
                if shares[0] | shares[1] == needs {
                    kept.push(copies.of(analysis, shares));
                }
            }
        });
        Ok(anywhere.into_iter().fold(copied.trimmed(), |forest, one| forest.holding(one)))
    }

    /// The trees that have a label anywhere. So that each comes once, the label is either in a
    /// node's left child, or not there and in the right.
    fn holding(&self, constraint: &Constraint) -> Self {
        let mut may_hold = vec![false; self.ids().len()];
        for members in self.components().iter().map(|component| component.members) {
            let found = members.iter().any(|&id| {
                self.is_named_by(id, constraint) || self.children(id).any(|child| may_hold[child])
            });
            members.iter().for_each(|&id| may_hold[id] = found);
        }
        let copied = self.copy(Holds::Yes, |id, holds, copies, kept| {
            let ways: &[[Holds; 2]] = match (holds, self.is_named_by(id, constraint)) {
                (Holds::Maybe, _) | (Holds::Yes, true) => &[[Holds::Maybe; 2]],
                (Holds::Yes, false) => &[[Holds::Yes, Holds::Maybe], [Holds::No, Holds::Yes]],
                (Holds::No, false) => &[[Holds::No; 2]],
                (Holds::No, true) => &[],
            };
            let state = |child: NodeId, holds| match may_hold[child] {
                true => Some(holds),
                false => (holds != Holds::Yes).then_some(Holds::Maybe),
            };
            for analysis in self.analyses(id) {
                kept.extend(ways.iter().filter_map(|&[left, right]| {
                    let states = [state(analysis.left, left)?, state(analysis.right, right)?];
                    Some(copies.of(analysis, states))
                }));
            }
        });
        copied.trimmed()
    }

    fn is_named_by(&self, id: NodeId, constraint: &Constraint) -> bool {
        let (start, end) = self.span(id);
        (constraint.anywhere
            || (start as usize, end as usize) == (constraint.start, constraint.end))
            && self.is_called(id, constraint.label.as_deref())
    }
}
