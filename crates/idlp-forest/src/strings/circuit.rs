//! The sentences of one length as an and/or circuit over facts "one of these tokens stands here".

use std::ops::RangeInclusive;

use indexmap::IndexSet;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::{SmallVec, smallvec};

use super::{ChildString, Source, Token, Yield};
use crate::{NodeId, Spend, Step};

/// The wire that holds in any case.
const TRUE: u32 = 0;

/// A wire holds if both inputs of one of its gates do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Gate {
    output: u32,
    inputs: [u32; 2],
}

/// A forest node at some place in the sentence, or a leaf.
#[derive(Clone, Copy, Debug, Default)]
struct Wire {
    /// The position after its last token.
    end: u32,
    /// How many tokens it covers.
    length: u32,
    /// For a leaf, the set of tokens that may stand just before `end`.
    tokens: Option<u32>,
    /// The last pass in which it held, or was needed.
    mark: u64,
}

/// Wires are numbered so that inputs come before outputs, and lists of gates are sorted.
#[derive(Debug, Default)]
pub(super) struct Circuit {
    wires: Vec<Wire>,
    sets: IndexSet<Vec<Token>, FxBuildHasher>,
    pass: u64,
}

type Starts = SmallVec<[u32; 4]>;

/// A node's steps, with its words of one token taken together as a set.
struct Ways {
    words: Option<u32>,
    others: Vec<Step>,
}

struct Builder<'a, E> {
    source: &'a dyn Source<E>,
    circuit: Circuit,
    gates: Vec<Gate>,
    placed: FxHashMap<(NodeId, Starts), u32>,
    leaves: FxHashMap<(u32, u32), u32>,
    pending: Vec<(NodeId, Starts, u32)>,
}

impl<E> Builder<'_, E> {
    fn wire(&mut self, wire: Wire) -> u32 {
        self.circuit.wires.push(wire);
        self.circuit.wires.len() as u32 - 1
    }

    fn set(&mut self, tokens: Vec<Token>) -> u32 {
        self.circuit.sets.insert_full(tokens).0 as u32
    }

    fn leaf(&mut self, position: u32, set: u32) -> u32 {
        if let Some(&leaf) = self.leaves.get(&(position, set)) {
            return leaf;
        }
        let leaf = self.wire(Wire { end: position + 1, length: 1, tokens: Some(set), mark: 0 });
        self.leaves.insert((position, set), leaf);
        leaf
    }

    /// An empty string starts at 0, so that it makes no difference.
    fn place(&mut self, node: NodeId, starts: Starts) -> u32 {
        let key = (node, starts);
        if let Some(&wire) = self.placed.get(&key) {
            return wire;
        }
        let lengths = self.source.lengths(node);
        let end = key.1.iter().zip(lengths).map(|(start, length)| start + length).max();
        let Some(end @ 1..) = end else { return TRUE };
        let wire = self.wire(Wire { end, length: lengths.iter().sum(), ..Wire::default() });
        self.pending.push((node, key.1.clone(), wire));
        self.placed.insert(key, wire);
        wire
    }

    fn ways(&mut self, node: NodeId) -> Ways {
        let (mut words, mut others) = (Vec::new(), Vec::new());
        for step in self.source.steps(node) {
            match self.source.yield_of(step) {
                Yield::Word(&[token]) => words.push(token),
                _ => others.push(step),
            }
        }
        words.sort_unstable();
        words.dedup();
        Ways { words: (!words.is_empty()).then(|| self.set(words)), others }
    }

    fn word(&mut self, tokens: &[Token], start: u32) -> [u32; 2] {
        let mut prefix = TRUE;
        for (length, &token) in (1..).zip(tokens) {
            let (set, end) = (self.set(vec![token]), start + length);
            let inputs = [prefix, self.leaf(end - 1, set)];
            prefix = self.wire(Wire { end, length, ..Wire::default() });
            self.gates.push(Gate { output: prefix, inputs });
        }
        [TRUE, prefix]
    }

    fn phrase(&mut self, step: Step, layout: &[Vec<ChildString>], starts: &[u32]) -> [u32; 2] {
        let (source, children) = (self.source, [step.left, step.right]);
        let lengths = children.map(|child| child.map_or(&[][..], |child| source.lengths(child)));
        let mut places: [Starts; 2] = lengths.map(|lengths| smallvec![0; lengths.len()]);
        for (pieces, mut start) in layout.iter().zip(starts.iter().copied()) {
            for &ChildString { child, component } in pieces {
                if let Some(length @ 1..) = lengths[child].get(component) {
                    places[child][component] = start;
                    start += length;
                }
            }
        }
        [0, 1].map(|child| {
            let starts = std::mem::take(&mut places[child]);
            children[child].map_or(TRUE, |node| self.place(node, starts))
        })
    }

    /// Orders the wires. Those on a cycle imply each other, and become one.
    fn finish(self) -> (Circuit, Vec<Gate>) {
        let Self { mut circuit, mut gates, .. } = self;
        let wires = &circuit.wires;
        let mut graph = DiGraph::<(), ()>::with_capacity(wires.len(), 0);
        for _ in wires {
            graph.add_node(());
        }
        for gate in gates.iter().filter(|gate| gate.inputs.contains(&TRUE)) {
            graph.add_edge(gate.output.into(), gate.inputs[0].max(gate.inputs[1]).into(), ());
        }
        let mut classes = kosaraju_scc(&graph);
        classes.sort_by_key(|class| wires[class[0].index()].length);
        let mut numbers = vec![TRUE; wires.len()];
        for (number, class) in (0..).zip(&classes) {
            for wire in class {
                numbers[wire.index()] = number;
            }
        }
        circuit.wires = classes.iter().map(|class| wires[class[0].index()]).collect();
        for gate in &mut gates {
            gate.output = numbers[gate.output as usize];
            gate.inputs = gate.inputs.map(|input| numbers[input as usize]);
        }
        gates.retain(|gate| !gate.inputs.contains(&gate.output));
        gates.sort_unstable();
        gates.dedup();
        (circuit, gates)
    }
}

