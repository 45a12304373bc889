//! Tables and lexical rules against an oracle that spells everything out, both with a lexicon that
//! is small and with one that is analysed on demand.

use std::cell::Cell;
use std::collections::BTreeSet;

use idlp::{Error, Grammar, Input, Loader, Options, Target};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::random;

/// With `is_large`, the grammar gets enough idle entries not to be spelt out.
fn load(text: &str, table: &str, is_large: bool) -> Result<Grammar, Error> {
    let idle: String = (0..3001).map(|number| format!("z{number}\n")).collect();
    let more = if is_large { "\nlexicon \"idle.csv\": Idle -> \"$word\"" } else { "" };
    Loader::new().load_with("g.idlp", |path| {
        Ok(match path.to_str() {
            Some("g.idlp") => format!("{text}{more}"),
            Some("idle.csv") => format!("word\n{idle}"),
            _ => table.to_owned(),
        }
        .into_bytes())
    })
}

#[track_caller]
fn counts(text: &str, table: &str, items: &[(u64, &str)]) {
    for is_large in [false, true] {
        let grammar = load(text, table, is_large).unwrap_or_else(|error| panic!("{error}"));
        for &(count, sentence) in items {
            assert_eq!(grammar.parse(sentence).unwrap().count(), count, "{sentence} {is_large}");
        }
    }
}

type Respell = fn(&str) -> Option<String>;

