//! Whether a grammar allows a tree and, if not, which nodes no rule gives.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::local::{Edge, LocalRules};
use super::unified::Unified;
use super::{TreeCheck, TreeFault, TreeFaultKind};
use crate::escape::visible;
use crate::explain::Rejection;
use crate::explain::wording::listed;
use crate::forest::NodeId;
use crate::grammar::Category;
use crate::parser::{Extent, Refusal};
use crate::render::Notation;
use crate::tokenize::{Match, Sentence};
use crate::transform::OrderedSet;
use crate::tree::TreeNode;
use crate::{Parser, Setting, Tree};

const MOST_FAULTS: usize = 20;
/// A treebank's outermost label, which people leave out.
const WRAPPERS: [&str; 2] = ["TOP", "ROOT"];

impl TreeCheck {
    pub(super) fn new(parser: &Parser, tree: &Tree) -> Result<Self, Refusal> {
        let mut checker = Checker::new(parser, tree);
        if checker.sentence.is_too_long {
            parser.recognize(&checker.sentence)?;
        }
        let constituents = checker.bottom_up(tree);
        constituents.iter().try_for_each(|&node| checker.judge(node))?;
        checker.judge_root(tree.root());
        if checker.faults.is_empty() && parser.grammar().has_features() {
            checker.judge_features(&constituents)?;
        }
        Ok(Self { is_allowed: checker.faults.is_empty(), faults: checker.faults })
    }
}

pub(super) struct Checker<'a> {
    pub(super) parser: &'a Parser,
    pub(super) rules: LocalRules,
    by_label: HashMap<&'a str, Vec<Category>>,
    notation: Notation<'a>,
    /// The words that are pronounced, a token each.
    pub(super) sentence: Sentence,
    /// For each position between the tree's words, the one between those tokens.
    positions: Vec<usize>,
    /// Every category over every span, once a triangle has needed them.
    constituents: Option<HashSet<(Category, u32, u32)>>,
    /// For each node that is judged, the categories that it can be.
    categories: Vec<Vec<Category>>,
    faults: Vec<TreeFault>,
}

impl<'a> Checker<'a> {
    fn new(parser: &'a Parser, tree: &'a Tree) -> Self {
        let (grammar, notation) = (parser.grammar(), Notation::read(tree));
        let mut by_label: HashMap<&str, Vec<Category>> = HashMap::default();
        for category in grammar.categories() {
            grammar.label(category).into_iter().for_each(|label| {
                by_label.entry(label).or_default().push(category);
            });
        }
        let (mut words, mut positions) = (Vec::new(), vec![0]);
        for leaf in tree.leaves() {
            let marked = &notation.nodes[leaf.index()];
            let is_epsilon = matches!(leaf.label(), "ε" | "∅");
            if grammar.word(leaf.label()).is_some() {
                words.push(leaf.label());
            } else if !marked.is_trace && !is_epsilon {
                words.push(marked.text);
            }
            positions.resize(leaf.span().end + 1, words.len());
        }
        // The usual look-up ignores case, but it must not cut a word or drop one.
        let mut sentence = parser.tokenize(&words.join(" "));
        if !sentence.tokens().iter().map(|token| token.text.as_str()).eq(words.iter().copied()) {
            sentence = parser.lookup(&words);
        }
        Self {
            parser,
            rules: LocalRules::new(grammar),
            by_label,
            categories: vec![Vec::new(); notation.nodes.len()],
            notation,
            sentence,
            positions,
            constituents: None,
            faults: Vec::new(),
        }
    }

