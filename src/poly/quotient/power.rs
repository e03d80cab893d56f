//! Powers modulo a polynomial h of degree d: every route, and the choice among them.
//!
//! | Route | When it is taken |
//! | --- | --- |
//! | Scalar code, in `short` | h is short |
//! | The characteristic polynomial, in `characteristic` | The base is not x, and that route saves products |
//! | Sliding windows, which every ring has | The base is not x, and the characteristic polynomial saves nothing |
//! | Squares and shifts | The base is x, and the exponent is tiny or the field has no packing |
//! | Root squaring, in `root_squaring` | Any other power of x |
//! | Squares and shifts on vectors | Root squaring would have no step to take, or too little memory |
//!
//! "On vectors" means in the *transform layer*, [`crate::ntt`], which computes with polynomials on SIMD vectors. A
//! field's [`Packing`] converts its elements for that layer. h is *short* if its degree is at most the *crossover*,
//! up to which scalar code is the quicker. `docs/kernel.md` compares the costs.

use super::Quotient;
use super::root_squaring::Obstacle;
use crate::field::{Field, Packing, Ring, Size};
use crate::poly::Poly;
use crate::simd::{Backend, Family};
use crate::watch::Cancelled;
use num_bigint::BigUint;

/// The sizes of p, in bits, that have an entry of their own in the tables of [`short_degree`]. Each entry serves the prime fields
/// up to its size. One more entry, the last, serves all other fields.
pub(crate) const CROSSOVER_BITS: [u64; 3] = [64, 128, 256];

/// An exponent of at most so many bits is not worth converting h for the transform layer.
const TINY_EXPONENT_BITS: u64 = 4;

/// The largest degree of h at which scalar code beats the vectors. Each vector back end has a table of these degrees,
/// which the `refit` benchmark measures and writes.
pub(crate) fn short_degree(size: &Size) -> usize {
    const LAST: usize = CROSSOVER_BITS.len();
    let degrees: [usize; LAST + 1] = match Backend::current().family() {
        Family::Avx512 => include!("crossovers/avx512.rs"),
        Family::Avx2 => include!("crossovers/avx2.rs"),
        Family::Neon => include!("crossovers/neon.rs"),
        Family::Portable => include!("crossovers/portable.rs"),
    };
    let own_entry = CROSSOVER_BITS.iter().position(|&bits| size.p.bits() <= bits);
    match own_entry {
        Some(entry) if size.degree == 1 => degrees[entry],
        _ => degrees[LAST],
    }
}

impl<F: Field> Quotient<'_, F> {
    /// base^exponent mod h. The base has degree below d, or is x.
    pub fn power(
        &self,
        base: &Poly<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        if self.is_short() {
            self.short_power(base, exponent)
        } else {
            self.long_power(base, exponent)
        }
    }

    /// x^exponent mod h.
    pub fn power_of_x(&self, exponent: &BigUint) -> Result<Poly<F::Elem>, Cancelled> {
        self.power(&self.polys.x(), exponent)
    }

    /// base^exponent mod h by the routes for a long h, which use vectors as far as the field allows.
    pub fn long_power(
        &self,
        base: &Poly<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        if *base == self.polys.x() {
            self.long_power_of_x(exponent)
        } else if self.characteristic_pays(exponent) {
            self.power_by_characteristic(base, exponent)
        } else {
            self.watched_pow(base, exponent, self.watch)
        }
    }

    /// x^exponent mod h, for a long h.
    fn long_power_of_x(&self, exponent: &BigUint) -> Result<Poly<F::Elem>, Cancelled> {
        let Some(packing) = self.field().packing() else {
            return self.squares_and_shifts(exponent);
        };
        if exponent.bits() <= TINY_EXPONENT_BITS {
            return self.squares_and_shifts(exponent);
        }
        match self.plan_root_squaring(packing, exponent) {
            Ok(plan) => self.power_by_root_squaring(packing, plan, exponent),
            Err(Obstacle::ShortExponent | Obstacle::TooLittleMemory) => {
                self.squares_and_shifts_on_vectors(packing, exponent)
            }
        }
    }

    /// Whether the route by the characteristic polynomial is open, and saves more products mod h than it spends.
    ///
    /// It spends them on that polynomial and on one composition. It saves them because it is left with a power of x.
    fn characteristic_pays(&self, exponent: &BigUint) -> bool {
        /// From this degree on, the table of powers that the route keeps would take more memory than the rest of the power.
        const DEGREE_LIMIT: u64 = 1500;
        let size = self.field().size();
        let d = self.degree() as u64;
        // The route is written for prime fields, and divides by each number up to d.
        let is_open = size.degree == 1 && d < size.small_p();
        // Both numbers are estimates, in products mod h.
        let products_spent = 5 * d.isqrt() + d / 8;
        let products_saved = exponent.bits() * 2 / 3;
        is_open && d < DEGREE_LIMIT && products_spent < products_saved
    }

    /// x^exponent mod h, with a square for each bit and a product by x, which is a shift, for each bit that is set.
    fn squares_and_shifts(&self, exponent: &BigUint) -> Result<Poly<F::Elem>, Cancelled> {
        let mut power = self.one();
        for bit in (0..exponent.bits()).rev() {
            self.watch.check()?;
            power = self.square(&power);
            if exponent.bit(bit) {
                power = self.times_x(&power);
            }
        }
        Ok(power)
    }

    /// [`Self::squares_and_shifts`] without leaving the transform layer between steps. Unlike root squaring, it keeps
    /// nothing for each bit of the exponent.
    fn squares_and_shifts_on_vectors(
        &self,
        packing: &dyn Packing<F::Elem>,
        exponent: &BigUint,
    ) -> Result<Poly<F::Elem>, Cancelled> {
        let one = [self.field().one()];
        let mut power = vec![0; self.degree() * packing.stride()];
        self.barrett(packing).power_of_x(&packing.limbs(&one), exponent, self.watch, &mut power)?;
        Ok(self.polys.from(packing.elements(&power)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::with_field;
    use crate::poly::Polys;
    use crate::testing::field_of;
    use crate::watch::Unwatched;

    #[test]
    fn every_route_gives_the_same_power_of_x() {
        fn check<F: Field>(f: &F) {
            let rng = &mut crate::random::Rng::with_seed(2);
            for degree in [2, 5, 20, 70] {
                let h = Polys(f).from((0..=degree).map(|_| f.random(rng)).collect());
                let ring = Quotient::new(f, &h, &Unwatched);
                let exponent = &rng.u128(..).into();
                let x = &ring.x();
                let packing = f.packing().unwrap();
                let plan = ring.plan_root_squaring(packing, exponent).unwrap();
                let powers = [
                    ring.short_power(x, exponent),
                    ring.squares_and_shifts(exponent),
                    ring.squares_and_shifts_on_vectors(packing, exponent),
                    ring.power_by_root_squaring(packing, plan, exponent),
                ];
                assert!(
                    powers.iter().all(|power| *power == Ok(ring.pow(x, exponent))),
                    "degree {degree}"
                );
            }
        }
        for (p, n) in [(u64::MAX - 58, 1), (65537, 2)] {
            with_field!(&field_of(p, n), f => check(f));
        }
    }
}
