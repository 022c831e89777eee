//! A grammar with features: its backbone, and a shape for each rule.

mod expand;
mod needed;
mod plan;
mod steps;

use std::fmt::{self, Formatter};
use std::sync::Arc;

pub use expand::ExpandError;
pub(crate) use plan::Plan;
pub(crate) use steps::{CategoryId, Daughter, LEAST_CLASH_COST, Outcome, StateId, Steps};

use super::{Grammar, Rule, Symbol};
use crate::features::{FeatureRules, prolog_atom};

impl Grammar {
    /// Whether its categories have features. Then [`Self::rules`] are those of its backbone, where
    /// several may look the same; a [`Parser`](crate::Parser) and [`Self::expanded`] see it whole.
    pub fn has_features(&self) -> bool {
        self.0.features.is_some()
    }

    pub(crate) fn features(&self) -> Option<&Arc<FeatureRules>> {
        self.0.features.as_ref()
    }

    pub(crate) fn with_features(mut self, features: FeatureRules) -> Self {
        Arc::make_mut(&mut self.0).features = Some(Arc::new(features));
        self
    }

    /// A grammar file that reads back the same.
    pub(super) fn write_with(&self, features: &FeatureRules, out: &mut Formatter) -> fmt::Result {
        out.write_str(if features.is_prolog { "% dialect: dcg\n" } else { "# dialect: fcfg\n" })?;
        // Prolog has no way to name a start symbol, so that line is written only where needed.
        let first = self.rules().next().map(|rule| rule.lhs());
        let is_implied = matches!(&features.starts[..], [only] if only.category(0).cells.len() == 1)
            && self.starts().first().copied() == first;
        for start in features.starts.iter().filter(|_| !(features.is_prolog && is_implied)) {
            writeln!(out, "%start {}", features.written(start).concat())?;
        }
        self.rules().try_for_each(|rule| match (features.is_prolog, self.is_weighted()) {
            (true, _) => writeln!(out, "{rule}."),
            (false, true) => writeln!(out, "{rule} [{}]", rule.weight().abs()),
            (false, false) => writeln!(out, "{rule}"),
        })
    }
}

impl<'g> Rule<'g> {
    /// `line 3`, with the file's name if the grammar has several files.
    pub(crate) fn line(self) -> Option<String> {
        self.origin().map(|(file, line)| match self.grammar.0.files.len() {
            1 => format!("line {line}"),
            _ => format!("line {line} of {file}"),
        })
    }

    /// `the rule at line 3`, or the rule itself if it has no line.
    pub(crate) fn reference(self) -> String {
        self.line().map_or_else(|| format!("the rule {self}"), |line| format!("the rule at {line}"))
    }

    pub(super) fn write_with(
        self,
        features: &FeatureRules,
        write_word: fn(&mut Formatter, &str) -> fmt::Result,
        out: &mut Formatter,
    ) -> fmt::Result {
        let mut categories = features.written(features.of_rule(self.id().index())).into_iter();
        out.write_str(&categories.next().unwrap_or_default())?;
        out.write_str(if features.is_prolog { " -->" } else { " ->" })?;
        for (position, &symbol) in self.rhs().iter().enumerate() {
            out.write_str(if features.is_prolog && position > 0 { ", " } else { " " })?;
            match symbol {
                Symbol::Category(_) => out.write_str(&categories.next().unwrap_or_default())?,
                _ if features.is_prolog => {
                    write!(out, "[{}]", prolog_atom(self.grammar.name(symbol)))?
                }
                Symbol::Word(word) => write_word(out, self.grammar.name(word))?,
            }
        }
        match self.rhs() {
            [] if features.is_prolog => out.write_str(" []"),
            [] if out.alternate() => out.write_str(" ε"),
            _ => Ok(()),
        }
    }
}
