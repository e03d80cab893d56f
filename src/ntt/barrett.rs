//! Products and powers modulo a monic polynomial h of degree d, by Barrett's method.
//!
//! With μ = ⌊x^(2d−1)/h⌋, a polynomial c of degree below 2d has quotient q = ⌊⌊c/x^d⌋ μ / x^(d−1)⌋.
//! The remainder c − qh has degree below d, so a product that wraps around at degree d gives it.

use super::bases::Bases;
use super::basis::Basis;
use super::plan::{Operands, Plan, Rates};
use super::product::Factor;
use super::residues::Residues;
use crate::integer::{Step, Windows};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::cell::RefCell;
use std::convert::Infallible;
use std::sync::{Arc, OnceLock};

/// A table of x^i mod h has to fit the second-level cache.
const TABLE_BYTES: usize = 600 << 10;

/// A fixed factor, with its transform.
struct Prepared {
    plan: Plan,
    coefficients: Residues,
    spectrum: Residues,
}

impl Prepared {
    fn new(basis: &Basis, plan: Plan, limbs: &[u64]) -> Self {
        let coefficients = basis.load(limbs);
        Self { spectrum: basis.spectrum(&plan, &coefficients), plan, coefficients }
    }

    fn factor(&self) -> Factor<'_> {
        Factor::Prepared(&self.coefficients, &self.spectrum)
    }
}

/// A power of the base, for the windows of an exponent.
struct OddPower {
    value: Residues,
    spectrum: Residues,
}

pub(crate) struct Barrett {
    basis: Arc<Basis>,
    degree: usize,
    square: Plan,
    general: Plan,
    reciprocal: Prepared,
    minus_h: Prepared,
    /// x^d, …, x^(2d−1) mod h, if they have been given. They save one reduction mod P in three.
    table: OnceLock<Residues>,
}

thread_local! {
    static WORKSPACE: RefCell<Workspace> = RefCell::default();
}

/// All the memory of a multiplication.
#[derive(Default)]
struct Workspace {
    /// c, weighted.
    dividend: Residues,
    /// ⌊c/x^d⌋, and then q. Before that, the first factor.
    quotient: Residues,
    /// ⌊c/x^d⌋ μ. Before that, the second factor.
    estimate: Residues,
    /// c − qh, weighted.
    remainder: Residues,
}

impl Barrett {
    /// From the d + 1 coefficients of −h and the d of μ.
    pub fn new(bases: &Bases, minus_h: &[u64], reciprocal: &[u64], d: usize) -> Self {
        let rates = Rates::of(bases.backend);
        let wrapped = rates.wrapped([d, d + 1], 0..d, d, Operands::Prepared);
        // A coefficient of c − qh has up to d terms from each side, and more where both wrap twice.
        let overlap =
            if wrapped.cycle() == 0 { 0 } else { (d + 1).saturating_sub(wrapped.cycle()) };
        let basis = bases.holding(2 * (d + 2 * overlap)).clone();
        Self {
            degree: d,
            square: rates.exact([d, d], 0..2 * d - 1, Operands::Same),
            general: rates.exact([d, d], 0..2 * d - 1, Operands::Prepared),
            reciprocal: Prepared::new(
                &basis,
                rates.exact([d, d], d - 1..2 * d - 1, Operands::Prepared),
                reciprocal,
            ),
            minus_h: Prepared::new(&basis, wrapped, minus_h),
            table: OnceLock::new(),
            basis,
        }
    }

    pub fn basis(&self) -> &Basis {
        &self.basis
    }

    /// Before a power of so many steps: asks for x^d, …, x^(2d−1) mod h, if they would pay.
    pub fn tabulate(&self, steps: u64, rows: impl FnOnce() -> Vec<u64>) {
        // The table takes as long as d/6 steps, and saves a tenth to a third of each.
        if self.degree <= Rates::of(self.basis.backend).table_degree.min(steps as usize / 2)
            && self.degree.pow(2) * self.basis.coefficient_bytes() <= TABLE_BYTES
        {
            self.table.get_or_init(|| self.basis.columns(&rows(), self.degree));
        }
    }

