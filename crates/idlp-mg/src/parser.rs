//! The agenda loop, and the joins that bring the premises of a rule together.

use std::sync::Arc;

use idlp_source::lattice::{Lattice, Match};
use idlp_store::{Costs, Exceeded, Limits, NodeId, Options, Order, Side, Step, Stopped, Store};

use crate::anchor::Anchor;
use crate::grammar::{Dependent, Features, Found, Grammar, Join, Roles};
use crate::guide::Guide;
use crate::item::{Item, Span};
use crate::joins::{Footprint, Joins, Premise};
use crate::operation::Operation;
use crate::parse::Parse;
use crate::pruning::{Lookahead, Pruning};
use crate::relaxation::{Relaxation, Strict};
use crate::rules::{Conclusion, Rules};

type Outcome = Result<(), Exceeded>;

/// A chart of fewer items than this costs less than a guide would.
const UNGUIDED_ITEMS: usize = 2000;

/// The first try without a guide gets at most one in so many of the edges that the limit allows.
const UNGUIDED_SHARE: usize = 5000;

#[derive(Debug)]
pub struct Parser {
    grammar: Arc<Grammar>,
    store: Store<Item>,
}

impl Parser {
    pub fn new(grammar: Arc<Grammar>) -> Self {
        Self { grammar, store: Store::default() }
    }

    pub fn parse(&mut self, input: &Lattice, options: &Options) -> Result<Parse, Stopped> {
        let options = &Options { limits: options.limits.started(), ..options.clone() };
        self.store.reset(&options.limits);
        let result = self.run(input, options).map_err(|exceeded| Stopped {
            exceeded,
            rule: self.busiest_entry(),
            statistics: self.store.statistics(),
        });
        self.store.reset(&options.limits);
        result
    }

    /// The entry that heads the most items.
    fn busiest_entry(&self) -> Option<u32> {
        let (mut heads, mut counts) = (Vec::new(), vec![0; self.grammar.lexicon.entries.len()]);
        for (id, _) in self.store.iter() {
            let step = self.store.first_step(id);
            let entry = step.left.map_or(step.label.choice, |head| heads[head.0 as usize]);
            heads.push(entry);
            counts[entry as usize] += 1;
        }
        heads.into_iter().max_by_key(|&entry| (counts[entry as usize], !entry))
    }

    fn run(&mut self, input: &Lattice, options: &Options) -> Result<Parse, Exceeded> {
        let (rules, store) = (Rules::new(&self.grammar, Strict), &mut self.store);
        let words = self.grammar.entries_in(input)?;
        let goals = if options.filter {
            deduce_filtered(rules, store, (input, &words), options)?
        } else {
            deduce_from(rules, (), store, &self.grammar.empty, (input, &words), options.order)?
        };
        let scanned = |&Match { word: (entry, _), start, end, path, cost }: &Found| {
            ((start, end, Operation::scanned(entry, path)), cost)
        };
        let mut costs = Costs::new(input, words.iter().map(scanned));
        let end = |goal: &Item| goal.chain.whole().expect("a goal has one string").end;
        // A goal may also be a premise, and only as a root does it have a `start` rule to weigh.
        let copy_all = self.grammar.lexicon.rule_weights.is_some();
        let roots = costs.roots(store, input, &goals, end, copy_all)?;
        let mut parse = Parse::new(&self.grammar, store, &roots, options.keep_chart);
        parse.costs = costs;
        Ok(parse)
    }
}

