//! Any bytes as a corpus in each format, as trees, as judged sentences and as a pattern.

#![no_main]

#[path = "../../tests/text_checks/mod.rs"]
mod text_checks;

use chartwood::read::CorpusFormat;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    CorpusFormat::ALL.iter().for_each(|&format| checks::corpus(bytes, format));
    text_checks::all(bytes);
});
