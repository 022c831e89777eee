//! A grammar's sentences, shortest first.

use super::search::{self, Alphabet, Budget, Diagrams, Set, Slices};
use super::{DEFAULT_MAX_WORK, GenerateError};
use crate::grammar::Grammar;
use crate::watch::checkpoint;

/// Which sentences [`generate`] and [`sample`](super::sample) give.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// The fewest tokens in a sentence.
    pub min_length: u64,
    /// The most tokens in a sentence. Without it, a list has no bound, and a sample has 20, or 10
    /// more than its shortest possible sentence.
    pub max_length: Option<u64>,
    /// Whether a list uses only the first of the words that no rule tells apart.
    pub group_words: bool,
    /// The most steps to spend.
    pub max_work: u64,
}

impl Default for GenerateOptions {
    fn default() -> Self {
        Self { min_length: 0, max_length: None, group_words: false, max_work: DEFAULT_MAX_WORK }
    }
}

/// Lists a grammar's sentences lazily, each once: shortest first, then in the order of their
/// tokens' code points.
///
/// ```
/// use chartwood::analyse::{GenerateOptions, generate};
///
/// let grammar = "S -> 'a' S 'b' |".parse()?;
/// let sentences = generate(&grammar, &GenerateOptions::default()).take(3);
/// let texts: Vec<String> = sentences.map(|tokens| tokens.unwrap().concat()).collect();
/// assert_eq!(texts, ["", "ab", "aabb"]);
/// # Ok::<(), chartwood::read::LoadError>(())
/// ```
pub fn generate(grammar: &Grammar, options: &GenerateOptions) -> Sentences {
    let expansion = grammar.expansion(options.max_length, options.max_work);
    let (alphabet, [slices]) = search::prepare([&expansion.grammar]);
    Sentences {
        incomplete_from: expansion.incomplete_from,
        diagrams: Diagrams::new(false, Budget(options.max_work)),
        length: slices.next_length(options.min_length),
        options: options.clone(),
        alphabet,
        slices,
        path: Vec::new(),
    }
}

/// The sentences from [`generate`], as their tokens. An error is the last item.
#[derive(Debug)]
pub struct Sentences {
    alphabet: Alphabet,
    slices: Slices,
    diagrams: Diagrams,
    options: GenerateOptions,
    /// The next length to begin.
    length: Option<u64>,
    /// For each token of the last sentence, the choices that remain in its place, itself last.
    path: Vec<Vec<(u32, Set)>>,
    /// The length from which a feature grammar could not be expanded.
    incomplete_from: Option<u64>,
}

impl Sentences {
    /// Whether the grammar has finitely many sentences.
    pub fn is_finite(&self) -> bool {
        self.incomplete_from.is_none()
            && self.slices.lengths.is_none_or(|lengths| lengths.longest.is_some())
    }

    /// Completes the path with the first tokens that can follow, and returns its sentence.
    fn descend(&mut self, mut set: Set) -> Vec<String> {
        while !set.is_end() {
            let most = if self.options.group_words { 1 } else { usize::MAX };
            let choices = self.diagrams.edges(set).iter().flat_map(|&(letter, next)| {
                self.alphabet.members(letter).iter().take(most).map(move |&token| (token, next))
            });
            let mut choices: Vec<(u32, Set)> = choices.collect();
            choices.sort_unstable_by(|a, b| b.cmp(a));
            set = choices[choices.len() - 1].1;
            self.path.push(choices);
        }
        let chosen = self.path.iter().filter_map(|choices| choices.last());
        chosen.map(|&(token, _)| self.alphabet.token(token)).collect()
    }
}

impl Iterator for Sentences {
    type Item = Result<Vec<String>, GenerateError>;

    fn next(&mut self) -> Option<Self::Item> {
        checkpoint();
        while let Some(choices) = self.path.last_mut() {
            choices.pop();
            match choices.last() {
                Some(&(_, next)) => return Some(Ok(self.descend(next))),
                None => self.path.pop(),
            };
        }
        loop {
            let most = self.options.max_length.unwrap_or(u64::MAX);
            let is_reached = |from: &mut u64| self.length.is_none_or(|length| length >= *from);
            if let Some(length) = self.incomplete_from.take_if(is_reached) {
                let limit = self.options.max_work;
                self.length = None;
                return (length <= most)
                    .then_some(Err(GenerateError::TooMuchWork { length, limit }));
            }
            let length = self.length.take().filter(|&length| length <= most)?;
            let Ok(found) = self.slices.sentences(length, &mut self.diagrams) else {
                return Some(Err(GenerateError::TooMuchWork {
                    length,
                    limit: self.options.max_work,
                }));
            };
            self.length = self.slices.next_length(length + 1);
            if let Some(set) = found {
                return Some(Ok(self.descend(set)));
            }
        }
    }
}