/// Either the chart or the states for its guide may be far the larger, so the two are tried in turn,
/// with ever more room.
fn deduce_filtered(
    rules: Rules<Strict>,
    store: &mut Store<Item>,
    input: (&Lattice, &[Found]),
    Options { limits, order, .. }: &Options,
) -> Result<Vec<NodeId>, Exceeded> {
    let empty = &rules.grammar.empty;
    let mut edges = UNGUIDED_ITEMS.min(limits.edges / UNGUIDED_SHARE).max(1);
    let guide = loop {
        store.reset(&Limits { edges: edges.min(limits.edges), ..limits.clone() });
        match deduce_from(rules, Lookahead, store, empty, input, *order) {
            Err(Exceeded::Edges(_)) if edges < limits.edges => edges = edges.saturating_mul(8),
            result => return result,
        }
        let mut entries: Vec<_> = input.1.iter().map(|found| found.word).collect();
        entries.extend(empty);
        entries.sort_unstable();
        entries.dedup();
        store.reset(&Limits {
            edges: edges.max(UNGUIDED_ITEMS).min(limits.edges),
            ..limits.clone()
        });
        let silence = (&Lattice::sentence(&[]), &[][..]);
        match deduce_from(rules, Lookahead, store, &entries, silence, *order) {
            Ok(goals) => break Guide::new(rules, (store, &goals), input, limits)?,
            Err(Exceeded::Edges(_)) => {}
            Err(Exceeded::Memory(_)) => break None,
            Err(exceeded) => return Err(exceeded),
        }
    };
    store.reset(limits);
    match &guide {
        Some(guide) => deduce_from(rules, guide, store, empty, input, *order),
        None => deduce_from(rules, Lookahead, store, empty, input, *order),
    }
}

/// Applies the rules to a sentence until nothing new follows, and gives the goal items.
pub(crate) fn deduce(
    rules: Rules<impl Relaxation>,
    pruning: impl Pruning,
    store: &mut Store<Item>,
    tokens: &[String],
    order: Order,
) -> Result<Vec<NodeId>, Exceeded> {
    let input = Lattice::sentence(tokens);
    let words = rules.grammar.entries_in(&input)?;
    deduce_from(rules, pruning, store, &rules.grammar.empty, (&input, &words), order)
}

fn deduce_from(
    rules: Rules<impl Relaxation>,
    pruning: impl Pruning,
    store: &mut Store<Item>,
    empty: &[(usize, Features)],
    (input, words): (&Lattice, &[Found]),
    order: Order,
) -> Result<Vec<NodeId>, Exceeded> {
    let rules = Rules { sequence: input.sequence(), ..rules };
    let (joins, partners, goals) = (Joins::new(rules.sequence), Vec::new(), Vec::new());
    let mut deduction = Deduction { rules, pruning, store, joins, partners, goals };
    for &(entry, features) in empty {
        let item = rules.axiom(entry, Span::VARIABLE, features);
        deduction.post(Operation::Entry(entry), item, [None; 2])?;
    }
    deduction.saturate(input)?;
    let starts = input.arcs().last().map_or(0, |arc| arc.from as usize + 1);
    for position in order.positions(starts).into_iter().map(|at| at as u32) {
        let first = words.partition_point(|word| word.start < position);
        for found in words[first..].iter().take_while(|word| word.start == position) {
            let Match { word: (entry, features), start, end, path, .. } = *found;
            let item = rules.axiom(entry, Span { start, end }, features);
            let step = Step { label: Operation::scanned(entry, path), left: None, right: None };
            deduction.store.post(item, step)?;
        }
        deduction.saturate(input)?;
    }
    Ok(deduction.goals)
}

struct Deduction<'a, R, P> {
    rules: Rules<'a, R>,
    pruning: P,
    store: &'a mut Store<Item>,
    joins: Joins,
    /// Those that the active item has yet to be combined with.
    partners: Vec<Premise>,
    goals: Vec<NodeId>,
}

