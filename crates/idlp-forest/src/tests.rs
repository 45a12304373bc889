//! The forest against naive enumeration.

use std::collections::{BTreeSet, HashSet};

use num_bigint::BigUint;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Count, Derivation, Forest, Label, NodeId, Step, TooLarge};

/// The steps of each node.
type Source = Vec<Vec<Step>>;

fn step(rule: usize, left: Option<usize>, right: Option<usize>) -> Step {
    let id = |n: usize| NodeId(n as u32);
    Step { label: Label { rule: rule as u32, choice: 0 }, left: left.map(id), right: right.map(id) }
}

fn extract(source: &Source, goals: &[usize]) -> Forest {
    let goals: Vec<_> = goals.iter().map(|&n| NodeId(n as u32)).collect();
    Forest::extract(&goals, source.len(), |n| source[n.index()].iter().copied(), |_| 0)
}

fn nth(forest: &Forest, index: usize) -> Option<Derivation> {
    forest.nth(&BigUint::from(index)).unwrap()
}

/// A tree without its node ids.
fn show(tree: &Derivation, at: Option<usize>) -> String {
    let Some(at) = at else { return "-".into() };
    let node = tree.nodes[at];
    assert!(node.left.iter().chain(&node.right).all(|&child| child > at));
    format!("({} {} {})", node.label.rule, show(tree, node.left), show(tree, node.right))
}

fn first_trees(forest: &Forest, n: usize) -> Vec<String> {
    (0..n).map_while(|index| nth(forest, index)).map(|tree| show(&tree, Some(0))).collect()
}

/// Every tree of at most this height.
fn naive_trees(source: &Source, node: Option<NodeId>, height: usize) -> Vec<String> {
    let Some(node) = node else { return vec!["-".into()] };
    let mut trees = Vec::new();
    for step in source[node.index()].iter().filter(|_| height > 0) {
        let rights = naive_trees(source, step.right, height - 1);
        for left in naive_trees(source, step.left, height - 1) {
            trees
                .extend(rights.iter().map(|right| format!("({} {left} {right})", step.label.rule)));
        }
    }
    trees
}

/// Whether a path is long enough that it must repeat a node.
fn reaches_cycle(source: &Source, node: NodeId, depth: usize) -> bool {
    depth > source.len()
        || source[node.index()]
            .iter()
            .flat_map(Step::children)
            .any(|child| reaches_cycle(source, child, depth + 1))
}

/// Productive nodes, since a first step looks only down; with no common trees, since no step occurs twice.
fn sources(cyclic: bool) -> impl Strategy<Value = Source> {
    let child = || prop::option::weighted(0.6, 0..60usize);
    prop::collection::vec(prop::collection::vec((0..2usize, child(), child()), 1..4), 1..7)
        .prop_map(move |nodes| {
            let mut used = Vec::new();
            let mut source = vec![Vec::new(); nodes.len()];
            for (node, steps) in nodes.iter().enumerate() {
                for (at, &(rule, left, right)) in steps.iter().enumerate() {
                    let bound = if cyclic && at > 0 { nodes.len() } else { node };
                    let pick = |child: Option<usize>| child?.checked_rem(bound);
                    let mut new = step(rule, pick(left), pick(right));
                    while used.contains(&new) {
                        new.label.rule += 1;
                    }
                    used.push(new);
                    source[node].push(new);
                }
            }
            source
        })
}

fn goals(source: &Source) -> Vec<usize> {
    (0..source.len()).rev().take(2).collect()
}

