//! Finding how often the Frobenius map σ(a) = a^q must be applied to bring the roots of Φ(U) back to themselves.
//!
//! Φ is the modular equation of a curve and a prime l: a polynomial over F_q, which here has no root in F_q. σ permutes
//! its roots in cycles that all have one length r, the *order*. Knowing r narrows down the curve's trace mod l.
//!
//! We work in the ring `F_q[U]/(Φ)` of polynomials in U modulo Φ. An equation in that ring holds exactly if it holds
//! with each root of Φ put for U. So r is the first k > 0 with σ^k(U) = U.
//!
//! Rather than σ^k(U), we compute g_k = U^((q^k − 1)/2). This is σ^k(v)/v for a square root v of U, so it tells
//! where σ^k takes v, although v itself need not lie in the ring. The g_k satisfy:
//!
//! ```text
//! g₀ = 1      g₁ = U^((q−1)/2)      g_(k+n) = g_n · σⁿ(g_k)      σⁿ(U) = U · g_n²
//! ```
//!
//! So the map a ↦ g_n · σⁿ(a) turns any g_k into g_(k+n). We say that it moves on by n *places*. It takes one
//! composition of polynomials modulo Φ.
//!
//! By the last formula, σ^k(U) = U when g_k² = 1, and r is the first k > 0 with g_k = ±1. We keep the *baby steps*
//! g₀ … g_(m−1), and compare the *giant steps* g_m, g_2m, … with them. With m near √r, that finds r with about 2√r
//! compositions.

use crate::field::{Field, Ring};
use crate::poly::{Composer, Poly, Quotient};
use crate::watch::Cancelled;

/// The baby steps, and the giant steps that have been taken so far.
pub(super) struct Walk<'r, F: Field> {
    pub ring: &'r Quotient<'r, F>,
    /// g₀ … g_(m−1).
    pub babies: Vec<Poly<F::Elem>>,
    /// g_m, g_2m, …: at least the first.
    giants: Vec<Poly<F::Elem>>,
    /// The map that moves on by m places. It is built when it is first needed.
    giant_map: Option<Composer<'r, F>>,
    /// How often that map is expected to be used, which decides the size of its table.
    expected_giant_steps: usize,
}

impl<'r, F: Field> Walk<'r, F> {
    /// Takes the baby steps from g₁, for a walk that is expected to cover `span` places in all. If
    /// they come back to ±1 early they stop there, and then m = r.
    pub fn new(ring: &'r Quotient<'r, F>, g1: Poly<F::Elem>, span: u64) -> Result<Self, Cancelled> {
        /// Up to this span, baby steps alone are quicker than building a second map.
        const SHORT_SPAN: usize = 14;
        let span = span.max(1) as usize;
        let m = if span <= SHORT_SPAN { span } else { span.isqrt() + 1 };
        let mut babies = vec![ring.one(), g1];
        if m > 1 {
            let baby_map = moving_map(ring, &babies[1], m - 1)?;
            for k in 1..m {
                // The constants 1 and −1 have degree 0. Stopping at any other constant would only make m smaller.
                if babies[k].degree() == 0 {
                    break;
                }
                babies.push(baby_map.apply(&babies[k])?);
            }
        }
        // The list now ends with g_m, which is the first giant.
        let giants = babies.split_off(babies.len() - 1);
        Ok(Self { ring, babies, giants, giant_map: None, expected_giant_steps: span.div_ceil(m) })
    }

    /// g₁, which is a giant if m = 1.
    pub fn g1(&self) -> &Poly<F::Elem> {
        self.babies.get(1).unwrap_or(&self.giants[0])
    }

    /// g_m · σ^m(a).
    pub fn giant_step(&mut self, a: &Poly<F::Elem>) -> Result<Poly<F::Elem>, Cancelled> {
        if let Some(map) = &self.giant_map {
            return map.apply(a);
        }
        let map = moving_map(self.ring, &self.giants[0], self.expected_giant_steps)?;
        self.giant_map.insert(map).apply(a)
    }

    /// g_(im), for i ≥ 1.
    pub fn giant(&mut self, i: usize) -> Result<&Poly<F::Elem>, Cancelled> {
        while self.giants.len() < i {
            let last = self.giants[self.giants.len() - 1].clone();
            let next = self.giant_step(&last)?;
            self.giants.push(next);
        }
        Ok(&self.giants[i - 1])
    }

    /// The order r, if the giant steps that cover `limit` places reach it. `None` means r > `limit`.
    pub fn order(&mut self, limit: usize) -> Result<Option<u64>, Cancelled> {
        let m = self.babies.len();
        for i in 1..=limit.div_ceil(m) {
            let giant = self.giant(i)?.clone();
            let opposite = self.ring.neg(&giant);
            // g_(im) = ±g_j exactly if r divides im − j. The least i and the greatest j give r itself.
            let matches = |baby: &Poly<F::Elem>| *baby == giant || *baby == opposite;
            if let Some(j) = self.babies.iter().rposition(matches) {
                return Ok(Some((i * m - j) as u64));
            }
        }
        Ok(None)
    }
}

/// σⁿ(U) = U · g_n², from g_n. The ring calls its variable x, so `times_x` multiplies by U.
pub(super) fn conjugate_of_u<F: Field>(
    ring: &Quotient<'_, F>,
    g_n: &Poly<F::Elem>,
) -> Poly<F::Elem> {
    ring.times_x(&ring.square(g_n))
}

/// The map a ↦ g_n · σⁿ(a), which the caller expects to apply about `uses` times.
///
/// σ fixes the coefficients of a polynomial a(U), so σⁿ(a) is the composition a(σⁿ(U)).
fn moving_map<'r, F: Field>(
    ring: &'r Quotient<'r, F>,
    g_n: &Poly<F::Elem>,
    uses: usize,
) -> Result<Composer<'r, F>, Cancelled> {
    // `with_factor(ring, g, c, terms)` is the map a ↦ c · a(g). It keeps a table of powers of g, sized by `terms`: the
    // number of coefficients in all the inputs together. Each input has up to `ring.degree()` of them.
    Composer::with_factor(ring, &conjugate_of_u(ring, g_n), g_n, uses * ring.degree())
}
