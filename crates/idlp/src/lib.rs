//! Write and run constraint-based grammars: ID/LP rules over typed feature structures, NLTK's
//! context-free and feature grammars, minimalist grammars, and DELPH-IN's HPSGs in TDL.
//!
//! ```
//! use idlp::{Grammar, Notation};
//!
//! let text = r#"
//! S[NUM=?n] -> NP[NUM=?n], VP[NUM=?n]
//! lp NP < VP
//! NP -> "sheep"
//! VP[NUM=pl] -> "graze"
//! "#;
//! let forest = Grammar::from_text(text, Notation::Idlp)?.parse("Sheep graze.")?;
//! assert_eq!(forest.count(), 1);
//! for tree in forest.trees() {
//!     let subject = tree?.root().child(0).unwrap();
//!     assert_eq!(subject.features().get("NUM").unwrap().name(), "pl");
//! }
//! # Ok::<(), idlp::Error>(())
//! ```
//!
//! A [`Grammar`] parses a sentence into a [`Forest`], which counts its [`Tree`]s without building
//! them. A sentence with no parse gives an empty forest; one that meets a limit of its [`Options`]
//! gives an [`Error`]. [`Output`] writes results as the `idlp` command does.

#![deny(missing_docs)]

// The modules are in layers, and none uses a layer that is listed after its own.

// Plain values.
mod count;
mod diagnostic;
mod error;
mod format;
mod limit;
mod options;
mod rule;
pub mod semiring;
mod statistics;

// Files, and parsers behind one interface.
mod engine;
mod files;
mod input;
mod program;
mod sentences;
mod text_file;
mod weights;

// A grammar, and its parses.
mod features;
mod forest;
mod grammar;
mod graph;
mod labels;
mod loader;
mod probability;
mod recognition;
mod strategy;
mod tree;

// Writing results.
mod output;

// Tools.
mod check;
mod cluster;
mod constituents;
mod expand;
mod explain;
mod generate;
mod inventory;
mod measure;
mod memory_load;
mod mend;
mod show;
mod suite;
mod training;
mod unification;

pub use constituents::Constituent;
pub use count::Count;
pub use diagnostic::{Diagnostic, Severity};
pub use error::{Error, ErrorKind};
pub use expand::Target;
pub use explain::{Cause, CauseKind, Explanation, Place};
pub use features::Features;
pub use forest::Forest;
pub use format::{Format, View};
pub use generate::Generated;
pub use grammar::Grammar;
pub use graph::{Graph, GraphNode, NodeKind, Step, Weighted};
pub use input::Input;
pub use limit::Limit;
pub use loader::{Loader, Notation};
pub use measure::{Measure, Measures};
pub use memory_load::MemoryLoad;
pub use mend::{Mending, Proposal};
pub use options::{Options, Order};
pub use output::{Document, Output, Show, printable};
pub use program::{Answer, Program, Query};
pub use recognition::Recognition;
pub use rule::Rule;
pub use sentences::Sentences;
pub use statistics::Statistics;
pub use strategy::Strategy;
pub use suite::{Expected, Item, Suite};
pub use text_file::TextFile;
pub use training::Training;
pub use tree::{Node, Tree, Trees};
pub use unification::Clash;
pub use weights::Weights;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
// The command names the library as any other program does.
#[cfg(feature = "cli")]
extern crate self as idlp;

// Sentences are parsed on many threads, and the results handed between them.
const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Grammar, Forest, Tree, Node, Features, Error)>();
    is_shareable::<(Input, Graph, Weighted, Weights, Training, Measures, MemoryLoad, Mending)>();
};

#[cfg(doctest)]
#[allow(rustdoc::invalid_codeblock_attributes, reason = "`file=` is for the manual's own tests")]
#[doc = include_str!("../../../docs/lattices.md")]
struct LatticeManual;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryManual;

#[cfg(doctest)]
#[doc = include_str!("../../../docs/forests.md")]
struct ForestsManual;
