//! Rule programs as parsers: against the built-in parser on random grammars, and on corpora.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;

use idlp::{
    Forest, Format, Grammar, Notation, Options, Output, Program, Show, Strategy, Suite, Target,
};
use proptest::collection::vec;
use proptest::prelude::{Strategy as Generator, TestCaseError, prop_assert, prop_assert_eq};
use proptest::sample::select;

use crate::suites::corpora;
use crate::toy::sentences;
use crate::{random, settings};

/// Trees are compared up to this count.
const MAX_TREES: u64 = 60;

/// What was compared, for one strategy.
#[derive(Debug, Default)]
struct Coverage {
    grammars: usize,
    refused: usize,
    limited: usize,
    parsed: usize,
    ambiguous: usize,
    infinite: usize,
}

type Coverages = RefCell<BTreeMap<&'static str, Coverage>>;

fn with(grammar: &Grammar, strategy: &str) -> Grammar {
    grammar.with_strategy(&Strategy::built_in(strategy).unwrap()).unwrap()
}

/// The compiled grammar, with the directives that it has in a comment.
fn counting(compiled: &str) -> Strategy {
    Program::from_text(&compiled.replace("% :- ", ":- ")).unwrap().into()
}

/// JSON has all of a tree: positions, resolved features, sharing and rules.
fn trees(forest: &Forest, format: Format) -> Vec<String> {
    let mut trees: Vec<_> = forest.trees().map(|tree| tree.unwrap().render(format)).collect();
    trees.sort();
    trees
}

fn compare(text: &str, length: usize, coverages: &Coverages) -> Result<(), TestCaseError> {
    let grammar = Grammar::from_text(text, Notation::Idlp).unwrap();
    let parse = |words: Vec<_>| grammar.parse(&words.join(" ")).unwrap();
    let forests: Vec<_> = sentences(length).into_iter().map(parse).collect();
    let built_in = Strategy::names().map(|name| (name, Strategy::built_in(name).unwrap()));
    let compiled = grammar.expand(Target::Chr).ok().map(|text| ("compiled", counting(&text)));
    let orders = settings::orders(true);
    for (name, strategy) in built_in.chain(compiled) {
        let mut coverages = coverages.borrow_mut();
        let coverage = coverages.entry(name).or_default();
        coverage.grammars += 1;
        let other = match grammar.with_strategy(&strategy) {
            Ok(other) => other,
            Err(refusal) => {
                let reason = refusal.diagnostics()[0].message();
                prop_assert!(reason.contains("empty") || reason.contains("cycle"), "{reason}");
                coverage.refused += 1;
                continue;
            }
        };
        for (expected, (order, options)) in
            forests.iter().zip(orders.iter().cycle().skip(coverage.grammars))
        {
            let (sentence, count) = (expected.sentence(), expected.count());
            let Ok(found) = other.parse_with(sentence, &options.clone().max_edges(20_000)) else {
                coverage.limited += 1;
                continue;
            };
            let place = format!("{name}, {order}, `{sentence}`, in\n{text}");
            prop_assert_eq!(found.count(), count.clone(), "{}", place);
            if count <= MAX_TREES.into() {
                // A compiled program does not know the grammar's rules.
                let format = if name == "compiled" { Format::Brackets } else { Format::Json };
                prop_assert_eq!(trees(&found, format), trees(expected, format), "{}", place);
            }
            coverage.parsed += usize::from(!count.is_zero());
            coverage.ambiguous += usize::from(count > 1.into());
            coverage.infinite += usize::from(count.is_infinite());
        }
    }
    Ok(())
}

fn agree(
    grammars: impl Generator<Value = String>,
    cases: u32,
    length: usize,
) -> BTreeMap<&'static str, Coverage> {
    let coverages = Coverages::default();
    let result = random::runner(cases).run(&grammars, |text| compare(&text, length, &coverages));
    result.unwrap_or_else(|failure| panic!("{failure}"));
    let coverages = coverages.into_inner();
    println!("{coverages:#?}");
    for name in Strategy::names() {
        let c = &coverages[name];
        let run = c.grammars - c.refused;
        assert!(run * 6 > c.grammars && c.limited * 10 < c.parsed, "{name}: {c:?}");
        assert!(c.parsed > run && c.ambiguous * 4 > run, "{name}: {c:?}");
    }
    coverages
}

