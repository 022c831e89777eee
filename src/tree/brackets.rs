//! Reading a tree from labelled brackets: `(S (NP Kim) (VP left))` or `[S [NP Kim] [VP left]]`.

use std::borrow::Cow;
use std::ops::Range;
use std::str::FromStr;

use super::{Tree, TreeBuilder};

/// What a tree's outer bracket is called where it has no label.
pub(crate) const UNLABELLED_ROOT: &str = "TOP";

/// What is wrong with some labelled brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BracketMistake {
    /// The text does not begin with a bracket.
    #[error("expected a tree in brackets, such as `(S (NP (N snow)) (VP (V falls)))`")]
    NoTree,
    /// A bracket inside the tree has no label.
    #[error("this bracket has no label")]
    NoLabel,
    /// The text ends while brackets are open.
    #[error("this tree is never closed: it lacks {missing} `{closer}`")]
    #[non_exhaustive]
    Unclosed {
        /// How many are open.
        missing: usize,
        /// The bracket that would close them.
        closer: char,
    },
    /// There are more closing brackets than opening ones.
    #[error("this `{0}` closes nothing")]
    ClosesNothing(char),
    /// Something follows the bracket that closes the root.
    #[error("the tree has ended before this; one bracket must enclose all of it")]
    AfterTree,
    /// A round bracket opens a constituent among square ones.
    #[error("this tree is in square brackets, so a round one opens nothing")]
    MixedShapes,
}

/// Why a text is not a tree, and where.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}, column {column}: {mistake}")]
#[non_exhaustive]
pub struct BracketError {
    /// What is wrong.
    pub mistake: BracketMistake,
    /// The bytes of the text that are at fault.
    pub offsets: Range<usize>,
    /// The line, counted from 1.
    pub line: usize,
    /// The character in the line, counted from 1.
    pub column: usize,
}

impl BracketError {
    fn new(mistake: BracketMistake, text: &str, offsets: Range<usize>) -> Self {
        let before = &text[..offsets.start];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        Self { mistake, offsets, line, column }
    }
}

/// The pair of brackets that a tree is written in. The other pair is then part of its words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Shape {
    pub(crate) opener: u8,
    pub(crate) closer: u8,
}

impl Shape {
    pub(crate) const ROUND: Self = Self { opener: b'(', closer: b')' };
    pub(crate) const SQUARE: Self = Self { opener: b'[', closer: b']' };

    /// The shape of the bracket that opens a text, if one does.
    pub(crate) fn opening(text: &str) -> Option<Self> {
        let first = text.bytes().next()?;
        [Self::ROUND, Self::SQUARE].into_iter().find(|shape| shape.opener == first)
    }
}

/// How words are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Words {
    /// As they were before a tree printed them: `-LRB-` is `(`.
    AsTyped,
    /// As a treebank spells them.
    AsWritten,
    /// The same, and only the first of `(tag word lemma)`.
    WithoutLemmas,
}

/// Reads one tree, in round or square brackets. Whatever a [`Tree`] displays reads back: `-LRB-`
/// and `-RRB-` are parentheses again, and a no-break space is a space inside one word. An outer
/// bracket without a label is named `TOP`. The plain trees of LaTeX's qtree and forest read too.
///
/// ```
/// use chartwood::Tree;
///
/// let tree: Tree = "[S [NP Kim] [VP left]]".parse()?;
/// assert_eq!(tree.to_string(), "(S (NP Kim) (VP left))");
/// let error = "(S (NP Kim)".parse::<Tree>().unwrap_err();
/// assert_eq!(error.to_string(), "line 1, column 1: this tree is never closed: it lacks 1 `)`");
/// # Ok::<(), chartwood::tree::BracketError>(())
/// ```
impl FromStr for Tree {
    type Err = BracketError;

    fn from_str(text: &str) -> Result<Self, BracketError> {
        let rest = text.trim_start_matches('\u{feff}').trim_start();
        let rest = rest.strip_prefix("\\Tree").unwrap_or(rest).trim_start();
        read(text, text.len() - rest.len()..text.len(), Words::AsTyped)
    }
}

/// The tree that fills these bytes of a text, and begins at the first of them.
pub(crate) fn read(text: &str, bytes: Range<usize>, words: Words) -> Result<Tree, BracketError> {
    let (text, start) = (&text[..bytes.end], bytes.start);
    let Some(shape) = Shape::opening(&text[start..]) else {
        let length = text[start..].find(char::is_whitespace).unwrap_or(text.len() - start);
        return Err(BracketError::new(BracketMistake::NoTree, text, start..start + length));
    };
    let reader = Reader { text, start, position: start + 1, shape, words, brackets_words: false };
    let tree = reader.tree()?;
    // LaTeX's forest package puts each word in brackets of its own: `[NP [Kim]]`.
    if shape == Shape::SQUARE && tree.leaves().next().is_none() {
        return Reader { brackets_words: true, ..reader }.tree();
    }
    Ok(tree)
}

#[derive(Clone, Copy)]
struct Reader<'t> {
    text: &'t str,
    /// Where the tree's first bracket is.
    start: usize,
    position: usize,
    shape: Shape,
    words: Words,
    /// Whether a label alone in its brackets is a word, not an empty constituent.
    brackets_words: bool,
}

