//! The options that name a grammar and say how to read it.
