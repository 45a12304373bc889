//! `idlp measure`

use crate::{Run, Scratch};

const HEADER: &str =
    "sentence\tposition\tword\tprobability\tsurprisal\tentropy\tentropy_reduction\n";

fn measure(grammar: &str, arguments: &str, sentence: &str) -> Run {
    let scratch = Scratch::new();
    scratch.write("g.pcfg", grammar);
    Run::of(scratch.command(&format!("measure {arguments}")).arg(sentence))
}

/// The number of words is geometric, so each prefix but the last leaves two bits open.
#[test]
fn left_and_right_recursion_give_the_geometric_distribution() {
    let rows = "\
a a\t0\t<start>\t1\t-\t2.00000000\t-
a a\t1\ta\t1\t0.00000000\t2.00000000\t0.00000000
a a\t2\ta\t0.5\t1.00000000\t2.00000000\t0.00000000
a a\t3\t<end>\t0.25\t1.00000000\t0.00000000\t2.00000000
";
    for grammar in ["S -> S 'a' [0.5] | 'a' [0.5]", "S -> 'a' S [0.5] | 'a' [0.5]"] {
        measure(grammar, "g.pcfg", "a\ta").expect(0, &format!("{HEADER}{rows}"));
    }
}

#[test]
fn an_impossible_word_is_infinitely_surprising() {
    let rows = "\
b a\t0\t<start>\t1\t-\t0.00000000\t-
b a\t1\tb\t0\tinf\t-\t-
b a\t2\ta\t0\t-\t-\t-
b a\t3\t<end>\t0\t-\t-\t-
";
    measure("S -> 'a' [1.0]", "g.pcfg", "b a")
        .expect(1, &format!("{HEADER}{rows}"))
        .says("unknown word \"b\"");
}

#[test]
fn a_grammar_needs_weights() {
    measure("", "pairs.idlp", "a").expect(2, "").says("probabilities or weights");
}

#[test]
fn words_stay_text_in_the_plot() {
    let plot = measure("S -> '<b>&' [1.0]", "g.pcfg --format svg", "<b>&").out;
    assert!(plot.contains(">&lt;b&gt;&amp;</text>") && !plot.contains("<b>"), "{plot}");
}

#[test]
fn infinitely_many_categories_are_a_limit() {
    let scratch = Scratch::new();
    scratch.write("g.idlp", "start S\nS[N=z] -> \"a\" @0.5\nS[N.P=?n] -> S[N=?n] \"a\" @0.5");
    let run = scratch.run("measure g.idlp a --max-edges 100");
    run.expect(3, HEADER).says("? : a").says("infinitely many categories");
}

#[test]
fn memory_says_when_derivations_are_missing() {
    let scratch = Scratch::new();
    scratch.write("g.mg", "start c\nyes :: c\nε :: =c c");
    let header = "sentence\tMaxT\tSumT\tBoxT\tMaxT_pronounced\tMaxS\tSumS\tMovers\tSumS_all\ttenures\tsizes\tword_tenures\ttree\n";
    let row = "yes\t0\t0\t0\t0\t0\t0\t0\t0\t-\t-\t1\tyes:1:2\n";
    let run = scratch.run("measure g.mg yes --memory --max-derivations 1");
    run.expect(3, &format!("{header}{row}")).says("has inf derivations");
    scratch.run("measure g.mg no --memory").expect(1, header).says("no derivation");
    measure("S -> 'a' [1.0]", "g.pcfg --memory", "a a").expect(2, "").says("minimalist");
    scratch.run("measure g.mg yes --memory --max-derivations 0").expect(2, "").says("from 1");
}

const CHOICE: &str = "S -> 'a' [0.5] | 'b' [0.5]";

const NOUNS: &str = "start d\nthe :: =n d\ncat :: n\ndog :: n\nKim :: d\nold :: a\na >> n\n";

/// The word of each row, and the cells that were copied.
fn copied(run: &Run) -> Vec<String> {
    let rows = run.out.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    rows.filter(|row| !row[2].starts_with('<'))
        .map(|row| [&row[2..3], &row[7..]].concat().join("/"))
        .collect()
}

