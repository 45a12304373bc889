//! Dividing an input, and what is done with a grammar that loads.

use std::io::sink;
use std::sync::LazyLock;
use std::time::Duration;

use idlp::{
    Diagnostic, Error, Forest, Format, Grammar, Notation, Options, Output, Show, Strategy, Target,
    Training, View,
};

/// Stands between the files of one input.
const SEPARATOR: &[u8] = b"\n====\n";

const FORMATS: [Format; 8] = [
    Format::Tree,
    Format::Brackets,
    Format::Json,
    Format::Mrs,
    Format::Svg,
    Format::Latex,
    Format::Dot,
    Format::Html,
];

pub static SMALL: LazyLock<Grammar> = LazyLock::new(|| {
    let text = "S -> S S | A 'b' | 'a' | 'é'\nA -> 'a' |";
    Grammar::from_text(text, Notation::Cfg).expect("the grammar is sound")
});

/// The first `N` parts of an input. Those that it lacks are empty.
pub fn parts<const N: usize>(mut rest: &[u8]) -> [&[u8]; N] {
    std::array::from_fn(|_| {
        let end = rest.windows(SEPARATOR.len()).position(|window| window == SEPARATOR);
        let part = &rest[..end.unwrap_or(rest.len())];
        rest = end.map_or(&[], |end| &rest[end + SEPARATOR.len()..]);
        part
    })
}

/// The value, or nothing once the error has been written out.
pub fn reported<T>(result: Result<T, Error>) -> Option<T> {
    let report = |error: &Error| {
        let _ = error.to_string();
        render(error.diagnostics());
    };
    result.inspect_err(report).ok()
}

pub fn limits() -> Options {
    Options::new().max_edges(400).max_memory(32 << 20).timeout(Duration::from_millis(100))
}

pub fn render(diagnostics: &[Diagnostic]) {
    for diagnostic in diagnostics.iter().take(4) {
        diagnostic.render(false);
    }
}

/// Parses the given sentences and some of the grammar's own words. The length of the source picks
/// one of the slower jobs, so that an input always does the same.
pub fn grammar(grammar: &Grammar, source: &[u8], sentences: &[u8]) {
    render(grammar.warnings());
    let job = source.len() % 9;
    let (source, sentences) = (String::from_utf8_lossy(source), String::from_utf8_lossy(sentences));
    let names: Vec<_> =
        source.split(|c: char| !c.is_alphanumeric()).filter(|name| !name.is_empty()).collect();
    let words: Vec<_> = names.iter().rev().copied().filter(|name| grammar.knows(name)).collect();
    let own = [0, 1, 3].map(|length| words[..length.min(words.len())].join(" "));
    let sentences: Vec<_> = sentences.lines().take(2).chain(own.iter().map(|s| &**s)).collect();
    for sentence in &sentences {
        parse(grammar, sentence, job == 0);
    }
    match job {
        1 => render(&grammar.check()),
        2 => {
            for sentence in [sentences[0], &own[2]] {
                reported(grammar.explain(sentence, &limits())).map(|why| why.to_string());
            }
        }
        3 => expand(grammar),
        4 => {
            let options = limits();
            let listed = grammar.generate(4, &options).take(3);
            let drawn = grammar.generate_random(2, 1, Some(6), &options);
            for sentence in listed.chain(drawn).filter_map(reported) {
                parse(grammar, &sentence, false);
            }
        }
        5 => {
            for name in names.iter().step_by(1 + names.len() / 8) {
                reported(grammar.show(name));
            }
        }
        6 => {
            let name = Strategy::names().nth(names.len() % Strategy::names().count());
            let strategy = name.and_then(|name| reported(Strategy::built_in(name)));
            if let Some(other) = strategy.and_then(|it| reported(grammar.with_strategy(&it))) {
                parse(&other, sentences[0], false);
            }
        }
        7 => weigh(grammar, sentences[0]),
        _ => (),
    }
}

/// Parses one sentence. Only one input in 64 gets the whole exercise, which is far slower.
pub fn quickly(loaded: Result<Grammar, Error>, source: &[u8], sentence: &[u8]) {
    let Some(loaded) = reported(loaded) else { return };
    if source.len().is_multiple_of(64) {
        return grammar(&loaded, source, sentence);
    }
    render(loaded.warnings());
    if let Some(parses) = reported(loaded.parse_with(&String::from_utf8_lossy(sentence), &limits()))
    {
        forest(&parses);
    }
}

/// Writes the best tree, or without weights the first.
pub fn forest(forest: &Forest) {
    reported(forest.try_log_probability());
    let ranked = forest.by_probability();
    let forest = ranked.as_ref().unwrap_or(forest);
    reported(Output::new(Format::Brackets).write(sink(), forest, &Show::Trees(1.into())));
}

fn weigh(grammar: &Grammar, sentence: &str) {
    let options = limits();
    reported(grammar.measure(sentence, &options));
    grammar.generate_weighted(2, 1, Some(6), &options).filter_map(reported).for_each(drop);
    let mut training = Training::new(grammar, &options);
    if reported(training.add(sentence, 2)).is_some() {
        reported(training.relative_frequencies());
        reported(training.inside_outside(Some(2), |_| ()));
    }
}

fn expand(grammar: &Grammar) {
    for (target, notation) in [(Target::Idlp, Notation::Idlp), (Target::Fcfg, Notation::Fcfg)] {
        if let Some(text) = reported(grammar.expand(target))
            && let Err(error) = Grammar::from_text(&text, notation)
        {
            panic!("the expansion does not load: {error}\n{text}");
        }
    }
    reported(grammar.expand(Target::Chr));
}

/// Parses, and writes the first tree: if `thoroughly`, in every format and view, with the chart.
pub fn parse(grammar: &Grammar, sentence: &str, thoroughly: bool) {
    let options = limits().keep_chart(thoroughly);
    let Some(forest) = reported(grammar.parse_with(sentence, &options)) else { return };
    let first = Show::Trees(1.into());
    let output = |format| Output::new(format).features(true);
    reported(output(Format::Tree).write(sink(), &forest, &first));
    if !thoroughly || forest.count().is_zero() {
        return;
    }
    for format in FORMATS {
        reported(output(format).write(sink(), &forest, &first));
    }
    for view in [View::Bare, View::XBar] {
        reported(output(Format::Tree).view(view).write(sink(), &forest, &first));
    }
    for show in [Show::Forest, Show::Chart] {
        reported(output(Format::Json).write(sink(), &forest, &show));
    }
    reported(forest.constituents(&options));
    reported(forest.best_trees()).and_then(|mut trees| trees.next());
}
