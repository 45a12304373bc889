//! Parsing with a rule program: the grammar and the sentence are posted as constraints, and the
//! program's firings are read as a parse forest.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod categories;
mod parse;
mod plain;
mod posting;
mod records;
mod strategy;
mod tree;

pub use parse::{ChartEntry, Edge, Parse};
pub use plain::context_free_rules;
pub use strategy::{Stopped, Strategy, Unfit};
