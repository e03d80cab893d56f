//! A result as a list of named values, from which JSON, the cells of CSV and Python's objects are made.

use num_bigint::{BigInt, BigUint};
use std::fmt::Write;

/// One value of a [`Record`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// The key does not apply to this result. JSON leaves it out.
    Absent,
    /// The key applies, and the value is not known.
    Unknown,
    /// Yes or no.
    Bool(bool),
    /// An integer that is always small: a number in JSON.
    Small(u64),
    /// An integer of any size. JSON has it in a string, since many parsers round large numbers to floats.
    Integer(BigInt),
    /// An integer that stands for a vector of bits, and is written in hex.
    Bits(BigInt),
    /// A statistic.
    Real(f64),
    /// Words, or a polynomial.
    Text(String),
    /// Any number of values of one kind.
    List(Vec<Value>),
    /// Values that each have their place, such as x and y.
    Tuple(Vec<Value>),
    /// Named values.
    Record(Record),
}

/// Values by their keys, in order.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Record(Vec<(&'static str, Value)>);

impl Record {
    /// A record with no keys.
    pub fn new() -> Self {
        /// Enough for the record of a count. In a batch of small curves, growing the list would take noticeable time.
        const KEYS: usize = 10;
        Self(Vec::with_capacity(KEYS))
    }

    /// The record with one more key, or with a new value in the place of the old.
    #[must_use]
    pub fn with(self, key: &'static str, value: impl Into<Value>) -> Self {
        self.with_value(key, value.into())
    }

    /// The record with a key that applies only if there is a value: `None` is [`Value::Absent`].
    #[must_use]
    pub fn with_optional(self, key: &'static str, value: Option<impl Into<Value>>) -> Self {
        self.with_value(key, value.map_or(Value::Absent, Into::into))
    }

    /// The body of [`Self::with`]. It is not generic, so it is compiled only once.
    fn with_value(mut self, key: &'static str, value: Value) -> Self {
        match self.0.iter_mut().find(|(known, _)| *known == key) {
            Some((_, old)) => *old = value,
            None => self.0.push((key, value)),
        }
        self
    }

    /// The value of the key, or [`Value::Absent`] if the record has no such key.
    pub fn get(&self, key: &str) -> &Value {
        self.iter().find(|(known, _)| *known == key).map_or(&Value::Absent, |(_, value)| value)
    }

    /// Every key, the absent ones too.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &Value)> {
        self.0.iter().map(|(key, value)| (*key, value))
    }

    /// One object, on one line.
    pub fn to_json(&self) -> String {
        /// Enough for the record of a count over a small field.
        const BYTES: usize = 128;
        let mut text = String::with_capacity(BYTES);
        self.write_json(&mut text);
        text
    }

    fn write_json(&self, out: &mut String) {
        out.push('{');
        let present = self.iter().filter(|(_, value)| **value != Value::Absent);
        for (i, (key, value)) in present.enumerate() {
            if i > 0 {
                out.push(',');
            }
            write_string(key, out);
            out.push(':');
            value.write_json(out);
        }
        out.push('}');
    }
}

/// Writes a JSON string. Most are plain words, which need no escaping and so take a quicker way.
fn write_string(text: &str, out: &mut String) {
    if text.bytes().all(|c| c.is_ascii_alphanumeric() || c == b'_') {
        out.extend(["\"", text, "\""]);
    } else {
        out.push_str(&serde_json::Value::from(text).to_string());
    }
}

impl Value {
    /// As a cell of a table: a number or a text with no quotes, and anything longer as JSON.
    pub fn to_cell(&self) -> String {
        let mut text = String::new();
        match self {
            Self::Absent | Self::Unknown => {}
            Self::Integer(number) => text = number.to_string(),
            Self::Bits(number) => text = format!("{number:#x}"),
            Self::Text(words) => text.clone_from(words),
            _ => self.write_json(&mut text),
        }
        text
    }

    fn write_json(&self, out: &mut String) {
        // Writing to a string cannot fail.
        match self {
            Self::Absent | Self::Unknown => out.push_str("null"),
            Self::Bool(fact) => _ = write!(out, "{fact}"),
            Self::Small(number) => _ = write!(out, "{number}"),
            Self::Integer(number) => _ = write!(out, "\"{number}\""),
            Self::Bits(number) => _ = write!(out, "\"{number:#x}\""),
            Self::Real(number) => _ = write!(out, "{}", serde_json::Value::from(*number)),
            Self::Text(words) => write_string(words, out),
            Self::List(values) | Self::Tuple(values) => {
                out.push('[');
                for (i, value) in values.iter().enumerate() {
                    if i > 0 {
                        out.push(',');
                    }
                    value.write_json(out);
                }
                out.push(']');
            }
            Self::Record(record) => record.write_json(out),
        }
    }
}

/// Implements `From<type> for Value` for each `type => variant`.
macro_rules! conversions {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions!(
    bool => Bool, u32 => Small, u64 => Small, BigInt => Integer, BigUint => Integer, f64 => Real,
    String => Text, &str => Text, Record => Record
);

/// `None` is [`Value::Unknown`].
impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Unknown, Into::into)
    }
}

impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_json_parser_reads_back_each_kind_of_value() {
        let record = Record::new()
            .with("name", "a \"b\"\n\\")
            .with_optional("absent", None::<bool>)
            .with("unknown", None::<bool>)
            .with("large", BigInt::from(-5))
            .with("bits", Value::Bits(255.into()))
            .with("inner", Record::new().with("list", [1u32, 2].into_iter().collect::<Value>()))
            .with("real", 0.5);
        let expected = serde_json::json!({
            "name": "a \"b\"\n\\", "unknown": null, "large": "-5", "bits": "0xff", "inner": {"list": [1, 2]}, "real": 0.5,
        });
        assert_eq!(serde_json::from_str::<serde_json::Value>(&record.to_json()).unwrap(), expected);
    }
}
