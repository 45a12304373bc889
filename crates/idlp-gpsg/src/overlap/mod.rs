//! Equal results are one rule, even if they are equal only for some choice of optional daughters.
//!
//! Think of a schema as a box, with an axis for each daughter and its range of counts as the side. A
//! later schema is cut down to the boxes that no earlier one covers: after `X -> A, (B)`, the derived
//! `X -> A, B*` becomes `X -> A, B, B+`.

mod cut;
mod profile;

use idlp_grammar::model::{Condition, Formula};

use self::cut::{Cut, cut};
use self::profile::{ByClass, Classes, Profile};
use crate::conditions::simplified_case;
use crate::expander::{Case, Expander};
use crate::keys;
use crate::limits::{Error, Result, check_cases};
use crate::schema::RuleSchema;

/// Written rules must come first. Two of them stay two, as in a grammar without GPSG statements, so
/// a case of a written rule is compared only with the other cases of that rule.
pub fn remove(expander: &mut Expander, rules: Vec<Case>) -> Result<Vec<Case>> {
    expander.begin_pass();
    let rules = decide_compared_daughters(expander, rules)?;
    let mut classes = Classes::new(expander.orders_heads);
    let rules: Vec<_> = rules.into_iter().map(|case| classes.profile(case)).collect();
    let mut subtractor = Subtractor { expander, classes };
    // Where an optional daughter interferes, the class of the mother is not fixed.
    let (mut fixed, mut unfixed) = (ByClass::default(), Vec::new());
    let (mut done, mut first_of_source) = (Vec::new(), 0);
    for (index, rule) in rules.iter().enumerate() {
        let Case { schema, interference, .. } = &rule.case;
        if rules[first_of_source].case.schema.source != schema.source {
            first_of_source = index;
        }
        let earlier = match (&schema.rule.history, interference) {
            (None, _) => (first_of_source..index).collect(),
            (_, None) => [fixed.near(rule), &unfixed].concat(),
            (_, Some(_)) => (0..index).collect(),
        };
        if interference.is_none() {
            fixed.add(rule, index)
        } else {
            unfixed.push(index)
        }
        let left = subtractor.subtract_all(rule, earlier.iter().map(|&other| &rules[other]));
        done.extend(left.map_err(|error| blame(error, schema))?.into_iter().map(|part| part.case));
    }
    Ok(done)
}

/// Splits each ID rule that compares several daughters on those that are optional, so that the same
/// comparisons hold wherever one of its cases applies.
fn decide_compared_daughters(expander: &mut Expander, rules: Vec<Case>) -> Result<Vec<Case>> {
    let mut done = Vec::with_capacity(rules.len());
    for case in rules {
        let (mut pending, before) = (vec![case], done.len());
        while let Some(case) = pending.pop() {
            let schema = &case.schema;
            let number = |at: usize| schema.members[at].placement.number;
            let compared = || schema.daughters().filter(|&at| number(at).is_some());
            let is_open = |&own: &usize| {
                compared().any(|at| number(at) != number(own))
                    && !compared().any(|at| number(at) == number(own) && schema.is_required(at))
            };
            let open = compared().find(is_open).filter(|_| !schema.rule.ordered);
            match open {
                Some(daughter) => {
                    let cases = expander.split(schema, daughter);
                    pending.extend(cases.map_err(|error| blame(error, schema))?);
                    check_cases(done.len() - before).map_err(|error| blame(error, schema))?;
                }
                None => done.push(case),
            }
        }
    }
    Ok(done)
}

fn blame(error: Error, RuleSchema { rule, .. }: &RuleSchema) -> Error {
    let Some(history) = &rule.history else {
        return error.blame("keeping the cases of this rule apart", rule.span, rule.span);
    };
    let names: Vec<_> = history.metarules.iter().map(|(name, _)| format!("`{name}`")).collect();
    let culprit = format!("merging the equal results of {}", names.join(", "));
    error.blame(&culprit, history.metarules[0].1, rule.span)
}

struct Subtractor<'e, 'a> {
    expander: &'e mut Expander<'a>,
    classes: Classes,
}

impl Subtractor<'_, '_> {
    /// The parts of a rule that none of the others covers.
    fn subtract_all<'p>(
        &mut self,
        rule: &Profile,
        others: impl ExactSizeIterator<Item = &'p Profile>,
    ) -> Result<Vec<Profile>> {
        self.expander.spend(others.len() / 32)?;
        let mut parts = vec![rule.clone()];
        for other in others {
            if !rule.may_overlap(other, self.expander.signature()) {
                continue;
            }
            for part in std::mem::take(&mut parts) {
                self.expander.spend(1)?;
                parts.extend(self.difference(&part, other)?.unwrap_or_else(|| vec![part]));
                check_cases(parts.len())?;
            }
        }
        // The parts can overlap each other, if the rule's variables are symmetrical.
        let mut disjoint: Vec<Profile> = Vec::new();
        parts.reverse();
        'parts: while let Some(part) = parts.pop() {
            self.expander.spend(disjoint.len())?;
            for other in &disjoint {
                if part.may_overlap(other, self.expander.signature())
                    && keys::of_conditions(&part.case.schema)
                        == keys::of_conditions(&other.case.schema)
                    && let Some(left) = self.difference(&part, other)?
                {
                    parts.extend(left);
                    continue 'parts;
                }
            }
            disjoint.push(part);
        }
        Ok(disjoint)
    }

    /// `None` if the two have nothing in common, so that the rule can stay in one piece.
    fn difference(&mut self, rule: &Profile, other: &Profile) -> Result<Option<Vec<Profile>>> {
        if !rule.may_overlap(other, self.expander.signature()) {
            return Ok(None);
        }
        let (mut left, mut others, mut overlaps) = (vec![rule.clone()], vec![other.clone()], false);
        while let Some(other) = others.pop() {
            let mut pending = std::mem::take(&mut left);
            while let Some(part) = pending.pop() {
                check_cases(left.len() + pending.len())?;
                let mut profile = |case| self.classes.profile(case);
                match cut(self.expander, &part, &other)? {
                    Cut::Disjoint => left.push(part),
                    Cut::Retry(cases) => pending.extend(cases.into_iter().map(profile)),
                    Cut::SplitOther(daughter) => {
                        left.extend(pending.drain(..).chain([part]));
                        let halves = self.expander.split(&other.case.schema, daughter)?;
                        others.extend(halves.into_iter().map(profile));
                    }
                    Cut::Overlap { common, rest } => {
                        overlaps = true;
                        let kept = where_other_fails(self.expander, *common, &other.case.schema)?;
                        left.extend(kept.map(&mut profile));
                        pending.extend(rest.into_iter().map(profile));
                    }
                }
            }
        }
        Ok(overlaps.then_some(left))
    }
}

/// A part that both rules have is still needed where the other rule's formulas forbid it.
fn where_other_fails(
    expander: &mut Expander,
    mut common: RuleSchema,
    other: &RuleSchema,
) -> Result<Option<Case>> {
    let (own, mut further) = (keys::of_conditions(&common), other.rule.conditions.clone());
    further.retain(|condition| !own.contains(&keys::of_formula(&condition.formula)));
    let Some(span) = further.first().map(|condition| condition.span) else { return Ok(None) };
    let formula = Formula::And(further.into_iter().map(|c| c.formula).collect()).negated();
    common.rule.conditions.push(Condition { formula, span });
    simplified_case(expander, common)
}
