//! Keeping users' text as text, wherever it is written.

pub(crate) mod latex;
mod signs;

use std::borrow::Cow;

pub(crate) use signs::Script;

/// Characters that XML forbids, or that would move a cursor or turn other text around.
fn is_unshowable(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The text with an escape, such as `\n` or `\u{1b}`, for each character that cannot be shown.
pub(crate) fn visible(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unshowable) {
        return text.into();
    }
    let mut shown = String::new();
    for character in text.chars() {
        if is_unshowable(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown.into()
}

/// The text as a CSV cell that a spreadsheet shows, and does not run as a formula.
///
/// ```
/// use chartwood::render::csv_cell;
///
/// assert_eq!(csv_cell("=1+1"), "'=1+1");
/// assert_eq!(csv_cell("-1.5"), "-1.5");
/// ```
pub fn csv_cell(text: &str) -> Cow<'_, str> {
    let is_formula =
        text.trim_start().starts_with(['=', '+', '-', '@']) && text.parse::<f64>().is_err();
    if is_formula { Cow::Owned(format!("'{text}")) } else { Cow::Borrowed(text) }
}

/// One line of CSV, whose cells stay text.
pub(crate) fn csv_record(cells: &[String]) -> String {
    let mut writer = csv::Writer::from_writer(Vec::new());
    let cells = cells.iter().map(|cell| csv_cell(&visible(cell)).into_owned());
    writer.write_record(cells).expect("memory takes any bytes");
    String::from_utf8_lossy(&writer.into_inner().unwrap_or_default()).into_owned()
}
