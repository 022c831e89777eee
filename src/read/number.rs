//! Weights as people write them.

use super::source::{Place, Report, quote};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Weight {
    Absent,
    /// Used as it stands.
    Written(f64),
    /// Divided by the total of its left side's counts.
    Count(f64),
}

/// Reads `0.5`, `.5`, `0,5`, `5e-1`, `1/2` or `50%`, with or without a sign.
pub(super) fn parse(text: &str) -> Option<f64> {
    // No float needs more digits than this, and callers may pass the rest of a long line.
    if text.len() > 1100 {
        return None;
    }
    if let Some(percentage) = text.strip_suffix('%') {
        return Some(decimal(percentage.trim_end())? / 100.0);
    }
    decimal(text).or_else(|| {
        let (above, below) = text.split_once('/')?;
        Some(decimal(above.trim_end())? / decimal(below.trim_start())?)
    })
}

fn decimal(text: &str) -> Option<f64> {
    // Rust would also read `inf` and `nan`, which are words.
    if !text.ends_with(|c: char| c.is_ascii_digit() || c == '.') {
        return None;
    }
    text.parse().ok().or_else(|| {
        let is_foreign = text.contains([',', '−']) && !text.starts_with(',');
        is_foreign.then(|| text.replace(',', ".").replace('−', "-").parse().ok())?
    })
}

pub(super) fn is_integer(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether two or more numbers count up from 0 or 1, as the labels of rules or rows do.
pub(super) fn is_numbering<'a>(numbers: impl Iterator<Item = &'a str>) -> bool {
    let mut numbers = numbers.map(|text| text.parse::<usize>().ok());
    let Some(Some(first @ (0 | 1))) = numbers.next() else { return false };
    let mut rest = numbers.zip(first + 1..).peekable();
    rest.peek().is_some() && rest.all(|(number, expected)| number == Some(expected))
}

/// The value of a weight. A bad one is reported, and stands as 1 so that reading can go on.
pub(super) fn checked(text: &str, place: Place, report: &mut Report) -> f64 {
    let is_zero =
        || !text.bytes().take_while(|b| !b"eE/".contains(b)).any(|b| matches!(b, b'1'..=b'9'));
    let (fault, fix) = match parse(text) {
        None => ("is not a number", "write a weight as 0.25, 2.5e-1 or 1/4"),
        Some(value) if value < 0.0 => {
            ("is negative", "a weight is a probability or a count, not a logarithm")
        }
        Some(value) if !value.is_finite() => ("is not finite", "write a weight from 0 to 1e308"),
        Some(0.0) if !is_zero() => ("is too small to hold", "write 0, or a weight from 1e-308 up"),
        Some(value) => return value.abs(),
    };
    report.error(place, format!("the weight {} {fault}", quote(text)), fix);
    1.0
}

/// Whether a sign stands between a whole number's thousands, as in `12,500`.
pub(super) fn is_grouped(text: &str, sign: char) -> bool {
    text.split_once(sign).is_some_and(|(first, rest)| {
        let is_group = |group: &str| group.len() == 3 && is_integer(group);
        first.len() <= 3
            && is_integer(first)
            && !first.starts_with('0')
            && rest.split(sign).all(is_group)
    })
}

/// A count, in which `1,000`, `1 000` and `1'000` are a thousand.
pub(super) fn count(text: &str, place: Place, report: &mut Report) -> Weight {
    let signs = [',', ' ', '\'', '’'].into_iter().filter(|_| !is_integer(text));
    match signs.into_iter().find(|&sign| is_grouped(text, sign)) {
        Some(sign) => Weight::Count(checked(&text.replace(sign, ""), place, report)),
        None => Weight::Count(checked(text, place, report)),
    }
}
