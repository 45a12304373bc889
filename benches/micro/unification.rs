//! Unification as a parser does it: load two structures, unify, freeze and roll back.

use divan::{Bencher, black_box};
use idlp_fs::{Declarations, Kind, Signature, Structure, TypeId, Unifier, Vocabulary};

/// Nodes in a small category, and in a large HPSG sign.
const SIZES: [usize; 2] = [8, 1500];
const BRANCHING: usize = 4;

/// Two structures of one shape. Each has atoms that the other lacks, and the left has shared
/// values. With `clash` they disagree at their deepest node.
fn pair(size: usize, clash: bool) -> (Unifier, [Structure; 2]) {
    let mut vocabulary = Vocabulary::default();
    let features: Vec<_> =
        (0..BRANCHING).map(|index| vocabulary.intern_feature(&format!("F{index}"))).collect();
    let marks = ["LEFT", "RIGHT"].map(|name| vocabulary.intern_feature(name));
    let [shared, last] = ["SHARED", "LAST"].map(|name| vocabulary.intern_feature(name));
    let atoms = ["sg", "pl"].map(|name| vocabulary.intern_type(Kind::Constant, name));
    let mut unifier = Unifier::new(Signature::new(vocabulary, &Declarations::default()).unwrap());
    let structures = [0, 1].map(|side| {
        unifier.probe(|unifier| {
            let mut nodes = vec![unifier.bare_node(TypeId::TOP)];
            for index in 0..size - 1 {
                let parent = nodes[index / BRANCHING];
                nodes.push(unifier.descend(parent, features[index % BRANCHING]).unwrap());
            }
            for &node in nodes.iter().skip(side).step_by(3) {
                let value = unifier.descend(node, marks[side]).unwrap();
                unifier.constrain(value, atoms[side]).unwrap();
            }
            for index in (1..size / 2).step_by(7).filter(|_| side == 0) {
                let value = unifier.descend(nodes[index], shared).unwrap();
                unifier.unify(value, nodes[size - index]).unwrap();
            }
            let value = unifier.descend(nodes[size - 1], last).unwrap();
            unifier.constrain(value, atoms[if clash { side } else { 0 }]).unwrap();
            unifier.freeze(&nodes[..1])
        })
    });
    (unifier, structures)
}

fn run(bencher: Bencher, size: usize, clash: bool) {
    let (mut unifier, structures) = pair(size, clash);
    let mut unify = || {
        unifier.probe(|unifier| {
            let [left, right] = black_box(&structures).each_ref().map(|s| unifier.load_root(s));
            unifier.unify(left, right).ok().map(|()| unifier.freeze(&[left]))
        })
    };
    assert_eq!(unify().map(|result| result.node_count()), (!clash).then_some(size));
    bencher.bench_local(unify);
}

#[divan::bench(args = SIZES)]
fn success(bencher: Bencher, size: usize) {
    run(bencher, size, false);
}

#[divan::bench(args = SIZES)]
fn late_failure(bencher: Bencher, size: usize) {
    run(bencher, size, true);
}
