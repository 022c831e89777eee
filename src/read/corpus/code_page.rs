//! Guessing the encoding of a stream, line by line.
//!
//! A corpus is often pasted together from sources in several encodings, so no one line decides
//! for all the rest.

use encoding_rs::UTF_8;

use crate::read::encoding::{self, Codec};

/// A guess is made again as its evidence doubles, up to this many bytes.
const ENOUGH_EVIDENCE: usize = 16 << 10;

#[derive(Default)]
pub(super) struct CodePage {
    guess: Option<Codec>,
    /// Lines that were read in the code page, and how many of their bytes the guess rests on.
    evidence: Vec<u8>,
    weighed: usize,
    utf8_lines: usize,
    other_lines: usize,
}

impl CodePage {
    /// The encoding of a line that is not ASCII, and whether that is a new guess at a code page.
    /// `ahead` is the line and those after it that have arrived.
    pub(super) fn of_line(&mut self, line: &[u8], ahead: &[u8]) -> (Codec, bool) {
        if let Ok(text) = str::from_utf8(line) {
            // A character or two of Chinese or Japanese can be valid UTF-8 by chance.
            let is_chance = |codec: &Codec| {
                !codec.is_single_byte()
                    && self.other_lines > 8 * (self.utf8_lines + 1)
                    && text.chars().filter(|character| !character.is_ascii()).count() < 4
            };
            let codec = self.guess.filter(is_chance).unwrap_or(UTF_8);
            self.utf8_lines += usize::from(codec == UTF_8);
            return (codec, false);
        }
        self.other_lines += 1;
        let before = self.guess;
        if before.is_none() && self.utf8_lines > 0 {
            // UTF-8 with a damaged line, which a code page would garble.
            return (UTF_8, false);
        }
        if self.evidence.len() < ENOUGH_EVIDENCE {
            self.evidence.extend(line.iter().chain(b"\n"));
            if self.evidence.len() > 2 * self.weighed {
                self.weighed = self.evidence.len();
                let codec = encoding::guess(&[&self.evidence, &ahead[line.len()..]].concat());
                self.guess = Some(codec).filter(|&codec| codec != UTF_8).or(before);
            }
        }
        (self.guess.unwrap_or(UTF_8), self.guess != before)
    }
}
