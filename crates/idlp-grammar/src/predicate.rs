//! Descriptions without variables, which are tested by subsumption: the terms of LP statements
//! and the literals of `where`.

use idlp_fs::{Feature, Signature, Structure, TypeId, Unifier};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use crate::describe::{Scope, Unsatisfiable, type_of};
use crate::model::{Description, Mark, Value};
use crate::{Formula, Specifications, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct PredicateId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RequirementId(u32);

/// One path equation of a predicate. Whether a predicate holds of a well-formed value is a formula
/// over its requirements, so a suspended check is what is left of some of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Requirement {
    Type(TypeId),
    /// The value [says more](crate::says_more) than this type.
    Beyond(TypeId),
    Feature(Feature, RequirementId),
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Predicate {
    structure: Structure,
    specifications: Specifications,
    /// Whether it holds only of heads, or only of other daughters.
    head: Option<bool>,
}

#[derive(Debug, Default)]
pub struct Predicates {
    predicates: IndexMap<Predicate, Formula<RequirementId>, FxBuildHasher>,
    requirements: IndexSet<Requirement, FxBuildHasher>,
    /// Some will speak of heads, so a head needs a slot of its own.
    pub(crate) tell_heads_apart: bool,
}

impl Predicates {
    pub(crate) fn is_empty(&self) -> bool {
        self.predicates.is_empty()
    }

    /// Descriptions that say the same get one id.
    pub(crate) fn intern(
        &mut self,
        unifier: &mut Unifier,
        description: &Description,
    ) -> Result<PredicateId, Unsatisfiable> {
        self.intern_for(unifier, description, None)
    }

    /// The same for a description of heads alone, or of other daughters alone.
    pub(crate) fn intern_for(
        &mut self,
        unifier: &mut Unifier,
        description: &Description,
        head: Option<bool>,
    ) -> Result<PredicateId, Unsatisfiable> {
        let structure = Scope::standalone(unifier, description)?;
        let specifications = Specifications::new(&unifier.signature, description);
        let predicate = Predicate { structure, specifications, head };
        if let Some(index) = self.predicates.get_index_of(&predicate) {
            return Ok(PredicateId(index as u32));
        }
        let tests = &predicate.specifications.formula;
        let mut parts =
            vec![tests.substitute(&mut |(path, ty)| self.at(path, Requirement::Beyond(*ty)))];
        for equation in description.equations.iter().filter(|e| !matches!(e.value, Value::Mark(_)))
        {
            let ty = type_of(&mut unifier.signature, &equation.value);
            if ty != TypeId::TOP || unifier.signature.is_typed() {
                parts.push(self.at(&equation.path, Requirement::Type(ty)));
            }
        }
        Ok(PredicateId(self.predicates.insert_full(predicate, Formula::all(parts)).0 as u32))
    }

    /// The `[not F]` in a category of a rule, which unification cannot see to.
    pub(crate) fn intern_tests(
        &mut self,
        unifier: &mut Unifier,
        category: &Description,
    ) -> Option<PredicateId> {
        if !category.has(Mark::Unspecified) {
            return None;
        }
        let mut tests = category.clone();
        tests.equations.retain(|equation| equation.value == Value::Mark(Mark::Unspecified));
        Some(self.intern(unifier, &tests).expect("marks cannot clash"))
    }

    fn at(&mut self, path: &[Feature], last: Requirement) -> Formula<RequirementId> {
        let mut intern = |each| RequirementId(self.requirements.insert_full(each).0 as u32);
        let last = intern(last);
        Formula::Literal(path.iter().rfold(last, |rest, &f| intern(Requirement::Feature(f, rest))))
    }

    fn get(&self, id: PredicateId) -> &Predicate {
        self.predicates.get_index(id.0 as usize).expect("a predicate of this grammar").0
    }

    pub fn structure(&self, id: PredicateId) -> &Structure {
        &self.get(id).structure
    }

    pub(crate) fn type_of(&self, id: PredicateId) -> TypeId {
        let structure = self.structure(id);
        structure.type_at(structure.root(0))
    }

    pub fn requirements(&self, id: PredicateId) -> &Formula<RequirementId> {
        &self.predicates[id.0 as usize]
    }

    pub fn requirement(&self, id: RequirementId) -> Requirement {
        self.requirements[id.0 as usize]
    }

    /// Whether it speaks of such a daughter at all.
    pub fn concerns(&self, id: PredicateId, is_head: bool) -> bool {
        self.get(id).head.is_none_or(|head| head == is_head)
    }

    /// It does not ask whom the predicate [concerns](Self::concerns).
    pub(crate) fn judge(
        &self,
        signature: &Signature,
        id: PredicateId,
        value: &Structure,
    ) -> Verdict {
        let Predicate { structure, specifications, .. } = self.get(id);
        let verdict = if !signature.may_unify(structure, value) {
            Verdict::Never
        } else if signature.subsumes_at(structure, value, value.root(0)) {
            Verdict::Always
        } else {
            Verdict::Perhaps
        };
        specifications.refine(verdict, signature, value)
    }

    /// For a value that may or may not be a head.
    pub fn verdict(&self, signature: &Signature, id: PredicateId, value: &Structure) -> Verdict {
        match self.judge(signature, id, value) {
            Verdict::Always if self.get(id).head.is_some() => Verdict::Perhaps,
            verdict => verdict,
        }
    }

    /// Whether the first holds of all that the second holds of.
    pub(crate) fn subsumes(&self, signature: &Signature, ids: [PredicateId; 2]) -> bool {
        let [general, Predicate { structure, specifications, head }] = ids.map(|id| self.get(id));
        (general.head.is_none() || general.head == *head)
            && signature.subsumes(&general.structure, structure)
            && general.specifications.follow_from(signature, structure, specifications)
    }

    /// For a message; `show` writes a structure.
    pub fn text(
        &self,
        signature: &Signature,
        id: PredicateId,
        show: impl Fn(&Structure) -> String,
    ) -> String {
        let Predicate { structure, specifications, head } = self.get(id);
        let mut text = String::from(if *head == Some(true) { "^" } else { "" });
        let root = structure.root(0);
        let says_nothing =
            structure.type_at(root) == TypeId::TOP && structure.arcs(root).len() == 0;
        if !says_nothing || text.is_empty() && specifications.is_empty() {
            text += &show(structure);
        }
        if !specifications.is_empty() {
            text += &specifications.text(signature);
        }
        text
    }
}
