//! From Python's arguments to a curve, and to the options of a job.
//!
//! A curve can be given in several ways:
//!
//! ```text
//! count("P-256")                  a "line": text, as the command would read it
//! count(p=97, a=2, b=3)           keywords, which are the command's flags
//! count((97, 2, 3))               p, a and b
//! count([0, 0, 1, -1, 0], p=97)   the Weierstrass coefficients, or "ainvs"
//! count(E)                        a curve of Sage's
//! ```
//!
//! All of them become [`Arguments`], which hold no Python object, and so can go to another thread.

use super::sage;
use crate::input::{Batch, Description, Key};
use crate::{Algorithm, Curve, InputError, Job, Options};
use num_bigint::BigInt;
use pyo3::exceptions::{PyTypeError, PyUserWarning, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};
use std::num::NonZeroUsize;
use std::time::Duration;

/// The keywords that can describe a curve.
const KEYS: [Key; 14] = {
    use Key::*;
    [P, A, B, Q, Modulus, Form, C, D, Ainvs, Degree, Name, Order, Cofactor, Generator]
};

/// The value of one argument.
enum Given {
    Integer(BigInt),
    Text(String),
    List(Vec<Given>),
}

impl Given {
    /// Reads a list or a tuple, whose items are single values, or else one such value.
    fn of(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if !is_list_or_tuple(object) {
            return Self::single(object);
        }
        let items = object.try_iter()?.map(|item| Self::single(&item?));
        Ok(Self::List(items.collect::<PyResult<_>>()?))
    }

    /// Reads an integer. Anything else, such as a fraction or a polynomial of Sage's, is read as it prints.
    fn single(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if !object.is_instance_of::<PyString>()
            && let Ok(integer) = object.extract::<BigInt>()
        {
            return Ok(Self::Integer(integer));
        }
        Ok(Self::Text(object.str()?.to_cow()?.into()))
    }

    fn integer(&self) -> Option<&BigInt> {
        if let Self::Integer(integer) = self { Some(integer) } else { None }
    }

    /// The value as the command line would take it.
    ///
    /// A large integer is written in hex, since that takes only linear time. A binary field reads hex as a vector of
    /// bits, which is what a large integer must mean there. A small integer stays decimal. In a binary field, a=3
    /// could mean either z + 1 or 3 mod 2, and in decimal it is refused as ambiguous.
    fn text(&self) -> String {
        match self {
            Self::Integer(integer) if integer.bits() <= 64 => integer.to_string(),
            Self::Integer(integer) => format!("{integer:#x}"),
            Self::Text(text) => text.clone(),
            Self::List(items) => {
                format!("[{}]", items.iter().map(Self::text).collect::<Vec<_>>().join(","))
            }
        }
    }
}

fn is_list_or_tuple(object: &Bound<'_, PyAny>) -> bool {
    object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>()
}

/// Whether a claimed number of points is expected after the curve.
#[derive(Clone, Copy)]
enum Claim {
    No,
    MayEndTheLine,
}

/// A curve as Python gave it. It is read from a pair: the first argument or `None`, and the keywords.
pub(super) struct Arguments {
    /// The first argument as text, unless it has been turned into keywords.
    line: Option<String>,
    keywords: Vec<(Key, Given)>,
}

impl FromPyObject<'_, '_> for Arguments {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let (first, named): (Option<Bound<'_, PyAny>>, Bound<'_, PyDict>) = object.extract()?;
        let mut arguments = Self { line: None, keywords: Vec::new() };
        for (name, value) in named.iter().filter(|(_, value)| !value.is_none()) {
            let name = name.cast::<PyString>()?.to_cow()?;
            let key = KEYS.into_iter().find(|key| key.name() == name).ok_or_else(|| {
                PyTypeError::new_err(format!("unexpected keyword argument '{name}'"))
            })?;
            arguments.keywords.push((key, Given::of(&value)?));
        }
        // A curve of Sage's is replaced by its coefficients.
        let first = match first {
            Some(first) => Some(sage::coefficients(&first)?.unwrap_or(first)),
            None => None,
        };
        let field = sage::Field::common(&coefficients_among(first.as_ref(), &named)?)?;
        if let Some(first) = &first {
            arguments.take_first(Given::of(first)?, field.as_ref())?;
        }
        if let Some(field) = field {
            let modulus = named.get_item("modulus")?.filter(|given| !given.is_none());
            arguments.take_field(&field, modulus)?;
        }
        arguments.warn_of_printout(object.py())?;
        Ok(arguments)
    }
}

