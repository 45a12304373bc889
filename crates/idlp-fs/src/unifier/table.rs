//! Union-find with rollback: ena's table, with a trail of our own.
//!
//! Most nodes are loaded for one unification and dropped after it. So, as in Warren's abstract
//! machine, only changes to nodes that are older than the last snapshot go on the trail.

use ena::snapshot_vec::UndoLog;
use ena::undo_log::{Rollback, UndoLogs};
use ena::unify::{Delegate, UnificationTableStorage, UnifyKey};

use super::node::{Cell, Node};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Key(u32);

impl UnifyKey for Key {
    type Value = ();

    #[inline]
    fn index(&self) -> u32 {
        self.0
    }

    #[inline]
    fn from_index(index: u32) -> Self {
        Self(index)
    }

    fn tag() -> &'static str {
        "Node"
    }
}

type Change = UndoLog<Delegate<Key>>;

#[derive(Debug, Default)]
struct Trail {
    changes: Vec<Change>,
    /// The number of nodes at the last snapshot.
    old: usize,
}

impl UndoLogs<Change> for Trail {
    #[inline]
    fn in_snapshot(&self) -> bool {
        true
    }

    fn num_open_snapshots(&self) -> usize {
        1
    }

    #[inline]
    fn push(&mut self, change: Change) {
        if matches!(change, UndoLog::SetElem(node, _) if node < self.old) {
            self.changes.push(change);
        }
    }

    fn clear(&mut self) {
        self.changes.clear();
    }
}

#[derive(Debug, Default)]
pub(super) struct Table {
    nodes: UnificationTableStorage<Key>,
    trail: Trail,
    /// By node; only that of a root counts. They are merged outside the table, which has no access to
    /// the lattice.
    cells: Vec<Cell>,
    overwritten: Vec<(Node, Cell)>,
}

pub(super) struct Snapshot {
    changes: usize,
    overwritten: usize,
    outer: usize,
}

impl Table {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub fn extend(&mut self, cells: impl Iterator<Item = Cell>) {
        self.cells.extend(cells);
        let mut nodes = self.nodes.with_log(&mut self.trail);
        for _ in nodes.len()..self.cells.len() {
            nodes.new_key(());
        }
    }

    /// The root of the node's class, and its cell.
    #[inline(always)]
    pub fn find(&mut self, node: Node) -> (Node, Cell) {
        let is_root = self.nodes.try_probe_value(Key(node.0)).is_some();
        let root = if is_root { node } else { self.root(node) };
        (root, self.cells[root.0 as usize])
    }

    fn root(&mut self, node: Node) -> Node {
        Node(self.nodes.with_log(&mut self.trail).find(Key(node.0)).0)
    }

    #[inline]
    pub fn set(&mut self, root: Node, cell: Cell) {
        let old = std::mem::replace(&mut self.cells[root.0 as usize], cell);
        if (root.0 as usize) < self.trail.old {
            self.overwritten.push((root, old));
        }
    }

    /// Joins two roots into one with this cell.
    #[inline]
    pub fn union(&mut self, a: Node, b: Node, cell: Cell) {
        self.nodes.with_log(&mut self.trail).union(Key(a.0), Key(b.0));
        self.set(if self.nodes.try_probe_value(Key(a.0)).is_some() { a } else { b }, cell);
    }

    pub fn snapshot(&mut self) -> Snapshot {
        let outer = std::mem::replace(&mut self.trail.old, self.nodes.len());
        Snapshot { changes: self.trail.changes.len(), overwritten: self.overwritten.len(), outer }
    }

    pub fn commit(&mut self, snapshot: Snapshot) {
        self.trail.old = snapshot.outer;
        if self.trail.old == 0 {
            self.trail.clear();
            self.overwritten.clear();
        }
    }

    pub fn roll_back(&mut self, snapshot: Snapshot) {
        for change in self.trail.changes.drain(snapshot.changes..).rev() {
            self.nodes.reverse(change);
        }
        for node in (self.trail.old..self.nodes.len()).rev() {
            self.nodes.reverse(UndoLog::NewElem(node));
        }
        for (node, cell) in self.overwritten.drain(snapshot.overwritten..).rev() {
            self.cells[node.0 as usize] = cell;
        }
        self.cells.truncate(self.trail.old);
        self.trail.old = snapshot.outer;
    }
}
