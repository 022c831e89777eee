//! Random sentences within bounds on their length. None is drawn and thrown away: the weight of
//! each category at each length comes first, and guides the draw (Hickey and Cohen 1983).

use chacha20::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::search::{self, Budget, Exhausted};
use super::{GenerateError, GenerateOptions};
use crate::equations::LOG_ZERO;
use crate::grammar::{Category, Grammar, GrammarBuilder, RuleId, Symbol, Word};
use crate::lists::Lists;
use crate::transform::{DEFAULT_MAX_SIZE, OrderedMap, Step, TransformError, cnf_for_sampling};
use crate::watch::checkpoint;

/// Draws sentences without end, and with repeats; none if there is none within the lengths.
///
/// A sentence's chance is in proportion to its total weight. Where the grammar has no weights, the
/// rules of a category are equally likely. The same seed gives the same sentences.
///
/// ```
/// use chartwood::analyse::{GenerateOptions, sample};
///
/// let mut options = GenerateOptions::default();
/// (options.min_length, options.max_length) = (6, Some(6));
/// let grammar = "S -> '(' S ')' S |".parse()?;
/// assert!(sample(&grammar, 7, &options)?.take(5).all(|tokens| tokens.len() == 6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn sample(
    grammar: &Grammar,
    seed: u64,
    options: &GenerateOptions,
) -> Result<Samples, GenerateError> {
    if grammar.has_features() {
        let (expanded, options) = super::features::for_sampling(grammar, options)?;
        return sample(&expanded, seed, &options);
    }
    let (_, [slices]) = search::prepare([grammar]);
    let shortest = slices.next_length(options.min_length).unwrap_or(0);
    let mut most = options.max_length.unwrap_or(shortest.saturating_add(10).max(20));
    most = most.min(slices.lengths.map_or(Some(0), |lengths| lengths.longest).unwrap_or(most));
    let plain = grammar.without_patterns();
    let weighted = if plain.is_weighted() { plain } else { plain.normalized() };
    let max_size =
        usize::try_from(options.max_work / 8).unwrap_or(usize::MAX).max(DEFAULT_MAX_SIZE);
    let (folded, choices) = fold_lexicon(&weighted)?;
    let grammar = cnf_for_sampling(&folded, max_size).map_err(GenerateError::Transform)?;
    let rules = grammar.rules().map(|rule| (rule.lhs().0, (rule.id(), rule.weight().ln())));
    let mut table = Table {
        rules: Lists::new(grammar.categories().len(), rules),
        totals: vec![Vec::new(); grammar.categories().len()],
        choices,
        given: weighted,
        grammar,
    };
    let mut budget = Budget(options.max_work);
    for length in (0..=most).take_while(|_| shortest <= most) {
        let refusal = |_| GenerateError::TooMuchWork { length, limit: options.max_work };
        table.add_length(length, &mut budget).map_err(refusal)?;
    }
    let totals = table.totals[table.grammar.starts()[0].index()].iter().copied();
    let lengths = Urn::new(totals.filter(|&(length, _)| length >= options.min_length).collect());
    Ok(Samples {
        table,
        lengths,
        urns: Default::default(),
        random: ChaCha8Rng::seed_from_u64(seed),
    })
}

/// Words of one length, of which one is drawn.
#[derive(Debug)]
struct WordChoice {
    length: u64,
    words: Urn<Word>,
}

/// The grammar with one stand-in word for each category's words of each length, and for each of its
/// words what to draw. Removing unit rules would otherwise copy the lexicon many times over.
fn fold_lexicon(grammar: &Grammar) -> Result<(Grammar, Vec<WordChoice>), GenerateError> {
    let length = |word: Word| grammar.name(word).split(' ').count() as u64;
    let itself = |word| WordChoice { length: length(word), words: Urn::new(vec![(word, 0.0)]) };
    let mut choices: Vec<WordChoice> = grammar.words().map(itself).collect();
    let mut builder = GrammarBuilder::with_symbols_of(grammar);
    grammar.starts().iter().for_each(|&start| builder.start(start));
    let mut entries: OrderedMap<(Category, u64), Vec<(Word, f64)>> = OrderedMap::default();
    for rule in grammar.rules() {
        if let [Symbol::Word(word)] = *rule.rhs() {
            entries.entry((rule.lhs(), length(word))).or_default().push((word, rule.weight().ln()));
        } else {
            builder.rule(rule.lhs(), rule.rhs(), Some(rule.weight()));
        }
    }
    let names = (0u64..).map(|n| format!("#{n}")).filter(|name| grammar.word(name).is_none());
    for (((lhs, length), words), name) in entries.into_iter().zip(names) {
        let (words, stand_in) = (Urn::new(words), builder.word(&name));
        let weight = words.log_total().map_or(0.0, f64::exp);
        if weight.is_infinite() {
            let category = grammar.name(lhs).to_owned();
            let error = TransformError::WeightOutOfRange { step: Step::Term, category };
            return Err(GenerateError::Transform(error));
        }
        builder.rule(lhs, &[stand_in.into()], Some(weight));
        choices.push(WordChoice { length, words });
    }
    Ok((
        builder.build().expect("plain rules with a start and finite weights always build"),
        choices,
    ))
}

