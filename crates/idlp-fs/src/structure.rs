//! Frozen feature structures, and a pool that keeps one copy of each.

use std::borrow::Borrow;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Feature, TypeId};

/// Marks a value that is an atomic type, and so needs no node.
pub(crate) const ATOM: u32 = 1 << 31;

/// A value in a [`Structure`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Place(pub(crate) u32);

impl Place {
    /// The number of the node, below [`Structure::node_count`]; `None` for an atomic value.
    #[inline]
    pub fn index(self) -> Option<usize> {
        (self.0 & ATOM == 0).then_some(self.0 as usize)
    }
}

/// An immutable acyclic graph with any number of roots.
///
/// The words are the number of roots, the number of nodes, the roots, a type and the end of its
/// arcs for each node, and a feature and a value for each arc. Nodes are numbered breadth first
/// and arcs are sorted, so isomorphic graphs have equal words.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Structure(pub(crate) Arc<[u32]>);

impl Borrow<[u32]> for Structure {
    fn borrow(&self) -> &[u32] {
        &self.0
    }
}

impl Structure {
    #[inline]
    pub fn root_count(&self) -> usize {
        self.0[0] as usize
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.0[1] as usize
    }

    #[inline]
    pub fn root(&self, index: usize) -> Place {
        debug_assert!(index < self.root_count());
        Place(self.0[2 + index])
    }

    /// The nodes and the arcs.
    #[inline]
    pub(crate) fn parts(&self) -> (&[[u32; 2]], &[[u32; 2]]) {
        self.0[2 + self.root_count()..].as_chunks().0.split_at(self.node_count())
    }

    #[inline]
    pub fn type_at(&self, place: Place) -> TypeId {
        match place.index() {
            Some(index) => TypeId(self.0[2 + self.root_count() + 2 * index]),
            None => TypeId(place.0 & !ATOM),
        }
    }

    #[inline(always)]
    pub(crate) fn raw_arcs(&self, place: Place) -> &[[u32; 2]] {
        let Some(index) = place.index() else { return &[] };
        let (nodes, arcs) = self.parts();
        let start = index.checked_sub(1).map_or(0, |before| nodes[before][1]);
        &arcs[start as usize..nodes[index][1] as usize]
    }

    #[inline]
    pub fn arcs(&self, place: Place) -> impl ExactSizeIterator<Item = (Feature, Place)> {
        self.raw_arcs(place).iter().map(|&[feature, value]| (Feature(feature), Place(value)))
    }

    #[inline]
    pub fn get(&self, place: Place, feature: Feature) -> Option<Place> {
        let arcs = self.raw_arcs(place);
        let index = arcs.binary_search_by_key(&feature.0, |arc| arc[0]).ok()?;
        Some(Place(arcs[index][1]))
    }

    pub fn follow(&self, place: Place, path: &[Feature]) -> Option<Place> {
        path.iter().try_fold(place, |place, &feature| self.get(place, feature))
    }

    /// The same graph with other types, of which the same are atomic.
    pub fn retyped(&self, mut change: impl FnMut(TypeId) -> TypeId) -> Self {
        let mut words = self.0.to_vec();
        let (roots, rest) = words[2..].split_at_mut(self.root_count());
        let (nodes, arcs) = rest.as_chunks_mut().0.split_at_mut(self.node_count());
        for [ty, _] in nodes {
            *ty = change(TypeId(*ty)).0;
        }
        let values = roots.iter_mut().chain(arcs.iter_mut().map(|[_, value]| value));
        for atom in values.filter(|value| **value & ATOM != 0) {
            *atom = change(TypeId(*atom & !ATOM)).0 | ATOM;
        }
        Self(words.into())
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.0) + 16
    }
}

/// A structure in a [`Pool`]. Equal ids mean equal structures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StructureId(u32);

impl StructureId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Hash-conses structures.
#[derive(Clone, Debug, Default)]
pub struct Pool {
    structures: IndexSet<Structure, FxBuildHasher>,
    memory: usize,
}

impl Pool {
    pub(crate) fn intern_words(&mut self, words: &[u32]) -> StructureId {
        match self.structures.get_index_of(words) {
            Some(index) => StructureId(index as u32),
            None => self.intern(Structure(words.into())),
        }
    }

    pub fn intern(&mut self, structure: Structure) -> StructureId {
        let memory = structure.memory() + 40;
        let (index, new) = self.structures.insert_full(structure);
        self.memory += if new { memory } else { 0 };
        StructureId(index as u32)
    }

    pub fn memory(&self) -> usize {
        self.memory
    }
}

impl std::ops::Index<StructureId> for Pool {
    type Output = Structure;

    fn index(&self, id: StructureId) -> &Structure {
        &self.structures[id.index()]
    }
}
