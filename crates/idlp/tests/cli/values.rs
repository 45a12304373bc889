//! `--best` and `--show`.

use crate::Scratch;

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
        [("[0.9]", "add up to 0.900"), ("[1e0]", "expected a probability"), ("[1.5]", "above 1")]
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
