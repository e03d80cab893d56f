//! Arithmetic on a different curve y² = x³ + ax + b in each lane, each over a prime of its own.
//!
//! The primes are below 2^48. So a product is reduced if its factors are sums of two reduced values each, or if
//! one is reduced and the other a sum of four.

use super::SmallCurve;
use crate::simd::{Lanes, MAX_WIDTH, Moduli};
use bytemuck::cast;

/// A number for each lane.
pub(super) type Numbers = [u64; MAX_WIDTH];

/// (x/z², y/z³). Whatever step has no general formula leaves z = 0, and so does every step after it.
#[derive(Clone, Copy)]
pub(super) struct Jacobian<V> {
    pub x: V,
    pub y: V,
    pub z: V,
}

pub(super) type Affine<V> = [V; 2];

#[derive(Clone, Copy)]
pub(super) struct Curves<S: Lanes> {
    pub s: S,
    pub m: Moduli<S::Vector>,
    pub primes: Numbers,
    pub one: S::Vector,
    pub a: S::Vector,
    pub b: S::Vector,
}

impl<S: Lanes> Curves<S> {
    #[inline(always)]
    pub fn new(s: S, curves: &[SmallCurve; MAX_WIDTH]) -> Self {
        let mut words = [[0; MAX_WIDTH]; 5];
        for (lane, &SmallCurve { p, a, b }) in curves.iter().enumerate().take(S::WIDTH) {
            (words[0][lane], words[1][lane]) = (S::word(p as i64), S::reciprocal(p));
            for (words, value) in words[2..].iter_mut().zip([1, a, b]) {
                words[lane] =
                    S::tight_word(((u128::from(value) << S::RADIX_BITS) % u128::from(p)) as u64, p);
            }
        }
        let m = Moduli { value: s.read(&words[0], 0), reciprocal: s.read(&words[1], 0) };
        Self {
            s,
            m,
            primes: curves.map(|curve| curve.p),
            one: s.read(&words[2], 0),
            a: s.read(&words[3], 0),
            b: s.read(&words[4], 0),
        }
    }

    #[inline(always)]
    pub fn mul(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.s.mul(a, b, self.m)
    }

    #[inline(always)]
    pub fn add(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.s.add(a, b)
    }

    /// For a reduced b.
    #[inline(always)]
    pub fn sub(&self, a: S::Vector, b: S::Vector) -> S::Vector {
        self.s.sub(a, b, self.m)
    }

    /// Of a sum of up to four reduced values.
    #[inline(always)]
    pub fn reduced(&self, a: S::Vector) -> S::Vector {
        self.s.settle(a, self.m)
    }

    #[inline(always)]
    pub fn neg(&self, a: S::Vector) -> S::Vector {
        self.reduced(self.sub(self.s.splat(0), a))
    }

    /// A bit for each lane in which the two are the same.
    #[inline(always)]
    pub fn equal(&self, a: S::Vector, b: S::Vector) -> u8 {
        let keys = [self.s.key(a, self.m), self.s.key(b, self.m)];
        let (a, b) = bytemuck::cast_slice::<_, u64>(&keys).split_at(S::WIDTH);
        (0..S::WIDTH).fold(0, |lanes, i| lanes | u8::from(a[i] == b[i]) << i)
    }

    #[inline(always)]
    pub fn zeros(&self, a: S::Vector) -> u8 {
        self.equal(a, self.s.splat(0))
    }

    /// All ones in the lanes whose number has this bit.
    #[inline(always)]
    fn mask(&self, numbers: &Numbers, bit: usize) -> S::Words {
        let s = self.s;
        s.minus(s.repeat(0), s.and(s.shift_down(cast(s.read(numbers, 0)), bit), s.repeat(1)))
    }

    #[inline(always)]
    fn select(&self, mask: S::Words, yes: S::Vector, no: S::Vector) -> S::Vector {
        cast(self.s.plus(cast(no), self.s.and(mask, self.s.minus(cast(yes), cast(no)))))
    }

    /// `yes` in the lanes that have their bit set.
    #[inline(always)]
    pub fn choose(&self, lanes: u8, yes: S::Vector, no: S::Vector) -> S::Vector {
        self.select(self.mask(&std::array::from_fn(|i| u64::from(lanes >> i)), 0), yes, no)
    }

    /// From the low bits up, so that the squares and the products run side by side.
    #[inline(always)]
    fn pow(&self, mut square: S::Vector, exponents: &Numbers) -> S::Vector {
        let mut power = self.one;
        for bit in 0..length::<S>(exponents) {
            power = self.mul(power, self.select(self.mask(exponents, bit), square, self.one));
            square = self.mul(square, square);
        }
        power
    }

    /// 1/a, and 0 for a = 0.
    #[inline(always)]
    pub fn inverse(&self, a: S::Vector) -> S::Vector {
        self.pow(a, &self.primes.map(|p| p - 2))
    }

    /// The k-th of some values of x that have nothing to do with the curve.
    #[inline(always)]
    pub fn abscissa(&self, k: u64) -> S::Vector {
        let share = u128::from((k + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15));
        self.s
            .read(&self.primes.map(|p| S::tight_word(((u128::from(p) * share) >> 64) as u64, p)), 0)
    }

    #[inline(always)]
    pub fn cubic(&self, x: S::Vector) -> S::Vector {
        self.reduced(self.add(self.mul(self.add(self.mul(x, x), self.a), x), self.b))
    }