impl Circuit {
    /// The circuit below a root that is not empty, with all its gates. The last is the root's.
    pub fn new<E>(
        source: &dyn Source<E>,
        root: NodeId,
        spend: &mut Spend<E>,
    ) -> Result<(Self, Vec<Gate>), E> {
        let circuit = Self { wires: vec![Wire::default()], ..Self::default() };
        let (gates, placed, leaves, pending) = Default::default();
        let mut builder = Builder { source, circuit, gates, placed, leaves, pending };
        let mut known = FxHashMap::default();
        builder.place(root, smallvec![0]);
        while let Some((node, starts, output)) = builder.pending.pop() {
            let Ways { words, others } = known.entry(node).or_insert_with(|| builder.ways(node));
            if let Some(set) = *words {
                let inputs = [TRUE, builder.leaf(starts[0], set)];
                builder.gates.push(Gate { output, inputs });
            }
            for &step in others.iter() {
                let inputs = match source.yield_of(step) {
                    Yield::Word(tokens) => builder.word(tokens, starts[0]),
                    Yield::Phrase(layout) => builder.phrase(step, layout, &starts),
                };
                builder.gates.push(Gate { output, inputs });
            }
            let memory = builder.circuit.wires.len() * 160 + builder.gates.len() * 24;
            spend(1 + others.len(), memory)?;
        }
        Ok(builder.finish())
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.wires)
    }

    pub fn tokens(&self, set: u32) -> &[Token] {
        &self.sets[set as usize]
    }

    /// The sets of tokens that these gates allow at a position.
    pub fn sets_at(&self, gates: &[Gate], position: u32) -> Vec<u32> {
        let inputs = gates.iter().flat_map(|gate| gate.inputs).map(|i| &self.wires[i as usize]);
        let mut sets: Vec<_> =
            inputs.filter(|wire| wire.end == position + 1).filter_map(|wire| wire.tokens).collect();
        sets.sort_unstable();
        sets.dedup();
        sets
    }

    /// The gates that are part of some sentence which has one of these tokens at the first open
    /// position. The gates allow at least one of them.
    pub fn narrowed(
        &mut self,
        gates: &[Gate],
        position: u32,
        tokens: RangeInclusive<Token>,
    ) -> Vec<Gate> {
        self.pass += 2;
        let (holds, needed) = (self.pass, self.pass + 1);
        let has_one = |set: &[Token]| {
            let first = set.get(set.partition_point(|token| token < tokens.start()));
            first.is_some_and(|first| first <= tokens.end())
        };
        let mut rest = Vec::new();
        for gate in gates {
            let can_hold = |&input: &u32| match self.wires[input as usize] {
                Wire { tokens: Some(set), end, .. } => {
                    end > position + 1 || has_one(self.tokens(set))
                }
                Wire { mark, .. } => input == TRUE || mark == holds,
            };
            if gate.inputs.iter().all(can_hold) {
                self.wires[gate.output as usize].mark = holds;
                rest.push(*gate);
            }
        }
        if let Some(root) = gates.last() {
            self.wires[root.output as usize].mark = needed;
        }
        rest.reverse();
        rest.retain(|gate| {
            let is_needed = self.wires[gate.output as usize].mark == needed;
            if is_needed {
                for input in gate.inputs {
                    self.wires[input as usize].mark = needed;
                }
            }
            is_needed
        });
        rest.reverse();
        rest
    }

    /// What is left of the gates once the first open position, which is not the last, has a token
    /// that they allow. Each gate that is left is part of some sentence, so no search is in vain.
    pub fn after(&mut self, gates: &[Gate], position: u32, token: Token) -> Vec<Gate> {
        let mut rest = self.narrowed(gates, position, token..=token);
        let is_open = |wire: u32| self.wires[wire as usize].end > position + 1;
        rest.retain_mut(|gate| {
            gate.inputs = gate.inputs.map(|input| if is_open(input) { input } else { TRUE });
            is_open(gate.output)
        });
        rest.sort_unstable();
        rest.dedup();
        rest
    }
}
