//! The result for one sentence. It owns all it needs, so the parser is free for the next.

use std::sync::Arc;

use idlp_forest::{Derivation, Forest, Label, NodeId, Step, view};
use idlp_fs::{Signature, Structure};
use idlp_grammar::{RuleId, Tables};
use idlp_source::Citations;
use idlp_store::{Costs, Exceeded, Statistics};
use rustc_hash::FxHashMap;

use crate::chart::{Chart, Edge, Item, rule_of};
use crate::cover::Cover;
use crate::matched::Matched;
use crate::resolve::{Refined, cite, resolve};
use crate::snapshot::Snapshot;

#[derive(Debug)]
pub struct Parse {
    pub forest: Forest,
    pub statistics: Statistics,
    pub tables: Arc<Tables>,
    pub costs: Costs,
    pub(crate) matched: Matched,
    /// Has the types that were derived during the parse.
    pub(crate) signature: Signature,
    /// By node of the forest.
    pub(crate) edges: Vec<Edge>,
    pub(crate) snapshots: FxHashMap<Item, Snapshot>,
    pub(crate) refined: Refined,
    /// By stage.
    pub(crate) covers: FxHashMap<u32, Cover>,
    /// All edges in order of creation, each with its first step, if the options asked for them.
    pub(crate) chart: Vec<(Edge, Step)>,
}

impl Parse {
    pub(crate) fn new(
        Chart { automaton, store, covers: all_covers, .. }: &Chart,
        goals: &[NodeId],
        keep_chart: bool,
    ) -> Self {
        // A liberated phrase may have the same steps as a compact one, so the key tells them apart.
        let is_liberated = |edge: &Edge| all_covers.get(edge.stage).is_some_and(|c| c.is_liberated);
        let forest = store.forest(goals, |edge| {
            u64::from(is_liberated(edge)) << 63 | u64::from(edge.start) << 32 | u64::from(edge.end)
        });
        let edges: Vec<_> = forest.nodes().map(|node| store[forest.origin(node)]).collect();
        let mut chart = Vec::new();
        if keep_chart {
            chart.extend(store.iter().map(|(id, &edge)| (edge, store.first_step(id))));
        }
        let (mut snapshots, mut covers) = (FxHashMap::default(), FxHashMap::default());
        snapshots.reserve(edges.len().min(64));
        for edge in edges.iter().chain(chart.iter().map(|(edge, _)| edge)) {
            snapshots.entry(edge.item).or_insert_with(|| Snapshot::new(automaton, edge.item));
            if let Some(cover) = all_covers.get(edge.stage) {
                covers.entry(edge.stage).or_insert_with(|| cover.clone());
            }
        }
        let (tables, signature) = (automaton.tables.clone(), automaton.signature().clone());
        let mut refined = Refined::default();
        for (node, edge) in forest.nodes().zip(&edges) {
            if let Item::Passive(category) = edge.item
                && automaton.is_refined(category)
            {
                refined.categories.insert(node, automaton.structure(category).clone());
                refined.signature.get_or_insert_with(|| signature.clone());
            }
        }
        Self {
            forest,
            refined,
            statistics: Statistics::default(),
            tables,
            costs: Costs::default(),
            matched: Matched::default(),
            signature,
            edges,
            snapshots,
            covers,
            chart,
        }
    }

    pub fn tree(&self, derivation: &Derivation, rules: &Citations) -> Result<view::Tree, Exceeded> {
        let tree = resolve(&self.tables, derivation, &self.refined, |node| self.span(node), rules)?;
        let mut tree = tree.expect("the parser has unified these rules");
        let mut tokens = FxHashMap::default();
        for step in &derivation.nodes {
            let span = self.span(step.node);
            if let Some(token) = self.matched.scanned(span.clone(), step.label) {
                tokens.insert(span, token);
            }
        }
        for node in &mut tree.nodes {
            if let view::Content::Word(word) = &mut node.content
                && let Some(&token) = tokens.get(&(node.start..node.end))
            {
                token.clone_into(word);
            }
        }
        Ok(tree)
    }

    pub fn span(&self, node: NodeId) -> std::ops::Range<usize> {
        let Edge { start, end, .. } = self.edges[node.0 as usize];
        start as usize..end as usize
    }

