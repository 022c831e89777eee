//! Marking many grammars against one assignment.

mod files;
mod gradebook;

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use serde::Serialize;

pub use files::submissions;
pub use gradebook::Gradebook;

use super::sentence_in_words;
use crate::analyse::{CompareOptions, Forms, NormalForm, Side, compare};
use crate::diagnostic::{Diagnostic, Severity};
use crate::explain::Judged;
use crate::explain::wording::quoted;
use crate::parser::ParserOptions;
use crate::read::Loader;
use crate::transform::counted;
use crate::{Grammar, Parser, Setting, watch};

/// A submission must let the search reach the length that the reference alone reaches with one
/// step in this many.
const SLACK: u64 = 16;

const DEFAULT_MAX_TIME: Duration = Duration::from_secs(30);

/// What is asked of each grammar. A submission passes if it meets all of it.
///
/// ```
/// use chartwood::coursework::{Assignment, Status};
/// use chartwood::read::Loader;
///
/// let mut assignment = Assignment::default();
/// assignment.reference = Some("S -> 'a' S 'b' | 'a' 'b'".parse()?);
/// let submission = Loader::new().grammar_text("kim.cfg", "S -> 'a' S | S 'b' | 'a' 'b'");
/// let mark = assignment.marker()?.mark("kim.cfg", submission);
/// assert_eq!(mark.status, Status::Fail);
/// assert_eq!(mark.counterexample.unwrap().tokens, ["a", "a", "b"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Assignment {
    /// A grammar whose sentences it must have, and no others.
    pub reference: Option<Grammar>,
    /// Judgements that it must agree with.
    pub judged: Vec<Judged>,
    /// The form that its rules must have.
    pub form: Option<NormalForm>,
    /// How far it is compared with the reference.
    pub compare: CompareOptions,
    /// How it parses the judged sentences. The limits on time and memory go for a whole
    /// submission, which has 30 seconds unless another time is given.
    pub parser: ParserOptions,
}

/// Why nothing can be marked.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AssignmentError {
    /// Every grammar would pass.
    #[error(
        "nothing is asked of the grammars; give {}, {} or {}",
        Setting("reference"),
        Setting("judged"),
        Setting("form")
    )]
    NothingAsked,
    /// Not even the reference's shortest sentences can be searched.
    #[error(
        "the reference is too large to compare with; raise {}, or use {} alone",
        Setting("max_work"),
        Setting("judged")
    )]
    ReferenceTooLarge,
}

/// An [`Assignment`] that is ready to mark with. Threads can share one.
#[derive(Clone, Debug)]
pub struct Marker {
    assignment: Assignment,
    /// A comparison that ends before this length has run away.
    required_length: Option<u64>,
    warnings: Vec<String>,
}

/// How one submission fared.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Mark {
    /// The submission's name.
    pub file: String,
    /// The outcome.
    pub status: Status,
    /// Why it did not pass: a sentence for each requirement that it does not meet.
    pub reasons: Vec<String>,
    /// A sentence on which it and the reference disagree.
    pub counterexample: Option<Counterexample>,
    /// It agrees with the reference on every sentence of up to this many tokens.
    pub searched_length: Option<u64>,
    /// Whether it is in the form, where one is required.
    pub is_in_form: Option<bool>,
    /// With how many of the judged sentences it agrees, where there are any.
    pub judged_passed: Option<usize>,
    /// The warnings from reading it, which may explain a failure.
    pub warnings: Vec<String>,
}

/// The outcomes of marking.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It meets every requirement, as far as was searched.
    Pass,
    /// It breaks a requirement.
    Fail,
    /// It could not be read, or was past a limit before it was seen to break one.
    Error,
}

/// A sentence that only the reference has, or only the submission.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Counterexample {
    /// Its tokens.
    pub tokens: Vec<String>,
    /// Whether it is the reference that has it.
    pub is_in_reference: bool,
    /// Whether it is certain that none is shorter.
    pub is_shortest: bool,
}

impl Assignment {
    /// Prepares to mark, and tries the reference on the other requirements.
    pub fn marker(&self) -> Result<Marker, AssignmentError> {
        if self.reference.is_none() && self.judged.is_empty() && self.form.is_none() {
            return Err(AssignmentError::NothingAsked);
        }
        let mut marker =
            Marker { assignment: self.clone(), required_length: None, warnings: Vec::new() };
        if let Some(reference) = &self.reference {
            let reach = |max_work| {
                let alone = CompareOptions { max_work, samples: 0, ..self.compare.clone() };
                let comparison = compare(reference, reference, &alone);
                comparison.searched_length.filter(|&length| length > 0 || !comparison.hit_limit)
            };
            let length =
                reach(self.compare.max_work / SLACK).or_else(|| reach(self.compare.max_work));
            marker.required_length = Some(length.ok_or(AssignmentError::ReferenceTooLarge)?);
            let mut mark = Mark::new("");
            marker.check_judged(reference, &mut mark);
            marker.warnings = mark.reasons;
        }
        Ok(marker)
    }
}

impl Mark {
    fn new(file: &str) -> Self {
        Self {
            file: file.to_owned(),
            status: Status::Pass,
            reasons: Vec::new(),
            counterexample: None,
            searched_length: None,
            is_in_form: None,
            judged_passed: None,
            warnings: Vec::new(),
        }
    }

