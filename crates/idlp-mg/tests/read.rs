use std::path::Path;

use idlp_mg::Reading;
use idlp_mg::model::Feature;
use proptest::prelude::*;

fn statements(reading: Reading) -> Vec<String> {
    assert!(!reading.has_errors(), "{:?}", reading.diagnostics);
    let lexicon = reading.grammar;
    let list = |features: &[Feature]| {
        features.iter().map(Feature::to_string).collect::<Vec<_>>().join(" ")
    };
    let entries =
        lexicon.entries.iter().map(|e| format!("{}: {}", e.tokens.join("|"), list(&e.features)));
    let adjunctions = lexicon.adjunctions.iter();
    let adjunctions =
        adjunctions.map(|a| format!("{} {:?} of {}", list(&a.modifier), a.side, list(&a.host)));
    entries.chain(adjunctions).chain(lexicon.starts.iter().map(|(name, _)| name.clone())).collect()
}

/// Checks the marked text and a part of the message of every diagnostic.
#[track_caller]
fn faults(name: &str, text: &str, expected: &[(&str, &str)]) {
    let reading = read(name, text);
    let found = reading.diagnostics.iter().map(|d| (reading.sources.text(d.span), &d.message));
    let found: Vec<_> = found.collect();
    let agrees = found.iter().zip(expected).all(|(a, b)| a.0 == b.0 && a.1.contains(b.1));
    assert!(agrees && found.len() == expected.len(), "{found:#?}");
}

#[test]
fn plain_statements() {
    let text = "start c # the goal\nstart d c\nstart::=n d -wh\n::=v +wh c\nε :: d= =>v v<= c\n\
        New York :: a==> <==b d\n\"C#\" '::' \"ε\" :: n\n's :: d' # it's\ne\u{301} >> :: n\n\
        a>>n\nd -k << p -f\n";
    let expected = [
        "start: =n d -wh",
        ": =v +wh c",
        ": d= =>v v<= c",
        "New|York: a==> <==b d",
        "C#|::|ε: n",
        "'s: d'",
        "é|>>: n",
        "a Left of n",
        "p -f Right of d -k",
        "c",
        "d",
    ];
    assert_eq!(statements(read("g.mg", text)), expected);
}

#[test]
fn prolog_statements() {
    let text = ":- op(500, xfy, ::). :- encoding(utf8).\r\n/* [x]::[y].\n */ []::[=>'T',+wh,'C'].\
        ['-s',s]::[v==>,<==w,x<=,'T']. % [no]::[n].\n['it''s',\"a b\",1,2.5,?,'%\\xe9\\']::[n,-k].\n\
        ['A']>>[n]. [n,-k]<<[p].\nstartCategory('C'). startCategory(n).";
    let expected = [
        ": =>T +wh C",
        "-s|s: v==> <==w x<= T",
        "it's|a|b|1|2.5|?|%é: n -k",
        "A Left of n",
        "p Right of n -k",
        "C",
        "n",
    ];
    assert_eq!(statements(read("g.pl", text)), expected);
}

#[test]
fn prolog_words_are_neither_operators_nor_numbers() {
    let text = "[mod,is,007,1st,'-',-,::,!]::[='-',table]. startCategory (table).";
    assert_eq!(statements(read("g.pl", text)), ["mod|is|007|1st|-|-|::|!: =- table", "table"]);
    let expected = [("b", "expected `,` or `]`"), ("==d", "not a feature"), (":", "`::`")];
    faults("g.pl", "[a b]::[d]. [a]::[==d,d]. [a]:[d].", &expected);
}

#[test]
fn ill_formed_statements_are_all_reported() {
    let text = "start cp\na :: =d +k\nb :: -k d n =v +f\nc :: CP\nc::CP\n=a >> n v\nn <<\n";
    let expected = [
        ("cp", "no entry has"),
        ("=d +k", "no category"),
        ("-k", "licensee"),
        ("n", "second category"),
        ("=v", "selector"),
        ("+f", "licensor"),
        ("c::CP", "repeated"),
        ("=a", "modifier must start"),
        ("v", "only licensees"),
        ("<<", "modifier of this adjunction is missing"),
    ];
    faults("g.mg", text, &expected);
    assert_eq!(read("g.mg", text).diagnostics[0].help.as_deref(), Some("did you mean `CP`?"));
}

#[test]
fn plain_syntax_errors() {
    let text = "a : d\nb :: ==d d-wh =\nε c :: d\n\"d :: d\nstart\nstart =c\n";
    let expected = [
        ("a : d", "no `::`"),
        ("==d", "marks"),
        ("d-wh", "`-`"),
        ("=", "no name"),
        ("ε", "beside"),
        ("\"", "not closed"),
        ("start", "needs a category"),
        ("=c", "not a category"),
    ];
    faults("g.mg", text, &expected);
    let long = format!(":: {}c", "=d ".repeat(500));
    faults("g.mg", &long, &[(&long, "limit of 500")]);
}

