//! Lenstra's elliptic curve method of factoring (Montgomery, "Speeding the Pollard and elliptic curve methods of
//! factorization").
//!
//! We compute mod n on a curve By² = x³ + Ax² + x. A point is held as (X : Z) with x = X/Z, and y is never needed.
//! Modulo a prime factor of n, the point has some order. If that order has only small primes, then a multiple of
//! the point is zero modulo the factor, and its Z shares the factor with n. So a factor shows up as an inversion
//! mod n that fails, and is passed up as the error [`Halt::Divisor`].
//!
//! The *first stage* multiplies the point by all small prime powers. The *second stage* allows the order one larger
//! prime. [`Bounds`] has the primes of both. Several curves are tried at once, one in each *lane* of a vector
//! register.

use super::bounds::Bounds;
use super::lanes::{self, Lanewise, LanewiseWork};
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;
use std::ops::Range;

/// One try at splitting the odd composite n, with as many curves as there are lanes.
#[derive(Clone, Copy)]
pub(super) struct Attempt<'a> {
    pub n: &'a BigUint,
    pub bounds: &'a Bounds,
    /// Different numbers give different curves.
    pub number: u64,
    pub watch: &'a dyn Watch,
}

impl Attempt<'_> {
    /// Returns the number of curves that were tried, and a proper factor if one of them has found one.
    pub fn make(self) -> Result<(u64, Option<BigUint>), Cancelled> {
        lanes::modulo(self.n, self)
    }
}

/// Why the curves have stopped early.
enum Halt {
    /// A denominator shares this proper factor with n.
    Divisor(BigUint),
    Cancelled,
}

impl LanewiseWork for Attempt<'_> {
    type Output = Result<(u64, Option<BigUint>), Cancelled>;

    fn run<R: Lanewise>(self, ring: &R) -> Self::Output {
        let found = match Curves::new(ring, self).and_then(|(curves, x)| curves.both_stages(&x)) {
            Ok(()) => None,
            Err(Halt::Divisor(found)) => Some(found),
            Err(Halt::Cancelled) => return Err(Cancelled),
        };
        Ok((R::WIDTH as u64, found))
    }
}

/// A point as (X : Z), in each lane.
type Point<R> = [<R as Lanewise>::Values; 2];

/// One curve in each lane.
struct Curves<'a, R: Lanewise> {
    ring: &'a R,
    attempt: Attempt<'a>,
    one: R::Values,
    /// (A + 2)/4.
    a24: R::Values,
}

/// The inverses mod n of the numbers, one for each lane. If a number shares a proper factor with n, that factor is
/// the error. A multiple of n shows no factor, so its lane just goes on with 1.
fn inverses(numbers: Vec<BigUint>, n: &BigUint) -> Result<Vec<BigUint>, Halt> {
    let inverse = |a: &BigUint| {
        if let Some(inverse) = a.modinv(n) {
            return Ok(inverse);
        }
        let divisor = a.gcd(n);
        if divisor == *n { Ok(BigUint::one()) } else { Err(Halt::Divisor(divisor)) }
    };
    numbers.iter().map(inverse).collect()
}

/// Suyama's curves for σ = 6 + each of these numbers. Their orders are multiples of 12, and so more likely to have
/// only small primes.
///
/// The three lists have one entry for each curve: the numerator of the x of a point, the numerator of (A + 2)/4,
/// and the denominator of both.
fn suyama(n: &BigUint, numbers: Range<u64>) -> [Vec<BigUint>; 3] {
    let mut parts = [const { Vec::new() }; 3];
    for number in numbers {
        let sigma = BigUint::from(number + 6);
        let u = &sigma * &sigma - 5u8;
        let v = sigma * 4u8;
        // x = u³/v³ and (A + 2)/4 = (v − u)³(3u + v)/16u³v. Both are brought to the denominator 16u³v³.
        let values = [
            u.pow(6) * 16u8,
            // The numbers have no sign, and u > v for σ ≥ 6. So (v − u)³ is taken as n − ((u − v)³ mod n).
            (n - (&u - &v).pow(3) % n) * (&u * 3u8 + &v) * v.pow(2),
            (u * v).pow(3) * 16u8,
        ];
        for (part, value) in parts.iter_mut().zip(values) {
            part.push(value % n);
        }
    }
    parts
}

impl<'a, R: Lanewise> Curves<'a, R> {
    /// The curves of an attempt, and the x of a point on each.
    fn new(ring: &'a R, attempt: Attempt<'a>) -> Result<(Self, R::Values), Halt> {
        let first = attempt.number * R::WIDTH as u64;
        let [x, a24, bottom] = suyama(attempt.n, first..first + R::WIDTH as u64);
        let over_bottom = ring.encode(&inverses(bottom, attempt.n)?);
        let [x, a24] = [x, a24].map(|top| ring.mul(&ring.encode(&top), &over_bottom));
        let one = ring.encode(&vec![BigUint::one(); R::WIDTH]);
        Ok((Self { ring, attempt, one, a24 }, x))
    }

    /// Runs both stages on the point with this x. `Ok` means that no factor was found.
    fn both_stages(&self, x: &R::Values) -> Result<(), Halt> {
        let multiple = self.multiple(&self.attempt.bounds.multiplier, x)?;
        self.second_stage(self.normalised(&[multiple])?[0])
    }