/// A few rules over these daughters, and a lexicon.
fn plain_grammars(
    daughters: &'static [&'static str],
    separators: &'static [&'static str],
    statements: &'static [&'static str],
) -> impl Generator<Value = String> {
    let lengths = select(&[0, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 5][..]);
    let rule = (select(&["S", "S", "X", "Y"][..]), vec(select(daughters), 5), lengths);
    let rule = (rule, select(separators)).prop_map(|((mother, daughters, length), separator)| {
        let (separator, condition) = separator.split_at(separator.find(' ').unwrap() + 1);
        let condition = if length > 1 { condition } else { "" };
        let daughters =
            if length > 0 { daughters[..length].join(separator) } else { "\"\"".into() };
        // A rule has at most one head.
        let daughters = daughters.replacen('^', "@", 1).replace('^', "").replace('@', "^");
        format!("{mother} -> {daughters} {condition}\n")
    });
    (vec(rule, 2..7), vec(select(statements), 0..4)).prop_map(|(rules, statements)| {
        let lexicon = "S -> \"a\"\nX -> \"a\" | \"b\"\nY -> \"b\" | \"c\"\n";
        format!("start S\n{lexicon}{}{}\n", rules.concat(), statements.join("\n"))
    })
}

#[test]
fn strategies_agree_with_the_parser_on_feature_grammars() {
    let restrictions = proptest::option::weighted(0.3, random::restrictions());
    let grammars = (random::grammars(), restrictions).prop_map(|(grammar, restrictions)| {
        let lines = restrictions.into_iter().flatten().map(|(condition, consequence)| {
            format!("\nfcr {condition} => {}", consequence.map_or("fail".into(), |c| c.to_string()))
        });
        grammar.to_string() + &lines.collect::<String>()
    });
    agree(grammars, 60, 3);
}

#[test]
fn strategies_agree_with_the_parser_on_context_free_grammars() {
    let daughters = &["S", "S", "X", "X", "X", "Y", "Y", "\"a\"", "\"c\"", "\"a b\""];
    let statements = &["", "X -> \"b c\"", "Y -> \"a a b\"", "sprime -> X\nS -> sprime Y"];
    let coverages = agree(plain_grammars(daughters, &[" "], statements), 60, 4);
    for name in ["earley", "left-corner", "head-corner", "idlp-earley", "compiled"] {
        assert!(coverages[name].refused == 0 && coverages[name].infinite > 20, "{name}");
    }
    assert!(coverages["cyk"].refused > 5, "there must be empty rules");
    assert!(coverages["cyk"].infinite > 0 && coverages["shift-reduce"].infinite > 0);
}

#[test]
fn strategies_agree_with_the_parser_on_id_rules_without_features() {
    let daughters =
        &["S", "X", "X", "X", "Y", "Y", "Y", "(X)", "(Y)", "^X", "Y+", "\"c\"", "\"a b\""];
    let separators = &[", ", ", ", ", ", " ", ", where X => Y", ", where not S"];
    let statements =
        &["lp X < Y", "lp Y < S", "lp X < \"c\"", "lp Y < \"c\" in S", "lp X < S in X", ""];
    let coverages = agree(plain_grammars(daughters, separators, statements), 50, 3);
    assert!(coverages["compiled"].parsed > 50, "{:?}", coverages["compiled"]);
}

