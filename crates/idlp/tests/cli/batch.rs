use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::{Run, Scratch, row};

#[test]
fn output_is_the_same_on_any_number_of_threads() {
    let scratch = Scratch::new();
    let lines: String = (0..200).map(|n| row(1 + n * 7 % 19) + "\n\n").collect();
    scratch.write("in.txt", &(lines + "b\n"));
    let run = |jobs| scratch.run(&format!("parse pairs.idlp -f json --input in.txt --jobs {jobs}"));
    let (one, many) = (run(1), run(5));
    assert_eq!((one.status, one.out.lines().count()), (1, 201));
    assert!((one.status, one.out, one.err) == (many.status, many.out, many.err));
}

#[test]
fn a_limit_outranks_no_parse_and_the_batch_goes_on() {
    let scratch = Scratch::new();
    scratch.write("in.txt", &format!("b\n{}\na a a\n", row(30)));
    let run = scratch.run("parse pairs.idlp --max 0 --max-edges 100 --input in.txt");
    run.expect(3, &format!("0 : b\n\n? : {}\n\n2 : a a a\n\n", row(30)));
}

#[test]
fn a_line_in_a_pipe_is_answered_before_the_next_arrives() {
    let scratch = Scratch::new();
    for jobs in [1, 3] {
        let mut command = scratch.command(&format!("parse pairs.idlp --count --jobs {jobs}"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for (sentence, answer) in [("a\n", "1 : a"), ("a a a\n", "2 : a a a")] {
            child.stdin.as_mut().unwrap().write_all(sentence.as_bytes()).unwrap();
            assert_eq!(answers.next().unwrap().unwrap(), answer);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn trees_stream_and_a_closed_pipe_ends_quietly() {
    let scratch = Scratch::new();
    scratch.write("in.txt", &(row(40) + "\n").repeat(3));
    for jobs in [1, 2] {
        let mut command = scratch.command("parse pairs.idlp -f brackets --max all --input in.txt");
        command.arg(format!("--jobs={jobs}")).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        assert_eq!(first.matches("(S a)").count(), 40);
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error() {
    let scratch = Scratch::new();
    scratch.write("in.txt", "a\na a\n");
    for arguments in
        ["parse pairs.idlp a", "parse pairs.idlp -i in.txt -j 2", "test pairs.idlp in.txt"]
    {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        Run::of(scratch.command(arguments).stdout(full)).expect(2, "").says("cannot write");
    }
}

#[test]
fn a_long_batch_has_a_large_lexicon_spelt_out_and_gets_the_same_results() {
    let scratch = Scratch::new();
    let rows: String = (0..3001).map(|number| format!("w{number},{}\n", number % 2)).collect();
    scratch.write("stems.csv", &format!("word,class\n{rows}"));
    let idle: String = (0..300).map(|number| format!("X{number} -> S S\n")).collect();
    let rules = "S -> S S | N[CLASS=?c] N[CLASS=?c] | N\nlex N ==> [+PL] spelt \"*\" => \"*s\"\n";
    let table = "lexicon \"stems.csv\": N[CLASS=\"$class\"] -> \"$word\"\n";
    scratch.write("g.idlp", &[rules, table, &idle].concat());
    let run = |sentences: usize| {
        scratch.write("in.txt", &"w2s w4 w1 w3\n".repeat(sentences));
        scratch.run("parse g.idlp -i in.txt -f json --max all -j 1 --stats")
    };
    let (one, some, more) = (run(1), run(30), run(40));
    assert_eq!(more.out, one.out.repeat(40));
    // Only a parser that is kept remembers its unifications.
    let work = |run: &Run| {
        run.err.lines().find_map(|line| line.strip_prefix("unifications: ")).unwrap().to_owned()
    };
    assert_ne!(work(&one), work(&some));
    assert_eq!(work(&some), work(&more));
}

#[test]
fn the_first_hundred_unknown_words_get_a_near_spelling_wherever_they_stand() {
    let scratch = Scratch::new();
    let word = |number: u32| format!("shee{}\n", char::from_u32(0x4E00 + number).unwrap());
    scratch.write("in.txt", &(0..120).chain([99, 100]).map(word).collect::<String>());
    for command in ["parse clauses.idlp -c -i", "test clauses.idlp"] {
        let run = scratch.run(&format!("{command} in.txt -j 3"));
        let notes = run.err.lines().filter(|line| line.contains("note: unknown word"));
        let found: Vec<_> = notes.map(|note| note.ends_with("mean \"sheep\"?")).collect();
        assert_eq!(found, [&[true; 100][..], &[false; 20], &[true, false]].concat());
        assert_eq!(run.err.matches("only for the first 100").count(), 1);
    }
}
