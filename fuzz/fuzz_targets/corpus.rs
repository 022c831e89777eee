//! Any bytes as a corpus in each format.

#![no_main]

use chartwood::read::CorpusFormat;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    CorpusFormat::ALL.iter().for_each(|&format| checks::corpus(bytes, format));
});
