//! Products and powers modulo a monic polynomial h of degree d, whose coefficients are integers mod a large P.
//!
//! Barrett's method divides by h with two products. With the *reciprocal* μ = ⌊x^(2d−1)/h⌋, a polynomial c of degree
//! below 2d has the quotient q = ⌊⌊c/x^d⌋ μ / x^(d−1)⌋, and the remainder c − qh.
//!
//! The remainder has degree below d, so it is enough to know c and qh modulo any other polynomial of degree d or
//! more. A transform of length n gives a product mod xⁿ − 1, in which coefficient k + n *wraps around* and is added
//! to coefficient k. We let qh wrap around, and wrap c in the same way, which halves the length of those transforms.
//! If n is below d, the lowest e ≥ d − n coefficients are computed apart, so that the modulus is x^e (xⁿ − 1).
//!
//! Coefficients come and go as *limbs*, the 64-bit words of a long integer. In between they are [`Residues`] modulo
//! the word-sized primes of a [`Basis`], in one of three forms:
//!
//! - A *plain* number is the same number as on the limbs.
//! - A *scaled* number has been multiplied by M, the product of some of the word primes.
//! - A *weighted* number is a product that has not yet been reduced mod P. Each of its residues has been multiplied
//!   by the entry of [`Basis::weights`] for its prime. Every product that the basis computes comes out so.
//!
//! [`Basis::reduce`] reduces a weighted number mod P, but also divides it by M. A scaled factor cancels that
//! division. The fixed factors μ and −h are scaled, so that the remainder has the same form as c. [`Basis::store`]
//! takes a weighted product of plain numbers to limbs, mod P, and does not divide by M.
//!
//! A product writes each coefficient that its plan asks for to that coefficient's own place in the output, and zeros
//! to all the places above them. `basis.reduce(c, range, out)` moves the coefficients `range` down to the start of
//! `out`, so the range d..2d gives ⌊c/x^d⌋.

use super::rns::basis::Basis;
use super::rns::convolver::Convolver;
use super::rns::product::{Factor, Fixed, Product};
use super::rns::residues::Residues;
use super::transform::plan::{Method, Operands, Plan, Rates};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::cell::RefCell;
use std::sync::Arc;

/// Arithmetic modulo one h.
pub(crate) struct Barrett {
    /// The word primes that all the products are computed modulo.
    basis: Arc<Basis>,
    /// d, the degree of h.
    degree: usize,
    /// How to square a remainder. A [`Plan`] says which coefficients of a product are wanted, and whether transforms
    /// or the schoolbook method compute them.
    square_plan: Plan,
    /// How to multiply a remainder by a [`Fixed`] remainder, which is one whose transform has been kept.
    product_plan: Plan,
    /// μ. Its plan gives the coefficients of a product from x^(d−1) on.
    reciprocal: PlannedFactor,
    /// −h. Its plan gives d coefficients of a product that wraps around.
    minus_h: PlannedFactor,
    /// The most products that may be added up before one division by h. It is at least two. A longer sum could exceed
    /// the product of the word primes, and would then come out wrong.
    most_products: usize,
}

/// A fixed factor, scaled, with the plan for products by it.
struct PlannedFactor {
    plan: Plan,
    factor: Fixed,
}

impl PlannedFactor {
    fn new(basis: &Basis, plan: Plan, limbs: &[u64]) -> Self {
        Self { factor: basis.fixed(&plan, basis.load_scaled(limbs)), plan }
    }

    /// Writes a times the fixed factor to `out`, weighted.
    #[inline]
    fn multiply(&self, basis: &Basis, a: &Residues, out: &mut Residues) {
        basis.product(&self.plan, a, Factor::Prepared(&self.factor), out);
    }
}

