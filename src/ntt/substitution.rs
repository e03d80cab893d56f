//! Modular composition c · a(g) mod h, for fixed polynomials c, g and h and many polynomials a. It is Brent and
//! Kung's method, and d is the degree of h.
//!
//! Cut a into *blocks* of k coefficients, and let G = g^k. Block j gives a linear combination Aⱼ of the *baby steps*
//! g⁰ … g^(k−1), which takes no product of polynomials. Then c · a(g) = Σ Aⱼ · cG^j.
//!
//! We keep the first n *giant steps* c, cG, …, cG^(n−1). So a *round* of n blocks is one sum of n products, and
//! takes a single division by h. Horner's rule in Gⁿ, which we call the *leap*, joins the rounds.
//!
//! The coefficients are integers mod a large P. They come and go as *limbs*, the 64-bit words of a long integer. In
//! between they are residues modulo word-sized primes, in one of three forms:
//!
//! - A *plain* number is the same number as on the limbs.
//! - A *scaled* number has been multiplied by M, the product of some of the primes. Each reduction mod P in residues
//!   divides by M. So a reduced product by a scaled factor has the form of the other factor.
//! - A *weighted* number has each residue multiplied by the entry of `Basis::weights` for its prime. The reduction
//!   mod P expects that of its input. A product is weighted if one of its factors is.
//!
//! A *vector* is a SIMD register with the residues of neighbouring coefficients modulo one prime. Their number is the
//! *width* of the back end `s`, which `on_lanes!` binds for its body.

use super::barrett::Barrett;
use super::rns::product::{Fixed, Product};
use super::rns::residues::Residues;
use crate::memory::Spare;
use crate::simd::{Lanes, kernel, on_lanes};
use crate::watch::{Cancelled, Watch};

/// The cost of one product in a sum, without the division. The unit is the cost of making a baby step, which is one
/// product mod h by g.
const PRODUCT_COST: f64 = 0.5;

/// The cost of a division by h, in the same unit.
const DIVISION_COST: f64 = 0.9;

/// A giant step, with its transform and the work on its block, takes the memory of so many baby steps. Memory is
/// counted in *rows*, and a row is the d coefficients of one baby step.
const ROWS_PER_GIANT: usize = 7;

/// The tables for one c, g and h.
pub(crate) struct Substitution<'a> {
    barrett: &'a Barrett,
    /// k, the number of coefficients in a block, and of baby steps.
    block: usize,
    /// The baby steps, scaled and weighted, as the rows of a matrix. It lies in columns: first vector 0 of every
    /// power, then vector 1 of every power, and so on.
    babies: Residues,
    /// The n giant steps, plain. A [`Fixed`] is a polynomial with its transform, ready to be a factor.
    giants: Vec<Fixed>,
    /// Gⁿ, scaled. It is `None` if one round takes all d coefficients.
    leap: Option<Fixed>,
    /// The claim on the budget of memory for the tables, which ends when they are dropped.
    _memory: Spare,
}

/// The sizes of the tables.
struct Shape {
    /// k, the number of baby steps. It is a whole number of vectors.
    block: usize,
    /// n, the number of giant steps.
    giants: usize,
}

impl Shape {
    /// The quickest shape, if all the polynomials a together have `terms` coefficients, and there is memory for
    /// `rows` baby steps. The baby steps and the giant steps may each take half of that memory. However little
    /// there is, the shape has one vector's width of baby steps, and one giant step.
    fn best(barrett: &Barrett, terms: usize, rows: usize) -> Self {
        let d = barrett.degree();
        let width = barrett.basis().backend.width();
        // The search stops at 2√terms, at half of the memory, or at a block that takes all d coefficients.
        let most_babies = (2 * terms.isqrt()).min(rows / 2).min(d.next_multiple_of(width));
        // The sum before one division by h may have `most_products` products, which is at least two. One of them is
        // kept free for the leap.
        let most_giants = (barrett.most_products() - 1).min(rows / 2 / ROWS_PER_GIANT).max(1);
        let with_block = |block: usize| {
            // A giant step costs time to make, and saves divisions in every composition. The two balance near the
            // square root of the number of all the blocks. The limit is 1.5 times that root, and is never 0.
            let worthwhile = (terms / block).isqrt() * 3 / 2 + 1;
            Self { block, giants: d.div_ceil(block).min(most_giants).min(worthwhile) }
        };
        let mut best = with_block(width);
        for block in (2 * width..=most_babies).step_by(width) {
            let shape = with_block(block);
            if shape.cost(d, terms) < best.cost(d, terms) {
                best = shape;
            }
        }
        best
    }

    /// The cost of making the tables, and of taking `terms` coefficients through them.
    fn cost(&self, d: usize, terms: usize) -> f64 {
        // A giant step with its transform counts as two baby steps.
        let tables = (self.block + 2 * self.giants) as f64;
        let blocks = d.div_ceil(self.block);
        let rounds = blocks.div_ceil(self.giants);
        // Each block takes a product. Each round takes a division, and a product by the leap.
        let per_composition =
            blocks as f64 * PRODUCT_COST + rounds as f64 * (DIVISION_COST + PRODUCT_COST);
        let compositions = terms as f64 / d as f64;
        tables + compositions * per_composition
    }

    /// The least memory in which [`Self::best`] can choose this shape, counted in baby steps.
    fn rows(&self) -> usize {
        2 * self.block.max(ROWS_PER_GIANT * self.giants)
    }
}

