//! From a [`Description`] to a curve that has been checked.

use super::error::{quoted, refuse};
use super::expression::{Dialect, evaluate};
use super::field::NamedField;
use super::{Description, InputError, Key, named};
use crate::curve::{Curve, Model};
use crate::field::Coordinates;
use crate::integer::log2;
use num_bigint::BigInt;
use std::str::FromStr;
use std::sync::Arc;

/// The order over an extension has at most this many bits.
const MAX_RESULT_BITS: u32 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Weierstrass,
    Montgomery,
    Edwards,
}

impl Form {
    pub fn name(self) -> &'static str {
        match self {
            Self::Weierstrass => "weierstrass",
            Self::Montgomery => "montgomery",
            Self::Edwards => "edwards",
        }
    }

    /// The keys of its two coefficients.
    pub fn coefficients(self) -> [Key; 2] {
        [Key::A, if self == Self::Edwards { Key::D } else { Key::B }]
    }
}

impl FromStr for Form {
    type Err = InputError;

    fn from_str(text: &str) -> Result<Self, InputError> {
        let letters: String = text.chars().filter(|c| c.is_alphanumeric()).collect();
        match letters.to_lowercase().as_str() {
            "weierstrass" | "shortweierstrass" | "weierstraß" => Ok(Self::Weierstrass),
            "montgomery" => Ok(Self::Montgomery),
            "edwards" | "twistededwards" => Ok(Self::Edwards),
            _ => refuse!(
                "form = {}: the forms are weierstrass, montgomery and edwards",
                quoted(text)
            ),
        }
    }
}

/// A curve, with what its input called things.
#[derive(Clone, Debug)]
pub struct Subject {
    pub curve: Curve,
    pub name: Option<String>,
    /// The generator of its field.
    pub letter: String,
}

/// Builds curves. It remembers the last field, since a batch often stays in one.
#[derive(Clone, Default)]
pub struct Builder {
    last: Option<Arc<NamedField>>,
}

impl Builder {
    pub fn build(&mut self, description: &Description) -> Result<Subject, InputError> {
        self.build_if_smooth(description)?.ok_or_else(|| {
            let odd_only = description.form_or_default() != Form::Weierstrass;
            let binary = self.last.as_ref().is_some_and(|field| field.field.size().small_p() == 2);
            InputError(if odd_only && binary {
                "the curve is singular: Montgomery and Edwards forms need an odd p".into()
            } else {
                "the curve is singular, since its discriminant is 0 mod p: change a coefficient"
                    .into()
            })
        })
    }

    /// `None` if the only fault is that the curve is singular.
    pub fn build_if_smooth(
        &mut self,
        description: &Description,
    ) -> Result<Option<Subject>, InputError> {
        let (given, name) = (description.get(Key::Curve), description.get(Key::Name));
        let Some(given) = given else { return self.explicit(description, description, name) };
        if !description.has_parameters() {
            let standard = named::find(given)?;
            return self.explicit(
                &standard.description,
                description,
                name.or(standard.names.first().copied()),
            );
        }
        // Beside parameters, a name is a label. It must not be that of another curve.
        let own = self.explicit(description, description, name.or(Some(given)));
        let Some(standard) = named::lookup(given) else { return own };
        let known = self.explicit(&standard.description, description, None)?;
        match (own, known) {
            (Ok(Some(own)), Some(known)) if own.curve.is_same(&known.curve) => Ok(Some(own)),
            _ => refuse!(
                "curve = {} comes with other parameters: give the name or the parameters, not both",
                quoted(given)
            ),
        }
    }

    /// The curve of `parameters`, with the degree that `options` gives.
    fn explicit(
        &mut self,
        parameters: &Description,
        options: &Description,
        name: Option<&str>,
    ) -> Result<Option<Subject>, InputError> {
        let field = self.field(parameters)?;
        let degree = degree(options, &field)?;
        let curve = Curve::checked(field.field.clone(), model(parameters, &field, degree)?, degree);
        Ok(curve.map(|curve| Subject {
            curve,
            name: name.map(Into::into),
            letter: field.letter().into(),
        }))
    }

    /// Checks p and the modulus alone.
    pub fn check_field(&mut self, description: &Description) -> Result<(), InputError> {
        self.field(description).map(drop)
    }

    fn field(&mut self, description: &Description) -> Result<Arc<NamedField>, InputError> {
        match &self.last {
            Some(last) if last.is_described_by(description) => Ok(last.clone()),
            _ => Ok(self.last.insert(Arc::new(NamedField::new(description)?)).clone()),
        }
    }
}

impl Description {
    /// The value of a whole number, which messages call `name`.
    pub fn integer(name: &str, text: &str, hex: bool) -> Result<BigInt, InputError> {
        let value = evaluate(text, Dialect { hex, ..Dialect::default() })
            .map_err(|error| error.about(name, text))?;
        value
            .integer()
            .ok_or_else(|| InputError("it must be a whole number".into()).about(name, text))
    }

