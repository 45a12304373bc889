//! Active boolean constraints (Blache 1992): what the minimal set, the `where` formulas and LP
//! say about an edge before it is complete.

use idlp_grammar::{PredicateId, Rule, Symbol, Tables, Verdict};
use smallvec::{SmallVec, smallvec};

use crate::progress::Outlook;
use crate::suspension::Suspension;

/// One of these symbols must still come. If there is none, the edge is dead.
pub(crate) type Need = SmallVec<[Symbol; 2]>;

/// Propagates the rule's formula over the daughters found so far.
pub(crate) fn needs(
    tables: &Tables,
    rule: &Rule,
    outlooks: &[Outlook],
    seen: &[Suspension],
) -> Vec<Need> {
    let blocked = |slot: usize| {
        rule.lp_checks.iter().any(|check| {
            check.in_force
                && check.before[slot] == Verdict::Always
                && seen[rule.watch(tables.orderings[check.ordering].after)].is_true()
        })
    };
    let open: SmallVec<[_; 16]> =
        (0..outlooks.len()).filter(|&s| outlooks[s].open && !blocked(s)).collect();
    let required = || (0..outlooks.len()).filter(|&slot| outlooks[slot].required);
    if required().any(blocked) {
        return vec![Need::new()];
    }
    let mut needs: Vec<Need> = required().map(|slot| smallvec![rule.slots[slot].symbol]).collect();
    if rule.conditions.is_empty() {
        return needs;
    }
    let verdict = |literal, slot: usize| {
        let description = tables.symbols.structure(rule.slots[slot].symbol);
        tables.predicates.verdict(&tables.signature, literal, description)
    };
    let candidates = |literal| {
        let slots = open.iter().filter(move |&&slot| verdict(literal, slot) != Verdict::Never);
        slots.map(|&slot| rule.slots[slot].symbol)
    };
    let value = |(&literal, seen): (&PredicateId, &Suspension)| {
        if seen.is_true() || required().any(|slot| verdict(literal, slot) == Verdict::Always) {
            Some(true)
        } else {
            (seen.is_false() && candidates(literal).next().is_none()).then_some(false)
        }
    };
    let values: Vec<_> = rule.watches.iter().zip(seen).map(value).collect();
    for condition in &rule.conditions {
        let fails_without = |absent: Option<PredicateId>| {
            let value = |&literal: &_| {
                if Some(literal) == absent { Some(false) } else { values[rule.watch(literal)] }
            };
            condition.formula.evaluate(&value) == Some(false)
        };
        if fails_without(None) {
            return vec![Need::new()];
        }
        for &literal in condition.formula.literals() {
            let watch = rule.watch(literal);
            if values[watch].is_none() && seen[watch].is_false() && fails_without(Some(literal)) {
                needs.push(candidates(literal).collect());
            }
        }
    }
    needs
}
