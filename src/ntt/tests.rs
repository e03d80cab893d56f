//! Tests the polynomial arithmetic of every back end against plain big-integer arithmetic.
//!
//! A polynomial is a list of coefficients below the modulus P, the lowest first. The code under test takes it *flat*,
//! as the *limbs* (64-bit words) of one coefficient after another. It computes modulo a *basis* of word-sized primes,
//! which *holds* a sum of products if the product of the primes is large enough for it.

use super::*;
use crate::integer::{from_limbs, limbs};
use crate::simd::Backend;
use crate::watch::Unwatched;
use num_bigint::{BigInt, BigUint};
use num_traits::{One, Zero};

/// A modulus P, with random inputs for it and the reference arithmetic.
struct Setting {
    p: BigUint,
    /// The limbs of one coefficient.
    stride: usize,
    rng: fastrand::Rng,
}

impl Setting {
    /// Moduli on both sides of limb, digit and prime-count boundaries, even ones among them.
    fn all() -> Vec<Self> {
        let mut moduli = vec![BigUint::from(2u8), 3u8.into(), 1009u16.into()];
        for bits in [20, 24, 44, 47, 51, 55, 63, 64, 96, 128, 192, 256, 259, 384, 521] {
            let power = BigUint::one() << bits;
            moduli.extend([&power - 1u8, &power + 1u8, power]);
        }
        moduli.into_iter().map(Self::of).collect()
    }

    fn of(p: BigUint) -> Self {
        Self { stride: p.to_u64_digits().len(), rng: fastrand::Rng::with_seed(p.bits()), p }
    }

    /// Reduces ±TP², where T is the most terms that a basis holds, and numbers in between. Each x must give an r
    /// with |r| < P and rM ≡ x mod P, where M is the product of the lower half of the basis.
    fn check_reduction(&mut self, backends: &[Backend]) {
        let p = BigInt::from(self.p.clone());
        for &backend in backends {
            for terms in [1, 1 << 40] {
                let convolver = self.convolver(backend);
                let most = &p * &p * convolver.room(terms);
                let between = (0..8).map(|_| &most * self.rng.i64(..) / i64::MIN);
                let numbers: Vec<BigInt> =
                    [-&most, most.clone(), BigInt::zero()].into_iter().chain(between).collect();
                let basis = convolver.holding(terms);
                let m = BigInt::from(basis.lower_product());
                for (x, r) in numbers.iter().zip(basis.reduce_integers(&numbers)) {
                    assert!(r.magnitude() < &self.p, "{x} mod {p} on {}", backend.name());
                    assert!(((r * &m - x) % &p).is_zero(), "{x} mod {p} on {}", backend.name());
                }
            }
        }
    }

    /// `len` coefficients, of one of four kinds: all P − 1; random ones mixed with 0 and P − 1; random ones mixed
    /// with P − 1; or all random. P − 1 makes the sums as large as they can be.
    fn poly(&mut self, len: usize) -> Vec<BigUint> {
        let kind = self.rng.u8(..4);
        let mut coefficient = |_| match kind {
            0 => &self.p - 1u8,
            1 if self.rng.bool() => BigUint::zero(),
            1 | 2 if self.rng.bool() => &self.p - 1u8,
            _ => {
                let random: Vec<u64> = (0..=self.stride).map(|_| self.rng.u64(..)).collect();
                from_limbs(&random) % &self.p
            }
        };
        (0..len).map(&mut coefficient).collect()
    }

    fn flat(&self, a: &[BigUint]) -> Vec<u64> {
        a.iter().flat_map(|c| limbs(c).take(self.stride)).collect()
    }

    /// ab, from one product of integers in which each coefficient has a slot of its own (Kronecker substitution).
    fn product(&self, a: &[BigUint], b: &[BigUint]) -> Vec<BigUint> {
        let slot = 2 * self.stride + 1;
        let pack = |a: &[BigUint]| {
            from_limbs(&a.iter().flat_map(|c| limbs(c).take(slot)).collect::<Vec<_>>())
        };
        let product: Vec<_> =
            limbs(&(pack(a) * pack(b))).take(slot * (a.len() + b.len() - 1)).collect();
        product.chunks(slot).map(|c| from_limbs(c) % &self.p).collect()
    }

    fn negated(&self, a: &[BigUint]) -> Vec<BigUint> {
        a.iter().map(|c| (&self.p - c) % &self.p).collect()
    }

    /// The quotient and the remainder of a by a monic h, by long division.
    fn div_rem(&self, mut a: Vec<BigUint>, h: &[BigUint]) -> (Vec<BigUint>, Vec<BigUint>) {
        let d = h.len() - 1;
        let minus_h = self.negated(h);
        a.resize(a.len().max(d), BigUint::zero());
        for top in (d..a.len()).rev() {
            a[top] %= &self.p;
            for i in 0..d {
                let term = &a[top] * &minus_h[i];
                a[top - d + i] += term;
            }
        }
        (a.split_off(d), a.iter().map(|c| c % &self.p).collect())
    }

