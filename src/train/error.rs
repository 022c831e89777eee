//! Why training stops, or does without an example.

use crate::Setting;
use crate::forest::ConstraintError;
use crate::parser::{CompileError, Refusal};

/// Why a grammar cannot be trained.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum TrainError {
    /// The grammar has features.
    #[error(
        "a feature grammar cannot be trained; convert it to a context-free grammar first, as `cnf` does"
    )]
    Features,
    /// The grammar has latent classes.
    #[error(
        "a grammar with latent classes cannot be trained further; induce it anew from all the trees, or train one that was induced without them"
    )]
    Latent,
    /// An induced grammar was joined with a rule that its file cannot hold.
    #[error(
        "the file of an induced grammar cannot hold the rule {0}; train without it, and add it again for parsing"
    )]
    Unwritable(String),
    /// The smoothing is negative, huge or not a number.
    #[error("{} takes a number from 0 up", Setting("smoothing"))]
    BadSmoothing,
    /// The grammar cannot be parsed with.
    #[error(transparent)]
    Compile(#[from] CompileError),
    /// There are no examples, or all are left out.
    #[error("there is no sentence to learn from")]
    NothingToLearn,
    /// An example that counted at the start does so no longer, so the rounds would not compare.
    #[error("in round {round}, example {} could no longer be used: {cause}", .position + 1)]
    #[non_exhaustive]
    Lost {
        /// Its position, counted from 0.
        position: usize,
        /// The round.
        round: usize,
        /// Why.
        cause: Omission,
    },
    /// The system gave no threads.
    #[error("cannot start the threads: {0}")]
    NoThreads(String),
}

/// Why an example is left out.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Omission {
    /// It has words that the grammar lacks.
    #[error("the grammar does not know {}", quoted(.0))]
    UnknownWords(Vec<String>),
    /// The sentence is not in the language.
    #[error("the sentence has no parse")]
    NoParse,
    /// The sentence has trees, but none with its brackets.
    #[error("no tree of the sentence keeps to its brackets")]
    NoTreeWithBrackets,
    /// The grammar cannot derive the tree.
    #[error("the grammar does not allow this tree")]
    TreeNotAllowed,
    /// A bracket has no partner.
    #[error("the bracket in column {0} has no partner")]
    UnpairedBracket(usize),
    /// A constraint does not fit.
    #[error(transparent)]
    Constraint(#[from] ConstraintError),
    /// Each of its trees has a rule of weight 0.
    #[error("its probability is 0 under the weights at the start")]
    Impossible,
    /// Its trees' weights have no finite sum.
    #[error("the weights of its infinitely many trees have no finite sum")]
    Diverges,
    /// It is past a limit.
    #[error(transparent)]
    Refused(#[from] Refusal),
}

fn quoted(words: &[String]) -> String {
    words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(", ")
}
