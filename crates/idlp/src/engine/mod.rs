//! What the library needs of a parser. Each kind of grammar has a module here.

pub mod lexical;
pub mod minimalist;
pub mod narrowed;
pub mod phrase_structure;
pub mod rule_keys;
pub mod rule_program;
pub mod shared;
pub mod signs;

use std::ops::Range;
use std::sync::Arc;

use idlp_forest::{Derivation, Forest, Label, NodeId, Step, view};
use idlp_source::lattice::Lattice;

pub use crate::limit::Stop;
use crate::{Count, Error, Options, Statistics, View};

/// A compiled grammar.
pub trait Engine: Send + Sync {
    fn compiled(&self) -> Compiled<'_>;

    /// Its tables and lexical rules, and whether what is [compiled](Self::compiled) has all their
    /// entries. If not, it has none.
    fn lexicon(&self) -> Option<(&idlp_lexicon::Lexicon, bool)> {
        None
    }

    /// The tables of a phrase-structure grammar, with every entry in an input, or every one at all.
    fn tables_for(&self, _: Option<&Lattice>) -> Result<Option<Arc<idlp_grammar::Tables>>, Error> {
        Ok(match self.compiled() {
            Compiled::PhraseStructure(tables) => Some(tables.clone()),
            _ => None,
        })
    }

    /// Whether some word spells the token.
    fn knows(&self, token: &str) -> bool;

    /// Every token that it knows, or else those of its stems, in a fixed order.
    fn vocabulary(&self) -> Box<dyn Iterator<Item = &str> + '_>;

    /// The grammar's own tokeniser, if it has one.
    fn tokeniser(&self) -> Option<&idlp_delphin::Tokeniser> {
        None
    }

    fn parse(&self, input: &Lattice, options: &Options) -> Run;

    /// For each token, the phrases that may open at it.
    fn boundaries(&self, tokens: &[String]) -> Result<Vec<Vec<String>>, Error>;

    /// Whether its results have no count, trees or forest.
    fn only_recognises(&self) -> bool {
        false
    }
}

/// The grammar itself, for the tools that do more than parse.
#[derive(Clone, Copy)]
pub enum Compiled<'a> {
    PhraseStructure(&'a Arc<idlp_grammar::Tables>),
    Delphin(&'a Arc<idlp_delphin::Grammar>),
    Minimalist(&'a Arc<idlp_mg::Grammar>),
}

pub struct Run {
    pub result: Result<Box<dyn Parsed>, Unfinished>,
    pub statistics: Statistics,
}

impl Run {
    /// For an input that the engine cannot read.
    fn refused(reason: &str) -> Self {
        let result = Err(Unfinished::Fault(Error::invalid(reason)));
        Self { result, statistics: Statistics::default() }
    }
}

pub enum Unfinished {
    Stop(Stop),
    /// A rule program did what it must not, or a sign does not fit its configuration.
    Fault(Error),
}

impl From<Stop> for Unfinished {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

/// A sentence that was parsed to the end.
pub trait Parsed: Send + Sync {
    fn count(&self) -> Count {
        let forest = self.packed().expect("a recogniser's result is never handed out as a forest");
        Count(forest.count().clone())
    }

    fn is_accepted(&self) -> bool {
        !self.count().is_zero()
    }

    fn tree_of(&self, derivation: Derivation, view: View) -> Result<view::Tree, Stop>;

    /// `None` unless the grammar is minimalist.
    fn traversal(&self, _: &Derivation) -> Option<view::Traversal> {
        None
    }

    fn has_semantics(&self) -> bool {
        false
    }

    fn mrs_of(&self, _: Derivation) -> Result<Option<String>, Unfinished> {
        Ok(None)
    }

    /// `None` if the engine only recognises.
    fn packed(&self) -> Option<&Forest>;

    /// One of its steps as a step of `forest`, if that is its own or one that it was picked from.
    fn step_in(&self, forest: &Forest, node: NodeId, step: &Step) -> Option<(NodeId, Step)> {
        std::ptr::eq(self.packed()?, forest).then_some((node, *step))
    }

    fn has_probabilities(&self) -> bool {
        false
    }

    /// What a step of a node adds to the logarithm of a tree's weight. It may be positive.
    fn log_probability(&self, _: NodeId, _: &Step) -> f64 {
        0.0
    }

    /// A model that weighs local trees, and is not yet part of the steps' weights.
    fn ranking_model(&self) -> Option<&idlp_delphin::maxent::Model> {
        None
    }

    /// What that model calls the node that a step makes, unless the node is active.
    fn model_symbol(&self, _: NodeId, _: Label) -> Option<u32> {
        None
    }

    /// The grammar, if it is a DELPH-IN one.
    fn signs(&self) -> Option<&idlp_delphin::Grammar> {
        None
    }

    /// The grammar's own label for each node of a tree, in preorder, or nothing if it has none.
    fn node_labels(&self, _: Derivation) -> Vec<Option<String>> {
        Vec::new()
    }

    /// The rule that a step completes, as a weights file names it. No edit elsewhere changes it.
    fn rule_key(&self, _: NodeId, _: &Step) -> Option<String> {
        None
    }

    /// The same for the choice of a root, where that is a rule of its own.
    fn start_key(&self, _root: NodeId) -> Option<String> {
        None
    }

    /// The features of a node, as a tree of one node.
    fn category(&self, _: NodeId) -> Option<view::Tree> {
        None
    }

    /// The strings of a node that may be discontinuous.
    fn spans(&self, _: NodeId) -> Option<Vec<Range<usize>>> {
        None
    }

    fn edge(&self, node: NodeId) -> view::Edge;

    /// `from` has the numbers of the premises.
    fn step(&self, label: Label, from: Vec<usize>) -> view::Step;

    /// What a step builds, where constituents go by the names of their rules.
    fn step_name(&self, _: Label) -> Option<String> {
        None
    }

    /// Whether the node is a rule with some of its daughters, rather than a constituent.
    fn is_active(&self, _: NodeId) -> bool {
        false
    }

    /// The description that a step's daughter is matched to, in the rule that `completion` ends.
    fn role(&self, _completion: Label, _step: Label) -> Option<String> {
        None
    }

    fn chart(&self) -> Vec<view::ChartEntry>;

    /// The edge with its categories written in another way, where its text has any.
    fn labelled_edge(&self, node: NodeId, _: view::Labelling) -> view::Edge {
        self.edge(node)
    }

    fn labelled_chart(&self, _: view::Labelling) -> Vec<view::ChartEntry> {
        self.chart()
    }

    /// The forest in its canonical order.
    fn forest(&self, labelling: view::Labelling) -> view::Forest {
        self.packed().map_or_else(view::Forest::default, |forest| {
            shared::forest_view(
                forest,
                |node| self.labelled_edge(node, labelling),
                |label, from| self.step(label, from),
            )
        })
    }
}
