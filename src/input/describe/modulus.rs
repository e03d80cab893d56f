//! Takes the modulus from the words of a record: the polynomial that defines the field over F_p.
//!
//! A binary field, where p = 2, has more spellings than others. These all give z^7 + z + 1: the bits
//! `f = 0x83`, the exponents `poly = [7, 1, 0]`, and the degree `m = 7` with the middle exponent `e1 = 1`.
//!
//! A *record* is the input for one curve. `self.record` has its texts under the *words* that their author chose, such
//! as `prime` or `n`. To *take* a text is to put it into `self.found`, under a *key* that has just one meaning.
//! `Word::Key(k)` is the very name of the key k, and is taken before this file runs. `Word::Synonym(k)` is any other
//! name for it. The letters `q`, `m` and `f` have several meanings, and so are neither: they are `Word::Q`, `Word::M`
//! and `Word::F`. In particular, `q` may be the field's size or an order, and is not yet in `found` when this file
//! runs.
//!
//! `self.has_field()` says whether `found` or the flags of the command line give p or q, or mark the curve as lying
//! over the rationals. `self.is_binary()` says whether they give p = 2.
//!
//! `self.only(word, name, fits)` is the word's text for which `fits` is true, if there is one. Two different such
//! texts are an error, whose message says `name`. `only_number` is `only` for texts that look like numbers or
//! formulas.

use super::Reading;
use crate::input::Key;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, brackets};
use crate::input::record::{Word, binary_modulus};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

impl<'a> Reading<'a> {
    /// Takes the modulus. It may set p too: from a `modulus` that is a number, or as the 2 of a binary field.
    pub(super) fn take_modulus(&mut self) -> Result<()> {
        if let Some(p) = self.prime_called_modulus() {
            self.check_not_bits(&p)?;
            self.found.remove(Key::Modulus);
            self.found.set(Key::P, p);
            return Ok(());
        }
        // These are such as `e1 = 1`: the exponents of the modulus other than its degree and 0.
        let middle_exponents = self.middle_exponents()?;
        // The field's degree, from a word such as `field_degree`, or else from `m`.
        let degree = self.only_number(Word::FieldDegree, "m")?.or(self.only_number(Word::M, "m")?);

        // The standards give a binary field by m and its polynomial, and no p. So p = 2 is supplied, unless the
        // record has a `q`, which may turn out to be the size of another field.
        let has_polynomial = !middle_exponents.is_empty()
            || self.record_has_any(&[
                Word::Synonym(Key::Modulus),
                Word::Key(Key::Modulus),
                Word::F,
            ]);
        if degree.is_some() && has_polynomial && !self.has_field() && !self.record.has(Word::Q) {
            self.found.set(Key::P, "2");
        }

        // `found` has a modulus already if the record has the word `modulus` itself, or a field's name that includes
        // one. That beats the other spellings, and its text stays as it is. So only a synonym or `f` can give a list
        // of exponents, as in `poly = [7, 1, 0]`. Under `modulus`, a list means the polynomials of a tower of fields,
        // and `modulus = [7, 1, 0]` is an error when the curve is built.
        if self.found.has(Key::Modulus) {
            return Ok(());
        }
        match (self.modulus_under_other_name()?, degree) {
            (Some(list), _) if self.is_list(list) => self.take_exponents(&brackets::list(list))?,
            (Some(polynomial), _) => self.found.set(Key::Modulus, polynomial),
            (None, Some(degree)) if !middle_exponents.is_empty() && self.is_binary() => {
                self.take_exponents(&[vec![degree], middle_exponents, vec!["0"]].concat())?;
            }
            (None, _) => {}
        }
        Ok(())
    }

    /// The text of p, if the record calls it `modulus`, as in `modulus = 97`. That is so if the text is a whole
    /// number, nothing else gives a field, and there is no `m`. Beside `m = 7`, `modulus = 0x83` is the bits of a
    /// polynomial.
    fn prime_called_modulus(&self) -> Option<String> {
        let text = self.found.get(Key::Modulus)?;
        let gives_p =
            !self.has_field() && !self.record.has(Word::M) && self.integer(text).is_some();
        gives_p.then(|| text.into())
    }

