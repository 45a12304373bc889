//! DELPH-IN grammars: TDL, tokenisers, morphology, the passes over signs, and MRS.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod check;
pub mod drawing;
mod grammar;
mod labels;
pub mod mapping;
pub mod maxent;
pub mod mrs;
pub mod naming;
mod parser;
pub mod signs;
mod tdl;

pub use check::check;
pub use grammar::Grammar;
pub use parser::{Parser, diagnose};
pub use tdl::{Reading, Runaway, Tdl, Tokeniser, read_tdl};
