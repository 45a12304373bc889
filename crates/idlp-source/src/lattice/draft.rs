//! Any acceptor, and its conversion to a lattice with the same paths.

use std::collections::BTreeSet;
use std::fmt;

use super::{Arc, Lattice, Reads};
use crate::limits::{ARC_BYTES, ARCS};

/// An acceptor that starts at 0. Its other states are in any order, and it may have epsilon arcs.
#[derive(Clone, Debug, Default)]
pub struct Draft {
    states: Vec<State>,
}

#[derive(Clone, Debug, Default)]
struct State {
    /// Each with its target and cost. An epsilon arc reads nothing.
    arcs: Vec<(Option<Reads>, usize, f64)>,
    endings: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unusable {
    /// Epsilon arcs lead from this state back to it.
    EpsilonCycle(usize),
    TooLarge,
}

impl fmt::Display for Unusable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EpsilonCycle(_) => {
                f.write_str("a cycle of epsilon arcs gives one string infinitely many paths")
            }
            Self::TooLarge => write!(f, "the input comes to more than {ARCS} arcs"),
        }
    }
}

impl Draft {
    pub fn add_arc(&mut self, from: usize, to: usize, reads: Option<Reads>, cost: f64) {
        self.state(to);
        self.state(from).arcs.push((reads, to, cost));
    }

    pub fn add_ending(&mut self, state: usize, cost: f64) {
        self.state(state).endings.push(cost);
    }

    fn state(&mut self, state: usize) -> &mut State {
        if self.states.len() <= state {
            self.states.resize_with(state + 1, State::default);
        }
        &mut self.states[state]
    }

    pub fn finish(mut self) -> Result<Lattice, Unusable> {
        self.state(0);
        self.drop_dead_ends();
        self.isolate_start();
        Ok(self.without_epsilons()?.sorted())
    }

    fn drop_dead_ends(&mut self) {
        let mut sources = vec![Vec::new(); self.states.len()];
        for (from, state) in self.states.iter().enumerate() {
            for &(_, to, _) in &state.arcs {
                sources[to].push(from);
            }
        }
        let mut is_live: Vec<_> = self.states.iter().map(|s| !s.endings.is_empty()).collect();
        let mut stack: Vec<_> = (0..is_live.len()).filter(|&state| is_live[state]).collect();
        while let Some(state) = stack.pop() {
            for &from in &sources[state] {
                if !std::mem::replace(&mut is_live[from], true) {
                    stack.push(from);
                }
            }
        }
        for state in &mut self.states {
            state.arcs.retain(|&(_, to, _)| is_live[to]);
        }
    }

    /// Words that lead back to the start lead to a copy of it instead.
    fn isolate_start(&mut self) {
        let copy = self.states.len();
        for (reads, to, _) in self.states.iter_mut().flat_map(|state| &mut state.arcs) {
            if *to == 0 && reads.is_some() {
                *to = copy;
            }
        }
        self.states.push(self.states[0].clone());
    }

    /// Joins each run of epsilon arcs to the arc or the ending after it. States that are no longer
    /// reached are left bare.
    fn without_epsilons(&self) -> Result<Self, Unusable> {
        let size = self.states.len();
        let (mut states, mut is_reached) = (vec![State::default(); size], vec![false; size]);
        let (mut pending, mut work) = (vec![0], 0);
        let (mut run, mut is_in_run) = (Vec::new(), vec![false; size]);
        while let Some(from) = pending.pop() {
            let mut stack = vec![(from, 0.0, 0)];
            while let Some((at, spent, length)) = stack.pop() {
                for left in run.drain(length..) {
                    is_in_run[left] = false;
                }
                if std::mem::replace(&mut is_in_run[at], true) {
                    return Err(Unusable::EpsilonCycle(at));
                }
                run.push(at);
                let State { arcs, endings } = &self.states[at];
                let bytes = |reads: &Option<Reads>| reads.as_ref()?.token().map(str::len);
                work += arcs
                    .iter()
                    .map(|arc| 1 + bytes(&arc.0).unwrap_or(0) / ARC_BYTES)
                    .sum::<usize>();
                if work > ARCS {
                    return Err(Unusable::TooLarge);
                }
                states[from].endings.extend(endings.iter().map(|cost| spent + cost));
                for (reads, to, cost) in arcs {
                    if reads.is_none() {
                        stack.push((*to, spent + cost, length + 1));
                        continue;
                    }
                    states[from].arcs.push((reads.clone(), *to, spent + cost));
                    if !std::mem::replace(&mut is_reached[*to], true) {
                        pending.push(*to);
                    }
                }
            }
        }
        Ok(Self { states })
    }

    /// The states that are reached, in topological order as far as cycles allow, and else as given.
    fn order(&self) -> Vec<usize> {
        let mut entering = vec![0_usize; self.states.len()];
        for &(_, to, _) in self.states.iter().flat_map(|state| &state.arcs) {
            entering[to] += 1;
        }
        let (mut order, mut is_placed) = (Vec::new(), vec![false; self.states.len()]);
        // Each with whether it still waits for an arc.
        let mut reached = BTreeSet::from([(false, 0)]);
        while let Some((_, state)) = reached.pop_first() {
            if std::mem::replace(&mut is_placed[state], true) {
                continue;
            }
            order.push(state);
            for &(_, to, _) in &self.states[state].arcs {
                entering[to] -= 1;
                reached.insert((entering[to] > 0, to));
            }
        }
        order
    }

    fn sorted(mut self) -> Lattice {
        let (order, mut numbers) = (self.order(), vec![0; self.states.len()]);
        for (&state, number) in order.iter().zip(0..) {
            numbers[state] = number;
        }
        let (mut arcs, mut endings) = (Vec::new(), Vec::new());
        for (&state, from) in order.iter().zip(0..) {
            let state = std::mem::take(&mut self.states[state]);
            endings.extend(state.endings.into_iter().map(|cost| (from, cost)));
            for (reads, to, cost) in state.arcs {
                let reads = reads.expect("the epsilon arcs are gone");
                arcs.push(Arc { from, to: numbers[to], reads, cost });
            }
        }
        Lattice { arcs, endings, states: order.len() as u32, offsets: None }
    }
}
