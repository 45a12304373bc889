//! Edges, and the store that holds them.

use std::hash::{Hash, Hasher};

use idlp_grammar::{RuleId, Symbol};
use idlp_store::{Exceeded, Label, NodeId, Side, Store};

use crate::automaton::{Automaton, ExpectationId, Transition};
use crate::cover::{Cover, Covers};
use crate::state::{CategoryId, StateId};

/// What an edge is, apart from its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Item {
    Passive(CategoryId),
    Active(StateId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub item: Item,
    pub start: u32,
    pub end: u32,
    /// 0 for all that the plain inference rules derive. Other numbers say which words an edge with
    /// gaps covers, or keep apart the edges of a client that
    /// [has rules of its own](crate::Pruning::enters).
    pub stage: u32,
}

// Two words are hashed faster than five fields.
impl Hash for Edge {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        let (Item::Passive(CategoryId(item)) | Item::Active(StateId(item))) = self.item;
        state.write_u64(u64::from(item) << 32 | u64::from(self.stage));
        state.write_u64(u64::from(self.start) << 32 | u64::from(self.end));
    }
}

impl Edge {
    pub fn new(item: Item, start: u32, end: u32) -> Self {
        Self { item, start, end, stage: 0 }
    }
}

/// A word of the grammar, found in the input.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    pub symbol: Symbol,
    pub start: u32,
    pub end: u32,
    pub stage: u32,
    /// Tells apart the paths of the input that have this word between these positions.
    pub path: u32,
    pub cost: f64,
}

impl Word {
    pub(crate) fn label(&self) -> Label {
        Label { rule: SCANNED - self.path, choice: self.symbol.0 }
    }
}

/// The label of a step is a rule and the slot of its newest daughter. In place of a rule, a word
/// has its path, counted down from this.
const SCANNED: u32 = u32::MAX;

pub fn word_label(word: Symbol) -> Label {
    Label { rule: SCANNED, choice: word.0 }
}

/// `None` for a word.
pub fn rule_of(label: Label) -> Option<RuleId> {
    (label.rule <= SCANNED / 2).then_some(RuleId(label.rule))
}

/// The path that a step reads a word along.
pub fn path_of(label: Label) -> u32 {
    SCANNED - label.rule
}

/// Active and passive edges meet under the position where they touch, and the daughter's symbol.
pub(crate) fn join_key(position: u32, slot: Symbol) -> u64 {
    u64::from(position) << 32 | u64::from(slot.0)
}

/// The edges of one sentence, and the automaton that they point into.
#[derive(Debug)]
pub struct Chart {
    pub automaton: Automaton,
    pub store: Store<Edge>,
    pub(crate) covers: Covers,
    /// The bytes that pruning holds, which count towards the limit.
    pub(crate) pruning_memory: usize,
}

impl Chart {
    pub fn new(automaton: Automaton) -> Self {
        Self { automaton, store: Store::default(), covers: Covers::default(), pruning_memory: 0 }
    }

    /// A step of the automaton, within the limits of the store.
    #[inline(always)]
    pub fn step(
        &mut self,
        expectation: ExpectationId,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        match self.automaton.known_step(expectation, daughter) {
            Some(transition) => Ok(transition),
            None => self.new_step(expectation, daughter),
        }
    }

    #[cold]
    fn new_step(
        &mut self,
        expectation: ExpectationId,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        let transition = self.automaton.new_step(expectation, daughter)?;
        self.automaton.charge(&mut self.store, self.pruning_memory + self.covers.memory())?;
        Ok(transition)
    }

    /// `None` for an edge of the plain rules.
    pub(crate) fn cover(&self, edge: &Edge) -> Option<&Cover> {
        self.covers.get(edge.stage)
    }

    /// Whether a passive edge that starts here has been found to fit a slot that is not the first.
    pub fn has_filler(&mut self, slot: Symbol, position: u32) -> bool {
        let mut fillers = self.store.lookup(join_key(position, slot), Side::Right);
        self.store.advance(&mut fillers).is_some()
    }

    /// The passive edges that rules have made, but for the liberated ones.
    pub fn constituents(&self) -> impl Iterator<Item = (NodeId, &Edge, CategoryId)> {
        self.store.iter().filter_map(|(id, edge)| match edge.item {
            Item::Passive(category)
                if self.automaton.category(category).is_phrase && self.cover(edge).is_none() =>
            {
                Some((id, edge, category))
            }
            _ => None,
        })
    }

    pub(crate) fn memory(&self) -> usize {
        self.automaton.memory() + self.covers.memory() + self.pruning_memory
    }

    /// Memory only grows, so a check at the end makes the verdict independent of when the others fell.
    pub(crate) fn check_limits(&mut self) -> Result<(), Exceeded> {
        self.store.set_client_memory(self.memory());
        self.store.check()
    }
}
