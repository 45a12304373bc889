//! Faults with a place in a file.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use idlp_read::{Location, Sources};
use idlp_render::text::printable;

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The grammar cannot be used.
    Error,
    /// The grammar works, but perhaps not as it was meant to.
    Warning,
}

/// An error or a warning about a grammar. It prints as `file:line:column: message`.
#[derive(Clone)]
pub struct Diagnostic {
    inner: idlp_grammar::Diagnostic,
    location: Location,
    sources: Arc<Sources>,
}

impl Diagnostic {
    pub(crate) fn new(inner: idlp_grammar::Diagnostic, sources: &Arc<Sources>) -> Self {
        Self { location: sources.location(inner.span), inner, sources: Arc::clone(sources) }
    }

    /// Whether it is an error or a warning.
    pub fn severity(&self) -> Severity {
        if self.inner.is_error() { Severity::Error } else { Severity::Warning }
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.inner.message
    }

    /// How to mend it, such as the name that was probably meant.
    pub fn help(&self) -> Option<&str> {
        self.inner.help.as_deref()
    }

    /// The file.
    pub fn file(&self) -> &Path {
        Path::new(&self.location.file)
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.location.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.location.column
    }

    /// The line on which the faulty text ends.
    pub fn end_line(&self) -> usize {
        self.end().line
    }

    /// The column just after the faulty text.
    pub fn end_column(&self) -> usize {
        self.end().column
    }

    fn end(&self) -> Location {
        let span = self.inner.span;
        self.sources.location(idlp_grammar::Span { start: span.end, ..span })
    }

    /// The message with excerpts of the source and any help, perhaps in terminal colours.
    pub fn render(&self, colour: bool) -> String {
        self.sources.render(&self.inner, colour)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(&format!("{}: {}", self.location, self.message())))
    }
}

impl fmt::Debug for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}({self})", self.severity())
    }
}
