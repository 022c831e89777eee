//! Trees, tables and forests as text and pictures.
