//! A forest as a hypergraph that a program can walk and sum over.

mod parts;
#[cfg(test)]
mod tests;
mod weighted;

use std::fmt;
use std::sync::Arc;

use idlp_forest::{Application, NodeId, Semiring, Unsolved, view};

pub use self::parts::{GraphNode, NodeKind, Step};
pub use self::weighted::Weighted;
use crate::engine::Parsed;
use crate::{Error, Forest, Tree};

/// The most lists of daughters that output gives for one step.
const MAX_LISTED: usize = 64;

/// A forest's nodes, and the steps that derive them. A tree takes one step at each of its nodes.
///
/// Nodes and steps are numbered from 0, as in JSON, and no option changes their numbers. It is
/// cheap to clone.
#[derive(Clone)]
pub struct Graph(Arc<Numbering>);

/// The packed forest numbers its parts as the chart happened to yield them.
struct Numbering {
    forest: Forest,
    /// The id of each packed node.
    ids: Vec<usize>,
    /// Node `n` has the steps `starts[n]..starts[n + 1]`.
    starts: Vec<usize>,
    /// The id of each packed step.
    step_ids: Vec<usize>,
}

impl Forest {
    /// The forest as a hypergraph.
    pub fn graph(&self) -> Graph {
        let packed = self.packed();
        let (mut ids, mut starts) = (vec![0; packed.len()], vec![0]);
        let mut step_ids = vec![0; packed.all_steps().count()];
        for (id, &node) in packed.canonical_nodes().iter().enumerate() {
            ids[node.0 as usize] = id;
            for (step_id, (number, _)) in (starts[id]..).zip(packed.numbered_steps(node)) {
                step_ids[number] = step_id;
            }
            starts.push(starts[id] + packed.steps(node).len());
        }
        Graph(Arc::new(Numbering { forest: self.clone(), ids, starts, step_ids }))
    }
}

impl Graph {
    /// All nodes, by id. A node may come before its daughters; in [`components`](Self::components) it does not.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = GraphNode<'_>> {
        (0..self.0.ids.len()).map(|id| GraphNode { graph: self, id })
    }

    /// The node with this id.
    pub fn node(&self, id: usize) -> Option<GraphNode<'_>> {
        (id < self.0.ids.len()).then_some(GraphNode { graph: self, id })
    }

    /// All steps, by id: those of the first node, then those of the second, and so on.
    pub fn steps(&self) -> impl Iterator<Item = Step<'_>> {
        self.nodes().flat_map(GraphNode::steps)
    }

    /// The step with this id.
    pub fn step(&self, id: usize) -> Option<Step<'_>> {
        let node = self.node(self.0.starts.partition_point(|&start| start <= id) - 1)?;
        Some(Step { node, id })
    }

    /// The nodes that trees begin with. There is one for each category that the start unifies with.
    pub fn roots(&self) -> impl ExactSizeIterator<Item = GraphNode<'_>> {
        self.packed().canonical_roots().iter().map(|&root| self.of_packed(root))
    }

    /// The strongly connected components, daughters first. Without a cycle each is one node.
    pub fn components(&self) -> Vec<Vec<GraphNode<'_>>> {
        let nodes = |nodes: Vec<NodeId>| nodes.into_iter().map(|n| self.of_packed(n)).collect();
        self.packed().components().into_iter().map(nodes).collect()
    }

    /// The sum over all trees of the product of their steps' values. No tree is built. A step's
    /// value is multiplied by that of its first child, and then by that of its second.
    ///
    /// # Errors
    ///
    /// There is a cycle and the semiring has no star, or the sum over cycles met a limit.
    pub fn fold<S: Semiring>(
        &self,
        semiring: &S,
        value: impl FnMut(Step<'_>) -> S::Value,
    ) -> Result<S::Value, Error> {
        let values: Vec<_> = self.steps().map(value).collect();
        let value = |number: usize| values[self.0.step_ids[number]].clone();
        let inside = self.0.forest.within_limits(|spend| {
            match self.packed().fold(semiring, value, spend) {
                Ok(inside) => Ok(Ok(inside)),
                Err(Unsolved::NoStar) => {
                    Ok(Err("the forest has a cycle, and the semiring has no star"))
                }
                Err(Unsolved::Unsettled) => {
                    Ok(Err("the sum over the forest's cycles does not settle"))
                }
                Err(Unsolved::Stopped(exceeded)) => Err(exceeded),
            }
        })?;
        Ok(self.packed().sum_of_roots(semiring, &inside.map_err(Error::invalid)?))
    }

    /// The steps that a tree takes, mothers first.
    ///
    /// # Errors
    ///
    /// The tree is neither from this forest nor from one that was made of it, as by reordering,
    /// narrowing or pruning.
    pub fn steps_of(&self, tree: &Tree) -> Result<Vec<Step<'_>>, Error> {
        let derivation = tree.forest().derivation(tree.index())?;
        let derivation = derivation.expect("the forest has given this tree before");
        let parsed = tree.forest().parsed();
        let step = |used: &Application| {
            let (node, taken) = parsed.step_in(self.packed(), used.node, &derivation.step(used))?;
            self.of_packed(node).steps().find(|step| *step.packed() == taken)
        };
        let steps: Option<_> = derivation.nodes.iter().map(step).collect();
        steps.ok_or_else(|| Error::invalid("the tree is from another forest"))
    }

    /// What JSON says of the forest beyond its text.
    pub(crate) fn details(&self, with_features: bool) -> view::Details {
        let ids = |nodes: Vec<GraphNode>| nodes.into_iter().map(GraphNode::id).collect();
        let step = |step: Step| {
            let listed = || {
                let lists: Vec<_> = step.daughters().take(MAX_LISTED + 1).map(ids).collect();
                (lists.len() <= MAX_LISTED).then_some(lists)
            };
            view::StepDetails {
                key: step.key(),
                log_weight: self.parsed().has_probabilities().then(|| step.log_weight()),
                daughters: (!step.node.is_active()).then(listed),
            }
        };
        // A sign has thousands of values.
        let with_features = with_features && !self.parsed().has_semantics();
        let node = |node: GraphNode| view::NodeDetails {
            category: if with_features { self.parsed().category(node.packed()) } else { None },
            spans: self.parsed().spans(node.packed()),
            steps: node.steps().map(step).collect(),
        };
        view::Details {
            nodes: self.nodes().map(node).collect(),
            components: self.components().into_iter().map(ids).collect(),
        }
    }

    fn parsed(&self) -> &dyn Parsed {
        self.0.forest.parsed()
    }

    fn packed(&self) -> &idlp_forest::Forest {
        self.0.forest.packed()
    }

    fn of_packed(&self, node: NodeId) -> GraphNode<'_> {
        GraphNode { graph: self, id: self.0.ids[node.0 as usize] }
    }
}

impl fmt::Debug for Graph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (nodes, steps) = (self.0.ids.len(), self.0.step_ids.len());
        f.debug_struct("Graph").field("nodes", &nodes).field("steps", &steps).finish()
    }
}
