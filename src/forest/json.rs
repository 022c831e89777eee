//! The forest's file format. docs/output.md describes it.

use std::io;

use foldhash::HashMap;
use indexmap::IndexSet;
use serde::{Deserialize, Serialize, Serializer};

use super::graph::public_id;
use super::{
    Backpointer, Context, Count, Forest, ForestBuilder, Kind, NO_RULE, NOTHING, NodeId,
    OwnCategory, OwnRule, Probabilities, Pruning, ROOT, SymbolKind,
};
use crate::tokenize::Token;

const FORMAT: &str = "chartwood-forest";
const VERSION: u64 = 1;
/// A file's tree may have this many nodes, or as many as the file has analyses for each token.
const MAX_TREE_NODES: f64 = 2e6;

/// Why a forest file cannot be read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ForestFileError {
    /// It is not JSON of the right shape. The message has the line and column.
    #[error("not a forest file: {0}")]
    Syntax(String),
    /// A later release wrote it.
    #[error(
        "the forest has format version {0}, and this release reads version {VERSION}; upgrade Chartwood"
    )]
    Version(u64),
    /// Its nodes do not fit together.
    #[error("the forest is damaged: {0}")]
    Damaged(String),
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u64,
}

#[derive(Serialize)]
struct Written<'f> {
    #[serde(flatten)]
    header: Header,
    #[serde(skip_serializing_if = "Option::is_none")]
    id: Option<&'f str>,
    tokens: Vec<&'f str>,
    offsets: Vec<[usize; 2]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    tags: Vec<Option<&'f str>>,
    weighted: bool,
    count: Count,
    #[serde(skip_serializing_if = "Option::is_none")]
    log_prob: Option<f64>,
    #[serde(flatten)]
    pruning: Option<Pruning>,
    roots: Vec<usize>,
    rules: Vec<FileRule>,
    nodes: WrittenNodes<'f>,
}

#[derive(Deserialize)]
struct Read {
    tokens: Vec<String>,
    offsets: Vec<[usize; 2]>,
    #[serde(default)]
    tags: Vec<Option<String>>,
    weighted: bool,
    pruned: Option<f64>,
    total_log_prob: Option<f64>,
    roots: Vec<usize>,
    rules: Vec<FileRule>,
    nodes: Vec<FileNode>,
}

#[derive(Serialize, Deserialize)]
struct FileRule {
    text: String,
    /// `null` is weight 0, whose logarithm JSON cannot write.
    log_weight: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct FileNode {
    id: usize,
    kind: SymbolKind,
    label: String,
    /// The category's name, where the label is not that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    category: Option<String>,
    start: u32,
    end: u32,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    guessed: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    probability: Option<f64>,
    analyses: Vec<FileAnalysis>,
}

#[derive(Serialize, Deserialize)]
struct FileAnalysis {
    rule: Option<usize>,
    split: u32,
    children: Vec<usize>,
    /// Only in a pruned forest, whose own weights do not tell it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    probability: Option<f64>,
}

/// Writes the nodes one at a time, since a forest can have millions.
struct WrittenNodes<'f> {
    forest: &'f Forest,
    rules: IndexSet<u32, foldhash::fast::RandomState>,
}

impl Serialize for WrittenNodes<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let forest = self.forest;
        let probabilities = forest.probabilities();
        serializer.collect_seq(forest.ids().skip(ROOT.index() + 1).map(|id| {
            let (node, symbol) =
                (forest.node(id), forest.symbol_node(id, probabilities.as_deref()));
            let category = match node.kind {
                Kind::Category(category) | Kind::Partial(Some(category)) => {
                    Some(forest.context().name(category))
                }
                _ => None,
            };
            let is_evident =
                |name: &&str| symbol.kind == SymbolKind::Constituent && *name == symbol.label;
            let given = forest.weighing.given.as_ref().map(|all| all.of_analyses(id));
            let analyses =
                forest.analyses(id).iter().enumerate().map(|(index, analysis)| FileAnalysis {
                    probability: given.map(|given| given[index]),
                    rule: self.rules.get_index_of(&analysis.rule),
                    split: analysis.split,
                    children: analysis.children().map(public_id).collect(),
                });
            FileNode {
                id: public_id(id),
                kind: symbol.kind,
                category: category.filter(|name| !is_evident(name)).map(str::to_owned),
                label: symbol.label,
                start: node.start,
                end: node.end,
                guessed: symbol.is_guessed,
                probability: symbol.probability,
                analyses: analyses.collect(),
            }
        }))
    }
}

