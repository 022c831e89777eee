//! Recovering backpointers from the scores, for the nodes that a ranking visits.

use foldhash::HashMap;

use super::MOST_NEAR_TIES;
use super::scores::Scores;
use super::tables::Tables;
use crate::forest::{Alternatives, Backpointer, Choice, Context, Node, NodeId, ROOT};
use crate::parser::compile::{Compiled, Item, Production, UnitStep};
use crate::parser::nodes::Nodes;
use crate::tokenize::Sentence;

pub(super) struct Unfolding<'u> {
    compiled: &'u Compiled,
    tables: &'u Tables,
    context: &'u Context,
    scores: &'u Scores,
    length: u32,
    /// How many trees are wanted. No node can need more analyses than that.
    count: usize,
    nodes: Nodes<'u>,
    ids: HashMap<(Item, u32, u32), NodeId>,
}

/// An analysis whose children have no nodes yet.
#[derive(Clone, Copy)]
enum Candidate<'u> {
    Start(Item),
    Word(Backpointer),
    Unit(&'u UnitStep),
    /// With its split.
    Binary(&'u Production, u32),
}

impl<'u> Unfolding<'u> {
    pub(super) fn new(
        compiled: &'u Compiled,
        tables: &'u Tables,
        sentence: &'u Sentence,
        context: &'u Context,
        scores: &'u Scores,
        count: usize,
    ) -> Self {
        Self {
            compiled,
            tables,
            context,
            scores,
            length: sentence.tokens().len() as u32,
            count,
            nodes: Nodes::new(compiled, sentence),
            ids: HashMap::default(),
        }
    }

    fn score(&self, item: Item, start: u32, end: u32) -> f32 {
        let (start, end) = self.tables.oriented(start, end, self.length);
        self.scores.get(item, start, end)
    }

    fn starts(&self) -> impl Iterator<Item = (f32, Candidate<'u>)> {
        let starts = self.compiled.grammar.starts().iter();
        starts.map(|start| (self.score(start.0, 0, self.length), Candidate::Start(start.0)))
    }

    pub(super) fn top_score(&self) -> f32 {
        self.starts().map(|(score, _)| score).fold(f32::NEG_INFINITY, f32::max)
    }

    /// How far two trees' scores may be off against each other. A sum is rounded once for each
    /// node above it, but only the top few are as large as the whole.
    pub(super) fn rounding(&self) -> f64 {
        f64::from((1.0 + self.top_score().abs()) * f32::EPSILON) * f64::from(4 + self.length / 4)
    }

    fn node_of(&mut self, item: Item, start: u32, end: u32) -> NodeId {
        *self.ids.entry((item, start, end)).or_insert_with(|| self.nodes.create(item, start, end))
    }

    fn rule_score(&self, rule: u32) -> f64 {
        self.context.score(rule, self.compiled.grammar.is_weighted())
    }

    /// Those that score above `floor`, each summed in the kernel's order.
    fn candidates(
        &mut self,
        item: Item,
        start: u32,
        end: u32,
        floor: f32,
    ) -> Vec<(f32, Candidate<'u>)> {
        let (compiled, tables) = (self.compiled, self.tables);
        let mut words = Vec::new();
        self.nodes.add_lexical(item, start, end, &mut words);
        let words = words
            .into_iter()
            .map(|word| (self.rule_score(word.rule) as f32, Candidate::Word(word)));
        let units = compiled.units_by_parent.get(item).iter().map(|step| {
            (
                self.score(step.child(), start, end) + tables.unit(compiled, step).score,
                Candidate::Unit(step),
            )
        });
        let mut found: Vec<_> = words.chain(units).filter(|&(score, _)| score > floor).collect();
        let (first, last) = tables.oriented(start, end, self.length);
        for &number in tables.by_parent.get(item) {
            let (binary, production) =
                (tables.binaries[number as usize], &tables.productions[number as usize]);
            for (split, near) in self.scores.possible_starts(tables.near(number), first + 1, last) {
                let score = self.scores.get(binary.far, first, split) + (near + binary.score);
                if score > floor {
                    found.push((
                        score,
                        Candidate::Binary(production, tables.oriented(split, split, self.length).0),
                    ));
                }
            }
        }
        found
    }

    fn analysis(&mut self, candidate: Candidate<'_>, start: u32, end: u32) -> Backpointer {
        match candidate {
            Candidate::Start(item) => Backpointer::from_root(self.node_of(item, start, end)),
            Candidate::Word(analysis) => analysis,
            Candidate::Unit(step) => {
                let child = self.node_of(step.child(), start, end);
                self.nodes.unit_analysis(step, child, start, end)
            }
            Candidate::Binary(&Production { left, right, rule, .. }, split) => {
                let (left, right) =
                    (self.node_of(left, start, split), self.node_of(right, split, end));
                Backpointer { rule, split, left, right }
            }
        }
    }

    fn empty_choices(&mut self, item: Item, position: u32) -> Vec<Choice> {
        let (empties, productions) =
            (&self.tables.empties, self.compiled.empties_by_parent.get(item));
        let choice = |production| {
            let analysis = self.nodes.empty_analysis(production, position);
            let children: f64 =
                production.children().map(|child| empties[child as usize].value).sum();
            Choice::new(
                empties[item as usize].value,
                self.rule_score(analysis.rule) + children,
                analysis,
            )
        };
        Choice::ranked(
            productions.iter().map(choice).collect(),
            empties[item as usize].term.unwrap_or(0),
        )
    }
}

impl Alternatives for Unfolding<'_> {
    fn node(&self, id: NodeId) -> Node {
        self.nodes.forest.node(id)
    }

    fn choices(&mut self, id: NodeId) -> Vec<Choice> {
        let (item, Node { start, end, .. }) = (self.nodes.items[id], self.node(id));
        if start == end {
            return self.empty_choices(item, start);
        }
        let rounding = self.rounding() as f32;
        let mut found = if id == ROOT {
            self.starts().filter(|&(score, _)| score > f32::NEG_INFINITY).collect()
        } else if self.count == 1 {
            self.candidates(item, start, end, (self.score(item, start, end) - rounding).next_down())
        } else {
            self.candidates(item, start, end, f32::NEG_INFINITY)
        };
        if found.len() > self.count {
            let mut scores: Vec<f32> = found.iter().map(|&(score, _)| score).collect();
            let last_wanted =
                *scores.select_nth_unstable_by(self.count - 1, |a, b| b.total_cmp(a)).1;
            found.retain(|&(score, _)| score >= last_wanted - rounding);
        }
        found.sort_by(|a, b| b.0.total_cmp(&a.0));
        found.truncate(self.count.saturating_add(MOST_NEAR_TIES));
        let best = found.first().map_or(0.0, |&(score, _)| score.into());
        found
            .into_iter()
            .map(|(score, candidate)| {
                Choice::new(best, score.into(), self.analysis(candidate, start, end))
            })
            .collect()
    }
}
