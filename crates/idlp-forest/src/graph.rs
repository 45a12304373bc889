//! The hypergraph in flat arrays, and how it is copied out of a chart.

use std::ops::Range;

/// A node, of a forest or of the source that it is extracted from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(pub u32);

impl NodeId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// What a step did. The forest only compares labels.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Label {
    pub rule: u32,
    pub choice: u32,
}

/// One way to derive a node: a binarised hyperedge.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Step {
    pub label: Label,
    pub left: Option<NodeId>,
    pub right: Option<NodeId>,
}

impl Step {
    pub fn children(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.left.into_iter().chain(self.right)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Graph {
    pub roots: Vec<NodeId>,
    pub keys: Vec<u64>,
    pub steps: Vec<Step>,
    pub origins: Vec<NodeId>,
    /// Node `n` owns `steps[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
}

impl Graph {
    /// Copies what the `goals` reach in a source of `size` nodes, breadth first.
    pub fn extract<I: Iterator<Item = Step>>(
        goals: &[NodeId],
        size: usize,
        steps: impl Fn(NodeId) -> I,
        key: impl Fn(NodeId) -> u64,
    ) -> Self {
        // Growing from nothing would take longer than copying a small forest does.
        let room = size.min(1024);
        let mut ids = Renumbering { seen: vec![0; size], origins: Vec::with_capacity(room) };
        for &goal in goals {
            ids.id(goal);
        }
        let roots = (0..ids.origins.len() as u32).map(NodeId).collect();
        let (mut copied, mut starts, mut keys) =
            (Vec::with_capacity(room), Vec::with_capacity(room + 1), Vec::with_capacity(room));
        starts.push(0);
        while let Some(&source) = ids.origins.get(keys.len()) {
            keys.push(key(source));
            for Step { label, left, right } in steps(source) {
                let (left, right) = (left.map(|id| ids.id(id)), right.map(|id| ids.id(id)));
                copied.push(Step { label, left, right });
            }
            starts.push(copied.len());
        }
        Self { roots, keys, steps: copied, origins: ids.origins, starts }
    }

    pub fn memory(&self) -> usize {
        bytes(&self.roots)
            + bytes(&self.keys)
            + bytes(&self.steps)
            + bytes(&self.origins)
            + bytes(&self.starts)
    }

    pub fn len(&self) -> usize {
        self.origins.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.len() as u32).map(NodeId)
    }

    pub fn range(&self, node: NodeId) -> Range<usize> {
        self.starts[node.index()]..self.starts[node.index() + 1]
    }

    pub fn steps_of(&self, node: NodeId) -> &[Step] {
        &self.steps[self.range(node)]
    }
}

/// Gives source nodes dense ids as they are met.
struct Renumbering {
    /// The new id plus one, so that the table starts as untouched zero pages.
    seen: Vec<u32>,
    origins: Vec<NodeId>,
}

impl Renumbering {
    fn id(&mut self, source: NodeId) -> NodeId {
        let slot = &mut self.seen[source.index()];
        if *slot == 0 {
            self.origins.push(source);
            *slot = self.origins.len() as u32;
        }
        NodeId(*slot - 1)
    }
}

pub(crate) fn bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}
