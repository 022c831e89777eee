//! Chomsky normal form: every rule is `A -> B C` or `A -> 'a'`, or the start's empty rule.

use super::conversion::Run;
use super::draft::{Limits, Result, unit_target};
use super::{
    Conversion, DEFAULT_MAX_LISTED, DEFAULT_MAX_SIZE, Order, Stage, Step, TransformError,
    empty_rules, shape, useless,
};
use crate::Setting;
use crate::grammar::{Grammar, Rule};

/// How [`cnf_with`] converts.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CnfOptions {
    /// The steps.
    pub order: Order,
    /// Whether to leave out the USELESS step that otherwise comes last.
    pub keep_useless: bool,
    /// The largest [size](super::Size::symbols) that a step may reach.
    pub max_size: usize,
    /// How many entries each list in the report holds.
    pub max_listed: usize,
}

impl Default for CnfOptions {
    fn default() -> Self {
        Self {
            order: Order::default(),
            keep_useless: false,
            max_size: DEFAULT_MAX_SIZE,
            max_listed: DEFAULT_MAX_LISTED,
        }
    }
}

/// The grammar in Chomsky normal form. It has the same sentences, the empty one included, and each
/// keeps its total weight. Words keep their ids; categories keep their names.
///
/// ```
/// let grammar = "S -> 'a' S 'b' | 'a' 'b'".parse()?;
/// let converted = chartwood::transform::cnf(&grammar)?;
/// assert!(converted.rules().any(|rule| rule.to_string() == "S0 -> N_a S_1"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn cnf(grammar: &Grammar) -> std::result::Result<Grammar, TransformError> {
    Ok(cnf_with(grammar, &CnfOptions { max_listed: 0, ..CnfOptions::default() })?.grammar)
}

/// As [`cnf`], in a chosen order, and with the grammar after each step.
///
/// ```
/// use chartwood::transform::{CnfOptions, Order, cnf_with};
///
/// let mut options = CnfOptions::default();
/// options.order = Order::sipser();
/// let conversion = cnf_with(&"S -> A 'b' A \n A -> 'a' |".parse()?, &options)?;
/// assert_eq!(conversion.steps[1].nullable.as_ref().unwrap().items, ["A"]);
/// println!("{conversion}");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn cnf_with(
    grammar: &Grammar,
    options: &CnfOptions,
) -> std::result::Result<Conversion, TransformError> {
    convert(grammar, options, false)
}

/// As [`cnf`], for drawing sentences: a weight too small for an `f64` is as good as 0.
pub(crate) fn cnf_for_sampling(grammar: &Grammar, max_size: usize) -> Result<Grammar> {
    let options = CnfOptions { max_size, max_listed: 0, ..CnfOptions::default() };
    Ok(convert(grammar, &options, true)?.grammar)
}

fn convert(grammar: &Grammar, options: &CnfOptions, allows_underflow: bool) -> Result<Conversion> {
    let limits = Limits { size: options.max_size, allows_underflow };
    let mut run = Run::new(&grammar.expanded()?, limits, options.max_listed);
    run.notes.extend(grammar.has_features().then(|| super::EXPANDED.into()));
    let order = &options.order;
    for &step in &order.steps {
        apply(&mut run, step, options)?;
    }
    if order.completes {
        // In this order, no step undoes an earlier one.
        for step in [Step::Start, Step::Term, Step::Bin, Step::Del, Step::Unit] {
            if is_needed(step, &run.grammar) {
                let why = match order.steps.contains(&step) {
                    true => format!("a later step undid the work of {step}, so it runs again"),
                    false => format!(
                        "the order leaves out {step}, which this grammar needs, so it runs too"
                    ),
                };
                apply(&mut run, step, options)?.remarks.push(super::display::sentence(&why));
                run.notes.push(why);
            }
        }
        let has_run = order.steps.contains(&Step::Useless);
        if !options.keep_useless && (!has_run || is_needed(Step::Useless, &run.grammar)) {
            run.useless()?;
        }
    }
    run.way_to_keep_useless = order.completes.then(|| way_to_keep_useless(order));
    Ok(run.finish(false))
}

/// The options that take the same steps, but for USELESS.
fn way_to_keep_useless(order: &Order) -> String {
    let (keep, order_option) = (Setting("keep_useless"), Setting("order"));
    let others = order.steps.iter().filter(|&&step| step != Step::Useless);
    let others: Vec<String> = others.map(|step| step.name().to_lowercase()).collect();
    if others.len() < order.steps.len() && !others.is_empty() {
        format!("{keep} with {order_option} {}", others.join(","))
    } else if *order == Order::default() || others.is_empty() {
        format!("{keep} and your course's {order_option}, such as sipser")
    } else {
        keep.to_string()
    }
}

fn apply<'r>(run: &'r mut Run, step: Step, options: &CnfOptions) -> Result<&'r mut Stage> {
    let order = &options.order;
    match step {
        Step::Start if order.always_adds_start || shape::needs_start(&run.grammar) => {
            run.step(step, shape::start)
        }
        Step::Start => run.step(step, |draft| Ok(draft.old.clone())),
        Step::Term => run.step(step, |draft| shape::term(draft, 0)),
        Step::Bin => run.step(step, shape::bin),
        Step::Del => run.del(order.keeps_empty_string),
        Step::Unit => run.unit(order.completes && !options.keep_useless),
        Step::Useless => run.useless(),
        Step::Left | Step::Subst => unreachable!("an order holds no step toward Greibach's form"),
    }
}

/// Whether the grammar lacks what the step gives. An order may do without START, as Linz's does,
/// unless there are several start symbols.
fn is_needed(step: Step, grammar: &Grammar) -> bool {
    let has_word = |rule: Rule<'_>| rule.rhs().iter().any(|symbol| symbol.as_word().is_some());
    let mut rules = grammar.rules();
    match step {
        Step::Start => grammar.starts().len() > 1,
        Step::Term => rules.any(|rule| rule.rhs().len() > 1 && has_word(rule)),
        Step::Bin => rules.any(|rule| rule.rhs().len() > 2),
        Step::Del => empty_rules::needs_del(grammar),
        Step::Unit => rules.any(|rule| unit_target(rule).is_some()),
        Step::Useless => useless::useful_rules(grammar).count() < rules.len(),
        Step::Left | Step::Subst => false,
    }
}