    /// The mark of a file that could not be tried at all.
    pub fn error(file: &str, reason: impl Into<String>) -> Self {
        Self { status: Status::Error, reasons: vec![reason.into()], ..Self::new(file) }
    }

    fn fail(&mut self, reason: String) {
        self.status = Status::Fail;
        self.reasons.push(reason);
    }

    /// A failure that is certain stays one.
    fn give_up(&mut self, reason: String) {
        if self.status == Status::Pass {
            self.status = Status::Error;
        }
        self.reasons.push(reason);
    }
}

impl Marker {
    /// What is asked.
    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    /// Where the reference itself disagrees with the judged sentences.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Loads and marks one submission. Whatever goes wrong with it goes into its mark.
    pub fn mark(&self, file: &str, submission: Loader) -> Mark {
        let ParserOptions { max_time, max_memory, .. } = self.assignment.parser;
        let max_time = max_time.or(Some(DEFAULT_MAX_TIME));
        let mut mark = Mark::new(file);
        let work = || watch::limited(max_time, max_memory, || self.check(submission, &mut mark));
        match catch_unwind(AssertUnwindSafe(work)) {
            Ok(Ok(())) => {}
            Ok(Err(refusal)) => mark.give_up(format!("It is past a limit: {refusal}.")),
            // An outer watch has stopped all the marking.
            Err(stop) if !stop.is::<String>() && !stop.is::<&str>() => {
                std::panic::resume_unwind(stop)
            }
            Err(_) => mark.give_up("Chartwood failed on it, which is a bug.".to_owned()),
        }
        mark
    }

    fn check(&self, submission: Loader, mark: &mut Mark) {
        let without_file = |diagnostic: &Diagnostic| match diagnostic.line {
            Some(line) if diagnostic.file.as_deref() == Some(&mark.file) => {
                format!("line {line}: {}", diagnostic.message)
            }
            None if diagnostic.file.as_deref() == Some(&mark.file) => diagnostic.message.clone(),
            _ => diagnostic.to_string(),
        };
        let loaded = match submission.load() {
            Ok(loaded) => loaded,
            Err(error) => {
                let cause = error.diagnostics.first().map(without_file).unwrap_or_default();
                return mark.give_up(format!("It cannot be read: {cause}."));
            }
        };
        let warnings = loaded.diagnostics.iter().filter(|one| one.severity == Severity::Warning);
        mark.warnings = warnings.take(5).map(without_file).collect();
        self.check_form(&loaded.grammar, mark);
        self.check_language(&loaded.grammar, mark);
        self.check_judged(&loaded.grammar, mark);
    }

    fn check_form(&self, grammar: &Grammar, mark: &mut Mark) {
        let Some(form) = self.assignment.form else { return };
        let forms = Forms::of(grammar, 1);
        mark.is_in_form = Some(forms.get(form).holds);
        if let Some(violation) = forms.get(form).violations.items.first() {
            let line = violation.line.map_or_else(String::new, |line| format!(", line {line}"));
            mark.fail(format!(
                "It is not in {form}: {} ({}{line}).",
                violation.rule, violation.reason
            ));
        }
    }

    fn check_language(&self, grammar: &Grammar, mark: &mut Mark) {
        let Some(reference) = &self.assignment.reference else { return };
        let comparison = compare(reference, grammar, &self.assignment.compare);
        mark.searched_length = comparison.searched_length;
        if let Some(difference) = comparison.difference {
            let (tokens, is_in_reference) = (difference.tokens, difference.only_in == Side::First);
            let sentence = sentence_in_words(&tokens);
            let is_shortest = difference.is_shortest;
            let doubt = if is_shortest { "" } else { " There may be a shorter counterexample." };
            mark.fail(match is_in_reference {
                true => format!("It lacks {sentence}.{doubt}"),
                false => format!("It has {sentence}, which the reference lacks.{doubt}"),
            });
            mark.counterexample = Some(Counterexample { tokens, is_in_reference, is_shortest });
        } else if comparison.searched_length < self.required_length {
            let length = counted(self.required_length.unwrap_or(0) as usize, "token");
            let limit = Setting("max_work");
            mark.give_up(format!("It takes too long to compare up to {length}; raise {limit}."));
        }
    }

    fn check_judged(&self, grammar: &Grammar, mark: &mut Mark) {
        let judged = &self.assignment.judged;
        if judged.is_empty() {
            return;
        }
        let parser = match Parser::with_options(grammar, &self.assignment.parser) {
            Ok(parser) => parser,
            Err(error) => return mark.give_up(format!("It cannot parse: {error}.")),
        };
        let (mut failures, mut refused) = (Vec::new(), Vec::new());
        for one in judged {
            match one.check(&parser) {
                Ok(outcome) if outcome.passed => {}
                Ok(_) => failures.push(one),
                Err(refusal) => {
                    refused.push(format!("{} is refused: {refusal}.", quoted(&one.text)))
                }
            }
        }
        mark.judged_passed = Some(judged.len() - failures.len() - refused.len());
        if let Some(shortest) = failures.iter().min_by_key(|one| one.text.len()) {
            let (wrong, all) = (failures.len(), counted(judged.len(), "judged sentence"));
            let (text, expected) = (quoted(&shortest.text), &shortest.expectation);
            mark.fail(format!("It gets {wrong} of {all} wrong: {text} should have {expected}."));
        }
        refused.into_iter().take(1).for_each(|reason| mark.give_up(reason));
    }
}
