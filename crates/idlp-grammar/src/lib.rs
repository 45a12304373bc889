//! The phrase-structure model, and its compilation into the tables that a parser runs on.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

pub mod bdd;
mod bit_matrix;
mod boundaries;
pub mod builder;
pub mod check;
mod compile;
mod coordination;
pub mod describe;
mod discrimination;
mod domains;
mod duplicates;
mod fcr;
mod formula;
mod instances;
mod lexicon;
mod matrix;
pub mod model;
mod order;
mod positions;
mod precedence;
mod predicate;
mod relation;
mod rule;
mod rule_filter;
pub mod slots;
mod specification;
mod symbol;
mod tries;
pub mod types;
mod verdict;

pub use boundaries::{Boundaries, Context};
pub use compile::{Tables, compile, sorted_unique};
pub use coordination::Coordination;
pub use domains::{Host, Instance, Intruder, Liberation};
pub use fcr::Fcr;
pub use formula::Formula;
pub use instances::DuplicateInstances;
pub use lexicon::Lexicon;
pub use order::{DomainChecks, Order, Position, Side};
pub use positions::PositionAutomaton;
pub use precedence::Ordering;
pub use predicate::{PredicateId, Predicates, Requirement, RequirementId};
pub use rule::{Condition, LpCheck, Role, Rule, RuleId, Site, Slot};
pub use specification::{Specifications, says_more};
pub use symbol::{Symbol, SymbolSet, Symbols};
pub use tries::{Opening, TrieId, Tries};
pub use verdict::Verdict;
