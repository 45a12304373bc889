//! The grammar model, and its compilation into the tables that a parser runs on.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod boundaries;
pub mod check;
pub mod cluster;
mod compile;
mod describe;
mod diagnostic;
mod duplicates;
mod family;
mod formula;
mod gpsg;
mod lexicon;
pub mod minimalist;
pub mod model;
mod precedence;
mod predicate;
pub mod prolog;
mod relation;
mod restriction;
mod rule;
mod signs;
mod slots;
mod symbol;
mod twins;
mod types;

pub use boundaries::{Boundaries, Context};
pub use compile::{Tables, compile};
pub use diagnostic::{Diagnostic, Severity, Span};
pub use family::{Families, FamilyId, Opening};
pub use formula::Formula;
pub use gpsg::Expansion;
pub use lexicon::Lexicon;
pub use precedence::{LpCheck, Ordering};
pub use predicate::{PredicateId, Predicates, Requirement, RequirementId, Verdict};
pub use restriction::Restriction;
pub use rule::{Condition, Rule, RuleId, Site, Slot};
pub use signs::{Form, Morphology, TooManyForms};
pub use symbol::{Symbol, SymbolSet, Symbols};
pub use twins::Twin;
