//! One parse, and its nodes.

use idlp::{Format, MemoryLoad, Output, View};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::error::{Object, OrRaise, record, rule};
use crate::features::Features;

pub fn format_named(name: &str) -> PyResult<Format> {
    match name {
        "tree" => Ok(Format::Tree),
        "brackets" => Ok(Format::Brackets),
        "json" => Ok(Format::Json),
        "svg" => Ok(Format::Svg),
        "latex" => Ok(Format::Latex),
        "dot" => Ok(Format::Dot),
        "html" => Ok(Format::Html),
        "derivation" => Ok(Format::Derivation),
        "mrs" => Ok(Format::Mrs),
        _ => {
            let formats = "tree, brackets, json, svg, latex, dot, html, derivation or mrs";
            Err(PyValueError::new_err(format!("{name:?} is no format; use {formats}")))
        }
    }
}

/// What was written, without the last line break.
pub fn text_of(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).trim_end_matches('\n').to_owned()
}

#[pyclass(frozen, module = "idlp._native")]
pub struct Tree(pub idlp::Tree);

#[pymethods]
impl Tree {
    fn root(&self) -> Node {
        Node(self.0.root())
    }

    fn view(&self, py: Python<'_>, name: &str) -> PyResult<Self> {
        let view = match name {
            "derivation" => View::Derivation,
            "bare" => View::Bare,
            "xbar" => View::XBar,
            "domains" => View::Domains,
            _ => {
                let message = format!("{name:?} is no view; use derivation, bare, xbar or domains");
                return Err(PyValueError::new_err(message));
            }
        };
        py.detach(|| self.0.view(view)).map(Self).or_raise(py)
    }

    fn render(&self, py: Python<'_>, format: &str, features: bool) -> PyResult<String> {
        let format = format_named(format)?;
        if format == Format::Mrs {
            return py.detach(|| self.0.mrs()).or_raise(py);
        }
        let mut bytes = Vec::new();
        let output = Output::new(format).features(features);
        py.detach(|| output.write_tree(&mut bytes, &self.0)).or_raise(py)?;
        Ok(text_of(&bytes))
    }

    fn memory_load<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        let load = py.detach(|| self.0.memory_load()).or_raise(py)?;
        let draw = |format| MemoryLoad::draw(std::slice::from_ref(&load), format).or_raise(py);
        let metrics = load.metrics().into_py_dict(py)?;
        let (tenures, sizes, words) = (load.tenures(), load.sizes(), load.word_tenures());
        let (tree, svg, latex) = (load.to_string(), draw(Format::Svg)?, draw(Format::Latex)?);
        record(py, "MemoryLoad", (metrics, tenures, sizes, words, tree, svg, latex))
    }

    fn probability(&self) -> Option<f64> {
        self.0.probability()
    }

    fn log_probability(&self) -> Option<f64> {
        self.0.log_probability()
    }
}

#[pyclass(frozen, module = "idlp._native")]
pub struct Node(idlp::Node);

#[pymethods]
impl Node {
    fn label(&self) -> &str {
        self.0.label()
    }

    fn is_word(&self) -> bool {
        self.0.is_word()
    }

    fn is_trace(&self) -> bool {
        self.0.is_trace()
    }

    fn chain(&self) -> Option<u32> {
        self.0.chain()
    }

    fn span(&self) -> (usize, usize) {
        (self.0.span().start, self.0.span().end)
    }

    fn spans(&self) -> Vec<(usize, usize)> {
        self.0.spans().into_iter().map(|span| (span.start, span.end)).collect()
    }

    fn domain(&self) -> Vec<Self> {
        self.0.domain().into_iter().map(Self).collect()
    }

    fn children(&self) -> Vec<Self> {
        self.0.children().map(Self).collect()
    }

    fn features(&self) -> Features {
        Features(self.0.features())
    }

    fn rule<'py>(&self, py: Python<'py>) -> PyResult<Option<Object<'py>>> {
        self.0.rule().map(|applied| rule(py, &applied)).transpose()
    }
}
