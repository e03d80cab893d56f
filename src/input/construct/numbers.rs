//! Reads the two kinds of text that are no formulas: a list of known primes, and a string of bytes.

use crate::input::number;
use num_bigint::BigUint;

/// Every number in a text of any layout: decimal, or hex with 0x. Signs and other words are skipped, and so are
/// numbers of more than 2000 characters. A backslash at the end of a line joins it to the next.
///
/// ```
/// assert_eq!(schoof::input::numbers_in("[[2, 3], [0x1f, 1]]"), [2u8, 3, 31, 1].map(Into::into));
/// ```
pub fn numbers_in(text: &str) -> Vec<BigUint> {
    /// No number that is factored has more digits.
    const MOST_DIGITS: usize = 2000;
    // Text in UTF-16 has a zero byte beside each digit.
    let text = text.replace("\\\r\n", "").replace("\\\n", "").replace('\0', "");
    let number = |word: &str| match word.strip_prefix("0x").or(word.strip_prefix("0X")) {
        Some(digits) => BigUint::parse_bytes(digits.as_bytes(), 16),
        // Python 2 marks a long integer with L.
        None => word.trim_end_matches('L').parse().ok(),
    };
    text.split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| word.len() <= MOST_DIGITS)
        .filter_map(number)
        .collect()
}

/// The bytes of a text in hex, such as the seed from which a standard curve was generated. It may start with 0x, and
/// have any blanks or colons between its digits. `None` if it has any other character. So `1:02` gives 1, 2.
pub fn hex_bytes(text: &str) -> Option<Vec<u8>> {
    // `tidy` trims the text, drops quotes around it, and replaces typographic signs by plain ones.
    let text = number::tidy(text);
    let mut digits = Vec::new();
    for c in text.strip_prefix("0x").unwrap_or(&text).chars() {
        if !c.is_whitespace() && c != ':' {
            digits.push(c.to_digit(16)? as u8);
        }
    }
    // Digits are paired from the right, so that an odd one out is the whole first byte.
    let byte = |pair: &[u8]| pair.iter().fold(0, |byte, digit| byte << 4 | digit);
    Some(digits.rchunks(2).rev().map(byte).collect())
}
