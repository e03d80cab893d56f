//! What a search looks for, and whether one curve has it.
//!
//! A curve over F_q with trace t has the order q + 1 − t, and its quadratic twist has q + 1 + t. A count finds t
//! modulo one small prime l after another, and each such result is a *row*. One row often rules the curve out, for
//! example by showing that l divides an order that should be prime. So most counts are stopped early.
//!
//! A search makes one curve from each integer *value* that it tries. The field's characteristic is p. If
//! `curve.degree` is 1, F_q is the field of the curve's coefficients. Otherwise it is an extension of that degree.

use super::halving;
use crate::count::{
    Algorithm, Count, CountError, Job, Observer, Purpose, Residue, Side, hasse_bound, order,
};
use crate::curve::Curve;
use crate::field::{Field, with_field};
use crate::integer::{is_prime, primes_above, word};
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::Zero;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

/// The values that a search tries, and the order that it wants. Start from `Goal::default()`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Goal {
    /// The first value: 1 by default.
    pub from: BigInt,
    /// No value exceeds this. By default the values stop where the curves start to repeat, which is after p − 1 for
    /// a coefficient over F_p. If the curves are not known to repeat, the values have no end.
    pub to: Option<BigInt>,
    /// The distance between values: 1 by default.
    pub step: BigUint,
    /// The order is to be this times a prime: 1 by default.
    pub cofactor: BigUint,
    /// If it is given, the order of the quadratic twist is to be this times a prime.
    pub twist_cofactor: Option<BigUint>,
    /// In place of the cofactors: the order is to be any multiple of this.
    pub divisor: Option<BigUint>,
    /// The divisor is to divide the order of the quadratic twist too.
    pub divides_twist: bool,
}

impl Default for Goal {
    fn default() -> Self {
        Self {
            from: 1.into(),
            to: None,
            step: 1u8.into(),
            cofactor: 1u8.into(),
            twist_cofactor: None,
            divisor: None,
            divides_twist: false,
        }
    }
}

impl Goal {
    /// The value with this index, counted from 0.
    pub(super) fn value(&self, index: u64) -> BigInt {
        &self.from + BigInt::from(&self.step * index)
    }

    /// The cofactor or the divisor that is asked for: of the curve, and then of the twist if the goal speaks of it.
    pub(super) fn factors(&self) -> impl Iterator<Item = (Side, &BigUint)> {
        let twist = match &self.divisor {
            Some(divisor) => self.divides_twist.then_some(divisor),
            None => self.twist_cofactor.as_ref(),
        };
        [(Side::Curve, self.factor())].into_iter().chain(twist.map(|factor| (Side::Twist, factor)))
    }

    /// The cofactor or the divisor that is asked of the curve itself.
    pub(super) fn factor(&self) -> &BigUint {
        self.divisor.as_ref().unwrap_or(&self.cofactor)
    }

    /// Whether a curve with this trace has what is wanted.
    pub(super) fn is_met(&self, q: &BigUint, trace: &BigInt) -> bool {
        self.factors().all(|(side, cofactor)| {
            let (quotient, rest) = order(q, &side.trace(trace)).magnitude().div_rem(cofactor);
            rest.is_zero() && (self.divisor.is_some() || is_prime(&quotient))
        })
    }

    /// The count, if the curve meets the goal.
    pub(super) fn screen(&self, curve: &Curve, job: &Job<'_>) -> Result<Option<Count>, CountError> {
        let sieve = Sieve::new(self, curve.q());
        // A cubic whose discriminant is no square has exactly one root. The curve then has a point of order 2, so
        // its order and its trace are even. If the goal needs an odd order, this rules out half of the candidates.
        // The test needs an odd p, which is `bit(0)`. `character` is negative for an element that is no square.
        let has_one_root = curve.p().bit(0)
            && curve.degree == 1
            && with_field!(&*curve.field, f => f.character(&curve.weierstrass(f).discriminant(f)) < 0);
        let allows_even_trace = sieve.allows(2, 2, 0);
        if has_one_root && !allows_even_trace {
            return Ok(None);
        }
        if let Some(divisor) = &self.divisor
            && !self.may_divide(divisor, curve, job)?
        {
            return Ok(None);
        }
        if self.lowest_digits_rule_out(&sieve, curve, job)? {
            return Ok(None);
        }
        let observer = &Screening { sieve: &sieve, outer: job.observer, rejected: false.into() };
        // The rows of a count speak of the field that the coefficients lie in, so over an extension they
        // rule nothing out.
        let watched = if curve.degree == 1 {
            Job { observer, purpose: Purpose::Screening, ..*job }
        } else {
            *job
        };
        match watched.count(curve) {
            Err(CountError::Stopped) if observer.rejected.load(Relaxed) => Ok(None),
            other => other.map(|count| self.is_met(&sieve.q, count.trace()).then_some(count)),
        }
    }

