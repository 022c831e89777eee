//! Runs steps one after the other, and keeps their record.

use super::draft::{Draft, Limits, Result, is_probabilistic, left_sides, rules_by_category};
use super::report::{mentioned, tidy};
use super::{
    Conversion, Listed, Size, Stage, Step, TransformError, empty_rules, unit_rules, useless,
};
use crate::grammar::{Category, Grammar, GrammarBuilder, Symbol};

/// A conversion under way.
#[derive(Clone)]
pub(super) struct Run {
    pub(super) grammar: Grammar,
    pub(super) limits: Limits,
    pub(super) notes: Vec<String>,
    input: Stage,
    stages: Vec<Stage>,
    max_listed: usize,
    is_probabilistic: bool,
    /// The options that would keep the rules, if USELESS removes them all.
    pub(super) way_to_keep_useless: Option<String>,
}

impl Run {
    pub(super) fn new(given: &Grammar, limits: Limits, max_listed: usize) -> Self {
        let grammar = given.without_patterns();
        let mut input = Stage::unmarked(&grammar, "the grammar as given", max_listed);
        if !given.automata().is_empty() {
            input
                .remarks
                .push("Optional and repeated parts are written out as plain rules.".into());
        }
        let mut notes = Vec::new();
        if given.guesser().is_some() {
            notes.push("the result has no model for unknown words".into());
        }
        let is_probabilistic = is_probabilistic(&grammar);
        let (stages, way_to_keep_useless) = (Vec::new(), None);
        Self {
            grammar,
            limits,
            notes,
            input,
            stages,
            max_listed,
            is_probabilistic,
            way_to_keep_useless,
        }
    }

    pub(super) fn size(&self) -> Size {
        self.stages.last().unwrap_or(&self.input).size
    }