#[test]
fn the_chart_of_earley_has_the_edges_of_morawietz_figure_3() {
    let text = "S -> NP VP\nVP -> V NP | V NP PP\nPP -> P NP\nNP -> PN | Det N1\nN1 -> N | N1 PP
        V -> 'hit'\nPN -> 'John'\nN -> 'dog' | 'stick'\nP -> 'with'\nDet -> 'the'";
    let grammar = with(&Grammar::from_text(text, Notation::Cfg).unwrap(), "earley");
    let options = Options::new().keep_chart(true);
    let forest = grammar.parse_with("John hit the dog with the stick", &options).unwrap();
    let mut chart = Vec::new();
    Output::new(Format::Tree).write(&mut chart, &forest, &Show::Chart).unwrap();
    let chart = String::from_utf8(chart).unwrap().to_lowercase().replace('\'', "");
    let figure = "word(0,pn,john) word(1,v,hit) word(2,det,the) word(3,n,dog) word(4,p,with)
        word(5,det,the) word(6,n,stick) edge(prime(s),[],[s],0,0) edge(s,[],[np,vp],0,0)
        edge(np,[],[det,n1],0,0) edge(np,[],[pn],0,0) edge(np,[pn],[],0,1) edge(s,[np],[vp],0,1)
        edge(vp,[],[v,np],1,1) edge(vp,[],[v,np,pp],1,1) edge(s,[vp,np],[],0,7)
        edge(prime(s),[s],[],0,7)";
    for edge in figure.split_whitespace() {
        assert!(chart.contains(&format!(" {edge}")), "{edge} is not in\n{chart}");
    }
}

/// Grammars that are hard to compile, each with a sentence that it has and one that it lacks.
fn awkward_grammars() -> Vec<(String, Vec<&'static str>, Vec<&'static str>)> {
    let words = vec!["it's", "-", ",", "|", "dynamic", "Über", "7", "[]", "\\", "."];
    let quoted: Vec<_> = words.iter().map(|word| format!("{word:?}")).collect();
    vec![
        ("S -> E E E\nE -> \"\"\nE -> \"a\"".into(), vec![], vec!["a"; 4]),
        ("S -> E \"a b\" E E | S\nE -> \"\"".into(), vec!["a", "b"], vec!["a"]),
        (
            "S -> A, B, (A)\nlp A < B\nA -> \"a\"\nB -> \"b\"".into(),
            vec!["a", "a", "b"],
            vec!["b", "a"],
        ),
        (format!("S -> {}", "\"a\" ".repeat(70)), vec!["a"; 70], vec!["a"; 69]),
        (format!("S -> {}", quoted.join(" ")), words, vec!["-"]),
    ]
}

fn query(words: &[&str]) -> String {
    let quote = |word: &&str| format!("'{}'", word.replace('\\', "\\\\").replace('\'', "\\'"));
    format!("sentence([{}])", words.iter().map(quote).collect::<Vec<_>>().join(", "))
}

#[test]
fn a_compiled_grammar_runs_alone_and_as_a_strategy() {
    for (text, good, bad) in awkward_grammars() {
        let grammar = Grammar::from_text(&text, Notation::Idlp).unwrap();
        let program = Program::from_text(&grammar.expand(Target::Chr).unwrap()).unwrap();
        let recogniser = grammar.with_strategy(&program.clone().into()).unwrap();
        for (words, is_good) in [(good, true), (bad, false)] {
            let answer = program.run(&query(&words), &Options::new()).unwrap();
            assert_eq!(answer.store().unwrap().contains(&"accept".to_owned()), is_good, "{text}");
            let result = recogniser.recognise(&words.join(" "), &Options::new()).unwrap();
            assert_eq!(result.is_accepted(), is_good, "{text}");
        }
        assert!(recogniser.parse("a").unwrap_err().to_string().contains("only recognises"));
    }
}

#[test]
#[ignore = "needs swipl"]
fn a_compiled_grammar_runs_in_swi_prolog() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("grammar.pl");
    for (text, good, bad) in awkward_grammars() {
        let compiled = Grammar::from_text(&text, Notation::Idlp).unwrap().expand(Target::Chr);
        let test = |words| {
            let goal = query(words);
            format!("\\+ \\+ ({goal}, (find_chr_constraint(accept) -> write(yes) ; write(no)))")
        };
        let main = format!("main :- {}, {}.\n", test(&good), test(&bad));
        std::fs::write(&file, compiled.unwrap() + &main).unwrap();
        let output =
            Command::new("swipl").args(["-q", "-g", "main", "-t", "halt"]).arg(&file).output();
        let output = output.expect("swipl must be installed");
        let [out, err] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
        assert_eq!((&*out, &*err), ("yesno", ""), "{text}");
    }
}