    /// x^exponent mod h, by squaring and multiplying.
    fn power_of_x(&self, exponent: usize, h: &[BigUint]) -> Vec<BigUint> {
        let x = [BigUint::zero(), BigUint::one()];
        let mut power = vec![BigUint::one()];
        for bit in (0..=exponent.ilog2()).rev() {
            power = self.product_mod(&power, &power, h);
            if exponent >> bit & 1 == 1 {
                power = self.product_mod(&power, &x, h);
            }
        }
        power
    }

    fn product_mod(&self, a: &[BigUint], b: &[BigUint], h: &[BigUint]) -> Vec<BigUint> {
        self.div_rem(self.product(a, b), h).1
    }

    /// The d coefficients of 1/(1 + xT) that end at x^n, flat, where T is `tail` and has d coefficients.
    fn slice_of_inverse(&self, tail: &[BigUint], n: usize) -> Vec<u64> {
        let minus_tail = self.negated(tail);
        let mut series = vec![BigUint::zero(); tail.len() - 1];
        series.push(BigUint::one());
        for _ in 0..n {
            let next: BigUint = series.iter().rev().zip(&minus_tail).map(|(a, b)| a * b).sum();
            series.push(next % &self.p);
        }
        self.flat(&series[n..])
    }

    fn convolver(&self, backend: Backend) -> Convolver {
        Convolver::new(backend, self.p.clone(), BigUint::one(), self.stride)
    }

    /// A convolver for each back end.
    fn convolvers(&self) -> Vec<Convolver> {
        // The checking back end is slow, so it takes only a few moduli.
        let is_checked = [2, 24, 64, 256].contains(&self.p.bits()) && self.p.bit(0);
        let checked = if is_checked { Backend::checked() } else { Vec::new() };
        let backends = Backend::available().into_iter().chain(checked);
        backends.map(|backend| self.convolver(backend)).collect()
    }

    /// Checks a random range of a random product, whose factors have m and n coefficients.
    fn check_product(&mut self, convolvers: &[Convolver], [m, n]: [usize; 2]) {
        let a = self.poly(m);
        let b = self.poly(n);
        let start = if self.rng.bool() { 0 } else { self.rng.usize(..m + n - 1) };
        let end = if self.rng.bool() { m + n - 1 } else { self.rng.usize(start + 1..m + n) };
        let expected = self.flat(&self.product(&a, &b)[start..end]);
        for convolver in convolvers {
            let mut out = vec![0; expected.len()];
            convolver.multiply(&self.flat(&a), &self.flat(&b), start..end, &mut out);
            assert!(out == expected, "mod {}: {m} by {n}, {start}..{end}", self.p);
        }
    }
}

#[test]
fn products_match_big_integers() {
    for mut setting in Setting::all() {
        let convolvers = setting.convolvers();
        for lengths in
            [[1, 1], [3, 7], [17, 16], [64, 65], [70, 71], [2, 200], [150, 140], [290, 290]]
        {
            setting.check_product(&convolvers, lengths);
        }
    }
}

#[test]
fn long_products_and_the_largest_modulus_match_big_integers() {
    // The modulus 2^55 − 1.
    let mut setting = Setting::all().swap_remove(18);
    let convolvers = setting.convolvers();
    for lengths in [[1024, 1025], [2300, 2300], [5000, 300], [3000, 3001]] {
        setting.check_product(&convolvers, lengths);
    }
    let p = (BigUint::one() << 4096) - 1u8;
    let mut setting = Setting { p, stride: 64, rng: fastrand::Rng::with_seed(1) };
    let convolvers = setting.convolvers();
    for _ in 0..4 {
        setting.check_product(&convolvers, [40, 40]);
    }
}

#[test]
fn products_and_powers_mod_h_match_long_division() {
    for (i, mut setting) in Setting::all().into_iter().enumerate() {
        // Values grow with the levels of a transform, so three of the moduli also get a long h.
        let long = match i {
            1 => Some(1030),
            9 => Some(700),
            22 => Some(1024),
            _ => None,
        };
        let usual = [1 + i % 8, 9 + i, [63, 64, 65, 70, 96, 127, 128, 135][i % 8]];
        for d in usual.into_iter().chain(long) {
            let mut h = setting.poly(d);
            h.push(BigUint::one());
            let monomial = [vec![BigUint::zero(); 2 * d - 1], vec![BigUint::one()]].concat();
            let reciprocal = setting.div_rem(monomial, &h).0;
            let a = setting.poly(d);
            let square = setting.product_mod(&a, &a, &h);
            let exponent = 2 * d + 5;
            let power = setting.power_of_x(exponent, &h);
            let flat = setting.flat(&a);
            let one = setting.flat(&[BigUint::one()]);
            for convolver in setting.convolvers() {
                let minus_h = setting.flat(&setting.negated(&h));
                let ring = Barrett::new(&convolver, &minus_h, &setting.flat(&reciprocal), d);
                let mut out = flat.clone();
                ring.multiply(&flat, &flat.clone(), &mut out);
                assert!(out == setting.flat(&square), "product mod {}, degree {d}", setting.p);
                ring.multiply(&flat, &flat, &mut out);
                assert!(out == setting.flat(&square), "square mod {}, degree {d}", setting.p);
                ring.power_of_x(&one, &exponent.into(), &Unwatched, &mut out).unwrap();
                assert!(out == setting.flat(&power), "power mod {}, degree {d}", setting.p);
            }
        }
    }
}

