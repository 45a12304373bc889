//! All sentences at once: an edge is an expression with the lengths of its strings in place of spans.

mod mcfg;
mod write;

use std::sync::Arc;
use std::time::Duration;

use idlp_forest::Spend;
use idlp_forest::strings::{Alphabet, ChildString, Growth, Source, Yield};
use idlp_store::{Exceeded, Label, Limits, NodeId, Side, Step, Store};
use smallvec::{SmallVec, smallvec};

use self::mcfg::{Mcfg, Nonterminal, SENTENCE};
pub use self::write::write_mcfg;
use crate::grammar::Grammar;

/// The rule in the label of a word's edge.
const WORD: u32 = u32::MAX;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Edge {
    nonterminal: Nonterminal,
    /// The strings beyond these are empty.
    lengths: SmallVec<[u32; 8]>,
}

pub struct Generator {
    /// What the MCFG is made of, until the first length is grown.
    grammar: Option<(Arc<Grammar>, Arc<Alphabet>, Limits)>,
    mcfg: Mcfg,
    store: Store<Edge>,
    /// The length that is grown next.
    length: u32,
    /// The greatest length of an edge.
    longest: u32,
    is_summed: bool,
    steps: usize,
}

fn key(length: u32, nonterminal: Nonterminal) -> u64 {
    u64::from(length) << 32 | u64::from(nonterminal)
}

impl Generator {
    /// If `is_summed`, edges have only their total length, which is enough for random sentences
    /// and makes far fewer. The caller keeps the time.
    pub fn new(
        grammar: Arc<Grammar>,
        alphabet: Arc<Alphabet>,
        limits: &Limits,
        is_summed: bool,
    ) -> Self {
        let mut store = Store::default();
        store.reset(&Limits { time: Duration::MAX, ..limits.clone() });
        let grammar = Some((grammar, alphabet, limits.clone()));
        Self { grammar, mcfg: Mcfg::default(), store, length: 0, longest: 0, is_summed, steps: 0 }
    }

    fn apply(&mut self, index: usize, left: NodeId, right: Option<NodeId>) -> Result<(), Exceeded> {
        let (rule, children) = (&self.mcfg.rules[index], [Some(left), right]);
        let length =
            |piece: &ChildString| self.lengths(children[piece.child]?).get(piece.component);
        let lengths = if self.is_summed {
            smallvec![self.length]
        } else {
            rule.layout.iter().map(|row| row.iter().filter_map(length).sum()).collect()
        };
        let step = Step { label: Label { rule: index as u32, choice: 0 }, left: Some(left), right };
        self.steps += 1;
        self.store.post(Edge { nonterminal: rule.result, lengths }, step).map(drop)
    }

    /// Applies a rule to an edge and each partner of some length.
    fn combine(
        &mut self,
        (index, is_left): (usize, bool),
        id: NodeId,
        length: u32,
        spend: &mut Spend<Exceeded>,
    ) -> Result<(), Exceeded> {
        let rule = &self.mcfg.rules[index];
        let Some(right) = rule.right else { return self.apply(index, id, None) };
        let partner = key(length, if is_left { right } else { rule.left });
        let mut cursor = self.store.lookup(partner, Side::Left);
        while let Some((other, _)) = self.store.advance(&mut cursor) {
            let (left, right) = if is_left { (id, other) } else { (other, id) };
            self.apply(index, left, Some(right))?;
            spend(1, 0)?;
        }
        spend(1, 0)
    }

    /// Posts the words of this length, and what two shorter edges make.
    fn begin(&mut self, spend: &mut Spend<Exceeded>) -> Result<(), Exceeded> {
        let (words, length) = (&self.mcfg.words, self.length);
        let shorter = |than| words.partition_point(|(_, tokens, _)| tokens.len() < than as usize);
        let first = shorter(length);
        for (word, &(nonterminal, ..)) in (first..).zip(&words[first..shorter(length + 1)]) {
            let label = Label { rule: WORD, choice: word as u32 };
            let edge = Edge { nonterminal, lengths: smallvec![length] };
            self.store.post(edge, Step { label, left: None, right: None })?;
        }
        for index in 0..self.mcfg.rules.len() {
            let rule = &self.mcfg.rules[index];
            let (nonterminal, Some(_)) = (rule.left, rule.right) else { continue };
            for left in 1..length {
                let mut cursor = self.store.lookup(key(left, nonterminal), Side::Left);
                while let Some((id, _)) = self.store.advance(&mut cursor) {
                    self.combine((index, true), id, length - left, spend)?;
                }
            }
            spend(length as usize, 0)?;
        }
        Ok(())
    }
}

impl Source<Exceeded> for Generator {
    fn grow(&mut self, spend: &mut Spend<Exceeded>) -> Result<Growth, Exceeded> {
        if let Some((grammar, alphabet, limits)) = &self.grammar {
            self.mcfg = Mcfg::new(grammar, alphabet, limits)?;
            self.grammar = None;
            self.store.set_client_memory(self.mcfg.memory());
        }
        let longest_word = self.mcfg.words.last().map_or(0, |(_, tokens, _)| tokens.len() as u32);
        if self.length > longest_word.max(2 * self.longest) {
            return Ok(Growth::Exhausted);
        }
        self.begin(spend)?;
        let mut growth = Growth::Nothing;
        while let Some(id) = self.store.pop_agenda() {
            let nonterminal = self.store[id].nonterminal;
            self.longest = self.length;
            if nonterminal == SENTENCE {
                growth = Growth::Sentences(id);
            }
            self.store.join(key(self.length, nonterminal), Side::Left, id, 0);
            for index in 0..self.mcfg.uses[nonterminal as usize].len() {
                self.combine(self.mcfg.uses[nonterminal as usize][index], id, 0, spend)?;
            }
        }
        self.length += 1;
        Ok(growth)
    }

    fn steps(&self, node: NodeId) -> Vec<Step> {
        self.store.steps(node).collect()
    }

    fn yield_of(&self, step: Step) -> Yield<'_> {
        match step.label.rule {
            WORD => Yield::Word(&self.mcfg.words[step.label.choice as usize].1),
            rule => Yield::Phrase(&self.mcfg.rules[rule as usize].layout),
        }
    }

    fn size(&self) -> usize {
        self.store.statistics().edges as usize
    }

    fn log_weight(&self, _: NodeId, step: Step) -> f64 {
        match step.label.rule {
            WORD => self.mcfg.words[step.label.choice as usize].2,
            rule => self.mcfg.rules[rule as usize].log_weight,
        }
    }

    fn lengths(&self, node: NodeId) -> &[u32] {
        &self.store[node].lengths
    }

    fn memory(&self) -> usize {
        self.mcfg.memory() + self.steps * size_of::<Step>()
    }
}
