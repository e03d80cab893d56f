//! The representation of F_{2^n} = F_2[z]/(m).
//!
//! A polynomial over F_2 is a string of bits, 64 to a word, where bit i is the coefficient of z^i. A sum is an exclusive
//! or, and a product is a *carry-less* multiplication, for which most processors have an instruction.
//!
//! Reduction mod m is Barrett's, which serves any modulus. With the *reciprocal* μ = ⌊z^(2n−1)/m⌋, a product c has the
//! quotient q = ⌊⌊c/z^n⌋ · μ/z^(n−1)⌋. Its remainder is the lowest n bits of c + q · tail, where the *tail* is m − z^n.

use super::Words;
use super::arithmetic::{Arithmetic, Coordinatewise};
use crate::field::Coordinates;
use crate::integer::{limbs, shifted_limb};
use crate::simd::{Backend, Carryless};
use num_bigint::BigUint;
use std::ops::Range;

/// Karatsuba's method takes over above this many words.
const SCHOOLBOOK_WORDS: usize = 24;

pub(super) struct Binary {
    carryless: Carryless,
    degree: usize,
    /// m − z^n, up to its last word that is not zero. The standard moduli have a short tail, and so a cheap last product.
    tail: Vec<u64>,
    /// m − z^n, on as many words as an element has.
    padded_tail: Vec<u64>,
    /// ⌊z^(2n−1)/m⌋, on as many words as an element has.
    reciprocal: Vec<u64>,
}

/// a ← a + b, on as many words as both have.
#[inline(always)]
fn xor(a: &mut [u64], b: &[u64]) {
    a.iter_mut().zip(b).for_each(|(a, b)| *a ^= b);
}

/// out = ⌊a/z^bits⌋, as far as it fits.
#[inline(always)]
fn shift_down(a: &[u64], bits: usize, out: &mut [u64]) {
    for (i, out) in out.iter_mut().enumerate() {
        *out = shifted_limb(a, bits as isize, i);
    }
}

/// a ← a + b · z^bits, as far as it fits.
#[inline(always)]
fn add_shifted(a: &mut [u64], b: &[u64], bits: usize) {
    let mut carry = 0;
    for (a, &b) in a[bits / 64..].iter_mut().zip(b) {
        let shifted = u128::from(b) << (bits % 64);
        *a ^= shifted as u64 ^ carry;
        carry = (shifted >> 64) as u64;
    }
}

/// One more than the degree of a, and 0 for a = 0.
#[inline(always)]
fn bit_length(a: &[u64]) -> usize {
    let top_word = a.iter().rposition(|&word| word != 0);
    top_word.map_or(0, |i| 64 * i + a[i].ilog2() as usize + 1)
}

/// The integer whose bit i is coefficient i.
fn bit_vector(coefficients: &[BigUint]) -> BigUint {
    let mut bits = BigUint::ZERO;
    for (c, i) in coefficients.iter().zip(0..) {
        bits.set_bit(i, c.bit(0));
    }
    bits
}

/// ⌊z^(2n−1)/m⌋ for the bits of an m of degree n, by long division.
fn reciprocal(m: &BigUint, n: usize) -> BigUint {
    let mut remainder = BigUint::from(1u8) << (2 * n - 1);
    let mut quotient = BigUint::ZERO;
    while let Some(shift) = remainder.bits().checked_sub(m.bits()) {
        quotient.set_bit(shift, true);
        remainder ^= m << shift;
    }
    quotient
}

