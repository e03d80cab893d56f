//! EC parameters in DER (SEC 1, appendix C.2): an object identifier, or the curve spelled out.

use super::Record;
use crate::curve::identifiers::*;
use crate::field::MAX_FIELD_BITS;
use crate::input::error::refuse;
use crate::input::{Description, InputError, Key, named};
use der::asn1::{AnyRef, ObjectIdentifier};
use der::{Decode, Reader, SliceReader, Tag, Tagged};
use num_bigint::BigUint;
use num_traits::Zero;

fn malformed() -> InputError {
    InputError(
        "these are not EC parameters as `openssl ecparam` writes them, or they are damaged".into(),
    )
}

/// The values that stand one after another in these bytes.
fn values(bytes: &[u8]) -> Result<Vec<AnyRef<'_>>, InputError> {
    let mut reader = SliceReader::new(bytes).map_err(|_| malformed())?;
    std::iter::from_fn(|| {
        (!reader.is_finished()).then(|| AnyRef::decode(&mut reader).map_err(|_| malformed()))
    })
    .collect()
}

fn sequence<'a>(value: &AnyRef<'a>) -> Result<Vec<AnyRef<'a>>, InputError> {
    if value.tag() == Tag::Sequence { values(value.value()) } else { Err(malformed()) }
}

/// A field element, or an integer that is not negative.
fn number(value: &AnyRef<'_>, tag: Tag) -> Result<BigUint, InputError> {
    let negative = tag == Tag::Integer && value.value().first().is_some_and(|&byte| byte >= 0x80);
    if value.tag() != tag || negative {
        Err(malformed())
    } else {
        Ok(BigUint::from_bytes_be(value.value()))
    }
}

fn identifier(value: &AnyRef<'_>) -> Result<ObjectIdentifier, InputError> {
    value.decode_as().map_err(|_| malformed())
}

/// A whole DER file. As in PEM, a key that follows parameters is passed over.
pub(super) fn decode_all(bytes: &[u8]) -> Vec<Record> {
    let mut records: Vec<Record> = values(bytes)
        .map_or_else(|error| vec![Err(error)], |values| values.iter().map(parameters).collect());
    records.dedup_by(|next, before| before.is_ok() && *next == Err(InputError::private_key()));
    records
}

pub(super) fn decode(bytes: &[u8]) -> Record {
    match &values(bytes)?[..] {
        [value] => parameters(value),
        _ => Err(malformed()),
    }
}

fn parameters(value: &AnyRef<'_>) -> Record {
    if value.tag() == Tag::ObjectIdentifier {
        let identifier = identifier(value)?.to_string();
        return match named::lookup(&identifier) {
            Some(curve) => Ok(Description::default().with(Key::Curve, curve.names[0])),
            None => refuse!(
                "no known curve has the identifier {identifier}: write the parameters with -param_enc explicit"
            ),
        };
    }
    let parts = sequence(value)?;
    let tags: Vec<Tag> = parts.iter().map(Tagged::tag).collect();
    match (&parts[..], &tags[..]) {
        (
            [_, field, curve, _, order, rest @ ..],
            [Tag::Integer, Tag::Sequence, Tag::Sequence, ..],
        ) => {
            let (mut record, q) = field_of(&sequence(field)?)?;
            let [a, b, ..] = &sequence(curve)?[..] else { return Err(malformed()) };
            let order = number(order, Tag::Integer)?;
            let stated = rest
                .first()
                .filter(|value| value.tag() == Tag::Integer)
                .map(|value| number(value, Tag::Integer))
                .transpose()?;
            // Where it is left out, SEC 1 takes the one that brings the product nearest to q + 1.
            let nearest =
                || ((&q + 1u8 + (&order >> 1u8)) / order.clone().max(1u8.into())).max(1u8.into());
            let cofactor = stated.filter(|h| !h.is_zero()).unwrap_or_else(nearest);
            let numbers = [
                (Key::A, number(a, Tag::OctetString)?),
                (Key::B, number(b, Tag::OctetString)?),
                (Key::Order, order),
                (Key::Cofactor, cofactor),
            ];
            numbers.into_iter().for_each(|(key, n)| record.set(key, format!("{n:#x}")));
            Ok(record)
        }
        // SEC 1 and PKCS #8, plain or encrypted.
        (
            _,
            [Tag::Integer, Tag::OctetString, ..]
            | [Tag::Integer, Tag::Sequence, Tag::OctetString, ..]
            | [Tag::Sequence, Tag::OctetString],
        ) => Err(InputError::private_key()),
        _ => Err(malformed()),
    }
}

/// The field's keys, and its size.
fn field_of(parts: &[AnyRef<'_>]) -> Result<(Description, BigUint), InputError> {
    let [kind, value] = parts else { return Err(malformed()) };
    if identifier(kind)? == PRIME_FIELD {
        let p = number(value, Tag::Integer)?;
        return Ok((Description::default().with(Key::P, format!("{p:#x}")), p));
    }
    let (BINARY_FIELD, [degree, basis, terms]) = (identifier(kind)?, &sequence(value)?[..]) else {
        return Err(malformed());
    };
    let middle = match identifier(basis)? {
        NORMAL_BASIS => {
            return refuse!(
                "these parameters use a normal basis, which is not supported: give the curve in a polynomial basis"
            );
        }
        TRINOMIAL_BASIS => vec![*terms],
        PENTANOMIAL_BASIS => sequence(terms)?,
        _ => return Err(malformed()),
    };
    let exponent = |value: &AnyRef<'_>| match u64::try_from(number(value, Tag::Integer)?) {
        Ok(k @ ..=MAX_FIELD_BITS) => Ok(k),
        _ => refuse!("the field is above the limit of {MAX_FIELD_BITS} bits"),
    };
    let (degree, mut modulus) = (exponent(degree)?, String::from("1"));
    for k in middle.iter().map(exponent) {
        modulus = format!(
            "z^{}+{modulus}",
            k.and_then(|k| if 0 < k && k < degree { Ok(k) } else { Err(malformed()) })?
        );
    }
    let field = Description::default()
        .with(Key::P, "2")
        .with(Key::Modulus, format!("z^{degree}+{modulus}"));
    Ok((field, BigUint::from(1u8) << degree))
}
