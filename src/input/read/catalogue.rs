//! Published lists that have a curve on each line and no header.

use crate::input::number::{self, Dialect, brackets};
use crate::input::record::{Origin, Record, Word};
use crate::input::{Description, Key};

/// A row of Cremona's tables or of a download from the LMFDB: a label, and somewhere after it a list
/// of five integers. The label is `37.a1`, `37a1`, or `37 a 1`.
pub(super) fn curve_over_q(line: &str, flags: &Description) -> Option<Record> {
    if !line.contains('[') || flags.hex {
        return None;
    }
    let line = line.trim_start_matches(['[', '"', '\'']);
    let mut words = line.split([' ', '\t', ',', '"', '\'']).filter(|word| !word.is_empty());
    let first = words.next()?;
    let label = match first.parse::<u64>() {
        Ok(_) => [
            first,
            words.next()?,
            words.next().filter(|word| !word.starts_with('[')).unwrap_or_default(),
        ]
        .concat(),
        Err(_) => first.into(),
    };
    let class = label.trim_start_matches(|c: char| c.is_ascii_digit());
    let letters = class.trim_start_matches('.').trim_end_matches(|c: char| c.is_ascii_digit());
    if class == label
        || label.starts_with('0')
        || letters.is_empty()
        || !letters.bytes().all(|c| c.is_ascii_alphabetic())
    {
        return None;
    }
    let is_curve = |list: &&str| {
        list.split(',').count() == 5
            && list.split(',').all(|entry| entry.trim().parse::<num_bigint::BigInt>().is_ok())
    };
    let list = line
        .split('[')
        .skip(1)
        .filter_map(|rest| Some(rest.split_once(']')?.0))
        .filter(|list| list.len() < 10_000)
        .find(is_curve)?;
    Some(Record::new(Origin::Line).with(Key::Name, label).with(Key::Ainvs, format!("[{list}]")))
}

/// ECTester's `p,a,b,gx,gy,n,h`, the same with `m,e1,e2,e3` for p, and ecgen's `m,e1,e2,e3,a,b`.
pub(super) fn without_header(values: &[String], flags: &Description) -> Option<Record> {
    const FIELD: [Word; 4] = [Word::M, Word::Exponent(1), Word::Exponent(2), Word::Exponent(3)];
    const REST: [Word; 6] =
        [Word::Key(Key::A), Word::Key(Key::B), Word::Gx, Word::Gy, Word::N, Word::H];
    let (field, rest): (&[Word], &[Word]) = match values.len() {
        6 => (&FIELD, &REST[..2]),
        7 => (&[Word::Key(Key::P)], &REST),
        10 => (&FIELD, &REST),
        _ => return None,
    };
    // Numbers with thousands separators can also fall into so many pieces, but those are short and decimal.
    let is_hex = flags.hex || values.iter().any(|value| number::is_bare_hex(value));
    let prefixed = |value: &String| {
        if is_hex && number::is_hex(value) { format!("0x{value}") } else { value.clone() }
    };
    let values: Vec<String> = values.iter().map(prefixed).collect();
    if !values.iter().all(|value| number::looks_numeric(value) && brackets::inside(value).is_none())
        || !values.iter().any(|value| value.len() > 7)
            && !values.iter().all(|value| value.starts_with("0x"))
    {
        return None;
    }
    if field.len() > 1 && !is_binary_field(&values[..4]) {
        return None;
    }
    let mut record = Record::new(Origin::Parameters);
    field.iter().chain(rest).zip(values).for_each(|(&word, value)| record.push(word, value));
    Some(record)
}

/// Whether these are the degree and the middle exponents of a trinomial or a pentanomial.
fn is_binary_field(values: &[String]) -> bool {
    let exponent =
        |text: &String| u16::try_from(number::integer("", text, Dialect::default()).ok()?).ok();
    match values.iter().map(exponent).collect::<Option<Vec<u16>>>().as_deref() {
        Some(&[m, e1, 0, 0]) => 0 < e1 && e1 < m,
        Some(&[m, e1, e2, e3]) => {
            m > e1 && e1 > e2 && e2 > e3 && e3 > 0 || m > e3 && e3 > e2 && e2 > e1 && e1 > 0
        }
        _ => false,
    }
}
