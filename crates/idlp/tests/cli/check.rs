//! `idlp check`

use idlp::{Grammar, Notation};

use super::Scratch;

/// The grammar has just these warnings, each given by its line and a part of its message.
#[track_caller]
fn expect_in(notation: Notation, text: &str, expected: &[(usize, &str)]) {
    let found = Grammar::from_text(text, notation).unwrap().check();
    let matches = found
        .iter()
        .zip(expected)
        .all(|(found, &(line, part))| found.line() == line && found.message().contains(part));
    assert!(matches && found.len() == expected.len(), "{found:#?}");
}

/// The start statement is put on the last line.
#[track_caller]
fn expect(lines: &str, expected: &[(usize, &str)]) {
    expect_in(
        Notation::Idlp,
        &format!("{}\nstart S", lines.replace("; ", "\n").replace('\'', "\"")),
        expected,
    );
}

#[test]
fn the_status_and_the_summary_follow_the_gravest_fault() {
    let scratch = Scratch::new();
    scratch
        .run("check clauses.idlp")
        .expect(0, "")
        .says("assumed to be `S`")
        .says("0 errors, 1 warning\n");
    scratch.run("check clauses.idlp --deny-warnings").expect(1, "");
    scratch
        .run("check clauses.idlp --deny-warnings --start S")
        .expect(0, "")
        .says("0 errors, 0 warnings");
    scratch.write("bad.idlp", "S -> A, B C\nA ->\n");
    scratch.run("check bad.idlp").expect(2, "").says("bad.idlp:2:").says("2 errors, 0 warnings");
    scratch.write("empty.cfg", "%start S\nS -> 'a' | ''\n");
    let run = scratch.run("check empty.cfg");
    assert_eq!(run.says("0 errors, 1 warning\n").err.matches("length zero").count(), 1);
}

#[test]
fn the_example_grammars_are_clean() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../grammars")).unwrap()
    {
        let path = entry.unwrap().path();
        if path
            .extension()
            .is_some_and(|extension| ["idlp", "fcfg", "mg"].iter().any(|known| extension == *known))
        {
            let found = Grammar::load(&path).unwrap().check();
            assert!(found.is_empty(), "{found:#?}");
        }
    }
}

#[test]
fn a_fault_is_reported_where_it_begins() {
    expect(
        "S -> A | 'a'; A -> B B; B -> Typo 'b' | Typo 'c'",
        &[(3, "`Typo` is unproductive: no rule makes it (here and in 1 more")],
    );
    expect(
        "S -> A; A -> 'a' A",
        &[(2, "`A` is unproductive: its rules are recursive"), (3, "accepts no sentence")],
    );
    expect("S -> 'a', (Typo)", &[(1, "`Typo` is unproductive")]);
}

#[test]
fn values_are_followed_through_variables() {
    let phrase = "VP[N=?n] -> V[N=?n]; V[N=sg] -> 'a'";
    expect(&format!("S -> VP[N=sg] | VP[N=pl]; {phrase}"), &[(1, "`VP[N=pl]` is unproductive")]);
    expect(&format!("S -> VP[N=sg]; {phrase}; V[N=pl] -> 'b'"), &[(4, "`V[N=pl]` is unreachable")]);
    expect(
        &format!("S -> 'b' | NP[N=?n] VP[N=?n]; {phrase}; NP[N=pl] -> 'c'"),
        &[(1, "agree in its variables")],
    );
    // A value that grows for ever must not stop the analysis, nor make it wrong.
    expect("S -> A[L=<x, x, x>]; A[L=<x, ...?l>] -> 'a' A[L=?l]; A[L=<>] -> 'a'", &[]);
    expect("S -> A[L=<>]; A[L=?l] -> 'a' A[L=<x, ...?l>]; A[L=<x, x, x>] -> 'a'", &[]);
}

