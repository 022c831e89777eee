//! Character classes such as `[a-z0-9_]`.

/// The ranges and single characters of a class, given without its brackets.
fn ranges(inside: &str) -> Vec<(char, char)> {
    let characters: Vec<char> = inside.chars().collect();
    let (mut ranges, mut rest) = (Vec::new(), &characters[..]);
    loop {
        let (range, length) = match *rest {
            [] => return ranges,
            [low, '-', high, ..] if low.is_alphanumeric() => ((low, high), 3),
            ['\\', single, ..] => ((single, single), 2),
            [single, ..] => ((single, single), 1),
        };
        ranges.push(range);
        rest = &rest[length..];
    }
}

/// Whether the text is ranges of digits or of letters in one case, perhaps with some signs.
pub(super) fn has_ranges(inside: &str) -> bool {
    let kind = |c: char| (c.is_numeric(), c.is_lowercase(), c.is_uppercase());
    if !inside.contains('-') || inside.contains([' ', '\t', '\'', '"', '[']) {
        return false;
    }
    let ranges = ranges(inside);
    let is_range = |&(low, high): &(char, char)| {
        low < high && kind(low) == kind(high) && (low..high).count() < 256
    };
    // In `[non-zero]` and `[1e-5]`, letters stand beside what would be a range.
    let is_sign = |&(low, high): &(char, char)| low == high && !low.is_ascii_alphanumeric();
    ranges.iter().any(is_range) && ranges.iter().all(|range| is_range(range) || is_sign(range))
}

pub(super) fn members(inside: &str) -> Vec<char> {
    let mut members: Vec<char> =
        ranges(inside).into_iter().flat_map(|(low, high)| low..=high).collect();
    let mut seen = foldhash::HashSet::default();
    members.retain(|&member| seen.insert(member));
    members
}
