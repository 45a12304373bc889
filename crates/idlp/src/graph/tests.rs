//! Every quantity against a sum over the listed trees.

use std::collections::{BTreeMap, HashMap, HashSet};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::semiring::{Boolean, Counting, Log, Semiring, Viterbi};
use crate::{Constituent, Count, Forest, Grammar, GraphNode, NodeKind, Notation, Step, Tree};

fn parse(notation: Notation, grammar: &str, sentence: &str) -> Forest {
    Grammar::from_text(grammar, notation).unwrap().parse(sentence).unwrap()
}

fn listed(forest: &Forest) -> Vec<Tree> {
    forest.trees().map(Result::unwrap).collect()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-9 * (1.0 + expected.abs()), "{found} is not {expected}");
}

/// Sets of trees, each as its steps in preorder. It does not commute, and has no star.
struct Listing;

impl Semiring for Listing {
    type Value = Vec<Vec<usize>>;

    fn zero(&self) -> Self::Value {
        Vec::new()
    }

    fn one(&self) -> Self::Value {
        vec![Vec::new()]
    }

    fn plus(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        [&a[..], b].concat()
    }

    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value {
        a.iter().flat_map(|a| b.iter().map(move |b| [&a[..], b].concat())).collect()
    }
}

fn constituents(tree: &Tree, is_minimalist: bool) -> Vec<Constituent> {
    let constituent = |node: crate::Node| {
        let label = if node.unchecked().is_empty() { node.label() } else { node.unchecked() };
        let span = if is_minimalist && node.span().is_empty() { 0..0 } else { node.span() };
        Constituent::new(label, span)
    };
    let is_phrase =
        |node: &crate::Node| if is_minimalist { node.child(0).is_some() } else { !node.is_word() };
    tree.nodes().filter(is_phrase).map(constituent).collect()
}

