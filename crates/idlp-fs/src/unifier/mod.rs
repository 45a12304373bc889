//! The scratch space in which structures are unified: union-find with rollback (Huet 1976).

mod evaluate;
mod failure;
mod freeze;
mod node;
mod series;
mod table;
mod unify;

pub use evaluate::OpenTerms;
pub use failure::{Clash, Failure, MAX_NODES};
use freeze::Marks;
use node::Cell;
pub use node::Node;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use table::Table;
use unify::Task;

use crate::structure::ATOM;
use crate::{Feature, Place, Signature, Structure, TypeId};

/// A fresh copy of a structure in scratch space.
#[derive(Clone, Copy, Debug)]
pub struct Loaded(u32);

impl Loaded {
    /// `structure` is the one that was loaded.
    pub fn roots(self, structure: &Structure) -> impl Iterator<Item = Node> {
        (0..structure.root_count()).map(move |root| self.node(structure.root(root)))
    }

    #[inline]
    pub fn node(self, place: Place) -> Node {
        Node(if place.0 & ATOM == 0 { place.0 + self.0 } else { place.0 })
    }
}

#[derive(Debug)]
pub struct Unifier {
    pub signature: Signature,
    /// The work of evaluation, for the caller to take.
    pub reduction_steps: usize,
    /// Whether [descending](Self::descend) gives a value the type that introduces the feature.
    pub infers_types: bool,
    open_terms: OpenTerms,
    table: Table,
    arcs: Vec<(Feature, Node)>,
    /// The number of arcs at the last snapshot. Later ones may be changed in place.
    old_arcs: usize,
    marks: Marks,
    meets: FxHashMap<(TypeId, TypeId), Option<TypeId>>,
    tasks: Vec<Task>,
    clashes: Vec<(u32, TypeId, TypeId)>,
}

impl Unifier {
    pub fn new(signature: Signature) -> Self {
        Self {
            signature,
            reduction_steps: 0,
            infers_types: true,
            open_terms: OpenTerms::default(),
            table: Table::default(),
            arcs: Vec::new(),
            old_arcs: 0,
            marks: Marks::default(),
            meets: FxHashMap::default(),
            tasks: Vec::new(),
            clashes: Vec::new(),
        }
    }

