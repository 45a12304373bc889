//! Typed feature structures (Carpenter 1992): the type lattice, well-formed unification and
//! subsumption.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod avm;
mod vocabulary;

pub use avm::{Avm, AvmNode};
pub use vocabulary::{Feature, Kind, TypeId, Vocabulary};