impl<R: Relaxation, P: Pruning> Deduction<'_, R, P> {
    fn saturate(&mut self, input: &Lattice) -> Outcome {
        let rules = self.rules;
        while let Some(id) = self.store.pop_agenda() {
            let item = self.store[id].clone();
            if rules.accept(&item, input) {
                self.goals.push(id);
            }
            for mover in rules.attracted(&item) {
                self.conclude(rules.attract(&item, mover), [Some(id), None])?;
            }
            self.join(id, &item)?;
            self.store.set_client_memory(self.joins.memory());
            self.store.spend(16)?;
        }
        Ok(())
    }

    /// Tries an item as either premise of merge and adjunction.
    fn join(&mut self, id: NodeId, item: &Item) -> Outcome {
        let grammar = self.rules.grammar;
        let Roles { takes, serves_as, .. } = grammar.roles(item.chain.features);
        if takes.is_empty() && serves_as.is_empty() {
            return Ok(());
        }
        let mut footprint = self.joins.words(item);
        for mover in &item.movers {
            footprint |= self.licensee(mover.features);
        }
        for &(join, adjunction) in takes {
            let anchors = [Anchor::Free, Anchor::beside(item, join.dependent, grammar)];
            self.meet(join, &anchors, Side::Left, footprint, (id, adjunction))?;
        }
        let licensees = grammar.first(item.chain.features).rest;
        for &join in serves_as {
            let span = match (join.dependent, item.chain.whole()) {
                (Dependent::Head(_), _) => item.chain.head,
                (_, None) => continue,
                (Dependent::Phrase(_), _) if grammar.moves_overtly(licensees) => Span::VARIABLE,
                (_, Some(whole)) => whole,
            };
            let as_mover = match (join.dependent, licensees) {
                (Dependent::Modifier(..), _) | (_, None) => 0,
                (_, Some(licensees)) => self.licensee(licensees),
            };
            let placed = [Anchor::Placed, Anchor::Starts(span.start), Anchor::Ends(span.end)];
            let anchors = if span.is_variable() { &[Anchor::Free][..] } else { &placed };
            self.meet(join, anchors, Side::Right, footprint | as_mover, (id, 0))?;
        }
        Ok(())
    }

    /// What the shortest-move constraint forbids the partner of an item that has such a mover.
    fn licensee(&mut self, mover: Features) -> Footprint {
        if !R::KEEPS_MOVERS || self.rules.relaxation.tolerates(1) {
            return 0;
        }
        self.joins.licensee(self.rules.grammar.first(mover).name)
    }

    /// Combines a premise with its partners, newest first. Selectors and hosts are on the left.
    fn meet(
        &mut self,
        join: Join,
        anchors: &[Anchor],
        side: Side,
        footprint: Footprint,
        own: Premise,
    ) -> Outcome {
        for anchor in anchors {
            self.joins.join((anchor.key(join), side), footprint, own, &mut self.partners);
            self.partners.sort_unstable();
            while let Some(other) = self.partners.pop() {
                let ((head, adjunction), (dependent, _)) =
                    if side == Side::Left { (own, other) } else { (other, own) };
                self.combine(head, dependent, join, adjunction)?;
            }
        }
        Ok(())
    }

    fn combine(&mut self, head: NodeId, dependent: NodeId, join: Join, adjunction: u32) -> Outcome {
        self.pruning.before_pair()?;
        let (a, b) = (&self.store[head], &self.store[dependent]);
        let conclusion = match join.dependent {
            Dependent::Modifier(..) => self.rules.adjoin(adjunction as usize, a, b),
            Dependent::Phrase(_) | Dependent::Head(_) => self.rules.merge(a, b),
        };
        self.conclude(conclusion, [Some(head), Some(dependent)])
    }

    #[inline]
    fn conclude(&mut self, conclusion: Conclusion, premises: [Option<NodeId>; 2]) -> Outcome {
        match conclusion {
            Some((operation, item)) if self.pruning.may_keep(&self.rules, &item) => {
                self.post(operation, item, premises)
            }
            _ => self.store.spend(1),
        }
    }

    fn post(&mut self, operation: Operation, item: Item, from: [Option<NodeId>; 2]) -> Outcome {
        self.store.post(item, Step { label: operation.label(), left: from[0], right: from[1] })?;
        Ok(())
    }
}
