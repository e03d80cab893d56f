//! Truncated power series in x, as plain slices of coefficients, the constant one first.
//!
//! Coefficients beyond the end of a slice count as zero. Short series take the schoolbook method. Long ones go to
//! [`Field::convolve`], which takes less than quadratic time, and the other operations are reduced to such products.

use crate::field::{Field, Ring};
use std::ops::Range;

/// Over most fields a product goes to [`Field::convolve`] when both factors are longer than this. The `transform`
/// benchmark gave the value.
const SCALAR_LENGTH: usize = 8;

/// Up to this length an inverse is found term by term.
const TERMWISE_INVERSE_LENGTH: usize = 3 * SCALAR_LENGTH;

/// Up to this many of Newton's identities are solved one by one.
const TERMWISE_IDENTITIES: usize = 4 * SCALAR_LENGTH;

/// The coefficient of x^k in ab.
pub(crate) fn product_term<R: Ring>(ring: &R, a: &[R::Elem], b: &[R::Elem], k: usize) -> R::Elem {
    // The sum of aᵢ b_(k−i) runs over the i in first..end, for which both factors exist.
    let first = (k + 1).saturating_sub(b.len());
    let end = a.len().min(k + 1);
    match end.saturating_sub(first) {
        0 => ring.zero(),
        1 => ring.mul(&a[first], &b[k - first]),
        _ => ring.dot(a[first..end].iter().zip(b[..=k - first].iter().rev())),
    }
}

/// The coefficients `range` of ab. The range may reach beyond the end of the product.
pub(crate) fn product<F: Field>(
    f: &F,
    a: &[F::Elem],
    b: &[F::Elem],
    range: Range<usize>,
) -> Vec<F::Elem> {
    // Terms from x^(range.end) on cannot reach the range.
    let a = &a[..a.len().min(range.end)];
    let b = &b[..b.len().min(range.end)];
    let product_len = (a.len() + b.len()).saturating_sub(1);
    let end = range.end.min(product_len);
    // If p fits one word, the schoolbook method is so cheap that `convolve` wins only at twice the length.
    let is_one_word = f.size().degree == 1 && f.size().p.bits() <= 64;
    let scalar_length = if is_one_word { 2 * SCALAR_LENGTH } else { SCALAR_LENGTH };
    let has_short_factor = a.len().min(b.len()) <= scalar_length;
    let is_all_zeros = range.start >= end;
    if has_short_factor || is_all_zeros {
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
        // aₖ = outₖ + Σ outᵢ b_(k−i) over i < k
        let known_terms = product_term(ring, &out, b, k);
        out.push(match a.get(k) {
            Some(a_k) => ring.sub(a_k, &known_terms),
            None => ring.neg(&known_terms),
        });
    }
    out
}

/// The first `len` coefficients of 1/a for a = 1 + …, by Newton's method.
pub(crate) fn inverse<F: Field>(f: &F, a: &[F::Elem], len: usize) -> Vec<F::Elem> {
    if len <= TERMWISE_INVERSE_LENGTH {
        return quotient(f, &[f.one()], a, len);
    }
    // If u is right to k terms and au = 1 + x^k · error, then u − x^k · u · error is right to 2k terms.
    let mut out = inverse(f, a, len.div_ceil(2));
    let error = product(f, a, &out, out.len()..len);
    let correction = product(f, &out, &error, 0..error.len());
    out.extend(correction.iter().map(|c| f.neg(c)));
    out
}

/// A table with 1/k at index k, for 0 < k ≤ `last`, which must be below p. Index 0 holds 1.
pub(crate) fn inverses<F: Field>(f: &F, last: usize) -> Vec<F::Elem> {
    let mut inverses: Vec<F::Elem> = (0..=last).map(|k| f.integer(k.max(1) as i64)).collect();
    f.invert_all(&mut inverses);
    inverses
}

/// The monic polynomial whose roots have the power sums s₁, s₂, …, as its coefficients c₀ = 1, c₁, … from the leading one down.
///
/// The sum of the k-th powers of the roots is `sums[k − 1]`, and `inverses[k]` is 1/k. Newton's identities give each
/// coefficient from those before it: k·c_k = −Σ s_(k−j) c_j over j < k.
pub(crate) fn from_power_sums<F: Field>(
    f: &F,
    sums: &[F::Elem],
    inverses: &[F::Elem],
) -> Vec<F::Elem> {
    let len = sums.len() + 1;
    let mut c = vec![f.zero(); len];
    c[0] = f.one();
    solve_identities(f, sums, inverses, &mut c, 0..len);
    c
}

/// Solves k·c_k = −Σ s_(k−j) c_j for the k in `range`: first for the lower half of the range, and then for the upper.
/// On entry, `c[k]` holds the part of that sum whose j lie before the range. On return it holds c_k.
fn solve_identities<F: Field>(
    f: &F,
    sums: &[F::Elem],
    inverses: &[F::Elem],
    c: &mut [F::Elem],
    range: Range<usize>,
) {
    let Range { start, end } = range;
    if end - start <= TERMWISE_IDENTITIES {
        for k in start.max(1)..end {
            let terms_in_range = f.dot(sums.iter().zip(c[start..k].iter().rev()));
            let sum = f.add(&c[k], &terms_in_range);
            c[k] = f.neg(&f.mul(&sum, &inverses[k]));
        }
        return;
    }
    let middle = start.midpoint(end);
    solve_identities(f, sums, inverses, c, start..middle);
    // One product gives what the first half adds to each sum of the second. Its coefficient k − start − 1 goes to c_k.
    let terms = product(f, sums, &c[start..middle], middle - start - 1..end - start - 1);
    for (c_k, term) in c[middle..].iter_mut().zip(&terms) {
        *c_k = f.add(c_k, term);
    }
    solve_identities(f, sums, inverses, c, middle..end);
}