/// Some steps have none, and a tree may have one mark many times.
fn mark(node: NodeId, label: Label) -> Option<usize> {
    Some((node.0 + 2 * label.rule) as usize % 5).filter(|&mark| mark < 4)
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 300, rng_seed: RngSeed::Fixed(2), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn a_finite_forest_has_the_naive_trees(source in sources(false)) {
        let forest = extract(&source, &goals(&source));
        prop_assume!(*forest.count() < Count::from(3000));
        let mut expected = Vec::new();
        for &root in forest.roots() {
            let trees = naive_trees(&source, Some(forest.origin(root)), source.len());
            prop_assert_eq!(forest.count_of(root), Count::from(trees.len() as u64));
            expected.extend(trees);
        }
        prop_assert_eq!(forest.count().to_u64(), Some(expected.len() as u64));
        let mut trees = first_trees(&forest, expected.len() + 1);
        trees.sort();
        expected.sort();
        prop_assert_eq!(trees, expected);
    }

    #[test]
    fn narrowing_keeps_the_trees_that_a_filter_keeps(
        source in sources(false),
        accepted in prop::collection::vec(0..4usize, 0..3),
        rejected in prop::collection::vec(0..5usize, 0..2),
    ) {
        let forest = extract(&source, &goals(&source));
        prop_assume!(*forest.count() < Count::from(1000));
        let trees: Vec<_> = (0..).map_while(|index| nth(&forest, index)).collect();
        let has = |tree: &Derivation, m| tree.nodes.iter().any(|a| mark(a.node, a.label) == Some(m));
        let fits = |tree: &&Derivation| {
            accepted.iter().all(|&m| has(tree, m)) && !rejected.iter().any(|&m| has(tree, m))
        };
        let narrowed = forest.narrowed(mark, &accepted, &rejected);
        let found: Vec<_> = (0..).map_while(|index| nth(&narrowed, index)).map(|mut tree| {
            tree.nodes.iter_mut().for_each(|used| used.node = narrowed.origin(used.node));
            tree
        }).collect();
        let expected: HashSet<_> = trees.iter().filter(fits).collect();
        prop_assert_eq!(found.len(), expected.len());
        prop_assert_eq!(found.iter().collect::<HashSet<_>>(), expected);

        // Spread out, the marks fall into several blocks.
        let counts = forest.count_marks(|n, label| mark(n, label).map(|m| 50 * m), 200, || false);
        for m in 0..4 {
            let expected = trees.iter().filter(|tree| has(tree, m)).count() as u64;
            prop_assert_eq!(counts.as_ref().unwrap()[50 * m].to_u64(), Some(expected));
        }
    }

    #[test]
    fn narrowing_a_cyclic_forest_keeps_the_low_trees_that_a_filter_keeps(source in sources(true)) {
        let forest = extract(&source, &goals(&source));
        let by_rule = |_, label: Label| Some(label.rule as usize);
        let low = |forest: &Forest| -> BTreeSet<String> {
            let steps = (0..forest.len()).map(|n| forest.steps(NodeId(n as u32)).to_vec()).collect();
            forest.roots().iter().flat_map(|&root| naive_trees(&steps, Some(root), 3)).collect()
        };
        let (with, without): (BTreeSet<_>, _) = low(&forest).into_iter().partition(|t| t.contains("(1 "));
        prop_assert_eq!(low(&forest.narrowed(by_rule, &[1], &[])), with);
        prop_assert_eq!(low(&forest.narrowed(by_rule, &[], &[1])), without);
        for (m, count) in forest.count_marks(mark, 4, || false).unwrap().iter().enumerate() {
            let narrowed = forest.narrowed(mark, &[m], &[]);
            prop_assert_eq!(narrowed.count(), count);
        }
        prop_assert_eq!(forest.count_marks(mark, 4, || true), Err(crate::Uncounted::Stopped));
    }

    #[test]
    fn a_count_is_infinite_exactly_when_a_cycle_is_reachable(source in sources(true)) {
        let forest = extract(&source, &goals(&source));
        for &node in forest.canonical_nodes() {
            prop_assert_eq!(forest.count_of(node).is_infinite(), reaches_cycle(&source, forest.origin(node), 0));
        }
    }

    #[test]
    fn no_tree_comes_twice_and_each_follows_the_steps(source in sources(true)) {
        let forest = extract(&source, &goals(&source));
        let trees = first_trees(&forest, 60);
        prop_assert_eq!(Count::from(trees.len() as u64), forest.count().clone().min(Count::from(60)));
        prop_assert_eq!(trees.iter().collect::<BTreeSet<_>>().len(), trees.len());
        let tree = nth(&forest, trees.len() - 1).unwrap();
        for used in &tree.nodes {
            let child = |at: Option<usize>| at.map(|at| tree.nodes[at].node);
            let step = Step { label: used.label, left: child(used.left), right: child(used.right) };
            prop_assert!(forest.steps(used.node).contains(&step));
        }
    }

    #[test]
    fn the_order_survives_renumbering_and_shuffling(
        (source, new) in sources(true).prop_flat_map(|source| {
            let ids: Vec<usize> = (0..source.len()).collect();
            (Just(source), Just(ids).prop_shuffle())
        }),
        turn in 0..6usize,
    ) {
        let mut moved = vec![Vec::new(); source.len()];
        let rename = |child: Option<NodeId>| child.map(|child| new[child.index()]);
        for (node, steps) in source.iter().enumerate() {
            let renamed = steps.iter().rev().map(|s| step(s.label.rule as usize, rename(s.left), rename(s.right)));
            moved[new[node]] = renamed.collect();
            moved[new[node]].rotate_left(turn % steps.len());
        }
        let moved_goals: Vec<_> = goals(&source).iter().rev().map(|&goal| new[goal]).collect();
        let (one, other) = (extract(&source, &goals(&source)), extract(&moved, &moved_goals));
        prop_assert_eq!(first_trees(&one, 40), first_trees(&other, 40));
        prop_assert_eq!(one.canonical_nodes().len(), one.len());
        for (&a, &b) in one.canonical_nodes().iter().zip(other.canonical_nodes()) {
            prop_assert_eq!(new[one.origin(a).index()], other.origin(b).index());
        }
    }
}