impl<'a> Substitution<'a> {
    /// From the limbs of the d coefficients of each of 1, g and c. All the polynomials a that it will be applied to
    /// have `terms` coefficients together.
    pub fn new(
        barrett: &'a Barrett,
        one: &[u64],
        g: &[u64],
        c: &[u64],
        terms: usize,
        watch: &dyn Watch,
    ) -> Result<Self, Cancelled> {
        let basis = barrett.basis();
        let d = barrett.degree();
        let row_bytes = d * basis.coefficient_bytes();
        // Ask for the memory of the best shape, and then choose again within the memory that is granted.
        let ideal = Shape::best(barrett, terms, usize::MAX);
        let memory = Spare::up_to((ideal.rows() * row_bytes) as u64);
        let Shape { block, giants: giant_count } =
            Shape::best(barrett, terms, memory.bytes() as usize / row_bytes);

        // The baby steps, each padded to whole vectors. `set_row` makes its row weighted. `multiplier` prepares a
        // scaled factor, and `multiply_by` then multiplies by it mod h, in place, keeping a plain number plain and a
        // scaled one scaled. At the end `power` is G, scaled.
        let mut babies = basis.zeroed(d.next_multiple_of(basis.backend.width()) * block);
        let mut power = basis.load_scaled(g);
        let by_g = barrett.multiplier(&power);
        basis.set_row(&mut babies, block, 0, &basis.load_scaled(one));
        for i in 1..block {
            watch.check()?;
            basis.set_row(&mut babies, block, i, &power);
            barrett.multiply_by(&mut power, &by_g);
        }

        // The giant steps. At the end `giant` is cG^(n−1).
        let by_big_g = barrett.multiplier(&power);
        let mut giant = basis.load(c);
        let mut giants = vec![barrett.fix_residues(&giant)];
        for _ in 1..giant_count {
            watch.check()?;
            barrett.multiply_by(&mut giant, &by_big_g);
            giants.push(barrett.fix_residues(&giant));
        }

        let one_round_is_enough = giant_count * block >= d;
        let leap = if one_round_is_enough {
            None
        } else if c == one {
            // With c = 1, Gⁿ is the next giant step. That is plain, and the leap must be scaled.
            barrett.multiply_by(&mut giant, &by_big_g);
            Some(barrett.fix_residues(&basis.scaled(&giant)))
        } else {
            // The giant steps have the factor c, so Gⁿ is computed from G.
            for _ in 1..giant_count {
                barrett.multiply_by(&mut power, &by_big_g);
            }
            Some(barrett.fix_residues(&power))
        };
        Ok(Self { barrett, block, babies, giants, leap, _memory: memory })
    }

    /// Writes c · a(g) mod h to limbs, for an a on limbs that has from 1 to d coefficients.
    pub fn apply(&self, a: &[u64], watch: &dyn Watch, out: &mut [u64]) -> Result<(), Cancelled> {
        let basis = self.barrett.basis();
        let d = self.barrett.degree();
        let a = basis.load(a);
        let block_starts: Vec<usize> = (0..a.len()).step_by(self.block).collect();
        // The combinations Aⱼ of one round, before and after they are reduced mod P.
        let mut weighted = vec![basis.zeroed(d); self.giants.len()];
        let mut combinations = vec![Residues::default(); self.giants.len()];
        // Horner's rule takes the rounds from the top down. This is the value of those taken so far, divided by M,
        // since it is a reduced sum of products of plain factors. The scaled leap cancels that in the next round.
        let mut value: Option<Residues> = None;
        for starts in block_starts.chunks(self.giants.len()).rev() {
            watch.check()?;
            on_lanes!(basis.backend, kernel::MatrixProduct, s => self.combine(s, &a, starts, &mut weighted));
            for (sum, combination) in weighted[..starts.len()].iter().zip(&mut combinations) {
                basis.reduce(sum, 0..d, combination);
            }
            let pairs = combinations[..starts.len()].iter().zip(&self.giants);
            let mut products: Vec<_> = pairs.map(|(a, b)| Product { a, b }).collect();
            if let (Some(value), Some(leap)) = (&value, &self.leap) {
                products.push(Product { a: value, b: leap });
            }
            // The last round goes straight to limbs, which takes no division by M.
            let is_last_round = starts[0] == 0;
            if is_last_round {
                self.barrett.store_sum_of_products(&products, out);
            } else {
                value = Some(self.barrett.sum_of_products(&products));
            }
        }
        Ok(())
    }

    /// For each block of a that begins at one of `starts`, writes its combination of the baby steps to `sums`,
    /// weighted. The baby steps are scaled, so each sum is plain once it is reduced.
    #[inline(always)]
    fn combine<S: Lanes>(&self, s: S, a: &Residues, starts: &[usize], sums: &mut [Residues]) {
        // A plane is the work modulo prime number i, and a column is vector v of each of the k baby steps.
        for (i, plane) in self.barrett.basis().planes(s) {
            let a = a.vectors::<S>(i);
            for (v, column) in self.babies.vectors::<S>(i).chunks_exact(self.block).enumerate() {
                for (start, sum) in starts.iter().zip(&mut *sums) {
                    // Each start is a multiple of k, and so of the width. `combination` multiplies coefficient t from
                    // there by `column[t]`, and adds up. It stops after k coefficients, or after the last vector of a,
                    // whose unused lanes are zero.
                    sum.vectors_mut::<S>(i)[v] = plane.combination(&a[start / S::WIDTH..], column);
                }
            }
        }
    }
}
