//! Simplifying the formulas after `where`, once a pass has decided some of their literals.

use idlp_grammar::Verdict;
use idlp_grammar::model::{self, Condition, Description};
use rustc_hash::FxHashMap;

use crate::expander::{Case, Expander};
use crate::limits::Result;
use crate::schema::RuleSchema;

type Formula = model::Formula<Description>;

/// The truth of a literal, if it is known.
type Values<'a> = &'a dyn Fn(&Description) -> Option<bool>;

/// Whether a literal holds of some daughter, from the verdict on each.
pub fn truth(schema: &RuleSchema, verdict: impl Fn(usize) -> Verdict) -> Option<bool> {
    if schema.daughters().any(|at| schema.is_required(at) && verdict(at) == Verdict::Always) {
        return Some(true);
    }
    if schema.daughters().all(|at| verdict(at) == Verdict::Never) { Some(false) } else { None }
}

pub fn literals(conditions: &[Condition]) -> impl Iterator<Item = &Description> {
    conditions.iter().flat_map(|condition| condition.formula.literals())
}

/// The case without the literals that its daughters decide. `None` if it can never apply.
pub fn simplified_case(expander: &mut Expander, schema: RuleSchema) -> Result<Option<Case>> {
    let Some(mut case) = expander.case(schema)? else { return Ok(None) };
    let (schema, mut values) = (&case.schema, FxHashMap::default());
    for literal in literals(&schema.rule.conditions) {
        let test = expander.test(literal)?;
        values.insert(
            literal.span,
            truth(schema, |at| expander.literal_verdict(literal, &test, &case, at)),
        );
    }
    let conditions = simplify_all(&schema.rule.conditions, &|literal| values[&literal.span]);
    let Some(conditions) = conditions else { return Ok(None) };
    case.schema.rule.conditions = conditions;
    Ok(Some(case))
}

/// The conditions that the values leave open. `None` if they make one false.
pub fn simplify_all(conditions: &[Condition], values: Values) -> Option<Vec<Condition>> {
    let simplified =
        conditions.iter().map(|c| Condition { formula: simplify(&c.formula, values), ..*c });
    let open: Vec<_> = simplified.filter(|condition| !condition.formula.is_true()).collect();
    if open.iter().any(|condition| condition.formula.is_false()) { None } else { Some(open) }
}

/// Keeps what is left in its written form, for `idlp expand` to print. The reader bounds the depth.
fn simplify(formula: &Formula, values: Values) -> Formula {
    let junction = |parts: &[Formula], decisive: bool, join: fn(_) -> _| {
        let is = |part: &Formula, value| if value { part.is_true() } else { part.is_false() };
        let mut parts: Vec<_> = parts.iter().map(|part| simplify(part, values)).collect();
        parts.retain(|part| !is(part, !decisive));
        if parts.iter().any(|part| is(part, decisive)) {
            return Formula::constant(decisive);
        }
        if parts.len() == 1 { parts.remove(0) } else { join(parts) }
    };
    match formula {
        Formula::Literal(each) => values(each).map_or_else(|| formula.clone(), Formula::constant),
        Formula::Not(inner) => simplify(inner, values).negated(),
        Formula::And(parts) => junction(parts, false, Formula::And),
        Formula::Or(parts) => junction(parts, true, Formula::Or),
        Formula::Implies(p, q) => match (simplify(p, values), simplify(q, values)) {
            (p, q) if p.is_false() || q.is_true() => Formula::TRUE,
            (p, q) if p.is_true() => q,
            (p, q) if q.is_false() => p.negated(),
            (p, q) => Formula::Implies(p.into(), q.into()),
        },
    }
}
