//! Any bytes as a grammar, in the notation that they suggest and in one that their length picks.

#![no_main]

use chartwood::read::{Dialect, Loader};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(text) = checks::decoded(bytes) {
        let loader = Loader::new().grammar_text("g", text);
        checks::load(loader.clone());
        checks::load(loader.dialect(Dialect::ALL[bytes.len() % Dialect::ALL.len()]));
    }
});
