//! Checks that subsumption cannot decide yet.
//!
//! A suspension is a formula over requirements on values. It rides on an edge as part of its
//! identity, and is settled anew whenever the edge is unified with another. A requirement on a
//! value that the edge no longer reaches can never be met, and so is dropped as false.

use idlp_fs::{Loaded, Node, Place, TypeId, Unifier};
use idlp_grammar::{Formula, PredicateId, Predicates, Requirement, RequirementId, says_more};

/// Over the places of an edge's frozen structure.
pub(crate) type Suspension = Formula<(RequirementId, Place)>;

/// Over values in scratch space.
pub(crate) type Check = Formula<(RequirementId, Node)>;

pub(crate) fn wake(suspension: &Suspension, loaded: Loaded) -> Check {
    suspension.substitute(&mut |&(id, place)| Formula::Literal((id, loaded.node(place))))
}

/// That the predicate subsumes the value.
pub(crate) fn holds(predicates: &Predicates, predicate: PredicateId, node: Node) -> Check {
    predicates.requirements(predicate).substitute(&mut |&id| Formula::Literal((id, node)))
}

/// What is left of a check, given that any value can change.
pub(crate) fn undecided(check: &Check, unifier: &mut Unifier, predicates: &Predicates) -> Check {
    check.substitute(&mut |&(id, node)| match test(id, node, unifier, predicates) {
        Test::Decided(value) => Formula::constant(value),
        Test::Open(id, node) => Formula::Literal((id, node)),
    })
}

/// What is left of a check, given that only the values of the last frozen structure can change.
pub(crate) fn settle(check: &Check, unifier: &mut Unifier, predicates: &Predicates) -> Suspension {
    check.substitute(&mut |&(id, node)| match test(id, node, unifier, predicates) {
        Test::Decided(value) => Formula::constant(value),
        Test::Open(id, node) => {
            unifier.place_of(node).map_or(Formula::FALSE, |place| Formula::Literal((id, place)))
        }
    })
}

/// The value of a check in a finished parse.
pub(crate) fn finally(check: &Check, unifier: &mut Unifier, predicates: &Predicates) -> bool {
    let is_met = |&(id, node): &_| Some(is_met(id, node, unifier, predicates));
    check.evaluate(is_met) == Some(true)
}

/// Whether the predicate subsumes the value as it stands.
pub(crate) fn subsumes(
    predicates: &Predicates,
    predicate: PredicateId,
    node: Node,
    unifier: &mut Unifier,
) -> bool {
    let is_met = |&id: &_| Some(is_met(id, node, unifier, predicates));
    predicates.requirements(predicate).evaluate(is_met) == Some(true)
}

fn is_met(id: RequirementId, node: Node, unifier: &mut Unifier, predicates: &Predicates) -> bool {
    test(id, node, unifier, predicates) == Test::Decided(true)
}

#[derive(PartialEq)]
enum Test {
    Decided(bool),
    /// The part of the requirement that this value may yet come to meet.
    Open(RequirementId, Node),
}

fn test(
    mut id: RequirementId,
    mut node: Node,
    unifier: &mut Unifier,
    predicates: &Predicates,
) -> Test {
    loop {
        let ty = unifier.type_of(node);
        let needed = match predicates.requirement(id) {
            Requirement::Feature(feature, rest) => match unifier.get(node, feature) {
                Some(value) => {
                    (id, node) = (rest, value);
                    continue;
                }
                None => unifier.signature.introducer(feature),
            },
            Requirement::Type(needed) if unifier.signature.subsumes_type(needed, ty) => {
                return Test::Decided(true);
            }
            Requirement::Type(needed) => needed,
            Requirement::Beyond(general) => {
                let has_features = !unifier.arcs(node).is_empty();
                if says_more(&unifier.signature, ty, has_features, general) {
                    return Test::Decided(true);
                }
                TypeId::TOP
            }
        };
        let signature = &unifier.signature;
        let possible = !signature.is_atomic(ty) && signature.compatible(ty, needed);
        return if possible { Test::Open(id, node) } else { Test::Decided(false) };
    }
}
