//! Some of the parses of a sentence, perhaps with other weights.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use idlp_delphin::maxent::Model;
use idlp_forest::{Derivation, Forest, Label, NodeId, Step, view};

use super::{Parsed, Stop, Unfinished};
use crate::View;

pub struct Narrowed {
    pub whole: Arc<dyn Parsed>,
    /// The origin of each node is a node of the whole. Without it, this has all of the whole.
    pub packed: Option<Forest>,
    /// The logarithm of each step's weight, in place of that in the whole.
    pub scores: Option<HashMap<(NodeId, Step), f64>>,
}

impl Narrowed {
    pub fn new(whole: Arc<dyn Parsed>, packed: Forest) -> Self {
        Self { whole, packed: Some(packed), scores: None }
    }

    fn origin(&self, node: NodeId) -> NodeId {
        self.packed.as_ref().map_or(node, |packed| packed.origin(node))
    }

    fn in_whole(&self, mut derivation: Derivation) -> Derivation {
        for application in &mut derivation.nodes {
            application.node = self.origin(application.node);
        }
        derivation
    }

    fn step_in_whole(&self, step: &Step) -> Step {
        let origin = |child: Option<NodeId>| child.map(|child| self.origin(child));
        Step { label: step.label, left: origin(step.left), right: origin(step.right) }
    }
}

impl Parsed for Narrowed {
    fn tree_of(&self, derivation: Derivation, view: View) -> Result<view::Tree, Stop> {
        self.whole.tree_of(self.in_whole(derivation), view)
    }

    fn traversal(&self, derivation: &Derivation) -> Option<view::Traversal> {
        self.whole.traversal(&self.in_whole(derivation.clone()))
    }

    fn has_semantics(&self) -> bool {
        self.whole.has_semantics()
    }

    fn mrs_of(&self, derivation: Derivation) -> Result<Option<String>, Unfinished> {
        self.whole.mrs_of(self.in_whole(derivation))
    }

    fn packed(&self) -> Option<&Forest> {
        self.packed.as_ref().or_else(|| self.whole.packed())
    }

    fn step_in(&self, forest: &Forest, node: NodeId, step: &Step) -> Option<(NodeId, Step)> {
        if self.packed.as_ref().is_some_and(|own| std::ptr::eq(own, forest)) {
            return Some((node, *step));
        }
        self.whole.step_in(forest, self.origin(node), &self.step_in_whole(step))
    }

    fn has_probabilities(&self) -> bool {
        self.scores.is_some() || self.whole.has_probabilities()
    }

    fn log_probability(&self, node: NodeId, step: &Step) -> f64 {
        match &self.scores {
            Some(scores) => scores[&(node, *step)],
            None => self.whole.log_probability(self.origin(node), &self.step_in_whole(step)),
        }
    }

    fn ranking_model(&self) -> Option<&Model> {
        self.whole.ranking_model().filter(|_| self.scores.is_none())
    }

    fn model_symbol(&self, node: NodeId, label: Label) -> Option<u32> {
        self.whole.model_symbol(self.origin(node), label)
    }

    fn signs(&self) -> Option<&idlp_delphin::Grammar> {
        self.whole.signs()
    }

    fn node_labels(&self, derivation: Derivation) -> Vec<Option<String>> {
        self.whole.node_labels(self.in_whole(derivation))
    }

    fn rule_key(&self, node: NodeId, step: &Step) -> Option<String> {
        self.whole.rule_key(self.origin(node), &self.step_in_whole(step))
    }

    fn start_key(&self, root: NodeId) -> Option<String> {
        self.whole.start_key(self.origin(root))
    }

    fn category(&self, node: NodeId) -> Option<view::Tree> {
        self.whole.category(self.origin(node))
    }

    fn spans(&self, node: NodeId) -> Option<Vec<Range<usize>>> {
        self.whole.spans(self.origin(node))
    }

    fn edge(&self, node: NodeId) -> view::Edge {
        self.whole.edge(self.origin(node))
    }

    fn step(&self, label: Label, from: Vec<usize>) -> view::Step {
        self.whole.step(label, from)
    }

    fn step_name(&self, label: Label) -> Option<String> {
        self.whole.step_name(label)
    }

    fn is_active(&self, node: NodeId) -> bool {
        self.whole.is_active(self.origin(node))
    }

    fn role(&self, completion: Label, step: Label) -> Option<String> {
        self.whole.role(completion, step)
    }

    fn labelled_edge(&self, node: NodeId, label: view::Labelling) -> view::Edge {
        self.whole.labelled_edge(self.origin(node), label)
    }

    fn labelled_chart(&self, label: view::Labelling) -> Vec<view::ChartEntry> {
        self.whole.labelled_chart(label)
    }

    fn chart(&self) -> Vec<view::ChartEntry> {
        self.whole.chart()
    }
}
