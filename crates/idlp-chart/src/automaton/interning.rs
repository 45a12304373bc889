//! Numbers states and categories as they are met, and works out once what each of them can meet.

use std::ops::Range;

use idlp_fs::{Structure, StructureId};
use idlp_grammar::{RuleId, Symbol, TrieId};
use smallvec::SmallVec;

use super::{Automaton, CategoryFacts, Expectation, StateFacts};
use crate::constraint::{self, Future};
use crate::dot::Dot;
use crate::relaxation::Cost;
use crate::state::{Bindings, Category, CategoryId, StateId};
use crate::suspension::Suspension;

fn bytes(suspension: &Suspension) -> usize {
    let is_decided = suspension.is_true() || suspension.is_false();
    size_of::<Suspension>() * if is_decided { 1 } else { 2 * suspension.literals().len() }
}

fn since<T>(start: usize, items: &[T]) -> Range<u32> {
    start as u32..items.len() as u32
}

impl Automaton {
    /// The state of a trie before any daughter.
    #[inline]
    pub fn initial_state(&mut self, trie: TrieId) -> StateId {
        self.initial_states[trie.0 as usize].unwrap_or_else(|| self.new_initial_state(trie))
    }

    #[cold]
    fn new_initial_state(&mut self, trie: TrieId) -> StateId {
        let state = self.state_before(self.tables.clone().tries.rules(trie));
        *self.initial_states[trie.0 as usize].insert(state)
    }

    /// The same for some rules of one trie.
    pub fn state_before(&mut self, rules: &[RuleId]) -> StateId {
        let tables = self.tables.clone();
        let rule = &tables[rules[0]];
        let structure = if tables.is_deferred(rules[0]) {
            self.unifier.probe(|unifier| {
                let frame = tables.load_frame(rules[0], unifier).expect("it is satisfiable");
                unifier.freeze_into(&frame, &mut self.pool)
            })
        } else {
            self.import(rule.frame(&tables.symbols))
        };
        let bindings = self.intern_bindings(Bindings {
            structure,
            tracked: vec![Suspension::FALSE; rule.tracked.len()].into(),
            suspended: Suspension::TRUE,
            coordinations: Box::default(),
            domain: None,
            daughters: Box::default(),
            cost: Cost::default(),
        });
        self.intern_state(Dot::initial(&tables, rules), bindings)
    }

    /// A word, or a mother that got nothing from its daughters.
    pub fn category_of(&mut self, symbol: Symbol) -> CategoryId {
        if let Some(&id) = self.plain_categories.get(&symbol) {
            return id;
        }
        let tables = self.tables.clone();
        let structure = self.import(tables.symbols.structure(symbol));
        let is_phrase = !tables.symbols.is_word(symbol);
        let id =
            self.intern_category(Category { is_phrase, ..Category::phrase(structure) }, symbol);
        self.plain_categories.insert(symbol, id);
        id
    }

    fn import(&mut self, structure: &Structure) -> StructureId {
        if self.restrictor.is_empty() {
            return self.pool.intern(structure.clone());
        }
        self.unifier.probe(|unifier| {
            let roots = unifier.load_roots(structure);
            unifier.freeze_into(&roots, &mut self.pool)
        })
    }

    pub(super) fn intern_bindings(&mut self, bindings: Bindings) -> u32 {
        let suspensions = bindings.tracked.iter().chain([&bindings.suspended]);
        let heap = suspensions.map(bytes).sum::<usize>()
            + size_of_val(&*bindings.daughters)
            + bindings.domain.as_ref().map_or(0, |domain| domain.memory());
        let (index, is_new) = self.bindings.insert_full(bindings);
        if is_new {
            self.heap += heap;
        }
        index as u32
    }

    pub(super) fn intern_state(&mut self, dot: Dot, bindings: u32) -> StateId {
        let (index, is_new) = self.states.insert_full((dot, bindings));
        let (state, (dot, _)) = (StateId(index as u32), &self.states[index]);
        if !is_new {
            return state;
        }
        let (tables, rule) = (&*self.tables, dot.rule());
        let (first_expectation, first_need) = (self.expectations.len(), self.needs.len());
        for (symbol, slot) in dot.next_slots(tables) {
            self.expectations.push(Expectation { symbol, slot, rule, state, first_step: None });
        }
        let Bindings { tracked, domain, .. } = &self.bindings[bindings as usize];
        let mut future = Future {
            tracked,
            domain: domain.as_deref(),
            slots: dot.statuses(tables),
            needs: SmallVec::new(),
        };
        for constraint in constraint::ALL {
            constraint.propagate(tables, &tables[rule], &mut future);
        }
        for need in &future.needs {
            self.needs.extend(need.iter().zip(1..).map(|(&slot, at)| (slot, at == need.len())));
        }
        self.heap += dot.memory();
        self.work += self.expectations.len() - first_expectation;
        self.state_facts.push(StateFacts {
            expectations: since(first_expectation, &self.expectations),
            needs: since(first_need, &self.needs),
            is_dead: future.needs.iter().any(|need| need.is_empty()),
        });
        state
    }

    /// `symbol` is the mother or word that the category is an instance of.
    pub(crate) fn intern_category(&mut self, category: Category, symbol: Symbol) -> CategoryId {
        let (index, is_new) = self.categories.insert_full(category);
        let (id, category) = (CategoryId(index as u32), &self.categories[index]);
        if !is_new {
            return id;
        }
        let (tables, types) = (&*self.tables, &self.unifier.signature);
        let (structure, first) = (&self.pool[category.structure], self.slots.len());
        let candidates = tables.boundaries.rule_filter(symbol);
        if !tables.symbols.is_word(symbol)
            && let Some(slots) = self.relaxation.slots(tables, types, structure, category.cost)
        {
            self.slots.extend(slots);
        } else if self.vectors.is_some() || structure == tables.symbols.structure(symbol) {
            self.slots.extend(candidates);
        } else {
            self.slots.extend(tables.boundaries.slots_of((symbol, structure), types));
        }
        self.heap +=
            bytes(&category.suspended) + category.domain.as_ref().map_or(0, |d| d.memory());
        self.work += candidates.len().max(self.slots.len() - first);
        let slots = since(first, &self.slots);
        self.category_facts.push(CategoryFacts { slots, is_goal: None, is_refined: false });
        id
    }
}
