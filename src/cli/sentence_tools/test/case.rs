//! One judged sentence, checked and explained.

use chartwood::diagnostic::Diagnostic;
use chartwood::explain::{Ambiguity, Coverage, Expectation, Judged, Outcome, Rejection};
use chartwood::report::{Record, Status};
use chartwood::tokenize::Sentence;
use chartwood::{Parser, Tree};

use super::Format;
use crate::progress::watched;

const MOST_CHOICES: usize = 3;
/// How many trees a page shows for a sentence.
const MOST_TREES: usize = 3;

#[derive(serde::Serialize)]
pub struct Case {
    file: String,
    line: usize,
    passed: bool,
    #[serde(flatten)]
    pub record: Record,
    /// Why a sentence that should parse does not.
    #[serde(skip_serializing_if = "Option::is_none")]
    rejection: Option<Rejection>,
    /// How the readings differ, where their number is wrong.
    #[serde(skip_serializing_if = "Option::is_none")]
    ambiguity: Option<Ambiguity>,
    /// A tree of a sentence that fails the test although it parses.
    #[serde(skip_serializing_if = "Option::is_none")]
    bracket: Option<String>,
    #[serde(skip)]
    is_starred: bool,
    #[serde(skip)]
    pub trees: Vec<Tree>,
    /// `None` where the sentence parses, but its forest was too large to see its rules.
    #[serde(skip)]
    pub coverage: Option<Coverage>,
}

impl Case {
    pub fn new(
        parser: &Parser,
        file: String,
        line: Result<Judged, Diagnostic>,
        format: Format,
        shows_progress: bool,
    ) -> Self {
        let number =
            line.as_ref().map_or_else(|problem| problem.line.unwrap_or(0), |judged| judged.line);
        let id = format!("{file}:{number}");
        let text = line.as_ref().map_or("", |judged| &judged.text);
        let mut case = Self {
            file,
            line: number,
            passed: false,
            record: Record::new(id, text, &Sentence::default()),
            rejection: None,
            ambiguity: None,
            bracket: None,
            is_starred: line.as_ref().is_ok_and(|judged| judged.expectation == Expectation::Fails),
            trees: Vec::new(),
            coverage: Some(Coverage::default()),
        };
        let expected = match line {
            Ok(judged) => {
                let id = case.record.id.clone();
                let check = || {
                    judged
                        .check(parser)
                        .map(|outcome| case.take_in(parser, &judged, outcome, format))
                };
                if let Err(refusal) =
                    watched(shows_progress, &id, || parser.limited(check)).flatten()
                {
                    case.record.refuse(refusal);
                    (case.passed, case.coverage) = (false, Some(Coverage::default()));
                }
                judged.expectation.to_string()
            }
            Err(problem) => {
                let suggestion = problem.suggestion.unwrap_or_default();
                case.record.refuse(format_args!("{}; {suggestion}", problem.message));
                "a judged sentence".to_owned()
            }
        };
        case.record.judge(expected, case.passed);
        case
    }

    fn take_in(&mut self, parser: &Parser, judged: &Judged, outcome: Outcome, format: Format) {
        self.record = Record::new(&self.record.id, &judged.text, &outcome.sentence);
        (self.passed, self.rejection) = (outcome.passed, outcome.rejection);
        self.coverage = outcome.forest.as_ref().map(Coverage::of);
        let Some(forest) = outcome.forest else { return };
        self.record.count(&forest);
        if forest.is_empty() {
            return self.record.reject(parser, &outcome.sentence);
        }
        if format == Format::Html {
            self.trees = forest.trees().take(MOST_TREES).collect();
        }
        if !self.passed {
            self.bracket = forest.trees().next().map(|tree| tree.to_string());
            let is_miscounted = !self.is_starred && forest.count().to_u64() != Some(1);
            self.ambiguity = is_miscounted.then(|| Ambiguity::of(&forest, MOST_CHOICES));
        }
    }

    pub fn passed(&self) -> bool {
        self.passed
    }

    /// A starred sentence with an unknown word fails to parse whatever its fault was meant to be.
    pub fn warning(&self) -> Option<String> {
        let reason = self.record.reason.as_ref().filter(|_| self.is_starred)?;
        (self.record.status == Status::UnknownWords)
            .then(|| format!("{}: the starred sentence tests no rule: {reason}", self.record.id))
    }

    /// What a failure expected, what it got, and why.
    pub fn explanation(&self) -> String {
        let record = &self.record;
        if record.status == Status::Refused {
            return format!("Refused: {}\n", record.reason.as_deref().unwrap_or_default());
        }
        let got = match &record.count {
            Some(count) if count.is_zero() => Expectation::Fails,
            Some(count) => Expectation::Trees(count.clone()),
            None => Expectation::Parses,
        };
        let expected = record.judgement.as_ref().map_or("", |judgement| &judgement.expected);
        let mut text = format!("Expected {expected}, but got {got}.\n");
        text.extend(self.rejection.iter().map(Rejection::to_string));
        text.extend(self.bracket.iter().map(|bracket| format!("{bracket}\n")));
        if let Some(ambiguity) = &self.ambiguity {
            text.extend(ambiguity.cycle.iter().map(|cycle| format!("The cycle is {cycle}.\n")));
            text.extend(ambiguity.choices.iter().map(|choice| format!("{choice}\n")));
            text.extend(ambiguity.has_more_choices.then_some("`explain` lists more choices.\n"));
        }
        text
    }
}
