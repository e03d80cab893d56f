//! A plain line: one curve, with no names for its values. `97 2 3`, `(97, [2, 3])` and `P-256` are such lines.
//!
//! The line is cut into values, and their number says which [`Key`]s they are: three values are p, a and b, and fewer
//! are what the flags leave out. If lines end in orders, as `97 2 3 100` does for `verify`, the last value is the order.
//!
//! A line that is no curve is either a damaged curve, such as `97 2`, or words, such as `Some test curves`. A damaged
//! curve is an error, but words may be a title. Much of this file serves to tell them apart.

use super::{Context, catalogue, cells};
use crate::input::error::{ErrorKind, InputError, Result, refuse};
use crate::input::number::{self, brackets};
use crate::input::record::{Origin, Record, Word};
use crate::input::{Key, named};

/// Up to this length a word may have only hex digits by accident, as "added" and "decade" do.
const LONGEST_HEX_WORD: usize = 6;

/// The size in a curve's name has three digits, as in `P-256`.
const DIGITS_OF_SIZE: usize = 3;

/// A number of up to so many digits at the end of a title may be a year.
const DIGITS_OF_YEAR: usize = 4;

/// What a line with no names in it turns out to be.
pub(super) enum Plain {
    /// The line is meant as a curve. If it is damaged, this holds the error.
    Curve(Result<Record>),
    /// It could not be a curve, even a damaged one.
    Words,
}

/// How many values a line has, and how many of them are numeric. A claimed order counts.
#[derive(Clone, Copy)]
struct Tally {
    all: usize,
    numeric: usize,
}

