//! The step that adds a daughter to an edge: unification, the LP guard, and completion.

use idlp_fs::{Failure, MAX_NODES, Node, Pool, Structure, StructureId, Unifier};
use idlp_grammar::{FamilyId, Formula, Rule, RuleId, Site, Tables, Verdict};
use idlp_store::Exceeded;
use smallvec::SmallVec;

use crate::automaton::{Automaton, Bindings, Category, CategoryId, Expectation, Transition};
use crate::progress::Progress;
use crate::suspension::{Check, finally, holds, settle, wake};

/// The most nodes in the structure of one edge.
const MAX_EDGE_NODES: usize = 200_000;

/// Tells a failure that is an answer from one that is a limit.
pub(crate) fn succeeded<T>(result: Result<T, Failure>) -> Result<Option<T>, Exceeded> {
    match result {
        Err(Failure::TooLarge) => Err(Exceeded::Size(MAX_NODES)),
        result => Ok(result.ok()),
    }
}

/// A rule application under way in scratch space.
struct Application<'a> {
    tables: &'a Tables,
    rule: &'a Rule,
    unifier: &'a mut Unifier,
    frame: SmallVec<[Node; 8]>,
    seen: Vec<Check>,
    /// What must hold in the finished parse.
    checks: Vec<Check>,
}

impl<'a> Application<'a> {
    fn resume(
        tables: &'a Tables,
        rule: RuleId,
        unifier: &'a mut Unifier,
        bindings: &Bindings,
        pool: &Pool,
    ) -> Self {
        let structure = &pool[bindings.structure];
        let loaded = unifier.load(structure);
        let suspended = (!bindings.suspended.is_true()).then(|| wake(&bindings.suspended, loaded));
        Self {
            frame: (0..structure.root_count())
                .map(|root| loaded.node(structure.root(root)))
                .collect(),
            seen: bindings.seen.iter().map(|seen| wake(seen, loaded)).collect(),
            checks: suspended.into_iter().collect(),
            rule: &tables[rule],
            tables,
            unifier,
        }
    }

    fn add_daughter(
        &mut self,
        slot: usize,
        daughter: &Category,
        pool: &Pool,
    ) -> Result<(), Failure> {
        let (rule, predicates) = (self.rule, &self.tables.predicates);
        let structure = &pool[daughter.structure];
        let node = rule.slots[slot].instantiate(self.unifier, &self.tables.symbols, &self.frame)?;
        let loaded = self.unifier.load(structure);
        self.unifier.unify(node, loaded.node(structure.root(0)))?;
        self.checks
            .extend((!daughter.suspended.is_true()).then(|| wake(&daughter.suspended, loaded)));
        for check in rule.lp_checks.iter().filter(|check| check.before[slot] != Verdict::Never) {
            let ordering = &self.tables.orderings[check.ordering];
            let seen = &self.seen[rule.watch(ordering.after)];
            if !seen.is_false() {
                let scopes =
                    ordering.scopes.iter().map(|&scope| holds(predicates, scope, self.frame[0]));
                let misplaced = [seen.clone(), holds(predicates, ordering.before, node)];
                self.checks.push(Formula::all(scopes.chain(misplaced)).negated());
            }
        }
        for (seen, &watch) in
            self.seen.iter_mut().zip(&rule.watches).filter(|(seen, _)| !seen.is_true())
        {
            *seen = Formula::any([
                std::mem::replace(seen, Formula::FALSE),
                holds(predicates, watch, node),
            ]);
        }
        Ok(())
    }

    fn freeze(&mut self, roots: &[Node], pool: &mut Pool) -> Result<StructureId, Exceeded> {
        let structure = self.unifier.freeze_into(roots, pool);
        match pool[structure].node_count() {
            0..=MAX_EDGE_NODES => Ok(structure),
            _ => Err(Exceeded::Size(MAX_EDGE_NODES)),
        }
    }

    /// The mother, if no more daughters come.
    fn finish(&mut self, pool: &mut Pool) -> Result<Option<Category>, Exceeded> {
        let structure = self.freeze(&[self.frame[0]], pool)?;
        let literal = &mut |&literal: &_| self.seen[self.rule.watch(literal)].clone();
        let conditions = self.rule.conditions.iter().map(|c| c.formula.substitute(literal));
        let check = Formula::all(conditions.chain(self.checks.iter().cloned()));
        let suspended = settle(&check, self.unifier, &self.tables.predicates);
        Ok((!suspended.is_false()).then_some(Category { structure, suspended, is_word: false }))
    }

