//! Why a sentence has no parse: the same rules, run again with a budget of faults.

mod budget;
mod context;
mod findings;
mod wording;

use std::collections::BTreeMap;
use std::sync::Arc;

use idlp_explain::{Diagnosis, MAX_FAULTS, Repair, SEARCH_WORK, cover, sample, search_limits};
use idlp_fs::TypeId;
use idlp_grammar::Tables;
use idlp_source::lattice::Lattice;
use idlp_store::{Exceeded, Label, Limits, NodeId, Order, Step};

pub use self::budget::{Allowed, Budget};
use self::budget::{Faults, INSERTED, Tolerance};
pub use self::context::Context;
pub use self::wording::Wording;
use crate::automaton::Automaton;
use crate::chart::{Chart, Edge, Item, Word, word_label};
use crate::parse::Parse;
use crate::parser::{self, deduce};
use crate::pruning::Pruning;
use crate::state::Category;

/// Of the parses found, those with this many of the lowest penalties are read.
const PENALTIES_READ: usize = 5;

/// For each penalty.
const PARSES_READ: u32 = 128;

/// The faults that each run allows. Clashes and missing daughters each make many edges, and far
/// more together, so they are first tried apart.
const RUNS: [(u8, Allowed); 6] = [
    (1, Allowed::Clashes),
    (1, Allowed::MissingDaughters),
    (2, Allowed::OneDaughter),
    (2, Allowed::MissingDaughters),
    (2, Allowed::All),
    (MAX_FAULTS, Allowed::All),
];

/// The repairs with the fewest faults, and the largest constituents.
pub fn diagnose(tables: &Arc<Tables>, tokens: &[String], limits: &Limits) -> Diagnosis {
    let (words, length) = match parser::words(tables, &Lattice::sentence(tokens)) {
        Ok(words) => (words, tokens.len() as u32),
        Err(exceeded) => return Diagnosis { cut_short: Some(exceeded), ..Diagnosis::default() },
    };
    let (strict, outcome) = search(tables, None, (&words, length), limits, ());
    let spans = || strict.constituents().map(|(_, e, id)| (e.start as usize, e.end as usize, id));
    let describe = |&id: &_| strict.automaton.structure(id).abridged(strict.automaton.signature());
    let mut diagnosis = Diagnosis {
        cut_short: outcome.err(),
        cover: cover(tokens.len(), spans(), describe),
        repairs: Vec::new(),
    };
    let context = Context::new(tokens, &strict, |_| true, &wording::Plain);
    let (mut edges, mut work, mut tried_two) = (0, 0, false);
    for (faults, allowed) in RUNS {
        let is_due = match (faults, allowed) {
            (1, _) => outcome.is_ok(),
            (_, Allowed::OneDaughter) => diagnosis.has_only_guesses(),
            // Two missing daughters are no reason to overlook two faults of other kinds.
            (2, Allowed::All) => tried_two && diagnosis.cut_short.is_none(),
            _ => diagnosis.deepens(edges),
        };
        if !is_due {
            continue;
        }
        if faults > 1 && work > SEARCH_WORK {
            diagnosis.cut_short.get_or_insert(Exceeded::Other(SEARCH_WORK, "units of work"));
            break;
        }
        let budget = Budget { faults, allowed };
        let (mut chart, outcome) = search(tables, Some(budget), (&words, length), limits, ());
        match outcome.and_then(|()| repairs(&mut chart, budget, |_| true, &context)) {
            Ok(repairs) => diagnosis.repairs.extend(repairs),
            Err(exceeded) => _ = diagnosis.cut_short.get_or_insert(exceeded),
        }
        edges = edges.max(chart.store.statistics().edges);
        tried_two = (faults, allowed) == (2, Allowed::MissingDaughters);
        work += chart.store.work();
    }
    diagnosis
}

/// Fills a new chart, as far as the limits let it. Boundaries do not prune it, since they assume
/// that there is no fault.
pub fn search(
    tables: &Arc<Tables>,
    budget: Option<Budget>,
    (words, length): (&[Word], u32),
    limits: &Limits,
    pruning: impl Pruning,
) -> (Chart, Result<(), Exceeded>) {
    let mut chart = Chart::new(match budget {
        Some(budget) => {
            Automaton::relaxed(tables.clone(), Arc::new(Tolerance::new(budget, tables, words)))
        }
        None => Automaton::new(tables.clone()),
    });
    chart.store.reset(&search_limits(limits));
    let inserted =
        if budget.is_some_and(Budget::inserts) { insert(&mut chart, length) } else { Ok(()) };
    let pruning = (NoFaultyEmptyPhrase, pruning);
    let outcome =
        inserted.and_then(|()| deduce(&mut chart, words, length + 1, Order::default(), pruning));
    (chart, outcome)
}

/// Posts an inserted constituent at each position.
fn insert(Chart { automaton, store, .. }: &mut Chart, length: u32) -> Result<(), Exceeded> {
    let structure = automaton.unifier.probe(|unifier| {
        let anything = unifier.bare_node(TypeId::TOP);
        unifier.freeze_into(&[anything], &mut automaton.pool)
    });
    let category = Category { is_phrase: false, cost: INSERTED, ..Category::phrase(structure) };
    let item = Item::Passive(automaton.intern_category(category, automaton.tables.start));
    let label = Label { choice: u32::MAX, ..word_label(automaton.tables.start) };
    for position in 0..=length {
        store.post(Edge::new(item, position, position), Step { label, ..Step::default() })?;
    }
    Ok(())
}

/// An empty phrase with a fault in it could only stand where an inserted constituent does, at no
/// lower cost.
struct NoFaultyEmptyPhrase;

impl Pruning for NoFaultyEmptyPhrase {
    fn may_keep(&mut self, automaton: &Automaton, edge: &Edge) -> bool {
        let is_faulty = |id| Faults::from(automaton.category(id).cost).count > 0;
        edge.start < edge.end || !matches!(edge.item, Item::Passive(id) if is_faulty(id))
    }
}

/// The repairs of those edges over the whole sentence that a start category takes within the budget.
pub fn repairs(
    chart: &mut Chart,
    budget: Budget,
    can_be_root: impl Fn(&Edge) -> bool,
    context: &Context,
) -> Result<Vec<Repair>, Exceeded> {
    let is_whole = |edge: &Edge| (edge.start, edge.end as usize) == (0, context.tokens.len());
    let roots = chart.constituents().filter(|(_, edge, _)| is_whole(edge) && can_be_root(edge));
    let roots: Vec<_> = roots.map(|(id, _, category)| (id, category)).collect();
    let mut goals = BTreeMap::<Faults, Vec<NodeId>>::new();
    for (id, category) in roots {
        let costs = chart.automaton.costs_as_root(category, &Tolerance::at_root(budget))?;
        if let Some(faults) = costs.into_iter().map(Faults::from).min() {
            goals.entry(faults).or_default().push(id);
        }
    }
    let lowest = goals.into_iter().take(PENALTIES_READ);
    Ok(lowest.flat_map(|(faults, goals)| read(chart, &goals, Some(faults), context)).collect())
}

/// The repairs of some edges by themselves, under no start category.
pub fn repairs_within(chart: &Chart, edges: &[NodeId], context: &Context) -> Vec<Repair> {
    read(chart, edges, None, context)
}

fn read(chart: &Chart, roots: &[NodeId], faults: Option<Faults>, context: &Context) -> Vec<Repair> {
    let parse = Parse::new(chart, roots, false);
    sample(&parse.forest, PARSES_READ)
        .filter_map(|tree| findings::read(&parse, &tree, faults, context))
        .collect()
}
