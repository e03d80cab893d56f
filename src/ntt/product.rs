//! Products of polynomials, and of matrices, in residue form.
//!
//! Every result is *weighted*: its residue mod mᵢ is multiplied by (M/mᵢ)⁻¹, the form in which
//! [`super::convert`] wants it.

use super::basis::Basis;
use super::plan::{Method, Plan};
use super::primes::Group;
use super::residues::{Residues, Span};
use super::sums::{BLOCK, block_sums};
use super::transform::{forward, inverse};
use crate::simd::{Buffer, Lanes, Moduli, with_lanes};
use std::ops::Range;

/// The second factor of a product.
#[derive(Clone, Copy)]
pub(super) enum Factor<'a> {
    /// The first factor again.
    Same,
    Plain(Span<'a>),
    /// With its transform, from [`Basis::spectrum`].
    Prepared(Span<'a>, &'a Residues),
}

/// Memory that products reuse.
#[derive(Default)]
pub(super) struct Scratch([Buffer; 2]);

impl Basis {
    /// The coefficients `plan.range` of ab, written to the same places of `out` moved up by `shift`.
    /// Other places below that range are left with any value, and the rest become zero.
    pub(super) fn product(
        &self,
        plan: &Plan,
        (a, b): (Span<'_>, Factor<'_>),
        (out, shift): (&mut Residues, usize),
        scratch: &mut Scratch,
    ) {
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            plan: &Plan,
            (a, b): (Span<'_>, Factor<'_>),
            (out, shift): (&mut Residues, usize),
            scratch: &mut Scratch,
        ) {
            for g in 0..basis.groups.len() {
                let a = a.plane::<S>(g);
                let (b, spectrum) = match b {
                    Factor::Same => (a, None),
                    Factor::Plain(b) => (b.plane::<S>(g), None),
                    Factor::Prepared(b, hat) => (b.plane::<S>(g), Some(hat.all().plane::<S>(g))),
                };
                let out = out.plane_mut::<S>(g);
                out[..shift].fill(bytemuck::Zeroable::zeroed());
                out[shift + plan.range.end..].fill(bytemuck::Zeroable::zeroed());
                basis.plane(s, g).product(plan, (a, b), spectrum, &mut out[shift..], scratch);
            }
        }
        with_lanes!(self.backend, s => run(s, self, plan, (a, b), (out, shift), scratch));
    }

    /// The transform that `plan` would take of the factor `b`.
    pub(super) fn spectrum(&self, plan: &Plan, b: Span<'_>) -> Residues {
        fn run<S: Lanes>(s: S, basis: &Basis, b: Span<'_>, out: &mut Residues) {
            for g in 0..basis.groups.len() {
                basis.plane(s, g).transform(b.plane::<S>(g), out.plane_mut::<S>(g));
            }
        }
        let mut out = self.zeroed(plan.cycle());
        if out.len() > 0 {
            with_lanes!(self.backend, s => run(s, self, b, &mut out));
        }
        out
    }

    /// Adds c to `out`, modulo the polynomial that `plan` wraps around.
    pub(super) fn add_wrapped(&self, plan: &Plan, c: Span<'_>, out: &mut Residues) {
        fn run<S: Lanes>(s: S, basis: &Basis, n: usize, c: Span<'_>, out: &mut Residues) {
            for g in 0..basis.groups.len() {
                let (plane, c, out) = (basis.plane(s, g), c.plane::<S>(g), out.plane_mut::<S>(g));
                plane.add(c, out);
                if n > 0 {
                    // x^(e + n) ≡ x^e
                    let e = out.len().saturating_sub(n);
                    for part in c[e..].chunks(n).skip(1) {
                        plane.add(part, &mut out[e..]);
                    }
                }
            }
        }
        with_lanes!(self.backend, s => run(s, self, plan.cycle(), c, out));
    }

    /// out[k] = the coefficient of x^`places[k]` in ab.
    pub(super) fn pick(&self, a: Span<'_>, b: Span<'_>, places: &[usize], out: &mut Residues) {
        fn run<S: Lanes>(s: S, basis: &Basis, ab: [Span<'_>; 2], at: &[usize], out: &mut Residues) {
            for g in 0..basis.groups.len() {
                let (plane, a, b) = (basis.plane(s, g), ab[0].plane::<S>(g), ab[1].plane::<S>(g));
                for (out, &n) in out.plane_mut::<S>(g).iter_mut().zip(at) {
                    *out = plane.reversed_dot(&a[..=n], &b[..=n]);
                }
            }
        }
        with_lanes!(self.backend, s => run(s, self, [a, b], places, out));
    }

    /// out[k] = Σ weights[k][i] · rows[i], where the rows are as long as each `out[k]`.
    pub(super) fn matrix_product(
        &self,
        weights: &[Residues],
        rows: &[Residues],
        out: &mut [Residues],
    ) {
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            w: &[Residues],
            rows: &[Residues],
            out: &mut [Residues],
        ) {
            let mut columns = Vec::with_capacity(rows.len());
            for g in 0..basis.groups.len() {
                let plane = basis.plane(s, g);
                for block in 0..rows[0].len().div_ceil(BLOCK) {
                    // The rows may be far larger than the caches, so each part is fetched only once.
                    columns.clear();
                    columns.extend(rows.iter().map(|row| row.blocks::<S>(g)[block]));
                    for (w, out) in w.iter().zip(&mut *out) {
                        out.blocks_mut::<S>(g)[block] = plane.dots(w.all().plane::<S>(g), &columns);
                    }
                }
            }
        }
        with_lanes!(self.backend, s => run(s, self, weights, rows, out));
    }

    #[inline(always)]
    fn plane<S: Lanes>(&self, s: S, g: usize) -> Plane<'_, S> {
        let group = &*self.groups[g];
        Plane { s, group, m: group.moduli(s), weight: self.weights.view()[g] }
    }
}