impl Forest {
    /// Writes the forest as one line of JSON, which every later release reads. `id` names the
    /// sentence in its corpus.
    pub fn write_json(&self, writer: impl io::Write, id: Option<&str>) -> io::Result<()> {
        let rules: IndexSet<u32, _> = self
            .store
            .backpointers
            .iter()
            .map(|one| one.rule)
            .filter(|&rule| rule != NO_RULE)
            .collect();
        let file_rule = |&rule: &u32| FileRule {
            text: self.context().rule_text(rule).unwrap_or_default(),
            log_weight: Some(self.context().log_weight(rule)),
        };
        let tokens = self.tokens();
        let is_tagged = tokens.iter().any(|token| token.tag.is_some());
        let file = Written {
            header: Header { format: FORMAT.to_owned(), version: VERSION },
            id,
            tokens: tokens.iter().map(|token| token.text.as_str()).collect(),
            offsets: tokens.iter().map(|token| [token.offsets.start, token.offsets.end]).collect(),
            tags: tokens.iter().filter(|_| is_tagged).map(|token| token.tag.as_deref()).collect(),
            weighted: self.is_weighted(),
            count: self.count(),
            log_prob: self.log_probability(),
            pruning: self.pruning(),
            roots: self.roots().map(|root| root.index()).collect(),
            rules: rules.iter().map(file_rule).collect(),
            nodes: WrittenNodes { forest: self, rules },
        };
        Ok(serde_json::to_writer(writer, &file)?)
    }

    /// Reads what [`Self::write_json`] wrote. The forest needs no grammar.
    pub fn from_json(text: &str) -> Result<Self, ForestFileError> {
        let text = text.trim_start_matches('\u{feff}');
        let syntax = |error: serde_json::Error| ForestFileError::Syntax(error.to_string());
        let Header { format, version } = serde_json::from_str(text).map_err(syntax)?;
        if format != FORMAT {
            return Err(ForestFileError::Syntax(format!("its format is {format:?}")));
        }
        if version != VERSION {
            return Err(ForestFileError::Version(version));
        }
        serde_json::from_str::<Read>(text)
            .map_err(syntax)?
            .into_forest()
            .map_err(ForestFileError::Damaged)
    }
}

