//! Normal forms of a grammar.
