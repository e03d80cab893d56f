//! From bytes to lines of text, whatever the encoding and the line endings.
//!
//! [`open`] looks at the first bytes to tell text from other files, and from DER, the binary form of EC parameters and
//! keys. A [`Text`] then lets a reader look ahead, and take bytes or lines. Every decision rests on the bytes alone,
//! never on where one read ends and the next begins.

use crate::input::error::{ErrorKind, InputError, Result, refuse};
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufReader, Cursor, Read};

/// The most bytes in a line, a record or a block.
pub(super) const MAX_RECORD: usize = 1 << 20;

/// The most bytes that are asked of the source at once.
const READ_BYTES: usize = 1 << 14;

/// So many bytes at the start of the input are enough to show what kind of file it is.
const HEAD_BYTES: usize = 8;

/// The error for something that is longer than [`MAX_RECORD`].
pub(super) fn too_long(what: &str) -> InputError {
    InputError::new(ErrorKind::TooLarge, format!("{what} is too long: the limit is 1 MiB"))
}

/// What an input has turned out to be.
pub(super) enum Content<'a> {
    Text(Text<'a>),
    Der(Vec<u8>),
}

pub(super) struct Line {
    /// Counted from 1.
    pub number: u64,
    /// The line without its ending, or an error if it is too long or the source has failed.
    pub text: Result<String>,
}

/// A stream of text that is read only as far as a caller looks. Its bytes are UTF-8, or those of a code page.
pub(super) struct Text<'a> {
    /// `None` once the source has ended. It must not be asked again, since a terminal would go on after Ctrl-D.
    source: Option<Box<dyn Read + Send + 'a>>,
    /// Bytes that have been read from the source, with each line ending changed to one line feed.
    buffer: Vec<u8>,
    /// The index in `buffer` of the first byte that has not been taken.
    at: usize,
    /// The last byte read was a carriage return, so a line feed after it ends no further line.
    after_return: bool,
    /// The error that ended the source, until it has been reported.
    failure: Option<io::Error>,
    /// The line that the next byte is on.
    pub line: u64,
}

/// The first [`HEAD_BYTES`] bytes. It stops sooner at the end of a short line of text, such as `5 1 1`, since the
/// other end of a pipe may send no more until that line is answered.
fn head(input: impl Read) -> io::Result<Vec<u8>> {
    let is_text = |line: &[u8]| {
        // DER starts with 0x30, which is also the digit 0, and its lengths may equal the bytes of line endings.
        // So a "line" such as `0` may be the start of DER.
        let is_inconclusive = matches!(line.trim_ascii(), [] | [b'0'] | [b'0', _, b'0']);
        !is_inconclusive && line.iter().all(|&byte| byte == b'\t' || (0x20..0x80).contains(&byte))
    };
    let mut head = Vec::new();
    #[expect(clippy::unbuffered_bytes, reason = "the caller's reader is buffered")]
    for byte in input.bytes().take(HEAD_BYTES) {
        head.push(byte?);
        if matches!(&head[..], [line @ .., b'\n' | b'\r'] if is_text(line)) {
            break;
        }
    }
    Ok(head)
}

/// The input as text or as DER. Any other kind of file is refused.
pub(super) fn open<'a>(input: impl Read + Send + 'a) -> Result<Content<'a>> {
    let mut input = BufReader::new(input);
    let mut head = head(&mut input).map_err(InputError::io)?;
    // Text has no control characters below the tab.
    let is_binary = head.iter().any(|&byte| byte < b'\t');
    // The byte order if it is UTF-16, and the length of the byte-order mark.
    let (utf16, mark_length) = match head[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return refuse!(Unsupported, "it is in UTF-32: save it as UTF-8");
        }
        [0xEF, 0xBB, 0xBF, ..] => (None, 3),
        [0xFF, 0xFE, ..] => (Some(UTF_16LE), 2),
        [0xFE, 0xFF, ..] => (Some(UTF_16BE), 2),
        // With no mark, UTF-16 shows in the zeros between characters of ASCII.
        [9..=126, 0, 9..=126, 0, ..] => (Some(UTF_16LE), 0),
        [0, 9..=126, 0, 9..=126, ..] => (Some(UTF_16BE), 0),
        // A ZIP archive, as .xlsx is, or the older .xls.
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return refuse!(Unsupported, "it is a workbook or an archive: save the sheet as CSV");
        }
        // gzip.
        [0x1F, 0x8B, ..] => return refuse!(Unsupported, "it is compressed: pipe it through zcat"),
        [b'%', b'P', b'D', b'F', b'-', ..] => {
            return refuse!(Unsupported, "it is a PDF: copy the curve into a text file");
        }
        // DER's tag for a SEQUENCE or an OBJECT IDENTIFIER. 0x81 to 0x84 announce a length of one to four bytes.
        [0x30 | 0x06, length, ..] if is_binary || (0x81..=0x84).contains(&length) => {
            input.take(MAX_RECORD as u64).read_to_end(&mut head).map_err(InputError::io)?;
            if head.len() > MAX_RECORD {
                return Err(too_long("a DER file"));
            }
            return Ok(Content::Der(head));
        }
        _ if is_binary => {
            return refuse!(Unsupported, "it is a binary file, and not DER: give text, PEM or DER");
        }
        _ => (None, 0),
    };
    let bytes = Cursor::new(head.split_off(mark_length)).chain(input);
    Ok(Content::Text(match utf16 {
        Some(_) => Text::new(DecodeReaderBytesBuilder::new().encoding(utf16).build(bytes)),
        None => Text::new(bytes),
    }))
}

