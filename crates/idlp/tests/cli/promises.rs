//! What programs rely on: the library's types, the flags, and JSON. These snapshots may gain
//! lines, but a line that changes or goes breaks someone. `.ci/api` checks the library's items.

mod signatures;

use std::collections::BTreeSet;

use crate::Scratch;

#[test]
fn the_flags() {
    let script = Scratch::new().run("completions fish").out;
    let flag = |line: &str| {
        let command = line.split("using_subcommand ").nth(1)?.split('"').next()?;
        Some(format!("{command} --{}", line.split(" -l ").nth(1)?.split(' ').next()?))
    };
    insta::assert_snapshot!(
        script
            .lines()
            .filter_map(flag)
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect::<Vec<_>>()
            .join("\n")
    );
}

#[test]
fn json() {
    let scratch = Scratch::new();
    scratch.write("shared.idlp", "S[A=?x, B=?x, L=<a, \"b\">] -> W[F=?x]\nW[F=[G=c]] -> \"w\"\n");
    scratch.write("odds.pcfg", "S -> 'a' [1.0]\n");
    scratch.write("moves.mg", "start c\n:: =v +wh c\nsleeps :: =d v\nwho :: d -wh\n");
    let cases = [
        ("clauses.idlp", "New York sleeps"),
        ("clauses.idlp", "goats sleep"),
        ("clauses.idlp --forest", "sheep sleep"),
        ("clauses.idlp --chart", "sheep sleep"),
        ("clauses.idlp --boundaries", "sheep sleep"),
        ("clauses.idlp --max-edges 1", "sheep sleep"),
        ("shared.idlp", "w"),
        ("odds.pcfg", "a"),
        ("moves.mg", "who sleeps"),
        ("moves.mg --view bare", "who sleeps"),
        ("moves.mg --forest", "who sleeps"),
    ];
    let run = |(arguments, sentence)| {
        let json = scratch.parse(&format!("{arguments} --format json"), sentence).json();
        format!("{arguments}: {sentence}\n{json:#}")
    };
    insta::assert_snapshot!(cases.map(run).join("\n\n"));
}
