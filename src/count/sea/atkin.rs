//! Atkin primes, where t² − 4q is no square mod l.
//!
//! Frobenius then moves the l + 1 subgroups of order l in cycles of one length r, the order of the
//! ratio of its eigenvalues in F_l². Each r allows only a few values of t.

use crate::count::task::Task;
use crate::field::Field;
use crate::poly::{Composer, Poly, Polys, Quotient};
use crate::watch::Cancelled;
use std::collections::BTreeMap;

/// The values of t mod l that make l an Atkin prime, by r.
pub(super) struct Classes(BTreeMap<u64, Vec<u64>>);

impl Classes {
    /// r is the first index at which the Lucas sequence (αⁿ − βⁿ)/(α − β) vanishes.
    pub fn new(l: u64, q: u64) -> Self {
        let mut is_square = vec![false; l as usize];
        (0..l).for_each(|x| is_square[(x * x % l) as usize] = true);
        let mut classes: BTreeMap<u64, Vec<u64>> = BTreeMap::new();
        for t in (0..=l / 2).filter(|t| !is_square[((t * t + 4 * (l - q)) % l) as usize]) {
            let lucas = std::iter::successors(Some((0, 1)), |&(before, u)| {
                Some((u, (t * u + (l - q) * before) % l))
            });
            let r = 1 + lucas.take_while(|&(_, u)| u != 0).count() as u64;
            classes.entry(r).or_default().extend([t].into_iter().chain((t > 0).then(|| l - t)));
        }
        Self(classes)
    }

    pub fn sizes(&self) -> impl Iterator<Item = usize> + '_ {
        self.0.values().map(Vec::len)
    }

    /// The second largest r. An order above it can only be the largest.
    pub fn limit(&self) -> u64 {
        self.0.keys().rev().nth(1).copied().unwrap_or(0)
    }

    /// Those with this r, or all of them, in order.
    pub fn traces(&self, order: Option<u64>) -> Vec<u64> {
        let wanted = self.0.iter().filter(|&(&r, _)| order.is_none_or(|order| r == order));
        let mut traces: Vec<u64> = wanted.flat_map(|(_, traces)| traces).copied().collect();
        traces.sort_unstable();
        traces
    }
}

/// r, by baby steps and giant steps among the x^(q^i) mod Φ. `None` if Φ has a repeated root, for
/// then its roots do not tell the subgroups apart.
pub(super) fn frobenius_order<F: Field>(
    task: &Task<'_, F>,
    equation: &Poly<F::Elem>,
    frobenius: Option<Poly<F::Elem>>,
    classes: &Classes,
) -> Result<Option<u64>, Cancelled> {
    let polys = Polys(task.f);
    if polys.gcd(equation, &polys.derivative(equation)).degree() > 0 {
        return Ok(None);
    }
    let (ring, limit) = (Quotient::new(task.f, equation, task.job), classes.limit() as usize);
    let frobenius = &frobenius.map_or_else(|| ring.frobenius(), Ok)?;
    let stride = (limit.isqrt() + 1).min(limit);
    let known = |r: usize| Some(r as u64).filter(|r| classes.0.contains_key(r));
    let mut babies = vec![ring.x(), frobenius.clone()];
    let composer = Composer::new(&ring, frobenius, stride.saturating_sub(1) * ring.degree())?;
    for i in 2..=stride {
        babies.push(composer.apply(&babies[i - 1])?);
        if babies[i] == babies[0] {
            return Ok(known(i));
        }
    }
    if limit > stride {
        let (giants, mut giant) = (limit.div_ceil(stride), babies[stride].clone());
        let composer = Composer::new(&ring, &giant, (giants - 1) * ring.degree())?;
        for j in 2..=giants {
            giant = composer.apply(&giant)?;
            if let Some(i) = babies[..stride].iter().position(|baby| *baby == giant) {
                return Ok(known(j * stride - i));
            }
        }
    }
    Ok(classes.0.keys().last().copied())
}
