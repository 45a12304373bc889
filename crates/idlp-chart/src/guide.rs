//! Packing under a restrictor (Oepen and Carroll 2000), kept exact.
//!
//! A first pass leaves out features that only grow, such as the semantics. Its signs are small,
//! and pack, but it may find too many parses. The exact pass then takes only its steps.

use idlp_store::{Label, NodeId, Store};
use rustc_hash::FxHashSet;

use crate::inference::Edge;

/// The steps of the first pass that are part of a parse: the label and the span of each, and
/// where its daughter starts.
#[derive(Debug, Default)]
pub(crate) struct Guide(FxHashSet<(Label, [u32; 3])>);

impl Guide {
    /// Each family must be a single rule, so that a step's label is known before it is taken.
    pub fn new(store: &Store<Edge>, goals: &[NodeId]) -> Self {
        let (mut steps, mut stack) = (FxHashSet::default(), goals.to_vec());
        let mut seen: FxHashSet<_> = goals.iter().copied().collect();
        while let Some(id) = stack.pop() {
            for step in store.steps(id) {
                steps.extend(step.right.map(|right| {
                    (step.label, [store[id].start, store[right].start, store[id].end])
                }));
                stack.extend(
                    [step.left, step.right]
                        .into_iter()
                        .flatten()
                        .filter(|&child| seen.insert(child)),
                );
            }
        }
        Self(steps)
    }

    #[inline]
    pub fn allows(&self, label: Label, positions: [u32; 3]) -> bool {
        self.0.contains(&(label, positions))
    }
}
