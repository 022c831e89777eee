//! What programs write as JSON, and a strict reader refuses. A record should not be lost to a
//! field that nobody reads.

/// serde_json stops at 128 levels.
const MAX_DEPTH: usize = 100;

/// The line as strict JSON, if these are its only faults: `NaN`, `Infinity`, numbers past `f64` and
/// deep nesting become `null`; control characters in strings are escaped; half a surrogate pair
/// becomes a zero byte; and invisible marks between values are dropped.
pub(super) fn repaired(line: &str) -> String {
    let (mut json, mut rest, mut depth) = (String::with_capacity(line.len()), line, 0usize);
    while let Some(first) = rest.chars().next() {
        let kept = json.len();
        let mut length = first.len_utf8();
        let was_too_deep = depth > MAX_DEPTH;
        match first {
            '"' => length = copy_string(rest, &mut json),
            '[' | '{' => {
                depth += 1;
                if depth > MAX_DEPTH { json.push_str("null") } else { json.push(first) }
            }
            ']' | '}' => {
                depth = depth.saturating_sub(1);
                json.push(first);
            }
            '-' | '0'..='9' | 'N' | 'I' => {
                let is_in_number = |c: char| c.is_ascii_alphanumeric() || "+-.".contains(c);
                length = rest.find(|c| !is_in_number(c)).unwrap_or(rest.len());
                let is_odd = rest[..length].parse::<f64>().is_ok_and(|number| !number.is_finite());
                json.push_str(if is_odd { "null" } else { &rest[..length] });
            }
            '\u{feff}' | '\u{200b}' | '\x1a' | '\x1e' => {}
            _ => json.push(if first.is_whitespace() { ' ' } else { first }),
        }
        if was_too_deep {
            json.truncate(kept);
        }
        rest = &rest[length..];
    }
    json
}

/// Copies the string that opens a text, and returns its length there.
fn copy_string(text: &str, json: &mut String) -> usize {
    let unit = |at: usize| {
        let digits = text.get(at..at + 6)?.strip_prefix("\\u")?;
        u16::from_str_radix(digits, 16).ok()
    };
    json.push('"');
    let mut at = 1;
    while let Some(character) = text[at..].chars().next() {
        let (length, replacement) = match (character, unit(at)) {
            ('\\', Some(0xd800..0xdc00)) if matches!(unit(at + 6), Some(0xdc00..0xe000)) => {
                (12, None)
            }
            ('\\', Some(0xd800..0xe000)) => (6, Some(0)),
            ('\\', _) => (1 + text[at + 1..].chars().next().map_or(0, char::len_utf8), None),
            (..' ', _) => (1, Some(u32::from(character))),
            _ => (character.len_utf8(), None),
        };
        match replacement {
            Some(code) => json.push_str(&format!("\\u{code:04x}")),
            None => json.push_str(&text[at..at + length]),
        }
        at += length;
        if character == '"' {
            break;
        }
    }
    at
}