impl<'t> Reader<'t> {
    /// The tree whose first bracket has just been read.
    fn tree(mut self) -> Result<Tree, BracketError> {
        let root = self.label().unwrap_or(UNLABELLED_ROOT);
        // qtree writes `[.NP`, and textbooks `[_NP`.
        let label_mark = root.chars().next().filter(|mark| {
            self.shape == Shape::SQUARE && matches!(mark, '.' | '_') && root.len() > 1
        });
        let mut builder = TreeBuilder::new(&self.plain_label(root, label_mark));
        let (mut depth, mut follows_word) = (1usize, false);
        while depth > 0 {
            let Some(next) = self.peek() else {
                let closer = char::from(self.shape.closer);
                let mistake = BracketMistake::Unclosed { missing: depth, closer };
                return Err(self.error(mistake, self.start..self.start + 1));
            };
            let at = self.position;
            if next == self.shape.closer {
                self.position += 1;
                builder.close();
                depth -= 1;
            } else if next == self.shape.opener {
                self.position += 1;
                let label = self.label();
                let is_empty = self.peek() == Some(self.shape.closer);
                match label {
                    Some(word) if is_empty && self.brackets_words => {
                        self.add_word(&mut builder, word);
                        self.position += 1;
                    }
                    Some(label) => {
                        builder.open(&self.plain_label(label, label_mark));
                        depth += 1;
                    }
                    // The inside of `(())`, a failed parse.
                    None if is_empty && depth == 1 => self.position += 1,
                    None if self.peek().is_none() => depth += 1,
                    None => return Err(self.error(BracketMistake::NoLabel, at..at + 1)),
                }
            } else {
                let word = self.word();
                if self.shape == Shape::SQUARE && opens_round_constituent(word) {
                    return Err(self.error(BracketMistake::MixedShapes, at..self.position));
                }
                if !(follows_word && self.words == Words::WithoutLemmas) {
                    self.add_word(&mut builder, word);
                }
            }
            follows_word = !self.is_bracket(next);
        }
        let mistake = match self.peek() {
            None => return Ok(builder.finish(None)),
            Some(next) if next == self.shape.closer => BracketMistake::ClosesNothing(next.into()),
            Some(_) => BracketMistake::AfterTree,
        };
        Err(self.error(mistake, self.position..self.text.ceil_char_boundary(self.position + 1)))
    }

    fn error(&self, mistake: BracketMistake, offsets: Range<usize>) -> BracketError {
        BracketError::new(mistake, self.text, offsets)
    }

    fn is_bracket(&self, byte: u8) -> bool {
        byte == self.shape.opener || byte == self.shape.closer
    }

    /// Skips white space, and gives the byte that follows.
    fn peek(&mut self) -> Option<u8> {
        let bytes = self.text.as_bytes();
        while bytes.get(self.position) == Some(&b' ') {
            self.position += 1;
        }
        if !bytes.get(self.position)?.is_ascii_graphic() {
            self.position = self.text.len() - self.text[self.position..].trim_start().len();
        }
        bytes.get(self.position).copied()
    }

    /// The text up to a bracket or to ASCII white space, as evalb reads it. So a no-break space
    /// stays inside a word.
    fn word(&mut self) -> &'t str {
        let rest = &self.text[self.position..];
        let length = self.group_length(rest).unwrap_or_else(|| {
            let ends_word = |byte| matches!(byte, b' ' | b'\t'..=b'\r') || self.is_bracket(byte);
            rest.bytes().position(ends_word).unwrap_or(rest.len())
        });
        self.position += length;
        &rest[..length]
    }

    /// Among square brackets, braces hold words together, as in LaTeX: `[NP {New York}]`.
    fn group_length(&self, rest: &str) -> Option<usize> {
        let inside = (self.shape == Shape::SQUARE).then(|| rest.strip_prefix('{'))??;
        let length = inside.find(['{', '}', '[', ']', '\n'])?;
        (inside[length..].starts_with('}') && !inside[..length].trim().is_empty())
            .then_some(length + 2)
    }

    /// The label after an opening bracket. It ends at any kind of space.
    fn label(&mut self) -> Option<&'t str> {
        self.peek().filter(|&next| !self.is_bracket(next))?;
        let (start, mut label) = (self.position, self.word());
        if !label.is_ascii() && !label.starts_with('{') {
            label = label.split(char::is_whitespace).next().unwrap_or(label);
            self.position = start + label.len();
        }
        Some(label)
    }

    fn without_braces(&self, text: &'t str) -> &'t str {
        if self.group_length(text) == Some(text.len()) {
            text[1..text.len() - 1].trim()
        } else {
            text
        }
    }

    fn plain_label(&self, label: &'t str, mark: Option<char>) -> Cow<'t, str> {
        let unmarked = mark.and_then(|mark| label.strip_prefix(mark)).filter(|l| !l.is_empty());
        match self.without_braces(unmarked.unwrap_or(label)) {
            // These are the Penn Treebank's own tags.
            label @ ("-LRB-" | "-RRB-") => label.into(),
            label => self.with_parentheses(label),
        }
    }

    fn with_parentheses(&self, text: &'t str) -> Cow<'t, str> {
        if self.words == Words::AsTyped && text.contains("RB-") {
            text.replace("-LRB-", "(").replace("-RRB-", ")").into()
        } else {
            text.into()
        }
    }

    fn add_word(&self, builder: &mut TreeBuilder, word: &'t str) {
        let mut word = self.with_parentheses(self.without_braces(word).trim_end());
        if !word.is_ascii() && word.contains('\u{a0}') {
            word = word.replace('\u{a0}', " ").into();
        }
        let tokens = 1 + word.bytes().filter(|&byte| byte == b' ').count();
        builder.word(&word, tokens, false);
    }
}

/// Whether a word looks like `(NP`, and not like `(` or `(s)`.
fn opens_round_constituent(word: &str) -> bool {
    word.strip_prefix('(')
        .is_some_and(|label| label.starts_with(char::is_uppercase) && !label.contains(')'))
}

/// A tree that was read, with the probability that was stored beside its brackets.
pub(crate) fn with_log_prob(mut tree: Tree, log_prob: Option<f64>) -> Tree {
    tree.log_prob = log_prob;
    tree
}
