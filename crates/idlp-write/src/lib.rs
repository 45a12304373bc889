//! Writes grammars as text that reads back with the same parse counts.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod chr;
mod description;
mod fcfg;
mod grammar;
mod names;
mod rule;

pub use chr::chr;
pub use description::description;
pub use fcfg::fcfg;
pub use grammar::idlp;
pub use rule::{formula, rule};
