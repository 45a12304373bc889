//! A schema with what its members say as feature structures, and its division into cases.

use idlp_fs::{Signature, Structure, TypeId};
use idlp_grammar::model::Mark;
use idlp_grammar::{Specifications, Verdict};

use super::Expander;
use super::instance::Instance;
use crate::limits::{Result, check_cases};
use crate::schema::{Count, Member, RuleSchema};

/// A schema whose required members unify. It stands for some of the plain rules of a written rule.
#[derive(Clone)]
pub struct Case {
    pub schema: RuleSchema,
    /// By position: the member, with what the required ones say of it. `None` if it cannot occur.
    pub structures: Vec<Option<Structure>>,
    pub interference: Option<Interference>,
}

/// An optional daughter whose presence changes what other members say: in `X[F=?x] -> (A[F=?x & p])`,
/// the mother has `F=p` only if `A` is there.
#[derive(Clone)]
pub struct Interference {
    pub daughter: usize,
    /// All members at once, a root for each, unless some exclude each other.
    together: Option<Structure>,
}

/// What becomes of a case that new equations clash with.
#[derive(Clone, Copy, PartialEq)]
pub enum OnClash {
    Drop,
    /// It stays as it was. The equations are about the member at this position.
    Keep(usize),
}

impl Case {
    pub fn type_at(&self, position: usize) -> Option<TypeId> {
        self.structures[position].as_ref().map(|structure| structure.type_at(structure.root(0)))
    }

    fn clashing_daughter(&self) -> Option<usize> {
        self.schema.daughters().find(|&at| self.structures[at].is_none())
    }

    /// An interfering daughter, if the optional daughters cannot all be there at once.
    fn exclusive_daughter(&self) -> Option<usize> {
        self.interference.as_ref().filter(|i| i.together.is_none()).map(|i| i.daughter)
    }
}

/// Whether a member has a value where it says `[not F]`. Unification passes over such a clash.
fn breaks_own_tests(signature: &Signature, member: &Member, structure: &Structure) -> bool {
    let tests = member.category().map(|category| Specifications::new(signature, category));
    tests.is_some_and(|tests| !tests.hold(signature, structure))
}

fn structures(instance: &mut Instance) -> (Vec<Option<Structure>>, Option<Interference>) {
    let (schema, roots) = (instance.schema, instance.required.concat());
    let (required, is_shared) = (instance.freeze(&roots), schema.shared_variables());
    // Global variables that no required member has can still tie optional ones together.
    let mut is_unreached = vec![false; is_shared.len()];
    for variable in schema.global_variables() {
        let value = instance.value(variable);
        is_unreached[variable.0 as usize] = instance.unifier.place_of(value).is_none();
    }
    let (mut structures, mut interfering) = (vec![None; schema.members.len()], None);
    for at in schema.positions() {
        if let Some(&node) = instance.required[at].first() {
            structures[at] = Some(instance.freeze(&[node]));
            continue;
        }
        let variables: Vec<_> = schema.members[at].variables().map(|v| v.0 as usize).collect();
        let repeats = schema.count(at).most > 1;
        let is_tied = variables.iter().any(|&v| is_unreached[v] && (is_shared[v] || repeats));
        structures[at] = instance.with(at, |instance, node| {
            if is_tied || !variables.is_empty() && instance.freeze(&roots) != required {
                interfering.get_or_insert(at);
            }
            instance.freeze(&[node])
        });
    }
    let all = interfering.and_then(|_| instance.nodes(schema.positions()));
    let together = all.and_then(|roots| {
        for (at, &root) in schema.positions().zip(&roots) {
            let member = &schema.members[at];
            if member.category().is_some_and(|category| category.has(Mark::Unspecified)) {
                let structure = instance.freeze(&[root]);
                if breaks_own_tests(&instance.unifier.signature, member, &structure) {
                    return None;
                }
            }
        }
        Some(instance.freeze(&roots))
    });
    (structures, interfering.map(|daughter| Interference { daughter, together }))
}