impl<'a> Text<'a> {
    pub fn new(source: impl Read + Send + 'a) -> Self {
        Self {
            source: Some(Box::new(source)),
            buffer: Vec::new(),
            at: 0,
            after_return: false,
            failure: None,
            line: 1,
        }
    }

    /// Waits for more bytes and adds them to the buffer. Returns false if there will be none.
    fn fill(&mut self) -> bool {
        let Some(source) = &mut self.source else { return false };
        let mut bytes = [0; READ_BYTES];
        let count = loop {
            match source.read(&mut bytes) {
                Ok(count) => break count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.failure = Some(error);
                    break 0;
                }
            }
        };
        self.buffer.drain(..std::mem::take(&mut self.at));
        for &byte in &bytes[..count] {
            match byte {
                b'\n' if self.after_return => {}
                b'\r' => self.buffer.push(b'\n'),
                _ => self.buffer.push(byte),
            }
            self.after_return = byte == b'\r';
        }
        if count == 0 {
            self.source = None;
        }
        count > 0
    }

    /// The bytes ahead, up to but without the first for which `ends` holds. They are left to be taken.
    /// There are at most `MAX_RECORD + 1`, so that the caller can see when the limit is passed.
    pub fn peek_until(&mut self, mut ends: impl FnMut(u8) -> bool) -> &[u8] {
        let mut length = 0;
        while length <= MAX_RECORD {
            match self.buffer.get(self.at + length).copied() {
                Some(byte) if ends(byte) => break,
                Some(_) => length += 1,
                None if self.fill() => {}
                None => break,
            }
        }
        &self.buffer[self.at..self.at + length]
    }

    /// All the bytes ahead, which are left to be taken. If there are more than `most`, it stops soon after that many.
    pub fn peek_rest(&mut self, most: usize) -> &[u8] {
        while self.buffer.len() - self.at <= most && self.fill() {}
        &self.buffer[self.at..]
    }

    /// Drops all that is left, without waiting for it. Fails if a read from the source has failed.
    pub fn discard_rest(&mut self) -> Result<()> {
        let failure = self.failure.take();
        *self = Self { source: None, line: self.line, ..Self::new(io::empty()) };
        failure.map_or(Ok(()), |error| Err(InputError::io(error)))
    }

    /// The next byte, which is left to be taken.
    pub fn peek(&mut self) -> Option<u8> {
        while self.at == self.buffer.len() && self.fill() {}
        self.buffer.get(self.at).copied()
    }

    /// Takes the next byte.
    pub fn byte(&mut self) -> Option<u8> {
        let byte = self.peek()?;
        self.at += 1;
        self.line += u64::from(byte == b'\n');
        Some(byte)
    }

    /// The rest of the line, which is left to be taken.
    pub fn peek_line(&mut self) -> String {
        decode(self.peek_until(|byte| byte == b'\n').to_vec())
    }

    /// Takes the rest of the line. Returns `None` at the end of the input.
    pub fn next_line(&mut self) -> Option<Line> {
        let number = self.line;
        let bytes = self.peek_until(|byte| byte == b'\n').to_vec();
        self.at += bytes.len();
        // This takes the line feed, and before it the excess of a line that is too long.
        let has_line_feed = std::iter::from_fn(|| self.byte()).any(|byte| byte == b'\n');
        // A failed read is reported for the line that it has cut short, after all the whole lines before it.
        let text = match self.failure.take_if(|_| !has_line_feed) {
            Some(error) => Err(InputError::io(error)),
            None if bytes.is_empty() && !has_line_feed => return None,
            None if bytes.len() > MAX_RECORD => Err(too_long("the line")),
            None => Ok(decode(bytes)),
        };
        Some(Line { number, text })
    }
}

/// Reads the bytes as UTF-8, or else as the Western code page of Windows. If that is the wrong code page, only a
/// curve's label can suffer, since digits are the same in all of them.
pub(super) fn decode(bytes: Vec<u8>) -> String {
    let mut text = String::from_utf8(bytes).unwrap_or_else(|error| {
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into()
    });
    // Drop the byte-order mark of a file that was appended, and the end-of-file mark of DOS.
    if text.starts_with('\u{feff}') || text.ends_with('\u{1a}') {
        text.retain(|c| c != '\u{feff}' && c != '\u{1a}');
    }
    text
}
