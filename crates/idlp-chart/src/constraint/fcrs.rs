//! Feature co-occurrence restrictions.
//!
//! An FCR can fire on a category long after it became a daughter, and then change values that
//! the edge still shares. So such a category stays on the edge, as a further root of its
//! structure, until nothing can make an FCR fire on it.

use idlp_fs::{Clash, Failure, Node, Pool, Unifier};
use idlp_grammar::{Rule, Tables};

use super::{Constraint, Daughter};
use crate::application::{Application, Roots};
use crate::relaxation::Violation;
use crate::suspension::{holds, settle, subsumes};

pub(super) struct Fcrs;

impl Constraint for Fcrs {
    fn needs_application(&self, tables: &Tables, _: &Rule) -> bool {
        !tables.fcrs.is_empty()
    }

    fn add(&self, application: &mut Application, _: &Rule, daughter: &Daughter) {
        if daughter.category.is_phrase {
            application.kept.extend(daughter.roots);
        }
    }

    fn enforce(&self, application: &mut Application) -> Result<(), Failure> {
        // If a mother's violation were let pass, it would count again when the mother is a daughter.
        let mother = if application.relaxation.is_strict() { &application.frame[..1] } else { &[] };
        let categories = [mother, &application.kept].concat();
        for broken in fire(application.tables, application.unifier, &categories)? {
            application.violate(Violation::Fcr)?;
            let feature = broken.clash.and_then(|clash| clash.feature());
            application.unifier.erase(&application.frame, feature.as_slice());
            application.kept.retain(|&node| node != categories[broken.category]);
        }
        Ok(())
    }

    fn complete(&self, application: &mut Application, _: &Rule, _: &Pool) -> Result<(), Failure> {
        let (Tables { fcrs, predicates, .. }, mother) = (application.tables, application.frame[0]);
        for fcr in fcrs.iter().filter(|fcr| !fcr.check.is_true()) {
            let check = fcr.check.substitute(&mut |&id| holds(predicates, id, mother));
            application.separate_checks.push((check, Violation::Fcr));
        }
        Ok(())
    }

    fn keep(&self, Application { tables, unifier, kept, .. }: &mut Application, roots: &mut Roots) {
        if kept.is_empty() {
            return;
        }
        let (fixed, mother) = (roots.len(), unifier.find(roots[0]));
        let mut candidates: Vec<_> = kept.iter().map(|&node| unifier.find(node)).collect();
        candidates.retain(|&node| node != mother);
        // A category that stays can change, and so can wake an FCR on another.
        loop {
            unifier.reach(roots);
            let before = roots.len();
            roots.extend(candidates.extract_if(.., |node| is_pending(tables, unifier, *node)));
            if roots.len() == before || candidates.is_empty() {
                break;
            }
        }
        let (own, pending) = roots.split_at_mut(fixed);
        pending.sort_by_cached_key(|&node| unifier.freeze(&[own, &[node][..]].concat()));
        for index in (fixed + 1..roots.len()).rev() {
            if merge_if_alike(unifier, roots, index) {
                roots.remove(index);
            }
        }
    }
}

/// An FCR that cannot hold of a category.
pub(crate) struct Broken {
    pub category: usize,
    pub restriction: usize,
    pub clash: Option<Clash>,
}

/// Applies FCRs to the categories until no more fires, leaving out those that cannot hold.
pub(crate) fn fire(
    tables: &Tables,
    unifier: &mut Unifier,
    categories: &[Node],
) -> Result<Vec<Broken>, Failure> {
    let predicates = &tables.predicates;
    let present = (0..categories.len()).filter(|&category| categories[category] != Node::ABSENT);
    let firing = || (0..tables.fcrs.len()).filter(|&index| tables.fcrs[index].fires);
    let pairs = present.flat_map(|c| firing().map(move |r| (c, r)));
    let (mut waiting, mut broken): (Vec<_>, _) = (pairs.collect(), Vec::new());
    loop {
        let mut unfired = Vec::new();
        for &(category, restriction) in &waiting {
            let (node, fcr) = (categories[category], &tables.fcrs[restriction]);
            if !subsumes(predicates, fcr.condition, node, unifier) {
                unfired.push((category, restriction));
                continue;
            }
            let applied = fcr.consequence.as_ref().map(|consequence| {
                unifier.attempt(|unifier| {
                    let consequence = unifier.load_root(consequence);
                    unifier.unify(node, consequence)
                })
            });
            match applied {
                Some(Ok(())) => {}
                Some(Err(failure)) if failure.is_limit() => return Err(failure),
                _ => {
                    let clash = applied.and_then(|_| unifier.clashes().into_iter().next());
                    broken.push(Broken { category, restriction, clash });
                }
            }
        }
        if unfired.len() == waiting.len() {
            return Ok(broken);
        }
        waiting = unfired;
    }
}

/// Whether an FCR can still fire to some effect, if only what was last reached can change.
pub(super) fn is_pending(tables: &Tables, unifier: &mut Unifier, category: Node) -> bool {
    let predicates = &tables.predicates;
    tables.fcrs.iter().filter(|fcr| fcr.fires).any(|fcr| {
        let condition = settle(&holds(predicates, fcr.condition, category), unifier, predicates);
        let fulfilled = |id| subsumes(predicates, id, category, unifier);
        !condition.is_true() && !condition.is_false() && !fcr.fulfilled.is_some_and(fulfilled)
    })
}

/// Two categories that are alike in all they share will change alike. Keeping one of them bounds
/// the edges of a recursive rule.
pub(super) fn merge_if_alike(unifier: &mut Unifier, roots: &[Node], index: usize) -> bool {
    let without = |unifier: &mut Unifier, index: usize| {
        unifier.freeze(&[&roots[..index], &roots[index + 1..]].concat())
    };
    let with_first = without(unifier, index);
    let merge = |unifier: &mut Unifier| {
        unifier.unify(roots[index - 1], roots[index]).map_err(drop)?;
        if without(unifier, index) == with_first { Ok(()) } else { Err(()) }
    };
    without(unifier, index - 1) == with_first && unifier.attempt(merge).is_ok()
}
