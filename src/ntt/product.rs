//! Products of polynomials, and of matrices, in residue form.
//!
//! Every result is *weighted*: its residue mod mᵢ is multiplied by (M/mᵢ)⁻¹, the form in which
//! [`super::convert`] wants it.

use super::basis::Basis;
use super::plan::Plan;
use super::plane::{Plane, Scratch};
use super::residues::{Residues, Span};
use super::sums::BLOCK;
use crate::simd::{Lanes, with_lanes};

/// The second factor of a product.
#[derive(Clone, Copy)]
pub(super) enum Factor<'a> {
    /// The first factor again.
    Same,
    Plain(Span<'a>),
    /// With its transform, from [`Basis::spectrum`].
    Prepared(Span<'a>, &'a Residues),
}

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
                        plane.dots(
                            w.all().plane::<S>(g),
                            &columns,
                            None,
                            &mut out.blocks_mut::<S>(g)[block..=block],
                        );
                    }
                }
            }
        }
        with_lanes!(self.backend, s => run(s, self, weights, rows, out));
    }

    /// The rows of `numbers`, each `len` long, arranged for [`Self::fold_top`]: block by block.
    pub(super) fn columns(&self, numbers: &[u64], len: usize) -> Residues {
        let (width, mut arranged) = (len * self.stride, Vec::with_capacity(2 * numbers.len()));
        for start in (0..width).step_by(BLOCK * self.stride) {
            for row in numbers.chunks(width) {
                arranged.extend_from_slice(&row[start..width.min(start + BLOCK * self.stride)]);
                arranged.resize(arranged.len().next_multiple_of(BLOCK * self.stride), 0);
            }
        }
        self.load(&arranged)
    }

    /// out = low + Σ top[i] · row i, where `low` is weighted already.
    pub(super) fn fold_top(
        &self,
        [low, top]: [&Residues; 2],
        columns: &Residues,
        out: &mut Residues,
    ) {
        fn run<S: Lanes>(
            s: S,
            basis: &Basis,
            [low, top, columns]: [&Residues; 3],
            out: &mut Residues,
        ) {
            for g in 0..basis.groups.len() {
                let (top, low) = (top.all().plane::<S>(g), Some(low.blocks::<S>(g)));
                basis.plane(s, g).dots(top, columns.blocks::<S>(g), low, out.blocks_mut::<S>(g));
            }
        }
        with_lanes!(self.backend, s => run(s, self, [low, top, columns], out));
    }

    #[inline(always)]
    fn plane<S: Lanes>(&self, s: S, g: usize) -> Plane<'_, S> {
        let group = &*self.groups[g];
        Plane { s, group, m: group.moduli(s), weight: self.weights.view()[g] }
    }
}