impl Read {
    fn into_forest(self) -> Result<Forest, String> {
        let length = self.tokens.len();
        if self.offsets.len() != length {
            return Err("its tokens and offsets differ in number".to_owned());
        }
        let token = |(index, (text, &[start, end])): (usize, (&String, &[usize; 2]))| Token {
            text: text.clone(),
            offsets: start..end,
            tag: self.tags.get(index).cloned().flatten(),
        };
        let tokens = self.tokens.iter().zip(&self.offsets).enumerate().map(token);
        let mut context = Context::without_grammar(tokens.collect(), self.weighted);
        context.pruned = self.pruned.zip(self.total_log_prob);
        for rule in &self.rules {
            let log_weight = rule.log_weight.unwrap_or(f64::NEG_INFINITY);
            context.add_rule(OwnRule {
                text: Some(rule.text.as_str().into()),
                refines: None,
                log_weight,
            });
        }
        let (mut categories, mut builder) = (HashMap::default(), ForestBuilder::new(length));
        let mut tops = Vec::new();
        for &root in &self.roots {
            let is_whole = |node: &&FileNode| (node.start, node.end as usize) == (0, length);
            let is_category = |node: &FileNode| {
                node.kind == SymbolKind::Constituent || node.category.as_ref() == Some(&node.label)
            };
            if !self
                .nodes
                .get(root)
                .filter(is_whole)
                .is_some_and(|node| node.kind != SymbolKind::Word && is_category(node))
            {
                return Err(format!("root {root} is no constituent over the whole sentence"));
            }
            tops.push(Backpointer::from_root(stored_id(root)));
        }
        builder.set_analyses(ROOT, &tops);
        for (id, node) in self.nodes.iter().enumerate() {
            if node.id != id || node.start > node.end || node.end as usize > length {
                return Err(format!("node {id} has a wrong id or span"));
            }
            if (node.kind == SymbolKind::Word) != node.analyses.is_empty() {
                return Err(format!("node {id} must have analyses, unless it is a word"));
            }
            let mut category = |name: &String, label: Option<String>| {
                let own = OwnCategory { name: name.clone(), label: label.clone(), refines: None };
                *categories
                    .entry((name.clone(), label))
                    .or_insert_with(|| context.add_category(own))
            };
            let kind = match (node.kind, &node.category) {
                (SymbolKind::Word, _) => Kind::Word { is_guessed: node.guessed },
                (SymbolKind::Constituent, name) => Kind::Category(category(
                    name.as_ref().unwrap_or(&node.label),
                    Some(node.label.clone()),
                )),
                (SymbolKind::Partial, Some(name)) if *name == node.label => {
                    Kind::Category(category(name, None))
                }
                (SymbolKind::Partial, name) => {
                    Kind::Partial(name.as_ref().map(|name| category(name, None)))
                }
            };
            let analyses: Option<Vec<Backpointer>> =
                node.analyses.iter().map(|analysis| self.backpointer(node, analysis)).collect();
            let wrong = || format!("an analysis of node {id} has a wrong rule, split or child");
            let added = builder.add_node(kind, node.start, node.end);
            builder.set_analyses(added, &analyses.ok_or_else(wrong)?);
        }

        let forest = builder.finish(context);
        if forest.trimmed().ids().len() != forest.ids().len() {
            return Err("it has a node that is in no tree".to_owned());
        }
        if forest.has_tree_larger_than(
            MAX_TREE_NODES.max((forest.store.backpointers.len() * (length + 1)) as f64),
        ) {
            return Err("its empty constituents nest into a tree too large to build".to_owned());
        }
        Ok(match self.probabilities() {
            Some(given) => forest.with_probabilities(given),
            None => forest,
        })
    }

    /// Those that a pruned forest's parts have in the whole.
    fn probabilities(&self) -> Option<Probabilities> {
        self.pruned.filter(|_| self.weighted)?;
        let mut probabilities = Probabilities::default();
        probabilities
            .push(1.0, self.roots.iter().map(|&root| self.nodes[root].probability.unwrap_or(0.0)));
        for node in &self.nodes {
            let analyses: Option<Vec<f64>> =
                node.analyses.iter().map(|one| one.probability).collect();
            probabilities.push(node.probability?, analyses?);
        }
        Some(probabilities)
    }

    /// `None` unless the children tile the node's span.
    fn backpointer(&self, node: &FileNode, analysis: &FileAnalysis) -> Option<Backpointer> {
        let split = analysis.split;
        let child = |id: usize, start: u32, end: u32| {
            self.nodes
                .get(id)
                .filter(|child| (child.start, child.end) == (start, end))
                .map(|_| stored_id(id))
        };
        let (left, right) = match analysis.children[..] {
            [] if split == node.start && split == node.end => (NOTHING, NOTHING),
            [only] if split == node.start => (NOTHING, child(only, split, node.end)?),
            [left, right] => (child(left, node.start, split)?, child(right, split, node.end)?),
            _ => return None,
        };
        let rule = match analysis.rule {
            Some(rule) => (rule < self.rules.len()).then_some(rule as u32)?,
            None => NO_RULE,
        };
        Some(Backpointer { rule, split, left, right })
    }
}

fn stored_id(public_id: usize) -> NodeId {
    NodeId((public_id + ROOT.index() + 1) as u32)
}
