//! What each step of a count costs, in microseconds on one core.
//!
//! The driver uses these estimates to choose an algorithm, and SEA's planner to choose its steps. A
//! poor estimate can make a count slower, but never wrong.
//!
//! This file says how many basic operations a step takes. The numbers are rough counts from the
//! algorithms. What one basic operation costs is measured: see [`model`].
//!
//! A count finds the trace of Frobenius t of a curve over F_q. SEA, the Schoof–Elkies–Atkin algorithm, learns t modulo
//! small primes l from the *modular equation* of each, a polynomial of degree l + 1. The *final search* then finds t
//! among the values that are left. A *word prime* is a prime that fits a machine word.

pub(crate) mod model;

use super::match_sort::most_baby_steps;
use crate::field::Size;
use crate::poly::composition_products;
use model::{Model, Rates, Work};

/// The costs over the field of q = pⁿ elements.
pub(super) struct Costs<'a> {
    size: &'a Size,
    model: Model<'static>,
    q_bits: f64,
    p_bits: f64,
    /// The time of one multiplication in the field.
    multiplication: f64,
    /// The time of one baby step or giant step in the final search.
    search_step: f64,
    /// log₂ of the most baby steps that the search has memory for.
    most_baby_bits: f64,
}

impl<'a> Costs<'a> {
    pub fn of(size: &'a Size) -> Self {
        let model = Model::new(size, Rates::current());
        Self {
            size,
            q_bits: size.q.bits() as f64,
            p_bits: size.p.bits() as f64,
            multiplication: model.time(Work::Product),
            search_step: model.time(Work::Key),
            most_baby_bits: most_baby_steps(&size.q).log2(),
            model,
        }
    }

    /// One square modulo a polynomial of this degree.
    fn square(&self, degree: f64) -> f64 {
        self.model.time(Work::Square(degree))
    }

    /// The work that most steps do modulo a polynomial of this degree: the power x^q, a further `more_products`
    /// products, and a gcd.
    fn frobenius(&self, degree: f64, more_products: f64) -> f64 {
        /// The time of a product within a composition, and that of any other product, as multiples of a square's time.
        const SQUARES_PER_COMPOSITION_PRODUCT: f64 = 1.6;
        const SQUARES_PER_PRODUCT: f64 = 1.4;
        /// The time of a gcd is taken to be quadratic up to this degree, and linear beyond it.
        const QUADRATIC_GCD_DEGREE: f64 = 600.0;
        let square = self.square(degree);
        let exponent_bit = self.model.time(Work::PowerStep(degree));
        let x_to_p = self.p_bits * exponent_bit;
        // Over an extension field there are two ways on from x^p to x^q.
        let by_powers = (self.q_bits - self.p_bits) * exponent_bit;
        let by_compositions =
            SQUARES_PER_COMPOSITION_PRODUCT * composition_products(self.size, degree, 1.0) * square;
        let products = SQUARES_PER_PRODUCT * more_products * square;
        let gcd = degree * degree.min(QUADRATIC_GCD_DEGREE) * self.multiplication;
        x_to_p + by_powers.min(by_compositions) + products + gcd
    }

    /// Making the tables for the modular equation of one prime. They take `terms` terms of dot
    /// products mod p, and `word_terms` terms of dot products modulo a word prime.
    pub fn tables(&self, terms: f64, word_terms: f64) -> f64 {
        /// Setting up the rings and tables takes as long as so many multiplications in the field.
        const SETUP: f64 = 2000.0;
        terms * self.model.time(Work::Term)
            + word_terms * self.model.word_term()
            + SETUP * self.multiplication
    }

    /// Building the modular equation of the prime l from its tables, and finding its roots.
    pub fn equation(&self, l: u64) -> f64 {
        let l = l as f64;
        let multiplications = l * l / 2.0 + 4.0 * self.q_bits;
        multiplications * self.multiplication + self.frobenius(l + 1.0, 3.0)
    }

    /// An isogeny's kernel polynomial of this degree, and the eigenvalue of Frobenius on it.
    pub fn eigenvalue(&self, degree: u64) -> f64 {
        let degree = degree as f64;
        let multiplications = 200.0 * degree + 8.0 * self.q_bits;
        // The eigenvalue is found among about √degree multiples of a point.
        let more_products = 0.25 * self.p_bits + 10.0 * degree.sqrt();
        multiplications * self.multiplication + self.frobenius(degree, more_products)
    }

    /// The Atkin step, for a prime l whose modular equation has no root in the field. It applies Frobenius `span` times
    /// to the equation's roots, by about √span baby steps and as many giant steps.
    pub fn atkin(&self, l: u64, span: u64) -> f64 {
        let degree = (l + 1) as f64;
        let steps = (span as f64).sqrt();
        // Each step is a composition, and each kind of step needs a table of powers first.
        let squares_for_tables = 2.4 * (degree * steps).sqrt();
        let squares_for_steps = steps * (4.0 + degree / 60.0);
        let multiplications = 1.5 * degree * degree;
        (squares_for_tables + squares_for_steps) * self.square(degree)
            + multiplications * self.multiplication
    }

    /// Schoof's algorithm for the prime l.
    pub fn schoof(&self, l: u64) -> f64 {
        if l == 2 {
            // The work is modulo a cubic, where x^q takes a few multiplications for each bit.
            return (250.0 + 16.0 * self.q_bits) * self.multiplication;
        }
        let l = l as f64;
        let degree_of_division_polynomial = (l * l - 1.0) / 2.0;
        // Most of these are for y^q. The others are for the group law.
        let more_products = self.q_bits + 2.0 * l + 30.0 * l.log2();
        self.frobenius(degree_of_division_polynomial, more_products)
    }

    /// The final search, among 2^`bits` candidates for the trace.
    pub fn match_sort(&self, bits: f64) -> f64 {
        /// This keeps the estimate for a hopeless search finite.
        const MOST_GIANT_BITS: f64 = 500.0;
        // A baby step and a giant step test two candidates, since P and −P have the same x.
        let pair_bits = bits - 1.0;
        let baby_bits = (pair_bits / 2.0).min(self.most_baby_bits);
        let giant_bits = (pair_bits - baby_bits).min(MOST_GIANT_BITS);
        (baby_bits.exp2() + giant_bits.exp2()) * self.search_step
    }

    /// A whole count by the canonical lift, for a p that has a short modular equation.
    pub fn genus_zero_lift(&self) -> f64 {
        self.model.time(Work::GenusZeroLift)
    }

    /// A whole count by the canonical lift, with the classical modular polynomial.
    pub fn classical_lift(&self) -> f64 {
        self.model.time(Work::ClassicalLift)
    }
}
