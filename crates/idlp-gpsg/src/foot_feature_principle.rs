//! The foot feature principle: a feature such as `SLASH` comes up from any daughter.
//!
//! A member is *free* if it can bear the feature and the rule does not mention it there. The rule is
//! replaced by one in which all free members have the value for "absent" and, if the mother is free,
//! one for each non-empty set of free daughters that share another value with it.

use idlp_fs::{Kind, Signature, TypeId};
use idlp_grammar::model::{
    Description, Equation, FootFeature, Grammar, Group, Occurrence, TypeDeclaration, Value,
};
use idlp_source::Diagnostic;

use crate::conditions::simplified_case;
use crate::expander::{Case, Expander, OnClash};
use crate::groups;
use crate::limits::{Result, check_cases};
use crate::schema::{Count, MOTHER, RuleSchema, UNBOUNDED, equation};

/// `present` is the type of all values but "absent", if there are any.
pub fn apply(
    expander: &mut Expander,
    mut case: Case,
    foot: &FootFeature,
    present: Option<TypeId>,
) -> Result<Vec<Case>> {
    let normal = if case.schema.rule.group.is_some() {
        groups::settled(expander, case)?
    } else {
        case.schema.normalise_counts();
        expander.case(case.schema)?
    };
    let Some(case) = normal else { return Ok(Vec::new()) };
    let (free, mut cases) = (free_members(expander, &case, foot), Vec::new());
    if !free.contains(&MOTHER)
        && let Some(daughter) = binding_daughter(expander, &case, foot)
    {
        for half in expander.split(&case.schema, daughter)? {
            cases.extend(apply(expander, half, foot, present)?);
            check_cases(cases.len())?;
        }
        return Ok(cases);
    }
    let with = |value| [equation(&[foot.feature], value, foot.span)];
    let absent = || with(Value::Type(foot.none));
    let all_absent =
        |schema: &mut RuleSchema| free.iter().for_each(|&at| schema.members[at].add(absent()));
    cases = expander.constrain(case.clone(), OnClash::Drop, all_absent)?;
    let (Some(present), [MOTHER, daughters @ ..]) = (present, &free[..]) else { return Ok(cases) };

    let name = expander.signature().vocabulary().feature_name(foot.feature).to_owned();
    let repeats = |at: usize| case.schema.count(at).most == UNBOUNDED;
    let mut sharing = case.schema.clone();
    let shared = with(Value::Variable(sharing.fresh_variable(&name.to_lowercase(), true)));
    sharing.members[MOTHER].add(shared.clone());
    sharing.members[MOTHER].add(with(Value::Type(present)));
    let has_rows = sharing.rule.group.is_some() || daughters.iter().any(|&at| repeats(at));
    if sharing.rule.ordered && has_rows {
        cases.extend(with_choices(expander, sharing, daughters, [&shared, &absent()])?);
        return Ok(cases);
    }
    let subsets = 1_usize << daughters.len().min(30);
    check_cases(subsets)?;
    for subset in 1..subsets {
        let mut schema = sharing.clone();
        for (bit, &at) in daughters.iter().enumerate() {
            if subset >> bit & 1 == 0 {
                schema.members[at].add(absent());
                continue;
            }
            // Some repetitions share the value, and any number of others do not.
            if repeats(at) {
                let mut others = schema.repetition(at, Count::STAR);
                others.add(absent());
                schema.members.push(others);
            }
            schema.members[at].count.least = 1;
            schema.members[at].add(shared.clone());
        }
        cases.extend(simplified_case(expander, schema)?);
    }
    Ok(cases)
}

/// Order keeps repetitions apart, so no set of daughters says which of them share the value. Each free
/// daughter becomes a choice between sharing and "absent", and some daughter must share.
fn with_choices(
    expander: &mut Expander,
    mut schema: RuleSchema,
    free: &[usize],
    [shared, absent]: [&[Equation; 1]; 2],
) -> Result<Option<Case>> {
    let Some(rows) = groups::rows(&schema)? else { return Ok(None) };
    let first_absent = schema.members.len();
    for &at in free {
        let mut other = schema.repetition(at, Count::STAR);
        other.add(absent.clone());
        schema.members.push(other);
        schema.members[at].add(shared.clone());
    }
    let choices = rows.substitute(&mut |at| match free.iter().position(|&own| own == at) {
        Some(index) => Group::Choice([at, first_absent + index].map(Group::Daughter).into()),
        None => Group::Daughter(at),
    });
    groups::set_rows(&mut schema, choices);
    // A head may have no choice, and the rule is shorter if that is found out first.
    let Some(case) = expander.case(schema)? else { return Ok(None) };
    let Some(Case { mut schema, .. }) = groups::settled(expander, case)? else { return Ok(None) };
    let rows = schema.rule.group.take().expect("it was given one");
    let Some(rows) = groups::restricted(&rows, free, Count::of(Occurrence::Plus))? else {
        return Ok(None);
    };
    groups::set_rows(&mut schema, rows);
    simplified_case(expander, schema)
}

