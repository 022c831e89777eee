//! Greibach normal form: every rule is a word followed by categories, or the start's empty rule.

use super::conversion::Run;
use super::draft::{Limits, Result, without_weights};
use super::{
    Conversion, DEFAULT_MAX_LISTED, DEFAULT_MAX_SIZE, Step, TransformError, left_recursion, shape,
};
use crate::grammar::{Grammar, Rule};

/// How left recursion is removed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum GnfMethod {
    /// The textbook's method while the grammar stays small, else whichever fits the limit.
    #[default]
    Auto,
    /// Order the categories, substitute, and turn `A -> A x` around. It can be exponential.
    Textbook,
    /// The left-corner transform, whose result is polynomial in size.
    LeftCorner,
}

/// How [`gnf_with`] converts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GnfOptions {
    /// How left recursion is removed.
    pub method: GnfMethod,
    /// The largest [size](super::Size::symbols) that a step may reach.
    pub max_size: usize,
    /// How many entries each list in the report holds.
    pub max_listed: usize,
}

impl Default for GnfOptions {
    fn default() -> Self {
        Self { method: GnfMethod::Auto, max_size: DEFAULT_MAX_SIZE, max_listed: DEFAULT_MAX_LISTED }
    }
}

/// The grammar in Greibach normal form, with the same sentences and without weights.
///
/// ```
/// let converted = chartwood::transform::gnf(&"S -> S 'a' | 'b'".parse()?)?;
/// assert!(converted.rules().all(|rule| rule.rhs()[0].as_word().is_some()));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn gnf(grammar: &Grammar) -> std::result::Result<Grammar, TransformError> {
    Ok(gnf_with(grammar, &GnfOptions { max_listed: 0, ..GnfOptions::default() })?.grammar)
}

/// As [`gnf`], by a chosen method, and with the grammar after each step.
pub fn gnf_with(
    grammar: &Grammar,
    options: &GnfOptions,
) -> std::result::Result<Conversion, TransformError> {
    let limits = Limits { size: options.max_size, allows_underflow: false };
    let (has_features, grammar) = (grammar.has_features(), &grammar.expanded()?);
    let unweighted = grammar.is_weighted().then(|| without_weights(grammar));
    let mut run = Run::new(unweighted.as_ref().unwrap_or(grammar), limits, options.max_listed);
    run.notes.extend(has_features.then(|| super::EXPANDED.into()));
    if grammar.is_weighted() {
        run.notes.push("the result has no weights".into());
    }
    if grammar.starts().len() > 1 {
        run.step(Step::Start, shape::start)?;
    }
    let small = options.max_size.min(10_000 + 20 * run.size().symbols);
    let by = |method, size| convert(run.clone(), method, size);
    let done = match options.method {
        GnfMethod::Auto => by(GnfMethod::Textbook, small)
            .or_else(|_| by(GnfMethod::LeftCorner, options.max_size))
            .or_else(|_| by(GnfMethod::Textbook, options.max_size)),
        method => by(method, options.max_size),
    };
    Ok(done?.finish(true))
}

fn convert(mut run: Run, method: GnfMethod, max_size: usize) -> Result<Run> {
    run.limits.size = max_size;
    let nullable = run.grammar.nullable();
    let nullable_in = |rule: Rule<'_>| {
        super::categories_in(rule.rhs()).filter(|category| nullable[category.index()]).count()
    };
    if run.grammar.rules().any(|rule| nullable_in(rule) > 6) {
        let remark = "A rule has many nullable symbols, each of which would double it in DEL.";
        run.step(Step::Bin, shape::bin)?.remarks.push(remark.into());
    }
    run.del(true)?;
    run.unit(true)?;
    run.useless()?;
    if method == GnfMethod::LeftCorner {
        let remark =
            "By the left-corner transform: A_after_B is what completes an A that begins with B.";
        run.step(Step::Left, left_recursion::by_left_corners)?.remarks.push(remark.into());
    } else {
        let mut remarks = Vec::new();
        let stage =
            run.step(Step::Left, |draft| left_recursion::by_ordering(draft, &mut remarks))?;
        stage.remarks = remarks;
    }
    run.step(Step::Subst, left_recursion::substitute)?;
    run.step(Step::Term, |draft| shape::term(draft, 1))?;
    run.useless()?;
    Ok(run)
}
