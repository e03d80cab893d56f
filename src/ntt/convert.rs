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
use super::primes::constant_word;
use super::residues::{Residues, Span};
use super::sums::{BLOCK, block_sums};
use crate::integer::{limbs, word};
use crate::simd::{Buffer, Lanes, MODULUS_BITS, with_lanes};
use num_bigint::BigUint;

/// A digit of this size counts as reduced in every back end.
const DIGIT_BITS: usize = 48;
const DIGIT_MASK: u64 = (1 << DIGIT_BITS) - 1;

/// The fixed-point precision of Cᵢ/P. With up to 170 primes and |yᵢ| < 2^50, q is then within 0.54
/// of the true quotient.
const FRACTION_BITS: u32 = 63;

/// A weighted residue is above −4mᵢ in every back end.
const POSITIVE_OFFSET: u64 = 4;

/// For each group of primes, a vector of constants for each digit.
struct Matrix {
    digits: usize,
    entries: Buffer,
}

impl Matrix {
    /// `column(m)` gives the value of each digit's place, mod m.
    fn new<S: Lanes>(lanes: &[u64], column: impl Fn(u64) -> Vec<u64>) -> Self {
        let columns: Vec<Vec<u64>> = lanes.iter().map(|&m| column(m)).collect();
        let digits = columns[0].len();
        let mut entries = Buffer::zeroed(lanes.len() * digits);
        for (lane, (column, &m)) in columns.iter().zip(lanes).enumerate() {
            for (digit, &value) in column.iter().enumerate() {
                let vector = lane / S::WIDTH * digits + digit;
                entries.view_mut()[vector * S::WIDTH + lane % S::WIDTH] =
                    constant_word::<S>(value, m);
            }
        }
        Self { digits, entries }
    }
}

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
    /// For each limb of P and one more, that limb of each Cᵢ, of C_α and of −P.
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
        places.push((BigUint::from(1u8) << (64 * modulus.len() + 64)) - p);
        let limb = |j: usize| places.iter().filter_map(move |place| limbs(place).nth(j));
        Self {
            to_limbs: (0..=modulus.len()).flat_map(limb).collect(),
            half_modulus: limbs(&(p >> 1)).take(modulus.len()).collect(),
            primes,
            modulus,
            from_limbs,
            from_residues,
            fractions,
        }
    }

    /// α, and q in fixed point. Each mᵢ is so close to 2^49 that a shift can stand for the division.
    #[inline(always)]
    fn corrections(&self, y: &[i64]) -> (i64, i128) {
        let (mut sum, mut q) = (0i64, 0i128);
        for (&y, &fraction) in y.iter().zip(&self.fractions) {
            sum += y;
            q += i128::from(y) * i128::from(fraction);
        }
        let alpha = (sum + (1 << (MODULUS_BITS - 1))) >> MODULUS_BITS;
        (alpha, q + i128::from(alpha) * i128::from(self.fractions[y.len()]))
    }

    /// Writes Σ digits[i] · place[i], known to lie below 2P, to `out` as a number below P.
    #[inline(always)]
    fn assemble(&self, digits: &[i64], out: &mut [u64]) {
        let (out, padding) = out.split_at_mut(self.modulus.len());
        padding.fill(0);
        let mut carry = 0u128;
        let mut columns = self.to_limbs.chunks_exact(digits.len()).map(|column| {
            for (&digit, &limb) in digits.iter().zip(column) {
                carry += u128::from(digit as u64) * u128::from(limb);
            }
            let limb = carry as u64;
            carry >>= 64;
            limb
        });
        out.iter_mut().zip(&mut columns).for_each(|(out, limb)| *out = limb);
        if columns.next() != Some(0) || !is_less(out, &self.modulus) {
            let mut borrow = false;
            for (out, &limb) in out.iter_mut().zip(&self.modulus) {
                (*out, borrow) = out.borrowing_sub(limb, borrow);
            }
        }
    }
}

#[inline(always)]
fn is_less(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).fold(false, |borrow, (&a, &b)| a.borrowing_sub(b, borrow).1)
}

impl Basis {
    /// The residues of numbers below P, each moved into −P/2 … P/2.
    pub fn load(&self, numbers: &[u64]) -> Residues {
        let mut out = self.zeroed(numbers.len() / self.stride);
        with_lanes!(self.backend, s => self.load_on(s, numbers, &mut out));
        out
    }

    /// From weighted residues of x to plain residues of a number ≡ x · factor, at most 0.54 P in size.
    pub(super) fn reduce(&self, x: Span<'_>, out: &mut Residues, scratch: &mut Buffer) {
        with_lanes!(self.backend, s => self.reduce_on(s, x, out, scratch));
    }

    /// From weighted residues of x to the limbs of x · factor mod P.
    pub(super) fn store(&self, x: Span<'_>, out: &mut [u64]) {
        with_lanes!(self.backend, s => self.store_on(s, x, out));
    }

