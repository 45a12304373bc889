use crate::show::{self, assert_complaints, read, read_files, rules};

#[test]
fn context_free_rules() {
    let text = "\u{feff}# c \\\nS -> A/B<x> 'a'\\\n  \"#\" | | ‘doesn’t’\r\n  E ->";
    let expected = [r##"[S] -> [A/B<x>] "a" "#""##, "[S] ->", r#"[S] -> "doesn’t""#, "[E] ->"];
    assert_eq!(rules("g.CFG", text), expected);
}

#[test]
fn the_start_is_the_last_given_or_the_first_mother() {
    assert_eq!(show::start(&read("g.cfg", "%start A\nS -> A\n% start S")), "[S]");
    let reading = read("g.fcfg", "S[F=a] -> A");
    assert_eq!(show::start(&reading), "[S F='a]");
    assert_eq!(reading.grammar.start.unwrap().span, reading.grammar.rules[0].mother.span);
}

#[test]
fn atoms() {
    let text = r"X[a=sg, b='sg', c=03, d='3', e=-01, f=None, g='None', h=True, i=1, j=00, -k, l='\'\x41',] ->";
    let expected = r#"[X a='sg b='sg c='3 d="3" e='-1 f='None g="None" h=+ i=+ j=- k=- l="'A"] ->"#;
    assert_eq!(rules("g.fcfg", text), [expected]);
    let vocabulary = read("g.fcfg", "X[a=1, b=0] -> Y[+b]").grammar.vocabulary;
    let numeric = |name| vocabulary.prints_as_number(vocabulary.find_feature(name).unwrap());
    assert!(numeric("a") && !numeric("b"));
}

#[test]
fn structures_lists_tags_and_variables() {
    assert_eq!(
        rules("g.fcfg", "X[F=x[F=?a], G=[]] -> Y[L=[a, ?b]] | Y[A=(1)[], B->(1), C=?c]"),
        [
            "[X F=*record* F.*name*='x F.F=?0 G=*record*] -> \
         [Y L=cons L.FIRST='a L.REST=cons L.REST.FIRST=?1 L.REST.REST=nil]",
            "[X F=*record* F.*name*='x F.F=?0 G=*record*] -> [Y A=?1 A=*record* B=?1 C=?2]",
        ]
    );
}

#[test]
fn one_slash_gives_every_structure_a_value_for_it() {
    assert_eq!(
        rules("g.fcfg", "A[F=[]] ->\nA/?x ->"),
        [
            "[A F=*record* F.*slash*=- *slash*=-] ->",
            "[A *slash*=*record* *slash*.*name*=?0 *slash*.*slash*=-] ->",
        ]
    );
    let reading = read_files(&[("g.fcfg", b"A -> 'a'")], Some("A/B"));
    assert_eq!(show::rule(&reading.grammar, &reading.grammar.rules[0]), r#"[A *slash*=-] -> "a""#);
}

#[test]
fn traps_are_named() {
    let text = "S -> A [F=1]\nS -> ?x\n[F=1] -> A\nS->'a'\nS -> A # c\n| B\nS[F=a, G=[F=a], F=b] ->\n\
        S[F=3rd] ->\nS[F=<x] ->\nS[F={a b}] ->\nS[F=(<f(a)>)] ->\nS[F->(1)] ->\n%strat S\nS -> '' 'a b'\n\
        S[F=a\nS -> 'a";
    assert_complaints(
        &read("g.fcfg", text),
        &[
            "1:8 NLTK reads features after a space",
            "2:6 a variable cannot be a category",
            "3:1 this category has no name",
            "4:2 …put a space before",
            "5:8 …a line of its own",
            "6:1 a line cannot start with `|`",
            "7:17 the feature `F` is given twice",
            "8:5 `3rd` is not a value",
            "9:5 this `<` is never closed",
            "10:8 expected `,`, `+` or `}`",
            "11:7 `f` is an individual variable",
            "12:6 no structure has the tag",
            "13:1 …did you mean `start`?",
            "14:6 warning: no token can match",
            "14:9 warning: no token can match",
            "15:2 this `[` is never closed",
            "16:6 this quote is never closed",
        ],
    );
    assert_complaints(
        &read("g.cfg", "S -> A [0.5]\nS -> A[F=x]\nS->A B"),
        &[
            "1:8 …no probabilities here",
            "2:7 a .cfg grammar has no features",
            "3:2 …put a space before",
        ],
    );
}
