//! Loading a grammar, and all that is done with one.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use idlp::{Cause, Error, Loader, Options, Suite, Training};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use crate::error::{Object, OrRaise, diagnostics, exception, record, rule};
use crate::features::Features;
use crate::forest::{Forest, number};
use crate::input::input;
use crate::tools::{self, Measures};
use crate::tree::Tree;
use crate::weights::Weights;
use crate::work::{self, Cancel, interruptible};

/// More than the library accepts, so an endless file is an error too.
const LONGEST_FILE: u64 = (256 << 20) + 1;

/// In the order of reading, so the grammar's own file is the first.
type Files = Vec<(PathBuf, Vec<u8>)>;
/// Edges, seconds and bytes.
type Limits = (Option<usize>, Option<f64>, Option<usize>);

fn options((edges, seconds, bytes): Limits) -> (Options, Cancel) {
    let cancel = Cancel::default();
    let mut options = Options::new().cancel(Arc::clone(&cancel));
    if let Some(edges) = edges {
        options = options.max_edges(edges);
    }
    if let Some(seconds) = seconds {
        // A century is as good as no limit, and can still be added to the present time.
        options = options.timeout(Duration::from_secs_f64(seconds.clamp(0.0, 3.2e9)));
    }
    if let Some(bytes) = bytes {
        options = options.max_memory(bytes);
    }
    (options, cancel)
}

fn loader(
    notation: Option<&str>,
    start: Option<String>,
    weights: Option<&Weights>,
) -> Result<Loader, Error> {
    let mut loader = Loader::new();
    if let Some(notation) = notation {
        loader = loader.notation(notation.parse()?);
    }
    if let Some(start) = start {
        loader = loader.start(start);
    }
    if let Some(weights) = weights {
        loader = loader.weights(weights.0.clone());
    }
    Ok(loader)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(LONGEST_FILE).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn cause<'py>(py: Python<'py>, cause: &Cause) -> PyResult<Object<'py>> {
    let mut kind = String::new();
    for letter in format!("{:?}", cause.kind()).chars() {
        if letter.is_uppercase() && !kind.is_empty() {
            kind.push('_');
        }
        kind.push(letter.to_ascii_lowercase());
    }
    let places = cause.places().iter();
    let places = places.map(|place| record(py, "Place", (place.file().as_os_str(), place.line())));
    let places = PyTuple::new(py, places.collect::<PyResult<Vec<_>>>()?)?;
    record(py, "Cause", (kind, cause.message(), places))
}

#[pyclass(frozen, module = "idlp._native")]
pub struct Grammar(idlp::Grammar);

#[pymethods]
impl Grammar {
    /// Reads from `saved` if it is given, and from the disk if not. It also returns what it read.
    #[staticmethod]
    fn load(
        py: Python<'_>,
        path: PathBuf,
        notation: Option<&str>,
        start: Option<String>,
        saved: Option<BTreeMap<PathBuf, Vec<u8>>>,
        weights: Option<&Weights>,
    ) -> PyResult<(Self, Files)> {
        let loader = loader(notation, start, weights).or_raise(py)?;
        let load = move || {
            let mut files = Files::new();
            let grammar = loader.load_with(path, |path| {
                let bytes = match &saved {
                    Some(saved) => saved.get(path).cloned().ok_or(io::ErrorKind::NotFound)?,
                    None => read(path)?,
                };
                files.push((path.to_owned(), bytes.clone()));
                Ok(bytes)
            })?;
            Ok((Self(grammar), files))
        };
        interruptible(py, &Cancel::default(), load)?.or_raise(py)
    }

    #[staticmethod]
    fn from_text(
        py: Python<'_>,
        text: String,
        notation: &str,
        start: Option<String>,
        weights: Option<&Weights>,
    ) -> PyResult<Self> {
        let loader = loader(Some(notation), start, weights).or_raise(py)?;
        let load = move || loader.load_text(&text).map(Self);
        interruptible(py, &Cancel::default(), load)?.or_raise(py)
    }

    fn knows(&self, token: &str) -> bool {
        self.0.knows(token)
    }

    fn features(&self, py: Python<'_>, text: &str) -> PyResult<Features> {
        py.detach(|| self.0.features(text)).map(Features).or_raise(py)
    }

    fn types(&self) -> Vec<(&str, Vec<&str>)> {
        self.0.types()
    }