fn check_against_trees(forest: &Forest, scores: &[f64], threshold: f64, is_minimalist: bool) {
    let (graph, trees) = (forest.graph(), listed(forest));
    let score = |step: Step| scores[step.id() % scores.len()];
    let weighted = graph.weighted(score).unwrap();
    let steps: Vec<_> = trees.iter().map(|tree| graph.steps_of(tree).unwrap()).collect();
    let sums: Vec<f64> = steps.iter().map(|steps| steps.iter().copied().map(score).sum()).collect();
    let total: f64 = sums.iter().map(|sum| sum.exp()).sum();
    let shares: Vec<_> = sums.iter().map(|sum| sum.exp() / total).collect();
    let sorted = |mut ids: Vec<usize>| {
        ids.sort_unstable();
        ids
    };
    let ids = |steps: &[Step]| sorted(steps.iter().map(|step| step.id()).collect());

    let folded = graph.fold(&Listing, |step| vec![vec![step.id()]]).unwrap();
    let mut folded: Vec<_> = folded.into_iter().map(sorted).collect();
    let mut expected: Vec<_> = steps.iter().map(|steps| ids(steps)).collect();
    folded.sort();
    expected.sort();
    assert_eq!(folded, expected);
    assert_eq!(graph.fold(&Counting, |_| 1.into()).unwrap(), trees.len() as u64);
    assert_close(graph.fold(&Log, score).unwrap(), total.ln());
    assert_close(weighted.total(), total.ln());
    assert_close(weighted.entropy().unwrap(), shares.iter().map(|p| -p * p.log2()).sum());

    let mut posteriors = vec![0.0; graph.steps().count()];
    let (mut counts, mut marginals) = (BTreeMap::new(), HashMap::new());
    for ((tree, steps), share) in trees.iter().zip(&steps).zip(&shares) {
        for step in steps {
            posteriors[step.id()] += share;
        }
        let start = forest.parsed().start_key(steps[0].node().packed());
        for key in steps.iter().filter_map(|step| step.key()).chain(start) {
            *counts.entry(key).or_insert(0.0) += share;
        }
        for constituent in constituents(tree, is_minimalist) {
            *marginals.entry(constituent).or_insert(0.0) += share;
        }
    }
    for (found, expected) in weighted.posteriors().unwrap().iter().zip(&posteriors) {
        assert_close(*found, *expected);
    }
    let found = weighted.expected_counts().unwrap();
    assert!(found.keys().eq(counts.keys()));
    found.iter().for_each(|(key, count)| assert_close(*count, counts[key]));
    let found = weighted.marginals().unwrap();
    assert_eq!(found.len(), marginals.len());
    found.iter().for_each(|(each, marginal)| assert_close(*marginal, marginals[each]));
    let (inside, outside) = (weighted.inside(), weighted.outside().unwrap());
    for node in graph.nodes() {
        let uses = node.steps().map(|step| posteriors[step.id()]).sum();
        assert_close((inside[node.id()] + outside[node.id()]).exp() / total, uses);
    }

    let (best, mut descending) = (listed(&weighted.best().unwrap()), sums.clone());
    descending.sort_by(|a, b| b.total_cmp(a));
    assert_close(graph.fold(&Viterbi, score).unwrap(), descending[0]);
    let distinct: HashSet<_> = best.iter().map(|t| ids(&graph.steps_of(t).unwrap())).collect();
    assert_eq!([best.len(), distinct.len()], [trees.len(); 2]);
    for (tree, sum) in best.iter().zip(descending) {
        assert_close(weighted.score(tree).unwrap(), sum);
    }

    let is_likely = |step: Step| posteriors[step.id()] >= threshold;
    let kept = trees.iter().zip(&steps).filter(|(_, steps)| steps.iter().copied().all(is_likely));
    let mut kept: Vec<_> = kept.map(|(tree, _)| tree.to_string()).collect();
    let mut pruned: Vec<_> =
        listed(&weighted.pruned(threshold).unwrap()).iter().map(Tree::to_string).collect();
    kept.sort();
    pruned.sort();
    assert_eq!(pruned, kept);
    // The forests that scores give keep them, and their trees are still this graph's.
    for part in [weighted.best().unwrap(), weighted.pruned(threshold).unwrap()] {
        let mut above = f64::INFINITY;
        for tree in part.best_trees().unwrap().map(Result::unwrap) {
            let score = weighted.score(&tree).unwrap();
            assert_close(tree.log_probability().unwrap(), score);
            assert!(score <= above + 1e-9);
            above = score;
        }
    }
    assert_eq!(graph.fold(&Boolean, is_likely).unwrap(), !kept.is_empty());

    // Five standard deviations.
    const DRAWS: usize = 200;
    let draws = weighted.sampled(1).unwrap().trees().take(DRAWS);
    let draws: Vec<_> = draws.map(|tree| ids(&graph.steps_of(&tree.unwrap()).unwrap())).collect();
    for (id, _) in posteriors.iter().enumerate() {
        let share: f64 =
            steps.iter().zip(&shares).filter(|(s, _)| ids(s).contains(&id)).map(|s| s.1).sum();
        let found = draws.iter().filter(|draw| draw.contains(&id)).count() as f64 / DRAWS as f64;
        assert!((found - share).abs() < 2.5 / (DRAWS as f64).sqrt(), "{found} for {share}");
    }

    // Daughters come first, and the view without active edges has as many trees.
    let mut counts = HashMap::<usize, usize>::new();
    for node in graph.components().concat().into_iter().filter(|n| n.kind() != NodeKind::Active) {
        let product = |all: Vec<GraphNode>| all.iter().map(|d| counts[&d.id()]).product::<usize>();
        let count = node.steps().flat_map(Step::daughters).map(product).sum();
        counts.insert(node.id(), count);
    }
    assert_eq!(graph.roots().map(|root| counts[&root.id()]).sum::<usize>(), trees.len());
}

const RULES: [&str; 9] = [
    "S -> S, A",
    "S -> A, B, (A)",
    "S -> B+, A[F=x]",
    "S -> A, E, B",
    "A[F=?f] -> A[F=?f], B",
    "A[F=y] -> B",
    "B -> \"a\"",
    "S[F=x] -> A, A",
    "lp A < B",
];

