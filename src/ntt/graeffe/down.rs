//! The step down of root squaring, modulo one word-sized prime: from a polynomial Q to the V with V(x²) = Q(x)Q(−x).
//!
//! Write Q = 1 + xT, and call T its *tail*. With Q = E(x²) + xO(x²), we have V = E² − xO². That takes the transforms,
//! or *spectra*, of E and O, and one inverse transform.
//!
//! Q and V have degree d, so each tail has d coefficients. The length n of the transforms is `layout.cycle`, a power
//! of two that is at least d/2. If n ≥ d, the transforms give the whole tail of V. If n < d, its coefficient k + n
//! *wraps around*, and is added to coefficient k. The schoolbook method then computes one of the two, and a
//! subtraction gives the other. For a small d there are no transforms, `constants.cyclic` is `None`, n is 0, and the
//! schoolbook method computes all of V.
//!
//! A later step up needs this Q again, which is called its *level*. So the step down *prepares* the level: it writes
//! Q(−x) for the schoolbook method, and then the spectra of E and −O, vector by vector in turn. All three are
//! *weighted*: multiplied by `constants.weight`, the factor that `Basis::reduce` expects on a residue modulo this
//! prime. So a product with one of them is weighted too. The two spectra are also divided by n, which cancels the
//! factor n that an inverse transform brings.
//!
//! The caller holds all the coefficients of Q times a common factor. So the 1 in the formulas stands for the residue
//! of Q's constant term, which comes from `constants` and is not the number 1.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*, with one
//! coefficient in each. n is a multiple of `S::WIDTH`. `s.shrink` and `s.ease` reduce a value modulo the prime, and
//! `s.tighten` reduces it further, as far as a stored factor needs. None of them changes its residue class.

use super::layout::MARGIN;
use super::level::{CyclicConstants, Level, Work, prefetch_pair, view_both};
use super::schoolbook;
use crate::ntt::transform::butterflies::MultiplyBy;
use crate::simd::{Lanes, prefetch};

impl<'a, S: Lanes> Level<'a, S> {
    /// Writes the tail of V to `out`, weighted. The other arguments are those of [`Self::prepare`].
    #[inline(always)]
    pub fn step_down(
        self,
        tail: &[u64],
        spectrum_of_x: &[u64],
        prepared: &mut [u64],
        upcoming: &[u64],
        out: &mut [S::Vector],
        work: &mut Work,
    ) {
        let Self { s, layout, .. } = self;
        let m = self.moduli();
        // Here the lengths count vectors.
        let len = layout.degree.div_ceil(S::WIDTH);
        let padded = self.prepare(tail, spectrum_of_x, prepared, upcoming, work);
        let n = layout.cycle / S::WIDTH;
        if let Some(cyclic) = &self.constants.cyclic {
            let [values, _] = view_both(&mut work.spectra, n);
            self.transform(cyclic).inverse(values, MultiplyBy::Nothing);
            for (out, &value) in out[..len].iter_mut().zip(&*values) {
                *out = s.shrink(value, m);
            }
        }
        // The transforms have left the sum of the vectors `low` and `high` in `out[low]`. The schoolbook method
        // computes the `outer` of the two, which is nearer to an end of V and so has fewer terms. The `inner` one is
        // the difference. If n ≥ d the loop is empty. Without transforms n is 0, so `low`, `high` and `outer` are the
        // same, and the loop computes every vector.
        for high in n..len {
            let low = high - n;
            let outer = layout.outer_vector::<S>(low, high);
            let value = schoolbook::vector_of_square(s, m, padded, tail, layout.degree, outer);
            if n > 0 {
                let inner = low + high - outer;
                out[inner] = s.shrink(s.sub(out[low], value, m), m);
            }
            out[outer] = value;
        }
    }