    /// Whether t modulo a small power m of the characteristic p shows that the curve misses the goal. m is the
    /// least power that divides no cofactor, so that it shows whether the order has exactly the cofactor's power of
    /// p. The residue t mod m is the lowest digits of t in base p. In small characteristic, `Job::lowest_digits` can
    /// often find it much sooner than all of t. Where it cannot, the answer here is false.
    fn lowest_digits_rule_out(
        &self,
        sieve: &Sieve<'_>,
        curve: &Curve,
        job: &Job<'_>,
    ) -> Result<bool, CountError> {
        let Ok(p) = u64::try_from(curve.p()) else { return Ok(false) };
        let mut powers =
            std::iter::successors(Some(p), |m| m.checked_mul(p).filter(|&m| m < 1 << 32));
        let divides_no_cofactor = |&m: &u64| self.factors().all(|(_, h)| word::reduce(h, m) != 0);
        let Some(m) = powers.find(divides_no_cofactor) else { return Ok(false) };
        Ok(job.lowest_digits(curve, m)?.is_some_and(|t| !sieve.allows(p, m, t)))
    }

    /// Whether the divisor may divide the orders, by tests that are quicker than a count. False only if it surely
    /// does not.
    fn may_divide(
        &self,
        divisor: &BigUint,
        curve: &Curve,
        job: &Job<'_>,
    ) -> Result<bool, CountError> {
        /// If q has at most this many bits, a whole count is as quick as one row for a prime above 7.
        const COUNTED_BITS: u64 = 96;
        let size = curve.field.size();
        // The orders of a curve and its twist add up to 2q + 2.
        if self.divides_twist && !((curve.q() + 1u8) * 2u8).is_multiple_of(divisor) {
            return Ok(false);
        }
        // The tests below need an odd p, and a count over the field of the coefficients.
        if curve.degree > 1 || !size.p.bit(0) {
            return Ok(true);
        }
        let twos = divisor.trailing_zeros().unwrap_or(0);
        if twos > 0 {
            let may_have_twos = with_field!(&*curve.field, f => {
                let simplified = curve.weierstrass(f).simplified(f);
                halving::may_divide(f, &simplified, twos, job)
            })?;
            if !may_have_twos {
                return Ok(false);
            }
        }
        // A count finds the rows for 2, 3, 5 and 7 at once, but those for larger primes late or never. So the larger
        // primes of the divisor are tested first, each by one row of the Schoof–Elkies–Atkin algorithm (SEA). That is
        // done only while l + 1 < p, as SEA requires, and while l is small enough to be quicker than a whole count.
        let is_worth_a_row =
            |&l: &u64| size.q.bits() > COUNTED_BITS && l < size.q.bits() && l + 1 < size.small_p();
        let is_in_divisor = |&l: &u64| word::reduce(divisor, l) == 0;
        for l in primes_above(7).take_while(is_worth_a_row).filter(is_in_divisor) {
            let rows = Job { algorithm: Algorithm::Sea, ..*job }.residues(curve, &[l])?;
            // l divides the order q + 1 − t exactly if t ≡ q + 1.
            let needed = (word::reduce(&size.q, l) + 1) % l;
            // A row lists the values that t can still have, modulo l or a power of l.
            if !rows[0].candidates.iter().any(|t| t % l == needed) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

/// The goal, as a condition on residues of the trace.
pub(super) struct Sieve<'a> {
    goal: &'a Goal,
    q: BigUint,
    /// The least order that any curve over the field can have, about q + 1 − 2√q.
    least_order: BigUint,
}

impl<'a> Sieve<'a> {
    pub fn new(goal: &'a Goal, q: BigUint) -> Self {
        Self { goal, least_order: order(&q, &hasse_bound(&q)).into_parts().1, q }
    }

    /// Whether a curve with t ≡ `trace` mod m can still meet the goal. m is a power of the prime l.
    pub fn allows(&self, l: u64, m: u64, trace: u64) -> bool {
        let q = word::reduce(&self.q, m);
        self.goal.factors().all(|(side, cofactor)| {
            let minus_trace = if side == Side::Curve { m - trace } else { trace };
            // The order of this side, mod m.
            let points = (q + 1 + minus_trace) % m;
            // The power of l in the cofactor, or m if that is less.
            let wanted = word::reduce(cofactor, m).gcd(&m);
            if self.goal.divisor.is_some() {
                return points.is_multiple_of(wanted);
            }
            // An order cofactor · prime has the same power of l as the cofactor, unless the prime is l itself. That
            // can be so only if cofactor · l is large enough to be an order.
            let prime_may_be_l = || cofactor * l >= self.least_order;
            points.gcd(&m) == wanted || prime_may_be_l()
        })
    }
}

/// Stops a count at the first row that rules the curve out.
struct Screening<'a> {
    sieve: &'a Sieve<'a>,
    outer: &'a dyn Observer,
    rejected: AtomicBool,
}

impl Observer for Screening<'_> {
    fn residue(&self, row: &Residue) {
        if !row.candidates.iter().any(|&trace| self.sieve.allows(row.l, row.modulus, trace)) {
            self.rejected.store(true, Relaxed);
        }
    }

    fn should_stop(&self) -> bool {
        self.rejected.load(Relaxed) || self.outer.should_stop()
    }
}
