//! Minimalist grammars: the parser against a naive generator, and on corpora.

mod corpora;
mod differential;
pub mod generator;
pub mod lexicon;
pub mod random;
mod trees;
