//! Errors, warnings and notes that point at a place in a file.
