//! The ring (Z/m)[z]/(M) for a small m, where a whole schoolbook product fits 32-bit lanes unreduced.
//! It reduces mod M by Barrett's method, as [`crate::ntt::Barrett`] does.

mod in_bytes;
mod in_words;

use crate::simd::{Backend, kernel};
pub(crate) use in_bytes::InBytes;
use in_words::InWords;

/// From a < 2m to a < m. Where the difference wraps around, a is the smaller.
#[inline(always)]
fn normalise(a: u32, m: u32) -> u32 {
    a.min(a.wrapping_sub(m))
}

enum Products {
    Bytes(InBytes),
    Words(InWords),
}

pub(crate) struct SmallRing {
    backend: Backend,
    m: u32,
    /// ⌊(2^32 − 1)/m⌋
    inverse: u32,
    products: Products,
}

impl SmallRing {
    /// Whether sums of so many products mod m fit: they stay below 2^32, or m divides that.
    pub fn fits(m: u64, degree: usize) -> bool {
        m <= 1 << 15 && (m.is_power_of_two() || m * m * (degree as u64) < 1 << 32)
    }

    /// From the n lower coefficients of the monic M, if the ring fits.
    pub fn new(m: u64, low: &[u64]) -> Option<Self> {
        let (m, degree) = (u32::try_from(m).ok().filter(|_| Self::fits(m, low.len()))?, low.len());
        let tail: Vec<u32> = low.iter().rev().map(|&c| (m - c as u32) % m).collect();
        let (backend, mut reciprocal) = (Backend::current(), vec![1; degree]);
        backend.vectorise(
            kernel::SmallField,
            #[inline(always)]
            || {
                for k in (0..degree - 1).rev() {
                    let products = reciprocal[k + 1..].iter().zip(&tail).map(|(a, b)| a * b);
                    reciprocal[k] = products.fold(0, u32::wrapping_add) % m;
                }
            },
        );
        // The standard moduli have a short tail, and so a cheap last product.
        let unused = tail.iter().take_while(|&&c| c == 0).count();
        let tail: Vec<u64> = tail[unused..].iter().rev().map(|&c| c.into()).collect();
        let reciprocal: Vec<u64> = reciprocal.into_iter().map(u64::from).collect();
        let products = match u8::try_from(m) {
            Ok(m @ ..=InBytes::MOST) => {
                Products::Bytes(InBytes::new(backend, m, &tail, &reciprocal))
            }
            _ => Products::Words(InWords::new(backend, m, &tail, &reciprocal)),
        };
        Some(Self { backend, m, inverse: u32::MAX / m, products })
    }

    /// The same ring on packed elements, if m is small enough.
    pub fn in_bytes(&self) -> Option<&InBytes> {
        match &self.products {
            Products::Bytes(ring) => Some(ring),
            Products::Words(_) => None,
        }
    }

    /// out = Σ ab, where any factor may be short.
    pub fn dot(&self, pairs: &[[&[u64]; 2]], out: &mut [u64]) {
        match &self.products {
            Products::Bytes(ring) => ring.dot_of_words(pairs, out),
            Products::Words(ring) => ring.dot(pairs, out),
        }
    }

    /// out = c mod M, for up to 2n coefficients.
    pub fn reduce(&self, c: &[u64], out: &mut [u64]) {
        match &self.products {
            Products::Bytes(ring) => ring.reduce(c, out),
            Products::Words(ring) => ring.reduce(c, out),
        }
    }

    /// a ← a + b, or a − b.
    pub fn add(&self, a: &mut [u64], b: &[u64], subtract: bool) {
        let m = self.m;
        self.backend.vectorise(
            kernel::SmallField,
            #[inline(always)]
            move || {
                for (a, &b) in a.iter_mut().zip(b) {
                    *a = normalise(*a as u32 + if subtract { m - b as u32 } else { b as u32 }, m)
                        .into();
                }
            },
        );
    }

    /// a ← a + cb, for a number c.
    pub fn add_multiple(&self, a: &mut [u64], c: u64, b: &[u64]) {
        let (m, inverse) = (self.m, u64::from(self.inverse));
        self.backend.vectorise(
            kernel::SmallField,
            #[inline(always)]
            move || {
                for (a, &b) in a.iter_mut().zip(b) {
                    let sum = *a as u32 + c as u32 * b as u32;
                    *a = normalise(sum - ((u64::from(sum) * inverse) >> 32) as u32 * m, m).into();
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::field::Ring;

    fn by_long_division(mut c: Vec<u64>, low: &[u64], m: u64) -> Vec<u64> {
        while c.len() > low.len() {
            let (top, start) = (c.pop().unwrap(), c.len() - low.len());
            c[start..].iter_mut().zip(low).for_each(|(c, low)| *c = (*c + (m - top) * low) % m);
        }
        c.resize(low.len(), 0);
        c
    }

    #[test]
    fn sums_of_products_agree_with_long_division() {
        let mut rng = fastrand::Rng::with_seed(8);
        let moduli = (2..=33).chain([127, 128, 129, 2179, 1 << 15]);
        for (m, n) in moduli.flat_map(|m| [1, 3, 10, 63, 64, 65, 130, 900].map(|n| (m, n))) {
            // Every other ring has the largest coefficients, or else a modulus with a short tail.
            let (largest, tail) =
                (rng.bool(), if rng.bool() { n } else { rng.usize(0..=n.min(9)) });
            let short = rng.usize(1..=n);
            let mut draw = |len| -> Vec<u64> {
                (0..len).map(|_| if largest { m - 1 } else { rng.u64(..m) }).collect()
            };
            let low = [draw(tail), vec![0; n - tail]].concat();
            let [a, b, c, long] = [n, n, short, n + short].map(&mut draw);
            let (ring, mut out) = (SmallRing::new(m, &low).unwrap(), vec![1; n]);
            for pairs in [&[[&a[..], &b]][..], &[[&c, &c]], &[[&a, &c], [&b, &a], [&c, &b]]] {
                let mut sum = vec![0; 2 * n];
                for (i, a, b) in pairs
                    .iter()
                    .flat_map(|[a, b]| a.iter().enumerate().map(move |(i, a)| (i, a, b)))
                {
                    sum[i..].iter_mut().zip(*b).for_each(|(sum, b)| *sum += a * b);
                }
                ring.dot(pairs, &mut out);
                assert_eq!(
                    out,
                    by_long_division(sum.iter().map(|c| c % m).collect(), &low, m),
                    "{m}, {n}"
                );
            }
            if let Some(bytes) = ring.in_bytes() {
                let pack = |c: &[u64]| bytes.pack(c.iter().map(|&c| c as u8));
                ring.dot(&[[&a, &b], [&b, &b]], &mut out);
                let [a, b] = [pack(&a), pack(&b)];
                assert_eq!(bytes.mul(&bytes.add(&a, &b), &b), pack(&out), "{m}, {n}");
                assert_eq!(bytes.sub(&pack(&out), &bytes.square(&b)), bytes.mul(&b, &a));
            }
            ring.reduce(&long, &mut out);
            assert_eq!(out, by_long_division(long, &low, m), "{m}, {n}");
        }
    }
}
