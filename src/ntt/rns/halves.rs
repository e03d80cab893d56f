//! Reduction modulo a large P, for numbers that are held as their *residues* modulo a *basis* of primes just below
//! 2^49. The result is in residues too. This is Montgomery's method, in two halves of the basis (Bajard and Imbert,
//! "A full RNS implementation of RSA").
//!
//! Montgomery's method subtracts from x the multiple qP that makes it divisible by some M, and then divides by M.
//! Here M is a product of word primes. The residues modulo those primes give q, and the division is done modulo
//! other primes, where M has an inverse. The *upper half* of the basis is its first H primes mⱼ, with a product N
//! above 16P. The *lower half* is the other L primes mᵢ, with product M.
//!
//! The input x is *weighted*: it is given as x/(MN/mⱼ) modulo each upper prime, and as x/(PM/mᵢ) modulo each lower
//! one. The answer y is congruent to x/M mod P, and lies between −P and P. It is written as y/(N/mⱼ) modulo each upper
//! prime, and as y itself modulo each lower one, which is how a basis holds the factors of a product. The steps are:
//!
//! 1. The lower residues of x come weighted as qᵢ = x/(PM/mᵢ) mod mᵢ. So q = Σ qᵢ M/mᵢ is x/P mod M.
//! 2. Then r = (x − qP)/M + (α + U)P is an integer. With α ≈ q/M it is near x/M + UP, and the constant U puts it
//!    between 0 and N. One matrix gives ξⱼ = r/(N/mⱼ) mod mⱼ, for each upper prime.
//! 3. The sum σ = Σ ξⱼ/mⱼ is an integer β plus r/N. That gives β, and the integer u nearest to r/P.
//! 4. The answer is r − uP = Σ ξⱼ N/mⱼ − βN − uP. A second matrix gives its lower residues. Modulo an upper
//!    prime it is wanted divided by N/mⱼ, which is ξⱼ − uP/(N/mⱼ).
//!
//! The two matrices have about 2HL entries. The way through digits, in [`super::crt`], has twice as many.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. Each lane has a number
//! of its own. A *plane* is the residues of all the numbers modulo one prime, and a *digit* has [`Lanes::DIGIT_BITS`]
//! bits, from 48 to 56. There are two kinds of vector:
//!
//! - `S::Words` has plain 64-bit integers, which wrap around. `s.repeat` puts one in every lane, `s.plus` adds, and
//!   `s.split_at(a, k)` is (a mod 2^k, ⌊a/2^k⌋).
//! - `S::Vector` has integers in the form that the back end multiplies, which may be doubles. `s.lanes` and `s.digits`
//!   convert to it, and `s.integers` converts back. `S::word` converts a single integer, which `s.splat` puts in every
//!   lane. `s.add` adds without reducing, `s.shrink` reduces mod m, and `s.top(a)` is ⌊a/2^49⌋.
//!
//! `s.mul_add` adds a product to an exact sum, and `s.fold` reduces that sum mod m. Both `s.fold` and `s.mul` divide
//! by a radix of the back end, so a factor mod m is stored times that radix, by `prime.constant`.
//!
//! # Bounds
//!
//! Write 1/mᵢ = 2^−49 (1 + δᵢ). Then δᵢ < 2^−12 in the upper half, and δᵢ < 2^−11 in the lower. H is at most 85,
//! L at most 128, and a residue at most 2mᵢ in size. The basis is so large that |x| < 3MN/8 and |x| < 2^41 MP/0.96.
//!
//! - α is 2^−49 Σ qᵢ, rounded. That is within 1/2 + 2L · 2^−11 ≤ 5/8 of q/M, so r is within |x|/M + 5P/8 of UP.
//! - U is ⌊N/2P⌋, or 2^42 if that is less. Either way 0 < r < N and r < 2^43 P, and r/N is within
//!   3/8 + 5/128 < 0.42 of UP/N.
//! - β is 2^−49 Σ ξⱼ − UP/N, rounded. That is off by less than 0.42 + 2H · 2^−12 < 1/2, so β is exact.
//! - r/N is found in units of 2^−61. The rounding of the δⱼ and of the sum costs at most 2H/3 + 6 units. Since
//!   N/P < 2^53.1, that is 0.27 in r/P. Cutting r/N to a digit costs 1/8, and cutting N/P to one costs 1/16.
//!   So u is within 1/2 + 0.46 of r/P, and |r − uP| < P.

