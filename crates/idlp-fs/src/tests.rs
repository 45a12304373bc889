//! The laws of unification and subsumption, on random hierarchies with constraints.

use std::collections::BTreeSet;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

const TYPES: usize = 9;
const FEATURES: usize = 3;

/// A path, and the type at its end or a second path that leads to the same value.
type Equation = (Vec<usize>, Result<usize, Vec<usize>>);

struct World {
    unifier: Unifier,
    types: Vec<TypeId>,
    features: Vec<Feature>,
}

impl World {
    /// Bit j of `parents[i]` makes type j a parent of type i, for j < i. Type i < 3 introduces
    /// feature i, and each type restricts the features it has to a random featureless type.
    fn new(parents: &[u16], values: &[usize]) -> Self {
        let mut vocabulary = Vocabulary::default();
        let types: Vec<_> =
            (0..TYPES).map(|i| vocabulary.intern_type(Kind::Type, &format!("t{i}"))).collect();
        let features: Vec<_> =
            (0..FEATURES).map(|i| vocabulary.intern_feature(&format!("F{i}"))).collect();
        let mut declared = Declarations { typed: true, ..Default::default() };
        for (i, &ty) in types.iter().enumerate() {
            let above = (0..i).filter(|j| parents[i] >> j & 1 == 1);
            declared.supertypes.extend(above.map(|j| (ty, types[j])));
        }
        declared.features.extend(types.iter().copied().zip(features.iter().copied()));
        let mut unifier = Unifier::new(Signature::new(vocabulary, &declared).unwrap());
        for (i, &ty) in types.iter().enumerate() {
            if !unifier.signature.is_pending(ty) {
                continue;
            }
            let constraint = unifier.probe(|unifier| {
                let root = unifier.bare_node(ty);
                for parent in unifier.signature.parents(ty) {
                    let inherited = unifier.node(parent).unwrap();
                    unifier.equate(root, inherited).unwrap();
                }
                for &feature in &features {
                    if unifier.signature.subsumes_type(unifier.signature.introducer(feature), ty) {
                        let value = unifier.descend(root, feature).unwrap();
                        let restriction = [TypeId::TOP, TypeId::TOP, TypeId::BOOL][values[i]];
                        unifier.constrain(value, restriction).unwrap();
                    }
                }
                unifier.freeze(&[root])
            });
            unifier.signature.set_constraint(ty, Some(constraint));
        }
        Self { unifier, types, features }
    }

    /// Satisfies those of the equations that can be satisfied, in turn.
    fn build(&mut self, equations: &[Equation]) -> Structure {
        let (types, features) = (&self.types, &self.features);
        self.unifier.probe(|unifier| {
            let root = unifier.bare_node(TypeId::TOP);
            for (path, value) in equations {
                let _ = unifier.attempt(|unifier| {
                    let mut follow = |path: &[usize]| {
                        path.iter().try_fold(root, |n, &f| unifier.descend(n, features[f]))
                    };
                    let node = follow(path)?;
                    match value {
                        Ok(ty) => unifier.constrain(
                            node,
                            *types.get(*ty).unwrap_or(&[TypeId::PLUS, TypeId::MINUS][ty % 2]),
                        ),
                        Err(other) => follow(other).and_then(|other| unifier.unify(node, other)),
                    }
                });
            }
            unifier.freeze(&[root])
        })
    }

    fn unify(&mut self, a: &Structure, b: &Structure) -> Option<Structure> {
        self.unifier.probe(|unifier| {
            let (a, b) = (unifier.load_root(a), unifier.load_root(b));
            unifier.unify(a, b).ok().map(|()| unifier.freeze(&[a]))
        })
    }

    fn subsumes(&self, a: &Structure, b: &Structure) -> bool {
        self.unifier.signature.subsumes(a, b)
    }

    fn is_well_formed(&self, structure: &Structure) -> bool {
        let signature = &self.unifier.signature;
        (0..structure.node_count() as u32).map(Place).all(|place| {
            let above = self
                .types
                .iter()
                .filter(|&&ty| signature.subsumes_type(ty, structure.type_at(place)));
            above
                .filter_map(|&ty| signature.constraint(ty))
                .all(|c| signature.subsumes_at(c, structure, place))
        })
    }
}

fn parents() -> impl Strategy<Value = Vec<u16>> {
    vec(any::<(u16, u16)>().prop_map(|(a, b)| a & b), TYPES)
}