#[test]
fn a_table_of_items_keeps_its_other_columns() {
    let scratch = Scratch::new();
    scratch.write("g.pcfg", CHOICE);
    for table in [
        "item\tsentence\tcondition\n1\ta\tx y\n\tb\n2\ta\tz\n",
        "Pilot,,\r\nitem,Sentence,condition\r\n1,a,\"x y\"\r\n,b,\r\n3,,\r\n2,a,z",
        ";item;condition;text\n0;1;x y;a\n1;;;b\n2;2;z;a\n",
    ] {
        scratch.write("items.txt", table);
        for jobs in [1, 2] {
            let run = scratch.run(&format!("measure g.pcfg -i items.txt --jobs {jobs}"));
            assert_eq!((run.status, &*run.err), (0, ""), "{table}");
            assert_eq!(copied(&run), ["word/item/condition", "a/1/x y", "b//", "a/2/z"]);
        }
    }
    scratch.write("g.mg", NOUNS);
    scratch.write("items.csv", "item,sentence\n1,the\n2,Kim\n");
    let run = scratch.run("measure g.mg --memory -i items.csv");
    assert!(run.out.contains("\ttree\titem\nKim\t") && run.out.ends_with("\t2\n"), "{}", run.out);
}

#[test]
fn items_are_not_misread_in_silence() {
    let scratch = Scratch::new();
    scratch.write("g.pcfg", CHOICE);
    let run = |text| {
        scratch.write("items.csv", text);
        scratch.run("measure g.pcfg -i items.csv")
    };
    run("word,sentence\n1,a").expect(2, "").says("items.csv:1:1").says("column `word`");
    run("item,sentence\n1,a, b").expect(2, "").says("items.csv:2:6");
    for text in ["# item 1\na", "(1a) a", "1,SRC,a", "SRC\ta"] {
        run(text).says("need a table");
    }
    assert_eq!(copied(&run("a\nsentence\nb")), ["word", "a", "sentence", "b"]);
}

#[test]
fn an_infinite_surprisal_has_its_reason() {
    let scratch = Scratch::new();
    scratch.write("g.mg", NOUNS);
    scratch.write("seen.txt", "the cat");
    scratch.write("w.tsv", &scratch.run("train g.mg seen.txt").out);
    let run = |command: &str, sentence| {
        Run::of(scratch.command(&format!("{command} g.mg --weights w.tsv")).arg(sentence))
    };
    for command in ["measure", "explain"] {
        run(command, "the dog").says("needs 1 rule of weight 0:\n    the entry `dog :: n`\n");
        run(command, "Kim").says("2 rules").says("`START` by start from `:: d`");
        run(command, "the old cat").says("`: d` by merge1 from `:: =n d` and `: n`");
        assert_eq!(run(command, "the cat").err, "");
    }
    run("measure", "cat the").says("\"cat the\" has no derivation");
    let two_ways = "S -> A [0.0] | B [0.5] | 'b' [0.5]\nA -> 'a' [0.0] | 'c' [1.0]\nB -> 'a' [0.0] | 'c' [1.0]";
    measure(two_ways, "g.pcfg", "a").says("needs 1 rule of weight 0:\n    B -> \"a\"\n");
}

#[test]
fn weights_that_are_no_probabilities_get_one_warning() {
    let scratch = Scratch::new();
    scratch.write("two.txt", "cat\ndog");
    let run = |weights: [f64; 2]| {
        let [cat, dog] = weights;
        scratch.write("g.mg", &format!("start n\ncat :: n @{cat}\ndog :: n @{dog}"));
        scratch.run("measure g.mg -i two.txt")
    };
    assert_eq!(run([30.0, 10.0]).err.matches("add up to 40, not to 1").count(), 1);
    run([0.0, 0.0]).says("add up to 0, not to 1").says("the entry `cat :: n`");
    assert_eq!(run([0.75, 0.25]).err, "");
}

#[test]
fn training_says_how_it_counted() {
    let scratch = Scratch::new();
    scratch.write("seen.txt", "a a a\na a\n0.5 a");
    scratch.run("train pairs.idlp seen.txt").says("of 1 ambiguous sentence").says("whole number");
    assert!(!scratch.run("train pairs.idlp seen.txt --method em").err.contains("ambiguous"));
}
