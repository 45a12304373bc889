//! Faults of a minimalist lexicon.

mod derivations;

use idlp_source::{Diagnostic, Span};
use indexmap::IndexMap;
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use self::derivations::{Derivations, MAX_STEPS};
use crate::model::{Entry, Feature, Kind, Lexicon, text};

const UNUSABLE: &str = "what it selects, or what selects it, is never complete with these movers";
const NO_LICENSEE: &str = "mend its name, or give the licensee to what should move";
const NO_LICENSOR: &str = "mend its name, or give the licensor to the head that attracts it";
const NO_SELECTOR: &str = "select it, adjoin it, or make it a start";
const NO_CATEGORY: &str = "mend its name, or add an entry of that category";

/// The warnings about a lexicon, in the order of their places.
pub fn check_lexicon(lexicon: &Lexicon) -> Vec<Diagnostic> {
    let derivations = Derivations::new(lexicon);
    let has_sentences = derivations.useful.contains(&true);
    let unchecked = unchecked(lexicon);
    let mut faults = IndexMap::<(String, &str), (Span, usize), FxBuildHasher>::default();
    for (entry, expressions) in lexicon.entries.iter().zip(&derivations.entries) {
        let mut found = unchecked(entry);
        let is_useful = expressions.iter().any(|&at| derivations.useful[at]);
        if found.is_empty() && !is_useful && has_sentences {
            let features = text(&entry.features);
            let message = format!("no derivation of a sentence can use an entry with `{features}`");
            found.push((message, UNUSABLE));
        }
        for fault in found {
            faults.entry(fault).or_insert((entry.span, 0)).1 += 1;
        }
    }
    let warning = |((message, help), (span, entries)): ((String, &str), (Span, usize))| {
        let count = if entries > 1 { format!(" (in {entries} entries)") } else { String::new() };
        Diagnostic::warning(span, message + &count).help(help)
    };
    let mut warnings: Vec<_> = faults.into_iter().map(warning).collect();
    if !has_sentences && let Some((start, span)) = lexicon.starts.first() {
        let message =
            format!("the lexicon accepts no sentence: no derivation ends in `{start}` alone");
        let help =
            "every other feature must be checked, and no two movers may wait for one licensor";
        warnings.push(Diagnostic::warning(*span, message).help(help));
    }
    warnings.extend(cycles(lexicon, &derivations));
    if !derivations.is_exact {
        let message = format!(
            "movers are not followed, since they take more than {MAX_STEPS} steps, so a warning may be missing"
        );
        warnings.push(Diagnostic::note(Span::default(), message));
    }
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

/// Gives a message and a help line for each feature of an entry that has no counterpart.
fn unchecked(lexicon: &Lexicon) -> impl Fn(&Entry) -> Vec<(String, &'static str)> {
    let role = |feature: &Feature| match feature.kind {
        kind if kind.is_selector() => Kind::Select,
        kind if kind.is_licensor() => Kind::Licensor,
        kind => kind,
    };
    let features = lexicon.entries.iter().flat_map(|entry| &entry.features);
    let mut known: FxHashSet<_> = features.map(|feature| (role(feature), &*feature.name)).collect();
    known.extend(lexicon.starts.iter().map(|(start, _)| (Kind::Select, &**start)));
    let modifiers: FxHashSet<_> =
        lexicon.adjunctions.iter().map(|adjunction| &*adjunction.modifier).collect();
    move |entry| {
        // Adjunction takes a modifier's category and licensees all at once.
        let adjoined = if modifiers.contains(entry.tail()) { entry.tail().len() } else { 0 };
        let mut faults = IndexMap::<_, _, FxBuildHasher>::default();
        for feature in &entry.features[..entry.features.len() - adjoined] {
            let name = &*feature.name;
            let (what, counterpart, help) = match role(feature) {
                Kind::Category => ("category", Kind::Select, NO_SELECTOR),
                Kind::Licensor => ("licensor", Kind::Licensee, NO_LICENSEE),
                Kind::Licensee => ("licensee", Kind::Licensor, NO_LICENSOR),
                _ => ("selector", Kind::Category, NO_CATEGORY),
            };
            if !known.contains(&(counterpart, name)) {
                let missing = Feature { kind: counterpart, name: name.to_owned() };
                let message =
                    format!("nothing checks the {what} `{feature}`: no entry has `{missing}`");
                faults.insert(message, help);
            }
        }
        faults.into_iter().collect()
    }
}

/// For each expression that can be without words, an empty entry in it: its head, if it can be.
fn empty_heads(lexicon: &Lexicon, derivations: &Derivations) -> Vec<Option<Span>> {
    let mut steps_from = vec![Vec::new(); derivations.useful.len()];
    for step in &derivations.steps {
        step.premises.into_iter().flatten().for_each(|premise| steps_from[premise].push(step));
    }
    let entries = lexicon.entries.iter().zip(&derivations.entries).rev();
    let empty = entries.filter(|(entry, _)| entry.tokens.is_empty());
    let mut stack: Vec<_> =
        empty.flat_map(|(entry, all)| all.iter().map(|&at| (at, entry.span))).collect();
    let mut heads = vec![None; derivations.useful.len()];
    while let Some((expression, span)) = stack.pop() {
        if heads[expression].is_none() {
            heads[expression] = Some(span);
            for step in &steps_from[expression] {
                let spans: Option<Vec<_>> =
                    step.premises.into_iter().flatten().map(|at| heads[at]).collect();
                stack.extend(spans.map(|spans| (step.result, spans[0])));
            }
        }
    }
    heads
}

fn cycles(lexicon: &Lexicon, derivations: &Derivations) -> Vec<Diagnostic> {
    let heads = empty_heads(lexicon, derivations);
    // From an expression to a premise with the same words, by the empty head that was added.
    let mut graph = DiGraph::<(), Option<Span>>::new();
    for step in derivations.steps.iter().filter(|step| derivations.useful[step.result]) {
        let [a, b] = step.premises;
        for (kept, added) in [(a, b), (b, a)] {
            let head = added.and_then(|added| heads[added]);
            if let Some(kept) = kept
                && (added.is_none() || head.is_some())
            {
                graph.extend_with_edges([(step.result as u32, kept as u32, head)]);
            }
        }
    }
    let groups = kosaraju_scc(&graph).into_iter().enumerate();
    let group_of: FxHashMap<_, _> =
        groups.flat_map(|(at, group)| group.into_iter().map(move |node| (node, at))).collect();
    let mut added = Vec::new();
    for edge in graph.raw_edges() {
        let group = group_of[&edge.source()];
        if let Some(head) = edge.weight
            && group == group_of[&edge.target()]
        {
            added.push((group, head));
        }
    }
    added.sort_unstable();
    added.dedup();
    let message = if derivations.is_exact {
        "a cycle of empty heads can repeat, so some sentences have infinitely many derivations"
    } else {
        "a cycle of empty heads may repeat, which would give infinitely many derivations"
    };
    let mut reported = FxHashSet::default();
    let cycles = added.chunk_by(|a, b| a.0 == b.0).filter(|cycle| reported.insert(cycle[0].1));
    let warning = |cycle: &[(usize, Span)]| {
        let help = "give one head of the cycle a word or another category";
        let warning = Diagnostic::warning(cycle[0].1, message).help(help);
        let others = cycle[1..].iter().take(4);
        others.fold(warning, |warning, &(_, span)| warning.related(span, "part of the cycle"))
    };
    cycles.map(warning).collect()
}