#[test]
fn prolog_syntax_errors() {
    let text = ":- op(1,fx,=)\n[John]::[=D,d].\n[-s,'']::[d=,v].\nfoo(x).\n[a]::[d] :- b.\n\
        ['b]::[d].\n[c]::[]. /* open";
    let expected = [
        (")", "full stop"),
        ("John", "variable"),
        ("D", "variable"),
        ("-s", "not a word"),
        ("''", "empty"),
        ("d=", "not a feature"),
        ("foo", "expected an entry"),
        (":-", "full stop"),
        ("'", "not closed"),
        ("[]", "no category"),
        ("/*", "never closed"),
    ];
    faults("g.pl", text, &expected);
}

#[test]
fn the_start_may_come_from_outside() {
    faults("g.mg", "a :: d", &[("", "no start category")]);
    faults("g.pl", "% nothing", &[("", "no entries")]);
    for start in ["D", "'D'"] {
        let reading = read_from("g.pl", b"[a]::['D']. startCategory(c).", Some(start));
        assert_eq!(statements(reading), ["a: D", "D"]);
    }
}

#[test]
fn a_capitalised_prolog_word_is_a_word() {
    let text = "startCategory(d). [Mina]::[d].";
    assert_eq!(statements(read("g.pl", text)), ["Mina: d", "d"]);
    faults("g.pl", text, &[("Mina", "read as a word")]);
    faults("g.pl", "startCategory(d). [_]::[d].", &[("_", "match anything")]);
}

#[test]
fn ermolaevas_notation_is_known_by_its_semicolons() {
    let text = "/start/\nt;\n/Lee :: d;\nsees :: =d *k t; /covert/\n:: d -k;";
    assert_eq!(statements(read("g.mg", text)), ["sees: =d *k t", ": d -k", "t"]);
    faults("g.mg", text, &[(";", "Ermolaeva")]);
    faults("g.mg", "t;\na :: t/d", &[(";", "Ermolaeva"), ("a :: t", "`;` is missing")]);
    let own = "/ :: s/d\n;/ :: k* # so;\nstart k*";
    assert_eq!(statements(read("g.mg", own)), ["/: s/d", ";/: k*", "k*"]);
}

#[test]
fn the_selectors_of_mgp_point_the_other_way() {
    let text = "::v= c\nsees::d= =d v\n#::=d d= v\nε::d\n\"::d";
    let reading = idlp_mg::read_mgp(Path::new("g.mg"), text.as_bytes(), Some("c"));
    assert_eq!(
        statements(reading),
        [": =v c", "sees: =d =d v", "#: d= =d> v", ": d", "\": d", "c"]
    );
    faults("g.mg", "::v= c", &[("", "no start"), ("::v= c", "minimalist-grammar-parser")]);
    faults("g.mg", "start c\n::v= c", &[]);
}

proptest! {
    #![proptest_config(idlp_source::seeded!(500))]

    #[test]
    fn any_text_gives_a_lexicon_or_a_placed_error(
        text in "(::|>>|<<|:-|/\\*|start|[\\[\\]'\"“’=+*/;.,%#\\\\ \nεaXxu1-]){0,30}"
    ) {
        for name in ["g.mg", "g.pl"] {
            let reading = read(name, &text);
            for diagnostic in &reading.diagnostics {
                prop_assert!(reading.sources.render(diagnostic, false).contains(name));
            }
            prop_assert!(reading.has_errors() || !reading.grammar.starts.is_empty());
        }
    }
}

fn read_from(name: &str, bytes: &[u8], start: Option<&str>) -> Reading {
    let read = if name.ends_with(".pl") { idlp_mg::read_prolog } else { idlp_mg::read_plain };
    read(Path::new(name), bytes, start)
}

fn read(name: &str, text: &str) -> Reading {
    read_from(name, text.as_bytes(), None)
}

#[test]
fn the_shorthand_of_papers_gets_a_warning() {
    for (words, marked, message) in [
        ("cat, dog", "cat,", "not as a list"),
        ("cat,dog", "cat,dog", "not as a list"),
        ("{cat, dog}", "{cat,", "not as a list"),
        ("the | a", "|", "not as a list"),
        ("the/a", "the/a", "not as a list"),
        ("(1) the", "(1)", "first token"),
        ("(3b) the", "(3b)", "first token"),
        ("2. the", "2.", "first token"),
        ("0.5 the", "0.5", "first token"),
        ("e", "e", "spoken word"),
        ("<e>", "<e>", "spoken word"),
        (r"$\epsilon$", r"$\epsilon$", "spoken word"),
    ] {
        faults("g.mg", &format!("start n\n{words} :: n"), &[(marked, message)]);
        faults("g.mg", &format!("start n\n\"{words}\" :: n"), &[]);
    }
    for words in [",", "/", "1,000", "7", "New York", "nan bread", "e pur"] {
        faults("g.mg", &format!("start n\n{words} :: n"), &[]);
    }
}

#[test]
fn the_signs_of_papers_get_their_own_help() {
    for (features, help) in [("n −case", "hyphen"), ("n –case", "hyphen"), ("≈n", "a >> n")] {
        let found = read("g.mg", &format!("start n\nold :: {features}")).diagnostics;
        assert!(format!("{found:?}").contains(help), "{found:?}");
    }
}
