//! How a step of the automaton is computed: unify, ask the constraints, and freeze what results.

use idlp_fs::{Failure, Node, Pool, StructureId};
use idlp_grammar::{Rule, RuleId, Symbol, Tables};
use idlp_store::Exceeded;
use smallvec::SmallVec;

use super::quick_check::wanted;
use super::{Automaton, Expectation, Transition};
use crate::application::{Application, Roots, answer};
use crate::constraint::{self, Constraint, Daughter};
use crate::dot::Dot;
use crate::relaxation::{Attachment, Cost, Relaxation, Violation};
use crate::state::{Bindings, Category, CategoryId, StateId};
use crate::suspension::{Check, Suspension, finally, holds, settle, wake};

/// The most nodes in the structure of one edge.
const MAX_EDGE_NODES: usize = 200_000;

/// A rule, and the constraints that take part in it.
struct Constrained<'a> {
    rule: &'a Rule,
    constraints: SmallVec<[&'static dyn Constraint; 9]>,
}

impl<'a> Constrained<'a> {
    fn new(tables: &'a Tables, rule: RuleId) -> Self {
        let rule = &tables[rule];
        let constraints =
            constraint::ALL.iter().copied().filter(|each| each.needs_application(tables, rule));
        Self { rule, constraints: constraints.collect() }
    }

    /// Unifies a daughter with its slot, and runs the guards.
    fn add(
        &self,
        application: &mut Application,
        attachment: Attachment,
        category: &Category,
        pool: &Pool,
    ) -> Result<(), Failure> {
        let Application { tables, unifier, relaxation, frame, .. } = application;
        let (slot, structure) = (attachment.slot, &pool[category.structure]);
        let node = self.rule.slots[slot].instantiate(unifier, &tables.symbols, frame)?;
        let loaded = unifier.load(structure);
        let roots: Roots = loaded.roots(structure).collect();
        application.cost =
            relaxation.attach(unifier, attachment, (frame, structure), [node, roots[0]])?;
        application.require(wake(&category.suspended, loaded));
        for constraint in &self.constraints {
            constraint.add(
                application,
                self.rule,
                &Daughter { slot, node, category, loaded, roots: &roots },
            );
        }
        if self.constraints.iter().any(|constraint| constraint.records_daughters(application)) {
            application.daughters.push(category.structure);
        }
        for (so_far, &predicate) in application.tracked.iter_mut().zip(&self.rule.tracked) {
            let predicates = &application.tables.predicates;
            if !so_far.is_true()
                && predicates.concerns(predicate, self.rule.slots[slot].role.is_head)
            {
                let now = holds(predicates, predicate, node);
                *so_far = Check::any([std::mem::replace(so_far, Check::FALSE), now]);
            }
        }
        self.enforce(application)
    }

    fn enforce(&self, application: &mut Application) -> Result<(), Failure> {
        self.constraints.iter().try_for_each(|constraint| constraint.enforce(application))
    }

    /// The mother, if no more daughters come. The application can go on afterwards.
    fn complete(
        &self,
        application: &mut Application,
        pool: &mut Pool,
    ) -> Result<Option<Category>, Exceeded> {
        application.probe_mother(|application| {
            for constraint in &self.constraints {
                if answer(constraint.complete(application, self.rule, pool))?.is_none() {
                    return Ok(None);
                }
            }
            let structure = self.freeze(application, application.frame.clone(), pool)?;
            answer(application.category(structure))
        })
    }

    /// What the daughters still to come need to know. The rest is forgotten, so that edges pack.
    fn proceed(
        &self,
        mut application: Application,
        dot: &Dot,
        pool: &mut Pool,
    ) -> Result<Option<Bindings>, Exceeded> {
        let (rule, tables) = (self.rule, application.tables);
        let statuses = dot.statuses(tables);
        let open = rule.slots.iter().zip(&statuses).filter(|(_, status)| status.is_open);
        let mut roots = Roots::from_elem(Node::ABSENT, application.frame.len());
        for &root in open.flat_map(|(slot, _)| slot.links()).chain(&[0]) {
            roots[usize::from(root)] = application.frame[usize::from(root)];
        }
        let structure = self.freeze(&mut application, roots, pool)?;
        let Some(suspended) = answer(application.settle())? else { return Ok(None) };
        let mut remembered = Vec::new();
        for constraint in &self.constraints {
            constraint.track(tables, rule, &statuses, &mut remembered);
        }
        let mut tracked: Box<[_]> = vec![Suspension::FALSE; rule.tracked.len()].into();
        for at in remembered.into_iter().map(|predicate| rule.tracked_index(predicate)) {
            tracked[at] = settle(&application.tracked[at], application.unifier, &tables.predicates);
        }
        let (coordinations, domain) = (application.layouts(), application.settle_domain());
        let (daughters, cost) = (application.daughters.into(), application.cost);
        Ok(Some(Bindings { structure, tracked, suspended, coordinations, domain, daughters, cost }))
    }

