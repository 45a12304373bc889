//! Rules that build the same phrase from the same daughters, which then counts twice.

use idlp_fs::{Structure, TypeId, Unifier};
use idlp_source::Diagnostic;
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::caps::{Cap, Caps, MAX_OPTIONALS, WINDOW};
use super::list;
use crate::{Rule, Tables, Verdict};

/// One way to apply a rule: the slot of each daughter.
type Use = Vec<usize>;

fn uses(tables: &Tables, rule: &Rule, caps: &Caps) -> Vec<Use> {
    // The daughters of a group are not optional one by one.
    if rule.groups.is_some() {
        return Vec::new();
    }
    let daughters: Vec<(usize, bool)> = match &rule.sequence {
        Some(sequence) => {
            sequence.iter().map(|&(slot, times)| (usize::from(slot), times.is_required())).collect()
        }
        None => {
            let mut slots: Vec<_> = rule.slots.iter().enumerate().collect();
            slots.sort_by_key(|(_, slot)| (tables.symbols.type_of(slot.symbol), slot.symbol));
            let copies = |(at, slot): (usize, &crate::Slot)| {
                let least = slot.least;
                (0..slot.most.unwrap_or(least + 1)).map(move |copy| (at, copy < least))
            };
            slots.into_iter().flat_map(copies).collect()
        }
    };
    let optionals: Vec<_> = (0..daughters.len()).filter(|&at| !daughters[at].1).collect();
    if optionals.len() > MAX_OPTIONALS {
        caps.meet(Cap::Optionals, rule.span);
    }
    let mut choices = vec![Vec::new()];
    for &optional in &optionals {
        let bases = if optionals.len() > MAX_OPTIONALS { 1 } else { choices.len() };
        for base in 0..bases {
            choices.push([&choices[base], &[optional][..]].concat());
        }
    }
    let slots = |chosen: Vec<usize>| -> Use {
        let present = (0..daughters.len()).filter(|at| daughters[*at].1 || chosen.contains(at));
        present.map(|at| daughters[at].0).collect()
    };
    choices.into_iter().map(slots).filter(|slots| is_allowed(tables, rule, slots)).collect()
}

/// Whether the formulas certainly hold.
fn is_allowed(tables: &Tables, rule: &Rule, slots: &Use) -> bool {
    let value = |&literal: &_| {
        let verdicts =
            || slots.iter().map(|&at| super::verdict(tables, literal, rule.slots[at].symbol));
        let holds = verdicts().any(|verdict| verdict == Verdict::Always);
        (holds || verdicts().all(|verdict| verdict == Verdict::Never)).then_some(holds)
    };
    rule.conditions.iter().all(|condition| condition.formula.evaluate(value) == Some(true))
}

fn local_tree(
    tables: &Tables,
    unifier: &mut Unifier,
    rule: &Rule,
    slots: &Use,
) -> Option<Structure> {
    unifier.probe(|unifier| {
        let frame = unifier.load_roots(rule.frame(&tables.symbols));
        let mut roots = vec![frame[0]];
        for &at in slots {
            roots.push(rule.slots[at].instantiate(unifier, &tables.symbols, &frame).ok()?);
        }
        Some(unifier.freeze(&roots))
    })
}

/// Pairs of these rules where a use of one subsumes a use of the other.
pub(super) fn overlaps<'a>(
    tables: &Tables,
    rules: impl Iterator<Item = &'a Rule>,
    caps: &Caps,
) -> Vec<Diagnostic> {
    let mut groups = IndexMap::<(bool, Vec<TypeId>), Vec<(&Rule, Use)>, FxBuildHasher>::default();
    // Comparisons may well keep two rules apart.
    for rule in rules.filter(|rule| tables.model.rules[rule.source].comparisons.is_empty()) {
        for slots in uses(tables, rule, caps) {
            let symbols =
                std::iter::once(rule.mother).chain(slots.iter().map(|&at| rule.slots[at].symbol));
            let types = symbols.map(|symbol| tables.symbols.type_of(symbol)).collect();
            groups
                .entry((rule.sequence.is_some() && slots.len() > 1, types))
                .or_default()
                .push((rule, slots));
        }
    }
    let mut warnings = Vec::new();
    let mut unifier = Unifier::new(tables.signature.clone());
    for group in groups.values().filter(|group| group.len() > 1) {
        let tree = |(rule, slots): &(&'a Rule, Use)| local_tree(tables, &mut unifier, rule, slots);
        let trees: Vec<_> = group.iter().map(tree).collect();
        let signature = &unifier.signature;
        // The parser itself takes care that twins count once.
        for (at, (rule, slots)) in
            group.iter().enumerate().filter(|(_, (rule, _))| rule.duplicate_instances.is_none())
        {
            let overlaps = |&other: &usize| match (&trees[other], &trees[at]) {
                (Some(a), Some(b)) if group[other].0.span != rule.span => {
                    signature.subsumes(a, b) || signature.subsumes(b, a)
                }
                _ => false,
            };
            let Some(other) = (at.saturating_sub(WINDOW)..at).find(overlaps) else {
                if at > WINDOW {
                    caps.meet(Cap::Window, rule.span);
                }
                continue;
            };
            let daughters = if slots.is_empty() {
                "no daughters".to_owned()
            } else {
                list(slots.iter().map(|&at| super::name(tables, rule.slots[at].symbol)))
            };
            let message = format!(
                "this rule overlaps with another: with {daughters}, a phrase may count twice"
            );
            let warning = Diagnostic::warning(rule.span, message)
                .related(group[other].0.span, "the other rule");
            warnings.push(warning.help(
                "remove the narrower rule, or let a feature or a required daughter tell them apart",
            ));
        }
    }
    warnings
}
