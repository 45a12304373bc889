//! The trees that a deterministic bottom-up tree automaton accepts.

use rustc_hash::FxHashMap;

use crate::canonical::Uses;
use crate::{Forest, Label, NodeId, Step};

impl Forest {
    /// `state` gives the state of a tree from its last step and the states of that step's children.
    /// Each node is split by the states of its trees, and is the [origin](Self::origin) of the parts.
    pub fn intersect<E>(
        &self,
        mut state: impl FnMut(NodeId, Label, [Option<u32>; 2]) -> Result<u32, E>,
        is_final: impl Fn(u32) -> bool,
    ) -> Result<Forest, E> {
        let (graph, uses) = (&self.graph, Uses::of(&self.graph));
        let mut parts = Vec::<(NodeId, u32, Vec<Step>)>::new();
        let mut numbers = FxHashMap::default();
        // By node: its parts that have met all earlier ones.
        let mut met = vec![Vec::new(); graph.len()];
        let leaves =
            (0..graph.steps.len()).filter(|&at| graph.steps[at].children().next().is_none());
        let mut ready: Vec<_> = leaves.map(|at| (at, None, None)).collect();
        for next in 0.. {
            for (at, left, right) in ready.drain(..) {
                let (node, label) = (uses.owners[at], graph.steps[at].label);
                let below =
                    [left, right].map(|part| part.map(|part: NodeId| parts[part.index()].1));
                let state = state(node, label, below)?;
                let number = *numbers.entry((node, state)).or_insert_with(|| {
                    parts.push((node, state, Vec::new()));
                    parts.len() - 1
                });
                parts[number].2.push(Step { label, left, right });
            }
            let Some(&(node, ..)) = parts.get(next) else { break };
            let part = Some(NodeId(next as u32));
            met[node.index()].push(part);
            let parts_of =
                |child: Option<NodeId>| child.map_or(&[None][..], |child| &met[child.index()]);
            // A step that has the node on both sides is listed twice.
            for at in uses.of_node(node).chunk_by(|a, b| a == b).map(|same| same[0]) {
                let Step { left, right, .. } = graph.steps[at];
                if left == Some(node) {
                    ready.extend(parts_of(right).iter().map(|&other| (at, part, other)));
                }
                if right == Some(node) {
                    let others = parts_of(left).iter().filter(|&&other| other != part);
                    ready.extend(others.map(|&other| (at, other, part)));
                }
            }
        }
        let roots = graph.roots.iter().flat_map(|root| met[root.index()].iter().flatten());
        let roots: Vec<_> = roots.copied().filter(|root| is_final(parts[root.index()].1)).collect();
        let steps = |part: NodeId| parts[part.index()].2.iter().copied();
        Ok(self.split_into(&roots, parts.len(), steps, |part| parts[part.index()].0))
    }

    /// A forest of some of these trees, each of whose `size` nodes is a part of the node `whole`
    /// of this one, which is its [origin](Self::origin).
    pub(crate) fn split_into<I: Iterator<Item = Step>>(
        &self,
        roots: &[NodeId],
        size: usize,
        steps: impl Fn(NodeId) -> I,
        whole: impl Fn(NodeId) -> NodeId,
    ) -> Forest {
        let key = |part| self.graph.keys[whole(part).index()];
        Forest::extract(roots, size, steps, key).with_origins(whole)
    }

    pub(crate) fn with_origins(mut self, further: impl Fn(NodeId) -> NodeId) -> Forest {
        for origin in &mut self.graph.origins {
            *origin = further(*origin);
        }
        self
    }
}
