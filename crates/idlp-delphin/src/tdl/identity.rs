//! The unifier keeps no identity for a string, or for the values of a type without features or
//! subtypes. Where identity matters, the type gets a subtype that the grammar cannot name.

use idlp_fs::{Kind, TypeId, Vocabulary};
use idlp_grammar::model::{Description, TypeDeclaration};
use rustc_hash::{FxHashMap, FxHashSet};

use super::config::Config;
use super::names::lower;

pub(crate) fn hidden_subtype(vocabulary: &mut Vocabulary, parent: TypeId) -> TypeDeclaration {
    let name = format!("<{}>", vocabulary.type_name(parent));
    let (ty, constraint) = (vocabulary.intern_type(Kind::Type, &name), Description::default());
    TypeDeclaration { ty, supertypes: vec![parent], span: constraint.span, constraint }
}

/// The variables of an MRS are told apart by identity alone.
pub(super) fn keep_variables_apart(
    config: &Config,
    vocabulary: &mut Vocabulary,
    types: &mut Vec<TypeDeclaration>,
) {
    let name = lower(config.word("semarg-type").map_or("semarg", |(name, _)| name));
    let mut stack = Vec::from_iter(vocabulary.find_type(Kind::Category, &name));
    let (mut subtypes, mut done) =
        (FxHashMap::<TypeId, Vec<TypeId>>::default(), FxHashSet::default());
    for TypeDeclaration { ty, supertypes, constraint, .. } in &*types {
        for &parent in supertypes {
            subtypes.entry(parent).or_default().push(*ty);
        }
        if constraint.equations.iter().any(|each| !each.path.is_empty()) {
            done.insert(*ty);
        }
    }
    while let Some(parent) = stack.pop() {
        if !done.insert(parent) {
            continue;
        }
        match subtypes.get(&parent) {
            Some(subtypes) => stack.extend(subtypes),
            None => types.push(hidden_subtype(vocabulary, parent)),
        }
    }
}
