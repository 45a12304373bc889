//! The declared types, coded as bit sets of their subtypes (Aït-Kaci et al. 1989).

use bitvec::prelude::*;
use petgraph::algo::{astar, kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::{Feature, Kind, TypeId, Vocabulary};

/// The most types that need a code: the codes take quadratic space.
pub const MAX_INNER_TYPES: usize = 30_000;

/// What a grammar says about its types, apart from their constraints.
#[derive(Clone, Debug, Default)]
pub struct Declarations {
    /// Pairs of a type and a supertype. The built-in types and strings need none.
    pub supertypes: Vec<(TypeId, TypeId)>,
    /// Each type with each feature that its own constraint names.
    pub features: Vec<(TypeId, Feature)>,
    /// The types that will be passed to [`Signature::join`](crate::Signature::join).
    pub disjoined: Vec<TypeId>,
    /// If false, any feature may stand on any type but a string or a constant.
    pub typed: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HierarchyError {
    /// In each list a type is followed by a supertype, and the first is a supertype of the last.
    Cycles(Vec<Vec<TypeId>>),
    TooManyTypes,
}

/// A leaf with one parent needs no code, since it lies below whatever its parent lies below.
/// That keeps a large lexicon's strings and names out of the codes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    /// The type's own bit if it is coded, else its parent's.
    pub bit: u32,
    pub coded: bool,
    pub leaf: bool,
    /// It has no subtype and can bear no feature, so nothing more can be learnt about it.
    pub atomic: bool,
    pub has_features: bool,
}

#[derive(Debug)]
pub(crate) struct Hierarchy {
    pub vocabulary: Vocabulary,
    pub typed: bool,
    pub entries: Vec<Entry>,
    /// The type of each bit. Supertypes come first.
    pub coded: Vec<TypeId>,
    pub by_code: FxHashMap<Box<[u64]>, TypeId>,
    /// Supertypes come first.
    pub order: Vec<TypeId>,
    graph: DiGraph<(), ()>,
    codes: Vec<BitVec<u64>>,
}

fn vertex(ty: TypeId) -> NodeIndex {
    NodeIndex::new(ty.index())
}

fn type_of(vertex: NodeIndex) -> TypeId {
    TypeId(vertex.index() as u32)
}

pub(crate) fn has_bit(code: &[u64], bit: u32) -> bool {
    code[bit as usize / 64] >> (bit % 64) & 1 == 1
}

pub(crate) fn includes(code: &[u64], part: &[u64]) -> bool {
    code.iter().zip(part).all(|(code, part)| part & !code == 0)
}

/// The graph whose edges lead from each type to its immediate subtypes.
fn subtype_graph(vocabulary: &Vocabulary, declared: &[(TypeId, TypeId)]) -> DiGraph<(), ()> {
    let mut pairs = declared.to_vec();
    pairs.extend([TypeId::PLUS, TypeId::MINUS].map(|ty| (ty, TypeId::BOOL)));
    pairs.extend([TypeId::NIL, TypeId::CONS].map(|ty| (ty, TypeId::LIST)));
    pairs.sort_unstable();
    pairs.dedup();
    let mut graph = DiGraph::new();
    let mut has_parent = vec![false; vocabulary.types().len()];
    for _ in vocabulary.types() {
        graph.add_node(());
    }
    for (ty, parent) in pairs {
        has_parent[ty.index()] = true;
        graph.add_edge(vertex(parent), vertex(ty), ());
    }
    for ty in vocabulary.types().skip(1).filter(|ty| !has_parent[ty.index()]) {
        let parent = if vocabulary.kind(ty) == Kind::String { TypeId::STRING } else { TypeId::TOP };
        graph.add_edge(vertex(parent), vertex(ty), ());
    }
    graph
}

fn cycles(graph: &DiGraph<(), ()>) -> HierarchyError {
    let cyclic = |group: &Vec<_>| group.len() > 1 || graph.contains_edge(group[0], group[0]);
    let cycle = |group: Vec<NodeIndex>| {
        let first = group.into_iter().min()?;
        let (_, path) = astar(graph, first, |last| graph.contains_edge(last, first), |_| 1, |_| 0)?;
        Some(path.into_iter().rev().map(type_of).collect())
    };
    HierarchyError::Cycles(
        kosaraju_scc(graph).into_iter().filter(cyclic).filter_map(cycle).collect(),
    )
}

impl Hierarchy {
    pub fn new(
        vocabulary: Vocabulary,
        declared: &Declarations,
    ) -> Result<Self, (HierarchyError, Box<Vocabulary>)> {
        let graph = subtype_graph(&vocabulary, &declared.supertypes);
        let Ok(order) = toposort(&graph, None) else {
            return Err((cycles(&graph), Box::new(vocabulary)));
        };
        let blank = Entry { bit: 0, coded: false, leaf: false, atomic: false, has_features: false };
        let mut hierarchy = Self {
            entries: vec![blank; order.len()],
            order: order.into_iter().map(type_of).collect(),
            typed: declared.typed,
            coded: Vec::new(),
            by_code: FxHashMap::default(),
            codes: Vec::new(),
            vocabulary,
            graph,
        };
        hierarchy.classify(declared);
        if hierarchy.coded.len() > MAX_INNER_TYPES {
            return Err((HierarchyError::TooManyTypes, Box::new(hierarchy.vocabulary)));
        }
        hierarchy.encode();
        Ok(hierarchy)
    }

    fn classify(&mut self, declared: &Declarations) {
        for ty in declared.features.iter().map(|&(ty, _)| ty).chain([TypeId::CONS]) {
            self.entries[ty.index()].coded = true;
            self.entries[ty.index()].has_features = true;
        }
        for ty in &declared.disjoined {
            self.entries[ty.index()].coded = true;
        }
        for &ty in &self.order {
            let mut entry = self.entries[ty.index()];
            let mut parents = 0;
            for parent in self.parents(ty) {
                parents += 1;
                entry.bit = self.entries[parent.index()].bit;
                entry.has_features |= self.entries[parent.index()].has_features;
            }
            let leaf = self.graph.neighbors(vertex(ty)).next().is_none();
            let closed = self.typed
                || matches!(self.vocabulary.kind(ty), Kind::String | Kind::Constant)
                || matches!(ty, TypeId::PLUS | TypeId::MINUS | TypeId::NIL);
            // A parse may add strings.
            entry.leaf = leaf && ty != TypeId::STRING;
            entry.atomic = entry.leaf && closed && !entry.has_features;
            entry.coded |= !leaf || parents != 1;
            if entry.coded {
                entry.bit = self.coded.len() as u32;
                self.coded.push(ty);
            }
            self.entries[ty.index()] = entry;
        }
    }

    fn encode(&mut self) {
        let mut codes = vec![bitvec![u64, Lsb0; 0; self.coded.len()]; self.coded.len()];
        for (bit, &ty) in self.coded.iter().enumerate().rev() {
            let (above, rest) = codes.split_at_mut(bit);
            rest[0].set(bit, true);
            let code = rest[0].as_raw_slice();
            for parent in self.graph.neighbors_directed(vertex(ty), petgraph::Incoming) {
                let target = above[self.entries[parent.index()].bit as usize].as_raw_mut_slice();
                for (target, word) in target.iter_mut().zip(code) {
                    *target |= word;
                }
            }
            self.by_code.insert(code.into(), ty);
        }
        self.codes = codes;
    }

    pub fn code(&self, bit: u32) -> &[u64] {
        self.codes[bit as usize].as_raw_slice()
    }

    pub fn parents(&self, ty: TypeId) -> impl Iterator<Item = TypeId> {
        self.graph.neighbors_directed(vertex(ty), petgraph::Incoming).map(type_of)
    }

    /// The most specific declared types that lie above all of a code.
    pub fn above(&self, code: &[u64]) -> Vec<TypeId> {
        let mut found: Vec<u32> = Vec::new();
        // One bit rules out most types, without a pass over their codes.
        let first = code.view_bits::<Lsb0>().first_one();
        for bit in (0..self.coded.len() as u32).rev() {
            let candidate = self.code(bit);
            if first.is_none_or(|first| has_bit(candidate, first as u32))
                && includes(candidate, code)
                && !found.iter().any(|&low| has_bit(candidate, low))
            {
                found.push(bit);
            }
        }
        self.sorted_types(&found)
    }

    /// The most general declared types within a code.
    pub fn within(&self, code: &[u64]) -> Vec<TypeId> {
        let mut found: Vec<u32> = Vec::new();
        for bit in code.view_bits::<Lsb0>().iter_ones().map(|bit| bit as u32) {
            if !found.iter().any(|&high| has_bit(self.code(high), bit)) {
                found.push(bit);
            }
        }
        self.sorted_types(&found)
    }

    fn sorted_types(&self, bits: &[u32]) -> Vec<TypeId> {
        let mut types: Vec<_> = bits.iter().map(|&bit| self.coded[bit as usize]).collect();
        types.sort_unstable();
        types
    }
}
