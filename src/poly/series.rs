//! Truncated power series, as plain slices of coefficients.

use crate::field::{Field, Ring};
use std::ops::Range;

/// Over most fields a product goes to the transform layer when both factors are longer than this,
/// from the `transform` benchmark.
const SCALAR_LENGTH: usize = 8;

/// The coefficient of x^k in ab.
pub(crate) fn product_term<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem], k: usize) -> R::Elem {
    let (first, end) = ((k + 1).saturating_sub(b.len()), a.len().min(k + 1));
    match end.saturating_sub(first) {
        0 => ring.zero(),
        1 => ring.mul(&a[first], &b[k - first]),
        _ => ring.dot(a[first..end].iter().zip(b[..=k - first].iter().rev())),
    }
}

/// The coefficients `range` of ab.
pub(crate) fn product<F: Field>(
    f: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    range: Range<usize>,
) -> Vec<F::Elem> {
    let (a, b) = (&a[..a.len().min(range.end)], &b[..b.len().min(range.end)]);
    let end = range.end.min((a.len() + b.len()).saturating_sub(1));
    // Modulo one word, scalar products are so cheap that the changes of base pay later.
    let is_word = f.size().degree == 1 && f.size().p.bits() <= 64;
    let short = if is_word { 2 * SCALAR_LENGTH } else { SCALAR_LENGTH };
    if a.len().min(b.len()) <= short || range.start >= end {
        return range.map(|k| product_term(f, a, b, k)).collect();
    }
    let mut out = f.convolve(a, b, range.start..end);
    out.resize(range.len(), f.zero());
    out
}

/// The first `len` coefficients of a/b for b = 1 + …, each from those before it.
pub(crate) fn quotient<R: Ring>(
    ring: &R,
    a: &[R::Elem],
    b: &[R::Elem],
    len: usize,
) -> Vec<R::Elem> {
    let mut out = Vec::with_capacity(len);
    for k in 0..len {
        let known = product_term(ring, &out, b, k);
        out.push(a.get(k).map_or_else(|| ring.neg(&known), |a| ring.sub(a, &known)));
    }
    out
}

/// The first `len` coefficients of 1/a for a = 1 + …, by Newton's method.
pub(crate) fn inverse<F: Field>(f: &F, a: &[F::Elem], len: usize) -> Vec<F::Elem> {
    if len <= 3 * SCALAR_LENGTH {
        return quotient(f, &[f.one()], a, len);
    }
    let mut out = inverse(f, a, len.div_ceil(2));
    let error = product(f, a, &out, out.len()..len);
    let correction = product(f, &out, &error, 0..error.len());
    out.extend(correction.iter().map(|c| f.neg(c)));
    out
}

/// 1/k at k, for 0 < k ≤ `last` < p.
pub(crate) fn inverses<F: Field>(f: &F, last: usize) -> Vec<F::Elem> {
    let mut inverses: Vec<F::Elem> = (0..=last).map(|k| f.integer(k.max(1) as i64)).collect();
    f.invert_all(&mut inverses);
    inverses
}

/// The monic polynomial, leading coefficient first, whose roots have the power sums s₁, s₂, …
/// By Newton's identities, k c_k = −Σ s_i c_(k−i); `inverses[k]` is 1/k.
pub(crate) fn from_power_sums<F: Field>(
    f: &F,
    sums: &[F::Elem],
    inverses: &[F::Elem],
) -> Vec<F::Elem> {
    /// On entry, c_k for k in `range` holds the terms of its sum that have a c from before the range.
    fn settle<F: Field>(
        f: &F,
        [sums, inverses]: [&[F::Elem]; 2],
        c: &mut [F::Elem],
        Range { start, end }: Range<usize>,
    ) {
        if end - start <= 4 * SCALAR_LENGTH {
            for k in start.max(1)..end {
                let sum = f.add(&c[k], &f.dot(sums.iter().zip(c[start..k].iter().rev())));
                c[k] = f.neg(&f.mul(&sum, &inverses[k]));
            }
            return;
        }
        let middle = start.midpoint(end);
        settle(f, [sums, inverses], c, start..middle);
        let terms = product(f, sums, &c[start..middle], middle - start - 1..end - start - 1);
        c[middle..].iter_mut().zip(&terms).for_each(|(c, term)| *c = f.add(c, term));
        settle(f, [sums, inverses], c, middle..end);
    }
    let mut c = vec![f.zero(); sums.len() + 1];
    c[0] = f.one();
    settle(f, [sums, inverses], &mut c, 0..sums.len() + 1);
    c
}
