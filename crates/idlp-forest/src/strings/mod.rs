//! The strings of a forest whose nodes have lengths in place of spans.
//!
//! A node stands for tuples of strings, as in a multiple context-free grammar: one string for a
//! phrase-structure category, several for a minimalist expression. No derivation is ever listed,
//! so ambiguity and cycles cost no more than their steps.

mod circuit;
mod list;
mod random;
mod sample;
mod weighted;

pub use list::Lister;
pub use random::Random;
pub use sample::Sampler;
pub use weighted::WeightedSampler;

use crate::{NodeId, Spend, Step};

/// A token's rank in alphabetical order.
pub type Token = u32;

/// One of the strings of a step's left (0) or right (1) child.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ChildString {
    pub child: usize,
    pub component: usize,
}

/// How a step makes its node's strings.
#[derive(Clone, Copy, Debug)]
pub enum Yield<'a> {
    /// The first string is these tokens, and any others are empty.
    Word(&'a [Token]),
    /// Each string is these strings of the children in a row. Those of an absent child are empty.
    Phrase(&'a [Vec<ChildString>]),
}

/// What comes of one more length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Growth {
    /// The node whose one string is any sentence of this length.
    Sentences(NodeId),
    Nothing,
    /// There is no sentence of this length, nor of any greater.
    Exhausted,
}

/// A forest that grows one length at a time, from 0. A node's first step never leads back to it.
pub trait Source<E>: Send {
    fn grow(&mut self, spend: &mut Spend<E>) -> Result<Growth, E>;

    /// The newest first.
    fn steps(&self, node: NodeId) -> Vec<Step>;

    fn yield_of(&self, step: Step) -> Yield<'_>;

    /// The number of nodes.
    fn size(&self) -> usize;

    /// What a step of a node adds to the logarithm of a derivation's weight.
    fn log_weight(&self, node: NodeId, step: Step) -> f64;

    /// The length of each of the node's strings. A source for a [`Sampler`] may give only the sum.
    fn lengths(&self, node: NodeId) -> &[u32];

    /// Whether no step has been left out. Only a source for a [`Sampler`] may leave any out.
    fn is_complete(&self) -> bool {
        true
    }

    /// Whether it has derivations that the grammar lacks. Only a source for a [`Sampler`] may.
    fn overgenerates(&self) -> bool {
        false
    }

    /// Whether the grammar has a derivation. Its steps come daughters first, from the left.
    fn confirms(&mut self, _derivation: &[(NodeId, Step)]) -> Result<bool, E> {
        Ok(true)
    }

    fn memory(&self) -> usize;
}

/// The tokens of a grammar, in the order of their code points.
#[derive(Debug)]
pub struct Alphabet(Vec<String>);

impl Alphabet {
    /// A token that is empty or holds white space can stand in no sentence, and is left out.
    pub fn new<'a>(tokens: impl Iterator<Item = &'a str>) -> Self {
        let tokens = tokens.filter(|t| !t.is_empty() && !t.contains(char::is_whitespace));
        let mut tokens: Vec<_> = tokens.map(str::to_owned).collect();
        tokens.sort_unstable();
        Self(tokens)
    }

    pub fn encode<'a>(&self, word: impl Iterator<Item = &'a str>) -> Option<Vec<Token>> {
        word.map(|token| Some(self.0.binary_search_by(|t| (**t).cmp(token)).ok()? as Token))
            .collect()
    }

    pub fn decode(&self, tokens: &[Token]) -> String {
        tokens.iter().map(|&token| &*self.0[token as usize]).collect::<Vec<_>>().join(" ")
    }
}
