//! Input past a limit is refused quickly and clearly.

use std::fs;

use crate::{Scratch, row};

#[test]
fn deep_brackets_are_refused_in_every_notation() {
    let scratch = Scratch::new();
    let deep = |open: &str, close: &str| open.repeat(100_000) + "b" + &close.repeat(100_000);
    scratch
        .write("config.tdl", "grammar-top := \"top.tdl\".\north-path := A.\nparsing-roots := r.");
    let tdl = format!(":begin :type.\na := *top* & {}.\n:end :type.", deep("[ A ", " ]"));
    for (name, text, command, message) in [
        ("g.idlp", format!("S -> X{}", deep("[A=", "]")), "check g.idlp", "limit of 200"),
        ("g.fcfg", format!("S -> X{}", deep("[A=", "]")), "check g.fcfg", "limit of 200"),
        ("g.cfg", format!("S -> {}", deep("(", ")")), "check g.cfg", "g.cfg:1:6"),
        ("g.pcfg", format!("S -> {}", deep("[", "]")), "check g.pcfg", "g.pcfg:1:6"),
        ("g.mg", format!("a :: {}", deep("(", ")")), "check g.mg", "g.mg:1:6"),
        ("g.pl", format!("{}::[c].", deep("[", "]")), "check g.pl", "g.pl:1:2"),
        ("p.chr", format!("{} <=> true.", deep("f(", ")")), "run p.chr --query a", "limit of 200"),
        ("top.tdl", tdl, "check config.tdl", "limit of 200"),
    ] {
        scratch.write(name, &text);
        assert_eq!(scratch.run(command).says(message).status, 2, "{name}");
    }
}

#[test]
fn cycles_long_lines_and_binary_data_are_refused() {
    let scratch = Scratch::new();
    scratch.write("cycle.idlp", "include \"cycle.idlp\"\n");
    scratch.write("long.idlp", &"a ".repeat(9 << 20));
    scratch.write("line.txt", &"a ".repeat(1 << 20));
    scratch.write("binary.idlp", "\x7fELF\x02\x01\x01\0\0\0\0\0");
    fs::File::create(scratch.0.path().join("huge.idlp")).unwrap().set_len(257 << 20).unwrap();
    for (command, message) in [
        ("parse cycle.idlp a", "includes itself"),
        ("parse long.idlp a", "line 1 is longer than the limit of 16 MB"),
        ("test pairs.idlp line.txt", "longer than the limit of 1048576 bytes"),
        ("parse pairs.idlp -i line.txt", "longer than the limit of 1048576 bytes"),
        ("parse huge.idlp a", "larger than the limit of 256 MB"),
        ("parse binary.idlp a", "binary data"),
        ("test pairs.idlp binary.idlp", "binary data"),
        ("parse pairs.idlp -i binary.idlp", "binary data"),
    ] {
        scratch.run(command).expect(2, "").says(message);
    }
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(|n| line(n) + "\n").collect()
}

#[test]
fn a_small_lexicon_that_would_grow_huge_is_refused() {
    let scratch = Scratch::new();
    scratch.write("t.csv", &format!("word,long\na,{}\n", "b".repeat(100_000)));
    let copies = "$long".repeat(100_000);
    for (statements, message) in [
        (format!("lexicon \"t.csv\": W -> \"{copies}\""), "outgrows the limit"),
        (format!("lexicon \"t.csv\": W[F=\"{copies}\"] -> \"$word\""), "outgrows the limit"),
        (format!("W -> /{}/", r"\w".repeat(100_000)), "longer than the limit of 10000 bytes"),
        (lines(5001, |n| format!("lex W ==> V{n}")), "at most 5000 lexical rules"),
    ] {
        scratch.write("g.idlp", &format!("S -> W\n{statements}"));
        scratch.parse("g.idlp", "a").expect(2, "").says(message);
    }
}

