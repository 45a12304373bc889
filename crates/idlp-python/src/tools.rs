//! What is done with a grammar besides parsing, explaining and generating.

use std::path::PathBuf;

use idlp::{Error, Expected, Program, Strategy, Suite, Target, TextFile};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::error::{Object, OrRaise, record};
use crate::forest::number;

pub fn target(name: &str) -> PyResult<Target> {
    match name {
        "idlp" => Ok(Target::Idlp),
        "fcfg" => Ok(Target::Fcfg),
        "chr" => Ok(Target::Chr),
        "mcfg" => Ok(Target::Mcfg),
        _ => Err(PyValueError::new_err(format!(
            "{name:?} is no target; use idlp, fcfg, chr or mcfg"
        ))),
    }
}

/// A built-in strategy by its name, or the text of a program.
pub fn strategy(given: &str, is_program: bool) -> Result<Strategy, Error> {
    if is_program {
        Program::from_text(given).map(Strategy::from)
    } else {
        Strategy::built_in(given)
    }
}

#[pyfunction]
pub fn strategies() -> Vec<&'static str> {
    Strategy::names().collect()
}

/// The text of a rule program. It is compiled here so that errors name its file.
#[pyfunction]
pub fn read_program(py: Python<'_>, path: PathBuf) -> PyResult<String> {
    let text = py.detach(|| Program::load(&path).and_then(|_| TextFile::load(&path)));
    Ok(text.or_raise(py)?.text().to_owned())
}

pub fn items<'py>(py: Python<'py>, suite: &Suite) -> PyResult<Vec<Object<'py>>> {
    let item = |item: &idlp::Item| {
        let expected = match item.expected() {
            Expected::Exactly(count) => Some(number(py, count)?),
            Expected::AtLeastOne => Some("any".into_bound_py_any(py)?),
            _ => None,
        };
        record(py, "Item", (item.line(), item.sentence(), expected))
    };
    suite.items().iter().map(item).collect()
}

#[pyclass(frozen, module = "idlp._native")]
pub struct Measures(pub idlp::Measures);

#[pymethods]
impl Measures {
    fn rows<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        let row = |(position, row): (usize, &idlp::Measure)| {
            let (word, plain, logarithm) = (row.word(), row.probability(), row.log_probability());
            let (surprisal, entropy, fall) =
                (row.surprisal(), row.entropy(), row.entropy_reduction());
            record(py, "Measure", (position, word, plain, logarithm, surprisal, entropy, fall))
        };
        self.0.rows().iter().enumerate().map(row).collect()
    }

    fn plot(&self) -> String {
        idlp::Measures::plot([&self.0])
    }
}
