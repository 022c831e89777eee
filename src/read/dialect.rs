//! The names of the notations.

use crate::Setting;

/// How a file was read.
pub(super) struct Notation {
    pub(super) description: String,
    pub(super) dialect: Option<Dialect>,
}

/// A name that is none of an option's choices.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("unknown {what} `{name}`; use {choices}")]
pub struct UnknownName {
    what: &'static str,
    name: String,
    choices: String,
}

impl UnknownName {
    pub(super) fn new(what: &'static str, name: &str, choices: &str) -> Self {
        Self { what, name: name.into(), choices: choices.into() }
    }
}

/// An enum whose variants parse from and display as their names on the command line.
macro_rules! named_enum {
    ($(#[$doc:meta])* $type:ident as $what:literal {
        $($(#[$variant_doc:meta])* $variant:ident = $name:literal $(| $alias:literal)*,)*
    }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $type {
            $($(#[$variant_doc])* $variant,)*
        }

        impl $type {
            /// Every choice.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// The name by which the command line knows it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::read::UnknownName;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                match name.to_ascii_lowercase().as_str() {
                    $($name $(| $alias)* => Ok(Self::$variant),)*
                    _ => Err(Self::Err::new($what, name, &[$($name),*].join(", "))),
                }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(self.name())
            }
        }
    };
}
pub(super) use named_enum;

named_enum! {
    /// A notation for grammars.
    Dialect as "dialect" {
        /// Arrow rules whose words are quoted, as in NLTK: `N -> 'snow' | 'sky'`.
        Nltk = "nltk" | "quoted",
        /// Arrow rules whose words are bare, and whose brackets are words: `E -> ( E ) | id`.
        Plain = "plain" | "bare" | "spaced",
        /// Arrow rules with one character to a symbol: `S -> aSb | ε`.
        Compact = "compact",
        /// Phrase-structure rules with optional and repeated parts: `NP -> (D) Adj* N`.
        Textbook = "textbook",
        /// Backus-Naur form: `<list> ::= <item> "," <list>`.
        Bnf = "bnf",
        /// A count, the left side and the right side, as in JHU's and BitPar's files: `3 S NP VP`.
        WeightFirst = "weight-first" | "jhu" | "bitpar",
        /// Arrow rules that each end in a weight: `S -> NP VP 0.5`.
        WeightLast = "weight-last",
        /// JFLAP's XML.
        Jflap = "jflap" | "jff",
        /// NLTK's feature grammars: `S -> NP[NUM=?n] VP[NUM=?n]`.
        Fcfg = "fcfg",
        /// Prolog's definite clause grammars: `s --> np(Num), vp(Num).`
        Dcg = "dcg" | "prolog",
    }
}

impl Dialect {
    /// The option that declares it, for messages.
    pub(super) fn option(self) -> String {
        format!("{} {self}", Setting("dialect"))
    }
}

named_enum! {
    /// Which comes first in a lexicon that has no header.
    LexiconOrder as "lexicon order" {
        /// `snow,N,V`
        WordFirst = "word-first",
        /// `N,snow,sky`
        CategoryFirst = "category-first",
    }
}
