//! The `chartwood` command.

fn main() {}
