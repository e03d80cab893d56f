//! Single coefficients of the even powers of Euler's product P = ∏(1 − qⁿ), mod p.
//!
//! Up to a power of the variable q, P is Dedekind's η, and the modular equations are made from these
//! coefficients. We call the series P^2k row k. Row 1 is 1 − 2q − q² + 2q³ + ….
//!
//! The equation of a prime l wants only l²/24 coefficients, scattered over l rows of up to l²/12
//! terms. So most rows are never written out. We keep the baby rows 1, 2, …, B and the giant rows
//! 0, B, 2B, …. Any row is a baby row times a giant row, and one coefficient of that product is a
//! dot product.
//!
//! The *reach* of the rows is the largest l that they serve. A *word prime* is a prime that fits a vector lane.
//! Series are multiplied modulo several of those, which together are a [`Basis`].

use crate::field::Size;
use crate::integer::{euler_product, limbs, residue};
use crate::ntt::{Basis, Convolver, Pick, Residues};
use crate::parallel;
use crate::simd::{Backend, MODULUS_BITS};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::sync::{Arc, OnceLock};

/// Names one coefficient: that of q^`exponent` in P^(2 · `row`).
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub row: usize,
    pub exponent: usize,
}

/// The baby rows and the giant rows for one p.
pub(super) struct EtaRows {
    /// The largest prime l that the rows serve.
    pub reach: usize,
    /// The number of 64-bit limbs in a coefficient mod p.
    stride: usize,
    /// The rows are stored as their residues modulo the word primes of this basis.
    basis: Arc<Basis>,
    /// Rows 1, 2, …, B. Each is reversed, as a dot product needs it.
    babies: Vec<Residues>,
    /// Rows 0, B, 2B, …. Each is only as long as the rows that are made from it.
    giants: Vec<Residues>,
}

/// B. A giant row is half as long as a baby row on average, so it pays to have twice as many.
fn baby_rows(reach: usize) -> usize {
    (reach / 2).isqrt() + 1
}

/// Whether rows of this reach are worth their memory. If not, [`super::eta_exact`] takes over.
pub(super) fn rows_fit(size: &Size, reach: usize) -> bool {
    const ALWAYS_ALLOWED_BYTES: u64 = 48 << 20;
    // Over an extension field, p is far smaller than the exact coefficients are. So rows mod p save
    // more time there, and may take more memory.
    let allowed = if size.degree == 1 {
        ALWAYS_ALLOWED_BYTES
    } else {
        ALWAYS_ALLOWED_BYTES.max(128 * size.q.bits().pow(2))
    };
    EtaRows::bytes(&size.p, reach) <= allowed
}

impl EtaRows {
    /// About how much memory the rows take, with the room to compute them in.
    pub fn bytes(p: &BigUint, reach: usize) -> u64 {
        /// The room to compute in, counted in full rows.
        const WORKING_ROWS: usize = 6;
        /// A dot product has about this many bits more than a single product mod p.
        const SUM_BITS: u64 = 24;
        let babies = baby_rows(reach);
        let giants = reach / babies;
        let full_rows = babies + giants / 2 + WORKING_ROWS;
        let coefficients = (full_rows * reach * reach / 12) as u64;
        let words_each = (2 * p.bits() + SUM_BITS).div_ceil(MODULUS_BITS.into());
        coefficients * words_each * 8
    }

    /// Computes the rows that serve all primes l up to `reach`.
    pub fn new(
        p: &BigUint,
        reach: usize,
        threads: usize,
        watch: &dyn Watch,
    ) -> Result<Self, Cancelled> {
        // A prime l reads the rows k ≤ l + 1, each as far as the exponent k(l − 1)/12.
        let row_len = |k: usize| k.min(reach + 1) * (reach - 1) / 12 + 1;
        let full_len = row_len(reach + 1);
        let stride = p.iter_u64_digits().len();
        let convolver = Convolver::new(Backend::current(), p.clone(), 1u8.into(), stride);
        let basis = convolver.holding(full_len).clone();

        let baby_count = baby_rows(reach);
        let euler = load_signs(&basis, p, &euler_product(full_len));
        let row_one = basis.multiply_series(&euler, &basis.scaled(&euler), full_len);
        let mut babies = powers(&basis, row_one, &vec![full_len; baby_count], threads, watch)?;

        // The giant row iB serves the rows iB + 1 … (i + 1)B.
        let giant_len = |i: usize| row_len((i + 1) * baby_count);
        let mut one = vec![0; giant_len(0)];
        one[0] = 1;
        let mut giants = vec![load_signs(&basis, p, &one)];
        let lengths: Vec<usize> = (1..=reach / baby_count).map(giant_len).collect();
        giants.extend(powers(&basis, babies[baby_count - 1].clone(), &lengths, threads, watch)?);

        babies.iter_mut().for_each(Residues::reverse);
        Ok(Self { reach, stride, basis, babies, giants })
    }

