//! Points as an input states them: by coordinates, or as the bytes of some standard.
//!
//! A stated point refers to the curve's *model*, its equation in the form that the input gave. To *locate* it is to
//! check that it lies on the model, and to map it to the Weierstrass curve on which the arithmetic is done. The
//! result is an `Option<Point>`: `None` if there is no such point, and `Some(None)` for the point at infinity.

use super::{Affine, Model, Point};
use crate::field::{Element, Field, Size, roots};
use crate::random::Rng;
use num_bigint::BigUint;

/// A point as an input states it. It may not be on the curve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StatedPoint {
    Infinity,
    Affine(Affine<Element>),
    /// x, and the lowest bit of y; in characteristic 2, that of y/x (SEC 1, section 2.3.3).
    Compressed {
        x: Element,
        odd: bool,
    },
    /// Both coordinates, and the bit of [`Self::Compressed`], which must agree with them (ANSI X9.62).
    Hybrid {
        point: Affine<Element>,
        odd: bool,
    },
    /// The input has a point that cannot be read, for this reason.
    Unread(String),
}

/// The point of a public key, as its bytes. They may encode no point of the curve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum PublicKey {
    /// A mark, and then x or both coordinates, big-endian (SEC 1, section 2.3.3).
    Sec1(Vec<u8>),
    /// y, little-endian, with the lowest bit of x as its very last bit (RFC 8032).
    Edwards(Vec<u8>),
    /// x alone, little-endian (RFC 7748).
    Montgomery(Vec<u8>),
    /// x and then y, each little-endian, on a short Weierstrass equation (RFC 9215).
    Gost(Vec<u8>),
}

/// The bytes that the largest element of the field needs.
fn element_bytes(size: &Size) -> usize {
    (&size.q - 1u8).bits().div_ceil(8) as usize
}

impl StatedPoint {
    /// Decodes a point as in SEC 1, section 2.3.4. `None` if the bytes are malformed, or hold no elements of this
    /// field.
    ///
    /// The first byte is a mark: 0 for infinity, 2 or 3 for a compressed point, 4 for both coordinates, and 6 or 7
    /// for a hybrid point. In a compressed or hybrid point, the mark's lowest bit is the bit that tells y.
    pub fn from_sec1(bytes: &[u8], size: &Size) -> Option<Self> {
        let length = element_bytes(size);
        let element = |bytes: &[u8]| {
            let number = BigUint::from_bytes_be(bytes);
            let is_element = bytes.len() == length && number < size.q;
            is_element.then(|| Element::polynomial(size.unpacked(&number)))
        };
        match bytes.split_first()? {
            (0, []) => Some(Self::Infinity),
            (&mark @ (2 | 3), x) => Some(Self::Compressed { x: element(x)?, odd: mark == 3 }),
            (&mark @ (4 | 6 | 7), both) => {
                let (x, y) = both.split_at_checked(length)?;
                let point = Affine { x: element(x)?, y: element(y)? };
                Some(match mark {
                    4 => Self::Affine(point),
                    _ => Self::Hybrid { point, odd: mark == 7 },
                })
            }
            _ => None,
        }
    }

    /// The point on the model's Weierstrass curve, or `None` if it is not on the model.
    pub fn locate<F: Field>(&self, f: &F, model: &Model<F::Elem>) -> Option<Point<F::Elem>> {
        let element = |value: &Element| Some(f.element(&value.reduced(f.size())?));
        match (self, model) {
            (Self::Infinity, _) => Some(None),
            (Self::Affine(Affine { x, y }), _) => {
                model.weierstrass_point(f, &Affine { x: element(x)?, y: element(y)? })
            }
            (Self::Hybrid { point, odd }, _) => {
                let point = Affine { x: element(&point.x)?, y: element(&point.y)? };
                let agrees = compression_bit(f, &point.x, &point.y) == *odd;
                model.weierstrass_point(f, &point).filter(|_| agrees)
            }
            (Self::Compressed { x, odd }, Model::Weierstrass(curve)) => {
                let x = element(x)?;
                let (linear, constant) = curve.fibre(f, &x);
                let y = roots::solve_quadratic(f, &linear, &constant, &mut Rng::with_seed(0))?;
                // The other root of y² + linear · y = constant is −y − linear.
                let y =
                    if compression_bit(f, &x, &y) == *odd { y } else { f.neg(&f.add(&y, &linear)) };
                Some(Some(Affine { x, y }))
            }
            (Self::Compressed { .. } | Self::Unread(_), _) => None,
        }
    }
}

