//! The library's errors, as the exceptions of `chartwood.errors`.

use std::fmt::Display;

use chartwood::diagnostic::{Diagnostic, Severity};
use chartwood::parser::Refusal;
use chartwood::request::AnswerError;
use pyo3::prelude::*;

/// An error that can be made without the GIL.
pub enum Failure {
    Grammar(Vec<Diagnostic>),
    Input(Vec<Diagnostic>),
    Limit(String),
    Invalid(String),
}

pub fn invalid(error: impl Display) -> Failure {
    Failure::Invalid(error.to_string())
}

pub fn limit(error: impl Display) -> Failure {
    Failure::Limit(error.to_string())
}

impl From<Refusal> for Failure {
    fn from(refusal: Refusal) -> Self {
        limit(refusal)
    }
}

impl From<Diagnostic> for Failure {
    fn from(error: Diagnostic) -> Self {
        Self::Input(vec![error])
    }
}

impl From<AnswerError> for Failure {
    fn from(error: AnswerError) -> Self {
        match error {
            AnswerError::Refused(refusal) => refusal.into(),
            other => invalid(other),
        }
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        let (class, message, diagnostics) = match failure {
            Failure::Grammar(diagnostics) => ("GrammarError", String::new(), diagnostics),
            Failure::Input(diagnostics) => ("InputError", String::new(), diagnostics),
            Failure::Limit(message) => ("LimitError", message, Vec::new()),
            Failure::Invalid(message) => ("InputError", message, Vec::new()),
        };
        Python::attach(|py| {
            let arguments = (message, notes(&diagnostics));
            let errors = py.import("chartwood.errors");
            errors
                .and_then(|errors| errors.call_method1(class, arguments))
                .map_or_else(|error| error, Self::from_value)
        })
    }
}

/// The fields of `chartwood.Diagnostic`.
pub type Note =
    (&'static str, String, Option<String>, Option<String>, Option<usize>, Option<usize>, String);

pub fn notes(diagnostics: &[Diagnostic]) -> Vec<Note> {
    let note = |one: &Diagnostic| {
        let severity = match one.severity {
            Severity::Error => "error",
            Severity::Warning => "warning",
            _ => "note",
        };
        let (suggestion, file) =
            (one.suggestion.clone().map(String::from), one.file.clone().map(String::from));
        (severity, one.message.clone(), suggestion, file, one.line, one.column, one.render(false))
    };
    diagnostics.iter().map(note).collect()
}

/// What a Python programmer writes for one of the library's settings.
pub fn keyword(name: &str) -> String {
    match name {
        "best" | "recognize" => format!("Parser.{name}()"),
        "unweighted" => "Forest.unweighted()".to_owned(),
        _ => format!("`{name}`"),
    }
}
