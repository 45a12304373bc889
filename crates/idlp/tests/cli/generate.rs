//! `idlp generate`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::{Scratch, row};

const CLAUSES: &str = "sheep sleep\nsheep sleeps\nNew York sleeps\n";

#[test]
fn a_finite_language_ends_whatever_the_length() {
    let scratch = Scratch::new();
    scratch.run("generate clauses.idlp --max-length 1000000000").expect(0, CLAUSES);
    scratch.run("generate clauses.idlp").expect(0, CLAUSES).says("has only 3 sentences\n");
    scratch.run("generate clauses.idlp --random 9").expect(0, CLAUSES).says("only 3 sentences\n");
    scratch.run("generate clauses.idlp --max-length 1").expect(0, "").says("of up to 1 token\n");
    scratch.run("generate clauses.idlp --max-length 1 --start NP").expect(0, "sheep\n");
}

#[test]
fn the_default_is_the_first_twenty() {
    let rows: String = (1..=20).map(|words| row(words) + "\n").collect();
    Scratch::new().run("generate pairs.idlp").expect(0, &rows).says("the first 20");
}

#[test]
fn the_empty_sentence_is_an_empty_line() {
    let scratch = Scratch::new();
    scratch.write("star.idlp", "S -> A*\nA -> \"a\"\n");
    scratch.run("generate star.idlp --max-length 2").expect(0, "\na\na a\n");
}

#[test]
fn a_seed_fixes_the_random_sentences() {
    let scratch = Scratch::new();
    let run = |seed: u64| scratch.run(&format!("generate pairs.idlp --random 5 --seed {seed}")).out;
    assert_eq!((run(1).lines().count(), run(1)), (5, run(1)));
    assert_ne!(run(1), run(2));
    assert_eq!(scratch.run("generate pairs.idlp --random 30").out.lines().count(), 30);
}

#[test]
fn a_limit_says_how_far_the_list_is_complete() {
    let scratch = Scratch::new();
    let run = scratch.run("generate pairs.idlp --max-length 1000 --max-edges 30");
    assert_eq!(run.status, 3);
    run.says("30 edges").says(&format!("complete up to length {}\n", run.out.lines().count()));
    let run = scratch.run("generate pairs.idlp --max-length 1000000 --timeout 0.1");
    assert_eq!(run.says("the limit of 0.1 s").status, 3);
}

#[test]
fn a_vast_list_streams_and_a_closed_pipe_ends_it() {
    let scratch = Scratch::new();
    scratch.write("vast.idlp", &format!("S ->{}\nA -> \"a\" | \"b\"\n", " A".repeat(60)));
    let mut command = scratch.command("generate vast.idlp --max-length 60");
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let second = BufReader::new(child.stdout.take().unwrap()).lines().nth(1);
    assert_eq!(second.unwrap().unwrap(), row(59) + " b");
    assert!(child.wait().unwrap().success());
}

/// Draws sentences, and checks that each has a parse.
fn draw(scratch: &Scratch, grammar: &str, count: usize) -> String {
    let run = scratch.run(&format!("generate {grammar} --random {count} --max-memory 100"));
    assert_eq!((run.status, run.out.lines().count()), (0, count), "{}", run.err);
    scratch.write("drawn.txt", &run.out);
    scratch
        .run(&format!("test {grammar} drawn.txt"))
        .expect(0, &format!("{count} passed, 0 failed\n"));
    run.out
}

#[test]
fn a_feature_that_only_grows_changes_no_draw() {
    let scratch = Scratch::new();
    let grammar = |meaning: &dyn Fn(&str) -> String| {
        let pair = meaning("?a, ?b");
        let words = ["ana", "bo", "cy", "di"].map(|name| format!("NP[SEM={name}] -> '{name}'\n"));
        format!("S -> NP[SEM=?a] 'greet' NP\nNP[{pair}] -> NP[SEM=?a] 'and' E NP[SEM=?b]\nE ->\n")
            + &words.concat()
    };
    scratch.write("plain.fcfg", &grammar(&|_| "SEM=both".to_owned()));
    let lengths = |text: String| text.lines().map(|line| line.split(' ').count()).max();
    assert_eq!(lengths(draw(&scratch, "plain.fcfg", 30)), Some(11));
    for meaning in ["SEM=<both(?a, ?b)>", "SEM=[L=?a, R=?b]", "SEM=(?a + ?b)"] {
        scratch.write("growing.fcfg", &grammar(&|_| meaning.to_owned()));
        assert_eq!(lengths(draw(&scratch, "growing.fcfg", 30)), Some(11));
    }
}

#[test]
fn a_feature_that_grows_and_constrains_is_obeyed() {
    let scratch = Scratch::new();
    let row = |name: &str, word: &str| {
        format!("{name}[N=[S=?n]] -> {name}[N=?n] '{word}'\n{name}[N=one] -> '{word}'\n")
    };
    let rows = row("A", "a") + &row("B", "b") + &row("C", "c");
    scratch.write("abc.fcfg", &format!("S -> A[N=?n] B[N=?n] C[N=?n]\n{rows}"));
    assert!(draw(&scratch, "abc.fcfg", 6).starts_with("a b c\na a b b c c\n"));
}

#[test]
fn words_that_each_go_on_in_their_own_way_are_all_listed() {
    let scratch = Scratch::new();
    let (mut rules, mut sentences) = (String::new(), Vec::new());
    for number in 0..400 {
        // Two words lead into a list as wide again, and the others each to a word of their own.
        rules += &format!("S -> A{number} B{number}\nA{number} -> \"a{number:03}\"\n");
        rules += &format!("B{number} -> \"b{number:03}\" \"c\"\nW -> \"b{number:03}\" A{number}\n");
        sentences.push(format!("a{number:03} b{number:03} c\n"));
        sentences
            .extend(["a007", "a300"].map(|first| format!("{first} b{number:03} a{number:03}\n")));
    }
    sentences.sort();
    scratch.write("wide.idlp", &(rules + "S -> A7 W | A300 W\n"));
    scratch.run("generate wide.idlp --max-length 3").expect(0, &sentences.concat());
}
