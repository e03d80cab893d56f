//! Every back end against plain big-integer arithmetic, and so against one another.

use super::*;
use crate::integer::{from_limbs, limbs};
use crate::simd::Backend;
use crate::watch::Unwatched;
use num_bigint::BigUint;
use num_traits::{One, Zero};

struct Setting {
    p: BigUint,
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
        let setting = |p: BigUint| Self {
            stride: p.to_u64_digits().len(),
            rng: fastrand::Rng::with_seed(p.bits()),
            p,
        };
        moduli.into_iter().map(setting).collect()
    }

    /// Random, or on the boundaries of a coefficient.
    fn poly(&mut self, len: usize) -> Vec<BigUint> {
        let kind = self.rng.u8(..4);
        let mut coefficient = |_| match kind {
            0 => &self.p - 1u8,
            1 if self.rng.bool() => BigUint::zero(),
            1 | 2 if self.rng.bool() => &self.p - 1u8,
            _ => {
                from_limbs(&(0..=self.stride).map(|_| self.rng.u64(..)).collect::<Vec<_>>())
                    % &self.p
            }
        };
        (0..len).map(&mut coefficient).collect()
    }

    fn flat(&self, a: &[BigUint]) -> Vec<u64> {
        a.iter().flat_map(|c| limbs(c).take(self.stride)).collect()
    }

    fn product(&self, a: &[BigUint], b: &[BigUint]) -> Vec<BigUint> {
        // Kronecker substitution.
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

    fn div_rem(&self, mut a: Vec<BigUint>, h: &[BigUint]) -> (Vec<BigUint>, Vec<BigUint>) {
        let (d, minus_h) = (h.len() - 1, self.negated(h));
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

    fn convolvers(&self) -> Vec<Convolver> {
        let convolvers =
            |backend| Convolver::new(backend, self.p.clone(), BigUint::one(), self.stride);
        // The checking back end is slow, so it takes only a few moduli.
        let checked =
            Backend::available().into_iter().map(|backend| Backend { is_checked: true, ..backend });
        let checked =
            checked.filter(|_| [2, 24, 64, 256].contains(&self.p.bits()) && self.p.bit(0));
        Backend::available().into_iter().chain(checked).map(convolvers).collect()
    }

    fn check_product(&mut self, convolvers: &[Convolver], (m, n): (usize, usize)) {
        let (a, b) = (self.poly(m), self.poly(n));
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
            [(1, 1), (3, 7), (17, 16), (64, 65), (70, 71), (2, 200), (150, 140), (290, 290)]
        {
            setting.check_product(&convolvers, lengths);
        }
    }
}

#[test]
fn long_products_and_the_largest_modulus_match_big_integers() {
    let mut setting = Setting::all().swap_remove(18);
    let convolvers = setting.convolvers();
    for lengths in [(1024, 1025), (2300, 2300), (5000, 300), (3000, 3001)] {
        setting.check_product(&convolvers, lengths);
    }
    let p = (BigUint::one() << 4096) - 1u8;
    let mut setting = Setting { p, stride: 64, rng: fastrand::Rng::with_seed(1) };
    let convolvers = setting.convolvers();
    for _ in 0..4 {
        setting.check_product(&convolvers, (40, 40));
    }
}

#[test]
fn products_and_powers_mod_h_match_long_division() {
    for (i, mut setting) in Setting::all().into_iter().enumerate() {
        // Values grow with the levels of a transform, so a few small moduli get long ones.
        let long = [(1, 1030), (9, 700), (22, 1024)].into_iter().filter(|&(at, _)| at == i);
        let usual = [1 + i % 8, 9 + i, [63, 64, 65, 70, 96, 127, 128, 135][i % 8]];
        for d in usual.into_iter().chain(long.map(|(_, d)| d)) {
            let mut h = setting.poly(d);
            h.push(BigUint::one());
            let monomial = [vec![BigUint::zero(); 2 * d - 1], vec![BigUint::one()]].concat();
            let reciprocal = setting.div_rem(monomial, &h).0;
            let a = setting.poly(d);
            let times = |a: &[BigUint], b: &[BigUint]| setting.div_rem(setting.product(a, b), &h).1;
            let square = times(&a, &a);
            let x = [BigUint::zero(), BigUint::one()];
            let shifted = times(&square, &x);
            let (shifted, flat) = (times(&shifted, &shifted), setting.flat(&a));
            for convolver in setting.convolvers() {
                let minus_h = setting.flat(&setting.negated(&h));
                let ring = Barrett::new(&convolver, &minus_h, &setting.flat(&reciprocal), d);
                let mut out = flat.clone();
                ring.multiply(&flat, &flat.clone(), &mut out);
                assert!(out == setting.flat(&square), "product mod {}, degree {d}", setting.p);
                ring.multiply(&flat, &flat, &mut out);
                assert!(out == setting.flat(&square), "square mod {}, degree {d}", setting.p);
                out.copy_from_slice(&flat);
                ring.power_of_x(&mut out, &2u8.into(), &Unwatched).unwrap();
                assert!(out == setting.flat(&shifted), "shift mod {}, degree {d}", setting.p);
            }
        }
    }
}

#[test]
fn picked_coefficients_and_combinations_match_big_integers() {
    for mut setting in Setting::all() {
        let (a, b) = (setting.poly(90), setting.poly(90));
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
            let (first, reversed) = (&load(&a), &reversed);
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
    /// The d coefficients of 1/(1 + xT) that end at x^n.
    fn slice(setting: &Setting, tail: &[BigUint], n: usize) -> Vec<u64> {
        let (minus, mut series) = (setting.negated(tail), vec![BigUint::zero(); tail.len() - 1]);
        series.push(BigUint::one());
        for _ in 0..n {
            series.push(
                series.iter().rev().zip(&minus).map(|(a, b)| a * b).sum::<BigUint>() % &setting.p,
            );
        }
        setting.flat(&series[n..])
    }
    for (i, mut setting) in Setting::all().into_iter().enumerate() {
        // Every length of the parts that wrap around, and transforms that go depth first.
        let sweep = (1..=200).filter(|_| setting.p.bits() == 24 && setting.p.bit(0));
        let long = [(1, 1100), (3, 4096)].into_iter().filter(|&(at, _)| at == i).map(|(_, d)| d);
        let degrees: Vec<usize> =
            [1 + i, 50 + 2 * i].into_iter().chain(sweep).chain(long).collect();
        for d in degrees {
            let (tail, n) = (setting.poly(d), d + setting.rng.usize(8..24));
            let expected = slice(&setting, &tail, n);
            let bottom = |tail: &[u64]| {
                slice(
                    &setting,
                    &tail.chunks(setting.stride).map(from_limbs).collect::<Vec<_>>(),
                    n >> 3,
                )
            };
            for (k, convolver) in setting.convolvers().iter().enumerate() {
                let graeffe =
                    Graeffe::new(convolver.holding(d + 1), d, &setting.flat(&[BigUint::one()]), 3)
                        .unwrap();
                let (graeffe, mut out) =
                    (graeffe.in_stages(d % 3, (k + d / 2) % 2 == 0), vec![0; expected.len()]);
                graeffe
                    .slice(&setting.flat(&tail), &n.into(), &bottom, &Unwatched, &mut out)
                    .unwrap();
                assert!(out == expected, "mod {}, degree {d}, back end {k}", setting.p);
            }
        }
    }
}