/// 1/a modulo m = z^n + `tail` by Euclid's algorithm, or zero if a has no inverse. The degree of a must be below n. The
/// result has as many words as a.
pub(super) fn inverse(a: &[u64], tail: &[u64], n: usize) -> Words {
    // The algorithm keeps two pairs of polynomials (r, s), each with r = s · a mod m. It shortens the remainders r until
    // one is 1, and the s of that pair is then 1/a. A pair is stored as one *row*: r in the first `half` words, and s in
    // the rest. So adding a shifted row to the other updates both r and s. Neither ever has a degree above n, so no bit
    // is shifted out of its half.
    let half = n / 64 + 1;
    let row = |remainder: &[u64]| {
        let mut row = vec![0; 2 * half];
        row[..remainder.len()].copy_from_slice(remainder);
        row
    };
    // u starts as (m, 0), and v as (a, 1).
    let mut u = row(tail);
    u[n / 64] |= 1 << (n % 64);
    let mut v = row(a);
    v[half] = 1;
    // The lengths in bits of the remainders in u and in v.
    let mut u_bits = n + 1;
    let mut v_bits = bit_length(a);
    while v_bits > 1 {
        // Long division of the remainder in u by that in v. Each round cancels the top bit of the first.
        while let Some(shift) = u_bits.checked_sub(v_bits) {
            add_shifted(&mut u, &v, shift);
            // Only the words that the remainder had are searched, which leaves out the second half of the row.
            u_bits = bit_length(&u[..u_bits.div_ceil(64)]);
        }
        std::mem::swap(&mut u, &mut v);
        std::mem::swap(&mut u_bits, &mut v_bits);
    }
    // The last remainder is 1, or else 0 if a shares a factor with m.
    if v_bits == 1 {
        Words::from_slice(&v[half..][..a.len()])
    } else {
        Words::from_elem(0, a.len())
    }
}

impl Binary {
    pub fn new(backend: Backend, modulus: &[BigUint]) -> Self {
        let degree = modulus.len() - 1;
        let words = degree.div_ceil(64);
        let tail = bit_vector(&modulus[..degree]);
        let reciprocal = reciprocal(&bit_vector(modulus), degree);
        Self {
            carryless: Carryless::new(backend),
            degree,
            tail: tail.to_u64_digits(),
            padded_tail: limbs(&tail).take(words).collect(),
            reciprocal: limbs(&reciprocal).take(words).collect(),
        }
    }

    /// out = product mod m. `scratch` is as long as the product.
    #[inline(always)]
    fn remainder(&self, product: &[u64], scratch: &mut [u64], out: &mut [u64]) {
        let n = self.degree;
        let words = out.len();
        // First `out` becomes the quotient.
        shift_down(product, n, out);
        self.carryless.multiply(out, &self.reciprocal, scratch);
        shift_down(scratch, n - 1, out);
        // Then it becomes the lowest n bits of product + quotient · tail.
        self.carryless.multiply(out, &self.tail, scratch);
        out.copy_from_slice(&product[..words]);
        xor(out, scratch);
        out[words - 1] &= u64::MAX >> (64 * words - n);
    }

    /// out = Σ ab, for elements of N words. With a fixed length, the memory is on the stack and the loops unroll.
    fn short_dot<const N: usize>(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        let array = |a: &[u64]| -> [u64; N] { a.as_chunks().0[0] };
        // ⌊a/z^bits⌋, for bits from 64(N − 1) to 64N.
        let shifted_down = |a: [[u64; N]; 2], bits: usize| -> [u64; N] {
            let upper_words = &a.as_flattened()[N - 1..];
            // The shift is at most 64. Taking it mod 128 only shows the compiler that it is in range.
            let shift = (bits - 64 * (N - 1)) % 128;
            std::array::from_fn(|i| {
                let two_words = u128::from(upper_words[i + 1]) << 64 | u128::from(upper_words[i]);
                (two_words >> shift) as u64
            })
        };
        self.carryless.run(
            #[inline(always)]
            |carryless| {
                let n = self.degree;
                // The lower and the upper N words of the sum.
                let mut sum = [[0; N]; 2];
                for [a, b] in pairs {
                    let product = if std::ptr::eq(*a, *b) {
                        carryless.square(array(a))
                    } else {
                        carryless.product(array(a), array(b))
                    };
                    xor(sum.as_flattened_mut(), product.as_flattened());
                }
                let high = shifted_down(sum, n);
                let quotient =
                    shifted_down(carryless.product(high, array(&self.reciprocal)), n - 1);
                // The lowest n bits of quotient · tail + sum.
                let [mut remainder, _] = match self.tail[..] {
                    [] => [[0; N]; 2],
                    [word] => carryless.product(quotient, [word]),
                    _ => carryless.product(quotient, array(&self.padded_tail)),
                };
                xor(&mut remainder, &sum[0]);
                remainder[N - 1] &= u64::MAX >> (64 * N - n);
                out.copy_from_slice(&remainder);
            },
        );
    }

