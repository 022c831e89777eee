//! The options that narrow a forest to some of its trees.

use std::error::Error;

use chartwood::forest::{Constraint, ConstraintError};
use chartwood::report::{Record, Status};
use chartwood::tokenize::Sentence;
use chartwood::{Forest, Parser};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Narrowing")]
pub struct ConstraintArgs {
    /// Keep the trees with this constituent: NP:2-4, "NP:the man", or without the label; may repeat
    #[arg(long, value_name = "CONSTITUENT", allow_hyphen_values = true)]
    require: Vec<String>,

    /// Keep the trees without this constituent; may repeat
    #[arg(long, value_name = "CONSTITUENT", allow_hyphen_values = true)]
    forbid: Vec<String>,
}

impl ConstraintArgs {
    pub fn is_empty(&self) -> bool {
        self.require.is_empty() && self.forbid.is_empty()
    }

    /// The sentence's narrowed forest. If it is empty, the record says why.
    pub fn forest(
        &self,
        parser: &Parser,
        sentence: &Sentence,
        record: &mut Record,
    ) -> Result<Forest, Box<dyn Error>> {
        let forest = parser.forest(sentence)?;
        if forest.is_empty() {
            record.reject(parser, sentence);
            return Ok(forest);
        }
        let forest = self.apply(forest)?;
        if forest.is_empty() {
            record.status = Status::NoParse;
            record.reason =
                Some("the sentence has readings, but --require and --forbid leave none".to_owned());
        }
        Ok(forest)
    }

    pub fn apply(&self, forest: Forest) -> Result<Forest, ConstraintError> {
        if self.is_empty() {
            return Ok(forest);
        }
        let required = self
            .require
            .iter()
            .map(|text| forest.locate(text).map(|(label, span)| Constraint::require(label, span)));
        let forbidden = self
            .forbid
            .iter()
            .map(|text| forest.locate(text).map(|(label, span)| Constraint::forbid(label, span)));
        forest.constrained(&required.chain(forbidden).collect::<Result<Vec<_>, _>>()?)
    }
}
