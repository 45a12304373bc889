//! What metarules mean.

use idlp::{Grammar, Notation};

use super::{WORDS, expect, fails, load, plain};

#[test]
fn a_metarule_adds_a_rule_for_each_id_rule_that_its_pattern_subsumes() {
    let meta = "\nmeta m: S -> ..., A[+F] ==> S -> ..., B";
    plain(&format!("S -> V, A[+F, +G]{meta}"), "1: v a; 1: v b");
    plain(&format!("S -> V, A{meta}"), "1: v a; 0: v b");
    plain(&format!("S -> V A[+F]{meta}"), "0: v b");
    plain("S -> V, A | A, (C)\nmeta m: S -> A ==> S -> B", "1: b; 0: v b; 0: b c");
    plain("S -> V, A\nmeta m: S -> ..., A ==> S -> B", "1: b; 0: v b");
    plain("S -> ^V, A\nmeta m: S -> ..., ^top ==> S -> ...", "1: a; 0: v");
}

#[test]
fn a_pattern_that_shares_a_value_needs_a_rule_that_does() {
    let meta = "\nmeta m: S -> A[F=?x], B[F=?x] ==> S -> C";
    plain(&format!("S -> A[F=?y], B[F=?y]{meta}"), "1: c");
    plain(&format!("S -> A[F=?y], B[G=?y]{meta}"), "0: c");
}

#[test]
fn the_result_overwrites_the_mother_and_the_matched_daughters() {
    let has = |text: &str, rule: &str| {
        let expanded = plain(text, "0: d d d");
        assert!(expanded.lines().any(|line| line == rule), "{expanded}");
    };
    has("x: X[F=p, G=q] -> A\nmeta m: X -> ... ==> Y[F=r] -> ...", "x+m: Y[G=q, F=r] -> A");
    has(
        "X -> V, ^A[F=p, G=q]\nmeta m: X -> ..., A ==> X -> ..., ($1[F=r])",
        "X+m: X -> V, (^A[G=q, F=r])",
    );
    has("X[F=?x & p] -> A[F=?x]\nmeta m: X -> ... ==> X[F=q] -> ...", "X+m: X[F=q] -> A[F=p]");
    has("X -> V[F=?x], A[F=?x & p]\nmeta m: X -> ..., A ==> X -> ...", "X+m: X -> V[F=p]");
    has("X -> V, A[F=p]\nmeta m: X -> ..., ?a & A ==> X/?a -> ...", "X+m: X[SLASH=A[F=p]] -> V");
    has("X[L=<A, B>] -> A\nmeta m: X -> ... ==> X[L=<>] -> ...", "X+m: X[L=<>] -> A");
}

#[test]
fn overwriting_part_of_a_shared_value_leaves_the_rest_shared() {
    let text = r#"
type num = sg | pl
type per = p1 | p3
type agr [NUM=num, PER=per]
type cat = S | X | A [AGR=agr]
S -> X[AGR=[NUM=pl, PER=p1]]
X[AGR=?a] -> A[AGR=?a]
meta m: X -> ... ==> X[AGR.NUM=pl] -> ..., "s"
lp A < "s"
A[AGR=[NUM=sg, PER=p1]] -> "one"
A[AGR=[NUM=sg, PER=p3]] -> "three""#;
    expect(text, "0: one; 1: one s; 0: three s");
}

#[test]
fn a_new_type_keeps_the_values_that_it_can_bear() {
    let text = r#"
type v = p | q
type cat = S | X | Y [F=v, G=v]
type X [F=p, H=v]
type Y [G=q]
S -> Y[F=q] "q" | Y[F=p] "p"
X[G=p, H=p] -> "x"
meta m: X -> ... ==> Y -> ..."#;
    expect(text, "1: x p; 0: x q");
    let grammar = load(&text.replace("==> Y", "==> [F=q]"));
    assert!(
        grammar.warnings()[0].message().contains("`m` matches a rule, but its result contradicts")
    );
}

#[test]
fn optional_and_repeated_daughters_count_as_several_rules() {
    plain("S -> V, (A)\nmeta m: S -> ..., A ==> S -> ..., B", "1: v; 1: v a; 1: v b; 0: v a b");
    plain("S -> V, A+\nmeta m: S -> ..., A ==> S -> ..., B", "1: v b; 1: v a a b; 0: v b b");
    plain("S[F=?x] -> V, (A[F=?x & p])\nmeta m: S[F=p] -> ... ==> S -> ..., B", "1: v a b; 0: v b");
}

