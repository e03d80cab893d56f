//! Settles which numbers of a record are hex, where they do not say so themselves.
//!
//! With `--hex`, bare digits are hex, but a number of JSON or Python is decimal all the same. Without
//! the flag, bare digits are decimal, but the standards print hex with no 0x. A number whose base is not the one that
//! the flag implies is rewritten with 0x, which reads the same with the flag and without it.
//!
//! Words such as the `(hex)` of `a (hex) = 11` never change a value. Bare digits that they contradict are refused.
//!
//! A *record* has the input's texts under the *words* that their author chose. *Bare* digits have no 0x in front.
//! `Word::Key` is our own name for a value, such as `p`, and `Word::Synonym` is another name for it, such as `prime`.

use crate::input::Key;
use crate::input::base::Base;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, brackets};
use crate::input::record::{Origin, Record, Word};

/// Rewrites with 0x each number that would otherwise be read in the wrong base.
pub(super) fn settle_bases(record: &mut Record, has_hex_flag: bool) -> Result<()> {
    if has_hex_flag {
        convert_decimals(record);
        return Ok(());
    }
    if matches!(record.origin, Origin::Json | Origin::Assignments) {
        mark_bare_hex(record)?;
    }
    check_stated_base(record)
}

/// A hex number that has so many digits and no letter is one in ten thousand.
const SURELY_DECIMAL: usize = 20;

/// Refuses bare digits that would be read as decimal, if the input says that they are not.
fn check_stated_base(record: &Record) -> Result<()> {
    let all_in_hex = record.has(Word::AllInHex);
    for value in record.values.iter().filter(|value| is_number_word(value.word)) {
        // A value's own name is always believed. A remark on all values may not be meant for a long decimal.
        let most_digits = match value.base {
            Base::NotDecimal => usize::MAX,
            Base::Unstated if all_in_hex => SURELY_DECIMAL - 1,
            _ => continue,
        };
        let depends_on_base = |entry: &str| {
            let digits = entry.trim_start_matches(['-', '0']);
            number::is_hex(digits) && (2..=most_digits).contains(&digits.len())
        };
        // In `0xFFFF 0001` the prefix holds for every group, and a power such as `2^255 - 19` is always decimal.
        let is_plain_to_see =
            value.text.trim_start_matches('-').starts_with("0x") || value.text.contains(['^', '*']);
        if !is_plain_to_see && brackets::list(&value.text).into_iter().any(depends_on_base) {
            return refuse!(
                Ambiguous,
                "the input says that {} is not decimal: write 0x in front of hex, or use --hex if all its values are hex",
                quoted(&value.text)
            );
        }
    }
    Ok(())
}

/// Converts the numbers that are known to be decimal, so that `--hex` leaves their values alone.
fn convert_decimals(record: &mut Record) {
    for value in &mut record.values {
        // A label, the name of a curve, a degree and a seed are read alike with the flag and without it.
        let ignores_hex_flag = matches!(
            value.word,
            Word::Key(Key::Name | Key::Degree | Key::Curve) | Word::Synonym(Key::Name | Key::Seed)
        );
        if value.base == Base::Decimal && !ignores_hex_flag {
            value.text = number::in_hex(&value.text);
        }
    }
}

/// Puts 0x in front of bare hex, in a record that has some.
///
/// A long value with letters in it can be nothing but hex. Beside such a value, one of digits alone is
/// read only if its base makes no difference, or is plain to see.
fn mark_bare_hex(record: &mut Record) -> Result<()> {
    // Wycheproof's test vectors write every number as a string in hex.
    let all_are_hex = record.has(Word::Wycheproof);
    let may_be_hex = record.values.iter_mut().filter(|value| value.base != Base::Decimal);
    let numbers: Vec<_> = may_be_hex.filter(|value| is_number_word(value.word)).collect();
    if !all_are_hex && !numbers.iter().any(|value| number::is_bare_hex(&value.text)) {
        return Ok(());
    }
    let p_is_hex = numbers
        .iter()
        .any(|value| value.word.parameter() == Some(Key::P) && number::is_bare_hex(&value.text));
    let evidence = Evidence { all_are_hex, p_is_hex };
    for value in numbers {
        value.text = if matches!(value.word, Word::Key(Key::Ainvs) | Word::Synonym(Key::Ainvs)) {
            let entries =
                brackets::list(&value.text).into_iter().map(|entry| marked(entry, evidence));
            format!("[{}]", entries.collect::<Result<Vec<_>>>()?.join(","))
        } else {
            marked(&value.text, evidence)?
        };
    }
    Ok(())
}

/// What a record that has bare hex shows about the base of its other numbers.
#[derive(Clone, Copy)]
struct Evidence {
    /// Its format has only hex.
    all_are_hex: bool,
    /// The prime itself is bare hex, so the record probably comes from a standard that prints every number so.
    p_is_hex: bool,
}

/// One number of a record that has bare hex: with 0x if it is hex too, and unchanged if it is decimal or a formula.
/// It is refused if it could be either.
fn marked(text: &str, Evidence { all_are_hex, p_is_hex }: Evidence) -> Result<String> {
    /// A number of so many digits that starts with 0 has been padded to a width, as only hex is.
    const PADDED_DIGITS: usize = 8;
    let sign = if text.starts_with('-') { "-" } else { "" };
    let digits: String = text[sign.len()..].split_whitespace().collect();
    let has_letter = digits.contains(|c: char| c.is_ascii_alphabetic());
    let is_same_in_both_bases = !has_letter && digits.trim_start_matches('0').len() <= 1;
    // `-a` is the negative of a name, though `a` alone is taken for ten.
    let is_negated_name = sign == "-" && has_letter && digits.len() == 1;
    if !number::is_hex(&digits) || is_same_in_both_bases || is_negated_name {
        return Ok(text.into());
    }
    let is_padded = digits.starts_with('0') && digits.len() >= PADDED_DIGITS;
    // As the standards print long hex: `12345678 90123456`.
    let is_in_groups = p_is_hex && text[sign.len()..].trim().contains(' ');
    if all_are_hex || has_letter || is_padded || is_in_groups {
        Ok(format!("{sign}0x{digits}"))
    } else if p_is_hex || digits.len() < SURELY_DECIMAL {
        // Digits alone show that a number is decimal only if they are many, and nothing else speaks for hex.
        refuse!(
            Ambiguous,
            "other values are in hex, so {} may be hex or decimal: use --hex, or write 0x where hex is meant",
            quoted(text)
        )
    } else {
        Ok(text.into())
    }
}

/// Whether the word stands for one of the large numbers, which a standard may print in hex.
fn is_number_word(word: Word) -> bool {
    match word {
        Word::Key(key) | Word::Synonym(key) => {
            let is_coefficient = matches!(key, Key::A | Key::B | Key::C | Key::D | Key::Ainvs);
            is_coefficient || matches!(key, Key::P | Key::Q | Key::Order | Key::Cofactor)
        }
        // These are the names a1 to a6, q, n, r and h, and then the coordinates of the base point.
        Word::Invariant(_) | Word::Q | Word::N | Word::Subgroup | Word::H => true,
        Word::Gx | Word::Gy | Word::X | Word::Y => true,
        _ => false,
    }
}
