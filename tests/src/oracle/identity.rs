//! When two descriptions, or two rules, say the same.

use super::unify::{Bindings, Heap, Item};
use crate::toy::{Category, Rule, Symbol};

/// A description as a feature structure, and the path at which it holds each variable that it shares.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Meaning(Item, Vec<(char, usize)>);

pub fn meaning(rule: &Rule, symbol: &Symbol) -> Meaning {
    match symbol {
        Symbol::Word(word) => Meaning(Item::Word(word), Vec::new()),
        Symbol::Category(category) => category_meaning(rule, category),
    }
}

/// What holds in every application of a rule: its mother and required daughters, and the shared variables.
pub fn context(rule: &Rule) -> (Heap, Bindings) {
    let (mut heap, mut bindings) = (Heap::default(), Bindings::new());
    let required = rule.daughters.iter().filter(|(_, times)| times.is_required());
    for category in required.filter_map(|(symbol, _)| symbol.category()).chain([&rule.mother]) {
        heap.build(category, &mut bindings).expect("a rule is consistent");
    }
    bindings.retain(|&name, _| rule.shares(name));
    (heap, bindings)
}

fn category_meaning(rule: &Rule, category: &Category) -> Meaning {
    let (mut heap, mut bindings) = context(rule);
    let root = heap.build(category, &mut bindings).expect("a rule is consistent");
    let path = |node| heap.places(root).iter().position(|&place| place == heap.find(node));
    let shared = bindings.iter().filter(|(name, _)| rule.shares(**name));
    let shared = shared.filter_map(|(&name, &node)| Some((name, path(node)?))).collect();
    Meaning(Item::Category(heap.shape(root)), shared)
}

/// Whether the rules differ at most in the names of variables and the order of unordered daughters.
pub fn same_rule(a: &Rule, b: &Rule) -> bool {
    let summary = |rule: &Rule, renaming: &str| {
        let rename = |Meaning(item, shared)| {
            let new = |name| "xyz".find(name).map_or(name, |at| renaming.as_bytes()[at] as char);
            let mut shared: Vec<_> =
                shared.into_iter().map(|(name, path)| (new(name), path)).collect();
            shared.sort();
            Meaning(item, shared)
        };
        let mut daughters: Vec<_> = rule
            .daughters
            .iter()
            .map(|(symbol, occurrence)| (rename(meaning(rule, symbol)), *occurrence))
            .collect();
        if !rule.ordered {
            daughters.sort();
        }
        let conditions: Vec<_> = rule.conditions.iter().map(ToString::to_string).collect();
        (rename(category_meaning(rule, &rule.mother)), daughters, rule.ordered, conditions)
    };
    a.mother.name == b.mother.name
        && ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"]
            .iter()
            .any(|renaming| summary(a, "xyz") == summary(b, renaming))
}
