//! One guess at the encoding for all the files of a folder. A short file has too few accents to
//! guess from, and hundreds of notes would say the same.

use super::sources::{MAX_WHOLE_FILE, Source};
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::read::{Encoding, decode};

const SAMPLE_SIZE: usize = 16 << 10;
/// With so many bytes that are not ASCII, a file may differ from the rest of its folder.
const OWN_EVIDENCE: usize = 1000;

/// The lines that are not UTF-8, unless the file is UTF-16, or UTF-8 with some damage.
fn legacy_lines(bytes: &[u8]) -> Vec<u8> {
    if str::from_utf8(bytes).is_ok() || bytes.contains(&0) {
        return Vec::new();
    }
    let lines = bytes.split_inclusive(|&byte| matches!(byte, b'\n' | b'\r'));
    let (valid, invalid): (Vec<_>, Vec<_>) =
        lines.filter(|line| !line.is_ascii()).partition(|line| str::from_utf8(line).is_ok());
    if valid.len() < invalid.len() { invalid.join(&b'\n') } else { Vec::new() }
}

fn guess(sample: &[u8]) -> Option<Encoding> {
    // The empty line keeps the sample's first bytes from being taken for a file's signature.
    Some(decode("", [b"\n", sample].concat(), Encoding::default()).ok()?.encoding)
}

#[derive(Default)]
pub(super) struct FolderEncoding {
    /// The latest folder that needed a guess, and the guess.
    latest: Option<(String, Encoding)>,
    /// What to say of it, once a file of trees is read so.
    pub(super) note: Option<Diagnostic>,
}

impl FolderEncoding {
    /// The encoding of a file, or `auto` to leave it to the file. `later` are the files still to
    /// be read.
    pub(super) fn of<'s>(
        &mut self,
        source: &Source,
        bytes: &[u8],
        later: impl Iterator<Item = &'s Source>,
    ) -> Encoding {
        let (own, folder) = (legacy_lines(bytes), source.folder());
        if own.is_empty() {
            return Encoding::default();
        }
        if self.latest.as_ref().is_none_or(|(latest, _)| latest != folder) {
            let mut sample = own.clone();
            let mut neighbours = later.take_while(|other| other.folder() == folder).peekable();
            if neighbours.peek().is_none() {
                return Encoding::default();
            }
            while sample.len() < SAMPLE_SIZE
                && let Some(other) = neighbours.next()
            {
                let bytes = other.is_small().then(|| other.bytes(MAX_WHOLE_FILE).ok()).flatten();
                sample.extend(legacy_lines(&bytes.unwrap_or_default()));
            }
            let Some(encoding) = guess(&sample) else { return Encoding::default() };
            let message = format!("the files here that are not UTF-8 are read as {encoding}");
            let fix = format!("if letters come out wrong, set {}", Setting("encoding"));
            let place = if folder.is_empty() { "." } else { folder };
            self.note = Some(Diagnostic::note(message).suggest(fix).in_file(place));
            self.latest = Some((folder.to_owned(), encoding));
        }
        let shared = self.latest.as_ref().map_or_else(Encoding::default, |&(_, encoding)| encoding);
        let has_own_evidence = own.iter().filter(|byte| !byte.is_ascii()).count() >= OWN_EVIDENCE;
        let differs = has_own_evidence && guess(&own) != Some(shared);
        if differs || decode("", own, shared).is_err() { Encoding::default() } else { shared }
    }
}
