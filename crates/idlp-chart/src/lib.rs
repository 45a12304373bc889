//! The direct ID/LP parser (Shieber 1984; Blache 1992), as rules on the constraint store.
//!
//! This crate is internal to `idlp`; its interface may change in any release.
//!
//! An edge is a span with a state of an automaton, or with a category. The automaton is built
//! as sentences need it and is kept between them, so each unification is made once.

mod active;
mod application;
mod automaton;
mod combine;
mod explain;
mod filter;
pub mod generate;
mod guide;
mod inference;
mod lexical;
mod parse;
mod parser;
mod progress;
mod quick;
mod resolve;
mod restrictions;
mod stepper;
mod suspension;
mod view;

pub use automaton::{CategoryId, StateId};
pub use explain::diagnose;
pub use idlp_store::{Options, Statistics};
pub use parse::{ChartEntry, Parse};
pub use parser::{Parser, Stopped};
pub use resolve::{Content, Tree, TreeNode, resolve, word_label};
pub use stepper::{Stepper, sequences};
pub use view::{EdgeKind, EdgeView};