    /// out = Σ ab, for elements of any length.
    fn long_dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        let mut sum = vec![0; 2 * out.len()];
        for [a, b] in pairs {
            xor(&mut sum, &self.karatsuba(a, b));
        }
        self.reduce(&sum, out);
    }

    /// ab by Karatsuba's method, not reduced, in as many words as a and b have together.
    fn karatsuba(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        // From here on a is the longer, and is a0 + a1·X for X = z^(64 · half).
        let (a, b) = if a.len() < b.len() { (b, a) } else { (a, b) };
        let mut out = vec![0; a.len() + b.len()];
        let half = a.len().div_ceil(2);
        let (a0, a1) = a.split_at(half);
        if b.len() <= SCHOOLBOOK_WORDS {
            self.carryless.multiply(a, b, &mut out);
        } else if b.len() <= half {
            xor(&mut out, &self.karatsuba(a0, b));
            xor(&mut out[half..], &self.karatsuba(a1, b));
        } else {
            // ab = low + (low + high + product_of_sums)·X + high·X²
            let (b0, b1) = b.split_at(half);
            let mut a_sum = a0.to_vec();
            xor(&mut a_sum, a1);
            let mut b_sum = b0.to_vec();
            xor(&mut b_sum, b1);
            let low = self.karatsuba(a0, b0);
            let high = self.karatsuba(a1, b1);
            let product_of_sums = self.karatsuba(&a_sum, &b_sum);
            xor(&mut out, &low);
            xor(&mut out[2 * half..], &high);
            for part in [low, high, product_of_sums] {
                xor(&mut out[half..], &part);
            }
        }
        out
    }
}

impl Arithmetic for Binary {
    fn words(&self) -> usize {
        self.reciprocal.len()
    }

    fn encode(&self, coordinates: &[BigUint], out: &mut [u64]) {
        for (out, bits) in out.iter_mut().zip(coordinates.chunks(64)) {
            *out = bits.iter().rev().fold(0, |word, c| word << 1 | u64::from(c.bit(0)));
        }
    }

    fn decode(&self, a: &[u64]) -> Coordinates {
        (0..self.degree).map(|i| (a[i / 64] >> (i % 64) & 1).into()).collect()
    }

    fn add(&self, a: &mut [u64], b: &[u64]) {
        xor(a, b);
    }

    fn sub(&self, a: &mut [u64], b: &[u64]) {
        xor(a, b);
    }

    fn coordinatewise(&self) -> Option<&dyn Coordinatewise> {
        None
    }

    fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        macro_rules! by_length {
            ($($n:literal)*) => {
                match out.len() {
                    $($n => self.short_dot::<$n>(pairs, out),)*
                    _ => self.long_dot(pairs, out),
                }
            };
        }
        by_length!(1 2 3 4 5 6 7 8 9);
    }

    fn product_words(&self) -> usize {
        2 * self.words()
    }

    fn reduce(&self, product: &[u64], out: &mut [u64]) {
        self.remainder(product, &mut Words::from_elem(0, product.len()), out);
    }

    /// The words `range` of the product ab, not reduced mod m. The polynomials may have any length.
    fn long_product(&self, a: &[u64], b: &[u64], range: Range<usize>) -> Vec<u64> {
        // If a and b are the very same slice, the product is a square, which is cheaper.
        if !std::ptr::eq(a, b) {
            return self.karatsuba(a, b)[range].to_vec();
        }
        // The cross terms of a square cancel mod 2, so each word is squared alone.
        let mut square = vec![0; 2 * a.len()];
        for (word, out) in a.chunks(1).zip(square.chunks_mut(2)) {
            self.carryless.multiply(word, word, out);
        }
        square[range].to_vec()
    }
}
