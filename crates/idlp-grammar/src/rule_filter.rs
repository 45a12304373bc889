//! The rule filter: the daughters that a mother or a word may match.
//!
//! A daughter's description is flattened into *tests*, each a path and a type. A category is walked
//! once, and each daughter is then asked about by its tests alone.

use idlp_fs::{Feature, Place, Signature, Structure, TypeId};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::discrimination::Discrimination;
use crate::relation::Relation;
use crate::{Symbol, SymbolSet, Symbols};

/// The most paths in all, and the most nodes of one structure that are looked at. Paths ignore
/// sharing, so they can be exponentially many. What is left out passes the filter.
const MAX_PATHS: PathId = 4096;
const MAX_NODES: usize = 400;

/// The number of a path. The empty one is 0.
type PathId = u32;

#[derive(Debug)]
pub(crate) struct RuleFilter {
    /// By mother or word.
    pub slots: Relation<Symbol>,
    tests: Tests,
}

#[derive(Debug)]
struct Tests {
    /// From a path and one more feature to the longer path.
    paths: FxHashMap<(PathId, Feature), PathId>,
    by_slot: Relation<(PathId, TypeId)>,
}

/// Gives `found` the type at each path that `extend` has a number for, breadth first.
fn walk(
    structure: &Structure,
    mut extend: impl FnMut(PathId, Feature) -> Option<PathId>,
    mut found: impl FnMut(PathId, TypeId),
) {
    let mut queue: SmallVec<[(PathId, Place); 32]> = smallvec![(0, structure.root(0))];
    found(0, structure.type_at(structure.root(0)));
    for next in 0..MAX_NODES {
        let Some(&(path, place)) = queue.get(next) else { return };
        // Terms are compared whole, when their arguments are filled in.
        for (feature, value) in structure.arcs(place).filter(|arc| arc.0 != Feature::ARGUMENTS) {
            let Some(longer) = extend(path, feature) else { continue };
            found(longer, structure.type_at(value));
            if value.index().is_some() && structure.arcs(value).len() > 0 {
                queue.push((longer, value));
            }
        }
    }
}

impl Tests {
    fn new(symbols: &Symbols, slots: &[Symbol]) -> Self {
        let (mut paths, mut tests) = (FxHashMap::default(), Vec::new());
        for &slot in slots {
            let extend = |path, feature| {
                let next = paths.len() as PathId + 1;
                if next < MAX_PATHS {
                    return Some(*paths.entry((path, feature)).or_insert(next));
                }
                paths.get(&(path, feature)).copied()
            };
            walk(symbols.structure(slot), extend, |path, ty| tests.push((slot, (path, ty))));
        }
        tests.retain(|&(_, (_, ty))| ty != TypeId::TOP);
        Self { paths, by_slot: Relation::new(symbols.count(), tests) }
    }

    /// A category's type at each path.
    fn types_of(&self, category: &Structure) -> Vec<TypeId> {
        let mut types = vec![TypeId::TOP; self.paths.len() + 1];
        let extend = |path, feature| self.paths.get(&(path, feature)).copied();
        walk(category, extend, |path, ty| types[path as usize] = ty);
        types
    }

    #[inline]
    fn pass(&self, slot: Symbol, types: &[TypeId], signature: &Signature) -> bool {
        self.by_slot
            .get(slot)
            .iter()
            .all(|&(path, ty)| signature.compatible(ty, types[path as usize]))
    }
}

impl RuleFilter {
    pub fn new(
        symbols: &Symbols,
        (mothers, slots): (&SymbolSet, &SymbolSet),
        signature: &Signature,
    ) -> Self {
        let (words, mut slots): (Vec<_>, Vec<_>) = slots.iter().partition(|&s| symbols.is_word(s));
        let tests = Tests::new(symbols, &slots);
        let by_type_alone = symbols.are_large();
        let leaves = |slot| {
            let tests = tests.by_slot.get(slot).iter().copied();
            tests.filter(move |&(_, ty)| signature.is_leaf(ty) && !by_type_alone)
        };
        slots.sort_by_cached_key(|&slot| symbols.type_of(slot));
        let groups = slots.chunk_by(|&a, &b| symbols.type_of(a) == symbols.type_of(b));
        let groups: FxHashMap<_, _> = groups
            .map(|slots| (symbols.type_of(slots[0]), Discrimination::new(slots, leaves)))
            .collect();
        let all: Vec<_> = groups.keys().copied().collect();
        let inner: Vec<_> = all.iter().copied().filter(|&ty| !signature.is_leaf(ty)).collect();
        let mut pairs: Vec<_> = words.into_iter().map(|word| (word, word)).collect();
        for mother in mothers.iter() {
            let (ty, types) = (symbols.type_of(mother), tests.types_of(symbols.structure(mother)));
            let (own, others) =
                if signature.is_leaf(ty) { (Some(&ty), &inner) } else { (None, &all) };
            let matching =
                others.iter().filter(|&&other| signature.compatible(ty, other)).chain(own);
            for group in matching.filter_map(|ty| groups.get(ty)) {
                let leaf_at =
                    |path: PathId| Some(types[path as usize]).filter(|&ty| signature.is_leaf(ty));
                for slot in group.candidates(leaf_at) {
                    if by_type_alone || tests.pass(slot, &types, signature) {
                        pairs.push((mother, slot));
                    }
                }
            }
        }
        Self { slots: Relation::new(symbols.count(), pairs), tests }
    }

    /// Those daughters of a mother that this instance of it may still match.
    pub fn narrowed(
        &self,
        (mother, instance): (Symbol, &Structure),
        signature: &Signature,
    ) -> impl Iterator<Item = Symbol> {
        let types = self.tests.types_of(instance);
        let slots = self.slots.get(mother).iter().copied();
        slots.filter(move |&slot| self.tests.pass(slot, &types, signature))
    }
}
