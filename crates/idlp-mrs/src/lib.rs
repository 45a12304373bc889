//! Minimal Recursion Semantics (Copestake et al. 2005): read off a sign, written as SimpleMRS.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod extract;
mod vpm;

pub use extract::Semantics;
pub use vpm::Vpm;