    /// Lets `work` compute a remainder, and writes that to `out`.
    fn run<E>(
        &self,
        out: &mut [u64],
        work: impl FnOnce(&mut Workspace) -> Result<(), E>,
    ) -> Result<(), E> {
        WORKSPACE.with_borrow_mut(|space| {
            let (planes, d) = (self.basis.primes.len(), self.degree);
            space.dividend.reshape(planes, 2 * d);
            space.remainder.reshape(planes, d);
            work(space)?;
            self.basis.store(&space.remainder, 0..d, out);
            Ok(())
        })
    }

    /// ab mod h. The product has at most 2d coefficients, and `out` has d.
    pub fn multiply(&self, a: &[u64], b: &[u64], out: &mut [u64]) {
        let Ok(()) = self.run::<Infallible>(out, |work| {
            let Workspace { dividend, quotient: first, estimate: second, .. } = work;
            self.basis.load_into(a, first);
            let (factor, operands, len) = if std::ptr::eq(a, b) {
                (Factor::Same, Operands::Same, first.len())
            } else {
                self.basis.load_into(b, second);
                (Factor::Plain(second), Operands::Plain, second.len())
            };
            let plan = Rates::of(self.basis.backend).exact(
                [first.len(), len],
                0..first.len() + len - 1,
                operands,
            );
            self.basis.product(&plan, (first, factor), dividend, 0);
            self.divide(work);
            Ok(())
        });
    }

    /// start^(2^steps) · x^(exponent mod 2^steps) mod h, for steps ≥ 1. Multiplying by x is a shift.
    pub fn power_of_x(
        &self,
        start: &[u64],
        (exponent, steps): (&BigUint, u64),
        watch: &dyn Watch,
        out: &mut [u64],
    ) -> Result<(), Cancelled> {
        let mut power = self.basis.load(start);
        self.run(out, |work| {
            for bit in (0..steps).rev() {
                watch.check()?;
                self.step(&mut power, Factor::Same, exponent.bit(bit).into(), work);
            }
            Ok(())
        })
    }

    /// base^exponent mod h, for a base of d coefficients and an exponent above 1.
    pub fn power(
        &self,
        base: &[u64],
        exponent: &BigUint,
        watch: &dyn Watch,
        out: &mut [u64],
    ) -> Result<(), Cancelled> {
        let (windows, mut power) = (Windows::of(exponent), self.basis.load(base));
        self.run(out, |work| {
            let mut square = power.clone();
            self.step(&mut square, Factor::Same, 0, work);
            let mut odd_powers = Vec::with_capacity(windows.odd_powers);
            for i in 0..windows.odd_powers {
                watch.check()?;
                if i > 0 {
                    self.step(&mut power, Factor::Plain(&square), 0, work);
                }
                odd_powers.push(OddPower {
                    spectrum: self.basis.spectrum(&self.general, &power),
                    value: power.clone(),
                });
            }
            power = odd_powers[windows.first].value.clone();
            for step in windows.steps {
                watch.check()?;
                let factor = match step {
                    Step::Square => Factor::Same,
                    Step::Multiply(i) => {
                        Factor::Prepared(&odd_powers[i].value, &odd_powers[i].spectrum)
                    }
                };
                self.step(&mut power, factor, 0, work);
            }
            Ok(())
        })
    }

    /// a ← a · b · x^shift mod h, for a shift of 0 or 1.
    fn step(&self, a: &mut Residues, b: Factor<'_>, shift: usize, work: &mut Workspace) {
        let plan = if matches!(b, Factor::Same) { &self.square } else { &self.general };
        self.basis.product(plan, (a, b), &mut work.dividend, shift);
        self.divide(work);
        self.basis.reduce(&work.remainder, 0..self.degree, a);
    }

    /// From the dividend to the remainder.
    fn divide(&self, Workspace { dividend, quotient, estimate, remainder }: &mut Workspace) {
        let Self { basis, degree: d, reciprocal, minus_h, .. } = self;
        basis.reduce(dividend, *d..2 * d, quotient);
        if let Some(table) = self.table.get() {
            return basis.fold_top([dividend, quotient], table, remainder);
        }
        estimate.reshape(basis.primes.len(), 2 * d - 1);
        basis.product(&reciprocal.plan, (quotient, reciprocal.factor()), estimate, 0);
        basis.reduce(estimate, d - 1..2 * d - 1, quotient);
        basis.product(&minus_h.plan, (quotient, minus_h.factor()), remainder, 0);
        basis.add_wrapped(&minus_h.plan, dividend, remainder);
    }
}
