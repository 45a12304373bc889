//! Packing under a restrictor (Oepen and Carroll 2000), kept exact.
//!
//! A restricted pass leaves out features that only grow, such as the semantics. Its signs are small,
//! and pack, but it may find too many parses. The exact pass then takes only its steps.

use idlp_chart::Edge;
use idlp_store::{Label, NodeId, Store};
use rustc_hash::FxHashSet;

/// The steps of the restricted pass that are part of a parse: the label and the span of each, and
/// where its daughter starts. By default there was no such pass, and every step is allowed.
#[derive(Debug, Default)]
pub(crate) struct Guide(Option<FxHashSet<(Label, [u32; 3])>>);

impl Guide {
    /// Each trie must be a single rule, so that a step's label is known before it is taken.
    pub fn new(store: &Store<Edge>, goals: &[NodeId]) -> Self {
        let (mut steps, mut stack) = (FxHashSet::default(), goals.to_vec());
        let mut seen: FxHashSet<_> = goals.iter().copied().collect();
        while let Some(id) = stack.pop() {
            for step in store.steps(id) {
                if let Some(daughter) = step.right {
                    let positions = [store[id].start, store[daughter].start, store[id].end];
                    steps.insert((step.label, positions));
                }
                stack.extend(step.children().filter(|&child| seen.insert(child)));
            }
        }
        Self(Some(steps))
    }

    #[inline]
    pub fn allows(&self, label: Label, start: u32, daughter: &Edge) -> bool {
        let step = (label, [start, daughter.start, daughter.end]);
        self.0.as_ref().is_none_or(|steps| steps.contains(&step))
    }
}