/// A type that rules out "absent" counts as a mention. If the feature is a head feature too, mother
/// and heads have one value, and are free only if all of them are.
pub fn free_members(expander: &mut Expander, case: &Case, foot: &FootFeature) -> Vec<usize> {
    let (path, mut mentions) = ([foot.feature], expander.mentions(&case.schema));
    let (mut free, bound): (Vec<_>, Vec<_>) = case.schema.positions().partition(|&at| {
        let Some(ty) = case.type_at(at) else { return false };
        expander.bears(ty, foot.feature)
            && !mentions(at, &path)
            && expander.unifier.probe(|unifier| {
                let value = unifier.node(ty).and_then(|node| unifier.descend(node, foot.feature));
                value.and_then(|value| unifier.constrain(value, foot.none)).is_ok()
            })
    });
    let shares_as_head = |&at: &usize| {
        let mut equations = case.schema.members[at].equations().iter();
        equations.any(|e| e.path[..] == path && expander.is_from_head_convention(e))
    };
    if bound.iter().any(shares_as_head) {
        free.retain(|at| !shares_as_head(at));
    }
    free
}

/// An optional daughter that binds a mother which is free without it, as in `X -> (^A/NP)`.
fn binding_daughter(expander: &mut Expander, case: &Case, foot: &FootFeature) -> Option<usize> {
    let optional: Vec<_> =
        case.schema.daughters().filter(|&at| !case.schema.is_required(at)).collect();
    let mut is_free_without = |daughters: &[usize]| {
        let mut case = case.clone();
        daughters.iter().for_each(|&at| case.schema.members[at].count = Count::ABSENT);
        free_members(expander, &case, foot).contains(&MOTHER)
    };
    if optional.is_empty() || !is_free_without(&optional) {
        return None;
    }
    (0..optional.len()).find(|&at| !is_free_without(&optional[at + 1..])).map(|at| optional[at])
}

/// Declares a supertype, such as `some-SLASH`, of the feature's values other than "absent".
pub fn declare_present(
    &FootFeature { feature, none, span }: &FootFeature,
    signature: &Signature,
    Grammar { vocabulary, types, .. }: &mut Grammar,
) -> std::result::Result<Option<TypeId>, Diagnostic> {
    let name = signature.vocabulary().feature_name(feature);
    let error = |message: &str| Diagnostic::error(span, message);
    if !signature.is_typed() {
        let help =
            format!("declare its values and its bearers, as in `type phrase [{name}=slash]`");
        return Err(error("a foot feature needs a typed grammar").help(help));
    }
    let range = |&bearer: &TypeId| {
        let constraint = signature.constraint(bearer)?;
        constraint.get(constraint.root(0), feature).map(|place| constraint.type_at(place))
    };
    let mut ranges: Vec<_> = signature.declared_types().iter().filter_map(range).collect();
    ranges.sort_unstable();
    ranges.dedup();
    let is_below =
        |types: &[TypeId], ty| types.iter().any(|&above| signature.subsumes_type(above, ty));
    if !is_below(&ranges, none) {
        return Err(error(&format!("`{}` is no value of `{name}`", signature.type_name(none))));
    }
    if vocabulary.kind(none) == Kind::String {
        return Err(error("the value for \"absent\" cannot be a string"));
    }
    let mut values = Vec::new();
    for &ty in signature.declared_types().iter().filter(|&&ty| ty != TypeId::RECORD) {
        if is_below(&ranges, ty) && !signature.compatible(ty, none) && !is_below(&values, ty) {
            values.push(ty);
        }
    }
    // `+`, `-` and strings cannot be declared, so they can be given no supertype.
    let is_closed =
        |ty| matches!(ty, TypeId::PLUS | TypeId::MINUS) || vocabulary.kind(ty) == Kind::String;
    if values.is_empty() || values.len() == 1 && values[0].is_built_in() {
        return Ok(values.pop());
    } else if values.iter().any(|&ty| is_closed(ty)) {
        let message =
            format!("the values of the foot feature `{name}` mix `+`, `-` or strings with others");
        return Err(error(&message).help("declare a type for its values"));
    }
    let mut new = format!("some-{name}");
    while vocabulary.find_type(Kind::Type, &new).is_some() {
        new.push('\'');
    }
    let present = vocabulary.intern_type(Kind::Type, &new);
    let is_widest = |ty| ranges.iter().all(|&other| signature.subsumes_type(ty, other));
    let is_parent = |&ty: &TypeId| ty != TypeId::TOP && signature.is_declared(ty) && is_widest(ty);
    let constraint = Description { span, ..Description::default() };
    let declare =
        |ty, supertypes| TypeDeclaration { ty, supertypes, constraint: constraint.clone(), span };
    types.push(declare(present, ranges.iter().copied().filter(is_parent).collect()));
    values.sort_unstable();
    types.extend(values.into_iter().map(|ty| declare(ty, vec![present])));
    Ok(Some(present))
}