impl Context<'_> {
    /// Reads a line as a row of a published list, as the name of a curve, or as the values of one.
    pub(super) fn plain(&self, line: &str) -> Plain {
        let line = without_comment(line);
        if let Some(record) = catalogue::curve_over_q(line, self.flags) {
            return Plain::Curve(Ok(record));
        }
        let mut values = match self.values(line) {
            Ok(values) => values,
            Err(_) if !line.contains(|c: char| c.is_ascii_digit()) => return Plain::Words,
            Err(error) => return Plain::Curve(Err(error)),
        };
        if let Some(record) = catalogue::row_of_parameters(&values, self.flags) {
            return Plain::Curve(Ok(record));
        }
        let numeric = values.iter().filter(|value| self.is_numeric(value)).count();
        let tally = Tally { all: values.len(), numeric };
        let order =
            values.pop_if(|last| self.lines_end_in_order && tally.all > 1 && self.is_numeric(last));
        let record = match self.name_of_curve(&values, tally, order.as_deref()) {
            Some(name) => Ok(Record::new(Origin::Line).with(Key::Curve, name)),
            None if self.is_prose(line, &values, tally) => return Plain::Words,
            None => self.record_of_values(values, tally),
        };
        Plain::Curve(record.map(|record| record.with_optional(Key::Order, order)))
    }

    /// Whether a value is meant as a number or an expression, though perhaps not a readable one.
    pub(super) fn is_numeric(&self, value: &str) -> bool {
        if value.starts_with(|c: char| c.is_ascii_digit()) {
            return true;
        }
        let tidied = number::tidy(value);
        // `-3`, `(1<<7)-1`, or a spreadsheet's `=97` and `'97`.
        let is_expression = tidied
            .starts_with(|c: char| c.is_ascii_digit() || "-+([='".contains(c))
            && tidied.contains(char::is_numeric);
        let may_be_hex = self.flags.hex || value.len() > LONGEST_HEX_WORD;
        let is_hex = may_be_hex && value.split(':').all(number::is_hex);
        // `z` and `z^2+1` are elements of an extension field.
        let is_polynomial = self.flags.may_have_letters()
            && (value.chars().count() == 1 || value.contains(['^', '*', '+']));
        // `p-3` is a coefficient, and `p-256` is a name.
        let offset = value.strip_prefix("p-").or(value.strip_prefix("p+"));
        let is_near_p = offset.is_some_and(|offset| {
            offset.starts_with(char::is_numeric) && offset.len() < DIGITS_OF_SIZE
        }) && named::lookup(value).is_none();
        is_expression || is_hex || is_polynomial || is_near_p
    }

    /// The values joined into one name, if they name a standard curve or seem meant to.
    /// `order` is the claimed order that has been taken off their end.
    fn name_of_curve(
        &self,
        values: &[String],
        tally: Tally,
        order: Option<&str>,
    ) -> Option<String> {
        // Two kinds of name look numeric: an object identifier, such as 1.3.132.0.10, and "Ed25519", which is all hex.
        let is_numeric_name = |value: &String| {
            value.matches('.').count() > 3
                || value.starts_with(char::is_alphabetic)
                    && !self.flags.hex
                    && named::lookup(value).is_some()
        };
        if tally.numeric == tally.all && !values.first().is_some_and(is_numeric_name) {
            return None;
        }
        let name = values.join(" ");
        (named::lookup(&name).is_some() || self.is_damaged_name(&name, order)).then_some(name)
    }

    /// Whether words that name no known curve are meant as a name. They are if they are near a known name, as
    /// `secp112rl` is, or if an order follows them, as in `mycurve 12345`.
    fn is_damaged_name(&self, name: &str, order: Option<&str>) -> bool {
        // The only number that is a word of a name is a size, as in "P 256".
        let looks_like_name = name.starts_with(char::is_alphabetic)
            && name
                .split(' ')
                .skip(1)
                .all(|word| !self.is_numeric(word) || word.len() == DIGITS_OF_SIZE);
        // In "Test curves 2024" the number is no order. In "curve7 100" it is one, since titles seldom have such words.
        let has_digit = name.contains(|c: char| c.is_ascii_digit());
        let has_order = order.is_some_and(|order| has_digit || order.len() > DIGITS_OF_YEAR);
        looks_like_name && (has_order || named::is_misspelt(name))
    }

    /// Whether the line has too many words, or too few numbers, to be even a damaged curve.
    fn is_prose(&self, line: &str, values: &[String], tally: Tally) -> bool {
        let is_word = |word: &str| {
            word.len() > 2 && word.chars().all(char::is_alphabetic) && !number::is_hex(word)
        };
        let has_word = || number::words(line).any(is_word);
        if line.starts_with(|c: char| c.is_ascii_digit()) {
            // A line that starts with a number is prose in two cases: "2024 curves" has no other number, and
            // "12 March 2026" is a date. "97 2 three" is neither, and so is a damaged curve.
            let is_date = || {
                let starts_with_day = values[0].len() <= 2;
                let has_month = number::words(line).nth(1).is_some_and(is_word);
                let is_about_half_numbers = 2 * tally.numeric <= tally.all + 1;
                starts_with_day && has_month && is_about_half_numbers
            };
            return tally.numeric < tally.all && has_word() && (tally.numeric == 1 || is_date());
        }
        // "Table 1 of 2" is prose for its word. "x y 3" has no word and as many values as a curve, so it is a damaged one.
        let is_mostly_text =
            2 * tally.numeric <= tally.all && (has_word() || self.keys(values.len()).is_none());
        // "Sizes: 128 192 256" has a label.
        tally.numeric == 0 || is_mostly_text || line.contains(':') && has_word()
    }

    /// The values of a line. A list of coefficients in brackets is one value.
    fn values(&self, line: &str) -> Result<Vec<String>> {
        // The commonest kind of line needs none of the work below.
        if line.bytes().all(|c| c.is_ascii_digit() || c == b' ') {
            return Ok(line.split_ascii_whitespace().map(Into::into).collect());
        }
        match values_of_tuple(line).or_else(|| values_around_list(line)) {
            Some(values) => Ok(values),
            None => self.separated_values(line),
        }
    }

    /// The values between separators. If one kind of separator cuts the line well, a value may have blanks in it, as in
    /// `10^2 - 3, 2, 3`. Otherwise every blank, comma and semicolon separates, as in `101, 2; 3`.
    fn separated_values(&self, line: &str) -> Result<Vec<String>> {
        let delimiter =
            b"\t;,".iter().copied().find(|&delimiter| line.contains(char::from(delimiter)));
        let mut cells = cells::split(line, delimiter.unwrap_or(b' '), None)?;
        // Empty cells at the end mean nothing, and neither do tabs that only line up columns.
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells.retain(|cell| !cell.is_empty() || delimiter != Some(b'\t'));
        // Quotes or an empty cell, as in `97,,3`, show that a program wrote the row, so its cells are believed.
        let is_row_of_csv = line.contains('"') || cells.iter().any(String::is_empty);
        let count_without_order = cells.len().saturating_sub(self.lines_end_in_order.into());
        // The cells are as many as a curve has values, and no cell holds two values, as `2 3` does.
        let is_well_cut = || {
            self.keys(count_without_order).is_some()
                && !cells.iter().any(|cell| number::has_gap(cell))
        };
        if delimiter.is_none() || is_row_of_csv || is_well_cut() {
            return Ok(cells);
        }
        let words = || line.split(|c: char| c.is_whitespace() || c == ';');
        // In `97 1,009 3`, the comma may separate thousands or values.
        if !line.starts_with(char::is_alphabetic)
            && let Some(word) =
                words().find(|&word| word != line && number::has_thousands(word, ','))
        {
            return refuse!(
                Ambiguous,
                "expected {}, but {word} may be one value or several: write its digits alone, or put it in quotes",
                self.expected()
            );
        }
        let values = words().flat_map(|word| word.split(','));
        Ok(values.filter(|value| !value.is_empty()).map(Into::into).collect())
    }

    /// The keys that so many values on a line stand for, or `None` if no curve has so many.
    /// Three values are always p and the two coefficients. The meaning of fewer depends on the flags.
    fn keys(&self, count: usize) -> Option<Vec<Key>> {
        let [first, second] = self.flags.form_or_default().coefficients();
        let all = vec![Key::P, first, second];
        if count == all.len() {
            return Some(all);
        }
        if count == 0 {
            return None;
        }
        let is_set =
            |key: Key| if key == Key::P { self.flags.has_field() } else { self.flags.has(key) };
        // With `--p 97 --a 2`, the line `3` is b.
        let still_needed = self.flags.missing();
        // With `--p 97 --form montgomery`, the line `6 2` is a and b, though b has a default and is not needed.
        let left_out = all.iter().copied().filter(|&key| !is_set(key)).collect();
        // With `--p 97 --a 2`, the line `5 3` is a and b, and overrides the flag's a.
        let coefficients = if is_set(Key::P) { vec![first, second] } else { Vec::new() };
        [still_needed, left_out, coefficients].into_iter().find(|keys| keys.len() == count)
    }

    /// Gives each value its key. A claimed order has been taken off `values`, and is still in the tally.
    fn record_of_values(&self, values: Vec<String>, tally: Tally) -> Result<Record> {
        let ends_in_list = values.last().is_some_and(|last| last.starts_with('['));
        // The last value should have been an order, and is not numeric. A line of one value is not asked for an order.
        let has_order = values.len() < tally.all;
        let lacks_order = self.lines_end_in_order && !has_order && tally.all != 1;
        let keys = match values.len() {
            1 if ends_in_list => Some(vec![Key::Ainvs]),
            2 if ends_in_list => Some(vec![Key::P, Key::Ainvs]),
            _ if ends_in_list || lacks_order => None,
            count => self.keys(count),
        };
        let Some(keys) = keys else {
            let noun = if tally.all == 1 { "value" } else { "values" };
            return refuse!(
                Malformed,
                "expected {}, but found {} {noun}",
                self.expected(),
                tally.all
            );
        };
        let mut record = Record::new(Origin::Line);
        for (key, value) in keys.into_iter().zip(values) {
            cells::check_sign(Word::Key(key), &value)?;
            record.push(Word::Key(key), value);
        }
        Ok(record)
    }

    /// What a line should have, for a message: `p a b`, if the flags give nothing.
    fn expected(&self) -> String {
        let keys =
            self.flags.missing().into_iter().chain(self.lines_end_in_order.then_some(Key::Order));
        format!("`{}`", keys.map(Key::name).collect::<Vec<_>>().join(" "))
    }

    /// The error for a line of words where a curve should be.
    pub(super) fn words_error(&self) -> InputError {
        let message = format!(
            "expected {}, an equation, a curve's name or a header, but found words",
            self.expected()
        );
        InputError::new(ErrorKind::Malformed, message)
    }

    /// The error for a whole input that has words and no curve.
    pub(super) fn no_curve_error(&self) -> InputError {
        let message = format!(
            "expected a curve, but found words: we read {}, equations, names, tables, JSON, lists such as `p = 97`, public keys, and scripts in Sage, Python, GP or Magma",
            self.expected()
        );
        InputError::new(ErrorKind::Malformed, message)
    }
}

