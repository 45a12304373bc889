//! Fuzzes the reader that `IDLP_READER` names, and uses whatever it loads.

#![no_main]

mod exercise;

use std::io;
use std::path::Path;
use std::sync::LazyLock;

use idlp::{Error, Grammar, Loader, Notation, Program, Sentences, Suite};

/// Stands between the files of one input.
const SEPARATOR: &[u8] = b"\n====\n";

static READER: LazyLock<fn(&[u8])> =
    LazyLock::new(|| match std::env::var("IDLP_READER").unwrap_or_default().as_str() {
        "idlp" => |input| grammar(input, &["main.idlp"]),
        "nltk" => |input| grammar(input, &["main.cfg", "main.pcfg", "main.fcfg"]),
        "mg" => |input| grammar(input, &["main.mg"]),
        "pl" => |input| grammar(input, &["main.pl"]),
        "tdl" => delphin,
        "chr" => program,
        "text" => text,
        _ => {
            eprintln!("set IDLP_READER to idlp, nltk, mg, pl, tdl, chr or text");
            std::process::exit(2)
        }
    });

libfuzzer_sys::fuzz_target!(|input: &[u8]| READER(input));

/// The first `N` parts of an input. Those that it lacks are empty.
fn parts<const N: usize>(mut rest: &[u8]) -> [&[u8]; N] {
    std::array::from_fn(|_| {
        let end = rest.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        let part = &rest[..end.unwrap_or(rest.len())];
        rest = end.map_or(&[], |end| &rest[end + SEPARATOR.len()..]);
        part
    })
}

/// The value, or nothing once the error has been written out.
fn reported<T>(result: Result<T, Error>) -> Option<T> {
    let report = |error: &Error| {
        let _ = error.to_string();
        exercise::render(error.diagnostics());
    };
    result.inspect_err(report).ok()
}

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

static SMALL: LazyLock<Grammar> = LazyLock::new(|| {
    let text = "S -> S S | A 'b' | 'a' | 'é'\nA -> 'a' |";
    Grammar::from_text(text, Notation::Cfg).expect("the grammar is sound")
});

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

/// Bytes in any encoding, as a suite and as a file of sentences. `Suite` decodes files only.
fn text(input: &[u8]) {
    let path = std::env::temp_dir().join(format!("idlp-fuzz-{}.txt", std::process::id()));
    std::fs::write(&path, input).expect("the folder for temporary files can be written");
    if let Some(suite) = reported(Suite::load(&path)) {
        let count = |sentence| SMALL.parse_with(sentence, &exercise::limits()).ok();
        let items = suite.items().iter();
        let counts: Vec<_> = items.map(|item| Some(count(item.sentence())?.count())).collect();
        if input.len().is_multiple_of(4) && reported(suite.update(&path, &counts)).is_some() {
            let updated = Suite::load(&path).expect("an updated suite loads");
            assert_eq!(updated.items().len(), counts.len(), "an update keeps the items");
        }
    }
    std::fs::remove_file(&path).expect("the file was just written");
    // A small buffer splits characters and line ends.
    let reader = io::BufReader::with_capacity(1 + input.len() % 7, input);
    for sentence in Sentences::new("sentences", reader).filter_map(reported).take(4) {
        exercise::parse(&SMALL, &sentence, false);
    }
}
