//! The value of an assignment: the lines that it goes on over, and the earlier names that it uses.

use super::syntax;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, Definition, brackets};
use crate::input::read::text::{MAX_RECORD, Text, too_long};
use crate::input::statement;

/// A line of a long number has at least this many digits.
const WRAPPED_DIGITS: usize = 16;

/// More names than a script about a curve has.
const MOST_NAMES: usize = 256;

/// Whether the text is nothing but the digits of one number, perhaps in groups.
pub(super) fn is_digits(text: &str) -> bool {
    let digits = text.trim_matches(['"', '\'']).trim_start_matches("0x");
    digits.contains(|c: char| c.is_ascii_hexdigit())
        && digits.chars().all(|c| c.is_ascii_hexdigit() || " :\t".contains(c))
}

/// Adds the lines that go on with a value because it is unfinished, or because they start with a sign.
pub(super) fn join_unfinished(value: &mut String, text: &mut Text<'_>) {
    let mut open = brackets::excess(value);
    while value.len() <= MAX_RECORD && text.peek().is_some() {
        let next = text.peek_line();
        let starts_with_sign =
            ["+ ", "- ", "* ", "− "].iter().any(|sign| next.trim_start().starts_with(sign))
                && !next.contains(['=', ':'])
                && number::looks_numeric(&next);
        let is_unfinished = open > 0 || value.ends_with(['\\', '+', '-', '*', '/', '^', '−']);
        if next.trim().is_empty() || !is_unfinished && !starts_with_sign {
            return;
        }
        let piece = if starts_with_sign { next.trim() } else { syntax::code(&next) };
        match value.strip_suffix('\\') {
            Some(start) => value.truncate(start.len()),
            None => value.push(' '),
        }
        *value += piece.trim_end_matches(';');
        open += brackets::excess(piece);
        text.next_line();
    }
}

/// Adds the lines that go on with the digits of a long number. True if there were any.
pub(super) fn join_digits(value: &mut String, text: &mut Text<'_>) -> bool {
    let count = |text: &str| text.bytes().filter(u8::is_ascii_hexdigit).count();
    let (mut last, mut joined) = (if is_digits(value) { count(value) } else { 0 }, false);
    while (value.is_empty() || last >= WRAPPED_DIGITS) && value.len() <= MAX_RECORD {
        let next = text.peek_line();
        let (piece, grouped) = (next.trim(), value.is_empty() || value.contains([' ', ':']));
        let is_next_value = !value.is_empty() && piece.starts_with("0x")
            || !grouped && piece.contains([' ', '\t', ':']);
        // "A:" and "B: 7" are made of hex digits too.
        let is_assignment = piece.contains(':')
            && !piece.split(':').all(|byte| byte.is_empty() || byte.len() == 2)
            || piece.split(' ').next().is_some_and(|word| word.len() == 1 && word != piece);
        if !is_digits(piece) || is_next_value || is_assignment {
            break;
        }
        joined |= !value.is_empty();
        *value += if value.contains(' ') { " " } else { "" };
        *value += piece;
        last = count(piece);
        text.next_line();
    }
    joined
}

/// A value without the marks that OpenSSL and some languages put around a number.
pub(super) fn plain(value: &str) -> String {
    let value = value.trim().trim_end_matches([',', ';']).trim_end();
    // OpenSSL prints "7 (0x7)".
    if let Some((decimal, hex)) = value.strip_suffix(')').and_then(|value| value.split_once(" (0x"))
        && decimal.bytes().all(|c| c.is_ascii_digit())
    {
        return format!("0x{hex}");
    }
    let quoted =
        ['"', '\''].into_iter().find_map(|quote| value.strip_prefix(quote)?.strip_suffix(quote));
    let value = quoted.unwrap_or(value);
    // A sentence ends in a full stop, and JavaScript marks a long integer with n.
    let value = value
        .strip_suffix(['.', 'n'])
        .filter(|digits| is_digits(digits) && digits.starts_with(|c: char| c.is_ascii_digit()))
        .unwrap_or(value);
    if number::is_hex_bytes(value) {
        format!("0x{}", value.replace([':', ' '], ""))
    } else {
        value.into()
    }
}

/// The names that have a value, each with its text in terms of no other name.
#[derive(Default)]
pub(super) struct Names(pub Vec<Definition>);

impl Names {
    /// A name whose value is not known loses the one it had.
    pub fn set(&mut self, name: &str, text: Option<&str>) {
        self.0.retain(|known| known.name != name);
        let total: usize = self.0.iter().map(|known| known.text.len()).sum();
        let kept =
            text.filter(|text| self.0.len() < MOST_NAMES && total + text.len() <= MAX_RECORD);
        self.0.extend(kept.map(|text| Definition { name: name.into(), text: text.into() }));
    }

    /// The text with each known name replaced by its value.
    pub fn expand(&self, text: &str, hex: bool) -> Result<String> {
        let (mut out, mut rest) = (String::new(), text);
        while let Some(start) = rest.find(number::is_word_character) {
            let end = rest[start..]
                .find(|c| !number::is_word_character(c))
                .map_or(rest.len(), |length| start + length);
            let (before, word, after) = (&rest[..start], &rest[start..end], &rest[end..]);
            out += before;
            // A quoted name, an attribute, a named argument and the letter of a modulus are not variables.
            let is_variable = !out.ends_with(['\'', '"', '.'])
                && !out.ends_with("name=")
                && !after.trim_start().starts_with('=')
                && (word != "x" || !text.contains("modulus"));
            match self.0.iter().find(|known| known.name == word).filter(|_| is_variable) {
                None => out += word,
                Some(_) if hex && number::is_hex(word) => {
                    return refuse!(
                        Ambiguous,
                        "with --hex, {} may be a number or a name: write 0x instead",
                        quoted(word)
                    );
                }
                // F(3) is 3, in the field F.
                Some(known)
                    if statement::is_field_call(&known.text)
                        && after.starts_with('(')
                        && !out.ends_with(['[', ',', ' ']) | !statement::has_constructor(text) => {}
                Some(known)
                    if statement::is_field_call(&known.text)
                        || brackets::inside(&known.text).is_some()
                        || word == text =>
                {
                    out += &known.text
                }
                Some(known)
                    if number::words(&known.text).eq([&*known.text]) && !after.starts_with('(') =>
                {
                    out += &known.text
                }
                Some(known) => out += &format!("({})", known.text),
            }
            if out.len() > MAX_RECORD {
                return Err(too_long("the value"));
            }
            rest = after;
        }
        Ok(out + rest)
    }
}
