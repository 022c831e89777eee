//! The known spellings nearest to an unknown one.

use super::vocabulary::fold;
use crate::sorting::Order;

const MOST_SUGGESTIONS: usize = 3;
/// Longer text is no misspelling, and an edit distance is quadratic in it.
const MAX_LENGTH: usize = 64;

/// Enough of a spelling to rule out most others without an edit distance.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outline {
    length: u32,
    letters: u32,
}

impl Outline {
    pub(super) fn of(text: &str) -> Self {
        fold(text).chars().fold(Self { length: 0, letters: 0 }, |outline, character| Self {
            length: outline.length + 1,
            letters: outline.letters | 1 << (u32::from(character) % 32),
        })
    }

    fn may_be_within(self, other: Self, edits: u32) -> bool {
        self.length.abs_diff(other.length) <= edits
            && (self.letters & !other.letters).count_ones() <= edits
            && (other.letters & !self.letters).count_ones() <= edits
    }
}

/// The nearest of the spellings that `spelling` gives for the indices of `outlines`.
pub(super) fn nearest<'k>(
    text: &str,
    outlines: &[Outline],
    spelling: impl Fn(usize) -> &'k str,
) -> Vec<&'k str> {
    let (outline, folded) = (Outline::of(text), fold(text));
    let edits = match outline.length as usize {
        0 | 1 => 0,
        2..=4 => 1,
        5..=MAX_LENGTH => 2,
        _ => return Vec::new(),
    };
    let candidates =
        outlines.iter().enumerate().filter(|(_, other)| outline.may_be_within(**other, edits));
    let mut found: Vec<(usize, usize)> = candidates
        .map(|(index, _)| (strsim::osa_distance(&folded, &fold(spelling(index))), index))
        .filter(|&(distance, _)| distance <= edits as usize)
        .collect();
    found.order();
    let closest = found.iter().take_while(|(distance, _)| *distance == found[0].0);
    closest.take(MOST_SUGGESTIONS).map(|&(_, index)| spelling(index)).collect()
}