    fn freeze(
        &self,
        application: &mut Application,
        mut roots: Roots,
        pool: &mut Pool,
    ) -> Result<StructureId, Exceeded> {
        for constraint in &self.constraints {
            constraint.keep(application, &mut roots);
        }
        let structure = application.unifier.freeze_into(&roots, pool);
        if pool[structure].node_count() > MAX_EDGE_NODES {
            return Err(Exceeded::Size(MAX_EDGE_NODES));
        }
        Ok(structure)
    }
}

impl Automaton {
    pub(super) fn transition(
        &mut self,
        expected: Expectation,
        daughter: CategoryId,
    ) -> Result<Transition, Exceeded> {
        let Self { tables, relaxation, unifier, pool, states, categories, .. } = self;
        let (before, index) = &states[expected.state.0 as usize];
        let category = &categories[daughter.0 as usize];
        let bindings = &self.bindings[*index as usize];
        let constrained =
            Constrained::new(tables, before.rule_with(tables, expected.symbol, expected.slot));
        let (rule, slot) = (constrained.rule, expected.slot.into());
        let advanced = || before.advanced(tables, expected.symbol, expected.slot);
        let is_shared =
            rule.frame.is_some() || !bindings.suspended.is_true() || !category.suspended.is_true();
        if constrained.constraints.is_empty() && !is_shared && relaxation.is_strict() {
            let after = (advanced(), *index);
            return self.plain_transition(expected.symbol, daughter, after);
        }

        let attachment =
            Attachment { tables, rule, dot: before, slot, costs: [bindings.cost, category.cost] };
        let (frame, found) = (&pool[bindings.structure], &pool[category.structure]);
        let values = [wanted(tables, &expected, frame), (found, found.root(0))];
        // The vectors have made the quick check, or for a first daughter the rule filter has.
        let is_checked =
            self.vectors.is_some() || relaxation.is_strict() && rule.frame.as_ref() == Some(frame);
        if !is_checked && !relaxation.is_promising(&unifier.signature, attachment, values) {
            return Ok(Transition::default());
        }
        self.unifications += 1;
        self.work += frame.node_count() + found.node_count();
        let dot = advanced();
        let completed = dot.completed(tables);
        let (mut mother, mut after) = (None, None);
        unifier.probe(|unifier| {
            let (context, frame_size) =
                ((&**tables, &**relaxation), rule.frame(&tables.symbols).root_count());
            let mut application = Application::resume(context, unifier, bindings, frame_size, pool);
            if answer(constrained.add(&mut application, attachment, category, pool))?.is_some() {
                if !completed.is_empty() {
                    mother = constrained.complete(&mut application, pool)?;
                }
                if dot.can_continue(tables) {
                    after = constrained.proceed(application, &dot, pool)?;
                }
            }
            Ok(())
        })?;

        self.work += std::mem::take(&mut self.unifier.reduction_steps);
        if mother.is_none() && after.is_none() {
            self.failures += 1;
            self.learn_from_failure(&expected, daughter);
        }
        let mothers = self.add_mothers(&completed, mother);
        let after = after.map(|bindings| self.intern_bindings(bindings));
        Ok(Transition { active: after.map(|bindings| self.intern_state(dot, bindings)), mothers })
    }

