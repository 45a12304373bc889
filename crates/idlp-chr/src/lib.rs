//! An interpreter for Constraint Handling Rules (Frühwirth 1998) on the constraint store, with
//! the refined operational semantics (Duck et al. 2004).
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod arithmetic;
mod builtin;
mod compile;
mod goals;
mod host;
mod lists;
mod machine;
mod pattern;
mod plan;
mod program;
mod search;
mod terms;
mod variables;
mod write;

pub use compile::{compile, compile_query};
pub use host::{Firing, Foreign, Host, NoHost};
pub use machine::{Halt, Machine};
pub use program::{Predicate, Program, Query, Refusal, Role, Rule};
pub use terms::{Name, Node, Term, Terms};
pub use write::writeq;
