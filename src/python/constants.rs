//! The native functions that give constants for an implementation: isogenies, twists, conversions and points of a
//! given order. They are called by the functions of the same names in `python/schoof/`.

use super::arguments::{Arguments, Running};
use super::values::Object;
use super::worker::{Failure, Worker};
use crate::input::{Description, Form};
use crate::report::{self, Value};
use crate::{CountError, Isogeny};
use num_bigint::BigUint;
use pyo3::prelude::*;

/// The isogenies of these prime degrees. With `onto`, only those that end on that curve. Their rational functions
/// are included if `maps` is set or `onto` is given.
#[pyfunction]
pub(super) fn isogenies(
    py: Python<'_>,
    curve: Arguments,
    running: Running,
    degrees: Vec<u64>,
    maps: bool,
    onto: Option<Arguments>,
) -> PyResult<Object> {
    Worker::once(py, running, move |job| {
        let curve = curve.curve(job)?;
        let target = match onto {
            Some(onto) => Some(onto.over(Description::field_of(&curve))?.curve_for(job)?),
            None => None,
        };
        let mut all = Vec::new();
        for l in degrees {
            all.extend(match &target {
                Some(target) => job.isogenies_onto(&curve, l, target)?,
                None => job.isogenies(&curve, l)?,
            });
        }
        let has_maps = maps || target.is_some();
        let record = |isogeny: &Isogeny| {
            if has_maps {
                isogeny.maps().map(|maps| report::isogeny_with_maps(isogeny, &maps))
            } else {
                Ok(report::isogeny(isogeny))
            }
        };
        Ok(all.iter().map(record).collect::<Result<Value, CountError>>()?)
    })
}

/// The twists of the curve. If `j` is given, `curve` names only a field, and they are the curves with that j-invariant.
#[pyfunction]
pub(super) fn twists(
    py: Python<'_>,
    curve: Arguments,
    running: Running,
    j: Option<String>,
) -> PyResult<Object> {
    Worker::once(py, running, move |job| {
        let curve = match j {
            Some(j) => job.curve_with_j(&curve.description()?, &j)?,
            None => curve.curve(job)?,
        };
        Ok(job.twists(&curve)?.iter().map(report::twist).collect())
    })
}

/// The curve's equations of the form `to`, each with the image of `point`. The list is empty if it has no such form.
#[pyfunction]
pub(super) fn convert(
    py: Python<'_>,
    curve: Arguments,
    running: Running,
    to: String,
    point: Option<String>,
) -> PyResult<Object> {
    Worker::once(py, running, move |job| {
        let form: Form = to.parse().map_err(|_| {
            Failure::Value("`to` must be weierstrass, montgomery or edwards".into())
        })?;
        let description = curve.description()?;
        let curve = description.curve_for(job)?;
        let point = point.map(|text| description.point(&text)).transpose()?;
        // The inner error is the reason why the curve has no such form.
        let forms = job.convert(&curve, form, point)?.unwrap_or_default();
        Ok(forms.iter().map(report::converted).collect())
    })
}

/// A point of exactly this order, or Python's `None` if the curve has no such point.
#[pyfunction]
pub(super) fn point(
    py: Python<'_>,
    curve: Arguments,
    running: Running,
    order: BigUint,
) -> PyResult<Object> {
    Worker::once(py, running, move |job| {
        let found = job.point_of_order(&curve.curve(job)?, &order)?;
        Ok(found.as_ref().map(report::torsion_point).into())
    })
}