    /// Refuses a `modulus` that would be taken for p, if it fits as well as the bits of a polynomial over F_2. That is so
    /// for `0x83`, which has degree 7, beside `field_degree = 7` or `q = 128`.
    fn check_not_bits(&self, modulus: &str) -> Result<()> {
        let is_in_bits = ["0x", "0X", "0b"].iter().any(|prefix| modulus.starts_with(prefix));
        let degree = self.integer(modulus).map_or(0, |bits| bits.bits().saturating_sub(1));
        let has_value = |word, value: BigInt| {
            self.record.all(word).any(|text| self.integer(text).as_ref() == Some(&value))
        };
        let fits = || {
            has_value(Word::FieldDegree, degree.into())
                || has_value(Word::Q, BigInt::from(1) << degree)
        };
        if is_in_bits && degree > 1 && fits() {
            return refuse!(
                Ambiguous,
                "modulus = {} may be the prime, or the bits of a polynomial: give p too",
                quoted(modulus)
            );
        }
        Ok(())
    }

    /// Those of e1, e2 and e3 that the record has, for the modulus z^m + z^e3 + z^e2 + z^e1 + 1.
    fn middle_exponents(&self) -> Result<Vec<&'a str>> {
        let mut exponents = Vec::new();
        for i in 1..=3 {
            exponents.extend(self.only_number(Word::Exponent(i), "an exponent")?);
        }
        Ok(exponents)
    }

    /// The text under a synonym such as `poly`, or under `f` if the field is binary.
    fn modulus_under_other_name(&self) -> Result<Option<&'a str>> {
        let is_binary = self.is_binary();
        // A polynomial, or else bits such as `0x83` for a binary field, or a list such as `[7, 1, 0]`.
        let could_be_modulus = |text: &str| {
            // `is_number` holds for any text that looks like numbers, a formula or a list of them, and not like prose.
            let is_bits_or_list = is_binary || text.starts_with('[') || self.is_list(text);
            self.is_polynomial(text) || (self.is_number(text) && is_bits_or_list)
        };
        match self.only(Word::Synonym(Key::Modulus), "the modulus", could_be_modulus)? {
            None if is_binary => self.only(Word::F, "the modulus", could_be_modulus),
            text => Ok(text),
        }
    }

    /// Whether the text is a formula with a letter in it. The `b` of bare hex, such as `11b`, is no letter.
    fn is_polynomial(&self, text: &str) -> bool {
        self.is_number(text)
            && number::first_letter(&number::tidy(text)).is_some()
            && !number::is_hex(text)
    }

    /// Whether the text is several numbers in brackets.
    fn is_list(&self, text: &str) -> bool {
        text.starts_with(['[', '(']) && brackets::list(text).len() > 1 && !self.is_polynomial(text)
    }

    /// Takes a list as the exponents of a binary modulus: `[7, 1, 0]` becomes the text `z^7+z^1+1`. Any other list may
    /// be coefficients, and is an error, since nothing says at which end the constant term is.
    fn take_exponents(&mut self, list: &[&str]) -> Result<()> {
        let exponent = |text: &&str| self.integer(text).filter(|k| !k.is_negative());
        // `[7, 1, 0]` is exponents: an entry above 1 is no coefficient over F_2, and the exponent 0 must be there,
        // since an irreducible polynomial has a constant term.
        if let Some(exponents) = list.iter().map(exponent).collect::<Option<Vec<_>>>()
            && self.is_binary()
            && exponents.iter().any(|k| *k > BigInt::one())
            && exponents.iter().any(Zero::is_zero)
        {
            self.found.set(Key::Modulus, binary_modulus(exponents));
            return Ok(());
        }
        refuse!(
            Ambiguous,
            "the modulus is a list that may be read from either end: write it as a polynomial, such as z^7+z+1"
        )
    }
}
