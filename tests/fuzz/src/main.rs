//! Fuzzes the reader that `IDLP_READER` names, and uses whatever it loads.

#![no_main]

mod exercise;
mod inputs;
mod statements;

use std::io;
use std::path::Path;
use std::sync::LazyLock;

use idlp::{Loader, Program};

use self::exercise::{SMALL, parts, reported};

type Reader = fn(&[u8]);

const READERS: [(&str, Reader); 21] = [
    ("idlp", |input| grammar(input, &["main.idlp"])),
    ("nltk", |input| grammar(input, &["main.cfg", "main.pcfg", "main.fcfg"])),
    ("mg", |input| grammar(input, &["main.mg"])),
    ("pl", |input| grammar(input, &["main.pl"])),
    ("tdl", delphin),
    ("chr", program),
    ("table", statements::table),
    ("lexicon", statements::lexicon),
    ("regex", statements::regex),
    ("gr", statements::eisner),
    ("printed", statements::printed),
    ("weighted-mg", statements::minimalist),
    ("clauses", statements::clauses),
    ("mapping", statements::mapping),
    ("maxent", statements::maxent),
    ("pattern", inputs::pattern),
    ("lattice", inputs::lattice),
    ("weights", inputs::weights),
    ("features", inputs::features),
    ("suite", inputs::suite),
    ("profile", inputs::profile),
];

static READER: LazyLock<Reader> = LazyLock::new(|| {
    let wanted = std::env::var("IDLP_READER").unwrap_or_default();
    let Some((_, reader)) = READERS.iter().find(|(name, _)| *name == wanted) else {
        eprintln!("set IDLP_READER to one of {}", READERS.map(|(name, _)| name).join(", "));
        std::process::exit(2)
    };
    *reader
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| READER(input));

/// A grammar, sentences, another start category, and the file that any `include` finds.
fn grammar(input: &[u8], names: &[&str]) {
    let [main, sentences, start, included] = parts(input);
    let mut loader = Loader::new();
    if !start.is_empty() {
        loader = loader.start(String::from_utf8_lossy(start));
    }
    for name in names.iter().map(Path::new) {
        let read = |path: &Path| Ok(if path == name { main } else { included }.to_vec());
        if let Some(grammar) = reported(loader.load_with(name, read)) {
            exercise::grammar(&grammar, main, sentences);
        }
    }
}

/// A configuration, TDL, REPP, a VPM, irregular forms and sentences.
fn delphin(input: &[u8]) {
    let [config, tdl, repp, vpm, irregular, sentences] = parts(input);
    let read = |path: &Path| match path.to_str().unwrap_or_default() {
        "config.tdl" => Ok(config.to_vec()),
        "grammar.tdl" => Ok(tdl.to_vec()),
        name if name.ends_with(".rpp") => Ok(repp.to_vec()),
        name if name.ends_with(".vpm") => Ok(vpm.to_vec()),
        name if name.ends_with(".tab") => Ok(irregular.to_vec()),
        _ => Err(io::ErrorKind::NotFound.into()),
    };
    if let Some(grammar) = reported(Loader::new().load_with("config.tdl", read)) {
        exercise::grammar(&grammar, tdl, sentences);
    }
}

/// A rule program and a query. The program is also tried as a parsing strategy.
fn program(input: &[u8]) {
    let [text, query] = parts(input).map(String::from_utf8_lossy);
    let Some(program) = reported(Program::from_text(&text)) else { return };
    exercise::render(program.warnings());
    let options = exercise::limits();
    if let Some(query) = reported(program.query(&query))
        && let Some(answer) = reported(query.trace(&options, |_| ()))
        && let Err(failure) = answer.store()
    {
        failure.render(false);
    }
    if let Some(grammar) = reported(SMALL.with_strategy(&program.into())) {
        reported(grammar.recognise("a b", &options));
        exercise::parse(&grammar, "a a b", true);
    }
}