/// A remainder b that many other remainders a are multiplied by (Shoup's method).
///
/// With b′ = ⌊b x^(d−1)/h⌋, the quotient of ab by h is ⌊ab′/x^(d−1)⌋, so it can be had without ab. That saves one of
/// the three reductions mod P, and a third of the transforms.
pub(super) struct Multiplier {
    /// b, prepared for the plan of −h.
    value: Fixed,
    /// b′, prepared for the plan of μ.
    quotient: Fixed,
}

/// All the memory of a product mod h.
#[derive(Default)]
struct Workspace {
    /// c, weighted.
    dividend: Residues,
    /// ⌊c/x^d⌋, and then q. [`Barrett::multiply`] borrows this memory for its first factor.
    quotient: Residues,
    /// ⌊c/x^d⌋ μ, weighted. [`Barrett::multiply`] borrows this memory for its second factor.
    estimate: Residues,
    /// c − qh, weighted.
    remainder: Residues,
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

impl Workspace {
    /// Gives the dividend and the remainder their lengths for this modulus. Their values are arbitrary until a product
    /// overwrites them.
    fn prepare(&mut self, barrett: &Barrett) {
        let primes = barrett.basis.primes.len();
        self.dividend.reshape(primes, 2 * barrett.degree);
        self.remainder.reshape(primes, barrett.degree);
    }
}

/// The most terms aᵢbⱼ in one coefficient of a product that wraps around as `plan` says, for factors a and b of d and
/// d + 1 coefficients, such as q and −h.
///
/// With transforms of length n, coefficient k gets the terms with i + j ≡ k mod n. Each of the d coefficients of a
/// meets at most one of the first n coefficients of b there. Each later coefficient of b meets at most two of a,
/// since no plan has a factor of more than 2n coefficients.
fn most_terms_after_wrapping(plan: &Plan, d: usize) -> usize {
    match plan.method {
        // The schoolbook method does not wrap around.
        Method::Schoolbook => d,
        Method::Cyclic { n, .. } => {
            let later_coefficients_of_b = (d + 1).saturating_sub(n);
            d + 2 * later_coefficients_of_b
        }
    }
}

impl Barrett {
    /// From the limbs of the d + 1 coefficients of −h, and of the d coefficients of μ.
    pub fn new(convolver: &Convolver, minus_h: &[u64], reciprocal: &[u64], d: usize) -> Self {
        let rates = Rates::of(convolver.backend);
        // A plan is made from the lengths of the two factors and the range of coefficients wanted. `wrapped` also
        // takes the least degree, here d, of the modulus by which the product may wrap around.
        let reciprocal_plan = rates.exact([d, d], d - 1..2 * d - 1, Operands::Prepared);
        let minus_h_plan = rates.wrapped([d, d + 1], 0..d, d, Operands::Prepared);
        let terms_per_product = most_terms_after_wrapping(&minus_h_plan, d);
        // The remainder is the dividend minus qh. Callers may add two products into one dividend, so the basis must
        // hold the terms of three. `holding` gives the smallest basis in which a sum of so many terms cannot overflow.
        let least_terms = 3 * terms_per_product;
        let basis = convolver.holding(least_terms).clone();
        // `room` is the number of terms that this basis really holds, which may be more. One of the products that it
        // holds is always qh, and the others may be in the dividend.
        let products_held = convolver.room(least_terms) / terms_per_product;
        Self {
            degree: d,
            square_plan: rates.exact([d, d], 0..2 * d - 1, Operands::Same),
            product_plan: rates.exact([d, d], 0..2 * d - 1, Operands::Prepared),
            reciprocal: PlannedFactor::new(&basis, reciprocal_plan, reciprocal),
            minus_h: PlannedFactor::new(&basis, minus_h_plan, minus_h),
            most_products: products_held - 1,
            basis,
        }
    }

    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// The degree of h.
    pub(super) fn degree(&self) -> usize {
        self.degree
    }

    /// The most products that may be added up before one division by h.
    pub fn most_products(&self) -> usize {
        self.most_products
    }

