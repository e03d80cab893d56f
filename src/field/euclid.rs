//! Inverses and quadratic characters mod n by the binary gcd (Kaliski, "The Montgomery inverse and
//! its applications"). The time depends on the value, which is no secret here.

use super::{Montgomery, Ring};
use std::hint::select_unpredictable;

/// What the gcd of a unit a and n finds.
struct Gcd<const N: usize> {
    /// a · cofactor ≡ ± 2^halvings, with the minus sign if `negative`.
    cofactor: [u64; N],
    halvings: usize,
    negative: bool,
    /// Whether the Jacobi symbol (a/n) is −1.
    non_residue: bool,
}

impl<const N: usize> Montgomery<N> {
    /// 1/a, for a unit.
    pub fn inverse(&self, a: &[u64; N]) -> [u64; N] {
        // The stored aR has the cofactor 2^halvings/aR, and R/a is wanted.
        let Gcd { cofactor: mut inverse, halvings, negative, .. } = self.gcd(a);
        let (radix_bits, mut power) = (64 * self.len(), [0; N]);
        let mut missing = 2 * radix_bits - halvings;
        while missing >= radix_bits {
            (inverse, missing) = (self.encode(inverse.into_iter()), missing - radix_bits);
        }
        power[missing / 64] = 1 << (missing % 64);
        let inverse = self.mul(&inverse, &self.encode(power.into_iter()));
        select_unpredictable(negative, self.neg(&inverse), inverse)
    }

    /// The Jacobi symbol of a unit. R is a square, so the stored value has the same.
    pub fn jacobi(&self, a: &[u64; N]) -> i8 {
        if self.gcd(a).non_residue { -1 } else { 1 }
    }

    /// Throughout, n = us + vr, which bounds r and s, and as ≡ ± 2^halvings v.
    #[inline(never)]
    fn gcd(&self, a: &[u64; N]) -> Gcd<N> {
        let len = self.len();
        let (mut u, mut v, mut r, mut s) = (self.modulus, *a, [0; N], [0; N]);
        s[0] = 1;
        // Only bit 1 of `flips` counts.
        let (mut halvings, mut negative, mut flips) = (0, false, 0);
        loop {
            let shift = (v[0] | 1 << 63).trailing_zeros();
            let pair = |high: u64, low: u64| u128::from(high) << 64 | u128::from(low);
            for i in 0..len {
                v[i] = (pair(if i + 1 < len { v[i + 1] } else { 0 }, v[i]) >> shift) as u64;
            }
            for i in (0..len).rev() {
                r[i] = (pair(r[i], if i > 0 { r[i - 1] } else { 0 }) << shift >> 64) as u64;
            }
            halvings += shift as usize;
            flips ^= (u[0] ^ u[0] >> 1) & u64::from(shift) << 1;
            if N > 1 && v[0] & 1 == 0 {
                continue;
            }
            let (mut rise, mut fall, mut sum) = ([0; N], [0; N], [0; N]);
            let (mut swap, mut other, mut carry) = (false, false, false);
            for i in 0..len {
                (rise[i], swap) = v[i].borrowing_sub(u[i], swap);
            }
            for i in 0..len {
                (fall[i], other) = u[i].borrowing_sub(v[i], other);
            }
            if swap == other {
                return Gcd { cofactor: s, halvings, negative, non_residue: flips & 2 != 0 };
            }
            for i in 0..len {
                (sum[i], carry) = r[i].carrying_add(s[i], carry);
            }
            flips ^= select_unpredictable(swap, u[0] & v[0], 0);
            negative ^= swap;
            for i in 0..len {
                u[i] = select_unpredictable(swap, v[i], u[i]);
                v[i] = select_unpredictable(swap, fall[i], rise[i]);
                r[i] = select_unpredictable(swap, s[i], r[i]);
            }
            s = sum;
        }
    }
}
