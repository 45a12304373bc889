//! Derivations that can contain themselves, and so give the count `inf`.

use idlp_source::Diagnostic;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use super::flow::{self, Index, required};
use super::{daughter_span, list, name};
use crate::{PositionAutomaton, Rule, Symbol, Tables};

/// `live` tells the rules that may stand in a parse.
pub(super) fn cycles(tables: &Tables, index: &Index, live: &[bool]) -> Vec<Diagnostic> {
    let barred: Vec<_> = live.iter().map(|live| !live).collect();
    let empty = flow::build(tables, index, &barred, false).daughters;
    let (can, consequence) = if is_context_free(tables) {
        ("can", "so some sentences have infinitely many parses")
    } else {
        ("may", "which would give infinitely many parses")
    };
    let is_empty = |symbol| empty.contains(symbol) && tables.boundaries.nullable.contains(symbol);
    // The nodes are daughters, then mothers, then rules.
    let size = tables.symbols.count() as u32;
    let (mut edges, mut warnings) = (Vec::new(), Vec::new());
    for (at, rule) in tables.rules.iter().enumerate().filter(|&(at, _)| live[at]) {
        let node = 2 * size + at as u32;
        let solid = required(rule).filter(|slot| !is_empty(slot.symbol));
        let solid: usize = solid.map(|slot| usize::from(slot.least)).sum();
        edges.push((size + rule.mother.0, node));
        for slot in rule.slots.iter().filter(|slot| !tables.symbols.is_word(slot.symbol)) {
            let (can_be_alone, can_loop) = match &rule.groups {
                Some(groups) => in_groups(rule, groups, slot.symbol, is_empty),
                None => (
                    solid == usize::from(slot.least > 0 && !is_empty(slot.symbol)),
                    slot.most.is_none(),
                ),
            };
            if can_be_alone {
                edges.push((node, slot.symbol.0));
            }
            if is_empty(slot.symbol) && can_loop {
                let message = format!(
                    "the repeated {} {can} be empty, {consequence}",
                    name(tables, slot.symbol)
                );
                let help = "repeat a category that covers at least one word";
                warnings.push(
                    Diagnostic::warning(daughter_span(tables, rule, slot), message).help(help),
                );
            }
        }
    }
    edges.extend(index.fillers.pairs().map(|(slot, mother)| (slot.0, size + mother.0)));
    for mut group in
        kosaraju_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter().filter(|g| g.len() > 1)
    {
        group.sort_unstable();
        let rules = group.iter().filter_map(|node| node.index().checked_sub(2 * size as usize));
        let mut rules: Vec<&Rule> = rules.map(|at| &tables.rules[at]).collect();
        rules.sort_by_key(|rule| rule.span);
        rules.dedup_by_key(|rule| rule.span);
        let mothers = list(rules.iter().map(|rule| name(tables, rule.mother)));
        let message =
            format!("a cycle through {mothers} {can} repeat without taking a word, {consequence}");
        let warning = Diagnostic::warning(rules[0].span, message)
            .help("let one rule of the cycle require a word, or change a feature that it tests");
        let others = rules[1..].iter().take(4);
        warnings.push(
            others.fold(warning, |warning, rule| warning.related(rule.span, "part of the cycle")),
        );
    }
    warnings
}

/// Whether a daughter can have empty sisters alone, and whether it can follow itself across such.
fn in_groups(
    rule: &Rule,
    groups: &PositionAutomaton,
    daughter: Symbol,
    is_empty: impl Fn(Symbol) -> bool,
) -> (bool, bool) {
    let after = |before| groups.reach(groups.due(before), |at| is_empty(rule.symbol_at(at)));
    let (first, mut own) =
        (after(None), (0..groups.end()).filter(|&at| rule.symbol_at(at) == daughter));
    let can_be_alone = |at| first.contains(&at) && after(Some(at)).contains(&groups.end());
    (own.clone().any(can_be_alone), own.any(|at| after(Some(at)).contains(&at)))
}

/// Whether the symbols tell all, so that what may happen does happen.
fn is_context_free(tables: &Tables) -> bool {
    let is_bare = |symbol| {
        let structure = tables.symbols.structure(symbol);
        structure.arcs(structure.root(0)).len() == 0
    };
    let is_plain = |rule: &Rule| {
        rule.frame.is_none() && rule.conditions.is_empty() && rule.lp_checks.is_empty()
    };
    tables.fcrs.is_empty()
        && tables.model.domain_device().is_none()
        && tables.model.first_mark().is_none()
        && tables.symbols.iter().all(is_bare)
        && tables.rules.iter().all(is_plain)
}
