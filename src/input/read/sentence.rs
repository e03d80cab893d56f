//! A curve as one sentence on a line: an equation such as `y^2 = x^3 + 2x + 3 mod 97`, or a constructor such as
//! `ellinit([2, 3], 97)`.
//!
//! The sentence goes into its record whole, as a [`Word::Statement`]. This file only cuts off the order that may be
//! claimed after it, and says whether an equation is a curve by itself or belongs to a list of assignments.

use super::Context;
use super::plain::without_comment;
use crate::input::number::{self, brackets};
use crate::input::record::{Origin, Record, Word};
use crate::input::{Key, statement};

impl Context<'_> {
    /// The record of an equation or a constructor, with the number after it if lines end in orders.
    pub(super) fn statement(&self, line: &str) -> Record {
        let line = without_comment(line);
        let mut record = Record::new(Origin::Line);
        if self.lines_end_in_order
            && let Some((sentence, order)) = split_off_order(line)
        {
            record.push(Word::Statement, sentence);
            record.push(Word::Key(Key::Order), order);
        } else {
            record.push(Word::Statement, line);
        }
        record
    }

    /// Whether an equation needs nothing from the lines around it. `y^2 = x^3 + ax + 3 mod 97` needs a value for a,
    /// and `y^2 = x^3 + 2x + 3` needs a field unless the flags give one. An order is needed too if lines end in orders.
    pub(super) fn is_self_contained(&self, line: &str) -> bool {
        let record = self.statement(line);
        let Ok(parts) = statement::cut(record.get(Word::Statement).unwrap_or_default()) else {
            // The error is then reported for this line alone.
            return true;
        };
        // The coordinates need no value, and nor does the field's generator, which is z if the modulus is z^2 + 1.
        let modulus = parts.get(Key::Modulus).or(self.flags.get(Key::Modulus));
        let field_letters: String = modulus.into_iter().flat_map(number::names).collect();
        let is_free_letter =
            |c: char| c.is_alphabetic() && !"xyXY".contains(c) && !field_letters.contains(c);
        let needs_value = |word: &str| {
            let is_number = word.starts_with("0x") || self.flags.hex && number::is_hex(word);
            // A cast such as `Mod(2, 97)`, or LaTeX's `\frac{1}{2}`.
            let is_function = number::CASTS.contains(&word) || word == "frac";
            !is_number && !is_function && word.contains(is_free_letter)
        };
        let texts = [Key::P, Key::Q, Key::Equation].into_iter().filter_map(|key| parts.get(key));
        let has_all_values = !texts.flat_map(number::words).any(needs_value);
        let has_field = parts.has_field() || self.flags.has_field();
        // Sage and Magma print a whole curve as "Elliptic Curve defined by …".
        let is_printout = line.contains(" defined by ");
        let lacks_order = self.lines_end_in_order && !record.has(Word::Key(Key::Order));
        (is_printout || has_all_values && has_field) && !lacks_order
    }
}

/// Splits `y^2 = x^3 + 2x + 3 mod 97 100` into the sentence and the order 100. The sentence must end in a digit or a
/// closing bracket, with no bracket left open. So the 97 of `… mod 97` is not taken for an order.
fn split_off_order(line: &str) -> Option<(&str, &str)> {
    const SEPARATORS: [char; 4] = [' ', '\t', ',', ';'];
    let (sentence, order) = line.rsplit_once(SEPARATORS)?;
    let can_end = |c: char| c.is_ascii_digit() || ")]}".contains(c);
    let is_whole =
        brackets::excess(sentence) == 0 && sentence.trim_end_matches(SEPARATORS).ends_with(can_end);
    (is_whole && order.starts_with(|c: char| c.is_ascii_digit())).then_some((sentence, order))
}
