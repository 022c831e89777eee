//! The lambda calculus with first-order logic, in which meanings are written.
//!
//! A bound variable is a number: how many binders lie between it and its own (de Bruijn 1972). So
//! formulas that differ only in the names of bound variables are equal, and nothing is captured.

mod text;

use std::hash::{Hash, Hasher};

use super::AtomId;

/// How often a formula is beta-reduced before it is taken to have no normal form.
pub(crate) const MAX_REDUCTIONS: usize = 10_000;
/// The most symbols that a formula may grow to.
pub(crate) const MAX_FORMULA_SIZE: usize = 20_000;

/// The name that a bound variable was written with. It is for printing, so any two are equal.
#[derive(Clone, Copy, Debug, Eq)]
pub(crate) struct Hint(pub(crate) AtomId);

impl PartialEq for Hint {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Hash for Hint {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Binder {
    Lambda,
    All,
    Exists,
    Iota,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Connective {
    And,
    Or,
    Implies,
    Iff,
    Equals,
}

/// A symbol of a [`Formula`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// A constant or a free variable.
    Name(AtomId),
    Bound(u32),
    /// A variable of the rule, such as `?np`, by its number in the formula.
    Hole(u32),
    Bind(Binder, Hint),
    Not,
    /// A function, then its argument.
    Apply,
    Join(Connective),
}

impl Op {
    fn arity(self) -> usize {
        match self {
            Self::Name(_) | Self::Bound(_) | Self::Hole(_) => 0,
            Self::Bind(..) | Self::Not => 1,
            Self::Apply | Self::Join(_) => 2,
        }
    }
}

/// A formula in prefix order: each symbol is followed by its operands.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Formula(Box<[Op]>);

impl Formula {
    pub(crate) fn new(ops: Vec<Op>) -> Self {
        Self(ops.into())
    }

    pub(crate) fn ops(&self) -> &[Op] {
        &self.0
    }

    /// Where the leftmost, outermost `(\x.body)(argument)` begins.
    fn first_redex(&self) -> Option<usize> {
        self.0.windows(2).position(|pair| matches!(pair, [Op::Apply, Op::Bind(Binder::Lambda, _)]))
    }

    pub(crate) fn is_normal(&self) -> bool {
        self.first_redex().is_none()
    }

    /// One beta-reduction in normal order, which finds a normal form wherever there is one:
    /// `(\x.body)(argument)` becomes `body`, with `argument` for `x`.
    fn reduced(&self) -> Option<Self> {
        let redex = self.first_redex()?;
        let (body, rest) = split_operand(&self.0[redex + 2..]);
        let (argument, rest) = split_operand(rest);
        let mut ops = self.0[..redex].to_vec();
        for (op, depth) in with_depths(body) {
            match op {
                // The argument moves under `depth` binders, which its own variables must skip.
                Op::Bound(index) if index == depth => {
                    ops.extend(with_depths(argument).map(|(op, inner)| match op {
                        Op::Bound(index) if index >= inner => Op::Bound(index + depth),
                        _ => op,
                    }));
                }
                Op::Bound(index) if index > depth => ops.push(Op::Bound(index - 1)),
                _ => ops.push(op),
            }
            if ops.len() + rest.len() > MAX_FORMULA_SIZE {
                return None;
            }
        }
        ops.extend_from_slice(rest);
        Some(Self::new(ops))
    }

    /// The formula after each reduction, until it is normal or past a limit.
    pub(crate) fn reductions(&self) -> impl Iterator<Item = Self> + use<> {
        let next = |formula: &Self| {
            crate::watch::checkpoint();
            formula.reduced()
        };
        std::iter::successors(self.reduced(), next).take(MAX_REDUCTIONS)
    }

    /// The normal form or, if none is reached within the limits, the formula as it is.
    pub(crate) fn normal_form(self) -> Self {
        self.reductions().last().filter(Self::is_normal).unwrap_or(self)
    }
}

/// The first whole formula, and what follows it.
fn split_operand(ops: &[Op]) -> (&[Op], &[Op]) {
    let mut missing = 1;
    let is_last = |op: &Op| {
        missing = missing + op.arity() - 1;
        missing == 0
    };
    ops.split_at(ops.iter().position(is_last).map_or(ops.len(), |last| last + 1))
}

/// Each symbol, with the number of binders above it.
fn with_depths(ops: &[Op]) -> impl Iterator<Item = (Op, u32)> {
    let mut operands = vec![0];
    ops.iter().map(move |&op| {
        let depth = operands.pop().unwrap_or(0);
        let below = depth + u32::from(matches!(op, Op::Bind(..)));
        operands.extend(std::iter::repeat_n(below, op.arity()));
        (op, depth)
    })
}
