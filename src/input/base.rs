//! Recognises the words with which an input states the base of its numbers: the remark in `a (hex) = 11`, a key such
//! as `"radix": 16`, or a sentence such as "All values are in hexadecimal".

use super::number;

/// What is known about the base of a value's digits, where they have no prefix such as 0x.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Unstated,
    /// The value is a number of JSON or Python, or has a name such as `p (dec)`. `--hex` does not apply to it.
    Decimal,
    /// The value has a name such as `a (hex)` or `a (base 2)`.
    NotDecimal,
}

impl Base {
    /// The base that the remark in a name such as `a (hex)` states.
    pub fn of_name(name: &str) -> Self {
        let Some((_, remark)) = name.split_once('(') else { return Self::Unstated };
        let words = words_of(remark);
        let others = ["0x", "bin", "binary", "base2", "oct", "octal", "base8"];
        if has_any(&words, &HEX) || has_any(&words, &others) {
            Self::NotDecimal
        } else if has_any(&words, &DECIMAL) {
            Self::Decimal
        } else {
            Self::Unstated
        }
    }
}

const HEX: [&str; 3] = ["hex", "hexadecimal", "base16"];
const DECIMAL: [&str; 3] = ["dec", "decimal", "base10"];

/// Whether the text says that numbers in general are hex, as `All values in hex`, `In hex:` and `radix = 16` do.
/// `The seed in hex` is about one value, and `Hex values start with 0x` is not about bare digits.
pub(super) fn says_all_are_hex(text: &str) -> bool {
    const GENERAL: [&str; 7] =
        ["all", "values", "numbers", "integers", "parameters", "coefficients", "constants"];
    const FILLERS: [&str; 6] = ["in", "number", "format", "encoding", "notation", "radix"];
    // This quick test spares most texts the work below.
    if !text.contains(['x', 'X']) && !text.contains("16") {
        return false;
    }
    // In `hex values, not decimal` and `hex, no 0x`, these phrases only stress that bare digits are hex.
    let stresses = ["not decimal", "no 0x prefix", "no 0x", "without 0x"];
    let text = &stresses.iter().fold(text.to_lowercase(), |text, phrase| text.replace(phrase, ""));
    let words = words_of(text);
    let has_no_subject =
        words.iter().all(|word| HEX.contains(&&**word) || FILLERS.contains(&&**word));
    let is_general = has_no_subject || has_any(&words, &GENERAL);
    is_general && has_any(&words, &HEX) && !has_any(&words, &DECIMAL) && !text.contains("0x")
}

/// Whether the text has a word such as "decimal".
pub(super) fn speaks_of_decimal(text: &str) -> bool {
    has_any(&words_of(text), &DECIMAL)
}

/// The words in lower case. `base 16` and `radix = 16` each give the one word `base16`.
fn words_of(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    for word in number::words(text) {
        match words.last_mut() {
            Some(last) if (last == "base" || last == "radix") && word.parse::<u8>().is_ok() => {
                *last = format!("base{word}");
            }
            _ => words.push(word.to_lowercase()),
        }
    }
    words
}

fn has_any(words: &[String], wanted: &[&str]) -> bool {
    words.iter().any(|word| wanted.contains(&word.as_str()))
}
