//! The ids by which a grammar names its parts.

macro_rules! id_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $name(pub(crate) u32);

        impl $name {
            pub(crate) fn from_index(index: usize) -> Self {
                Self(index as u32)
            }

            /// The id's position among its kind, counted from 0 without gaps.
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

id_type! {
    /// A nonterminal, such as `NP`.
    Category
}

id_type! {
    /// A terminal. It may be several words, such as "New York".
    Word
}

id_type! {
    /// A rule. Ids follow the order in which the rules were written.
    RuleId
}

/// What a rule's right side is made of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Symbol {
    /// A nonterminal.
    Category(Category),
    /// A terminal.
    Word(Word),
}

impl Symbol {
    /// The category, unless this is a word.
    pub fn as_category(self) -> Option<Category> {
        match self {
            Self::Category(category) => Some(category),
            Self::Word(_) => None,
        }
    }

    /// The word, unless this is a category.
    pub fn as_word(self) -> Option<Word> {
        match self {
            Self::Word(word) => Some(word),
            Self::Category(_) => None,
        }
    }
}

impl From<Category> for Symbol {
    fn from(category: Category) -> Self {
        Self::Category(category)
    }
}

impl From<Word> for Symbol {
    fn from(word: Word) -> Self {
        Self::Word(word)
    }
}
