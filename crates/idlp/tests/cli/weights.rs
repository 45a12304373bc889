//! Weights: written, in files, trained, and drawn by.

use std::collections::BTreeSet;
use std::path::PathBuf;

use idlp::{Grammar, Input, Loader, Notation, Options, Training, Weights};

use super::Scratch;

const PHRASES: &str = r#"S -> NP VP
NP -> "Kim" | "fish" | NP PP | NP
VP -> "fish" | "eats" NP | VP PP
PP -> "with" NP
"#;

/// A `t` is a root, and also what an empty head makes a root of.
const LEXICON: &str =
    "start c t\n:: =t c\nKim :: d -k\nLee :: d -k\nsleeps :: =d +k t\nwell :: a\nt << a\n";

#[track_caller]
fn assert_probability(grammar: &Grammar, sentence: &str, expected: f64) {
    let found = grammar.parse(sentence).unwrap().probability().unwrap();
    assert!((found - expected).abs() < 1e-9, "{sentence}: {found}, not {expected}");
}

fn training(grammar: &Grammar, corpus: &[(u64, &str)]) -> Training {
    let mut training = Training::new(grammar, &Options::new());
    for &(times, sentence) in corpus {
        assert!(!training.add(sentence, times).unwrap().count().is_zero());
    }
    training
}

