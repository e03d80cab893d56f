//! Lenstra's elliptic curve method of factoring, on Montgomery curves with x-only arithmetic
//! (Montgomery, "Speeding the Pollard and elliptic curve methods of factorization").

use crate::field::{Montgomery, Ring, with_limbs};
use crate::integer::primes_up_to;
use crate::watch::{Cancelled, Watch};
use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::One;

/// The second stage goes this many times as far as the first, and so takes about as long.
const SECOND_STAGE: u64 = 60;

/// The giant step of the second stage: 2 · 3 · 5 · 7.
const WHEEL: u64 = 210;

/// The primes that both stages need.
pub(super) struct Bounds {
    first: u64,
    primes: Vec<u64>,
}

impl Bounds {
    /// For a first bound of at least 2 · [`WHEEL`].
    pub fn new(first: u64) -> Self {
        Self { first, primes: primes_up_to(first * SECOND_STAGE) }
    }
}

/// A proper factor of the odd composite n, if curve number `index` finds one.
pub(super) fn try_curve(
    n: &BigUint,
    bounds: &Bounds,
    index: u64,
    watch: &dyn Watch,
) -> Result<Option<BigUint>, Cancelled> {
    with_limbs!(n.bits(), N => Attempt::<N>::run(n, bounds, index, watch); 2 3 4 6 9 16; 65)
}

/// (X : Z).
type XLine<const N: usize> = [[u64; N]; 2];

struct Attempt<const N: usize> {
    ring: Montgomery<N>,
    /// (A + 2)/4.
    a24: [u64; N],
}

impl<const N: usize> Attempt<N> {
    fn run(
        n: &BigUint,
        bounds: &Bounds,
        index: u64,
        watch: &dyn Watch,
    ) -> Result<Option<BigUint>, Cancelled> {
        let r = Montgomery::<N>::new(n);
        let proper = |value: BigUint| Some(value.gcd(n)).filter(|gcd| !gcd.is_one() && gcd != n);
        // Suyama's curves have 12 dividing their order.
        let sigma = r.integer(index as i64 + 6);
        let (u, v) = (r.sub(&r.square(&sigma), &r.integer(5)), r.times(4, &sigma));
        let mut point = [r.cube(&u), r.cube(&v)];
        let bottom = r.decode(&r.times(16, &r.mul(&point[0], &v)));
        let Some(inverse) = bottom.modinv(n) else { return Ok(proper(bottom)) };
        let top = r.mul(&r.cube(&r.sub(&v, &u)), &r.add(&r.times(3, &u), &v));
        let curve = Self { a24: r.mul(&top, &r.encode(inverse.iter_u64_digits())), ring: r };

        let (small, large) =
            bounds.primes.split_at(bounds.primes.partition_point(|&l| l <= bounds.first));
        for &l in small {
            watch.check()?;
            point = curve.multiple(l.pow(bounds.first.ilog(l)), &point);
        }
        match proper(curve.ring.decode(&point[1])) {
            None => Ok(proper(curve.ring.decode(&curve.second_stage(&point, large, watch)?))),
            found => Ok(found),
        }
    }

    /// A product that vanishes mod a prime factor if the point's order there is one of `primes`.
    /// A prime gW ± b takes the point to zero exactly if gW and b times it have the same x.
    fn second_stage(
        &self,
        point: &XLine<N>,
        primes: &[u64],
        watch: &dyn Watch,
    ) -> Result<[u64; N], Cancelled> {
        let (r, twice) = (&self.ring, self.double(point));
        let mut odd = vec![*point, self.add(&twice, point, point)];
        for k in 2..=WHEEL as usize / 4 {
            odd.push(self.add(&odd[k - 1], &twice, &odd[k - 2]));
        }
        let nearest = |l: u64| (l + WHEEL / 2) / WHEEL;
        let (step, mut g) =
            (self.multiple(WHEEL, point), primes.first().map_or(2, |&l| nearest(l)));
        let (mut before, mut giant) = (self.multiple(g - 1, &step), self.multiple(g, &step));
        let mut product = r.one();
        for &l in primes {
            while g < nearest(l) {
                watch.check()?;
                (before, giant, g) = (giant, self.add(&giant, &step, &before), g + 1);
            }
            let baby = &odd[(l.abs_diff(g * WHEEL) / 2) as usize];
            product = r.mul(&product, &r.cross(&giant[0], &baby[1], &baby[0], &giant[1]));
        }
        Ok(product)
    }

    fn double(&self, [x, z]: &XLine<N>) -> XLine<N> {
        let r = &self.ring;
        let (sum, difference) = (r.square(&r.add(x, z)), r.square(&r.sub(x, z)));
        let four_xz = r.sub(&sum, &difference);
        [
            r.mul(&sum, &difference),
            r.mul(&four_xz, &r.add(&difference, &r.mul(&self.a24, &four_xz))),
        ]
    }

    /// p + q, given p − q.
    fn add(&self, p: &XLine<N>, q: &XLine<N>, difference: &XLine<N>) -> XLine<N> {
        let r = &self.ring;
        let u = r.mul(&r.sub(&p[0], &p[1]), &r.add(&q[0], &q[1]));
        let v = r.mul(&r.add(&p[0], &p[1]), &r.sub(&q[0], &q[1]));
        [
            r.mul(&difference[1], &r.square(&r.add(&u, &v))),
            r.mul(&difference[0], &r.square(&r.sub(&u, &v))),
        ]
    }

    /// kp for k ≥ 1, by Montgomery's ladder.
    fn multiple(&self, k: u64, p: &XLine<N>) -> XLine<N> {
        let ladder = (0..k.ilog2()).rev().fold((*p, self.double(p)), |(low, high), bit| {
            let middle = self.add(&low, &high, p);
            if k >> bit & 1 == 1 {
                (middle, self.double(&high))
            } else {
                (self.double(&low), middle)
            }
        });
        ladder.0
    }
}
