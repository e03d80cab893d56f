//! Products and powers modulo a monic polynomial h of degree d, by Barrett's method.
//!
//! With μ = ⌊x^(2d−1)/h⌋, a polynomial c of degree below 2d has quotient q = ⌊⌊c/x^d⌋ μ / x^(d−1)⌋.
//! The remainder c − qh has degree below d, so a product that wraps around at degree d gives it.

use super::basis::{Bases, Basis};
use super::plan::Plan;
use super::product::{Factor, Scratch};
use super::residues::Residues;
use crate::integer::{Step, Windows};
use crate::simd::Buffer;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::sync::Arc;

/// A fixed factor, with its transform.
struct Prepared {
    plan: Plan,
    coefficients: Residues,
    spectrum: Residues,
}

impl Prepared {
    fn new(basis: &Basis, plan: Plan, limbs: &[u64]) -> Self {
        let coefficients = basis.load(limbs);
        Self { spectrum: basis.spectrum(&plan, coefficients.all()), plan, coefficients }
    }

    fn factor(&self) -> Factor<'_> {
        Factor::Prepared(self.coefficients.all(), &self.spectrum)
    }
}

pub(crate) struct Barrett {
    basis: Arc<Basis>,
    degree: usize,
    square: Plan,
    general: Plan,
    reciprocal: Prepared,
    minus_h: Prepared,
}

/// All the memory of a multiplication, so that a power allocates once.
struct Workspace {
    /// c, weighted.
    dividend: Residues,
    /// ⌊c/x^d⌋, and then q.
    quotient: Residues,
    estimate: Residues,
    /// c − qh, weighted.
    remainder: Residues,
    products: Scratch,
    digits: Buffer,
}

impl Barrett {
    /// From the d + 1 coefficients of −h and the d of μ.
    pub fn new(bases: &Bases, minus_h: &[u64], reciprocal: &[u64], d: usize) -> Self {
        let wrapped = Plan::wrapped((d, d + 1), 0..d, d, 2);
        // A coefficient of c − qh has up to d terms from each side, and more where both wrap twice.
        let overlap =
            if wrapped.cycle() == 0 { 0 } else { (d + 1).saturating_sub(wrapped.cycle()) };
        let basis = bases.holding(2 * (d + 2 * overlap)).clone();
        Self {
            degree: d,
            square: Plan::exact((d, d), 0..2 * d - 1, 2),
            general: Plan::exact((d, d), 0..2 * d - 1, 3),
            reciprocal: Prepared::new(&basis, Plan::exact((d, d), d - 1..2 * d - 1, 2), reciprocal),
            minus_h: Prepared::new(&basis, wrapped, minus_h),
            basis,
        }
    }

    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// ab mod h. Each factor has from 1 to d coefficients, and `out` has d.
    pub fn multiply(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let mut work = self.workspace();
        let (first, second) =
            (self.basis.load(a), (!std::ptr::eq(a, b)).then(|| self.basis.load(b)));
        let lengths = (first.len(), second.as_ref().unwrap_or(&first).len());
        let factor = second.as_ref().map_or(Factor::Same, |b| Factor::Plain(b.all()));
        let transforms = if second.is_some() { 3 } else { 2 };
        let plan = Plan::exact(lengths, 0..lengths.0 + lengths.1 - 1, transforms);
        self.basis.product(
            &plan,
            (first.all(), factor),
            (&mut work.dividend, 0),
            &mut work.products,
        );
        self.divide(&mut work);
        self.basis.store(work.remainder.all(), out);
    }

    /// c · factor mod h, for c of 1 to 2d coefficients and the limbs of a number `factor`.
    pub fn remainder(&self, c: &[u64], factor: &[u64], out: &mut [u64]) {
        let (mut work, c, factor) = (self.workspace(), self.basis.load(c), self.basis.load(factor));
        let plan = Plan::exact((c.len(), 1), 0..c.len(), 3);
        let factors = (c.all(), Factor::Plain(factor.all()));
        self.basis.product(&plan, factors, (&mut work.dividend, 0), &mut work.products);
        self.divide(&mut work);
        self.basis.store(work.remainder.all(), out);
    }

    /// start^(2^steps) · x^(exponent mod 2^steps) mod h, for steps ≥ 1. Multiplying by x is a shift.
    pub fn power_of_x(
        &self,
        start: &[u64],
        (exponent, steps): (&BigUint, u64),
        watch: &dyn Watch,
        out: &mut [u64],
    ) -> Result<(), Cancelled> {
        let (mut power, mut work) = (self.basis.load(start), self.workspace());
        for bit in (0..steps).rev() {
            watch.check()?;
            self.step(&mut power, Factor::Same, exponent.bit(bit).into(), &mut work);
        }
        self.basis.store(work.remainder.all(), out);
        Ok(())
    }

    /// base^exponent mod h, for a base of d coefficients and an exponent above 1.
    pub fn power(
        &self,
        base: &[u64],
        exponent: &BigUint,
        watch: &dyn Watch,
        out: &mut [u64],
    ) -> Result<(), Cancelled> {
        let windows = Windows::of(exponent);
        let (mut power, mut work) = (self.basis.load(base), self.workspace());
        let mut square = power.clone();
        self.step(&mut square, Factor::Same, 0, &mut work);
        let mut odd_powers = Vec::with_capacity(windows.odd_powers);
        for i in 0..windows.odd_powers {
            if i > 0 {
                self.step(&mut power, Factor::Plain(square.all()), 0, &mut work);
            }
            odd_powers.push((power.clone(), self.basis.spectrum(&self.general, power.all())));
        }
        power = odd_powers[windows.first].0.clone();
        for step in windows.steps {
            watch.check()?;
            let factor = match step {
                Step::Square => Factor::Same,
                Step::Multiply(i) => Factor::Prepared(odd_powers[i].0.all(), &odd_powers[i].1),
            };
            self.step(&mut power, factor, 0, &mut work);
        }
        self.basis.store(work.remainder.all(), out);
        Ok(())
    }

    fn workspace(&self) -> Workspace {
        let d = self.degree;
        Workspace {
            dividend: self.basis.zeroed(2 * d),
            quotient: self.basis.zeroed(d),
            estimate: self.basis.zeroed(2 * d - 1),
            remainder: self.basis.zeroed(d),
            products: Scratch::default(),
            digits: Buffer::default(),
        }
    }

    /// a ← a · b · x^shift mod h, for a shift of 0 or 1.
    fn step(&self, a: &mut Residues, b: Factor<'_>, shift: usize, work: &mut Workspace) {
        let plan = if matches!(b, Factor::Same) { &self.square } else { &self.general };
        self.basis.product(plan, (a.all(), b), (&mut work.dividend, shift), &mut work.products);
        self.divide(work);
        self.basis.reduce(work.remainder.all(), a, &mut work.digits);
    }

    /// From the dividend to the remainder.
    fn divide(&self, work: &mut Workspace) {
        let Workspace { dividend, quotient, estimate, remainder, products, digits } = work;
        let (basis, d) = (&self.basis, self.degree);
        let Self { reciprocal, minus_h, .. } = self;
        basis.reduce(dividend.span(d..2 * d), quotient, digits);
        basis.product(
            &reciprocal.plan,
            (quotient.all(), reciprocal.factor()),
            (estimate, 0),
            products,
        );
        basis.reduce(estimate.span(d - 1..2 * d - 1), quotient, digits);
        basis.product(&minus_h.plan, (quotient.all(), minus_h.factor()), (remainder, 0), products);
        basis.add_wrapped(&minus_h.plan, dividend.all(), remainder);
    }
}
