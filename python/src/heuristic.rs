//! Heuristics that are Python functions.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use cadlift::{Choice, Error, Heuristic, Rational, Search, Variable};
use pyo3::exceptions::{PyKeyError, PyValueError};
use pyo3::prelude::*;

/// A projection factor, as a heuristic sees it.
#[pyclass(frozen, module = "cadlift")]
pub struct Polynomial(cadlift::Polynomial, Arc<HashMap<String, Variable>>);

impl Polynomial {
    fn variable(&self, name: &str) -> PyResult<Variable> {
        self.1.get(name).copied().ok_or_else(|| PyKeyError::new_err(name.to_owned()))
    }
}

#[pymethods]
impl Polynomial {
    /// The degree in one variable.
    fn degree(&self, variable: &str) -> PyResult<usize> {
        Ok(self.0.degree(self.variable(variable)?))
    }

    /// For each term, its exponent of the variable and its total degree.
    fn terms(&self, variable: &str) -> PyResult<Vec<(usize, usize)>> {
        Ok(self.0.terms(self.variable(variable)?).collect())
    }
}

pub struct Callback {
    pub name: String,
    /// Takes the polynomials and a variable's name, and returns its criteria as fractions in text.
    pub function: Py<PyAny>,
    /// The first exception, which the call raises again.
    pub raised: Arc<Mutex<Option<PyErr>>>,
}

impl Heuristic for Callback {
    fn name(&self) -> &str {
        &self.name
    }

    fn choose(&self, search: &Search) -> Result<Choice, Error> {
        let names = Arc::new(
            search.variables().map(|v| (search.name(v).to_owned(), v)).collect::<HashMap<_, _>>(),
        );
        let choice = search.stepwise(&self.name, |polys, variable| {
            let polys: Vec<_> =
                polys.iter().map(|poly| Polynomial(poly.clone(), Arc::clone(&names))).collect();
            let criteria: PyResult<Vec<Rational>> = Python::attach(|py| {
                let texts: Vec<String> =
                    self.function.call1(py, (polys, search.name(variable)))?.extract(py)?;
                texts
                    .iter()
                    .map(|text| {
                        text.parse::<Rational>()
                            .map_err(|error| PyValueError::new_err(error.to_string()))
                    })
                    .collect()
            });
            criteria.unwrap_or_else(|error| {
                if let Ok(mut raised) = self.raised.lock() {
                    raised.get_or_insert(error);
                }
                Vec::new()
            })
        })?;
        if self.raised.lock().is_ok_and(|raised| raised.is_none()) {
            Ok(choice)
        } else {
            Err(Error::Cancelled)
        }
    }
}
