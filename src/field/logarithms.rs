//! A small field of q elements, each held as its logarithm to a generator g of the nonzero ones.
//!
//! A product is then one addition mod q − 1. A sum is one look into a table: g^a + g^b = g^(a + Z(b − a)), where
//! g^Z(k) = 1 + g^k (Zech's logarithm).
//!
//! The *index* of an element is the number whose digits in base p are its coordinates. So 2 + z has the index 2 + p.
//!
//! The tables take time and memory in proportion to q, so they serve only a long run of work over one field.

use super::general::Words;
use super::{Coordinates, Field, GeneralField, Ring, Size};
use crate::integer::{primes_up_to, word};
use crate::memory::Spare;
use crate::random::Rng;
use num_bigint::BigUint;
use std::sync::Arc;

/// What stands for the element 0, which has no logarithm. It is larger than every logarithm.
const ZERO: u32 = u32::MAX;

/// Beyond this the tables are so far out of the near caches that a sum is slower than a product in the general field.
const MOST_ELEMENTS: u64 = 400_000;

pub(crate) struct Logarithms {
    /// The same field with ordinary elements, in which `generator` is g.
    general: Arc<GeneralField>,
    generator: Words,
    p: u32,
    /// q − 1, the order of g.
    order: u32,
    /// The logarithm of −1.
    minus_one: u32,
    /// The logarithm of each element, at its index.
    logarithms: Vec<u32>,
    /// Z(k) at k.
    zech: Vec<u32>,
    /// The claim on the memory of both tables.
    _memory: Spare,
}

impl Logarithms {
    /// Whether a field is an extension that is small enough for the tables.
    pub fn suits(size: &Size) -> bool {
        size.degree > 1 && size.q <= MOST_ELEMENTS.into()
    }

    /// Builds the tables, for a field that passes [`Self::suits`]. `None` if the memory cannot be spared.
    pub fn new(general: Arc<GeneralField>) -> Option<Self> {
        let p = general.size().small_p() as u32;
        let q = p.pow(general.size().degree as u32);
        let bytes = 2 * u64::from(q) * size_of::<u32>() as u64;
        let memory = Spare::up_to(bytes);
        if memory.bytes() != bytes {
            return None;
        }
        let order = q - 1;
        let generator = first_generator(&general, order)?;
        let mut logarithms = vec![ZERO; q as usize];
        for (index, k) in indices_of_powers(&general, &generator).zip(0..order) {
            logarithms[index] = k;
        }
        let zech = zech_table(&logarithms, p);
        let minus_one = logarithms[p as usize - 1];
        Some(Self { general, generator, p, order, minus_one, logarithms, zech, _memory: memory })
    }

    /// k mod q − 1, for k < 2(q − 1). If k is below q − 1 already, the difference wraps around, and k is the smaller.
    #[inline(always)]
    fn wrapped(&self, k: u32) -> u32 {
        k.min(k.wrapping_sub(self.order))
    }

    /// a, a^p, a^(p²), …: one for each coordinate.
    fn conjugates(&self, a: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(a), |a| Some(self.conjugate(a))).take(self.size().degree)
    }
}

/// The digits of a number in this base, the lowest first, and then zeros for ever.
fn digits(number: u32, base: u32) -> impl Iterator<Item = u32> {
    std::iter::successors(Some(number), move |rest| Some(rest / base)).map(move |rest| rest % base)
}

/// The number that has these digits, the lowest first.
fn from_digits(digits: impl DoubleEndedIterator<Item = u32>, base: u32) -> u32 {
    digits.rev().fold(0, |number, digit| number * base + digit)
}

/// The number whose digits in this base are some coordinates.
fn from_coordinates(coordinates: &[BigUint], base: u32) -> u32 {
    from_digits(coordinates.iter().map(|c| c.iter_u32_digits().next().unwrap_or(0)), base)
}

fn element_at_index(f: &GeneralField, index: u32) -> Words {
    let coordinates = digits(index, f.size().small_p() as u32).take(f.size().degree);
    f.element(&coordinates.map(BigUint::from).collect::<Coordinates>())
}

/// The primes that divide n.
fn prime_factors(n: u64) -> Vec<u64> {
    let mut factors = primes_up_to(n.isqrt());
    factors.retain(|&l| n.is_multiple_of(l));
    let mut rest = n;
    for &l in &factors {
        while rest.is_multiple_of(l) {
            rest /= l;
        }
    }
    if rest > 1 {
        factors.push(rest);
    }
    factors
}

/// The element of least index that has the full `order`, which is q − 1.
fn first_generator(f: &GeneralField, order: u32) -> Option<Words> {
    let order = u64::from(order);
    let factors = prime_factors(order);
    // The indices below p are the elements of F_p, which do not generate an extension.
    let indices = f.size().small_p()..=order;
    let mut candidates = indices.map(|index| element_at_index(f, index as u32));
    candidates.find(|g| factors.iter().all(|l| f.pow_word(g, order / l) != f.one()))
}

/// Z(k) for each k, from the logarithm at each index.
fn zech_table(logarithms: &[u32], p: u32) -> Vec<u32> {
    let mut zech = vec![ZERO; logarithms.len() - 1];
    // Adding 1 to an element changes only the lowest digit of its index. So within a run of p indices, each element
    // plus 1 is the next, and the last plus 1 is the first.
    for run in logarithms.chunks(p as usize) {
        let successors = run[1..].iter().chain(&run[..1]);
        for (&k, &successor) in run.iter().zip(successors) {
            if k != ZERO {
                zech[k as usize] = successor;
            }
        }
    }
    zech
}

/// The lower and the upper half of the coordinates of an element, each as the digits of one number.
#[derive(Clone, Copy)]
struct Halves {
    lower: usize,
    upper: usize,
}

