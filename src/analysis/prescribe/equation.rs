//! From p and the trace t to the equation of a curve over F_p that has p + 1 − t points.
//!
//! The *gap* is 4p − t², and the *discriminant* D is that of the field Q(√−gap). The method of complex
//! multiplication gives a j-invariant as a root of the *class polynomial* of D, which is quick if D is small. In a
//! small field it can be quicker to try curves until one has the trace ±t.
//!
//! The curves with one j fall into two, four or six isomorphism classes, the *twists*. We count each until one has
//! the trace t.

use super::unsuitable;
use crate::cm::{self, Discriminant};
use crate::count::{Count, CountError, Job, order};
use crate::curve::{Affine, Curve, Group, Model, Weierstrass};
use crate::field::{AnyField, Field, GeneralField, Prime, Ring, Size};
use crate::integer::{primes, word};
use crate::parallel;
use crate::watch::Watch;
use num_bigint::{BigInt, BigUint};
use num_traits::Zero;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// Up to this size of p, every order in Hasse's interval can be had.
pub(super) const ANY_ORDER_BITS: u64 = 40;

/// The largest |D| that is accepted if p has more than [`ANY_ORDER_BITS`] bits.
pub(super) const DISCRIMINANT_LIMIT: u64 = 10_000_000;

/// A curve that has the trace wanted, its count, and the discriminant of Q(√(t² − 4p)).
pub(super) struct Solution {
    pub curve: Curve,
    pub count: Count,
    pub cm_discriminant: BigInt,
}

type Equation = Weierstrass<<GeneralField as Ring>::Elem>;

/// Equations of which one has the trace that is wanted.
struct Candidates {
    equations: Vec<Equation>,
    /// The discriminant of Q(√(t² − 4p)).
    cm_discriminant: BigInt,
    /// The discriminant that their j-invariant was made from. For t = 0 it need not be `cm_discriminant`. `None` if
    /// p is 2 or 3, where all equations are tried.
    made_from: Option<Discriminant>,
}

/// A curve over F_p with the trace t, for t² ≤ 4p.
pub(super) fn with_trace(p: &BigUint, t: &BigInt, job: &Job<'_>) -> Result<Solution, CountError> {
    let field = Arc::new(AnyField::prime(p.clone()));
    let f = &*field.general();
    let Candidates { equations, cm_discriminant, made_from } = candidates(f, t, job)?;
    for equation in equations {
        let model = Model::Weierstrass(equation.map(|c| f.coordinates(c)));
        let Some(curve) = Curve::checked(field.clone(), model, 1) else { continue };
        // Over a large field, the discriminant leaves only a few possible traces, so no full count is needed.
        let count = match made_from.filter(|_| p.bits() > ANY_ORDER_BITS) {
            Some(discriminant) => job.count_twist(&curve, t, discriminant.value())?,
            None => job.for_order().count(&curve)?,
        };
        if count.trace() == t {
            return Ok(Solution { curve, count, cm_discriminant });
        }
    }
    Err(CountError::SelfCheck("no twist of the curve that was made has the order asked for"))
}

/// Every equation if p is 2 or 3, and otherwise the twists of one curve.
fn candidates(f: &GeneralField, t: &BigInt, job: &Job<'_>) -> Result<Candidates, CountError> {
    let p = &f.size().p;
    let gap = (p << 2u8) - t.magnitude().pow(2);
    if p.bits() <= 2 {
        let cm_discriminant = Discriminant::of_word(word::reduce(&gap, u64::MAX)).value().into();
        return Ok(Candidates { equations: all_equations(f), cm_discriminant, made_from: None });
    }
    if t.is_zero() {
        // A curve with t = 0 is supersingular, and any small discriminant that is no square mod p gives one.
        let inert = first_inert(f.size());
        // −p if p ≡ 3 mod 4, and otherwise −4p.
        let cm_discriminant = -BigInt::from(if p.bit(1) { p.clone() } else { gap });
        let j = cm::j_invariant(f, inert, t, job)?;
        return Ok(Candidates {
            equations: twists(f, &j),
            cm_discriminant,
            made_from: Some(inert),
        });
    }
    let discriminant = discriminant(p, &gap, job)?;
    let j = if trials_are_quicker(p, &gap, discriminant) {
        f.element(&[j_by_trial(p, t, &gap, job)?])
    } else {
        cm::j_invariant(f, discriminant, t, job)?
    };
    Ok(Candidates {
        equations: twists(f, &j),
        cm_discriminant: discriminant.value().into(),
        made_from: Some(discriminant),
    })
}

/// The discriminant of Q(√−gap), where `gap` is 4p − t².
fn discriminant(p: &BigUint, gap: &BigUint, watch: &dyn Watch) -> Result<Discriminant, CountError> {
    if p.bits() <= ANY_ORDER_BITS {
        return Ok(Discriminant::of_word(word::reduce(gap, u64::MAX)));
    }
    match Discriminant::within(gap, DISCRIMINANT_LIMIT, watch)? {
        Some(discriminant) => Ok(discriminant),
        None => unsuitable(
            "such curves exist, but their CM discriminant, which is t^2 - 4p without its square factors, is above \
             the limit of 10^7 in size, and no quick way to find one is known: leave out --p",
        ),
    }
}

/// A small D that is no square mod p: −4 if p ≡ 3 mod 4, and otherwise the one with the least prime −D.
/// A curve with that complex multiplication is supersingular.
fn first_inert(size: &Size) -> Discriminant {
    if size.p.bit(1) {
        return Discriminant::of_word(1);
    }
    // By reciprocity, (−l/p) = (p/l).
    let is_inert = |&l: &u64| l % 4 == 3 && word::legendre(word::reduce(&size.p, l), l) < 0;
    Discriminant::of_word(primes().find(is_inert).unwrap_or(3))
}

