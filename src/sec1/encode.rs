//! Writing explicit EC parameters as DER and PEM. The layout is that of SEC 1, appendix C.2:
//!
//! ```text
//! SEQUENCE { version, field, SEQUENCE { a, b, optional seed }, base point, order, optional cofactor }
//! ```

use super::{BINARY_FIELD, Explicit, FieldId, PENTANOMIAL_BASIS, PRIME_FIELD, TRINOMIAL_BASIS};
use base64::prelude::{BASE64_STANDARD, Engine};
use der::asn1::{Any, BitStringRef, UintRef};
use der::{Encode, Tag};
use num_bigint::BigUint;

/// The bytes on one line of base64.
const LINE_BYTES: usize = 48;

/// The version of the format.
const VERSION: u8 = 1;

/// The DER of one value, or the error in encoding it.
type Encoded = der::Result<Vec<u8>>;

impl Explicit {
    pub fn to_der(&self) -> Encoded {
        let element = |value: &BigUint| tagged(Tag::OctetString, self.field.bytes(value));
        let seed = self.seed.as_ref().map(|seed| BitStringRef::from_bytes(seed)?.to_der());
        let parts = [
            integer(VERSION),
            field(&self.field),
            sequence([element(&self.a), element(&self.b)].into_iter().chain(seed)),
            tagged(Tag::OctetString, self.base.clone()),
            integer(self.order.clone()),
        ];
        sequence(parts.into_iter().chain(self.cofactor.clone().map(integer)))
    }

    pub fn to_pem(&self) -> der::Result<String> {
        let lines: Vec<String> =
            self.to_der()?.chunks(LINE_BYTES).map(|line| BASE64_STANDARD.encode(line)).collect();
        Ok(format!(
            "-----BEGIN EC PARAMETERS-----\n{}\n-----END EC PARAMETERS-----",
            lines.join("\n")
        ))
    }
}

fn field(field: &FieldId) -> Encoded {
    match field {
        FieldId::Prime(p) => sequence([PRIME_FIELD.to_der(), integer(p.clone())]),
        FieldId::Binary { degree, middle } => {
            let (basis, terms) = match middle[..] {
                [exponent] => (TRINOMIAL_BASIS, integer(exponent)),
                _ => (PENTANOMIAL_BASIS, sequence(middle.iter().copied().map(integer))),
            };
            sequence([BINARY_FIELD.to_der(), sequence([integer(*degree), basis.to_der(), terms])])
        }
    }
}

fn tagged(tag: Tag, bytes: Vec<u8>) -> Encoded {
    Any::new(tag, bytes)?.to_der()
}

fn sequence(parts: impl IntoIterator<Item = Encoded>) -> Encoded {
    tagged(Tag::Sequence, parts.into_iter().collect::<der::Result<Vec<_>>>()?.concat())
}

fn integer(n: impl Into<BigUint>) -> Encoded {
    UintRef::new(&n.into().to_bytes_be())?.to_der()
}
