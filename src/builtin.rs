//! The grammars that come with Chartwood: a wide one of English, and small ones for teaching.

use crate::read::Loader;

/// A grammar that is compiled into the library, with its lexicon and some sentences to try.
///
/// ```
/// use chartwood::builtin::Builtin;
///
/// let snow = Builtin::named("snow").expect("a built-in grammar");
/// let loaded = snow.loader().lexicon_text("more.csv", "word,category\nsleet,N").load()?;
/// assert!(loaded.grammar.word("snow").is_some());
/// assert!(loaded.grammar.word("sleet").is_some());
/// # Ok::<(), chartwood::read::LoadError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Builtin {
    name: &'static str,
    file: &'static str,
    description: &'static str,
    grammar: &'static str,
    lexicon: Option<&'static str>,
    examples: &'static [&'static str],
    guesses: bool,
    is_learnt: bool,
}

impl Builtin {
    /// Every built-in grammar, `english` first.
    pub fn all() -> &'static [Self] {
        ALL
    }

    /// The built-in grammar with this name.
    pub fn named(name: &str) -> Option<&'static Self> {
        ALL.iter().find(|builtin| builtin.name == name)
    }

    /// The name that `--grammar` takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// What it shows, in a line.
    pub fn description(&self) -> &'static str {
        self.description
    }

    /// Its rules, in NLTK's notation.
    pub fn grammar(&self) -> &'static str {
        self.grammar
    }

    /// Its lexicon as CSV, unless its words stand in its rules.
    pub fn lexicon(&self) -> Option<&'static str> {
        self.lexicon
    }

    /// Sentences that it parses.
    pub fn examples(&self) -> &'static [&'static str] {
        self.examples
    }

    /// Whether unknown words should be guessed: yes in a natural language, no in a formal one.
    pub fn guesses(&self) -> bool {
        self.guesses
    }

    /// Whether it was learnt from a treebank, and so is not for people to read or edit.
    pub fn is_learnt(&self) -> bool {
        self.is_learnt
    }

    /// A loader that holds this grammar and its lexicon.
    pub fn loader(&self) -> Loader {
        self.add_to(Loader::new())
    }

    /// Adds this grammar and its lexicon to a loader.
    pub fn add_to(&self, loader: Loader) -> Loader {
        let loader = loader.grammar_text(self.file, self.grammar);
        let loader = if self.guesses { loader.guessing() } else { loader };
        match self.lexicon {
            Some(lexicon) => loader.lexicon_text(format!("{}.csv", self.name), lexicon),
            None => loader,
        }
    }

    const fn guessing(self) -> Self {
        Self { guesses: true, ..self }
    }

    const fn with_lexicon(self, lexicon: &'static str) -> Self {
        Self { lexicon: Some(lexicon), ..self }
    }
}

macro_rules! builtin {
    ($name:literal, $description:literal, $examples:expr) => {
        builtin!($name, ".cfg", $description, $examples)
    };
    ($name:literal, $extension:literal, $description:literal, $examples:expr) => {
        Builtin {
            file: concat!($name, $extension),
            name: $name,
            description: $description,
            grammar: include_str!(concat!("../lexicons/", $name, $extension)),
            lexicon: None,
            examples: &$examples,
            guesses: false,
            is_learnt: false,
        }
    };
}

static ALL: &[Builtin] = &[
    builtin!(
        "english",
        "Everyday English, with weights",
        [
            "I saw the man with the telescope",
            "Time flies like an arrow.",
            "Visiting relatives can be boring.",
            "Old men and women sat outside.",
            "The horse raced past the barn fell.",
            "Which book did you say she wanted?",
            "The zorbs gleeped a wug."
        ]
    )
    .with_lexicon(include_str!("../lexicons/english.csv"))
    .guessing(),
    Builtin {
        name: "english-wide",
        file: "english-wide.grammar",
        description: "Any English text, in the Penn Treebank's labels; learnt from trees",
        grammar: include_str!("../lexicons/english-wide.grammar"),
        lexicon: None,
        examples: &["Prices rose 3% in May, the agency said.", "\"Don't go,\" she whispered."],
        guesses: true,
        is_learnt: true,
    },
    builtin!(
        "english-features",
        ".fcfg",
        "English with agreement, case, verb forms and gaps, as a feature grammar",
        ["These dogs bark.", "She has been watching them.", "Which book did you say he wanted?"]
    )
    .with_lexicon(include_str!("../lexicons/english-features.csv"))
    .guessing(),
    builtin!(
        "meanings",
        ".fcfg",
        "A small feature grammar that gives each reading its formula",
        ["every owl hunts a mouse", "Kim watches an owl in a barn", "no grey mice sleep"]
    ),
    builtin!(
        "pp-attachment",
        "Prepositional phrases that modify a noun or a verb",
        ["I saw the man with the telescope", "she followed a dog in the park on the hill"]
    )
    .guessing(),
    builtin!(
        "snow",
        "Words that are both nouns and verbs, in a CSV lexicon",
        ["the snow clouds the sky", "snow covers falls", "heavy snow covers New York"]
    )
    .with_lexicon(include_str!("../lexicons/snow.csv"))
    .guessing(),
    builtin!(
        "weighted",
        "A small probabilistic grammar, whose weights rank the readings",
        ["children eat soup with spoons", "children like fish with noodles with the soup"]
    )
    .guessing(),
    builtin!(
        "x-bar",
        "X-bar phrase structure, with silent heads",
        ["the student of physics will sleep", "a tall teacher with long hair reads poems"]
    )
    .guessing(),
    builtin!("anbn", "Some a's, then as many b's", ["aaabbb", "ab"]),
    builtin!("dyck", "Balanced round and square brackets", ["([])()", "[[()]]"]),
    builtin!("palindromes", "Palindromes of a's and b's", ["abba", "babab"]),
    builtin!("arithmetic", "Expressions, with precedence", ["1 + 2 * 3", "(x - 12) / y"]),
    builtin!(
        "ambiguous-arithmetic",
        "Expressions, grouped in every way",
        ["1 + 2 * 3", "8 - 4 - 2 - 1"]
    ),
    builtin!(
        "dangling-else",
        "An else that can belong to either if",
        ["if green then if clear then go else wait"]
    ),
    builtin!("catalan", "Every binary bracketing of a string", ["aaaa", "aaaaaaaaaaaaaaaaaaaa"]),
    builtin!("cyk-exercise", "As many a's as b's, in Chomsky normal form", ["abba", "aababb"]),
    builtin!(
        "cnf-exercise",
        "A grammar that needs every step of the conversion to Chomsky normal form",
        ["acb", "bca"]
    ),
];
