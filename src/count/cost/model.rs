//! The time of each basic operation over the field of q = pⁿ elements, in microseconds.
//!
//! A time is a sum of up to five terms, each multiplied by a measured rate. The terms depend on the
//! sizes involved. For example, a product in a prime field of w words takes r₀ + r₁w + r₂w². Each such
//! list of terms is a [`Formula`], and has a row of rates r₀ … r₄.
//!
//! Each back end has its own table of rates, in `rates/`. This command measures the operations and
//! writes the tables: `cargo bench --no-default-features -F bench --bench refit`.
//!
//! A *back end* is one kind of vector instructions, such as AVX2. Long polynomials are multiplied by *transforms*
//! modulo several *word primes*, which are primes that fit a vector lane.

use crate::field::{GeneralField, Size};
use crate::poly::short_degree;
use crate::simd::{Backend, Family, MODULUS_BITS};

/// The number of terms in a formula. A formula that needs fewer fills up with zeros.
pub(crate) const TERMS: usize = 5;

/// A basic operation.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Work {
    /// A multiplication in the field.
    Product,
    /// One baby step or giant step of the search that ends a count: computing a hash of a point, its *key*, and storing
    /// it or looking it up in the table.
    Key,
    /// One term of a long dot product mod p, on vector lanes.
    Term,
    /// A square modulo a polynomial of this degree.
    Square(f64),
    /// One bit of the exponent, in a power of x modulo a polynomial of this degree.
    PowerStep(f64),
    /// A whole count by the canonical lift, for a p that has a short modular equation.
    GenusZeroLift,
    /// A whole count by the canonical lift, with the classical modular polynomial Φ_p.
    ClassicalLift,
}

/// One way in which some [`Work`] is done. These are the rows of a table of rates, in order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Formula {
    /// A multiplication in a prime field.
    PrimeProduct,
    /// A multiplication in an extension of F₂.
    BinaryProduct,
    /// A multiplication in an extension whose odd p is small enough for narrow vector lanes.
    SmallProduct,
    /// A multiplication in any other extension.
    ExtensionProduct,
    PrimeKey,
    ExtensionKey,
    Term,
    /// A square or a power step by scalar code, modulo a polynomial of low degree.
    ShortSquare,
    PrimeSquare,
    PrimePowerStep,
    /// A square over an extension whose elements are multiplied by their values at 2n − 1 points.
    ExtensionSquare,
    /// A power step over such an extension.
    ExtensionPowerStep,
    /// A square or a power step over any other extension, by Kronecker substitution.
    KroneckerSquare,
    GenusZeroLift,
    ClassicalLift,
}

const FORMULAS: usize = Formula::ClassicalLift as usize + 1;

/// For each formula, the microseconds that one unit of each of its terms takes.
#[derive(Clone)]
pub(crate) struct Rates(pub [[f64; TERMS]; FORMULAS]);

impl Rates {
    /// The table of the back end that this process uses.
    #[allow(clippy::approx_constant, reason = "a measured rate may look like one")]
    pub fn current() -> &'static Self {
        match Backend::current().family() {
            Family::Avx512 => &include!("rates/avx512.rs"),
            Family::Avx2 => &include!("rates/avx2.rs"),
            Family::Neon => &include!("rates/neon.rs"),
            Family::Portable => &include!("rates/portable.rs"),
        }
    }
}

/// The times over one field.
pub(crate) struct Model<'a> {
    rates: &'a Rates,
    /// The formula for a multiplication in this field.
    product: Formula,
    p: f64,
    n: f64,
    /// The number of 64-bit words in p.
    p_words: f64,
    /// The number of 64-bit words in q, not rounded.
    q_words: f64,
    /// The number of word primes that the transforms use for a product mod p.
    primes: f64,
    /// Modulo polynomials up to this degree, scalar code is used.
    short_degree: f64,
    /// Whether two elements of an extension, which are polynomials of n terms, are multiplied by way of their values at
    /// 2n − 1 points.
    has_points: bool,
}

impl<'a> Model<'a> {
    pub fn new(size: &Size, rates: &'a Rates) -> Self {
        /// A coefficient of a product of polynomials has about this many bits more than p² has.
        const SUM_BITS: u64 = 9;
        let product = if size.degree == 1 {
            Formula::PrimeProduct
        } else if size.small_p() == 2 {
            Formula::BinaryProduct
        } else if GeneralField::is_narrow(size) {
            Formula::SmallProduct
        } else {
            Formula::ExtensionProduct
        };
        Self {
            rates,
            product,
            p: size.small_p() as f64,
            n: size.degree as f64,
            p_words: size.p.bits().div_ceil(64) as f64,
            q_words: size.q.bits() as f64 / 64.0,
            primes: (2 * size.p.bits() + SUM_BITS).div_ceil(MODULUS_BITS.into()) as f64,
            short_degree: short_degree(size) as f64,
            has_points: GeneralField::has_points(size),
        }
    }

