//! Where a rejected sentence first goes wrong: at an unknown word, or where nothing can go on.

use std::fmt;

use indexmap::IndexSet;
use serde::Serialize;

use super::clash::{Clash, Effort};
use super::wording::{first_few, listed, phrase, quoted};
use crate::grammar::{Category, Grammar, Symbol};
use crate::parser::{Parser, Refusal};
use crate::sorting::Order;
use crate::tokenize::{Sentence, Token};

/// How many unknown words, or things expected, the short form names.
const MOST_IN_SUMMARY: usize = 4;

/// Why a sentence has no parse, in one line. It costs about as much as [`Parser::recognize`], or
/// several times that where features clash.
///
/// ```
/// use chartwood::{Grammar, Parser, explain::rejection_summary};
///
/// let grammar: Grammar = "S -> N V\nN -> 'owls'\nV -> 'hunt'".parse()?;
/// let parser = Parser::new(&grammar)?;
/// let why = |text| rejection_summary(&parser, &parser.tokenize(text));
/// assert_eq!(why("owls hnut"), r#"unknown word "hnut" (did you mean "hunt"?)"#);
/// assert_eq!(why("owls"), r#"the sentence ends too early; expected V ("hunt")"#);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn rejection_summary(parser: &Parser, sentence: &Sentence) -> String {
    let unknown = distinct_unknown(sentence);
    if !unknown.is_empty() {
        let noun = if unknown.len() == 1 { "word" } else { "words" };
        let words = unknown.iter().map(|&at| UnknownWord::new(parser, sentence, at).to_string());
        return format!("unknown {noun} {}", listed(&first_few(words, MOST_IN_SUMMARY), "and"));
    }
    match DeadEnd::find(parser, sentence, Effort::Brief) {
        Ok(dead_end) => match dead_end.expectations(MOST_IN_SUMMARY) {
            Some(expected) => format!("{}; expected {expected}", dead_end.description),
            None => dead_end.description,
        },
        Err(refusal) => refusal.to_string(),
    }
}

/// The position of each unknown word's first occurrence.
pub(super) fn distinct_unknown(sentence: &Sentence) -> Vec<usize> {
    let position = |token: &Token| {
        sentence.tokens().partition_point(|other| other.offsets.start < token.offsets.start)
    };
    let mut seen = foldhash::HashSet::default();
    sentence
        .unknown()
        .filter(|token| seen.insert((&token.text, &token.tag)))
        .map(position)
        .collect()
}

/// A token that the grammar does not know.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct UnknownWord {
    /// The position before its first occurrence.
    pub position: usize,
    /// The token as typed, with its tag if it has one.
    pub word: String,
    /// The nearest known words or, for a tagged token, tags.
    pub suggestions: Vec<String>,
}

impl UnknownWord {
    pub(super) fn new(parser: &Parser, sentence: &Sentence, position: usize) -> Self {
        let token = &sentence.tokens()[position];
        let word = match &token.tag {
            Some(tag) => format!("{}/{tag}", token.text),
            None => token.text.clone(),
        };
        let suggestions = parser.suggestions(token).into_iter().map(str::to_owned).collect();
        Self { position, word, suggestions }
    }
}

impl fmt::Display for UnknownWord {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&quoted(&self.word))?;
        if !self.suggestions.is_empty() {
            let nearest: Vec<String> = self.suggestions.iter().map(|word| quoted(word)).collect();
            write!(formatter, " (did you mean {}?)", listed(&nearest, "or"))?;
        }
        Ok(())
    }
}

/// The first place at which no sentence of the grammar goes on as the input does.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct DeadEnd {
    /// How many tokens begin some sentence. It is all of them where the input ends too early.
    pub position: usize,
    /// What happens there, in words.
    pub description: String,
    /// Whether the tokens before the position are a whole sentence.
    pub could_end: bool,
    /// The word classes, and the words inside rules, that could have come there.
    pub expected: Vec<Expected>,
    /// Under a feature grammar whose backbone accepts the sentence, the values that do not unify.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub clashes: Vec<Clash>,
}

/// Something that could have come at a [`DeadEnd`]. It displays as `N ("owls")` or as `"of"`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Expected {
    /// The word class, unless a rule asks for this very word.
    pub category: Option<String>,
    /// The word, or an example of the class if the lexicon has one.
    pub word: Option<String>,
}

