//! Following one analysis at each node down to a [`Tree`].

use super::{Backpointer, Context, Kind, NOTHING, Node, NodeId, ROOT};
use crate::tree::{Tree, TreeBuilder};
use crate::watch;

/// Picks the analyses of one tree. It is asked in preorder, left to right.
pub(super) trait Picker {
    /// What a node hands down to its children.
    type State;

    fn node(&self, id: NodeId) -> Node;

    /// The node's analysis, and the states of its left and right child.
    fn pick(&mut self, id: NodeId, state: Self::State) -> (Backpointer, [Self::State; 2]);
}

enum Step<State> {
    Enter(NodeId, State),
    Close,
}

/// A tree of the whole sentence.
pub(super) fn build_tree<P: Picker>(
    context: &Context,
    is_weighted: bool,
    picker: &mut P,
    state: P::State,
) -> Tree {
    let (top, [_, state]) = picker.pick(ROOT, state);
    build_subtree(context, is_weighted, picker, top.right, state)
}

/// The tree under a category, in the user's own symbols: partial nodes give way to their children.
pub(super) fn build_subtree<P: Picker>(
    context: &Context,
    is_weighted: bool,
    picker: &mut P,
    top: NodeId,
    state: P::State,
) -> Tree {
    let mut steps = vec![Step::Enter(top, state)];
    let mut builder = TreeBuilder::without_root();
    let (mut log_prob, mut derivation, mut entered) = (0.0, Vec::new(), 0usize);
    while let Some(step) = steps.pop() {
        let Step::Enter(id, state) = step else {
            builder.close();
            continue;
        };
        // A random walk can go round a cycle any number of times.
        entered += 1;
        if entered.is_multiple_of(1024) {
            watch::checkpoint();
            watch::require_room("the tree", 2 * (builder.bytes() + size_of_val(&steps[..])));
        }
        let Node { kind, start, end, .. } = picker.node(id);
        if let Kind::Word { is_guessed } = kind {
            builder.word(&context.words(start, end), (end - start) as usize, is_guessed);
            continue;
        }
        let (analysis, [left_state, right_state]) = picker.pick(id, state);
        log_prob += context.log_weight(analysis.rule);
        if let Kind::Category(category) = kind
            && let Some(label) =
                context.label(category).or_else(|| (entered == 1).then(|| context.name(category)))
        {
            let rule = context.rule_id(analysis.rule);
            builder.open_by_rule(label, context.grammar_category(category), rule);
            steps.push(Step::Close);
            derivation.extend(context.annotator.is_some().then_some((category, analysis.rule)));
        }
        for (child, state) in [(analysis.right, right_state), (analysis.left, left_state)] {
            if child != NOTHING {
                steps.push(Step::Enter(child, state));
            }
        }
    }
    let mut tree = builder.finish(is_weighted.then_some(log_prob));
    if let Some(annotator) = &context.annotator {
        annotator.annotate(&mut tree, &derivation);
    }
    tree
}