    fn rules<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        self.0.rules().iter().map(|each| rule(py, each)).collect()
    }

    fn words(&self) -> Vec<&str> {
        self.0.words()
    }

    fn expand(&self, py: Python<'_>, target: &str) -> PyResult<String> {
        let (grammar, target) = (self.0.clone(), tools::target(target)?);
        interruptible(py, &Cancel::default(), move || grammar.expand(target))?.or_raise(py)
    }

    fn with_strategy(&self, py: Python<'_>, given: &str, is_program: bool) -> PyResult<Self> {
        let change = || self.0.with_strategy(&tools::strategy(given, is_program)?);
        py.detach(change).map(Self).or_raise(py)
    }

    fn suite<'py>(
        &self,
        py: Python<'py>,
        path: PathBuf,
        exact: bool,
    ) -> PyResult<Vec<Object<'py>>> {
        let load = || Suite::load(path)?.for_grammar(&self.0, &Options::new().exact(exact));
        tools::items(py, &py.detach(load).or_raise(py)?)
    }

    fn recognise(
        &self,
        py: Python<'_>,
        sentence: (String, bool),
        limits: Limits,
    ) -> PyResult<bool> {
        let (grammar, (options, cancel)) = (self.0.clone(), options(limits));
        let recognise = move || grammar.recognise(&sentence.0, &options.exact(sentence.1));
        Ok(interruptible(py, &cancel, recognise)?.or_raise(py)?.is_accepted())
    }

    fn measure(
        &self,
        py: Python<'_>,
        sentence: (String, bool),
        limits: Limits,
    ) -> PyResult<Measures> {
        let (grammar, (options, cancel)) = (self.0.clone(), options(limits));
        let measure = move || grammar.measure(&sentence.0, &options.exact(sentence.1));
        interruptible(py, &cancel, measure)?.map(Measures).or_raise(py)
    }

    fn warnings<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        diagnostics(py, &idlp::Diagnostic::abridged(self.0.warnings()))
    }

    fn check<'py>(&self, py: Python<'py>) -> PyResult<Vec<Object<'py>>> {
        let grammar = self.0.clone();
        diagnostics(py, &interruptible(py, &Cancel::default(), move || grammar.check_with_notes())?)
    }

    /// A forest or an exception for each sentence, which comes with whether it is exact.
    /// Unless `keep_going`, the list may end at any point after its first exception.
    fn parse<'py>(
        &self,
        py: Python<'py>,
        sentences: Vec<(Object<'py>, bool)>,
        limits: Limits,
        threads: Option<usize>,
        keep_going: bool,
    ) -> PyResult<Vec<Object<'py>>> {
        let sentences = sentences.iter().map(|(source, exact)| Ok((input(source)?, *exact)));
        let sentences = sentences.collect::<PyResult<Vec<_>>>()?;
        let (options, cancel) = options(limits);
        let (grammar, cancelled) = (self.0.clone(), Arc::clone(&cancel));
        let threads =
            threads.unwrap_or_else(|| thread::available_parallelism().map_or(1, NonZero::get));
        let results = interruptible(py, &cancel, move || {
            let parse = |(input, exact): &(idlp::Input, bool)| {
                grammar.parse_input(input, &options.clone().exact(*exact)).map(Forest::new)
            };
            work::map_in_parallel(&sentences, threads, parse, |result| {
                cancelled.load(Ordering::Relaxed) || (result.is_err() && !keep_going)
            })
        })?;
        let convert = |result: Result<Forest, Error>| match result {
            Ok(forest) => forest.into_bound_py_any(py),
            Err(error) => exception(py, &error).into_value(py).into_bound_py_any(py),
        };
        results.into_iter().map(convert).collect()
    }

    fn best_trees(
        &self,
        py: Python<'_>,
        sentence: (Object<'_>, bool),
        k: usize,
        limits: Limits,
    ) -> PyResult<Vec<Tree>> {
        let (input, exact) = (input(&sentence.0)?, sentence.1);
        let (grammar, (options, cancel)) = (self.0.clone(), options(limits));
        let find = move || grammar.best_trees(&input, k, &options.exact(exact));
        Ok(interruptible(py, &cancel, find)?.or_raise(py)?.into_iter().map(Tree).collect())
    }

    fn explain<'py>(
        &self,
        py: Python<'py>,
        sentence: (String, bool),
        limits: Limits,
    ) -> PyResult<Object<'py>> {
        let (grammar, (options, cancel)) = (self.0.clone(), options(limits));
        let explain = move || grammar.explain(&sentence.0, &options.exact(sentence.1));
        let found = interruptible(py, &cancel, explain)?.or_raise(py)?;
        let causes = found.causes().iter().map(|each| cause(py, each));
        let causes = PyTuple::new(py, causes.collect::<PyResult<Vec<_>>>()?)?;
        record(py, "Explanation", (number(py, &found.count())?, causes, found.to_string()))
    }

    fn mend<'py>(
        &self,
        py: Python<'py>,
        sentence: (String, bool),
        suite: Option<PathBuf>,
        limits: Limits,
    ) -> PyResult<Object<'py>> {
        let (grammar, (options, cancel)) = (self.0.clone(), options(limits));
        let mend = move || {
            let options = options.exact(sentence.1);
            let suite = suite.map(|path| Suite::load(path)?.for_grammar(&grammar, &options));
            grammar.mend(&sentence.0, suite.transpose()?.as_ref(), &options)
        };
        let found = interruptible(py, &cancel, mend)?.or_raise(py)?;
        let proposal = |each: &idlp::Proposal| {
            let removed = PyTuple::new(py, each.removed())?;
            let added = PyTuple::new(py, each.added())?;
            let breaks = PyTuple::new(py, each.breaks().iter().map(|item| item.sentence()))?;
            let file = each.file().as_os_str();
            record(py, "Proposal", (each.message(), file, each.line(), removed, added, breaks))
        };
        let proposals = found.proposals().iter().map(proposal).collect::<PyResult<Vec<_>>>()?;
        let proposals = PyTuple::new(py, proposals)?;
        record(py, "Mending", (proposals, found.met_bound(), found.to_string()))
    }

    /// The weights, and the sentences that have no parse.
    fn train(
        &self,
        py: Python<'_>,
        corpus: Vec<(u64, String)>,
        is_em: bool,
        rounds: Option<usize>,
        exact: bool,
        limits: Limits,
    ) -> PyResult<(Weights, Vec<String>)> {
        let (grammar, (options, cancel)) = (self.0.clone(), options(limits));
        let train = move || {
            let (mut training, mut unparsed) =
                (Training::new(&grammar, &options.exact(exact)), Vec::new());
            for (times, sentence) in corpus {
                if training.add(&sentence, times)?.count().is_zero() {
                    unparsed.push(sentence);
                }
            }
            let weights = if is_em {
                training.inside_outside(rounds, |_| {})
            } else {
                training.relative_frequencies()
            };
            weights.map(|weights| (Weights(weights), unparsed))
        };
        interruptible(py, &cancel, train)?.or_raise(py)
    }

    fn generate(&self, py: Python<'_>, max_length: usize, limits: Limits) -> PyResult<Generated> {
        let grammar = self.0.clone();
        Generated::new(py, limits, move |options| grammar.generate(max_length, options))
    }

    fn generate_random(
        &self,
        py: Python<'_>,
        count: usize,
        seed: u64,
        max_length: Option<usize>,
        weighted: bool,
        limits: Limits,
    ) -> PyResult<Generated> {
        let grammar = self.0.clone();
        Generated::new(py, limits, move |options| {
            if weighted {
                grammar.generate_weighted(count, seed, max_length, options)
            } else {
                grammar.generate_random(count, seed, max_length, options)
            }
        })
    }
}

#[pyclass(frozen, module = "idlp._native")]
pub struct Generated {
    sentences: Arc<Mutex<idlp::Generated>>,
    cancel: Cancel,
}

impl Generated {
    fn new(
        py: Python<'_>,
        limits: Limits,
        begin: impl FnOnce(&Options) -> idlp::Generated + Send + 'static,
    ) -> PyResult<Self> {
        let (options, cancel) = options(limits);
        let sentences = interruptible(py, &cancel, move || begin(&options))?;
        Ok(Self { sentences: Arc::new(Mutex::new(sentences)), cancel })
    }
}

#[pymethods]
impl Generated {
    fn next(&self, py: Python<'_>) -> PyResult<Option<String>> {
        work::next(py, &self.cancel, &self.sentences)?.transpose().or_raise(py)
    }
}
