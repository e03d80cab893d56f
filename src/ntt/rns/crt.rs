//! The Chinese remainder theorem on vector lanes: from the residues of an integer x, modulo some word-sized primes
//! mᵢ, to the digits of x mod a large P. The constants for the way from digits to residues are here too. A *digit* is
//! a piece of [`Lanes::DIGIT_BITS`] bits of a long integer.
//!
//! Let Π be the product of all the primes mᵢ, and yᵢ = x/(Π/mᵢ) mod mᵢ. An integer |x| < 3Π/8 is Σ yᵢ Π/mᵢ − αΠ,
//! where α = ⌊Σ yᵢ/mᵢ + 3/8⌋. With Cᵢ = Π/mᵢ and C_α = −Π reduced mod P,
//!
//! ```text
//! x ≡ Σ yᵢ Cᵢ + α C_α − qP (mod P),    q ≈ Σ yᵢ Cᵢ/P + α C_α/P,
//! ```
//!
//! and the right side lies from 0 to barely above P. We call the yᵢ, α and the two digits of q the *terms*. The
//! right side is linear in them, so one constant matrix gives its digits (Bernstein and Sorenson, "Modular
//! exponentiation via the explicit Chinese remainder theorem"). The Cᵢ and C_α are also multiplied mod P by the
//! `factor` of [`Conversions::new`], so the digits are those of x · `factor` mod P, or of that plus P.
//!
//! The residues of x arrive *weighted*, each multiplied by a constant. For the first primes, the *upper half* with
//! product N, the weighted residue is yᵢ itself. For the others, the *lower half* with product M, it is
//! x/(PM/mᵢ) mod mᵢ. A *plane* is the residues of many numbers modulo one prime.
//!
//! `s` is the vector back end. A *vector* is a SIMD register of `S::WIDTH` words, its *lanes*. Each lane has a number
//! of its own. There are two kinds of vector:
//!
//! - `S::Words` has plain 64-bit integers, which wrap around. `s.repeat` puts one in every lane, `s.plus` adds, and
//!   `s.split_at(a, k)` is (a mod 2^k, ⌊a/2^k⌋).
//! - `S::Vector` has integers in the form that the back end multiplies, which may be doubles. `s.digits` converts
//!   digits to that form. `S::word` converts a single integer, which `s.splat` then puts in every lane.
//!   `prime.constant(c)` is the word with which `s.mul` multiplies by c modulo that prime.

use super::halves::cofactor;
use crate::integer::{shifted_limb, word};
use crate::ntt::transform::primes::Prime;
use crate::simd::{Lanes, MODULUS_BITS, Moduli};
use num_bigint::BigUint;
use std::sync::Arc;

/// Residues are only partly reduced. In every back end they are at most this many times mᵢ in size.
pub(super) const RESIDUE_BOUND: u64 = 2;

/// The terms that follow the yᵢ: α, and the two digits of q.
pub(super) const EXTRA_TERMS: usize = 3;

/// The sum that gives a digit may be negative, and so may q, but the lanes have only an unsigned shift. These numbers
/// are below 2^60 in size, so adding the *offset* 2^`OFFSET_BITS` makes each positive. Then a carry is a plain shift.
const OFFSET_BITS: usize = 62;

/// q is rounded down from 2^−`SHORTFALL_BITS` below its estimate, whose error is far less than that.
/// So the digits give a number from 0 to barely above P.
const SHORTFALL_BITS: usize = 20;

/// The constants for the changes between the digits and the residues of numbers mod one P.
#[derive(Clone)]
pub(in crate::ntt) struct Conversions {
    /// The number of digits that hold 2P.
    pub digits: usize,
    /// The number of 64-bit words that hold P.
    pub limbs: usize,
    /// The digits of −P in two's complement, which is 2^(`digits` · `DIGIT_BITS`) − P.
    pub minus_p: Vec<u64>,
    /// For the way from digits to residues. For each prime and then each digit j, it has 2^(j · `DIGIT_BITS`) times
    /// the plane's *unit*, mod that prime. A plane holds each number times its unit: 1/(N/mᵢ) in the upper half, and 1
    /// in the lower.
    pub powers: Vec<u64>,

    /// The number of primes in the upper half of the basis. Their weighted residues are the yᵢ already.
    upper: usize,
    /// For each prime of the lower half, the way from its weighted residue to yᵢ.
    lower: Vec<Reweighting>,
    /// What is added to Σ yᵢ so that a shift gives α. [`slack`] derives it.
    slack: u64,
    /// Two rows, for q: the second digit after the point of each Cᵢ/P and of C_α/P, and then the first digit.
    fractions: Vec<u64>,
    /// A row for each digit of the result. It has that digit of each term's factor: of each Cᵢ, of C_α, and for the
    /// two digits of q, of −P and of −P moved up by a digit.
    factors: Vec<u64>,
    /// For each digit of the result, the constant that its sum starts from. It has the digit's own offset (see
    /// [`OFFSET_BITS`]), and cancels the offsets that q and the carry bring.
    starts: Vec<u64>,
}

