//! F_{2^n}: one bit for each coordinate, carry-less products, and Barrett reduction, which costs
//! the same for any modulus.

use super::{Arithmetic, Coordinatewise, Words};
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
    /// m − z^n.
    tail: Vec<u64>,
    /// ⌊z^(2n−1)/m⌋.
    reciprocal: Vec<u64>,
}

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

fn bit_vector(coordinates: &[BigUint]) -> BigUint {
    let mut bits = BigUint::ZERO;
    coordinates.iter().zip(0..).for_each(|(c, i)| bits.set_bit(i, c.bit(0)));
    bits
}

impl Binary {
    pub fn new(backend: Backend, modulus: &[BigUint]) -> Self {
        let degree = modulus.len() - 1;
        let (m, mut rest) = (bit_vector(modulus), BigUint::from(1u8) << (2 * degree - 1));
        let mut reciprocal = BigUint::ZERO;
        while let Some(shift) = rest.bits().checked_sub(m.bits()) {
            reciprocal.set_bit(shift, true);
            rest ^= &m << shift;
        }
        Self {
            carryless: Carryless::new(backend),
            degree,
            // The standard moduli have a short tail, and so a cheap last product.
            tail: bit_vector(&modulus[..degree]).to_u64_digits(),
            reciprocal: limbs(&reciprocal).take(degree.div_ceil(64)).collect(),
        }
    }

    /// out = product mod m, with a `wide` of the product's length to work in.
    #[inline(always)]
    fn remainder(&self, product: &[u64], wide: &mut [u64], out: &mut [u64]) {
        let (n, words) = (self.degree, out.len());
        shift_down(product, n, out);
        self.carryless.multiply(out, &self.reciprocal, wide);
        shift_down(wide, n - 1, out);
        self.carryless.multiply(out, &self.tail, wide);
        out.copy_from_slice(&product[..words]);
        xor(out, wide);
        out[words - 1] &= u64::MAX >> (64 * words - n);
    }

    /// With a fixed length, the memory is on the stack and the loops unroll.
    fn short_dot<const N: usize>(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        let [mut sum, mut wide] = [[[0; N]; 2]; 2];
        for [a, b] in pairs {
            self.carryless.multiply(a, b, wide.as_flattened_mut());
            xor(sum.as_flattened_mut(), wide.as_flattened());
        }
        self.remainder(sum.as_flattened(), wide.as_flattened_mut(), &mut out[..N]);
    }

    fn long_dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        let mut sum = vec![0; 2 * out.len()];
        pairs.iter().for_each(|[a, b]| xor(&mut sum, &self.karatsuba(a, b)));
        self.reduce(&sum, out);
    }

    /// ab, in as many words as a and b have together.
    fn karatsuba(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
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
            let (b0, b1) = b.split_at(half);
            let (mut a_sum, mut b_sum) = (a0.to_vec(), b0.to_vec());
            xor(&mut a_sum, a1);
            xor(&mut b_sum, b1);
            let (low, high) = (self.karatsuba(a0, b0), self.karatsuba(a1, b1));
            xor(&mut out, &low);
            xor(&mut out[2 * half..], &high);
            for part in [low, high, self.karatsuba(&a_sum, &b_sum)] {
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
        out.iter_mut().zip(limbs(&bit_vector(coordinates))).for_each(|(out, word)| *out = word);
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

    fn long_product(&self, a: &[u64], b: &[u64], range: Range<usize>) -> Vec<u64> {
        if !std::ptr::eq(a, b) {
            return self.karatsuba(a, b)[range].to_vec();
        }
        // Squaring is linear.
        let mut square = vec![0; 2 * a.len()];
        for (word, out) in a.chunks(1).zip(square.chunks_mut(2)) {
            self.carryless.multiply(word, word, out);
        }
        square[range].to_vec()
    }
}