#[test]
fn a_table_is_decoded_once_for_all_its_statements() {
    let scratch = Scratch::new();
    fs::write(scratch.0.path().join("t.csv"), b"word\ncaf\xe9\n").unwrap();
    let statements = lines(2, |n| format!("lexicon \"t.csv\": W[F=f{n}] -> \"$word\""));
    scratch.write("g.idlp", &format!("S -> W\n{statements}"));
    let run = scratch.parse("g.idlp -c", "café");
    assert_eq!(run.expect(0, "2 : café\n").err.matches("not UTF-8").count(), 1, "{}", run.err);
}

#[test]
fn a_long_word_counts_for_each_arc_that_copies_it() {
    let (scratch, word) = (Scratch::new(), "x".repeat(500_000));
    let ways = lines(50_000, |n| format!("0 {0} a\n{0} 1 <eps>", n + 3));
    scratch.write("l.fst", &format!("{ways}1 2 {word}\n2\n"));
    scratch.run("parse pairs.idlp --lattice l.fst").expect(2, "").says("more than 1000000 arcs");
    scratch.write("in.txt", &format!("... ({word} | a {})", "(a | b) ".repeat(14)));
    let run = scratch.run("parse pairs.idlp --pattern -i in.txt -c");
    assert_eq!(run.says("more than 1000000 arcs").status, 3);
}

#[test]
fn weights_for_countless_states_go_unchecked() {
    let scratch = Scratch::new();
    let movers = lines(24, |n| format!(":: =c c -f{n}\n:: =c +f{n} c"));
    scratch.write("g.mg", &format!("start d\na :: d\nb :: =c d\nb :: c\n:: =c =c c\n{movers}"));
    scratch.write("w.tsv", "weight\tstate\toperation\tfirst\tsecond\n1\t:: d\tentry\ta\n");
    scratch.run("check g.mg --weights w.tsv").says("too many states to check");
}

#[test]
fn a_sentence_that_is_too_long_has_no_count() {
    let (scratch, long) = (Scratch::new(), row(100_001));
    scratch.write("in.txt", &format!("{long}\na\n"));
    let run = scratch.run("parse pairs.idlp -c -i in.txt");
    run.expect(3, &format!("? : {long}\n1 : a\n")).says("100001 tokens, and the most is 100000");
}

#[test]
fn a_count_that_squares_at_each_level_meets_a_limit() {
    let scratch = Scratch::new();
    let levels = (1..=60).map(|n| format!("E{n} -> E{0} E{0} | \"\"\n", n - 1));
    scratch.write("g.idlp", &format!("start E60\nE0 -> \"\"\n{}", levels.collect::<String>()));
    scratch.parse("g.idlp -c", "").expect(3, "? :\n").says("too many parses to count");
    // Each count is one more than the square of the last: 1, 2, 5, 26, 677.
    scratch.parse("g.idlp -c --start E4", "").expect(0, "677 :\n");
}

#[test]
fn a_deep_tree_is_printed_or_refused_as_a_picture() {
    let scratch = Scratch::new();
    scratch.write("g.idlp", "start S\nS -> \"a\" S | \"b\"\n");
    scratch.write("in.txt", &(row(10_000) + " b"));
    let run = |format| scratch.run(&format!("parse g.idlp -i in.txt -j 2 -f {format}"));
    let brackets = format!("{}(S b){}\n", "(S a ".repeat(10_000), ")".repeat(10_000));
    run("brackets").expect(0, &brackets);
    for format in ["tree", "json"] {
        let run = run(format);
        assert!(run.status == 0 && run.out.matches('S').count() > 10_000, "{format}");
    }
    for format in ["svg", "latex", "dot", "html"] {
        assert_eq!(run(format).says("too large to draw").status, 3);
    }
}

#[cfg(target_os = "linux")]
mod system {
    use std::io::Read;
    use std::os::unix::process::{CommandExt, ExitStatusExt};
    use std::process::{Command, Stdio};

    use super::*;
    use crate::Run;

