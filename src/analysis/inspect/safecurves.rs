//! The criteria of SafeCurves (Bernstein and Lange, safecurves.cr.yp.to), for a curve over a prime field.
//!
//! Here r is the prime order of a subgroup, and its *embedding degree* is the order of p mod r. A [`Side`] holds what
//! is known of the order of one group, and [`Questions`] holds that for the curve, its twist and the base point's
//! subgroup. A criterion is *open* if it depends on factors that were not found in time.
//!
//! Rigidity is a judgement on how a curve was chosen, and is left out.

use super::Known;
use super::questions::{Questions, Side};
use crate::curve::Weierstrass;
use crate::field::Field;
use crate::integer::log2;
use crate::poly::{Polys, Quotient};
use crate::watch::{Cancelled, Watch};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::BTreeMap;

/// An attack must take 2^100 additions, and the discriminant must exceed 2^100.
const LEAST_BITS: f64 = 100.0;

/// The *index*, which is r − 1 divided by the embedding degree, may be at most this.
const LARGEST_INDEX: u8 = 100;

/// One criterion of SafeCurves.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Criterion {
    /// `field`, `equation`, `base`, `rho`, `transfer`, `disc`, `ladder`, `twist`, `complete` or `ind`.
    pub name: &'static str,
    /// Whether the curve meets it. `None` if this has not been proved either way.
    pub holds: Option<bool>,
    /// The figure or the fact that decides it.
    pub reason: String,
}

/// The `holds` and the `reason` of a [`Criterion`].
type Finding = (Option<bool>, String);

