//! What is known of the field's size while a record is still being read.
//!
//! The field has q = p^k elements, where p is its characteristic and k its degree. These values only
//! help to decide what other words mean. So a text that cannot be read gives `None` here, and its error
//! comes when the curve is built.
//!
//! A *record* is the input for one curve. `self.found` holds what it has given so far, and `self.flags` holds the
//! flags of the command line. Each has a text for some *keys*, such as p. `self.given(key)` looks in the first and
//! then in the second. The *modulus* is the polynomial over F_p that defines the field, so its degree is k.

use super::Reading;
use crate::field::MAX_FIELD_BITS;
use crate::input::Key;
use crate::input::number::{self, Dialect, Z};
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

impl Reading<'_> {
    /// Whether the record or the flags have given a field.
    pub(super) fn has_field(&self) -> bool {
        self.found.has_field() || self.flags.has_field()
    }

    /// The value of the key p, if it is above 1. It is not tested to be prime, and is not worked out from q. The p of
    /// the flags counts only if the record has no field of its own.
    pub(super) fn p(&self) -> Option<BigInt> {
        let source = if self.found.has_field() { &self.found } else { self.flags };
        self.integer(source.get(Key::P)?).filter(|p| *p > BigInt::one())
    }

    pub(super) fn is_binary(&self) -> bool {
        self.p() == Some(2.into())
    }

    /// The degree of the modulus, or 1 if there is no modulus. `None` if it cannot be read as one polynomial.
    pub(super) fn modulus_degree(&self) -> Option<u32> {
        let Some(text) = self.given(Key::Modulus) else { return Some(1) };
        // The first name in the text is the variable. For p = 2, the text may be bits: 0x83 is z^7 + z + 1.
        let letter = number::first_letter(&number::tidy(text)).map(String::from);
        let dialect = Dialect {
            letters: letter.as_slice(),
            bit_vectors: self.is_binary(),
            ..Dialect::integers(self.flags.hex)
        };
        let modulus = number::evaluate(text, dialect).ok()?;
        // `top` is the numerator, as a map that is sorted by monomials. A monomial is an array of exponents, with that
        // of the variable at the index `Z`. So the last one has the highest exponent.
        let (leading_monomial, _) = modulus.top.last_key_value()?;
        Some(leading_monomial[Z])
    }

    /// The size of the field in which points are counted. That is q, or q^d if the key `degree` asks for the extension
    /// of degree d.
    pub(super) fn counted_size(&self) -> Option<BigInt> {
        let q = match self.found_integer(Key::Q) {
            Some(q) => q,
            None => bounded_power(&self.p()?, self.modulus_degree()?)?,
        };
        let extension_degree = match self.given(Key::Degree) {
            Some(text) => text.parse().ok()?,
            None => 1,
        };
        bounded_power(&q, extension_degree)
    }

    /// The k ≥ 1 with q = p^k. `None` if there is none, if p is unknown, or if q is larger than a field may be.
    pub(super) fn logarithm(&self, q: &str) -> Option<u32> {
        let p = self.p()?;
        let mut rest = self.integer(q)?;
        if !rest.is_positive() || rest.bits() > MAX_FIELD_BITS {
            return None;
        }
        let mut k = 0;
        while (&rest % &p).is_zero() {
            rest /= &p;
            k += 1;
        }
        (rest.is_one() && k > 0).then_some(k)
    }
}

/// base^exponent, or `None` if it may have more than 2^16 bits. That keeps a huge exponent in the input from taking
/// much time or memory.
pub(super) fn bounded_power(base: &BigInt, exponent: u32) -> Option<BigInt> {
    const MOST_BITS: u64 = 1 << 16;
    (base.bits() * u64::from(exponent) <= MOST_BITS).then(|| base.pow(exponent))
}

/// Whether a curve over a field of q elements may have so many points. By Hasse's theorem, that takes
/// |q + 1 − points| ≤ 2√q.
pub(super) fn is_possible_order(q: &BigInt, points: &BigInt) -> bool {
    (q + 1u8 - points).pow(2) <= q * 4u8
}
