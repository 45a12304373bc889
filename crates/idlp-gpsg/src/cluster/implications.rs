//! Finds the `where` formulas that allow just the sets of daughters that the merged rules allow.
//!
//! There is a boolean variable for each daughter, true if it is present, and then one for each
//! literal of the rules' own formulas that is not the same as a daughter's presence.

use idlp_fs::{Structure, Unifier};
use idlp_grammar::bdd::{Bdd, Bdds, Cube};
use idlp_grammar::describe::Scope;
use idlp_grammar::model::{Condition, Content, Description, Occurrence, Value};
use idlp_grammar::{Formula, PredicateId, Tables};
use rustc_hash::FxHashMap;

use super::Cluster;
use super::align::Alignment;
use crate::schema::equation;

/// `None` if no exact rule is found that is shorter than the rules it would replace.
pub fn merge(tables: &Tables, unifier: &mut Unifier, alignment: &Alignment) -> Option<Cluster> {
    let Alignment { candidates, positions, .. } = alignment;
    let size = alignment.structures.len();
    let mut required_by = vec![0; size];
    for (candidate, positions) in candidates.iter().zip(positions) {
        for (daughter, &at) in candidate.written.daughters.iter().zip(positions) {
            required_by[at] += usize::from(daughter.occurrence.is_required());
        }
    }
    let required = |at: usize| required_by[at] == candidates.len();
    let minimal: Cube = (0..size).filter(|&at| required(at)).map(|at| (at, true)).collect();
    if minimal.is_empty() {
        return None;
    }
    let presence = Presence::new(alignment);
    let mut literals: Vec<_> = (0..size)
        .map(|at| if required(at) { None } else { presence.literal(unifier, at) })
        .collect();

    // A formula that all the rules have stays as it is.
    let is_common = |formula: &Formula<PredicateId>| {
        candidates.iter().all(|candidate| {
            candidate.compiled.conditions.iter().any(|other| other.formula == *formula)
        })
    };
    let first = candidates[0].compiled.conditions.iter().zip(&candidates[0].written.conditions);
    let (common, mut conditions): (Vec<_>, Vec<_>) = first
        .filter(|(compiled, _)| is_common(&compiled.formula))
        .map(|(compiled, written)| (&compiled.formula, written.clone()))
        .unzip();

    let mut bdds = Bdds::default();
    let (mut allowed, mut overlapped) = (Bdd::FALSE, false);
    let (mut formulas, mut length) = (candidates.len(), 0);
    let mut variables = FxHashMap::default();
    for (candidate, positions) in candidates.iter().zip(positions) {
        let mut values = vec![Some(false); size];
        for (daughter, &at) in candidate.written.daughters.iter().zip(positions) {
            values[at] = daughter.occurrence.is_required().then_some(true);
        }
        let cube: Cube = (0..size).filter_map(|at| Some((at, values[at]?))).collect();
        let mut own = bdds.cube(&cube);
        length += positions.len();
        let both = candidate.compiled.conditions.iter().zip(&candidate.written.conditions);
        for (compiled, written) in both.filter(|(compiled, _)| !common.contains(&&compiled.formula))
        {
            for literal in written.formula.literals() {
                let structure = Scope::standalone(unifier, literal).ok()?;
                length += 1;
                variables.entry(structure).or_insert_with_key(|structure| {
                    let same = (0..size).find(|&at| {
                        literals[at].is_some() && presence.detects(unifier, structure, at)
                    });
                    bdds.variable(same.unwrap_or_else(|| {
                        literals.push(Some(literal.clone()));
                        literals.len() - 1
                    }))
                });
            }
            let formula =
                bdds.formula(&compiled.formula, &|&id| variables[tables.predicates.structure(id)]);
            own = bdds.and(own, formula);
            formulas += 1;
        }
        overlapped |= bdds.and(allowed, own) != Bdd::FALSE;
        allowed = bdds.or(allowed, own);
    }

    // Twins can swap, so a later one need only be present if the earlier one is.
    let mut possible = bdds.cube(&minimal);
    for (at, twin) in
        presence.twins.iter().enumerate().filter_map(|(at, twin)| Some((at, (*twin)?)))
    {
        let out_of_order = bdds.cube(&[(twin, false), (at, true)]);
        possible = bdds.choose(out_of_order, Bdd::FALSE, possible);
    }
    let allowed = bdds.and(allowed, possible);
    let expressible = bdds.exists(allowed, |variable| literals[variable].is_none());
    if allowed == Bdd::FALSE || bdds.and(expressible, possible) != allowed {
        return None;
    }
    let forbidden = bdds.not(expressible);
    let mut cover = bdds.cover(forbidden, formulas)?;
    if cover.iter().map(Vec::len).sum::<usize>() > length {
        return None;
    }
    cover.sort_by_cached_key(|cube| Vec::from_iter(cube.iter().filter(|l| l.1).map(|l| l.0)));
    let span = alignment.rule.span;
    conditions
        .extend(cover.iter().map(|cube| Condition { formula: forbid(cube, &literals), span }));

    let mut rule = alignment.rule.clone();
    for (at, daughter) in rule.daughters.iter_mut().enumerate() {
        daughter.occurrence = Occurrence::new(required(at), daughter.occurrence.repeats());
    }
    rule.daughters.sort_by_key(|daughter| !daughter.occurrence.is_required());
    rule.conditions = conditions;
    let mut sources: Vec<_> = candidates.iter().map(|candidate| candidate.source()).collect();
    sources.sort_unstable();
    Some(Cluster { rule, sources, overlapped })
}

