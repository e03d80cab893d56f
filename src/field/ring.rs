//! Commutative rings: fields, and the polynomial rings, quotients and jets built on them.

use crate::integer::{Step, Windows};
use crate::watch::{Cancelled, Unwatched, Watch};
use num_bigint::BigUint;
use std::fmt::Debug;

pub(crate) trait Ring {
    /// Equal elements compare equal.
    type Elem: Clone + PartialEq + Debug + Send + Sync + 'static;

    fn zero(&self) -> Self::Elem;
    fn one(&self) -> Self::Elem;
    fn add(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn sub(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;
    fn mul(&self, a: &Self::Elem, b: &Self::Elem) -> Self::Elem;

    #[inline]
    fn is_zero(&self, a: &Self::Elem) -> bool {
        *a == self.zero()
    }

    #[inline]
    fn neg(&self, a: &Self::Elem) -> Self::Elem {
        self.sub(&self.zero(), a)
    }

    #[inline]
    fn double(&self, a: &Self::Elem) -> Self::Elem {
        self.add(a, a)
    }

    #[inline]
    fn square(&self, a: &Self::Elem) -> Self::Elem {
        self.mul(a, a)
    }

    #[inline(never)]
    fn cube(&self, a: &Self::Elem) -> Self::Elem {
        self.mul(&self.square(a), a)
    }

    fn integer(&self, n: i64) -> Self::Elem {
        self.times(n, &self.one())
    }

    /// n · a, by doubling and adding.
    #[inline(never)]
    fn times(&self, n: i64, a: &Self::Elem) -> Self::Elem {
        let size = n.unsigned_abs();
        let Some(top) = size.checked_ilog2() else { return self.zero() };
        let product = (0..top).rev().fold(a.clone(), |sum, bit| {
            let sum = self.double(&sum);
            if size >> bit & 1 == 1 { self.add(&sum, a) } else { sum }
        });
        if n < 0 { self.neg(&product) } else { product }
    }

    /// Σ n · a over the pairs (n, a).
    #[inline(never)]
    fn linear(&self, terms: &[(i64, &Self::Elem)]) -> Self::Elem {
        terms.iter().fold(self.zero(), |sum, &(n, a)| self.add(&sum, &self.times(n, a)))
    }

    /// ab − cd.
    #[inline]
    fn cross(&self, a: &Self::Elem, b: &Self::Elem, c: &Self::Elem, d: &Self::Elem) -> Self::Elem {
        self.sub(&self.mul(a, b), &self.mul(c, d))
    }

    /// Σ ab over the pairs.
    fn dot<'a>(&self, pairs: impl Iterator<Item = (&'a Self::Elem, &'a Self::Elem)>) -> Self::Elem {
        pairs.fold(self.zero(), |sum, (a, b)| self.add(&sum, &self.mul(a, b)))
    }

    /// The same for a handful of pairs, in a hot loop.
    #[inline]
    fn short_dot<const T: usize>(&self, pairs: [(&Self::Elem, &Self::Elem); T]) -> Self::Elem {
        self.dot(pairs.into_iter())
    }

    /// The value at x of the polynomial with these coefficients, the constant one first.
    #[inline(never)]
    fn evaluate(&self, coefficients: &[Self::Elem], x: &Self::Elem) -> Self::Elem {
        coefficients.iter().rev().fold(self.zero(), |value, c| self.add(&self.mul(&value, x), c))
    }

    /// In a field, inverts all the values at the price of one inversion (Montgomery's trick).
    /// If one of them is zero it returns false, and leaves them as they were.
    fn invert_all_by(
        &self,
        values: &mut [Self::Elem],
        invert: &dyn Fn(&Self::Elem) -> Self::Elem,
    ) -> bool {
        let mut product = self.one();
        let mut before = Vec::with_capacity(values.len());
        for value in &*values {
            let next = self.mul(&product, value);
            before.push(std::mem::replace(&mut product, next));
        }
        if self.is_zero(&product) {
            return false;
        }
        let mut inverse = invert(&product);
        for (value, before) in values.iter_mut().zip(&before).rev() {
            (*value, inverse) = (self.mul(&inverse, before), self.mul(&inverse, value));
        }
        true
    }

    fn pow(&self, base: &Self::Elem, exponent: &BigUint) -> Self::Elem {
        match u64::try_from(exponent) {
            Ok(exponent) => self.pow_word(base, exponent),
            Err(_) => self
                .watched_pow(base, exponent, &Unwatched)
                .unwrap_or_else(|Cancelled| unreachable!()),
        }
    }

    /// By sliding windows.
    #[inline(never)]
    fn watched_pow(
        &self,
        base: &Self::Elem,
        exponent: &BigUint,
        watch: &dyn Watch,
    ) -> Result<Self::Elem, Cancelled> {
        if exponent.bits() == 0 {
            return Ok(self.one());
        }
        let (windows, square) = (Windows::of(exponent), self.square(base));
        let mut odd_powers = vec![base.clone()];
        for i in 1..windows.odd_powers {
            watch.check()?;
            odd_powers.push(self.mul(&odd_powers[i - 1], &square));
        }
        let mut power = odd_powers[windows.first].clone();
        for step in windows.steps {
            watch.check()?;
            power = match step {
                Step::Square => self.square(&power),
                Step::Multiply(i) => self.mul(&power, &odd_powers[i]),
            };
        }
        Ok(power)
    }

    fn pow_word(&self, base: &Self::Elem, exponent: u64) -> Self::Elem {
        let Some(top) = exponent.checked_ilog2() else { return self.one() };
        (0..top).rev().fold(base.clone(), |power, bit| {
            let square = self.square(&power);
            if exponent >> bit & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }
}