    /// The lanes in which x belongs to a point of the curve alone, and those in which it belongs to one of the twist.
    #[inline(always)]
    pub fn sides(&self, x: S::Vector) -> [u8; 2] {
        let character = self.pow(self.cubic(x), &self.primes.map(|p| p / 2));
        [self.equal(character, self.one), self.zeros(self.add(character, self.one))]
    }

    #[inline(always)]
    pub fn double(&self, Jacobian { x, y, z }: Jacobian<S::Vector>) -> Jacobian<S::Vector> {
        let (xx, zz, two_y) = (self.mul(x, x), self.mul(z, z), self.add(y, y));
        let rise = self
            .reduced(self.add(self.add(xx, xx), self.add(xx, self.mul(self.a, self.mul(zz, zz)))));
        let (two_yy, four_yy) = (self.mul(two_y, y), self.mul(two_y, two_y));
        let start = self.mul(x, four_yy);
        let x = self.reduced(self.sub(self.sub(self.mul(rise, rise), start), start));
        let y =
            self.reduced(self.sub(self.mul(rise, self.sub(start, x)), self.mul(two_yy, four_yy)));
        Jacobian { x, y, z: self.mul(two_y, z) }
    }

    #[inline(always)]
    pub fn sum(&self, p: Jacobian<S::Vector>, [x, y]: Affine<S::Vector>) -> Jacobian<S::Vector> {
        let zz = self.mul(p.z, p.z);
        let (run, rise) =
            (self.sub(self.mul(x, zz), p.x), self.sub(self.mul(self.mul(y, p.z), zz), p.y));
        let square = self.mul(run, run);
        let (start, cube) = (self.mul(p.x, square), self.mul(run, square));
        let x =
            self.reduced(self.sub(self.sub(self.sub(self.mul(rise, rise), start), start), cube));
        let y = self.reduced(self.sub(self.mul(rise, self.sub(start, x)), self.mul(p.y, cube)));
        Jacobian { x, y, z: self.mul(run, p.z) }
    }

    #[inline(always)]
    pub fn jacobian(&self, [x, y]: Affine<S::Vector>) -> Jacobian<S::Vector> {
        Jacobian { x, y, z: self.one }
    }

    #[inline(always)]
    fn select_point(
        &self,
        mask: S::Words,
        yes: Jacobian<S::Vector>,
        no: Jacobian<S::Vector>,
    ) -> Jacobian<S::Vector> {
        Jacobian {
            x: self.select(mask, yes.x, no.x),
            y: self.select(mask, yes.y, no.y),
            z: self.select(mask, yes.z, no.z),
        }
    }

    /// nP, for each n above 0.
    #[inline(always)]
    pub fn multiple(&self, n: &Numbers, point: Affine<S::Vector>) -> Jacobian<S::Vector> {
        let (mut sum, any) = (self.jacobian(point), n[..S::WIDTH].iter().fold(0, |any, n| any | n));
        // The bits below each lane's leading one.
        let begun = n.map(|n| (1 << n.ilog2()) - 1);
        for bit in (0..length::<S>(n) - 1).rev() {
            let mut next = self.double(sum);
            if any >> bit & 1 == 1 {
                next = self.select_point(self.mask(n, bit), self.sum(next, point), next);
            }
            sum = self.select_point(self.mask(&begun, bit), next, sum);
        }
        sum
    }

    /// The lanes in which nP = 0 for the points above x, by Montgomery's ladder, whose formulas have no exceptions.
    #[inline(always)]
    pub fn annihilates(&self, n: &Numbers, x: S::Vector) -> u8 {
        let (zero, two_b) = (self.s.splat(0), self.add(self.b, self.b));
        let four_b = self.reduced(self.add(two_b, two_b));
        let (mut low, mut high) = ([self.one, zero], [x, self.one]);
        for bit in (0..length::<S>(n)).rev() {
            let mask = self.mask(n, bit);
            let (xx, zz) = (self.mul(low[0], high[0]), self.mul(low[1], high[1]));
            let (left, right) = (self.mul(low[0], high[1]), self.mul(low[1], high[0]));
            let (gap, odd) = (
                self.sub(left, right),
                self.mul(self.add(xx, self.mul(self.a, zz)), self.add(left, right)),
            );
            let z = self.mul(gap, gap);
            let sum = [
                self.reduced(self.sub(
                    self.add(self.add(odd, odd), self.mul(self.mul(four_b, zz), zz)),
                    self.mul(x, z),
                )),
                z,
            ];

            let [u, w] = [self.select(mask, high[0], low[0]), self.select(mask, high[1], low[1])];
            let (uu, ww, two_uw) = (self.mul(u, u), self.mul(w, w), self.mul(self.add(u, u), w));
            let (a_ww, four_b_ww) = (self.mul(self.a, ww), self.mul(four_b, ww));
            let (less, more) = (self.sub(uu, a_ww), self.add(uu, a_ww));
            let twice = [
                self.reduced(self.sub(self.mul(less, less), self.mul(four_b_ww, two_uw))),
                self.reduced(
                    self.add(self.mul(more, self.add(two_uw, two_uw)), self.mul(four_b_ww, ww)),
                ),
            ];
            for i in 0..2 {
                (low[i], high[i]) =
                    (self.select(mask, sum[i], twice[i]), self.select(mask, twice[i], sum[i]));
            }
        }
        self.zeros(low[1])
    }
}

/// The bits of the largest.
#[inline(always)]
fn length<S: Lanes>(numbers: &Numbers) -> usize {
    (u64::BITS - numbers[..S::WIDTH].iter().fold(0, |any, n| any | n).leading_zeros()) as usize
}
