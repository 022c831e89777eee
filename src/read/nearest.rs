//! The known name nearest to a misspelt one, at a bounded cost.

/// The edit-distance cells that all searches together may fill, about a millisecond's worth, and
/// the names that they may look at.
const CELL_BUDGET: usize = 400_000;
const NAME_BUDGET: usize = 5_000_000;

pub(super) struct Nearest<'a> {
    names: Vec<&'a str>,
    cells: usize,
    looks: usize,
}

impl<'a> Nearest<'a> {
    /// Of names equally near, the earliest is chosen.
    pub(super) fn new(names: impl Iterator<Item = &'a str>) -> Self {
        Self { names: names.collect(), cells: CELL_BUDGET, looks: NAME_BUDGET }
    }

    pub(super) fn find(&mut self, name: &str) -> Option<&'a str> {
        self.looks = self.looks.checked_sub(self.names.len())?;
        let mut limit = (name.chars().count() + 1).div_euclid(3).min(3);
        let mut best = None;
        for &known in &self.names {
            if known.len().abs_diff(name.len()) > limit || known == name {
                continue;
            }
            if known.eq_ignore_ascii_case(name) {
                return Some(known);
            }
            let (left, right) = differing_middles(name, known);
            // Slips that lie far apart in a long name are not worth the search.
            if limit == 0 || left.len().max(right.len()) > 8 {
                continue;
            }
            let Some(cells) = self.cells.checked_sub(left.len() * right.len() + 16) else {
                continue;
            };
            self.cells = cells;
            let distance = strsim::osa_distance(&left.to_lowercase(), &right.to_lowercase());
            if distance <= limit {
                (best, limit) = (Some(known), distance.saturating_sub(1));
            }
        }
        best
    }
}

/// Two names without the beginning and end that they share.
fn differing_middles<'a>(left: &'a str, right: &'a str) -> (&'a str, &'a str) {
    let same = |(a, b): &(u8, u8)| a == b;
    let start = left.floor_char_boundary(left.bytes().zip(right.bytes()).take_while(same).count());
    let (left, right) = (&left[start..], &right[start..]);
    let shared = left.bytes().rev().zip(right.bytes().rev()).take_while(same).count();
    let shared = left.len() - left.ceil_char_boundary(left.len() - shared);
    (&left[..left.len() - shared], &right[..right.len() - shared])
}
