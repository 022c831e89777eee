//! Feature structures and meanings.
