//! Records from DER, the binary form of EC parameters, keys and certificates, and from PEM, which is DER in base64
//! between the lines `-----BEGIN label-----` and `-----END label-----`. The module `sec1` decodes the DER itself.
//!
//! No byte of the input ever goes into a message, since it may be part of a private key.

use super::text::{MAX_RECORD, Text, too_long};
use crate::input::error::{ErrorKind, InputError, Result, refuse, refuse_private_key};
use crate::input::number::Rational;
use crate::input::record::{Origin, Record, binary_modulus};
use crate::input::{Description, Key, named};
use crate::sec1::{self, Decoded, Explicit, Fault, FieldId, Parameters};
use base64::prelude::{BASE64_STANDARD, Engine};
use num_bigint::BigUint;

pub(super) const BEGIN: &str = "-----BEGIN ";
pub(super) const END: &str = "-----END ";

/// A block can hold a curve if its label ends in one of these, as `TRUSTED CERTIFICATE` does.
const LABELS: [&str; 5] =
    ["EC PARAMETERS", "SM2 PARAMETERS", "PUBLIC KEY", "CERTIFICATE", "CERTIFICATE REQUEST"];

/// A PEM block that has been read.
pub(super) struct Block {
    pub record: Result<Record>,
    /// The block holds EC parameters, which `openssl ecparam -genkey` follows with a private key.
    pub is_parameters: bool,
}

/// Reads the block that begins on this line, and takes its other lines from `text`.
pub(super) fn block(line: &str, text: &mut Text<'_>) -> Block {
    let after_begin = line.split_once(BEGIN).map_or("", |(_, after)| after);
    let (label, after_label) = after_begin.split_once("-----").unwrap_or((after_begin, ""));
    // The lines of a private key are taken too, so that no other reader sees them.
    let base64 = body(after_label, text);
    let record = refuse_private_key(line).and_then(|()| record_of_block(label, &base64?));
    Block { record, is_parameters: label.ends_with("PARAMETERS") }
}

/// Takes the lines up to the END line, and gives their base64. `start` is what follows the label on the BEGIN line.
/// The block may be indented, or quoted with `>` as in an email, or stand on one line.
fn body(start: &str, text: &mut Text<'_>) -> Result<String> {
    let mut base64 = String::new();
    let mut line = start.to_string();
    loop {
        let (before_end, after_end) = line.split_once(END).unzip();
        // The rest of the END line is not read. A private key there is no loss, but another block may have a curve.
        if after_end.is_some_and(|rest| rest.contains(BEGIN) && !rest.contains("PRIVATE KEY")) {
            return refuse!(
                Malformed,
                "two PEM blocks share a line: start each on a line of its own"
            );
        }
        if base64.len() <= MAX_RECORD {
            // In a program's string, each line break is written as a backslash and an n.
            let part = before_end.unwrap_or(&line).replace("\\r", "").replace("\\n", "");
            base64.extend(part.chars().filter(|&c| !c.is_whitespace() && c != '>'));
        }
        if before_end.is_some() {
            break;
        }
        // If another block begins first, its BEGIN line is left to be read.
        let next = if text.peek_line().contains(BEGIN) { None } else { text.next_line() };
        let Some(next) = next else {
            return refuse!(Malformed, "the PEM block is cut short: it has no END line");
        };
        // A line that is too long, or is no text, counts as empty. The DER then has a gap, and is refused.
        line = next.text.unwrap_or_default();
    }
    if base64.len() > MAX_RECORD { Err(too_long("the PEM block")) } else { Ok(base64) }
}

/// The record of a block with this label and this body.
fn record_of_block(label: &str, base64: &str) -> Result<Record> {
    if label.starts_with("RSA") {
        return Err(error_of(Fault::OtherKey("an RSA")));
    }
    if !LABELS.iter().any(|known| label.ends_with(known)) {
        return refuse!(
            Unsupported,
            "this PEM block has no curve in it: give EC parameters, a public key or a certificate"
        );
    }
    let Ok(bytes) = BASE64_STANDARD.decode(base64) else {
        return refuse!(Malformed, "the PEM block is damaged: it is not valid base64");
    };
    // A block holds one value, except that a trusted certificate has its settings after it.
    let mut records = der(&bytes).into_iter();
    let first = records.next();
    let has_more = records.len() > 0;
    match first {
        Some(record) if !has_more || label.starts_with("TRUSTED") => record,
        _ => Err(error_of(Fault::Damaged)),
    }
}

