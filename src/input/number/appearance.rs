//! Judges from its characters alone what a text seems to be, before anything tries to read its value.

use super::spelling::tidy;
use super::words::{CASTS, words};

pub(super) fn is_decimal(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit())
}

/// Whether the text has only hex digits and underscores. A decimal number passes, and one with 0x does not.
pub fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|c| c.is_ascii_hexdigit() || c == b'_')
}

/// Whether the text is bytes between colons, such as `00:ff:ff:fe`.
pub fn is_hex_bytes(text: &str) -> bool {
    /// A time of day, such as `12:30:45`, looks like bytes too. So there must be more groups than it has.
    const GROUPS_OF_A_TIME: usize = 3;
    let mut groups = text.split([':', ' ', '\n']).filter(|group| !group.is_empty());
    text.contains(':')
        && groups.clone().count() > GROUPS_OF_A_TIME
        && groups.all(|group| group.len() == 2 && is_hex(group))
}

/// Whether the text is long hex with no prefix, and has too many letters to be a mistyped decimal number.
pub fn is_bare_hex(text: &str) -> bool {
    const FEWEST_DIGITS: usize = 16;
    const FEWEST_LETTERS: usize = 3;
    let digits = || text.bytes().filter(|c| !c.is_ascii_whitespace());
    digits().all(|c| c.is_ascii_hexdigit())
        && digits().count() >= FEWEST_DIGITS
        && digits().filter(u8::is_ascii_alphabetic).count() >= FEWEST_LETTERS
}

/// Whether the text is decimal digits in groups of three with this separator, such as `1,009` or `-12,345,678`.
pub fn has_thousands(text: &str, separator: char) -> bool {
    let mut groups = text.trim_start_matches('-').split(separator);
    let can_lead = |group: &str| group.len() <= 3 && is_decimal(group) && !group.starts_with('0');
    groups.next().is_some_and(can_lead)
        && text.contains(separator)
        && groups.all(|group| group.len() == 3 && is_decimal(group))
}

/// Whether the text is meant as a number or a formula, though perhaps not a readable one, as against a
/// remark or a piece of a program. It must have a number in it, and no names but single letters and
/// the functions that only change the type of a number, such as `Integer`.
pub fn looks_numeric(text: &str) -> bool {
    // `tidy` rewrites LaTeX and typeset signs as ASCII. A *word* is a run of letters, digits and underscores.
    let text = tidy(text);
    let is_name = |word: &str| word.chars().count() == 1 || CASTS.contains(&word);
    // A letter after a point, as in `E.a4`, is an attribute in a program.
    let has_attribute = text.split('.').skip(1).any(|after| after.starts_with(char::is_alphabetic));
    let is_formula = words(&text).any(is_number_word)
        && words(&text).all(|word| is_number_word(word) || is_name(word))
        && !has_attribute;
    is_formula || is_hex_bytes(&text)
}

/// Whether the word starts with a digit, or is hex that is unlikely to be an English word: long, or with a digit in it.
fn is_number_word(word: &str) -> bool {
    /// Shorter words, such as "added", may be hex by accident.
    const SURELY_HEX: usize = 7;
    let is_digit = |c: char| c.is_ascii_digit();
    word.starts_with(is_digit)
        || is_hex(word) && (word.len() >= SURELY_HEX || word.contains(is_digit))
}

/// Whether a cell of a table has two values with only blanks between them, as `2 3` and `2 -3` have. `2 - 3` is one
/// value, and so is any cell that starts with 0x, since long hex is often written in groups: `0xFFFF 0001`.
pub fn has_gap(cell: &str) -> bool {
    let pieces: Vec<&str> = cell.split_whitespace().collect();
    let is_operator = |c: char| "+-*/^<×·−".contains(c);
    let is_negative = |piece: &str| piece.len() > 1 && piece.starts_with('-');
    let are_apart = |left: &str, right: &str| {
        !left.ends_with(is_operator) && (is_negative(right) || !right.starts_with(is_operator))
    };
    !cell.starts_with("0x") && pieces.windows(2).any(|pair| are_apart(pair[0], pair[1]))
}