/// The work on one group of primes.
struct Plane<'a, S: Lanes> {
    s: S,
    group: &'a Group,
    m: Moduli<S::Vector>,
    weight: S::Vector,
}

impl<S: Lanes> Plane<'_, S> {
    fn product(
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
        s.enter(
            #[inline(always)]
            || {
                let m = self.m;
                if let Some(other) = other {
                    for (x, &y) in values.iter_mut().zip(other) {
                        *x = s.mul(*x, y, m);
                    }
                } else {
                    for x in values.iter_mut() {
                        *x = s.mul(*x, *x, m);
                    }
                }
            },
        );
        inverse(s, &self.m, self.group.twiddles(s, n).inverse.view(), values);
        values
    }

    /// The transform of a mod x^n − 1, where n = `out.len()`.
    fn transform(&self, a: &[S::Vector], out: &mut [S::Vector]) {
        let n = out.len();
        let (head, tail) = a.split_at(a.len().min(n));
        out[..head.len()].copy_from_slice(head);
        out[head.len()..].fill(bytemuck::Zeroable::zeroed());
        tail.chunks(n).for_each(|part| self.add(part, out));
        forward(self.s, &self.m, self.group.twiddles(self.s, n).forward.view(), out);
    }

    fn add(&self, a: &[S::Vector], out: &mut [S::Vector]) {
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
        s.enter(
            #[inline(always)]
            || {
                let (m, weight) = (self.m, self.weight);
                padded[..PAD].fill(s.splat(0));
                padded[PAD..][..b.len()].copy_from_slice(b);
                padded[PAD + b.len()..].fill(s.splat(0));
                for (k, out) in range.clone().step_by(BLOCK).zip(out[range].chunks_mut(BLOCK)) {
                    // a[i] meets b[k − i], b[k − i + 1], …, which start at padded[k + PAD − i].
                    let terms = (k + 1).saturating_sub(b.len())..a.len().min(k + out.len());
                    let sums = block_sums!(
                        s,
                        m,
                        terms,
                        |part| {
                            let facing =
                                &padded[k + BLOCK - part.end..k + PAD + BLOCK - part.start];
                            a[part].iter().zip(facing.windows(BLOCK).rev())
                        },
                        |(&x, y)| [(x, y[0]), (x, y[1]), (x, y[2]), (x, y[3])]
                    );
                    for (out, sum) in out.iter_mut().zip(sums) {
                        *out = s.mul(sum, weight, m);
                    }
                }
            },
        );
    }

    /// Σ a[i] b[n − i], where both have n + 1 terms.
    fn reversed_dot(&self, a: &[S::Vector], b: &[S::Vector]) -> S::Vector {
        let ((a, a_rest), (b_rest, b)) = (a.as_chunks::<BLOCK>(), b.as_rchunks::<BLOCK>());
        let s = self.s;
        s.enter(
            #[inline(always)]
            || {
                let m = self.m;
                let [w, x, y, z] = block_sums!(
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
                let total = s.shrink(s.add(s.add(w, x), s.add(y, z)), m);
                s.mul(s.add(total, s.fold(rest, m)), self.weight, m)
            },
        )
    }

    /// Σ a[i] b[i][t] for each t.
    fn dots(&self, a: &[S::Vector], b: &[[S::Vector; BLOCK]]) -> [S::Vector; BLOCK] {
        let s = self.s;
        s.enter(
            #[inline(always)]
            || {
                let mut sums = block_sums!(
                    s,
                    self.m,
                    0..a.len(),
                    |part| a[part.clone()].iter().zip(&b[part]),
                    |(&x, y)| [(x, y[0]), (x, y[1]), (x, y[2]), (x, y[3])]
                );
                for sum in &mut sums {
                    *sum = s.mul(*sum, self.weight, self.m);
                }
                sums
            },
        )
    }
}
