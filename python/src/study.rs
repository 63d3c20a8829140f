//! The parts of a study that `cadlift.study` spreads over a cluster.

use std::ffi::OsString;
use std::path::PathBuf;

use cadlift::InputError;
use cadlift::study::{self, Report, ReportOptions, Worker};
use pyo3::prelude::*;
use serde::de::DeserializeOwned;

use crate::{interruptible, raise};

fn read<T: DeserializeOwned>(py: Python<'_>, text: &str) -> PyResult<T> {
    serde_json::from_str(text)
        .map_err(|error| raise(py, InputError::new(format!("bad setting: {error}")).into()))
}

/// None once it is closed.
#[pyclass]
pub struct Results(Option<study::Results>);

#[pymethods]
impl Results {
    #[new]
    fn open(py: Python<'_>, path: PathBuf, settings: &str) -> PyResult<Self> {
        study::Results::open(path, &read(py, settings)?)
            .map(|results| Self(Some(results)))
            .map_err(|error| raise(py, error))
    }

    fn has(&self, name: &str) -> bool {
        self.0.as_ref().is_some_and(|results| results.has(name))
    }

    fn append(&mut self, py: Python<'_>, record: &str) -> PyResult<()> {
        let record = read(py, record)?;
        self.0
            .iter_mut()
            .try_for_each(|results| results.append(&record))
            .map_err(|error| raise(py, error))
    }

    fn close(&mut self) {
        self.0 = None;
    }
}

#[pyfunction]
pub fn problems(py: Python<'_>, folder: PathBuf) -> PyResult<Vec<(String, PathBuf)>> {
    study::problems(folder).map_err(|error| raise(py, error))
}

#[pyfunction]
pub fn measure(
    py: Python<'_>,
    python: OsString,
    settings: &str,
    name: &str,
    input: &[u8],
) -> PyResult<String> {
    let (worker, settings) =
        (Worker::new(python, ["-m", "cadlift", "study", "serve"]), read(py, settings)?);
    interruptible(
        py,
        |_| Ok(serde_json::json!(worker.measure(&settings, name, input)?).to_string()),
    )
}

#[pyfunction]
pub fn report(py: Python<'_>, files: Vec<PathBuf>, layout: &str, offset: f64) -> PyResult<String> {
    let mut options = ReportOptions::default();
    options.offset = offset;
    interruptible(py, |_| Ok(Report::new(&files, &options)?.render(layout.parse()?)))
}
