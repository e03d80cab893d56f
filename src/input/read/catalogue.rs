//! Rows of published lists that have a curve on each line and no header, so that only their shape shows what they are.
//!
//! Cremona's tables and the LMFDB have curves over Q: `37 a 1 [0,0,1,-1,0] 1 1`. The tools ECTester and ecgen have
//! rows of numbers in a fixed order: `0x61,0x2,0x3,0x3,0x6,0x5,0x14`.

use crate::input::number::{self, Dialect, brackets};
use crate::input::record::{Origin, Record, Word};
use crate::input::{Description, Key};

/// The record of a row of Cremona's tables or of a download from the LMFDB. Such a row has a label, and somewhere
/// after it a list of five integers, which are the coefficients a₁, a₂, a₃, a₄, a₆.
pub(super) fn curve_over_q(line: &str, flags: &Description) -> Option<Record> {
    /// A longer list is not parsed, since that takes quadratic time.
    const LONGEST_LIST: usize = 10_000;
    if !line.contains('[') || flags.hex {
        return None;
    }
    // The LMFDB writes a row as `["37.a1", 37, [], [0, 0, 1, -1, 0]],`.
    let line = line.trim_start_matches(['[', '"', '\'']);
    let label = label(line)?;
    let has_five_integers = |list: &&str| {
        list.len() < LONGEST_LIST
            && list.split(',').count() == 5
            && list.split(',').all(|entry| entry.trim().parse::<num_bigint::BigInt>().is_ok())
    };
    let mut lists = line.split('[').skip(1).filter_map(|rest| Some(rest.split_once(']')?.0));
    let list = lists.find(has_five_integers)?;
    Some(Record::new(Origin::Line).with(Key::Name, label).with(Key::Ainvs, format!("[{list}]")))
}

/// The label that starts the line: a conductor, the letters of an isogeny class, and perhaps the curve's number in it.
/// It is written `37.a1`, `37a1`, or `37 a 1`.
fn label(line: &str) -> Option<String> {
    let mut words = line.split([' ', '\t', ',', '"', '\'']).filter(|word| !word.is_empty());
    let mut label = words.next()?.to_string();
    // A conductor alone is followed by the class, and then by the number unless the list comes at once: `37 a [0,…`.
    if label.parse::<u64>().is_ok() {
        label += words.next()?;
        label.extend(words.next().filter(|word| !word.starts_with('[')));
    }
    let is_digit = |c: char| c.is_ascii_digit();
    let has_conductor = label.starts_with(is_digit) && !label.starts_with('0');
    let class =
        label.trim_start_matches(is_digit).trim_start_matches('.').trim_end_matches(is_digit);
    let has_class = !class.is_empty() && class.bytes().all(|c| c.is_ascii_alphabetic());
    (has_conductor && has_class).then_some(label)
}

/// The record of ECTester's `p,a,b,gx,gy,n,h` or `m,e1,e2,e3,a,b,gx,gy,n,h`, or of ecgen's `m,e1,e2,e3,a,b`.
///
/// (gx, gy) is the base point, n its order and h the cofactor. A row that starts with m is over the binary field with
/// the modulus z^m + z^e₁ + z^e₂ + z^e₃ + 1.
pub(super) fn row_of_parameters(values: &[String], flags: &Description) -> Option<Record> {
    const BINARY_FIELD: [Word; 4] =
        [Word::M, Word::Exponent(1), Word::Exponent(2), Word::Exponent(3)];
    const AFTER_FIELD: [Word; 6] =
        [Word::Key(Key::A), Word::Key(Key::B), Word::Gx, Word::Gy, Word::N, Word::H];
    /// A decimal value of up to so many characters may be a piece of a number with thousands separators.
    const LONGEST_PIECE: usize = 7;
    let field: &[Word] = match values.len() {
        7 => &[Word::Key(Key::P)],
        6 | 10 => &BINARY_FIELD,
        _ => return None,
    };
    // ECTester may write hex with no 0x. If one value shows that, all the values are hex.
    let is_hex = flags.hex || values.iter().any(|value| number::is_bare_hex(value));
    let prefixed = |value: &String| {
        if is_hex && number::is_hex(value) { format!("0x{value}") } else { value.clone() }
    };
    let values: Vec<String> = values.iter().map(prefixed).collect();
    let is_number =
        |value: &String| number::looks_numeric(value) && brackets::inside(value).is_none();
    // `1,000,003,2,1,009` also falls into six values, but all of them are short and decimal.
    let is_long_or_hex = values.iter().any(|value| value.len() > LONGEST_PIECE)
        || values.iter().all(|value| value.starts_with("0x"));
    if !values.iter().all(is_number)
        || !is_long_or_hex
        || field == BINARY_FIELD && !is_binary_field(&values[..BINARY_FIELD.len()])
    {
        return None;
    }
    let mut record = Record::new(Origin::Parameters);
    for (&word, value) in field.iter().chain(&AFTER_FIELD).zip(values) {
        record.push(word, value);
    }
    Some(record)
}

/// Whether the values are m, e₁, 0, 0 for z^m + z^e₁ + 1, or m and the three middle exponents of a modulus with five
/// terms, in falling or in rising order.
fn is_binary_field(values: &[String]) -> bool {
    let exponent =
        |text: &String| u16::try_from(number::integer("", text, Dialect::default()).ok()?).ok();
    let descends = |exponents: &[u16]| exponents.is_sorted_by(|high, low| high > low);
    match values.iter().map(exponent).collect::<Option<Vec<u16>>>().as_deref() {
        Some(&[m, e1, 0, 0]) => descends(&[m, e1, 0]),
        Some(&[m, e1, e2, e3]) => descends(&[m, e1, e2, e3, 0]) || descends(&[m, e3, e2, e1, 0]),
        _ => false,
    }
}