#[test]
fn metarules_apply_in_any_order_and_once_in_a_chain() {
    let metas = "meta n: S -> ..., B ==> S -> ..., C\nmeta m: S -> ... ==> S -> ..., B";
    let expanded = plain(&format!("s: S -> V\n{metas}"), "1: v b; 1: v c; 0: v b b; 0: v b c");
    assert!(
        expanded.contains("# from s (line 1) by m (line 3), then n (line 2)\ns+m+n: S -> V, C\n")
    );
}

#[test]
fn equal_results_are_one_rule() {
    plain("S -> V, A | V, B\nmeta m: S -> V, top ==> S -> V, C", "1: v c");
    plain("S -> V, A | V\nmeta m: S -> ..., A ==> S -> ...", "1: v");
    plain("S -> V, A | V, A, B\nmeta m: S -> ..., A ==> S -> ..., (B)", "1: v; 1: v b; 1: v b b");
    plain("S -> V, A*\nmeta m: S -> ..., A ==> S -> ..., (B)", "1: v; 1: v a a; 1: v a b");
    plain("S -> V, (A) | V, (B)\nmeta m: S -> ... ==> S -> ..., (C)", "2: v; 1: v c; 1: v a c");
    plain("S -> V[F=?x], B[F=?x], A | V, (B), A\nmeta m: S -> ..., A ==> S -> ...", "2: v b; 1: v");
}

#[test]
fn forty_optional_daughters_do_not_blow_up() {
    let optionals: String = (0..40).map(|n| format!(", (A[N=n{n}, F=?x])")).collect();
    let text = format!(
        "S -> V[F=?x]{optionals}\nmeta m: S -> ..., A ==> S -> ..., (B)\n\
         principle p: S[G=?g] -> A[G=?g], ...\ndefault A => [+H]{WORDS}lp V < A < B"
    );
    let expanded = expect(&text, "1: v; 1: v b; 40: v a; 40: v a b");
    assert!(expanded.lines().count() < 120, "{expanded}");
}

#[test]
fn formulas_go_on_speaking_of_the_daughters_of_the_source() {
    let meta = "\nmeta m: S -> ..., A ==> S -> ..., D";
    plain(&format!("S -> V, (A), (B) where B => A{meta}"), "1: v b d; 1: v d; 0: v b");
    plain(&format!("S -> V, (A), (B) where A => B{meta}"), "1: v b d; 0: v d");
    plain(&format!("S -> V, A, (B), (D) where D => B{meta}"), "1: v d; 1: v b d d; 0: v d d");
    plain(
        &format!("S -> V, A, (B), (C) where B or C | V, A, (B){meta}"),
        "1: v d; 1: v b d; 1: v c d",
    );
    plain("S -> V\nmeta m: S -> ... ==> S -> ..., (A), (B) where A => B", "1: v; 0: v a; 1: v a b");
    fails(&format!("S -> V, A, D where D[+F]{meta}"), "cannot tell the rule's own daughters");
}

#[test]
fn a_blow_up_names_its_cause() {
    let metas: String =
        (0..30).map(|n| format!("meta m{n}: S -> ... ==> S -> ..., A{n}\n")).collect();
    let error =
        Grammar::from_text(&format!("S -> V\n{metas}"), Notation::Idlp).unwrap_err().to_string();
    assert!(
        error.contains("`m0`") && error.contains("`m29`") && error.contains("20000 derived"),
        "{error}"
    );
}

#[test]
fn overwriting_a_feature_lifts_the_ban_on_it() {
    let rest = "\nA[F.G=x] -> \"a\"\nB -> \"b\"\nmeta m: S -> A, ... ==> S -> ";
    expect(&format!("S -> A[not F], B{rest}$1[F.G=x], ..."), "1: a b");
    expect(&format!("S -> A[not F.G], B{rest}$1[F.G=x], ..."), "1: a b");
    expect(&format!("S -> A[not F], B{rest}$1[H=x], ..."), "0: a b");
}

#[test]
fn results_that_differ_in_a_test_or_an_ordered_head_are_not_equal() {
    let rest = "\nS -> A, C\nA -> \"a\"\nB[F=x] -> \"b\"\nmeta m: S -> C, ... ==> S -> ";
    expect(&format!("S -> A, (B[not F]){rest}(B), ..."), "1: a; 1: a b");
    expect(&format!("S -> ^A, B{rest}^B, ...\nlp ^ < top"), "1: a b; 1: b a");
    expect(&format!("S -> ^A, B{rest}^B, ..."), "1: a b; 1: b a");
}
