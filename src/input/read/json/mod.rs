//! JSON, JSON Lines and Python's literals: a record, a list of them, or a catalogue with them nested inside.
//!
//! The parser is our own because it also takes Python's spellings, goes on after a damaged record,
//! and hands out the records of a large catalogue before its end.

mod records;
mod tree;

pub(super) use records::Piece;

use super::text::{MAX_RECORD, Text, decode, too_long};
use crate::input::error::{ErrorKind, InputError};
use tree::{Container, Node};

const MAX_NESTING: usize = 64;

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
    key: String,
    /// The number of bytes before it.
    start: u64,
}

#[derive(Default)]
pub(super) struct Parser {
    open: Vec<Frame>,
    /// Containers beyond the limit on nesting, which are only counted.
    too_deep: u64,
    bytes: u64,
}

fn invalid(what: &str) -> InputError {
    InputError::new(ErrorKind::Malformed, format!("this is not valid JSON: {what}"))
}

impl Parser {
    pub fn is_open(&self) -> bool {
        !self.open.is_empty()
    }

    /// Reads until it has some pieces, or the outermost value has ended.
    pub fn read(&mut self, text: &mut Text<'_>) -> Vec<Piece> {
        let (mut pieces, mut in_first_column, mut has_opened) = (Vec::new(), false, self.is_open());
        loop {
            match text.peek() {
                None => {
                    let what = if self.open.first().is_some_and(|root| !root.container.is_object) {
                        "array"
                    } else {
                        "object"
                    };
                    let message =
                        format!("the JSON {what} is cut short: it has no closing bracket");
                    self.abandon(
                        0,
                        InputError::new(ErrorKind::Malformed, message),
                        text.line,
                        &mut pieces,
                    );
                }
                // JSON Lines goes on after a record that is cut short.
                Some(b'{') if in_first_column && self.has_broken_off(text.line) => {
                    let keep = self
                        .open
                        .iter()
                        .rposition(|frame| frame.container.is_streaming)
                        .map_or(0, |i| i + 1);
                    self.abandon(
                        keep.min(self.open.len() - 1),
                        invalid("a closing bracket is missing"),
                        text.line,
                        &mut pieces,
                    );
                }
                Some(byte) => {
                    in_first_column = byte == b'\n';
                    self.token(byte, text, &mut pieces);
                }
            }
            has_opened |= self.is_open();
            if !pieces.is_empty() || has_opened && !self.is_open() {
                return pieces;
            }
        }
    }

    fn has_broken_off(&self, line: u64) -> bool {
        self.open.last().is_some_and(|top| {
            let is_one_line_record = self.open.len() == 1
                && top.container.is_object
                && top.container.line + 1 == line
                && !top.container.members.is_empty();
            !top.container.is_streaming && (top.expecting != Expecting::Value || is_one_line_record)
        })
    }

    fn token(&mut self, byte: u8, text: &mut Text<'_>, pieces: &mut Vec<Piece>) {
        let line = text.line;
        if !b"{}[],:\"'#".contains(&byte) && !byte.is_ascii_whitespace() {
            let word = self.bare_word(text);
            let is_null = ["null", "None"].contains(&&*word);
            return self.add(
                if is_null { Node::Null } else { Node::Scalar { text: word, bare: true } },
                line,
                pieces,
            );
        }
        self.take(text);
        match byte {
            b'"' | b'\'' => {
                let node = self
                    .string(byte, text)
                    .map_or_else(Node::Damaged, |text| Node::Scalar { text, bare: false });
                self.add(node, line, pieces);
            }
            b'#' => _ = text.next_line(),
            b'{' | b'[' if self.open.len() == MAX_NESTING => self.too_deep += 1,
            b'}' | b']' if self.too_deep > 0 => {
                self.too_deep -= 1;
                self.damage(invalid("it is nested too deeply"));
            }
            b'{' | b'[' => {
                let (is_object, is_streaming) =
                    (byte == b'{', byte == b'[' && self.open.is_empty());
                self.open.push(Frame {
                    container: Container { is_object, is_streaming, line, ..Container::default() },
                    expecting: if is_object { Expecting::Key } else { Expecting::Value },
                    key: String::new(),
                    start: self.bytes,
                });
            }
            b'}' | b']' => self.close(byte == b'}', pieces),
            b',' | b':' => self.separator(byte),
            _ => {}
        }
    }

    fn take(&mut self, text: &mut Text<'_>) -> Option<u8> {
        self.bytes += 1;
        text.byte()
    }

    /// A number, a name or an expression. Within parentheses, as in a tuple, anything goes on with it.
    fn bare_word(&mut self, text: &mut Text<'_>) -> String {
        let (mut bytes, mut depth) = (Vec::new(), 0usize);
        while let Some(byte) = text
            .peek()
            .filter(|byte| !(if depth > 0 { &b"{}"[..] } else { b"{}[],:\"'#\n" }).contains(byte))
        {
            depth = (depth + usize::from(byte == b'(')).saturating_sub(usize::from(byte == b')'));
            bytes.extend(self.take(text).filter(|_| bytes.len() <= MAX_RECORD));
        }
        decode(bytes).trim().into()
    }