    /// A step that leaves nothing to remember but the dot, as in a context-free grammar.
    fn plain_transition(
        &mut self,
        slot: Symbol,
        daughter: CategoryId,
        (dot, bindings): (Dot, u32),
    ) -> Result<Transition, Exceeded> {
        let slot = self.tables.symbols.structure(slot);
        let daughter = &self.pool[self.category(daughter).structure];
        if slot != daughter && !self.signature().subsumes_at(slot, daughter, daughter.root(0)) {
            self.unifications += 1;
            self.work += daughter.node_count();
            let unified = self.unifier.probe(|unifier| {
                let (slot, daughter) = (unifier.load_root(slot), unifier.load_root(daughter));
                unifier.unify(slot, daughter)
            });
            if answer(unified)?.is_none() {
                self.failures += 1;
                return Ok(Transition::default());
            }
        }
        let first = self.mothers.len() as u32;
        for rule in dot.completed(&self.tables) {
            let mother = self.category_of(self.tables[rule].mother);
            self.mothers.push((rule, mother));
        }
        let active = dot.can_continue(&self.tables).then(|| self.intern_state(dot, bindings));
        Ok(Transition { active, mothers: (first, self.mothers.len() as u32) })
    }

    /// Rules that are complete together are of one trie, and so have one mother.
    fn add_mothers(&mut self, rules: &[RuleId], mother: Option<Category>) -> (u32, u32) {
        let first = self.mothers.len() as u32;
        if let Some(mother) = mother {
            let mother = self.intern_category(mother, self.tables[rules[0]].mother);
            self.mothers.extend(rules.iter().map(|&rule| (rule, mother)));
        }
        (first, self.mothers.len() as u32)
    }

    /// The phrases that have no daughters.
    pub(crate) fn empty_phrases(&mut self) -> Result<Transition, Exceeded> {
        if let Some(known) = self.empty_phrases {
            return Ok(known);
        }
        let first = self.mothers.len() as u32;
        for &trie in &self.tables.clone().tries.empty {
            let state = self.initial_state(trie);
            self.without_daughters(state)?;
        }
        let mothers = (first, self.mothers.len() as u32);
        Ok(*self.empty_phrases.insert(Transition { active: None, mothers }))
    }

    /// Completes the rules of an initial state that require no daughter.
    pub(crate) fn without_daughters(&mut self, state: StateId) -> Result<Transition, Exceeded> {
        let (tables, (dot, bindings)) = (self.tables.clone(), self.state(state));
        let (rules, bindings) = (dot.completed(&tables), bindings.clone());
        let constrained = Constrained::new(&tables, rules[0]);
        let mother = self.unifier.probe(|unifier| {
            let (context, pool) = ((&*tables, &*self.relaxation), &mut self.pool);
            let frame_size = pool[bindings.structure].root_count();
            let mut application =
                Application::resume(context, unifier, &bindings, frame_size, pool);
            match answer(constrained.enforce(&mut application))? {
                Some(()) => constrained.complete(&mut application, pool),
                None => Ok(None),
            }
        })?;
        Ok(Transition { active: None, mothers: self.add_mothers(&rules, mother) })
    }

    /// The cost of a parse that has this root, under each start category that takes it.
    pub(crate) fn costs_as_root(
        &mut self,
        id: CategoryId,
        relaxation: &dyn Relaxation,
    ) -> Result<Vec<Cost>, Exceeded> {
        let mut costs = Vec::new();
        if self.category(id).outline().is_liberated {
            return Ok(costs);
        }
        for &start in &self.tables.clone().starts {
            costs.extend(answer(self.cost_under(start, id, relaxation))?);
        }
        Ok(costs)
    }

    /// Unifies a category with a start, and decides what is still suspended.
    fn cost_under(
        &mut self,
        start: Symbol,
        id: CategoryId,
        relaxation: &dyn Relaxation,
    ) -> Result<Cost, Failure> {
        let Category { structure, suspended, coordinations, cost, .. } = self.category(id).clone();
        let (tracked, domain, daughters) = Default::default();
        let (tables, whole) = (
            &*self.tables,
            Bindings { structure, tracked, suspended, coordinations, domain, daughters, cost },
        );
        self.unifier.probe(|unifier| {
            // The start category stands for a mother, and the root for its only daughter.
            let mut root =
                Application::resume((tables, relaxation), unifier, &whole, 0, &self.pool);
            root.frame.push(root.unifier.load_root(tables.symbols.structure(start)));
            root.cost = relaxation.start(root.unifier, [root.frame[0], root.kept[0]], cost)?;
            for constraint in constraint::ALL {
                constraint.enforce(&mut root)?;
            }
            if !finally(&Check::all(root.checks.drain(..)), root.unifier, &tables.predicates) {
                root.violate(Violation::Precedence)?;
            }
            Ok(root.cost)
        })
    }
}
