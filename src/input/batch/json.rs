//! JSON Lines and JSON arrays, with the keys of the flags or those of ecgen.
//!
//! This file only finds where each value ends, so that an array streams; `serde_json` reads them.

use super::Record;
use super::lines::{Lines, MAX_LINE, decode, too_long};
use crate::input::error::refuse;
use crate::input::{Description, InputError, Key};
use num_bigint::BigInt;
use serde::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::Value;

/// Follows the nesting of JSON text.
#[derive(Default)]
struct Nesting {
    depth: usize,
    in_string: bool,
    escaped: bool,
}

impl Nesting {
    fn feed(&mut self, byte: u8) {
        match (self.in_string, byte) {
            (true, _) if self.escaped => self.escaped = false,
            (true, b'\\') => self.escaped = true,
            (true, b'"' | b'\n') | (false, b'"') => self.in_string = !self.in_string,
            (false, b'{' | b'[') => self.depth += 1,
            (false, b'}' | b']') => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
    }

    fn is_outside(&self) -> bool {
        self.depth == 0 && !self.in_string
    }
}

/// Takes the opening bracket of an array, if one comes next. A list of a-invariants is not one.
pub(super) fn opens_array(lines: &mut Lines<'_>) -> bool {
    let bytes = lines.peek();
    let indent = bytes.iter().take_while(|&&byte| byte == b' ' || byte == b'\t').count();
    let inner = bytes[indent..].strip_prefix(b"[").map(<[u8]>::trim_ascii_start);
    let opens = matches!(inner, Some([] | [b'{' | b'[' | b']', ..]));
    if opens {
        (0..=indent).for_each(|_| _ = lines.byte());
    }
    opens
}

/// The next element of an array with its line, and whether the array goes on.
pub(super) fn next_element(lines: &mut Lines<'_>, hex: bool) -> (Option<(u64, Record)>, bool) {
    let (mut text, mut nesting, mut line) = (Vec::new(), Nesting::default(), lines.number);
    let more = loop {
        match lines.byte() {
            None => {
                return (
                    Some((line, refuse!("the JSON array is cut short: it has no closing bracket"))),
                    false,
                );
            }
            Some(byte) if text.is_empty() && (byte.is_ascii_whitespace() || byte == b',') => {
                line = lines.number
            }
            Some(byte @ (b',' | b']')) if nesting.is_outside() => break byte == b',',
            Some(byte) => {
                nesting.feed(byte);
                text.extend((text.len() <= MAX_LINE).then_some(byte));
                if byte == b'}' && nesting.is_outside() {
                    break true;
                }
            }
        }
    };
    let record = |text: Vec<u8>| {
        if text.len() > MAX_LINE {
            Err(too_long())
        } else {
            serde_json::from_str(&decode(text))
                .map_err(invalid)
                .and_then(|object| record(object, hex))
        }
    };
    ((!text.is_empty()).then(|| (line, record(text))), more)
}

/// The objects that start on this line. One that is plainly unfinished goes on over further `lines`.
pub(super) fn objects(first: &str, lines: &mut Lines<'_>, hex: bool) -> Vec<Record> {
    let (mut text, mut nesting) = (first.to_string(), Nesting::default());
    first.bytes().for_each(|byte| nesting.feed(byte));
    let goes_on = !nesting.in_string && first.trim_end().ends_with(['{', '[', ',']);
    // A brace in the first column starts the next record of JSON Lines.
    while goes_on && nesting.depth > 0 && !lines.peek().starts_with(b"{") {
        let Some((_, Ok(line))) = lines.next() else { break };
        line.bytes().for_each(|byte| nesting.feed(byte));
        if text.len() <= MAX_LINE {
            text = text + "\n" + &line;
        }
    }
    if text.len() > MAX_LINE {
        return vec![Err(too_long())];
    }
    let stream =
        serde_json::Deserializer::from_str(text.trim_end().trim_end_matches(',')).into_iter();
    stream.map(|object| record(object.map_err(invalid)?, hex)).collect()
}

/// serde's own message would quote the input.
fn invalid(error: serde_json::Error) -> InputError {
    InputError(match error.classify() {
        serde_json::error::Category::Data => {
            "expected a JSON object with keys such as p, a and b".into()
        }
        _ => format!("this is not valid JSON: {error} of the record"),
    })
}

/// The members of an object, with any that have the same key.
struct Object(Vec<(String, Value)>);

impl<'de> Deserialize<'de> for Object {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Object(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Object {
    type Value = Self;

    fn expecting(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<M: MapAccess<'de>>(mut self, mut map: M) -> Result<Self, M::Error> {
        while let Some(member) = map.next_entry()? {
            self.0.push(member);
        }
        Ok(self)
    }
}

fn record(Object(mut members): Object, hex: bool) -> Record {
    if members.iter().any(|(name, _)| name == "kty") {
        return refuse!(
            "this is a JSON Web Key, which is never read or shown: name its curve with --curve"
        );
    }
    if let Some((_, field)) =
        members.iter().find(|(name, value)| name == "field" && value.is_object())
    {
        members.extend(ecgen_field(field)?);
    }
    let mut record = Description::default();
    for (key, value) in members
        .iter()
        .filter_map(|(name, value)| Some((Key::named(name)?, value)))
        .filter(|(_, value)| !value.is_null())
    {
        if record.has(key) {
            return refuse!("the key {} comes twice: leave one out", key.name());
        }
        // --hex is about digits in text. A JSON number is always decimal.
        let hex = hex && !matches!(key, Key::Name | Key::Degree | Key::Curve);
        let text = match value {
            Value::Array(entries) if key == Key::Ainvs => entries
                .iter()
                .map(|entry| scalar(entry, hex))
                .collect::<Option<Vec<_>>>()
                .map(|entries| format!("[{}]", entries.join(","))),
            _ => scalar(value, hex),
        };
        record.set(
            key,
            text.ok_or_else(|| {
                InputError(format!("{} must be a JSON string or number", key.name()))
            })?,
        );
    }
    Ok(record)
}

fn scalar(value: &Value, hex: bool) -> Option<String> {
    /// Longer than any value that an expression may have.
    const MAX_DIGITS: usize = 20_000;
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => {
            let integer = (hex && number.as_str().len() < MAX_DIGITS)
                .then(|| number.as_str().parse::<BigInt>().ok());
            Some(integer.flatten().map_or_else(|| number.to_string(), |n| format!("{n:#x}")))
        }
        _ => None,
    }
}

/// ecgen writes {"p": …} for a prime field, and {"m": …, "e1": …, "e2": …, "e3": …} for a binary one.
fn ecgen_field(field: &Value) -> Result<Vec<(String, Value)>, InputError> {
    if field.get("m").is_none() {
        return Ok(field.get("p").map(|p| ("p".into(), p.clone())).into_iter().collect());
    }
    let mut modulus = String::from("1");
    for name in ["m", "e1", "e2", "e3"] {
        let Some(text) = field.get(name).and_then(|value| scalar(value, false)) else { continue };
        let exponent = Description::integer(name, &text, false)?;
        if exponent != BigInt::ZERO {
            modulus = format!("z^{exponent}+{modulus}");
        }
    }
    Ok(vec![("p".into(), "2".into()), ("modulus".into(), modulus.into())])
}
