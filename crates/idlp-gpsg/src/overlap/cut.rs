//! One step in subtracting a schema from another: find a box that both cover, or split one of them.

use idlp_source::{Diagnostic, Span};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::profile::{Class, Profile};
use crate::expander::{Case, Expander};
use crate::groups;
use crate::keys::{self, Key};
use crate::limits::Result;
use crate::pattern::{Match, uses};
use crate::schema::{Count, MOTHER, RuleSchema, UNBOUNDED};

pub enum Cut {
    Disjoint,
    /// The rule is replaced by these cases, which must be compared again.
    Retry(Vec<Case>),
    /// The other rule must first be split on the daughter at this position.
    SplitOther(usize),
    /// The other rule covers `common`, and `rest` must be compared again.
    Overlap {
        common: Box<RuleSchema>,
        rest: Vec<Case>,
    },
}

pub fn cut(expander: &mut Expander, rule: &Profile, other: &Profile) -> Result<Cut> {
    let schema = &rule.case.schema;
    expander.spend(schema.members.len())?;
    if !rule.may_overlap(other, expander.signature()) {
        return Ok(Cut::Disjoint);
    } else if let Some(interference) = &rule.case.interference {
        return expander.split(schema, interference.daughter).map(Cut::Retry);
    } else if let Some(interference) = &other.case.interference {
        return Ok(Cut::SplitOther(interference.daughter));
    } else if schema.rule.ordered {
        return cut_ordered(expander, rule, other);
    }
    let Some([own, others]) = common_rule(expander, [rule, other])? else {
        return Ok(Cut::Disjoint);
    };
    let Some(&optional) = own.iter().find(|&&at| uses(&own, at) > schema.count(at).least) else {
        return cut_box(expander, schema.clone(), &own, &other.case.schema, &others);
    };
    // The two halves of a split would overlap if a sister could take the daughter's place.
    let required = schema.positions().flat_map(|at| vec![at; schema.count(at).least as usize]);
    let mut pooled = schema.clone();
    pool_spares(expander, &mut pooled, &Vec::from_iter(required))?;
    if schema.positions().all(|at| pooled.count(at) == schema.count(at)) {
        return expander.split(schema, optional).map(Cut::Retry);
    }
    Ok(Cut::Retry(Vec::from_iter(expander.case(pooled)?)))
}

/// What the members at these positions say together.
fn key(expander: &mut Expander, schema: &RuleSchema, positions: &[usize]) -> Result<Option<Key>> {
    let Some(structure) = expander.structure(schema, positions)? else { return Ok(None) };
    let mut key = keys::of_structure(&structure);
    key.extend(positions.iter().flat_map(|&at| keys::of_role(schema, at, expander.orders_heads)));
    Ok(Some(key))
}

/// A smallest plain rule that two ID schemata both stand for, as the positions of its members in each.
/// Each required daughter is paired with one of the other schema, by a backtracking search.
fn common_rule(expander: &mut Expander, profiles: [&Profile; 2]) -> Result<Option<[Match; 2]>> {
    let schemata = profiles.map(|profile| &profile.case.schema);
    let shares_values = schemata.iter().any(|schema| schema.is_global.contains(&true));
    let mut chosen = [vec![MOTHER], vec![MOTHER]];
    // Pairs that are still to be tried, each with the number of members that are chosen before it.
    let mut untried: Vec<(usize, [usize; 2])> = Vec::new();
    loop {
        expander.spend(schemata[0].members.len() + schemata[1].members.len())?;
        let left = |side: usize, at: usize| schemata[side].count(at).minus(uses(&chosen[side], at));
        let unpaired = |side: usize| {
            Some((side, schemata[side].daughters().find(|&at| left(side, at).least > 0)?))
        };
        let Some((side, own)) = unpaired(0).or_else(|| unpaired(1)) else {
            return Ok(Some(chosen));
        };
        let (other, class) = (1 - side, profiles[side].classes[own]);
        let fits = |&at: &usize| profiles[other].classes[at] == class && left(other, at).most > 0;
        let mut partners: Vec<_> = (0..schemata[other].members.len()).rev().filter(fits).collect();
        // Required partners go on top, to be tried first.
        partners.sort_by_key(|&at| left(other, at).least > 0);
        let pair = |at| (chosen[0].len(), if side == 0 { [own, at] } else { [at, own] });
        untried.extend(partners.into_iter().map(pair));
        loop {
            let Some((depth, pair)) = untried.pop() else { return Ok(None) };
            for (chosen, at) in chosen.iter_mut().zip(pair) {
                chosen.truncate(depth);
                chosen.push(at);
            }
            let mut key = |side: usize| key(expander, schemata[side], &chosen[side]);
            if !shares_values || key(0)? == key(1)? {
                break;
            }
        }
    }
}

/// The position of a daughter, how often it can still occur, and what one more of it would say.
type Spare = (usize, u32, Key);
/// The position of the daughter that stands for each axis of a box, by what it says.
type Axes = IndexMap<Key, usize, FxBuildHasher>;

