//! The Penn Treebank's conventions for labels.

use crate::tree::TreeNode;

/// The tag of traces and other empty elements.
pub(crate) const EMPTY_ELEMENT: &str = "-NONE-";

/// `NP` for `NP-SBJ-1` and `NP=2`. A label such as `-LRB-` stays whole.
pub(crate) fn without_function_tags(label: &str) -> &str {
    match label.find(['-', '=']) {
        Some(end) if end > 0 => &label[..end],
        _ => label,
    }
}

/// `NP-SBJ` for `NP-SBJ-1` and `NP-SBJ=2`.
pub(crate) fn without_indices(mut label: &str) -> &str {
    while let Some((stem, index)) = label.rsplit_once(['-', '='])
        && !stem.is_empty()
        && !index.is_empty()
        && index.bytes().all(|byte| byte.is_ascii_digit())
    {
        label = stem;
    }
    label
}

/// The word of a node that is a tag over one word.
pub(super) fn tagged_word(node: TreeNode<'_>) -> Option<&str> {
    let mut children = node.children();
    let only = children.next().filter(|child| child.is_word() && children.next().is_none())?;
    Some(only.label())
}
