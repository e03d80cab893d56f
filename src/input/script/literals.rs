//! Numbers as a script writes them: `97`, `0x61`, `1e9`, Sage's `5r`, and the digits in `int("ff", 16)`.
//!
//! [`Language::List`] is no real language, but a list of assignments such as a standard prints. Its numbers are
//! read by the rules for the value of a flag, which are in [`number`].
//!
//! The [`Sort`] of a number is its type in the script. `Sort::Native` is Python's `int`, and `Sort::Integer` is the
//! integer of Sage, GP and Magma.

use super::Interpreter;
use super::numbers::{Number, Sort};
use super::value::{Value, shown};
use crate::input::error::{Result, refuse};
use crate::input::number::{self, Dialect, X, Z};
use crate::input::syntax::Language;
use num_bigint::BigInt;

/// Each prefix that names a base, with that base.
const PREFIXES: [(&str, u32); 6] =
    [("0x", 16), ("0X", 16), ("0o", 8), ("0O", 8), ("0b", 2), ("0B", 2)];

impl Interpreter<'_> {
    /// Pays for reading these digits from the script's budget of work.
    pub(super) fn spend_on_digits(&mut self, digits: &str) -> Result<()> {
        const BITS_PER_DIGIT: u64 = 4;
        // The price is that of one product of numbers of this size, which is a power with an exponent of one bit.
        self.calculator.spend_on_power(1, BITS_PER_DIGIT * digits.len() as u64)
    }

    /// The value of a word that starts with a digit.
    pub(super) fn literal(&mut self, word: &str) -> Result<Number> {
        let language = self.setting.language;
        self.spend_on_digits(word)?;
        if language == Language::List {
            // JavaScript writes a long integer as `97n`.
            let digits = word.trim_end_matches('n');
            let value = number::evaluate(digits, Dialect::integers(self.setting.flags.hex))?;
            return Ok(Number::new(value, Sort::Integer, None));
        }
        if let Some(value) = small_float(word) {
            return Ok(Number::whole(value.into(), Sort::Float));
        }
        // Sage's `5r` and Python 2's `5L` are both integers of Python's own type.
        let digits = word.strip_suffix(['r', 'R', 'L']).unwrap_or(word);
        let has_suffix = digits.len() < word.len();
        let is_native = language == Language::Python || has_suffix;
        let sort = if is_native { Sort::Native } else { Sort::Integer };
        let number = Number::whole(integer_in(digits, 0)?, sort);
        // Over a field of 2^n elements with the generator z, the bits of `a = 0x1b` mean z⁴ + z³ + z + 1, and not 27.
        // The field is not known yet, so the spelling is kept with the number.
        let may_be_bit_vector = ["0x", "0X", "0b"].iter().any(|prefix| digits.starts_with(prefix));
        Ok(if may_be_bit_vector { number.written_as(digits) } else { number })
    }

    /// The right side of a line such as `b = 2^7 - 1` in a list of assignments. If the text is a formula, it becomes a
    /// number that later lines can use, and otherwise a string. Both keep the text, because its meaning as a
    /// parameter of the curve depends on the field, which is not known yet.
    pub(super) fn written(&mut self, text: &str) -> Value {
        // The first name in the text is its *letter*, the variable of a polynomial, unless the text is bare hex such as
        // `ff01`. `tidy` takes off quotes, and turns LaTeX and Unicode signs into plain ones.
        let tidied = number::tidy(text);
        let letter = if number::is_hex(&tidied) { None } else { number::first_letter(&tidied) };
        let letters = Vec::from_iter(letter.map(String::from));
        let dialect = Dialect { letters: &letters, ..Dialect::integers(self.setting.flags.hex) };
        let Ok(value) = number::evaluate_within(text, dialect, &mut self.calculator) else {
            return Value::Text(text.into());
        };
        // `bottom` is the denominator, if there is one.
        let sort = if value.bottom.is_some() { Sort::Fraction } else { Sort::Integer };
        // Each term has an array of exponents. `evaluate_within` puts that of the letter at the index Z, and a `Number`
        // needs it at the index X.
        let value = value.with_letter_moved(Z, X);
        Number::new(value, sort, letter.map(Into::into)).written_as(text).into()
    }
}

/// The value of a float such as `1e9` or `25E3`, if it is a whole number that fits in 64 bits.
fn small_float(word: &str) -> Option<u64> {
    let (digits, exponent) = word.split_once(['e', 'E'])?;
    let power_of_ten = 10u64.checked_pow(exponent.parse().ok()?)?;
    digits.parse::<u64>().ok()?.checked_mul(power_of_ten)
}

/// The integer that `text` writes in this base. As for Python's `int`, the base 0 means that a prefix such as `0x`
/// names the base, and that digits with no prefix are decimal.
pub(super) fn integer_in(text: &str, base: u32) -> Result<BigInt> {
    /// The calculator allows no value more bits than this, so none needs more digits, even in base 2.
    const MOST_DIGITS: usize = 1 << 16;
    let is_negative = text.trim().starts_with('-');
    let unsigned = text.trim().trim_start_matches('-');
    // A prefix counts only if it agrees with the given base: in base 16, `0b1` is three digits.
    let prefix = PREFIXES.into_iter().find(|&(prefix, its_base)| {
        unsigned.starts_with(prefix) && (base == 0 || base == its_base)
    });
    // To Python 2 and to C, 010 is 8. A single digit, as in 07, is the same in both bases.
    let may_be_octal = unsigned.starts_with('0') && unsigned.trim_start_matches('0').len() > 1;
    if base == 0 && prefix.is_none() && may_be_octal {
        return refuse!(Ambiguous, "a number that starts with 0 may be octal");
    }
    if text.len() > MOST_DIGITS {
        return refuse!(TooLarge, "the number is too large");
    }
    let (digits, radix) = match prefix {
        Some((prefix, its_base)) => (&unsigned[prefix.len()..], its_base),
        None if base == 0 => (unsigned, 10),
        None => (unsigned, base),
    };
    // `parse_bytes` would panic on any other radix, and would accept the sign in `0x-5`.
    if (2..=36).contains(&radix)
        && !digits.starts_with(['+', '-'])
        && let Some(value) = BigInt::parse_bytes(digits.as_bytes(), radix)
    {
        return Ok(if is_negative { -value } else { value });
    }
    refuse!(Unsupported, "{} is not written as an integer", shown(text))
}
