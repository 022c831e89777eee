//! The options that name a corpus and say how to read it.
