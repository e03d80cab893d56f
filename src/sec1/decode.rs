//! From DER to EC parameters, wherever they stand: alone, in a public key, or in a certificate.
//!
//! A DER *value* has a tag, which gives its type, and a body. The body of a *sequence* is a list of further values,
//! its *parts*. Nothing says which kind of object a file holds, so the kind is told from the tags of its parts.

use super::{
    BINARY_FIELD, Explicit, FieldId, NORMAL_BASIS, Oid, PENTANOMIAL_BASIS, PRIME_FIELD,
    TRINOMIAL_BASIS,
};
use crate::curve::PublicKey;
use der::asn1::AnyRef;
use der::{Decode, Reader, SliceReader, Tag, Tagged};
use num_bigint::BigUint;
use num_traits::Zero;

/// How a curve is stated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Parameters {
    /// By its object identifier, such as `1.2.840.10045.3.1.7` for P-256.
    Named(String),
    /// By the identifier of a public key's algorithm, such as `1.3.101.112` for Ed25519, which implies the curve.
    /// An algorithm that is not known also ends up here.
    Algorithm(String),
    /// By its field, coefficients and base point.
    Explicit(Box<Explicit>),
}

/// The curve, and the key if there is one, that one top-level value holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Decoded {
    pub parameters: Parameters,
    /// `None` for parameters that stand alone.
    pub public_key: Option<PublicKey>,
}

/// Why a value gives no curve.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// It is not valid DER, or EC parameters have a part of the wrong type.
    Damaged,
    /// It is valid DER, of something else.
    SomethingElse,
    /// A public key that has no curve. The text names its kind, with an article: "an RSA".
    OtherKey(&'static str),
    /// A private key, which is never read.
    PrivateKey,
    /// A binary field in a normal basis, which is not supported.
    NormalBasis,
}

/// The algorithms of a public key whose parameters are a curve: ECDSA, ECDH, ECMQV and SM2.
const EC_KEYS: [&str; 4] =
    ["1.2.840.10045.2.1", "1.3.132.1.12", "1.3.132.1.13", "1.2.156.10197.1.301"];

/// GOST keys, whose parameters are a list that starts with the curve.
const GOST_KEYS: [&str; 3] = ["1.2.643.2.2.19", "1.2.643.7.1.1.1.1", "1.2.643.7.1.1.1.2"];

/// X25519 and X448 (RFC 8410).
const MONTGOMERY_KEYS: [&str; 2] = ["1.3.101.110", "1.3.101.111"];

/// RSA, and RSA with the padding PSS.
const RSA_KEYS: [&str; 2] = ["1.2.840.113549.1.1.1", "1.2.840.113549.1.1.10"];

const DSA_KEY: &str = "1.2.840.10040.4.1";

/// One result for each top-level value in the bytes, or a single fault if they are not DER.
pub(crate) fn decode_all(bytes: &[u8]) -> Vec<Result<Decoded, Fault>> {
    match values(bytes) {
        Ok(values) => values.iter().map(decode).collect(),
        Err(fault) => vec![Err(fault)],
    }
}

/// The values that stand one after another in the bytes.
fn values(bytes: &[u8]) -> Result<Vec<AnyRef<'_>>, Fault> {
    let mut reader = SliceReader::new(bytes).map_err(|_| Fault::Damaged)?;
    let mut values = Vec::new();
    while !reader.is_finished() {
        values.push(AnyRef::decode(&mut reader).map_err(|_| Fault::Damaged)?);
    }
    Ok(values)
}

/// The parts of a value that must be a sequence.
fn sequence<'a>(value: &AnyRef<'a>) -> Result<Vec<AnyRef<'a>>, Fault> {
    if value.tag() == Tag::Sequence { values(value.value()) } else { Err(Fault::Damaged) }
}

/// The big-endian number in a value that must have this tag: an octet string for a field element, or an integer,
/// which must not be negative.
fn number(value: &AnyRef<'_>, tag: Tag) -> Result<BigUint, Fault> {
    let negative = tag == Tag::Integer && value.value().first().is_some_and(|&byte| byte >= 0x80);
    if value.tag() != tag || negative {
        return Err(Fault::Damaged);
    }
    Ok(BigUint::from_bytes_be(value.value()))
}

fn identifier(value: &AnyRef<'_>) -> Result<Oid, Fault> {
    value.decode_as().map_err(|_| Fault::Damaged)
}

/// Reads parameters, a public key or a certificate. The kinds of value differ in the types of their parts.
fn decode(value: &AnyRef<'_>) -> Result<Decoded, Fault> {
    use Tag::{BitString, Integer, OctetString, Sequence};
    let alone = || Ok(Decoded { parameters: parameters(value)?, public_key: None });
    if value.tag() != Sequence {
        return alone();
    }
    let parts = sequence(value)?;
    match parts.iter().map(Tagged::tag).collect::<Vec<_>>()[..] {
        // Explicit parameters: the version, the field, the coefficients, and so on.
        [Integer, Sequence, Sequence, ..] => alone(),
        // A public key: its algorithm, and its point.
        [Sequence, BitString] => public_key(&parts[0], &parts[1]),
        // A certificate or a request for one: a body, the signature's algorithm, and the signature. The key is the
        // one part of the body that is a pair with a bit string second.
        [Sequence, Sequence, BitString] => {
            let as_key = |part: &AnyRef<'_>| match sequence(part).ok()?[..] {
                [algorithm, key] if key.tag() == BitString => Some(public_key(&algorithm, &key)),
                _ => None,
            };
            sequence(&parts[0])?.iter().find_map(as_key).unwrap_or(Err(Fault::SomethingElse))
        }
        // Private keys: that of SEC 1, PKCS #8 plain, PKCS #8 encrypted, and the six or more integers of DSA and
        // RSA.
        [Integer, OctetString, ..]
        | [Integer, Sequence, OctetString, ..]
        | [Sequence, OctetString]
        | [Integer, Integer, Integer, Integer, Integer, Integer, ..] => Err(Fault::PrivateKey),
        _ => Err(Fault::SomethingElse),
    }
}

