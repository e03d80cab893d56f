//! One level of [`super`] modulo one prime: the step down and the step up.
//!
//! Write Q = 1 + xT = E(x²) + xO(x²). Down: V = E² − xO². Up: part of Q(−x) W(x²).
//!
//! Both are done by the schoolbook method, or by three transforms of a length n. If n is less than the
//! degree d, the two ends wrap around onto each other. The schoolbook method repairs that, and it is
//! cheap there, since a coefficient near an end has few terms.

use crate::ntt::transform::butterflies::Spectrum;
use crate::ntt::transform::plane::Plane;
use crate::ntt::transform::sums::Dot;
use crate::simd::{Buffer, Lanes, MAX_WIDTH};
use std::ops::Range;

/// The zeros on each side of a polynomial, so that a window on it may stick out.
const MARGIN: usize = 2 * MAX_WIDTH;

/// The sizes of a level.
#[derive(Clone, Copy)]
pub(super) struct Halving {
    pub degree: usize,
    /// n, or 0 for the schoolbook method alone. 2n is at least the degree.
    pub cycle: usize,
    /// The transforms take the n coefficients from this one on, and leave the rest to be repaired.
    start: usize,
}

impl Halving {
    pub fn new(degree: usize, cycle: usize) -> Self {
        let excess = if cycle == 0 { 0 } else { degree.saturating_sub(cycle) };
        Self { degree, cycle, start: (excess + MAX_WIDTH - 1) / (2 * MAX_WIDTH) * MAX_WIDTH }
    }

    pub fn tail_words(self) -> usize {
        self.degree.next_multiple_of(MAX_WIDTH)
    }

    /// Q(−x) with its margins, if the schoolbook method has work to do.
    fn padded_words(self) -> usize {
        if self.cycle < self.degree { self.tail_words() + 2 * MARGIN } else { 0 }
    }

    /// A prepared level is Q(−x), and the transforms of E and −O. All three are weighted.
    pub fn level_words(self) -> usize {
        self.padded_words() + 2 * self.cycle
    }

    pub fn output_words(self) -> usize {
        self.tail_words() + 4 * MAX_WIDTH
    }

    /// The first coefficient of Q(−x) W(x²) that the step up computes.
    fn first_computed(self, is_odd: bool) -> usize {
        let first_wanted = self.degree - 1 + usize::from(is_odd);
        first_wanted - if self.cycle == 0 { 0 } else { first_wanted % (2 * MAX_WIDTH) }
    }

    /// Where the new slice lies in the output of the step up.
    pub fn wanted(self, is_odd: bool) -> Range<usize> {
        let start = self.degree - 1 + usize::from(is_odd) - self.first_computed(is_odd);
        start..start + self.degree
    }
}

pub(super) struct Scratch {
    pub prepared: Buffer,
    pub work: Work,
}

pub(super) struct Work {
    /// The even and the odd coefficients of T.
    halves: [Buffer; 2],
    spectra: [Buffer; 2],
    /// 2T, with zeros after it.
    doubled: Buffer,
    /// What the transforms have missed of W. It stays zero between the two ends.
    missed: Buffer,
}

