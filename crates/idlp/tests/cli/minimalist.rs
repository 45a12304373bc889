use serde_json::Value;

use crate::Scratch;

const QUESTIONS: &str = "start C
:: =V +wh C
drinks :: =D =D V
which :: =N D -wh
wine :: N
red :: A
A >> N
Mary Ann :: D
";

const SENTENCE: &str = "which wine Mary Ann drinks";

fn scratch() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("q.mg", QUESTIONS);
    scratch
}

fn nodes(root: &Value) -> Vec<&Value> {
    let below = root["children"].as_array().into_iter().flatten().flat_map(nodes);
    [root].into_iter().chain(below).collect()
}

#[test]
fn the_three_views_in_brackets() {
    let views = [
        (
            "derivation",
            "(move1[C] (merge1[+wh_C,-wh] (=V_+wh_C (ε)) (merge2[V,-wh] (merge3[=D_V,-wh] (=D_=D_V drinks) (merge1[D_-wh] (=N_D_-wh which) (N wine))) (D Mary Ann))))\n",
        ),
        (
            "bare",
            "(> (<_1 (D which) (N wine)) (< (C (ε)) (> (D Mary Ann) (< (V drinks) (t_1)))))\n",
        ),
        (
            "xbar",
            "(CP (DP_1 (D' (D which) (NP (N' (N wine))))) (C' (C (ε)) (VP (DP (D' (D Mary Ann))) (V' (V drinks) (t_1)))))\n",
        ),
    ];
    for (view, tree) in views {
        scratch().parse(&format!("q.mg -f brackets --view {view}"), SENTENCE).expect(0, tree);
    }
}

#[test]
fn json_and_drawings_link_a_trace_to_what_moved() {
    let scratch = scratch();
    let json = scratch.parse("q.mg -f json --view xbar", SENTENCE).json();
    let nodes = nodes(&json["trees"][0]);
    let chain: Vec<_> = nodes.iter().filter(|node| node["chain"] == 1).collect();
    let [moved, trace] = chain[..] else { panic!("{chain:?}") };
    assert_eq!((&moved["label"], &moved["trace"]), (&"DP".into(), &Value::Null));
    assert_eq!((&trace["trace"], &trace["start"]), (&true.into(), &5.into()));
    assert_eq!(nodes.iter().filter(|node| node["empty"] == true).count(), 1);
    let words: Vec<_> = nodes.iter().filter_map(|node| node["word"].as_str()).collect();
    assert_eq!(words.join(" "), SENTENCE);

    let drawing = scratch.parse("q.mg --view xbar", SENTENCE).out;
    assert!(drawing.contains("DP_1") && drawing.contains("t_1"), "{drawing}");
}

#[test]
fn steps_name_their_operation_and_line() {
    let scratch = scratch();
    let sentence = "which red wine Mary Ann drinks";
    let forest = scratch.parse("q.mg --forest", sentence).out;
    assert!(forest.contains("(adjoin, q.mg:7)") && forest.contains("(move1)"), "{forest}");
    let json = scratch.parse("q.mg --chart -f json", sentence).json();
    assert_eq!(json["chart"][0]["kind"], "item");
    assert_eq!(json["chart"][0]["operation"], "entry");
    assert_eq!(json["chart"][0]["rule"]["line"], 2);
}

#[test]
fn prolog_lexicons_run_suites_with_infinite_counts() {
    let scratch = scratch();
    scratch.write("g.pl", "[a]::[c]. [b]::['D']. []::[=c,c].\nstartCategory(c).");
    scratch.write("suite.txt", "inf : a\n* b\n");
    scratch.run("test g.pl suite.txt").expect(0, "2 passed, 0 failed\n");
    scratch.parse("g.pl --start D --count", "b").expect(0, "1 : b\n");
}

#[test]
fn faults_and_limits_are_reported() {
    let scratch = scratch();
    scratch.write("bad.pl", "startCategory(d).\n[_John]::[d].");
    scratch.parse("bad.pl", "John").expect(2, "").says("bad.pl:2:2").says("'_John'");
    scratch.run("parse q.mg --boundaries").expect(2, "").says("no boundaries");
    scratch.run("parse pairs.idlp --view xbar").expect(2, "").says("minimalist");
    scratch.parse("pairs.idlp --view derivation -f brackets", "a").expect(0, "(S a)\n");
    let unknown = format!("? : {SENTENCE}\n");
    scratch.parse("q.mg --max-edges 2", SENTENCE).expect(3, &unknown).says("--max-edges");
}

const ABC: &str = "start s\nε :: =A +c +b +a s\nc :: C -c\nc :: =A +c C -c\nb :: =C B -b
b :: =C +b B -b\na :: =B A -a\na :: =B +a A -a";

#[test]
fn the_filter_keeps_the_chart_of_crossing_dependencies_small() {
    let scratch = scratch();
    scratch.write("abc.mg", ABC);
    let sentence = ["a", "b", "c"].map(|word| [word; 30].join(" ")).join(" ");
    let command = "abc.mg --count --max-edges 1000";
    scratch.parse(command, &sentence).expect(0, &format!("1 : {sentence}\n"));
    let unfiltered = scratch.parse(&format!("{command} --no-filter"), &sentence);
    unfiltered.expect(3, &format!("? : {sentence}\n"));
}

#[test]
fn a_limit_names_the_entry_that_heads_the_most_items() {
    let scratch = scratch();
    scratch.write("g.mg", "start c\nb :: c\na :: =c =c c\na :: c");
    let sentence = ["a"; 21].join(" ");
    let run = scratch.parse("g.mg --count --max-edges 100", &sentence);
    run.expect(3, &format!("? : {sentence}\n")).says("the busiest rule is g.mg:3");
}

#[test]
fn a_word_is_cut_into_its_known_affixes() {
    let scratch = Scratch::new();
    scratch.write("g.mg", "start t\nlock :: v\nun- :: =v v\n-ed :: v==> t");
    scratch.parse("g.mg", "unlocked").says("add spaces: \"un- lock -ed\"");
}