impl Expected {
    /// Some grammars give each word a category of its own name.
    fn is_named_after_word(&self) -> bool {
        self.category == self.word
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.category, self.word.as_deref().map(quoted)) {
            (Some(_), Some(word)) if self.is_named_after_word() => formatter.write_str(&word),
            (Some(category), Some(word)) => write!(formatter, "{category} ({word})"),
            (Some(category), None) => formatter.write_str(category),
            (None, word) => formatter.write_str(&word.unwrap_or_default()),
        }
    }
}

impl DeadEnd {
    pub(super) fn find(
        parser: &Parser,
        sentence: &Sentence,
        effort: Effort,
    ) -> Result<Self, Refusal> {
        let (grammar, found) = (parser.grammar(), parser.dead_end(sentence)?);
        let is_whole = found.could_end && found.position == sentence.tokens().len();
        if is_whole && grammar.has_features() && !parser.recognize(sentence)? {
            return Ok(Self::of_clashes(Clash::find(parser, sentence, effort)?, found.position));
        }
        let examples = parser.examples();
        let mut labels = foldhash::HashSet::default();
        let expected = found.expected.iter().filter_map(|&symbol| {
            let (category, word) = match symbol {
                Symbol::Word(word) => (None, Some(word)),
                Symbol::Category(category) if examples.is_word_class(category) => {
                    let label = label_of(grammar, category);
                    (Some(labels.insert(label).then_some(label)?), examples.word(category))
                }
                Symbol::Category(_) => return None,
            };
            let word = word.map(|word| grammar.name(word).to_owned());
            Some(Expected { category: category.map(str::to_owned), word })
        });
        let mut expected: Vec<Expected> = expected.collect();
        expected.order_by_key(Expected::is_named_after_word);

        let (tokens, position) = (sentence.tokens(), found.position);
        let description = if position == 0 && expected.is_empty() && !found.could_end {
            "the grammar has no sentence at all: its start symbol never ends in words".to_owned()
        } else if position < tokens.len() {
            let word = with_categories(grammar, sentence, position);
            match position {
                0 => format!("no sentence begins with {word}"),
                _ => format!(
                    "word {}, {word}, cannot follow {}",
                    position + 1,
                    phrase(&tokens[..position])
                ),
            }
        } else if found.could_end {
            "the grammar accepts the sentence".to_owned()
        } else if tokens.is_empty() {
            "the grammar has no empty sentence".to_owned()
        } else {
            "the sentence ends too early".to_owned()
        };
        Ok(Self {
            position,
            description,
            could_end: found.could_end,
            expected,
            clashes: Vec::new(),
        })
    }

    fn of_clashes(clashes: Vec<Clash>, length: usize) -> Self {
        let position =
            clashes.first().and_then(|it| it.phrases.last()).map_or(length, |it| it.start);
        let description = match clashes.first() {
            Some(first) => format!("{}; {}", first.description, first.sources()),
            None => "its categories fit the rules, but their features clash".to_owned(),
        };
        Self { position, description, could_end: false, expected: Vec::new(), clashes }
    }

    /// The first `most` things that could have come, as a list in words.
    pub(super) fn expectations(&self, most: usize) -> Option<String> {
        let mut items = first_few(self.expected.iter().map(Expected::to_string), most);
        if self.could_end {
            items.insert(0, "the end of the sentence".to_owned());
        }
        (!items.is_empty()).then(|| listed(&items, "or"))
    }
}

/// What a tree calls a category, or its name where no tree shows it.
pub(super) fn label_of(grammar: &Grammar, category: Category) -> &str {
    grammar.label(category).unwrap_or(grammar.name(category))
}

/// `"snow" (N or V)`.
fn with_categories(grammar: &Grammar, sentence: &Sentence, position: usize) -> String {
    let matches = &sentence.matches[sentence.matches_from(position as u32)];
    let labels: IndexSet<&str, foldhash::fast::RandomState> = (matches.iter())
        .filter(|found| found.end == found.start + 1)
        .flat_map(|found| sentence.entries(found))
        .map(|entry| label_of(grammar, entry.category))
        .collect();
    let word = quoted(&sentence.tokens()[position].text);
    let labels = first_few(labels.into_iter().map(str::to_owned), 3);
    if labels.is_empty() { word } else { format!("{word} ({})", listed(&labels, "or")) }
}
