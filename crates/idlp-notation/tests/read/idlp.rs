use idlp_source::testing::assert_complaints;

use crate::show::{self, read, read_files};

#[track_caller]
fn check(text: &str, expected: &[&str]) {
    assert_eq!(show::rules("g.idlp", text), expected);
}

#[test]
fn commas_make_id_rules_and_spaces_ordered_ones() {
    check("np: NP -> ^N, (Det), AP*, PP+", &["np: [NP] ~> ^[N] [Det]? [AP]* [PP]+"]);
    check("X → A B\n\n  # more\n  | A* | \"\"", &["[X] -> [A] [B]", "[X] ~> [A]*", "[X] ~>"]);
    check("X[F=a,\nG=b] -> A[\nF=a\n]\nY -> B", &["[X F=a G=b] ~> [A F=a]", "[Y] ~> [B]"]);
}

#[test]
fn strings() {
    check(r#"P -> "in  front" N ("of it")"#, &[r#"[P] -> "in" "front" [N] "of it"?"#]);
    check(r#"P -> "a b" N where "a b""#, &[r#"[P] -> "a b" [N] if ["a b"]"#]);
    check("N ->\u{a0}“New\u{a0}York” | „e\u{301}“", &[r#"[N] ~> "New York""#, r#"[N] ~> "é""#]);
    check(r##"Q -> "\"" "\\" "#" "“""##, &[r##"[Q] -> """ "\" "#" "“""##]);
    check("alias Comma = \",\"\nX -> A Comma", &[r#"[X] -> [A] ",""#]);
}

#[test]
fn names_and_keywords() {
    check("N'->3sg-verb संज्ञा N’", &["[N'] -> [3sg-verb] [संज्ञा] [N']"]);
    check("type -> start\nlp: start[F=a] -> lp", &["[type] ~> [start]", "lp: [start F=a] ~> [lp]"]);
}

#[test]
fn descriptions() {
    check(
        "X[+A, -B.C, D=a|b, E=[]] -> ?x & [F=?y] | ?y",
        &["[X A=+ B.C=- D=a|b E=top] ~> [?0 F=?1]", "[X A=+ B.C=- D=a|b E=top] ~> [?0]"],
    );
    check(
        "X[A=<>, B=<?x, ...?r>] -> Y[C=<a, ...>, D=<->]",
        &["[X A=nil B=cons B.FIRST=?0 B.REST=list B.REST=?1] ~> \
         [Y C=cons C.FIRST=a C.REST=list D=cons D.FIRST=- D.REST=nil]"],
    );
}

#[test]
fn each_use_of_an_alias_has_fresh_variables() {
    let text = "X[F=?x] -> A, A[H=C|c]\nalias A = B[G=?x]\nalias B = b[F=?x]\nalias C = a|b";
    check(text, &["[X F=?0] ~> [b F=?1 G=?2] [b F=?3 G=?4 H=a|b|c]"]);
    let variables = &read("g.idlp", text).grammar.rules[0].variables;
    assert!(!variables[0].implicit && variables[1..].iter().all(|variable| variable.implicit));
}

#[test]
fn formulas_belong_to_their_alternative() {
    check(
        "X -> A where not A and B or C => D => E, (A|B) | B",
        &["[X] ~> [A] if (((![A] & [B]) v [C]) => ([D] => [E])) if [A|B]", "[X] ~> [B]"],
    );
}

#[test]
fn types_and_precedence() {
    let text = "S -> a[F=b]\nlp a ≺ {b, \"w\"} < n in S\ntype n < S = a | b [F=n]\ntype S";
    let reading = read("g.idlp", text);
    assert_complaints(&reading, &[]);
    let grammar = &reading.grammar;
    let show = |description| show::description(grammar, description);
    let types = grammar.types.iter().map(|declaration| {
        let above: String = declaration.supertypes.iter().map(|&t| show::ty(grammar, t)).collect();
        format!("{}<{above}{}", show::ty(grammar, declaration.ty), show(&declaration.constraint))
    });
    assert_eq!(types.collect::<Vec<_>>(), ["n<S[F=n]", "a<n[]", "b<n[]", "S<[]"]);
    let pairs = grammar
        .precedences
        .iter()
        .map(|lp| show(&lp.before) + &show(&lp.after) + &show(lp.scope.as_ref().unwrap()));
    let expected = ["[a][b][S]", "[a][\"w\"][S]", "[b][n][S]", "[\"w\"][n][S]"];
    assert_eq!(pairs.collect::<Vec<_>>(), expected);
}

#[test]
fn every_statement_reports_its_own_error() {
    let text = "strat S\nS -> A, B C\nS -> A[F=x\nS -> 'a'\nS -> \"a\nS ->\nhead F\nS -> A/B\n\
        lp A[F=?x] < B\nS -> A where A|B\nS -> A\n  T -> B\n| C\nS -> A [F=x]\nE -> E + T\n\
        S[F=a|b[G=c]] -> A\n\"s\" -> A\nmeta m: A -> ... ==> B -> ...\nS -> A\n start S";
    assert_complaints(
        &read("g.idlp", text),
        &[
            "1:1 unknown statement `strat` (did you mean `start`?)",
            "2:11 this alternative mixes commas and spaces",
            "3:7 this `[` is never closed",
            "4:6 expected a daughter…double quotes",
            "5:6 this string is never closed",
            "6:5 expected a daughter…empty rule",
            "9:8 a variable cannot stand in an `lp`",
            "10:15 this `|` is ambiguous",
            "12:5 expected the end of the rule…indented",
            "13:1 a statement cannot start with `|`",
            "14:8 warning: after a space",
            "15:8 this `+` stands apart",
            "16:7 `|` joins only types",
            "17:1 a category must stand here",
            "20:2 warning: `start` is read as a daughter",
        ],
    );
    assert_complaints(&read("g.idlp", "# nothing\n"), &["1:1 the grammar has no rules"]);
}

#[test]
fn misspelt_names_get_suggestions() {
    let text = "type noun [CASE=top]\nalias Object = noun\nnuon[case=noun] -> Objet | noun";
    assert_complaints(
        &read("g.idlp", text),
        &[
            "3:1 undeclared type `nuon` (did you mean `noun`?)",
            "3:6 undeclared feature `case` (did you mean `CASE`?)",
            "3:20 undeclared type `Objet` (did you mean `Object`?)",
        ],
    );
    assert_complaints(&read("g.idlp", "type a = b, c\nb -> c"), &["1:11 expected the end"]);
}

#[test]
fn faulty_aliases() {
    let text =
        "alias A = B\nalias B = A\nalias A = c\nalias top = c\nalias V = [F=?x]\nlp V < c\nS -> A";
    assert_complaints(
        &read("g.idlp", text),
        &[
            "2:11 the alias `A` is defined in terms of itself",
            "3:7 the alias `A` is defined twice",
            "4:7 `top` is already a type",
            "6:4 a variable cannot stand",
        ],
    );
}

#[test]
fn includes_are_relative_and_read_once() {
    let reading = read_files(
        &[
            ("d/g.idlp", b"include \"sub/a.idlp\"\ninclude \"sub/../sub/b.idlp\"\nstart S\nS -> A"),
            ("d/sub/a.idlp", b"include \"b.idlp\"\nstart A\nA -> B"),
            ("d/sub/b.idlp", b"B -> \"b\""),
        ],
        None,
    );
    assert_complaints(&reading, &[]);
    let files = reading.grammar.rules.iter().map(|rule| reading.sources.location(rule.span).file);
    assert_eq!(files.collect::<Vec<_>>(), ["d/g.idlp", "d/sub/a.idlp", "d/sub/b.idlp"]);
    assert_eq!(show::start(&reading), "[S]");
}

#[test]
fn faulty_includes() {
    let main: &[u8] = b"include \"a\"\ninclude \"gone\"\ntype S\nS -> Elsewhere";
    assert_complaints(
        &read_files(&[("g.idlp", main), ("a", b"include \"./g.idlp\"")], None),
        &["2:9 cannot include `gone`", "1:9 a file includes itself: g.idlp -> a -> g.idlp"],
    );
}

#[test]
fn another_start() {
    let with = |start| read_files(&[("g.idlp", b"start S\nS -> Noun\nNoun -> \"n\"")], Some(start));
    assert_eq!(show::start(&with("Noun[+F]")), "[Noun F=+]");
    let misspelt = with("Nuon");
    assert_complaints(&misspelt, &["1:1 no rule makes a `Nuon` (did you mean `Noun`?)"]);
    assert_eq!(misspelt.sources.location(misspelt.diagnostics[0].span).file, "--start");
    assert_complaints(&with(""), &["1:1 expected a category"]);
}

#[test]
fn an_undeclared_value_is_reported_once_with_what_its_feature_allows() {
    let text = "V[SUBCAT=trans] -> V[SUBCAT=trans] | V[SUBCAT=intt, AUX=yes]\n\
        type V [SUBCAT=subcat, AUX=bool]\ntype subcat = intr | tr\ntype ditr < tr";
    assert_complaints(
        &read("g.idlp", text),
        &[
            "1:10 undeclared type `trans` (in 2 places) (`SUBCAT` allows `subcat`, `intr`, `tr`, `ditr`)",
            "1:47 undeclared type `intt` (did you mean `intr`? `SUBCAT` allows",
            "1:57 undeclared type `yes` (`AUX` allows `bool`, `+`, `-`; to keep this spelling, add `alias yes = +`)",
        ],
    );
}