use super::residues::Residues;
use crate::integer::word;
use crate::ntt::transform::primes::Prime;
use crate::simd::{Buffer, Lanes, MAX_WIDTH, MODULUS_BITS, Moduli};
use num_bigint::BigUint;
use num_traits::ToPrimitive;
use std::ops::Range;
use std::sync::Arc;

/// N has at least so many bits more than P. Four bits make N > 16P, and the tenth of a bit allows for the primes
/// being a little below 2^49.
const SPARE_BITS: f64 = 4.1;

/// |x| may be 2^`QUOTIENT_BITS` times MP, and U is at most twice that.
const QUOTIENT_BITS: u32 = 41;

/// Each δⱼ of the upper half is below 2^−`EXCESS_BITS`.
const EXCESS_BITS: usize = 12;

/// The bits of r/N after the point.
const FRACTION_BITS: usize = MODULUS_BITS as usize + EXCESS_BITS;

/// The bits of r/P after the point, before it is rounded.
const ROUNDED_BITS: usize = 3;

/// The most vectors of numbers that go through the steps together.
const GROUP: usize = 4;

/// H, for log₂ P = `modulus_bits`.
pub(super) fn upper_primes(modulus_bits: f64) -> usize {
    ((modulus_bits + SPARE_BITS) / f64::from(MODULUS_BITS)).ceil() as usize
}

/// The bits by which 2^(49(H + L)) must exceed |x|, so that |x| stays within about 2^`QUOTIENT_BITS` MP. That bound
/// lets u fit one digit. MP is about 2^(49L) P, so the margin is 49H − log₂ P − `QUOTIENT_BITS`. It may be negative.
pub(super) fn margin_bits(modulus_bits: f64) -> f64 {
    let upper_bits = upper_primes(modulus_bits) as f64 * f64::from(MODULUS_BITS);
    upper_bits - modulus_bits - f64::from(QUOTIENT_BITS)
}

/// The product of the primes mod m, without m itself if it is among them.
pub(super) fn cofactor(primes: &[Arc<Prime>], m: u64) -> u64 {
    let others = primes.iter().map(|other| other.value).filter(|&other| other != m);
    others.fold(1, |product, other| word::mul(product, other, m))
}

/// A row of a matrix: the factors by which some terms go into a residue modulo one prime.
struct Row {
    modulus: Moduli<u64>,
    factors: Vec<u64>,
}

/// The constants of the reduction, for one P and one basis.
pub(super) struct Halves {
    /// For each upper prime, the factors of the qᵢ and of α + U in ξⱼ.
    to_upper: Vec<Row>,
    /// For each lower prime, the factors of the ξⱼ, of β and of u.
    to_lower: Vec<Row>,
    /// For each upper prime, the factor of u in the answer: −P/(N/mⱼ).
    minus_p: Vec<u64>,
    /// For each upper prime, 2^12 δⱼ as one digit after the point, which means times 2^`DIGIT_BITS`.
    excesses: Vec<u64>,
    /// U.
    offset: u64,
    /// 2^49 (1/2 − UP/N). With this added to Σ ξⱼ, a shift by 49 bits gives β.
    bias: i64,
    /// So many of the lowest bits of the fraction r/N are dropped. If ⌊N/P⌋ has b bits, that leaves 2^(b + 3) r/N,
    /// which is below 16r/P and so fits one digit.
    dropped_bits: usize,
    /// N/P times 2^(`DIGIT_BITS` − b). Its product with the digit of r/N is 8r/P, with one digit after the point.
    ratio: u64,
}

