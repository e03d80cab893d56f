//! The trace modulo the characteristic, which no torsion point shows.

use super::task::Task;
use crate::field::{Field, Ring};
use crate::integer::word;
use crate::poly::Polys;

/// t mod p, for a small odd p: the norm of the Hasse invariant, which is the coefficient of x^(p−1)
/// in cubic^((p−1)/2), and the leading one of ψ_p.
pub(super) fn trace_mod_p<F: Field>(task: &Task<'_, F>) -> u64 {
    let (f, polys, p) = (task.f, Polys(task.f), task.f.size().small_p());
    let invariant = polys.coefficient(&polys.pow_word(&task.curve.cubic(f), p / 2), p as usize - 1);
    word::reduce(&f.coordinates(&f.norm(&invariant))[0], p)
}

/// The same in another way. Reversed, the cubic is a series c with c₀ = 1, and g = c^m has c g′ = m c′ g.
pub(super) fn trace_mod_p_by_recurrence<F: Field>(task: &Task<'_, F>) -> u64 {
    let (f, p) = (task.f, task.f.size().small_p());
    let (c, m) = (Polys(f).reversed(&task.curve.cubic(f), 4), p as i64 / 2);
    let mut g = vec![f.one()];
    for n in 1..=m {
        let term = |i: i64| f.times((m + 1) * i - n, &f.mul(&c[i as usize], &g[(n - i) as usize]));
        let sum = (1..=n.min(3)).map(term).fold(f.zero(), |sum, term| f.add(&sum, &term));
        g.push(f.mul(&sum, &f.integer(word::inverse(n as u64, p) as i64)));
    }
    word::reduce(&f.coordinates(&f.norm(&g[m as usize]))[0], p)
}

/// t mod 4, for an ordinary curve in characteristic 2. Written as y² + xy = x³ + ax² + b, it has a
/// point of order 4 exactly if a has trace 0.
pub(super) fn trace_mod_4<F: Field>(task: &Task<'_, F>) -> u64 {
    let order = if task.f.is_zero(&task.f.trace(&task.curve.a2)) { 0 } else { 2 };
    (word::reduce(task.q(), 4) + 5 - order) % 4
}
