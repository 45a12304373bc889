//! The state that all passes share, and the questions that they ask of types and descriptions.

mod cases;
mod instance;

use idlp_fs::{Feature, MAX_NODES, Node, Signature, Structure, TypeId, Unifier};
use idlp_grammar::describe::Scope;
use idlp_grammar::model::{Description, Equation, Expansion, Gpsg, Mark, Value};
use idlp_grammar::{Specifications, Verdict};
use idlp_source::Diagnostic;

pub use self::cases::{Case, OnClash};
use crate::equations::{EquationGraph, untyped};
use crate::limits::{Error, Result};
use crate::schema::{MOTHER, RuleSchema, variable_of};

/// Roughly the most equations that are solved in one pass, beyond [`STEPS_PER_RULE`] for each rule.
const MAX_STEPS: usize = 30_000_000;
const STEPS_PER_RULE: usize = 2000;

pub struct Expander<'a> {
    pub unifier: &'a mut Unifier,
    pub gpsg: &'a Gpsg,
    /// An LP statement tests `^`, so `^A` and `A` do not say the same.
    pub orders_heads: bool,
    /// Takes the warnings, and the statements that match nothing.
    pub report: Expansion,
    /// The signature of an [`EquationGraph`].
    pub untyped: Signature,
    work: Work,
    max_steps: usize,
}

#[derive(Default)]
struct Work {
    steps: usize,
    met_node_limit: bool,
}

impl<'a> Expander<'a> {
    pub fn new(unifier: &'a mut Unifier, gpsg: &'a Gpsg, rules: usize) -> Self {
        let (untyped, report) = (untyped(&unifier.signature), Expansion::default());
        let max_steps = MAX_STEPS + STEPS_PER_RULE * rules;
        Self {
            unifier,
            gpsg,
            orders_heads: false,
            report,
            untyped,
            work: Work::default(),
            max_steps,
        }
    }

    pub fn signature(&self) -> &Signature {
        &self.unifier.signature
    }

    pub fn begin_pass(&mut self) {
        self.work.steps = 0;
    }

    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.work.steps += steps;
        if self.work.met_node_limit {
            Err(Error::Limit(format!("{MAX_NODES} nodes in one rule")))
        } else if self.work.steps > self.max_steps {
            Err(Error::Limit(format!("{} steps of work", self.max_steps)))
        } else {
            Ok(())
        }
    }

    /// A description as a structure to test subsumption with. Its variables, and terms with any, are left out.
    pub fn test(&mut self, description: &Description) -> Result<Structure> {
        let mut description = description.clone();
        description.equations.retain(|equation| !equation.path.contains(&Feature::ARGUMENTS));
        let is_open = |e: &&mut Equation| variable_of(e).is_some() || e.value.is_open_term();
        for equation in description.equations.iter_mut().filter(is_open) {
            equation.value = Value::Type(TypeId::TOP);
        }
        Ok(Scope::standalone(self.unifier, &description).map_err(Diagnostic::from)?)
    }

    /// Whether a test subsumes a member of a rule now, never can, or may come to in a parse.
    pub fn verdict(&self, test: &Structure, case: &Case, position: usize) -> Verdict {
        match &case.structures[position] {
            Some(member) if self.signature().subsumes(test, member) => Verdict::Always,
            Some(member) if self.signature().may_unify(test, member) => Verdict::Perhaps,
            _ => Verdict::Never,
        }
    }

    /// The same for a literal, whose `[F]` and `[not F]` are not in its test.
    pub fn literal_verdict(
        &self,
        literal: &Description,
        test: &Structure,
        case: &Case,
        position: usize,
    ) -> Verdict {
        let (signature, verdict) = (self.signature(), self.verdict(test, case, position));
        let refine =
            |member| Specifications::new(signature, literal).refine(verdict, signature, member);
        case.structures[position].as_ref().map_or(verdict, refine)
    }

    pub fn bears(&self, ty: TypeId, feature: Feature) -> bool {
        let signature = self.signature();
        !signature.is_atomic(ty) && signature.subsumes_type(signature.introducer(feature), ty)
    }

    pub fn is_from_head_convention(&self, equation: &Equation) -> bool {
        self.gpsg.heads.iter().any(|head| head.span == equation.span)
    }

    /// Tells whether a rule mentions a path in the member at a position. The sharing that the head
    /// feature convention added is no mention. What a coordination covers is mentioned in all its members.
    pub fn mentions(&self, schema: &RuleSchema) -> impl FnMut(usize, &[Feature]) -> bool + use<> {
        let mut graph = EquationGraph::new(&self.untyped);
        let mut roots = vec![Node::ABSENT; schema.members.len()];
        for at in schema.positions() {
            let equations = schema.members[at].equations().iter();
            roots[at] = graph.add(equations.filter(|e| !self.is_from_head_convention(e)));
        }
        let is_conjunct =
            |&at: &usize| schema.members[at].category().is_some_and(|c| c.has(Mark::Conjunct));
        let mut coordinated: Vec<_> = schema.positions().filter(is_conjunct).collect();
        if !coordinated.is_empty() {
            coordinated.push(MOTHER);
        }
        move |position, path| {
            graph.mentions(roots[position], path)
                || coordinated.contains(&position)
                    && !coordinated.iter().any(|&at| graph.mentions(roots[at], path))
        }
    }
}

/// Values that can be written and whose conjunction is the type, which itself may have no name.
pub fn type_as_values(signature: &mut Signature, ty: TypeId) -> Vec<Value> {
    if signature.is_declared(ty) || ty.is_term() {
        return vec![Value::Type(ty)];
    }
    let parents = signature.parents(ty);
    let meet = parents.iter().try_fold(TypeId::TOP, |meet, &parent| signature.meet(meet, parent));
    let mut disjuncts: Vec<TypeId> = Vec::new();
    for &other in signature.declared_types() {
        let is_covered = disjuncts.iter().any(|&known| signature.subsumes_type(known, other));
        if signature.subsumes_type(ty, other) && !is_covered {
            disjuncts.push(other);
        }
    }
    // Types with features cannot be joined by `|`; the features that the value bears imply the type.
    let is_open = disjuncts.contains(&TypeId::RECORD);
    if meet == Some(ty) || is_open || disjuncts.iter().any(|&each| signature.has_features(each)) {
        let negation = signature.exclusions(ty).map(|types| Value::Not(types.into()));
        return parents.into_iter().map(Value::Type).chain(negation).collect();
    }
    vec![Value::AnyOf(disjuncts.into())]
}
