//! The trace modulo the characteristic, which no torsion point shows.

use super::task::Task;
use crate::field::{Field, Ring, roots};
use crate::integer::word;
use crate::poly::Polys;

/// t mod p, for a small odd p: the norm of the Hasse invariant, which is the coefficient of x^(p−1)
/// in cubic^((p−1)/2), and the leading one of ψ_p.
pub(super) fn trace_mod_p<F: Field>(task: &Task<'_, F>) -> u64 {
    let (f, polys, p) = (task.f, Polys(task.f), task.f.size().small_p());
    let invariant = polys.coefficient(&polys.pow_word(&task.curve.cubic(f), p / 2), p as usize - 1);
    word::reduce(&f.coordinates(&f.norm(&invariant))[0], p)
}

/// t mod 4, for an ordinary curve in characteristic 2. Written as y² + xy = x³ + ax² + b, it has a
/// point of order 4 exactly if a has trace 0.
pub(super) fn trace_mod_4<F: Field>(task: &Task<'_, F>) -> u64 {
    let order = if task.f.is_zero(&roots::absolute_trace(task.f, &task.curve.a2)) { 0 } else { 2 };
    (word::reduce(task.q(), 4) + 5 - order) % 4
}
