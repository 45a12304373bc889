//! The orders of daughters that a rule allows, as a deterministic automaton over its slots.

use idlp_grammar::{PredicateId, Rule, Tables, Verdict};
use idlp_source::{Diagnostic, Span};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::refusal;

/// The most states for one rule.
const MAX_STATES: usize = 20_000;

/// The daughters that a rule has found, as in an active edge.
#[derive(Clone, PartialEq, Eq, Hash)]
struct DottedRule {
    /// How often each slot has been filled, as far as that matters.
    counts: Vec<u16>,
    /// In an ordered rule, the positions in its sequence where the dot may stand. Sorted.
    dots: Vec<usize>,
}

/// Whether something is allowed. The span is of a statement that only a parse could judge.
type Allowed = Result<bool, Span>;

#[derive(Default)]
pub(super) struct State {
    pub accepts: bool,
    /// Slots, each with the next state. All lead on to a state that accepts.
    pub steps: Vec<(usize, usize)>,
}

/// The first state is the initial one.
pub(super) fn automaton(tables: &Tables, rule: &Rule) -> Result<Vec<State>, Diagnostic> {
    let mut seen = IndexSet::<_, FxBuildHasher>::default();
    seen.insert(DottedRule {
        counts: vec![0; rule.slots.len()],
        dots: rule.due(None).map(usize::from).collect(),
    });
    let (mut states, mut sources, mut undecided_steps) = (Vec::new(), Vec::new(), Vec::new());
    while let Some(dotted) = seen.get_index(states.len()).cloned() {
        let accepts =
            accepts(tables, rule, &dotted).map_err(|span| undecided(rule, span, "formula"))?;
        let mut state = State { accepts, steps: Vec::new() };
        for slot in 0..rule.slots.len() {
            let lp = may_follow(tables, rule, &dotted, slot);
            let Some(next) = step(rule, &dotted, slot).filter(|_| lp != Ok(false)) else {
                continue;
            };
            let next = seen.insert_full(next).0;
            if let Err(span) = lp {
                undecided_steps.push((next, span));
            }
            sources.resize(seen.len(), Vec::new());
            sources[next].push(states.len());
            state.steps.push((slot, next));
        }
        states.push(state);
        if seen.len() > MAX_STATES {
            let reason = format!(
                "the orders of this rule's daughters pass the limit of {MAX_STATES} states"
            );
            return Err(refusal(rule.span, &reason));
        }
    }
    let mut is_useful = vec![false; states.len()];
    let mut pending: Vec<_> = (0..states.len()).filter(|&at| states[at].accepts).collect();
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut is_useful[at], true) {
            pending.extend(sources.get(at).into_iter().flatten());
        }
    }
    if let Some(&(_, span)) = undecided_steps.iter().find(|(next, _)| is_useful[*next]) {
        return Err(undecided(rule, span, "LP statement"));
    }
    states.iter_mut().for_each(|state| state.steps.retain(|&(_, next)| is_useful[next]));
    Ok(states)
}

fn undecided(rule: &Rule, span: Span, what: &str) -> Diagnostic {
    refusal(span, &format!("this {what} depends on values that arrive only during a parse"))
        .related(rule.span, "this rule leaves them open")
        .help("write a rule for each value")
}

fn step(rule: &Rule, dotted: &DottedRule, slot: usize) -> Option<DottedRule> {
    let mut next = dotted.clone();
    let Some(sequence) = &rule.sequence else {
        let (count, bounds) = (dotted.counts[slot] + 1, &rule.slots[slot]);
        next.counts[slot] =
            if bounds.most.is_some() { count } else { count.min(bounds.least.max(1)) };
        return bounds.most.is_none_or(|most| count <= most).then_some(next);
    };
    next.counts[slot] = u16::from(!rule.conditions.is_empty());
    next.dots.clear();
    for &dot in &dotted.dots {
        if sequence.get(dot).is_some_and(|due| usize::from(due.0) == slot) {
            next.dots.extend(rule.due(Some(dot as u16)).map(usize::from));
        }
    }
    next.dots.sort_unstable();
    next.dots.dedup();
    (!next.dots.is_empty()).then_some(next)
}

fn filled(dotted: &DottedRule) -> impl Iterator<Item = usize> {
    (0..dotted.counts.len()).filter(|&slot| dotted.counts[slot] > 0)
}

fn may_follow(tables: &Tables, rule: &Rule, dotted: &DottedRule, slot: usize) -> Allowed {
    let mut allowed = Ok(true);
    for check in rule.lp_checks.iter().filter(|check| check.before[slot] != Verdict::Never) {
        for earlier in filled(dotted).filter(|&earlier| check.after[earlier] != Verdict::Never) {
            if check.in_force && [check.before[slot], check.after[earlier]] == [Verdict::Always; 2]
            {
                return Ok(false);
            }
            allowed = allowed.and(Err(tables.orderings[check.ordering].span));
        }
    }
    allowed
}

fn accepts(tables: &Tables, rule: &Rule, dotted: &DottedRule) -> Allowed {
    let is_complete = match &rule.sequence {
        Some(sequence) => dotted.dots.contains(&sequence.len()),
        None => rule.slots.iter().zip(&dotted.counts).all(|(slot, &count)| count >= slot.least),
    };
    if !is_complete {
        return Ok(false);
    }
    let value = |&literal: &PredicateId| {
        let daughters =
            filled(dotted).map(|slot| tables.symbols.structure(rule.slots[slot].symbol));
        let verdicts: Vec<_> =
            daughters.map(|d| tables.predicates.verdict(&tables.signature, literal, d)).collect();
        let holds = verdicts.contains(&Verdict::Always);
        (holds || !verdicts.contains(&Verdict::Perhaps)).then_some(holds)
    };
    let mut allowed = Ok(true);
    for condition in &rule.conditions {
        match condition.formula.evaluate(value) {
            Some(true) => {}
            Some(false) => return Ok(false),
            None => allowed = Err(condition.span),
        }
    }
    allowed
}

/// Every order, unless there are more than `most`, as there are if a daughter repeats.
pub(super) fn orders(states: &[State], most: usize) -> Option<Vec<Vec<usize>>> {
    let (mut orders, mut pending) = (Vec::new(), vec![(0, Vec::new())]);
    while let Some((at, order)) = pending.pop() {
        // Each pending prefix leads to an order, and one that is this long has met a state twice.
        if orders.len() + pending.len() >= most || order.len() >= states.len() {
            return None;
        }
        let longer = |&(slot, next): &(usize, usize)| (next, [&order[..], &[slot]].concat());
        pending.extend(states[at].steps.iter().rev().map(longer));
        if states[at].accepts {
            orders.push(order);
        }
    }
    Some(orders)
}
