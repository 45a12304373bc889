//! The automaton's transitions: what comes of a state and one more daughter.

use idlp_explain::Fault;
use idlp_fs::{Failure, MAX_NODES, Structure, Unifier};
use idlp_grammar::{FamilyId, RuleId, Symbol};
use idlp_store::Exceeded;

use crate::application::{Application, MAX_CLASHES, blamed};
use crate::automaton::{
    Automaton, Bindings, Category, CategoryId, Expectation, StateId, Transition,
};
use crate::explain::Faults;
use crate::restrictions;
use crate::suspension::{finally, wake};

/// Tells a failure that is an answer from one that is a limit.
pub(crate) fn succeeded<T>(result: Result<T, Failure>) -> Result<Option<T>, Exceeded> {
    match result {
        Err(Failure::TooLarge) => Err(Exceeded::Size(MAX_NODES)),
        result => Ok(result.ok()),
    }
}

impl Automaton {
    pub(crate) fn combine(
        &mut self,
        expected: Expectation,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        let (progress, id) = self.state(expected.state);
        let (bindings, category) = (self.parts.bindings(*id), self.category(daughter));
        let rule = &self.tables[expected.rule];
        let remembers = rule.frame.is_some() || !rule.watches.is_empty() || rule.twin.is_some();
        let checks = !rule.conditions.is_empty() || !self.tables.restrictions.is_empty();
        let suspends = !bindings.suspended.is_true() || !category.suspended.is_true();
        let evaluates = self.unifier.signature.has_open_terms();
        if remembers || checks || suspends || evaluates || self.tolerance.is_some() {
            return self.combine_in_scratch(expected, daughter);
        }
        let (progress, id) = (progress.advanced(&self.tables, expected.symbol, expected.slot), *id);
        let (slot, daughter) =
            (self.tables.symbols.structure(expected.symbol), &self.parts.pool[category.structure]);
        if slot != daughter && !self.unifier.signature.subsumes_at(slot, daughter, daughter.root(0))
        {
            self.unifications += 1;
            self.work += daughter.node_count();
            if succeeded(self.unifier.probe(|unifier| unify(unifier, slot, daughter)))?.is_none() {
                self.failures += 1;
                return Ok(Transition::default());
            }
        }
        let first = self.mothers.len() as u32;
        for rule in progress.complete(&self.tables) {
            let mother = self.plain_category(self.tables[rule].mother);
            self.mothers.push((rule, mother));
        }
        let active = progress.can_continue(&self.tables).then(|| self.intern_state(progress, id));
        Ok(Transition { active, mothers: (first, self.mothers.len() as u32) })
    }

    /// Whether the step is worth a unification.
    fn is_promising(&self, expected: Expectation, daughter: &Category) -> bool {
        let (progress, id) = self.state(expected.state);
        let (bindings, slot) = (self.parts.bindings(*id), usize::from(expected.slot));
        if daughter.is_ghost {
            return progress.outlooks(&self.tables).get(slot).is_none_or(|slot| slot.required);
        }
        let structure = &self.parts.pool[daughter.structure];
        let spare = self.tolerance.spare_clashes(bindings.faults.and(daughter.faults));
        // With vectors, the quick check has been made.
        self.vectors.is_some()
            || self.unifier.signature.clashes_at_most(
                spare,
                self.wanted(&expected),
                (structure, structure.root(0)),
            )
    }

    fn combine_in_scratch(
        &mut self,
        expected: Expectation,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        let (progress, id) = self.state(expected.state);
        let (bindings, category) = (self.parts.bindings(*id), self.category(daughter));
        if !self.is_promising(expected, category) {
            return Ok(Transition::default());
        }
        let progress = progress.advanced(&self.tables, expected.symbol, expected.slot);
        let (bindings, category) = (bindings.clone(), category.clone());
        let history: Box<[_]> =
            match self.tables[expected.rule].twin.is_some() && !self.tolerance.is_some() {
                true => bindings.history.iter().copied().chain([daughter]).collect(),
                false => Box::default(),
            };
        let (tables, pool) = (&*self.tables, &mut self.parts.pool);
        self.unifications += 1;
        self.work += pool[bindings.structure].node_count() + pool[category.structure].node_count();
        let complete = progress.complete(tables);
        // Of several context-free rules, the first one after the step has this slot.
        let rule = (tables, progress.rule());
        let (mother, proceeding) = self.unifier.probe(|unifier| {
            let mut application =
                Application::resume(rule, unifier, &bindings, pool, self.tolerance);
            let added = application.add_daughter(expected.slot.into(), &category, pool);
            if succeeded(added.and_then(|()| application.restrict()))?.is_none() {
                return Ok((None, None));
            }
            let mother = if complete.is_empty() { None } else { application.finish(pool)? };
            let continues = progress.can_continue(tables);
            Ok((mother, if continues { application.proceed(&progress, pool)? } else { None }))
        })?;
        self.work += std::mem::take(&mut self.unifier.reduction_steps);
        if mother.is_none() && proceeding.is_none() {
            self.failures += 1;
            self.learn_from_failure(&expected, daughter);
        }
        let mothers = self.complete(&complete, mother, &history)?;
        let active = proceeding.map(|bindings| {
            let bindings = self.parts.intern(Bindings { history, ..bindings });
            self.intern_state(progress, bindings)
        });
        Ok(Transition { active, mothers })
    }

