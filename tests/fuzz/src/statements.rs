//! One part of a grammar, beside a small fixed rest. So few mutations are wasted, and loading is quick.

use std::io;
use std::path::Path;

use idlp::{Error, Grammar, Loader, Notation, Program};

use crate::exercise::{self, parts, quickly, reported};

const RULES: &[u8] = b"start S\nS -> W | S W\n";
const TABLE: &[u8] = b"lexicon \"t.csv\": W[F=$frame, P=\"$past\"] -> \"$word\"\n";

/// The first file is the grammar.
fn load(files: &[(&str, &[u8])]) -> Result<Grammar, Error> {
    Loader::new().load_with(files[0].0, |path: &Path| {
        let file = files.iter().find(|(name, _)| path == Path::new(name));
        Ok(file.ok_or(io::ErrorKind::NotFound)?.1.to_vec())
    })
}

pub fn table(input: &[u8]) {
    let [table, sentence] = parts(input);
    quickly(load(&[("g.idlp", &[RULES, TABLE].concat()), ("t.csv", table)]), table, sentence);
}

pub fn lexicon(input: &[u8]) {
    let [statements, sentence, table] = parts(input);
    let grammar = load(&[("g.idlp", &[RULES, statements].concat()), ("t.csv", table)]);
    quickly(grammar, statements, sentence);
}

pub fn regex(input: &[u8]) {
    let [pattern, sentence] = parts(input);
    let text = [RULES, b"W -> \"a\" | /", pattern, b"/"].concat();
    quickly(load(&[("g.idlp", &text)]), pattern, sentence);
}

pub fn eisner(input: &[u8]) {
    let [text, sentence] = parts(input);
    quickly(load(&[("g.gr", text)]), text, sentence);
}

pub fn printed(input: &[u8]) {
    let [text, sentence] = parts(input);
    for name in ["g.cfg", "g.pcfg", "g.fcfg"] {
        quickly(load(&[(name, text)]), text, sentence);
    }
}

pub fn minimalist(input: &[u8]) {
    let [text, sentence] = parts(input);
    quickly(load(&[("g.mg", text)]), text, sentence);
    let other = Loader::new().notation(Notation::Mgp).start("c");
    quickly(other.load_text(&String::from_utf8_lossy(text)), text, sentence);
}

pub fn clauses(input: &[u8]) {
    let [text, query] = parts(input).map(String::from_utf8_lossy);
    let Some(program) = reported(Program::from_text(&text)) else { return };
    exercise::render(program.warnings());
    let options =
        exercise::limits().max_memory(1 << 20).timeout(std::time::Duration::from_millis(10));
    if let Some(query) = reported(program.query(&query)) {
        reported(query.with_bindings().run(&options));
    }
}

const CONFIG: &[u8] = include_bytes!("../fixed/config.tdl");
const SIGNS: &[u8] = include_bytes!("../fixed/signs.tdl");

pub fn mapping(input: &[u8]) {
    let [tokens, sentence, filters, keys, idioms] = parts(input);
    let grammar = load(&[
        ("config.tdl", &[CONFIG, b"token-mapping := enabled.\n", keys].concat()),
        ("signs.tdl", SIGNS),
        ("tokens.tdl", tokens),
        ("filters.tdl", filters),
        ("idioms.mtr", idioms),
    ]);
    quickly(grammar, tokens, sentence);
}

pub fn maxent(model: &[u8]) {
    let grammar = load(&[
        ("config.tdl", &[CONFIG, b"maxent-model := \"model.mem\"."].concat()),
        ("signs.tdl", SIGNS),
        ("tokens.tdl", b""),
        ("filters.tdl", b""),
        ("model.mem", model),
    ]);
    quickly(grammar, model, b"a b a");
}
