//! Which normal forms a grammar is in, and the rules that break each.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use crate::grammar::{Grammar, Rule, Symbol};
use crate::transform::{Listed, Step, categories_in, on_right_sides};

/// The forms that courses ask about. In the first three, a start symbol that stands on no right
/// side may have an empty rule.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Forms {
    /// Chomsky normal form: `A -> B C` or `A -> 'a'`, with the start symbol on no right side.
    pub strict_cnf: Form,
    /// The same, but the start symbol may stand on a right side.
    pub cnf: Form,
    /// Greibach normal form: a word, then any categories.
    pub gnf: Form,
    /// Regular: any words, then at most one category.
    pub right_linear: Form,
    /// Regular: at most one category, then any words.
    pub left_linear: Form,
}

/// Whether a grammar is in a form.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Form {
    /// Whether it is.
    pub holds: bool,
    /// The rules that break it.
    pub violations: Listed<Violation>,
}

/// A rule that breaks a form.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Violation {
    /// The rule, as text.
    pub rule: String,
    /// What is wrong with it.
    pub reason: &'static str,
    /// The file where it was written.
    pub file: Option<String>,
    /// Its line there.
    pub line: Option<usize>,
    /// The step of a conversion that removes such a rule.
    #[serde(skip)]
    pub(crate) mended_by: Option<Step>,
}

/// A form that an exercise asks for. It is read from `cnf`, `strict-cnf`, `gnf`, `regular`,
/// `right-linear` or `left-linear`, and displays as "Chomsky normal form" and so on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum NormalForm {
    /// As [`Forms::cnf`].
    Cnf,
    /// As [`Forms::strict_cnf`].
    StrictCnf,
    /// As [`Forms::gnf`].
    Gnf,
    /// Right-linear or left-linear.
    Regular,
    /// As [`Forms::right_linear`].
    RightLinear,
    /// As [`Forms::left_linear`].
    LeftLinear,
}

/// Something that names no [`NormalForm`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("`{0}` is none of cnf, strict-cnf, gnf, regular, right-linear and left-linear")]
pub struct UnknownForm(String);

impl FromStr for NormalForm {
    type Err = UnknownForm;

    fn from_str(name: &str) -> Result<Self, UnknownForm> {
        Ok(match name.to_ascii_lowercase().replace('_', "-").as_str() {
            "cnf" | "chomsky" => Self::Cnf,
            "strict-cnf" => Self::StrictCnf,
            "gnf" | "greibach" => Self::Gnf,
            "regular" => Self::Regular,
            "right-linear" => Self::RightLinear,
            "left-linear" => Self::LeftLinear,
            _ => return Err(UnknownForm(name.to_owned())),
        })
    }
}

impl fmt::Display for NormalForm {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Cnf => "Chomsky normal form",
            Self::StrictCnf => "strict Chomsky normal form",
            Self::Gnf => "Greibach normal form",
            Self::Regular => "regular form",
            Self::RightLinear => "right-linear form",
            Self::LeftLinear => "left-linear form",
        })
    }
}

/// Why a rule breaks a form, if it does, and the step that mends that.
type Fault = Option<(&'static str, Option<Step>)>;

fn has_category(symbols: &[Symbol]) -> bool {
    categories_in(symbols).next().is_some()
}

fn has_word(symbols: &[Symbol]) -> bool {
    symbols.iter().any(|symbol| symbol.as_word().is_some())
}

impl Forms {
    /// One of the forms. For [`NormalForm::Regular`], the linear one that fewer rules break.
    pub fn get(&self, form: NormalForm) -> &Form {
        let is_left_nearer = self.left_linear.violations.total < self.right_linear.violations.total;
        match form {
            NormalForm::Cnf => &self.cnf,
            NormalForm::StrictCnf => &self.strict_cnf,
            NormalForm::Gnf => &self.gnf,
            NormalForm::Regular if is_left_nearer => &self.left_linear,
            NormalForm::Regular | NormalForm::RightLinear => &self.right_linear,
            NormalForm::LeftLinear => &self.left_linear,
        }
    }

    pub(crate) fn of(grammar: &Grammar, limit: usize) -> Self {
        let on_right = on_right_sides(grammar);
        let mut is_start = vec![false; on_right.len()];
        grammar.starts().iter().for_each(|start| is_start[start.index()] = true);
        let empty = |rule: Rule<'_>| match rule.lhs().index() {
            lhs if !is_start[lhs] => Some(("an empty rule", Some(Step::Del))),
            lhs => on_right[lhs].then_some((
                "an empty rule, and the start symbol is on a right side",
                Some(Step::Start),
            )),
        };
        let cnf = |rule: Rule<'_>| match rule.rhs() {
            [] => empty(rule),
            [only] => only.as_category().map(|_| ("a unit rule", Some(Step::Unit))),
            pair @ [_, _] => {
                has_word(pair).then_some(("a word that does not stand alone", Some(Step::Term)))
            }
            _ => Some(("more than two symbols", Some(Step::Bin))),
        };
        let strict_cnf = |rule: Rule<'_>| {
            let has_start = categories_in(rule.rhs()).any(|category| is_start[category.index()]);
            cnf(rule)
                .or(has_start.then_some(("the start symbol on the right side", Some(Step::Start))))
        };
        let gnf = |rule: Rule<'_>| match rule.rhs() {
            [] => empty(rule),
            [Symbol::Category(_), ..] => Some(("begins with a category", Some(Step::Subst))),
            [_, rest @ ..] => {
                has_word(rest).then_some(("a word that is not first", Some(Step::Term)))
            }
        };
        let right_linear = |rule: Rule<'_>| {
            has_category(rule.rhs().split_last()?.1)
                .then_some(("a category that is not last", None))
        };
        let left_linear = |rule: Rule<'_>| {
            has_category(rule.rhs().split_first()?.1)
                .then_some(("a category that is not first", None))
        };
        Self {
            strict_cnf: Form::of(grammar, limit, strict_cnf),
            cnf: Form::of(grammar, limit, cnf),
            gnf: Form::of(grammar, limit, gnf),
            right_linear: Form::of(grammar, limit, right_linear),
            left_linear: Form::of(grammar, limit, left_linear),
        }
    }
}

impl Form {
    fn of(grammar: &Grammar, limit: usize, fault: impl Fn(Rule<'_>) -> Fault) -> Self {
        let faulty = grammar.written_rules().filter_map(|rule| {
            let pattern =
                rule.is_pattern().then_some(("optional, repeated or alternative parts", None));
            Some((rule, pattern.or_else(|| fault(rule))?))
        });
        let violations = Listed::new(faulty, limit, |(rule, (reason, mended_by))| Violation {
            rule: match rule.to_string() {
                text if text.trim_end().ends_with("->") => format!("{} ε", text.trim_end()),
                text => text,
            },
            reason,
            mended_by,
            file: rule.origin().map(|(file, _)| file.to_owned()),
            line: rule.origin().map(|(_, line)| line),
        });
        Self { holds: violations.is_empty(), violations }
    }
}
