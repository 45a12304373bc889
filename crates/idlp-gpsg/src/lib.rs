//! Generalized Phrase Structure Grammar (Gazdar, Klein, Pullum and Sag 1985): rewrites the rules of a
//! grammar by its GPSG statements, and clusters rules. Model in, model out.
//!
//! `expand` runs one pass for each device of the book: `metarule`, `control_agreement_principle`,
//! `head_feature_convention`, `foot_feature_principle` and `feature_specification_defaults`. Last,
//! `overlap` makes equal results one rule. Feature co-occurrence restrictions are left to the parser.
//!
//! A rule with k optional daughters stands for 2^k plain rules, so the passes work on a whole
//! `schema`, and split it into cases only where a daughter's presence changes what a statement does.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod check;
pub mod cluster;
mod conditions;
mod control_agreement_principle;
mod equations;
mod expand;
mod expander;
mod feature_specification_defaults;
mod foot_feature_principle;
mod groups;
mod head_feature_convention;
mod keys;
pub mod lexical_rule;
mod limits;
mod metarule;
mod overlap;
mod pattern;
mod schema;

pub use check::lints;
pub use expand::expand;
