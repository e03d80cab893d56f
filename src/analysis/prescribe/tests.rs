//! Each curve that is made is counted again, by a method that does not use its complex multiplication.

use super::*;
use crate::cm::Discriminant;
use crate::count::Algorithm;
use crate::integer::primes;
use crate::testing::job;

fn make(p: Option<BigUint>, points: impl Into<BigUint>) -> Constructed {
    job().construct(&Prescription { p, ..Prescription::order(points) }).unwrap().unwrap()
}

/// Tries every (x, y).
fn direct_count(curve: &Curve) -> u64 {
    let p = i64::try_from(curve.p()).unwrap();
    let [a1, a2, a3, a4, a6] = curve
        .a_invariants()
        .map(|a| i64::try_from(a.coefficients().iter().sum::<BigInt>()).unwrap());
    let solves = |x: i64, y: i64| (y * (y + a1 * x + a3) - ((x + a2) * x + a4) * x - a6) % p == 0;
    1 + (0..p * p).filter(|k| solves(k / p, k % p)).count() as u64
}

#[test]
fn every_order_over_every_prime_below_200_is_made_and_no_other() {
    for p in primes().take_while(|&p| p < 200) {
        for points in 1..2 * p + 4 {
            let wanted = Prescription { p: Some(p.into()), ..Prescription::order(points) };
            let made = job().construct(&wanted).unwrap().ok();
            let is_possible = (p + 1).abs_diff(points).pow(2) <= 4 * p;
            assert_eq!(
                made.map(|made| direct_count(&made.curve)),
                is_possible.then_some(points),
                "p = {p}"
            );
        }
    }
}

#[test]
fn every_small_order_gets_a_field_and_a_prime_one_a_generator() {
    for points in 1..200u64 {
        let made = make(None, points);
        assert_eq!(direct_count(&made.curve), points);
        assert_eq!(made.generator.is_some(), is_prime(&points.into()));
        if let Some([x, y]) = made.generator {
            assert!(
                job()
                    .verify(&made.curve, &crate::Claim::order(points).with_generator(x, y))
                    .unwrap()
                    .holds
            );
        }
    }
}

/// For D, take p = (t² + |D|v²)/4 with random t and v. The discriminants cover every class mod 24 of their
/// squarefree part, on which the choice of Weber's function depends, and both odd and even t.
#[test]
fn each_kind_of_discriminant_gives_the_order_that_baby_steps_find() {
    let rng = &mut crate::random::Rng::with_seed(1);
    for discriminant in Discriminant::all().take(150).chain(Discriminant::all().skip(9000).take(24))
    {
        for _ in 0..2 {
            let mut draw = || (rng.u64(1..1 << 23), rng.u64(1..1 << 16));
            let four_p = |(t, v): (u64, u64)| t * t + discriminant.size() * v * v;
            let is_good = |&pair: &(u64, u64)| {
                four_p(pair) % 4 == 0
                    && four_p(pair) >> 42 > 0
                    && is_prime(&(four_p(pair) / 4).into())
            };
            let pair = std::iter::repeat_with(&mut draw).find(is_good).unwrap();
            let (p, t) = (four_p(pair) / 4, pair.0);
            let points = if rng.bool() { p + 1 + t } else { p + 1 - t };
            let made = make(Some(p.into()), points);
            assert_eq!(made.cm_discriminant, discriminant.value().into());
            assert_eq!(
                Job { algorithm: Algorithm::Bsgs, ..job() }.count(&made.curve).unwrap().order(),
                points.into()
            );
        }
    }
}

#[test]
fn a_supersingular_curve_is_made_whichever_primes_split() {
    // At these primes, the first discriminant that is inert is −43 or beyond.
    let hard = |p: &u64| {
        p % 4 == 1
            && [3, 7, 11, 19, 23, 31].iter().all(|&l| crate::integer::word::legendre(*p, l) > 0)
    };
    let large = || crate::integer::primes_above(1 << 44);
    for p in large().take(30).chain(large().filter(hard).take(6)) {
        let made = make(Some(p.into()), p + 1);
        assert_eq!(
            Job { algorithm: Algorithm::Bsgs, ..job() }.count(&made.curve).unwrap().order(),
            (p + 1).into()
        );
    }
}

#[test]
fn orders_of_any_shape_get_a_field() {
    for points in [
        1u64 << 40,
        3u64.pow(25),
        200_560_490_130,
        999_999_999_989,
        1_000_003 * 1_000_003,
        720_720 * 720_720,
    ] {
        let made = make(None, points);
        assert_eq!(
            Job { algorithm: Algorithm::Bsgs, ..job() }.count(&made.curve).unwrap().order(),
            points.into()
        );
    }
}

#[test]
fn an_anomalous_curve_is_made_at_every_small_size() {
    for bits in 3..50 {
        let p = job().anomalous_prime(bits, &[]).unwrap();
        let made = make(Some(p.clone()), p.clone());
        assert_eq!((p.bits(), job().count(&made.curve).unwrap().order()), (bits, p));
    }
}
