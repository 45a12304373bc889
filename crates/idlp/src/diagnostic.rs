//! Faults with a place in a file.

use std::collections::HashMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;

use idlp_render::text::printable;
use idlp_source::{Location, Sources};

/// How grave a [`Diagnostic`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The grammar cannot be used.
    Error,
    /// The grammar works, but perhaps not as it was meant to.
    Warning,
    /// A check met a limit. Only [`Grammar::check_with_notes`](crate::Grammar::check_with_notes) gives these.
    Note,
}

/// An error or a warning about a grammar. It prints as `file:line:column: message`.
#[derive(Clone)]
pub struct Diagnostic {
    inner: idlp_source::Diagnostic,
    location: Location,
    sources: Arc<Sources>,
}

impl Diagnostic {
    pub(crate) fn new(inner: idlp_source::Diagnostic, sources: &Arc<Sources>) -> Self {
        Self { location: sources.location(inner.span), inner, sources: Arc::clone(sources) }
    }

    /// The first few of each kind, for showing to a person. The message of the last of a kind says
    /// how many more there are.
    pub fn abridged(all: &[Self]) -> Vec<Self> {
        let mut shown: Vec<Self> = Vec::new();
        // For each kind, its count and the last that is shown.
        let mut kinds = HashMap::<_, (usize, usize)>::new();
        let most = |each: &Self| if each.inner.is_error() { 10 } else { 5 };
        for each in all {
            let (count, last) = kinds.entry(each.inner.kind()).or_default();
            *count += 1;
            if *count <= most(each) {
                *last = shown.len();
                shown.push(each.clone());
            }
        }
        for (count, last) in kinds.into_values() {
            let more = count.saturating_sub(most(&shown[last]));
            if more > 0 {
                shown[last].inner.message += &format!(" (and {more} more of this kind)");
            }
        }
        shown
    }

    /// How grave it is.
    pub fn severity(&self) -> Severity {
        match self.inner.severity {
            idlp_source::Severity::Error => Severity::Error,
            idlp_source::Severity::Warning => Severity::Warning,
            idlp_source::Severity::Note => Severity::Note,
        }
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
        self.sources.location(idlp_source::Span { start: span.end, ..span })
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
