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

#[test]
fn only_the_top_of_an_unreachable_part_is_reported() {
    expect("S -> 'a'; C -> 'c'; B -> C | C B; A -> B", &[(4, "`A` is unreachable")]);
    expect("S -> 'a'; A -> 'a' | B 'b'; B -> A C; C -> 'c'", &[(2, "`A` is unreachable")]);
    expect("S -> 'a'; A -> C; B -> C; C -> 'c'", &[(2, "`A` is"), (3, "`B` is")]);
}

#[test]
fn a_better_start_than_the_assumed_one_is_suggested() {
    let scratch = Scratch::new();
    let text = "Noun -> \"rain\" | \"snow\"\nTOP -> Noun Verb\nVerb -> \"falls\"\n";
    for (name, help) in [("g.cfg", "`%start TOP`"), ("g.idlp", "`start TOP`")] {
        scratch.write(name, text);
        scratch.run(&format!("check {name}")).says(help).says("0 errors, 1 warning");
        scratch.run(&format!("check {name} --start Noun")).says("use it as a daughter");
    }
    scratch.write("g.cfg", "S -> A A\nA -> 'a'\nUnused -> A\n");
    scratch.run("check g.cfg").says("use it as a daughter");
}

#[test]
fn each_kind_is_capped_and_the_rest_counted() {
    let scratch = Scratch::new();
    let unused: String = (0..8).map(|n| format!("X{n} -> 'x'\n")).collect();
    scratch.write("g.cfg", &format!("{}{unused}", "S -> 'a'\n".repeat(301)));
    let run = scratch.parse("g.cfg --count", "a");
    run.expect(0, "1 : a\n").says("(and 295 more of this kind)");
    assert_eq!(run.err.matches("says the same").count(), 5);
    let run = scratch.run("check g.cfg");
    run.says("(and 3 more of this kind)").says("the other 298").says("0 errors, 308 warnings");
    assert_eq!(scratch.run("check g.cfg --all").err.matches("warning: ").count(), 308);

    let text = "S -> A !\n".repeat(50);
    scratch.write("bad.cfg", &text);
    assert_eq!(scratch.parse("bad.cfg", "a").err.matches("error: ").count(), 10);
    let error = Grammar::from_text(&text, Notation::Cfg).unwrap_err();
    assert_eq!((error.diagnostics().len(), error.to_string().lines().count()), (50, 10));
}

#[test]
fn quiet_leaves_only_errors() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> 'a' | 'a'\n");
    scratch.write("empty.txt", "");
    for command in
        ["parse g.cfg b", "check g.cfg", "generate g.cfg", "expand g.cfg", "test g.cfg empty.txt"]
    {
        let (loud, quiet) = (scratch.run(command), scratch.run(&format!("{command} --quiet")));
        loud.says("warning");
        assert_eq!(quiet.expect(loud.status, &loud.out).err, "", "{command}");
    }
    scratch.parse("pairs.idlp --quiet --max-edges 1", "a a").says("error: ").says("help: ");
    scratch.write("bad.idlp", "S -> A, B C\n");
    scratch.run("check bad.idlp --quiet").expect(2, "").says("note: a comma stands here");
}

#[test]
fn a_lint_that_meets_a_cap_says_so() {
    let scratch = Scratch::new();
    let alike: String = (0..202).map(|n| format!("S[F=v{n}] -> \"a\"\n")).collect();
    for (rules, note) in [
        ("S[L=<x, ...?l>] -> \"a\" S[L=?l]\nS[L=<>] -> \"b\"", "over 32 combinations"),
        ("S -> \"s\" (\"a\") (\"b\") (\"c\") (\"d\") (\"e\")", "optional daughters"),
        (&alike, "200 earlier ones"),
    ] {
        scratch.write("g.idlp", &format!("start S\n{rules}"));
        scratch.run("check g.idlp --deny-warnings").expect(0, "").says("note: ").says(note);
    }
}

#[test]
fn a_file_without_a_known_extension_is_named_too() {
    let scratch = Scratch::new();
    scratch.write("script", "(read-tdl-type-files-aux (list \"matrix.tdl\"))\n");
    scratch.run("check script").expect(2, "").says("an LKB script").says("1 error,");
}

#[test]
fn words_with_spaces_are_generated_and_parsed_alike() {
    let scratch = Scratch::new();
    scratch.write("g.cfg", "S -> 'New York' | 'New' 'x' | 'York' | 'x' '' | 'x' ' '\n");
    scratch.run("generate g.cfg").expect(0, "York\nNew York\nNew x\n");
    scratch.parse("g.cfg --count", "New York").expect(0, "1 : New York\n");
}

#[test]
fn the_spellings_of_an_empty_head() {
    let load =
        |head| Grammar::from_text(&format!("start c\n{head} :: =v c\ngo :: v"), Notation::Mg);
    for (head, count, warnings) in
        [("∅", 1, 0), ("[]", 1, 0), ("[ ]", 1, 0), ("ɛ", 1, 1), ("\"ɛ\"", 0, 0), ("Ø", 0, 1)]
    {
        let grammar = load(head).unwrap();
        assert_eq!(grammar.parse("go").unwrap().trees().count(), count, "{head}");
        assert_eq!(grammar.warnings().len(), warnings, "{head}");
    }
}
