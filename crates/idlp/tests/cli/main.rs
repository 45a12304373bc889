//! End-to-end tests: the real command, in a scratch folder.

mod batch;
mod causes;
mod check;
mod cluster;
mod coverage;
mod crossing;
mod delphin;
mod delphin_tools;
mod expand;
mod explain;
mod generate;
mod install;
mod labels;
mod limits;
mod lsp;
mod mapping;
mod measure;
mod mend;
mod minimalist;
mod narrowing;
mod parse;
mod pictures;
mod promises;
mod run;
mod saved;
mod serve;
mod show;
mod spreadsheet;
mod strategies;
mod suites;
mod values;
mod weights;

use std::fs;
use std::process::{Command, Stdio};

use tempfile::TempDir;

/// A row of n words `a` has the (n-1)-th Catalan number of parses.
const PAIRS: &str = "S -> S S | \"a\"\n";

const CLAUSES: &str = r#"clause: S -> NP[NUM=?n], VP[NUM=?n]
lp NP < VP
NP -> "sheep"
NP[NUM=sg] -> "New York"
VP[NUM=sg] -> "sleeps"
VP[NUM=pl] -> "sleep"
"#;

struct Scratch(TempDir);

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Scratch {
    fn new() -> Self {
        let scratch = Self(TempDir::new().unwrap());
        scratch.write("pairs.idlp", PAIRS);
        scratch.write("clauses.idlp", CLAUSES);
        scratch
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.0.path().join(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    /// The command with these blank-separated arguments.
    fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_idlp"));
        command.current_dir(self.0.path()).args(arguments.split(' ')).stdin(Stdio::null());
        command
    }

    fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    fn parse(&self, arguments: &str, sentence: &str) -> Run {
        Run::of(self.command(&format!("parse {arguments}")).arg(sentence))
    }
}

impl Run {
    fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { status: output.status.code().expect("an exit, not a signal"), out, err }
    }

    #[track_caller]
    fn expect(&self, status: i32, out: &str) -> &Self {
        assert_eq!((self.status, &*self.out), (status, out), "{}", self.err);
        self
    }

    #[track_caller]
    fn says(&self, text: &str) -> &Self {
        assert!(self.err.contains(text), "{text:?} is not in:\n{}", self.err);
        self
    }

    fn json(&self) -> serde_json::Value {
        assert_eq!(self.out.lines().count(), 1, "{}", self.err);
        serde_json::from_str(&self.out).unwrap()
    }
}

fn row(words: usize) -> String {
    vec!["a"; words].join(" ")
}
