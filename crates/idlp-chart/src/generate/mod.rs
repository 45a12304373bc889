//! The parser's automaton run on all sentences at once: an edge has a length in place of a span.

mod growing;
mod pairs;
mod shuffles;

use std::sync::Arc;
use std::time::Duration;

use idlp_forest::Spend;
use idlp_forest::strings::{Alphabet, ChildString, Growth, Random, Source, Token, Yield};
use idlp_grammar::{RuleId, Symbol, SymbolSet, Tables};
use idlp_store::{Exceeded, Label, Limits, NodeId, Step, Store};

use self::pairs::Layer;
use self::shuffles::Shuffles;
use crate::automaton::{Automaton, ExpectationId, Transition};
use crate::chart::{rule_of, word_label};
use crate::state::{CategoryId, FrozenDomain, StateId};

/// Checked derivations share little, so their categories are dropped beyond this.
const REPLAY_CACHE_BYTES: usize = 16 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Item {
    /// An index of [`Generator::words`].
    Word(u32),
    Passive(CategoryId),
    Active(StateId),
    Sentence,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Edge {
    item: Item,
    length: u32,
    /// An index of [`Shuffles::lengths`], unless the edge has one string.
    parts: Option<u32>,
}

pub struct Generator {
    automaton: Automaton,
    store: Store<Edge>,
    /// Shortest first.
    words: Vec<(Symbol, Vec<Token>)>,
    /// The daughters that the start category can lead to.
    reachable: SymbolSet,
    /// The edges of each length, by the slots that they fill or expect.
    layers: Vec<Layer>,
    /// The greatest length of an edge.
    longest: u32,
    root: Option<NodeId>,
    /// Chooses among pairs of edges when there are too many, if some may be left out.
    thinning: Option<Random>,
    is_complete: bool,
    /// The pairs that have been tried, and their work.
    effort: (usize, usize),
    /// Checks derivations, if the automaton leaves features out.
    exact: Option<Automaton>,
    concatenation: [Vec<ChildString>; 1],
    shuffles: Shuffles,
    steps: usize,
}

fn reachable(tables: &Tables) -> SymbolSet {
    let mut fillers = vec![Vec::new(); tables.symbols.count()];
    for rule in &tables.rules {
        for slot in tables.boundaries.rule_filter(rule.mother) {
            fillers[slot.index()].push(rule);
        }
    }
    let (mut reachable, mut pending) = (SymbolSet::new(fillers.len()), vec![tables.start]);
    while let Some(slot) = pending.pop() {
        if reachable.insert(slot) {
            let daughters = fillers[slot.index()].iter().flat_map(|rule| &rule.slots);
            pending.extend(daughters.map(|daughter| daughter.symbol));
        }
    }
    reachable
}

impl Generator {
    /// With a seed, it is for drawing random sentences, and may leave steps out. The caller keeps
    /// the time.
    pub fn new(
        tables: Arc<Tables>,
        alphabet: &Alphabet,
        limits: &Limits,
        seed: Option<u64>,
    ) -> Self {
        let word = |symbol| {
            let text = tables.signature.vocabulary().type_name(tables.symbols.type_of(symbol));
            Some((symbol, alphabet.encode(text.split(' '))?))
        };
        let words = tables.symbols.iter().filter(|&symbol| tables.symbols.is_word(symbol));
        let mut words: Vec<_> = words.filter_map(word).collect();
        words.sort_by_key(|(_, tokens)| tokens.len());
        let mut store = Store::default();
        store.reset(&Limits { time: Duration::MAX, ..limits.clone() });
        Self {
            reachable: reachable(&tables),
            automaton: Automaton::new(tables),
            store,
            words,
            layers: Vec::new(),
            longest: 0,
            root: None,
            thinning: seed.map(Random::new),
            is_complete: true,
            effort: (0, 0),
            exact: None,
            concatenation: [[0, 1].map(|child| ChildString { child, component: 0 }).into()],
            shuffles: Shuffles::default(),
            steps: 0,
        }
    }

    /// The same without the features that grow, if the grammar has any. It then overgenerates.
    pub fn restricted(mut self) -> Option<Self> {
        let features = growing::growing_features(&self.automaton.tables);
        if features.is_empty() {
            return None;
        }
        let restricted = Automaton::restricted(self.automaton.tables.clone(), &features);
        self.exact = Some(std::mem::replace(&mut self.automaton, restricted));
        Some(self)
    }

    /// The length that is being grown.
    fn length(&self) -> u32 {
        self.layers.len() as u32 - 1
    }

    fn is_useful(&self, rule: RuleId) -> bool {
        let tables = &*self.automaton.tables;
        let slots = tables.boundaries.rule_filter(tables[rule].mother);
        slots.iter().any(|&slot| self.reachable.contains(slot))
    }

    fn domain(&self, active: Option<NodeId>) -> Option<&FrozenDomain> {
        let Item::Active(state) = self.store[active?].item else { return None };
        self.automaton.state(state).1.domain.as_deref()
    }

    fn post(
        &mut self,
        item: Item,
        label: Label,
        [left, right]: [Option<NodeId>; 2],
    ) -> Result<NodeId, Exceeded> {
        let edge = Edge { item, length: self.length(), parts: None };
        self.post_edge(edge, Step { label, left, right })
    }

    fn post_edge(&mut self, edge: Edge, step: Step) -> Result<NodeId, Exceeded> {
        self.longest = edge.length;
        self.steps += 1;
        self.store.post(edge, step)
    }

    fn post_axioms(&mut self) -> Result<(), Exceeded> {
        let length = self.length() as usize;
        if length == 0 {
            let mothers = self.automaton.empty_phrases()?;
            self.post_mothers(mothers, 0, [None; 2])?;
        }
        let shorter = |than| self.words.partition_point(|(_, tokens)| tokens.len() < than) as u32;
        for word in shorter(length)..shorter(length + 1) {
            self.post(Item::Word(word), word_label(Symbol(word)), [None; 2])?;
        }
        Ok(())
    }

    /// A constituent may be a sentence, opens phrases, and extends the edges that are empty.
    fn activate_passive(
        &mut self,
        id: NodeId,
        category: CategoryId,
        spend: &mut Spend<Exceeded>,
    ) -> Result<(), Exceeded> {
        if self.automaton.is_goal(category)? {
            let label = Label::default();
            self.root = Some(self.post(Item::Sentence, label, [Some(id), None])?);
        }
        let (tables, length) = (self.automaton.tables.clone(), self.length() as usize);
        for fill in self.automaton.slots(category) {
            let slot = self.automaton.slot(fill);
            if !self.reachable.contains(slot) {
                continue;
            }
            self.layers[length].add_passive(slot, (id, category));
            let plain = tables.tries.opened_by(slot).iter().map(|opening| (opening, None));
            let interleaving = tables.liberation.iter().flat_map(|tables| tables.opened_by(slot));
            for (opening, is_liberated) in
                plain.chain(interleaving.map(|(each, is)| (each, Some(*is))))
            {
                if !self.is_useful(tables.tries.rules(opening.trie)[0]) {
                    continue;
                }
                let state = self.automaton.initial_state(opening.trie);
                for expectation in self.automaton.expectations(state) {
                    if self.automaton[expectation].symbol != slot {
                        continue;
                    }
                    let (active, passive) = ((None, expectation), (id, category));
                    match is_liberated {
                        Some(is_liberated) => self.shuffle(active, passive, is_liberated, spend)?,
                        None => self.combine(active, passive, spend)?,
                    }
                }
            }
            for index in 0..self.layers[0].actives(slot).len() {
                let (active, expectation) = self.layers[0].actives(slot)[index];
                self.combine((Some(active), expectation), (id, category), spend)?;
            }
        }
        Ok(())
    }

    /// An active edge takes the constituents that are empty.
    fn activate_active(
        &mut self,
        id: NodeId,
        state: StateId,
        spend: &mut Spend<Exceeded>,
    ) -> Result<(), Exceeded> {
        let length = self.length() as usize;
        for expectation in self.automaton.expectations(state) {
            let slot = self.automaton[expectation].symbol;
            self.layers[length].add_active(slot, (id, expectation));
            for index in 0..self.layers[0].passives(slot).len() {
                self.combine((Some(id), expectation), self.layers[0].passives(slot)[index], spend)?;
            }
        }
        Ok(())
    }

    fn combine(
        &mut self,
        (active, expectation): (Option<NodeId>, ExpectationId),
        (passive, daughter): (NodeId, CategoryId),
        spend: &mut Spend<Exceeded>,
    ) -> Result<(), Exceeded> {
        if let Some(domain) = self.domain(active).filter(|domain| domain.outline.interleaves) {
            let is_liberated = domain.outline.is_liberated;
            return self.shuffle((active, expectation), (passive, daughter), is_liberated, spend);
        } else if self.automaton.category(daughter).outline().is_liberated {
            return Ok(());
        }
        let transition = self.automaton.step(expectation, daughter)?;
        let (label, children) = (self.automaton[expectation].label(), [active, Some(passive)]);
        if let Some(state) = transition.active
            && self.automaton.is_satisfiable(state, |_| true)
        {
            self.post(Item::Active(state), label, children)?;
        }
        self.post_mothers(transition, label.choice, children)?;
        let work = 1 + self.automaton.charge(&mut self.store, 0)?;
        self.effort = (self.effort.0 + 1, self.effort.1 + work);
        spend(work, 0)
    }

    fn post_mothers(
        &mut self,
        transition: Transition,
        choice: u32,
        children: [Option<NodeId>; 2],
    ) -> Result<(), Exceeded> {
        for index in transition.mothers() {
            let (rule, category) = self.automaton.mother(index);
            self.post(Item::Passive(category), Label { rule: rule.0, choice }, children)?;
        }
        Ok(())
    }

    fn saturate(&mut self, spend: &mut Spend<Exceeded>) -> Result<(), Exceeded> {
        while let Some(id) = self.store.pop_agenda() {
            match self.store[id].item {
                Item::Word(word) => {
                    let category = self.automaton.category_of(self.words[word as usize].0);
                    self.activate_passive(id, category, spend)?;
                }
                Item::Passive(category) => self.activate_passive(id, category, spend)?,
                Item::Active(state) => self.activate_active(id, state, spend)?,
                Item::Sentence => {}
            }
        }
        Ok(())
    }
}

impl Source<Exceeded> for Generator {
    fn grow(&mut self, spend: &mut Spend<Exceeded>) -> Result<Growth, Exceeded> {
        let longest_word = self.words.last().map_or(0, |(_, tokens)| tokens.len());
        if self.layers.len() > longest_word.max(2 * self.longest as usize) {
            return Ok(Growth::Exhausted);
        }
        self.layers.push(Layer::default());
        self.post_axioms()?;
        self.combine_shorter(spend)?;
        self.saturate(spend)?;
        Ok(self.root.take().map_or(Growth::Nothing, Growth::Sentences))
    }

    fn steps(&self, node: NodeId) -> Vec<Step> {
        self.store.steps(node).collect()
    }

    /// A phrase of one word yields it directly, so that the words of a category are taken together.
    fn yield_of(&self, step: Step) -> Yield<'_> {
        let word = match (step.left, step.right.map(|only| self.store[only].item)) {
            (None, Some(Item::Word(word))) => word,
            _ if rule_of(step.label).is_none() => step.label.choice,
            _ => {
                let merged = self.shuffles.get(step.label).map(|(.., strings)| &strings[..]);
                return Yield::Phrase(merged.unwrap_or(&self.concatenation));
            }
        };
        Yield::Word(&self.words[word as usize].1)
    }

    fn size(&self) -> usize {
        self.store.statistics().edges as usize
    }

    fn log_weight(&self, node: NodeId, step: Step) -> f64 {
        let tables = &self.automaton.tables;
        let rule =
            rule_of(step.label).filter(|_| matches!(self.store[node].item, Item::Passive(_)));
        rule.and_then(|rule| tables.model.rules[tables[rule].source].probability)
            .map_or(0.0, f64::ln)
    }

    fn lengths(&self, node: NodeId) -> &[u32] {
        let edge = &self.store[node];
        match edge.parts {
            Some(parts) => &self.shuffles.lengths[parts as usize],
            None => std::slice::from_ref(&edge.length),
        }
    }

    fn is_complete(&self) -> bool {
        self.is_complete
    }

    fn overgenerates(&self) -> bool {
        self.exact.is_some()
    }

    fn confirms(&mut self, derivation: &[(NodeId, Step)]) -> Result<bool, Exceeded> {
        let Some(mut exact) = self.exact.take() else { return Ok(true) };
        let holds = self.replay(&mut exact, derivation);
        if exact.memory() > REPLAY_CACHE_BYTES {
            exact = exact.emptied();
        }
        self.exact = Some(exact);
        holds
    }

    fn memory(&self) -> usize {
        self.automaton.memory() + self.shuffles.memory + self.steps * size_of::<Step>()
    }
}
