//! A chain-based bottom-up parser for minimalist grammars (Stabler 2001; Morawietz 2000,
//! section 3.1), as rules on the constraint store. Start with `rules.rs`.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod anchor;
mod check;
mod derived;
mod edge;
mod explain;
pub mod generate;
mod grammar;
mod guide;
mod item;
mod joins;
mod layout;
pub mod model;
mod operation;
mod parse;
mod parser;
mod pruning;
mod read;
mod relaxation;
mod rules;
mod state_rule;
mod traversal;
mod weights;

pub use check::check_lexicon;
pub use derived::Style;
pub use grammar::Grammar;
pub use parse::Parse;
pub use parser::Parser;
pub use read::{Reading, read_mgp, read_plain, read_prolog};
pub use state_rule::StateRule;
pub use weights::state_rules;
