//! Writing `.idlp` and `.fcfg`.

use idlp::{Grammar, Notation, Target};

use super::{expect, has_counts, load};

#[track_caller]
fn converts(text: &str, from: Notation, to: Target, suite: &str) -> String {
    let grammar = Grammar::from_text(text, from).unwrap();
    has_counts(&grammar, suite, text);
    let written = grammar.expand(to).unwrap();
    let notation = if to == Target::Fcfg { Notation::Fcfg } else { Notation::Idlp };
    has_counts(&Grammar::from_text(&written, notation).unwrap(), suite, &written);
    written
}

#[track_caller]
fn to_fcfg(text: &str, suite: &str) -> String {
    converts(text, Notation::Idlp, Target::Fcfg, suite)
}

#[track_caller]
fn refuses(grammar: &Grammar, target: Target, line: usize, reason: &str) {
    let error = grammar.expand(target).unwrap_err();
    let found = &error.diagnostics()[0];
    assert!(found.line() == line && found.message().contains(reason), "{error}");
}

#[test]
fn a_plain_grammar_is_printed_as_it_was_written() {
    let text = r#"start S[+F]

fcr A[+F] => fail

lp A < "b" in S

s: S[AGR=?a & [NUM=sg, PER=3], G.H=p|q] -> ^A[L=<?a, B, ...?r>, M=<>], (B[L=?r]), C*, "b"+
S -> A (B|C) top & (A|B) where not (A and B) => C or top & not, A[L=<+, ...>]
S -> A* ""
A -> "a" | "New York" | "\"\\"
B -> ""
"#;
    assert_eq!(expect(text, "0: b"), text);
}

#[test]
fn nltk_grammars_are_renamed_where_they_must_be() {
    let cfg = "S -> top NP/NP where\ntop -> 'a'\nNP/NP -> 'b' | ''\nNP_NP -> 'c'\nwhere -> 'd'";
    converts(cfg, Notation::Cfg, Target::Idlp, "1: a b d; 0: b b d; 0: a c d; 0: a d");
    let fcfg = "S -> A[F=[G=1]] B/A | A[F=nil]\nB/?x -> 'b'\nB -> 'c'\nA[F=x] -> 'x'\nA[F=y[]] -> 'y'\nA[F=[a]] -> 'l'";
    for target in [Target::Idlp, Target::Fcfg] {
        converts(fcfg, Notation::Fcfg, target, "1: y b; 0: y c; 0: x b; 0: l b; 0: l");
    }
}

#[test]
fn nltk_s_way_of_counting_is_refused_where_it_differs() {
    let read = |text| Grammar::from_text(text, Notation::Fcfg).unwrap();
    refuses(
        &read("S[N=?n] -> A[N=?n]\nS[N=pl] -> A[N=pl]"),
        Target::Idlp,
        2,
        "counts the two as one",
    );
    refuses(&read("S -> 'a'\nS[N=?n] -> 'a'"), Target::Idlp, 2, "NLTK counts both");
}

#[test]
fn fcfg_has_a_production_for_each_order() {
    let text = "S[N=?n] -> A[N=?n], (B), (C) where C => B\nlp A < C\nlp B < C\nA[N=sg] -> \"New York\"\nB -> \"it's\"";
    let written = to_fcfg(text, "1: it's New York");
    let expected = "% start S\nS[N=?n1] -> A[N=?n1]\nS[N=?n1] -> A[N=?n1] B\nS[N=?n1] -> A[N=?n1] B C\n\
                    S[N=?n1] -> B A[N=?n1]\nS[N=?n1] -> B A[N=?n1] C\nA[N=sg] -> 'New' 'York'\nB -> \"it's\"\n";
    assert_eq!(written, expected);
}

#[test]
fn fcfg_keeps_apart_what_nltk_would_count_as_one() {
    to_fcfg("S[N=?n] -> A[N=?n]\nS[N=pl] -> A[N=pl]\nA[N=pl] -> \"a\"", "2: a");
    to_fcfg("S -> \"a b\" | \"a\" \"b\"", "2: a b");
}

#[test]
fn fcfg_has_types_repetitions_and_shared_structures() {
    let words = "\nA[F=p] -> \"p\"\nA[F=q] -> \"q\"\nA[F=q|r] -> \"o\"\nA[F=p|r] -> \"e\"";
    to_fcfg(&format!("S[F=?f & p|q] -> A[F=?f]+{words}"), "1: o q o; 0: p q; 0: o e; 1: e p");
    to_fcfg("S -> A[F=?f & [+G]] A[F=?f]\nA[+F.H] -> \"a\"\nA[-F.H] -> \"b\"", "1: a a; 0: a b");
    let lists = "S -> V[L=<>]\nV[L=?r] -> V[L=<?x, ...?r>] ?x\nV[L=<A[+F], B>] -> \"v\"\nA -> \"a\"\nA[-F] -> \"n\"\nB -> \"b\"";
    to_fcfg(lists, "1: v a b; 0: v b a; 0: v n b; 0: v a");
    to_fcfg("S -> A[-G]\nA[+F] -> \"a\"\nA[-F] -> \"b\"\nfcr A[+F] => [+G]", "0: a; 1: b");
}

#[test]
fn fcfg_is_refused_with_the_place_and_the_reason() {
    let optionals: String = (0..40).map(|n| format!(", (A{n})")).collect();
    for (text, line, reason) in [
        ("S -> A, B\nlp A[+F] < B", 2, "this LP statement depends on values"),
        ("S -> A, (B)\n  where A[+F] => B", 2, "this formula depends on values"),
        ("S -> \"a\"\nfcr S[+F] => fail", 2, "this FCR depends on values"),
        ("type A\ntype B\ntype AB < A, B [F=bool]\nA -> B", 3, "only when `"),
        ("S -> A[F=?x, G.F=?x]\nA[F=?y, G=?y] -> \"a\"", 2, "contain itself"),
        ("S -> \"'\\\"\"", 1, "has both"),
        (&format!("S -> B{optionals}"), 1, "limit of 20000 states"),
    ] {
        refuses(&load(text), Target::Fcfg, line, reason);
    }
}