    /// Adds the mother for each rule, unless a twin makes the same application.
    fn complete(
        &mut self,
        rules: &[RuleId],
        mother: Option<Category>,
        history: &[CategoryId],
    ) -> Result<(u32, u32), Exceeded> {
        let (Some(mother), Some(&first)) = (mother, rules.first()) else { return Ok((0, 0)) };
        let rule = &self.tables[first];
        if let Some(twin) = rule.twin.as_ref().filter(|_| !self.tolerance.is_some()) {
            let daughter = |&id| self.parts.pool[self.category(id).structure].clone();
            let daughters: Vec<_> = history.iter().map(daughter).collect();
            if succeeded(twin.is_repeated(&mut self.unifier, &daughters))? == Some(true) {
                return Ok((0, 0));
            }
        }
        let (mother, start) =
            (self.intern_category(mother, rule.mother), self.mothers.len() as u32);
        self.mothers.extend(rules.iter().map(|&rule| (rule, mother)));
        Ok((start, self.mothers.len() as u32))
    }

    /// The mothers of a family that takes no daughter at all.
    pub(crate) fn without_daughters(&mut self, family: FamilyId) -> Result<Transition, Exceeded> {
        let state = self.initial_state(family);
        self.finish_at_once(state)
    }

    pub(crate) fn finish_at_once(&mut self, state: StateId) -> Result<Transition, Exceeded> {
        let (progress, bindings) = self.state(state);
        let (rules, bindings) =
            (progress.complete(&self.tables), self.parts.bindings(*bindings).clone());
        let (rule, pool) = ((&*self.tables, rules[0]), &mut self.parts.pool);
        let mother = self.unifier.probe(|unifier| {
            let mut application =
                Application::resume(rule, unifier, &bindings, pool, self.tolerance);
            succeeded(application.restrict())?.map_or(Ok(None), |()| application.finish(pool))
        })?;
        Ok(Transition { active: None, mothers: self.complete(&rules, mother, &[])? })
    }

    /// If a category can be the root of a parse, gives the faults of that parse.
    pub(crate) fn as_root(&mut self, id: CategoryId) -> Result<Option<Faults>, Exceeded> {
        let starts = self.tables.starts.clone().into_iter();
        let outcomes = starts.map(|start| self.under(start, id)).collect::<Result<Vec<_>, _>>()?;
        Ok(outcomes.into_iter().flatten().min())
    }

    /// Unifies a category with a start, and decides what is still suspended.
    fn under(&mut self, start: Symbol, id: CategoryId) -> Result<Option<Faults>, Exceeded> {
        let Category { structure, suspended, mut faults, .. } = self.category(id).clone();
        let (tables, structure, tolerance) =
            (&*self.tables, &self.parts.pool[structure], self.tolerance);
        let mut tolerate =
            |fault| tolerance.add(faults, fault).map(|more| faults = more).ok_or(Failure::Clash);
        let accepted = self.unifier.probe(|unifier| {
            let loaded = unifier.load(structure);
            let roots: Vec<_> =
                (0..structure.root_count()).map(|root| loaded.node(structure.root(root))).collect();
            let start = unifier.load_root(tables.symbols.structure(start));
            unifier.unify_leniently(start, roots[0], MAX_CLASHES)?;
            for clash in unifier.clashes() {
                tolerate(blamed(&clash.path).map_or(Fault::Start, |_| Fault::Requirement))?;
            }
            for _ in restrictions::enforce(tables, unifier, &roots)? {
                tolerate(Fault::Restriction)?;
            }
            let holds = finally(&wake(&suspended, loaded), unifier, &tables.predicates);
            if holds { Ok(()) } else { tolerate(Fault::Precedence) }
        });
        Ok(succeeded(accepted)?.map(|()| faults))
    }
}

fn unify(unifier: &mut Unifier, a: &Structure, b: &Structure) -> Result<(), Failure> {
    let (a, b) = (unifier.load_root(a), unifier.load_root(b));
    unifier.unify(a, b)
}
