//! Takes the curve's equation from the words of a record.
//!
//! An equation is given by a [`Form`] and its coefficients a, b, c and d, or it is written out, or it is
//! the list `ainvs` of the a-invariants in y² + a₁xy + a₃y = x³ + a₂x² + a₄x + a₆.
//!
//! A *record* is the input for one curve. `self.record` has its texts under the *words* that their author chose, such
//! as `prime` or `n`. To *take* a text is to put it into `self.found`, under a *key* that has just one meaning.
//! `Word::Key(k)` is the very name of the key k, and is taken before this file runs. `Word::Synonym(k)` is any other
//! name for it. `self.given(k)` is the text of k in `found`, or else in the flags of the command line.
//!
//! `self.only(word, name, fits)` is the word's text for which `fits` is true, if there is one. Two different such
//! texts are an error, whose message says `name`. `self.is_number` is true of formulas and lists of numbers too.

use super::Reading;
use crate::input::error::{Result, refuse};
use crate::input::number::brackets;
use crate::input::record::{Origin, Word};
use crate::input::{Form, Key};

impl Reading<'_> {
    /// Takes the form and the coefficients, in whichever way the record gives them.
    pub(super) fn take_equation(&mut self) -> Result<()> {
        self.take_form()?;
        for key in [Key::A, Key::B, Key::D] {
            self.take_synonym(key)?;
        }
        self.take_pbc_coefficients();
        self.take_list_of_invariants()?;
        self.take_single_invariants()?;
        self.take_statement()?;
        if self.implies_edwards() {
            self.found.set(Key::Form, Form::Edwards.name());
        }
        // Whether c is a coefficient depends on the form and the equation, so it comes last.
        self.take_c()
    }

    /// Takes the form from a word such as `type`. A value that names no form at all, as in `type = prime`, is ignored.
    /// But if no form is known yet, one that seems to be a misspelt or unsupported form is an error, since the
    /// coefficients would otherwise be read as Weierstrass's.
    fn take_form(&mut self) -> Result<()> {
        for text in self.record.all(Word::Synonym(Key::Form)) {
            let earlier = self.found.get(Key::Form).map(str::parse::<Form>);
            match (text.parse::<Form>(), earlier) {
                (Ok(form), None) => self.found.set(Key::Form, form.name()),
                (Ok(form), Some(Ok(earlier))) if form != earlier => {
                    return refuse!(
                        Conflict,
                        "one key names the {} form and another the {} form: leave one out",
                        form.name(),
                        earlier.name()
                    );
                }
                (Err(error), None) if resembles_form(text) => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    /// The `type` of a parameter file of the pairing library PBC, if the record is such a file. It is known by being a
    /// list of assignments that has a `q` and the order of a subgroup, which PBC calls `r`.
    pub(super) fn pbc_type(&self) -> Option<&str> {
        let record = self.record;
        let is_pbc = record.origin == Origin::Assignments
            && record.has(Word::Q)
            && record.has(Word::Subgroup);
        if is_pbc { record.get(Word::Synonym(Key::Form)) } else { None }
    }

    /// In PBC's files, type a means y² = x³ + x, and type f means y² = x³ + b.
    fn take_pbc_coefficients(&mut self) {
        match self.pbc_type() {
            Some("a") if !self.found.has(Key::A) && !self.found.has(Key::B) => {
                self.found.set(Key::A, "1");
                self.found.set(Key::B, "0");
            }
            Some("f") if !self.found.has(Key::A) => self.found.set(Key::A, "0"),
            _ => {}
        }
    }

    fn has_coefficients(&self) -> bool {
        self.found.has_any(&[Key::A, Key::B, Key::D, Key::Ainvs])
    }

    /// Takes `[a1, a2, a3, a4, a6]` or `[a4, a6]` from a word such as `coefficients`.
    fn take_list_of_invariants(&mut self) -> Result<()> {
        let is_list = |text: &str| {
            text.starts_with(['[', '('])
                && matches!(brackets::list(text).len(), 2 | 5)
                && self.is_number(text)
        };
        let Some(list) = self.only(Word::Synonym(Key::Ainvs), "ainvs", is_list)? else {
            return Ok(());
        };
        // If the record has given coefficients already, a list of two is ignored. But a list of five may be another
        // curve, so it is taken all the same. Building the curve then fails with the error that `ainvs` does not go
        // with a or b.
        let is_long = brackets::list(list).len() == 5;
        if !self.found.has(Key::Ainvs) && (is_long || !self.has_coefficients()) {
            self.found.set(Key::Ainvs, list);
        }
        Ok(())
    }

    /// Gathers the words `a1`, `a2`, `a3`, `a4` and `a6`, which are `Word::Invariant(i)`, into the list `ainvs`. If
    /// a₁, a₂ or a₃ is left out, it is 0. A missing a₄ or a₆, or an empty cell for any of the five, is an error.
    fn take_single_invariants(&mut self) -> Result<()> {
        let record = self.record;
        // A table with a column a4 has that word even in a row whose cell is empty.
        let is_present = |i: u8| record.values.iter().any(|value| value.word == Word::Invariant(i));
        let numbers = |i: u8| record.all(Word::Invariant(i)).filter(|text| self.is_number(text));
        // No equation has an a₅. With one, a1 to a6 are the terms of a series (a modular form), and are ignored.
        if is_present(5) {
            return Ok(());
        }
        if self.has_coefficients() {
            // The equation is given in another way. An aᵢ of 0 is let pass, but any other may mean a different curve.
            return match (1..=6).find(|&i| numbers(i).any(|text| text != "0")) {
                Some(i) => refuse!(
                    Conflict,
                    "a{i} comes beside other coefficients: give a1 to a6, or a and b, and rename any column that means something else"
                ),
                None => Ok(()),
            };
        }
        // With no a4 and no a6, columns a1 to a3 that hold no numbers mean something unrelated, and are ignored.
        let are_meant =
            is_present(4) || is_present(6) || (1..=3).any(|i| numbers(i).next().is_some());
        if !are_meant {
            return Ok(());
        }
        let mut list = Vec::new();
        for i in [1, 2, 3, 4, 6] {
            match self.only(Word::Invariant(i), &format!("a{i}"), |_| true)? {
                Some(text) => list.push(text),
                None if i <= 3 && !is_present(i) => list.push("0"),
                None => return refuse!(Missing, "a{i} is missing: give it a value, if only 0"),
            }
        }
        self.found.set(Key::Ainvs, format!("[{}]", list.join(",")));
        Ok(())
    }

    /// Whether the record is assignments such as `p = 97, a = 1, d = 5`, which name no form and no equation. With a d
    /// and no b, they can only mean Edwards' form.
    fn implies_edwards(&self) -> bool {
        self.record.origin == Origin::Assignments
            && self.found.has(Key::D)
            && !self.found.has(Key::B)
            && !self.found.has(Key::Equation)
            && self.given(Key::Form).is_none()
    }

    /// Takes `c` only where it can be a coefficient: in Edwards' form, or in an equation that is written out.
    fn take_c(&mut self) -> Result<()> {
        let is_edwards =
            self.given(Key::Form).is_some_and(|form| form.parse() == Ok(Form::Edwards));
        // A single character may be the name of the field's generator, as in `c = z`.
        let is_coefficient = |text: &str| self.is_number(text) || text.chars().count() == 1;
        if (is_edwards || self.found.has(Key::Equation))
            && let Some(c) = self.only(Word::Synonym(Key::C), "c", is_coefficient)?
        {
            self.found.set(Key::C, c);
        }
        Ok(())
    }
}

/// Whether the text seems to name some form other than Weierstrass's, even a misspelt or unsupported one.
fn resembles_form(text: &str) -> bool {
    /// These are recognised with a slip or two in them. A slip adds, drops or changes a letter, or swaps two.
    const LONG_NAMES: [&str; 6] =
        ["montgomery", "edwards", "hessian", "legendre", "quartic", "hyperelliptic"];
    /// These are too near to other words for slips to be allowed.
    const SHORT_NAMES: [&str; 4] = ["jacobi", "huff", "kummer", "doche"];
    /// A longer text is more than two slips from every name.
    const LONGEST_COMPARED: usize = 15;
    const MOST_SLIPS: usize = 2;
    let lower = text.to_lowercase();
    let is_misspelling = |name: &&str| strsim::damerau_levenshtein(&lower, name) <= MOST_SLIPS;
    LONG_NAMES.iter().chain(&SHORT_NAMES).any(|name| lower.contains(name))
        || lower.len() <= LONGEST_COMPARED && LONG_NAMES.iter().any(is_misspelling)
}
