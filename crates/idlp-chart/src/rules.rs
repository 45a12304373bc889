//! The inference rules: bottom-up chart parsing of ID/LP grammars (Shieber 1984).
//!
//! `[i, j, A]` is a passive edge: the words from i to j are an A. `[i, j, A → α • β]` is an active
//! edge: they are the daughters α of an A, and the daughters β may still come. In an ID rule α and
//! β are multisets. In an ordered rule they are sequences, and only the first of β can come next.
//! `B ⊔ B′` is unification, and its bindings hold for the whole edge.

use idlp_grammar::{Symbol, Tables};
use idlp_source::lattice::Lattice;
use idlp_store::{Exceeded, Label, NodeId, Order, Side, Step};

use crate::automaton::{ExpectationId, Transition};
use crate::chart::{Chart, Edge, Item, Word, join_key};
use crate::pruning::Pruning;
use crate::state::{CategoryId, StateId};

pub(crate) type Outcome = Result<(), Exceeded>;

/// A set of inference rules.
pub(crate) trait Deduction {
    fn chart(&mut self) -> &mut Chart;

    /// Applies the rules without premises at one position.
    fn axioms(&mut self, words: &[Word], position: u32) -> Outcome;

    /// Applies the rules that have this edge as their newest premise.
    fn activate(&mut self, edge: NodeId) -> Outcome;

    /// Applies the rules until nothing new follows. The words are sorted by their starts.
    fn deduce(&mut self, words: &[Word], positions: u32, order: Order) -> Outcome {
        for position in order.positions(positions as usize) {
            self.axioms(words, position as u32)?;
            while let Some(edge) = self.chart().store.pop_agenda() {
                self.activate(edge)?;
            }
        }
        self.chart().check_limits()
    }
}

/// Accept.
///
/// ```text
/// [0, n, A]
/// ─────────  the input may end at n, A ⊔ S is defined for the start category S, and every
///   goal     suspended check holds
/// ```
pub(crate) fn accept(chart: &mut Chart, input: &Lattice) -> Result<Vec<NodeId>, Exceeded> {
    let mut goals = Vec::new();
    for (id, edge) in
        chart.store.iter().filter(|(_, edge)| edge.start == 0 && input.is_final(edge.end))
    {
        if let Item::Passive(category) = edge.item
            && chart.automaton.is_goal(category)?
        {
            goals.push(id);
        }
    }
    Ok(goals)
}

pub(crate) struct Rules<'a, P> {
    pub tables: &'a Tables,
    pub chart: &'a mut Chart,
    pub pruning: P,
}

impl<P: Pruning> Deduction for Rules<'_, P> {
    fn chart(&mut self) -> &mut Chart {
        self.chart
    }

    fn axioms(&mut self, words: &[Word], position: u32) -> Outcome {
        self.empty(position)?;
        let first = words.partition_point(|word| word.start < position);
        let mut starting = words[first..].iter().take_while(|word| word.start == position);
        starting.try_for_each(|word| self.scan(word))
    }

    fn activate(&mut self, edge: NodeId) -> Outcome {
        match self.chart.store[edge].item {
            Item::Passive(category) => self.activate_passive(edge, category),
            Item::Active(state) => self.activate_active(edge, state),
        }
    }
}

