//! From limbs to residues, from residues to limbs, and reduction mod P within the residues.
//!
//! An integer x with |x| < M/3 and weighted residues yᵢ is Σ yᵢ M/mᵢ − αM, where α is the integer
//! nearest to Σ yᵢ/mᵢ. With Cᵢ = M/mᵢ and C_α = −M reduced mod P,
//!
//! ```text
//! x ≡ Σ yᵢ Cᵢ + α C_α − qP (mod P),    q ≈ Σ yᵢ Cᵢ/P + α C_α/P,
//! ```
//!
//! and the right side is small. It is linear in the digits (yᵢ, α, q), so one matrix gives its
//! residues and another its limbs (Bernstein and Sorenson, "Modular exponentiation via the explicit
//! Chinese remainder theorem").

use super::basis::Basis;
use super::matrix::{Digits, Matrix};
use super::residues::{Residues, Span};
use super::sums::BLOCK;
use crate::integer::{limbs, word};
use crate::simd::{Lanes, MODULUS_BITS, with_lanes};
use num_bigint::BigUint;
use smallvec::SmallVec;
use std::hint::select_unpredictable;

/// A digit of this size counts as reduced in every back end.
const DIGIT_BITS: usize = 48;
const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

/// The fixed-point precision of Cᵢ/P. With up to 170 primes and |yᵢ| < 2^50, q is then within 0.54
/// of the true quotient.
const FRACTION_BITS: u32 = 63;

/// A weighted residue is above −4mᵢ in every back end.
const POSITIVE_OFFSET: u64 = 4;

/// Numbers that are converted together, which keeps their digits in the first-level cache.
const BATCH: usize = 16 * BLOCK;

pub(super) struct Conversions {
    primes: Vec<u64>,
    modulus: Vec<u64>,
    half_modulus: Vec<u64>,
    /// Digits: 48 bits of the number each, then whether to subtract P.
    from_limbs: Matrix,
    /// Digits: the yᵢ, α, and q in two parts.
    from_residues: Matrix,
    /// Cᵢ/P and C_α/P, rounded down.
    fractions: Vec<i64>,
    /// For each limb of P, that limb of each Cᵢ, of C_α and of −P.
    to_limbs: Vec<u64>,
}

impl Conversions {
    pub fn new<S: Lanes>(_: S, lanes: &[u64], count: usize, p: &BigUint, factor: &BigUint) -> Self {
        let primes = lanes[..count].to_vec();
        let product: BigUint = primes.iter().product();
        let mut places: Vec<BigUint> = primes.iter().map(|m| &product / m * factor % p).collect();
        places.push((p - &product % p) * factor % p);
        let minus_p = |m: u64| (m - word::reduce(p, m)) % m;
        let next_place = |value: u64, m: u64| word::mul(value, 1 << DIGIT_BITS, m);
        let from_limbs = Matrix::new::<S>(lanes, |m| {
            let powers = std::iter::successors(Some(1), |&power| Some(next_place(power, m)));
            powers.take((p.bits() as usize).div_ceil(DIGIT_BITS)).chain([minus_p(m)]).collect()
        });
        let from_residues = Matrix::new::<S>(lanes, |m| {
            let quotient = [minus_p(m), next_place(minus_p(m), m)];
            places.iter().map(|place| word::reduce(place, m)).chain(quotient).collect()
        });
        let fraction = |place: &BigUint| limbs(&((place << FRACTION_BITS) / p)).next();
        let fractions = places.iter().filter_map(fraction).map(|bits| bits as i64).collect();
        let modulus = p.to_u64_digits();
        places.push((BigUint::from(1u8) << (64 * modulus.len())) - p);
        let limb = |j: usize| places.iter().filter_map(move |place| limbs(place).nth(j));
        Self {
            to_limbs: (0..modulus.len()).flat_map(limb).collect(),
            half_modulus: limbs(&(p >> 1)).take(modulus.len()).collect(),
            primes,
            modulus,
            from_limbs,
            from_residues,
            fractions,
        }
    }

