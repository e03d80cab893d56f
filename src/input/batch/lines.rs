//! From bytes to lines of text, whatever the encoding and the line endings.

use crate::input::InputError;
use crate::input::error::refuse;
use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Cursor, Read};

/// The longest line, record or block.
pub(super) const MAX_LINE: usize = 1 << 20;

pub(super) fn too_long() -> InputError {
    InputError("the line is too long: the limit is 1 MiB".into())
}

pub(super) enum Content {
    Text,
    Der(Vec<u8>),
}

pub(super) struct Lines<'a> {
    reader: Box<dyn BufRead + Send + 'a>,
    /// The line that the next byte is on.
    pub number: u64,
    /// A line feed that comes next belongs to the last carriage return.
    after_return: bool,
    failure: Option<io::Error>,
}

/// The first few bytes. It waits for no more than a whole line, which may be all that is coming.
fn head(input: &mut impl Read) -> io::Result<Vec<u8>> {
    let (mut head, mut buffer) = (Vec::new(), [0; 64]);
    while head.len() < 8 && head.last() != Some(&b'\n') {
        match input.read(&mut buffer) {
            Ok(0) => break,
            Ok(count) => head.extend(&buffer[..count]),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
    Ok(head)
}

fn unreadable(error: io::Error) -> InputError {
    InputError(format!("cannot read it: {error}"))
}

impl<'a> Lines<'a> {
    /// Unless the content is text, there are no lines.
    pub fn open(input: impl Read + Send + 'a) -> (Self, Result<Content, InputError>) {
        let mut lines =
            Self { reader: Box::new(io::empty()), number: 1, after_return: false, failure: None };
        let content = lines.recognise(input);
        (lines, content)
    }

    fn recognise(&mut self, mut input: impl Read + Send + 'a) -> Result<Content, InputError> {
        let head = head(&mut input).map_err(unreadable)?;
        let binary = head.iter().take(8).any(|&byte| byte < 9);
        let (encoding, mark) = match head[..] {
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
                return refuse!("it is in UTF-32: save it as UTF-8");
            }
            [0xEF, 0xBB, 0xBF, ..] => (None, 3),
            [0xFF, 0xFE, ..] => (Some(UTF_16LE), 2),
            [0xFE, 0xFF, ..] => (Some(UTF_16BE), 2),
            [9..=126, 0, 9..=126, 0, ..] => (Some(UTF_16LE), 0),
            [0, 9..=126, 0, 9..=126, ..] => (Some(UTF_16BE), 0),
            [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                return refuse!("it is a workbook or an archive: save the sheet as CSV");
            }
            [0x1F, 0x8B, ..] => return refuse!("it is compressed: pipe it through zcat"),
            // A SEQUENCE or an OBJECT IDENTIFIER.
            [0x30 | 0x06, ..] if binary => {
                let mut bytes = head;
                input.take(MAX_LINE as u64).read_to_end(&mut bytes).map_err(unreadable)?;
                return Ok(Content::Der(bytes));
            }
            _ if binary => return refuse!("it is a binary file, and not EC parameters in DER"),
            _ => (None, 0),
        };
        let bytes = Cursor::new(head[mark..].to_vec()).chain(input);
        self.reader = match encoding {
            Some(_) => Box::new(BufReader::new(
                DecodeReaderBytesBuilder::new().encoding(encoding).build(bytes),
            )),
            None => Box::new(BufReader::new(bytes)),
        };
        Ok(Content::Text)
    }

    /// The bytes at hand, waiting if there are none. Empty at the end, or after a failure.
    pub fn peek(&mut self) -> &[u8] {
        loop {
            match self.reader.fill_buf().map(|bytes| bytes.first().copied()) {
                Ok(Some(b'\n')) if self.after_return => self.reader.consume(1),
                Ok(None) => {
                    // A terminal would go on after Ctrl-D.
                    self.reader = Box::new(io::empty());
                    return &[];
                }
                Ok(_) => return self.reader.fill_buf().unwrap_or_default(),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => (self.failure, self.reader) = (Some(error), Box::new(io::empty())),
            }
            self.after_return = false;
        }
    }

    /// The next byte, with any line ending as a line feed.
    pub fn byte(&mut self) -> Option<u8> {
        let byte = *self.peek().first()?;
        self.reader.consume(1);
        self.after_return = byte == b'\r';
        let ends_line = byte == b'\r' || byte == b'\n';
        self.number += u64::from(ends_line);
        Some(if ends_line { b'\n' } else { byte })
    }

    /// The next line and its number.
    pub fn next(&mut self) -> Option<(u64, Result<String, InputError>)> {
        let (number, mut line) = (self.number, Vec::new());
        let ended = loop {
            let bytes = self.peek();
            let end = bytes.iter().position(|&byte| byte == b'\n' || byte == b'\r');
            let length = end.unwrap_or(bytes.len());
            line.extend(&bytes[..length.min(MAX_LINE + 1 - line.len())]);
            self.reader.consume(length);
            self.after_return = false;
            if end.is_some() || length == 0 {
                break self.byte().is_some();
            }
        };
        if let Some(error) = self.failure.take() {
            return Some((number, Err(unreadable(error))));
        }
        match line.len() {
            0 if !ended => None,
            0..=MAX_LINE => Some((number, Ok(decode(line)))),
            _ => Some((number, Err(too_long()))),
        }
    }
}

/// UTF-8, or else the Western code page of Windows. Only names can tell one code page from another.
pub(super) fn decode(bytes: Vec<u8>) -> String {
    let mut text = String::from_utf8(bytes).unwrap_or_else(|error| {
        WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into()
    });
    // The byte-order mark of a file that was appended, and the end-of-file mark of DOS.
    if text.starts_with('\u{feff}') || text.ends_with('\u{1a}') {
        text.retain(|c| c != '\u{feff}' && c != '\u{1a}');
    }
    text
}
