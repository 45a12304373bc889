//! Internal to idlp, with no stable API: packed parse forests.
//!
//! A forest is a hypergraph whose edges ([`Step`]s) have at most two children. This crate counts its
//! trees and builds the n-th of them, and knows nothing of how the forest was made. Nothing here recurses.

mod best;
mod canonical;
mod count;
mod counting;
mod distribution;
mod equations;
mod fold;
mod forest;
mod graph;
mod intersect;
mod local;
mod narrow;
mod nth;
mod semiring;
pub mod strings;
#[cfg(test)]
mod tests;
pub mod view;

pub use best::Best;
pub use count::Count;
pub use distribution::Distribution;
pub use equations::Unsolved;
pub use forest::Forest;
pub use graph::{Label, NodeId, Step};
pub use local::LocalTree;
pub use narrow::Uncounted;
pub use nth::{Application, Derivation, TooLarge};
pub use semiring::{Boolean, Log, Semiring, Viterbi};

/// Accounts for some work and the bytes now held, and fails at a limit.
pub type Spend<'a, E> = dyn FnMut(usize, usize) -> Result<(), E> + 'a;

// Sentences are parsed on many threads, and their forests handed between them.
const _: fn(&Forest) -> &(dyn Send + Sync) = |forest| forest;