/// The indices of 1, g, g², …, with a few looks into tables for each in place of a product.
///
/// Multiplying by g is linear. So the image of an element is the sum of the images of its two halves, and those are in two
/// short tables. Images are written in base 2p − 1, where they add with no carries. A third table takes the digits mod p.
fn indices_of_powers(f: &GeneralField, g: &Words) -> impl Iterator<Item = usize> {
    let p = f.size().small_p() as u32;
    let wide_base = 2 * p - 1;
    let lower_digits = f.size().degree.div_ceil(2);
    let lower_values = p.pow(lower_digits as u32);
    let upper_values = p.pow((f.size().degree - lower_digits) as u32);
    let image = |index: u32| {
        let coordinates = f.coordinates(&f.mul(&element_at_index(f, index), g));
        let (lower, upper) = coordinates.split_at(lower_digits);
        Halves {
            lower: from_coordinates(lower, wide_base) as usize,
            upper: from_coordinates(upper, wide_base) as usize,
        }
    };
    let images_of_lower: Vec<Halves> = (0..lower_values).map(image).collect();
    let images_of_upper: Vec<Halves> =
        (0..upper_values).map(|upper| image(upper * lower_values)).collect();
    let in_base_p = digits_mod_p(p, wide_base, lower_digits);
    let times_g = move |power: &Halves| {
        let first = images_of_lower[power.lower];
        let second = images_of_upper[power.upper];
        Some(Halves {
            lower: in_base_p[first.lower + second.lower] as usize,
            upper: in_base_p[first.upper + second.upper] as usize,
        })
    };
    let one = Halves { lower: 1, upper: 0 };
    std::iter::successors(Some(one), times_g)
        .map(move |power| power.lower + power.upper * lower_values as usize)
}

/// For each number of `len` digits in `wide_base`, the number in base p that has the same digits mod p.
fn digits_mod_p(p: u32, wide_base: u32, len: usize) -> Vec<u32> {
    let mut table = vec![0];
    for _ in 0..len {
        let mut longer = Vec::with_capacity(table.len() * wide_base as usize);
        for upper_digits in table {
            longer.extend((0..wide_base).map(|digit| upper_digits * p + digit % p));
        }
        table = longer;
    }
    table
}

impl Ring for Logarithms {
    type Elem = u32;

    #[inline]
    fn zero(&self) -> u32 {
        ZERO
    }

    #[inline]
    fn one(&self) -> u32 {
        0
    }

    #[inline]
    fn add(&self, &a: &u32, &b: &u32) -> u32 {
        if a == ZERO || b == ZERO {
            // `ZERO` is the largest value, so this is the other term.
            return a.min(b);
        }
        // g^a + g^b = g^a · (1 + g^(b − a))
        let difference = self.wrapped(b + self.order - a);
        self.mul(&a, &self.zech[difference as usize])
    }

    #[inline]
    fn sub(&self, a: &u32, b: &u32) -> u32 {
        self.add(a, &self.neg(b))
    }

    #[inline]
    fn neg(&self, a: &u32) -> u32 {
        self.mul(a, &self.minus_one)
    }

    #[inline]
    fn mul(&self, &a: &u32, &b: &u32) -> u32 {
        if a == ZERO || b == ZERO { ZERO } else { self.wrapped(a + b) }
    }

    fn integer(&self, n: i64) -> u32 {
        self.logarithms[n.rem_euclid(self.p.into()) as usize]
    }

    fn times(&self, n: i64, a: &u32) -> u32 {
        self.mul(&self.integer(n), a)
    }
}

impl Field for Logarithms {
    fn size(&self) -> &Size {
        self.general.size()
    }

    fn element(&self, coordinates: &[BigUint]) -> u32 {
        self.logarithms[from_coordinates(coordinates, self.p) as usize]
    }

    fn coordinates(&self, &a: &u32) -> Coordinates {
        let f = &self.general;
        let element = if a == ZERO { f.zero() } else { f.pow_word(&self.generator, a.into()) };
        f.coordinates(&element)
    }

    fn random(&self, rng: &mut Rng) -> u32 {
        self.logarithms[rng.word() as usize % self.logarithms.len()]
    }

    #[inline]
    fn fingerprint(&self, &a: &u32) -> u64 {
        a.into()
    }

    #[inline]
    fn inverse(&self, &a: &u32) -> u32 {
        if a == ZERO { ZERO } else { self.wrapped(self.order - a) }
    }

    fn invert_all(&self, values: &mut [u32]) -> bool {
        if values.contains(&ZERO) {
            return false;
        }
        for value in values {
            *value = self.inverse(value);
        }
        true
    }

    fn character(&self, &a: &u32) -> i8 {
        match a {
            ZERO => 0,
            _ if a % 2 == 0 => 1,
            _ => -1,
        }
    }

    fn conjugate(&self, &a: &u32) -> u32 {
        if a == ZERO { ZERO } else { word::mul(a.into(), self.p.into(), self.order.into()) as u32 }
    }

    fn norm(&self, &a: &u32) -> u32 {
        self.conjugates(a).fold(self.one(), |product, a| self.mul(&product, &a))
    }

    fn trace(&self, &a: &u32) -> u32 {
        self.conjugates(a).fold(ZERO, |sum, a| self.add(&sum, &a))
    }

    /// An even logarithm is halved. For p = 2 the order of g is odd, so adding it makes an odd logarithm even.
    fn square_root(&self, &a: &u32, _: &mut Rng) -> Option<u32> {
        match a {
            ZERO => Some(ZERO),
            _ if a % 2 == 0 => Some(a / 2),
            _ => (self.p == 2).then_some((a + self.order) / 2),
        }
    }
}