const ENTRIES: [&str; 8] = [
    "a :: =v v",
    "a :: v= v",
    "b :: =d v",
    "a :: d",
    "b :: d -w",
    "b :: =d =d v",
    ":: =v +w c",
    "a :: =d d",
];

fn chosen(base: &str, lines: &[&str], dropped: &[usize]) -> String {
    let kept = lines.iter().enumerate().filter(|(index, _)| !dropped.contains(index));
    kept.fold(base.to_owned(), |text, (_, line)| text + line + "\n")
}

fn sentences() -> impl Strategy<Value = String> {
    vec(prop_oneof![Just("a"), Just("b")], 2..5).prop_map(|words| words.join(" "))
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24, rng_seed: RngSeed::Fixed(15), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn sums_agree_with_the_trees_of_id_lp_grammars(
        dropped in vec(0..RULES.len(), 0..5), sentence in sentences(),
        scores in vec(-2.0..2.0, 31), threshold in 0.0..0.5,
    ) {
        let base = "start S\nS -> A\nA[F=x] -> \"a\"\nB -> \"b\"\nE -> \"\"\n";
        let forest = parse(Notation::Idlp, &chosen(base, &RULES, &dropped), &sentence);
        prop_assume!((Count::from(2)..Count::from(150)).contains(&forest.count()));
        check_against_trees(&forest, &scores, threshold, false);
    }

    #[test]
    fn sums_agree_with_the_trees_of_minimalist_grammars(
        dropped in vec(0..ENTRIES.len(), 0..3), sentence in sentences(),
        scores in vec(-2.0..2.0, 31), threshold in 0.0..0.5,
    ) {
        let base = "start c\n:: =v c\na :: v\nb :: d\n";
        let forest = parse(Notation::Mg, &chosen(base, &ENTRIES, &dropped), &sentence);
        prop_assume!((Count::from(2)..Count::from(150)).contains(&forest.count()));
        check_against_trees(&forest, &scores, threshold, true);
    }
}

#[test]
fn a_cycle_is_summed_exactly() {
    // The number of rounds is geometric, with a mean of 1 and an entropy of 2 bits.
    let graph = parse(Notation::Pcfg, "S -> S [0.5] | 'a' [0.5]", "a").graph();
    let weighted = graph.weighted(|step| step.log_weight()).unwrap();
    assert_close(weighted.total(), 0.0);
    assert_close(weighted.entropy().unwrap(), 2.0);
    assert_close(weighted.expected_counts().unwrap()["S -> S"], 1.0);
    assert_close(weighted.marginals().unwrap()[0].1, 2.0);
    assert_eq!(graph.fold(&Counting, |_| 1.into()).unwrap(), Count::INFINITE);
    assert!(graph.fold(&Listing, |_| Listing.one()).unwrap_err().to_string().contains("no star"));

    // x = 1/4 x² + 3/4 has the least root 1, and a node has half a daughter on average.
    let graph = parse(Notation::Pcfg, "S -> S S [0.25] | [0.75]", "").graph();
    let weighted = graph.weighted(|step| step.log_weight()).unwrap();
    assert_close(weighted.expected_counts().unwrap()["S -> S S"], 0.5);
    assert_close(weighted.entropy().unwrap(), 2.0 * (0.5 - 0.75 * 0.75_f64.log2()));
}

#[test]
fn only_a_cycle_that_gains_has_no_best_tree() {
    let graph = parse(Notation::Cfg, "S -> A | 'a'\nA -> S", "a").graph();
    let weighted = |down| {
        let score = |step: Step| match step.key().as_deref() {
            Some("S -> A") => 2.0,
            Some("A -> S") => down,
            _ => 1.0,
        };
        graph.weighted(score).unwrap()
    };
    let losing = weighted(-3.0);
    let best = losing.best().unwrap().trees().take(3);
    assert_eq!(Vec::from_iter(best.map(|t| losing.score(&t.unwrap()).unwrap())), [2.0, 1.0, 0.0]);
    assert!(weighted(-2.0).best().unwrap().tree(0).unwrap().is_some());
    assert!(weighted(-1.0).best().unwrap_err().to_string().contains("a cycle gains"));
    assert!(weighted(-1.0).sampled(0).unwrap_err().to_string().contains("infinity"));
    assert!(graph.weighted(|_| f64::NAN).is_err());
}

