//! A constituent that trees must have or lack, and how one is written.

use std::ops::Range;

use super::Forest;

/// A constituent that every tree must have, or that none may.
///
/// ```
/// use chartwood::{Grammar, Parser, forest::Constraint};
///
/// let grammar: Grammar = "S -> S S | 'a' | 'b' | 'c'".parse()?;
/// let forest = Parser::new(&grammar)?.parse("a b c")?;
/// let narrowed = forest.constrained(&[Constraint::require(Some("S"), 0..2)])?;
/// assert_eq!(narrowed.tree(0u32)?.to_string(), "(S (S (S a) (S b)) (S c))");
/// assert_eq!(forest.locate("S:a b")?, (Some("S"), 0..2));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub struct Constraint {
    /// Whether the constituent is required, rather than forbidden.
    pub required: bool,
    /// Its label, or `None` for any.
    pub label: Option<String>,
    /// The position before its first token.
    pub start: usize,
    /// The position after its last token.
    pub end: usize,
    /// Whether the label may stand over any span, so that `start` and `end` do not count.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub anywhere: bool,
}

impl Constraint {
    /// Keeps the trees that have this constituent.
    pub fn require(label: Option<&str>, span: Range<usize>) -> Self {
        let label = label.map(str::to_owned);
        Self { required: true, label, start: span.start, end: span.end, anywhere: false }
    }

    /// Keeps the trees that lack this constituent.
    pub fn forbid(label: Option<&str>, span: Range<usize>) -> Self {
        Self { required: false, ..Self::require(label, span) }
    }
}

/// Why a constraint does not fit a sentence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConstraintError {
    /// It names words that the sentence lacks.
    #[error(
        "the sentence has no \"{words}\", nor the grammar such a label; write a constituent as NP, NP:2-4 or \"NP:the man\""
    )]
    #[non_exhaustive]
    NoSuchWords {
        /// The words.
        words: String,
    },
    /// It names words that the sentence has more than once.
    #[error("\"{words}\" stands at {}; give one of these", written(.spans))]
    #[non_exhaustive]
    SeveralPlaces {
        /// The words.
        words: String,
        /// Where they stand.
        spans: Vec<Range<usize>>,
    },
    /// It names a label that the grammar lacks.
    #[error("the grammar has no category {label}")]
    #[non_exhaustive]
    NoSuchLabel {
        /// The label.
        label: String,
    },
    /// Its span does not lie in the sentence.
    #[error("{}-{} is no span of this sentence, which is 0-{length}", .span.start, .span.end)]
    #[non_exhaustive]
    NoSuchSpan {
        /// The span.
        span: Range<usize>,
        /// The sentence's number of tokens.
        length: usize,
    },
    /// It requires a constituent over no tokens.
    #[error("an empty constituent cannot be required; forbid its alternative instead")]
    EmptyRequired,
    /// There are too many at once.
    #[error("at most {limit} constituents can be required")]
    #[non_exhaustive]
    TooMany {
        /// The limit.
        limit: usize,
    },
}

fn written(spans: &[Range<usize>]) -> String {
    let spans = spans.iter().map(|span| format!("{}-{}", span.start, span.end));
    spans.collect::<Vec<_>>().join(" and ")
}

impl Forest {
    /// Reads a constituent as a label and a span. It is written `NP:2-4` or `NP:the man`, or
    /// without the label and its colon.
    pub fn locate<'t>(
        &self,
        text: &'t str,
    ) -> Result<(Option<&'t str>, Range<usize>), ConstraintError> {
        let labelled =
            text.match_indices(':').map(|(colon, _)| (text[..colon].trim(), &text[colon + 1..]));
        let (label, place) =
            match labelled.clone().find(|(label, _)| self.context().knows_label(label)) {
                Some((label, place)) => (Some(label), place),
                None if self.spans_of(text).is_empty() => labelled
                    .into_iter()
                    .next()
                    .map_or((None, text), |(label, place)| (Some(label), place)),
                None => (None, text),
            };
        let numbers =
            place.split_once('-').map(|(start, end)| (start.trim().parse(), end.trim().parse()));
        if let Some((Ok(start), Ok(end))) = numbers {
            return Ok((label, start..end));
        }
        match &self.spans_of(place)[..] {
            [span] => Ok((label, span.clone())),
            [] => Err(ConstraintError::NoSuchWords { words: place.trim().to_owned() }),
            spans => Err(ConstraintError::SeveralPlaces {
                words: place.trim().to_owned(),
                spans: spans.to_vec(),
            }),
        }
    }

    /// Reads a constraint as [`Self::locate`] does, or as a bare label, which may stand anywhere.
    pub fn constraint(&self, text: &str, required: bool) -> Result<Constraint, ConstraintError> {
        let bare = text.trim();
        let is_word = self.tokens().iter().any(|token| token.text == bare);
        let constraint = if !is_word && self.context().knows_label(bare) {
            Constraint { required, anywhere: true, ..Constraint::require(Some(bare), 0..0) }
        } else {
            let (label, span) = self.locate(text)?;
            Constraint { required, ..Constraint::require(label, span) }
        };
        self.check(&constraint).map(|()| constraint)
    }

    /// Where the sentence has these words, in any case and spacing.
    fn spans_of(&self, words: &str) -> Vec<Range<usize>> {
        let wanted: String = words.to_lowercase().split_whitespace().collect();
        let tokens: Vec<String> =
            self.tokens().iter().map(|token| token.text.to_lowercase()).collect();
        let span_from = |start: usize| {
            let mut rest = wanted.as_str();
            for (end, token) in tokens.iter().enumerate().skip(start) {
                rest = rest.strip_prefix(token.as_str())?;
                if rest.is_empty() {
                    return Some(start..end + 1);
                }
            }
            None
        };
        (0..tokens.len()).filter_map(span_from).collect()
    }

    pub(crate) fn check(&self, constraint: &Constraint) -> Result<(), ConstraintError> {
        let (&Constraint { start, end, .. }, length) = (constraint, self.tokens().len());
        Err(match &constraint.label {
            Some(label) if !self.context().knows_label(label) => {
                ConstraintError::NoSuchLabel { label: label.clone() }
            }
            _ if constraint.anywhere => return Ok(()),
            _ if start > end || end > length => {
                ConstraintError::NoSuchSpan { span: start..end, length }
            }
            _ if start == end && constraint.required => ConstraintError::EmptyRequired,
            _ => return Ok(()),
        })
    }
}
