//! Decides whether JSON, or a literal of Python's, starts at the next line.
//!
//! JSON may span lines, so this is asked before the line is taken. A first bracket or brace is not enough:
//! `[10, 101]` is a list of coefficients, and in a program a brace opens a block. So the answer also depends on the
//! format that the user has named, and on the [`Mode`], which is what the lines before this one have been.

use super::Mode;
use crate::input::number::brackets;
use crate::input::read::text::Text;
use crate::input::read::{Context, Format};

/// The byte-order mark of UTF-8. It stands in the middle of the input if one file has been appended to another.
const BYTE_ORDER_MARK: [u8; 3] = [0xEF, 0xBB, 0xBF];

const QUOTES: [char; 2] = ['"', '\''];

impl Context<'_> {
    /// Whether JSON starts here. This takes nothing from the text, except a byte-order mark before a bracket or a brace.
    pub(in crate::input::read) fn opens_json(&self, mode: Mode, text: &mut Text<'_>) -> bool {
        let start = first_visible_bytes(text);
        if let Some([b'{' | b'[']) = start.strip_prefix(&BYTE_ORDER_MARK) {
            for _ in BYTE_ORDER_MARK {
                text.byte();
            }
            return self.opens_json(mode, text);
        }
        let [opening @ (b'{' | b'['), ref after_opening @ ..] = start[..] else { return false };
        match (self.format, mode) {
            (Format::Json, _) | (Format::Python, Mode::Lines) => true,
            // `[a, b] = [2, 3]` is a statement of a script, and `[(97, 2, 3)]` is a literal.
            (Format::Python, _) => !text.peek_line().contains('='),
            // In a table, a row may start with a list of coefficients.
            (_, Mode::Table) => false,
            (Format::Auto | Format::Lines, _) if opening == b'{' => {
                self.brace_opens_object(mode, text)
            }
            (Format::Auto, Mode::Start | Mode::Lines) => {
                self.bracket_opens_array(after_opening.first().copied(), text)
            }
            _ => false,
        }
    }

    /// Whether the brace that starts the next line opens a JSON object, and not a block of code.
    fn brace_opens_object(&self, mode: Mode, text: &mut Text<'_>) -> bool {
        match (self.format, mode) {
            // Among assignments, a brace alone opens a block or a dict, whose lines are read as assignments. So there
            // JSON must have a quoted key on the line of its brace, as `{"p": 97, …` has.
            (_, Mode::Document) => after_first_byte(&text.peek_line()).starts_with(QUOTES),
            // A script of GP's may start with a brace too: `{ p = 97; …`.
            (Format::Auto, Mode::Start) => !code_comes_first(text),
            _ => true,
        }
    }

    /// Whether a bracket opens an array of curves, as in `[{"p": …`, and not the values of one curve, as in
    /// `[97, 2, 3]`. `next` is the first byte after the bracket that is no blank.
    fn bracket_opens_array(&self, next: Option<u8>, text: &mut Text<'_>) -> bool {
        match next {
            None | Some(b'{' | b'\n' | b']') => true,
            Some(b'[' | b'(' | b'"' | b'\'') => {
                self.starts_with_curve(after_first_byte(&text.peek_line()))
            }
            Some(_) => false,
        }
    }

    /// Whether the first entry of an array is a whole curve: `[97, 2, 3]`, `(97, 2, 3)` or `"P-256"`.
    fn starts_with_curve(&self, entries: &str) -> bool {
        let is_tuple = brackets::group(entries).is_some_and(|(inner, _)| inner.contains(','));
        let is_word = entries.starts_with(QUOTES) && entries[1..].starts_with(char::is_alphabetic);
        // `["ff", "1b"]` is a list of coefficients under --hex, and so is `["z", "1"]` over an extension field.
        let words_may_be_values = self.flags.hex || self.flags.may_have_letters();
        entries.starts_with('[') || is_tuple || is_word && !words_may_be_values
    }
}

/// The first byte ahead that is no blank. If that is `[`, the next such byte comes too.
/// If it starts a byte-order mark, the whole mark comes, and one byte after it.
fn first_visible_bytes(text: &mut Text<'_>) -> Vec<u8> {
    let mut seen = Vec::new();
    text.peek_until(|byte| {
        if byte != b' ' && byte != b'\t' {
            seen.push(byte);
        }
        let needs_more = seen == b"[" || BYTE_ORDER_MARK.starts_with(&seen);
        !needs_more
    });
    seen
}

/// What follows the brace or the bracket that a line starts with.
fn after_first_byte(line: &str) -> &str {
    line.trim()[1..].trim_start()
}

/// Whether a sign of code, such as the `=` of `{ p = 97`, comes before any sign of an object, such as a quote or a colon.
fn code_comes_first(text: &mut Text<'_>) -> bool {
    let mut is_code = false;
    text.peek_until(|byte| {
        is_code = b"=(;\\".contains(&byte);
        is_code || b"\"':,}".contains(&byte)
    });
    is_code
}
