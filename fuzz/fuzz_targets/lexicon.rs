//! Any bytes as a lexicon.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(text) = checks::decoded(bytes) {
        checks::lexicon(&text);
    }
});
