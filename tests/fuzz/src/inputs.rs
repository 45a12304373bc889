//! What is given to a fixed grammar.

use std::fs;
use std::io::BufReader;
use std::path::PathBuf;
use std::sync::LazyLock;

use idlp::{Features, Format, Grammar, Input, Loader, Notation, Sentences, Suite, Weights};

use crate::exercise::{self, SMALL, limits, parts, quickly, reported};

const PHRASES: &str = include_str!("../fixed/phrases.idlp");
const MOVES: &str = include_str!("../fixed/moves.mg");
const TYPES: &str = include_str!("../fixed/types.idlp");

fn fixed(text: &str, notation: Notation) -> Grammar {
    Grammar::from_text(text, notation).expect("the grammar is sound")
}

static PARSERS: LazyLock<[Grammar; 3]> = LazyLock::new(|| {
    [fixed(PHRASES, Notation::Idlp), fixed(MOVES, Notation::Mg), fixed(TYPES, Notation::Idlp)]
});

/// The length of the text picks the grammar.
fn parse(input: &Input, text: &[u8]) {
    if let Some(forest) = reported(PARSERS[text.len() % 3].parse_input(input, &limits())) {
        exercise::forest(&forest);
    }
}

pub fn pattern(text: &[u8]) {
    parse(&Input::pattern(String::from_utf8_lossy(text)), text);
}

pub fn lattice(text: &[u8]) {
    if let Some(input) = reported(Input::lattice(&String::from_utf8_lossy(text))) {
        parse(&input, text);
    }
}

pub fn weights(text: &[u8]) {
    let Some(weights) = reported(Weights::from_text(&String::from_utf8_lossy(text))) else {
        return;
    };
    let is_minimalist = weights.iter().any(|(rule, _)| rule.contains('\t'));
    let (grammar, notation) =
        if is_minimalist { (MOVES, Notation::Mg) } else { (PHRASES, Notation::Idlp) };
    quickly(Loader::new().notation(notation).weights(weights).load_text(grammar), text, b"a b");
}

/// Two structures, without types or with them.
pub fn features(input: &[u8]) {
    let read = |text| {
        let text = String::from_utf8_lossy(text);
        let is_typed = input.len().is_multiple_of(3);
        reported(if is_typed { PARSERS[2].features(&text) } else { Features::from_text(&text) })
    };
    let [Some(left), right] = parts(input).map(read) else { return };
    left.render(Format::Tree);
    // Printing adds brackets, which can take a deep term past the limit.
    if left.subsumes(&left).is_err_and(|error| error.to_string().contains("nested deeper")) {
        return;
    }
    assert!(left.subsumes(&left).expect("a structure's own text is read"), "{left}");
    if let Some(right) = right
        && let Some(Ok(both)) = reported(left.unify(&right))
    {
        for part in [left, right] {
            assert!(part.subsumes(&both).expect("a result's text is read"), "{part} and {both}");
        }
    }
}

/// Suites are decoded only from files. The folder is gone once the result is dropped.
struct Folder(PathBuf);

impl Folder {
    fn new() -> Self {
        let path = std::env::temp_dir().join(format!("idlp-fuzz-{}", std::process::id()));
        fs::create_dir_all(&path).expect("the folder for temporary files can be written");
        Self(path)
    }

    fn write(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.0.join(name);
        fs::write(&path, bytes).expect("the folder was just made");
        path
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        fs::remove_dir_all(&self.0).expect("the folder is still there");
    }
}

/// Bytes in any encoding, as a suite and as a file of sentences.
pub fn suite(input: &[u8]) {
    let folder = Folder::new();
    let path = folder.write(["s.txt", "s.csv", "s.tsv"][input.len() % 3], input);
    let load = || Suite::load(&path)?.for_grammar(&SMALL, &limits());
    if let Some(suite) = reported(load()) {
        let counts: Vec<_> = (0..suite.items().len() as u64).map(|n| Some(n.into())).collect();
        if input.len().is_multiple_of(4) && reported(suite.update(&path, &counts)).is_some() {
            let updated = load().expect("an updated suite loads");
            assert_eq!(updated.items().len(), counts.len(), "an update keeps the items");
        }
    }
    // A small buffer splits characters and line ends.
    let reader = BufReader::with_capacity(1 + input.len() % 7, input);
    for sentence in Sentences::new("sentences", reader).filter_map(reported).take(2) {
        reported(SMALL.parse_with(&sentence, &limits()));
    }
}

pub fn profile(input: &[u8]) {
    let ([relations, item, parse], folder) = (parts(input), Folder::new());
    folder.write("relations", relations);
    folder.write(if item.starts_with(b"\x1f\x8b") { "item.gz" } else { "item" }, item);
    if !parse.is_empty() {
        folder.write("parse", parse);
    }
    reported(Suite::load(&folder.0));
}
