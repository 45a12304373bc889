//! The quick check (Kiefer et al. 1999), for categories that are too large to compare whole: their
//! types at a few paths, which are learnt from the unifications that fail.

use idlp_fs::{Place, QuickCheck, QuickVector, Structure};
use idlp_grammar::{Site, Symbol, Tables};

use super::{Automaton, Expectation, ExpectationId};
use crate::state::CategoryId;

#[derive(Debug, Default)]
pub(crate) struct Vectors {
    check: QuickCheck,
    expectations: Vec<QuickVector>,
    categories: Vec<QuickVector>,
    symbols: Vec<QuickVector>,
}

impl Vectors {
    pub fn emptied(&self) -> Self {
        Self { check: self.check.paths_alone(), ..Self::default() }
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.expectations) + size_of_val(&*self.categories)
    }
}

/// The description that the next daughter must unify with, as far as the edge's frame knows it.
pub(super) fn wanted<'a>(
    tables: &'a Tables,
    expected: &Expectation,
    frame: &'a Structure,
) -> (&'a Structure, Place) {
    let rule = &tables[expected.rule];
    // Without a frame the rule may be one of a trie, and lack this slot.
    if rule.frame.is_some()
        && let Site::Frame(root) = rule.slots[usize::from(expected.slot)].site
    {
        return (frame, frame.root(root.into()));
    }
    let described = tables.symbols.structure(expected.symbol);
    (described, described.root(0))
}

impl Automaton {
    fn wanted(&self, expected: &Expectation) -> (&Structure, Place) {
        wanted(&self.tables, expected, self.frame(expected.state))
    }

    #[inline]
    pub(crate) fn passes_quick_check(
        &mut self,
        ExpectationId(expectation): ExpectationId,
        daughter: CategoryId,
    ) -> bool {
        let Some(Vectors { check, expectations, categories, .. }) = self.vectors.as_deref() else {
            return true;
        };
        match (expectations.get(expectation as usize), categories.get(daughter.0 as usize)) {
            (Some(a), Some(b)) if check.is_current(a) && check.is_current(b) => check.passes(a, b),
            _ => self.update_vectors(expectation as usize, daughter),
        }
    }

    #[cold]
    fn update_vectors(&mut self, expectation: usize, daughter: CategoryId) -> bool {
        let Some(mut vectors) = self.vectors.take() else { return true };
        let Vectors { check, expectations, categories, .. } = &mut *vectors;
        expectations.resize(self.expectations.len(), QuickVector::default());
        categories.resize(categories.len().max(daughter.0 as usize + 1), QuickVector::default());
        let (a, b) = (&mut expectations[expectation], &mut categories[daughter.0 as usize]);
        let ((wanted, place), found) =
            (self.wanted(&self.expectations[expectation]), self.structure(daughter));
        check.update(a, &self.unifier.signature, wanted, place);
        check.update(b, &self.unifier.signature, found, found.root(0));
        let passes = check.passes(a, b);
        self.vectors = Some(vectors);
        passes
    }

    /// The quick check against a slot as its rule describes it.
    #[inline]
    pub(crate) fn may_fill(&mut self, slot: Symbol, id: CategoryId) -> bool {
        let Some(Vectors { check, categories, symbols, .. }) = self.vectors.as_deref() else {
            return true;
        };
        match (symbols.get(slot.index()), categories.get(id.0 as usize)) {
            (Some(a), Some(b)) if check.is_current(a) && check.is_current(b) => check.passes(a, b),
            _ => self.update_slot_vectors(slot, id),
        }
    }

    #[cold]
    fn update_slot_vectors(&mut self, slot: Symbol, id: CategoryId) -> bool {
        let Some(Vectors { check, categories, symbols, .. }) = self.vectors.as_deref_mut() else {
            return true;
        };
        symbols.resize(symbols.len().max(slot.index() + 1), QuickVector::default());
        categories.resize(categories.len().max(id.0 as usize + 1), QuickVector::default());
        let (a, b) = (&mut symbols[slot.index()], &mut categories[id.0 as usize]);
        let category = &self.categories[id.0 as usize];
        let (wanted, found) = (self.tables.symbols.structure(slot), &self.pool[category.structure]);
        check.update(a, &self.unifier.signature, wanted, wanted.root(0));
        check.update(b, &self.unifier.signature, found, found.root(0));
        check.passes(a, b)
    }

    /// Learns from the unification that has just failed, if its clash was there to be seen.
    pub(crate) fn learn_from_failure(&mut self, expected: &Expectation, daughter: CategoryId) {
        let Some(clash) = self.vectors.as_ref().and_then(|_| self.unifier.clashes().pop()) else {
            return;
        };
        let ((wanted, place), found) = (self.wanted(expected), self.structure(daughter));
        let values =
            wanted.follow(place, &clash.path).zip(found.follow(found.root(0), &clash.path));
        if let Some((a, b)) = values
            && !self.signature().compatible(wanted.type_at(a), found.type_at(b))
            && let Some(vectors) = &mut self.vectors
        {
            vectors.check.learn(clash.path);
        }
    }
}
