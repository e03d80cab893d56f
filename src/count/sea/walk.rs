//! Following Frobenius σ along the roots of a modular equation Φ that has none in the field.
//!
//! Let v² = U, and g_k = σ^k(v)/v. These lie in F_q[U]/(Φ), with g₁ = U^((q−1)/2). The map a ↦ g_n · σⁿ(a) is one
//! composition, and takes g_k to g_(k+n). So baby steps and giant steps find r, the first k with g_k = ±1.

use crate::field::{Field, Ring};
use crate::poly::{Composer, Poly, Quotient};
use crate::watch::Cancelled;

/// The g_k for k = 0 … m − 1, and for k = m, 2m, ….
pub(super) struct Walk<'r, F: Field> {
    pub ring: &'r Quotient<'r, F>,
    pub babies: Vec<Poly<F::Elem>>,
    giants: Vec<Poly<F::Elem>>,
    /// The giant step, once it is needed, and how often it will be.
    stride: Option<Composer<'r, F>>,
    strides: usize,
}

impl<'r, F: Field> Walk<'r, F> {
    /// Takes the baby steps, unless they come back to ±1 before. k is expected to go as far as `span`.
    pub fn new(
        ring: &'r Quotient<'r, F>,
        first: Poly<F::Elem>,
        span: u64,
    ) -> Result<Self, Cancelled> {
        /// Up to this many steps, one table of powers serves better than two.
        const FEW_STEPS: usize = 14;
        let span = span.max(1) as usize;
        let m = if span <= FEW_STEPS { span } else { span.isqrt() + 1 };
        let mut babies = vec![ring.one(), first];
        if m > 1 {
            let step = step(ring, &babies[1], m - 1)?;
            while babies.len() <= m && babies[babies.len() - 1].degree() > 0 {
                babies.push(step.apply(&babies[babies.len() - 1])?);
            }
        }
        let giants = babies.split_off(babies.len() - 1);
        Ok(Self { ring, babies, giants, stride: None, strides: span.div_ceil(m) })
    }

    /// From a to g_m · σ^m(a).
    pub fn stride(&mut self, a: &Poly<F::Elem>) -> Result<Poly<F::Elem>, Cancelled> {
        match &self.stride {
            Some(stride) => stride.apply(a),
            None => self.stride.insert(step(self.ring, &self.giants[0], self.strides)?).apply(a),
        }
    }

    /// g_(im), for i ≥ 1.
    pub fn giant(&mut self, i: usize) -> Result<&Poly<F::Elem>, Cancelled> {
        while self.giants.len() < i {
            let next = self.stride(&self.giants[self.giants.len() - 1].clone())?;
            self.giants.push(next);
        }
        Ok(&self.giants[i - 1])
    }

    /// r, if it is at most `limit`, or not much more.
    pub fn order(&mut self, limit: usize) -> Result<Option<u64>, Cancelled> {
        let m = self.babies.len();
        for i in 1..=limit.div_ceil(m) {
            let giant = self.giant(i)?.clone();
            let opposite = self.ring.neg(&giant);
            if let Some(j) =
                self.babies.iter().rposition(|baby| *baby == giant || *baby == opposite)
            {
                return Ok(Some((i * m - j) as u64));
            }
        }
        Ok(None)
    }
}

/// The map a ↦ g_n · σⁿ(a), from g_n, to be used so many times. σⁿ(U) is U · g_n².
fn step<'r, F: Field>(
    ring: &'r Quotient<'r, F>,
    g: &Poly<F::Elem>,
    uses: usize,
) -> Result<Composer<'r, F>, Cancelled> {
    Composer::with_factor(ring, &ring.times_x(&ring.square(g)), g, uses * ring.degree())
}
