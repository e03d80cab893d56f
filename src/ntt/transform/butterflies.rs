//! Radix-4 number-theoretic transforms with lazy reduction, on loose values.
//!
//! Both directions use the Cooley–Tukey butterfly: the forward one splits x^2h − w² into
//! x^h ∓ w, and the inverse one picks its values up where it left them. Down to runs of eight
//! coefficients no lane meets another. For the last three levels each lane takes a run of its own.

use super::primes::Prime;
use super::twiddles::{RUN, Twiddles};
use crate::simd::{Lanes, Moduli, kernel};

/// Up to this length a transform goes level by level; above it, depth first. 16 KiB of values
/// and their twiddles fit the first-level cache.
const CACHED_LENGTH: usize = 2048;

/// One level.
#[inline(always)]
fn pair<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    [x, y]: [S::Vector; 2],
    w: S::Vector,
) -> [S::Vector; 2] {
    let (x, y) = (s.ease(x, m), s.mul(y, w, m));
    [s.add(x, y), s.sub(x, y, m)]
}

/// Two levels. Each result is x₀ and two products, so loose values stay loose.
#[inline(always)]
fn butterfly<S: Lanes>(
    s: S,
    m: Moduli<S::Vector>,
    [x0, x1, x2, x3]: [S::Vector; 4],
    [w, w_left, w_right]: [S::Vector; 3],
) -> [S::Vector; 4] {
    let (x0, x2, x3) = (s.ease(x0, m), s.mul(x2, w, m), s.mul(x3, w, m));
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
    let u = s.ease(s.add(x1, x3), m);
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

/// The values that a transform is multiplied by.
#[derive(Clone, Copy)]
pub(in crate::ntt) enum Spectrum<'a, V> {
    /// The product has been taken, and is reduced.
    Applied,
    Tight(&'a [V]),
    /// `None` stands for the transform itself.
    Loose(Option<&'a [V]>),
}

impl<V> Spectrum<'_, V> {
    fn skip(self, start: usize) -> Self {
        match self {
            Self::Applied => self,
            Self::Tight(values) => Self::Tight(&values[start..]),
            Self::Loose(values) => Self::Loose(values.map(|values| &values[start..])),
        }
    }
}

/// The transforms of one length, modulo one prime.
pub(in crate::ntt) struct Transform<'a, S> {
    pub s: S,
    pub prime: &'a Prime,
    pub twiddles: &'a Twiddles,
}

