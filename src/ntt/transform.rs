//! Radix-4 number-theoretic transforms with lazy reduction, on loose values.
//!
//! Both directions use the Cooley–Tukey butterfly: the forward one splits x^2h − w² into
//! x^h ∓ w, and leaves its values in bit-reversed order, where the inverse one picks them up.

use crate::simd::{Lanes, Moduli};

/// Up to this length a transform goes level by level; above it, depth first. 16 KiB of vectors
/// and their twiddles fit the first-level cache.
const CACHED_LENGTH: usize = 512;

/// Two levels. Each result is x₀ and two products, so loose values stay loose.
#[inline(always)]
fn butterfly<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    [x0, x1, x2, x3]: [S::Vector; 4],
    [w, w_left, w_right]: [S::Vector; 3],
) -> [S::Vector; 4] {
    let (x0, x2, x3) = (s.shrink(x0, m), s.mul(x2, w, m), s.mul(x3, w, m));
    let (left, right) = (s.add(x0, x2), s.sub(x0, x2, m));
    let u = s.mul(s.add(x1, x3), w_left, m);
    let v = s.mul(s.sub(x1, x3, m), w_right, m);
    [s.add(left, u), s.sub(left, u, m), s.add(right, v), s.sub(right, v, m)]
}

/// The butterfly with twiddles 1, 1 and i, on reduced values.
#[inline(always)]
fn unit_butterfly<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    [x0, x1, x2, x3]: [S::Vector; 4],
    i: S::Vector,
) -> [S::Vector; 4] {
    let (left, right) = (s.add(x0, x2), s.sub(x0, x2, m));
    let u = s.shrink(s.add(x1, x3), m);
    let v = s.mul(s.sub(x1, x3, m), i, m);
    [s.add(left, u), s.sub(left, u, m), s.add(right, v), s.sub(right, v, m)]
}

#[inline(always)]
fn quarters<V>(data: &mut [V]) -> [&mut [V]; 4] {
    let quarter = data.len() / 4;
    let (a, rest) = data.split_at_mut(quarter);
    let (b, rest) = rest.split_at_mut(quarter);
    let (c, rest) = rest.split_at_mut(quarter);
    [a, b, c, &mut rest[..quarter]]
}

/// Evaluates a polynomial with reduced coefficients at the n-th roots of unity, n = `data.len()` ≥ 8.
pub(super) fn forward<S: Lanes>(
    s: S,
    m: &Moduli<S::Vector>,
    twiddles: &[S::Vector],
    data: &mut [S::Vector],
) {
    let n = data.len();
    let parts = if n.ilog2() % 2 == 1 { 2 } else { 4 };
    s.enter(
        #[inline(always)]
        || {
            let m = *m;
            if parts == 2 {
                let (low, high) = data.split_at_mut(n / 2);
                for (x, y) in low.iter_mut().zip(high) {
                    (*x, *y) = (s.add(*x, *y), s.sub(*x, *y, m));
                }
            } else {
                let [a, b, c, d] = quarters(data);
                for j in 0..a.len() {
                    [a[j], b[j], c[j], d[j]] =
                        unit_butterfly(s, m, [a[j], b[j], c[j], d[j]], twiddles[1]);
                }
            }
        },
    );
    forward_blocks(s, m, twiddles, data, n / parts, 0);
}

/// Finishes consecutive blocks of `size`, a power of 4. The first is number `first` of its level.
fn forward_blocks<S: Lanes>(
    s: S,
    m: &Moduli<S::Vector>,
    twiddles: &[S::Vector],
    data: &mut [S::Vector],
    size: usize,
    first: usize,
) {
    if data.len() > size.max(CACHED_LENGTH) {
        for (i, block) in data.chunks_exact_mut(size).enumerate() {
            forward_blocks(s, m, twiddles, block, size, first + i);
        }
        return;
    }
    s.enter(
        #[inline(always)]
        || {
            let (m, pairs) = (*m, &twiddles.as_chunks::<2>().0[first..]);
            let each = twiddles[first..].iter().zip(pairs);
            if size == 4 {
                for (x, (&w, &[left, right])) in data.as_chunks_mut::<4>().0.iter_mut().zip(each) {
                    *x = butterfly(s, m, *x, [w, left, right]);
                }
                return;
            }
            for (block, (&w, &[left, right])) in data.chunks_exact_mut(size).zip(each) {
                let [a, b, c, d] = quarters(block);
                for j in 0..a.len() {
                    [a[j], b[j], c[j], d[j]] =
                        butterfly(s, m, [a[j], b[j], c[j], d[j]], [w, left, right]);
                }
            }
        },
    );
    if size > 4 {
        forward_blocks(s, m, twiddles, data, size / 4, 4 * first);
    }
}

/// Undoes [`forward`], up to a factor of n.
pub(super) fn inverse<S: Lanes>(
    s: S,
    m: &Moduli<S::Vector>,
    twiddles: &[S::Vector],
    data: &mut [S::Vector],
) {
    let n = data.len();
    let mut done = if n > CACHED_LENGTH {
        data.chunks_exact_mut(n / 4).for_each(|quarter| inverse(s, m, twiddles, quarter));
        n / 4
    } else {
        1
    };
    s.enter(
        #[inline(always)]
        || {
            let m = *m;
            if done == 1 && n.ilog2() % 2 == 1 {
                for [x, y] in data.as_chunks_mut::<2>().0 {
                    let (u, v) = (s.shrink(*x, m), s.shrink(*y, m));
                    (*x, *y) = (s.add(u, v), s.sub(u, v, m));
                }
                done = 2;
            }
            while done < n {
                let w = &twiddles[done..][..done];
                let left = &twiddles[2 * done..][..done];
                let right = &twiddles[3 * done..][..done];
                for block in data.chunks_exact_mut(4 * done) {
                    let [a, b, c, d] = quarters(block);
                    for j in 0..a.len().min(done) {
                        [a[j], c[j], b[j], d[j]] =
                            butterfly(s, m, [a[j], c[j], b[j], d[j]], [w[j], left[j], right[j]]);
                    }
                }
                done *= 4;
            }
        },
    );
}