impl Halves {
    /// For a P that no prime of the lower half divides. The first parameter only names the back end's type.
    pub fn new<S: Lanes>(_: S, upper: &[Arc<Prime>], lower: &[Arc<Prime>], p: &BigUint) -> Self {
        let n: BigUint = upper.iter().map(|m| m.value).product();
        let minus_p_over_cofactor = |m: u64| {
            let minus_p = m - word::reduce(p, m);
            word::mul(minus_p, word::inverse(cofactor(upper, m), m), m)
        };
        // ξⱼ = x/(MN/mⱼ) − (Σ qᵢ/mᵢ − (α + U)) P/(N/mⱼ). The first term is the weighted residue itself.
        let upper_row = |prime: &Arc<Prime>| {
            let m = prime.value;
            let factor = minus_p_over_cofactor(m);
            let of_q =
                lower.iter().map(|other| word::mul(factor, word::inverse(other.value, m), m));
            let of_alpha = (m - factor) % m;
            Row::new::<S>(prime, of_q.chain([of_alpha]))
        };
        // r − uP = Σ ξⱼ N/mⱼ − βN − uP.
        let lower_row = |prime: &Arc<Prime>| {
            let m = prime.value;
            let n = cofactor(upper, m);
            let of_xi = upper.iter().map(|other| word::mul(n, word::inverse(other.value, m), m));
            let of_beta = m - n;
            let of_u = m - word::reduce(p, m);
            Row::new::<S>(prime, of_xi.chain([of_beta, of_u]))
        };
        // 2^12 δ, where δ = (2^49 − m)/m, rounded to one digit after the point.
        let excess = |prime: &Arc<Prime>| {
            let m = u128::from(prime.value);
            let shortfall = (1 << MODULUS_BITS) - m;
            let digit = ((shortfall << (EXCESS_BITS + S::DIGIT_BITS)) + m / 2) / m;
            assert!(digit >> S::DIGIT_BITS == 0, "P is too large for the transform primes");
            S::word(digit as i64)
        };
        let ratio = &n / p;
        let ratio_bits = ratio.bits() as usize;
        // U = min(⌊N/2P⌋, 2^42).
        let offset = (ratio >> 1u8).to_u64().unwrap_or(u64::MAX).min(2 << QUOTIENT_BITS);
        // 2^49 UP/N.
        let centre = (((p * offset) << MODULUS_BITS) / &n).to_i64().unwrap_or_default();
        // N/P, shifted so that it fills exactly one digit.
        let ratio_digit = ((n << S::DIGIT_BITS) >> ratio_bits) / p;
        Self {
            to_upper: upper.iter().map(upper_row).collect(),
            to_lower: lower.iter().map(lower_row).collect(),
            minus_p: upper
                .iter()
                .map(|m| m.constant::<S>(minus_p_over_cofactor(m.value)))
                .collect(),
            excesses: upper.iter().map(excess).collect(),
            offset: S::word(offset as i64),
            bias: (1 << (MODULUS_BITS - 1)) - centre,
            dropped_bits: FRACTION_BITS - ROUNDED_BITS - ratio_bits,
            ratio: S::word(ratio_digit.to_i64().unwrap_or_default()),
        }
    }

    /// Takes each number in `range` of a weighted x to the residues of x/M mod P. `out` has the length `range.len()`
    /// already, and is filled from its start.
    #[inline(always)]
    pub fn reduce<S: Lanes>(
        &self,
        s: S,
        x: &Residues,
        range: Range<usize>,
        out: &mut Residues,
        scratch: &mut Buffer,
    ) {
        // A number has the terms qᵢ, α + U, ξⱼ, β and u.
        let term_count = self.to_lower.len() + 1 + self.to_upper.len() + 2;
        scratch.reserve(term_count * GROUP * MAX_WIDTH);
        let terms: &mut [S::Vector] = scratch.view_mut();
        let vectors = range.len().div_ceil(S::WIDTH);
        let mut done = 0;
        while done < vectors {
            let rest = Rest { x, range: range.start + done * S::WIDTH..range.end, place: done };
            // Five vectors go as 3 + 2 and six as 3 + 3, so that no small group is left over.
            done += match vectors - done {
                1 => self.reduce_group::<S, 1>(s, rest, out, terms),
                2 => self.reduce_group::<S, 2>(s, rest, out, terms),
                3 | 5 | 6 => self.reduce_group::<S, 3>(s, rest, out, terms),
                _ => self.reduce_group::<S, GROUP>(s, rest, out, terms),
            };
        }
    }

