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
        // `VP` is as near to `NP` as to `PP`, and a slip for neither.
        let length = name.chars().count();
        let mut limit = if length < 3 { 0 } else { (length + 1).div_euclid(3).min(3) };
        let mut best = None;
        for &known in &self.names {
            if known.len().abs_diff(name.len()) > limit || known == name {
                continue;
            }
            if known.eq_ignore_ascii_case(name)
                || length == 2 && known.chars().rev().eq(name.chars())
            {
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

    /// A name that shortens this one, or that this one shortens: `D` for `Det`, `DT` for `Det`.
    pub(super) fn find_abbreviation(&mut self, name: &str) -> Option<&'a str> {
        self.looks = self.looks.checked_sub(self.names.len())?;
        let shortens = |short: &str, long: &str| {
            let mut letters = long.chars().map(|letter| letter.to_ascii_lowercase());
            // `NP` is not `N` at length, nor is `AB` or `aS` any one of its letters.
            let is_phrase = long.ends_with('P') && !short.ends_with('P')
                || short.len() == 1 && (long.len() < 3 || !long.starts_with(char::is_uppercase));
            short.len() < long.len().min(24)
                && short.chars().next().is_some_and(|first| {
                    long.starts_with([
                        first,
                        first.to_ascii_lowercase(),
                        first.to_ascii_uppercase(),
                    ])
                })
                && !is_phrase
                && long.ends_with(char::is_alphabetic)
                && short
                    .chars()
                    .all(|wanted| letters.any(|letter| letter == wanted.to_ascii_lowercase()))
        };
        self.names.iter().copied().find(|known| shortens(known, name) || shortens(name, known))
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