    /// α, and q in fixed point, for number i. `each` gives the yᵢ to use for the one in the lanes.
    /// Each mᵢ is so close to 2^49 that a shift can stand for the division.
    #[inline(always)]
    fn corrections<S: Lanes>(
        &self,
        count: usize,
        (vectors, stride): (&[S::Vector], usize),
        i: usize,
        mut each: impl FnMut(usize, u64) -> i64,
    ) -> (i64, i128) {
        let (fractions, mut sum, mut q) = (&self.fractions[..=count], 0i64, 0i128);
        for g in 0..count.div_ceil(S::WIDTH) {
            let lanes: &[u64] =
                bytemuck::cast_slice(std::slice::from_ref(&vectors[g * stride + i]));
            for (k, &word) in (g * S::WIDTH..count).zip(lanes) {
                let y = each(k, word);
                sum += y;
                q += i128::from(y) * i128::from(fractions[k]);
            }
        }
        let alpha = (sum + (1 << (MODULUS_BITS - 1))) >> MODULUS_BITS;
        (alpha, q + i128::from(alpha) * i128::from(fractions[count]))
    }

    /// Writes Σ digits[i] · place[i], known to lie below 2P, to `out` as a number below P.
    #[inline(always)]
    fn assemble(&self, digits: &[u64], limbs: usize, out: &mut [u64]) {
        let (modulus, mut carry) = (&self.modulus[..limbs], 0u128);

        let out = &mut out[..modulus.len()];
        let column_sum = |column: &[u64]| -> u128 {
            digits
                .iter()
                .zip(column)
                .map(|(&digit, &limb)| u128::from(digit) * u128::from(limb))
                .sum()
        };
        for (j, out) in out.iter_mut().enumerate() {
            carry += column_sum(&self.to_limbs[j * digits.len()..][..digits.len()]);
            (*out, carry) = (carry as u64, carry >> 64);
        }
        // −P is 2^(64 · limbs) − P here, so q comes out on top.
        let overflow = carry as u64 - digits[digits.len() - 1];
        if overflow != 0 || out.iter().rev().ge(modulus.iter().rev()) {
            let mut borrow = false;
            for (out, &limb) in out.iter_mut().zip(modulus) {
                (*out, borrow) = out.borrowing_sub(limb, borrow);
            }
        }
    }
}

