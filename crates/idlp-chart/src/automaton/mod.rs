//! The states and categories that edges point to, and the memoised step between them. Parsing,
//! generation and strategies all take this step. It is built on demand, and nothing in it depends
//! on a position, so it lasts from sentence to sentence and each unification is made once.

mod by_rule;
mod interning;
mod quick_check;
mod refined;
mod shuffles;
mod transition;

use std::hash::Hash;
use std::ops::Range;
use std::sync::Arc;

use idlp_fs::{Feature, Pool, Signature, Structure, Unifier};
use idlp_grammar::{RuleId, Symbol, Tables};
use idlp_store::{Exceeded, Label, Store};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use self::quick_check::Vectors;
use crate::domain::Shuffle;
use crate::dot::Dot;
use crate::relaxation::{Relaxation, Strict};
use crate::state::{Bindings, Category, CategoryId, StateId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExpectationId(pub(crate) u32);

/// A slot that a state can fill next.
#[derive(Clone, Copy, Debug)]
pub struct Expectation {
    pub symbol: Symbol,
    pub slot: u16,
    rule: RuleId,
    state: StateId,
    /// Most expectations meet one category only, and so need no hash table.
    first_step: Option<(CategoryId, Transition)>,
}

impl Expectation {
    #[inline]
    pub fn label(&self) -> Label {
        Label { rule: self.rule.0, choice: self.slot.into() }
    }
}

/// What comes of one more daughter; nothing, if it does not fit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Transition {
    /// The state in which further daughters can come.
    pub active: Option<StateId>,
    mothers: (u32, u32),
}

impl Transition {
    /// The rules that the daughter completes, as arguments for [`Automaton::mother`].
    pub fn mothers(self) -> Range<u32> {
        self.mothers.0..self.mothers.1
    }
}

#[derive(Clone, Debug)]
struct StateFacts {
    expectations: Range<u32>,
    needs: Range<u32>,
    is_dead: bool,
}

#[derive(Clone, Debug)]
struct CategoryFacts {
    slots: Range<u32>,
    is_goal: Option<bool>,
    is_refined: bool,
}

#[derive(Debug)]
pub struct Automaton {
    pub tables: Arc<Tables>,
    pub(crate) unifier: Unifier,
    pub(crate) pool: Pool,
    relaxation: Arc<dyn Relaxation>,
    /// The quick check, if the categories are large.
    vectors: Option<Box<Vectors>>,
    /// The features that are left out of every edge.
    restrictor: Vec<Feature>,

    bindings: IndexSet<Bindings, FxBuildHasher>,
    /// A state is a dot and an index of `bindings`.
    states: IndexSet<(Dot, u32), FxBuildHasher>,
    categories: IndexSet<Category, FxBuildHasher>,
    // All that the inference rules read of them, kept small for the processor's cache.
    state_facts: Vec<StateFacts>,
    category_facts: Vec<CategoryFacts>,
    transitions: FxHashMap<(ExpectationId, CategoryId), Transition>,
    initial_states: Vec<Option<StateId>>,
    plain_categories: FxHashMap<Symbol, CategoryId>,
    shuffled: FxHashMap<(CategoryId, Shuffle), CategoryId>,
    empty_phrases: Option<Transition>,

    // The lists that states, categories and transitions have ranges of.
    expectations: Vec<Expectation>,
    /// The symbols of each need; the flag ends one.
    needs: Vec<(Symbol, bool)>,
    /// Those of one category are sorted.
    slots: Vec<Symbol>,
    mothers: Vec<(RuleId, CategoryId)>,

    /// Bytes on the heap that the tables' lengths do not show.
    heap: usize,
    /// Work that has not been [charged](Self::charge) yet.
    work: usize,
    pub(crate) unifications: u64,
    pub(crate) failures: u64,
}

impl std::ops::Index<ExpectationId> for Automaton {
    type Output = Expectation;

    #[inline]
    fn index(&self, id: ExpectationId) -> &Expectation {
        &self.expectations[id.0 as usize]
    }
}

impl Automaton {
    pub fn new(tables: Arc<Tables>) -> Self {
        let vectors = tables.symbols.are_large().then(Box::default);
        Self { vectors, ..Self::relaxed(tables, Arc::new(Strict)) }
    }

    pub(crate) fn relaxed(tables: Arc<Tables>, relaxation: Arc<dyn Relaxation>) -> Self {
        Self {
            unifier: Unifier::new(tables.signature.clone()),
            pool: Pool::default(),
            relaxation,
            vectors: None,
            restrictor: Vec::new(),
            bindings: IndexSet::default(),
            states: IndexSet::default(),
            categories: IndexSet::default(),
            state_facts: Vec::new(),
            category_facts: Vec::new(),
            transitions: FxHashMap::default(),
            initial_states: vec![None; tables.tries.count()],
            plain_categories: FxHashMap::default(),
            shuffled: FxHashMap::default(),
            empty_phrases: None,
            expectations: Vec::new(),
            needs: Vec::new(),
            slots: Vec::new(),
            mothers: Vec::new(),
            heap: 0,
            work: 0,
            unifications: 0,
            failures: 0,
            tables,
        }
    }

    /// An automaton that leaves these features out of every edge: a restrictor (Shieber 1985).
    pub fn restricted(tables: Arc<Tables>, features: &[Feature]) -> Self {
        let mut automaton = Self { restrictor: features.to_vec(), ..Self::new(tables) };
        automaton.unifier.restrict(features);
        automaton
    }

    pub fn is_restricted(&self) -> bool {
        !self.restrictor.is_empty()
    }

