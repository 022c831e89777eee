//! What treebanks write for the marks that people type. A token stays as typed, and is only looked
//! up under these spellings.

use super::Token;

/// The spellings that any grammar may have for a token, best first.
pub(super) fn usual_spellings(token: &str) -> &'static [&'static str] {
    match token {
        "(" => &["-LRB-"],
        ")" => &["-RRB-"],
        "{" => &["-LCB-"],
        "}" => &["-RCB-"],
        "[" => &["-LSB-"],
        "]" => &["-RSB-"],
        "“" => &["``", "\""],
        "”" => &["''", "\""],
        _ => &[],
    }
}

/// The words that behave most like a token which a treebank never had, best first.
pub(super) fn stand_ins(token: &str) -> &'static [&'static str] {
    let is_run_of = |marks: &[char]| token.chars().all(|character| marks.contains(&character));
    match token {
        "[" | "{" | "-LSB-" | "-LCB-" => &["-LRB-", "("],
        "]" | "}" | "-RSB-" | "-RCB-" => &["-RRB-", ")"],
        "—" | "–" | "―" | "‒" | "−" | "-" | "--" | "---" | "——" => {
            &["--", "—", "–", "-"]
        }
        "•" | "◦" | "▪" | "‣" | "·" => &["--", "-"],
        "…" | ".." | "..." | ". . ." => &["...", "…", "--"],
        "€" | "£" | "¥" | "₹" | "₩" | "₽" | "US$" | "A$" | "C$" | "HK$" => &["$"],
        "gon" => &["going"],
        "wan" => &["want"],
        "na" | "ta" => &["to"],
        "gim" => &["give"],
        "lem" => &["let"],
        "wo" => &["will"],
        "ca" => &["can"],
        "sha" => &["shall"],
        "ai" => &["is"],
        // Four dots are an ellipsis and a stop.
        _ if token.len() > 4 && is_run_of(&['.', '…']) => &["...", "…"],
        _ if token.starts_with('?') && is_run_of(&['?', '!']) => &["?", "."],
        _ if token.starts_with('!') && is_run_of(&['?', '!']) => &["!", "."],
        _ => &[],
    }
}

/// For each token that is a quotation mark, the Penn Treebank's opening or closing one.
pub(super) fn quotes(tokens: &[Token]) -> Vec<Option<&'static str>> {
    let (mut is_double_open, mut is_single_open) = (false, false);
    let quote = |(index, token): (usize, &Token)| {
        let is_open = match token.text.as_str() {
            "\"" | "“" | "”" | "„" | "«" | "»" => &mut is_double_open,
            "'" | "‘" | "’" | "`" => &mut is_single_open,
            _ => return None,
        };
        let before = index.checked_sub(1).map(|before| &tokens[before]);
        let before = before.filter(|before| before.offsets.end == token.offsets.start);
        let after = tokens.get(index + 1).filter(|after| after.offsets.start == token.offsets.end);
        let opens = match (token.text.as_str(), before, after) {
            ("„" | "`", ..) => true,
            ("”" | "’", ..) | (_, Some(_), None) => false,
            (_, None, Some(after)) => {
                !after.text.starts_with([',', ';', '?', '!', ')']) && after.text != "."
            }
            (_, Some(before), Some(after)) => {
                after.text.starts_with(char::is_alphanumeric)
                    || before.text.ends_with(['(', '[', '“'])
            }
            ("“" | "‘" | "«", None, None) => true,
            ("'" | "»", None, None) => false,
            (_, None, None) => !*is_open && index + 1 < tokens.len(),
        };
        let was_open = std::mem::replace(is_open, opens);
        // An apostrophe alone after an s may be a possessive, and its own word covers both.
        let follows_s = index > 0 && tokens[index - 1].text.ends_with(['s', 'S']);
        let is_apostrophe = matches!(token.text.as_str(), "'" | "’") && follows_s && !was_open;
        (opens || !is_apostrophe).then_some(if opens { "``" } else { "''" })
    };
    tokens.iter().enumerate().map(quote).collect()
}
