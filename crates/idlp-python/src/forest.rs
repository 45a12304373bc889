//! All the parses of a sentence.

pub mod graph;
mod semiring;

use std::sync::{Arc, Mutex};

use idlp::{Count, Output, Show};
use num_bigint::BigUint;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use self::graph::Graph;
use crate::error::{Object, OrRaise};
use crate::tree::{Tree, format_named, text_of};
use crate::work::{self, Cancel, interruptible};

/// A label, with its start and end.
type Span = (String, usize, usize);

/// An `int`, or `math.inf`. Python's own `int(text)` refuses very long numbers.
pub fn number<'py>(py: Python<'py>, count: &Count) -> PyResult<Object<'py>> {
    match count.to_string().parse::<BigUint>() {
        Ok(number) => number.into_bound_py_any(py),
        Err(_) => f64::INFINITY.into_bound_py_any(py),
    }
}

#[pyclass(frozen, module = "idlp._native")]
pub struct Forest {
    forest: idlp::Forest,
    count: Count,
}

impl Forest {
    /// Counts at once, since the caller is on a thread that does not hold the GIL.
    pub fn new(forest: idlp::Forest) -> Self {
        Self { count: forest.count(), forest }
    }
}

#[pymethods]
impl Forest {
    fn count<'py>(&self, py: Python<'py>) -> PyResult<Object<'py>> {
        number(py, &self.count)
    }

    fn count_text(&self) -> String {
        self.count.to_string()
    }

    fn sentence(&self) -> &str {
        self.forest.sentence()
    }

    fn tokens(&self) -> Vec<String> {
        self.forest.tokens().to_vec()
    }

    fn unknown_words(&self) -> Vec<String> {
        self.forest.unknown_words().to_vec()
    }

    fn tree(&self, py: Python<'_>, index: BigUint) -> PyResult<Option<Tree>> {
        let tree = py.detach(|| self.forest.tree(index.to_string().parse::<Count>()?));
        Ok(tree.or_raise(py)?.map(Tree))
    }

    /// Each with its count. With `only_open`, only the discriminants.
    fn constituents<'py>(
        &self,
        py: Python<'py>,
        only_open: bool,
    ) -> PyResult<Vec<(Span, Object<'py>)>> {
        let (forest, cancel) = (self.forest.clone(), Cancel::default());
        let options = idlp::Options::new().cancel(Arc::clone(&cancel));
        let list = if only_open { idlp::Forest::discriminants } else { idlp::Forest::constituents };
        let all = interruptible(py, &cancel, move || list(&forest, &options))?.or_raise(py)?;
        let convert = |(each, count): &(idlp::Constituent, Count)| {
            Ok(((each.label().to_owned(), each.span().start, each.span().end), number(py, count)?))
        };
        all.iter().map(convert).collect()
    }

    fn narrowed(&self, py: Python<'_>, accept: Vec<Span>, reject: Vec<Span>) -> PyResult<Self> {
        let constituent = |(label, start, end): Span| idlp::Constituent::new(label, start..end);
        let [accept, reject] =
            [accept, reject].map(|those| those.into_iter().map(constituent).collect::<Vec<_>>());
        let forest = self.forest.clone();
        let narrow = move || forest.narrowed(&accept, &reject).map(Self::new);
        interruptible(py, &Cancel::default(), narrow)?.or_raise(py)
    }

    fn probability(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        Ok(self.log_probability(py)?.map(f64::exp))
    }

    fn log_probability(&self, py: Python<'_>) -> PyResult<Option<f64>> {
        let forest = self.forest.clone();
        interruptible(py, &Cancel::default(), move || forest.try_log_probability())?.or_raise(py)
    }

    fn render(&self, py: Python<'_>, format: &str, features: bool) -> PyResult<String> {
        let output = Output::new(format_named(format)?).features(features);
        let forest = self.forest.clone();
        let write = move || {
            let mut bytes = Vec::new();
            output.write(&mut bytes, &forest, &Show::Forest).map(|()| text_of(&bytes))
        };
        interruptible(py, &Cancel::default(), write)?.or_raise(py)
    }

    fn graph(&self, py: Python<'_>) -> Graph {
        Graph(py.detach(|| self.forest.graph()))
    }

    fn best_trees(&self, py: Python<'_>) -> PyResult<BestTrees> {
        let forest = self.forest.clone();
        let trees = interruptible(py, &Cancel::default(), move || forest.best_trees())?;
        Ok(BestTrees(Arc::new(Mutex::new(trees.or_raise(py)?))))
    }
}

#[pyclass(frozen, module = "idlp._native")]
pub struct BestTrees(Arc<Mutex<idlp::Trees>>);

#[pymethods]
impl BestTrees {
    fn next(&self, py: Python<'_>) -> PyResult<Option<Tree>> {
        Ok(work::next(py, &Cancel::default(), &self.0)?.transpose().or_raise(py)?.map(Tree))
    }
}
