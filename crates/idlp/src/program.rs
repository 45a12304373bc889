//! Rule programs: Constraint Handling Rules in SWI-Prolog's syntax.

use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Instant;

use idlp_chr::{Halt, Machine, NoHost};
use idlp_source::{Citations, Sources, excerpt};

use crate::engine::shared;
use crate::limit::Sentence;
use crate::{Diagnostic, Error, Options, Rule, Statistics, files};

/// A compiled rule program. Cloning it is cheap.
///
/// ```
/// use idlp::{Options, Program};
///
/// let program = Program::from_text(
///     ":- chr_constraint least/1.
///      least(A) \\ least(B) <=> A =< B | true.",
/// )?;
/// let answer = program.run("least(3), least(1), least(2)", &Options::new())?;
/// assert_eq!(answer.store().unwrap(), ["least(1)"]);
/// # Ok::<(), idlp::Error>(())
/// ```
#[derive(Clone)]
pub struct Program {
    compiled: Arc<idlp_chr::Program>,
    sources: Arc<Sources>,
    rules: Arc<Citations>,
    warnings: Arc<[Diagnostic]>,
}

/// Goals that are ready to run on the [`Program`] that read them.
pub struct Query {
    program: Program,
    compiled: idlp_chr::Query,
    sources: Arc<Sources>,
    is_guessed: bool,
    has_bindings: bool,
}

/// What a query came to: a final store, or a goal that failed.
#[derive(Clone, Debug)]
pub struct Answer {
    store: Result<Vec<String>, Diagnostic>,
    bindings: Vec<(String, String)>,
    statistics: Statistics,
}

impl Program {
    /// Reads and compiles a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::compile(path, &files::load(path)?)
    }

    /// Compiles a text.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        Self::named("<text>", text)
    }

    pub(crate) fn named(name: &str, text: &str) -> Result<Self, Error> {
        Self::compile(Path::new(name), text.as_bytes())
    }

    fn compile(name: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let reading = idlp_chr::read_program(name, bytes);
        let sources = Arc::new(reading.sources);
        let with = |of_compiling: &[idlp_source::Diagnostic]| -> Vec<_> {
            let diagnostics = reading.diagnostics.iter().chain(of_compiling);
            diagnostics.map(|each| Diagnostic::new(each.clone(), &sources)).collect()
        };
        if reading.diagnostics.iter().any(idlp_source::Diagnostic::is_error) {
            return Err(Error::faulty(with(&[])));
        }
        let compiled =
            idlp_chr::compile(reading.grammar).map_err(|errors| Error::faulty(with(&errors)))?;
        let rules = Arc::new(Citations::new(Arc::clone(&sources), compiled.rules.len()));
        let warnings = with(&compiled.warnings).into();
        Ok(Self { compiled: Arc::new(compiled), rules, warnings, sources })
    }

    /// What is doubtful about its text.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.warnings
    }

    /// Reads and runs goals; see [`Query::run`].
    pub fn run(&self, query: &str, options: &Options) -> Result<Answer, Error> {
        self.query(query)?.run(options)
    }

    /// Reads goals between commas. The full stop is optional.
    pub fn query(&self, text: &str) -> Result<Query, Error> {
        let mut sources = Sources::clone(self.sources());
        let goals = idlp_chr::read_query("<query>", text, &self.compiled.operators, &mut sources);
        self.prepare(goals, sources)
    }

    /// Reads goals from a file.
    pub fn load_query(&self, path: impl AsRef<Path>) -> Result<Query, Error> {
        let path = path.as_ref();
        let bytes = files::load(path)?;
        let (name, mut sources) = (path.display().to_string(), Sources::clone(self.sources()));
        let decoded = idlp_source::decode(&bytes);
        let decoded = decoded.map_err(|error| Error::invalid(format!("{name}: {error}")))?;
        let operators = &self.compiled.operators;
        let goals = idlp_chr::read_query(&name, &decoded.text, operators, &mut sources);
        let query = self.prepare(goals, sources)?;
        Ok(Query { is_guessed: !decoded.legacy_lines.is_empty(), ..query })
    }

    fn prepare(
        &self,
        goals: idlp_source::Parsed<idlp_source::prolog::Term>,
        sources: Sources,
    ) -> Result<Query, Error> {
        let sources = Arc::new(sources);
        let compiled = goals
            .and_then(|goals| idlp_chr::compile_query(self.compiled(), &goals))
            .map_err(|error| Error::located([*error], &sources))?;
        Ok(Query {
            program: self.clone(),
            compiled,
            sources,
            is_guessed: false,
            has_bindings: false,
        })
    }

    pub(crate) fn compiled(&self) -> &Arc<idlp_chr::Program> {
        &self.compiled
    }

    pub(crate) fn sources(&self) -> &Arc<Sources> {
        &self.sources
    }

    pub(crate) fn citations(&self) -> &Arc<Citations> {
        &self.rules
    }

    fn rule(&self, index: usize) -> Rule {
        Rule(self.compiled.cite(index, &self.rules))
    }
}

