//! Readers for grammars, lexicons and corpora.
