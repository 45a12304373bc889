//! The boolean formulas after `where`. An edge tracks for each literal whether it holds of some
//! daughter so far.

use idlp_fs::{Failure, Pool};
use idlp_grammar::{PredicateId, Rule, Tables, Verdict};

use super::{Constraint, Future};
use crate::application::Application;
use crate::dot::SlotStatus;
use crate::relaxation::Violation;
use crate::suspension::Suspension;

pub(super) struct Conditions;

impl Constraint for Conditions {
    fn needs_application(&self, _: &Tables, rule: &Rule) -> bool {
        !rule.conditions.is_empty()
    }

    fn complete(
        &self,
        application: &mut Application,
        rule: &Rule,
        _: &Pool,
    ) -> Result<(), Failure> {
        for condition in &rule.conditions {
            let value =
                &mut |&literal: &_| application.tracked[rule.tracked_index(literal)].clone();
            let check = condition.formula.substitute(value);
            application.separate_checks.push((check, Violation::Condition));
        }
        Ok(())
    }

    fn track(&self, _: &Tables, rule: &Rule, _: &[SlotStatus], tracked: &mut Vec<PredicateId>) {
        tracked.extend(rule.conditions.iter().flat_map(|condition| condition.formula.literals()));
    }

    /// Unit propagation: a literal without which a formula is false must come true.
    fn propagate(
        &self,
        tables: &Tables,
        rule: &Rule,
        Future { tracked, slots, needs, .. }: &mut Future,
    ) {
        if rule.conditions.is_empty() {
            return;
        }
        let verdict = |literal, slot: usize| {
            let description = tables.symbols.structure(rule.slots[slot].symbol);
            tables.predicates.verdict(&tables.signature, literal, description)
        };
        let slots = &*slots;
        let witnesses = |literal| {
            let open = (0..slots.len()).filter(|&slot| slots[slot].is_open);
            let possible = open.filter(move |&slot| verdict(literal, slot) != Verdict::Never);
            possible.map(|slot| rule.slots[slot].symbol)
        };
        let final_value = |(&literal, so_far): (&PredicateId, &Suspension)| {
            let mut required = (0..slots.len()).filter(|&slot| slots[slot].is_required);
            if so_far.is_true() || required.any(|slot| verdict(literal, slot) == Verdict::Always) {
                Some(true)
            } else if so_far.is_false() && witnesses(literal).next().is_none() {
                Some(false)
            } else {
                None
            }
        };
        let values: Vec<_> = rule.tracked.iter().zip(*tracked).map(final_value).collect();
        for condition in &rule.conditions {
            let fails_without = |absent: Option<PredicateId>| {
                let value = |&literal: &_| {
                    if Some(literal) == absent {
                        Some(false)
                    } else {
                        values[rule.tracked_index(literal)]
                    }
                };
                condition.formula.evaluate(value) == Some(false)
            };
            if fails_without(None) {
                return needs.push(Default::default());
            }
            for &literal in condition.formula.literals() {
                let at = rule.tracked_index(literal);
                if values[at].is_none() && tracked[at].is_false() && fails_without(Some(literal)) {
                    needs.push(witnesses(literal).collect());
                }
            }
        }
    }
}
