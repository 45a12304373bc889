//! The inference rules for daughters that interleave (Reape 1994; Daniels and Meurers 2004). They
//! run beside those of `rules.rs`, on the same store, and each uses the other's passive edges.
//!
//! `[I, A]` is a passive edge over the set of words I, and `[I, ~A]` a liberated one: its category
//! has its elements. `[i, j, A]` counts as `[I, A]` with one element. `[I, A → α • β]` is an active
//! edge of a rule with `~`, and `[I, ~A → α • β]` one of any rule that is to make a liberated phrase.
//!
//! A tree has one derivation, because daughters are added in the order of their first words. Empty
//! ones come last in an ID rule, and are taken from the end of the edge.

use idlp_grammar::{Liberation, Symbol, Tables};
use idlp_store::{Label, NodeId, Side, Step};

use crate::automaton::{ExpectationId, Transition};
use crate::chart::{Chart, Edge, Item, Word, join_key};
use crate::cover::Cover;
use crate::pruning::{GapFilter, Pruning};
use crate::rules::{Deduction, Outcome, Rules};
use crate::state::{CategoryId, StateId};

/// Keeps these rules' part of the index apart from that of the plain ones.
fn key(position: u32, slot: Symbol) -> u64 {
    join_key(!position, slot)
}

pub(crate) struct DomainRules<'a, P> {
    tables: &'a Tables,
    liberation: &'a Liberation,
    plain: Rules<'a, P>,
    /// It assumes that no constraint is relaxed.
    gaps: Option<GapFilter<'a>>,
    positions: u32,
}

impl<P: Pruning> Deduction for DomainRules<'_, P> {
    fn chart(&mut self) -> &mut Chart {
        self.plain.chart
    }

    fn axioms(&mut self, words: &[Word], position: u32) -> Outcome {
        self.plain.axioms(words, position)
    }

    fn activate(&mut self, id: NodeId) -> Outcome {
        let edge = self.plain.chart.store[id];
        let cover = self.plain.chart.cover(&edge).cloned();
        if cover.is_none() {
            self.plain.activate(id)?;
        }
        match (edge.item, cover) {
            (Item::Passive(category), _) => self.activate_passive(id, category),
            (Item::Active(state), Some(cover)) => self.activate_active(id, state, &cover),
            (Item::Active(_), None) => Ok(()),
        }
    }
}

impl<'a, P: Pruning> DomainRules<'a, P> {
    pub fn new(
        plain: Rules<'a, P>,
        liberation: &'a Liberation,
        words: &'a [Word],
        positions: u32,
    ) -> Self {
        let (tables, is_strict) = (plain.tables, plain.chart.automaton.is_strict());
        let gaps = is_strict.then(|| GapFilter::new(tables, liberation, words));
        Self { tables, liberation, plain, gaps, positions }
    }

    /// Open: Shuffle, with a rule that has no daughter yet in place of the active edge.
    ///
    /// ```text
    ///       [J, B′]                                     [J, B′]
    /// ───────────────────  the rule has a `~`    ────────────────────  A may be liberated
    /// [J, A → {B′} • β]                          [J, ~A → {B′} • β]
    /// ```
    fn open(&mut self, slot: Symbol, passive: NodeId) -> Outcome {
        let edge = self.plain.chart.store[passive];
        for (opening, is_liberated) in self.liberation.opened_by(slot) {
            let Rules { chart, pruning, .. } = &mut self.plain;
            if !is_liberated && !pruning.may_open(chart, opening, &edge) {
                continue;
            }
            let state = chart.automaton.initial_state(opening.trie);
            for expectation in chart.automaton.expectations(state) {
                if self.plain.chart.automaton[expectation].symbol == slot {
                    self.shuffle((None, expectation), &Cover::new(*is_liberated), passive)?;
                }
            }
        }
        Ok(())
    }

    /// Shuffle: Combine, with Reape's domain union in place of concatenation. The same holds for
    /// `~A`.
    ///
    /// ```text
    /// [I, A → α • {B} ∪ β]    [J, B′]     I ∩ J = ∅, J starts after each daughter in α does, B ⊔ B′
    /// ───────────────────────────────     is defined, B′ is liberated just if B has `~`, and the
    ///    [I ∪ J, A → α ∪ {B′} • β]        merged elements are in a legal order
    /// ```
    fn shuffle(
        &mut self,
        (active, expectation): (Option<NodeId>, ExpectationId),
        cover: &Cover,
        passive: NodeId,
    ) -> Outcome {
        let chart = &mut *self.plain.chart;
        chart.store.spend(1)?;
        let daughter = chart.store[passive];
        let Item::Passive(category) = daughter.item else { return Ok(()) };
        let Edge { start, end, .. } = active.map_or(daughter, |active| chart.store[active]);
        let is_empty = daughter.start == daughter.end;
        if is_empty && daughter.start != end
            || !chart.automaton.admits(expectation, category, is_empty)
        {
            return Ok(());
        }
        let whole = [(daughter.start, daughter.end)];
        let elements = match chart.cover(&daughter) {
            Some(cover) => &cover.elements[..],
            None if is_empty => &[],
            None => &whole,
        };
        let label = chart.automaton[expectation].label();
        let rule = &self.tables.rules[label.rule as usize];
        let Some((union, shuffle)) = cover.union(elements, rule.sequence.is_some()) else {
            return Ok(());
        };
        let category = chart.automaton.shuffled(category, &shuffle);
        let transition = chart.step(expectation, category)?;
        let span = (start, end.max(daughter.end));
        let step = Step { label, left: active, right: Some(passive) };
        if let Some(state) = transition.active {
            let edge = Edge::new(Item::Active(state), span.0, span.1);
            if self.may_continue(&edge, &union) {
                self.post(edge, rule.mother, union.clone(), step)?;
            }
        }
        self.complete(transition, span, union, step)
    }

