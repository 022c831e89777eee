//! Estimating a grammar's weights from a corpus.
