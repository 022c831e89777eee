//! Formulas in NLTK's syntax.

use foldhash::HashSet;

use super::{Binder, Connective, Formula, Op};
use crate::features::Atoms;

enum Step {
    /// The formula that begins at this position.
    Formula(usize),
    Text(&'static str),
    /// The end of the innermost binder's scope.
    Unbind,
}

impl Formula {
    /// A bound variable keeps its name, unless that is taken where it stands.
    pub(crate) fn text(&self, atoms: &Atoms) -> String {
        let (ops, ends) = (self.ops(), self.ends());
        let free = ops.iter().filter_map(|op| match op {
            Op::Name(name) => Some(atoms.text(*name).to_owned()),
            _ => None,
        });
        let mut scope = Scope { taken: free.collect(), bound: Vec::new(), renamed: 0 };
        let (mut text, mut steps) = (String::new(), vec![Step::Formula(0)]);
        while let Some(step) = steps.pop() {
            let mut at = match step {
                Step::Formula(at) => at,
                Step::Text(piece) => {
                    text.push_str(piece);
                    continue;
                }
                Step::Unbind => {
                    scope.unbind();
                    continue;
                }
            };
            match ops[at] {
                Op::Name(name) => text.push_str(atoms.text(name)),
                Op::Bound(index) => text.push_str(scope.name(index)),
                Op::Hole(_) => text.push('?'),
                Op::Not => {
                    text.push('-');
                    steps.push(Step::Formula(at + 1));
                }
                Op::Bind(binder, _) => {
                    text.push_str(binder.text());
                    while let Op::Bind(next, hint) = ops[at]
                        && next == binder
                    {
                        text.push_str(scope.bind(atoms.text(hint.0)));
                        text.push(' ');
                        steps.push(Step::Unbind);
                        at += 1;
                    }
                    text.pop();
                    text.push('.');
                    steps.push(Step::Formula(at));
                }
                Op::Apply => {
                    // `f(a)(b)` is written `f(a,b)`.
                    let mut after = ")";
                    while ops[at] == Op::Apply {
                        steps.extend([Step::Text(after), Step::Formula(ends[at + 1])]);
                        (at, after) = (at + 1, ",");
                    }
                    let needs_brackets = matches!(ops[at], Op::Bind(..) | Op::Not);
                    text.push_str(if needs_brackets { "(" } else { "" });
                    steps.push(Step::Text(if needs_brackets { ")(" } else { "(" }));
                    steps.push(Step::Formula(at));
                }
                join @ Op::Join(connective) => {
                    // `((a & b) & c)` is written `(a & b & c)`.
                    let is_flat = matches!(connective, Connective::And | Connective::Or);
                    let (mut operands, mut next) = (Vec::new(), at + 1);
                    while next < ends[at] {
                        if is_flat && ops[next] == join {
                            next += 1;
                        } else {
                            operands.extend([Step::Text(connective.text()), Step::Formula(next)]);
                            next = ends[next];
                        }
                    }
                    text.push('(');
                    steps.push(Step::Text(")"));
                    steps.extend(operands.into_iter().skip(1).rev());
                }
            }
        }
        text
    }

    /// For each position, where the formula that begins there ends.
    fn ends(&self) -> Vec<usize> {
        let mut ends = vec![0; self.ops().len()];
        for (at, op) in self.ops().iter().enumerate().rev() {
            ends[at] = (0..op.arity()).fold(at + 1, |operand, _| ends[operand]);
        }
        ends
    }
}

struct Scope {
    taken: HashSet<String>,
    /// The bound variables' names, the innermost last.
    bound: Vec<String>,
    renamed: usize,
}

impl Scope {
    fn bind(&mut self, hint: &str) -> &str {
        // NLTK tells a variable's type by its letter, so a new name differs only in its number.
        let stem = hint.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut name = hint.to_owned();
        while !self.taken.insert(name.clone()) {
            self.renamed += 1;
            name = format!("{stem}{}", self.renamed);
        }
        self.bound.push(name);
        self.name(0)
    }

    fn unbind(&mut self) {
        if let Some(name) = self.bound.pop() {
            self.taken.remove(&name);
        }
    }

    fn name(&self, index: u32) -> &str {
        self.bound.iter().nth_back(index as usize).map_or("?", String::as_str)
    }
}

impl Binder {
    fn text(self) -> &'static str {
        match self {
            Self::Lambda => "\\",
            Self::All => "all ",
            Self::Exists => "exists ",
            Self::Iota => "iota ",
        }
    }
}

impl Connective {
    fn text(self) -> &'static str {
        match self {
            Self::And => " & ",
            Self::Or => " | ",
            Self::Implies => " -> ",
            Self::Iff => " <-> ",
            Self::Equals => " = ",
        }
    }
}
