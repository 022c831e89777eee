//! `chartwood._native`, on which the Python package stands.

// The command's modules find each other by `crate::` paths, so its source is this crate's root too.
include!("../../src/cli/main.rs");

// Python calls `run`, and so nothing else would use the command's `main`.
const _: fn() -> ExitCode = main;

mod bindings;
