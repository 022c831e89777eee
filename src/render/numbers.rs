//! Numbers for people.

use std::f64::consts::LOG10_E;

use crate::Count;

/// A probability to three significant digits, from its natural logarithm, so that one too small
/// for an `f64` still prints.
///
/// ```
/// use chartwood::render::probability;
///
/// assert_eq!(probability(0.25_f64.ln()), "0.25");
/// assert_eq!(probability(-2000.0), "2.58e-869");
/// ```
pub fn probability(log_prob: f64) -> String {
    if !log_prob.is_finite() {
        return log_prob.exp().to_string();
    }
    let log10 = log_prob * LOG10_E;
    let mut exponent = log10.floor();
    let mut digits = (10f64.powf(log10 - exponent) * 100.0).round();
    if digits >= 1000.0 {
        (digits, exponent) = (100.0, exponent + 1.0);
    }
    if (-3.0..=2.0).contains(&exponent) {
        (digits / 10f64.powi(2 - exponent as i32)).to_string()
    } else {
        format!("{}e{exponent}", digits / 100.0)
    }
}

/// A count with commas or, past 15 digits, rounded: `1,430` or `about 6.8e20`.
pub(super) fn short_count(count: &Count) -> String {
    let Some(number) = count.to_u64().filter(|&number| number < 10u64.pow(15)) else {
        return match count {
            Count::Infinite => count.to_string(),
            _ => format!("about {}", probability(count.log10() / LOG10_E)),
        };
    };
    let mut text = number.to_string();
    for place in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(place, ',');
    }
    text
}

/// A sentence that says at what threshold a forest was pruned, and what share it kept.
pub(super) fn pruning_in_words(threshold: f64, kept: f64) -> String {
    // Rounded down, so that only a whole forest has 100%.
    let (threshold, kept) = (probability(threshold.ln()), (kept * 1e4 + 1e-8).floor() / 100.0);
    format!("Pruned at {threshold}: these trees have {kept}% of the sentence’s probability.")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_are_grouped_or_rounded() {
        let cases = [
            (999, "999"),
            (1430, "1,430"),
            (12_345_678, "12,345,678"),
            (u64::MAX, "about 1.84e19"),
        ];
        for (number, text) in cases {
            assert_eq!(short_count(&number.into()), text);
        }
    }

    #[test]
    fn probabilities_round_to_three_digits() {
        let cases = [
            (0.0, "0"),
            (1.0, "1"),
            (0.99996, "1"),
            (0.001, "0.001"),
            (0.012345, "0.0123"),
            (0.000099999, "1e-4"),
            (120.0, "120"),
            (45678.0, "4.57e4"),
            (f64::INFINITY, "inf"),
        ];
        for (value, text) in cases {
            assert_eq!(probability(f64::ln(value)), text);
        }
    }
}
