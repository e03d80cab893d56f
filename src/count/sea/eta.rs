//! Single coefficients of the even powers of Euler's product ∏(1 − qⁿ), mod p.
//!
//! A prime l wants only l²/24 coefficients, scattered over l rows of up to l²/12 terms. So the rows
//! are never written out: row k is a baby row times a giant row, and a coefficient is a dot product.

use crate::integer::{euler_product, limbs, residue};
use crate::ntt::{Bases, Basis, Pick, Residues};
use crate::simd::{Backend, MODULUS_BITS};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use std::sync::Arc;

pub(super) struct EtaRows {
    /// The largest l that the rows reach.
    pub reach: usize,
    /// The limbs of one coefficient.
    pub stride: usize,
    basis: Arc<Basis>,
    /// Rows 1, 2, …, B, each reversed, and rows 0, B, 2B, …
    babies: Vec<Residues>,
    giants: Vec<Residues>,
}

/// The baby rows. Giant rows are kept at half the length on average, so there can be more of them.
fn baby_rows(reach: usize) -> usize {
    (reach / 2).isqrt() + 1
}

impl EtaRows {
    /// About how much memory the rows take, with the room to compute them in.
    pub fn bytes(p: &BigUint, reach: usize) -> u64 {
        let rows = baby_rows(reach) + reach / baby_rows(reach) / 2 + 4;
        let words = (2 * p.bits() + 24).div_ceil(MODULUS_BITS.into());
        (rows * reach * reach / 12) as u64 * words * 8
    }

    pub fn new(p: &BigUint, reach: usize, watch: &dyn Watch) -> Result<Self, Cancelled> {
        let terms = |k: usize| k.min(reach + 1) * (reach - 1) / 12 + 1;
        let (len, stride) = (terms(reach + 1), p.iter_u64_digits().len());
        let basis =
            Bases::new(Backend::current(), p.clone(), 1u8.into(), stride).holding(len).clone();
        let load = |series: Vec<i8>| {
            let values = [-1, 0, 1]
                .map(|c| limbs(&residue(&c.into(), p)).take(stride).collect::<Vec<u64>>());
            basis.load(
                &series
                    .iter()
                    .flat_map(|&c| &values[(c + 1) as usize])
                    .copied()
                    .collect::<Vec<u64>>(),
            )
        };
        let block = baby_rows(reach);
        let euler = load(euler_product(len));
        let mut babies = vec![basis.multiply_series(&euler, &euler, len)];
        for k in 2..=block {
            watch.check()?;
            babies.push(basis.multiply_series(&babies[k / 2 - 1], &babies[k - k / 2 - 1], len));
        }
        let mut giants = vec![load((0..terms(block)).map(|n| (n == 0).into()).collect())];
        let mut row = babies[block - 1].clone();
        for g in 1..=reach / block {
            watch.check()?;
            if g > 1 {
                row = basis.multiply_series(&row, &babies[block - 1], len);
            }
            giants.push(row.truncated(terms((g + 1) * block)));
        }
        babies.iter_mut().for_each(Residues::reverse);
        Ok(Self { reach, stride, basis, babies, giants })
    }

    /// For each (k, n) with n ≤ k(reach − 1)/12, the limbs of the coefficient of qⁿ in ∏(1 − q^m)^2k.
    pub fn coefficients(
        &self,
        places: &[(usize, usize)],
        watch: &dyn Watch,
    ) -> Result<Vec<u64>, Cancelled> {
        /// Enough for each row to serve many times once it is fetched, and few enough to stop soon.
        const AT_ONCE: usize = 4096;
        let (block, mut out) = (self.babies.len(), vec![0; places.len() * self.stride]);
        let pick = |&(k, place): &(usize, usize)| Pick {
            a: &self.giants[(k - 1) / block],
            reversed: &self.babies[(k - 1) % block],
            place,
        };
        for (places, out) in places.chunks(AT_ONCE).zip(out.chunks_mut(AT_ONCE * self.stride)) {
            watch.check()?;
            self.basis.coefficients(&places.iter().map(pick).collect::<Vec<_>>(), out);
        }
        Ok(out)
    }
}