    /// Prepares a remainder as a second factor for [`Self::sum_of_products`].
    pub(super) fn fix_residues(&self, b: &Residues) -> Fixed {
        self.basis.fixed(&self.product_plan, b.clone())
    }

    /// Prepares a remainder as a second factor for [`Self::dot`], from the limbs of its d coefficients.
    pub fn fix(&self, b: &[u64]) -> Fixed {
        self.basis.fixed(&self.product_plan, self.basis.load(b))
    }

    /// Writes Σ aᵢbᵢ mod h to limbs, for at most [`Self::most_products`] pairs. Each aᵢ has d coefficients.
    pub fn dot(&self, a: &[Vec<u64>], b: &[Fixed], out: &mut [u64]) {
        let a: Vec<_> = a.iter().map(|a| self.basis.load(a)).collect();
        let products: Vec<_> = a.iter().zip(b).map(|(a, b)| Product { a, b }).collect();
        self.store_sum_of_products(&products, out);
    }

    /// Prepares a scaled remainder b for [`Self::multiply_by`].
    pub(super) fn multiplier(&self, b: &Residues) -> Multiplier {
        let basis = self.basis();
        let d = self.degree;
        // b′ = ⌊bμ/x^d⌋, which comes out scaled like b. The product has 2d − 1 coefficients. One more, a zero, gives b′
        // the d coefficients that the plan of μ expects of a factor.
        let mut estimate = basis.zeroed(2 * d);
        let mut quotient = Residues::default();
        self.reciprocal.multiply(basis, b, &mut estimate);
        basis.reduce(&estimate, d..2 * d, &mut quotient);
        Multiplier {
            value: basis.fixed(&self.minus_h.plan, b.clone()),
            quotient: basis.fixed(&self.reciprocal.plan, quotient),
        }
    }

    /// Replaces a with ab mod h. A plain a stays plain, and a scaled a stays scaled.
    pub(super) fn multiply_by(&self, a: &mut Residues, b: &Multiplier) {
        let basis = self.basis();
        let d = self.degree;
        WORKSPACE.with_borrow_mut(|Workspace { quotient, estimate, remainder, .. }| {
            estimate.reshape(basis.primes.len(), 2 * d - 1);
            remainder.reshape(basis.primes.len(), d);
            // q = ⌊ab′/x^(d−1)⌋.
            basis.product(&self.reciprocal.plan, a, Factor::Prepared(&b.quotient), estimate);
            basis.reduce(estimate, d - 1..2 * d - 1, quotient);
            // The remainder is ab − qh, with both wrapped around in the same way. q has the form of a, and b and −h are
            // scaled, so the reduction leaves the form of a.
            let ab = Product { a, b: &b.value };
            let minus_qh = Product { a: quotient, b: &self.minus_h.factor };
            basis.sum_of_products(&self.minus_h.plan, &[ab, minus_qh], remainder);
            basis.reduce(remainder, 0..d, a);
        });
    }