impl Query {
    /// Whether a line of its file is not UTF-8, and was read as Windows-1252, which may be wrong.
    pub fn is_guessed(&self) -> bool {
        self.is_guessed
    }

    /// Makes its answers hold their [`bindings`](Answer::bindings). Writing these counts against
    /// the limits.
    #[must_use]
    pub fn with_bindings(self) -> Self {
        Self { has_bindings: true, ..self }
    }

    /// Runs the goals from left to right to their first solution, within the limits of the options,
    /// where each constraint that is added counts as an edge. A goal that fails is an [`Answer`];
    /// one that cannot be run, such as a division by zero, is an [`Error`] with a diagnostic.
    pub fn run(&self, options: &Options) -> Result<Answer, Error> {
        self.execute(options, None)
    }

    /// Like [`run`](Self::run), and hands each step to `line` as it is taken.
    pub fn trace(&self, options: &Options, mut line: impl FnMut(&str)) -> Result<Answer, Error> {
        self.execute(options, Some(&mut line))
    }

    fn execute<'a>(
        &'a self,
        options: &Options,
        trace: Option<&'a mut dyn FnMut(&str)>,
    ) -> Result<Answer, Error> {
        let started = Instant::now();
        let mut machine =
            Machine::with_query(self.program.compiled(), &self.compiled, NoHost, &options.limits);
        if let Some(trace) = trace {
            machine.trace(trace);
        }
        let mut bindings = Vec::new();
        let result = machine.run().and_then(|()| {
            if self.has_bindings {
                bindings = machine.bindings(&self.compiled)?;
            }
            machine.final_store()
        });
        let statistics = shared::statistics(&machine.statistics(), started);
        let store = match result {
            Ok(store) => Ok(store),
            Err(Halt::Failed(span)) => {
                let goal = excerpt(self.sources.text(span), 60);
                let message = format!("the goal `{goal}` failed");
                Err(Diagnostic::new(idlp_source::Diagnostic::error(span, message), &self.sources))
            }
            Err(Halt::Error(error)) => return Err(Error::located([*error], &self.sources)),
            Err(Halt::Exceeded(exceeded)) => {
                let rule = machine.busiest_rule().map(|index| self.program.rule(index));
                let stop = shared::stop(&exceeded, rule);
                return Err(Error::limit(stop, Sentence::default(), statistics));
            }
        };
        Ok(Answer { store, bindings, statistics })
    }
}

impl Answer {
    /// The constraints that are left, oldest first, as Prolog's `writeq` prints them; or the goal
    /// that failed.
    pub fn store(&self) -> Result<&[String], &Diagnostic> {
        self.store.as_deref()
    }

    /// The name and value of each bound variable of a query [`with_bindings`](Query::with_bindings).
    pub fn bindings(&self) -> impl Iterator<Item = (&str, &str)> {
        self.bindings.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// The work that it took.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Program").field("rules", &self.compiled.rules.len()).finish_non_exhaustive()
    }
}

impl fmt::Debug for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Query").field("program", &self.program).finish_non_exhaustive()
    }
}