    /// The constituents that no triangle hides: children before parents, and else left to right.
    fn bottom_up(&self, tree: &'a Tree) -> Vec<TreeNode<'a>> {
        let (mut order, mut pending) = (Vec::new(), vec![tree.root()]);
        while let Some(node) = pending.pop() {
            order.push(node);
            pending.extend(self.phrases_in(node));
        }
        order.reverse();
        order
    }

    fn phrases_in(&self, node: TreeNode<'a>) -> impl Iterator<Item = TreeNode<'a>> + use<'a> {
        let is_open = !self.notation.nodes[node.index()].is_triangle;
        node.children().filter(move |child| is_open && !child.is_word())
    }

    /// The label as the grammar has it: with its marks if they belong to a category's name.
    pub(super) fn label(&self, node: TreeNode<'a>) -> &'a str {
        let written = node.label().strip_prefix('^').unwrap_or(node.label());
        let spellings = [node.label(), written];
        let known = spellings.into_iter().find(|label| self.by_label.contains_key(label));
        known.unwrap_or(self.notation.nodes[node.index()].text)
    }

    pub(super) fn tokens_of(&self, node: TreeNode<'_>) -> Range<usize> {
        self.positions[node.span().start]..self.positions[node.span().end]
    }

    /// The children but for traces.
    pub(super) fn children(&self, node: TreeNode<'a>) -> Vec<TreeNode<'a>> {
        node.children().filter(|&one| !one.is_word() || !self.tokens_of(one).is_empty()).collect()
    }

    pub(super) fn matches_from(&self, word: TreeNode<'_>) -> &[Match] {
        &self.sentence.matches[self.sentence.matches_from(self.tokens_of(word).start as u32)]
    }

    /// The categories that a word has in the lexicon, or is guessed to have.
    pub(super) fn categories_of(&self, found: &Match) -> impl Iterator<Item = Category> {
        let listed = found.word.into_iter().flat_map(|word| self.rules.categories_of(word));
        listed.copied().chain(self.sentence.entries(found).iter().map(|entry| entry.category))
    }

    fn judge(&mut self, node: TreeNode<'a>) -> Result<(), Refusal> {
        let label = self.label(node);
        let Some(candidates) = self.by_label.get(label).cloned() else {
            let bare = label.split(['[', '/']).next().unwrap_or(label);
            let alike = self.by_label.keys().filter(|one| one.eq_ignore_ascii_case(bare)).min();
            let hints =
                alike.map(|alike| format!("It has {}.", visible(alike))).into_iter().collect();
            let message = format!("The grammar has no category {}.", visible(label));
            self.add_fault(node, TreeFaultKind::UnknownCategory, message, hints);
            return Ok(());
        };
        let is_triangle = self.notation.nodes[node.index()].is_triangle;
        let found = match is_triangle {
            true => self.deriving(&candidates, self.tokens_of(node))?,
            false => self.given_by_rules(&candidates, &self.children(node)),
        };
        let has_unknown_child = !is_triangle
            && node.children().any(|one| !one.is_word() && self.categories[one.index()].is_empty());
        if found.is_empty() && !has_unknown_child && self.faults.len() < MOST_FAULTS {
            self.explain(node, &candidates, is_triangle);
        }
        self.categories[node.index()] = if found.is_empty() { candidates } else { found };
        Ok(())
    }

    /// Those of `candidates` that derive these tokens, by any tree.
    pub(super) fn deriving(
        &mut self,
        candidates: &[Category],
        tokens: Range<usize>,
    ) -> Result<Vec<Category>, Refusal> {
        let mut found = candidates.to_vec();
        if tokens.is_empty() {
            let nullable = self.rules.grammar.nullable();
            found.retain(|category| nullable[category.index()]);
            return Ok(found);
        }
        let all = match &mut self.constituents {
            Some(all) => all,
            none => none.insert(self.parser.constituents(&self.sentence)?.into_iter().collect()),
        };
        found.retain(|&category| all.contains(&(category, tokens.start as u32, tokens.end as u32)));
        Ok(found)
    }

    /// Those of `candidates` that one rule gives these children.
    fn given_by_rules(&self, candidates: &[Category], children: &[TreeNode<'a>]) -> Vec<Category> {
        let mut edges: Vec<Vec<Edge>> = vec![Vec::new(); children.len()];
        let mut lexical = Vec::new();
        for (start, &child) in children.iter().enumerate() {
            if !child.is_word() {
                let categories = self.categories[child.index()].iter();
                edges[start]
                    .extend(categories.map(|&one| Edge { symbol: one.into(), end: start + 1 }));
                continue;
            }
            for found in self.matches_from(child) {
                let end = start + (found.end - found.start) as usize;
                if !children.get(start..end).is_some_and(|run| run.iter().all(|one| one.is_word()))
                {
                    continue;
                }
                edges[start].extend(found.word.map(|word| Edge { symbol: word.into(), end }));
                for category in self.categories_of(found) {
                    if self.rules.grammar.label(category).is_none() {
                        edges[start].push(Edge { symbol: category.into(), end });
                    } else if end - start == children.len() && candidates.contains(&category) {
                        lexical.push(category);
                    }
                }
            }
        }
        let all: OrderedSet<Category> =
            lexical.into_iter().chain(self.rules.parents(candidates, &edges)).collect();
        all.into_iter().collect()
    }

    fn judge_features(&mut self, constituents: &[TreeNode<'a>]) -> Result<(), Refusal> {
        let forest = self.parser.forest_of(&self.sentence, Extent::Table)?;
        let unified = Unified::new(&forest);
        // For each node, what it is in the forest. Nothing, once a clash lies at or below it.
        let mut matched: Vec<Vec<NodeId>> = vec![Vec::new(); self.categories.len()];
        let mut clashes = Vec::new();
        for &node in constituents {
            let phrases: Vec<&[NodeId]> =
                self.phrases_in(node).map(|one| &matched[one.index()][..]).collect();
            let mut own = unified.called(self.label(node), self.tokens_of(node));
            if !self.notation.nodes[node.index()].is_triangle {
                own.retain(|&id| unified.is_built_from(id, &phrases));
            }
            // The table leaves out an empty constituent that nothing takes, so its parent is to blame.
            let is_sound = |one: TreeNode<'_>| {
                !matched[one.index()].is_empty() || self.tokens_of(one).is_empty()
            };
            let is_judged = !self.tokens_of(node).is_empty() || node.index() == 0;
            if own.is_empty() && is_judged && self.phrases_in(node).all(is_sound) {
                clashes.push((node, "clash"));
            } else if node.index() == 0 && !own.is_empty() && !unified.has_root(&own) {
                clashes.push((node, "do not fit the start symbol"));
            }
            matched[node.index()] = own;
        }
        // Where the sentence has no other tree either, the parser can say which values clash.
        let is_rejected = !clashes.is_empty() && forest.is_empty();
        let rejection =
            is_rejected.then(|| Rejection::of(self.parser, &self.sentence)).transpose()?;
        for (node, fault) in clashes {
            let tokens = self.tokens_of(node);
            let known = rejection.iter().flat_map(|rejection| &rejection.dead_end.clashes);
            let mut inside = known.filter(|clash| {
                clash.phrases.iter().all(|one| tokens.start <= one.start && one.end <= tokens.end)
            });
            let hints =
                Vec::from_iter(inside.next().map(|clash| format!("{}.", clash.description)));
            let message = format!("The features of this {} {fault}.", visible(self.label(node)));
            self.add_fault(node, TreeFaultKind::Clash, message, hints);
        }
        Ok(())
    }

    fn judge_root(&mut self, root: TreeNode<'a>) {
        let (grammar, own) = (self.parser.grammar(), &self.categories[root.index()]);
        let label = |start: Category| grammar.label(start).unwrap_or(grammar.name(start));
        let mut wrappers = grammar.starts().to_vec();
        wrappers
            .retain(|&start| WRAPPERS.contains(&label(start)) || grammar.label(start).is_none());
        if own.is_empty()
            || own.iter().any(|category| grammar.starts().contains(category))
            || !self.given_by_rules(&wrappers, &[root]).is_empty()
        {
            return;
        }
        let starts: Vec<String> =
            grammar.starts().iter().map(|&one| visible(label(one)).into()).collect();
        let root_label = visible(self.label(root));
        let message =
            format!("The root is {root_label}, but the start is {}.", listed(&starts, "or"));
        let hint = format!("To check a phrase, make {root_label} the {}.", Setting("start"));
        self.add_fault(root, TreeFaultKind::NotAStart, message, vec![hint]);
    }

    pub(super) fn add_fault(
        &mut self,
        node: TreeNode<'_>,
        kind: TreeFaultKind,
        message: String,
        hints: Vec<String>,
    ) {
        if self.faults.len() < MOST_FAULTS {
            let (label, Range { start, end }) = (node.label().to_owned(), node.span());
            self.faults.push(TreeFault {
                node: node.index(),
                label,
                start,
                end,
                kind,
                message,
                hints,
            });
        }
    }
}
