//! A parser for JSON, JSON Lines and Python's literals.
//!
//! A *container* is an object or an array. A *record* is an object that gives one curve, such as
//! `{"p": 97, "a": 2, "b": 3}`. A *catalogue* is a container with records nested in it. The parser gives a [`Piece`] for
//! each record, and for each fault that stands in the place of one.
//!
//! The parser is our own because it also takes Python's spellings, goes on after a damaged record, and hands out the
//! records of a large catalogue before its end. It keeps a stack of the containers that are open. An outermost array is
//! *streaming*, and so is any container that outgrows 1 MiB: each record in it is handed out as soon as it closes, and
//! is not kept. Any other container is kept whole, and is searched for records after it has closed.

mod records;
mod tree;

pub(super) use records::Piece;

use super::text::{MAX_RECORD, Text, decode, too_long};
use crate::input::error::{ErrorKind, InputError};
use tree::{Container, Node};

/// The most containers that may be open at once.
const MAX_NESTING: usize = 64;

/// The bytes that are a token by themselves, or that start a string or a comment.
const MARKS: &[u8] = b"{}[],:\"'#";

/// What must come next in a container.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Expecting {
    Key,
    Colon,
    Value,
    Comma,
}

/// A container that is still open.
struct Frame {
    container: Container,
    expecting: Expecting,
    /// The key whose value comes next.
    key: String,
    /// The value of [`Parser::bytes`] when the container opened.
    start: u64,
}

/// The state of the parser between two calls of [`Parser::read`].
#[derive(Default)]
pub(super) struct Parser {
    /// The containers that are open, from the outermost to the innermost.
    open: Vec<Frame>,
    /// The number of open containers beyond the limit on nesting. What is in them is dropped.
    too_deep: u64,
    /// The number of bytes that have been taken, without the text of comments.
    bytes: u64,
}

fn invalid(what: &str) -> InputError {
    InputError::new(ErrorKind::Malformed, format!("this is not valid JSON: {what}"))
}

impl Parser {
    /// Whether the input so far ends inside a container.
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Reads until it has some pieces, or the outermost value has ended.
    pub fn read(&mut self, text: &mut Text<'_>) -> Vec<Piece> {
        let mut pieces = Vec::new();
        let mut in_first_column = false;
        let mut has_opened = self.is_open();
        loop {
            match text.peek() {
                None => self.abandon(0, self.cut_short(), text.line, &mut pieces),
                // A new record starts though the last one was never closed. Only the broken record is given up: the
                // streaming containers around it stay open, and the brace is read in the next call.
                Some(b'{') if in_first_column && self.has_broken_off(text.line) => {
                    let last_streaming =
                        self.open.iter().rposition(|frame| frame.container.is_streaming);
                    let keep = last_streaming.map_or(0, |index| index + 1);
                    let error = invalid("a closing bracket is missing");
                    self.abandon(keep, error, text.line, &mut pieces);
                }
                Some(byte) => {
                    in_first_column = byte == b'\n';
                    self.token(byte, text, &mut pieces);
                }
            }
            has_opened |= self.is_open();
            let outermost_has_ended = has_opened && !self.is_open();
            if !pieces.is_empty() || outermost_has_ended {
                return pieces;
            }
        }
    }

    /// The error for input that ends inside a container.
    fn cut_short(&self) -> InputError {
        let is_array = self.open.first().is_some_and(|root| !root.container.is_object);
        let what = if is_array { "array" } else { "object" };
        let message = format!("the JSON {what} is cut short: it has no closing bracket");
        InputError::new(ErrorKind::Malformed, message)
    }

    /// Whether a brace at the start of this line begins a new record, and so is no part of the innermost container.
    fn has_broken_off(&self, line: u64) -> bool {
        let Some(Frame { container, expecting, .. }) = self.open.last() else { return false };
        // After `{"p": 97, "a": 2` no value may come, so the brace cannot belong to this container.
        let brace_is_out_of_place = *expecting != Expecting::Value;
        // After `{"p": 97, "a":` a value may come. But if that is all on the line before, it is a line of JSON Lines
        // that was cut short.
        let is_one_line_record = self.open.len() == 1
            && container.is_object
            && container.line + 1 == line
            && !container.members.is_empty();
        !container.is_streaming && (brace_is_out_of_place || is_one_line_record)
    }

    /// Reads the token, the blank or the comment that starts with `byte`, which has not been taken yet.
    fn token(&mut self, byte: u8, text: &mut Text<'_>, pieces: &mut Vec<Piece>) {
        let line = text.line;
        if !MARKS.contains(&byte) && !byte.is_ascii_whitespace() {
            let word = self.bare_word(text);
            let is_null = word == "null" || word == "None";
            let node = if is_null { Node::Null } else { Node::Scalar { text: word, bare: true } };
            return self.add(node, line, pieces);
        }
        self.take(text);
        match byte {
            b'"' | b'\'' => {
                let node = match self.string(byte, text) {
                    Ok(text) => Node::Scalar { text, bare: false },
                    Err(error) => Node::Damaged(error),
                };
                self.add(node, line, pieces);
            }
            // A comment of Python's.
            b'#' => _ = text.next_line(),
            b'{' | b'[' if self.open.len() == MAX_NESTING => self.too_deep += 1,
            b'}' | b']' if self.too_deep > 0 => {
                self.too_deep -= 1;
                if let Some(top) = self.open.last_mut() {
                    top.container.spoil(invalid("it is nested too deeply"));
                }
            }
            b'{' | b'[' => {
                let is_object = byte == b'{';
                let is_streaming = !is_object && self.open.is_empty();
                self.open.push(Frame {
                    container: Container { is_object, is_streaming, line, ..Container::default() },
                    expecting: if is_object { Expecting::Key } else { Expecting::Value },
                    key: String::new(),
                    start: self.bytes,
                });
            }
            b'}' | b']' => self.close(byte == b'}', pieces),
            b',' => self.separator(Expecting::Comma),
            b':' => self.separator(Expecting::Colon),
            _ => {}
        }
    }

