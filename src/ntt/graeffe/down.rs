//! The step down of root squaring, modulo one word-sized prime: from a polynomial Q to the V with V(x²) = Q(x)Q(−x).
//!
//! Write Q = 1 + xT, and call T its *tail*. With Q = E(x²) + xO(x²), we have V = E² − xO². That takes the transforms,
//! or *spectra*, of E and O, and one inverse transform.
//!
//! The length n of the transforms may be a little below the degree of Q. Coefficient k + n of the result then *wraps
//! around*, and is added to coefficient k. The schoolbook method computes one of the two, and a subtraction gives the
//! other. For a small degree there are no transforms, n is 0, and the schoolbook method computes all of V.
//!
//! A later step up needs this Q again, which is called its *level*. So the step down *prepares* the level: it writes
//! Q(−x) for the schoolbook method, and then the spectra of E and −O, vector by vector in turn. All three are
//! *weighted*: multiplied by a constant of the prime, which the caller needs in a product to reduce it modulo the
//! field's characteristic.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*.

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
        // the difference. Without transforms n is 0, so this loop computes every vector.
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
    /// transforms, it leaves the spectrum of the tail of V in `work.spectra[0]`.
    ///
    /// `tail` has a vector of zeros after its last vector. `spectrum_of_x` is the weighted spectrum of the polynomial
    /// x. `upcoming` is the memory that a later call will write to, and is only prefetched.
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
        // Q(−x) gets room only if the schoolbook method has work to do.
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
    /// vectors `layout.unread` are skipped, since the schoolbook method never reads them.
    #[inline(always)]
    fn write_q_of_minus_x(self, tail: &[S::Vector], padded: &mut [S::Vector]) {
        let Self { s, layout, constants } = self;
        let m = self.moduli();
        let margin = MARGIN / S::WIDTH;
        let (before, rest) = padded.split_at_mut(margin);
        let (middle, after) = rest.split_at_mut(tail.len());
        // The constant term is the last word of the first margin.
        let end_of_margin = s.window(s.splat(0), s.splat(constants.constant_term), S::WIDTH - 1);
        // The tail starts at x¹, so its signs are −, +, −, ….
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
        let [even, odd] = view_both(&mut work.halves, tail.len().div_ceil(2));
        for ((even, odd), pair) in even.iter_mut().zip(&mut *odd).zip(tail.chunks(2)) {
            [*even, *odd] = s.unzip(pair[0], *pair.get(1).unwrap_or(&s.splat(0)));
        }
        let [o, u] = view_both(&mut work.spectra, n);
        self.transform(cyclic).forward(even, o);
        self.transform(cyclic).forward(odd, u);

        // `one`, `minus_one` and the spectrum of x are all weighted, so the spectra `e` and `minus_o` are weighted
        // too.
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