    /// Tries each prime of the second stage on the point P = (x : 1).
    ///
    /// Each such prime is gW ± b, for a fixed W (the wheel), a giant step g and a baby step b. It takes P to zero
    /// modulo a factor exactly if gW · P and b · P have the same x there. So the differences of these x are all
    /// multiplied together, and the product is tested for a common factor with n.
    fn second_stage(&self, x: R::Values) -> Result<(), Halt> {
        /// The giant steps that share an inversion.
        const AT_ONCE: usize = 512;
        let r = self.ring;
        // `babies` lists the steps b, which are odd and below W/2. `pairs` has one list for each g = 1, 2, 3, …. It holds
        // the indices in `babies` of those b for which gW − b or gW + b is a prime to try.
        let Bounds { wheel, babies, pairs, .. } = self.attempt.bounds;
        let point = [x, self.one];
        let twice = self.double(&r.sum_and_difference(&x, &self.one));
        // `odd[k]` is (2k + 1)P, so b · P is `odd[b / 2]`. As b < W/2, no index above W/4 is needed.
        let mut odd = vec![point, self.add(&twice, &point, &point)];
        for k in 2..=*wheel as usize / 4 {
            odd.push(self.add(&odd[k - 1], &twice, &odd[k - 2]));
        }
        let babies =
            self.normalised(&babies.iter().map(|&b| odd[b as usize / 2]).collect::<Vec<_>>())?;
        let step = self.multiple(&(*wheel).into(), &x)?;
        // `giant` is gW · P and `next` is (g + 1)W · P, starting from g = 1.
        let mut giant = step;
        let mut next = self.double(&r.sum_and_difference(&step[0], &step[1]));
        // Two products are kept in turn, so that the processor can overlap their multiplications.
        let mut products = [self.one; 2];
        for pairs in pairs.chunks(AT_ONCE) {
            let mut giants = Vec::with_capacity(pairs.len());
            for _ in pairs {
                giants.push(giant);
                (giant, next) = (next, self.add(&next, &step, &giant));
            }
            for (giant, wanted) in self.normalised(&giants)?.iter().zip(pairs) {
                self.check()?;
                for (k, &baby) in wanted.iter().enumerate() {
                    let [_, difference] = &r.sum_and_difference(giant, &babies[usize::from(baby)]);
                    products[k % 2] = r.mul(&products[k % 2], difference);
                }
            }
        }
        // This is the test for a common factor, which `inverses` returns as its error. The inverses are thrown away.
        inverses(r.decode(&r.mul(&products[0], &products[1])), self.attempt.n).map(drop)
    }

    fn check(&self) -> Result<(), Halt> {
        self.attempt.watch.check().map_err(|Cancelled| Halt::Cancelled)
    }

    /// x = X/Z for each point. One inversion serves all, by Montgomery's trick of inverting the product of the Z.
    fn normalised(&self, points: &[Point<R>]) -> Result<Vec<R::Values>, Halt> {
        let r = self.ring;
        let mut product = self.one;
        let mut out = Vec::with_capacity(points.len());
        for [x, z] in points {
            out.push(r.mul(x, &product));
            product = r.mul(&product, z);
        }
        let mut inverse = r.encode(&inverses(r.decode(&product), self.attempt.n)?);
        for (out, [_, z]) in out.iter_mut().zip(points).rev() {
            *out = r.mul(out, &inverse);
            inverse = r.mul(&inverse, z);
        }
        Ok(out)
    }

    /// Twice a point, from its X + Z and X − Z: ((X + Z)²(X − Z)² : 4XZ((X − Z)² + a24 · 4XZ)).
    fn double(&self, [plus, minus]: &[R::Values; 2]) -> Point<R> {
        let r = self.ring;
        let plus = r.mul(plus, plus);
        let minus = r.mul(minus, minus);
        let four_xz = r.sum_and_difference(&plus, &minus)[1];
        let x = r.mul(&plus, &minus);
        let scaled = r.mul(&self.a24, &four_xz);
        [x, r.mul(&four_xz, &r.sum_and_difference(&minus, &scaled)[0])]
    }

    /// The first part of adding P and Q, each given as [X + Z, X − Z]. To get X and Z of P + Q, the two results
    /// must still be multiplied by Z and by X of P − Q.
    fn cross(&self, p: &[R::Values; 2], q: &[R::Values; 2]) -> Point<R> {
        let r = self.ring;
        r.sum_and_difference(&r.mul(&p[1], &q[0]), &r.mul(&p[0], &q[1])).map(|a| r.mul(&a, &a))
    }

    /// p + q, given p − q.
    fn add(&self, p: &Point<R>, q: &Point<R>, difference: &Point<R>) -> Point<R> {
        let r = self.ring;
        let [x, z] =
            self.cross(&r.sum_and_difference(&p[0], &p[1]), &r.sum_and_difference(&q[0], &q[1]));
        [r.mul(&x, &difference[1]), r.mul(&z, &difference[0])]
    }

    /// k times the point (x : 1), for k ≥ 1, by Montgomery's ladder.
    fn multiple(&self, k: &BigUint, x: &R::Values) -> Result<Point<R>, Halt> {
        let r = self.ring;
        // With m for the bits of k that have been read, the pair is mP and (m + 1)P. Their difference is always P.
        let mut pair = [[*x, self.one], self.double(&r.sum_and_difference(x, &self.one))];
        for i in (0..k.bits() - 1).rev() {
            if i % 256 == 0 {
                self.check()?;
            }
            let bit = usize::from(k.bit(i));
            let plus_minus = [
                r.sum_and_difference(&pair[0][0], &pair[0][1]),
                r.sum_and_difference(&pair[1][0], &pair[1][1]),
            ];
            let [top, bottom] = self.cross(&plus_minus[0], &plus_minus[1]);
            pair[bit] = self.double(&plus_minus[bit]);
            pair[1 - bit] = [top, r.mul(&bottom, x)];
        }
        Ok(pair[0])
    }
}
