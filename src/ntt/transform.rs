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

/// The same, from a polynomial that has at most n/2 coefficients. Its first level is a copy.
pub(super) fn forward_of_half<S: Lanes>(
    s: S,
    m: &Moduli<S::Vector>,
    twiddles: &[S::Vector],
    source: &[S::Vector],
    data: &mut [S::Vector],
) {
    let n = data.len();
    let odd = n.ilog2() % 2 == 1;
    s.enter(
        #[inline(always)]
        || {
            let (m, zero, i) = (*m, s.splat(0), twiddles[1]);
            let [a, b, c, d] = quarters(data);
            for j in 0..a.len() {
                let (x, y) =
                    (*source.get(j).unwrap_or(&zero), *source.get(j + a.len()).unwrap_or(&zero));
                [a[j], b[j], c[j], d[j]] = if odd {
                    [x, y, x, y]
                } else {
                    let v = s.mul(y, i, m);
                    [s.add(x, y), s.sub(x, y, m), s.add(x, v), s.sub(x, v, m)]
                };
            }
        },
    );
    forward_blocks(s, m, twiddles, data, if odd { n / 2 } else { n / 4 }, 0);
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
        || match size {
            // Short blocks get loops of their own, which unroll.
            4 => forward_level(s, *m, twiddles, data, 4, first),
            16 => forward_level(s, *m, twiddles, data, 16, first),
            _ => forward_level(s, *m, twiddles, data, size, first),
        },
    );
    if size > 4 {
        forward_blocks(s, m, twiddles, data, size / 4, 4 * first);
    }
}

#[inline(always)]
fn forward_level<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    twiddles: &[S::Vector],
    data: &mut [S::Vector],
    size: usize,
    first: usize,
) {
    let each = twiddles[first..].iter().zip(&twiddles.as_chunks::<2>().0[first..]);
    for (block, (&w, &[left, right])) in data.chunks_exact_mut(size).zip(each) {
        let [a, b, c, d] = quarters(block);
        for j in 0..a.len() {
            [a[j], b[j], c[j], d[j]] = butterfly(s, m, [a[j], b[j], c[j], d[j]], [w, left, right]);
        }
    }
}

/// Undoes [`forward`] on the product of `data` and `other`, or of `data` and itself, up to a factor of n.
pub(super) fn inverse<S: Lanes>(
    s: S,
    m: &Moduli<S::Vector>,
    twiddles: &[S::Vector],
    data: &mut [S::Vector],
    other: Option<&[S::Vector]>,
) {
    let n = data.len();
    if n > CACHED_LENGTH {
        for (i, quarter) in data.chunks_exact_mut(n / 4).enumerate() {
            inverse(s, m, twiddles, quarter, other.map(|other| &other[i * n / 4..]));
        }
        return s.enter(
            #[inline(always)]
            || inverse_level(s, *m, twiddles, data, n / 4),
        );
    }
    s.enter(
        #[inline(always)]
        || {
            let (m, odd, i) = (*m, n.ilog2() % 2 == 1, twiddles[3]);
            for (k, x) in data.as_chunks_mut::<4>().0.iter_mut().enumerate() {
                let y = other.map_or(*x, |other| other.as_chunks().0[k]);
                let mut z = *x;
                for (z, y) in z.iter_mut().zip(y) {
                    *z = s.shrink(s.mul(*z, y, m), m);
                }
                if odd {
                    *x = [
                        s.add(z[0], z[1]),
                        s.sub(z[0], z[1], m),
                        s.add(z[2], z[3]),
                        s.sub(z[2], z[3], m),
                    ];
                } else {
                    [x[0], x[2], x[1], x[3]] = unit_butterfly(s, m, [z[0], z[2], z[1], z[3]], i);
                }
            }
            // Short blocks get loops of their own, which unroll.
            let mut done = if odd { 8 } else { 16 };
            if odd {
                inverse_level(s, m, twiddles, data, 2)
            } else {
                inverse_level(s, m, twiddles, data, 4)
            }
            while done < n {
                inverse_level(s, m, twiddles, data, done);
                done *= 4;
            }
        },
    );
}

/// Joins finished blocks of length `done` in fours.
#[inline(always)]
fn inverse_level<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    twiddles: &[S::Vector],
    data: &mut [S::Vector],
    done: usize,
) {
    let (w, left, right) =
        (&twiddles[done..][..done], &twiddles[2 * done..][..done], &twiddles[3 * done..][..done]);
    for block in data.chunks_exact_mut(4 * done) {
        let [a, b, c, d] = quarters(block);
        for j in 0..a.len().min(done) {
            [a[j], c[j], b[j], d[j]] =
                butterfly(s, m, [a[j], c[j], b[j], d[j]], [w[j], left[j], right[j]]);
        }
    }
}