/// Things to draw, each with the sum of the weights up to its own.
#[derive(Debug)]
struct Urn<T> {
    entries: Vec<(T, f64)>,
    /// The logarithm of what the weights were divided by.
    log_scale: f64,
}

impl<T: Copy> Urn<T> {
    /// From the logarithms of the weights.
    fn new(mut entries: Vec<(T, f64)>) -> Self {
        entries.retain(|&(_, log_weight)| log_weight > LOG_ZERO);
        let log_scale = entries.iter().map(|entry| entry.1).fold(LOG_ZERO, f64::max);
        let mut sum = 0.0;
        for (_, weight) in &mut entries {
            sum += (*weight - log_scale).exp();
            *weight = sum;
        }
        Self { entries, log_scale }
    }

    fn log_total(&self) -> Option<f64> {
        Some(self.entries.last()?.1.ln() + self.log_scale)
    }

    fn draw(&self, random: &mut ChaCha8Rng) -> Option<T> {
        let (last, others) = self.entries.split_last()?;
        let point = random.random::<f64>() * last.1;
        Some(self.entries[others.partition_point(|&(_, sum)| sum <= point)].0)
    }
}

#[derive(Debug)]
struct Table {
    /// In Chomsky normal form.
    grammar: Grammar,
    /// For each category, its rules and the logarithms of their weights.
    rules: Lists<(RuleId, f64)>,
    /// For each category, the lengths that it has, with the logarithms of their total weights.
    totals: Vec<Vec<(u64, f64)>>,
    /// For each of its words, what that stands for.
    choices: Vec<WordChoice>,
    /// The grammar that has the real words.
    given: Grammar,
}

impl Table {
    fn add_length(&mut self, length: u64, budget: &mut Budget) -> Result<(), Exhausted> {
        for category in self.grammar.categories() {
            let (urn, steps) = self.expansions(category, length);
            // These steps are cheap beside those of the complete search.
            budget.spend(1 + steps / 4)?;
            self.totals[category.index()].extend(urn.log_total().map(|total| (length, total)));
        }
        Ok(())
    }

    /// The rules that give a category this length, each with the length of its first symbol, and
    /// the steps that it took to find them.
    fn expansions(&self, category: Category, length: u64) -> (Urn<(RuleId, u64)>, usize) {
        let (mut found, mut steps) = (Vec::new(), self.rules.get(category.0).len());
        for &(rule, log_weight) in self.rules.get(category.0) {
            match *self.grammar.rule(rule).rhs() {
                [Symbol::Category(left), Symbol::Category(right)] => {
                    let [lefts, rights] = [left, right].map(|side| &self.totals[side.index()]);
                    steps += lefts.len().min(rights.len());
                    let pairs = search::splits(lefts, rights, length);
                    found
                        .extend(pairs.map(|(split, left, right)| {
                            ((rule, split), log_weight + left + right)
                        }));
                }
                [Symbol::Word(word)] if self.choices[word.index()].length == length => {
                    found.push(((rule, length), log_weight));
                }
                [] if length == 0 => found.push(((rule, 0), log_weight)),
                _ => {}
            }
        }
        (Urn::new(found), steps)
    }
}

/// The sentences from [`sample`], as their tokens.
#[derive(Debug)]
pub struct Samples {
    table: Table,
    lengths: Urn<u64>,
    urns: foldhash::HashMap<(Category, u64), Urn<(RuleId, u64)>>,
    random: ChaCha8Rng,
}

impl Iterator for Samples {
    type Item = Vec<String>;

    fn next(&mut self) -> Option<Vec<String>> {
        checkpoint();
        let Self { table, lengths, urns, random } = self;
        let mut pending = vec![(table.grammar.starts()[0], lengths.draw(random)?)];
        let mut tokens = Vec::new();
        while let Some((category, length)) = pending.pop() {
            let urn = urns
                .entry((category, length))
                .or_insert_with(|| table.expansions(category, length).0);
            let (rule, split) = urn.draw(random)?;
            match *table.grammar.rule(rule).rhs() {
                [Symbol::Category(left), Symbol::Category(right)] => {
                    pending.extend([(right, length - split), (left, split)]);
                }
                [Symbol::Word(word)] => {
                    let word = table.choices[word.index()].words.draw(random)?;
                    tokens.extend(table.given.name(word).split(' ').map(str::to_owned));
                }
                _ => {}
            }
        }
        Some(tokens)
    }
}