    /// What the daughters still to come need to know. The rest is forgotten, so that edges pack.
    fn proceed(
        &mut self,
        progress: &Progress,
        pool: &mut Pool,
    ) -> Result<Option<Bindings>, Exceeded> {
        let (rule, tables) = (self.rule, self.tables);
        let outlooks = progress.outlooks(tables);
        let open = || (0..outlooks.len()).filter(|&slot| outlooks[slot].open);
        let mut roots = SmallVec::<[Node; 8]>::from_elem(Node::ABSENT, self.frame.len());
        for &root in open().flat_map(|slot| rule.slots[slot].links()).chain(&[0]) {
            roots[usize::from(root)] = self.frame[usize::from(root)];
        }
        let structure = self.freeze(&roots, pool)?;
        let suspended =
            settle(&Formula::all(self.checks.drain(..)), self.unifier, &tables.predicates);
        let mut seen = vec![Formula::FALSE; self.seen.len()];
        let guards = (rule.lp_checks.iter())
            .filter(|check| open().any(|slot| check.before[slot] != Verdict::Never))
            .map(|check| &tables.orderings[check.ordering].after);
        for &watched in guards.chain(rule.conditions.iter().flat_map(|c| c.formula.literals())) {
            let watch = rule.watch(watched);
            seen[watch] = settle(&self.seen[watch], self.unifier, &tables.predicates);
        }
        let bindings =
            Bindings { structure, seen: seen.into(), suspended, history: Box::default() };
        Ok((!bindings.suspended.is_false()).then_some(bindings))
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
        let independent =
            rule.frame.is_none() && rule.watches.is_empty() && rule.conditions.is_empty();
        if !(independent
            && rule.twin.is_none()
            && bindings.suspended.is_true()
            && category.suspended.is_true())
        {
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

    fn combine_in_scratch(
        &mut self,
        expected: Expectation,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        let (progress, id) = self.state(expected.state);
        let (bindings, category) = (self.parts.bindings(*id), self.category(daughter));
        let (rule, slot) = (&self.tables[expected.rule], usize::from(expected.slot));
        let (frame, structure) =
            (&self.parts.pool[bindings.structure], &self.parts.pool[category.structure]);
        if let Some(Site::Frame(root)) = rule.frame.as_ref().map(|_| &rule.slots[slot].site) {
            let place = frame.root(usize::from(*root));
            if !self.unifier.signature.may_unify_at(frame, place, structure, structure.root(0)) {
                return Ok(Transition::default());
            }
        }
        let work = frame.node_count() + structure.node_count();
        let progress = progress.advanced(&self.tables, expected.symbol, expected.slot);
        let (bindings, category) = (bindings.clone(), category.clone());
        let history: Box<[_]> = match rule.twin {
            Some(_) => bindings.history.iter().copied().chain([daughter]).collect(),
            None => Box::default(),
        };
        self.unifications += 1;
        self.work += work;
        let (tables, pool) = (&*self.tables, &mut self.parts.pool);
        let complete = progress.complete(tables);
        // Of several context-free rules, the first one after the step has this slot.
        let (mother, proceeding) = self.unifier.probe(|unifier| {
            let mut application =
                Application::resume(tables, progress.rule(), unifier, &bindings, pool);
            if succeeded(application.add_daughter(slot, &category, pool))?.is_none() {
                return Ok((None, None));
            }
            let mother = if complete.is_empty() { None } else { application.finish(pool)? };
            let continues = progress.can_continue(tables);
            Ok((mother, if continues { application.proceed(&progress, pool)? } else { None }))
        })?;
        let first = self.mothers.len() as u32;
        if let Some(mother) = mother {
            self.complete(&complete, mother, &history)?;
        }
        let active = proceeding.map(|bindings| {
            let bindings = self.parts.intern(Bindings { history, ..bindings });
            self.intern_state(progress, bindings)
        });
        Ok(Transition { active, mothers: (first, self.mothers.len() as u32) })
    }

    /// Adds the mother for each rule, unless a twin makes the same application.
    fn complete(
        &mut self,
        rules: &[RuleId],
        mother: Category,
        history: &[CategoryId],
    ) -> Result<(), Exceeded> {
        let rule = &self.tables[rules[0]];
        if let Some(twin) = &rule.twin {
            let daughter = |&id| self.parts.pool[self.category(id).structure].clone();
            let daughters: Vec<_> = history.iter().map(daughter).collect();
            if succeeded(twin.is_repeated(&mut self.unifier, &daughters))? == Some(true) {
                return Ok(());
            }
        }
        let mother = self.intern_category(mother, rule.mother);
        self.mothers.extend(rules.iter().map(|&rule| (rule, mother)));
        Ok(())
    }

    /// The mothers of a family that takes no daughter at all.
    pub(crate) fn without_daughters(&mut self, family: FamilyId) -> Result<Transition, Exceeded> {
        let state = self.initial_state(family);
        let (progress, bindings) = self.state(state);
        let (rules, bindings) =
            (progress.complete(&self.tables), self.parts.bindings(*bindings).clone());
        let (tables, pool) = (&*self.tables, &mut self.parts.pool);
        let mother = (self.unifier).probe(|unifier| {
            Application::resume(tables, rules[0], unifier, &bindings, pool).finish(pool)
        })?;
        let first = self.mothers.len() as u32;
        if let Some(mother) = mother {
            self.complete(&rules, mother, &[])?;
        }
        Ok(Transition { active: None, mothers: (first, self.mothers.len() as u32) })
    }

    /// Unifies a category with the start, and decides what is still suspended.
    pub(crate) fn accepts(&mut self, id: CategoryId) -> Result<bool, Exceeded> {
        let Category { structure, suspended, .. } = self.category(id).clone();
        let (tables, structure) = (&*self.tables, &self.parts.pool[structure]);
        let accepted = self.unifier.probe(|unifier| {
            let loaded = unifier.load(structure);
            let start = unifier.load_root(tables.symbols.structure(tables.start));
            unifier.unify(start, loaded.node(structure.root(0)))?;
            Ok(finally(&wake(&suspended, loaded), unifier, &tables.predicates))
        });
        Ok(succeeded(accepted)? == Some(true))
    }
}

fn unify(unifier: &mut Unifier, a: &Structure, b: &Structure) -> Result<(), Failure> {
    let (a, b) = (unifier.load_root(a), unifier.load_root(b));
    unifier.unify(a, b)
}
