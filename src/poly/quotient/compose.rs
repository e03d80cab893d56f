//! Modular composition: c · a(g) mod h, for a fixed g and c and many polynomials a (Brent and Kung). h has degree d.
//!
//! Horner's rule would take a product mod h for each coefficient of a. Here a is cut into blocks of m coefficients, with m
//! near the square root of their number. With the *baby steps* c, cg, …, cg^(m−1) in a table, each block is a linear
//! combination of its rows, which takes no product mod h. Horner's rule in the *giant step* g^m then joins the blocks.
//!
//! The *transform layer* is [`crate::ntt`], which computes with polynomials on SIMD vectors. Where it can, it holds
//! the table and does all the work. A field's [`Packing`] converts its elements to and from *limbs*, the 64-bit words
//! that this layer takes. Some fields have no packing. This file has the method in scalar code for those fields, and
//! for a short h.

use super::Quotient;
use crate::field::{Field, Packing, Ring};
use crate::memory::Spare;
use crate::ntt::Substitution;
use crate::poly::Poly;
use crate::watch::Cancelled;

/// The powers of g that a [`Composer`] keeps.
enum Table<'r, E> {
    /// The transform layer holds the powers, and does all the work on vectors.
    OnLanes(Substitution<'r>, &'r dyn Packing<E>),
    /// For a short h, and for fields that the transform layer cannot work on.
    Plain(PlainTable<E>),
}

struct PlainTable<E> {
    /// c, cg, …, cg^(m−1), each with all its d coefficients.
    baby_steps: Vec<Vec<E>>,
    /// g^m. It is left at zero if m = d, since there is then only one block.
    giant_step: Poly<E>,
    /// The claim on the memory of the baby steps.
    _memory: Spare,
}

/// The map a ↦ c · a(g) mod h.
pub(crate) struct Composer<'r, F: Field> {
    ring: &'r Quotient<'r, F>,
    table: Table<'r, F::Elem>,
}

impl<'r, F: Field> Composer<'r, F> {
    /// The map a ↦ a(g). `terms` is about how many coefficients all the a will have together, and sets the size of the table.
    pub fn new(
        ring: &'r Quotient<'r, F>,
        g: &Poly<F::Elem>,
        terms: usize,
    ) -> Result<Self, Cancelled> {
        Self::with_factor(ring, g, &ring.one(), terms)
    }

    /// The map a ↦ factor · a(g), which takes no more time to apply than a ↦ a(g). `terms` is as in [`Self::new`].
    pub fn with_factor(
        ring: &'r Quotient<'r, F>,
        g: &Poly<F::Elem>,
        factor: &Poly<F::Elem>,
        terms: usize,
    ) -> Result<Self, Cancelled> {
        let Some(packing) = ring.useful_packing() else {
            let table = PlainTable::new(ring, g, factor, terms)?;
            return Ok(Self { ring, table: Table::Plain(table) });
        };
        let barrett = ring.barrett(packing);
        let padded = [&ring.one(), g, factor].map(|a| ring.polys.padded(a, ring.degree()));
        let limbs = padded.each_ref().map(|a| packing.limbs(a));
        let [one, g, factor] = &limbs;
        let substitution = Substitution::new(barrett, one, g, factor, terms.max(1), ring.watch())?;
        Ok(Self { ring, table: Table::OnLanes(substitution, packing) })
    }

    /// c · a(g) mod h, for an a of at most d coefficients.
    pub fn apply(&self, a: &[F::Elem]) -> Result<Poly<F::Elem>, Cancelled> {
        let ring = self.ring;
        debug_assert!(a.len() <= ring.degree());
        if a.is_empty() {
            return Ok(ring.zero());
        }
        match &self.table {
            Table::OnLanes(substitution, packing) => {
                let mut out = vec![0; ring.degree() * packing.stride()];
                substitution.apply(&packing.limbs(a), ring.watch(), &mut out)?;
                Ok(ring.polys.from(packing.elements(&out)))
            }
            Table::Plain(table) => table.apply(ring, a),
        }
    }
}

impl<E: Clone + PartialEq> PlainTable<E> {
    /// The table for c = `factor`. With less memory to spare it has fewer baby steps, and so more giant steps are taken.
    fn new<F: Field<Elem = E>>(
        ring: &Quotient<'_, F>,
        g: &Poly<E>,
        factor: &Poly<E>,
        terms: usize,
    ) -> Result<Self, Cancelled> {
        let d = ring.degree();
        // An element may keep its coordinates on the heap, so a word is allowed for each.
        let element_bytes = size_of::<E>() + size_of::<u64>() * ring.field().size().degree;
        let row_bytes = d * element_bytes;
        let wanted_rows = (2 * terms.isqrt() + 1).min(d);
        let memory = Spare::up_to((wanted_rows * row_bytes) as u64);
        // The budget may grant less than was wanted, but there is always one baby step.
        let m = (memory.bytes() as usize / row_bytes).max(1);

        let mut baby_steps = vec![ring.polys.padded(factor, d)];
        let mut last_step = factor.clone();
        for _ in 1..m {
            ring.watch().check()?;
            last_step = ring.mul(&last_step, g);
            baby_steps.push(ring.polys.padded(&last_step, d));
        }
        let giant_step = if m == d {
            ring.zero()
        } else if *factor == ring.one() {
            // The last baby step is g^(m−1).
            ring.mul(&last_step, g)
        } else {
            ring.pow_word(g, m as u64)
        };
        Ok(Self { baby_steps, giant_step, _memory: memory })
    }

    /// c · a(g) mod h, by Horner's rule from the highest block down.
    fn apply<F: Field<Elem = E>>(
        &self,
        ring: &Quotient<'_, F>,
        a: &[E],
    ) -> Result<Poly<E>, Cancelled> {
        let f = ring.field();
        let mut value = ring.zero();
        for block in a.chunks(self.baby_steps.len()).rev() {
            ring.watch().check()?;
            // The coefficient of x^k in c · block(g).
            let coefficient = |k: usize| {
                f.dot(block.iter().zip(&self.baby_steps).map(|(weight, row)| (weight, &row[k])))
            };
            let block_at_g = ring.polys.from((0..ring.degree()).map(coefficient).collect());
            value = ring.add(&ring.mul(&value, &self.giant_step), &block_at_g);
        }
        Ok(value)
    }
}
