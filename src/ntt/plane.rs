//! Products modulo one group of primes: by the schoolbook method, and by transforms.

use super::plan::{Method, Plan};
use super::primes::Group;
use super::sums::{BLOCK, block_sums};
use super::transform::{forward, forward_of_half, inverse};
use crate::simd::{Buffer, Lanes, Moduli};
use std::ops::Range;

/// Memory that products reuse.
#[derive(Default)]
pub(super) struct Scratch([Buffer; 2]);

/// The work on one group of primes.
pub(super) struct Plane<'a, S: Lanes> {
    pub s: S,
    pub group: &'a Group,
    pub m: Moduli<S::Vector>,
    /// Every result is multiplied by this.
    pub weight: S::Vector,
}

impl<S: Lanes> Plane<'_, S> {
    pub fn product(
        &self,
        plan: &Plan,
        (a, b): (&[S::Vector], &[S::Vector]),
        spectrum: Option<&[S::Vector]>,
        out: &mut [S::Vector],
        scratch: &mut Scratch,
    ) {
        let Method::Cyclic { n, low } = &plan.method else {
            return self.direct(a, b, plan.range.clone(), out, &mut scratch.0[0]);
        };
        let e = low.as_ref().map_or(0, |low| low.range.end);
        if let Some(low) = low {
            self.product(low, (&a[..a.len().min(e)], &b[..b.len().min(e)]), None, out, scratch);
        }
        let cyclic = self.cyclic(*n, (a, b), spectrum, scratch);
        let (s, Range { start, end }) = (self.s, plan.range.clone());
        s.enter(
            #[inline(always)]
            || {
                let (m, twiddles) = (self.m, self.group.twiddles(s, *n));
                let scale = s.tighten(s.mul(self.weight, twiddles.scale.view()[0], m), m);
                let (below, above) = out[..end].split_at_mut(end.min(*n));
                for ((out, &sum), &low) in above.iter_mut().zip(cyclic).zip(&*below) {
                    *out = s.shrink(s.sub(s.mul(sum, scale, m), low, m), m);
                }
                let start = start.max(e).min(below.len());
                for (out, &value) in below[start..].iter_mut().zip(&cyclic[start..]) {
                    *out = s.mul(value, scale, m);
                }
            },
        );
    }

    /// n · ab/R mod x^n − 1, loose.
    fn cyclic<'a>(
        &self,
        n: usize,
        (a, b): (&[S::Vector], &[S::Vector]),
        spectrum: Option<&[S::Vector]>,
        Scratch([first, second]): &'a mut Scratch,
    ) -> &'a [S::Vector] {
        first.grow(n * S::WIDTH);
        let (s, values) = (self.s, &mut first.view_mut()[..n]);
        self.transform(a, values);
        let other = spectrum.or_else(|| {
            (!std::ptr::eq(a, b)).then(|| {
                second.grow(n * S::WIDTH);
                let other = &mut second.view_mut()[..n];
                self.transform(b, other);
                &*other
            })
        });
        inverse(s, &self.m, self.group.twiddles(s, n).inverse.view(), values, other);
        values
    }

    /// The transform of a mod x^n − 1, where n = `out.len()`.
    pub fn transform(&self, a: &[S::Vector], out: &mut [S::Vector]) {
        let (n, twiddles) = (out.len(), self.group.twiddles(self.s, out.len()).forward.view());
        if 2 * a.len() <= n {
            return forward_of_half(self.s, &self.m, twiddles, a, out);
        }
        let (head, tail) = a.split_at(a.len().min(n));
        out[..head.len()].copy_from_slice(head);
        out[head.len()..].fill(bytemuck::Zeroable::zeroed());
        tail.chunks(n).for_each(|part| self.add(part, out));
        forward(self.s, &self.m, twiddles, out);
    }

    pub fn add(&self, a: &[S::Vector], out: &mut [S::Vector]) {
        let s = self.s;
        s.enter(
            #[inline(always)]
            || {
                for (out, &a) in out.iter_mut().zip(a) {
                    *out = s.shrink(s.add(*out, a), self.m);
                }
            },
        );
    }

    /// The schoolbook method, a block of neighbouring coefficients at a time.
    fn direct(
        &self,
        a: &[S::Vector],
        b: &[S::Vector],
        range: Range<usize>,
        out: &mut [S::Vector],
        scratch: &mut Buffer,
    ) {
        const PAD: usize = BLOCK - 1;
        scratch.grow((b.len() + 2 * PAD) * S::WIDTH);
        let (s, padded) = (self.s, &mut scratch.view_mut()[..b.len() + 2 * PAD]);
        let symmetric = std::ptr::eq(a, b) && range.start.is_multiple_of(2);
        s.enter(
            #[inline(always)]
            || {
                let (m, weight) = (self.m, self.weight);
                padded[..PAD].fill(s.splat(0));
                padded[PAD + b.len()..].fill(s.splat(0));
                // In a square each product of two different coefficients comes twice.
                for (out, &b) in padded[PAD..].iter_mut().zip(b) {
                    *out = if symmetric { s.shrink(s.add(b, b), m) } else { b };
                }
                let mut k = range.start;
                for out in out[range].chunks_mut(BLOCK) {
                    // a[i] meets b[k − i], b[k − i + 1], …, which start at padded[k + PAD − i].
                    let end = if symmetric { k / 2 } else { a.len().min(k + out.len()) };
                    let mut sums = block_sums!(
                        s,
                        m,
                        (k + 1).saturating_sub(b.len())..end,
                        |part| {
                            let facing =
                                &padded[k + BLOCK - part.end..k + PAD + BLOCK - part.start];
                            a[part].iter().zip(facing.windows(BLOCK).rev())
                        },
                        |(&x, y)| [(x, y[0]), (x, y[1]), (x, y[2]), (x, y[3])]
                    );
                    if symmetric {
                        let (x, y) = (a[end], a.get(end + 1).copied().unwrap_or(s.splat(0)));
                        let twice = &padded[PAD + end..][..BLOCK];
                        sums[0] = s.mul_add(sums[0], x, x);
                        sums[1] = s.mul_add(sums[1], x, twice[1]);
                        sums[2] = s.mul_add(s.mul_add(sums[2], x, twice[2]), y, y);
                        sums[3] = s.mul_add(s.mul_add(sums[3], x, twice[3]), y, twice[2]);
                    }
                    let mut values = [weight; BLOCK];
                    for (value, sum) in values.iter_mut().zip(sums) {
                        *value = s.mul(s.fold(sum, m), weight, m);
                    }
                    match out.first_chunk_mut() {
                        Some(whole) => *whole = values,
                        None => out.copy_from_slice(&values[..out.len()]),
                    }
                    k += BLOCK;
                }
            },
        );
    }

    /// Σ a[i] b[n − i], where both have n + 1 terms.
    pub fn reversed_dot(&self, a: &[S::Vector], b: &[S::Vector]) -> S::Vector {
        let ((a, a_rest), (b_rest, b)) = (a.as_chunks::<BLOCK>(), b.as_rchunks::<BLOCK>());
        let s = self.s;
        s.enter(
            #[inline(always)]
            || {
                let m = self.m;
                let sums = block_sums!(
                    s,
                    m,
                    0..a.len(),
                    |part| a[part.clone()].iter().zip(b[..b.len() - part.start].iter().rev()),
                    |(x, y)| [(x[0], y[3]), (x[1], y[2]), (x[2], y[1]), (x[3], y[0])]
                );
                let mut rest = s.empty_sum();
                for (&x, &y) in a_rest.iter().zip(b_rest.iter().rev()) {
                    rest = s.mul_add(rest, x, y);
                }
                let mut total = s.fold(rest, m);
                for sum in sums {
                    total = s.shrink(s.add(total, s.fold(sum, m)), m);
                }
                s.mul(total, self.weight, m)
            },
        )
    }

    /// out[k][t] = Σ a[i] b[k][i][t], where `b` has equally many blocks for each k. An `addend` is not weighted again.
    pub fn dots(
        &self,
        a: &[S::Vector],
        b: &[[S::Vector; BLOCK]],
        addend: Option<&[[S::Vector; BLOCK]]>,
        out: &mut [[S::Vector; BLOCK]],
    ) {
        let (s, rows) = (self.s, b.len() / out.len());
        s.enter(
            #[inline(always)]
            || {
                let m = self.m;
                for (k, (out, b)) in out.iter_mut().zip(b.chunks(rows)).enumerate() {
                    let sums = block_sums!(
                        s,
                        m,
                        0..a.len(),
                        |part| a[part.clone()].iter().zip(&b[part]),
                        |(&x, y)| [(x, y[0]), (x, y[1]), (x, y[2]), (x, y[3])]
                    );
                    for (t, (out, sum)) in out.iter_mut().zip(sums).enumerate() {
                        *out = s.mul(s.fold(sum, m), self.weight, m);
                        if let Some(addend) = addend {
                            *out = s.shrink(s.add(*out, addend[k][t]), m);
                        }
                    }
                }
            },
        );
    }
}
