//! Reads single numbers as people write them, and refuses those that may have been mangled.
//!
//! Inside a formula a number is one word: `97`, `1_000`, `0xFF`, `0b101`, `1e6`. A number that is the
//! whole value may also be *formatted*: `1,000,003`, `97.0`, `0xFFFF 0001`, `00:ff:ff:fe`. Throughout,
//! `hex` says that bare digits are hexadecimal. Signs are left to the caller.
//!
//! To *refuse* a text is to return an error for the user. So a function that returns `Option<Result<_>>` has three answers:
//! `None` if the text does not have its form, an error if it has the form but no sure value, and else the value.

use super::appearance::{has_thousands, is_decimal, is_hex, is_hex_bytes};
use super::rational::{MAX_VALUE_BITS, too_large};
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use num_bigint::BigUint;

/// A spreadsheet keeps this many digits of a number.
const EXACT_DIGITS: usize = 15;

/// A whole number, and the base it was written in.
pub(super) struct Literal {
    pub value: BigUint,
    pub radix: u32,
}

/// Reads one word that starts like a number.
pub(super) fn word(text: &str, hex: bool) -> Result<Literal> {
    // Python 2 marks a long integer with L.
    let text = text.strip_suffix('L').unwrap_or(text);
    let is_binary = |bits: &&str| !bits.is_empty() && bits.bytes().all(|c| b"01_".contains(&c));
    if let Some(hex_digits) = without_prefix(text, 'x') {
        digits(hex_digits, 16)
    } else if hex {
        // This comes before the test for 0b, since b is a hex digit: `0b11` is then 0xb11.
        digits(text, 16)
    } else if let Some(bits) = without_prefix(text, 'b').filter(is_binary) {
        digits(bits, 2)
    } else if is_hex(text) && text.bytes().any(|c| c.is_ascii_alphabetic()) {
        // Hex digits with no 0x and no `hex`. Only a form such as `1e6` has a decimal reading.
        power_of_ten(text).unwrap_or_else(|| Err(looks_like_hex()))
    } else {
        digits(text, 10)
    }
}

/// Reads a number that is in groups, or has a decimal point. `None` if the text is nothing like that.
pub(super) fn formatted(text: &str, hex: bool) -> Option<Result<Literal>> {
    // The first of these that parts the text into decimal groups of three, as in `1,000,003`.
    let separator =
        [',', '.', '\'', ' '].into_iter().find(|&separator| has_thousands(text, separator));
    match separator.filter(|_| !hex) {
        // `1.009` may be 1009 or a fraction, while `1.000.003` can only be a whole number.
        Some('.') if text.matches('.').count() == 1 => Some(refuse!(
            Ambiguous,
            "the point may be a thousands separator or start a fraction: write the digits alone"
        )),
        Some(separator) => Some(digits(&text.replace(separator, ""), 10)),
        None => floating(text, hex).or_else(|| hex_in_groups(text, hex)),
    }
}

/// What follows 0 and this letter, in either letter case.
fn without_prefix(text: &str, letter: char) -> Option<&str> {
    text.strip_prefix('0')?.strip_prefix([letter, letter.to_ascii_uppercase()])
}

/// Reads digits in this base, which may have underscores between them.
fn digits(text: &str, radix: u32) -> Result<Literal> {
    if !text.chars().all(|c| c.is_digit(radix) || c == '_')
        || text.is_empty()
        || text.starts_with('_')
        || text.ends_with('_')
    {
        return refuse!(Malformed, "this is not a number in base {radix}");
    }
    // The quick way fails for a number that is long or has underscores. `parse_bytes` takes both.
    let value = match u128::from_str_radix(text, radix) {
        Ok(small) => Some(small.into()),
        Err(_) if is_surely_too_large(text, radix) => None,
        Err(_) => BigUint::parse_bytes(text.as_bytes(), radix),
    };
    let value = value.filter(|value| value.bits() <= MAX_VALUE_BITS).ok_or_else(too_large)?;
    Ok(Literal { value, radix })
}

/// Whether there are too many digits for any value within the limit. Reading them would take quadratic time.
fn is_surely_too_large(text: &str, radix: u32) -> bool {
    /// Each digit is counted as ⌊log₂ radix⌋ bits. The leading digit may add only one bit, as the 1 of 0x1ff does. So the
    /// count may be too high, but by less than this.
    const SLACK: u64 = 4;
    let significant = text.trim_start_matches('0').bytes().filter(|&c| c != b'_').count() as u64;
    significant * u64::from(radix.ilog2()) > MAX_VALUE_BITS + SLACK
}

