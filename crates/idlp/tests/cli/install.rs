//! What a newcomer meets first: `init`, `--help` and completions.

use crate::Scratch;

#[test]
fn every_starter_passes_its_suite() {
    let scratch = Scratch::new();
    let list = scratch.run("init --list").out;
    assert!(list.lines().count() > 5, "{list}");
    for name in list.lines().filter_map(|line| line.split(' ').next()) {
        let written = scratch.run(&format!("init new/{name} --example {name}"));
        let advice = written
            .out
            .lines()
            .find_map(|line| line.strip_prefix("  idlp test "))
            .expect(&written.err);
        let run = scratch.run(&format!("test {advice}"));
        assert!(run.status == 0 && run.out.ends_with(" 0 failed\n"), "{name}: {}", run.out);
    }
}

#[test]
fn init_replaces_nothing() {
    let scratch = Scratch::new();
    scratch.write("attachment.suite.txt", "mine");
    scratch.run("init").expect(2, "").says("attachment.suite.txt exists already");
    assert_eq!(scratch.read("attachment.suite.txt"), "mine");
    assert!(!scratch.0.path().join("attachment.idlp").exists());
}

#[test]
fn every_command_has_an_example_and_is_completed() {
    let scratch = Scratch::new();
    let (help, script) = (scratch.run("--help").out, scratch.run("completions bash").out);
    let listed = help
        .lines()
        .skip_while(|line| *line != "Commands:")
        .skip(1)
        .filter(|line| !line.starts_with("   "))
        .map_while(|line| line.split_whitespace().next());
    let commands: Vec<_> = listed.filter(|&command| command != "help").collect();
    assert!(commands.len() > 10, "{help}");
    for command in commands {
        let own = scratch.run(&format!("{command} --help")).out;
        assert!(own.contains(&format!("\n  idlp {command}")), "{own}");
        assert!(script.contains(&format!("idlp,{command})")), "{command}");
    }
}

#[test]
fn first_slips_get_a_hint() {
    let scratch = Scratch::new();
    scratch.run("parse pairs.idlp a a").expect(2, "").says("put the sentence in quotes");
    scratch.run("--quiet parse pairs.idlp a a").expect(2, "").says("put the sentence in quotes");
    scratch.write("config.tdl", "");
    scratch.parse(".", "a").expect(2, "").says("no `grammar-top`").says("./config.tdl");
}
