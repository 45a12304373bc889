//! Forests of every binary bracketing: 100 words have more than 10^56 trees.

use divan::{Bencher, black_box};
use idlp_forest::Forest;
use idlp_store::Store;
use num_bigint::BigUint;

use crate::store::close;

const WORDS: [u32; 2] = [20, 100];

fn extractor(words: u32) -> impl Fn() -> Forest {
    let mut store = Store::default();
    let goal = close(&mut store, words);
    move || store.forest(&[goal], |&(start, end)| u64::from(start) << 32 | u64::from(end))
}

#[divan::bench(args = WORDS)]
fn extract_and_count(bencher: Bencher, words: u32) {
    bencher.bench_local(extractor(words));
}

/// This includes putting the forest in order, which later trees do not pay for.
#[divan::bench(args = WORDS)]
fn first_tree(bencher: Bencher, words: u32) {
    bencher
        .with_inputs(extractor(words))
        .bench_local_refs(|forest| forest.nth(&BigUint::ZERO).unwrap().expect("a tree"));
}

#[divan::bench(args = WORDS)]
fn later_tree(bencher: Bencher, words: u32) {
    let forest = extractor(words)();
    let middle = forest.count().as_big().expect("a finite count") / 2u32;
    let tree = || forest.nth(black_box(&middle)).unwrap().expect("a tree");
    tree();
    bencher.bench_local(tree);
}
