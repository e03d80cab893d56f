//! Joins a value that goes on over several lines, as RFCs, papers and `openssl -text` print it.
//!
//! ```text
//! p = FFFFFFFF 00000001 00000000 00000000        q = 2^256 - 2^224
//!     00000000 FFFFFFFF FFFFFFFF FFFFFFFF            + 2^192 + 2^96 - 1
//! ```
//!
//! The functions named `join_…` take the lines that they join out of `text`, and leave the first line that does not belong.
//! They stop once the value is longer than `MAX_RECORD`, the most bytes that a line may have.

use super::clauses::is_digits;
use crate::input::number;
use crate::input::read::text::{MAX_RECORD, Text};

/// A number is only taken to go on after a line that has at least this many of its digits.
const DIGITS_OF_A_FULL_LINE: usize = 16;

/// Adds to `value` the lines that go on with a formula, which is broken before or after an operator.
pub(super) fn join_terms(value: &mut String, text: &mut Text<'_>) {
    while value.len() <= MAX_RECORD && text.peek().is_some() {
        let next = text.peek_line();
        let is_broken_before_operator =
            ["+ ", "- ", "* ", "− "].iter().any(|sign| next.trim_start().starts_with(sign));
        let is_broken_after_operator = value.ends_with(['+', '-', '*', '/', '^', '−']);
        let is_broken = is_broken_before_operator || is_broken_after_operator;
        // `- b = 3` is the next bullet of a list, and no term.
        let is_assignment = next.contains(['=', ':']);
        if !is_broken || is_assignment || !number::looks_numeric(&next) {
            return;
        }
        value.push(' ');
        *value += next.trim();
        text.next_line();
    }
}

/// Adds to `value` the lines that go on with the digits of a long number. The value may be empty so far, since
/// OpenSSL prints `Prime:` on one line and the digits below it.
pub(super) fn join_digits(value: &mut String, text: &mut Text<'_>) {
    let count_digits = |text: &str| text.bytes().filter(u8::is_ascii_hexdigit).count();
    let mut digits_on_last_line = if is_digits(value) { count_digits(value) } else { 0 };
    while value.len() <= MAX_RECORD {
        let may_go_on = value.is_empty() || digits_on_last_line >= DIGITS_OF_A_FULL_LINE;
        if !may_go_on {
            return;
        }
        let next = text.peek_line();
        let next = next.trim();
        if !is_digits(next) || starts_another_value(next, value) || is_assignment(next) {
            return;
        }
        // Digits that are written in groups keep a blank between the lines too.
        if value.contains(' ') {
            value.push(' ');
        }
        *value += next;
        digits_on_last_line = count_digits(next);
        text.next_line();
    }
}

/// Whether a line of digits cannot be the rest of `value`: it has its own `0x`, or it is in groups and `value` is not.
fn starts_another_value(line: &str, value: &str) -> bool {
    if value.is_empty() {
        return false;
    }
    let changes_to_groups = line.contains([' ', '\t', ':']) && !value.contains([' ', ':']);
    line.starts_with("0x") || changes_to_groups
}

/// Whether a line of hex digits is really an assignment to a letter, such as `A:`, `B: 7` or `b 7`.
pub(super) fn is_assignment(line: &str) -> bool {
    // OpenSSL writes a number as bytes between colons, such as `00:ff:fe:`.
    let is_bytes = line.split(':').all(|byte| byte.is_empty() || byte.len() == 2);
    let has_colon_after_name = line.contains(':') && !is_bytes;
    let starts_with_one_character = line.split_once(' ').is_some_and(|(first, _)| first.len() == 1);
    has_colon_after_name || starts_with_one_character
}

/// Whether the line is such as `Lochter & Merkle   Informational   [Page 9]` or `RFC 5639   ECC Brainpool   March 2010`.
/// Such a page break may stand in the middle of a value.
pub(super) fn is_header_or_footer(code: &str) -> bool {
    let has_page_number =
        code.split_once("Page ").is_some_and(|(_, after)| after.starts_with(char::is_numeric));
    has_page_number || code.starts_with("RFC ") || code.starts_with("Internet-Draft")
}