#[test]
fn a_forest_without_trees_has_empty_sums() {
    let graph = parse(Notation::Cfg, "S -> 'a'", "a a").graph();
    let weighted = graph.weighted(|_| 0.0).unwrap();
    assert_eq!((weighted.total(), weighted.entropy().unwrap()), (f64::NEG_INFINITY, 0.0));
    assert!(weighted.sampled(0).unwrap().tree(0).unwrap().is_none());
    assert!(graph.step(0).is_none());
}

#[test]
fn nodes_have_features_and_strings() {
    let graph = parse(Notation::Idlp, "S[N=?n] -> V[N=?n]\nV[N=pl] -> \"go\"", "go").graph();
    assert_eq!(graph.roots().next().unwrap().features().unwrap().get("N").unwrap().name(), "pl");
    let lexicon = "start c\n:: =v +wh c\nsleeps :: =d v\nwho :: d -wh";
    let graph = parse(Notation::Mg, lexicon, "who sleeps").graph();
    let moving = graph.nodes().find(|node| node.category() == "v, -wh").unwrap();
    assert_eq!((moving.span(), moving.spans()), (1..2, vec![1..2, 0..1]));
}

#[test]
fn a_category_is_a_word_a_label_or_a_label_with_a_dot() {
    let categories = |forest: Forest| -> HashSet<_> {
        forest.graph().nodes().map(GraphNode::category).collect()
    };
    let plain = categories(parse(Notation::Cfg, "S -> 'a' 'b'", "a b"));
    assert_eq!(plain, ["a", "b", "S •", "S"].map(str::to_owned).into());
    let signs = concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars/english-hpsg");
    let signs = categories(Grammar::load(signs).unwrap().parse("Kim slept").unwrap());
    assert!(signs.contains("slept") && signs.contains("specifier-head •"), "{signs:?}");
}

#[test]
fn an_empty_head_is_inside_its_mother() {
    let lexicon = "start c\nKim :: d\nsleeps :: =e =d c\n:: e";
    let tree = parse(Notation::Mg, lexicon, "Kim sleeps").tree(0).unwrap().unwrap();
    let empty = tree.nodes().map(|node| node.span()).filter(|span| span.is_empty());
    assert_eq!(Vec::from_iter(empty), [2..2, 2..2]);
}

#[test]
fn a_pruned_forest_keeps_the_memory_load() {
    let lexicon = "start c\n:: =v +wh c\nsleeps :: =d v\nwho :: d -wh";
    let whole = parse(Notation::Mg, lexicon, "who sleeps");
    let pruned = whole.graph().weighted(|_| 0.0).unwrap().pruned(0.5).unwrap();
    let load = |forest| listed(forest)[0].memory_load().unwrap().to_string();
    assert_eq!(load(&pruned), load(&whole));
}

#[test]
fn a_rank_past_the_last_tree_is_no_limit() {
    let far = |grammar| {
        let graph = parse(Notation::Cfg, grammar, "a").graph();
        graph.weighted(|_| -1.0).unwrap().best().unwrap().tree(10_000_000)
    };
    assert!(far("S -> 'a'").unwrap().is_none());
    assert!(far("S -> S | 'a'").unwrap_err().to_string().contains("can be ranked"));
}

#[test]
fn the_constituents_of_a_strategy_get_no_marginals() {
    let grammar = Grammar::from_text("S -> S S | 'a'", Notation::Cfg).unwrap();
    let grammar = grammar.with_strategy(&crate::Strategy::built_in("earley").unwrap()).unwrap();
    let weighted = grammar.parse("a a a").unwrap().graph().weighted(|_| 0.0).unwrap();
    assert_close(weighted.entropy().unwrap(), 1.0);
    assert!(weighted.marginals().unwrap_err().to_string().contains("strategy"));
}