    /// Takes the next G vectors of numbers through the four steps, and returns G. `terms` is scratch memory.
    #[inline(always)]
    fn reduce_group<S: Lanes, const G: usize>(
        &self,
        s: S,
        rest: Rest<'_>,
        out: &mut Residues,
        terms: &mut [S::Vector],
    ) -> usize {
        let upper = self.to_upper.len();
        let lower = self.to_lower.len();
        // `q` gets the qᵢ and α + U, and `xi` gets the ξⱼ, β and u.
        let (q, after_q) = terms.as_chunks_mut::<G>().0.split_at_mut(lower + 1);
        let xi = &mut after_q[..upper + 2];
        // The mask makes the lanes past the last number read as zero. Their answer is then zero too, as a later
        // multiplication needs, since it reads whole vectors.
        let lanes_in_last_vector = (rest.range.len() - (G - 1) * S::WIDTH).min(S::WIDTH);
        let mask = s.first_lanes(lanes_in_last_vector);
        // Both slices start at this group's place in plane 0. The planes follow a stride apart, the upper half first.
        // The input is counted in words, and the output in vectors.
        let input = rest.x.across(rest.range.start);
        let input_stride = rest.x.stride();
        let output_stride = out.stride() / S::WIDTH;
        let output = &mut out.planes_from::<S>(0)[rest.place..];

        // Step 1: the qᵢ. Their sum starts at 2^49/2, so that its top is α, rounded to the nearest.
        let mut totals = [s.splat(S::word(1 << (MODULUS_BITS - 1))); G];
        for (i, q) in q[..lower].iter_mut().enumerate() {
            *q = read(s, &input[(upper + i) * input_stride..], mask);
            for k in 0..G {
                totals[k] = s.add(totals[k], q[k]);
            }
        }

        // Step 2: α + U, and the ξⱼ.
        for k in 0..G {
            q[lower][k] = s.add(s.top(totals[k]), s.splat(self.offset));
        }
        for (j, (xi, row)) in xi.iter_mut().zip(&self.to_upper).enumerate() {
            let weighted = read(s, &input[j * input_stride..], mask);
            *xi = row.apply(s, weighted, q);
        }

        // Step 3: β and u.
        let [beta, u] = self.beta_and_u(s, &xi[..upper]);
        xi[upper] = beta;
        xi[upper + 1] = u;

        // Step 4: the lower residues of the answer, and then the upper ones.
        for (i, row) in self.to_lower.iter().enumerate() {
            let out = &mut output[(upper + i) * output_stride..][..G];
            out.copy_from_slice(&row.apply(s, [s.splat(0); G], xi));
        }
        let upper_planes = xi.iter().zip(&self.to_upper).zip(&self.minus_p);
        for (j, ((xi, row), &minus_p)) in upper_planes.enumerate() {
            let m = row.modulus.in_lanes(s);
            let out = &mut output[j * output_stride..][..G];
            for k in 0..G {
                let minus_up = s.mul(u[k], s.splat(minus_p), m);
                out[k] = s.shrink(s.add(xi[k], minus_up), m);
            }
        }
        G
    }

    /// Step 3: β and u, from σ = 2^−49 (Σ ξⱼ + Σ ξⱼ δⱼ).
    #[inline(always)]
    fn beta_and_u<S: Lanes, const G: usize>(
        &self,
        s: S,
        xi: &[[S::Vector; G]],
    ) -> [[S::Vector; G]; 2] {
        // Σ ξⱼ, and 2^12 Σ ξⱼ δⱼ.
        let mut totals = [s.repeat(0); G];
        let mut corrections = [s.repeat(0); G];
        for (xi, excesses) in xi.chunks(S::SUM_TERMS).zip(self.excesses.chunks(S::SUM_TERMS)) {
            let mut sums = [s.empty_sum(); G];
            for (xi, &excess) in xi.iter().zip(excesses) {
                for k in 0..G {
                    totals[k] = s.plus(totals[k], s.integers(xi[k]));
                    sums[k] = s.mul_add(sums[k], xi[k], s.splat(excess));
                }
            }
            for k in 0..G {
                corrections[k] = s.plus(corrections[k], whole_part(s, sums[k]));
            }
        }
        let mut beta = [s.splat(0); G];
        let mut u = [s.splat(0); G];
        for k in 0..G {
            let biased = s.plus(totals[k], s.repeat(self.bias as u64));
            beta[k] = s.lanes(signed_shift(s, biased, MODULUS_BITS as usize));
            // σ in units of 2^−61. Its whole part may overflow, but only its fraction r/N is needed.
            let sigma = s.plus(s.shift_up(totals[k], EXCESS_BITS), corrections[k]);
            let (fraction, _) = s.split_at(sigma, FRACTION_BITS);
            u[k] = self.nearest_quotient(s, fraction);
        }
        [beta, u]
    }