#[test]
fn rules_that_contradict_themselves() {
    let words = "A -> 'a'; B -> 'b'";
    expect(
        &format!("S -> A B | A[F=x], B; {words}; lp A[F=x] < B; lp B < A in S"),
        &[(1, "allow no order of `A[F=x]` and `B`")],
    );
    expect(
        &format!("S -> A, B; {words}; lp A[F=x] < B; lp B < A in S"),
        &[(4, "stands in no rule")],
    );
    expect(
        &format!("S -> 'c' | A, (B) where A => B, not B; {words}"),
        &[(1, "no choice of daughters")],
    );
    expect(&format!("S -> A, (B) where A[F=x] => B, not B; {words}"), &[]);
    expect(&format!("S -> A, (B) where C => B; {words}"), &[(1, "`C` matches no daughter")]);
    expect("S -> A; A[+F] -> 'a'; A[-F] -> 'b'; fcr A[+F] => fail", &[(2, "an FCR forbids")]);
}

#[test]
fn variables_used_once() {
    expect("S -> A[F=?n] A[F=?m] | A[F=?_n]; A -> 'a'", &[(1, "`?n` and `?m` are each used once")]);
    expect("S[F=?n] -> A[F=?n] | 'b'; A -> 'a'", &[]);
}

#[test]
fn overlaps_and_cycles() {
    expect("S -> A, (B); S -> A, (C); A -> 'a'; B -> 'b'; C -> 'c'", &[(2, "overlaps")]);
    expect("S -> A, (B); S -> A, (C) where C; A -> 'a'; B -> 'b'; C -> 'c'", &[]);
    expect("S -> S E | 'a'; E -> ''", &[(1, "can repeat without taking a word")]);
    expect("S -> 'a', E*; E -> ''", &[(1, "`E` can be empty")]);
    expect("S[F=?x] -> S[G=?x] | 'a'", &[(1, "may repeat")]);
    expect("S[F=x] -> S[F=y]; S[F=y] -> 'a'", &[]);
}

#[test]
fn derived_rules_are_judged_together() {
    let grammar = "S -> VP; VP -> V, NP; V -> 'v'; NP -> 'n'";
    expect(&format!("{grammar}; meta m: VP -> ..., NP ==> X -> ..."), &[]);
    expect(&format!("{grammar}; meta m: VP -> ..., PP ==> VP -> ..."), &[(5, "matches no rule")]);
    expect(
        &format!("{grammar}; principle p: VP[F=?x] -> PP[F=?x], ..."),
        &[(5, "matches no rule")],
    );
}

#[test]
fn minimalist_lexicons() {
    let expect = |more: &str, expected: &[_]| {
        let text =
            format!("start c\n:: =v c\nsleeps :: =d v\nkim :: d\n{}", more.replace("; ", "\n"));
        expect_in(Notation::Mg, &text, expected);
    };
    expect("", &[]);
    expect("a :: =n d; the :: =n d", &[(5, "the selector `=n`: no entry has `n` (in 2 entries)")]);
    expect(
        "who :: d -wh; x :: =v +k c; y :: p",
        &[(5, "licensee `-wh`"), (6, "licensor `+k`"), (7, "category `p`")],
    );
    expect("very :: a -f; a -f >> v", &[]);
    expect(
        "who :: d -wh; x :: =v +wh c; y :: =v +wh +wh c",
        &[(7, "no derivation of a sentence can use")],
    );
    expect(":: =c v", &[(2, "a cycle of empty heads can repeat")]);
    expect("thinks :: =c v", &[]);
}

#[test]
fn a_name_that_no_rule_has_is_a_slip() {
    let rules = "S -> ^A[N=x], B; A -> 'a'; B -> 'b'";
    for (statement, name) in [
        ("lp A < b", "`b`"),
        ("lp A[M=x] < B", "`M`"),
        ("fcr Q => fail", "`Q`"),
        ("default Z => [F=a]", "`Z`"),
        ("head M", "`M`"),
    ] {
        expect(&format!("{rules}; {statement}"), &[(4, name)]);
    }
    expect(&format!("{rules}; lp A < Middle < B; head N; fcr [N=x] => [G=y]; lp [G=y] < B"), &[]);
    expect("S -> A[N=x]; A -> 'a'; head N", &[(3, "no rule has a head")]);
}
