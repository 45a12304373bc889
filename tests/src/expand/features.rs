//! What head features, foot features and defaults mean.

use super::{expect, fails, load, plain};

#[test]
fn head_features_are_shared_unless_they_clash() {
    let words = "\nhead F\nstart S[F=p]\nA[F=p] -> \"p\"\nA[F=q] -> \"q\"\nB[F=q] -> \"b\"";
    expect(&format!("S -> ^A A{words}"), "1: p q; 0: q p");
    expect(&format!("S[F=p] -> ^A[F=q]{words}"), "1: q");
    expect(&format!("S -> (^A[F=p]) (^B[F=q]){words}"), "1: p; 0: b; 1: p b");
    let typed = "type cat = S | A\ntype S [F=bool]\nhead F\nS -> ^cat \"!\"\nA -> \"a\"";
    expect(typed, "1: a !");
}

const SLASH: &str = r#"
type slash = none | NP | PP
type phrase = S | NP | PP | T [SLASH=slash]
foot SLASH=none
start T
T -> "np" S/NP | "pp" S/PP | S
NP -> "n"
PP -> "p"
NP/NP -> "_"
PP/PP -> "_"
"#;

#[test]
fn a_foot_feature_is_shared_with_one_or_more_free_daughters() {
    let suite = "1: n n; 0: n _; 0: np n n; 1: np n _; 1: np _ n; 1: np _ _; 0: pp n _";
    for rule in ["NP NP", "NP, NP", "NP, (NP)", "NP+", "(NP) (NP)", "NP*"] {
        expect(&format!("{SLASH}S -> {rule}"), suite);
    }
    expect(&format!("{SLASH}S -> (NP) (NP)"), "1: ; 1: n; 1: np _; 0: np");
    expect(&format!("{SLASH}S -> NP*"), "1: np n _ n _; 0: np n n n");
    expect(&format!("{SLASH}S -> NP PP"), "1: np _ p; 1: pp n _; 0: np _ _");
    expect(&format!("{SLASH}S -> NP* PP"), "1: n n p; 1: np n _ n _ p; 0: np n p; 1: pp n _");
}

#[test]
fn what_mentions_a_foot_feature_is_not_free() {
    expect(&format!("{SLASH}S -> NP/none NP"), "0: np _ n; 1: np n _");
    expect(&format!("{SLASH}S/NP -> NP"), "1: np n; 0: np _; 0: n");
    expect(&format!("{SLASH}S/?x -> NP/?x NP/?x"), "1: np _ _; 0: np n _; 1: n n");
    expect(&format!("{SLASH}type Gap < NP [SLASH=NP]\nGap -> \"g\"\nS -> NP"), "1: np g; 0: g");
    expect(&format!("{SLASH}head SLASH\nS -> ^NP NP"), "1: np _ n; 1: np _ _; 0: np n _");
    expect(&format!("{}S -> NP", SLASH.replace("start T", "start S/NP")), "1: _; 0: n");
    expect(&format!("S -> NP{}", SLASH.replace("start T", "")), "0: _; 1: n");
}

#[test]
fn a_head_that_mentions_a_foot_feature_binds_the_mother_only_if_it_is_there() {
    let text = format!("{SLASH}head SLASH\nS -> (^PP/PP) NP");
    expect(&text, "1: n; 0: np n; 0: pp n; 1: np _; 1: pp _ n; 0: pp _ _");
}

#[test]
fn a_foot_feature_needs_types_and_may_be_boolean() {
    fails("foot SLASH=none\nS -> \"a\"", "needs a typed grammar");
    fails(&SLASH.replace("=none", "=S"), "`S` is no value of `SLASH`");
    expect(
        "type cat = S | A [WH=bool]\nfoot -WH\nstart S[+WH]\nS -> A A\nA -> \"a\"\nA[+WH] -> \"w\"",
        "0: a a; 1: a w; 1: w w",
    );
}

#[test]
fn a_default_fills_what_the_rule_does_not_mention() {
    let words = "\ndefault A => [F=p]\nA[F=p] -> \"p\"\nA[F=q] -> \"q\"";
    expect(&format!("S -> A (A){words}"), "1: p; 0: q; 0: p q");
    expect(&format!("S -> A[F=q] | A[F=?x] \"!\"{words}"), "1: q; 1: q !");
    expect(&format!("S[G=?a & [F=?x]] -> ?a & A{words}"), "1: q");
    expect(&format!("S -> ^A\nhead F{words}"), "1: p; 0: q");
    expect(&format!("S[F=q] -> ^A\nhead F{words}"), "0: p; 1: q");
    expect(&format!("S -> A[+G]{words}\ndefault A[+G] => [F=q]"), "0: p; 1: q");
    plain("S -> A[G.H=q]\ndefault A => [G=[H=p, I=p]]\nA[G.I=q] -> \"q\"", "1: a; 0: q");
}

#[test]
fn too_many_free_daughters_name_the_foot_feature() {
    fails(
        &format!("{SLASH}S -> {}", ["NP"; 13].join(", ")),
        "foot feature `SLASH` met the limit of 4096",
    );
}

#[test]
fn an_unspecified_feature_clashes_with_a_value() {
    let words = "\nS -> A[+P] | \"!\" A\nA -> \"a\"\nA[F=x] -> \"x\"\nA[F=y] -> \"y\"";
    let defaults = "default A => [not F]\ndefault A[+P] => [F=x]";
    expect(&format!("{defaults}{words}"), "1: a; 1: x; 0: y; 1: ! a; 0: ! x");
    let defaults = "default A => [F=x]\ndefault A[+P] => [not F]";
    expect(&format!("{defaults}{words}"), "1: a; 0: x; 1: ! x; 0: ! y");
    plain("head F\ndefault V => [not F]\nS[F=x] -> ^V\n", "1: v");
    plain("head F\nS[F=x] -> ^V[not F]\n", "1: v");
    plain("head F\nS[not F] -> (^V[F=x]), A\n", "1: v a; 1: a");
}

#[test]
fn a_default_for_mothers_needs_no_type() {
    let rules = "S -> A[-F] | B[-F]\nA[+P] -> \"a\"\nB -> \"b\"";
    expect(&format!("{rules}\ndefault [+P] -> ... => [+F]"), "0: a; 1: b");
}

#[test]
fn a_misspelt_scope_of_a_default_is_reported() {
    let lints = load("start S\nS -> A\nA -> \"a\"\ndefault A => [F=x] in T").check();
    assert!(lints[0].message().starts_with("`T` stands in no rule"), "{lints:?}");
}
