//! The grammar model, and its compilation into the tables that a parser runs on.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod diagnostic;
pub mod model;

pub use diagnostic::{Diagnostic, Severity, Span};
