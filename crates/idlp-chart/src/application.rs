//! A rule application under way in scratch space: unification, the LP guard, and completion.

use idlp_explain::Fault;
use idlp_fs::{Failure, Feature, Node, Pool, StructureId, Unifier};
use idlp_grammar::{Formula, Rule, RuleId, Tables, Verdict};
use idlp_store::Exceeded;
use smallvec::SmallVec;

use crate::automaton::{Bindings, Category};
use crate::explain::{Faults, Tolerance, missing};
use crate::progress::Progress;
use crate::restrictions::{self, Roots};
use crate::suspension::{Check, Suspension, holds, settle, wake};

/// The most nodes in the structure of one edge.
const MAX_EDGE_NODES: usize = 200_000;

/// A tolerant unification gives up after this many clashes, even if all are in one feature.
pub(crate) const MAX_CLASHES: usize = 4;

pub(crate) struct Application<'a> {
    tables: &'a Tables,
    rule: &'a Rule,
    unifier: &'a mut Unifier,
    frame: Roots,
    /// The categories below the mother on which an FCR may yet fire.
    restricted: Vec<Node>,
    seen: Vec<Check>,
    /// What must hold in the finished parse.
    checks: Vec<Check>,
    faults: Faults,
    tolerance: Tolerance,
}

/// The feature that a clash is blamed on.
pub(crate) fn blamed(path: &[Feature]) -> Option<Feature> {
    path.iter().copied().rfind(|&feature| feature != Feature::NAME)
}

