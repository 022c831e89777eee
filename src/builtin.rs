//! The grammars that come with Chartwood.
