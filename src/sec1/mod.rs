//! EC parameters in DER and PEM, in and out (SEC 1, appendix C.2), and the certificates and public
//! keys that hold them (RFC 5280 and RFC 5480).
//!
//! DER is a binary encoding of nested values, each with a tag that gives its type. PEM is DER in base64, between a
//! BEGIN line and an END line. An *object identifier* is a dotted number that names something, such as a kind of
//! field.

mod decode;
mod encode;

pub(crate) use decode::{Decoded, Fault, Parameters, decode_all};

use der::asn1::ObjectIdentifier as Oid;
use num_bigint::BigUint;

const PRIME_FIELD: Oid = Oid::new_unwrap("1.2.840.10045.1.1");
const BINARY_FIELD: Oid = Oid::new_unwrap("1.2.840.10045.1.2");
const NORMAL_BASIS: Oid = Oid::new_unwrap("1.2.840.10045.1.2.3.1");
const TRINOMIAL_BASIS: Oid = Oid::new_unwrap("1.2.840.10045.1.2.3.2");
const PENTANOMIAL_BASIS: Oid = Oid::new_unwrap("1.2.840.10045.1.2.3.3");

/// The field of a curve: F_p, or F_2^degree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum FieldId {
    Prime(BigUint),
    /// The modulus is z^`degree` + Σ z^k + 1, over the one or three exponents k in `middle`.
    Binary {
        degree: u64,
        middle: Vec<u64>,
    },
}

/// A curve that is given by its numbers and not by a name: y² = x³ + ax + b over F_p, or y² + xy = x³ + ax² + b
/// over a binary field. There, the bits of a number are the coefficients of a polynomial in z.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Explicit {
    pub field: FieldId,
    pub a: BigUint,
    pub b: BigUint,
    /// The seed from which ANSI X9.62 is said to derive the curve.
    pub seed: Option<Vec<u8>>,
    /// The base point, in the encoding of SEC 1, section 2.3.3.
    pub base: Vec<u8>,
    /// The order of the base point.
    pub order: BigUint,
    /// The number of points, divided by `order`.
    pub cofactor: Option<BigUint>,
}

impl FieldId {
    /// An element as big-endian bytes, as many as the largest element needs.
    pub fn bytes(&self, element: &BigUint) -> Vec<u8> {
        let bits = match self {
            Self::Prime(p) => p.bits(),
            Self::Binary { degree, .. } => *degree,
        };
        let mut bytes = element.to_bytes_le();
        bytes.resize(bits.div_ceil(8) as usize, 0);
        bytes.reverse();
        bytes
    }
}
