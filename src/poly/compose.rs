//! Modular composition a(g) mod h, by Brent and Kung's baby steps and giant steps.
//!
//! With g⁰ … g^(m−1) at hand, each block of m coefficients of a is a linear combination, and
//! Horner's rule in g^m joins the blocks.

use super::{Poly, Quotient};
use crate::field::{Field, Packing, Ring};
use crate::ntt::{Basis, Residues};
use crate::watch::Cancelled;

/// The table of powers stays within this size, at the price of more giant steps.
const TABLE_BYTES: usize = 48 << 20;

/// Blocks that share one pass over the table.
const BLOCKS_AT_ONCE: usize = 12;

/// The baby steps, in the form that combines fastest.
enum Table<'r, E> {
    Residues { rows: Vec<Residues>, basis: &'r Basis, packing: &'r dyn Packing<E> },
    Plain(Vec<Vec<E>>),
}

pub(crate) struct Composer<'r, F: Field> {
    ring: &'r Quotient<'r, F>,
    table: Table<'r, F::Elem>,
    block: usize,
    giant: Poly<F::Elem>,
}

impl<'r, F: Field> Composer<'r, F> {
    /// Ready to substitute g into polynomials that have `terms` coefficients between them.
    pub fn new(
        ring: &'r Quotient<'r, F>,
        g: &Poly<F::Elem>,
        terms: usize,
    ) -> Result<Self, Cancelled> {
        let d = ring.degree();
        let (mut table, bytes) = match ring.fused() {
            Some((barrett, packing)) => {
                let basis = barrett.basis();
                (Table::Residues { rows: Vec::new(), basis, packing }, basis.coefficient_bytes())
            }
            None => {
                (Table::Plain(Vec::new()), size_of::<F::Elem>() + 8 * ring.field().size().degree)
            }
        };
        let block = (terms.isqrt() + 1).min(TABLE_BYTES / (d * bytes)).clamp(1, d);
        let mut power = ring.one();
        for _ in 0..block {
            ring.watch().check()?;
            let row = ring.polys.padded(&power, d);
            match &mut table {
                Table::Residues { rows, basis, packing } => {
                    rows.push(basis.load(&packing.limbs(&row)))
                }
                Table::Plain(rows) => rows.push(row),
            }
            power = ring.mul(&power, g);
        }
        Ok(Self { ring, table, block, giant: power })
    }

    /// a(g).
    pub fn apply(&self, a: &[F::Elem]) -> Result<Poly<F::Elem>, Cancelled> {
        let (ring, blocks) = (self.ring, a.chunks(self.block).rev().collect::<Vec<_>>());
        let mut value = ring.zero();
        for blocks in blocks.chunks(BLOCKS_AT_ONCE) {
            for part in self.combine(blocks) {
                ring.watch().check()?;
                value = ring.add(&ring.mul(&value, &self.giant), &ring.polys.from(part));
            }
        }
        Ok(value)
    }

    /// The coefficients of b(g) for each block b.
    fn combine(&self, blocks: &[&[F::Elem]]) -> Vec<Vec<F::Elem>> {
        let (f, d) = (self.ring.field(), self.ring.degree());
        match &self.table {
            Table::Residues { rows, basis, packing } => {
                let weights: Vec<_> = blocks.iter().map(|block| packing.limbs(block)).collect();
                let mut parts = vec![0; blocks.len() * d * packing.stride()];
                let mut out: Vec<&mut [u64]> = parts.chunks_mut(d * packing.stride()).collect();
                basis.combine(
                    &weights.iter().map(|limbs| &**limbs).collect::<Vec<_>>(),
                    rows,
                    &mut out,
                );
                out.iter().map(|limbs| packing.elements(limbs)).collect()
            }
            Table::Plain(rows) => {
                let entry = |block: &[F::Elem], k: usize| {
                    f.dot(block.iter().zip(rows).map(|(c, row)| (c, &row[k])))
                };
                blocks.iter().map(|block| (0..d).map(|k| entry(block, k)).collect()).collect()
            }
        }
    }
}
