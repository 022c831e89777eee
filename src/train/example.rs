//! What is known of one sentence of the corpus: its words, some of its brackets, or its tree.

use foldhash::HashSet;

use super::{Omission, brackets, given};
use crate::equations::LOG_ZERO;
use crate::forest::Constraint;
use crate::grammar::Grammar;
use crate::parser::{Expectation, Given, Parser, Refusal, TreeMatcher};
use crate::tokenize::Sentence;
use crate::tree::Tree;

/// Something to learn from.
#[derive(Clone, Debug)]
pub struct Example(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Sentence(String, Vec<Constraint>),
    Bracketed(String),
    Tree(Tree),
}

impl Example {
    /// A sentence, all of whose trees count.
    pub fn sentence(text: impl Into<String>) -> Self {
        Self::constrained(text, Vec::new())
    }

    /// A sentence, of whose trees those count that meet the constraints.
    pub fn constrained(text: impl Into<String>, constraints: Vec<Constraint>) -> Self {
        Self(Kind::Sentence(text.into(), constraints))
    }

    /// A sentence with some constituents in brackets, as in `I saw [NP the man] [with a dog]`. The
    /// trees count that have them all (Pereira and Schabes 1992).
    ///
    /// A label stands directly after its bracket. A text without square brackets may have round
    /// ones. After a backslash, a bracket is part of the sentence.
    pub fn bracketed(text: impl Into<String>) -> Self {
        Self(Kind::Bracketed(text.into()))
    }

    /// The one tree that counts. Function tags and traces are ignored unless the grammar has them.
    pub fn tree(tree: Tree) -> Self {
        Self(Kind::Tree(tree))
    }

    pub(super) fn read(self, parser: &Parser, labels: &Labels<'_>) -> Result<Evidence, Omission> {
        let (sentence, constraints, tree) = match self.0 {
            Kind::Sentence(text, constraints) => (parser.tokenize(&text), constraints, None),
            Kind::Bracketed(text) => {
                let (sentence, constraints) = brackets::read(&text, parser, labels)?;
                (sentence, constraints, None)
            }
            Kind::Tree(tree) => {
                let (sentence, given) = given::read(&tree, parser, labels);
                (sentence, Vec::new(), Some(given))
            }
        };
        if sentence.is_too_long {
            return Err(Refusal::TooLong { limit: parser.options().max_tokens }.into());
        }
        let unknown: Vec<String> = sentence.unknown().map(|token| token.text.clone()).collect();
        if !unknown.is_empty() {
            return Err(Omission::UnknownWords(unknown));
        }
        if !constraints.is_empty() {
            parser.empty_forest(&sentence).constrained(&constraints)?;
        }
        let tree = tree.map(|given| given.ok_or(Omission::TreeNotAllowed)).transpose()?;
        Ok(Evidence { sentence, constraints, tree })
    }
}

/// The labels that a grammar's trees can show.
pub(super) struct Labels<'g>(HashSet<&'g str>);

impl<'g> Labels<'g> {
    pub(super) fn new(grammar: &'g Grammar) -> Self {
        Self(grammar.categories().filter_map(|category| grammar.label(category)).collect())
    }

    pub(super) fn has(&self, label: &str) -> bool {
        self.0.contains(label)
    }
}

/// An example that is looked up in the grammar.
#[derive(Debug)]
pub(super) struct Evidence {
    pub(super) sentence: Sentence,
    constraints: Vec<Constraint>,
    tree: Option<Vec<Given>>,
}

impl Evidence {
    pub(super) fn expectation(
        &self,
        parser: &Parser,
        matcher: &TreeMatcher<'_>,
    ) -> Result<Expectation, Omission> {
        let Self { sentence, constraints, tree } = self;
        let expectation = match tree.as_ref().map(|tree| matcher.forest(sentence, tree)) {
            Some(forest) if forest.is_empty() => return Err(Omission::TreeNotAllowed),
            Some(forest) => Expectation::of(&forest),
            None => parser.expectation(sentence, constraints)?,
        };
        Err(match expectation.log_total {
            total if total.is_finite() => return Ok(expectation),
            LOG_ZERO if tree.is_some() || parser.total_within(sentence, constraints)?.is_some() => {
                Omission::Impossible
            }
            LOG_ZERO if !constraints.is_empty() && parser.recognize(sentence)? => {
                Omission::NoTreeWithBrackets
            }
            LOG_ZERO => Omission::NoParse,
            _ => Omission::Diverges,
        })
    }
}