impl Scratch {
    pub fn new(halving: Halving) -> Self {
        let [halves, spectra] = [(); 2].map(|()| [(); 2].map(|()| Buffer::zeroed(halving.cycle)));
        let [doubled, missed] = [(); 2].map(|()| Buffer::zeroed(halving.padded_words()));
        Self {
            prepared: Buffer::zeroed(halving.level_words()),
            work: Work { halves, spectra, doubled, missed },
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Level<'a, S: Lanes> {
    pub plane: Plane<'a, S>,
    pub halving: Halving,
    /// The constant term of Q.
    pub one: u64,
    /// The transform of x, as a fixed factor.
    pub x: &'a [S::Vector],
}

impl<S: Lanes> Level<'_, S> {
    /// Also leaves the plain transforms of the halves of T in `work`.
    #[inline(always)]
    pub fn prepare(self, tail: &[S::Vector], prepared: &mut [S::Vector], work: &mut Work) {
        let (plane, s, m) = (self.plane, self.plane.s, self.plane.prime.moduli(self.plane.s));
        let (zero, n) = (s.splat(0), self.halving.cycle / S::WIDTH);
        let (padded, spectra) = prepared.split_at_mut(self.halving.padded_words() / S::WIDTH);
        if !padded.is_empty() {
            let (margin, weight) = (MARGIN / S::WIDTH, s.splat(plane.weight));
            let weights = s.zip(s.tighten(s.shrink(s.sub(zero, weight, m), m), m), weight);
            let (before, rest) = padded.split_at_mut(margin);
            let (middle, after) = rest.split_at_mut(tail.len());
            before.fill(zero);
            before[margin - 1] = s.window(zero, plane.weighted(s.splat(self.one)), S::WIDTH - 1);
            for (k, (out, &t)) in middle.iter_mut().zip(tail).enumerate() {
                *out = s.mul(t, weights[k % 2], m);
            }
            after[..margin].fill(zero);
        }
        if n == 0 {
            return;
        }
        let (transform, half) = (plane.transform(self.halving.cycle), tail.len().div_ceil(2));
        let [even, odd] = both(&mut work.halves, half);
        for k in 0..half {
            [even[k], odd[k]] = s.unzip(tail[2 * k], *tail.get(2 * k + 1).unwrap_or(&zero));
        }
        let [even_hat, odd_hat] = both(&mut work.spectra, n);
        transform.forward(even, even_hat);
        transform.forward(odd, odd_hat);
        // O is the even half of T, and E is 1 + x times the odd half.
        let scale = plane.scale(self.halving.cycle);
        let (one, minus_scale) =
            (s.mul(s.splat(self.one), scale, m), s.tighten(s.shrink(s.sub(zero, scale, m), m), m));
        let (e, minus_o) = spectra[..2 * n].split_at_mut(n);
        for (k, &x) in self.x[..n].iter().enumerate() {
            e[k] = s.tighten(s.shrink(s.add(s.mul(odd_hat[k], x, m), one), m), m);
            minus_o[k] = s.tighten(s.mul(even_hat[k], minus_scale, m), m);
        }
    }

    /// The step down, straight after [`Self::prepare`]: the T of V, weighted.
    #[inline(always)]
    pub fn halve(
        self,
        tail: &[S::Vector],
        prepared: &[S::Vector],
        out: &mut [S::Vector],
        work: &mut Work,
    ) {
        let (plane, s, m) = (self.plane, self.plane.s, self.plane.prime.moduli(self.plane.s));
        let (n, start) = (self.halving.cycle / S::WIDTH, self.halving.start / S::WIDTH);
        let (padded, spectra) = prepared.split_at(self.halving.padded_words() / S::WIDTH);
        for (out, &t) in work.doubled.view_mut().iter_mut().zip(tail) {
            *out = s.shrink(s.add(t, t), m);
        }
        let doubled = work.doubled.view();
        if n == 0 {
            for (k, out) in out[..tail.len()].iter_mut().enumerate() {
                *out = self.direct_square(k, tail[k], padded, doubled);
            }
            return;
        }
        // (V − 1)/x = (E + 1)(E − 1)/x − O².
        let one = s.mul(s.splat(self.one), plane.scale(self.halving.cycle), m);
        let [values, odd_hat] = both(&mut work.spectra, n);
        let (e, minus_o) = spectra[..2 * n].split_at(n);
        for k in 0..n {
            let first = s.mul(odd_hat[k], s.add(e[k], one), m);
            values[k] = s.ease(s.add(first, s.mul(values[k], minus_o[k], m)), m);
        }
        plane.transform(self.halving.cycle).inverse(values, Spectrum::Applied);
        for k in 0..n.min(tail.len()) {
            out[k] = s.shrink(values[k], m);
        }
        for high in n..tail.len() {
            let (low, sum) = (high - n, out[high - n]);
            let (known, other) = if low < start { (low, high) } else { (high, low) };
            out[known] = self.direct_square(known, tail[known], padded, doubled);
            out[other] = s.shrink(s.sub(sum, out[known], m), m);
        }
    }

    /// Vector k of the T of V, from V[j] = (−1)^j Q[j]² + 2 Σ (−1)^(j−t) Q[j − t] Q[j + t] over t > 0.
    #[inline(always)]
    fn direct_square(
        self,
        k: usize,
        middle: S::Vector,
        padded: &[S::Vector],
        doubled: &[S::Vector],
    ) -> S::Vector {
        let (s, at) = (self.plane.s, k * S::WIDTH);
        let mut dot = Dot::new(s, self.plane.prime.moduli(s));
        let (below, terms) =
            (&padded[..=MARGIN / S::WIDTH + k], (at + S::WIDTH).min(self.halving.degree - 1 - at));
        dot.add_term(below[below.len() - 1], middle);
        for (below, above) in
            below.windows(2).rev().zip(doubled[k..].windows(2)).take(terms.div_ceil(S::WIDTH))
        {
            dot.add_tile(
                #[inline(always)]
                |t| {
                    let low = if t + 1 == S::WIDTH {
                        below[0]
                    } else {
                        s.window(below[0], below[1], t + 1)
                    };
                    (low, s.window(above[0], above[1], S::WIDTH - 1 - t))
                },
            );
        }
        dot.total()
    }

    /// The step up: Q(−x) W(x²), weighted, for a slice W with zeros after it.
    #[inline(always)]
    pub fn spread(
        self,
        slice: &[u64],
        is_odd: bool,
        prepared: &[S::Vector],
        out: &mut [S::Vector],
        work: &mut Work,
    ) {
        let (s, m) = (self.plane.s, self.plane.prime.moduli(self.plane.s));
        let Halving { degree: d, cycle, start } = self.halving;
        let (first, len) = (
            self.halving.first_computed(is_odd),
            self.halving.wanted(is_odd).end.div_ceil(S::WIDTH),
        );
        let (padded, spectra) = prepared.split_at(self.halving.padded_words() / S::WIDTH);
        let padded: &[u64] = bytemuck::cast_slice(padded);
        if cycle == 0 {
            let mut done = 0;
            while done < len {
                let (at, out) = (first + done * S::WIDTH, &mut out[done..]);
                done += match len - done {
                    left if left == 1 || S::WIDTH == 1 => {
                        out[0] = self.direct_spread(at, self.terms(at, 0..d), padded, slice);
                        1
                    }
                    2 => self.spread_block::<2>(at, padded, slice, out),
                    3 | 5 | 6 => self.spread_block::<3>(at, padded, slice, out),
                    _ => self.spread_block::<4>(at, padded, slice, out),
                };
            }
            return;
        }
        let (n, skipped, transform) =
            (cycle / S::WIDTH, start / S::WIDTH, self.plane.transform(cycle));
        let vectors: &[S::Vector] = &bytemuck::cast_slice(slice)[..d.div_ceil(S::WIDTH)];
        let [even, odd] = both(&mut work.spectra, n);
        transform.forward(&vectors[skipped..vectors.len().min(skipped + n)], even);
        let (e, minus_o) = spectra[..2 * n].split_at(n);
        for k in 0..n {
            (even[k], odd[k]) = (s.mul(even[k], e[k], m), s.mul(even[k], minus_o[k], m));
        }
        transform.inverse(even, Spectrum::Applied);
        transform.inverse(odd, Spectrum::Applied);
        for (k, out) in out.as_chunks_mut().0[..len.div_ceil(2)].iter_mut().enumerate() {
            let from = (first / (2 * S::WIDTH) + k + n - skipped) & (n - 1);
            *out = s.zip(s.shrink(even[from], m), s.shrink(odd[from], m));
        }
        if cycle >= d {
            return;
        }
        // The transforms have taken W to repeat with period n, which is wrong at its two ends.
        let missed = work.missed.view_mut();
        for high in n..vectors.len() {
            let (outer, inner) =
                if high - n < skipped { (high - n, high) } else { (high, high - n) };
            missed[outer] = s.shrink(s.sub(vectors[outer], vectors[inner], m), m);
        }
        for end in [0..start, start + cycle..d] {
            for (k, out) in out[..len].iter_mut().enumerate() {
                let at = first + k * S::WIDTH;
                let terms = self.terms(at, end.clone());
                if !terms.is_empty() {
                    *out = s.shrink(
                        s.add(*out, self.direct_spread(at, terms, padded, work.missed.view())),
                        m,
                    );
                }
            }
        }
    }

    /// N vectors of the product from place `at` on. They all take the same windows on Q(−x). Returns N.
    #[inline(always)]
    fn spread_block<const N: usize>(
        self,
        at: usize,
        padded: &[u64],
        slice: &[u64],
        out: &mut [S::Vector],
    ) -> usize {
        let (s, m, half) =
            (self.plane.s, self.plane.prime.moduli(self.plane.s), S::WIDTH.div_ceil(2));
        let (Range { start, end }, out) = (self.terms(at, 0..usize::MAX), &mut out[..N]);
        let mut first = start;
        while first < end {
            let last = end.min(first + S::SUM_TERMS) - 1;
            let pairs = padded[MARGIN - 1 + at - 2 * last..MARGIN - 1 + at - 2 * first + S::WIDTH]
                .as_chunks::<2>()
                .0;
            let mut sums = [s.empty_sum(); N];
            for (window, factors) in
                pairs.windows(half).rev().zip(slice[first..].windows(1 + (N - 1) * half))
            {
                let window = s.read(window.as_flattened(), 0);
                for j in 0..N {
                    sums[j] = s.mul_add(sums[j], s.splat(factors[j * half]), window);
                }
            }
            for j in 0..N {
                let sum = s.fold(sums[j], m);
                out[j] = if first == start { sum } else { s.shrink(s.add(out[j], sum), m) };
            }
            first = last + 1;
        }
        N
    }

    /// Those coefficients of W among `some` that reach the vector at place `at` of the product.
    #[inline(always)]
    fn terms(self, at: usize, some: Range<usize>) -> Range<usize> {
        let first = (at + 1).saturating_sub(self.halving.degree) / 2;
        first.max(some.start)..(at + S::WIDTH).div_ceil(2).min(some.end)
    }

    /// The vector at place `at` of Σ slice[i] x^2i Q(−x). A few terms past the range are taken too, and must be zero.
    #[inline(always)]
    fn direct_spread(
        self,
        at: usize,
        terms: Range<usize>,
        padded: &[u64],
        slice: &[u64],
    ) -> S::Vector {
        let (s, back) = (self.plane.s, 2 * (S::CHAINS - 1));
        let mut dot = Dot::new(s, self.plane.prime.moduli(s));
        for tile in 0..terms.len().div_ceil(S::CHAINS) {
            let i = terms.start + tile * S::CHAINS;
            let (factors, windows) = (
                &slice[i..][..S::CHAINS],
                &padded[MARGIN - 1 + at - 2 * i - back..][..back + S::WIDTH],
            );
            dot.add_chains(
                #[inline(always)]
                |c| (s.splat(factors[c]), s.read(windows, back - 2 * c)),
            );
        }
        dot.total()
    }
}

#[inline(always)]
fn both<V: bytemuck::Pod>([a, b]: &mut [Buffer; 2], len: usize) -> [&mut [V]; 2] {
    [&mut a.view_mut()[..len], &mut b.view_mut()[..len]]
}
