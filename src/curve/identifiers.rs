//! The object identifiers of ANSI X9.62 for fields and bases, as SEC 1 lists them.

use der::asn1::ObjectIdentifier as Oid;

pub(crate) const PRIME_FIELD: Oid = Oid::new_unwrap("1.2.840.10045.1.1");
pub(crate) const BINARY_FIELD: Oid = Oid::new_unwrap("1.2.840.10045.1.2");
pub(crate) const NORMAL_BASIS: Oid = Oid::new_unwrap("1.2.840.10045.1.2.3.1");
pub(crate) const TRINOMIAL_BASIS: Oid = Oid::new_unwrap("1.2.840.10045.1.2.3.2");
pub(crate) const PENTANOMIAL_BASIS: Oid = Oid::new_unwrap("1.2.840.10045.1.2.3.3");
