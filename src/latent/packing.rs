//! Long lists of probabilities as short text.
//!
//! A probability is one printable ASCII character other than a digit: `~` is 1, and each character
//! before it is e^0.15 times smaller. A decimal number stands for so many zeros. Stored grammars
//! depend on this.

use std::fmt::Write;
use std::sync::LazyLock;

const STEP: f32 = 0.15;
/// From the largest probability down.
const MARKS: &[u8; 84] =
    b"~}|{zyxwvutsrqponmlkjihgfedcba`_^]\\[ZYXWVUTSRQPONMLKJIHGFEDCBA@?>=<;:/.-,+*)('&%$#\"!";

static VALUES: LazyLock<[f32; 128]> = LazyLock::new(|| {
    let mut values = [0.0; 128];
    for (level, &mark) in MARKS.iter().enumerate() {
        values[usize::from(mark)] = (-STEP * level as f32).exp();
    }
    values
});

/// Packs the shares of a whole. Those below `least` become zeros, except for the largest.
pub(crate) fn pack(counts: impl Iterator<Item = f32> + Clone, least: f32) -> String {
    let total: f32 = counts.clone().sum();
    let least = (least * total).min(counts.clone().fold(0.0, f32::max));
    let (mut text, mut zeros) = (String::new(), 0);
    let end_run = |text: &mut String, zeros: &mut usize| {
        if *zeros > 0 {
            _ = write!(text, "{}", std::mem::take(zeros));
        }
    };
    for count in counts {
        if count < least {
            zeros += 1;
            continue;
        }
        end_run(&mut text, &mut zeros);
        let level = ((total / count).ln() / STEP).round() as usize;
        text.push(MARKS[level.min(MARKS.len() - 1)].into());
    }
    end_run(&mut text, &mut zeros);
    text
}

/// Calls `found` with the index and value of each probability above zero. Returns how many there
/// are in all, unless the text is not a packed one or has only zeros.
pub(super) fn unpack(text: &str, mut found: impl FnMut(usize, f32)) -> Option<usize> {
    let (values, mut index, mut zeros, mut has_value) = (&*VALUES, 0usize, 0usize, false);
    for byte in text.bytes() {
        if byte.is_ascii_digit() {
            zeros = zeros.checked_mul(10)?.checked_add(usize::from(byte - b'0'))?;
        } else if byte.is_ascii_graphic() {
            index = index.checked_add(std::mem::take(&mut zeros))?;
            found(index, values[usize::from(byte)]);
            (index, has_value) = (index.checked_add(1)?, true);
        } else {
            return None;
        }
    }
    index.checked_add(zeros).filter(|_| has_value)
}

pub(super) fn length(text: &str) -> Option<usize> {
    unpack(text, |_, _| ())
}

/// Unpacks a text of the right [`length`], and undoes the rounding of its sum.
pub(super) fn unpack_distribution(text: &str, shares: &mut [f32]) {
    unpack(text, |index, share| shares[index] = share);
    let scale = shares.iter().sum::<f32>().recip();
    shares.iter_mut().for_each(|share| *share *= scale);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shares_come_back_within_eight_percent() {
        let counts = [0.0, 0.0, 700.0, 0.001, 299.0, 1.0, 0.0];
        let text = pack(counts.into_iter(), 1e-4);
        assert_eq!(length(&text), Some(7));
        let mut shares = [0.0; 7];
        unpack(&text, |index, share| shares[index] = share);
        for (share, wanted) in shares.into_iter().zip([0.0, 0.0, 0.7, 0.0, 0.299, 0.001, 0.0]) {
            assert!((share - wanted).abs() <= 0.08 * wanted, "{share} for {wanted}");
        }
    }

    #[test]
    fn damaged_text_has_no_length() {
        for text in ["", "12", "é", "~99999999999999999999999"] {
            assert_eq!(length(text), None, "{text}");
        }
    }
}
