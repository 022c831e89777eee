//! Treebanking: the choices by which a person picks each sentence's tree from its forest.
