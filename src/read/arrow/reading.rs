//! The ways in which the same tokens can be read.

use super::file::RuleFile;
use crate::read::dialect::{Dialect, Notation};

/// How a bare run without rules of its own divides into symbols.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Division {
    /// It does not.
    None,
    /// At brackets and operators, which are words: `(E)`, `E+T`.
    Literal,
    /// Likewise, and also between names, if it holds nothing else: `NPVP`.
    Names,
    /// At every character: `aSb`.
    Compact,
    /// At brackets and operators, which make parts optional or repeated: `(D)`, `PP*`.
    Pattern,
}

/// A sign that is no word, but stands between other things.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Separator {
    /// `S -> AB/BA`
    Alternatives(char),
    /// `S -> NP, VP`
    Symbols(char),
}

impl Separator {
    pub(super) fn sign(self) -> char {
        let (Self::Alternatives(sign) | Self::Symbols(sign)) = self;
        sign
    }
}

#[derive(Clone)]
pub(super) struct Reading<'a> {
    pub(super) division: Division,
    pub(super) separator: Option<Separator>,
    /// How many bare tokens end each alternative: the weight, and perhaps a `:` before it.
    pub(super) weight_tokens: usize,
    /// The words that stand for the empty string where they are a whole alternative.
    pub(super) empty_words: Vec<&'a str>,
}

impl Reading<'_> {
    /// The dialect that declares this division.
    pub(super) fn dialect(&self, file: &RuleFile) -> Dialect {
        match self.division {
            Division::None => Dialect::WeightFirst,
            Division::Compact => Dialect::Compact,
            Division::Pattern if file.is_bnf() => Dialect::Bnf,
            Division::Pattern => Dialect::Textbook,
            Division::Literal | Division::Names => Dialect::Plain,
        }
    }

    pub(super) fn notation(&self, file: &RuleFile) -> Notation {
        let dialect = match self.dialect(file) {
            _ if file.layout.dialect == Some(Dialect::Nltk) => Dialect::Nltk,
            Dialect::Plain if file.is_bnf() && file.layout.has_angled_names => Dialect::Bnf,
            Dialect::Plain if file.is_quoted() => Dialect::Nltk,
            dialect => dialect,
        };
        let words = if file.is_quoted() { "quoted words" } else { "bare words" };
        let description = match dialect {
            Dialect::WeightFirst => "rules with a count in front".into(),
            Dialect::Compact => "compact rules, one character to a symbol".into(),
            Dialect::Bnf => format!("BNF with {words}"),
            Dialect::Textbook => format!("phrase-structure rules with {words}"),
            _ => format!("arrow rules with {words}"),
        };
        if self.weight_tokens > 0 {
            let description = format!("{description}, each ending in a weight");
            return Notation { description, dialect: Some(Dialect::WeightLast) };
        }
        Notation { description, dialect: file.layout.dialect.or(Some(dialect)) }
    }
}