/// In the lower half a weighted residue is x/(PM/m), where Π = MN. So yᵢ is that times P/N.
#[derive(Clone, Copy)]
struct Reweighting {
    modulus: Moduli<u64>,
    /// P/N mod m.
    factor: u64,
}

/// A sum of products, as the signed words low + high · 2^`DIGIT_BITS`.
#[derive(Clone, Copy)]
struct SplitSum<W> {
    low: W,
    high: W,
}

impl Conversions {
    /// The first `upper` primes are the upper half. Plane i holds each number times `units[i]`. Every number that
    /// goes from residues to digits is multiplied by `factor`.
    pub fn new<S: Lanes>(
        primes: &[Arc<Prime>],
        upper: usize,
        units: &[u64],
        p: &BigUint,
        factor: &BigUint,
    ) -> Self {
        let bits = S::DIGIT_BITS;
        let digits = (p.bits() as usize + 1).div_ceil(bits);

        // The Cᵢ and C_α.
        let product: BigUint = primes.iter().map(|m| m.value).product();
        let mut factors: Vec<BigUint> =
            primes.iter().map(|m| &product / m.value * factor % p).collect();
        factors.push((p - &product % p) * factor % p);
        // Each C/P is below 1, and is kept to two digits after the point.
        let fractions: Vec<BigUint> = factors.iter().map(|c| (c << (2 * bits)) / p).collect();

        // The factors of the two digits of q.
        let minus_p = (BigUint::from(1u8) << (bits * digits)) - p;
        factors.extend([minus_p.clone(), &minus_p << bits]);
        let minus_p = minus_p.to_u64_digits();

        // q comes with the offset added, so −qP is too small by the offset times P. The starts add that back, digit
        // by digit.
        let offset_times_p = (p << OFFSET_BITS).to_u64_digits();
        let start = |j: usize| {
            // The offset in the sum of digit j − 1 arrives in its carry, shifted down by a digit.
            let offset_in_carry = if j > 0 { 1 << (OFFSET_BITS - bits) } else { 0 };
            digit::<S>(&offset_times_p, j) + (1 << OFFSET_BITS) - offset_in_carry
        };

        let mut powers = Vec::with_capacity(primes.len() * digits);
        for (prime, &unit) in primes.iter().zip(units) {
            let mut power = unit;
            for _ in 0..digits {
                powers.push(prime.constant::<S>(power));
                power = word::mul(power, 1 << bits, prime.value);
            }
        }

        let reweighting = |prime: &Arc<Prime>| {
            let m = prime.value;
            // `cofactor` is the product of these primes mod m, which is N here.
            let inverse_n = word::inverse(cofactor(&primes[..upper], m), m);
            let p_over_n = word::mul(word::reduce(p, m), inverse_n, m);
            Reweighting { modulus: prime.words(), factor: prime.constant::<S>(p_over_n) }
        };

        Self {
            digits,
            limbs: p.iter_u64_digits().len(),
            minus_p: (0..digits).map(|j| digit::<S>(&minus_p, j)).collect(),
            powers,
            upper,
            lower: primes[upper..].iter().map(reweighting).collect(),
            slack: slack::<S>(primes),
            fractions: digit_matrix::<S>(&fractions, 2),
            factors: digit_matrix::<S>(&factors, digits),
            starts: (0..digits).map(start).collect(),
        }
    }

    /// yᵢ, from the weighted residue of plane i.
    #[inline(always)]
    pub fn term<S: Lanes>(&self, s: S, i: usize, weighted: S::Vector) -> S::Vector {
        // A plane of the upper half has no entry in `lower`: its index wraps around, and `get` gives `None`.
        match self.lower.get(i.wrapping_sub(self.upper)) {
            Some(&Reweighting { modulus, factor }) => {
                s.mul(weighted, s.splat(factor), modulus.in_lanes(s))
            }
            None => weighted,
        }
    }

