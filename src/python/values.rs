//! The library's records as Python objects.

use crate::report::Value;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

/// A value that becomes a Python object once the GIL is held again.
pub(super) struct Object(pub Value);

impl<'py> IntoPyObject<'py> for Object {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        convert(py, &self.0)
    }
}

fn convert<'py>(py: Python<'py>, value: &Value) -> PyResult<Bound<'py, PyAny>> {
    let each = |values: &[Value]| -> PyResult<Vec<_>> {
        values.iter().map(|value| convert(py, value)).collect()
    };
    match value {
        Value::Absent | Value::Unknown => Ok(py.None().into_bound(py)),
        Value::Bool(fact) => fact.into_bound_py_any(py),
        Value::Small(number) => number.into_bound_py_any(py),
        Value::Integer(number) | Value::Bits(number) => match i64::try_from(number) {
            Ok(word) => word.into_bound_py_any(py),
            Err(_) => number.into_bound_py_any(py),
        },
        Value::Real(number) => number.into_bound_py_any(py),
        Value::Text(words) => words.into_bound_py_any(py),
        Value::List(values) => each(values)?.into_bound_py_any(py),
        Value::Tuple(values) => Ok(PyTuple::new(py, each(values)?)?.into_any()),
        Value::Record(record) => {
            let dictionary = PyDict::new(py);
            for (key, value) in record.iter() {
                dictionary.set_item(key, convert(py, value)?)?;
            }
            Ok(dictionary.into_any())
        }
    }
}