impl<S: Lanes> Transform<'_, S> {
    /// The values of `source`, which has at most 2n reduced coefficients, at the n-th roots of unity.
    pub fn forward(&self, source: &[S::Vector], data: &mut [S::Vector]) {
        let (s, len) = (self.s, data.len());
        let odd = (len * S::WIDTH / RUN).ilog2() % 2 == 1;
        s.enter(
            kernel::ForwardTransform,
            #[inline(always)]
            || {
                let (m, i) = (self.prime.moduli(s), s.splat(self.twiddles.blocks[1]));
                let (zero, [a, b, c, d]) = (s.splat(0), quarters(data));
                if 2 * source.len() <= len {
                    // The first level is a copy.
                    for j in 0..a.len() {
                        let x = *source.get(j).unwrap_or(&zero);
                        let y = *source.get(j + a.len()).unwrap_or(&zero);
                        [a[j], b[j], c[j], d[j]] = if odd {
                            [x, y, x, y]
                        } else {
                            let v = s.mul(y, i, m);
                            [s.add(x, y), s.sub(x, y, m), s.add(x, v), s.sub(x, v, m)]
                        };
                    }
                    return;
                }
                for j in 0..a.len() {
                    let mut x = [zero; 4];
                    for (k, x) in x.iter_mut().enumerate() {
                        *x = *source.get(j + k * a.len()).unwrap_or(&zero);
                        if let Some(&wrapped) = source.get(j + k * a.len() + len) {
                            *x = s.ease(s.add(*x, wrapped), m);
                        }
                    }
                    [a[j], b[j], c[j], d[j]] = if odd {
                        [
                            s.add(x[0], x[2]),
                            s.add(x[1], x[3]),
                            s.sub(x[0], x[2], m),
                            s.sub(x[1], x[3], m),
                        ]
                    } else {
                        unit_butterfly(s, m, x, i)
                    };
                }
            },
        );
        self.forward_blocks(data, if odd { len / 2 } else { len / 4 }, 0);
    }

    /// Finishes consecutive blocks of `size` vectors. The first is number `first` of its level.
    fn forward_blocks(&self, data: &mut [S::Vector], size: usize, first: usize) {
        let s = self.s;
        if data.len() > size.max(CACHED_LENGTH / S::WIDTH) {
            for (i, block) in data.chunks_exact_mut(size).enumerate() {
                self.forward_blocks(block, size, first + i);
            }
        } else if size > CACHED_LENGTH / S::WIDTH {
            s.enter(
                kernel::ForwardTransform,
                #[inline(always)]
                || self.forward_level(data, size, first),
            );
            self.forward_blocks(data, size / 4, 4 * first);
        } else {
            s.enter(
                kernel::ForwardTransform,
                #[inline(always)]
                || {
                    let (mut size, mut first, last) = (size, first, 4 * RUN / S::WIDTH);
                    while size > last {
                        self.forward_level(data, size, first);
                        (size, first) = (size / 4, 4 * first);
                    }
                    // The shortest blocks get a loop of their own, which unrolls.
                    self.forward_level(data, last, first);
                    self.forward_runs(data, 4 * first);
                },
            );
        }
    }

    #[inline(always)]
    fn forward_level(&self, data: &mut [S::Vector], size: usize, first: usize) {
        let (s, m, twiddles) = (self.s, self.prime.moduli(self.s), &self.twiddles.blocks);
        let each = twiddles[first..].iter().zip(&twiddles.as_chunks::<2>().0[first..]);
        for (block, (&w, &[left, right])) in data.chunks_exact_mut(size).zip(each) {
            let ([a, b, c, d], w) = (quarters(block), [s.splat(w), s.splat(left), s.splat(right)]);
            for j in 0..a.len() {
                [a[j], b[j], c[j], d[j]] = butterfly(s, m, [a[j], b[j], c[j], d[j]], w);
            }
        }
    }

    /// The last three levels, from run number `first` on.
    #[inline(always)]
    fn forward_runs(&self, data: &mut [S::Vector], first: usize) {
        let (s, m) = (self.s, self.prime.moduli(self.s));
        let twiddles =
            &self.twiddles.runs.view::<S::Vector>().as_chunks::<7>().0[first / S::WIDTH..];
        for (runs, w) in data.as_chunks_mut::<RUN>().0.iter_mut().zip(twiddles) {
            let mut x = s.deal(*runs);
            for j in 0..4 {
                [x[j], x[j + 4]] = pair(s, m, [x[j], x[j + 4]], w[0]);
            }

            let [a, b, c, d] = butterfly(s, m, [x[0], x[1], x[2], x[3]], [w[1], w[3], w[4]]);
            let [e, f, g, h] = butterfly(s, m, [x[4], x[5], x[6], x[7]], [w[2], w[5], w[6]]);
            *runs = [a, b, c, d, e, f, g, h];
        }
    }

    /// Undoes [`Self::forward`] on the product of `data` and `other`, up to a factor of n.
    pub fn inverse(&self, data: &mut [S::Vector], other: Spectrum<'_, S::Vector>) {
        let (s, len) = (self.s, data.len());
        if len > CACHED_LENGTH / S::WIDTH {
            for (i, quarter) in data.chunks_exact_mut(len / 4).enumerate() {
                self.inverse(quarter, other.skip(i * len / 4));
            }
            return s.enter(
                kernel::InverseTransform,
                #[inline(always)]
                || self.inverse_level(data, len / 4),
            );
        }
        s.enter(
            kernel::InverseTransform,
            #[inline(always)]
            || {
                self.inverse_runs(data, other);
                self.inverse_level(data, RUN / S::WIDTH);
                let mut done = 4 * RUN / S::WIDTH;
                while 4 * done <= len {
                    self.inverse_level(data, done);
                    done *= 4;
                }
                let (m, (low, high)) = (self.prime.moduli(s), data.split_at_mut(done));
                for ((x, y), &w) in
                    low.iter_mut().zip(high).zip(&self.twiddles.inverse.view()[done..])
                {
                    [*x, *y] = pair(s, m, [*x, *y], w);
                }
            },
        );
    }

    /// The product, and the first three levels.
    #[inline(always)]
    fn inverse_runs(&self, data: &mut [S::Vector], other: Spectrum<'_, S::Vector>) {
        let (s, m) = (self.s, self.prime.moduli(self.s));
        let w: [u64; RUN] = self.twiddles.inverse.view().as_chunks().0[0];
        match other {
            Spectrum::Applied => {}
            Spectrum::Tight(factor) => {
                for (x, &y) in data.iter_mut().zip(factor) {
                    *x = s.mul(*x, y, m);
                }
            }
            Spectrum::Loose(Some(factor)) => {
                for (x, &y) in data.iter_mut().zip(factor) {
                    *x = s.ease(s.mul(*x, y, m), m);
                }
            }
            Spectrum::Loose(None) => {
                for x in &mut *data {
                    *x = s.ease(s.mul(*x, *x, m), m);
                }
            }
        }
        for x in data.as_chunks_mut::<4>().0 {
            [x[0], x[2], x[1], x[3]] =
                unit_butterfly(s, m, [x[0], x[2], x[1], x[3]], s.splat(w[3]));
        }
        for runs in data.as_chunks_mut::<RUN>().0 {
            let mut x = *runs;
            let (first, last) = (s.ease(x[0], m), s.ease(x[4], m));
            (x[0], x[4]) = (s.add(first, last), s.sub(first, last, m));
            for j in 1..4 {
                [x[j], x[j + 4]] = pair(s, m, [x[j], x[j + 4]], s.splat(w[4 + j]));
            }
            *runs = s.collect(x);
        }
    }

    /// Joins finished blocks of `done` vectors in fours.
    #[inline(always)]
    fn inverse_level(&self, data: &mut [S::Vector], done: usize) {
        let (s, m, table) = (self.s, self.prime.moduli(self.s), self.twiddles.inverse.view());
        let (w, left, right) =
            (&table[done..][..done], &table[2 * done..][..done], &table[3 * done..][..done]);
        for block in data.chunks_exact_mut(4 * done) {
            let [a, b, c, d] = quarters(block);
            for j in 0..a.len().min(done) {
                [a[j], c[j], b[j], d[j]] =
                    butterfly(s, m, [a[j], c[j], b[j], d[j]], [w[j], left[j], right[j]]);
            }
        }
    }
}