/// Each alternative as it is written, and what it does. `?p` is apart.
const PAIRS: [(&str, Respell); 9] = [
    (r#""*" => "*a""#, |word| Some(format!("{word}a"))),
    (r#""*" => "b*""#, |word| Some(format!("b{word}"))),
    (r#""*a" => "*""#, |word| word.strip_suffix('a').map(str::to_owned)),
    (r#""*[ab]" => "*$1$1""#, |word| {
        word.ends_with(['a', 'b']).then(|| format!("{word}{}", &word[word.len() - 1..]))
    }),
    (r#""*[^a]" => "*a""#, |word| {
        (!word.ends_with('a')).then(|| format!("{}a", &word[..word.len() - 1]))
    }),
    (r#""ab" => "c""#, |word| (word == "ab").then(|| "c".to_owned())),
    (r#""b*" => "cc""#, |word| word.starts_with('b').then(|| "cc".to_owned())),
    (r#""*" => "a *""#, |word| Some(format!("a {word}"))),
    (r#""*" => "**""#, |word| Some(word.repeat(2))),
];

/// The values of F and G, of which "" is none.
type Values = [&'static str; 2];
/// A spelling, its values, and its string P.
type Entry = (String, Values, &'static str);
/// What it asks, what it sets, and its alternatives. One past the pairs is `?p`.
type Rule = (Values, Values, Vec<usize>);

fn features(values: Values) -> String {
    let given = ["F", "G"].into_iter().zip(values).filter(|(_, value)| !value.is_empty());
    given.map(|(feature, value)| format!("{feature}={value}, ")).collect()
}

fn apply((asks, sets, spellings): &Rule, (word, values, string): &Entry) -> Option<Entry> {
    if (0..2).any(|at| !asks[at].is_empty() && asks[at] != values[at]) {
        return None;
    }
    let mut spelt = spellings.iter().filter_map(|&index| match PAIRS.get(index) {
        Some((_, respell)) => respell(word),
        None => (!string.is_empty()).then(|| string.to_string()),
    });
    let word = if spellings.is_empty() { word.clone() } else { spelt.next()? };
    let values = [0, 1].map(|at| if sets[at].is_empty() { values[at] } else { sets[at] });
    (!word.split(' ').any(str::is_empty)).then_some((word, values, string))
}

/// Follows every chain, however many give the same.
fn spell_out(entry: Entry, unused: &[&Rule], all: &mut BTreeSet<Entry>) {
    for (at, rule) in unused.iter().enumerate() {
        if let Some(next) = apply(rule, &entry) {
            spell_out(next, &[&unused[..at], &unused[at + 1..]].concat(), all);
        }
    }
    all.insert(entry);
}

#[test]
fn a_word_has_the_entries_that_spelling_everything_out_gives() {
    let values = || [select(vec!["", "", "x", "y"]), select(vec!["", "", "x", "y"])];
    let word = select(vec!["a", "b", "ab", "ba", "c", "b c", "abb"]).prop_map(str::to_owned);
    let stems = vec((word, values(), select(vec!["", "", "c", "b a"])), 1..4);
    let rules = vec((values(), values(), vec(0..=PAIRS.len(), 0..3)), 1..5);
    let derived = Cell::new(0);
    let result = random::runner(60).run(&(stems, rules), |(stems, rules)| {
        let mut text = "S -> W\nlexicon \"t.csv\": W[F=$f, G=$g, P=\"$p\"] -> \"$word\"".to_owned();
        for (asks, sets, spellings) in &rules {
            text += &format!("\nlex W[{}P=?p] ==> W[{}]", features(*asks), features(*sets));
            for (at, &index) in spellings.iter().enumerate() {
                text += if at == 0 { " spelt " } else { ", " };
                text += PAIRS.get(index).map_or("?p", |pair| pair.0);
            }
        }
        let (mut table, mut all) = ("word,f,g,p\n".to_owned(), BTreeSet::new());
        for stem @ (word, [f, g], string) in &stems {
            table += &format!("{word},{f},{g},{string}\n");
            spell_out(stem.clone(), &Vec::from_iter(&rules), &mut all);
        }
        derived.set(derived.get() + all.len().saturating_sub(stems.len()));
        let others = ["a", "aa", "bb", "c", "cc", "ba", "a b", "a c"];
        let words: BTreeSet<_> = all.iter().map(|entry| &*entry.0).chain(others).collect();
        for is_large in [false, true] {
            let grammar = load(&text, &table, is_large).unwrap();
            for word in &words {
                let forest = grammar.parse_input(&Input::tokens(word.split(' ')), &Options::new());
                let expected = all.iter().filter(|entry| entry.0 == *word).count() as u64;
                prop_assert_eq!(forest.unwrap().count(), expected, "{}\n{}\n{}", word, text, table);
            }
        }
        Ok(())
    });
    result.unwrap_or_else(|error| panic!("{error}"));
    assert!(derived.get() > 100, "only {} entries were derived", derived.get());
}

#[test]
fn gpsg_statements_apply_to_derived_entries() {
    let text = r#"
type Idle
type num = sg | pl
type slash = none | N
type cat = S | V | N | Stem [NUM=num, SLASH=slash]
head NUM
foot SLASH=none
default N => [NUM=sg]
start S[NUM=sg]
S -> N ^V | "gap" V/N
lexicon "t.csv": $cat -> "$word"
lex third: Stem ==> V[NUM=sg] spelt "*" => "*s"
lex plain: Stem ==> V[NUM=pl]
lex plural: N[NUM=sg] ==> [NUM=pl] spelt "*" => "*s""#;
    let items = [(1, "cat runs"), (0, "cat run"), (0, "cats runs"), (0, "gap runs")];
    counts(text, "word,cat\nrun,Stem\ncat,N[NUM=sg]", &items);
}

#[test]
fn a_cell_and_a_lexical_rule_may_negate() {
    let text = r#"
type case = nom | acc | dat
type N [CASE=case, PL=bool]
type word = S | Idle
S -> N[CASE=acc]
lexicon "t.csv": N[CASE=$case] -> "$word"
lex N[CASE=not nom] ==> [+PL] spelt "*" => "*s""#;
    let items = [(1, "a"), (0, "b"), (1, "c"), (1, "as"), (0, "bs"), (0, "cs")];
    counts(text, "word,case\na,not nom\nb,nom\nc,", &items);
}

#[test]
fn a_row_that_forbids_a_feature_differs_from_one_that_is_silent() {
    let text = "S -> N | \"f\" N[F=a]\nlexicon \"t.csv\": $cat -> \"$word\"";
    counts(text, "word,cat\nx,N[not F]\nx,N", &[(2, "x"), (1, "f x")]);
}

#[test]
fn a_lexical_rule_can_give_a_value_that_its_stem_forbids() {
    let text = "S -> N[F=x]\nN[not F] -> \"a\"\nlex N ==> [F=x] spelt \"*\" => \"*s\"";
    counts(text, "", &[(0, "a"), (1, "as")]);
}

#[test]
fn an_empty_cell_leaves_out_its_own_part_of_a_value() {
    let table = "word,a,b\nxy,x,y\nx,x,\ny,,y\no,,";
    let text =
        |asked, value| format!("S -> V[F={asked}]\nlexicon \"t.csv\": V[F={value}] -> \"$word\"");
    counts(&text("y", "$a|$b"), table, &[(1, "xy"), (0, "x"), (1, "y"), (1, "o")]);
    counts(&text("x", "not $a"), table, &[(0, "x"), (1, "y")]);
    counts(&text("<y>", "<$a, $b>"), table, &[(0, "xy"), (0, "x"), (1, "y"), (0, "o")]);
    counts(&text("<>", "<$a, $b>"), table, &[(0, "y"), (1, "o")]);
}

#[test]
fn features_after_a_cell_belong_to_the_whole_of_it() {
    let text = "S -> V[F=y]\nlexicon \"t.csv\": $cat[F=$f] -> \"$word\"";
    let table = "word,cat,f\na,V/NP,x\nb,V/NP,y\nc,N|V,y\nd,V,";
    counts(text, table, &[(0, "a"), (1, "b"), (1, "c"), (1, "d")]);
}

#[test]
fn expanding_refuses_a_pattern_that_has_got_sisters() {
    let text = "S -> N\nN -> /[0-9]+/\nmeta N -> ... ==> S -> ..., \"x\"";
    counts(text, "", &[(1, "1 x")]);
    let error = load(text, "", false).unwrap().expand(Target::Idlp).unwrap_err();
    assert!(error.to_string().contains("a pattern is written alone"), "{error}");
}

#[test]
fn ten_slots_are_not_spelt_out() {
    let mut text = "S -> W\nlexicon \"t.csv\": W -> \"$word\"".to_owned();
    for slot in 0..10 {
        text += &format!("\nlex W ==> [+F{slot}] spelt \"*\" => \"*{slot}\"");
    }
    // In any order, they make nearly ten million forms of one stem.
    let grammar = load(&text, "word\nev", true).unwrap();
    for (count, word) in [(1, "ev0123456789"), (1, "ev93"), (0, "ev33")] {
        assert_eq!(grammar.parse(word).unwrap().count(), count, "{word}");
    }
}

#[test]
fn typed_sentences_are_mended_towards_derived_words() {
    let text = r#"
S -> W | W "," W | W "'s" W | Name "!" | Name "'s" W
Name -> unknown /\p{Lu}.*/
lexicon "t.csv": W -> "$word"
lex W ==> [+PL] spelt "*" => "*s"
lex W ==> [+ACUTE] spelt "*e" => "*é"
split "*'s" => "* 's""#;
    let items = [
        (1, "Guinea Pigs."),
        (1, "Words, word"),
        (1, "Zoë!"),
        (0, "Words!"),
        (1, "Pigs's word"),
        (1, "Zoë’s words"),
        (1, "WORD's café"),
        (0, "zoë!"),
    ];
    counts(text, "word\nword\nguinea pig\ncafe\npig", &items);
}

#[test]
fn a_sequence_of_pieces_counts_once() {
    let text = r#"
S -> W+
W -> "a" | "b" | "c" | "ab" | "bc" | "abc"
split "ab*" => "ab *"
split "a*" => "a *"
split "*c" => "* c"
split "*b" => "* b""#;
    counts(text, "", &[(4, "abc"), (8, "abc ab"), (1, "a")]);
}

#[test]
fn a_pattern_is_a_rule_of_its_own_and_trees_show_its_token() {
    let text = "S -> \"7\" | /[0-9#]+/ | /\\d\\/\\d/ # a comment\nS -> unknown /[0-9]/";
    counts(text, "", &[(2, "7"), (2, "8"), (1, "#1"), (1, "1/2"), (0, "1x")]);
    let grammar = load(text, "", false).unwrap();
    let forest = grammar.parse_input(&Input::pattern("(12 | 34)"), &Options::new()).unwrap();
    let leaves = forest.trees().map(|tree| tree.unwrap().root().children().next().unwrap());
    let leaves: BTreeSet<_> = leaves.map(|leaf| leaf.label().to_owned()).collect();
    assert_eq!(Vec::from_iter(leaves), ["12", "34"]);
}

#[test]
fn the_keywords_stay_names() {
    let text = "S -> lex split lexicon unknown /X # a/\nlex -> \"a\"\nsplit -> \"b\"\n\
                lexicon -> unknown /X # a/\nunknown -> \"c\"";
    counts(text, "", &[(1, "a b c c")]);
}

#[test]
fn cells_fill_in_terms() {
    let text = "S[SEM=`?v(kim)`] -> V[SEM=?v]\nlexicon \"t.csv\": Stem[SEM=`\\x.$word(x)`] -> \"$word\"\n\
                lex Stem[SEM=?s] ==> V[SEM=`\\x.past(?s(x))`] spelt \"*\" => \"*ed\"";
    for is_large in [false, true] {
        let grammar = load(text, "word\nwalk\ntalk", is_large).unwrap();
        let tree = grammar.parse("talked").unwrap().trees().next().unwrap().unwrap();
        assert_eq!(tree.root().features().get("SEM").unwrap().name(), "past(talk(kim))");
    }
}

#[test]
fn the_tools_know_a_large_lexicon() {
    let text = "start S\nS -> V[NUM=sg] | Idle \"!\" \"!\"\nlexicon \"t.csv\": Stem -> \"$word\"\n\
                lex third: Stem ==> V[NUM=sg] spelt \"*\" => \"*s\"\nlex plain: Stem ==> V[NUM=pl]\n\
                lex idle: Noun ==> N";
    let (grammar, options) = (load(text, "word\nrun", true).unwrap(), Options::new());
    let lints: Vec<_> = grammar.check().iter().map(|lint| lint.message().to_owned()).collect();
    assert_eq!(lints, ["the lexical rule `idle` matches no entry"]);
    assert!(grammar.show("run").unwrap().contains("runs  V[NUM=sg]  by third"));
    assert!(grammar.explain("run", &options).unwrap().to_string().contains("NUM"));
    assert!(grammar.expand(Target::Idlp).unwrap().contains("Stem+third: V[NUM=sg] -> \"runs\""));
    let sentences: Vec<_> = grammar.generate(1, &options).map(Result::unwrap).collect();
    assert_eq!(sentences, ["runs"]);
    assert_eq!(grammar.parse_input(&Input::pattern("_"), &options).unwrap().count(), 1);
}

#[test]
fn a_fault_is_reported_where_it_stands() {
    let typed = "type f = x | y\ntype W [F=f]\ntype N\nlexicon \"t.csv\": W[F=$f] -> \"$word\"";
    let faults = [
        (typed, "word,f\na,x\nb,z", "t.csv:3:3", "undeclared type `z`"),
        (typed, "word,f\na,x\nb,N", "t.csv:3:3", "cannot be both"),
        (typed, "word,f\na,x y", "t.csv:2:3", "in this cell"),
        (typed, "word,f\na,x # y", "t.csv:2:3", "comment"),
        (typed, "word,f\na,x,y", "t.csv:2:5", "under no header"),
        (typed, "f,word\nx,", "t.csv:2:3", "no word"),
        (typed, "word,f,F\na,x,y", "t.csv:1:8", "two columns"),
        (typed, "word,g\na,x", "g.idlp:4:22", "no column `f`"),
        (typed, "", "t.csv:1:1", "empty"),
        ("lexicon \"t.csv\": W[S=`$s`] -> \"$w\"", "w,s\na,f(", "t.csv:2:3", ""),
        ("S -> /a(b/", "", "g.idlp:1:8", "unclosed group"),
        ("S -> /ab", "", "g.idlp:1:6", "never closed"),
        ("S -> /a/ B", "", "g.idlp:1:10", "end of the rule"),
        ("lex A ==> B spelt \"*a*\" => \"*\"", "", "g.idlp:1:19", "twice"),
        ("lex A ==> B spelt \"*[a]\" => \"*$2\"", "", "g.idlp:1:29", "no class `$2`"),
        ("lex A ==> B spelt ?p", "", "g.idlp:1:19", "no `?p`"),
        ("lex A[S=?s] ==> B[S=`?s*(f, z)`]", "", "g.idlp:1:17", "series"),
        ("split \"*s\" => \"*\"", "", "g.idlp:1:1", "splits nothing"),
    ];
    for (text, table, place, message) in faults {
        let error = load(text, table, false).unwrap_err();
        let fault = &error.diagnostics()[0];
        let found = format!("{}:{}:{}", fault.file().display(), fault.line(), fault.column());
        assert!(found == place && fault.message().contains(message), "{place}: {error}");
    }
}
