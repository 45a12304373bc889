//! The type lattice with its appropriateness conditions and constraints.

mod names;
mod sets;
mod strings;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

pub use self::names::{Combination, Operator};
use self::strings::Strings;
use crate::hierarchy::{Entry, Hierarchy, has_bit, includes};
use crate::logic::Term;
use crate::terms::Terms;
use crate::{Declarations, Feature, HierarchyError, Structure, TypeId, Vocabulary};

#[derive(Clone, Debug)]
pub(crate) enum Constraint {
    None,
    /// Not expanded yet.
    Pending,
    Expanded(Structure),
}

/// The types of one grammar.
///
/// A type that stands for a missing greatest lower bound or a disjunction is derived when it is
/// first needed, since all of them may be exponentially many. A clone is cheap, and derives
/// further types for itself alone.
#[derive(Clone, Debug)]
pub struct Signature {
    hierarchy: Arc<Hierarchy>,
    constraints: Arc<Vec<Constraint>>,
    introducers: Arc<Vec<TypeId>>,
    /// The code of each derived type, with the most specific declared types above it.
    derived: IndexMap<Arc<[u64]>, Arc<[TypeId]>, FxBuildHasher>,
    /// The vocabulary's terms, and those that evaluation has made.
    pub(crate) terms: Terms,
    strings: Strings,
}

impl Signature {
    /// The constraint of every type that [has features](Self::has_features) is pending until it
    /// is [set](Self::set_constraint). An error comes with the vocabulary, for its message.
    pub fn new(
        vocabulary: Vocabulary,
        declared: &Declarations,
    ) -> Result<Self, (HierarchyError, Box<Vocabulary>)> {
        let hierarchy = Hierarchy::new(vocabulary, declared)?;
        let pending =
            |entry: &Entry| if entry.has_features { Constraint::Pending } else { Constraint::None };
        let mut introducers = vec![Vec::new(); hierarchy.vocabulary.features().len()];
        if declared.typed {
            let built_in = [(TypeId::CONS, Feature::FIRST), (TypeId::CONS, Feature::REST)];
            for &(ty, feature) in declared.features.iter().chain(&built_in) {
                introducers[feature.index()].push(ty);
            }
        }
        let mut signature = Self {
            constraints: Arc::new(hierarchy.entries.iter().map(pending).collect()),
            terms: hierarchy.vocabulary.terms.clone(),
            hierarchy: Arc::new(hierarchy),
            introducers: Arc::default(),
            derived: IndexMap::default(),
            strings: Strings::default(),
        };
        let introducers = introducers.iter().map(|types| signature.join(types)).collect();
        signature.introducers = Arc::new(introducers);
        Ok(signature)
    }

    pub fn vocabulary(&self) -> &Vocabulary {
        &self.hierarchy.vocabulary
    }

    pub fn is_typed(&self) -> bool {
        self.hierarchy.typed
    }

    pub fn has_terms(&self) -> bool {
        !self.terms.is_empty()
    }

    /// Whether there is anything to [evaluate](crate::Unifier::evaluate).
    pub fn has_open_terms(&self) -> bool {
        self.terms.any_is_open
    }

    pub fn term(&self, ty: TypeId) -> Option<&Term> {
        self.terms.get(ty)
    }

    /// Roughly the bytes of the terms and strings that it has added.
    pub fn memory(&self) -> usize {
        self.terms.memory - self.vocabulary().terms.memory + self.strings.memory
    }

    /// Equal for structures that differ only in the bound names of their terms.
    pub fn nameless(&self, structure: &Structure) -> Structure {
        if self.has_terms() {
            structure.retyped(|ty| self.terms.class(ty))
        } else {
            structure.clone()
        }
    }

    /// The declared types, each after its supertypes.
    pub fn declared_types(&self) -> &[TypeId] {
        &self.hierarchy.order
    }

    pub fn is_declared(&self, ty: TypeId) -> bool {
        self.entry(ty).is_some()
    }

    /// The immediate declared supertypes.
    pub fn parents(&self, ty: TypeId) -> Vec<TypeId> {
        match self.entry(ty) {
            Some(_) => self.hierarchy.parents(ty).collect(),
            None if ty.is_term() => vec![TypeId::TOP],
            None if ty.is_new_string() => vec![TypeId::STRING],
            None => self.derived_parents(ty).to_vec(),
        }
    }

    /// Whether the type has no subtype and can bear no feature. Such values are compared by
    /// type alone: sharing one says nothing.
    #[inline]
    pub fn is_atomic(&self, ty: TypeId) -> bool {
        let is_closed = || ty.is_new_string() || ty.is_term() && !ty.is_open_term();
        self.entry(ty).map_or_else(is_closed, |entry| entry.atomic)
    }

    /// Whether it is a leaf with one parent and no features, that no disjunction names.
    pub fn is_plain_leaf(&self, ty: TypeId) -> bool {
        self.code(ty).is_err() && !ty.is_term()
    }

    /// Whether a declared type has no subtype. Two such are compatible only if they are equal.
    #[inline]
    pub fn is_leaf(&self, ty: TypeId) -> bool {
        self.entry(ty).is_some_and(|entry| entry.leaf)
    }