    /// Σ ab mod h in residues, with one division by h for the whole sum.
    ///
    /// There are at most [`Self::most_products`] products, and each b comes from [`Self::fix_residues`]. The result is
    /// reduced mod P, and so is divided by M. If no factor was scaled, the caller must cancel that division later, by
    /// multiplying the result by a scaled factor.
    pub(super) fn sum_of_products(&self, products: &[Product<'_>]) -> Residues {
        WORKSPACE.with_borrow_mut(|work| {
            self.divide_sum(products, work);
            self.basis.reduced(&work.remainder)
        })
    }

    /// Writes Σ ab mod h to limbs, with one division by h for the whole sum. In each product both factors are plain,
    /// or one has been divided by M and the other is scaled.
    pub(super) fn store_sum_of_products(&self, products: &[Product<'_>], out: &mut [u64]) {
        WORKSPACE.with_borrow_mut(|work| {
            self.divide_sum(products, work);
            self.basis.store(&work.remainder, 0..self.degree, out);
        });
    }

    /// Writes ab mod h to `out`. All three are on limbs. The product has at most 2d coefficients, and `out` has d.
    /// A square is quicker if a and b are the same slice.
    pub fn multiply(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        WORKSPACE.with_borrow_mut(|work| {
            work.prepare(self);
            // `divide` does not need these two buffers until the product is done, so they hold its factors.
            let Workspace { dividend, quotient: first, estimate: second, .. } = work;
            self.basis.load_into(a, first);
            let mut lengths = [first.len(); 2];
            let (factor, operands) = if std::ptr::eq(a, b) {
                (Factor::Same, Operands::Same)
            } else {
                self.basis.load_into(b, second);
                lengths[1] = second.len();
                (Factor::Distinct(second), Operands::Distinct)
            };
            let whole_product = 0..lengths[0] + lengths[1] - 1;
            let plan = Rates::of(self.basis.backend).exact(lengths, whole_product, operands);
            self.basis.product(&plan, first, factor, dividend);
            self.divide(work);
            self.basis.store(&work.remainder, 0..self.degree, out);
        });
    }

    /// Writes x^exponent mod h to limbs. `one` has the limbs of the coefficient 1.
    pub fn power_of_x(
        &self,
        one: &[u64],
        exponent: &BigUint,
        watch: &dyn Watch,
        out: &mut [u64],
    ) -> Result<(), Cancelled> {
        let basis = self.basis();
        // The power starts as the polynomial 1.
        out.fill(0);
        out[..one.len()].copy_from_slice(one);
        // The power is kept scaled, because the square of a scaled number is scaled again once it is reduced.
        let mut power = basis.load_scaled(out);
        WORKSPACE.with_borrow_mut(|work| {
            work.prepare(self);
            for bit in (0..exponent.bits()).rev() {
                watch.check()?;
                // Square, and for a bit that is set multiply by x, which is only a shift. The square has 2d − 1
                // coefficients, so the shifted one still fits the dividend.
                let shift = usize::from(exponent.bit(bit));
                let dividend = &mut work.dividend;
                basis.shifted_product(&self.square_plan, &power, Factor::Same, shift, dividend);
                self.divide(work);
                basis.reduce(&work.remainder, 0..self.degree, &mut power);
            }
            Ok(())
        })?;
        // A product by the plain 1 takes the power from scaled to plain.
        let plain_one = basis.load(one);
        basis.store_scaled(&power, &plain_one, out);
        Ok(())
    }

    /// Leaves Σ ab mod h in `work.remainder`, weighted.
    fn divide_sum(&self, products: &[Product<'_>], work: &mut Workspace) {
        assert!(products.len() <= self.most_products, "the sum is too long for its basis");
        work.prepare(self);
        self.basis.sum_of_products(&self.product_plan, products, &mut work.dividend);
        self.divide(work);
    }

    /// Leaves `work.dividend` mod h in `work.remainder`. Both are weighted, and [`Workspace::prepare`] has set their
    /// lengths.
    fn divide(&self, work: &mut Workspace) {
        let Workspace { dividend, quotient, estimate, remainder } = work;
        let basis = self.basis();
        let d = self.degree;
        // q = ⌊⌊c/x^d⌋ μ / x^(d−1)⌋. The first reduction divides by M, and the scaled μ cancels the second. So
        // `quotient` ends as q/M, and its product with the scaled −h is −qh.
        basis.reduce(dividend, d..2 * d, quotient);
        estimate.reshape(basis.primes.len(), 2 * d - 1);
        self.reciprocal.multiply(basis, quotient, estimate);
        basis.reduce(estimate, d - 1..2 * d - 1, quotient);
        // The remainder is −qh + c, with both wrapped around in the same way.
        self.minus_h.multiply(basis, quotient, remainder);
        basis.add_wrapped(&self.minus_h.plan, dividend, remainder);
    }
}