    /// The coefficients at these places, one after another, each on as many limbs as p has. In row
    /// k the exponent may be at most k(reach − 1)/12.
    pub fn coefficients(&self, places: &[Place], watch: &dyn Watch) -> Result<Vec<u64>, Cancelled> {
        /// Enough for each row to serve many times once it is fetched, and few enough to stop soon.
        const AT_ONCE: usize = 4096;
        let baby_count = self.babies.len();
        let dot_product = |&Place { row, exponent }: &Place| Pick {
            a: &self.giants[(row - 1) / baby_count],
            reversed: &self.babies[(row - 1) % baby_count],
            place: exponent,
        };
        let mut out = vec![0; places.len() * self.stride];
        for (places, out) in places.chunks(AT_ONCE).zip(out.chunks_mut(AT_ONCE * self.stride)) {
            watch.check()?;
            let dot_products: Vec<_> = places.iter().map(dot_product).collect();
            self.basis.coefficients(&dot_products, out);
        }
        Ok(out)
    }
}

/// A series mod p whose coefficients are −1, 0 and 1, in the form that the basis multiplies.
fn load_signs(basis: &Basis, p: &BigUint, series: &[i8]) -> Residues {
    let stride = p.iter_u64_digits().len();
    let limbs_of_sign =
        [-1, 0, 1].map(|c| limbs(&residue(&c.into(), p)).take(stride).collect::<Vec<u64>>());
    let all_limbs: Vec<u64> =
        series.iter().flat_map(|&c| &limbs_of_sign[(c + 1) as usize]).copied().collect();
    basis.load(&all_limbs)
}

/// The first, second, third, … power of a series, cut to these lengths, which are at most its own.
///
/// The work goes in rounds. A round multiplies the latest n powers by the n-th power, each on a
/// thread of its own, which gives the next n. Only the latest powers are held at full length.
fn powers(
    basis: &Basis,
    series: Residues,
    lengths: &[usize],
    threads: usize,
    watch: &dyn Watch,
) -> Result<Vec<Residues>, Cancelled> {
    /// A product of smaller series is done before a thread has started.
    const SERIAL_BYTES: usize = 32 << 10;
    let is_short = series.len() * basis.coefficient_bytes() < SERIAL_BYTES;
    let threads = if is_short { 1 } else { threads };
    let append_cut = |powers: &mut Vec<Residues>, new: &[Residues]| {
        for (power, &len) in new.iter().zip(&lengths[powers.len()..]) {
            powers.push(power.truncated(len));
        }
    };
    let mut powers = Vec::new();
    let mut nth_power = basis.scaled(&series);
    let mut latest = vec![series];
    append_cut(&mut powers, &latest);
    while powers.len() < lengths.len() {
        let missing = lengths.len() - powers.len();
        let slots = vec![OnceLock::new(); latest.len().min(missing)];
        parallel::for_each::<Cancelled>(threads, slots.len(), &|i| {
            watch.check()?;
            _ = slots[i].set(basis.multiply_series(&latest[i], &nth_power, nth_power.len()));
            Ok(())
        })?;
        let new: Vec<Residues> = slots.into_iter().filter_map(OnceLock::into_inner).collect();
        append_cut(&mut powers, &new);
        // n starts at 1, and doubles until all the threads have work.
        if 2 * latest.len() <= threads {
            nth_power = basis.scaled(&new[new.len() - 1]);
            latest.extend(new);
        } else {
            latest = new;
        }
    }
    Ok(powers)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::watch::Unwatched;

    #[test]
    fn the_rows_do_not_depend_on_the_number_of_threads() {
        let p = (BigUint::from(1u8) << 127u8) - 1u8;
        let places: Vec<_> = (1..=120).map(|row| Place { row, exponent: 9 * row }).collect();
        let values = |threads| {
            EtaRows::new(&p, 119, threads, &Unwatched).unwrap().coefficients(&places, &Unwatched)
        };
        assert!([2, 3, 4, 16].into_iter().all(|threads| values(threads) == values(1)));
    }
}
