//! A curve over Q, and its reduction at each prime.
//!
//! The *reduction* at p is the equation with its integer coefficients taken mod p. One curve has many such
//! equations. An equation is *minimal* at p if its discriminant has the least power of p among them, and only that
//! one shows whether the curve itself becomes singular mod p.

use super::{Model, Weierstrass};
use crate::field::Ring;
use crate::integer::residue;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Num, Pow, Zero};
use std::fmt::Debug;
use std::marker::PhantomData;

/// The curves over Q that have complex multiplication have one of thirteen j-invariants. Each pair is the
/// discriminant of the ring of endomorphisms, an imaginary quadratic order of class number one, and then j.
pub(crate) const CLASS_NUMBER_ONE: [(i64, i64); 13] = [
    (-3, 0),
    (-4, 1728),
    (-7, -3375),
    (-8, 8000),
    (-11, -32768),
    (-12, 54000),
    (-16, 287496),
    (-19, -884736),
    (-27, -12288000),
    (-28, 16581375),
    (-43, -884736000),
    (-67, -147197952000),
    (-163, -262537412640768000),
];

/// The integers or the rationals as a [`Ring`], so that the formulas for curves apply to them.
pub(crate) struct Exact<T>(PhantomData<T>);

pub(crate) const INTEGERS: Exact<BigInt> = Exact(PhantomData);
pub(crate) const RATIONALS: Exact<BigRational> = Exact(PhantomData);

impl<T: Num + Clone + Debug + Send + Sync + 'static> Ring for Exact<T> {
    type Elem = T;

    fn zero(&self) -> T {
        T::zero()
    }

    fn one(&self) -> T {
        T::one()
    }

    fn add(&self, a: &T, b: &T) -> T {
        a.clone() + b.clone()
    }

    fn sub(&self, a: &T, b: &T) -> T {
        a.clone() - b.clone()
    }

    fn mul(&self, a: &T, b: &T) -> T {
        a.clone() * b.clone()
    }
}

/// An elliptic curve over Q, checked to be one. See [`crate::Job::traces`].
#[derive(Clone, Debug)]
pub struct RationalCurve {
    /// With `b`, the coefficients of an isomorphic curve y² = x³ + ax + b.
    pub(crate) a: BigInt,
    pub(crate) b: BigInt,
    pub(crate) name: Option<String>,
}

impl RationalCurve {
    /// `None` if the model is singular.
    pub(crate) fn checked(model: &Model<BigRational>) -> Option<Self> {
        let [c4, c6] = model.weierstrass(&RATIONALS).c_invariants(&RATIONALS);
        let scale = BigRational::from(c4.denom().lcm(c6.denom()));
        // An isomorphism multiplies c₄ by scale⁴ and c₆ by scale⁶, which clears their denominators. Then a = −27c₄
        // and b = −54c₆.
        let scaled = |c: BigRational, weight: u8| (c * Pow::pow(&scale, weight)).to_integer();
        let a = scaled(c4, 4) * -27;
        let b = scaled(c6, 6) * -54;
        let curve = Self { a, b, name: None };
        (!curve.short().discriminant(&INTEGERS).is_zero()).then_some(curve)
    }

    /// What its input calls it.
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The discriminant of its order of complex multiplication, or `None` if it has no complex multiplication.
    ///
    /// ```
    /// assert_eq!(schoof::RationalCurve::new([0, 0, 0, -1, 0])?.cm_discriminant(), Some(-4));
    /// # Ok::<(), schoof::InputError>(())
    /// ```
    pub fn cm_discriminant(&self) -> Option<i64> {
        // j = 1728 · 4a³/(4a³ + 27b²)
        let four_a_cubed = 4 * Pow::pow(&self.a, 3u8);
        let denominator: BigInt = &four_a_cubed + 27 * &self.b * &self.b;
        let has_j = |&&(_, j): &&(i64, i64)| &denominator * j == &four_a_cubed * 1728;
        CLASS_NUMBER_ONE.iter().find(has_j).map(|&(discriminant, _)| discriminant)
    }

    pub(crate) fn short(&self) -> Weierstrass<BigInt> {
        Weierstrass::short(&INTEGERS, self.a.clone(), self.b.clone())
    }

    /// The reduction of a model that is minimal at p. For p > 3 it is short.
    pub(crate) fn reduced(&self, p: &BigUint) -> Weierstrass<BigUint> {
        let mut curve = self.short();
        let prime = BigInt::from(p.clone());
        let [fourth, sixth] = [4u8, 6].map(|k| Pow::pow(&prime, k));
        while curve.a4.is_multiple_of(&fourth) && curve.a6.is_multiple_of(&sixth) {
            curve.a4 /= &fourth;
            curve.a6 /= &sixth;
        }
        // For p > 3 the equation is now minimal. For 2 and 3 a minimal one may need the terms that a short one
        // lacks.
        if let Ok(p @ (2 | 3)) = u8::try_from(p) {
            while let Some(smaller) = smaller_model(&curve, p.into()) {
                curve = smaller;
            }
        }
        curve.map(|a| residue(a, p))
    }
}

/// An equation of the same curve with integer coefficients, whose discriminant is smaller by the factor p¹², if
/// there is one. It comes from putting x = p²X + r and y = p³Y + p²sX + t. Only r mod p², s mod p and t mod p³
/// matter (Laska), so all are tried.
fn smaller_model(
    Weierstrass { a1, a2, a3, a4, a6 }: &Weierstrass<BigInt>,
    p: i64,
) -> Option<Weierstrass<BigInt>> {
    // value/p^weight, if the division is exact.
    let over = |value: BigInt, weight: u32| {
        let (quotient, rest) = value.div_rem(&p.pow(weight).into());
        rest.is_zero().then_some(quotient)
    };
    let moved = |r: i64, s: i64, t: i64| {
        Some(Weierstrass {
            a1: over(a1 + 2 * s, 1)?,
            a2: over(a2 - a1 * s + (3 * r - s * s), 2)?,
            a3: over(a3 + a1 * r + 2 * t, 3)?,
            a4: over(a4 - a3 * s + a2 * (2 * r) - a1 * (t + r * s) + (3 * r * r - 2 * s * t), 4)?,
            a6: over(a6 + a4 * r + a2 * (r * r) - a3 * t - a1 * (r * t) + (r * r * r - t * t), 6)?,
        })
    };
    for s in (0..p).filter(|s| over(a1 + 2 * s, 1).is_some()) {
        for t in 0..p.pow(3) {
            if let Some(smaller) = (0..p * p).find_map(|r| moved(r, s, t)) {
                return Some(smaller);
            }
        }
    }
    None
}