    pub fn time(&self, work: Work) -> f64 {
        let (formula, terms) = self.terms(work);
        let rates = &self.rates.0[formula as usize];
        terms.iter().zip(rates).map(|(term, rate)| term * rate).sum()
    }

    /// The time of one term of a dot product modulo a single word prime.
    pub fn word_term(&self) -> f64 {
        self.time(Work::Term) / self.primes
    }

    /// The formula that applies to some work over this field, and the values of its terms.
    pub fn terms(&self, work: Work) -> (Formula, [f64; TERMS]) {
        let Self { p, n, p_words, q_words, primes, .. } = *self;
        let is_prime_field = self.product == Formula::PrimeProduct;
        match work {
            Work::Product => (self.product, self.product_terms()),
            Work::Key if is_prime_field => {
                (Formula::PrimeKey, [1.0, p_words, p_words * p_words, 0.0, 0.0])
            }
            Work::Key => (Formula::ExtensionKey, [1.0, self.time(Work::Product), 0.0, 0.0, 0.0]),
            Work::Term => (Formula::Term, [primes, 0.0, 0.0, 0.0, 0.0]),
            Work::Square(d) | Work::PowerStep(d) if d <= self.short_degree => {
                let product = self.time(Work::Product);
                (Formula::ShortSquare, [d, d * d, d * product, d * d * product, 0.0])
            }
            Work::Square(d) if is_prime_field => (Formula::PrimeSquare, self.polynomial_terms(d)),
            Work::PowerStep(d) if is_prime_field => {
                (Formula::PrimePowerStep, self.polynomial_terms(d))
            }
            Work::Square(d) if self.has_points => {
                (Formula::ExtensionSquare, self.terms_at_points(d))
            }
            Work::PowerStep(d) if self.has_points => {
                (Formula::ExtensionPowerStep, self.terms_at_points(d))
            }
            Work::Square(d) | Work::PowerStep(d) => {
                (Formula::KroneckerSquare, self.kronecker_terms(d))
            }
            // The lift multiplies elements of n coefficients, each half as long as q. A larger p
            // takes more such products.
            Work::GenusZeroLift => {
                let element = n * q_words;
                (Formula::GenusZeroLift, [1.0, n, element, element * p, element * q_words])
            }
            // Φ_p has p² coefficients, and takes about p³ operations. The lift itself comes after.
            Work::ClassicalLift => {
                let terms = [
                    1.0,
                    p * p * q_words,
                    p.powi(3) * q_words,
                    n * p.sqrt() * q_words,
                    n * p * q_words,
                ];
                (Formula::ClassicalLift, terms)
            }
        }
    }

    /// The terms of a multiplication in the field.
    fn product_terms(&self) -> [f64; TERMS] {
        let Self { n, p_words, q_words, .. } = *self;
        match self.product {
            Formula::PrimeProduct => [1.0, p_words, p_words * p_words, 0.0, 0.0],
            Formula::BinaryProduct => [1.0, q_words, q_words * q_words, 0.0, 0.0],
            Formula::SmallProduct => [1.0, n, n * n, 0.0, 0.0],
            _ => [1.0, n, n * n, n * p_words * p_words, n * n * p_words * p_words],
        }
    }

    /// The terms of a square modulo a polynomial of degree d over F_p. Besides its work on the
    /// coefficients, it has a fixed start, and one for each word prime.
    fn polynomial_terms(&self, d: f64) -> [f64; TERMS] {
        let residues = d * self.primes;
        // From numbers mod p to their residues modulo the word primes, and back.
        let conversions = residues * (self.primes + 3.0);
        let transform_levels = (d + 1.0).log2();
        // By the schoolbook method up to degree 70 or so, and by transforms beyond that.
        let best_products = residues * (d / 12.0 + 1.0).min(transform_levels + 1.3);
        let transforms = residues * transform_levels;
        [1.0, self.primes, conversions, best_products, transforms]
    }

    /// The terms of a square modulo a polynomial of degree d over an extension. There is one square
    /// over F_p for each point, and matrices take the n coordinates to the values at the points and back.
    fn terms_at_points(&self, d: f64) -> [f64; TERMS] {
        let [_, primes, conversions, products, _] = self.polynomial_terms(d);
        let n = self.n;
        let points = 2.0 * n - 1.0;
        let matrices = (d + 4.0) * primes * points * n;
        [1.0, primes * points, conversions * n, products * points, matrices]
    }

    /// The terms of a square modulo a polynomial of degree d, by Kronecker substitution. That makes
    /// one long polynomial over F_p, with 2n − 1 places for each coefficient.
    fn kronecker_terms(&self, d: f64) -> [f64; TERMS] {
        let places = d * (2.0 * self.n - 1.0);
        let residues = places * self.primes;
        let conversions = residues * (self.primes + 3.0);
        let transforms = residues * (places + 1.0).log2();
        [1.0, places, conversions, transforms, d * self.time(Work::Product)]
    }
}
