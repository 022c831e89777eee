//! Reading trees in the Penn Treebank's brackets.

use std::ops::Range;

use crate::tree::{Tree, TreeBuilder};

/// What a tree's outer bracket is called where it has no label.
pub(super) const UNLABELLED_ROOT: &str = "TOP";

/// How the lines between trees begin that are headers, comments or SGML.
const COMMENT_MARKS: [&str; 6] = ["*x*", "#", "%", ";", "//", "<"];

/// A mistake, at these bytes of the text.
pub(super) struct Mistake {
    pub(super) at: Range<usize>,
    pub(super) message: String,
}

#[derive(Clone, Copy, PartialEq)]
enum Token<'t> {
    Open,
    Close,
    Atom(&'t str),
}

/// The trees of a text, each with the line on which it starts.
pub(super) struct Trees<'t> {
    text: &'t str,
    position: usize,
    /// Where the latest token starts.
    start: usize,
    line: usize,
}

impl<'t> Trees<'t> {
    pub(super) fn new(text: &'t str) -> Self {
        Self { text, position: 0, start: 0, line: 1 }
    }

    /// Whether the first thing after any comments is a bracket.
    pub(super) fn starts_with_tree(mut self) -> bool {
        self.token_between_trees() == Some(Token::Open)
    }

    fn token(&mut self) -> Option<Token<'t>> {
        let rest = &self.text[self.position..];
        let trimmed = rest.trim_start();
        self.line += rest[..rest.len() - trimmed.len()].matches('\n').count();
        self.start = self.text.len() - trimmed.len();
        let (token, length) = match trimmed.bytes().next()? {
            b'(' => (Token::Open, 1),
            b')' => (Token::Close, 1),
            _ => {
                let ends_atom = |part: char| part.is_whitespace() || matches!(part, '(' | ')');
                let length = trimmed.find(ends_atom).unwrap_or(trimmed.len());
                (Token::Atom(&trimmed[..length]), length)
            }
        };
        self.position = self.start + length;
        Some(token)
    }

    fn token_between_trees(&mut self) -> Option<Token<'t>> {
        loop {
            match self.token()? {
                Token::Atom(atom) if COMMENT_MARKS.iter().any(|mark| atom.starts_with(mark)) => {
                    let rest = &self.text[self.position..];
                    self.position += rest.find('\n').unwrap_or(rest.len());
                }
                token => return Some(token),
            }
        }
    }

    fn mistake(&self, message: String) -> Mistake {
        Mistake { at: self.start..self.position, message }
    }

    /// The rest of a tree whose first bracket has just been read.
    fn tree(&mut self) -> Result<Tree, Mistake> {
        let (first_bracket, first_line) = (self.start..self.position, self.line);
        let mut token = self.token();
        let mut builder = TreeBuilder::new(UNLABELLED_ROOT);
        if let Some(Token::Atom(label)) = token {
            builder = TreeBuilder::new(label);
            token = self.token();
        }
        let mut depth = 1usize;
        while let Some(current) = token {
            match current {
                Token::Atom(word) => builder.word(word, 1, false),
                Token::Close if depth == 1 => return Ok(builder.finish(None)),
                Token::Close => {
                    builder.close();
                    depth -= 1;
                }
                Token::Open => {
                    let bracket = self.start..self.position;
                    match self.token() {
                        Some(Token::Atom(label)) => {
                            builder.open(label);
                            depth += 1;
                        }
                        // The inside of `(())`, a failed parse.
                        Some(Token::Close) if depth == 1 => {}
                        Some(_) => {
                            let mut message = "this bracket has no label".to_owned();
                            if self.text[..bracket.start].ends_with('\n') {
                                message += &format!(
                                    "; if it starts a tree, the one on line {first_line} lacks a `)`"
                                );
                            }
                            return Err(Mistake { at: bracket, message });
                        }
                        None => break,
                    }
                }
            }
            token = self.token();
        }
        let message = format!("this tree is never closed: it lacks {depth} `)`");
        Err(Mistake { at: first_bracket, message })
    }
}

impl Iterator for Trees<'_> {
    type Item = Result<(Tree, usize), Mistake>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(match self.token_between_trees()? {
            Token::Open => {
                let line = self.line;
                self.tree().map(|tree| (tree, line))
            }
            Token::Close => Err(self.mistake("this `)` closes nothing".to_owned())),
            Token::Atom(_) => Err(self.mistake(
                "expected a tree in brackets, such as `(S (NP (N snow)) (VP (V falls)))`"
                    .to_owned(),
            )),
        })
    }
}
