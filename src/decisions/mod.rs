//! Treebanking: the choices by which a person picks each sentence's tree from its forest.
//!
//! A [`Decision`] holds the choices and not only the tree, so that it can be
//! [replayed](Decision::replay) after the grammar has changed. A [`DecisionFile`] keeps the
//! decisions on a corpus, and gives the chosen trees as a treebank.
//!
//! ```
//! use chartwood::decisions::{Decision, DecisionFile, Key, Standing, Verdict};
//! use chartwood::{Grammar, Parser};
//!
//! let parser = Parser::new(&"S -> S S | 'a'".parse::<Grammar>()?)?;
//! let (keys, forest) = (Key::of_corpus(["a a a"]), parser.parse("a a a")?);
//! let mut decision = Decision::on(&forest);
//! decision.verdict = Verdict::Chosen(forest.tree(1u32)?.to_string());
//!
//! let folder = tempfile::tempdir()?;
//! let mut file = DecisionFile::open(folder.path().join("corpus.decisions"))?;
//! file.record(&keys[0], &Decision::default(), decision.clone())?;
//! assert_eq!(file.treebank(&keys).lines().count(), 1);
//!
//! let changed = Parser::new(&"S -> 'a' 'a' 'a'".parse::<Grammar>()?)?;
//! assert_eq!(decision.replay(&changed, "a a a", None)?, Standing::TreeLost);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod file;
mod replay;

pub use file::{DecisionError, DecisionFile};
pub use replay::{Fingerprint, Standing};
use serde::{Deserialize, Serialize};

use crate::Forest;
use crate::request::Pick;

/// A sentence of a corpus. It is known by its text, since its line and its number change when the
/// corpus is edited.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Key {
    /// The sentence.
    pub text: String,
    /// How often the same text comes before it in the corpus.
    pub repeat: usize,
}

impl Key {
    /// The key of each of a corpus's sentences.
    pub fn of_corpus(texts: impl IntoIterator<Item = impl Into<String>>) -> Vec<Self> {
        let mut seen = foldhash::HashMap::<String, usize>::default();
        let key = |text: String| {
            let count = seen.entry(text.clone()).or_default();
            *count += 1;
            Self { text, repeat: *count - 1 }
        };
        texts.into_iter().map(Into::into).map(key).collect()
    }
}

/// One side of a point of choice, kept or rejected.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Discriminant {
    /// The side in words, as the person saw it.
    pub text: String,
    /// Whether it was kept, rather than rejected.
    pub is_kept: bool,
    /// What that does to the forest.
    pub pick: Pick,
}

/// What a person has concluded about a sentence.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Verdict {
    /// Nothing yet.
    #[default]
    Open,
    /// This tree, in brackets on one line, is right.
    Chosen(String),
    /// None of the grammar's trees is right.
    NoTree,
}

/// The work on one sentence. By default there is none yet.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Decision {
    /// The conclusion.
    pub verdict: Verdict,
    /// The choices, in the order made.
    pub discriminants: Vec<Discriminant>,
    /// The tokens whose positions the choices name.
    pub tokens: Vec<String>,
    /// The readings that the choices left when the verdict was given.
    pub seen: Option<Fingerprint>,
}

impl Decision {
    /// An open decision, by someone who has this forest before them.
    pub fn on(forest: &Forest) -> Self {
        let tokens = forest.tokens().iter().map(|token| token.text.clone()).collect();
        Self { tokens, seen: Some(Fingerprint::of(forest)), ..Self::default() }
    }

    /// Makes the step from `before` to `after` on this decision, which someone else may have changed
    /// since `before`. Their choices and these add up, but a verdict that one of the two has not
    /// seen is a conflict.
    fn stepped(&self, before: &Self, after: Self) -> Option<Self> {
        if self == before || *self == after {
            return Some(after);
        }
        let are_open = [self, before, &after].iter().all(|one| one.verdict == Verdict::Open);
        let has_same_tokens = self.tokens.is_empty() || self.tokens == after.tokens;
        let has = |decision: &Self, one: &Discriminant| decision.discriminants.contains(one);
        let kept = self.discriminants.iter().filter(|one| !has(before, one) || has(&after, one));
        let added = after.discriminants.iter().filter(|one| !has(before, one) && !has(self, one));
        let discriminants = kept.chain(added).cloned().collect();
        (are_open && has_same_tokens).then_some(Self { discriminants, ..after })
    }
}