impl<P: Pruning> Rules<'_, P> {
    /// Scan.
    ///
    /// ```text
    /// ─────────  the input has the word w from i to j
    /// [i, j, w]
    /// ```
    fn scan(&mut self, word: &Word) -> Outcome {
        let Word { symbol, start, end, stage, .. } = *word;
        let item = Item::Passive(self.chart.automaton.category_of(symbol));
        let step = Step { label: word.label(), left: None, right: None };
        self.chart.store.post(Edge { item, start, end, stage }, step)?;
        Ok(())
    }

    /// Empty.
    ///
    /// ```text
    /// ─────────  A → β is a rule, and its constraints hold without any daughter
    /// [i, i, A]
    /// ```
    fn empty(&mut self, position: u32) -> Outcome {
        let mothers = self.chart.automaton.empty_phrases()?;
        self.complete(mothers, (position, position), Step::default())
    }

    /// Open: Combine, with a rule that has no daughter yet in place of the active edge.
    ///
    /// ```text
    ///      [j, k, B′]
    /// ────────────────────  A → {B} ∪ β is a rule, and B ⊔ B′ is defined
    /// [j, k, A → {B′} • β]
    /// ```
    fn open(&mut self, slot: Symbol, passive: NodeId, category: CategoryId) -> Outcome {
        let edge = self.chart.store[passive];
        for opening in self.tables.tries.opened_by(slot) {
            if !self.pruning.may_open(self.chart, opening, &edge) {
                continue;
            }
            let state = self.chart.automaton.initial_state(opening.trie);
            for expectation in self.chart.automaton.expectations(state) {
                if self.chart.automaton[expectation].symbol == slot {
                    self.combine((None, expectation), (passive, category), (edge.start, edge.end))?;
                }
            }
        }
        Ok(())
    }

    /// Combine: the fundamental rule, which Earley and Morawietz call completion. Other constraints
    /// may fail it too, and a check that cannot be decided yet is suspended on the new edge.
    ///
    /// ```text
    /// [i, j, A → α • {B} ∪ β]    [j, k, B′]
    /// ─────────────────────────────────────  B ⊔ B′ is defined, and LP lets B′ follow α
    ///       [i, k, A → α ∪ {B′} • β]
    /// ```
    #[inline(always)]
    fn combine(
        &mut self,
        (active, expectation): (Option<NodeId>, ExpectationId),
        (passive, category): (NodeId, CategoryId),
        (start, end): (u32, u32),
    ) -> Outcome {
        let label = self.chart.automaton[expectation].label();
        let step = Step { label, left: active, right: Some(passive) };
        if !self.pruning.may_step(self.chart, label, start, passive) {
            return Ok(());
        }
        let transition = self.chart.step(expectation, category)?;
        if let Some(state) = transition.active {
            self.post(Edge::new(Item::Active(state), start, end), step)?;
        }
        self.complete(transition, (start, end), step)?;
        self.chart.store.spend(1)
    }

    /// Complete. It is applied together with the step that makes its premise, so a rule that can
    /// take no more daughters leaves no active edge. That step has checked its conditions.
    ///
    /// ```text
    /// [i, k, A → α • β]
    /// ─────────────────  α has the rule's minimal set, and its `where` formulas hold of α
    ///     [i, k, A]
    /// ```
    #[inline(always)]
    pub fn complete(
        &mut self,
        transition: Transition,
        (start, end): (u32, u32),
        step: Step,
    ) -> Outcome {
        for mother in transition.mothers() {
            let (rule, category) = self.chart.automaton.mother(mother);
            let label = Label { rule: rule.0, ..step.label };
            self.post(Edge::new(Item::Passive(category), start, end), Step { label, ..step })?;
        }
        Ok(())
    }

    #[inline(always)]
    fn post(&mut self, edge: Edge, step: Step) -> Outcome {
        if self.pruning.may_keep(&self.chart.automaton, &edge) {
            self.chart.store.post(edge, step)?;
        }
        Ok(())
    }

    /// A passive edge opens phrases, and combines with the active edges that end where it starts.
    fn activate_passive(&mut self, passive: NodeId, category: CategoryId) -> Outcome {
        if !self.pruning.enters(self.chart, passive)? {
            return Ok(());
        }
        let edge = self.chart.store[passive];
        for index in self.chart.automaton.slots(category) {
            let slot = self.chart.automaton.slot(index);
            if !self.pruning.may_fill(slot, &edge) || !self.chart.automaton.may_fill(slot, category)
            {
                continue;
            }
            self.open(slot, passive, category)?;
            // No active edge waits for a slot that is always the first.
            if !self.tables.tries.later.contains(slot) {
                continue;
            }
            let key = join_key(edge.start, slot);
            let mut partners = self.chart.store.join(key, Side::Right, passive, 0);
            while let Some((active, expectation)) = self.chart.store.advance(&mut partners) {
                let span = (self.chart.store[active].start, edge.end);
                self.combine(
                    (Some(active), ExpectationId(expectation)),
                    (passive, category),
                    span,
                )?;
            }
        }
        Ok(())
    }

    /// An active edge combines with the passive edges that start where it ends.
    fn activate_active(&mut self, active: NodeId, state: StateId) -> Outcome {
        let edge = self.chart.store[active];
        for expectation in self.chart.automaton.expectations(state) {
            let slot = self.chart.automaton[expectation].symbol;
            if !self.pruning.may_expect(slot, edge.end) {
                continue;
            }
            let key = join_key(edge.end, slot);
            let mut partners = self.chart.store.join(key, Side::Left, active, expectation.0);
            while let Some((passive, _)) = self.chart.store.advance(&mut partners) {
                if let Edge { item: Item::Passive(category), end, .. } = self.chart.store[passive] {
                    self.combine(
                        (Some(active), expectation),
                        (passive, category),
                        (edge.start, end),
                    )?;
                }
            }
        }
        Ok(())
    }
}
