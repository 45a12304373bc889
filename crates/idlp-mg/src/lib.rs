//! A chain-based bottom-up parser for minimalist grammars (Stabler 2001; Morawietz 2000,
//! section 3.1), as rules on the constraint store.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod derived;
mod explain;
pub mod generate;
mod grammar;
mod item;
mod operations;
mod parse;
mod parser;
mod tree;
mod view;

pub use grammar::Grammar;
pub use operations::Operation;
pub use parse::{ChartEntry, Parse};
pub use parser::{Parser, Stopped};
pub use tree::{NodeKind, Tree, TreeNode, View};
pub use view::ItemView;
