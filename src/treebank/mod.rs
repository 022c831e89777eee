//! Learning a grammar from a treebank, and scoring trees against one.
