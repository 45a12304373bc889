//! An index of descriptions by one of their values. Two leaf types match only if they are equal, so
//! thousands of rules that differ in one value need not all be compared with each other.

use idlp_fs::TypeId;
use smallvec::SmallVec;

/// So few items are not worth an index.
const MAX_SCANNED: usize = 16;

/// Items of type `T`, which have leaf types at places of type `P`.
pub(crate) struct Discrimination<P, T> {
    /// The place at which the items have the most different leaves.
    key: Option<P>,
    /// Sorted, each with its leaf at the key.
    items: SmallVec<[(Option<TypeId>, T); 1]>,
}

impl<P: Copy + Ord, T: Copy + Ord> Discrimination<P, T> {
    pub fn new<I: Iterator<Item = (P, TypeId)>>(items: &[T], leaves: impl Fn(T) -> I) -> Self {
        let mut all = Vec::new();
        if items.len() > MAX_SCANNED {
            all.extend(items.iter().flat_map(|&item| leaves(item)));
        }
        all.sort_unstable();
        all.dedup();
        let widest = all.chunk_by(|a, b| a.0 == b.0).max_by_key(|leaves| leaves.len());
        let key = widest.map(|leaves| leaves[0].0);
        let leaf = |item| key.and_then(|key| leaves(item).find(|leaf| leaf.0 == key));
        let mut items: SmallVec<_> =
            items.iter().map(|&item| (leaf(item).map(|leaf| leaf.1), item)).collect();
        items.sort_unstable();
        Self { key, items }
    }

    /// The items that may match something, given its leaf at each place, if it has one.
    pub fn candidates<F: FnOnce(P) -> Option<TypeId>>(
        &self,
        leaf_at: F,
    ) -> impl Iterator<Item = T> + use<'_, P, T, F> {
        let with = |leaf| {
            let rest = &self.items[self.items.partition_point(|item| item.0 < leaf)..];
            &rest[..rest.partition_point(|item| item.0 == leaf)]
        };
        let parts = match self.key.and_then(leaf_at) {
            None => [&self.items[..], &[]],
            leaf => [with(None), with(leaf)],
        };
        parts.into_iter().flatten().map(|item| item.1)
    }
}