    /// The stretches of the input that a node covers, from left to right.
    pub fn spans(&self, node: NodeId) -> Vec<std::ops::Range<usize>> {
        if self.covers.contains_key(&self.edges[node.0 as usize].stage) {
            self.edge(node).spans()
        } else {
            vec![self.span(node)]
        }
    }

    pub(crate) fn is_liberated(&self, node: NodeId) -> bool {
        let cover = self.covers.get(&self.edges[node.0 as usize].stage);
        cover.is_some_and(|cover| cover.is_liberated)
    }

    pub(crate) fn snapshot(&self, node: NodeId) -> &Snapshot {
        &self.snapshots[&self.edges[node.0 as usize].item]
    }

    pub fn kind(&self, node: NodeId) -> view::EdgeKind {
        self.snapshot(node).kind()
    }

    /// The structure of a node, as it is built from below, and the signature that has its types.
    pub fn structure(&self, node: NodeId) -> (&Structure, &Signature) {
        (&self.snapshot(node).structure, &self.signature)
    }

    /// As it is built from below. That of an active edge is its mother's so far.
    pub fn category(&self, node: NodeId) -> Option<view::Tree> {
        if self.kind(node) == view::EdgeKind::Word {
            return None;
        }
        let (avm, roots) = idlp_fs::Avm::new(&self.signature, &self.snapshot(node).structure);
        Some(view::Tree::of_category(avm, roots[0]))
    }

    pub fn edge(&self, node: NodeId) -> view::Edge {
        self.labelled_edge(node, &view::in_notation)
    }

    pub fn labelled_edge(&self, node: NodeId, label: view::Labelling) -> view::Edge {
        self.view(&self.edges[node.0 as usize], label)
    }

    fn view(&self, edge: &Edge, label: view::Labelling) -> view::Edge {
        let mut view = self.snapshots[&edge.item].view(edge, &self.tables, &self.signature, label);
        self.matched.name(&mut view);
        if let Some(cover) = self.covers.get(&edge.stage) {
            view.gaps = cover.gaps();
            if cover.is_liberated {
                view.text.insert(0, '~');
            }
        }
        view
    }

    /// `from` has the numbers of the premises.
    pub fn step(&self, label: Label, from: Vec<usize>, rules: &Citations) -> view::Step {
        let rule = rule_of(label).map(|rule| cite(&self.tables, rule, rules));
        view::Step { rule, operation: None, from }
    }

    /// The label of the first step of each entry of the [chart](Self::chart).
    pub fn chart_labels(&self) -> impl Iterator<Item = Label> {
        self.chart.iter().map(|(_, step)| step.label)
    }

    pub fn chart(&self, rules: &Citations) -> Vec<view::ChartEntry> {
        self.labelled_chart(rules, &view::in_notation)
    }

    pub fn labelled_chart(
        &self,
        rules: &Citations,
        label: view::Labelling,
    ) -> Vec<view::ChartEntry> {
        let entry = |(edge, step): &(Edge, Step)| {
            let from = step.children().map(|id| id.0 as usize).collect();
            view::ChartEntry {
                edge: self.view(edge, label),
                step: self.step(step.label, from, rules),
            }
        };
        self.chart.iter().map(entry).collect()
    }

    pub fn completed_rule(&self, node: NodeId, label: Label) -> Option<RuleId> {
        let is_passive = matches!(self.edges[node.0 as usize].item, Item::Passive(_));
        rule_of(label).filter(|_| is_passive)
    }

    /// Of the rule that a step completes; 0 for any other step.
    pub fn log_probability(&self, node: NodeId, label: Label) -> f64 {
        self.completed_rule(node, label)
            .and_then(|rule| self.tables.model.rules[self.tables[rule].source].probability)
            .map_or(0.0, f64::ln)
    }

    /// What the input charges for a step: for the arcs of a word, or for ending after a root.
    pub fn cost(&self, node: NodeId, label: Label) -> f64 {
        let Edge { start, end, .. } = self.edges[node.0 as usize];
        self.costs.of(&self.forest, node, (start, end), label)
    }

    /// The description that a step's daughter is matched to, given the step that completes the rule.
    pub fn role(&self, completion: Label, step: Label) -> Option<String> {
        let slot = self.tables[rule_of(completion)?].slots.get(step.choice as usize)?;
        let description = self.tables.symbols.structure(slot.symbol).abridged(&self.signature);
        Some(if slot.is_liberated() { format!("~{description}") } else { description })
    }
}
