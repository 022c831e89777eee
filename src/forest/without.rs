//! Narrowing a forest to the trees that fail some constraints.
