//! The result for one sentence.

use std::ops::Range;
use std::sync::Arc;

use idlp_forest::view::{self, ChartEntry, Content, Edge, Node, Tree};
use idlp_forest::{Derivation, Forest};
use idlp_source::Citations;
use idlp_store::{Costs, Label, NodeId, Statistics, Step, Store};

use crate::derived::{self, Style, leaf, phrase};
use crate::grammar::Grammar;
use crate::item::Item;
use crate::operation::Operation;

/// The `citations` that its methods take number the entries first, and then the adjunctions.
#[derive(Debug)]
pub struct Parse {
    pub forest: Forest,
    pub statistics: Statistics,
    pub costs: Costs,
    pub grammar: Arc<Grammar>,
    /// By node of the forest.
    pub(crate) items: Vec<Item>,
    chart: Vec<(Item, Step)>,
}

impl Parse {
    pub(crate) fn new(
        grammar: &Arc<Grammar>,
        store: &Store<Item>,
        goals: &[NodeId],
        keep_chart: bool,
    ) -> Self {
        let forest = store.forest(goals, |item| {
            u64::from(item.chain.head.start) << 32 | u64::from(item.chain.head.end)
        });
        let items = forest.nodes().map(|node| store[forest.origin(node)].clone()).collect();
        let chart = store.iter().map(|(id, item)| (item.clone(), store.first_step(id)));
        let chart = if keep_chart { chart.collect() } else { Vec::new() };
        Self {
            forest,
            costs: Costs::default(),
            statistics: store.statistics(),
            grammar: grammar.clone(),
            items,
            chart,
        }
    }

    /// What the input charges for a step: for the arcs of an entry, or for ending after a root.
    pub fn cost(&self, node: NodeId, label: Label) -> f64 {
        let head = self.items[node.0 as usize].chain.head;
        self.costs.of(&self.forest, node, (head.start, head.end), label)
    }

    pub fn edge(&self, node: NodeId) -> Edge {
        self.items[node.0 as usize].edge(&self.grammar)
    }

    pub fn spans(&self, node: NodeId) -> Vec<Range<usize>> {
        let spans = self.items[node.0 as usize].spans();
        spans.map(|span| span.start as usize..span.end as usize).collect()
    }

    pub fn step(&self, label: Label, from: Vec<usize>, citations: &Citations) -> view::Step {
        let operation = Operation::of(label);
        let rule = operation.cite(&self.grammar.lexicon, citations);
        view::Step { rule, operation: Some(operation.name()), from }
    }

    /// All items in order of creation, if the options asked for them.
    pub fn chart(&self, citations: &Citations) -> Vec<ChartEntry> {
        let entry = |(item, step): &(Item, Step)| {
            let from = step.children().map(|id| id.0 as usize).collect();
            let step = self.step(step.label, from, citations);
            ChartEntry { edge: item.edge(&self.grammar), step }
        };
        self.chart.iter().map(entry).collect()
    }

    pub fn derived_tree(
        &self,
        derivation: &Derivation,
        style: Style,
        citations: &Citations,
    ) -> Tree {
        derived::derive(&self.grammar, &self.items, derivation, style, citations).tree()
    }

    /// The operations, with everything where it was first merged.
    pub fn derivation_tree(&self, derivation: &Derivation, citations: &Citations) -> Tree {
        let (lexicon, mut nodes, mut leaves) = (&self.grammar.lexicon, Vec::new(), Vec::new());
        for step in &derivation.nodes {
            let (item, operation) = (&self.items[step.node.0 as usize], Operation::of(step.label));
            let (start, end) = (item.extent().start as usize, item.extent().end as usize);
            let unchecked = item.unchecked(&self.grammar);
            let rule = operation.cite(lexicon, citations);
            let node = if let Operation::Entry(entry) = operation {
                leaves.push(Node { start, end, ..leaf(&lexicon.entries[entry]) });
                phrase(unchecked, vec![derivation.nodes.len() + leaves.len() - 1], rule)
            } else {
                let content = Content::Phrase { label: operation.name().into(), unchecked, rule };
                derived::node(content, step.children().collect())
            };
            nodes.push(Node { start, end, ..node });
        }
        nodes.append(&mut leaves);
        self.place_empty(derivation, &mut nodes);
        Tree { nodes, avm: Default::default(), is_named_by_rules: false }
    }

    /// An empty string has no position of its own, so it gets one end of its mother's span: a
    /// lexical head stands before its complement, and a phrase after its specifier.
    fn place_empty(&self, derivation: &Derivation, nodes: &mut [Node]) {
        for (mother, step) in derivation.nodes.iter().enumerate() {
            let head = step.left.map(|head| derivation.nodes[head].node);
            let is_head_first = head.is_some_and(|head| self.items[head.0 as usize].lexical);
            let Node { start, end, .. } = nodes[mother];
            let places = if is_head_first { [start, end] } else { [end, start] };
            for (child, place) in nodes[mother].children.clone().into_iter().zip(places) {
                if nodes[child].start == nodes[child].end {
                    (nodes[child].start, nodes[child].end) = (place, place);
                }
            }
        }
    }
}
