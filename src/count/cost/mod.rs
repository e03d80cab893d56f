//! What each step costs, in microseconds on one core.
//!
//! The numbers of operations here are counted from the algorithms. What one operation costs is
//! measured: see [`model`].

pub(crate) mod model;

use super::match_sort::most_baby_steps;
use crate::field::Size;
use crate::poly::composition_products;
use model::{Model, Rates, Work};

/// Setting up the rings and tables for one prime takes as long as so many multiplications in the field.
const SETUP: f64 = 2000.0;

pub(super) struct Costs<'a> {
    size: &'a Size,
    model: Model<'static>,
    /// Those of q, and of p.
    bits: f64,
    p_bits: f64,
    /// One multiplication in the field.
    scalar: f64,
    key: f64,
    baby_bits: f64,
}

impl<'a> Costs<'a> {
    pub fn of(size: &'a Size) -> Self {
        let model = Model::new(size, Rates::current());
        let (bits, p_bits) = (size.q.bits() as f64, size.p.bits() as f64);
        Self {
            size,
            baby_bits: most_baby_steps(&size.q).log2(),
            bits,
            p_bits,
            scalar: model.time(Work::Product),
            key: model.time(Work::Key),
            model,
        }
    }

    /// One square modulo a polynomial of this degree.
    fn square(&self, degree: f64) -> f64 {
        self.model.time(Work::Square(degree))
    }

    /// x^q, `others` more products and a gcd, modulo a polynomial of this degree.
    fn frobenius(&self, degree: f64, others: f64) -> f64 {
        let (step, rest) = (self.model.time(Work::PowerStep(degree)), self.bits - self.p_bits);
        // Over an extension, each composition may stand for a power.
        self.p_bits * step
            + (rest * step)
                .min(1.6 * composition_products(self.size, degree, 1.0) * self.square(degree))
            + 1.4 * others * self.square(degree)
            + degree * degree.min(600.0) * self.scalar
    }

    /// Making the tables of one prime, from so many terms of dot products mod p, and so many modulo a word prime.
    pub fn tables(&self, terms: f64, word_terms: f64) -> f64 {
        terms * self.model.time(Work::Term)
            + word_terms * self.model.word_term()
            + SETUP * self.scalar
    }

    /// Building the modular equation of l from its tables, and finding its roots.
    pub fn equation(&self, l: u64) -> f64 {
        let l = l as f64;
        (l * l / 2.0 + 4.0 * self.bits) * self.scalar + self.frobenius(l + 1.0, 3.0)
    }

    /// An isogeny's kernel polynomial of this degree, and the eigenvalue of Frobenius on it.
    pub fn eigenvalue(&self, degree: u64) -> f64 {
        let degree = degree as f64;
        (200.0 * degree + 8.0 * self.bits) * self.scalar
            + self.frobenius(degree, 0.25 * self.p_bits + 10.0 * degree.sqrt())
    }

    /// Two tables of powers, and the compositions that reach so far along a cycle of the modular equation's roots.
    pub fn atkin(&self, l: u64, span: u64) -> f64 {
        let (degree, steps) = ((l + 1) as f64, (span as f64).sqrt());
        (2.4 * (degree * steps).sqrt() + steps * (4.0 + degree / 60.0)) * self.square(degree)
            + 1.5 * degree * degree * self.scalar
    }

    /// Schoof's algorithm for l.
    pub fn schoof(&self, l: u64) -> f64 {
        if l == 2 {
            return (250.0 + 16.0 * self.bits) * self.scalar;
        }
        let l = l as f64;
        self.frobenius((l * l - 1.0) / 2.0, self.bits + 2.0 * l + 30.0 * l.log2())
    }

    /// Match and sort over 2^`bits` sums.
    pub fn match_sort(&self, bits: f64) -> f64 {
        let baby = ((bits - 1.0) / 2.0).min(self.baby_bits);
        (baby.exp2() + (bits - 1.0 - baby).min(500.0).exp2()) * self.key
    }

    /// A whole count by the canonical lift.
    pub fn lift(&self) -> f64 {
        self.model.time(Work::Lift)
    }
}
