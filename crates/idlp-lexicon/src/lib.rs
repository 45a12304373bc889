//! The entries that tables and lexical rules give. Ten optional suffixes make a thousand forms of
//! each stem, so entries are made when they are asked for.
//!
//! `analysis` runs the spelling rules backwards from a word, which gives every stem and stage that
//! may lead to it. `derivation` then applies the rules forwards within those stages, and alone
//! decides what is an entry. `grammar` compiles some entries with the grammar's other statements.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod analysis;
mod categories;
mod cells;
mod derivation;
mod grammar;
mod lexicon;
mod lints;
mod stems;

pub use derivation::Entry;
pub use lexicon::Lexicon;
pub use stems::Failure;
