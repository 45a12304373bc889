//! The result for one sentence.

use std::sync::Arc;

use idlp_forest::Forest;
use idlp_store::{Label, NodeId, Statistics, Store};

use crate::item::Item;
use crate::{Grammar, ItemView, Operation};

#[derive(Debug)]
pub struct Parse {
    pub forest: Forest,
    pub statistics: Statistics,
    pub(crate) grammar: Arc<Grammar>,
    /// By node of the forest.
    pub(crate) items: Vec<Item>,
    chart: Vec<ChartEntry>,
}

/// An item of the store, with the step that created it.
#[derive(Clone, Debug)]
pub struct ChartEntry {
    pub item: ItemView,
    pub operation: Operation,
    /// Indices of earlier entries.
    pub from: Vec<usize>,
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
        let entry = |(id, item)| {
            let step = store.first_step(id);
            ChartEntry {
                item: grammar.view(item),
                operation: Operation::of(step.label),
                from: [step.left, step.right]
                    .into_iter()
                    .flatten()
                    .map(|id| id.0 as usize)
                    .collect(),
            }
        };
        Self {
            items: (0..forest.len() as u32)
                .map(|id| store[forest.origin(NodeId(id))].clone())
                .collect(),
            chart: if keep_chart { store.iter().map(entry).collect() } else { Vec::new() },
            statistics: store.statistics(),
            grammar: grammar.clone(),
            forest,
        }
    }

    /// A node of the forest.
    pub fn item(&self, node: NodeId) -> ItemView {
        self.grammar.view(&self.items[node.0 as usize])
    }

    /// The features that are left on each chain of a node.
    pub fn unchecked(&self, node: NodeId) -> String {
        let item = &self.items[node.0 as usize];
        let chains = std::iter::once(item.chain.features)
            .chain(item.movers.iter().map(|mover| mover.features));
        chains.map(|features| self.grammar.text(features)).collect::<Vec<_>>().join(", ")
    }

    pub fn operation(&self, label: Label) -> Operation {
        Operation::of(label)
    }

    /// All items in order of creation, if the options asked for them.
    pub fn chart(&self) -> &[ChartEntry] {
        &self.chart
    }
}
