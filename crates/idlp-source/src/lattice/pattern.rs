//! Patterns over tokens, as nondeterministic automata, and the lattices of their strings.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::{Draft, Lattice, Reads, Unusable};
use crate::limits::{ARC_BYTES, ARCS};

pub type States = BTreeSet<usize>;

/// An automaton that starts at 0.
#[derive(Debug, Default)]
pub struct Pattern {
    pub(super) states: Vec<State>,
    pub end: usize,
    /// Inner ones first.
    pub brackets: Vec<Bracket>,
}

#[derive(Debug, Default)]
pub(super) struct State {
    pub arcs: Vec<(Reads, usize)>,
    pub epsilons: Vec<usize>,
    /// The ways into and out of brackets, which are epsilon arcs as far as strings go.
    pub crossings: Vec<usize>,
}

/// A constituent whose words lead through `inside` leads from the first state `outside` to the second.
#[derive(Debug)]
pub struct Bracket {
    /// `None` for any.
    pub name: Option<String>,
    pub outside: (usize, usize),
    pub inside: (usize, usize),
}

impl Pattern {
    /// The states that are reached without a token and without crossing a bracket.
    pub fn closure(&self, states: impl IntoIterator<Item = usize>) -> States {
        self.close(states, |state| [&state.epsilons, &[]])
    }

    fn closure_through_brackets(&self, states: impl IntoIterator<Item = usize>) -> States {
        self.close(states, |state| [&state.epsilons, &state.crossings])
    }

    fn close(
        &self,
        states: impl IntoIterator<Item = usize>,
        next: fn(&State) -> [&[usize]; 2],
    ) -> States {
        let (mut reached, mut stack) = (States::new(), Vec::from_iter(states));
        while let Some(state) = stack.pop() {
            if reached.insert(state) {
                stack.extend(next(&self.states[state]).into_iter().flatten());
            }
        }
        reached
    }

    /// Where the arcs lead that take a token. `None` is one that the pattern does not name.
    pub fn after(&self, states: &States, token: Option<&str>) -> Vec<usize> {
        let arcs = states.iter().flat_map(|&state| &self.states[state].arcs);
        let arcs = arcs.filter(|(reads, _)| reads.token().is_none() || reads.token() == token);
        arcs.map(|arc| arc.1).collect()
    }

    /// One path for each string, whatever the brackets: the subset construction.
    pub fn lattice(&self) -> Result<Lattice, Unusable> {
        let mut subsets = vec![self.essential([0])];
        let mut numbers = FxHashMap::from_iter([(subsets[0].clone(), 0)]);
        let (mut draft, mut from, mut work) = (Draft::default(), 0, 0);
        while let Some(subset) = subsets.get(from).cloned() {
            if subset.contains(&self.end) {
                draft.add_ending(from, 0.0);
            }
            let (mut named, mut wild) = (BTreeMap::<&str, Vec<usize>>::new(), Vec::new());
            for (reads, to) in subset.iter().flat_map(|&state| &self.states[state].arcs) {
                match reads.token() {
                    Some(token) => named.entry(token).or_default().push(*to),
                    None => wild.push(*to),
                }
            }
            let others = Reads::AnyBut(named.keys().map(|&token| token.to_owned()).collect());
            let arcs = named.into_iter().map(|(token, to)| (Reads::Token(token.to_owned()), to));
            for (reads, targets) in arcs.chain([(others, Vec::new())]) {
                let next = self.essential(targets.into_iter().chain(wild.iter().copied()));
                work += next.len() + reads.token().map_or(0, str::len) / ARC_BYTES;
                if work > ARCS {
                    return Err(Unusable::TooLarge);
                }
                let to = *numbers.entry(next).or_insert_with_key(|next| {
                    subsets.push(next.clone());
                    subsets.len() - 1
                });
                draft.add_arc(from, to, Some(reads), 0.0);
            }
            from += 1;
        }
        draft.finish()
    }

    /// The part of a closure that decides what may follow, so that the branches of a choice meet again.
    fn essential(&self, states: impl IntoIterator<Item = usize>) -> States {
        let mut states = self.closure_through_brackets(states);
        states.retain(|&state| state == self.end || !self.states[state].arcs.is_empty());
        states
    }

    /// For each state of its [lattice](Self::lattice), the states that it may be in there.
    pub fn states_at(&self, lattice: &Lattice) -> Vec<States> {
        let mut all = vec![States::new(); lattice.states() as usize];
        all[0] = self.closure_through_brackets([0]);
        // One pass is enough: a lower state leads to each, and any way there gives all its essential states.
        for arc in lattice.arcs() {
            let next = self.after(&all[arc.from as usize], arc.reads.token());
            all[arc.to as usize].extend(self.closure_through_brackets(next));
        }
        all
    }
}
