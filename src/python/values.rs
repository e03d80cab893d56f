//! Turning the values of the library's reports into Python objects. A record becomes a dictionary.

use crate::report::Value;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

/// A value that is to be returned to Python. It can be made on any thread, since it becomes a Python object only
/// when the interpreter's lock, the GIL, is held again.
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
        // A machine word is converted more quickly than a big integer.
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
