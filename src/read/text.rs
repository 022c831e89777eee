//! A whole file as tidy text: decoded, with `\n` for every line end and plain spaces.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::UTF_8;

use super::encoding::{self, Codec, ENCODING, Encoding};
use crate::Setting;
use crate::diagnostic::Diagnostic;

/// The size past which a file is refused unless the limit is raised: 256 MiB.
pub const DEFAULT_MAX_FILE_SIZE: u64 = 256 << 20;

/// A decoded file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Text {
    /// The content, with `\n` for every kind of line end and a plain space for a no-break space.
    pub text: String,
    /// The encoding that it was in.
    pub encoding: Encoding,
    /// For the user, where a code page was guessed and the guess affects more than comments.
    pub note: Option<Diagnostic>,
}

/// Reads and decodes a file of at most `max_size` bytes.
///
/// ```
/// use chartwood::read::{DEFAULT_MAX_FILE_SIZE, Encoding, read_text};
///
/// let manifest = read_text("Cargo.toml", Encoding::default(), DEFAULT_MAX_FILE_SIZE)?;
/// assert!(manifest.text.starts_with("[package]\n"));
/// # Ok::<(), chartwood::diagnostic::Diagnostic>(())
/// ```
pub fn read_text(
    path: impl AsRef<Path>,
    encoding: Encoding,
    max_size: u64,
) -> Result<Text, Diagnostic> {
    let name = path.as_ref().display().to_string();
    let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    check_size(&name, size, max_size)?;
    let mut bytes = Vec::new();
    // The spare room lets a few letters widen into UTF-8 without a copy of the whole.
    bytes.try_reserve(size as usize + 64).map_err(|error| unreadable(&name, &error.into()))?;
    // A pipe or device has no size to ask for.
    let mut limited = file.take(max_size.saturating_add(1));
    limited.read_to_end(&mut bytes).map_err(|error| unreadable(&name, &error))?;
    check_size(&name, bytes.len() as u64, max_size)?;
    decode(&name, bytes, encoding)
}

pub(super) fn unreadable(name: &str, error: &io::Error) -> Diagnostic {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".into(),
        io::ErrorKind::IsADirectory => "it is a folder".into(),
        _ => error.to_string(),
    };
    Diagnostic::error(format!("cannot read the file: {cause}")).in_file(name)
}

pub(super) fn check_size(name: &str, size: u64, max_size: u64) -> Result<(), Diagnostic> {
    if size <= max_size {
        return Ok(());
    }
    Err(Diagnostic::error(format!("the file is larger than the limit of {}", size_text(max_size)))
        .suggest(format!("raise the limit with {}", Setting("max_file_size")))
        .in_file(name))
}

pub(super) fn size_text(size: u64) -> String {
    let units = [(30, "GiB"), (20, "MiB"), (10, "KiB")];
    match units.into_iter().find(|&(bits, _)| size > 0 && size.trailing_zeros() >= bits) {
        Some((bits, unit)) => format!("{} {unit}", size >> bits),
        None => format!("{size} bytes"),
    }
}

/// Decodes a file's bytes. `name` is for messages.
pub fn decode(name: &str, mut bytes: Vec<u8>, encoding: Encoding) -> Result<Text, Diagnostic> {
    if let Some(error) = encoding::foreign_format(&bytes) {
        return Err(error.in_file(name));
    }
    let (settled, mark_length) = encoding.settled_by(&bytes);
    bytes.drain(..mark_length);
    if settled.is_none_or(|codec| codec == UTF_8) {
        match String::from_utf8(bytes) {
            Ok(text) => return finish(name, text, UTF_8),
            Err(error) => bytes = error.into_bytes(),
        }
    }
    let codec = settled.unwrap_or_else(|| encoding::guess(&bytes));
    let mut decoded = finish(name, transcode(name, bytes, codec)?, codec)?;
    if settled.is_none() {
        let at = |offset| encoding::guess_note(codec).at(name, &decoded.text, offset..offset);
        decoded.note = first_non_ascii_outside_comments(&decoded.text).map(at);
    }
    Ok(decoded)
}

