//! Feature structures.

use std::collections::HashMap;

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use crate::error::{Object, OrRaise};

#[pyclass(frozen, module = "idlp._native")]
pub struct Features(pub idlp::Features);

#[pymethods]
impl Features {
    #[staticmethod]
    fn from_text(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| idlp::Features::from_text(text)).map(Self).or_raise(py)
    }

    fn to_text(&self) -> String {
        self.0.to_text()
    }

    /// The result, or the clash.
    fn unify<'py>(&self, py: Python<'py>, other: &Self) -> PyResult<Object<'py>> {
        match py.detach(|| self.0.unify(&other.0)).or_raise(py)? {
            Ok(both) => Self(both).into_bound_py_any(py),
            Err(clash) => {
                let (left, right) = (Self(clash.left().clone()), Self(clash.right().clone()));
                (clash.to_string(), clash.path(), left, right).into_bound_py_any(py)
            }
        }
    }

    fn subsumes(&self, py: Python<'_>, other: &Self) -> PyResult<bool> {
        py.detach(|| self.0.subsumes(&other.0)).or_raise(py)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn kind(&self) -> &'static str {
        match self.0.name() {
            _ if self.0.is_string() => "string",
            _ if self.0.iter().next().is_some() => "structure",
            _ if self.0.to_string() == "<>" => "nil",
            "" => "unknown",
            _ => "atom",
        }
    }

    fn text(&self) -> String {
        self.0.to_string()
    }

    fn arcs(&self) -> Vec<(String, Self)> {
        self.0.iter().map(|(feature, value)| (feature.to_owned(), Self(value))).collect()
    }

    /// This value and those inside it, a shared one once, with their arcs as indices.
    fn graph(&self) -> Vec<(Self, Vec<(String, usize)>)> {
        let mut values = vec![self.0.clone()];
        let mut by_name = HashMap::<String, Vec<usize>>::new();
        let mut graph = Vec::new();
        while let Some(value) = values.get(graph.len()).cloned() {
            let arcs = value.iter().map(|(feature, inner)| {
                let alike = by_name.entry(inner.name().to_owned()).or_default();
                let known = alike.iter().copied().find(|&at| values[at].is_shared_with(&inner));
                let index = known.unwrap_or_else(|| {
                    alike.push(values.len());
                    values.push(inner);
                    values.len() - 1
                });
                (feature.to_owned(), index)
            });
            let arcs = arcs.collect();
            graph.push((Self(value), arcs));
        }
        graph
    }
}
