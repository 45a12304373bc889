//! What is done with a grammar that loads.

use std::io::sink;
use std::time::Duration;

use idlp::{Diagnostic, Format, Grammar, Notation, Options, Output, Show, Strategy, Target, View};

use crate::reported;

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
    let job = source.len() % 8;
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
        _ => (),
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
