//! The step up of root squaring, modulo one word-sized prime: the middle part of the product Q(−x) W(x²).
//!
//! Q is a polynomial of degree d, and V is the polynomial with V(x²) = Q(x)Q(−x), so that 1/Q(x) = Q(−x)/V(x²). A
//! *slice* is d consecutive coefficients of a series. W is the slice of 1/V that ends at the exponent ⌊N/2⌋. The
//! slice of 1/Q that ends at the exponent N is then the d *wanted* coefficients of Q(−x) W(x²). They start at
//! coefficient d − 1 if N is even, and at coefficient d if N is odd.
//!
//! With Q = E(x²) + xO(x²), the even coefficients of the product are EW, and the odd ones are −OW. The step down has
//! left the transforms, or *spectra*, of E and −O. So the step takes one forward transform, of W, and two inverse
//! ones.
//!
//! The length n of the transforms is `layout.cycle`, a power of two that is at least d/2. The transforms take the n
//! coefficients of W from `layout.start` on, and treat them as if they repeated for ever. Call that sequence W′.
//!
//! If n ≥ d, they take all of W and zeros after it. The wanted coefficients depend only on the first d places of W′,
//! so they come out right. If n < d, then W′ differs from W at the ends, and the schoolbook method repairs the result
//! by adding Q(−x) times the difference W − W′. For example, if n = 4 and the transforms start at coefficient 1:
//!
//! ```text
//! W      = w₀       w₁ w₂ w₃ w₄  w₅
//! W′     = w₄       w₁ w₂ w₃ w₄  w₁
//! W − W′ = w₀ − w₄  0  0  0  0   w₅ − w₁
//! ```
//!
//! For a small d there are no transforms, and the schoolbook method multiplies by all of W.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*, with one
//! coefficient in each. `s.shrink` reduces a value modulo the prime. With transforms, n and `layout.start` are
//! multiples of `S::WIDTH`, and `layout.first_computed` is a multiple of twice that.

use super::layout::MISSED_MARGIN;
use super::level::{Level, Work, prefetch_pair, view_both};
use super::schoolbook;
use crate::ntt::transform::butterflies::{MultiplyBy, Transform};
use crate::simd::{Lanes, prefetch};

impl<'a, S: Lanes> Level<'a, S> {
    /// Writes the wanted coefficients of Q(−x) W(x²), each times `constants.weight`, to `out`.
    ///
    /// Word i of `out` stands for coefficient `layout.first_computed` + i of the product. The range `layout.wanted`
    /// counts words of `out`, and says where the wanted coefficients lie. The other words may get any value.
    ///
    /// `slice` is W, with zeros after it. `prepared` is what [`Self::prepare`] wrote for this Q: first Q(−x) with
    /// padding (nothing if n ≥ d), and then the spectra of E and −O, a vector of each in turn. `upcoming` is such
    /// memory for a later call, or is empty, and is only prefetched.
    ///
    /// The weight is the factor that `Basis::reduce` expects on a residue modulo this prime. No code here applies it,
    /// because all of `prepared` has been multiplied by it. The spectra have also been divided by n, which cancels
    /// the factor n that an inverse transform brings.
    #[inline(always)]
    pub fn step_up(
        self,
        slice: &[u64],
        exponent_is_odd: bool,
        prepared: &[u64],
        upcoming: &[u64],
        out: &mut [S::Vector],
        work: &mut Work,
    ) {
        let Self { s, layout, constants } = self;
        let (padded, spectra) = prepared.split_at(layout.padded_words());
        let (upcoming_padded, upcoming_spectra) =
            upcoming.split_at(upcoming.len().min(padded.len()));
        prefetch(upcoming_padded);
        // `cyclic` has the constants of the transforms, if there are any.
        if let Some(cyclic) = &constants.cyclic {
            let slice = &bytemuck::cast_slice(slice)[..layout.degree.div_ceil(S::WIDTH)];
            let spectra = bytemuck::cast_slice(spectra);
            let transform = self.transform(cyclic);
            self.multiply_by_spectra(&transform, slice, spectra, upcoming_spectra, work);
            self.interleave(exponent_is_odd, out, work);
            // `work.missed` holds W − W′ between two margins of `MISSED_MARGIN` words. The schoolbook method reads a
            // little way into the margins and into the middle of W − W′, which must be zero. They are, because
            // `Work::new` zeroed the buffer, and every call of `find_missed` writes only the same vectors at the ends.
            let after_margin = &mut work.missed.view_mut()[MISSED_MARGIN / S::WIDTH..];
            self.find_missed(slice, after_margin);
        }
        // The schoolbook method multiplies by whatever part of W the transforms have not. If there were transforms,
        // it adds its product to theirs. A block is a few vectors of `out`, with the places in `rest_of_w` that they
        // need. Those places allow for the margin of `work.missed`. If n ≥ d there are no blocks.
        let has_transforms = constants.cyclic.is_some();
        let rest_of_w = if has_transforms { work.missed.view() } else { slice };
        for block in &layout.blocks[usize::from(exponent_is_odd)] {
            let m = self.moduli();
            schoolbook::block_of_step_up(s, m, block, padded, rest_of_w, out, has_transforms);
        }
    }

