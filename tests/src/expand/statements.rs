//! Principles, FCRs, all statements together, and faulty ones.

use idlp::{Grammar, Suite, Target};

use super::{expect, fails, load, plain};
use crate::{settings, suites};

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn the_fragment_passes_its_suite_also_when_expanded() {
    let [grammar, suite] =
        ["idlp", "suite.txt"].map(|end| suites::corpora(&format!("gpsg/fragment.{end}")));
    assert_eq!(suites::run(&grammar, &suite, &settings::all()).0, 30);
    let expanded = load(&Grammar::load(grammar).unwrap().expand(Target::Idlp).unwrap());
    for item in Suite::load(suite).unwrap().items() {
        let count = expanded.parse(item.sentence()).unwrap().count();
        assert!(item.expected().accepts(&count), "{count} : {}", item.sentence());
    }
}

#[test]
fn a_principle_is_unified_with_every_rule_that_it_matches() {
    let words = "\nprinciple p: S[F=?x] -> A[+G, F=?x], ...\nstart S[F=p]\nA[F=p] -> \"p\"\nA[F=q] -> \"q\"";
    expect(&format!("S -> A[+G] A[+G] A{words}"), "1: p p q; 0: p q p; 0: q p p");
    expect(&format!("S -> A[+G]*{words}"), "1: ; 1: p p; 0: p q");
    expect(&format!("S -> B\nmeta m: S -> B ==> S -> A[+G]{words}"), "1: p; 0: q");
    let both = "principle p: S[F=?x] -> V[F=?x], A, ...\nstart S[F=p]\nV[F=q] -> \"w\"";
    plain(&format!("S -> V, (A)\n{both}"), "1: w; 0: w a; 1: v a");
    let grammar = load(&format!("S[F=q] -> A[+G, F=p]{words}"));
    assert!(grammar.warnings()[0].message().contains("clashes with the principle `p`"));
}

#[test]
fn one_principle_can_make_another_match() {
    let text = "S -> V[F=p], A, B\nB[G=q] -> \"q\"\nprinciple S -> A[F=p & ?x], B[G=?x], ...\n\
                principle S -> V[F=?x], A[F=?x], ...";
    plain(text, "1: v a b; 0: v a q");
}

#[test]
fn an_fcr_holds_of_every_category_of_a_parse() {
    let text = "S -> X[+F]\nX[F=?f] -> A[F=?f]\nA[+G] -> \"a\"\nA[-G] -> \"b\"\nfcr A[+F] => ";
    expect(&format!("{text}[+G]"), "1: a; 0: b");
    expect(&format!("{text}fail"), "0: a; 0: b");
}

#[test]
fn faulty_statements_are_explained() {
    for (statement, message) in [
        ("meta m: S -> ..., A => S -> ...", "expected `==>`"),
        ("meta m: S -> A B ==> S -> A", "expected `,`"),
        ("meta m: S -> A ==> S -> ...", "the pattern has no `...`"),
        ("meta m: S -> ..., ... ==> S -> A", "stands twice"),
        ("meta m: S -> (A) ==> S -> A", "cannot be optional"),
        ("meta m: S -> A ==> S -> $2", "no daughter `$2`"),
        ("meta m: S -> A ==> S[F=$1] -> A", "`$1` can only be a daughter"),
        ("meta m: S -> \"a\" ==> S -> $1[+F]", "a word can neither"),
        ("meta m: S[F=p, F=q] -> A ==> S -> B", "cannot be both"),
        ("S -> $1", "`$1` can only be a daughter"),
        ("default A[F=?x] => [G=?x]", "a variable cannot stand in the left side of a default"),
        ("fcr A[F=?x] => fail", "a variable cannot stand in the left side of an FCR"),
        ("foot SLASH", "expected `=`"),
        ("head", "expected a feature"),
    ] {
        fails(&format!("S -> A\n{statement}"), message);
    }
}

#[test]
fn a_head_has_its_position_without_any_other_statement_on_heads() {
    let words = "\nA -> \"a\"\nB -> \"b\"\nlp ^ at 1";
    expect(&format!("S -> ^A, B{words}"), "1: a b; 0: b a");
    expect(&format!("S -> ^A, B | A, ^B{words}"), "1: a b; 1: b a");
}

#[test]
fn words_that_are_keywords_in_one_place_are_names_in_others() {
    let rules = "S -> ^in, at\nin -> \"i\"\nat -> \"a\"\n";
    expect(&format!("{rules}lp ^top & in < at\nlp ^at < S"), "1: i a; 0: a i");
    expect(&format!("{rules}lp at < ^ in S"), "0: i a; 1: a i");
    expect("S -> A, (B) where (A/not or B)\nA -> \"a\"\nB -> \"b\"", "0: a; 1: a b");
}
