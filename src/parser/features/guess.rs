//! The features of a word that the lexicon lacks: those of the known words that end as it does.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};

use super::FeatureParser;
use crate::features::{AtomId, Cell, Graph, Heap, Kind};
use crate::grammar::features::Plan;
use crate::grammar::{Category, Symbol};

const LONGEST_ENDING: usize = 3;
/// An ending says something once so many entries have it.
const LEAST_ENTRIES: usize = 8;
/// Features are guessed if they are at least this part as common as the commonest.
const LEAST_SHARE: f64 = 0.15;
/// A word with a capital is mostly a name, so it gets only the commonest features of other words.
const LEAST_SHARE_WITH_CAPITAL: f64 = 0.7;
/// With more guesses than this, the word's features are left open.
const MOST_GUESSES: usize = 16;

/// A category, and a word's last letters.
type Clue = (Category, Box<str>);

#[derive(Debug)]
pub(super) struct Endings {
    /// The entries' shapes, without what is a word's own, such as its meaning.
    shapes: IndexSet<Graph, RandomState>,
    /// How many entries have each shape.
    counts: HashMap<Clue, IndexMap<usize, usize, RandomState>>,
}

/// The longest first.
fn clues(category: Category, word: &str) -> impl Iterator<Item = Clue> {
    let starts: Vec<usize> =
        word.char_indices().map(|(at, _)| at).skip(1).chain([word.len()]).collect();
    let starts = starts.into_iter().rev().take(LONGEST_ENDING + 1).rev();
    starts.map(move |start| (category, word[start..].to_lowercase().into()))
}

impl Endings {
    fn new(plan: &Plan) -> Self {
        let mut endings = Self { shapes: IndexSet::default(), counts: HashMap::default() };
        let (mut heap, mut general) = (Heap::above(&plan.features.atoms), HashMap::default());
        let meanings: Vec<AtomId> = plan.features.meaning_features().collect();
        for rule in plan.grammar.rules() {
            let &[Symbol::Word(word)] = rule.rhs() else { continue };
            let id = plan.features.shape_ids[rule.id().index()];
            let shape = *general.entry(id).or_insert_with(|| {
                heap.clear();
                let list = heap.load(plan.features.shape(id));
                let mother = heap.node(heap.members(list)[0]);
                let mut cells = mother.map(|mother| mother.cells.to_vec()).unwrap_or_default();
                cells.retain(|it| {
                    plan.is_needed(rule.lhs(), it.feature) && !meanings.contains(&it.feature)
                });
                endings.shapes.insert_full(shape_of(&mut heap, &cells)).0
            });
            for clue in clues(rule.lhs(), plan.grammar.name(word)) {
                *endings.counts.entry(clue).or_default().entry(shape).or_default() += 1;
            }
        }
        endings
    }

    fn guess(&self, category: Category, word: &str) -> Option<Vec<Graph>> {
        let mut known = clues(category, word).filter_map(|clue| self.counts.get(&clue));
        let counts = known.find(|counts| counts.values().sum::<usize>() >= LEAST_ENTRIES)?;
        let share = if word.starts_with(char::is_uppercase) {
            LEAST_SHARE_WITH_CAPITAL
        } else {
            LEAST_SHARE
        };
        let most = *counts.values().max()?;
        let likely = counts.iter().filter(|&(_, &count)| count as f64 >= share * most as f64);
        let shapes: Vec<Graph> = likely.map(|(&shape, _)| self.shapes[shape].clone()).collect();
        (shapes.len() <= MOST_GUESSES).then_some(shapes)
    }
}

fn shape_of(heap: &mut Heap, cells: &[Cell]) -> Graph {
    let mother = heap.add(Kind::Structure, cells);
    let list = heap.sequence(Kind::List, [mother]);
    heap.extract(list).anonymous()
}

impl FeatureParser {
    /// The shapes of the entries that a guessed word gets. A tagged word, which is given as `None`,
    /// has its features left open, as has any word where the lexicon is too small to tell.
    pub(super) fn shapes_for(&self, category: Category, word: Option<&String>) -> Vec<Graph> {
        let endings = || self.endings.get_or_init(|| Endings::new(&self.plan));
        word.and_then(|word| endings().guess(category, word)).unwrap_or_else(|| {
            let mut heap = Heap::above(&self.plan.features.atoms);
            let value = heap.atoms.symbol(self.plan.grammar.name(category)).into();
            vec![shape_of(&mut heap, &[Cell { feature: AtomId::NAME, value }])]
        })
    }
}