/// All the objects that could be coefficients of the curve, from the first argument and the keywords, with lists unpacked.
fn coefficients_among<'py>(
    first: Option<&Bound<'py, PyAny>>,
    named: &Bound<'py, PyDict>,
) -> PyResult<Vec<Bound<'py, PyAny>>> {
    let keywords =
        ["a", "b", "c", "d", "ainvs"].into_iter().filter_map(|name| named.get_item(name).ok()?);
    let mut coefficients = Vec::new();
    for value in first.cloned().into_iter().chain(keywords) {
        if is_list_or_tuple(&value) {
            coefficients.extend(value.try_iter()?.flatten());
        } else {
            coefficients.push(value);
        }
    }
    Ok(coefficients)
}

impl Arguments {
    /// Stores the first argument, as keywords or as the line. `field` is the field of any elements of Sage's among
    /// the coefficients.
    fn take_first(&mut self, first: Given, field: Option<&sage::Field<'_>>) -> PyResult<()> {
        match first {
            // A list of coefficients has two items or five, so three items are p, a and b.
            Given::List(items) if items.len() == 3 => {
                if field.is_some() {
                    // As a keyword, p can be checked against Sage's field.
                    self.keywords.extend([Key::P, Key::A, Key::B].into_iter().zip(items));
                } else {
                    let texts: Vec<String> = items.iter().map(Given::text).collect();
                    self.line = Some(format!("({})", texts.join(", ")));
                }
            }
            Given::List(_) if self.get(Key::Ainvs).is_some() => {
                return Err(PyValueError::new_err("the coefficients are given twice"));
            }
            Given::List(_) => self.keywords.push((Key::Ainvs, first)),
            _ => self.line = Some(first.text()),
        }
        Ok(())
    }

    /// Adds the keywords p and modulus for the field that Sage's coefficients lie in. If the caller has also given p,
    /// q or a `modulus`, they must agree with that field. A prime field may lie inside a larger one that is given.
    fn take_field(
        &mut self,
        field: &sage::Field<'_>,
        modulus: Option<Bound<'_, PyAny>>,
    ) -> PyResult<()> {
        let number = |key: Key| Description::new().integer(key.name(), &self.get(key)?.text()).ok();
        let has_other_size = !field.is_prime() && number(Key::Q).is_some_and(|q| q != field.size);
        let has_other_modulus =
            !field.is_prime() && modulus.is_some_and(|given| !field.has_root_of(&given));
        let has_other_p = number(Key::P).is_some_and(|p| p != field.p);
        if has_other_p || has_other_size || has_other_modulus {
            return Err(PyValueError::new_err(
                "the coefficients lie in another field than p, q or modulus gives: leave those out",
            ));
        }
        if self.get(Key::P).is_none() {
            self.keywords.push((Key::P, Given::Integer(field.p.clone())));
        }
        if !field.is_prime() {
            self.keywords.retain(|(key, _)| *key != Key::Modulus);
            self.keywords.push((Key::Modulus, Given::Text(field.modulus()?)));
        }
        Ok(())
    }

    /// Warns if the line is what Sage prints of a curve, such as "Elliptic Curve defined by … over Finite Field in a of
    /// size 5^2". That text does not show the field's modulus, so one has been assumed.
    fn warn_of_printout(&self, py: Python<'_>) -> PyResult<()> {
        let is_printout = self.line.as_ref().is_some_and(|line| line.contains("Finite Field in "));
        if is_printout
            && let Ok(description) = self.description()
            && let Ok(curve) = description.curve()
            && let Some(warning) = description.warning(&curve)
        {
            let warning = std::ffi::CString::new(warning)?;
            // Level 2 points at the user's call, and not at the function in `python/schoof/`.
            let stack_level = 2;
            PyErr::warn(py, &py.get_type::<PyUserWarning>(), &warning, stack_level)?;
        }
        Ok(())
    }

    fn get(&self, key: Key) -> Option<&Given> {
        self.keywords.iter().find(|(own, _)| *own == key).map(|(_, value)| value)
    }

    /// p, a and b, if they are integers and nothing else was given.
    fn integers(&self) -> Option<[&BigInt; 3]> {
        let [p, a, b] = [Key::P, Key::A, Key::B].map(|key| self.get(key)?.integer());
        (self.line.is_none() && self.keywords.len() == 3).then_some([p?, a?, b?])
    }