impl Expander<'_> {
    /// `None` if the required members clash.
    pub fn analyse(&mut self, schema: RuleSchema) -> Result<Option<Case>> {
        let found = self.instantiate(&schema, |instance| Some(structures(instance)))?;
        Ok(found.map(|(structures, interference)| Case { schema, structures, interference }))
    }

    /// The same, with the optional daughters that clash ruled out.
    pub fn case(&mut self, schema: RuleSchema) -> Result<Option<Case>> {
        match self.analyse(schema)? {
            Some(mut case) if case.clashing_daughter().is_some() => {
                while let Some(at) = case.clashing_daughter() {
                    case.schema.members[at].count = Count::ABSENT;
                }
                self.analyse(case.schema)
            }
            case => Ok(case),
        }
    }

    /// The case with more of a daughter than the schema requires, and the case with no more.
    pub fn split(&mut self, schema: &RuleSchema, daughter: usize) -> Result<Vec<Case>> {
        let (mut with, mut without) = (schema.clone(), schema.clone());
        with.members[daughter].count.least += 1;
        without.members[daughter].count.most = schema.count(daughter).least;
        Ok(self.case(with)?.into_iter().chain(self.case(without)?).collect())
    }

    /// Splits a case until no optional daughter decides whether a test subsumes another member.
    pub fn split_for(&mut self, case: Case, tests: &[Structure]) -> Result<Vec<Case>> {
        let (mut pending, mut done) = (vec![case], Vec::new());
        while let Some(case) = pending.pop() {
            let may_come_true = |test: &Structure, together: &Option<Structure>| {
                case.schema.positions().enumerate().any(|(root, at)| {
                    let holds = |all| self.signature().subsumes_at(test, all, all.root(root));
                    case.schema.members[at].variables().next().is_some()
                        && self.verdict(test, &case, at) == Verdict::Perhaps
                        && together.as_ref().is_none_or(holds)
                })
            };
            if let Some(Interference { daughter, together }) = &case.interference
                && tests.iter().any(|test| may_come_true(test, together))
            {
                pending.extend(self.split(&case.schema, *daughter)?);
            } else {
                done.push(case);
            }
            check_cases(done.len())?;
        }
        Ok(done)
    }

    /// Adds equations by `edit`, and splits the case wherever a clash depends on an optional daughter.
    pub fn constrain(
        &mut self,
        case: Case,
        on_clash: OnClash,
        edit: impl Fn(&mut RuleSchema),
    ) -> Result<Vec<Case>> {
        let (mut pending, mut changed, mut clashing) = (vec![case], Vec::new(), Vec::new());
        let subject = if let OnClash::Keep(member) = on_clash { Some(member) } else { None };
        while let Some(old) = pending.pop() {
            check_cases(changed.len() + clashing.len())?;
            if subject.is_some_and(|at| old.schema.count(at).most == 0) {
                changed.push(old);
                continue;
            }
            let mut schema = old.schema.clone();
            edit(&mut schema);
            let Some(mut new) = self.analyse(schema)? else {
                clashing.push(old);
                continue;
            };
            for at in old.schema.positions() {
                let is_broken = |case: &Case| {
                    let (member, structure) = (&case.schema.members[at], &case.structures[at]);
                    structure
                        .as_ref()
                        .is_some_and(|s| breaks_own_tests(self.signature(), member, s))
                };
                if is_broken(&new) && !is_broken(&old) {
                    new.structures[at] = None;
                }
            }
            let is_needed = |&at: &usize| old.schema.is_required(at) || subject == Some(at);
            if old.schema.positions().filter(is_needed).any(|at| new.structures[at].is_none()) {
                clashing.push(old);
                continue;
            }
            // Equations that give way to a clash must not make optional daughters exclude each other.
            let must_coexist = subject.is_some() && old.exclusive_daughter().is_none();
            let excluded = if must_coexist { new.exclusive_daughter() } else { None };
            match new.clashing_daughter().or(excluded) {
                Some(daughter) => pending.extend(self.split(&old.schema, daughter)?),
                None => changed.push(new),
            }
        }
        if on_clash != OnClash::Drop {
            changed.extend(clashing);
        }
        Ok(changed)
    }
}
