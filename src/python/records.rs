//! Results as plain values, under the keys of the command line's JSON.

use crate::input::{Description, Key};
use crate::{
    Count, Curve, Element, Embedding, Factors, Found, Generated, InputError, Inspection, Known,
    Verdict,
};
use num_bigint::{BigInt, BigUint};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyTuple};

/// What becomes a Python object once the GIL is held again.
pub(super) enum Value {
    None,
    Bool(bool),
    Integer(BigInt),
    Text(String),
    List(Vec<Value>),
    Tuple(Vec<Value>),
    Record(Vec<(&'static str, Value)>),
}

impl<'py> IntoPyObject<'py> for Value {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::None => Ok(py.None().into_bound(py)),
            Self::Bool(value) => value.into_bound_py_any(py),
            Self::Integer(value) => match i64::try_from(&value) {
                Ok(word) => word.into_bound_py_any(py),
                Err(_) => value.into_bound_py_any(py),
            },
            Self::Text(value) => value.into_bound_py_any(py),
            Self::List(values) => values.into_bound_py_any(py),
            Self::Tuple(values) => Ok(PyTuple::new(py, values)?.into_any()),
            Self::Record(entries) => Ok(entries.into_py_dict(py)?.into_any()),
        }
    }
}

macro_rules! conversions {
    ($($type:ty => $variant:ident),*) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

conversions!(bool => Bool, BigInt => Integer, BigUint => Integer, u32 => Integer, String => Text, &str => Text);

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::None, Into::into)
    }
}

impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self::List(values.into_iter().map(Into::into).collect())
    }
}

type Entries = Vec<(&'static str, Value)>;

/// An integer in F_p, and otherwise the text of a polynomial.
fn element(curve: &Curve, value: &Element) -> Value {
    if curve.moduli().is_empty() {
        value.coefficients().iter().sum::<BigInt>().into()
    } else {
        curve.write(value).into()
    }
}

fn modulus(curve: &Curve) -> Value {
    match &curve.moduli()[..] {
        [] => Value::None,
        [only] => only.clone().into(),
        tower => tower.iter().cloned().collect(),
    }
}

fn of_count(curve: &Curve, count: &Count, more: Entries) -> Value {
    let own: Entries = vec![
        ("p", curve.p().clone().into()),
        ("q", curve.q().into()),
        ("order", count.order().into()),
        ("trace", count.trace().clone().into()),
        ("algorithm", count.route().name().into()),
    ];
    Value::Record(own.into_iter().chain(more).collect())
}

pub(super) fn verdict(curve: &Curve, verdict: &Verdict) -> Value {
    Value::Record(vec![
        ("name", curve.name().into()),
        ("p", curve.p().clone().into()),
        ("q", curve.q().into()),
        ("claim", verdict.claim.clone().into()),
        ("holds", verdict.holds.into()),
        ("argument", verdict.argument.name().into()),
        ("reason", verdict.to_string().into()),
        ("order", verdict.order.clone().into()),
        ("cofactor", verdict.cofactor.clone().into()),
        ("seed_holds", verdict.seed_holds.into()),
    ])
}

/// The value, and the bound.
fn known<T: Into<Value> + Clone>(value: Option<&Known<T>>) -> [Value; 2] {
    match value {
        Some(Known::Exactly(value)) => [value.clone().into(), Value::None],
        Some(Known::AtLeast(bound)) => [Value::None, bound.clone().into()],
        None => [Value::None, Value::None],
    }
}

pub(super) fn inspection(curve: &Curve, facts: &Inspection) -> Value {
    let list = |factors: &Factors| {
        factors
            .primes()
            .map(|(prime, k)| Value::Tuple(vec![prime.clone().into(), k.into()]))
            .collect::<Value>()
    };
    let twist = vec![
        ("order", facts.twist_order.clone().into()),
        ("factors", list(&facts.twist_factors)),
        ("unfactored", facts.twist_factors.unfactored().into()),
    ];
    let [degree, least_degree] =
        known(if let Embedding::Degree(degree) = &facts.embedding { Some(degree) } else { None });
    let [discriminant, least_discriminant] = known(Some(&facts.cm_discriminant));
    let criteria = facts.safecurves.as_ref().map(|all| {
        Value::Record(
            all.iter().map(|criterion| (criterion.name, criterion.holds.into())).collect(),
        )
    });
    let generator = facts.generator.as_ref().map(|point| {
        Value::Tuple(point.iter().map(|c| element(&facts.generator_curve, c)).collect())
    });
    of_count(
        curve,
        &facts.count,
        vec![
            ("name", curve.name().into()),
            ("j", element(curve, &facts.j)),
            ("group", facts.group.clone().map(Value::from_iter).into()),
            ("factors", list(&facts.factors)),
            ("unfactored", facts.factors.unfactored().into()),
            ("cofactor", facts.cofactor().into()),
            ("generator", generator.into()),
            (
                "generator_modulus",
                facts.generator_modulus.as_ref().map(|_| modulus(&facts.generator_curve)).into(),
            ),
            ("twist", Value::Record(twist)),
            ("embedding_degree", degree),
            ("embedding_degree_at_least", least_degree),
            ("cm_discriminant", discriminant),
            ("cm_discriminant_at_least", least_discriminant),
            ("supersingular", facts.supersingular.into()),
            ("anomalous", facts.anomalous.into()),
            ("point_order", facts.point_order.clone().into()),
            ("safecurves", criteria.into()),
        ],
    )
}

pub(super) fn found(
    description: &Description,
    letter: Option<char>,
    Found { curve, count, value, .. }: &Found,
) -> Result<Value, InputError> {
    let (description, form) = (
        letter.iter().fold(description.clone(), |description, &letter| {
            description.with_value(letter, value)
        }),
        description.form()?,
    );
    let mut more: Entries = vec![
        ("value", value.clone().into()),
        ("letter", letter.map(String::from).into()),
        ("modulus", modulus(curve)),
        ("form", form.name().into()),
        ("ainvs", curve.a_invariants().iter().map(|a| element(curve, a)).collect()),
    ];
    for key in form
        .coefficients()
        .into_iter()
        .filter(|_| description.get(Key::Ainvs).or(description.get(Key::Equation)).is_none())
    {
        more.push((
            key.name(),
            if description.missing().contains(&key) {
                value.clone().into()
            } else {
                element(curve, &description.coefficient(key)?)
            },
        ));
    }
    Ok(of_count(curve, count, more))
}

pub(super) fn generated(
    Generated { curve, count, seed, generator, prime, .. }: &Generated,
) -> Value {
    let [.., a, b] = curve.a_invariants().map(|c| element(curve, &c));
    of_count(
        curve,
        count,
        vec![
            ("a", a),
            ("b", b),
            ("seed", seed.iter().map(|byte| format!("{byte:02x}")).collect::<String>().into()),
            ("generator", Value::Tuple(generator.clone().map(Into::into).into())),
            ("cofactor", (count.order() / prime).into()),
        ],
    )
}