    /// Compact and Liberate: Complete, for the two kinds of active edge.
    ///
    /// ```text
    /// [I, A → α • β]                              [I, ~A → α • β]
    /// ──────────────  I is the words from i to k  ───────────────  α is not words alone
    ///    [i, k, A]                                    [I, ~A]
    /// ```
    fn complete(
        &mut self,
        transition: Transition,
        (start, end): (u32, u32),
        cover: Cover,
        step: Step,
    ) -> Outcome {
        if !cover.is_liberated {
            let mothers = if cover.is_settled() { transition } else { Transition::default() };
            return self.plain.complete(mothers, (start, end), step);
        }
        for mother in transition.mothers() {
            let (rule, category) = self.plain.chart.automaton.mother(mother);
            let edge = Edge::new(Item::Passive(category), start, end);
            let Rules { chart, pruning, .. } = &mut self.plain;
            // Boundaries say nothing of a liberated phrase that has words.
            if start < end || pruning.may_keep(&chart.automaton, &edge) {
                let step = Step { label: Label { rule: rule.0, ..step.label }, ..step };
                let cover = Cover { settled: cover.elements.len(), ..cover.clone() };
                self.post(edge, self.tables[rule].mother, cover, step)?;
            }
        }
        Ok(())
    }

    fn post(&mut self, edge: Edge, mother: Symbol, cover: Cover, step: Step) -> Outcome {
        let chart = &mut *self.plain.chart;
        if let Some(gaps) = self.gaps.as_mut().filter(|_| cover.is_liberated) {
            let may_keep = gaps.may_keep(&chart.automaton, edge.item, mother, &cover);
            chart.covers.add_memory(std::mem::take(&mut gaps.memory));
            if !may_keep {
                return Ok(());
            }
        }
        let stage = chart.covers.stage(cover);
        chart.store.set_client_memory(chart.memory());
        chart.store.post(Edge { stage, ..edge }, step).map(drop)
    }

    /// Where the next daughter may start. Only a liberated phrase can leave a word to others.
    fn next_starts<'c>(
        &self,
        active: &Edge,
        cover: &'c Cover,
    ) -> impl Iterator<Item = u32> + use<'c, 'a, P> {
        let first = cover.frontier().unwrap_or(active.start);
        let may_skip = cover.is_liberated && active.start < active.end;
        (first..if may_skip { self.positions } else { first + 1 }).filter(|&at| !cover.contains(at))
    }

    /// Lookahead and the active constraints, as for a plain edge that ends where a daughter may start.
    fn may_continue(&mut self, active: &Edge, cover: &Cover) -> bool {
        let mut starts = self.next_starts(active, cover);
        let Rules { chart, pruning, .. } = &mut self.plain;
        starts.any(|end| pruning.may_keep(&chart.automaton, &Edge { end, ..*active }))
    }

    /// A passive edge opens phrases, and joins the active edges that wait where it starts.
    fn activate_passive(&mut self, passive: NodeId, category: CategoryId) -> Outcome {
        let start = self.plain.chart.store[passive].start;
        for index in self.plain.chart.automaton.slots(category) {
            let slot = self.plain.chart.automaton.slot(index);
            if self.liberation.opened_by(slot).is_empty() {
                continue;
            }
            self.open(slot, passive)?;
            let mut partners =
                self.plain.chart.store.join(key(start, slot), Side::Right, passive, 0);
            while let Some((active, expectation)) = self.plain.chart.store.advance(&mut partners) {
                let chart = &self.plain.chart;
                let cover = chart.cover(&chart.store[active]).expect("an edge of these rules");
                self.shuffle((Some(active), ExpectationId(expectation)), &cover.clone(), passive)?;
            }
        }
        Ok(())
    }

    /// An active edge waits at each position where its next daughter may start.
    fn activate_active(&mut self, active: NodeId, state: StateId, cover: &Cover) -> Outcome {
        let edge = self.plain.chart.store[active];
        for start in self.next_starts(&edge, cover) {
            for expectation in self.plain.chart.automaton.expectations(state) {
                let Rules { chart, pruning, .. } = &mut self.plain;
                let slot = chart.automaton[expectation].symbol;
                if !pruning.may_expect(slot, start) {
                    continue;
                }
                let mut partners =
                    chart.store.join(key(start, slot), Side::Left, active, expectation.0);
                while let Some((passive, _)) = self.plain.chart.store.advance(&mut partners) {
                    self.shuffle((Some(active), expectation), cover, passive)?;
                }
            }
        }
        Ok(())
    }
}
