//! Finding the nodes of trees that match a pattern.