    /// Runs a step, and returns its record for more to be added.
    pub(super) fn step(
        &mut self,
        step: Step,
        write: impl FnOnce(Draft<'_>) -> Result<Grammar>,
    ) -> Result<&mut Stage> {
        let after = write(Draft::new(&self.grammar, step, self.limits))?;
        let mut stage = Stage { step: Some(step), purpose: step.purpose(), ..Stage::default() };
        stage.record(&self.grammar, &after, self.max_listed);
        self.grammar = after;
        Ok(self.stages.push_mut(stage))
    }

    pub(super) fn del(&mut self, keeps_empty_string: bool) -> Result<&mut Stage> {
        let nullable = self.grammar.nullable();
        let listed = Listed::categories(&self.grammar, self.max_listed, |index| nullable[index]);
        let starts = self.grammar.starts().to_vec();
        if !keeps_empty_string && starts.iter().any(|start| nullable[start.index()]) {
            let lost = "this order has no new start symbol, so the language loses the empty string";
            self.notes.push(format!("{lost}; the default order keeps it"));
        }
        let mut has_new_start = false;
        let stage = self.step(Step::Del, |draft| {
            let after = empty_rules::del(draft, keeps_empty_string)?;
            has_new_start = after.starts() != starts;
            Ok(after)
        })?;
        stage.nullable = Some(listed);
        if has_new_start {
            let why = "The start symbol is nullable and stands on a right side";
            stage.remarks.push(format!("{why}, so a new one keeps the empty string."));
        }
        Ok(stage)
    }

    /// With `may_prune`, a grammar that is too large only by its unreachable part goes without it.
    pub(super) fn unit(&mut self, may_prune: bool) -> Result<&mut Stage> {
        let categories = self.grammar.categories().len();
        let pairs = unit_rules::unit_pairs(&self.grammar, categories, self.max_listed);
        let (limits, mut is_pruned) = (self.limits, false);
        let stage = self.step(Step::Unit, |draft| {
            let old = draft.old;
            match unit_rules::unit(draft) {
                Err(TransformError::TooLarge { .. }) if may_prune => {
                    is_pruned = true;
                    unit_rules::unit_where_reachable(Draft::new(old, Step::Unit, limits))
                }
                result => result,
            }
        })?;
        stage.unit_pairs = Some(pairs);
        if is_pruned {
            let remark = "To stay within the size limit, unreachable categories go at once.";
            stage.remarks.push(remark.into());
        }
        Ok(stage)
    }

    pub(super) fn useless(&mut self) -> Result<&mut Stage> {
        let grammar = &self.grammar;
        let (present, productive) = (mentioned(grammar), grammar.productive());
        let useful = useless::useful(grammar);
        let list = |is_productive: bool| {
            let test = |at: usize| present[at] && !useful[at] && productive[at] == is_productive;
            Some(Listed::categories(grammar, self.max_listed, test))
        };
        let lists = (list(false), list(true));
        let stage = self.step(Step::Useless, useless::useless)?;
        (stage.unproductive, stage.unreachable) = lists;
        Ok(stage)
    }

    /// A file needs a rule for its start symbol. Where none is left, the start gets `S -> S_1 S_1`
    /// and `S_1` the same, which never end; `with_word` puts a word in front, for Greibach's form.
    fn add_endless_rules(&mut self, with_word: bool) {
        let mut builder = GrammarBuilder::with_symbols_of(&self.grammar);
        let start = self.grammar.starts()[0];
        let endless = builder.numbered_category(self.grammar.name(start), &mut 0);
        let word =
            with_word.then(|| self.grammar.words().next().unwrap_or_else(|| builder.word("a")));
        let rhs = [word.map_or(endless.into(), Symbol::from), endless.into()];
        builder.start(start);
        let weight = |weight: f64| self.grammar.is_weighted().then_some(weight);
        for rule in self.grammar.rules() {
            builder.rule(rule.lhs(), rule.rhs(), weight(rule.weight()));
        }
        for lhs in [start, endless] {
            builder.rule(lhs, &rhs, weight(1.0));
        }
        self.grammar = builder.build().expect("plain rules with a start always build");
    }

    pub(super) fn finish(mut self, is_greibach: bool) -> Conversion {
        let (starts, productive) = (self.grammar.starts(), self.grammar.productive());
        if starts.iter().all(|start| !productive[start.index()]) {
            let mut note = String::from("the language is empty");
            let mut advice = None;
            if !self.grammar.rules().any(|rule| starts.contains(&rule.lhs())) {
                let is_removal =
                    |stage: &Stage| stage.step == Some(Step::Useless) && stage.removed > 0;
                advice =
                    self.way_to_keep_useless.take().filter(|_| self.stages.iter().any(is_removal));
                note += "; the start symbol gets a rule that never ends, so that the file loads";
                self.add_endless_rules(is_greibach);
            }
            self.notes.push(note);
            self.notes.extend(advice.map(|options| {
                format!("for the lecture's answer, which keeps the useless rules, use {options}")
            }));
        }
        let grammar = self.result();
        let result = Stage::unmarked(&grammar, "the result", self.max_listed);
        Conversion { grammar, input: self.input, steps: self.stages, result, notes: self.notes }
    }

    /// The grammar as a file would give it: the rules of a category together, every category under
    /// its own name, and none left over from earlier steps. Words keep their ids.
    fn result(&self) -> Grammar {
        let old = &self.grammar;
        let rules = rules_by_category(old);
        let mut builder = GrammarBuilder::new();
        for word in old.words() {
            builder.word(old.name(word));
        }
        for &start in old.starts().iter().filter(|start| !rules.get(start.0).is_empty()) {
            let start = builder.category(old.name(start));
            builder.start(start);
        }
        let mut renamed = vec![None; old.categories().len()];
        let mut rhs = Vec::new();
        for rule in left_sides(old).iter().flat_map(|lhs| rules.get(lhs.0)) {
            let mut rename = |category: Category| {
                *renamed[category.index()]
                    .get_or_insert_with(|| builder.category(old.name(category)))
            };
            let lhs = rename(rule.lhs());
            rhs.clear();
            rhs.extend(rule.rhs().iter().map(|&s| s.as_category().map_or(s, |c| rename(c).into())));
            builder.rule(lhs, &rhs, old.is_weighted().then(|| self.written(rule.weight())));
        }
        builder.build().expect("a start symbol has a rule, and the weights are finite")
    }

    /// Other tools refuse a probability that the solver's error has put just above 1.
    fn written(&self, weight: f64) -> f64 {
        if self.is_probabilistic && (1.0..1.0 + 1e-9).contains(&weight) {
            1.0
        } else {
            tidy(weight)
        }
    }
}
