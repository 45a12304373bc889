//! `idlp measure`

use crate::{Run, Scratch};

const HEADER: &str =
    "sentence\tposition\tword\tprobability\tsurprisal\tentropy\tentropy_reduction\n";

fn measure(grammar: &str, arguments: &str, sentence: &str) -> Run {
    let scratch = Scratch::new();
    scratch.write("g.pcfg", grammar);
    Run::of(scratch.command(&format!("measure {arguments}")).arg(sentence))
}

/// The number of words is geometric, so each prefix but the last leaves two bits open.
#[test]
fn left_and_right_recursion_give_the_geometric_distribution() {
    let rows = "\
a a\t0\t<start>\t1\t-\t2.00000000\t-
a a\t1\ta\t1\t0.00000000\t2.00000000\t0.00000000
a a\t2\ta\t0.5\t1.00000000\t2.00000000\t0.00000000
a a\t3\t<end>\t0.25\t1.00000000\t0.00000000\t2.00000000
";
    for grammar in ["S -> S 'a' [0.5] | 'a' [0.5]", "S -> 'a' S [0.5] | 'a' [0.5]"] {
        measure(grammar, "g.pcfg", "a\ta").expect(0, &format!("{HEADER}{rows}"));
    }
}

#[test]
fn an_impossible_word_is_infinitely_surprising() {
    let rows = "\
b a\t0\t<start>\t1\t-\t0.00000000\t-
b a\t1\tb\t0\tinf\t-\t-
b a\t2\ta\t0\t-\t-\t-
b a\t3\t<end>\t0\t-\t-\t-
";
    measure("S -> 'a' [1.0]", "g.pcfg", "b a")
        .expect(1, &format!("{HEADER}{rows}"))
        .says("unknown word \"b\"");
}

#[test]
fn a_grammar_needs_weights() {
    measure("", "pairs.idlp", "a").expect(2, "").says("probabilities or weights");
}

#[test]
fn words_stay_text_in_the_plot() {
    let plot = measure("S -> '<b>&' [1.0]", "g.pcfg --format svg", "<b>&").out;
    assert!(plot.contains(">&lt;b&gt;&amp;</text>") && !plot.contains("<b>"), "{plot}");
}

#[test]
fn infinitely_many_categories_are_a_limit() {
    let scratch = Scratch::new();
    scratch.write("g.idlp", "start S\nS[N=z] -> \"a\" @0.5\nS[N.P=?n] -> S[N=?n] \"a\" @0.5");
    let run = scratch.run("measure g.idlp a --max-edges 100");
    run.expect(3, HEADER).says("? : a").says("infinitely many categories");
}

#[test]
fn memory_says_when_derivations_are_missing() {
    let scratch = Scratch::new();
    scratch.write("g.mg", "start c\nyes :: c\nε :: =c c");
    let header = "sentence\tMaxT\tSumT\tBoxT\tMaxT_pronounced\tMaxS\tSumS\tMovers\tSumS_all\ttenures\tsizes\tword_tenures\ttree\n";
    let row = "yes\t0\t0\t0\t0\t0\t0\t0\t0\t-\t-\t1\tyes:1:2\n";
    let run = scratch.run("measure g.mg yes --memory --max-derivations 1");
    run.expect(3, &format!("{header}{row}")).says("has inf derivations");
    scratch.run("measure g.mg no --memory").expect(1, header).says("no derivation");
    measure("S -> 'a' [1.0]", "g.pcfg --memory", "a a").expect(2, "").says("minimalist");
    scratch.run("measure g.mg yes --memory --max-derivations 0").expect(2, "").says("from 1");
}
