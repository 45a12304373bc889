//! Descriptions without variables, which are tested by subsumption: the terms of LP statements
//! and the literals of `where`.

use idlp_fs::{Feature, Signature, Structure, TypeId, Unifier};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::describe::{Scope, Unsatisfiable, type_of};
use crate::model::Description;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RequirementId(u32);

/// One path equation of a predicate. A predicate subsumes a well-formed value exactly if the
/// value meets all its requirements, so a suspended check is what is left of some of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Requirement {
    Type(TypeId),
    Feature(Feature, RequirementId),
}

/// Whether a predicate holds of every instance of a description, of none, or perhaps of some.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Always,
    Never,
    Perhaps,
}

#[derive(Debug, Default)]
pub struct Predicates {
    predicates: IndexMap<Structure, Vec<RequirementId>, FxBuildHasher>,
    requirements: IndexSet<Requirement, FxBuildHasher>,
}

impl Predicates {
    /// Descriptions that say the same get one id.
    pub(crate) fn intern(
        &mut self,
        unifier: &mut Unifier,
        description: &Description,
    ) -> Result<PredicateId, Unsatisfiable> {
        let structure = Scope::standalone(unifier, description)?;
        if let Some(index) = self.predicates.get_index_of(&structure) {
            return Ok(PredicateId(index as u32));
        }
        let mut intern =
            |requirement| RequirementId(self.requirements.insert_full(requirement).0 as u32);
        let mut requirements = Vec::new();
        for equation in &description.equations {
            let ty = type_of(&mut unifier.signature, &equation.value);
            if ty != TypeId::TOP || unifier.signature.is_typed() {
                let last = intern(Requirement::Type(ty));
                let path = equation.path.iter();
                requirements
                    .push(path.rfold(last, |rest, &f| intern(Requirement::Feature(f, rest))));
            }
        }
        Ok(PredicateId(self.predicates.insert_full(structure, requirements).0 as u32))
    }

    pub fn structure(&self, id: PredicateId) -> &Structure {
        self.predicates.get_index(id.0 as usize).expect("a predicate of this grammar").0
    }

    pub fn requirements(&self, id: PredicateId) -> &[RequirementId] {
        &self.predicates[id.0 as usize]
    }

    pub fn requirement(&self, id: RequirementId) -> Requirement {
        self.requirements[id.0 as usize]
    }

    pub fn verdict(&self, signature: &Signature, id: PredicateId, value: &Structure) -> Verdict {
        if !signature.may_unify(self.structure(id), value) {
            Verdict::Never
        } else if signature.subsumes_at(self.structure(id), value, value.root(0)) {
            Verdict::Always
        } else {
            Verdict::Perhaps
        }
    }
}
