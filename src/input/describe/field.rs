//! The words that give the field.

use super::Reading;
use crate::input::error::{Result, quoted, refuse};
use crate::input::number::{self, Dialect, Z, brackets};
use crate::input::record::{Origin, Word, binary_modulus};
use crate::input::{Key, statement};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

/// No field within the limit has a higher degree.
const MAX_DEGREE: u32 = 4096;

impl Reading<'_> {
    pub(super) fn field(&mut self) -> Result<()> {
        if self.record.all(Word::Basis).any(|basis| {
            ["normal", "onb", "gnb"].iter().any(|word| basis.to_lowercase().contains(word))
        }) {
            return refuse!(
                Unsupported,
                "this curve is in a normal basis, which is not supported: give it in a polynomial basis"
            );
        }
        self.take_synonym(Key::P)?;
        self.take_synonym(Key::Q)?;
        self.field_by_name()?;
        self.modulus()?;
        self.size()?;
        self.degree()?;
        self.degree_by_letter()
    }

    fn has_field(&self) -> bool {
        self.out.has_field() || self.flags.has_field()
    }

    fn p(&self) -> Option<BigInt> {
        let text = if self.out.has_field() { self.out.get(Key::P) } else { self.flags.get(Key::P) };
        self.integer(text?).filter(|p| *p > BigInt::one())
    }

    fn is_binary(&self) -> bool {
        self.p() == Some(2.into())
    }

    /// `GF(97)`, `97` or `binary`.
    fn field_by_name(&mut self) -> Result<()> {
        for text in self.record.all(Word::Field) {
            let lower = text.to_lowercase();
            let named = match statement::field(text) {
                _ if ["binary", "characteristic-two", "characteristic two", "f2m", "2^m"]
                    .iter()
                    .any(|word| lower.contains(word)) =>
                {
                    crate::input::Description::new().with(Key::P, "2")
                }
                Ok(named) => named,
                Err(_) if self.is_number(text) && !self.out.has_field() => {
                    crate::input::Description::new().with(Key::Q, text)
                }
                Err(_) => continue,
            };
            for (key, text) in [Key::P, Key::Q, Key::Modulus]
                .into_iter()
                .filter_map(|key| Some((key, named.get(key)?)))
            {
                let has_value = key == Key::Modulus
                    || self.integer(text).is_some()
                    || text.starts_with("p^") && text.contains(|c: char| c.is_ascii_digit());
                match self.out.get(key) {
                    Some(own)
                        if key == Key::P
                            && has_value
                            && self.integer(own) != self.integer(text) =>
                    {
                        return refuse!(
                            Conflict,
                            "p = {} is not the characteristic of the field {}: correct one of them",
                            quoted(own),
                            quoted(text)
                        );
                    }
                    None if has_value => self.out.set(key, text),
                    _ => {}
                }
            }
        }
        Ok(())
    }

    fn modulus(&mut self) -> Result<()> {
        // With no other field in sight, a modulus that is a number is the prime.
        if let Some(text) = self.out.get(Key::Modulus).filter(|text| {
            !self.has_field() && !self.record.has(Word::M) && self.integer(text).is_some()
        }) {
            let text = text.to_string();
            self.out.remove(Key::Modulus);
            self.out.set(Key::P, text);
            return Ok(());
        }
        let exponents = [1, 2, 3].map(|i| self.number(Word::Exponent(i), "an exponent"));
        let exponents: Vec<&str> =
            exponents.into_iter().collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();
        let degree = self.number(Word::FieldDegree, "m")?.or(self.number(Word::M, "m")?);
        // The standards give a binary field by m and its polynomial, and no p.
        let has_polynomial = [Word::Synonym(Key::Modulus), Word::Key(Key::Modulus), Word::F]
            .into_iter()
            .any(|word| self.record.has(word));
        if degree.is_some()
            && !self.has_field()
            && !self.record.has(Word::Q)
            && (has_polynomial || !exponents.is_empty())
        {
            self.out.set(Key::P, "2");
        }
        if self.out.has(Key::Modulus) {
            return Ok(());
        }
        let binary = self.is_binary();
        let is_polynomial = |text: &str| {
            self.is_number(text)
                && number::first_letter(&number::tidy(text)).is_some()
                && !number::is_hex(text)
        };
        let fits = |text: &str| {
            is_polynomial(text) || self.is_number(text) && (binary || text.starts_with('['))
        };
        let given = match self.only(Word::Synonym(Key::Modulus), "the modulus", fits)? {
            None if binary => self.only(Word::F, "the modulus", fits)?,
            given => given,
        };
        let listed = match (given, degree) {
            (Some(list), _)
                if list.starts_with(['[', '('])
                    && brackets::list(list).len() > 1
                    && !is_polynomial(list) =>
            {
                brackets::list(list)
            }
            (Some(text), _) => {
                self.out.set(Key::Modulus, text);
                return Ok(());
            }
            (None, Some(degree)) if binary && !exponents.is_empty() => {
                [vec![degree], exponents, vec!["0"]].concat()
            }
            (None, _) => return Ok(()),
        };
        let exponents: Option<Vec<BigInt>> =
            listed.iter().map(|text| self.integer(text).filter(|k| !k.is_negative())).collect();
        match exponents {
            Some(exponents)
                if binary
                    && exponents.iter().any(|k| *k > BigInt::one())
                    && exponents.iter().any(Zero::is_zero) =>
            {
                self.out.set(Key::Modulus, binary_modulus(exponents));
                Ok(())
            }
            _ => refuse!(
                Ambiguous,
                "the modulus is a list that may be read from either end: write it as a polynomial, such as z^7+z+1"
            ),
        }
    }

    /// The degree of the modulus, or 1.
    fn modulus_degree(&self) -> Option<u32> {
        let Some(text) = self.text(Key::Modulus) else { return Some(1) };
        let plain = number::tidy(text);
        let letters: Vec<String> =
            number::first_letter(&plain).into_iter().map(Into::into).collect();
        let dialect = Dialect {
            letters: &letters,
            bit_vectors: self.is_binary(),
            ..Dialect::integers(self.flags.hex)
        };
        number::evaluate(text, dialect).ok()?.top.keys().next_back().map(|monomial| monomial[Z])
    }

    /// The size of the field in which points are counted, if it is small enough to be one.
    pub(super) fn counted_size(&self) -> Option<BigInt> {
        let own = match self.out.get(Key::Q).and_then(|q| self.integer(q)) {
            Some(q) => q,
            None => power(&self.p()?, self.modulus_degree()?)?,
        };
        power(&own, self.text(Key::Degree).map_or(Some(1), |text| text.parse().ok())?)
    }

    /// The k with q = p^k.
    pub(super) fn logarithm(&self, q: &str) -> Option<u32> {
        let (p, mut rest) = (
            self.p()?,
            self.integer(q).filter(|q| q.is_positive() && q.bits() <= MAX_DEGREE.into())?,
        );
        let mut k = 0;
        while (&rest % &p).is_zero() {
            (rest, k) = (rest / &p, k + 1);
        }
        (rest.is_one() && k > 0).then_some(k)
    }

    /// `q` is the size of the field if there is no p, or if it is a power of p. Otherwise it is an order.
    fn size(&mut self) -> Result<()> {
        let record = self.record;
        let Some(q) = self
            .number(Word::Q, "q")?
            .filter(|_| !self.out.has(Key::Q) && !self.out.has(Key::Curve))
        else {
            return Ok(());
        };
        let has_other_order = [Word::N, Word::Subgroup, Word::Key(Key::Order)]
            .into_iter()
            .any(|word| record.has(word));
        let is_order = (record.has(Word::X) || record.has(Word::Gx))
            && record.has(Word::H)
            && !has_other_order;
        match self.logarithm(q) {
            Some(2..) if self.text(Key::Modulus).is_none() && self.text(Key::Degree).is_none() => {
                self.out.set(Key::Q, q)
            }
            None if !self.has_field() && !is_order => self.out.set(Key::Q, q),
            None if !self.out.has_field() && self.flags.has_field() && !is_order => {
                return refuse!(
                    Ambiguous,
                    "q = {} may be the size of another field than that of the flags: call it p, or leave --p out",
                    quoted(q)
                );
            }
            _ => {}
        }
        Ok(())
    }

    /// `degree` is that of an extension, except in a table of curves over Q and beside the field's polynomial.
    fn degree(&mut self) -> Result<()> {
        self.take_synonym(Key::Degree)?;
        let Some(degree) = self.record.get(Word::Key(Key::Degree)) else { return Ok(()) };
        let is_lmfdb_label = |label: &str| {
            label.split_once('.').is_some_and(|(conductor, class)| {
                conductor.parse::<u64>().is_ok() && class.starts_with(char::is_alphabetic)
            })
        };
        let has_label = [Word::Synonym(Key::Name), Word::Key(Key::Name)]
            .into_iter()
            .any(|word| self.record.all(word).any(is_lmfdb_label));
        if self.record.values.iter().any(|value| value.word == Word::OverQ) || has_label {
            if self.out.has_field() {
                return refuse!(
                    Ambiguous,
                    "degree may be the modular degree or that of an extension: rename the column, and use --degree for an extension"
                );
            }
            self.out.remove(Key::Degree);
        } else if self.out.has(Key::Modulus) && !self.record.has(Word::Key(Key::Modulus)) {
            if self.integer(degree) != self.modulus_degree().map(Into::into) {
                return refuse!(
                    Ambiguous,
                    "degree = {} is not that of the field's polynomial: correct it, or use --degree for an extension",
                    quoted(degree)
                );
            }
            self.out.remove(Key::Degree);
        }
        Ok(())
    }

    /// Whether m or n, with this value, has no likelier meaning than the degree of the field.
    fn could_be_degree(&self, word: Word, k: u32, p: &BigInt) -> bool {
        let is_own_column = self.record.origin == Origin::Table;
        let fits_limit = (p.bits() - 1) * u64::from(k) <= MAX_DEGREE.into();
        let has_claim = |words: &[Word]| words.iter().any(|&word| self.record.has(word));
        let order = self.out.get(Key::Order).and_then(|order| self.integer(order));
        let is_order_over_p = order.is_some_and(|order| super::claim::is_possible_order(p, &order));
        match (word, u8::try_from(p)) {
            (Word::N, Ok(2)) | (Word::M, Ok(3)) => true,
            _ if is_own_column || !fits_limit || is_order_over_p => false,
            (Word::M, _) => true,
            // Nobody states so small a subgroup, and no more about it.
            _ => {
                let has_point = has_claim(&[Word::Gx, Word::X, Word::Synonym(Key::Generator)]);
                let has_cofactor = has_claim(&[Word::H, Word::Key(Key::Cofactor)]);
                BigInt::from(k).pow(4) < *p
                    && k <= 24
                    && !has_point
                    && !has_cofactor
                    && !self.record.is_script
            }
        }
    }

    /// `m` and `n` are the degree of the field if p is 2, or if the order or the text says so.
    fn degree_by_letter(&mut self) -> Result<()> {
        if let (Some(text), Some(p)) = (self.record.get(Word::FieldDegree), self.p()) {
            let size = self.integer(text).and_then(|k| power(&p, k.try_into().ok()?));
            let Some(size) = size else {
                return refuse!(
                    TooLarge,
                    "the field's degree {} is no whole number within the limit",
                    quoted(text)
                );
            };
            self.out.set(Key::Q, format!("{size:#x}"));
            return Ok(());
        }
        for (word, name) in [(Word::M, "m"), (Word::N, "n")] {
            let (Some(text), Some(p)) = (self.number(word, name).unwrap_or_default(), self.p())
            else {
                continue;
            };
            let Some(k) = self
                .integer(text)
                .and_then(|k| u32::try_from(k).ok())
                .filter(|k| (2..=MAX_DEGREE).contains(k))
            else {
                continue;
            };
            let has_degree = self.text(Key::Modulus).is_some()
                || self.out.has(Key::Q)
                || self.text(Key::Degree).is_some();
            let Some(size) = power(&p, k) else { continue };
            let order = self.out.get(Key::Order).and_then(|order| self.integer(order));
            let cofactor = self
                .out
                .get(Key::Cofactor)
                .or(self.record.get(Word::H))
                .and_then(|h| self.integer(h));
            let order_agrees = order.is_some_and(|n| {
                let fits = |q: &BigInt| {
                    super::claim::is_possible_order(q, &n)
                        || cofactor
                            .as_ref()
                            .is_some_and(|h| super::claim::is_possible_order(q, &(&n * h)))
                };
                fits(&size) && !fits(&p)
            });
            // A curve over F_2 has at most five points.
            let is_degree = match (word, u8::try_from(&p)) {
                (Word::M, Ok(2)) => !self.out.has(Key::Q) && self.text(Key::Degree).is_none(),
                _ if has_degree => false,
                _ if order_agrees => true,
                (Word::N, Ok(2)) if k > 5 => true,
                (Word::N, Ok(3)) if k > 7 && self.record.origin != Origin::Table => true,
                (Word::M, _) if self.record.says_power_of_p => true,
                _ if self.could_be_degree(word, k, &p) => {
                    return refuse!(
                        Ambiguous,
                        "{name} = {k} may be the degree of the field: call it `degree` if it is, and otherwise rename it"
                    );
                }
                _ => false,
            };
            if is_degree {
                self.out.set(Key::Q, format!("{size:#x}"));
            }
        }
        Ok(())
    }
}

/// `None` if it would be far beyond any order that could be written beside it.
fn power(base: &BigInt, exponent: u32) -> Option<BigInt> {
    (base.bits() * u64::from(exponent) <= 1 << 16).then(|| base.pow(exponent))
}