#[test]
fn the_ccg_applies_composes_and_raises() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../grammars/ccg.chr");
    let program = Program::load(path).unwrap();
    let derive = |sentence: &str| {
        let query = format!("parse([{}])", sentence.replace(' ', ","));
        let mut store = program.run(&query, &Options::new()).unwrap().store().unwrap().to_vec();
        store.sort();
        store
    };
    assert_eq!(
        derive("kim sleeps"),
        ["derivation(ba(kim,sleeps))", "derivation(fa(tr(kim),sleeps))"]
    );
    // Right node raising has no derivation without both type-raising and composition.
    assert_eq!(
        derive("kim likes and sandy hates beans"),
        ["derivation(fa(and(fc(tr(kim),likes),fc(tr(sandy),hates)),beans))"]
    );
    assert!(!derive("the book that kim thinks sandy likes sleeps").is_empty());
    for sentence in ["sleeps kim", "kim likes", "the book that kim likes beans sleeps"] {
        assert_eq!(derive(sentence), [""; 0], "{sentence}");
    }
}

/// Runs every n-th item of a suite under each setting, and returns how many those are.
fn run(files: [&str; 2], strategy: &str, settings: &[(String, Options)], every: usize) -> usize {
    let grammar = with(&Grammar::load(corpora(files[0])).unwrap(), strategy);
    let suite = Suite::load(corpora(files[1])).unwrap();
    let items = suite.items().iter().step_by(every);
    for item in items.clone() {
        for (name, options) in settings {
            let place = format!("{}:{} ({strategy}, {name})", files[1], item.line());
            let forest = grammar.parse_with(item.sentence(), &options.clone().exact(true));
            let count = forest.unwrap_or_else(|error| panic!("{place}: {error}")).count();
            assert!(item.expected().accepts(&count), "{place}: {count}");
        }
    }
    items.count()
}

fn run_in_each_order(grammar: &str, strategy: &str) {
    let suite = format!("{}.suite.txt", grammar.trim_end_matches(".idlp"));
    assert!(run([grammar, &suite], strategy, &settings::orders(true), 1) > 0);
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_attachment_under_every_strategy() {
    assert_eq!(Strategy::names().count(), 7);
    Strategy::names().for_each(|strategy| run_in_each_order("idlp/attachment.idlp", strategy));
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_blache_under_idlp_earley() {
    run_in_each_order("idlp/blache-rules.idlp", "idlp-earley");
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_gpsg_fragment_under_earley() {
    run_in_each_order("gpsg/fragment.idlp", "earley");
    run_in_each_order("gpsg/fragment.idlp", "idlp-earley");
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_feat0_and_german_under_earley_and_left_corner() {
    for strategy in ["earley", "left-corner"] {
        run_in_each_order("nltk/book/feat0.fcfg", strategy);
        run_in_each_order("nltk/book/german.fcfg", strategy);
    }
}

/// All of it from left to right, and a sample in the other orders.
fn run_atis(strategy: &str) {
    let files = ["nltk/large/atis.cfg", "nltk/large/atis_sentences.txt"];
    let orders = settings::orders(true);
    assert_eq!(run(files, strategy, &orders[..1], 1), 98);
    assert_eq!(run(files, strategy, &orders[1..], 20), 5);
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_atis_under_earley() {
    run_atis("earley");
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_atis_under_left_corner() {
    run_atis("left-corner");
}

#[test]
#[ignore = "needs IDLP_CORPORA"]
fn corpus_earley_program_recognises_as_it_is() {
    let strategy = Program::load(corpora("chr/earley.chr")).unwrap().into();
    let grammar = Grammar::load(corpora("idlp/attachment.idlp")).unwrap();
    let grammar = grammar.with_strategy(&strategy).unwrap();
    assert!(grammar.only_recognises());
    for item in Suite::load(corpora("idlp/attachment.suite.txt")).unwrap().items() {
        for (name, options) in settings::orders(true) {
            let is_accepted = grammar.recognise(item.sentence(), &options).unwrap().is_accepted();
            assert_ne!(is_accepted, item.expected().accepts(&0.into()), "{item:?} ({name})");
        }
    }
}