    /// Writes α and the two digits of q + 2^`OFFSET_BITS`, the low one first, to the last three places of `terms`, which
    /// has the yᵢ before them.
    #[inline(always)]
    pub fn complete_terms<S: Lanes>(&self, s: S, sum_of_y: S::Vector, terms: &mut [S::Vector]) {
        let primes = terms.len() - EXTRA_TERMS;
        let bits = S::DIGIT_BITS;
        // `top` is ⌊·/2^49⌋.
        let alpha = s.top(s.add(sum_of_y, s.splat(self.slack)));
        terms[primes] = alpha;

        // The estimate of q is coarse/B + fine/B², where B = 2^bits. The low part of `fine` is too small to matter.
        let [fine, coarse] = row_sums(s, &terms[..=primes], &self.fractions);
        // The start makes the sum positive, and takes the shortfall off the estimate.
        let start = s.repeat((1 << OFFSET_BITS) - (1 << (bits - SHORTFALL_BITS)));
        let after_the_point = s.plus(s.plus(start, fine.high), coarse.low);
        let carry = s.shift_down(after_the_point, bits);
        // After the shift, the carry still has 2^(OFFSET_BITS − bits) of that start. The rest is added here, so that
        // q has the whole offset.
        let rest_of_offset = s.repeat((1 << OFFSET_BITS) - (1 << (OFFSET_BITS - bits)));
        let q = s.plus(s.plus(coarse.high, rest_of_offset), carry);
        let (q_low, q_high) = s.split_at(q, bits);
        terms[primes + 1] = s.digits(q_low);
        terms[primes + 2] = s.digits(q_high);
    }

    /// Writes the N digits of the result from number `first` on to their places in `out`, and returns N.
    /// `carry` comes from the digits before them, and goes to the digits after them. It is 0 before the lowest digit.
    /// The result fits its digits, so the caller drops the last carry. (This N is not the product of the upper half.)
    #[inline(always)]
    pub fn next_digits<S: Lanes, const N: usize>(
        &self,
        s: S,
        terms: &[S::Vector],
        first: usize,
        out: &mut [S::Words],
        carry: &mut S::Words,
    ) -> usize {
        let sums = row_sums::<S, N>(s, terms, &self.factors[first * terms.len()..]);
        let out = &mut out[first..][..N];
        let starts = &self.starts[first..][..N];
        for (j, SplitSum { low, high }) in sums.into_iter().enumerate() {
            let sum = s.plus(s.plus(low, s.repeat(starts[j])), *carry);
            let (digit, excess) = s.split_at(sum, S::DIGIT_BITS);
            out[j] = digit;
            *carry = s.plus(high, excess);
        }
        N
    }
}

/// Each mᵢ is so close to 2^49 that α is ⌊(Σ yᵢ + slack)/2^49⌋. The slack is 2^49 · 3/8, plus the most by which
/// Σ yᵢ can differ from 2^49 Σ yᵢ/mᵢ, which stays below 2^49/8. Since Σ yᵢ/mᵢ = α + x/Π is within 3/8 of α, the
/// quotient then lies between α and α + 1.
fn slack<S: Lanes>(primes: &[Arc<Prime>]) -> u64 {
    let three_eighths = 3 << (MODULUS_BITS - 3);
    let shortfall: u64 = primes.iter().map(|m| (1 << MODULUS_BITS) - m.value).sum();
    S::word((three_eighths + RESIDUE_BOUND * shortfall) as i64)
}

/// Digit j of the number that has these 64-bit words, the lowest first. Digits past its end are zero.
fn digit<S: Lanes>(limbs: &[u64], j: usize) -> u64 {
    shifted_limb(limbs, (j * S::DIGIT_BITS) as isize, 0) % (1 << S::DIGIT_BITS)
}

/// The matrix, row after row, whose row j has digit j of each number, converted by `S::word`.
fn digit_matrix<S: Lanes>(numbers: &[BigUint], rows: usize) -> Vec<u64> {
    let numbers: Vec<Vec<u64>> = numbers.iter().map(BigUint::to_u64_digits).collect();
    let mut matrix = Vec::with_capacity(rows * numbers.len());
    for j in 0..rows {
        matrix.extend(numbers.iter().map(|limbs| S::word(digit::<S>(limbs, j) as i64)));
    }
    matrix
}

/// Σ `terms[i]` · `row[i]` over the integers, for each of the first N rows of a matrix. The rows lie one after
/// another, and each is as long as `terms`.
#[inline(always)]
fn row_sums<S: Lanes, const N: usize>(
    s: S,
    terms: &[S::Vector],
    matrix: &[u64],
) -> [SplitSum<S::Words>; N] {
    let mut totals = [SplitSum { low: s.repeat(0), high: s.repeat(0) }; N];
    // One exact sum holds only so many products, so a long row is taken in parts.
    for (part, part_terms) in terms.chunks(S::SUM_TERMS).enumerate() {
        let start = part * S::SUM_TERMS;
        let rows: [&[u64]; N] =
            std::array::from_fn(|j| &matrix[j * terms.len() + start..][..part_terms.len()]);
        let mut sums = [s.empty_sum(); N];
        for (i, &term) in part_terms.iter().enumerate() {
            for j in 0..N {
                sums[j] = s.mul_add(sums[j], term, s.splat(rows[j][i]));
            }
        }
        for j in 0..N {
            let (low, high) = s.split_sum(sums[j]);
            totals[j].low = s.plus(totals[j].low, low);
            totals[j].high = s.plus(totals[j].high, high);
        }
    }
    totals
}
