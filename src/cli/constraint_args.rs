//! The options that narrow a forest to some of its trees.

use chartwood::Forest;
use chartwood::forest::{Constraint, ConstraintError};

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
