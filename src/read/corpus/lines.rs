//! A stream of bytes as decoded lines, in constant memory and without waiting for more than a line.

use std::collections::VecDeque;
use std::io::{self, Read};

use encoding_rs::{Decoder, UTF_8};

use super::code_page::CodePage;
use crate::Setting;
use crate::diagnostic::Diagnostic;
use crate::read::encoding::{self, Codec, Encoding};
use crate::read::text;

const CHUNK_SIZE: usize = 64 << 10;

pub(crate) type OnNote = Box<dyn FnMut(Diagnostic) + Send>;

#[derive(Clone)]
pub(crate) struct Line {
    pub(crate) number: usize,
    /// How many bytes of UTF-8 come before it.
    pub(super) offset: u64,
    /// Whether this is a piece of a long line, with more to come.
    pub(super) is_cut: bool,
    /// An error costs this line alone.
    pub(crate) text: Result<String, Diagnostic>,
}

pub(crate) struct Lines {
    pub(crate) name: String,
    pub(super) max_length: usize,
    /// The option that sets that limit.
    pub(crate) limit_name: Setting,
    /// Whether a line past the limit comes in pieces, as running text may, instead of an error.
    pub(super) cuts_long_lines: bool,
    /// Whether lines keep their no-break spaces, invisible marks and Unicode's line separators.
    pub(crate) is_verbatim: bool,
    pub(crate) bytes_read: u64,
    pub(crate) on_note: OnNote,
    reader: Box<dyn Read + Send>,
    chunk: Box<[u8]>,
    /// For UTF-16, whose line ends cannot be found before it is decoded.
    wide_decoder: Option<Decoder>,
    /// The encoding, once it is certain.
    codec: Option<Codec>,
    code_page: CodePage,
    /// What `start` lacks to be an offset in the whole source as UTF-8.
    offset_of_buffer: u64,
    buffer: Vec<u8>,
    start: usize,
    is_at_end: bool,
    follows_carriage_return: bool,
    is_skipping_line: bool,
    pub(crate) finished_lines: usize,
    put_back: VecDeque<Line>,
}

impl Lines {
    pub(crate) fn new(name: String, reader: Box<dyn Read + Send>, max_length: usize) -> Self {
        Self {
            name,
            max_length,
            limit_name: Setting("max_record_size"),
            cuts_long_lines: false,
            is_verbatim: false,
            bytes_read: 0,
            on_note: Box::new(drop),
            reader,
            chunk: vec![0; CHUNK_SIZE].into(),
            wide_decoder: None,
            codec: None,
            code_page: CodePage::default(),
            offset_of_buffer: 0,
            buffer: Vec::new(),
            start: 0,
            is_at_end: false,
            follows_carriage_return: false,
            is_skipping_line: false,
            finished_lines: 0,
            put_back: VecDeque::new(),
        }
    }

    /// Looks at the first bytes for a byte-order mark, UTF-16 or a format that is not text.
    pub(crate) fn begin(&mut self, encoding: Encoding) -> Result<(), Diagnostic> {
        let has_line = |bytes: &[u8]| memchr::memchr2(b'\n', b'\r', bytes).is_some();
        while self.buffer.len() < 4 && !self.is_at_end && !has_line(&self.buffer) {
            self.fill()?;
        }
        if let Some(error) = encoding::foreign_format(&self.buffer) {
            return Err(error.in_file(&self.name));
        }
        (self.codec, self.start) = encoding.settled_by(&self.buffer);
        if let Some(codec) = self.codec.filter(|codec| !codec.is_ascii_compatible()) {
            let mut decoder = codec.new_decoder_without_bom_handling();
            let raw = std::mem::take(&mut self.buffer);
            widen(&mut decoder, &raw[self.start..], self.is_at_end, &mut self.buffer);
            (self.wide_decoder, self.codec, self.start) = (Some(decoder), Some(UTF_8), 0);
        }
        Ok(())
    }

    /// The bytes that have been read and not yet made into lines.
    pub(super) fn buffered(&self) -> u64 {
        (self.buffer.len() - self.start) as u64
    }

    fn fill(&mut self) -> Result<(), Diagnostic> {
        self.offset_of_buffer += self.start as u64;
        self.buffer.drain(..std::mem::take(&mut self.start));
        let length = loop {
            match self.reader.read(&mut self.chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result.map_err(|error| text::unreadable(&self.name, &error))?,
            }
        };
        self.bytes_read += length as u64;
        self.is_at_end = length == 0;
        match &mut self.wide_decoder {
            Some(decoder) => widen(decoder, &self.chunk[..length], length == 0, &mut self.buffer),
            None => self.buffer.extend_from_slice(&self.chunk[..length]),
        }
        Ok(())
    }

    /// Makes these the next lines again.
    pub(crate) fn put_back(&mut self, lines: Vec<Line>) {
        lines.into_iter().rev().for_each(|line| self.put_back.push_front(line));
    }

    pub(crate) fn next_filled(&mut self) -> Result<Option<Line>, Diagnostic> {
        loop {
            match self.next()? {
                Some(Line { text: Ok(text), .. })
                    if text.trim_start().is_empty() || text::is_fence(&text) => {}
                line => return Ok(line),
            }
        }
    }

