//! The nodes and steps of a graph.

use std::collections::VecDeque;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use idlp_forest::NodeId;
use idlp_forest::view::{self, Content, EdgeKind};

use super::Graph;
use crate::{Features, Rule};

/// What a node of a graph stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NodeKind {
    /// A word of the input.
    Word,
    /// A complete constituent.
    Passive,
    /// A rule with some of its daughters.
    Active,
    /// The chains of a minimalist expression.
    Item,
    /// Under a strategy, a word or a constituent.
    Constituent,
    /// Under a strategy, any other constraint.
    Constraint,
}

/// A node of a [`Graph`]: an edge of the chart that some parse uses. It prints as in `--forest`.
#[derive(Clone, Copy)]
pub struct GraphNode<'a> {
    pub(super) graph: &'a Graph,
    pub(super) id: usize,
}

impl<'a> GraphNode<'a> {
    /// Its number. Nothing else tells all nodes apart.
    pub fn id(self) -> usize {
        self.id
    }

    /// What it stands for.
    pub fn kind(self) -> NodeKind {
        match self.edge().kind {
            EdgeKind::Word => NodeKind::Word,
            EdgeKind::Passive => NodeKind::Passive,
            EdgeKind::Active => NodeKind::Active,
            EdgeKind::Item => NodeKind::Item,
            EdgeKind::Constituent => NodeKind::Constituent,
            EdgeKind::Constraint => NodeKind::Constraint,
        }
    }

    /// The tokens that it covers. For a minimalist item that is from the first to the last word of
    /// its head's chain, or `0..0` if that has none.
    pub fn span(self) -> Range<usize> {
        let edge = self.edge();
        edge.start..edge.end
    }

    /// For a minimalist item, each of its strings that has words: the head's chain's, and then the
    /// movers'. For any other node, the stretches of its span that it covers.
    pub fn spans(self) -> Vec<Range<usize>> {
        self.graph.parsed().spans(self.packed()).unwrap_or_else(|| self.edge().spans())
    }

    /// The word, or the label of a [`Constituent`](crate::Constituent). An active edge is no
    /// constituent, and has its mother's label with a dot, as in `NP •`.
    pub fn category(self) -> String {
        let edge = self.edge();
        match edge.kind {
            EdgeKind::Word => edge.text,
            EdgeKind::Active => edge.name + " •",
            _ => edge.name,
        }
    }

    /// The category as it is built from below. Words, minimalist items and a strategy's nodes have none.
    pub fn features(self) -> Option<Features> {
        let tree = self.graph.parsed().category(self.packed())?;
        let Content::Category { value, .. } = tree.nodes[0].content else { return None };
        let types = self.graph.0.forest.types().cloned();
        Some(Features { tree: Arc::new(tree), value: Some(value), types })
    }

    /// The ways to derive it.
    pub fn steps(self) -> impl DoubleEndedIterator<Item = Step<'a>> + ExactSizeIterator {
        let starts = &self.graph.0.starts;
        (starts[self.id]..starts[self.id + 1]).map(move |id| Step { node: self, id })
    }

    pub(super) fn is_active(self) -> bool {
        self.graph.parsed().is_active(self.packed())
    }

    pub(super) fn packed(self) -> NodeId {
        self.graph.packed().canonical_nodes()[self.id]
    }

    pub(super) fn edge(self) -> view::Edge {
        self.graph.parsed().edge(self.packed())
    }
}

/// One way to derive a node from at most two others.
#[derive(Clone, Copy)]
pub struct Step<'a> {
    pub(super) node: GraphNode<'a>,
    pub(super) id: usize,
}

impl<'a> Step<'a> {
    /// Its number.
    pub fn id(self) -> usize {
        self.id
    }

    /// The node that it derives.
    pub fn node(self) -> GraphNode<'a> {
        self.node
    }

    /// What it derives the node from: any active edge so far, and the next daughter.
    pub fn children(self) -> impl Iterator<Item = GraphNode<'a>> {
        self.packed().children().map(move |child| self.node.graph.of_packed(child))
    }

    /// The view without active edges: each sequence of daughters that the step may stand for, once
    /// for each way to find it. A rule that repeats an empty daughter has no end of them.
    pub fn daughters(self) -> impl Iterator<Item = Vec<GraphNode<'a>>> {
        // Each has the nodes still to be read from right to left, the daughters read, and the
        // active edges passed.
        let start = (self.children().collect::<Vec<_>>(), Vec::new(), Vec::new());
        let mut open = VecDeque::from([start]);
        std::iter::from_fn(move || {
            loop {
                let (mut unread, mut daughters, mut passed) = open.pop_front()?;
                while let Some(daughter) = unread.pop_if(|node| !node.is_active()) {
                    daughters.push(daughter);
                }
                let Some(active) = unread.pop() else {
                    daughters.reverse();
                    return Some(daughters);
                };
                let is_cycle = passed.contains(&active.id);
                passed.push(active.id);
                for step in active.steps().rev() {
                    let unread = unread.iter().copied().chain(step.children()).collect();
                    let next = (unread, daughters.clone(), passed.clone());
                    // Going round a cycle waits, so that every sequence gets its turn.
                    if is_cycle { open.push_back(next) } else { open.push_front(next) }
                }
            }
        })
    }

    /// The rule that it completes, as a weights file names it. Alternatives on one line differ,
    /// and no edit elsewhere in the grammar changes it.
    pub fn key(self) -> Option<String> {
        self.node.graph.parsed().rule_key(self.node.packed(), self.packed())
    }

    /// The statement of the grammar that it applies.
    pub fn rule(self) -> Option<Rule> {
        self.view().rule.map(Rule)
    }

    /// The name of a minimalist operation.
    pub fn operation(self) -> Option<&'static str> {
        self.view().operation
    }

    /// The natural logarithm of its weight in the grammar and the input. Without weights it is 0.
    /// A lattice's arcs count at their words or entries, and its final states at the steps of a root.
    /// A ranking model counts only in the graph of [`by_probability`](crate::Forest::by_probability).
    pub fn log_weight(self) -> f64 {
        self.node.graph.parsed().log_probability(self.node.packed(), self.packed())
    }

    pub(super) fn packed(self) -> &'a idlp_forest::Step {
        let graph = self.node.graph;
        &graph.packed().canonical_steps(self.node.packed())[self.id - graph.0.starts[self.node.id]]
    }

    fn view(self) -> view::Step {
        self.node.graph.parsed().step(self.packed().label, Vec::new())
    }
}

impl fmt::Display for GraphNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.edge().text)
    }
}

impl fmt::Debug for GraphNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "#{} {:?} {self}", self.id, self.span())
    }
}

impl fmt::Debug for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} <= {:?}", self.node, Vec::from_iter(self.children().map(GraphNode::id)))
    }
}