    /// Runs `work` and then undoes all that it did. Its nodes must not be used afterwards.
    pub fn probe<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.transact(work, |_| false)
    }

    /// Runs `work`, and undoes what it did if it fails.
    pub fn attempt<T, E>(&mut self, work: impl FnOnce(&mut Self) -> Result<T, E>) -> Result<T, E> {
        self.transact(work, Result::is_ok)
    }

    fn transact<T>(&mut self, work: impl FnOnce(&mut Self) -> T, keep: fn(&T) -> bool) -> T {
        let (snapshot, arcs) = (self.table.snapshot(), self.arcs.len());
        let outer = std::mem::replace(&mut self.old_arcs, arcs);
        let result = work(self);
        self.old_arcs = outer;
        if keep(&result) {
            self.table.commit(snapshot);
        } else {
            self.table.roll_back(snapshot);
            self.arcs.truncate(arcs);
        }
        result
    }

    pub fn node_count(&self) -> usize {
        self.table.len()
    }

    pub fn load(&mut self, structure: &Structure) -> Loaded {
        let loaded = Loaded(self.table.len() as u32);
        let (nodes, arcs) = structure.parts();
        let base = self.arcs.len() as u32;
        let mut last = base;
        self.table.extend(nodes.iter().map(move |&[ty, end]| {
            let start = last;
            last = base + end;
            Cell { ty: TypeId(ty), start, end: last }
        }));
        self.arcs
            .extend(arcs.iter().map(move |&[f, value]| (Feature(f), loaded.node(Place(value)))));
        loaded
    }

    /// Loads a structure and gives its first root.
    pub fn load_root(&mut self, structure: &Structure) -> Node {
        self.load(structure).node(structure.root(0))
    }

    /// Loads a structure and gives all its roots.
    pub fn load_roots(&mut self, structure: &Structure) -> SmallVec<[Node; 8]> {
        self.load(structure).roots(structure).collect()
    }

    /// A node of this type that does not obey its constraint yet.
    pub fn bare_node(&mut self, ty: TypeId) -> Node {
        if self.signature.is_atomic(ty) {
            Node(ty.0 | ATOM)
        } else {
            self.table.extend(std::iter::once(Cell::bare(ty)));
            Node(self.table.len() as u32 - 1)
        }
    }

    /// The representative of the node's class; an atom if its type is atomic.
    #[inline]
    pub fn find(&mut self, node: Node) -> Node {
        let (node, cell) = self.resolve(node);
        if self.signature.is_atomic(cell.ty) { Node(cell.ty.0 | ATOM) } else { node }
    }

    #[inline]
    fn resolve(&mut self, node: Node) -> (Node, Cell) {
        if node.is_atom() {
            return (node, Cell::bare(TypeId(node.0 & !ATOM)));
        }
        self.table.find(node)
    }

    pub fn type_of(&mut self, node: Node) -> TypeId {
        self.resolve(node).1.ty
    }

    pub fn arcs(&mut self, node: Node) -> &[(Feature, Node)] {
        let range = self.resolve(node).1.arcs();
        &self.arcs[range]
    }

    pub fn get(&mut self, node: Node, feature: Feature) -> Option<Node> {
        let arcs = self.arcs(node);
        arcs.binary_search_by_key(&feature, |arc| arc.0).ok().map(|index| arcs[index].1)
    }

    /// Makes the node's type at least this specific.
    pub fn constrain(&mut self, node: Node, ty: TypeId) -> Result<(), Failure> {
        let (root, old) = self.resolve(node);
        if self.signature.subsumes_type(ty, old.ty) {
            return Ok(());
        }
        // Most equations of a grammar give an atom to a value of which nothing is known yet.
        if old.ty == TypeId::TOP && old.arcs().is_empty() && self.signature.is_atomic(ty) {
            self.table.set(root, Cell::bare(ty));
            return Ok(());
        }
        let other = self.node(ty)?;
        self.equate(node, other)
    }

    /// The value of a feature, which is added, and its type inferred, if the node lacks it.
    pub fn descend(&mut self, node: Node, feature: Feature) -> Result<Node, Failure> {
        if self.infers_types {
            self.constrain(node, self.signature.introducer(feature))?;
        }
        let (root, cell) = self.resolve(node);
        let place = match self.arcs[cell.arcs()].binary_search_by_key(&feature, |arc| arc.0) {
            Ok(index) => return Ok(self.arcs[cell.start as usize + index].1),
            Err(index) => index,
        };
        if self.signature.is_atomic(cell.ty) || cell.ty.is_term() && feature != Feature::ARGUMENTS {
            self.begin();
            self.clashes.push((0, cell.ty, TypeId::RECORD));
            return Err(Failure::Clash);
        }
        let value = self.bare_node(TypeId::TOP);
        let mut start = cell.start as usize;
        if start < self.old_arcs || cell.end as usize != self.arcs.len() {
            start = self.arcs.len();
            self.arcs.extend_from_within(cell.arcs());
        }
        self.arcs.insert(start + place, (feature, value));
        let grown = Cell { ty: cell.ty, start: start as u32, end: self.arcs.len() as u32 };
        self.table.set(root, grown);
        Ok(value)
    }

    /// [Descends](Self::descend) a whole path.
    pub fn descend_path(&mut self, node: Node, path: &[Feature]) -> Result<Node, Failure> {
        path.iter().try_fold(node, |node, &feature| self.descend(node, feature))
    }

    /// Replaces the type and arcs of a value, wherever it is shared.
    fn overwrite(&mut self, node: Node, ty: TypeId, arcs: &[(Feature, Node)]) {
        let (root, start) = (self.resolve(node).0, self.arcs.len() as u32);
        self.arcs.extend_from_slice(arcs);
        self.table.set(root, Cell { ty, start, end: self.arcs.len() as u32 });
    }

    /// Takes these features off one value.
    pub fn strip(&mut self, node: Node, features: &[Feature]) {
        let (root, cell) = self.resolve(node);
        if !self.arcs[cell.arcs()].iter().any(|arc| features.contains(&arc.0)) {
            return;
        }
        let start = self.arcs.len() as u32;
        for index in cell.arcs() {
            let arc = self.arcs[index];
            if !features.contains(&arc.0) {
                self.arcs.push(arc);
            }
        }
        self.table.set(root, Cell { ty: cell.ty, start, end: self.arcs.len() as u32 });
    }
}
