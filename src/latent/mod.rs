//! Grammars with latent classes.
