//! The marks that linguists put in labelled brackets: `NP_i`, `X^0`, `^NP`, `t_i` and `what<i>`.

use foldhash::HashMap;

use crate::Tree;
use crate::sorting::Order;
use crate::tree::TreeNode;

/// The words that stand for something that has moved, if they have an index.
const TRACES: [&str; 9] = ["t", "t'", "t''", "t′", "t″", "e", "ε", "∅", "_"];
/// Without braces, a word's subscript is no longer than this, so that `New_York` has none.
const LONGEST_INDEX: usize = 2;

/// A label or word, taken apart.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Marked<'t> {
    /// Without the marks.
    pub(crate) text: &'t str,
    pub(super) subscript: &'t str,
    pub(super) superscript: &'t str,
    /// Whether a `^` leaves the inside of the phrase out.
    pub(crate) is_triangle: bool,
    /// Whether this is a word that is not pronounced.
    pub(crate) is_trace: bool,
    /// The subscript, or the number in the Penn Treebank's `WHNP-1` and `*T*-1`.
    index: &'t str,
    /// The index of the node to which an arrow leads from here.
    target: &'t str,
}

/// The text before a final `_i` or `_{ij}`, and what that holds.
fn split_script(text: &str, mark: char, is_word: bool) -> Option<(&str, &str)> {
    let (before, script) = text.rsplit_once(mark).filter(|(before, _)| !before.is_empty())?;
    if let Some(braced) = script.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')) {
        return (!braced.contains(['{', '}'])).then_some((before, braced));
    }
    let is_short = !is_word || script.chars().count() <= LONGEST_INDEX;
    (is_short && !script.is_empty() && script.chars().all(char::is_alphanumeric))
        .then_some((before, script))
}

impl<'t> Marked<'t> {
    /// Text without marks.
    pub(super) fn plain(text: &'t str) -> Self {
        Self { text, ..Self::default() }
    }

    /// With `has_arrow`, a final `<i>` is an arrow, and not text.
    fn new(node: TreeNode<'t>, has_arrow: bool) -> Self {
        let (mut marked, is_word) = (Self::plain(node.label()), node.is_word());
        if let Some(rest) = marked.text.strip_prefix('^').filter(|rest| !rest.is_empty()) {
            (marked.text, marked.is_triangle) = (rest, true);
        }
        let arrow = marked.text.strip_suffix('>').and_then(|rest| rest.rsplit_once('<'));
        if let Some((before, target)) = arrow.filter(|_| has_arrow) {
            (marked.text, marked.target) = (before, target);
            if before.is_empty() {
                (marked.text, marked.subscript) = ("t", target);
            }
        }
        // The two scripts may come in either order.
        for mark in ['^', '_', '^'] {
            let script = if mark == '_' { &mut marked.subscript } else { &mut marked.superscript };
            if let Some(parts) = split_script(marked.text, mark, is_word)
                && script.is_empty()
            {
                (marked.text, *script) = parts;
            }
        }
        let is_starred = marked.text.starts_with('*');
        let number = marked.text.rsplit_once('-').map(|(_, number)| number).filter(|number| {
            (!is_word || is_starred) && number.bytes().all(|byte| byte.is_ascii_digit())
        });
        marked.index = number.filter(|_| marked.subscript.is_empty()).unwrap_or(marked.subscript);
        let is_silent = !marked.index.is_empty() && (is_starred || TRACES.contains(&marked.text));
        marked.is_trace = is_word && (is_silent || !marked.target.is_empty());
        marked
    }
}

/// The marks of a whole tree.
#[derive(Debug)]
pub(crate) struct Notation<'t> {
    /// For each node.
    pub(crate) nodes: Vec<Marked<'t>>,
    /// Each movement, from node to node.
    pub(crate) arrows: Vec<(usize, usize)>,
}

impl<'t> Notation<'t> {
    /// Takes every label and word as it is.
    pub(super) fn none(tree: &'t Tree) -> Self {
        let nodes = tree.nodes().map(|node| Marked::plain(node.label())).collect();
        Self { nodes, arrows: Vec::new() }
    }

    pub(crate) fn read(tree: &'t Tree) -> Self {
        let mut nodes: Vec<Marked<'t>> = tree.nodes().map(|node| Marked::new(node, true)).collect();
        // `[NP ^the dog]` says the same as `[^NP the dog]`.
        for node in tree.nodes() {
            let first_word = node.children().next().filter(|child| child.is_word());
            nodes[node.index()].is_triangle |=
                first_word.is_some_and(|word| nodes[word.index()].is_triangle);
        }
        let antecedents = antecedents(tree, &nodes);
        let mut chains: Vec<(usize, usize)> = Vec::new();
        for node in tree.nodes() {
            let marked = &nodes[node.index()];
            let index = match marked.target {
                "" if marked.is_trace => marked.index,
                "" if is_gap(node, &nodes) => marked.index,
                target => target,
            };
            match antecedents.get(index) {
                Some(&antecedent) => {
                    chains.push((antecedent, node.index()));
                    if is_gap(node, &nodes) {
                        node.children().for_each(|word| nodes[word.index()].is_trace = true);
                    }
                }
                None if marked.target.is_empty() => {}
                None => nodes[node.index()] = Marked::new(node, false),
            }
        }
        Self { nodes, arrows: links(chains) }
    }
}

/// Whether a phrase is empty or holds a bare `t`, as in `[NP_i t]`.
fn is_gap(node: TreeNode<'_>, nodes: &[Marked<'_>]) -> bool {
    let is_bare_trace = |child: TreeNode<'_>| child.is_word() && TRACES.contains(&child.label());
    !node.is_word() && !nodes[node.index()].index.is_empty() && node.children().all(is_bare_trace)
}

/// For each index, the first node that has it and is pronounced.
fn antecedents<'t>(tree: &'t Tree, nodes: &[Marked<'t>]) -> HashMap<&'t str, usize> {
    let mut found = HashMap::default();
    for node in tree.nodes() {
        let marked = &nodes[node.index()];
        let holds_trace = !node.is_word() && node.children().all(|one| nodes[one.index()].is_trace);
        if !marked.index.is_empty() && !marked.is_trace && !holds_trace && !is_gap(node, nodes) {
            found.entry(marked.index).or_insert(node.index());
        }
    }
    found
}

/// A phrase moves step by step, so each of its traces points to the next one on the way to it.
fn links(mut chains: Vec<(usize, usize)>) -> Vec<(usize, usize)> {
    let side = |&(antecedent, trace): &(usize, usize)| (antecedent, trace > antecedent);
    chains.order_by_key(|link| (side(link), link.0.abs_diff(link.1)));
    let mut arrows = Vec::new();
    for chain in chains.chunk_by(|a, b| side(a) == side(b)) {
        let traces = chain.iter().map(|&(_, trace)| trace);
        arrows.extend(traces.clone().zip(std::iter::once(chain[0].0).chain(traces)));
    }
    arrows.retain(|(from, to)| from != to);
    arrows
}
