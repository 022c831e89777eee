//! Properties of a grammar and of its language.
