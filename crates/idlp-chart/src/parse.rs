//! The result for one sentence. It owns all it needs, so the parser is free for the next.

use std::sync::Arc;

use idlp_forest::{Forest, Label, NodeId};
use idlp_fs::Signature;
use idlp_grammar::{RuleId, Tables};
use idlp_store::{Statistics, Store};
use rustc_hash::FxHashMap;

use crate::EdgeView;
use crate::automaton::Automaton;
use crate::inference::{Edge, Item, SCANNED};
use crate::view::Snapshot;

#[derive(Debug)]
pub struct Parse {
    pub forest: Forest,
    pub statistics: Statistics,
    pub(crate) tables: Arc<Tables>,
    /// Has the types that were derived during the parse.
    pub(crate) signature: Signature,
    /// By node of the forest.
    pub(crate) edges: Vec<Edge>,
    items: FxHashMap<Item, Snapshot>,
    chart: Vec<ChartEntry>,
}

/// An edge of the store, with the step that created it.
#[derive(Clone, Debug)]
pub struct ChartEntry {
    pub edge: EdgeView,
    pub rule: Option<RuleId>,
    /// Indices of earlier entries.
    pub from: Vec<usize>,
}

impl Parse {
    pub(crate) fn new(
        automaton: &Automaton,
        store: &Store<Edge>,
        goals: &[NodeId],
        statistics: Statistics,
        keep_chart: bool,
    ) -> Self {
        let forest = store.forest(goals, |edge| u64::from(edge.start) << 32 | u64::from(edge.end));
        let edges: Vec<_> =
            (0..forest.len() as u32).map(|id| store[forest.origin(NodeId(id))]).collect();
        let mut items = FxHashMap::default();
        for edge in &edges {
            items.entry(edge.item).or_insert_with(|| Snapshot::new(automaton, edge.item));
        }
        let (tables, signature) = (automaton.tables.clone(), automaton.unifier.signature.clone());
        let entry = |(id, edge): (NodeId, &Edge)| {
            let step = store.first_step(id);
            ChartEntry {
                edge: Snapshot::new(automaton, edge.item).view(edge, &tables, &signature),
                rule: rule(step.label),
                from: [step.left, step.right]
                    .into_iter()
                    .flatten()
                    .map(|id| id.0 as usize)
                    .collect(),
            }
        };
        let chart = if keep_chart { store.iter().map(entry).collect() } else { Vec::new() };
        Self { forest, statistics, tables, signature, edges, items, chart }
    }

    /// A node of the forest.
    pub fn edge(&self, node: NodeId) -> EdgeView {
        let edge = &self.edges[node.0 as usize];
        self.items[&edge.item].view(edge, &self.tables, &self.signature)
    }

    pub(crate) fn snapshot(&self, node: NodeId) -> &Snapshot {
        &self.items[&self.edges[node.0 as usize].item]
    }

    pub fn is_active(&self, node: NodeId) -> bool {
        matches!(self.edges[node.0 as usize].item, Item::Active(_))
    }

    /// Of the rule that a step completes; 0 for any other step.
    pub fn log_probability(&self, node: NodeId, label: Label) -> f64 {
        let completed = rule(label).filter(|_| !self.is_active(node));
        completed
            .and_then(|rule| self.tables.model.rules[self.tables[rule].source].probability)
            .map_or(0.0, f64::ln)
    }

    /// The description that a step's daughter is matched to, given the step that completes the rule.
    pub fn role(&self, completion: Label, step: Label) -> Option<String> {
        let slot = self.tables[rule(completion)?].slots.get(step.choice as usize)?;
        Some(self.tables.symbols.structure(slot.symbol).text(&self.signature))
    }

    /// The rule of a step; `None` for a word.
    pub fn rule(&self, label: Label) -> Option<RuleId> {
        rule(label)
    }

    /// All edges in order of creation, if the options asked for them.
    pub fn chart(&self) -> &[ChartEntry] {
        &self.chart
    }
}

pub(crate) fn rule(label: Label) -> Option<RuleId> {
    (label.rule != SCANNED).then_some(RuleId(label.rule))
}
