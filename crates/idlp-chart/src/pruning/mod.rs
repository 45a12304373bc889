//! The hooks by which the inference rules leave work out. What is pruned must be part of no parse.

mod boundaries;
mod gaps;

use idlp_grammar::{Opening, Symbol};
use idlp_store::{Exceeded, Label, NodeId};

pub(crate) use self::boundaries::BoundaryFilter;
pub(crate) use self::gaps::GapFilter;
use crate::automaton::Automaton;
use crate::chart::{Chart, Edge};

/// By default nothing is pruned. `()` is that default, and a pair prunes what either member does.
#[allow(unused_variables)]
pub trait Pruning {
    /// Whether the inference rules are to see a new passive edge. A client that has rules of its
    /// own, such as lexical rules, applies them here.
    fn enters(&mut self, chart: &mut Chart, passive: NodeId) -> Result<bool, Exceeded> {
        Ok(true)
    }

    /// Whether a passive edge may be a daughter in this slot.
    fn may_fill(&self, slot: Symbol, passive: &Edge) -> bool {
        true
    }

    /// Whether a passive edge may be the first daughter of these rules.
    fn may_open(&self, chart: &mut Chart, opening: &Opening, passive: &Edge) -> bool {
        true
    }

    /// Whether a daughter in this slot may start here.
    fn may_expect(&self, slot: Symbol, position: u32) -> bool {
        true
    }

    /// Whether to try adding a daughter to a phrase that begins at `start`.
    fn may_step(&self, chart: &Chart, label: Label, start: u32, daughter: NodeId) -> bool {
        true
    }

    /// Whether to post an edge that a rule has derived.
    fn may_keep(&mut self, automaton: &Automaton, edge: &Edge) -> bool {
        true
    }
}

impl Pruning for () {}

impl<A: Pruning, B: Pruning> Pruning for (A, B) {
    fn enters(&mut self, chart: &mut Chart, passive: NodeId) -> Result<bool, Exceeded> {
        Ok(self.0.enters(chart, passive)? && self.1.enters(chart, passive)?)
    }

    #[inline(always)]
    fn may_fill(&self, slot: Symbol, passive: &Edge) -> bool {
        self.0.may_fill(slot, passive) && self.1.may_fill(slot, passive)
    }

    #[inline(always)]
    fn may_open(&self, chart: &mut Chart, opening: &Opening, passive: &Edge) -> bool {
        self.0.may_open(chart, opening, passive) && self.1.may_open(chart, opening, passive)
    }

    #[inline(always)]
    fn may_expect(&self, slot: Symbol, position: u32) -> bool {
        self.0.may_expect(slot, position) && self.1.may_expect(slot, position)
    }

    #[inline(always)]
    fn may_step(&self, chart: &Chart, label: Label, start: u32, daughter: NodeId) -> bool {
        self.0.may_step(chart, label, start, daughter)
            && self.1.may_step(chart, label, start, daughter)
    }

    #[inline(always)]
    fn may_keep(&mut self, automaton: &Automaton, edge: &Edge) -> bool {
        self.0.may_keep(automaton, edge) && self.1.may_keep(automaton, edge)
    }
}