    /// The next line. An error here ends the stream.
    pub(crate) fn next(&mut self) -> Result<Option<Line>, Diagnostic> {
        if let Some(line) = self.put_back.pop_front() {
            return Ok(Some(line));
        }
        let mut searched = 0;
        loop {
            if self.start < self.buffer.len() && std::mem::take(&mut self.follows_carriage_return) {
                self.start += usize::from(self.buffer[self.start] == b'\n');
            }
            let (number, rest) = (self.finished_lines + 1, &self.buffer[self.start..]);
            let offset = self.offset_of_buffer + self.start as u64;
            let found = memchr::memchr2(b'\n', b'\r', &rest[searched..]).map(|at| searched + at);
            let length = found.unwrap_or(rest.len());
            if length > self.max_length && !self.is_skipping_line {
                return Ok(Some(Line { number, offset, is_cut: true, text: self.long_line() }));
            }
            if found.is_none() && !self.is_at_end {
                searched = if self.is_skipping_line { 0 } else { length };
                self.start += length - searched;
                self.fill()?;
                continue;
            }
            if rest.is_empty() {
                return Ok(None);
            }
            self.follows_carriage_return = rest.get(length) == Some(&b'\r');
            let text = (!std::mem::take(&mut self.is_skipping_line)).then(|| self.decode(length));
            self.start += length + usize::from(found.is_some());
            self.finished_lines += 1;
            if let Some(text) = text {
                return Ok(Some(Line { number, offset, is_cut: false, text }));
            }
        }
    }

    /// The first piece of a line that is past the limit, or else an error for all of it.
    fn long_line(&mut self) -> Result<String, Diagnostic> {
        let head = &self.buffer[self.start..][..self.max_length];
        let after_stop = || memchr::memmem::rfind(head, "。".as_bytes()).map(|at| at + 3);
        let cut = memchr::memrchr(b' ', head).filter(|&at| at > 0).or_else(after_stop);
        let Some(length) = cut.filter(|_| self.cuts_long_lines) else {
            self.is_skipping_line = true;
            return Err(self.too_long(self.finished_lines + 1));
        };
        let piece = self.decode(length);
        self.start += length;
        piece
    }

    pub(super) fn too_long(&self, line: usize) -> Diagnostic {
        let limit = text::size_text(self.max_length as u64);
        Diagnostic::error(format!("the record is longer than the limit of {limit}"))
            .suggest(format!("raise the limit with {}", self.limit_name))
            .at_line(&self.name, line)
    }

    fn decode(&mut self, length: usize) -> Result<String, Diagnostic> {
        let (number, rest) = (self.finished_lines + 1, &self.buffer[self.start..]);
        let bytes = &rest[..length];
        let codec = match self.codec {
            Some(codec) => codec,
            None if bytes.is_ascii() => UTF_8,
            None => {
                let whole_lines = memchr::memrchr2(b'\n', b'\r', rest).unwrap_or(0).max(length);
                let (codec, is_new) = self.code_page.of_line(bytes, &rest[..whole_lines]);
                if is_new {
                    (self.on_note)(encoding::guess_note(codec).at_line(&self.name, number));
                }
                codec
            }
        };
        let (line, is_malformed) = codec.decode_without_bom_handling(bytes);
        if codec != UTF_8 {
            self.offset_of_buffer += line.len().saturating_sub(length) as u64;
        }
        let at = |error: Diagnostic, mark: char| {
            let offset = line.find(mark).unwrap_or(0);
            Err(error.in_line(&self.name, number, &line, offset..offset))
        };
        if is_malformed {
            let original = self.wide_decoder.as_ref().map_or(codec, Decoder::encoding);
            at(encoding::malformed(original), char::REPLACEMENT_CHARACTER)
        } else if bytes.iter().fold(true, |is_plain, byte| is_plain & matches!(byte, b' '..=b'~')) {
            Ok(line.into_owned())
        } else if line.contains('\0') {
            at(text::zero_byte(), '\0')
        } else if self.is_verbatim {
            Ok(line.into_owned())
        } else {
            // Only `\r` and `\n` end a record. Unicode's other line ends are spaces in it.
            Ok(text::tidy(line.into_owned()).replace('\n', " "))
        }
    }
}

/// Appends the bytes as UTF-8. What is malformed stays malformed, so that its line is refused.
fn widen(decoder: &mut Decoder, mut bytes: &[u8], is_last: bool, buffer: &mut Vec<u8>) {
    let mut piece = [0; 4096];
    loop {
        let (result, read, written) =
            decoder.decode_to_utf8_without_replacement(bytes, &mut piece, is_last);
        buffer.extend_from_slice(&piece[..written]);
        bytes = &bytes[read..];
        match result {
            encoding_rs::DecoderResult::InputEmpty => return,
            encoding_rs::DecoderResult::OutputFull => {}
            encoding_rs::DecoderResult::Malformed(..) => buffer.push(0xFF),
        }
    }
}