    /// u, the integer nearest to r/P. `fraction` is r/N, in units of 2^−`FRACTION_BITS`.
    #[inline(always)]
    fn nearest_quotient<S: Lanes>(&self, s: S, fraction: S::Words) -> S::Vector {
        // r/N is within 0.42 of UP/N. Only the checking back end of the tests acts on `expect_within`.
        let centre = ((1 << (MODULUS_BITS - 1)) - self.bias) << EXCESS_BITS;
        let reach = (1 << FRACTION_BITS) / 100 * 42;
        s.expect_within(fraction, centre - reach..centre + reach);

        // (r/N) · (N/P) gives r/P in eighths, which is then rounded to the nearest integer.
        let digit = s.digits(s.shift_down(fraction, self.dropped_bits));
        let eighths = whole_part(s, s.mul_add(s.empty_sum(), digit, s.splat(self.ratio)));
        let one_half = s.repeat(1 << (ROUNDED_BITS - 1));
        let rounded = s.shift_down(s.plus(eighths, one_half), ROUNDED_BITS);
        s.expect_within(rounded, 0..4 << QUOTIENT_BITS);
        s.digits(rounded)
    }
}

/// The numbers that are left to reduce.
struct Rest<'a> {
    x: &'a Residues,
    /// Their places in x.
    range: Range<usize>,
    /// The vector of the output that the first of them goes to.
    place: usize,
}

impl Row {
    fn new<S: Lanes>(prime: &Prime, factors: impl Iterator<Item = u64>) -> Self {
        Self { modulus: prime.words(), factors: factors.map(|c| prime.constant::<S>(c)).collect() }
    }

    /// start + Σ factor · term, reduced, for G vectors of numbers.
    #[inline(always)]
    fn apply<S: Lanes, const G: usize>(
        &self,
        s: S,
        start: [S::Vector; G],
        terms: &[[S::Vector; G]],
    ) -> [S::Vector; G] {
        let m = self.modulus.in_lanes(s);
        let mut values = start;
        let mut pairs = terms.iter().zip(&self.factors);
        // One exact sum holds only `SUM_TERMS` terms, so each round starts from the reduced result of the round before.
        // That result counts as one of the terms.
        loop {
            let mut sums = [s.empty_sum(); G];
            for k in 0..G {
                sums[k] = s.sum_from(values[k], m);
            }
            for (term, &factor) in pairs.by_ref().take(S::SUM_TERMS - 1) {
                for k in 0..G {
                    sums[k] = s.mul_add(sums[k], term[k], s.splat(factor));
                }
            }
            for k in 0..G {
                values[k] = s.fold(sums[k], m);
            }
            if pairs.len() == 0 {
                return values;
            }
        }
    }
}

/// The first G vectors of `words`, with only the lanes of `mask` in the last.
#[inline(always)]
fn read<S: Lanes, const G: usize>(s: S, words: &[u64], mask: S::Words) -> [S::Vector; G] {
    let words = &words[..G * S::WIDTH];
    let mut vectors = [s.splat(0); G];
    for (k, vector) in vectors.iter_mut().enumerate() {
        *vector = s.read(words, k * S::WIDTH);
    }
    vectors[G - 1] = bytemuck::cast(s.and(bytemuck::cast(vectors[G - 1]), mask));
    vectors
}

/// ⌊a/2^bits⌋ for a signed a below 2^62 in size. The lanes have only an unsigned shift, so an offset is added
/// first.
#[inline(always)]
fn signed_shift<S: Lanes>(s: S, a: S::Words, bits: usize) -> S::Words {
    const OFFSET: u64 = 1 << 62;
    s.minus(s.shift_down(s.plus(a, s.repeat(OFFSET)), bits), s.repeat(OFFSET >> bits))
}

/// ⌊sum/2^`DIGIT_BITS`⌋, as a signed word. `split_sum` gives signed words with sum = low + high · 2^`DIGIT_BITS`.
#[inline(always)]
fn whole_part<S: Lanes>(s: S, sum: S::Sum) -> S::Words {
    let (low, high) = s.split_sum(sum);
    s.plus(high, signed_shift(s, low, S::DIGIT_BITS))
}
