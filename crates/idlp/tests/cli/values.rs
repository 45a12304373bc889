//! `--best` and `--show`.

use crate::{Scratch, row};

const WEIGHTED: &str = "S -> S S [0.25] | A A [0.25] | 'a' [0.5]\nA -> 'a' [1.0]\n";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("weighted.pcfg", WEIGHTED);
    scratch
}

#[test]
fn the_best_trees_come_first() {
    let run = scratch().parse("weighted.pcfg --best 5 --format brackets", "a a");
    run.expect(0, "(S (A a) (A a))\n(S (S a) (S a))\n");
    let text = scratch().parse("weighted.pcfg --best 2", "a a").out;
    let lines: Vec<_> = text.lines().filter(|line| line.contains("probability")).collect();
    assert_eq!(
        lines,
        ["probability 0.3125", "Tree 1, probability 0.25", "Tree 2, probability 0.0625"]
    );
    let json = scratch().parse("weighted.pcfg --best 1 --format json", "a a").json();
    assert!((json["probability"].as_f64().unwrap() - 0.3125).abs() < 1e-12);
    assert_eq!(json["tree_log_probabilities"][0].as_f64(), Some(0.25_f64.ln()));
    scratch().parse("weighted.pcfg --count", "a a").expect(0, "2 : a a\n");
    scratch().parse("pairs.idlp --best 1", "a").expect(2, "").says(".pcfg");
}

#[test]
fn a_tiny_probability_is_not_zero() {
    let scratch = Scratch::new();
    scratch.write("list.pcfg", "S -> S 'a' [0.1] | 'a' [0.9]\n");
    let run = scratch.parse("list.pcfg --max 0", &crate::row(501));
    assert_eq!(run.out.lines().last(), Some("probability 9e-501"));
}

#[test]
fn probabilities_must_add_up() {
    let scratch = Scratch::new();
    scratch.write("near.pcfg", "S -> 'a' [0.995] | 'b'\n");
    assert_eq!(scratch.parse("near.pcfg --max 0", "b").out, "1 : b\nprobability 0\n");
    for (text, message) in
        [("[0.9]", "add up to 0.900"), ("[1e]", "expected a probability"), ("[1.5]", "above 1")]
    {
        scratch.write("bad.pcfg", &format!("S -> 'a' {text}\n"));
        scratch.parse("bad.pcfg", "a").expect(2, "").says(message).says("bad.pcfg:1:");
    }
}

#[test]
fn show_prints_one_value_for_each_tree() {
    let scratch = Scratch::new();
    scratch.write("g.idlp", "S[A.B=?x] -> W[F=?x]\nW[F=one] -> \"w\"\nW[F=two] -> \"w\"\n");
    scratch.parse("g.idlp --show A.B", "w").expect(0, "one\ntwo\n");
    scratch.parse("g.idlp --show A --nth 2", "w").expect(0, "[B=two]\n");
    scratch.parse("g.idlp --show B --max 1", "w").expect(0, "[]\n").says("its features are [A]");
    scratch.parse("g.idlp --show A", "w w").expect(1, "").says("no parse");
}

#[test]
fn a_sum_over_cycles_is_solved() {
    let scratch = Scratch::new();
    let nested = "S -> S S [0.5] | A [0.5]\nA -> A A [0.5] | [0.5]\n";
    let cases = [
        ("S -> A [0.9999999] | 'a' [0.0000001]\nA -> S [1.0]\n", "a", 1.0),
        ("S -> S S [0.5] | [0.5]\n", "", 1.0),
        (nested, "", 1.0),
        ("S -> S S [0.75] | [0.25]\n", "", 1.0 / 3.0),
        ("S -> S [0.99999] | S S [0.000005] | 'a' [0.000005]\n", "a a a", 2.0 / 32.0),
    ];
    for (grammar, sentence, expected) in cases {
        scratch.write("cycle.pcfg", grammar);
        let json = scratch.parse("cycle.pcfg --format json --max 0", sentence).json();
        let found = json["probability"].as_f64().unwrap();
        assert!((found - expected).abs() < 1e-8, "{grammar}: {found}");
    }
}

#[test]
fn a_sum_that_diverges_is_infinite() {
    let scratch = Scratch::new();
    for (grammar, sentence) in [
        ("S -> A [0.3] | B [0.7] | 'a' [0.005]\nA -> S [1.0]\nB -> S [1.0]\n", "a"),
        ("S -> S S [0.502] | [0.502]\n", ""),
    ] {
        scratch.write("cycle.pcfg", grammar);
        let run = scratch.parse("cycle.pcfg --max 0", sentence);
        assert_eq!(run.out.lines().last(), Some("probability inf"));
        let json = scratch.parse("cycle.pcfg --format json --max 0", sentence).json();
        assert_eq!([&json["probability"], &json["log_probability"]], ["inf", "inf"]);
    }
}

#[test]
fn a_sum_that_is_not_reached_is_a_limit() {
    const SIZE: usize = 1500;
    let rule = |n: usize| {
        let [a, b, c] = [n + 1, 7 * n + 2, 31 * n + 5].map(|other| other % SIZE);
        format!("N{n} -> N{a} [0.25] | N{b} E [0.25] | E N{c} [0.25] | 'a' [0.25]\n")
    };
    let scratch = Scratch::new();
    scratch.write("web.pcfg", &((0..SIZE).map(rule).collect::<String>() + "E -> [1.0]\n"));
    scratch.parse("web.pcfg --count --max-memory 4", "a").expect(0, "inf : a\n");
    let run = scratch.parse("web.pcfg --max 0 --max-memory 4", "a");
    run.expect(3, "inf : a\n").says("4 MB of memory was met in summing over cycles");
}

#[test]
fn the_best_tree_of_a_large_forest_comes_without_a_count() {
    let out = scratch().parse("weighted.pcfg --best 1", &row(120)).out;
    assert!(out.starts_with(&format!("{}\n\nTree 1, probability ", row(120))), "{out}");
}
