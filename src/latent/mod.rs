//! Grammars with latent classes (Matsuzaki and others 2005; Petrov and others 2006).
//!
//! A plain grammar in the treebank's labels is the *backbone*. A *refinement* divides each of its
//! categories into a few classes that the treebank does not show, as if NP were NP₀ to NP₁₁, and
//! says which classes go together in each rule. A [`Model`] has several refinements, learnt from
//! different random starts, and their opinions are multiplied (Petrov 2010).
//!
//! This module knows categories and words only by their numbers.

pub(crate) mod lanes;
mod learn;
mod max_rule;
pub(crate) mod packing;
mod tensor;
mod words;

use std::sync::OnceLock;

use foldhash::HashMap;

use lanes::Rows;
pub(crate) use learn::{Corpus, Learnt, Step, learn};
pub(crate) use max_rule::{Edge, Graph, Link};
use tensor::Tensor;
use words::WordClasses;
pub(crate) use words::{Form, Vocabulary};

/// The most classes that a category can have.
pub(crate) const MAX_CLASSES: usize = 64;

/// The left child of a unit rule, and what stands for a category that is not refined. It has one
/// class. The other symbols are numbered from 1.
pub(crate) const PLAIN: u32 = 0;

/// A rule's parent, left child and right child, as symbols.
pub(crate) type Triple = [u32; 3];

/// The refinements of a backbone.
#[derive(Debug, Default)]
pub(crate) struct Model {
    /// By category. Tags that are refined together have one symbol.
    symbols: Vec<u32>,
    rules: HashMap<Triple, u32>,
    vocabulary: Vocabulary,
    refinements: Vec<Refinement>,
}

#[derive(Debug)]
struct Refinement {
    /// By symbol, the probability of each class.
    priors: Rows,
    rules: Vec<StoredTensor>,
    words: WordClasses,
}

/// Few rules are needed for one sentence, so each is unpacked when it is first used.
#[derive(Debug)]
struct StoredTensor {
    triple: Triple,
    count: f32,
    packed: Box<str>,
    weights: OnceLock<Tensor<lanes::HalfLane>>,
}

impl Refinement {
    fn weights(&self, rule: u32) -> &Tensor<lanes::HalfLane> {
        let StoredTensor { triple, count, packed, weights } = &self.rules[rule as usize];
        weights.get_or_init(|| {
            let priors = triple.map(|symbol| self.priors.get(symbol));
            let mut tensor = Tensor::zeros(priors.map(<[f32]>::len));
            packing::unpack(packed, |index, share| *tensor.nth_mut(index) = share);
            tensor.counts_to_weights(*count, priors);
            tensor.halved()
        })
    }
}

/// Puts a [`Model`] together from [packed](packing) shares, a text for each refinement. An error
/// is the index of a text that does not fit.
#[derive(Default)]
pub(crate) struct ModelBuilder {
    model: Model,
    /// By refinement, the shares of each entry of the vocabulary.
    entries: Vec<Rows>,
}

impl ModelBuilder {
    /// How many there are, once a category has its classes.
    pub(crate) fn refinements(&self) -> usize {
        self.entries.len()
    }

    pub(crate) fn symbol(&self, category: usize) -> u32 {
        self.model.symbol(category)
    }

    /// Gives a category a new symbol, with classes.
    pub(crate) fn add_classes(&mut self, category: usize, packed: &[&str]) -> Result<(), usize> {
        while self.entries.len() < packed.len() {
            let mut priors = Rows::default();
            priors.push(1)[0] = 1.0;
            let (rules, words) = Default::default();
            self.model.refinements.push(Refinement { priors, rules, words });
            self.entries.push(Rows::default());
        }
        for (index, (refinement, packed)) in
            self.model.refinements.iter_mut().zip(packed).enumerate()
        {
            let classes = packing::length(packed).filter(|&length| length == packed.len());
            let classes = classes.filter(|&classes| classes <= MAX_CLASSES).ok_or(index)?;
            let priors = refinement.priors.push(classes);
            packing::unpack_distribution(packed, priors);
            if priors.contains(&0.0) {
                return Err(index);
            }
        }
        self.share_classes(category, self.model.refinements[0].priors.len() as u32 - 1);
        Ok(())
    }

    /// Gives a category the symbol of another.
    pub(crate) fn share_classes(&mut self, category: usize, symbol: u32) {
        let symbols = &mut self.model.symbols;
        symbols.resize(symbols.len().max(category + 1), PLAIN);
        symbols[category] = symbol;
    }

    /// Adds a rule that was seen `count` times.
    pub(crate) fn add_rule(
        &mut self,
        triple: Triple,
        count: f32,
        packed: &[&str],
    ) -> Result<(), usize> {
        self.model.rules.insert(triple, self.model.refinements[0].rules.len() as u32);
        for (index, (refinement, &packed)) in
            self.model.refinements.iter_mut().zip(packed).enumerate()
        {
            let size = triple.iter().map(|&symbol| refinement.priors.get(symbol).len()).product();
            if packing::length(packed) != Some(size) {
                return Err(index);
            }
            let (packed, weights) = (packed.into(), OnceLock::new());
            refinement.rules.push(StoredTensor { triple, count, packed, weights });
        }
        Ok(())
    }

    /// As [`Vocabulary::set_kind`].
    pub(crate) fn set_kind(&mut self, tag: usize, word: u32, kind: u32) {
        self.model.vocabulary.set_kind(tag as u32, word, kind);
    }

    /// Adds a word that was seen `count` times with a tag.
    pub(crate) fn add_entry(
        &mut self,
        tag: usize,
        form: Form<'_>,
        count: f32,
        packed: &[&str],
    ) -> Result<(), usize> {
        let symbol = self.symbol(tag);
        self.model.vocabulary.add(symbol, tag as u32, form, count);
        for (index, (shares, packed)) in self.entries.iter_mut().zip(packed).enumerate() {
            let classes = self.model.refinements[index].priors.get(symbol).len();
            if packing::length(packed) != Some(classes) {
                return Err(index);
            }
            packing::unpack_distribution(packed, shares.push(classes));
        }
        Ok(())
    }

    /// The model, unless no category has classes.
    pub(crate) fn finish(self) -> Option<Model> {
        let Self { mut model, entries } = self;
        for (refinement, shares) in model.refinements.iter_mut().zip(entries) {
            refinement.words = WordClasses::new(&model.vocabulary, shares, &refinement.priors);
        }
        Some(model).filter(|model| !model.refinements.is_empty())
    }
}

impl Model {
    pub(crate) fn symbol(&self, category: usize) -> u32 {
        self.symbols.get(category).copied().unwrap_or(PLAIN)
    }

    /// How a rule ties the classes of its symbols together.
    pub(crate) fn rule_link(&self, triple: Triple) -> Link {
        match (self.rules.get(&triple), triple) {
            (Some(&rule), _) => Link::Rule(rule),
            (None, [parent, PLAIN, child]) if parent == child => Link::Same,
            (None, _) => Link::Free,
        }
    }

    /// What a word says about the classes of its tag.
    pub(crate) fn word_link(&self, tag: usize, form: Form<'_>) -> Link {
        Link::Word(Box::new(self.vocabulary.evidence(self.symbol(tag), tag as u32, form)))
    }
}