fn equations() -> impl Strategy<Value = Vec<Equation>> {
    let path = || vec(0..FEATURES, 0..3);
    vec((path(), prop::result::maybe_ok(0..TYPES + 2, path())), 0..5)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_meet_covers_exactly_the_common_subtypes(parents in parents(), picks in vec(0..TYPES, 3)) {
        let mut world = World::new(&parents, &[0; TYPES]);
        let below = |top: usize| (0..TYPES).fold(BTreeSet::new(), |mut below, i| {
            if i == top || below.iter().any(|&j: &usize| parents[i] >> j & 1 == 1) {
                below.insert(i);
            }
            below
        });
        let expected = picks.iter().map(|&i| below(i)).reduce(|a, b| &a & &b).unwrap();
        let meet = picks.iter().try_fold(TypeId::TOP, |ty, &i| world.unifier.meet(ty, world.types[i]));
        let covers = |&i: &usize| meet.is_some_and(|ty| world.unifier.signature.subsumes_type(ty, world.types[i]));
        prop_assert_eq!(meet.is_some(), !expected.is_empty());
        prop_assert_eq!((0..TYPES).filter(covers).collect::<BTreeSet<_>>(), expected);
    }

    #[test]
    fn unification_is_the_least_upper_bound_of_subsumption(
        parents in parents(), values in vec(0..3usize, TYPES), a in equations(), b in equations(), c in equations(),
    ) {
        let mut world = World::new(&parents, &values);
        let [a, b, c] = [a, b, c].map(|equations| world.build(&equations));
        let (ab, bc) = (world.unify(&a, &b), world.unify(&b, &c));
        prop_assert_eq!(world.unify(&a, &a), Some(a.clone()), "idempotent");
        prop_assert_eq!(&world.unify(&b, &a), &ab, "commutative");
        let abc = ab.as_ref().and_then(|ab| world.unify(ab, &c));
        prop_assert_eq!(&bc.and_then(|bc| world.unify(&a, &bc)), &abc, "associative");
        prop_assert_eq!(world.subsumes(&a, &b), ab.as_ref() == Some(&b));
        prop_assert_eq!(world.subsumes(&a, &b) && world.subsumes(&b, &a), a == b, "antisymmetric");
        if let Some(ab) = ab {
            prop_assert!(world.subsumes(&a, &ab) && world.subsumes(&b, &ab), "an upper bound");
            prop_assert!(world.unifier.signature.may_unify(&a, &b), "the quick check is sound");
            prop_assert!(world.is_well_formed(&ab));
            prop_assert!(abc.is_none_or(|abc| world.subsumes(&ab, &abc) && world.subsumes(&a, &abc)));
        }
    }
}

/// One type with all three features.
fn flat_world() -> World {
    World::new(&[0, 1, 2, 0, 0, 0, 0, 0, 0], &[0; TYPES])
}

#[test]
fn a_failure_names_its_path_and_values() {
    let mut world = flat_world();
    let [a, b] = [4, 5].map(|ty| world.build(&[(vec![0, 1], Ok(ty))]));
    assert_eq!(world.unify(&a, &b), None);
    let clash =
        Clash { path: world.features[..2].to_vec(), left: world.types[4], right: world.types[5] };
    assert_eq!(world.unifier.clashes(), [clash]);
}

#[test]
fn a_cycle_fails() {
    let mut world = flat_world();
    let a = world.build(&[(vec![0], Err(vec![1]))]);
    let b = world.build(&[(vec![0, 0], Err(vec![1]))]);
    assert_eq!(b.text(&world.unifier.signature), "t1[F0=t0[F0=?1], F1=?1]");
    assert_eq!(world.unify(&a, &b), None);
}

#[test]
fn a_failed_attempt_leaves_no_trace() {
    let mut world = flat_world();
    let a = world.build(&[(vec![1, 0], Ok(4))]);
    let b = world.build(&[(vec![0], Ok(6)), (vec![1, 0], Ok(5))]);
    let unifier = &mut world.unifier;
    let (left, right) = (unifier.load_root(&a), unifier.load_root(&b));
    assert_eq!(unifier.attempt(|unifier| unifier.unify(left, right)), Err(Failure::Clash));
    assert_eq!([unifier.freeze(&[left]), unifier.freeze(&[right])], [a, b]);
}

#[test]
fn depth_needs_no_stack() {
    let mut world = flat_world();
    let [a, b] = [4, 0].map(|ty| world.build(&[(vec![0; 100_000], Ok(ty))]));
    assert!(world.unify(&a, &a).is_some() && world.unify(&a, &b).is_none());
    assert_eq!(a.text(&world.unifier.signature).matches('[').count(), 100_000);
}