/// The line up to its first #, trimmed.
pub(super) fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default().trim()
}

/// The values of a line that is all one tuple or list, such as `(97, 2, 3)`.
fn values_of_tuple(line: &str) -> Option<Vec<String>> {
    let inner = brackets::inside(line.trim_end_matches([',', ';']))?;
    let mut entries = brackets::split(inner, &[',']);
    if entries.len() < 2 {
        return None;
    }
    entries.pop_if(|last| last.is_empty());
    // `[2, 3]` and `(0, 0, 0, 2, 3)` are each one list of coefficients, but `(2, 3)` is two values.
    let has_length_of_ainvs = entries.len() == 5 || entries.len() == 2 && !line.starts_with('(');
    if has_length_of_ainvs && entries.iter().all(|entry| !entry.starts_with('[')) {
        return Some(vec![format!("[{}]", entries.join(","))]);
    }
    Some(entries.into_iter().map(Into::into).collect())
}

/// The values of a line with a list among them, such as `97 [2, 3]`.
fn values_around_list(line: &str) -> Option<Vec<String>> {
    let (start, end) = line.find('[').zip(line.rfind(']')).filter(|(start, end)| start < end)?;
    let is_separator = |c: char| c.is_whitespace() || c == ',' || c == ';';
    let before = line[..start].split(is_separator);
    let after = line[end + 1..].split(is_separator);
    let values =
        before.chain([&line[start..=end]]).chain(after).map(|value| value.trim_matches('"'));
    Some(values.filter(|value| !value.is_empty()).map(Into::into).collect())
}