    /// Takes a byte, and counts it.
    fn take(&mut self, text: &mut Text<'_>) {
        self.bytes += 1;
        text.byte();
    }

    /// Takes a value with no quotes, such as `97`, `True`, `2**255 - 19` or the tuple `(3, 6)`. It ends at one of the
    /// [`MARKS`] or with its line, but within parentheses only a brace ends it.
    fn bare_word(&mut self, text: &mut Text<'_>) -> String {
        let mut bytes = Vec::new();
        let mut open_parentheses = 0usize;
        while let Some(byte) = text.peek() {
            match byte {
                b'{' | b'}' => break,
                b'(' => open_parentheses += 1,
                b')' => open_parentheses = open_parentheses.saturating_sub(1),
                _ if open_parentheses == 0 && (MARKS.contains(&byte) || byte == b'\n') => break,
                _ => {}
            }
            self.take(text);
            if bytes.len() <= MAX_RECORD {
                bytes.push(byte);
            }
        }
        decode(bytes).trim().into()
    }

    /// The rest of a string, after its opening `quote`. As in JSON, it must end on its line.
    fn string(&mut self, quote: u8, text: &mut Text<'_>) -> Result<String, InputError> {
        let mut bytes = Vec::new();
        let mut is_escaped = false;
        loop {
            let Some(byte) = text.peek().filter(|&byte| byte != b'\n') else {
                return Err(invalid("a quote is never closed"));
            };
            self.take(text);
            if byte == quote && !is_escaped {
                break;
            }
            is_escaped = byte == b'\\' && !is_escaped;
            if bytes.len() <= MAX_RECORD {
                bytes.push(byte);
            }
        }
        let raw = decode(bytes);
        if !raw.contains('\\') {
            return Ok(raw);
        }
        // A string with an escape that JSON does not have stays as it was written.
        Ok(serde_json::from_str(&format!("\"{raw}\"")).unwrap_or(raw))
    }

    /// Goes past a separator. `found` is [`Expecting::Comma`] or [`Expecting::Colon`], whichever it is.
    fn separator(&mut self, found: Expecting) {
        let Some(top) = self.open.last_mut().filter(|_| self.too_deep == 0) else { return };
        let is_comma = found == Expecting::Comma;
        if top.expecting != found && !top.container.is_streaming_array() {
            let name = if is_comma { "comma" } else { "colon" };
            top.container.spoil(invalid(&format!("a {name} is out of place")));
        }
        top.expecting =
            if is_comma && top.container.is_object { Expecting::Key } else { Expecting::Value };
    }

    /// Ends the innermost container. `is_brace` says that the closing bracket is `}` and not `]`.
    fn close(&mut self, is_brace: bool, pieces: &mut Vec<Piece>) {
        let Some(Frame { mut container, expecting, .. }) = self.open.pop() else { return };
        let key_lacks_value =
            container.is_object && matches!(expecting, Expecting::Colon | Expecting::Value);
        if container.is_object != is_brace || key_lacks_value {
            container.spoil(invalid("a bracket is out of place"));
        }
        if self.is_open() {
            let line = container.line;
            self.add(Node::Container(container), line, pieces);
        } else {
            records::of_outermost(container, pieces);
        }
    }

    /// Gives up all the open containers but the outermost `keep`, with one error. The error gets the first line of the
    /// outermost container that is given up and is not streaming. If there is none, it gets `line`.
    fn abandon(&mut self, keep: usize, error: InputError, line: u64, pieces: &mut Vec<Piece>) {
        self.too_deep = 0;
        let mut broken: Vec<Container> =
            self.open.drain(keep..).map(|frame| frame.container).collect();
        let line = broken
            .iter()
            .find(|container| !container.is_streaming)
            .map_or(line, |container| container.line);
        // The records of a catalogue that were whole before the break still count.
        let catalogues = broken.iter_mut().take_while(|container| !container.is_record());
        records::hand_out(catalogues, pieces);
        pieces.push(Piece::Record(line, Err(error)));
    }

    /// Puts a key or a value into the innermost container.
    fn add(&mut self, node: Node, line: u64, pieces: &mut Vec<Piece>) {
        let Some(top) = self.open.last_mut().filter(|_| self.too_deep == 0) else { return };
        match node {
            Node::Scalar { text, .. } if top.expecting == Expecting::Key => {
                top.key = text;
                top.expecting = Expecting::Colon;
            }
            value => {
                top.container.push(std::mem::take(&mut top.key), value, line);
                if top.expecting != Expecting::Value && !top.container.is_streaming_array() {
                    top.container.spoil(invalid("a comma or a colon is missing"));
                }
                top.expecting = Expecting::Comma;
            }
        }
        self.stream(pieces);
    }

    /// Makes each container streaming that has grown too long for a record. Then, if every open container is
    /// streaming, hands out the records in them that are finished.
    fn stream(&mut self, pieces: &mut Vec<Piece>) {
        for frame in &mut self.open {
            if !frame.container.is_streaming && self.bytes - frame.start > MAX_RECORD as u64 {
                frame.container.is_streaming = true;
                if frame.container.is_record() {
                    frame.container.spoil(too_long("the record"));
                }
            }
        }
        if self.open.iter().all(|frame| frame.container.is_streaming) {
            records::hand_out(self.open.iter_mut().map(|frame| &mut frame.container), pieces);
        }
    }
}