/// Every Weierstrass equation over F_2 or F_3, the short ones first.
fn all_equations(f: &GeneralField) -> Vec<Equation> {
    let p = f.size().small_p() as i64;
    let equation =
        |number: i64| [4, 3, 2, 1, 0].map(|place| f.integer(number / p.pow(place) % p)).into();
    (0..p.pow(5)).map(equation).collect()
}

/// One equation y² = x³ + ax + b for each isomorphism class with this j. Each is one fixed curve twisted by a
/// factor c, the least positive integer that gives its class.
fn twists(f: &GeneralField, j: &<GeneralField as Ring>::Elem) -> Vec<Equation> {
    // y² = x³ + ax − a has j = 1728 · 4a/(4a + 27). This solves that equation for a.
    let a = f.div(&f.times(27, j), &f.times(4, &f.sub(&f.integer(1728), j)));
    // `a` is 0 for j = 1728 too, since 1/0 is taken as 0.
    let automorphisms = if f.is_zero(j) {
        6
    } else if f.is_zero(&a) {
        4
    } else {
        2
    };
    let twist = |c| match automorphisms {
        6 => Weierstrass::short(f, f.zero(), c),
        4 => Weierstrass::short(f, c, f.zero()),
        _ => Weierstrass::short(f, f.mul(&a, &f.square(&c)), f.neg(&f.mul(&a, &f.cube(&c)))),
    };
    let units = &f.size().p - 1u8;
    let classes = num_integer::gcd(word::reduce(&units, automorphisms), automorphisms);
    let mut seen = Vec::new();
    // Two factors c give the same class exactly if they have the same c^((p − 1)/classes).
    let is_new = |c: &_| {
        let class = f.pow(c, &(&units / classes));
        if seen.contains(&class) {
            return false;
        }
        seen.push(class);
        true
    };
    (1..).map(|c| f.integer(c)).filter(is_new).take(classes as usize).map(twist).collect()
}

/// About this many j-invariants go by before one has the trace ±t.
fn expected_trials(p: &BigUint, gap: &BigUint) -> BigUint {
    p * 3u8 / gap.sqrt()
}

/// Whether trying curves should be quicker than a class polynomial.
/// The choice rests on no measured rate, since the curve must not depend on the machine.
fn trials_are_quicker(p: &BigUint, gap: &BigUint, discriminant: Discriminant) -> bool {
    /// In a field so small, a class polynomial often has repeated roots, so trials are always used.
    const TINY_BITS: u64 = 16;
    let is_quicker =
        p.bits() <= TINY_BITS || expected_trials(p, gap) < (2 * discriminant.size()).into();
    // D = −3 and −4 belong to j = 0 and 1728, which no curve of the trials has.
    p.bits() <= ANY_ORDER_BITS && discriminant.size() > 4 && is_quicker
}

/// The j of the first curve y² = x³ + ax − a, for a = 1, 2, 3, …, whose trace is ±t.
///
/// Each of these curves has the point P = (1, 1). A trace of ±t implies (p + 1)P = ±tP, so only the few curves that
/// pass this test are counted.
fn j_by_trial(
    p: &BigUint,
    t: &BigInt,
    gap: &BigUint,
    job: &Job<'_>,
) -> Result<BigUint, CountError> {
    /// The values of a that a thread takes at a time.
    const RUN: u64 = 1 << 10;
    let f = &Prime::<1>::new(p.clone());
    let field = Arc::new(AnyField::prime(p.clone()));
    let size = f.size().small_p();
    let p_plus_one = order(p, &BigInt::ZERO);
    let equation = |a: u64| Weierstrass::short(f, f.integer(a as i64), f.integer(-(a as i64)));
    let quiet = Job { observer: &(), ..job.for_order() };
    let has_trace = |a: u64| -> Result<bool, CountError> {
        let group = Group::new(f, equation(a));
        let point = Some(Affine { x: f.one(), y: f.one() });
        let [left, right] = [&p_plus_one, t].map(|n| group.multiple(n, &point));
        let have_same_x =
            f.mul(&left.x, &f.square(&right.z)) == f.mul(&right.x, &f.square(&left.z));
        if !have_same_x {
            return Ok(false);
        }
        let model = Model::Weierstrass(group.curve.map(|c| f.coordinates(c)));
        let Some(curve) = Curve::checked(field.clone(), model, 1) else { return Ok(false) };
        Ok(quiet.count(&curve)?.trace().magnitude() == t.magnitude())
    };
    let next = AtomicU64::new(1);
    // The least a that has been found. It starts at p, which is beyond every a.
    let best = AtomicU64::new(size);
    let expected = word::reduce(&expected_trials(p, gap), u64::MAX);
    let threads = if expected < RUN { 1 } else { job.threads };
    parallel::on_threads::<CountError>(threads, &|| {
        // Runs start in order and are finished, so the least a is found whichever thread is first.
        loop {
            let start = next.fetch_add(RUN, Relaxed);
            if start >= best.load(Relaxed) {
                return Ok(());
            }
            job.check()?;
            // The progress is the chance that so many trials would have found a curve.
            job.report(1.0 - (-(start as f64) / expected as f64).exp());
            for a in start..size.min(start + RUN) {
                if has_trace(a)? {
                    best.fetch_min(a, Relaxed);
                    break;
                }
            }
        }
    })?;
    Ok(f.coordinates(&equation(best.into_inner()).j_invariant(f)).swap_remove(0))
}
