//! Typed feature structures (Carpenter 1992): the type lattice, well-formed unification and
//! subsumption.
//!
//! This crate is internal to `idlp`; its interface may change in any release.
//!
//! A [`Structure`] is frozen, and canonical: equal structures have equal words. To change one,
//! load it into a [`Unifier`], unify there, and freeze the result.

mod avm;
mod hierarchy;
mod ids;
pub mod logic;
mod quick;
mod signature;
mod structure;
mod subsumption;
mod terms;
#[cfg(test)]
mod tests;
mod unifier;
mod vocabulary;

pub use avm::{Avm, AvmNode, Detail};
pub use hierarchy::{Declarations, HierarchyError, MAX_INNER_TYPES};
pub use ids::{Feature, TypeId};
pub use quick::{QuickCheck, QuickVector};
pub use signature::{Combination, Operator, Signature};
pub use structure::{Place, Pool, Structure, StructureId};
pub use unifier::{Clash, Failure, Loaded, MAX_NODES, Node, OpenTerms, Unifier};
pub use vocabulary::{Kind, Vocabulary, quoted};
