//! Hash indexes for joining constraints on a key that the client computes.

use idlp_forest::NodeId;
use rustc_hash::FxHashMap;

pub(crate) const END: u32 = u32::MAX;

/// Each key has two lists, so that one look-up both files a constraint and finds its partners.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Left,
    Right,
}

/// A place in an index. It runs from newer to older, so what is filed later does not disturb it.
#[derive(Clone, Copy, Debug)]
pub struct Cursor(u32);

impl Cursor {
    pub const END: Self = Self(END);
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    id: NodeId,
    payload: u32,
    next: u32,
}

#[derive(Debug, Default)]
pub(crate) struct Index {
    heads: FxHashMap<u64, [u32; 2]>,
    entries: Vec<Entry>,
}

#[inline]
fn first_live(entries: &[Entry], mut place: u32, is_removed: impl Fn(NodeId) -> bool) -> u32 {
    while let Some(entry) = entries.get(place as usize).filter(|entry| is_removed(entry.id)) {
        place = entry.next;
    }
    place
}

impl Index {
    #[inline]
    pub fn join(&mut self, key: u64, side: Side, id: NodeId, payload: u32) -> Cursor {
        let heads = self.heads.entry(key).or_insert([END; 2]);
        let next = std::mem::replace(&mut heads[side as usize], self.entries.len() as u32);
        self.entries.push(Entry { id, payload, next });
        Cursor(heads[1 - side as usize])
    }

    /// Both this and `advance` unlink the removed constraints that they meet, so that a program
    /// which keeps replacing a constraint does not wade through the old ones.
    #[inline]
    pub fn lookup(&mut self, key: u64, side: Side, is_removed: impl Fn(NodeId) -> bool) -> Cursor {
        let Some(heads) = self.heads.get_mut(&key) else { return Cursor::END };
        heads[side as usize] = first_live(&self.entries, heads[side as usize], is_removed);
        Cursor(heads[side as usize])
    }

    #[inline]
    pub fn advance(
        &mut self,
        cursor: &mut Cursor,
        is_removed: impl Fn(NodeId) -> bool,
    ) -> Option<(NodeId, u32)> {
        let place = first_live(&self.entries, cursor.0, &is_removed) as usize;
        let Entry { id, payload, next } = *self.entries.get(place)?;
        cursor.0 = first_live(&self.entries, next, is_removed);
        if cursor.0 != next {
            self.entries[place].next = cursor.0;
        }
        Some((id, payload))
    }

    pub fn clear(&mut self) {
        self.heads.clear();
        self.entries.clear();
    }

    pub fn memory(&self) -> usize {
        self.heads.len() * 32 + size_of_val(&*self.entries)
    }
}
