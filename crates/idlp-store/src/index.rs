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

impl Index {
    #[inline]
    pub fn join(&mut self, key: u64, side: Side, id: NodeId, payload: u32) -> Cursor {
        let heads = self.heads.entry(key).or_insert([END; 2]);
        let next = std::mem::replace(&mut heads[side as usize], self.entries.len() as u32);
        self.entries.push(Entry { id, payload, next });
        Cursor(heads[1 - side as usize])
    }

    #[inline]
    pub fn lookup(&self, key: u64, side: Side) -> Cursor {
        Cursor(self.heads.get(&key).map_or(END, |heads| heads[side as usize]))
    }

    #[inline]
    pub fn advance(&self, cursor: &mut Cursor) -> Option<(NodeId, u32)> {
        let entry = self.entries.get(cursor.0 as usize)?;
        cursor.0 = entry.next;
        Some((entry.id, entry.payload))
    }

    pub fn clear(&mut self) {
        self.heads.clear();
        self.entries.clear();
    }

    pub fn memory(&self) -> usize {
        self.heads.len() * 32 + size_of_val(&*self.entries)
    }
}