#[test]
fn picked_coefficients_and_combinations_match_big_integers() {
    for mut setting in Setting::all() {
        let a = setting.poly(90);
        let b = setting.poly(90);
        let product = setting.product(&a, &b);
        let rows: Vec<_> = (0..20).map(|_| setting.poly(7)).collect();
        let column = |j: usize| rows.iter().zip(&a).map(|(row, w)| &row[j] * w).sum::<BigUint>();
        let sum: Vec<_> = (0..7).map(|j| column(j) % &setting.p).collect();
        for convolver in setting.convolvers() {
            let basis = convolver.holding(90);
            let load = |a: &[BigUint]| basis.load(&setting.flat(a));
            let mut out = setting.flat(&sum);
            let places = [0, 1, 3, 4, 63, 64, 89];
            let mut reversed = load(&b);
            reversed.reverse();
            let first = &load(&a);
            let reversed = &reversed;
            basis.coefficients(&places.map(|place| Pick { a: first, reversed, place }), &mut out);
            assert_eq!(out, setting.flat(&places.map(|n| product[n].clone())));
            let rows: Vec<_> = rows.iter().map(|row| load(row)).collect();
            basis.combine(&[&setting.flat(&a[..20])], &rows, &mut [&mut out]);
            assert_eq!(out, setting.flat(&sum));
        }
    }
}

#[test]
fn root_squaring_gives_the_coefficients_of_the_inverse_series() {
    const STEPS: usize = 3;
    for (i, mut setting) in Setting::all().into_iter().enumerate() {
        let mut degrees = vec![1 + i, 50 + 2 * i];
        if setting.p.bits() == 24 && setting.p.bit(0) {
            // Every length of the parts that wrap around.
            degrees.extend(1..=200);
        }
        // Long transforms, up to those that go depth first.
        match i {
            1 => degrees.push(1100),
            3 => degrees.push(4096),
            _ => {}
        }
        let one = setting.flat(&[BigUint::one()]);
        for d in degrees {
            let tail = setting.poly(d);
            let n = d + setting.rng.usize(8..24);
            let expected = setting.slice_of_inverse(&tail, n);
            let bottom = |flat_tail: &[u64]| {
                let tail: Vec<_> = flat_tail.chunks(setting.stride).map(from_limbs).collect();
                setting.slice_of_inverse(&tail, n >> STEPS)
            };
            for (k, convolver) in setting.convolvers().iter().enumerate() {
                let graeffe = Graeffe::new(convolver.holding(d + 1), d, &one, STEPS).unwrap();
                let mut out = vec![0; expected.len()];
                // The degree and the back end vary the way in which the steps are kept in memory.
                let early_stages = d % STEPS;
                let unprepared_levels = (k + d / STEPS) % STEPS;
                graeffe
                    .in_stages(early_stages, unprepared_levels)
                    .slice(&setting.flat(&tail), &n.into(), &bottom, &Unwatched, &mut out)
                    .unwrap();
                assert!(out == expected, "mod {}, degree {d}, back end {k}", setting.p);
            }
        }
    }
}

/// The modulus may be a transform prime itself, or a multiple of some.
#[test]
fn the_primes_of_a_basis_avoid_the_factors_of_the_modulus() {
    let sample = Convolver::new(Backend::current(), BigUint::one() << 200, BigUint::one(), 4);
    let primes: Vec<u64> = sample.holding(1).primes.iter().map(|prime| prime.value).collect();
    for p in [BigUint::from(primes[0]), primes[2].into(), BigUint::from(primes[3]) * primes[4]] {
        let mut setting = Setting::of(p);
        setting.check_reduction(&Backend::available());
        setting.check_product(&setting.convolvers(), [9, 9]);
    }
}

/// The reduction splits the basis in two halves, and its bounds depend on the ratio of P to the product of the upper
/// half. That ratio repeats every 49 bits of P, so the sizes up to 102 bits cover it twice. The largest moduli have
/// the most primes in each half.
#[test]
fn reduction_in_halves_keeps_its_bounds_on_the_largest_sums_that_a_basis_holds() {
    for bits in (2..=102).chain([241, 780, 1024, 4063, 4096]) {
        let power = BigUint::one() << bits;
        for p in [&power - 1u8, power * 15u8 / 16u8] {
            Setting::of(p).check_reduction(&Backend::checked());
        }
    }
}
