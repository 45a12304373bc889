//! `parse --accept`, `--reject` and `--discriminants`

use crate::{Run, Scratch};

fn parse(arguments: &[&str]) -> Run {
    Run::of(Scratch::new().command("parse pairs.idlp").arg("a a a a").args(arguments))
}

#[test]
fn decisions_narrow_the_count_and_the_trees() {
    parse(&["--count", "--accept", "S 0 2"]).expect(0, "2 : a a a a\n");
    parse(&["--format", "brackets", "--accept", "S 0 2", "--reject", "S 0 3"])
        .expect(0, "(S (S (S a) (S a)) (S (S a) (S a)))\n");
    parse(&["--accept", "NP 0 2"]).expect(1, "0 : a a a a\n").says("constituent `NP 0 2`");
    parse(&["--accept", "0 2"]).expect(2, "").says("a label and two positions");
    parse(&["--reject", "S 2 0"]).expect(2, "").says("ends before it starts");
}

#[test]
fn discriminants_are_what_some_parses_lack() {
    parse(&["--discriminants", "--accept", "S 0 2"])
        .expect(0, "2 : a a a a\n1\tS 0 3\ta a a\n1\tS 2 4\ta a\n");
    let json = parse(&["--discriminants", "--format", "json"]).json();
    assert_eq!(json["discriminants"].as_array().unwrap().len(), 5);
    let first = serde_json::json!({"label": "S", "start": 0, "end": 3, "count": "2"});
    assert_eq!(json["discriminants"][0], first);
}

#[test]
fn discriminants_in_json_name_unknown_words_and_cannot_steer_the_terminal() {
    let run = Scratch::new().parse("pairs.idlp --discriminants --format json", "a \u{9b}b");
    assert!(!run.out.contains('\u{9b}'), "{:?}", run.out);
    assert_eq!(run.json()["unknown"][0], "\u{9b}b");
}

#[test]
fn what_is_left_of_an_infinite_forest_may_be_too_many_to_count() {
    let squares: String = (0..40).map(|at| format!("E{at} -> E{0} E{0}\n", at + 1)).collect();
    let grammar = format!("S -> E0 'a'\n{squares}E40 -> A | B | C\nA ->\nB ->\nC -> C |\n");
    let scratch = Scratch::new();
    scratch.write("squares.cfg", &grammar);
    let mut command = scratch.command("parse squares.cfg a --count");
    Run::of(command.args(["--reject", "C 0 0"])).expect(3, "? : a\n").says("too many parses");
}
