//! Character encodings, and telling which one some bytes are in.

use std::fmt;
use std::str::FromStr;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{ISO_8859_4, ISO_8859_13, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, WINDOWS_1257};

use super::dialect::UnknownName;
use crate::Setting;
use crate::diagnostic::Diagnostic;

pub(super) type Codec = &'static encoding_rs::Encoding;

pub(super) const ENCODING: Setting = Setting("encoding");

/// How many bytes of lines that are not ASCII decide a guess.
const SAMPLE_SIZE: usize = 16 << 10;

/// A character encoding, by any of its usual names. The default, `auto`, is detected in each file.
///
/// ```
/// let encoding: chartwood::read::Encoding = "latin-1".parse()?;
/// assert_eq!(encoding.to_string(), "windows-1252");
/// # Ok::<(), chartwood::read::UnknownName>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Encoding(pub(super) Option<Codec>);

impl FromStr for Encoding {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, UnknownName> {
        let lower = name.trim().to_ascii_lowercase();
        let joined = lower.replace(['-', '_', ' '], "");
        let alias = match joined.as_str() {
            "auto" => return Ok(Self(None)),
            "utf8sig" | "utf8bom" => "utf-8",
            "utf16" | "utf16le" => "utf-16le",
            "utf16be" => "utf-16be",
            "macroman" => "macintosh",
            "cp874" => "windows-874",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            other => other,
        };
        [&lower, &lower.replace('_', "-"), alias]
            .into_iter()
            .find_map(|label| encoding_rs::Encoding::for_label_no_replacement(label.as_bytes()))
            .map(|codec| Self(Some(codec)))
            .ok_or_else(|| {
                let choices = "auto, utf-8, utf-16, latin-1, windows-1251, shift_jis, gbk \
                               or another label of the WHATWG Encoding Standard";
                UnknownName::new("encoding", name, choices)
            })
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.0.map_or("auto", |codec| codec.name()))
    }
}

impl Encoding {
    /// The encoding that a file's first bytes or the user's choice settle, and the length of the
    /// byte-order mark. A mark wins, so that one `--encoding` can serve a mix of files.
    pub(super) fn settled_by(self, head: &[u8]) -> (Option<Codec>, usize) {
        match encoding_rs::Encoding::for_bom(head) {
            Some((codec, length)) => (Some(codec), length),
            None => (self.0.or_else(|| unmarked_utf16(head)), 0),
        }
    }
}

/// Spaces, line ends and Latin letters put a zero in every other byte of UTF-16.
fn unmarked_utf16(head: &[u8]) -> Option<Codec> {
    let (pairs, _) = head[..head.len().min(1024)].as_chunks::<2>();
    let zeros = |side: usize| pairs.iter().filter(|p| p[side] == 0 && p[1 - side] != 0).count();
    let dominates = |side: usize| zeros(side) > 4 * zeros(1 - side) + (pairs.len() / 16).max(1);
    dominates(1).then_some(UTF_16LE).or_else(|| dominates(0).then_some(UTF_16BE))
}

/// The encoding of bytes that are not valid UTF-8. That is still UTF-8 where most of the lines
/// that could tell are valid: such a file is damaged, and a code page would garble all of it.
pub(super) fn guess(mut bytes: &[u8]) -> Codec {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    let (mut sampled, mut valid, mut invalid) = (0, 0, 0);
    let (mut is_western, mut clues) = (true, 0);
    while sampled < SAMPLE_SIZE {
        let first = encoding_rs::Encoding::ascii_valid_up_to(bytes);
        if first == bytes.len() {
            break;
        }
        let start = memchr::memrchr2(b'\n', b'\r', &bytes[..first]).map_or(0, |end| end + 1);
        let end = memchr::memchr2(b'\n', b'\r', &bytes[first..]).map_or(bytes.len(), |n| first + n);
        *if str::from_utf8(&bytes[start..end]).is_ok() { &mut valid } else { &mut invalid } += 1;
        let line = &bytes[start.max(first.saturating_sub(64))..end.min(first + SAMPLE_SIZE)];
        is_western &= has_only_western_punctuation(line);
        clues += line.iter().filter(|byte| !byte.is_ascii()).count();
        detector.feed(line, false);
        detector.feed(b"\n", false);
        sampled += line.len();
        bytes = &bytes[end..];
    }
    if valid >= invalid {
        UTF_8
    } else if is_western {
        WINDOWS_1252
    } else {
        // On a word or two, the detector takes "naïve" for Latvian, which is the rarer case.
        match detector.guess(None, Utf8Detection::Deny) {
            codec if clues < 8 && [ISO_8859_4, ISO_8859_13, WINDOWS_1257].contains(&codec) => {
                WINDOWS_1252
            }
            codec => codec,
        }
    }
}

/// Curly quotes, dashes and no-break spaces tell nothing of the language, and mislead the detector.
fn has_only_western_punctuation(line: &[u8]) -> bool {
    line.iter().all(|byte| matches!(byte, 0..0x80 | 0x85 | 0x91..=0x94 | 0x96 | 0x97 | 0xA0))
}

pub(super) fn guess_note(codec: Codec) -> Diagnostic {
    Diagnostic::note(format!("the file is not UTF-8, and is read as {}", codec.name()))
        .suggest(format!("if its letters come out wrong, name its encoding with {ENCODING}"))
}

pub(super) fn malformed(codec: Codec) -> Diagnostic {
    Diagnostic::error(format!("this line has bytes that are not valid {}", codec.name()))
        .suggest(format!("save the file as UTF-8, or name its encoding with {ENCODING}"))
}

/// An error for a file whose first bytes show that it is not plain text.
pub(super) fn foreign_format(head: &[u8]) -> Option<Diagnostic> {
    const SAVE: &str = "save it as plain text or CSV";
    let (kind, fix) = match head {
        [b'P', b'K', 3, 4, ..] => ("a zip archive, such as .xlsx or .docx", SAVE),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => ("an Office document", SAVE),
        [b'%', b'P', b'D', b'F', b'-', ..] => ("a PDF", SAVE),
        [b'{', b'\\', b'r', b't', b'f', ..] => ("rich text (RTF)", SAVE),
        [0x1F, 0x8B, ..] | [0xFD, b'7', b'z', b'X', ..] | [0x28, 0xB5, 0x2F, 0xFD, ..] => {
            ("compressed", "decompress it first")
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => ("UTF-32", "save it as UTF-8"),
        _ => return None,
    };
    Some(Diagnostic::error(format!("the file is {kind}")).suggest(fix))
}