    fn load_on<S: Lanes>(&self, s: S, numbers: &[u64], out: &mut Residues) {
        let Conversions { from_limbs: matrix, half_modulus, .. } = &self.conversions;
        let mut words = vec![0; BLOCK * matrix.digits];
        s.enter(
            #[inline(always)]
            || {
                for (block, numbers) in numbers.chunks(BLOCK * self.stride).enumerate() {
                    let rows = words.chunks_exact_mut(matrix.digits);
                    for (number, row) in numbers.chunks_exact(self.stride).zip(rows) {
                        let (digits, upper_half) = row.split_at_mut(matrix.digits - 1);
                        for (i, digit) in digits.iter_mut().enumerate() {
                            let (limb, shift) = (i * DIGIT_BITS / 64, i * DIGIT_BITS % 64);
                            let next = number.get(limb + 1).copied().unwrap_or(0);
                            let pair = u128::from(next) << 64 | u128::from(number[limb]);
                            *digit = S::word(((pair >> shift) as u64 & DIGIT_MASK) as i64);
                        }
                        upper_half[0] = S::word(is_less(half_modulus, number).into());
                    }
                    self.apply(s, matrix, (&words, matrix.digits), out, block);
                }
            },
        );
    }

    fn reduce_on<S: Lanes>(&self, s: S, x: Span<'_>, out: &mut Residues, scratch: &mut Buffer) {
        /// Numbers whose digits are found before any is used, so that the two loops can each run ahead.
        const BATCH: usize = 4 * BLOCK;
        let (conversions, groups) = (&self.conversions, self.groups.len());
        let (matrix, count) = (&conversions.from_residues, conversions.primes.len());
        let row = matrix.digits.next_multiple_of(4);
        scratch.grow(2 * BATCH * row);
        let (words, integers) = scratch.view_mut::<u64>().split_at_mut(BATCH * row);
        let (vectors, stride) = x.strided::<S>();
        s.enter(
            #[inline(always)]
            || {
                for start in (0..x.len).step_by(BATCH) {
                    let size = BATCH.min(x.len - start);
                    let copies: &mut [S::Vector] = bytemuck::cast_slice_mut(words);
                    let converted: &mut [S::Vector] = bytemuck::cast_slice_mut(integers);
                    for g in 0..groups {
                        for (i, &y) in vectors[g * stride + start..][..size].iter().enumerate() {
                            copies[i * (row / S::WIDTH) + g] = y;
                            converted[i * (row / S::WIDTH) + g] = s.integers(y);
                        }
                    }
                    let rows = words.chunks_exact_mut(row).zip(integers.chunks_exact(row));
                    for (words, y) in rows.take(size) {
                        let (alpha, q) = conversions.corrections(bytemuck::cast_slice(&y[..count]));
                        let q = ((q + (1 << (FRACTION_BITS - 1))) >> FRACTION_BITS) as i64;
                        words[count..][..3].copy_from_slice(&[
                            S::word(alpha),
                            S::word(q & DIGIT_MASK as i64),
                            S::word(q >> DIGIT_BITS),
                        ]);
                    }
                    for block in 0..size.div_ceil(BLOCK) {
                        let words = &words[block * BLOCK * row..];
                        self.apply(s, matrix, (words, row), out, start / BLOCK + block);
                    }
                }
            },
        );
    }

    fn store_on<S: Lanes>(&self, s: S, x: Span<'_>, out: &mut [u64]) {
        let (conversions, groups) = (&self.conversions, self.groups.len());
        let count = conversions.primes.len();
        let mut scratch = Buffer::zeroed(count + 2 + S::WIDTH);
        let (vectors, stride) = x.strided::<S>();
        s.enter(
            #[inline(always)]
            || {
                for (i, out) in out.chunks_exact_mut(self.stride).take(x.len).enumerate() {
                    for (g, y) in scratch.view_mut()[..groups].iter_mut().enumerate() {
                        *y = s.integers(vectors[g * stride + i]);
                    }
                    let digits = &mut scratch.view_mut::<i64>()[..count + 2];
                    for (y, &m) in digits.iter_mut().zip(&conversions.primes) {
                        *y += (POSITIVE_OFFSET * m) as i64;
                    }
                    // Rounded down, q is the true quotient or one less.
                    let (alpha, q) = conversions.corrections(&digits[..count]);
                    digits[count..].copy_from_slice(&[alpha, (q >> FRACTION_BITS) as i64]);
                    conversions.assemble(digits, out);
                }
            },
        );
    }

    /// One block of `out`: the matrix times the digits of four numbers, `row` words apart.
    #[inline(always)]
    fn apply<S: Lanes>(
        &self,
        s: S,
        matrix: &Matrix,
        (words, row): (&[u64], usize),
        out: &mut Residues,
        block: usize,
    ) {
        let columns = matrix.entries.view::<S::Vector>().chunks_exact(matrix.digits);
        for (g, (group, column)) in self.groups.iter().zip(columns).enumerate() {
            out.blocks_mut::<S>(g)[block] = block_sums!(
                s,
                group.moduli(s),
                0..matrix.digits,
                |part| {
                    let digits = |t: usize| words[t * row..][part.clone()].iter();
                    let four = digits(0).zip(digits(1)).zip(digits(2)).zip(digits(3));
                    four.zip(&column[part.clone()])
                },
                |((((&w, &x), &y), &z), &c)| {
                    [(s.splat(w), c), (s.splat(x), c), (s.splat(y), c), (s.splat(z), c)]
                }
            );
        }
    }
}