    /// The same without all that it has learnt, but for the paths of the quick check.
    pub(crate) fn emptied(&self) -> Self {
        let vectors = self.vectors.as_ref().map(|vectors| Box::new(vectors.emptied()));
        Self { vectors, ..Self::restricted(self.tables.clone(), &self.restrictor) }
    }

    /// What comes of one more daughter.
    pub fn step(
        &mut self,
        id: ExpectationId,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        self.known_step(id, daughter).map_or_else(|| self.new_step(id, daughter), Ok)
    }

    /// The same if it takes no work.
    #[inline(always)]
    pub(crate) fn known_step(
        &mut self,
        id: ExpectationId,
        daughter: CategoryId,
    ) -> Option<Transition> {
        let first_step = self[id].first_step;
        match first_step {
            Some((category, transition)) if category == daughter => Some(transition),
            _ if !self.passes_quick_check(id, daughter) => Some(Transition::default()),
            Some(_) => self.transitions.get(&(id, daughter)).copied(),
            None => None,
        }
    }

    #[cold]
    pub(crate) fn new_step(
        &mut self,
        id: ExpectationId,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        let transition = self.transition(self[id], daughter)?;
        let first_step = &mut self.expectations[id.0 as usize].first_step;
        if first_step.is_none() {
            *first_step = Some((daughter, transition));
        } else {
            self.transitions.insert((id, daughter), transition);
        }
        self.work += 1;
        Ok(transition)
    }

    /// Counts new steps towards the limits of a store, and gives their work.
    #[inline]
    pub(crate) fn charge<C: Hash + Eq>(
        &mut self,
        store: &mut Store<C>,
        other_memory: usize,
    ) -> Result<usize, Exceeded> {
        let work = self.work;
        if work > 0 {
            self.work = 0;
            store.set_client_memory(self.memory() + other_memory);
            store.spend(work)?;
        }
        Ok(work)
    }

    pub fn memory(&self) -> usize {
        self.pool.memory()
            + self.heap
            + self.unifier.signature.memory()
            + self.vectors.as_ref().map_or(0, |vectors| vectors.memory())
            + (self.bindings.len() + self.states.len() + self.categories.len()) * 100
            + self.transitions.len() * 48
            + size_of_val(&*self.expectations)
            + size_of_val(&*self.mothers)
            + size_of_val(&*self.slots)
            + size_of_val(&*self.needs)
    }

    pub(crate) fn is_strict(&self) -> bool {
        self.relaxation.is_strict()
    }

    /// It has the types that unification has derived.
    pub fn signature(&self) -> &Signature {
        &self.unifier.signature
    }

    pub(crate) fn state(&self, id: StateId) -> (&Dot, &Bindings) {
        let (dot, bindings) = &self.states[id.0 as usize];
        (dot, &self.bindings[*bindings as usize])
    }

    pub(crate) fn category(&self, id: CategoryId) -> &Category {
        &self.categories[id.0 as usize]
    }

    /// The first root is the category.
    pub fn structure(&self, id: CategoryId) -> &Structure {
        &self.pool[self.category(id).structure]
    }

    #[inline]
    pub fn expectations(&self, id: StateId) -> impl Iterator<Item = ExpectationId> + use<> {
        self.state_facts[id.0 as usize].expectations.clone().map(ExpectationId)
    }

    /// The slots that a category may fill, as arguments for [`Self::slot`].
    #[inline]
    pub fn slots(&self, id: CategoryId) -> Range<u32> {
        self.category_facts[id.0 as usize].slots.clone()
    }

    #[inline]
    pub fn has_slot(&self, id: CategoryId, slot: Symbol) -> bool {
        self.slot_symbols(id).binary_search(&slot).is_ok()
    }

    /// The same slots themselves.
    #[inline]
    pub(crate) fn slot_symbols(&self, id: CategoryId) -> &[Symbol] {
        let Range { start, end } = self.slots(id);
        &self.slots[start as usize..end as usize]
    }

    /// The slots that a state can fill next.
    #[inline]
    pub(crate) fn expected(&self, id: StateId) -> impl Iterator<Item = Symbol> {
        let Range { start, end } = self.state_facts[id.0 as usize].expectations;
        self.expectations[start as usize..end as usize].iter().map(|each| each.symbol)
    }

    #[inline]
    pub fn slot(&self, index: u32) -> Symbol {
        self.slots[index as usize]
    }

    #[inline]
    pub fn mother(&self, index: u32) -> (RuleId, CategoryId) {
        self.mothers[index as usize]
    }

    /// Whether the state's boolean constraints can still hold, if only some symbols can come.
    #[inline]
    pub(crate) fn is_satisfiable(
        &self,
        id: StateId,
        mut can_come: impl FnMut(Symbol) -> bool,
    ) -> bool {
        let StateFacts { needs, is_dead, .. } = &self.state_facts[id.0 as usize];
        let needs = &self.needs[needs.start as usize..needs.end as usize];
        let mut needs = needs.split_inclusive(|&(_, is_last)| is_last);
        !is_dead && needs.all(|need| need.iter().any(|&(symbol, _)| can_come(symbol)))
    }

    /// Whether a parse can have this category at its root.
    pub fn is_goal(&mut self, id: CategoryId) -> Result<bool, Exceeded> {
        if let Some(known) = self.category_facts[id.0 as usize].is_goal {
            return Ok(known);
        }
        let may_be = self.tables.starts.iter().any(|&start| self.has_slot(id, start));
        let is_goal = may_be && !self.costs_as_root(id, &Strict)?.is_empty();
        Ok(*self.category_facts[id.0 as usize].is_goal.insert(is_goal))
    }
}