#[test]
fn every_low_tree_of_an_infinite_forest_comes_early() {
    // Node 1 has steps of every kind: finite, finite by infinite both ways, and infinite by infinite.
    let source = vec![
        vec![step(0, None, None), step(1, None, None)],
        vec![
            step(2, Some(1), Some(1)),
            step(3, Some(0), Some(1)),
            step(4, Some(1), Some(0)),
            step(5, None, None),
        ],
    ];
    let trees: BTreeSet<_> = first_trees(&extract(&source, &[1]), 400).into_iter().collect();
    let low = naive_trees(&source, Some(NodeId(1)), 3);
    assert_eq!((trees.len(), low.len()), (400, 61));
    assert!(low.iter().all(|tree| trees.contains(tree)));
}

#[test]
fn binary_bracketings_are_counted_by_catalan_numbers() {
    let n = 300;
    let mut source = vec![vec![step(0, None, None)]];
    source
        .extend((1..=n).map(|size| {
            (0..size).map(|left| step(1, Some(left), Some(size - 1 - left))).collect()
        }));
    let catalan = (0..n).fold(BigUint::from(1u32), |c, k| c * (4 * k + 2) / (k + 2));
    let forest = extract(&source, &[n]);
    assert_eq!(forest.count().to_string(), catalan.to_string());
    assert_eq!(forest.nth(&(&catalan - 1u32)).unwrap().unwrap().nodes.len(), 2 * n + 1);
    assert_eq!(forest.nth(&catalan), Ok(None));
}

#[test]
fn long_counts_are_multiplied_exactly() {
    let mut source = vec![vec![step(0, None, None)]];
    source
        .extend((0..17).map(|below| vec![step(0, None, None), step(1, Some(below), Some(below))]));
    let expected = (0..17).fold(BigUint::from(1u32), |c, _| &c * &c + 1u32);
    assert_eq!(extract(&source, &[17]).count().as_big(), Some(expected));
}

#[test]
fn a_deep_forest_needs_no_stack() {
    let source = (0..100_000usize).map(|node| vec![step(0, node.checked_sub(1), None)]).collect();
    let forest = extract(&source, &[99_999]);
    assert_eq!(forest.count().to_u64(), Some(1));
    assert_eq!(nth(&forest, 0).unwrap().nodes.len(), 100_000);
}

#[test]
fn a_huge_tree_is_refused() {
    let doubling =
        (0..40usize).map(|node| vec![step(0, node.checked_sub(1), node.checked_sub(1))]).collect();
    assert_eq!(extract(&doubling, &[39]).nth(&BigUint::ZERO), Err(TooLarge));
}

#[test]
fn goals_are_a_set_and_may_be_none() {
    let source = vec![vec![step(0, None, None)]];
    assert_eq!(extract(&source, &[0, 0]).count().to_u64(), Some(1));
    let empty = extract(&source, &[]);
    assert!(empty.count().is_zero() && nth(&empty, 0).is_none());
}

#[test]
fn keys_order_trees_with_equal_labels() {
    let leaf = |_| std::iter::once(step(0, None, None));
    let forest = Forest::extract(&[NodeId(0), NodeId(1)], 2, leaf, |node| 9 - u64::from(node.0));
    assert_eq!(forest.origin(nth(&forest, 0).unwrap().nodes[0].node), NodeId(1));
}

#[test]
fn counts_compare_by_size() {
    let big = Count::from(BigUint::from(u64::MAX) + 1u32);
    assert!(Count::from(u64::MAX) < big && big < Count::INFINITE);
    assert_eq!(Count::from(BigUint::from(7u32)), Count::from(7));
    assert_eq!(Count::INFINITE.to_string(), "inf");
}