/// Each daughter that can occur beside the `chosen` members.
fn spares(expander: &mut Expander, schema: &RuleSchema, chosen: &[usize]) -> Result<Vec<Spare>> {
    let orders_heads = expander.orders_heads;
    let spares = expander.instantiate(schema, |instance| {
        let (roots, mut spares) = (instance.nodes(chosen.iter().copied())?, Vec::new());
        for at in schema.daughters() {
            let spare = schema.count(at).minus(uses(chosen, at)).most;
            if spare > 0 {
                let all = instance.with(at, |i, node| i.freeze(&[&roots[..], &[node]].concat()))?;
                let key = [keys::of_structure(&all), keys::of_role(schema, at, orders_heads)];
                spares.push((at, spare, key.concat()));
            }
        }
        Some(spares)
    })?;
    Ok(spares.unwrap_or_default())
}

/// Of optional daughters that say the same, the first takes over the occurrences of all, so that
/// `(A), (A)` is one axis of the box.
fn pool_spares(expander: &mut Expander, schema: &mut RuleSchema, chosen: &[usize]) -> Result<Axes> {
    let mut axes = IndexMap::default();
    for (at, spare, key) in spares(expander, schema, chosen)? {
        let first = *axes.entry(key).or_insert(at);
        schema.members[at].count.most = schema.count(at).least;
        schema.members[first].count.most = schema.count(first).most.saturating_add(spare);
    }
    Ok(axes)
}

/// The other schema covers this one's required members, so what it does not cover has more of some
/// daughter than the other allows.
fn cut_box(
    expander: &mut Expander,
    mut schema: RuleSchema,
    own: &[usize],
    other: &RuleSchema,
    others: &[usize],
) -> Result<Cut> {
    let (mut allowed, mut rest) = (FxHashMap::<_, u32>::default(), Vec::new());
    for (_, spare, key) in spares(expander, other, others)? {
        let allowed = allowed.entry(key).or_default();
        *allowed = allowed.saturating_add(spare);
    }
    for (key, at) in pool_spares(expander, &mut schema, own)? {
        let (count, allowed) = (schema.count(at), allowed.get(&key).copied().unwrap_or(0));
        if count.spare() > allowed {
            let mut more = schema.clone();
            more.members[at].count.least += allowed + 1;
            rest.extend(expander.case(more)?);
            schema.members[at].count.most = count.least + allowed;
        }
    }
    Ok(Cut::Overlap { common: schema.into(), rest })
}

/// Metarules pass over ordered rules, so these are cases of one written rule. They overlap only
/// where a daughter could take the place of its neighbour.
fn cut_ordered(expander: &mut Expander, rule: &Profile, other: &Profile) -> Result<Cut> {
    let (schema, same_row) = (&rule.case.schema, rule.row() == other.row());
    // Two repetitions show all that repetitions share.
    let mut key = |schema: &RuleSchema| {
        let twice = |at| vec![at; schema.count(at).most.min(2) as usize];
        key(expander, schema, &Vec::from_iter(schema.positions().flat_map(twice)))
    };
    let same_group = schema.rule.group == other.case.schema.rule.group
        && (!rule.has_group() || schema.daughters().eq(other.case.schema.daughters()));
    if same_row && same_group && key(schema)? == key(&other.case.schema)? {
        return Ok(Cut::Overlap { common: schema.clone().into(), rest: Vec::new() });
    } else if rule.has_group() || other.has_group() {
        let alike = |own: usize, theirs: usize| rule.classes[own] == other.classes[theirs];
        if !groups::share_a_row([schema, &other.case.schema], alike)? {
            return Ok(Cut::Disjoint);
        }
        return inseparable(schema.rule.span, "one daughter could stand for another");
    } else if let Some(daughter) = ambiguous_daughter(rule, other) {
        return expander.split(schema, daughter).map(Cut::Retry);
    } else if let Some(daughter) = ambiguous_daughter(other, rule) {
        return Ok(Cut::SplitOther(daughter));
    }
    if !same_row && let Some(repeated) = schema.members.iter().find(|m| m.count.most == UNBOUNDED) {
        return inseparable(repeated.span, "a repeated daughter could stand for an optional one");
    }
    Ok(Cut::Disjoint)
}

#[track_caller]
fn inseparable(span: Span, cause: &str) -> Result<Cut> {
    let message = format!("the cases of this ordered rule cannot be kept apart, since {cause}");
    Err(Diagnostic::error(span, message).help("write a rule for each optional daughter").into())
}

/// An optional daughter, unless it is alone in its class and the other row has the same in its place.
fn ambiguous_daughter(rule: &Profile, other: &Profile) -> Option<usize> {
    let (own, others) = (rule.row(), other.row());
    let is_ambiguous = |index: usize, (class, count): (Class, Count)| {
        let alike = own.iter().chain(&others).filter(|(other, _)| *other == class).count();
        let is_paired = alike == 2 && others.get(index) == Some(&(class, count));
        count.spare() > 0 && count.most != UNBOUNDED && !is_paired
    };
    let index = (0..own.len()).find(|&index| is_ambiguous(index, own[index]))?;
    rule.case.schema.daughters().nth(index)
}
