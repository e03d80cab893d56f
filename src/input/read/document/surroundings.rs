//! What the whole text of a script or a list says about the assignments in it.
//!
//! An assignment does not always explain itself. Whether `m = 2` is the degree of a field or a message depends on the
//! lines around it. Such facts are collected here, once for each text.

use super::forms::OtherForm;
use crate::input::Description;
use std::collections::BTreeSet;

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
            has_power_of_p: ["p^m", "p**m", "p^{m}"].iter().any(|power| text.contains(power)),
            is_hashing_suite: text.contains("_eff"),
        }
    }
}