/// Converts in place, and leaves alone the ASCII lines at the end: often that is nearly all.
fn transcode(name: &str, mut bytes: Vec<u8>, codec: Codec) -> Result<String, Diagnostic> {
    let mut end = bytes.len();
    if codec.is_ascii_compatible() {
        let ascii = bytes.rchunks(4096).take_while(|chunk| chunk.is_ascii());
        end -= ascii.map(<[u8]>::len).sum::<usize>();
        end = memchr::memchr(b'\n', &bytes[end..]).map_or(bytes.len(), |length| end + length);
    }
    let (head, is_malformed) = codec.decode_without_bom_handling(&bytes[..end]);
    let head = head.into_owned();
    if is_malformed {
        let head = tidy(head);
        let offset = head.find(char::REPLACEMENT_CHARACTER).unwrap_or(0);
        return Err(encoding::malformed(codec).at(name, &head, offset..offset));
    }
    if end == bytes.len() {
        return Ok(head);
    }
    bytes.splice(..end, head.into_bytes());
    String::from_utf8(bytes).map_err(|_| encoding::malformed(codec).in_file(name))
}

fn finish(name: &str, text: String, codec: Codec) -> Result<Text, Diagnostic> {
    let text = tidy(text);
    match memchr::memchr(0, text.as_bytes()) {
        Some(offset) => Err(zero_byte().at(name, &text, offset..offset)),
        None => Ok(Text { text, encoding: Encoding(Some(codec)), note: None }),
    }
}

/// Whether a line opens or closes a block of Markdown, as in text pasted from a page.
pub(super) fn is_fence(line: &str) -> bool {
    line.strip_prefix("```")
        .is_some_and(|language| language.trim_end().chars().all(char::is_alphanumeric))
}

pub(super) fn zero_byte() -> Diagnostic {
    Diagnostic::error("there is a zero byte here, so this is not text")
        .suggest(format!("if the file is UTF-16, pass {ENCODING} utf-16le or {ENCODING} utf-16be"))
}

fn first_non_ascii_outside_comments(text: &str) -> Option<usize> {
    let mut from = 0;
    loop {
        let offset = from + encoding_rs::Encoding::ascii_valid_up_to(&text.as_bytes()[from..]);
        let line = text[..offset].rfind('\n').map_or(0, |end| end + 1);
        if offset < text.len() && !text[line..].trim_start().starts_with('#') {
            return Some(offset);
        }
        from = offset + text[offset..].find('\n')?;
    }
}

/// Makes every line end `\n` and every no-break space a space, and drops invisible marks.
pub(super) fn tidy(text: String) -> String {
    let bytes = text.as_bytes();
    // Carriage return, and the first bytes of the other characters concerned.
    let mut common = memchr::memchr3_iter(b'\r', 0xC2, 0xE2, bytes).peekable();
    let mut marks = memchr::memchr_iter(0xEF, bytes).peekable();
    let (mut tidied, mut copied) = (String::new(), 0);
    while let Some(offset) =
        marks.next_if(|mark| common.peek().is_none_or(|next| mark < next)).or_else(|| common.next())
    {
        let Some(character) = text[offset..].chars().next() else { break };
        let replacement = match character {
            '\r' if bytes.get(offset + 1) == Some(&b'\n') => "",
            '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
            '\u{A0}' | '\u{2007}' | '\u{202F}' => " ",
            '\u{FEFF}' | '\u{200B}' | '\u{AD}' => "",
            _ => continue,
        };
        tidied.reserve(text.len() - tidied.len());
        tidied.push_str(&text[copied..offset]);
        tidied.push_str(replacement);
        copied = offset + character.len_utf8();
    }
    let mut text = if copied == 0 { text } else { tidied + &text[copied..] };
    // DOS programs end a file with Ctrl-Z.
    text.truncate(text.trim_end_matches('\x1A').len());
    text
}