/// A record for each value in the bytes, which may hold several DER files one after another.
pub(super) fn der(bytes: &[u8]) -> Vec<Result<Record>> {
    let mut values = sec1::decode_all(bytes);
    // As in PEM, a private key that follows a curve is dropped. `dedup_by` removes each `next` for which this holds.
    values.dedup_by(|next, before| before.is_ok() && *next == Err(Fault::PrivateKey));
    let with_key = |Decoded { parameters, public_key }| {
        Ok(Record { public_key, ..record_of_parameters(parameters)? })
    };
    values.into_iter().map(|value| with_key(value.map_err(error_of)?)).collect()
}

fn error_of(fault: Fault) -> InputError {
    let unsupported = |message: &str| InputError::new(ErrorKind::Unsupported, message);
    match fault {
        Fault::PrivateKey => InputError::private_key(),
        Fault::Damaged => InputError::new(
            ErrorKind::Malformed,
            "this DER is damaged or cut short: get the file again",
        ),
        Fault::SomethingElse => unsupported(
            "this DER has no curve in it: give EC parameters, a public key or a certificate",
        ),
        Fault::OtherKey(kind) => unsupported(&format!("this holds {kind} key, which has no curve")),
        Fault::NormalBasis => unsupported(
            "these parameters use a normal basis, which is not supported: give the curve in a polynomial basis",
        ),
    }
}

/// The record of a curve that is given by its numbers, or by an object identifier such as 1.3.132.0.10.
/// The identifier of a key's algorithm may name a curve too, as that of Ed25519 does.
fn record_of_parameters(parameters: Parameters) -> Result<Record> {
    match parameters {
        Parameters::Explicit(explicit) => Ok(record_of_numbers(*explicit)),
        Parameters::Named(identifier) | Parameters::Algorithm(identifier)
            if named::lookup(&identifier).is_some() =>
        {
            Ok(Record::new(Origin::Parameters).with(Key::Curve, identifier))
        }
        Parameters::Named(identifier) => refuse!(
            UnknownCurve,
            "no known curve has the identifier {identifier}: write the parameters with -param_enc explicit"
        ),
        Parameters::Algorithm(identifier) => refuse!(
            Unsupported,
            "this holds a key of the algorithm {identifier}, which has no curve that we know"
        ),
    }
}

/// The record of explicit parameters. The field and the coefficients go into it as numbers. What is claimed about
/// the curve (the order, the cofactor, the base point and the seed) goes into it as texts in hex.
fn record_of_numbers(explicit: Explicit) -> Record {
    let Explicit { field, a, b, seed, base, order, cofactor } = explicit;
    let is_binary = matches!(field, FieldId::Binary { .. });
    let mut curve = Description::new();
    let mut set = |key: Key, number: &BigUint| {
        // Over a binary field, a coefficient is a vector of bits.
        let value = if is_binary {
            Rational::from_bits(number)
        } else {
            Rational::constant(number.clone().into())
        };
        curve.set_with_values(key, format!("{number:#x}"), vec![value]);
    };
    set(Key::A, &a);
    set(Key::B, &b);
    match field {
        FieldId::Prime(p) => set(Key::P, &p),
        FieldId::Binary { degree, middle } => {
            curve.set(Key::P, "2");
            curve.set(Key::Modulus, binary_modulus([degree].into_iter().chain(middle)));
        }
    }
    let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02x}")).collect::<String>();
    Record { built: Some(Box::new(curve)), ..Record::new(Origin::Parameters) }
        .with(Key::Order, format!("{order:#x}"))
        .with_optional(Key::Cofactor, cofactor.map(|cofactor| format!("{cofactor:#x}")))
        .with(Key::Generator, format!("0x{}", hex(&base)))
        .with_optional(Key::Seed, seed.map(|seed| format!("0x{}", hex(&seed))))
}