/// The formula that rules out one combination, as an implication if it can be one.
fn forbid(cube: &Cube, literals: &[Option<Description>]) -> Formula<Description> {
    let with = |value| -> Vec<_> {
        let variables = cube.iter().filter(|literal| literal.1 == value);
        variables.filter_map(|literal| literals[literal.0].clone()).map(Formula::Literal).collect()
    };
    let join = |mut parts: Vec<_>, junction: fn(Vec<_>) -> _| {
        if parts.len() == 1 { parts.remove(0) } else { junction(parts) }
    };
    let (mut present, absent) = (with(true), with(false));
    let conclusion = if absent.is_empty()
        && let Some(last) = present.pop()
    {
        last.negated()
    } else {
        join(absent, Formula::Or)
    };
    if present.is_empty() {
        return conclusion;
    }
    Formula::Implies(join(present, Formula::And).into(), conclusion.into())
}

/// Which literals tell whether a daughter is present.
struct Presence<'a> {
    alignment: &'a Alignment<'a>,
    twins: Vec<Option<usize>>,
    /// For each daughter, the first of its twins or itself.
    first_twin: Vec<usize>,
}

impl<'a> Presence<'a> {
    fn new(alignment: &'a Alignment<'a>) -> Self {
        let twins: Vec<_> = (0..alignment.structures.len()).map(|at| alignment.twin(at)).collect();
        let mut first_twin = Vec::new();
        for (at, twin) in twins.iter().enumerate() {
            first_twin.push(twin.map_or(at, |twin| first_twin[twin]));
        }
        Self { alignment, twins, first_twin }
    }

    /// Whether the literal subsumes this daughter, and can never come to subsume another in a parse.
    fn detects(&self, unifier: &Unifier, literal: &Structure, at: usize) -> bool {
        let (signature, structures) = (&unifier.signature, &self.alignment.structures);
        let mut others = (0..structures.len()).filter(|&other| self.first_twin[other] != at);
        signature.subsumes(literal, structures[at])
            && others.all(|other| !signature.may_unify(literal, structures[other]))
    }

    /// The daughter's type alone if that is enough, and else all of it but its variables.
    fn literal(&self, unifier: &mut Unifier, at: usize) -> Option<Description> {
        let daughter = &self.alignment.rule.daughters[at];
        let span = daughter.span;
        let mut whole = match &daughter.content {
            Content::Category(description) => description.equations.clone(),
            Content::Word(word) | Content::Unmatchable(word) => {
                [equation(&[], Value::Type(*word), span)].into()
            }
        };
        whole.retain(|equation| !matches!(equation.value, Value::Variable(_)));
        let root = whole.iter().filter(|equation| equation.path.is_empty()).cloned().collect();
        let candidates = [root, whole].into_iter().filter(|equations| !equations.is_empty());
        candidates.map(|equations| Description { equations, span }).find(|literal| {
            Scope::standalone(unifier, literal)
                .is_ok_and(|structure| self.detects(unifier, &structure, at))
        })
    }
}
