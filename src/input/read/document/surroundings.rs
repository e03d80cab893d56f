//! What the whole text of a script or a list says about the assignments in it.
//!
//! An assignment does not always explain itself. Whether `m = 2` is the degree of a field or a message depends on the
//! lines around it. Such facts are collected here, once for each text.

use super::extensions::FieldRemarks;
use super::forms::OtherForm;
use crate::input::{Description, base};
use std::collections::BTreeSet;
use std::ops::Range;

pub(super) struct Surroundings<'a> {
    /// The values that the user has given as flags, such as `--p`.
    pub flags: &'a Description,
    /// The text is a program, whose names are variables that may change. Otherwise it is a plain list of values.
    pub is_program: bool,
    /// The numbers of the blank lines, which often separate one curve from the next.
    pub blank_lines: BTreeSet<u32>,
    /// The numbers of the lines whose value was taken to go on over the lines after them, as a long number does.
    pub wrapped_lines: BTreeSet<u32>,
    /// The first sign that `a` and `b` may not be the coefficients of y² = x³ + ax + b.
    pub other_form: Option<OtherForm>,
    pub field_remarks: FieldRemarks,
    /// The numbers of the lines that a remark such as `All values are in hex` holds for.
    pub hex_lines: Range<u32>,
    /// The text speaks of p^m, so `m` is the degree of the field.
    pub has_power_of_p: bool,
    /// The text is a suite of RFC 9380 (hashing to curves), which is known by its `h_eff`. The `L` of such a suite is
    /// a length in bytes, and not the order of a subgroup.
    pub is_hashing_suite: bool,
}

impl<'a> Surroundings<'a> {
    /// The facts that a search of the text shows. The caller sets `is_program`, `wrapped_lines` and `other_form`.
    pub fn of(text: &str, first_line: u32, flags: &'a Description) -> Self {
        let blank = text.lines().enumerate().filter(|(_, line)| line.trim().is_empty());
        Self {
            flags,
            is_program: false,
            blank_lines: blank.map(|(i, _)| first_line.saturating_add(i as u32)).collect(),
            wrapped_lines: BTreeSet::new(),
            other_form: None,
            field_remarks: FieldRemarks::of(text, first_line),
            hex_lines: hex_lines(text, first_line).unwrap_or_default(),
            has_power_of_p: ["p^m", "p**m", "p^{m}"].iter().any(|power| text.contains(power)),
            is_hashing_suite: text.contains("_eff"),
        }
    }
}

/// A remark that all values are hex holds for the lines below it, up to one that speaks of decimal. If no value
/// stands below it, it is a footnote, and holds for the lines above. `None` if the text has no such remark.
fn hex_lines(text: &str, first_line: u32) -> Option<Range<u32>> {
    let number = |index: usize| first_line.saturating_add(index as u32);
    // The remark may be the comment of a line, as in `a = 11  # hex`. In `a = 0x11  # hex`, it only explains the 0x.
    let explains_prefix =
        |line: &str| line.split_once('#').is_some_and(|(code, _)| code.contains("0x"));
    let has_remark =
        |line: &str| !explains_prefix(line) && line.split('#').any(base::says_all_are_hex);
    let remark = text.lines().position(has_remark)?;
    let mut below = text.lines().enumerate().skip(remark + 1);
    // Any line with `=`, `:` or a digit is taken to have a value.
    let is_footnote = !below
        .clone()
        .any(|(_, line)| line.contains(|c: char| "=:".contains(c) || c.is_ascii_digit()));
    let start = if is_footnote { first_line } else { number(remark) };
    let end = below.find(|(_, line)| base::speaks_of_decimal(line));
    Some(start..end.map_or(u32::MAX, |(index, _)| number(index)))
}