/// The bit that tells a point from its opposite: the lowest of y. In characteristic 2 it is that of y/x, and 0 if x is 0.
fn compression_bit<F: Field>(f: &F, x: &F::Elem, y: &F::Elem) -> bool {
    match f.size().small_p() {
        2 => !f.is_zero(x) && is_odd(f, &f.div(y, x)),
        _ => is_odd(f, y),
    }
}

fn is_odd<F: Field>(f: &F, a: &F::Elem) -> bool {
    f.coordinates(a)[0].bit(0)
}

impl PublicKey {
    /// The point on the model's Weierstrass curve, or `None` if the bytes encode no point of the model.
    /// A key that has only x gives either of its two points.
    pub fn locate<F: Field>(&self, f: &F, model: &Model<F::Elem>) -> Option<Point<F::Elem>> {
        match self {
            Self::Sec1(bytes) => StatedPoint::from_sec1(bytes, f.size())?.locate(f, model),
            Self::Edwards(bytes) => edwards_point(f, model, bytes),
            Self::Montgomery(bytes) => montgomery_point(f, model, bytes),
            Self::Gost(bytes) => gost_point(f, model, bytes),
        }
    }
}

/// The element of F_p that a number stands for, unless the number is p or more.
fn element_below_p<F: Field>(f: &F, number: BigUint) -> Option<F::Elem> {
    (number < f.size().p).then(|| f.element(&[number]))
}

/// Decodes a [`PublicKey::Edwards`].
fn edwards_point<F: Field>(f: &F, model: &Model<F::Elem>, bytes: &[u8]) -> Option<Point<F::Elem>> {
    let Model::Edwards { a, d, .. } = model else { return None };
    let length = (f.size().p.bits() + 1).div_ceil(8);
    if bytes.len() as u64 != length {
        return None;
    }
    let mut number = BigUint::from_bytes_le(bytes);
    let x_is_odd = number.bit(8 * length - 1);
    number.set_bit(8 * length - 1, false);
    let y = element_below_p(f, number)?;
    // x² = (y² − 1)/(dy² − a)
    let y_squared = f.square(&y);
    let x_squared = f.div(&f.sub(&y_squared, &f.one()), &f.sub(&f.mul(d, &y_squared), a));
    let root = f.square_root(&x_squared, &mut Rng::with_seed(0))?;
    let x = [f.neg(&root), root].into_iter().find(|x| is_odd(f, x) == x_is_odd)?;
    model.weierstrass_point(f, &Affine { x, y })
}

/// Decodes a [`PublicKey::Montgomery`]. RFC 7748 drops the bits that p does not have, and reduces the rest mod p.
fn montgomery_point<F: Field>(
    f: &F,
    model: &Model<F::Elem>,
    bytes: &[u8],
) -> Option<Point<F::Elem>> {
    let Model::Scaled { u, lower, .. } = model else { return None };
    if bytes.len() != element_bytes(f.size()) {
        return None;
    }
    let p = &f.size().p;
    let low_bits = BigUint::from_bytes_le(bytes) % (BigUint::from(1u8) << p.bits());
    let x = f.element(&[low_bits % p]);
    let (_, right_side) = lower.fibre(f, &x);
    let y = f.square_root(&f.div(&right_side, u), &mut Rng::with_seed(0))?;
    model.weierstrass_point(f, &Affine { x, y })
}

/// Decodes a [`PublicKey::Gost`].
fn gost_point<F: Field>(f: &F, model: &Model<F::Elem>, bytes: &[u8]) -> Option<Point<F::Elem>> {
    let length = element_bytes(f.size());
    let (x, y) = bytes.split_at_checked(length).filter(|(_, y)| y.len() == length)?;
    let x = element_below_p(f, BigUint::from_bytes_le(x))?;
    let y = element_below_p(f, BigUint::from_bytes_le(y))?;
    let curve = model.weierstrass(f);
    let point = match model {
        // The key is a point of the short equation that RFC 7836 gives for this Edwards curve.
        // The map (x, y) ↦ (4x − a₂/3, 8y) takes it to our Weierstrass curve.
        Model::Edwards { .. } => Affine {
            x: f.sub(&f.times(4, &x), &f.div(&curve.a2, &f.integer(3))),
            y: f.times(8, &y),
        },
        _ => Affine { x, y },
    };
    curve.contains(f, &point).then_some(Some(point))
}
