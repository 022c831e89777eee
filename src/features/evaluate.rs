//! The values that are computed from others: formulas with holes, concatenations and unions.

use super::formula::MAX_FORMULA_SIZE;
use super::{Atom, AtomId, Formula, Heap, Kind, Op, Ref};

/// A longer concatenation stays as it is written, so that doubling one cannot fill the memory.
const MAX_TUPLE_LENGTH: usize = 10_000;

impl Heap {
    /// Computes every value whose members have become known.
    pub(crate) fn evaluate(&mut self) {
        let mut waiting = std::mem::take(&mut self.suspended);
        while !waiting.is_empty() {
            let before = waiting.len();
            waiting.retain(|&node| self.resolve(node) == node && !self.try_to_evaluate(node));
            if waiting.len() == before {
                break;
            }
        }
        self.suspended = waiting;
    }

    fn try_to_evaluate(&mut self, value: Ref) -> bool {
        let Some(node) = self.node(value) else { return true };
        let result = match node.kind() {
            Kind::Formula if node.values().all(|member| self.node(member).is_none()) => {
                let members = self.members(value);
                let formula = self.fill(&members, &mut |_, _| AtomId::NAME);
                formula.map(|it| self.atoms.intern(Atom::Formula(it.normal_form())).into())
            }
            Kind::Concatenation => {
                self.flattened(value, Kind::Tuple).map(|all| self.sequence(Kind::Tuple, all))
            }
            Kind::Union | Kind::Set => self.flattened(value, Kind::Set).and_then(|mut members| {
                members.iter().all(|member| member.atom().is_some()).then(|| {
                    members.sort_unstable();
                    members.dedup();
                    let set = self.sequence(Kind::Set, members);
                    self.suspended.pop();
                    set
                })
            }),
            _ => None,
        };
        result.inspect(|&result| self.forward(value, result)).is_some()
    }

    /// A node's members, where each of the kind `spliced` gives way to its own. `None` while one is
    /// not yet known.
    fn flattened(&self, value: Ref, spliced: Kind) -> Option<Vec<Ref>> {
        let mut members = Vec::new();
        for member in self.node(value)?.values() {
            match self.node(member) {
                Some(node) if node.kind() == spliced => members.extend(node.values()),
                Some(node)
                    if matches!(
                        node.kind(),
                        Kind::Variable | Kind::Concatenation | Kind::Union
                    ) =>
                {
                    return None;
                }
                _ => members.push(member),
            }
            if members.len() > MAX_TUPLE_LENGTH {
                return None;
            }
        }
        Some(members.into_iter().map(|member| self.resolve(member)).collect())
    }

    /// A formula with its holes filled, but not reduced. `members` are those of a
    /// [`Kind::Formula`]. `name` gives a constant for a value that is no formula and no atom.
    /// `None` if the result is too large, as it is where a formula holds itself.
    pub(super) fn fill(
        &mut self,
        members: &[Ref],
        name: &mut dyn FnMut(&mut Self, Ref) -> AtomId,
    ) -> Option<Formula> {
        let mut ops = Vec::new();
        // The formulas being copied, each with the position reached in it.
        let mut open = vec![(members.to_vec(), 0)];
        while let Some((members, position)) = open.last_mut() {
            let next = self.atoms.formula(members[0].atom()?)?.ops().get(*position).copied();
            *position += 1;
            match next {
                None => _ = open.pop(),
                Some(Op::Hole(hole)) => {
                    let value = self.resolve(members[1 + hole as usize]);
                    match (value.atom(), self.node(value).map(|node| node.kind())) {
                        (Some(atom), _) => match self.atoms.formula(atom) {
                            // No variable of a filler is bound outside it, so none can be captured.
                            Some(formula) => ops.extend_from_slice(formula.ops()),
                            None => ops.push(Op::Name(atom)),
                        },
                        (_, Some(Kind::Formula)) => open.push((self.members(value), 0)),
                        _ => ops.push(Op::Name(name(self, value))),
                    }
                }
                Some(op) => ops.push(op),
            }
            if ops.len() + open.len() > MAX_FORMULA_SIZE {
                return None;
            }
        }
        Some(Formula::new(ops))
    }
}
