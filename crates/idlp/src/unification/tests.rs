use std::collections::HashSet;

use crate::{Features, Grammar, Notation};

const TYPED: &str = r#"
type num
type sg < num
type du < num
type pl < num
type agr [NUM=num]
type sign [AGR=agr, ORTH=string]
type nominal < sign
type verbal < sign
type gerund < nominal, verbal
type infinitive < nominal, verbal
gerund[AGR.NUM=sg|du] -> "parsing"
"#;

fn plain(text: &str) -> Features {
    Features::from_text(text).unwrap()
}

fn unified(left: &Features, right: &Features) -> String {
    left.unify(right).unwrap().map_or_else(|clash| clash.to_string(), |both| both.to_string())
}

#[test]
fn a_failure_gives_the_path_and_both_values() {
    for (left, right, result) in [
        ("[A=?x, B=?x]", "[A.F=a, B.G=b]", "[A=?1&[F=a, G=b], B=?1]"),
        ("[A.N=sg[F=a]]", "[A.N=pl]", "`A.N` cannot be both `sg[F=a]` and `pl`"),
        ("[A=?x, B=?x]", "[A=a, B=b]", "`B` cannot be both `a` and `b`"),
        ("[A=+]", "[A.F=a]", "`A` cannot be both `+` and `[F=a]`"),
        ("NP", "VP", "a value cannot be both `NP` and `VP`"),
        ("[A=a|b|c]", "[A=c|d]", "[A=c]"),
        (r"[S=`\x.f(x)`]", r"[S=`\y.f(y)`]", r"[S=<\x.f(x)>]"),
    ] {
        assert_eq!(unified(&plain(left), &plain(right)), result);
    }
    let cycle = plain("[A=?x, B=?x]").unify(&plain("[A=?y, B.F=?y]")).unwrap();
    assert_eq!(cycle.unwrap_err().path(), None);
}

#[test]
fn a_trees_features_obey_the_types_of_its_grammar() {
    let grammar = Grammar::from_text(TYPED, Notation::Idlp).unwrap();
    let read = |text| grammar.features(text).unwrap();
    let root = grammar.parse("parsing").unwrap().tree(0).unwrap().unwrap().root().features();
    assert_eq!(root, read("gerund[AGR.NUM=du|sg]"));
    assert!(plain("verbal").subsumes(&root).unwrap() && !root.subsumes(&read("verbal")).unwrap());
    let more = plain(r#"[AGR.NUM=du|pl, ORTH="new"]"#);
    assert_eq!(unified(&root, &more), r#"gerund[AGR=agr[NUM=du], ORTH="new"]"#);
    assert_eq!(unified(&read("nominal"), &read("verbal")), "nominal&verbal");
    assert!(root.unify(&plain("[CASE=nom]")).is_err());
    assert_eq!(grammar.features("sign[AGR.NUM=sgg]").unwrap_err().diagnostics()[0].column(), 14);
}

#[test]
fn the_text_reads_back() {
    let grammar = "S[SEM=<\\x.(dog(x) & -bark(x))>, N=-3, L=[a, 'b c'], T=(a, b), X=NP[+WH]]/NP -> 'a'\n\
                   % start S/NP";
    let fcfg = Grammar::from_text(grammar, Notation::Fcfg).unwrap();
    let root = fcfg.parse("a").unwrap().tree(0).unwrap().unwrap().root().features();
    let texts = [
        "[]",
        "[A=[]]",
        "'PRP$'['--F'='a|b', G='''']",
        "a|b",
        r#"b|a&[F="x|\""|"y", G=<+, ->, H=+|c]"#,
        "[A=<a, ...?r>, B=?r, C=<a, ...>, D=<>]",
        "[A=`f(?x)`, B=`g(?x)`]",
    ];
    for value in texts.map(plain).into_iter().chain([root]) {
        let again = plain(&value.to_text());
        assert_eq!(again.to_text(), value.to_text());
        assert!(again.subsumes(&value).unwrap() && value.subsumes(&again).unwrap(), "{value}");
    }
    for faulty in ["", "[A=", "a b", "'a", "[A=a, A=b]", "?x&[A=?x]", "[A=`f(?x)`, B=?x]", "$1"] {
        assert!(!Features::from_text(faulty).unwrap_err().diagnostics().is_empty(), "{faulty}");
    }
}

#[test]
fn equality_unification_and_subsumption_agree() {
    let values = ["[]", "a", "a|b", "b|a", "b", "?x", "[F=a]", "?x&[F=a]", "<a>"];
    let pairs = values.iter().flat_map(|a| values.map(|b| plain(&format!("[A={a}, B={b}]"))));
    let all: Vec<_> = pairs.collect::<HashSet<_>>().into_iter().collect();
    for (a, b) in all.iter().flat_map(|a| all.iter().map(move |b| (a, b))) {
        let both = a.unify(b).unwrap().ok();
        assert_eq!(both, b.unify(a).unwrap().ok());
        assert_eq!(a.subsumes(b).unwrap(), both.as_ref() == Some(b), "{a:#} and {b:#}");
    }
}

#[test]
fn a_derived_type_reads_back_whatever_its_members_are_called() {
    for (text, member, other) in [
        ("[F=a|'S|<VP>']", "[F='S|<VP>']", "[F=S]"),
        ("[F=a|'A&B']", "[F='A&B']", "[F=A]"),
        ("[F=a|'\"'|b]", "[F=b]", "[F=c]"),
        ("[F=a|\"b|c\"]", "[F=\"b|c\"]", "[F=b]"),
        ("[F=a|'b′ c']", "[F='b′ c']", "[F=b]"),
        ("[F=not a]", "[F=b]", "[F=a]"),
        ("[F=not (a|'b|c')]", "[F=b]", "[F='b|c']"),
        ("[F=not a & [G=x]]", "[F=b[G=x]]", "[F=a[G=x]]"),
    ] {
        let value = plain(text);
        assert!(value.subsumes(&plain(member)).unwrap(), "{text}");
        assert!(value.unify(&plain(other)).unwrap().is_err(), "{text}");
    }
}
