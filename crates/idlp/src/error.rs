//! The library's one error type.

use std::path::Path;
use std::sync::Arc;
use std::{fmt, io};

use idlp_render::text::printable;
use idlp_source::Sources;
use idlp_store::Exceeded;

use crate::limit::{Sentence, Stop};
use crate::{Diagnostic, Limit, Rule, Severity, Statistics};

/// Anything that can go wrong. A sentence with no parse is not an error.
pub struct Error(Box<Cause>);

enum Cause {
    Io { action: String, source: io::Error },
    Message(String),
    Diagnostics(Vec<Diagnostic>),
    Limit { stop: Stop, sentence: Sentence, statistics: Statistics, is_counted: bool },
}

/// The broad class of an [`Error`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Reading or writing failed. The error's `source` is an [`io::Error`].
    Io,
    /// A grammar, a suite or an argument is faulty.
    Invalid,
    /// A sentence met a limit, so its result is unknown.
    Limit,
    /// The flag of [`Options::cancel`](crate::Options::cancel) was set.
    Cancelled,
}

impl Error {
    /// Its class.
    pub fn kind(&self) -> ErrorKind {
        match &*self.0 {
            Cause::Io { .. } => ErrorKind::Io,
            Cause::Message(_) | Cause::Diagnostics(_) => ErrorKind::Invalid,
            Cause::Limit { stop, .. } if stop.limit.is_none() => ErrorKind::Cancelled,
            Cause::Limit { .. } => ErrorKind::Limit,
        }
    }

    /// All the errors and warnings of a faulty grammar, program or suite. It is empty for any other error.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        match &*self.0 {
            Cause::Diagnostics(diagnostics) => diagnostics,
            _ => &[],
        }
    }

    /// Which limit was met, if the kind is [`ErrorKind::Limit`].
    pub fn limit_met(&self) -> Option<Limit> {
        self.stop()?.limit
    }

    /// If a parse was stopped, the rule that had made the most edges.
    pub fn busiest_rule(&self) -> Option<&Rule> {
        self.stop()?.rule.as_ref()
    }

    /// If a parse was stopped, the work done until then.
    pub fn statistics(&self) -> Option<&Statistics> {
        match &*self.0 {
            Cause::Limit { statistics, .. } => Some(statistics),
            _ => None,
        }
    }

    pub(crate) fn stop(&self) -> Option<&Stop> {
        match &*self.0 {
            Cause::Limit { stop, .. } => Some(stop),
            _ => None,
        }
    }

    pub(crate) fn sentence(&self) -> Option<&Sentence> {
        match &*self.0 {
            Cause::Limit { sentence, .. } => Some(sentence),
            _ => None,
        }
    }

    pub(crate) fn file(verb: &str, path: &Path, source: io::Error) -> Self {
        Self(Box::new(Cause::Io { action: format!("{verb} {}", path.display()), source }))
    }

    pub(crate) fn invalid(message: impl Into<String>) -> Self {
        Self(Box::new(Cause::Message(printable(&message.into()).into_owned())))
    }

    pub(crate) fn faulty(diagnostics: Vec<Diagnostic>) -> Self {
        Self(Box::new(Cause::Diagnostics(diagnostics)))
    }

    pub(crate) fn located(
        faults: impl IntoIterator<Item = idlp_source::Diagnostic>,
        sources: &Arc<Sources>,
    ) -> Self {
        Self::faulty(faults.into_iter().map(|each| Diagnostic::new(each, sources)).collect())
    }

    pub(crate) fn limit(stop: Stop, sentence: Sentence, statistics: Statistics) -> Self {
        Self(Box::new(Cause::Limit { stop, sentence, statistics, is_counted: true }))
    }

    /// For work that is about no sentence.
    pub(crate) fn exceeded(exceeded: Exceeded) -> Self {
        Self::limit(exceeded.into(), Sentence::default(), Statistics::default())
    }

    /// Says whether the sentence that met a limit would have had a count.
    pub(crate) fn counted(mut self, counted: bool) -> Self {
        if let Cause::Limit { is_counted, .. } = &mut *self.0 {
            *is_counted = counted;
        }
        self
    }

    pub(crate) fn is_counted(&self) -> bool {
        matches!(*self.0, Cause::Limit { is_counted: true, .. })
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self(Box::new(Cause::Io { action: "read or write".to_owned(), source }))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Cause::Io { action, source } => write!(f, "cannot {}: {source}", printable(action)),
            Cause::Message(message) => f.write_str(message),
            Cause::Diagnostics(diagnostics) => {
                let shown = Diagnostic::abridged(diagnostics);
                let errors = shown.iter().filter(|d| d.severity() == Severity::Error);
                f.write_str(&errors.map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
            }
            Cause::Limit { stop, .. } => match &stop.rule {
                Some(rule) => write!(f, "{}; the busiest rule is {rule}", stop.reason),
                None => f.write_str(&stop.reason),
            },
        }
    }
}

/// This is what `unwrap` and a failing `main` print, so it is the message.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        match &*self.0 {
            Cause::Io { source, .. } => Some(source),
            _ => None,
        }
    }
}
