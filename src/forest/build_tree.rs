//! Following one analysis at each node down to a [`Tree`].

use super::{Backpointer, Context, Kind, NOTHING, Node, ROOT};
use crate::tree::{Tree, TreeBuilder};

/// Picks the analyses of one tree. It is asked in preorder, left to right.
pub(super) trait Picker {
    /// What a node hands down to its children.
    type State;

    fn node(&self, id: u32) -> Node;

    /// The node's analysis, and the states of its left and right child.
    fn pick(&mut self, id: u32, state: Self::State) -> (Backpointer, [Self::State; 2]);
}

enum Step<State> {
    Enter(u32, State),
    Close,
}

/// The tree in the user's own symbols: partial nodes give way to their children.
pub(super) fn build_tree<P: Picker>(
    context: &Context,
    is_weighted: bool,
    picker: &mut P,
    state: P::State,
) -> Tree {
    let (top, [_, state]) = picker.pick(ROOT, state);
    let mut steps = vec![Step::Enter(top.right, state)];
    let mut builder: Option<TreeBuilder> = None;
    let mut log_prob = 0.0;
    while let Some(step) = steps.pop() {
        let Step::Enter(id, state) = step else {
            builder.iter_mut().for_each(TreeBuilder::close);
            continue;
        };
        let Node { kind, start, end, .. } = picker.node(id);
        match (kind, &mut builder) {
            (Kind::Word { is_guessed }, Some(builder)) => {
                builder.word(&context.words(start, end), (end - start) as usize, is_guessed);
                continue;
            }
            (Kind::Category(category), Some(builder)) => {
                if let Some(label) = context.label(category) {
                    builder.open(label);
                    steps.push(Step::Close);
                }
            }
            (Kind::Category(category), None) => {
                builder = Some(TreeBuilder::new(
                    context.label(category).unwrap_or(context.name(category)),
                ));
            }
            _ => {}
        }
        let (analysis, [left_state, right_state]) = picker.pick(id, state);
        log_prob += context.log_weight(analysis.rule);
        for (child, state) in [(analysis.right, right_state), (analysis.left, left_state)] {
            if child != NOTHING {
                steps.push(Step::Enter(child, state));
            }
        }
    }
    builder.expect("the root's child is a category").finish(is_weighted.then_some(log_prob))
}