#[test]
fn written_weights_survive_metarules_and_expand() {
    let text = "VP -> V, NP @2.5 | V, NP, NP where NP @1e-3\nV -> \"v\"\nNP -> \"n\" @ 3\n\
                meta drop: VP -> ..., V ==> VP[+X] -> ..., \"x\"\nlp V < NP\nlp \"x\" < NP";
    let grammar = Grammar::from_text(text, Notation::Idlp).unwrap();
    let expanded = grammar.expand(Default::default()).unwrap();
    for grammar in [grammar, Grammar::from_text(&expanded, Notation::Idlp).unwrap()] {
        assert_probability(&grammar, "v n", 7.5);
        assert_probability(&grammar, "x n", 7.5);
        assert_probability(&grammar, "x n n", 9e-3);
    }
    let lexicon = Grammar::from_text("start c\na :: =d c @4\nb@c :: d @0.1 # x", Notation::Mg);
    assert_probability(&lexicon.unwrap(), "a b@c", 0.4);
    for (bad, cause) in
        [("@-1", "not negative"), ("@", "a weight"), ("@x", "a number"), ("@1e-999", "too small")]
    {
        let error = Grammar::from_text(&format!("S -> \"a\" {bad}"), Notation::Idlp).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn faults_in_weights_point_at_their_cells() {
    let scratch = Scratch::new();
    scratch.write("w.tsv", "weight\trule\n2\tS -> S S\nmany\tS -> \"a\"\n");
    scratch.parse("pairs.idlp --weights w.tsv", "a").expect(2, "").says("w.tsv:3:1");
    scratch.write("w.tsv", "weight\trule\n2\tS -> S S\n3\tS -> S S\n");
    scratch.parse("pairs.idlp --weights w.tsv", "a").expect(2, "").says("two weights");
    scratch.write("w.tsv", "weight\trule\n2\tS -> S S\n3\tS -> \"a\"\n1\tS -> \"b\"\n");
    let run = scratch.parse("pairs.idlp --weights w.tsv --max 0", "a a");
    run.expect(0, "1 : a a\nprobability 18\n").says("w.tsv:4:3").says("no such rule");
    scratch.write("l.mg", LEXICON);
    scratch.parse("l.mg --weights w.tsv", "Kim sleeps").expect(2, "").says("`state`");
    scratch.write("w.tsv", "weight\tstate\toperation\tfirst\tsecond\n1\tSTART\tstart\t: d\n");
    scratch.parse("l.mg --weights w.tsv", "Kim sleeps").says("w.tsv:2:3").says("no such rule");
}

#[test]
fn only_a_root_has_a_start_rule() {
    let grammar = Grammar::from_text(LEXICON, Notation::Mg).unwrap();
    let weights =
        training(&grammar, &[(3, "Kim sleeps"), (1, "Lee sleeps")]).relative_frequencies().unwrap();
    let weights = Weights::from_text(&weights.to_string()).unwrap();
    let grammar = Loader::new().notation(Notation::Mg).weights(weights).load_text(LEXICON).unwrap();
    assert!(grammar.warnings().is_empty(), "{:?}", grammar.warnings());
    assert_probability(&grammar, "Kim sleeps", 0.75);
    for tree in grammar.parse("Kim sleeps").unwrap().best_trees().unwrap() {
        assert!((tree.unwrap().probability().unwrap() - 0.375).abs() < 1e-9);
    }
}

#[test]
fn inside_outside_never_lowers_the_likelihood() {
    let phrases =
        [(3, "Kim eats fish with Kim"), (2, "fish with fish fish"), (1, "Kim fish with fish")];
    let words = [(3, "Kim sleeps well"), (1, "Lee sleeps"), (2, "Kim sleeps well well")];
    let adverbs = format!("{LEXICON}c << a\n");
    for (text, notation, corpus) in
        [(PHRASES, Notation::Idlp, phrases), (&adverbs, Notation::Mg, words)]
    {
        let training = training(&Grammar::from_text(text, notation).unwrap(), &corpus);
        let mut logs = Vec::new();
        training.inside_outside(Some(20), |log| logs.push(log)).unwrap();
        assert!(logs.windows(2).all(|pair| pair[1] >= pair[0] - 1e-9), "{logs:?}");
        assert!(logs[19] > logs[0] + 0.1, "{logs:?}");
        // What is reported is the likelihood that the parser finds under the weights.
        let weights = training.inside_outside(Some(3), |_| {}).unwrap();
        let grammar = Loader::new().notation(notation).weights(weights).load_text(text).unwrap();
        let log = |&(times, sentence): &(u64, &str)| {
            times as f64 * grammar.parse(sentence).unwrap().log_probability().unwrap()
        };
        assert!((corpus.iter().map(log).sum::<f64>() - logs[3]).abs() < 1e-9);
    }
}

#[test]
fn a_delphin_grammar_takes_trained_weights() {
    let config = concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars/english-hpsg/config.tdl");
    let training = training(&Grammar::load(config).unwrap(), &[(2, "Kim sleeps")]);
    let mut logs = Vec::new();
    let weights = training.inside_outside(None, |log| logs.push(log)).unwrap();
    let grammar = Loader::new().weights(weights).load(config).unwrap();
    let expected = (logs[logs.len() - 1] / 2.0).exp();
    assert!(expected > 1e-8 && expected < 1.0, "{expected}");
    assert_probability(&grammar, "Kim sleeps", expected);
}

#[test]
fn counting_takes_every_parse_in_full() {
    let scratch = Scratch::new();
    scratch.write("corpus.txt", "5 a a a\na\nb\n");
    let weights = "count\ttotal\trule\n31\t51\tS -> \"a\"\n20\t51\tS -> S S\n";
    scratch.run("train pairs.idlp corpus.txt").expect(0, weights).says("lacks `b`");
    scratch.write("cycle.idlp", "S -> S | \"a\"");
    scratch.run("train cycle.idlp corpus.txt").expect(2, "").says("too many parses");
}

#[test]
fn sentences_are_drawn_by_their_weights() {
    let counter = "start S\nS[N=[M=?n]] -> \"a\" S[N=?n] @0.3\nS[N=z] -> \"b\" @0.7";
    let lexicon = "start c\nx :: =d +k c @2\ny :: =d +k c\na :: d -k @3\nb :: d -k";
    for (text, notation, sentence, share) in [
        ("S -> 'a' [0.99] | 'b' [0.005] | 'c' [0.005]", Notation::Pcfg, "a", 0.99),
        ("S -> S S @0.2 | S @0.2 | \"a\" @0.6", Notation::Idlp, "a a", 0.25 * 0.75 * 0.75),
        ("S -> \"a\", \"b\" @2 | \"c\"", Notation::Idlp, "b a", 0.4),
        (counter, Notation::Idlp, "a b", 0.21),
        (lexicon, Notation::Mg, "a x", 0.5),
    ] {
        let grammar = Grammar::from_text(text, notation).unwrap();
        let drawn = grammar.generate_weighted(4000, 1, None, &Options::new());
        let found = drawn.filter(|each| each.as_ref().unwrap() == sentence).count() as f64 / 4000.0;
        let deviation = f64::sqrt(share * (1.0 - share) / 4000.0);
        assert!((found - share).abs() < 4.0 * deviation, "{text}: {found}");
    }
    let scratch = Scratch::new();
    scratch.run("generate pairs.idlp --random 1 --weighted").expect(2, "").says("no weights");
    scratch.write("g.idlp", "S -> S @1 | \"a\"");
    scratch.run("generate g.idlp --random 1 --weighted").expect(2, "").says("infinity");
    scratch.write("g.idlp", "S -> \"a\" @0");
    scratch.run("generate g.idlp --random 1 --weighted").expect(0, "").says("above 0");
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn training_reproduces_the_weights_of_the_corpus() {
    let corpora = PathBuf::from(std::env::var_os("IDLP_CORPORA").expect("IDLP_CORPORA"));
    let scratch = Scratch::new();
    for name in ["attachment", "nested", "prenominal", "relatives"] {
        for end in ["pl", "train.txt", "weights.tsv"] {
            let file = corpora.join(format!("measures/{name}.{end}"));
            scratch.write(&format!("g.{end}"), &std::fs::read_to_string(file).unwrap());
        }
        let (run, expected) =
            (scratch.run("train g.pl g.train.txt"), scratch.read("g.weights.tsv"));
        assert_eq!(run.out.lines().collect::<BTreeSet<_>>(), expected.lines().collect(), "{name}");
        let run = scratch
            .run("generate g.pl --weights g.weights.tsv --random 3 --weighted --max-length 12");
        assert_eq!((run.out.lines().count(), &*run.err), (3, ""), "{name}");
    }
}

#[test]
fn the_best_tree_of_a_pattern_fits_its_brackets() {
    let text = "S -> A [0.9] | B [0.1]\nA -> 'a' [1.0]\nB -> 'a' [1.0]";
    let grammar = Grammar::from_text(text, Notation::Pcfg).unwrap();
    let best = grammar.best_trees(&Input::pattern("[B a]"), 1, &Options::new()).unwrap();
    assert_eq!(Vec::from_iter(best.iter().map(ToString::to_string)), ["(S (B a))"]);
}
