//! Explicit EC parameters in PEM (SEC 1, appendix C.2), as OpenSSL reads them.

use super::structure::Sylow;
use crate::count::CountError;
use crate::curve::identifiers::*;
use crate::curve::{Curve, Group};
use crate::field::{Field, with_field};
use base64::prelude::{BASE64_STANDARD, Engine};
use der::asn1::{Any, UintRef};
use der::{Encode, Tag};
use num_bigint::BigUint;
use num_traits::Zero;

/// The bytes on one line of base64.
const LINE_BYTES: usize = 48;

/// The parameters of the subgroup of order `prime`, on a curve with so many `points`.
///
/// The format has only y² = x³ + ax + b and y² + xy = x³ + ax² + b, so any other model is replaced
/// by an isomorphic one of that form.
pub fn explicit_parameters(
    curve: &Curve,
    points: &BigUint,
    prime: &BigUint,
) -> Result<String, CountError> {
    let field = field_identifier(curve).ok_or_else(|| {
        unsuitable(
            "a prime field with p > 3, or a binary field with a trinomial or pentanomial modulus",
        )
    })?;
    let [a, b, x, y] = with_field!(&*curve.field, f => elements(f, curve, points, prime))?;
    let encode = || -> der::Result<Vec<u8>> {
        let equation = sequence([tagged(Tag::OctetString, a), tagged(Tag::OctetString, b)]);
        // 4 marks a point with both coordinates.
        let base = tagged(Tag::OctetString, [vec![4], x, y].concat());
        sequence([
            integer(&1u8.into()),
            field,
            equation,
            base,
            integer(prime),
            integer(&(points / prime)),
        ])
    };
    let bytes = encode().map_err(|_| CountError::SelfCheck("the parameters cannot be encoded"))?;
    let lines: Vec<String> =
        bytes.chunks(LINE_BYTES).map(|line| BASE64_STANDARD.encode(line)).collect();
    Ok(format!("-----BEGIN EC PARAMETERS-----\n{}\n-----END EC PARAMETERS-----", lines.join("\n")))
}

fn unsuitable(need: &str) -> CountError {
    CountError::Unsuitable(format!("EC parameters need {need}: use --format json"))
}

type Encoded = der::Result<Vec<u8>>;

fn tagged(tag: Tag, bytes: Vec<u8>) -> Encoded {
    Any::new(tag, bytes)?.to_der()
}

fn sequence(parts: impl IntoIterator<Item = Encoded>) -> Encoded {
    tagged(Tag::Sequence, parts.into_iter().collect::<der::Result<Vec<_>>>()?.concat())
}

fn integer(n: &BigUint) -> Encoded {
    UintRef::new(&n.to_bytes_be())?.to_der()
}

fn field_identifier(curve: &Curve) -> Option<Encoded> {
    let size = Some(curve.field.size()).filter(|_| curve.degree == 1)?;
    let Some(modulus) = curve.field.modulus() else {
        return (size.small_p() > 3).then(|| sequence([PRIME_FIELD.to_der(), integer(&size.p)]));
    };
    let mut middle: Vec<Encoded> =
        (1..size.degree).filter(|&k| !modulus[k].is_zero()).map(|k| integer(&k.into())).collect();
    let (basis, terms) = match (size.small_p(), middle.len()) {
        (2, 1) => (TRINOMIAL_BASIS, middle.remove(0)),
        (2, 3) => (PENTANOMIAL_BASIS, sequence(middle)),
        _ => return None,
    };
    Some(sequence([
        BINARY_FIELD.to_der(),
        sequence([integer(&size.degree.into()), basis.to_der(), terms]),
    ]))
}

/// a, b and the generator's x and y, as big-endian bytes of the field's length.
fn elements<F: Field>(
    f: &F,
    curve: &Curve,
    points: &BigUint,
    prime: &BigUint,
) -> Result<[Vec<u8>; 4], CountError> {
    let (model, binary) = (curve.weierstrass(f).simplified(f), f.size().small_p() == 2);
    if binary && f.is_zero(&model.a1) {
        return Err(unsuitable("an ordinary curve in characteristic 2"));
    }
    let a = if binary { model.a2.clone() } else { model.a4.clone() };
    let (group, rng) = (Group::new(f, model), &mut fastrand::Rng::with_seed(curve.seed()));
    let base = Sylow::new(&group, points, prime).generators(rng).next();
    let base = base.ok_or(CountError::SelfCheck("the subgroup has no generator"))?;
    let length = (&f.size().q - 1u8).bits().div_ceil(8) as usize;
    Ok([&a, &group.curve.a6, &base.x, &base.y].map(|element| {
        let mut bytes = f
            .coordinates(element)
            .iter()
            .rev()
            .fold(BigUint::ZERO, |n, c| n * &f.size().p + c)
            .to_bytes_le();
        bytes.resize(length, 0);
        bytes.into_iter().rev().collect()
    }))
}
