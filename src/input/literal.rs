//! Single numbers as people write them, and the ways in which they get mangled.

use super::InputError;
use super::error::refuse;
use super::rational::MAX_VALUE_BITS;
use num_bigint::BigUint;
use std::borrow::Cow;

/// A whole number, and the base it was written in.
pub(super) struct Literal {
    pub value: BigUint,
    pub radix: u32,
}

/// The text without the marks that tell a spreadsheet to leave it alone, and with plain minus signs.
pub(super) fn tidy(text: &str) -> Cow<'_, str> {
    let text = text.trim();
    let text = text.strip_prefix("=\"").and_then(|text| text.strip_suffix('"')).unwrap_or(text);
    let text =
        text.strip_prefix('\'').map_or(text, |text| text.strip_suffix('\'').unwrap_or(text)).trim();
    if text.is_ascii() { text.into() } else { text.replace(['\u{2212}', '\u{2013}'], "-").into() }
}

fn without_prefix(text: &str, letter: char) -> Option<&str> {
    text.strip_prefix('0')?.strip_prefix([letter, letter.to_ascii_uppercase()])
}

pub(super) fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|c| c.is_ascii_hexdigit() || c == b'_')
}

/// Digits in this base, with underscores between them.
pub(super) fn digits(text: &str, radix: u32) -> Result<Literal, InputError> {
    if !text.chars().all(|c| c.is_digit(radix) || c == '_')
        || text.is_empty()
        || text.starts_with('_')
        || text.ends_with('_')
    {
        return refuse!("this is not a number in base {radix}");
    }
    let significant = text.trim_start_matches('0').bytes().filter(|&c| c != b'_').count();
    let value = match u128::from_str_radix(text, radix) {
        Ok(small) => Some(small.into()),
        // Reading takes quadratic time, so the length is looked at first.
        Err(_) if significant as u64 * u64::from(radix.ilog2()) > MAX_VALUE_BITS + 4 => None,
        Err(_) => BigUint::parse_bytes(text.as_bytes(), radix),
    };
    match value.filter(|value| value.bits() <= MAX_VALUE_BITS) {
        Some(value) => Ok(Literal { value, radix }),
        None => Err(super::rational::too_large()),
    }
}

/// One word that starts like a number.
pub(super) fn word(text: &str, hex: bool) -> Result<Literal, InputError> {
    match (without_prefix(text, 'x'), without_prefix(text, 'b')) {
        (Some(rest), _) => digits(rest, 16),
        _ if hex => digits(text, 16),
        (_, Some(rest)) if rest.bytes().all(|c| b"01_".contains(&c)) && !rest.is_empty() => {
            digits(rest, 2)
        }
        _ if is_hex(text) && text.bytes().any(|c| c.is_ascii_alphabetic()) => Err(looks_like_hex()),
        _ => digits(text, 10),
    }
}

pub(super) fn looks_like_hex() -> InputError {
    InputError("it looks like hex: add 0x in front, or use --hex".into())
}

/// Whether the text is digits in threes, such as 1,009.
pub(super) fn has_thousands(text: &str, separators: &[char]) -> bool {
    let mut groups = text.trim_start_matches('-').split(separators);
    let decimal = |group: &str| group.bytes().all(|c| c.is_ascii_digit());
    let first = groups.next().is_some_and(|group| (1..=3).contains(&group.len()) && decimal(group));
    first && text.contains(separators) && groups.all(|group| group.len() == 3 && decimal(group))
}

/// Refuses what a spreadsheet or a locale has made of a number.
pub(super) fn check_not_mangled(text: &str, hex: bool) -> Result<(), InputError> {
    let decimal = |part: &str| {
        !part.is_empty() && part.bytes().all(|c| c.is_ascii_digit() || c == b'.' || c == b',')
    };
    let unsigned = text.trim_start_matches(['-', '+']);
    if let Some((mantissa, exponent)) = unsigned.split_once(['e', 'E']) {
        let marked = exponent.starts_with('+') || mantissa.contains(['.', ',']);
        let exponent = exponent.trim_start_matches(['+', '-']);
        if decimal(mantissa) && decimal(exponent) && marked {
            return refuse!(
                "a spreadsheet has dropped digits of this number: enter it again in a cell formatted as text"
            );
        }
        if decimal(mantissa)
            && decimal(exponent)
            && !hex
            && mantissa.len() == 1
            && exponent.len() <= 4
        {
            return refuse!(
                "either a spreadsheet has dropped digits, or it is hex: write all the digits, or add 0x or --hex"
            );
        }
    }
    if has_thousands(unsigned, &[',', '.', '\'', '’']) {
        return refuse!(
            "a thousands separator is ambiguous, since a comma or point may also start a fraction: write the digits alone"
        );
    }
    if decimal(unsigned) && unsigned.contains(['.', ',']) {
        return refuse!(
            "a decimal point or comma has no meaning in a finite field: write a whole number, or a fraction such as 1/2"
        );
    }
    Ok(())
}

/// Hex in groups, as RFCs and `openssl -text` print it. `None` if the text is nothing like that.
pub(super) fn grouped(text: &str, hex: bool) -> Option<Result<Literal, InputError>> {
    let separator = |c: char| c.is_whitespace() || c == ':';
    let prefixed = without_prefix(text, 'x');
    let groups: Vec<&str> =
        prefixed.unwrap_or(text).split(separator).filter(|group| !group.is_empty()).collect();
    if !text.contains(separator) || groups.is_empty() || !groups.iter().all(|group| is_hex(group)) {
        return None;
    }
    // Nothing else is written as bytes between colons, except a time of day.
    let bytes =
        text.contains(':') && groups.len() > 3 && groups.iter().all(|group| group.len() == 2);
    let joined = groups.concat();
    Some(if prefixed.is_some() || hex || bytes {
        digits(&joined, 16)
    } else if joined.bytes().all(|c| c.is_ascii_digit()) {
        refuse!(
            "only hex may be written in groups: add 0x or --hex, or for a decimal number remove the spaces"
        )
    } else {
        Err(looks_like_hex())
    })
}
