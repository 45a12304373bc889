//! The quick check, for grammars whose categories are too large to compare whole.

use idlp_fs::{Place, QuickCheck, QuickVector, Structure};
use idlp_grammar::{Site, Symbol};

use crate::automaton::{Automaton, CategoryId, Expectation};

#[derive(Debug, Default)]
pub(crate) struct Vectors {
    check: QuickCheck,
    expectations: Vec<QuickVector>,
    categories: Vec<QuickVector>,
    symbols: Vec<QuickVector>,
}

impl Vectors {
    pub fn memory(&self) -> usize {
        size_of_val(&*self.expectations) + size_of_val(&*self.categories)
    }
}

impl Automaton {
    /// The description that the next daughter must unify with, as far as it is known.
    pub(crate) fn wanted(&self, expected: &Expectation) -> (&Structure, Place) {
        let rule = &self.tables[expected.rule];
        let (structure, root) =
            match rule.frame.as_ref().map(|_| &rule.slots[usize::from(expected.slot)].site) {
                Some(&Site::Frame(root)) => (
                    &self.parts.pool[self.parts.bindings(self.state(expected.state).1).structure],
                    root,
                ),
                _ => (self.tables.symbols.structure(expected.symbol), 0),
            };
        (structure, structure.root(root.into()))
    }

    #[inline]
    pub(crate) fn passes_quick_check(&mut self, expectation: u32, daughter: CategoryId) -> bool {
        let Some(Vectors { check, expectations, categories, .. }) = self.vectors.as_deref() else {
            return true;
        };
        match (expectations.get(expectation as usize), categories.get(daughter.index())) {
            (Some(a), Some(b)) if check.is_current(a) && check.is_current(b) => check.passes(a, b),
            _ => self.update_vectors(expectation as usize, daughter),
        }
    }

    #[cold]
    fn update_vectors(&mut self, expectation: usize, daughter: CategoryId) -> bool {
        let Some(mut vectors) = self.vectors.take() else { return true };
        let Vectors { check, expectations, categories, .. } = &mut *vectors;
        expectations.resize(self.expectations.len(), QuickVector::default());
        categories.resize(categories.len().max(daughter.index() + 1), QuickVector::default());
        let (a, b) = (&mut expectations[expectation], &mut categories[daughter.index()]);
        let ((wanted, place), found) = (
            self.wanted(&self.expectations[expectation]),
            &self.parts.pool[self.category(daughter).structure],
        );
        check.update(a, &self.unifier.signature, wanted, place);
        check.update(b, &self.unifier.signature, found, found.root(0));
        let passes = check.passes(a, b);
        self.vectors = Some(vectors);
        passes
    }

    /// The quick check against a slot as its rule describes it.
    #[inline]
    pub(crate) fn may_fill(&mut self, slot: Symbol, id: CategoryId) -> bool {
        let structure = self.category(id).structure;
        let Some(Vectors { check, categories, symbols, .. }) = self.vectors.as_deref_mut() else {
            return true;
        };
        symbols.resize(symbols.len().max(slot.index() + 1), QuickVector::default());
        categories.resize(categories.len().max(id.index() + 1), QuickVector::default());
        let (a, b) = (&mut symbols[slot.index()], &mut categories[id.index()]);
        if !check.is_current(a) || !check.is_current(b) {
            let (wanted, found) =
                (self.tables.symbols.structure(slot), &self.parts.pool[structure]);
            check.update(a, &self.unifier.signature, wanted, wanted.root(0));
            check.update(b, &self.unifier.signature, found, found.root(0));
        }
        check.passes(a, b)
    }

    /// Learns from the unification that has just failed, if its clash was there to be seen.
    pub(crate) fn learn_from_failure(&mut self, expected: &Expectation, daughter: CategoryId) {
        let Some(clash) = self.vectors.as_ref().and_then(|_| self.unifier.clashes().pop()) else {
            return;
        };
        let ((wanted, place), found) =
            (self.wanted(expected), &self.parts.pool[self.category(daughter).structure]);
        let values =
            wanted.follow(place, &clash.path).zip(found.follow(found.root(0), &clash.path));
        if values.is_some_and(|(a, b)| {
            !self.unifier.signature.compatible(wanted.type_at(a), found.type_at(b))
        }) {
            self.vectors.iter_mut().for_each(|vectors| vectors.check.learn(clash.path.clone()));
        }
    }
}