/// Reads one digit times a power of ten, such as 1e6. `None` for any other text, such as `12e3`. A long one, such as
/// 1e77, is refused, since it may be all that a spreadsheet has kept of a long number.
fn power_of_ten(text: &str) -> Option<Result<Literal>> {
    let (digit, exponent) = text.split_once(['e', 'E'])?;
    let zeros: u16 = exponent.parse().ok()?;
    if !matches!(digit.as_bytes(), [b'1'..=b'9']) {
        return None;
    }
    Some(if usize::from(zeros) > EXACT_DIGITS {
        refuse!(
            Ambiguous,
            "either a spreadsheet has dropped digits, or it is hex: write {digit}*10^{zeros}, or add 0x or --hex"
        )
    } else {
        digits(&format!("{digit}{}", "0".repeat(zeros.into())), 10)
    })
}

/// Reads 97.0 and 9.7E+01, which are whole, and refuses 1.15792E+77, which has lost digits. `None` if
/// the text is no floating-point number.
fn floating(text: &str, hex: bool) -> Option<Result<Literal>> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    // `1e6` has neither mark. It may be hex too, and is left to `word`.
    let is_marked_as_float = exponent.starts_with('+') || mantissa.contains(['.', ',']);
    if !is_marked_as_float {
        return None;
    }
    let shift: isize = exponent.parse().ok()?;
    if !is_decimal(&[whole, fraction].concat()) {
        return None;
    }

    // The exponent moves the point to the right, over digits of the fraction.
    let places = usize::try_from(shift).unwrap_or(0);
    let (moved, after_point) = fraction.split_at(places.min(fraction.len()));
    let integer = [whole, moved].concat();
    // If the point moves past the last digit that is written, the digits that would follow are not known to be zeros.
    let may_have_lost_digits = places > fraction.len() || integer.len() > EXACT_DIGITS;
    let may_be_fraction = shift < 0 || after_point.bytes().any(|c| c != b'0');
    // `97,0` may be the numbers 97 and 0. `exponent` is "0" when the text has none.
    let may_be_two_numbers = mantissa.contains(',') && exponent == "0";
    Some(if may_have_lost_digits {
        refuse!(
            Ambiguous,
            "a spreadsheet may have dropped digits of this number: enter it again in a cell formatted as text"
        )
    } else if hex || may_be_fraction || may_be_two_numbers {
        refuse!(
            Malformed,
            "a decimal point or comma has no meaning in a finite field: write a whole number, or a fraction such as 1/2"
        )
    } else {
        digits(&integer, 10)
    })
}

/// Reads hex in groups, as RFCs and `openssl -text` print it. `None` if the text has no such groups.
fn hex_in_groups(text: &str, hex: bool) -> Option<Result<Literal>> {
    let is_separator = |c: char| c.is_whitespace() || c == ':';
    let after_prefix = without_prefix(text, 'x');
    let groups: Vec<&str> = after_prefix
        .unwrap_or(text)
        .split(is_separator)
        .filter(|group| !group.is_empty())
        .collect();
    let is_grouped = text.contains(is_separator) && !groups.is_empty();
    if !is_grouped || !groups.iter().all(|group| is_hex(group)) {
        return None;
    }
    // `1:2:3` may be the bytes 01:02:03, and not 0x123. In the first group, a missing leading zero changes nothing.
    let has_half_byte = text.contains(':') && groups[1..].iter().any(|group| group.len() % 2 == 1);
    if has_half_byte {
        return Some(refuse!(
            Ambiguous,
            "these groups are no whole bytes: write two hex digits for each byte"
        ));
    }
    let joined = groups.concat();
    // With no 0x and no `hex`, only four or more bytes between colons are surely hex. `12:30:45` may be a time.
    Some(if after_prefix.is_some() || hex || is_hex_bytes(text) {
        digits(&joined, 16)
    } else if is_decimal(&joined) {
        refuse!(
            Ambiguous,
            "these groups may be hex: add 0x or --hex, or for a decimal number remove the spaces"
        )
    } else {
        Err(looks_like_hex())
    })
}

fn looks_like_hex() -> InputError {
    InputError::new(ErrorKind::Ambiguous, "it looks like hex: add 0x in front, or use --hex")
}