/// Reads a public key from its two parts. If the point's bytes are damaged, the curve is still returned, with empty
/// bytes for the point. Those encode no point, so the key is later reported as bad.
fn public_key(algorithm: &AnyRef<'_>, key: &AnyRef<'_>) -> Result<Decoded, Fault> {
    let parts = sequence(algorithm)?;
    let name = identifier(parts.first().ok_or(Fault::Damaged)?)?.to_string();
    // The first byte of a bit string is the number of unused bits at its end, which must be 0.
    let bytes = key.value().strip_prefix(&[0]).unwrap_or_default();
    let (parameters, key) = match (name.as_str(), parts.get(1)) {
        (name, Some(curve)) if EC_KEYS.contains(&name) => {
            (parameters(curve)?, PublicKey::Sec1(bytes.into()))
        }
        (name, Some(list)) if GOST_KEYS.contains(&name) => {
            // The point of a GOST key is wrapped once more, in an octet string.
            let inner = AnyRef::from_der(bytes).ok().filter(|any| any.tag() == Tag::OctetString);
            let key = PublicKey::Gost(inner.map(|any| any.value().into()).unwrap_or_default());
            let list = sequence(list)?;
            let curve = list.first().ok_or(Fault::Damaged)?;
            (parameters(curve)?, key)
        }
        (name, _) if RSA_KEYS.contains(&name) => return Err(Fault::OtherKey("an RSA")),
        (DSA_KEY, _) => return Err(Fault::OtherKey("a DSA")),
        (known, _) if MONTGOMERY_KEYS.contains(&known) => {
            (Parameters::Algorithm(name), PublicKey::Montgomery(bytes.into()))
        }
        _ => (Parameters::Algorithm(name), PublicKey::Edwards(bytes.into())),
    };
    Ok(Decoded { parameters, public_key: Some(key) })
}

/// Reads EC parameters: the object identifier of a named curve, or the sequence of an explicit one.
fn parameters(value: &AnyRef<'_>) -> Result<Parameters, Fault> {
    match value.tag() {
        Tag::ObjectIdentifier => return Ok(Parameters::Named(identifier(value)?.to_string())),
        Tag::Sequence => {}
        _ => return Err(Fault::SomethingElse),
    }
    let [_version, field, curve, base, order, rest @ ..] = &sequence(value)?[..] else {
        return Err(Fault::SomethingElse);
    };
    let [a, b, seed @ ..] = &sequence(curve)?[..] else { return Err(Fault::Damaged) };
    let cofactor = rest.first().filter(|value| value.tag() == Tag::Integer);
    if base.tag() != Tag::OctetString {
        return Err(Fault::Damaged);
    }
    Ok(Parameters::Explicit(Box::new(Explicit {
        field: field_id(&sequence(field)?)?,
        a: number(a, Tag::OctetString)?,
        b: number(b, Tag::OctetString)?,
        // A bit string starts with the number of its unused bits.
        seed: seed.first().and_then(|seed| seed.value().strip_prefix(&[0])).map(Vec::from),
        base: base.value().into(),
        order: number(order, Tag::Integer)?,
        // OpenSSL writes 0 for a cofactor that it does not know.
        cofactor: cofactor.map(|h| number(h, Tag::Integer)).transpose()?.filter(|h| !h.is_zero()),
    })))
}

/// Reads a field from its parts: an identifier of its kind, and then either p or the description of a binary field.
fn field_id(parts: &[AnyRef<'_>]) -> Result<FieldId, Fault> {
    let [kind, value] = parts else { return Err(Fault::Damaged) };
    if identifier(kind)? == PRIME_FIELD {
        return Ok(FieldId::Prime(number(value, Tag::Integer)?));
    }
    if identifier(kind)? != BINARY_FIELD {
        return Err(Fault::Damaged);
    }
    let [degree, basis, terms] = &sequence(value)?[..] else { return Err(Fault::Damaged) };
    let middle = match identifier(basis)? {
        NORMAL_BASIS => return Err(Fault::NormalBasis),
        TRINOMIAL_BASIS => vec![*terms],
        PENTANOMIAL_BASIS => sequence(terms)?,
        _ => return Err(Fault::Damaged),
    };
    let exponent =
        |value: &AnyRef<'_>| u64::try_from(number(value, Tag::Integer)?).or(Err(Fault::Damaged));
    let degree = exponent(degree)?;
    let middle = middle.iter().map(exponent).collect::<Result<Vec<_>, _>>()?;
    if middle.iter().any(|&k| k == 0 || k >= degree) {
        return Err(Fault::Damaged);
    }
    Ok(FieldId::Binary { degree, middle })
}