    /// The number of points that is claimed: the order, times the cofactor if there is one.
    pub fn claim(&self) -> Result<BigInt, InputError> {
        let factor = |key: Key| {
            self.get(key).map(|text| Self::integer(key.name(), text, self.hex)).transpose()
        };
        let Some(order) = factor(Key::Order)? else {
            return refuse!(
                "there is no order to verify: give --order, or an `order` key or column"
            );
        };
        let cofactor = factor(Key::Cofactor)?.unwrap_or(1.into());
        if order < 1.into() || cofactor < 1.into() {
            return refuse!("an order and a cofactor must be positive");
        }
        Ok(order * cofactor)
    }

    pub(super) fn required(&self, key: Key) -> Result<&str, InputError> {
        let name = key.name();
        self.get(key).ok_or_else(|| {
            InputError(format!("{name} is missing: give it a value, or use --{name}"))
        })
    }
}

fn degree(description: &Description, field: &NamedField) -> Result<u32, InputError> {
    let Some(text) = description.get(Key::Degree) else { return Ok(1) };
    let degree = Description::integer("degree", text, false)?;
    let bits = |n: &u32| f64::from(*n) * log2(&field.field.size().q);
    match u32::try_from(&degree).ok().filter(|n| bits(n) <= f64::from(MAX_RESULT_BITS)) {
        _ if degree < 1.into() => refuse!("degree = {}: it must be at least 1", quoted(text)),
        Some(degree) => Ok(degree),
        None => refuse!(
            "degree = {}: the order would be too large, above the limit of 2^20 bits",
            quoted(text)
        ),
    }
}

fn model(
    description: &Description,
    field: &NamedField,
    degree: u32,
) -> Result<Model<Coordinates>, InputError> {
    let (form, zero, one) = (description.form()?, Coordinates::new, || vec![1u8.into()]);
    let element = |name: &str, text: &str| {
        field.element(text, description.hex, degree).map_err(|error| error.about(name, text))
    };
    let value = |key: Key| element(key.name(), description.required(key)?);
    let value_or_one = |key: Key| if description.has(key) { value(key) } else { Ok(one()) };
    let listed = description.get(Key::Ainvs);
    let stray = [Key::A, Key::B, Key::D, Key::Ainvs]
        .into_iter()
        .filter(|&key| description.has(key))
        .find(|&key| match listed {
            Some(_) => key != Key::Ainvs || form != Form::Weierstrass,
            None => !form.coefficients().contains(&key),
        });
    if let Some(key) = stray {
        let instead = match (listed, key) {
            (Some(_), Key::Ainvs) | (None, Key::B) => {
                format!("the {} form: leave one of them out", form.name())
            }
            (Some(_), _) => "ainvs: leave one of them out".into(),
            (None, _) => {
                format!("the {} form: for an Edwards curve use --form edwards", form.name())
            }
        };
        return refuse!("{} does not go with {instead}", key.name());
    }
    Ok(match (listed, form) {
        (Some(text), _) => Model::Weierstrass(match list(text)[..] {
            [a4, a6] => [zero(), zero(), zero(), element("a4", a4)?, element("a6", a6)?].into(),
            [a1, a2, a3, a4, a6] => [
                element("a1", a1)?,
                element("a2", a2)?,
                element("a3", a3)?,
                element("a4", a4)?,
                element("a6", a6)?,
            ]
            .into(),
            ref other => {
                return refuse!(
                    "ainvs = {}: it has {} entries, and needs a1,a2,a3,a4,a6 or a4,a6",
                    quoted(text),
                    other.len()
                );
            }
        }),
        (None, Form::Weierstrass) if field.field.size().small_p() == 2 => {
            Model::Weierstrass([one(), value(Key::A)?, zero(), zero(), value(Key::B)?].into())
        }
        (None, Form::Weierstrass) => {
            Model::Weierstrass([zero(), zero(), zero(), value(Key::A)?, value(Key::B)?].into())
        }
        (None, Form::Montgomery) => {
            Model::Montgomery { a: value(Key::A)?, b: value_or_one(Key::B)? }
        }
        (None, Form::Edwards) => Model::Edwards { a: value_or_one(Key::A)?, d: value(Key::D)? },
    })
}

/// The entries of a list, in brackets as PARI and the LMFDB print it, or in parentheses as Sage does.
fn list(text: &str) -> Vec<&str> {
    let text = text.trim();
    let within = |open: char, close: char| text.strip_prefix(open)?.strip_suffix(close);
    // In (1+2),(3) the outer parentheses are no pair.
    let balanced = |inner: &&str| {
        inner
            .chars()
            .try_fold(0usize, |depth, c| {
                if c == ')' { depth.checked_sub(1) } else { Some(depth + usize::from(c == '(')) }
            })
            .is_some()
    };
    let inner = within('[', ']').or_else(|| within('(', ')').filter(balanced)).unwrap_or(text);
    if inner.contains([',', ';']) {
        inner.split([',', ';']).map(|entry| entry.trim().trim_matches('"')).collect()
    } else {
        inner.split_whitespace().collect()
    }
}