    /// The rest of a string. Like JSON's, it must end on its line.
    fn string(&mut self, quote: u8, text: &mut Text<'_>) -> Result<String, InputError> {
        let (mut bytes, mut escaped) = (Vec::new(), false);
        loop {
            let Some(byte) =
                text.peek().filter(|&byte| byte != b'\n').and_then(|_| self.take(text))
            else {
                return Err(invalid("a quote is never closed"));
            };
            if byte == quote && !escaped {
                break;
            }
            escaped = byte == b'\\' && !escaped;
            bytes.extend((bytes.len() <= MAX_RECORD).then_some(byte));
        }
        let raw = decode(bytes);
        if !raw.contains('\\') {
            return Ok(raw);
        }
        // What is no escape of JSON's stays as it is, as in Python.
        Ok(serde_json::from_str(&format!("\"{raw}\"")).unwrap_or(raw))
    }

    fn damage(&mut self, error: InputError) {
        if let Some(top) = self.open.last_mut() {
            top.container.damage.get_or_insert(error);
        }
    }

    fn separator(&mut self, byte: u8) {
        let Some(top) = self.open.last_mut().filter(|_| self.too_deep == 0) else { return };
        let is_object = top.container.is_object;
        let fits = top.expecting == if byte == b':' { Expecting::Colon } else { Expecting::Comma }
            || top.container.is_streaming && !is_object;
        top.expecting = if byte == b',' && is_object { Expecting::Key } else { Expecting::Value };
        if !fits {
            self.damage(invalid(&format!(
                "a {} is out of place",
                if byte == b':' { "colon" } else { "comma" }
            )));
        }
    }

    fn close(&mut self, is_object: bool, pieces: &mut Vec<Piece>) {
        let Some(top) = self.open.last() else { return };
        if top.container.is_object != is_object
            || top.container.is_object
                && matches!(top.expecting, Expecting::Colon | Expecting::Value)
        {
            self.damage(invalid("a bracket is out of place"));
        }
        self.finish_top(pieces);
    }

    fn finish_top(&mut self, pieces: &mut Vec<Piece>) {
        let Some(Frame { container, .. }) = self.open.pop() else { return };
        let line = container.line;
        match self.open.is_empty() {
            true => records::of_outermost(container, pieces),
            false => self.add(Node::Container(container), line, pieces),
        }
    }

    /// Closes all but the first `keep` containers, with one error for the outermost of those.
    fn abandon(&mut self, keep: usize, error: InputError, line: u64, pieces: &mut Vec<Piece>) {
        self.too_deep = 0;
        let cut = self.open.split_off(keep);
        let line = cut
            .iter()
            .find(|frame| !frame.container.is_streaming)
            .map_or(line, |frame| frame.container.line);
        // The records of a catalogue that were whole before the break still count.
        let mut whole: Vec<Container> = cut.into_iter().map(|frame| frame.container).collect();
        let record = whole.iter().position(Container::is_record).unwrap_or(whole.len());
        records::hand_out(whole[..record].iter_mut(), pieces);
        pieces.push(Piece::Record(line, Err(error)));
    }

    /// Puts a key or a value into the innermost container.
    fn add(&mut self, node: Node, line: u64, pieces: &mut Vec<Piece>) {
        let Some(top) = self.open.last_mut().filter(|_| self.too_deep == 0) else { return };
        let is_list = top.container.is_streaming && !top.container.is_object;
        let mut fault = None;
        match (top.expecting, node) {
            (Expecting::Key, Node::Scalar { text, .. }) => {
                (top.key, top.expecting) = (text, Expecting::Colon)
            }
            (expecting, node) => {
                fault = (expecting != Expecting::Value && !is_list)
                    .then(|| invalid("a comma or a colon is missing"));
                top.expecting = Expecting::Comma;
                let key = std::mem::take(&mut top.key);
                top.container.push(key, node, line);
            }
        }
        fault.into_iter().for_each(|fault| self.damage(fault));
        self.limit_memory(pieces);
    }

    /// A container that has grown too long for a record is a catalogue. Its records go out as they come.
    fn limit_memory(&mut self, pieces: &mut Vec<Piece>) {
        for frame in &mut self.open {
            if !frame.container.is_streaming && self.bytes - frame.start > MAX_RECORD as u64 {
                frame.container.is_streaming = true;
                if frame.container.is_record() {
                    frame.container.damage.get_or_insert(too_long("the record"));
                }
            }
        }
        let streaming = self.open.iter().take_while(|frame| frame.container.is_streaming).count();
        if streaming == self.open.len() {
            records::hand_out(self.open.iter_mut().map(|frame| &mut frame.container), pieces);
        }
    }
}
