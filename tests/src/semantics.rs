//! Terms as feature values: lambda terms, tuples and sets.

use std::fs;
use std::path::Path;

use idlp::{ErrorKind, Grammar, Notation, Options, Strategy, Target};

use crate::suites::{corpora, files};

#[track_caller]
fn load(text: &str, notation: Notation) -> Grammar {
    Grammar::from_text(text, notation).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The root's `SEM` in each tree, sorted.
fn meanings(grammar: &Grammar, sentence: &str) -> Vec<String> {
    let forest = grammar.parse(sentence).unwrap_or_else(|error| panic!("{sentence}: {error}"));
    let meaning = |tree: Result<idlp::Tree, idlp::Error>| {
        let root = tree.unwrap().root().features();
        root.get("SEM").or(root.get("sem")).map_or_else(String::new, |value| value.to_string())
    };
    let mut meanings: Vec<_> = forest.trees().map(meaning).collect();
    meanings.sort();
    meanings
}

#[track_caller]
fn means(notation: Notation, rules: &str, sentence: &str, expected: &[&str]) -> Grammar {
    let start = if notation == Notation::Fcfg { "% start S" } else { "start S" };
    let grammar = load(&format!("{start}\n{}", rules.replace("; ", "\n")), notation);
    assert_eq!(meanings(&grammar, sentence), expected, "{rules}");
    grammar
}

/// `expand` gives the nested structures of `.fcfg` a type.
fn without_records(meanings: Vec<String>) -> Vec<String> {
    meanings.iter().map(|text| text.replace("record[", "[")).collect()
}

/// Numbers `z1`, `z2` and so on in the order in which they stand.
fn renumbered(text: &str) -> String {
    let mut seen = Vec::new();
    let pieces = text.split_inclusive(|c: char| !c.is_alphanumeric()).map(|piece| {
        let word = piece.trim_end_matches(|c: char| !c.is_alphanumeric());
        if word.strip_prefix('z').is_none_or(|digits| digits.parse::<u32>().is_err()) {
            return piece.to_owned();
        }
        seen.extend((!seen.contains(&word)).then_some(word));
        format!(
            "z{}{}",
            seen.iter().position(|other| *other == word).unwrap() + 1,
            &piece[word.len()..]
        )
    });
    pieces.collect()
}

/// The same after sorting a set. The sets of the corpus hold `bo(…)` alone, and a `CORE` after
/// them fixes the order of the variables.
fn canonical(text: &str) -> String {
    let Some((set, rest)) = text.strip_prefix("[BO={").and_then(|text| text.split_once('}')) else {
        return renumbered(text);
    };
    let text = renumbered(&format!("{rest}, {set}"));
    let mut parts: Vec<_> = text.split(", bo(").collect();
    parts[1..].sort_unstable();
    parts.join(", bo(")
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_meanings_are_nltks() {
    let tables = ["book", "sample"].iter().flat_map(|name| files(&corpora("nltk").join(name)));
    let (mut grammars, mut lines) = (0, 0);
    for table in tables.filter(|path| !path.ends_with("drt.fcfg.sem.tsv")) {
        let Some(path) = table.to_str().unwrap().strip_suffix(".sem.tsv") else { continue };
        let (grammar, text) = (Grammar::load(path).unwrap(), fs::read_to_string(&table).unwrap());
        let expanded = load(&grammar.expand(Target::Idlp).unwrap(), Notation::Idlp);
        let rows: Vec<_> = text.lines().map(|line| line.split_once('\t').unwrap()).collect();
        for rows in rows.chunk_by(|a, b| a.0 == b.0) {
            let found = meanings(&grammar, rows[0].0);
            assert_eq!(without_records(meanings(&expanded, rows[0].0)), found, "{path}, expanded");
            let mut found: Vec<_> = found.iter().map(|text| canonical(text)).collect();
            for (sentence, expected) in rows {
                let at = found.iter().position(|found| *found == canonical(expected));
                found.remove(at.unwrap_or_else(|| {
                    panic!("{path}: {sentence}: {expected} is not in {found:#?}")
                }));
            }
            // The tables leave out what is ill-typed, which shows as a variable or a formula with arguments.
            let is_ill_typed = |text: &String| text.contains(")(");
            assert!(found.iter().all(is_ill_typed), "{path}: {}: also {found:#?}", rows[0].0);
        }
        (grammars, lines) = (grammars + 1, lines + rows.len());
    }
    assert_eq!((grammars, lines), (13, 137));
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_grammars_that_are_refused_say_why() {
    for (path, place, cause) in [
        ("book/drt.fcfg", "drt.fcfg:", "DRT values are not supported"),
        ("sample/chat80.fcfg", "chat80.fcfg:19:", "old logic syntax"),
    ] {
        let error = Grammar::load(corpora("nltk").join(path)).unwrap_err();
        assert!(error.diagnostics().iter().any(|first| first.message().contains(cause)), "{error}");
        assert!(error.to_string().contains(place), "{error}");
    }
}

#[test]
fn the_example_grammar_has_these_meanings_however_it_is_run() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../grammars/montague.idlp");
    let grammar = Grammar::load(path).unwrap();
    assert!(grammar.check().is_empty(), "{:?}", grammar.check());
    let rewritten = [grammar.expand(Target::Idlp), grammar.cluster()];
    let rewritten = rewritten.map(|text| load(&text.unwrap(), Notation::Idlp));
    let strategies = ["idlp-earley", "left-corner"]
        .map(|name| grammar.with_strategy(&Strategy::built_in(name).unwrap()).unwrap());
    for (sentence, expected) in [
        ("Kim sleeps", "sleep(kim)"),
        (
            "every old dog chased a cat",
            "all x.((old(x) & dog(x)) -> exists z1.(cat(z1) & chase(x,z1)))",
        ),
        ("Kim was chased", "exists x.chase(x,kim)"),
        ("Kim was fed by no dog", "-exists x.(dog(x) & feed(x,kim))"),
        ("Kim did not chase Sandy", "-chase(kim,sandy)"),
        ("a dog that chased Kim sleeps", "exists x.(dog(x) & chase(x,kim) & sleep(x))"),
        (
            "every dog that Kim fed was not chased",
            "all x.((dog(x) & feed(kim,x)) -> -exists z1.chase(z1,x))",
        ),
    ] {
        for grammar in [&grammar].into_iter().chain(&rewritten).chain(&strategies) {
            assert_eq!(meanings(grammar, sentence), [expected]);
        }
    }
    let explanation = grammar.explain("every dogs sleep", &Options::new()).unwrap();
    assert!(explanation.to_string().contains("NUM"), "{explanation}");
    assert!(
        grammar.expand(Target::Fcfg).unwrap_err().to_string().contains("terms are written only")
    );
}

/// NLTK 3.10 gives each of these as many trees.
#[test]
fn terms_are_compared_and_filled_in_but_never_bound() {
    let fcfg = |rules, expected| means(Notation::Fcfg, rules, "a", expected);
    fcfg(r"S -> A[X=<\y.foo(y)>]; A[X=<\x.foo(x)>] -> 'a'", &[""]);
    fcfg(r"S -> A[X=<\y.foo(y)>]; A[X=<\x.foo(y)>] -> 'a'", &[]);
    fcfg(r"S -> A; A[X=<\x.foo(x)>] -> 'a'; A[X=<\y.foo(y)>] -> 'a'", &[""]);
    fcfg("S -> A[X={a, b}]; A[X={b+a+b}] -> 'a'", &[""]);
    fcfg("S -> A[X=(a, b)]; A[X=(b, a)] -> 'a'", &[]);
    fcfg("S -> A[X=(3)]; A[X=('3')] -> 'a'", &[]);
    fcfg("S -> A[X=([F=a])]; A[X=([F=a])] -> 'a'", &[""]);
    fcfg("S -> A[X=(?a)]; A[X=(b)] -> 'a'", &[]);
    fcfg("S -> A[X=(?a)]; A[X=(?a)] -> 'a'", &[]);
    fcfg("S -> A[X=?a, Y=?a]; A[X=(?b), Y=(?b)] -> 'a'", &[""]);
    fcfg("S -> B[X=?a] A[Y=(?a, b)]; B[X=a] ->; A[Y=(a, b)] -> 'a'", &[]);
    fcfg("S[SEM=?r] -> A[X=<kim>, R=?r]; A[X=?x, R=<foo(?x)>] -> 'a'", &["foo(kim)"]);
    fcfg("S -> A[X=<kim>, R=<foo(kim)>]; A[X=?x, R=<foo(?x)>] -> 'a'", &[]);
    fcfg("S[SEM=(?a+b)] -> A[X=?a]; A[X=[F=c]] -> 'a'", &["([F=c], b)"]);
    fcfg("S[SEM=(?a+b)] -> A[X=?a]; A -> 'a'", &["(?v1+b)"]);
    fcfg(
        "S[SEM=<foo(?a)>] -> A[X=?a]; S[SEM=<foo(kim)>] -> A[X=<kim>]; A[X=<kim>] -> 'a'",
        &["foo(kim)"],
    );
}

#[test]
fn a_daughter_is_matched_with_the_value_of_a_term() {
    let rules = r"S[SEM=?s] -> B[SEM=<walk(kim)>, COPY=?s]; B[SEM=<?f(kim)>, COPY=<?f(sandy)>] -> A[SEM=?f]; A[SEM=<\x.walk(x)>] -> 'a'; A[SEM=<run>] -> 'a'";
    let grammar = means(Notation::Fcfg, rules, "a", &["walk(sandy)"]);
    assert!(grammar.check().is_empty(), "{:?}", grammar.check());
}

#[test]
fn a_term_keeps_its_own_bound_names() {
    let rules = r"S[SEM=<\x.foo(x)>] -> 'a'; S[SEM=<\y.foo(y)>] -> 'b'";
    means(Notation::Fcfg, rules, "b", &[r"\y.foo(y)"]);
}

#[test]
fn each_use_of_a_rule_has_its_own_fresh_variables() {
    let rules = "S[SEM=[CORE=<see(?a,?b)>, STORE={?s+?t}]] -> A[X=?a, S=?s] A[X=?b, S=?t]; A[X=<@x>, S={<bo(@x)>}] -> 'a'";
    let expected = ["[CORE=<see(z1,z2)>, STORE={bo(z1), bo(z2)}]"];
    let grammar = means(Notation::Fcfg, rules, "a a", &expected);
    assert_eq!(
        without_records(meanings(
            &load(&grammar.expand(Target::Idlp).unwrap(), Notation::Idlp),
            "a a"
        )),
        expected
    );
}

#[test]
fn idlp_grammars_take_terms_and_expand_keeps_them() {
    for (rules, expected) in [
        (
            r#"S[SEM=`walk(?n, ?w)`] -> A[N=?n, W=?w]; A[N=kim, W="New York"] -> "a""#,
            "walk(kim,New York)",
        ),
        (
            r#"S[SEM=`[?x + "c d" + ['all']]`] -> A[X=?x]; A[X=`[a, {b}]`] -> "a""#,
            "(a, {b}, c d, all)",
        ),
        (r#"S[SEM=`?f(kim)`, F=?f & `\x.run(x)`] -> "a""#, "run(kim)"),
        (r#"S[SEM=`-?p`{?p & `?f-1(kim)`}] -> A[F=?f-1]; A[F=`run`] -> "a""#, "-run(kim)"),
        (r#"S[SEM=?s & `?f(kim)`] -> A[F=?f], B[G=?s]*; A[F=`run`] -> "a"; B -> "b""#, "run(kim)"),
        (
            r#"alias New = [SEM=`one(@x)`]; S[SEM=`?a & ?b`] -> A[SEM=?a] B[SEM=?b]; A & New -> "a"; B & New -> """#,
            "(one(z1) & one(z2))",
        ),
        (
            r#"S -> A, B; principle S[SEM=`?f(?x)`] -> A[SEM=?f], B[SEM=?x]; lp A < B; A[SEM=`run`] -> "a"; B[SEM=`kim`] -> """#,
            "run(kim)",
        ),
        (
            r#"S[SEM=?s] -> B[SEM=?s & `run(kim)`]; B[SEM=`run(?x)`] -> A[X=?x]; A -> "a"; fcr A => [X=`kim`]"#,
            "run(kim)",
        ),
        (
            r#"S[SEM=?s] -> B[+M, SEM=?s]; B[-M, SEM=`?f(kim)`] -> A[F=?f]; A[F=`run`] -> "a"; meta B[SEM=?old] -> ... ==> B[+M, SEM=`-?old`] -> ..."#,
            "-run(kim)",
        ),
        ("S[SEM=`P(a) &\n    Q(a)`] -> \"a\"", "(P(a) & Q(a))"),
    ] {
        let grammar = means(Notation::Idlp, rules, "a", &[expected]);
        let expanded = grammar.expand(Target::Idlp).unwrap();
        assert_eq!(meanings(&load(&expanded, Notation::Idlp), "a"), [expected], "{expanded}");
    }
    let derived = r#"S[SEM=`?a & ?b`] -> A[+M, X=?a, Y=?b]; A[-M, X=`one(@x)`, Y=`two(@x)`] -> "a"; meta A[-M] -> ... ==> A[+M] -> ..."#;
    let expanded =
        means(Notation::Idlp, derived, "a", &["(one(z1) & two(z1))"]).expand(Target::Idlp);
    assert_eq!(meanings(&load(&expanded.unwrap(), Notation::Idlp), "a"), ["(one(z1) & two(z1))"]);
    let repeated = r#"S[SEM=?s & `?f(kim)`] -> A[F=?f] B[G=?s]*; A[F=`run`] -> "a"; B -> "b""#;
    means(Notation::Idlp, repeated, "a b b", &["run(kim)"]);
}

#[test]
fn a_term_out_of_place_is_an_error() {
    for (text, cause) in [
        ("S[F=`a(b]", "never closed"),
        ("S[F=`P(a`] -> A", "expected `,` or `)`"),
        ("S -> A & `a`", "not a term"),
        ("S[F=`a`|b] -> A", "joins only types"),
        ("S[F=`P(?x)` & [G=a]] -> A", "cannot be both"),
        ("S[F=[G=a] & `P(?x)`] -> A", "cannot be both"),
        ("S[F=`P(?x)`{?y & a}] -> A", "a variable of the term"),
        ("S -> A, B\nlp A[F=`a`] < B", "a term cannot stand in an `lp`"),
        ("S -> A\nfcr A => [F=`P(?x)`]", "cannot stand in an FCR"),
        ("type S [F=`P(@x)`]\nS -> S", "the constraint of a type"),
        ("type S [F=bool]\nS[F=`a`] -> S", "cannot be both"),
        (r"S[F=`(\P.P(P))(\P.P(P))`] -> A", "steps of reduction"),
    ] {
        let error = Grammar::from_text(text, Notation::Idlp).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
    let pattern = load("start S\nS -> A[F=`P(?x)`, G=?x]\nA -> \"a\"", Notation::Idlp).check();
    assert!(pattern.iter().any(|warning| warning.message().contains("never bound")), "{pattern:?}");
}

#[test]
fn a_reduction_that_runs_away_is_a_limit_and_not_a_failure() {
    for (function, words) in
        [(r"\P.P(P)", 2), (r"\P.-P(P)", 2), (r"\x.pair(x,x)", 30), (r"\x.-----x", 120)]
    {
        let text = format!(
            "% start S\nS[SEM=<?f(?x)>] -> A[SEM=?f] S[SEM=?x]\nS[SEM=<{function}>] -> 'b'\nA[SEM=<{function}>] -> 'a'"
        );
        let error = load(&text, Notation::Fcfg).parse(&("a ".repeat(words - 1) + "b")).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{function}: {error}");
    }
}
