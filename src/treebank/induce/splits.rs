//! Splitting labels by what lies below them (Klein and Manning 2003, "Accurate unlexicalized
//! parsing").
//!
//! A phrase's marks follow from its first child and the marks of the rest. Every rule then keeps
//! its marks true, so that a tree has one derivation and the N best trees all differ. The splits
//! that name a label of the Penn Treebank do nothing in a treebank without that label.

use foldhash::HashMap;

use super::InduceOptions;
use super::sample::{Node, Sample};
use crate::grammar::Names;
use crate::treebank::labels::without_function_tags;

/// A word gets a tag of its own if it has the tag so often, and makes up such a share of it.
const FREQUENT_WORD: usize = 200;
const FREQUENT_SHARE: f64 = 0.1;
/// Rarer words that are unlike the others of their tag.
const ODD_WORDS: [(&str, &str); 3] = [("CC", "but"), ("CC", "&"), ("NN", "%")];

/// What is true of a phrase's children, or of the last few of them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Marks {
    flags: u8,
    /// A word or form, as an index into [`Splits::heads`].
    pub(super) head: Option<u32>,
}

/// One child.
const UNARY: u8 = 1;
/// Only tags.
const FLAT: u8 = 2;
/// A verb, at any depth.
const VERBAL: u8 = 4;
/// An NP that ends in a possessive.
const POSSESSIVE: u8 = 8;
/// An NP that ends in an NP.
const RECURSIVE: u8 = 16;
/// An S without a subject.
const GAPPED: u8 = 32;
const FLAG_NAMES: [&str; 6] = ["unary", "flat", "verb", "poss", "rec", "gap"];

/// A tag or a phrase, split by what lies below it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Symbol {
    pub(super) label: u32,
    pub(super) is_tag: bool,
    pub(super) marks: Marks,
}

pub(super) struct Splits<'s> {
    sample: &'s Sample,
    heads: Names,
    /// Each node's symbol.
    pub(super) symbols: Vec<Symbol>,
    /// For each node, the marks of the run of siblings that it starts.
    pub(super) runs: Vec<Marks>,
}

impl<'s> Splits<'s> {
    pub(super) fn new(sample: &'s Sample, options: &InduceOptions) -> Self {
        let symbols = (sample.nodes.iter())
            .map(|node| Symbol {
                label: node.label,
                is_tag: node.word.is_some(),
                marks: Marks::default(),
            })
            .collect();
        let runs = vec![Marks::default(); sample.nodes.len()];
        let mut splits = Self { sample, heads: Names::default(), symbols, runs };
        if options.splits {
            splits.split_tags();
            splits.split_phrases();
        }
        splits
    }

    fn split_tags(&mut self) {
        let sample = self.sample;
        let mut forms = Names::default();
        let form_of: Vec<u32> = (0..sample.words.len() as u32)
            .map(|word| forms.intern(&sample.words.get(word).to_lowercase()))
            .collect();
        let tagged_form = |node: &Node| Some((node.label, form_of[node.word? as usize]));
        let mut counts: HashMap<(u32, u32), usize> = HashMap::default();
        let mut totals = vec![0; sample.labels.len()];
        for (tag, form) in sample.nodes.iter().filter_map(tagged_form) {
            *counts.entry((tag, form)).or_default() += 1;
            totals[tag as usize] += 1;
        }
        for (node, symbol) in sample.nodes.iter().zip(&mut self.symbols) {
            let Some((tag, form)) = tagged_form(node) else { continue };
            let (count, total) = (counts[&(tag, form)], totals[tag as usize]);
            let is_frequent =
                count >= FREQUENT_WORD && count as f64 >= FREQUENT_SHARE * total as f64;
            let is_odd = ODD_WORDS.contains(&(sample.labels.get(tag), forms.get(form)));
            if (is_frequent || is_odd) && count < total {
                symbol.marks.head = Some(self.heads.intern(forms.get(form)));
            }
        }
    }

    fn split_phrases(&mut self) {
        let nodes = &self.sample.nodes;
        for (index, node) in nodes.iter().enumerate().rev() {
            if node.word.is_none() {
                self.symbols[index].marks = self.runs[index + 1];
                if nodes[index + 1].next_sibling.is_none() {
                    self.symbols[index].marks.flags |= UNARY;
                }
            }
            if let Some(parent) = node.parent {
                let rest = node.next_sibling.map(|next| self.runs[next as usize]);
                self.runs[index] =
                    self.run(nodes[parent as usize].label, self.symbols[index], rest);
            }
        }
    }

    /// The marks of a run of children: `first`, then those that have the marks `rest`.
    fn run(&mut self, parent: u32, first: Symbol, rest: Option<Marks>) -> Marks {
        let [parent, label] =
            [parent, first.label].map(|label| without_function_tags(self.sample.labels.get(label)));
        let later = |flag: u8| rest.map(|rest| rest.flags & flag != 0);
        let is_verb = first.is_tag && (label.starts_with('V') || label == "MD");
        let lacks_subject = match label {
            "VP" => true,
            "NP" | "S" => false,
            _ => later(GAPPED) == Some(true),
        };
        let truths = [
            (FLAT, first.is_tag && later(FLAT) != Some(false)),
            (VERBAL, is_verb || first.marks.flags & VERBAL != 0 || later(VERBAL) == Some(true)),
            (POSSESSIVE, parent == "NP" && later(POSSESSIVE).unwrap_or(label == "POS")),
            (RECURSIVE, parent == "NP" && later(RECURSIVE).unwrap_or(label == "NP")),
            (GAPPED, parent == "S" && lacks_subject),
        ];
        let head = match (parent, label) {
            ("VP", "VBZ" | "VBD" | "VBP" | "MD") => Some(self.heads.intern("finite")),
            ("VP", _) if is_verb || label == "TO" => Some(self.heads.intern(label)),
            ("VP" | "S", "VP") if !first.is_tag => first.marks.head,
            ("NP", "NNP" | "NNPS") if rest.is_none() => Some(self.heads.intern("name")),
            _ => None,
        };
        let flags = truths.iter().filter(|truth| truth.1).map(|truth| truth.0).sum();
        Marks { flags, head: head.or(rest.and_then(|rest| rest.head)) }
    }

    /// The marks as they appear in a category's name: `~finite~verb`.
    pub(super) fn suffix(&self, marks: Marks) -> String {
        let flags = FLAG_NAMES.iter().enumerate().filter(|(bit, _)| marks.flags >> bit & 1 == 1);
        let head = marks.head.map(|head| self.heads.get(head));
        head.into_iter().chain(flags.map(|(_, name)| *name)).flat_map(|name| ["~", name]).collect()
    }
}