    /// Whether a declared type declares or inherits a feature.
    pub fn has_features(&self, ty: TypeId) -> bool {
        self.entry(ty).is_some_and(|entry| entry.has_features)
    }

    /// The most general type that can bear the feature.
    pub fn introducer(&self, feature: Feature) -> TypeId {
        self.introducers[feature.index()]
    }

    /// The expanded constraint of a declared type.
    pub fn constraint(&self, ty: TypeId) -> Option<&Structure> {
        match self.constraints.get(ty.index()) {
            Some(Constraint::Expanded(structure)) => Some(structure),
            _ => None,
        }
    }

    pub fn is_pending(&self, ty: TypeId) -> bool {
        matches!(self.constraints.get(ty.index()), Some(Constraint::Pending))
    }

    pub fn set_constraint(&mut self, ty: TypeId, constraint: Option<Structure>) {
        Arc::make_mut(&mut self.constraints)[ty.index()] =
            constraint.map_or(Constraint::None, Constraint::Expanded);
    }

    #[inline]
    fn entry(&self, ty: TypeId) -> Option<&Entry> {
        self.hierarchy.entries.get(ty.index())
    }

    pub(crate) fn derived_parents(&self, ty: TypeId) -> &Arc<[TypeId]> {
        &self.derived[ty.index() - self.hierarchy.entries.len()]
    }

    /// The type's code, or for an uncoded leaf the bit of its parent.
    #[inline]
    fn code(&self, ty: TypeId) -> Result<&[u64], u32> {
        match self.entry(ty) {
            Some(entry) if entry.coded => Ok(self.hierarchy.code(entry.bit)),
            Some(entry) => Err(entry.bit),
            None if ty.is_term() => Err(self.hierarchy.entries[TypeId::TOP.index()].bit),
            None if ty.is_new_string() => Err(self.hierarchy.entries[TypeId::STRING.index()].bit),
            None => {
                let index = ty.index() - self.hierarchy.entries.len();
                Ok(self.derived.get_index(index).expect("a type of this signature").0)
            }
        }
    }

    #[inline]
    pub fn subsumes_type(&self, general: TypeId, specific: TypeId) -> bool {
        if general == specific || general == TypeId::TOP {
            return true;
        }
        let Ok(code) = self.code(general) else {
            return general.is_term() && self.terms.class(general) == self.terms.class(specific);
        };
        match self.entry(specific) {
            Some(entry) => has_bit(code, entry.bit),
            None if specific.is_new_string() => self.subsumes_type(general, TypeId::STRING),
            None => self.code(specific).is_ok_and(|specific| includes(code, specific)),
        }
    }

    /// Whether the types have a common subtype, or are terms that may yet become equal.
    #[inline]
    pub fn compatible(&self, a: TypeId, b: TypeId) -> bool {
        a == b || a == TypeId::TOP || b == TypeId::TOP || self.codes_overlap(a, b)
    }

    /// For two different types.
    fn codes_overlap(&self, a: TypeId, b: TypeId) -> bool {
        if self.is_leaf(a) && self.is_leaf(b) {
            return false;
        }
        match (self.code(a), self.code(b)) {
            (Ok(a), Ok(b)) => a.iter().zip(b).any(|(a, b)| a & b != 0),
            (Ok(code), Err(bit)) | (Err(bit), Ok(code)) => has_bit(code, bit),
            (Err(_), Err(_)) => {
                a.is_term()
                    && b.is_term()
                    && (a.is_open_term() || b.is_open_term() || self.subsumes_type(a, b))
            }
        }
    }

    /// The greatest lower bound.
    pub fn meet(&mut self, a: TypeId, b: TypeId) -> Option<TypeId> {
        if self.subsumes_type(a, b) {
            return Some(b);
        }
        if self.subsumes_type(b, a) {
            return Some(a);
        }
        let (a, b) = (self.code(a).ok()?, self.code(b).ok()?);
        let code: Vec<_> = a.iter().zip(b).map(|(a, b)| a & b).collect();
        code.iter().any(|&word| word != 0).then(|| self.type_with_code(&code))
    }

    /// The type that covers these types and no others; `top` if there are none.
    ///
    /// # Panics
    /// If one of them was not [declared as disjoined](Declarations::disjoined).
    pub fn join(&mut self, types: &[TypeId]) -> TypeId {
        let mut union: Vec<u64> = Vec::new();
        for &ty in types {
            let code = self.code(ty).expect("a disjoined type has a code");
            union.resize(code.len(), 0);
            for (union, word) in union.iter_mut().zip(code) {
                *union |= word;
            }
        }
        if union.is_empty() { TypeId::TOP } else { self.type_with_code(&union) }
    }

    fn type_with_code(&mut self, code: &[u64]) -> TypeId {
        if let Some(&ty) = self.hierarchy.by_code.get(code) {
            return ty;
        }
        let index = self.derived.get_index_of(code).unwrap_or_else(|| {
            self.derived.insert_full(code.into(), self.hierarchy.above(code).into()).0
        });
        TypeId((self.hierarchy.entries.len() + index) as u32)
    }
}