    /// Writes the prepared level of this tail to `prepared`, and returns the part of it that is Q(−x). If there are
    /// transforms, it leaves the spectrum of the tail of V in `work.spectra[0]`, weighted and divided by n.
    ///
    /// `tail` is T, followed by zeros that fill its last vector and one more. `spectrum_of_x` is the spectrum of the
    /// polynomial x, weighted and divided by n. `upcoming` is the memory that a later call will write to, or is empty,
    /// and is only prefetched.
    #[inline(always)]
    pub fn prepare<'p>(
        self,
        tail: &[u64],
        spectrum_of_x: &[u64],
        prepared: &'p mut [u64],
        upcoming: &[u64],
        work: &mut Work,
    ) -> &'p [S::Vector] {
        let layout = self.layout;
        let tail: &[S::Vector] = &bytemuck::cast_slice(tail)[..layout.degree.div_ceil(S::WIDTH)];
        let prepared: &mut [S::Vector] = bytemuck::cast_slice_mut(prepared);
        let (padded, spectra) = prepared.split_at_mut(layout.padded_words() / S::WIDTH);
        let (upcoming_padded, upcoming_spectra) =
            upcoming.split_at(upcoming.len().min(layout.padded_words()));
        // If n ≥ d, the schoolbook method has no work in either step, and `padded_words` is 0.
        if !padded.is_empty() {
            prefetch(upcoming_padded);
            self.write_q_of_minus_x(tail, padded);
        }
        if let Some(cyclic) = &self.constants.cyclic {
            let spectrum_of_x = bytemuck::cast_slice(spectrum_of_x);
            self.write_spectra(cyclic, tail, spectrum_of_x, spectra, upcoming_spectra, work);
        }
        padded
    }

    /// Writes Q(−x), weighted, to `padded`. The terms from x¹ on lie between two margins of [`MARGIN`] words. The
    /// margins are zero, except that the constant term is the last word of the first. `layout.unread` is a range of
    /// vectors in the middle of the tail, often empty. It is skipped, since the schoolbook method never reads it.
    #[inline(always)]
    fn write_q_of_minus_x(self, tail: &[S::Vector], padded: &mut [S::Vector]) {
        let Self { s, layout, constants } = self;
        let m = self.moduli();
        let margin = MARGIN / S::WIDTH;
        let (before, rest) = padded.split_at_mut(margin);
        let (middle, after) = rest.split_at_mut(tail.len());
        // This vector is zero, but for the constant term in its last lane.
        let end_of_margin = s.window(s.splat(0), s.splat(constants.constant_term), S::WIDTH - 1);
        // The tail starts at x¹, so its signs are −, +, −, …. `zip` gives two vectors whose lanes alternate so.
        let weights = s.zip(s.splat(constants.minus_weight), s.splat(constants.weight));
        for k in 0..margin {
            before[k] = if k + 1 == margin { end_of_margin } else { s.splat(0) };
            after[k] = s.splat(0);
        }
        for part in [0..layout.unread.start, layout.unread.end..tail.len()] {
            for k in part {
                // A single lane takes the two signs in turn. With more lanes, every vector starts with the same sign.
                let weight = weights[if S::WIDTH == 1 { k % 2 } else { 0 }];
                middle[k] = s.mul(tail[k], weight, m);
            }
        }
    }

    /// Writes the spectra of E and −O to `spectra`, and leaves that of the tail of V in `work.spectra[0]`.
    ///
    /// The even coefficients of T are O. Its odd coefficients are the U with E = 1 + xU. So the tail of V is
    /// (E² − 1)/x − O² = U(E + 1) − O².
    #[inline(always)]
    fn write_spectra(
        self,
        cyclic: &CyclicConstants<'a>,
        tail: &[S::Vector],
        spectrum_of_x: &[S::Vector],
        spectra: &mut [S::Vector],
        upcoming: &[u64],
        work: &mut Work,
    ) {
        let s = self.s;
        let m = self.moduli();
        let n = self.layout.cycle / S::WIDTH;
        // Split T into its even coefficients and its odd ones. Each half has at most n, since d ≤ 2n.
        let [even, odd] = view_both(&mut work.halves, tail.len().div_ceil(2));
        for ((even, odd), pair) in even.iter_mut().zip(&mut *odd).zip(tail.chunks(2)) {
            [*even, *odd] = s.unzip(pair[0], *pair.get(1).unwrap_or(&s.splat(0)));
        }
        let [o, u] = view_both(&mut work.spectra, n);
        self.transform(cyclic).forward(even, o);
        self.transform(cyclic).forward(odd, u);

        // `one`, `minus_one` and the spectrum of x each have the factor weight/n, and `o` and `u` have none. So `e`,
        // `minus_o` and both terms of the tail of V get that factor exactly once. The spectrum of a constant is that
        // constant at every point.
        let one = s.splat(cyclic.one);
        let minus_one = s.splat(cyclic.minus_scale);
        let spectra = &mut spectra.as_chunks_mut::<2>().0[..n];
        for (k, &x) in spectrum_of_x[..n].iter().enumerate() {
            prefetch_pair::<S>(upcoming, k);
            let xu = s.mul(u[k], x, m);
            let e = s.tighten(s.shrink(s.add(xu, one), m), m);
            let minus_o = s.tighten(s.mul(o[k], minus_one, m), m);
            spectra[k] = [e, minus_o];
            let u_times_e_plus_one = s.mul(u[k], s.add(e, one), m);
            let minus_o_squared = s.mul(o[k], minus_o, m);
            // The tail of V takes the place of O.
            o[k] = s.ease(s.add(u_times_e_plus_one, minus_o_squared), m);
        }
    }
}
