//! The private module under the Python package. It only carries values across; the package gives
//! them their Python shape.

mod geometry;
mod stages;

use std::ffi::OsString;

use polarform::{BigInt, Error, Setting, Warning};
use pyo3::prelude::*;

/// Runs a call without the GIL, and raises its error as drawn under `formula`.
fn call<T: Send>(
    py: Python<'_>,
    formula: &str,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> PyResult<T> {
    py.detach(work).map_err(|error| {
        let characters = |offset: usize| formula.get(..offset).map(|text| text.chars().count());
        let span = error.span().and_then(|span| characters(span.start).zip(characters(span.end)));
        let arguments = (error.render_with(formula, keyword), error.kind().name(), span);
        let exception =
            py.import("polarform._errors").and_then(|errors| errors.call_method1("from_native", arguments));
        exception.map_or_else(|failure| failure, PyErr::from_value)
    })
}

/// A setting as a keyword argument.
fn keyword(setting: &Setting) -> String {
    let name = match setting.option {
        "let" => "values",
        "limit" => "limits",
        same => same,
    };
    match (&setting.key, &setting.value) {
        (_, None) => name.into(),
        (Some(key), Some(value)) => format!("{name}={{\"{key}\": {value}}}"),
        (None, Some(value)) if name == "degree" && value.contains(',') => format!("{name}=({value})"),
        (None, Some(value)) if matches!(name, "degree" | "tolerance") => format!("{name}={value}"),
        (None, Some(value)) => format!("{name}=\"{value}\""),
    }
}

fn render(warnings: &[Warning], formula: &str) -> Vec<String> {
    warnings.iter().map(|warning| warning.render_with(formula, keyword)).collect()
}

/// An integer's decimal digits, past the length at which Python refuses to give them.
#[pyfunction]
fn digits(value: BigInt) -> String {
    value.to_string()
}

/// What all the spellings of a name share, if the text is one name.
#[pyfunction]
fn name_key(text: &str) -> Option<String> {
    polarform::name_key(text)
}

/// Runs the command, and returns its exit status.
#[pyfunction]
fn run(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| polarform::cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::geometry::{Geometry, Picture, export};
    #[pymodule_export]
    use super::stages::{Formula, Options, Plan};
    #[pymodule_export]
    use super::{digits, name_key, run};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
