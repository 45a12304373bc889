//! Broken constraints, in words: minimal sets, LP, `where`, FCRs and coordination.

use idlp_explain::{Fault, words};
use idlp_fs::{Clash, Node};
use idlp_grammar::{PredicateId, Rule};
use idlp_source::Span;

use super::Reader;
use crate::conjuncts::Unlike;
use crate::explain::budget::missing;
use crate::suspension::{finally, holds};

/// A constraint's clash has the value that is found on the left, and a rule's on the right.
fn wanted_first(Clash { path, left, right }: &Clash) -> Clash {
    Clash { path: path.clone(), left: *right, right: *left }
}

impl Reader<'_> {
    pub(super) fn missing(&mut self, rule: &Rule, mother: usize, child: usize) {
        let (slot, position) = (self.tree[child].slot, self.span(child).start);
        let wanted = self.text(self.tables.symbols.structure(rule.slots[slot].symbol));
        let place = match position.checked_sub(1) {
            Some(before) if position > self.span(mother).start => {
                format!("after {}", words(&self.tokens[before..position]))
            }
            _ => "at its start".to_owned(),
        };
        let message = format!(
            "the {} {} lacks {wanted} {place}, which is required by the rule",
            self.name(mother),
            self.words(mother)
        );
        self.cost += self.missing_cost(mother, child);
        self.report(missing(self.tables, rule, slot), message, [rule.span]).site = self.site(child);
    }

    pub(super) fn holds(&mut self, predicate: PredicateId, node: Node) -> bool {
        let predicates = &self.tables.predicates;
        finally(&holds(predicates, predicate, node), &mut self.unifier, predicates)
    }

    pub(super) fn predicate(&self, predicate: PredicateId) -> String {
        self.tables.predicates.text(&self.unifier.signature, predicate, |each| self.text(each))
    }

    pub(super) fn is_in_force(&mut self, scopes: &[PredicateId], mother: usize) -> bool {
        scopes.iter().all(|&scope| self.holds(scope, self.tree[mother].value))
    }

    /// The LP statements that an ordering follows from.
    pub(super) fn statements(&self, ordering: usize) -> Vec<Span> {
        let orderings = &self.tables.orderings;
        let chain = std::iter::successors(Some(ordering), |&index| orderings[index].premise);
        chain.map(|index| orderings[index].span).collect()
    }

    /// Reports each daughter that stands too late, once.
    pub(super) fn precedence(&mut self, rule: &Rule, mother: usize) {
        let (tree, orderings) = (self.tree, &self.tables.orderings);
        for late in tree[mother].children.clone() {
            let early = tree[mother].children.start..late;
            let mut pairs = rule
                .lp_checks
                .iter()
                .flat_map(|check| early.clone().map(move |early| (check.ordering, early)));
            let Some((index, early)) = pairs.find(|&(index, early)| {
                let ordering = &orderings[index];
                [(ordering.before, late), (ordering.after, early)].iter().all(|&(id, child)| {
                    let is_head = rule.slots[tree[child].slot].role.is_head;
                    self.tables.predicates.concerns(id, is_head)
                        && self.holds(id, tree[child].value)
                }) && self.is_in_force(&ordering.scopes, mother)
            }) else {
                continue;
            };
            let (before, after) =
                (self.predicate(orderings[index].before), self.predicate(orderings[index].after));
            let message = format!(
                "{} ({before}) must precede {} ({after}), by the LP statement",
                self.words(late),
                self.words(early)
            );
            let places = self.statements(index);
            self.report(Fault::Precedence, message, places).site = self.site(late);
        }
    }

    pub(super) fn conditions(&mut self, rule: &Rule, mother: usize) {
        let tree = self.tree;
        for condition in &rule.conditions {
            let mut witnesses = Vec::new();
            for &literal in condition.formula.literals() {
                let witness = tree[mother]
                    .children
                    .clone()
                    .find(|&child| self.holds(literal, tree[child].value));
                if !witnesses.contains(&(literal, witness)) {
                    witnesses.push((literal, witness));
                }
            }
            let is_witnessed = |literal: &_| {
                Some(witnesses.iter().any(|(l, child)| l == literal && child.is_some()))
            };
            if condition.formula.evaluate(is_witnessed) != Some(false) {
                continue;
            }
            witnesses.sort_by_key(|(_, witness)| witness.is_none());
            let facts = witnesses.iter().map(|&(literal, witness)| match witness {
                Some(child) => format!("{} is {}", self.words(child), self.predicate(literal)),
                None => {
                    format!("no daughter of {} is {}", self.name(mother), self.predicate(literal))
                }
            });
            let message =
                format!("{}, against the `where` formula", facts.collect::<Vec<_>>().join(" and "));
            self.report(Fault::Condition, message, [condition.span]);
        }
    }

    /// Reports each `[not F]` of a rule that fails, and each FCR with such tests that its mother breaks.
    pub(super) fn specifications(&mut self, rule: &Rule, mother: usize) {
        let (tree, tables) = (self.tree, self.tables);
        let daughters =
            tree[mother].children.clone().map(|at| (at, rule.slots[tree[at].slot].role.test));
        for (branch, test) in daughters.chain([(mother, rule.test)]) {
            if let Some(test) = test.filter(|&test| !self.holds(test, tree[branch].value)) {
                let (words, test) = (self.words(branch), self.predicate(test));
                let message =
                    format!("{words} fails the test {test}, which is required by the rule");
                self.report(Fault::Condition, message, [rule.span]);
            }
        }
        for (index, fcr) in tables.fcrs.iter().enumerate() {
            let check =
                fcr.check.substitute(&mut |&id| holds(&tables.predicates, id, tree[mother].value));
            if finally(&check, &mut self.unifier, &tables.predicates) {
                continue;
            }
            let Some(wanted) = fcr.fulfilled else {
                self.restriction(mother, index, None);
                continue;
            };
            let [condition, wanted] = [fcr.condition, wanted].map(|id| self.predicate(id));
            let words = self.words(mother);
            let message = format!(
                "{words} is {condition} here, but not {wanted}, which is required by the FCR"
            );
            self.report(Fault::Fcr, message, [fcr.span]);
        }
    }

    pub(super) fn conjunct(&mut self, Unlike { conjunct, clash }: &Unlike) {
        let (tree, tables) = (self.tree, self.tables);
        let Some(child) = tree.iter().position(|branch| branch.value == *conjunct) else { return };
        let Some(mother) = self.mother(child) else { return };
        let (own, whole) = (self.words(child), self.words(mother));
        let misfit = match clash.as_ref().map(|clash| self.describe(clash)) {
            Some([path, found, wanted]) if path.is_empty() => {
                format!("{own} is {found}, but {wanted}")
            }
            Some([path, found, wanted]) => format!("{path} is {found} in {own}, but {wanted}"),
            None => format!("{own} lacks what"),
        };
        let message =
            format!("{misfit} is required of {whole}, and so of each conjunct, by the rule");
        let rules = self.mother(mother).into_iter().chain([mother]).filter_map(|at| tree[at].rule);
        let places = rules.map(|rule| tables[rule].span);
        let values = clash.as_ref().map(|clash| {
            let found = self.source_below(child, &clash.path, clash.right);
            self.values(&wanted_first(clash), [None, found])
        });
        let gap =
            clash.as_ref().and_then(|clash| self.gap(Fault::Agreement, (mother, child), clash));
        let (fault, message) = match gap {
            Some((fault, gist)) => (fault, format!("{gist}: {message}")),
            None => (Fault::Requirement, message),
        };
        let site = self.site(child);
        let finding = self.report(fault, message, places);
        (finding.site, finding.values) = (site, values);
    }

    pub(super) fn restriction(&mut self, branch: usize, restriction: usize, clash: Option<&Clash>) {
        let fcr = &self.tables.fcrs[restriction];
        let subject = format!("{} is {} here", self.words(branch), self.predicate(fcr.condition));
        let message = match clash.map(|clash| self.describe(clash)) {
            Some([path, found, wanted]) if !path.is_empty() => {
                format!("{subject}, and its {path} is {found}, but {wanted} is required by the FCR")
            }
            _ => format!("{subject}, which is ruled out by the FCR"),
        };
        let values = clash.filter(|clash| !clash.path.is_empty()).map(|clash| {
            let wanted = self.source_by_fcr(branch, &clash.path, clash.left);
            let found = self.source_around(branch, &clash.path, clash.right);
            self.values(&wanted_first(clash), [wanted, found])
        });
        self.report(Fault::Fcr, message, [fcr.span]).values = values;
    }
}