    fn under(scratch: &Scratch, ulimit: &str, arguments: &str) -> Run {
        let script = format!("ulimit {ulimit} && exec \"$0\" {arguments}");
        let mut shell = Command::new("sh");
        Run::of(shell.current_dir(scratch.0.path()).args([
            "-c",
            &script,
            env!("CARGO_BIN_EXE_idlp"),
        ]))
    }

    #[test]
    fn little_address_space_is_a_limit_and_not_an_abort() {
        let (scratch, long) = (Scratch::new(), row(1000));
        scratch.write("in.txt", &format!("{long}\n{long}\na a a\n"));
        let run = under(&scratch, "-v 200000", "parse pairs.idlp -c -i in.txt -j 8");
        run.expect(3, &format!("? : {long}\n? : {long}\n2 : a a a\n")).says("MB of memory");
        under(&scratch, "-v 200000", "test pairs.idlp /dev/zero")
            .expect(3, "")
            .says("out of memory");
    }

    #[test]
    fn an_update_that_cannot_write_leaves_the_folder_as_it_was() {
        let scratch = Scratch::new();
        scratch.write("s.txt", "7 : a\n");
        let files = || fs::read_dir(scratch.0.path()).unwrap().count();
        let before = files();
        let run = under(&scratch, "-f 0", "test pairs.idlp s.txt --update");
        assert_eq!(run.says("cannot update s.txt").status, 2);
        assert_eq!((files(), &*scratch.read("s.txt")), (before, "7 : a\n"));
    }

    /// Tests that run as a background job ignore SIGINT, and a child would inherit that.
    #[allow(unsafe_code)]
    fn in_the_foreground(command: &mut Command) {
        // SAFETY: `signal` is async-signal-safe.
        unsafe {
            command.pre_exec(|| {
                libc::signal(libc::SIGINT, libc::SIG_DFL);
                Ok(())
            });
        }
    }

    #[test]
    fn an_interrupt_leaves_whole_lines_and_a_whole_suite() {
        let scratch = Scratch::new();
        let suite = format!("7 : {}\n", "b ".repeat(1500)).repeat(400);
        scratch.write("s.txt", &suite);
        scratch.write("in.txt", &(row(150) + "\n").repeat(2));
        for arguments in [
            "parse pairs.idlp -f brackets --max all -i in.txt -j 1",
            "parse pairs.idlp -f brackets --max all -i in.txt -j 2",
            "test pairs.idlp s.txt --update",
        ] {
            let mut command = scratch.command(arguments);
            in_the_foreground(&mut command);
            let mut child = command.stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
            let (mut pipe, mut out) = (child.stdout.take().unwrap(), vec![0; 100]);
            pipe.read_exact(&mut out).unwrap();
            let interrupt = format!("kill -INT {}", child.id());
            assert!(Command::new("sh").args(["-c", &interrupt]).status().unwrap().success());
            pipe.by_ref().take(16 << 20).read_to_end(&mut out).unwrap();
            drop(pipe);
            assert_eq!(child.wait().unwrap().signal(), Some(2), "{arguments}");
            assert_eq!(out.last(), Some(&b'\n'), "{arguments}");
        }
        assert!(scratch.read("s.txt") == suite);
    }
}

#[test]
fn earlier_sentences_do_not_decide_whether_memory_suffices() {
    let scratch = Scratch::new();
    scratch.write("trees.idlp", "S[T=[L=?l, R=?r]] -> S[T=?l] S[T=?r]\nS[T=leaf] -> \"a\"\n");
    let sentences: Vec<_> = (7..=12).chain([11, 10, 9]).map(crate::row).collect();
    scratch.write("rows.txt", &sentences.join("\n"));
    for megabytes in [1, 2, 3, 6] {
        let flags = format!("trees.idlp --count --max-memory {megabytes}");
        let alone: String = sentences.iter().map(|row| scratch.parse(&flags, row).out).collect();
        assert!(alone.starts_with("132 :") && alone.contains('?'), "{alone}");
        scratch.run(&format!("parse {flags} --input rows.txt --jobs 1")).expect(3, &alone);
    }
}