impl<'a> Application<'a> {
    pub fn resume(
        (tables, rule): (&'a Tables, RuleId),
        unifier: &'a mut Unifier,
        bindings: &Bindings,
        pool: &Pool,
        tolerance: Tolerance,
    ) -> Self {
        let (rule, structure) = (&tables[rule], &pool[bindings.structure]);
        let loaded = unifier.load(structure);
        let mut roots = (0..structure.root_count()).map(|root| loaded.node(structure.root(root)));
        let suspended = (!bindings.suspended.is_true()).then(|| wake(&bindings.suspended, loaded));
        Self {
            frame: roots.by_ref().take(rule.frame(&tables.symbols).root_count()).collect(),
            restricted: roots.collect(),
            seen: bindings.seen.iter().map(|seen| wake(seen, loaded)).collect(),
            checks: suspended.into_iter().collect(),
            faults: bindings.faults,
            tolerance,
            rule,
            tables,
            unifier,
        }
    }

    pub fn add_daughter(
        &mut self,
        slot: usize,
        daughter: &Category,
        pool: &Pool,
    ) -> Result<(), Failure> {
        let structure = &pool[daughter.structure];
        let node =
            self.rule.slots[slot].instantiate(self.unifier, &self.tables.symbols, &self.frame)?;
        let loaded = self.unifier.load(structure);
        self.faults = self.faults.and(daughter.faults);
        if daughter.is_ghost {
            self.tolerate(missing(self.tables, self.rule, slot))?;
        } else if self.tolerance.allows(self.faults, Fault::Agreement) {
            let described = self.tables.symbols.structure(self.rule.slots[slot].symbol);
            let fits_alone = self.unifier.signature.may_unify(described, structure);
            let fault = if fits_alone { Fault::Agreement } else { Fault::Requirement };
            self.unify_despite(fault, node, loaded.node(structure.root(0)))?;
        } else {
            self.unifier.unify(node, loaded.node(structure.root(0)))?;
        }
        self.checks
            .extend((!daughter.suspended.is_true()).then(|| wake(&daughter.suspended, loaded)));
        if !self.tables.restrictions.is_empty() && !daughter.is_word {
            self.restricted
                .extend((0..structure.root_count()).map(|root| loaded.node(structure.root(root))));
        }
        self.guard(slot, node);
        Ok(())
    }

    /// The LP checks for a new daughter, and what it adds to the watches.
    fn guard(&mut self, slot: usize, daughter: Node) {
        let (rule, predicates) = (self.rule, &self.tables.predicates);
        for check in rule.lp_checks.iter().filter(|check| check.before[slot] != Verdict::Never) {
            let ordering = &self.tables.orderings[check.ordering];
            let seen = &self.seen[rule.watch(ordering.after)];
            if !seen.is_false() {
                let scopes =
                    ordering.scopes.iter().map(|&scope| holds(predicates, scope, self.frame[0]));
                let misplaced = [seen.clone(), holds(predicates, ordering.before, daughter)];
                self.checks.push(Formula::all(scopes.chain(misplaced)).negated());
            }
        }
        for (seen, &watch) in
            self.seen.iter_mut().zip(&rule.watches).filter(|(seen, _)| !seen.is_true())
        {
            *seen = Formula::any([
                std::mem::replace(seen, Formula::FALSE),
                holds(predicates, watch, daughter),
            ]);
        }
    }

    fn tolerate(&mut self, fault: Fault) -> Result<(), Failure> {
        self.faults = self.tolerance.add(self.faults, fault).ok_or(Failure::Clash)?;
        Ok(())
    }

    /// A feature that clashes is one fault, and is ignored in the rest of the rule.
    fn unify_despite(&mut self, fault: Fault, slot: Node, daughter: Node) -> Result<(), Failure> {
        self.unifier.unify_leniently(slot, daughter, MAX_CLASHES)?;
        let mut features = SmallVec::<[Feature; 2]>::new();
        for clash in self.unifier.clashes() {
            let feature = blamed(&clash.path).ok_or(Failure::Clash)?;
            if !features.contains(&feature) {
                self.tolerate(fault)?;
                features.push(feature);
            }
        }
        if !features.is_empty() {
            let others: Roots = self.frame.iter().copied().filter(|&root| root != slot).collect();
            self.unifier.erase(&others, &features);
        }
        Ok(())
    }

    /// Applies the FCRs that fire by now.
    pub fn restrict(&mut self) -> Result<(), Failure> {
        if self.tables.restrictions.is_empty() {
            return Ok(());
        }
        // A mother's violation would count again when it becomes a daughter.
        let mother = if self.tolerance.is_some() { &[] } else { &self.frame[..1] };
        let categories = [mother, &self.restricted].concat();
        for violation in restrictions::enforce(self.tables, self.unifier, &categories)? {
            self.tolerate(Fault::Restriction)?;
            let feature = violation.clash.and_then(|clash| blamed(&clash.path));
            self.unifier.erase(&self.frame, feature.as_slice());
            self.restricted.retain(|&node| node != categories[violation.category]);
        }
        Ok(())
    }

    fn freeze(&mut self, mut roots: Roots, pool: &mut Pool) -> Result<StructureId, Exceeded> {
        restrictions::add_pending(self.tables, self.unifier, &mut roots, &self.restricted);
        let structure = self.unifier.freeze_into(&roots, pool);
        match pool[structure].node_count() {
            0..=MAX_EDGE_NODES => Ok(structure),
            _ => Err(Exceeded::Size(MAX_EDGE_NODES)),
        }
    }

    /// What is left of the checks, unless one fails beyond tolerance.
    fn settle(&mut self, checks: impl Iterator<Item = (Check, Fault)>) -> Option<Suspension> {
        let mut open = Vec::new();
        for (check, fault) in checks {
            match settle(&check, self.unifier, &self.tables.predicates) {
                failed if failed.is_false() => self.tolerate(fault).ok()?,
                rest => open.push(rest),
            }
        }
        Some(Formula::all(open))
    }

    fn guards(&self) -> Option<(Check, Fault)> {
        (!self.checks.is_empty())
            .then(|| (Formula::all(self.checks.iter().cloned()), Fault::Precedence))
    }

    /// The mother, if no more daughters come. The application can go on afterwards.
    pub fn finish(&mut self, pool: &mut Pool) -> Result<Option<Category>, Exceeded> {
        self.unifier.probe(|unifier| {
            let mut fork = Application {
                frame: Roots::from_slice(&self.frame[..1]),
                restricted: self.restricted.clone(),
                checks: self.checks.clone(),
                seen: Vec::new(),
                unifier,
                ..*self
            };
            // Only now, so that no term depends on the order in which the daughters came.
            fork.unifier.evaluate(&fork.frame).map_err(|_| Exceeded::Reduction)?;
            let structure = fork.freeze(fork.frame.clone(), pool)?;
            let literal = &mut |&literal: &_| self.seen[self.rule.watch(literal)].clone();
            let conditions = self
                .rule
                .conditions
                .iter()
                .map(|c| (c.formula.substitute(literal), Fault::Condition));
            let suspended = fork.settle(conditions.chain(fork.guards()));
            Ok(suspended.map(|suspended| Category {
                faults: fork.faults,
                suspended,
                ..Category::plain(structure)
            }))
        })
    }

    /// What the daughters still to come need to know. The rest is forgotten, so that edges pack.
    pub fn proceed(
        mut self,
        progress: &Progress,
        pool: &mut Pool,
    ) -> Result<Option<Bindings>, Exceeded> {
        let (rule, tables) = (self.rule, self.tables);
        let outlooks = progress.outlooks(tables);
        let open = || (0..outlooks.len()).filter(|&slot| outlooks[slot].open);
        let mut roots = Roots::from_elem(Node::ABSENT, self.frame.len());
        for &root in open().flat_map(|slot| rule.slots[slot].links()).chain(&[0]) {
            roots[usize::from(root)] = self.frame[usize::from(root)];
        }
        let structure = self.freeze(roots, pool)?;
        let Some(suspended) = self.settle(self.guards().into_iter()) else { return Ok(None) };
        let mut seen = vec![Formula::FALSE; self.seen.len()];
        let guards = (rule.lp_checks.iter())
            .filter(|check| open().any(|slot| check.before[slot] != Verdict::Never))
            .map(|check| &tables.orderings[check.ordering].after);
        for &watched in guards.chain(rule.conditions.iter().flat_map(|c| c.formula.literals())) {
            let watch = rule.watch(watched);
            seen[watch] = settle(&self.seen[watch], self.unifier, &tables.predicates);
        }
        Ok(Some(Bindings {
            structure,
            seen: seen.into(),
            suspended,
            history: Box::default(),
            faults: self.faults,
        }))
    }
}
