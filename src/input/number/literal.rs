//! Single numbers as people write them, and the ways in which they get mangled.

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

fn without_prefix(text: &str, letter: char) -> Option<&str> {
    text.strip_prefix('0')?.strip_prefix([letter, letter.to_ascii_uppercase()])
}

fn is_decimal(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|c| c.is_ascii_digit())
}

pub fn is_hex(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|c| c.is_ascii_hexdigit() || c == b'_')
}

/// Whether the text is bytes between colons. Nothing else is written so, except a time of day.
pub fn is_hex_bytes(text: &str) -> bool {
    let mut groups = text.split([':', ' ', '\n']).filter(|group| !group.is_empty());
    text.contains(':')
        && groups.clone().count() > 3
        && groups.all(|group| group.len() == 2 && is_hex(group))
}

/// Whether the text is hex with no prefix, and has too many letters to be a decimal with a slip in it.
pub fn is_bare_hex(text: &str) -> bool {
    let digits = || text.bytes().filter(|c| !c.is_ascii_whitespace());
    digits().all(|c| c.is_ascii_hexdigit())
        && digits().count() >= 16
        && digits().filter(u8::is_ascii_alphabetic).count() >= 3
}

/// Digits in this base, with underscores between them.
fn digits(text: &str, radix: u32) -> Result<Literal> {
    if !text.chars().all(|c| c.is_digit(radix) || c == '_')
        || text.is_empty()
        || text.starts_with('_')
        || text.ends_with('_')
    {
        return refuse!(Malformed, "this is not a number in base {radix}");
    }
    let significant = || text.trim_start_matches('0').bytes().filter(|&c| c != b'_').count() as u64;
    let value = match u128::from_str_radix(text, radix) {
        Ok(small) => Some(small.into()),
        // Reading takes quadratic time, so the length is looked at first.
        Err(_) if significant() * u64::from(radix.ilog2()) > MAX_VALUE_BITS + 4 => None,
        Err(_) => BigUint::parse_bytes(text.as_bytes(), radix),
    };
    let value = value.filter(|value| value.bits() <= MAX_VALUE_BITS).ok_or_else(too_large)?;
    Ok(Literal { value, radix })
}

/// One word that starts like a number.
pub(super) fn word(text: &str, hex: bool) -> Result<Literal> {
    // Python 2 marks a long integer with L.
    let text = text.strip_suffix('L').unwrap_or(text);
    match (without_prefix(text, 'x'), without_prefix(text, 'b')) {
        (Some(rest), _) => digits(rest, 16),
        _ if hex => digits(text, 16),
        (_, Some(rest)) if rest.bytes().all(|c| b"01_".contains(&c)) && !rest.is_empty() => {
            digits(rest, 2)
        }
        _ if is_hex(text) && text.bytes().any(|c| c.is_ascii_alphabetic()) => power_of_ten(text),
        _ => digits(text, 10),
    }
}

/// Such as 1e6.
fn power_of_ten(text: &str) -> Result<Literal> {
    match text.split_once(['e', 'E']).map(|(digit, exponent)| (digit, exponent.parse::<u16>())) {
        Some((digit, Ok(zeros))) if digit.len() == 1 && is_decimal(digit) && digit != "0" => {
            if usize::from(zeros) > EXACT_DIGITS {
                return refuse!(
                    Ambiguous,
                    "either a spreadsheet has dropped digits, or it is hex: write {digit}*10^{zeros}, or add 0x or --hex"
                );
            }
            digits(&format!("{digit}{}", "0".repeat(zeros.into())), 10)
        }
        _ => Err(looks_like_hex()),
    }
}

fn looks_like_hex() -> InputError {
    InputError::new(ErrorKind::Ambiguous, "it looks like hex: add 0x in front, or use --hex")
}

/// Whether the text is digits in threes, such as 1,009.
pub fn has_thousands(text: &str, separator: char) -> bool {
    let mut groups = text.trim_start_matches('-').split(separator);
    let leads = |group: &str| group.len() <= 3 && is_decimal(group) && !group.starts_with('0');
    groups.next().is_some_and(leads)
        && text.contains(separator)
        && groups.all(|group| group.len() == 3 && is_decimal(group))
}

/// A number with no sign that is the whole value, in a spelling that an expression cannot have:
/// in groups, or with a decimal point. `None` if the text is nothing like that.
pub(super) fn formatted(text: &str, hex: bool) -> Option<Result<Literal>> {
    let separator =
        [',', '.', '\'', ' '].into_iter().find(|&separator| has_thousands(text, separator));
    match separator.filter(|_| !hex) {
        Some('.') if text.matches('.').count() == 1 => Some(refuse!(
            Ambiguous,
            "the point may be a thousands separator or start a fraction: write the digits alone"
        )),
        Some(separator) => Some(digits(&text.replace(separator, ""), 10)),
        None => floating(text, hex).or_else(|| grouped(text, hex)),
    }
}

/// Such as 97.0 and 9.7E+01, which are whole, and 1.15792E+77, which has lost digits.
fn floating(text: &str, hex: bool) -> Option<Result<Literal>> {
    let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
    let marked = exponent.starts_with('+') || mantissa.contains(['.', ',']);
    let shift = exponent.parse::<isize>().ok().filter(|_| marked)?;
    if !is_decimal(&[whole, fraction].concat()) {
        return None;
    }
    let kept = usize::try_from(shift).unwrap_or(0).min(fraction.len());
    let (integer, rest) = ([whole, &fraction[..kept]].concat(), &fraction[kept..]);
    Some(if shift > kept as isize || integer.len() > EXACT_DIGITS {
        refuse!(
            Ambiguous,
            "a spreadsheet may have dropped digits of this number: enter it again in a cell formatted as text"
        )
    } else if hex
        || shift < 0
        || rest.bytes().any(|c| c != b'0')
        || mantissa.contains(',') && exponent == "0"
    {
        refuse!(
            Malformed,
            "a decimal point or comma has no meaning in a finite field: write a whole number, or a fraction such as 1/2"
        )
    } else {
        digits(&integer, 10)
    })
}

/// Hex in groups, as RFCs and `openssl -text` print it.
fn grouped(text: &str, hex: bool) -> Option<Result<Literal>> {
    let separator = |c: char| c.is_whitespace() || c == ':';
    let prefixed = without_prefix(text, 'x');
    let groups: Vec<&str> =
        prefixed.unwrap_or(text).split(separator).filter(|group| !group.is_empty()).collect();
    if !text.contains(separator) || groups.is_empty() || !groups.iter().all(|group| is_hex(group)) {
        return None;
    }
    let joined = groups.concat();
    Some(if prefixed.is_some() || hex || is_hex_bytes(text) {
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