/// Evaluates `$body` inside the back end, with `$count` a constant for the numbers of primes that
/// the usual fields have, so that the loops over them unroll.
macro_rules! with_count {
    ($s:expr, $count:ident, $body:expr) => {
        with_count!($s, $count, $body; 1 2 3 4 5 6 7 8 9 10 11 16 22)
    };
    ($s:expr, $count:ident, $body:expr; $($usual:literal)*) => {
        match $count {
            $($usual => $s.enter(#[inline(always)] || { let $count: usize = $usual; $body }),)*
            _ => $s.enter(#[inline(always)] || $body),
        }
    };
}

#[inline(always)]
fn is_less(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(false, |borrow, (&a, &b)| a.borrowing_sub(b, borrow).1)
}

impl Basis {
    /// The residues of numbers below P, each moved into −P/2 … P/2.
    pub fn load(&self, numbers: &[u64]) -> Residues {
        let mut out = self.zeroed(0);
        self.load_into(numbers, &mut out, &mut Vec::new());
        out
    }

    pub(super) fn load_into(
        &self,
        numbers: &[u64],
        out: &mut Residues,
        scratch: &mut Vec<[u64; BLOCK]>,
    ) {
        out.reshape(self.lanes, numbers.len() / self.stride);
        with_lanes!(self.backend, s => self.load_on(s, numbers, out, scratch));
    }

    /// From weighted residues of x to plain residues of a number ≡ x · factor, at most 0.54 P in size.
    pub(super) fn reduce(&self, x: Span<'_>, out: &mut Residues, scratch: &mut Vec<[u64; BLOCK]>) {
        with_lanes!(self.backend, s => self.reduce_on(s, x, out, scratch));
    }

    /// From weighted residues of x to the limbs of x · factor mod P. Any further limbs of the stride
    /// are left as they are.
    pub(super) fn store(&self, x: Span<'_>, out: &mut [u64]) {
        with_lanes!(self.backend, s => self.store_on(s, x, out));
    }

    fn load_on<S: Lanes>(
        &self,
        s: S,
        numbers: &[u64],
        out: &mut Residues,
        listed: &mut Vec<[u64; BLOCK]>,
    ) {
        let Conversions { from_limbs: matrix, half_modulus, .. } = &self.conversions;
        listed.resize(
            listed.len().max(BATCH.min(out.len()).div_ceil(BLOCK) * matrix.digits),
            [0; BLOCK],
        );
        for start in (0..out.len()).step_by(BATCH) {
            let end = out.len().min(start + BATCH);
            let numbers = &numbers[start * self.stride..end * self.stride];
            // The usual sizes get loops of their own, which unroll.
            match (half_modulus.len(), matrix.digits - 1) {
                (1, 1) => self.split::<S>(numbers, 1, 1, listed),
                (1, 2) => self.split::<S>(numbers, 1, 2, listed),
                (2, 3) => self.split::<S>(numbers, 2, 3, listed),
                (4, 6) => self.split::<S>(numbers, 4, 6, listed),
                (limbs, digits) => self.split::<S>(numbers, limbs, digits, listed),
            }
            let digits = Digits { vectors: &[], stride: 0, planes: 0, listed };
            matrix.apply(s, &self.groups, &digits, start / BLOCK..end.div_ceil(BLOCK), out);
        }
    }

    /// Lists the digits of numbers that have so many limbs and digits.
    #[inline(always)]
    fn split<S: Lanes>(
        &self,
        numbers: &[u64],
        limbs: usize,
        digits: usize,
        listed: &mut [[u64; BLOCK]],
    ) {
        let half_modulus = &self.conversions.half_modulus[..limbs];
        for (i, number) in numbers.chunks_exact(self.stride).enumerate() {
            let (number, listed) =
                (&number[..limbs], &mut listed[i / BLOCK * (digits + 1)..][..=digits]);
            for (k, words) in listed[..digits].iter_mut().enumerate() {
                let (limb, shift) = (k * DIGIT_BITS / 64, k * DIGIT_BITS % 64);
                let pair = u128::from(number.get(limb + 1).copied().unwrap_or(0)) << 64
                    | u128::from(number[limb]);
                words[i % BLOCK] = S::word(((pair >> shift) as u64 & DIGIT_MASK) as i64);
            }
            listed[digits][i % BLOCK] =
                select_unpredictable(is_less(half_modulus, number), S::word(1), S::word(0));
        }
    }

    fn reduce_on<S: Lanes>(
        &self,
        s: S,
        x: Span<'_>,
        out: &mut Residues,
        listed: &mut Vec<[u64; BLOCK]>,
    ) {
        let (conversions, count) = (&self.conversions, self.conversions.primes.len());
        // The lanes of a last plane that is not full are listed, and then α and q.
        let width = |count: usize| count % S::WIDTH + 3;
        listed
            .resize(listed.len().max(BATCH.min(x.len).div_ceil(BLOCK) * width(count)), [0; BLOCK]);
        let (vectors, stride) = x.strided::<S>();
        for start in (0..x.len).step_by(BATCH) {
            let (vectors, end) = (&vectors[start..], x.len.min(start + BATCH));
            with_count!(s, count, {
                let in_place = count - count % S::WIDTH;
                for i in 0..end - start {
                    let listed = &mut listed[i / BLOCK * width(count)..][..width(count)];
                    let (alpha, q) =
                        conversions.corrections::<S>(count, (vectors, stride), i, |k, word| {
                            if k >= in_place {
                                listed[k - in_place][i % BLOCK] = word;
                            }
                            S::integer(word)
                        });
                    let q = ((q + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS) as i64;
                    for (words, digit) in listed[count - in_place..].iter_mut().zip([
                        alpha,
                        q & DIGIT_MASK as i64,
                        q >> DIGIT_BITS,
                    ]) {
                        words[i % BLOCK] = S::word(digit);
                    }
                }
            });
            let digits = Digits { vectors, stride, planes: count / S::WIDTH, listed };
            conversions.from_residues.apply(
                s,
                &self.groups,
                &digits,
                start / BLOCK..end.div_ceil(BLOCK),
                out,
            );
        }
    }

    fn store_on<S: Lanes>(&self, s: S, x: Span<'_>, out: &mut [u64]) {
        let (conversions, count) = (&self.conversions, self.conversions.primes.len());
        let mut digits = SmallVec::<[u64; 32]>::from_elem(0, count + 2);
        with_count!(s, count, {
            let (digits, primes) = (&mut digits[..count + 2], &conversions.primes[..count]);
            for (i, out) in out.chunks_exact_mut(self.stride).take(x.len).enumerate() {
                let (alpha, q) =
                    conversions.corrections::<S>(count, x.strided::<S>(), i, |k, word| {
                        let y = S::integer(word) + (POSITIVE_OFFSET * primes[k]) as i64;
                        digits[k] = y as u64;
                        y
                    });
                // Rounded down, q is the true quotient or one less.
                (digits[count], digits[count + 1]) = (alpha as u64, (q >> FRACTION_BITS) as u64);
                match conversions.modulus.len() {
                    1 if count <= 4 => conversions.assemble(digits, 1, out),
                    limbs => conversions.assemble(digits, limbs, out),
                }
            }
        });
    }
}
