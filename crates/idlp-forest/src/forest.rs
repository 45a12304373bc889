//! A forest: a hypergraph with the counts of its trees and their canonical order.

use std::sync::OnceLock;

use crate::canonical::Canonical;
use crate::counting::Counts;
use crate::graph::Graph;
use crate::{Count, NodeId, Step};

/// All the derivations of some goals, with shared parts stored once.
#[derive(Clone, Debug)]
pub struct Forest {
    pub(crate) graph: Graph,
    pub(crate) counts: Counts,
    count: Count,
    canonical: OnceLock<Canonical>,
}

impl Forest {
    /// Copies what the `goals` reach in a source of `size` nodes, under fresh dense ids, and counts it.
    ///
    /// A goal given twice counts once. There may be cycles, but every node must have a finite derivation.
    /// The order of trees depends only on labels, `key`s and structure, provided that no two nodes have
    /// a derivation in common (labels and keys compared).
    pub fn extract<I: Iterator<Item = Step>>(
        goals: &[NodeId],
        size: usize,
        steps: impl Fn(NodeId) -> I,
        key: impl Fn(NodeId) -> u64,
    ) -> Forest {
        let graph = Graph::extract(goals, size, steps, key);
        let counts = Counts::of(&graph);
        let count = counts.sum(&graph.roots);
        Forest { graph, counts, count, canonical: OnceLock::new() }
    }

    /// The number of nodes. Their ids are `0..len`.
    pub fn len(&self) -> usize {
        self.graph.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        self.graph.nodes()
    }

    /// Whether there was no goal.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The id that the node has in the source.
    pub fn origin(&self, node: NodeId) -> NodeId {
        self.graph.origins[node.index()]
    }

    /// The goals, in the order given.
    pub fn roots(&self) -> &[NodeId] {
        &self.graph.roots
    }

    /// The ways to derive a node, in the order of extraction.
    pub fn steps(&self, node: NodeId) -> &[Step] {
        self.graph.steps_of(node)
    }

    /// The number of trees of all the roots together.
    pub fn count(&self) -> &Count {
        &self.count
    }

    /// Whether the counts are exact. If not, they grew too large, and are only lower bounds.
    /// That can befall a part of a forest that is counted, if the whole is infinite.
    pub fn is_counted(&self) -> bool {
        !self.counts.is_capped
    }

    /// The number of trees of one node.
    pub fn count_of(&self, node: NodeId) -> Count {
        self.counts.sum(&[node])
    }

    /// All nodes in an order that does not depend on their ids: by the height of their least tree.
    ///
    /// Leaves come first and the roots' end last. A node follows the children of its least tree, but
    /// may precede those of its other steps.
    pub fn canonical_nodes(&self) -> &[NodeId] {
        &self.canonical().nodes
    }

    /// The ways to derive a node, in an order that does not depend on ids or on the source's order.
    pub fn canonical_steps(&self, node: NodeId) -> &[Step] {
        &self.canonical().steps[self.graph.range(node)]
    }

    /// The roots, in an order that does not depend on ids or on the order of the goals.
    pub fn canonical_roots(&self) -> &[NodeId] {
        &self.canonical().roots
    }

    /// Roughly the bytes that the forest holds on the heap.
    pub fn memory(&self) -> usize {
        self.graph.memory()
            + self.counts.memory()
            + self.canonical.get().map_or(0, Canonical::memory)
    }

    pub(crate) fn canonical(&self) -> &Canonical {
        self.canonical.get_or_init(|| Canonical::of(&self.graph))
    }
}