    /// The checked curve. Three plain integers go straight to [`Curve::new`], without being written as text and read again.
    pub fn curve(&self, job: &Job<'_>) -> Result<Curve, InputError> {
        /// [`Curve::new`] tests whether p is prime, and cannot be stopped. Up to this size the test is quick.
        const UNWATCHED_BITS: u64 = 1024;
        match self.integers().filter(|[p, ..]| p.bits() <= UNWATCHED_BITS) {
            Some([p, a, b]) => Curve::new(p.clone(), a.clone(), b.clone()),
            None => self.description()?.curve_for(job),
        }
    }

    /// The five coefficients, if they are integers and nothing else was given.
    pub fn integer_ainvs(&self) -> Option<[BigInt; 5]> {
        let (None, [(Key::Ainvs, Given::List(items))]) = (&self.line, &self.keywords[..]) else {
            return None;
        };
        let integers: Option<Vec<BigInt>> =
            items.iter().map(|item| item.integer().cloned()).collect();
        integers?.try_into().ok()
    }

    pub fn description(&self) -> Result<Description, InputError> {
        self.read(Description::new(), Claim::No)
    }

    /// The description for `verify`, where a plain line may end in the claimed order: "97 2 3 100".
    pub fn description_with_claim(&self) -> Result<Description, InputError> {
        self.read(Description::new(), Claim::MayEndTheLine)
    }

    /// The description, with `field` for whatever the arguments do not say of the field.
    pub fn over(&self, field: Description) -> Result<Description, InputError> {
        match &self.line {
            Some(line) => Batch::new(line.as_bytes(), &field).only(),
            None => self.read(field, Claim::No),
        }
    }

    /// The description of a curve over the rationals.
    pub fn over_q(&self) -> Result<Description, InputError> {
        self.read(Description::new().over_q(), Claim::No)
    }

    /// Adds the keywords to `defaults`, and then reads the line, which takes from them whatever it leaves out.
    fn read(&self, mut defaults: Description, claim: Claim) -> Result<Description, InputError> {
        for (key, value) in &self.keywords {
            defaults = defaults.with(*key, value.text());
        }
        let Some(line) = &self.line else { return Ok(defaults) };
        let batch = Batch::new(line.as_bytes(), &defaults);
        let description = match claim {
            Claim::MayEndTheLine => batch.with_claims().only()?,
            Claim::No => batch.only()?,
        };
        // A keyword that the line has overridden is a mistake, as in count("97 2 3", a=5).
        description.check_uses(&defaults)?;
        Ok(description)
    }
}

/// The options of a job. They are read from a triple: the algorithm, the threads and the timeout.
pub(super) struct Running(pub Options);

/// Reads a time in seconds. `name` is its keyword, for the error.
pub(super) fn duration(name: &str, seconds: f64) -> PyResult<Duration> {
    /// Stands for infinity, which a `Duration` cannot hold.
    const LONGEST: f64 = 1e9;
    Duration::try_from_secs_f64(seconds.clamp(f64::MIN, LONGEST)).map_err(|_| {
        PyValueError::new_err(format!("{name} must be a number of seconds, and not negative"))
    })
}

impl FromPyObject<'_, '_> for Running {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        const MOST_THREADS: i64 = 1024;
        let (algorithm, threads, timeout): (String, Option<i64>, Option<f64>) = object.extract()?;
        let algorithm = match &*algorithm {
            "auto" => Algorithm::Auto,
            "schoof" => Algorithm::Schoof,
            "sea" => Algorithm::Sea,
            "bsgs" => Algorithm::Bsgs,
            "naive" => Algorithm::Naive,
            "p-adic" => Algorithm::PAdic,
            _ => {
                return Err(PyValueError::new_err(
                    "the algorithms are auto, schoof, sea, bsgs, naive and p-adic",
                ));
            }
        };
        let positive = |threads: i64| {
            NonZeroUsize::new(threads.clamp(0, MOST_THREADS) as usize)
                .ok_or_else(|| PyValueError::new_err("threads must be positive"))
        };
        Ok(Self(Options {
            algorithm,
            threads: threads.map(positive).transpose()?,
            timeout: timeout.map(|seconds| duration("timeout", seconds)).transpose()?,
        }))
    }
}