    /// Leaves one period of each of EW′ and −OW′ in `work.spectra`. The period of W′ is the n coefficients of W from
    /// `layout.start` on.
    #[inline(always)]
    fn multiply_by_spectra(
        self,
        transform: &Transform<'a, S>,
        slice: &[S::Vector],
        spectra: &[S::Vector],
        upcoming: &[u64],
        work: &mut Work,
    ) {
        let s = self.s;
        let m = self.moduli();
        // Here the lengths count vectors.
        let n = self.layout.cycle / S::WIDTH;
        let start = self.layout.start / S::WIDTH;
        let [even, odd] = view_both(&mut work.spectra, n);
        // `even` holds the spectrum of W′ at first. If W ends before n coefficients, `forward` takes the rest as zero.
        transform.forward(&slice[start..slice.len().min(start + n)], even);
        for (k, &[e, minus_o]) in spectra.as_chunks::<2>().0[..n].iter().enumerate() {
            prefetch_pair::<S>(upcoming, k);
            odd[k] = s.mul(even[k], minus_o, m);
            even[k] = s.mul(even[k], e, m);
        }
        // The spectra are multiplied already, so the inverse transforms need no further factor.
        transform.inverse(even, MultiplyBy::Nothing);
        transform.inverse(odd, MultiplyBy::Nothing);
    }

    /// Writes the two products in `work.spectra` to `out`, as its even and its odd coefficients.
    #[inline(always)]
    fn interleave(self, exponent_is_odd: bool, out: &mut [S::Vector], work: &mut Work) {
        let Self { s, layout, .. } = self;
        let m = self.moduli();
        let n = layout.cycle / S::WIDTH;
        let [even, odd] = view_both(&mut work.spectra, n);
        // One vector of each product gives a pair of vectors of `out`. So many pairs reach from the start of `out` to
        // the last wanted word.
        let pairs = layout.wanted(exponent_is_odd).end.div_ceil(2 * S::WIDTH);
        // Coefficients 2j and 2j + 1 of Q(−x) W′(x²) are coefficient j of the two products. The transforms took
        // coefficient `start` of W as their first, so j lies at the place (j − start) mod n. Adding n keeps that
        // difference from being negative. Both divisions are exact, since `first_computed` is a multiple of
        // 2 · `S::WIDTH`, and n and `start` are multiples of `S::WIDTH`.
        let first_place = layout.first_computed(exponent_is_odd) / 2 + layout.cycle - layout.start;
        let mut from = first_place / S::WIDTH;
        for pair in &mut out.as_chunks_mut().0[..pairs] {
            // This is `from` mod n, without a division.
            while from >= n {
                from -= n;
            }
            *pair = s.zip(s.shrink(even[from], m), s.shrink(odd[from], m));
            from += 1;
        }
    }

    /// Writes W − W′ to `missed`, at the two ends where it is not zero. If n ≥ d, it writes nothing.
    ///
    /// Of two vectors of W that lie n coefficients apart, the transforms took the *inner* one and left out the
    /// *outer* one. So in the place of the outer vector, W′ has the inner vector. The outer one is the lower of
    /// the two if that lies before `layout.start`, and otherwise the higher.
    #[inline(always)]
    fn find_missed(self, slice: &[S::Vector], missed: &mut [S::Vector]) {
        let Self { s, layout, .. } = self;
        let m = self.moduli();
        let n = layout.cycle / S::WIDTH;
        for high in n..slice.len() {
            let low = high - n;
            let outer = layout.outer_vector::<S>(low, high);
            let inner = low + high - outer;
            missed[outer] = s.shrink(s.sub(slice[outer], slice[inner], m), m);
        }
    }
}
