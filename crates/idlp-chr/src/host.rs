//! What the surroundings of a run can add to it: opaque values, built-ins on them, and a record of
//! derivations.

use idlp_source::{Diagnostic, Span};
use idlp_store::{Exceeded, NodeId};

use crate::heap::Cyclic;
use crate::{Foreign, Term, Terms};

/// Why a run ended without a final store.
#[derive(Clone, Debug)]
pub enum Halt {
    /// This goal failed.
    Failed(Span),
    Error(Box<Diagnostic>),
    Exceeded(Exceeded),
}

impl Halt {
    /// An error that the machine will give the place of the current goal.
    pub fn error(message: impl Into<String>) -> Self {
        Self::Error(Box::new(Diagnostic::error(Span::default(), message)))
    }

    pub(crate) fn placed(mut self, span: Span) -> Self {
        if let Self::Error(error) = &mut self {
            error.span = span;
        }
        self
    }
}

impl From<Exceeded> for Halt {
    fn from(exceeded: Exceeded) -> Self {
        Self::Exceeded(exceeded)
    }
}

impl From<Cyclic> for Halt {
    fn from(_: Cyclic) -> Self {
        Self::error("this would make a term that contains itself")
    }
}

/// A rule posts a constituent, or a part of one.
#[derive(Debug)]
pub struct Firing<'a> {
    pub rule: usize,
    /// The constraints that matched the heads, as these are written: the id, the predicate
    /// and the term of each.
    pub heads: &'a [(NodeId, usize, Term)],
    pub conclusion: Term,
}

/// Whether a goal succeeded.
pub type Success = Result<bool, Halt>;

/// A term, unless the built-in that was to find it fails.
pub type Found = Result<Option<Term>, Halt>;

pub trait Host {
    /// The output, or for a test any term, if the built-in succeeds. The inputs are resolved.
    fn call(&mut self, foreign: Foreign, inputs: &[Term], _: &mut Terms) -> Found {
        Ok(foreign.on_plain_terms(inputs))
    }

    fn derive(&mut self, _: Firing, _: &Terms) -> Result<(), Halt> {
        Ok(())
    }

    /// Backtracking has undone a derivation or a constraint from outside, and the run went on.
    fn retract(&mut self) -> Result<(), Halt> {
        Ok(())
    }

    /// How an opaque value prints.
    fn describe(&self, value: u32) -> String {
        format!("<value {value}>")
    }

    /// The bytes that it holds for this run.
    fn memory(&self) -> usize {
        0
    }
}

/// For a program that runs by itself.
#[derive(Debug)]
pub struct NoHost;

impl Host for NoHost {}