/// What is known of the base point's order.
pub(super) enum Base {
    /// No base point was given.
    Missing,
    /// The base point, or the order that is claimed for it, could not be read.
    Unread,
    Prime(BigUint),
    /// The order is not fully factored.
    Open,
    /// What is wrong with it, or with the point that generates the whole group.
    Faulty(&'static str),
}

/// log₂ √(πr/4), where √(πr/4) is the number of additions that Pollard's rho takes in a group of prime order r.
fn rho_bits(bits_of_r: f64) -> f64 {
    (bits_of_r + std::f64::consts::FRAC_PI_4.log2()) / 2.0
}

/// The text "2^bits", with the exponent to the nearest tenth. A figure that falls just short of the limit says so.
fn power(bits: f64) -> String {
    let rounds_to_limit = (LEAST_BITS - 0.05..LEAST_BITS).contains(&bits);
    format!("{}2^{:.1}", if rounds_to_limit { "just under " } else { "" }, bits.max(0.0))
}

/// Whether Pollard's rho takes 2^100 additions in a group of prime order r.
pub(super) fn resists_rho(r: &BigUint) -> bool {
    rho_bits(log2(r)) >= LEAST_BITS
}

/// The criterion `rho`, for a subgroup of prime order r.
fn rho_of_prime(r: &BigUint) -> Finding {
    (
        Some(resists_rho(r)),
        format!("rho takes {} additions, and 2^100 are asked for", power(rho_bits(log2(r)))),
    )
}

/// The criterion `rho`: the largest prime subgroup resists Pollard's rho.
fn rho(side: &Side) -> Finding {
    let factors = side.factors();
    if let Some(r) = factors.largest_prime() {
        return rho_of_prime(r);
    }
    match rho_bits(log2(&factors.prime_bound())) {
        most if most < LEAST_BITS => (
            Some(false),
            format!("rho takes at most {} additions, and 2^100 are asked for", power(most)),
        ),
        _ => (None, "the largest prime of the order is not known".into()),
    }
}

/// The criterion `transfer`: logarithms cannot be moved into a small field, or into the additive group.
///
/// Let r be the largest prime of the side's order, and k its embedding degree. A pairing moves logarithms into the field
/// of p^k elements, so k must be large: the index (r − 1)/k must be at most 100. And r must not be p.
fn transfer(side: &Side, p: &BigUint) -> Finding {
    // Finding k takes the factors of r − 1. While some are missing, the index may have only a lower bound, `AtLeast`.
    // It is `None` if r = p, if the group has one point and so no r, or if r has not been found.
    match side.embedding_index(p) {
        // This fails as it would in the next arm, but so long an index is printed as a power of 2.
        Some(Known::Exactly(index)) if index.bits() > 32 => (
            Some(false),
            format!(
                "the embedding degree is (r - 1)/{}, and (r - 1)/100 is asked for",
                power(log2(&index))
            ),
        ),
        Some(Known::Exactly(index)) => (
            Some(index <= LARGEST_INDEX.into()),
            format!("the embedding degree is (r - 1)/{index}, and (r - 1)/100 is asked for"),
        ),
        Some(Known::AtLeast(index)) if index > LARGEST_INDEX.into() => (
            Some(false),
            format!(
                "the embedding degree is at most (r - 1)/{index}, and (r - 1)/100 is asked for"
            ),
        ),
        // A lower bound of at most 100 decides nothing.
        Some(_) => (None, "r - 1 is not factored, for the prime order r".into()),
        None if side.factors().largest_prime() == Some(p) => (
            Some(false),
            "the subgroup has order p, so logarithms move to the additive group".into(),
        ),
        None if side.points.is_one() => (Some(false), "there is no subgroup of prime order".into()),
        None => (None, "the largest prime of the order is not known".into()),
    }
}

/// The criterion `disc`: the CM discriminant is large. That is the discriminant of Q(√(t² − 4p)), for the trace t.
/// If t² − 4p is not fully factored, only a lower bound on the discriminant's size may be known.
fn disc(discriminant: Known<BigInt>) -> Finding {
    let (size, is_exact) = match discriminant {
        Known::Exactly(d) => (d.into_parts().1, true),
        Known::AtLeast(bound) => (bound, false),
    };
    let is_large = size > BigUint::one() << LEAST_BITS as u32;
    let figure = if size.bits() <= 32 { size.to_string() } else { power(log2(&size)) };
    let reason = format!(
        "the CM discriminant has size {}{figure}, and more than 2^100 is asked for",
        if is_exact { "" } else { "at least " }
    );
    // A large size passes, even as a lower bound. A small one fails if it is exact, and is open if it is only a bound.
    ((is_large || is_exact).then_some(is_large), reason)
}

/// log₂ of the cost of finding a secret below r, with the help of the twist.
///
/// An attacker sends a point of small prime order l, on the curve or on its twist, and gets back its multiple by the
/// secret. Trying all l multiples, at a cost of l additions, shows the secret mod l. That leaves l times fewer candidates
/// for the final search, which is priced as Pollard's rho. Each further power of l costs and gains the same again.
fn combined_attack_bits(questions: &Questions<'_>, r: &BigUint) -> f64 {
    // Each prime of the two orders, with the larger of its two exponents. They do not add up: the secret mod l² from one
    // group tells nothing new beside the secret mod l³ from the other. The map keeps the primes in ascending order.
    let mut powers = BTreeMap::new();
    let on_curve = &questions.curve.factors().primes;
    let on_twist = &questions.twist.factors().primes;
    for (prime, &k) in on_curve.iter().chain(on_twist) {
        let known = powers.entry(prime).or_insert(0);
        *known = k.max(*known);
    }
    // log₂(2^a + 2^b)
    let log_sum =
        |a: f64, b: f64| a.max(b) + (-(a - b).abs()).exp2().ln_1p() / std::f64::consts::LN_2;
    // log₂ of the work so far, and the bits of the secret that are still unknown.
    let mut spent = f64::NEG_INFINITY;
    let mut left = log2(r);
    let prime_bits =
        powers.into_iter().flat_map(|(prime, k)| std::iter::repeat_n(log2(prime), k as usize));
    for bits in prime_bits {
        // The prime l = 2^bits is used if l additions and the shorter search together cost less than the search now does.
        if log_sum(bits, rho_bits(left - bits)) < rho_bits(left) {
            spent = log_sum(spent, bits);
            left -= bits;
        }
    }
    log_sum(spent, rho_bits(left))
}

/// The twist must pass `rho` and `transfer` itself, and the two together must resist the combined attack. The secret
/// lies below `r`, the order of the curve's subgroup, which is `None` if it is not known.
fn twist(questions: &Questions<'_>, p: &BigUint, r: Option<&BigUint>) -> Finding {
    let is_factored =
        questions.curve.factors().is_complete() && questions.twist.factors().is_complete();
    let combined = match r.map(|r| combined_attack_bits(questions, r)) {
        // The attack uses only the primes found so far, and further primes could make it cheaper. So a cost below the
        // limit decides at once, and any other cost decides only if both orders are fully factored.
        Some(bits) if bits < LEAST_BITS || is_factored => (
            Some(bits >= LEAST_BITS),
            format!(
                "an attack through the twist takes {} additions, and 2^100 are asked for",
                power(bits)
            ),
        ),
        _ => (None, "the orders of the curve and its twist are not both factored".into()),
    };
    let [rho, transfer] = [rho(&questions.twist), transfer(&questions.twist, p)]
        .map(|(holds, reason)| (holds, format!("on the twist, {reason}")));
    // The finding that is reported is the first that fails, or else the first that is open, or else the first.
    let rank = |(holds, _): &Finding| match holds {
        Some(false) => 0,
        None => 1,
        Some(true) => 2,
    };
    [combined, rho, transfer].into_iter().min_by_key(rank).unwrap_or_default()
}

/// Whether more factors could still decide the criterion `twist`.
pub(super) fn twist_is_open(questions: &Questions<'_>, p: &BigUint) -> bool {
    twist(questions, p, questions.curve.factors().largest_prime()).0.is_none()
}

/// The criteria `ladder`, `complete` and `ind`, in that order. They ask for a Montgomery form, a complete Edwards
/// form, and an Elligator map, and all three depend on the points of order 2.
fn by_two_torsion<F: Field>(
    f: &F,
    curve: &Weierstrass<F::Elem>,
    points: &BigUint,
    watch: &dyn Watch,
) -> Result<[Finding; 3], Cancelled> {
    let polys = Polys(f);
    let cubic = curve.simplified(f).cubic(f);
    // The points of order 2 are (x, 0) for the roots x of the cubic. This is the product of the factors X − x for
    // those in F_p. It is taken to be 1 if the order is odd, when there are none, or if p = 2.
    let roots = if points.is_even() && f.size().p.bit(0) {
        Quotient::new(f, &cubic, watch).roots()?
    } else {
        polys.from(vec![f.one()])
    };
    if roots.degree() == 0 {
        return Ok([
            "there is no Montgomery form",
            "there is no complete Edwards form",
            "no Elligator map applies",
        ]
        .map(|what| (Some(false), format!("with no point of order 2 over an odd field, {what}"))));
    }
    // There is a Montgomery form exactly if the cubic's derivative is a square at one of these roots. The derivative is
    // not 0 there, so by Euler's criterion its power (p − 1)/2 is 1 for a square and −1 otherwise. `half_power` takes
    // that power modulo the polynomial `roots`, and so at all the roots at once. The result is the constant −1 exactly
    // if the derivative is a square at none of them.
    let at_roots = Quotient::new(f, &roots, watch);
    let slope = at_roots.reduce(polys.derivative(&cubic));
    let has_montgomery = at_roots.half_power(&slope)?.power != polys.constant(&f.integer(-1));
    // If there is just one point of order 2, there is a point of order 4 exactly if 4 divides the number of points.
    let has_four = (points % 4u8).is_zero();
    let is_1728 = curve.j_invariant(f) == f.integer(1728);
    let words =
        |holds: bool, yes: &str, no: &str| (Some(holds), if holds { yes } else { no }.into());
    Ok([
        words(has_montgomery, "it has a Montgomery form", "it has no Montgomery form"),
        words(
            roots.degree() == 1 && has_four,
            "it has one point of order 2 and two of order 4, so a complete Edwards form",
            "a complete Edwards form needs exactly one point of order 2, and one of order 4",
        ),
        words(
            !is_1728,
            "it has a point of order 2, so Elligator 2 applies",
            "no Elligator map applies to j = 1728",
        ),
    ])
}

/// All the criteria, in the order in which SafeCurves lists them.
pub(super) fn criteria<F: Field>(
    f: &F,
    curve: &Weierstrass<F::Elem>,
    questions: &Questions<'_>,
    base: &Base,
    watch: &dyn Watch,
) -> Result<Vec<Criterion>, Cancelled> {
    let p = &f.size().p;
    let largest = questions.curve.factors().largest_prime();
    // `rho`, `transfer` and `twist` judge one subgroup of prime order: the base point's if its order is prime, and
    // otherwise the largest. `twist` takes it as its order `r`, which is `None` if that is not known.
    let r = if let Base::Prime(r) = base { Some(r) } else { largest };
    // `rho` and `transfer` take the same subgroup as a `Side`, and judge the largest prime of that side's order. So they
    // get the side of the base point's subgroup, `in_use()`, if its order is prime, and otherwise the whole curve's.
    let own = questions.in_use().filter(|_| matches!(base, Base::Prime(_)));
    let subgroup = own.unwrap_or(&questions.curve);
    let base = match base {
        Base::Missing => (None, "no base point was given".into()),
        Base::Unread => (None, "the base point, or its order, could not be read".into()),
        Base::Prime(r) => {
            (Some(true), format!("the base point has a prime order r of {} bits", r.bits()))
        }
        Base::Faulty(reason) => (Some(false), (*reason).into()),
        Base::Open => (None, "the order of the base point is not factored".into()),
    };
    let [ladder, complete, ind] = by_two_torsion(f, curve, &questions.curve.points, watch)?;
    let findings = [
        ("field", (Some(true), format!("p is a prime of {} bits", p.bits()))),
        ("equation", (Some(true), "the discriminant is not zero".into())),
        ("base", base),
        ("rho", rho(subgroup)),
        ("transfer", transfer(subgroup, p)),
        ("disc", disc(questions.cm_discriminant())),
        ("ladder", ladder),
        ("twist", twist(questions, p, r)),
        ("complete", complete),
        ("ind", ind),
    ];
    Ok(findings.map(|(name, (holds, reason))| Criterion { name, holds, reason }).into())
}
