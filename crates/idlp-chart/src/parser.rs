//! The inference rules: scan, open a phrase, and combine.

use std::sync::Arc;
use std::time::Instant;

use idlp_grammar::{FamilyId, Form, RuleId, Symbol, Tables};
use idlp_store::{Exceeded, Label, Limits, NodeId, Options, Order, Side, Statistics, Step, Store};

use crate::automaton::{Automaton, CategoryId, StateId, Transition};
use crate::explain::Tolerance;
use crate::filter::{Filter, Word};
use crate::guide::Guide;
use crate::lexical::{self, Stage};
use crate::{Parse, word_label};

/// Caches larger than this, or than the limit on memory, are emptied before the next sentence.
const MAX_CACHE_BYTES: usize = 96 << 20;

/// The rule in the label of a word's edge.
pub(crate) const SCANNED: u32 = u32::MAX;

/// A parse that met a limit.
#[derive(Clone, Debug)]
pub struct Stopped {
    pub exceeded: Exceeded,
    /// The rule that was applied most, towards the end.
    pub rule: Option<RuleId>,
    pub statistics: Statistics,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Item {
    Passive(CategoryId),
    Active(StateId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Edge {
    pub item: Item,
    pub start: u32,
    pub end: u32,
    pub stage: Stage,
}

impl Edge {
    fn new(item: Item, start: u32, end: u32) -> Self {
        Self { item, start, end, stage: Stage::SYNTAX }
    }
}

/// Parses one sentence at a time, and gets faster as it goes.
#[derive(Debug)]
pub struct Parser {
    pub(crate) automaton: Automaton,
    filter: Filter,
    /// Of the last sentence.
    pub(crate) forms: Vec<Form>,
    pub(crate) store: Store<Edge>,
    /// The phrases that have no daughters.
    empty: Option<Vec<Transition>>,
    /// The parser of the first pass, and what it found in this sentence.
    scout: Option<Box<Parser>>,
    guide: Option<Guide>,
}

/// The grammar's words in a sentence, by their start, and any forms that the morphology found.
fn words(tables: &Tables, tokens: &[String]) -> Result<(Vec<Word>, Vec<Form>), Exceeded> {
    if let Some(morphology) = &tables.morphology {
        return lexical::analyse(tables, morphology, tokens);
    }
    let at = |start: usize| {
        let word = move |(symbol, length)| Word {
            symbol,
            start: start as u32,
            end: (start + length) as u32,
            stage: Stage::SYNTAX,
        };
        tables.lexicon.words_at(&tokens[start..]).map(word)
    };
    Ok(((0..tokens.len()).flat_map(at).collect(), Vec::new()))
}

impl Parser {
    pub fn new(tables: Arc<Tables>) -> Self {
        Self {
            automaton: Automaton::new(tables),
            filter: Filter::default(),
            forms: Vec::new(),
            store: Store::default(),
            empty: None,
            scout: None,
            guide: None,
        }
    }

    pub(crate) fn tolerant(tables: Arc<Tables>, tolerance: Tolerance) -> Self {
        let mut parser = Self::new(tables);
        parser.automaton.tolerance = tolerance;
        parser.automaton.vectors = None;
        parser
    }

    /// Fills the store, and gives the goals.
    pub(crate) fn saturate(
        &mut self,
        tokens: &[String],
        options: &Options,
    ) -> Result<Vec<NodeId>, Exceeded> {
        let tables = self.automaton.tables.clone();
        self.store.reset(&options.limits);
        let (words, forms) = words(&tables, tokens)?;
        self.forms = forms;
        let mut run = Run {
            forms: &self.forms,
            guide: self.guide.as_ref(),
            tables: &tables,
            baseline: self.automaton.memory() + self.filter.memory(),
            automaton: &mut self.automaton,
            filter: &mut self.filter,
            store: &mut self.store,
            filtering: options.filter,
            sees_ahead: options.filter
                && options.order == Order::RightToLeft
                && tables.morphology.is_some()
                && !options.keep_chart,
            length: tokens.len() as u32,
            goals: Vec::new(),
        };
        run.post_all(&words, &mut self.empty, options.order)?;
        Ok(run.goals)
    }

    /// Runs the first pass, if the grammar has a restrictor. If that meets a limit, the exact pass
    /// goes without a guide.
    fn scout(&mut self, tokens: &[String], options: &Options) -> Option<Statistics> {
        let tables = &self.automaton.tables;
        if tables.model.restrictor.is_empty() || !options.filter || options.keep_chart {
            return None;
        }
        let scout = self.scout.get_or_insert_with(|| {
            let mut scout = Box::new(Self::new(tables.clone()));
            scout.automaton.restrict();
            scout
        });
        let limits = Limits { time: options.limits.time / 2, ..options.limits.clone() };
        // From the right, a rule need not be opened unless its second daughter is there.
        let goals = scout
            .saturate(tokens, &Options { limits, order: Order::RightToLeft, ..options.clone() });
        self.guide = goals.ok().map(|goals| Guide::new(&scout.store, &goals));
        let statistics = scout.take_statistics();
        scout.store.reset(&options.limits);
        if scout.is_full(&options.limits) {
            self.scout = None;
        }
        Some(statistics)
    }

    fn take_statistics(&mut self) -> Statistics {
        let Automaton { unifications, failures, .. } = &mut self.automaton;
        let statistics = self.store.statistics().with("unifications", std::mem::take(unifications));
        statistics.with("failed unifications", std::mem::take(failures))
    }

    fn is_full(&self, limits: &Limits) -> bool {
        self.automaton.memory() + self.filter.memory() > MAX_CACHE_BYTES.min(limits.memory)
    }

    pub fn parse(&mut self, tokens: &[String], options: &Options) -> Result<Parse, Stopped> {
        let started = Instant::now();
        let scouting = self.scout(tokens, options);
        let limits = Limits {
            time: options.limits.time.saturating_sub(started.elapsed()),
            ..options.limits.clone()
        };
        let outcome =
            self.saturate(tokens, &Options { limits, ..options.clone() }).map_err(|exceeded| {
                match exceeded {
                    Exceeded::Time(_) => Exceeded::Time(options.limits.time),
                    other => other,
                }
            });
        let statistics = scouting.into_iter().fold(self.take_statistics(), Statistics::plus);
        self.guide = None;
        let result = match outcome {
            Ok(goals) => {
                Ok(Parse::new(&self.automaton, &self.store, &goals, statistics, options.keep_chart))
            }
            Err(exceeded) => {
                let rule =
                    self.store.busiest(|label| (label.rule != SCANNED).then_some(label.rule));
                Err(Stopped { exceeded, rule: rule.map(RuleId), statistics })
            }
        };
        self.store.reset(&options.limits);
        if self.is_full(&options.limits) {
            *self = Self { scout: self.scout.take(), ..Self::new(self.automaton.tables.clone()) };
        }
        result
    }

    /// For each token, the phrases that may open there: it can start them, and what precedes
    /// it can stand just before them.
    pub fn boundaries(&mut self, tokens: &[String]) -> Vec<Vec<String>> {
        let tables = &*self.automaton.tables;
        let unlimited = |_| Ok::<(), std::convert::Infallible>(());
        let (words, _) = words(tables, tokens).unwrap_or_default();
        let Ok(()) = self.filter.prepare(tables, &words, tokens.len(), unlimited);
        let phrases = |position| {
            let opens = |&phrase: &Symbol| {
                self.filter.starts(phrase, position) && self.filter.may_open(phrase, position)
            };
            let phrases = tables.boundaries.phrases.iter().filter(opens);
            let mut names: Vec<_> =
                phrases.map(|s| tables.symbols.structure(s).text(&tables.signature)).collect();
            names.sort_unstable();
            names.dedup();
            names
        };
        (0..tokens.len() as u32).map(phrases).collect()
    }
}

/// The work on one sentence.
pub(crate) struct Run<'a> {
    pub tables: &'a Tables,
    pub forms: &'a [Form],
    pub guide: Option<&'a Guide>,
    pub automaton: &'a mut Automaton,
    filter: &'a mut Filter,
    pub store: &'a mut Store<Edge>,
    filtering: bool,
    /// All that starts further right is in the store already, and each family is one fixed sequence.
    sees_ahead: bool,
    length: u32,
    /// The bytes that earlier sentences left in the caches.
    baseline: usize,
    goals: Vec<NodeId>,
}

fn key(position: u32, symbol: Symbol) -> u64 {
    u64::from(position) << 32 | u64::from(symbol.0)
}

impl Run<'_> {
    fn post_all(
        &mut self,
        words: &[Word],
        empty: &mut Option<Vec<Transition>>,
        order: Order,
    ) -> Result<(), Exceeded> {
        if self.filtering {
            let before = self.filter.memory();
            self.filter.prepare(self.tables, words, self.length as usize, |memory| {
                self.store.set_client_memory(memory.saturating_sub(before));
                self.store.spend(16)
            })?;
        }
        if empty.is_none() {
            let families = self.tables.families.empty.iter();
            *empty = Some(
                families.map(|&f| self.automaton.without_daughters(f)).collect::<Result<_, _>>()?,
            );
        }
        for position in order.positions(self.length as usize + 1).into_iter().map(|p| p as u32) {
            for &transition in empty.iter().flatten() {
                self.post_mothers(transition, (position, position), 0, [None; 2])?;
            }
            if self.automaton.tolerance.ghosts {
                let edge = Edge::new(Item::Passive(self.automaton.ghost()), position, position);
                let label = Label { rule: SCANNED, choice: u32::MAX };
                self.store.post(edge, Step { label, left: None, right: None })?;
            }
            let from = words.partition_point(|word| word.start < position);
            for &Word { symbol, start, end, stage } in
                words[from..].iter().take_while(|w| w.start == position)
            {
                let item = Item::Passive(self.automaton.plain_category(symbol));
                let label = word_label(symbol);
                self.store.post(
                    Edge { item, start, end, stage },
                    Step { label, left: None, right: None },
                )?;
            }
            while let Some(id) = self.store.next_active() {
                let edge = self.store[id];
                match edge.item {
                    Item::Passive(category) => self.activate_passive(id, edge, category)?,
                    Item::Active(state) => self.activate_active(id, edge, state)?,
                }
            }
        }
        Ok(())
    }

    /// A constituent opens phrases, and extends the edges that end where it starts.
    fn activate_passive(
        &mut self,
        id: NodeId,
        edge: Edge,
        category: CategoryId,
    ) -> Result<(), Exceeded> {
        let (tables, Edge { start, end, .. }) = (self.tables, edge);
        if edge.stage != Stage::SYNTAX && !self.activate_lexical(id, edge, category)? {
            return Ok(());
        }
        if (start, end) == (0, self.length)
            && edge.stage.can_be_root()
            && self.automaton.is_goal(category)?
        {
            self.goals.push(id);
        }
        let filtering = self.filtering && !self.automaton.category(category).is_word;
        for fill in self.automaton.fills_of(category) {
            let slot = self.automaton.fills[fill];
            if (filtering && !self.filter.may_span(slot, start, end))
                || !self.automaton.may_fill(slot, category)
            {
                continue;
            }
            for opening in tables.families.opened_by(slot) {
                if self.filtering && opening.phrase.is_some_and(|p| !self.filter.may_open(p, start))
                {
                    continue;
                }
                if self.sees_ahead && !self.has_second_daughter(opening.family, end) {
                    continue;
                }
                let state = self.automaton.initial_state(opening.family);
                for expectation in self.automaton.expectations_of(state) {
                    if self.automaton.expectations[expectation as usize].symbol == slot {
                        self.combine(expectation, category, (start, end), [None, Some(id)])?;
                    }
                }
            }
            let mut cursor = self.store.join(key(start, slot), Side::Right, id, 0);
            while let Some((active, expectation)) = self.store.advance(&mut cursor) {
                let span = (self.store[active].start, end);
                self.combine(expectation, category, span, [Some(active), Some(id)])?;
            }
        }
        Ok(())
    }

    /// Whether a constituent that starts here may be the second daughter, if the rule has one.
    fn has_second_daughter(&mut self, family: FamilyId, position: u32) -> bool {
        let rule = &self.tables[self.tables.families.members(family)[0]];
        rule.slots.get(1).is_none_or(|slot| {
            let mut cursor = self.store.lookup(key(position, slot.symbol), Side::Right);
            self.store.advance(&mut cursor).is_some()
        })
    }

    /// An active edge takes the constituents that start where it ends.
    fn activate_active(&mut self, id: NodeId, edge: Edge, state: StateId) -> Result<(), Exceeded> {
        for expectation in self.automaton.expectations_of(state) {
            let slot = self.automaton.expectations[expectation as usize].symbol;
            if self.filtering && !self.filter.may_start(self.tables, slot, edge.end) {
                continue;
            }
            let mut cursor = self.store.join(key(edge.end, slot), Side::Left, id, expectation);
            while let Some((passive, _)) = self.store.advance(&mut cursor) {
                if let Edge { item: Item::Passive(category), end, .. } = self.store[passive] {
                    self.combine(
                        expectation,
                        category,
                        (edge.start, end),
                        [Some(id), Some(passive)],
                    )?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn combine(
        &mut self,
        expectation: u32,
        daughter: CategoryId,
        (start, end): (u32, u32),
        [left, right]: [Option<NodeId>; 2],
    ) -> Result<(), Exceeded> {
        let expected = &self.automaton.expectations[expectation as usize];
        let label = Label { rule: expected.rule.0, choice: expected.slot.into() };
        if self.guide.zip(right).is_some_and(|(guide, right)| {
            !guide.allows(label, [start, self.store[right].start, end])
        }) {
            return Ok(());
        }
        let transition = self.transition(expectation, daughter)?;
        if let Some(state) = transition.active
            && (!self.filtering || self.is_viable(state, end))
        {
            self.store
                .post(Edge::new(Item::Active(state), start, end), Step { label, left, right })?;
        }
        self.post_mothers(transition, (start, end), label.choice, [left, right])?;
        self.store.spend(1)
    }

    #[inline]
    pub fn transition(
        &mut self,
        expectation: u32,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        if !self.automaton.passes_quick_check(expectation, daughter) {
            return Ok(Transition::default());
        }
        match self.automaton.known_transition(expectation, daughter) {
            Some(transition) => Ok(transition),
            None => self.compute(expectation, daughter),
        }
    }

    #[cold]
    fn compute(&mut self, expectation: u32, daughter: CategoryId) -> Result<Transition, Exceeded> {
        let transition = self.automaton.new_transition(expectation, daughter)?;
        let memory = self.automaton.memory() + self.filter.memory();
        self.store.set_client_memory(memory.saturating_sub(self.baseline));
        self.store.spend(std::mem::take(&mut self.automaton.work))?;
        Ok(transition)
    }

    #[inline]
    fn is_viable(&mut self, state: StateId, end: u32) -> bool {
        let next = self.automaton.expectations_of(state);
        let next = &self.automaton.expectations[next.start as usize..next.end as usize];
        next.iter().any(|next| self.filter.may_start(self.tables, next.symbol, end))
            && self
                .automaton
                .is_satisfiable(state, |slot| self.filter.may_come(self.tables, slot, end))
    }

    #[inline]
    fn post_mothers(
        &mut self,
        transition: Transition,
        (start, end): (u32, u32),
        choice: u32,
        [left, right]: [Option<NodeId>; 2],
    ) -> Result<(), Exceeded> {
        for index in transition.mothers.0..transition.mothers.1 {
            let (rule, category) = self.automaton.mothers[index as usize];
            // A ghost does all that a faulty empty phrase could.
            if start == end && self.automaton.category(category).faults.count > 0 {
                continue;
            }
            let fills = &self.automaton.fills[self.automaton.fills_of(category)];
            if !self.filtering || fills.iter().any(|&slot| self.filter.may_span(slot, start, end)) {
                let label = Label { rule: rule.0, choice };
                self.store.post(
                    Edge::new(Item::Passive(category), start, end),
                    Step { label, left, right },
                )?;
            }
        }
        Ok(())
    }
}
