//! DELPH-IN grammars: ACE's configuration, TDL, irregular forms and the REPP tokeniser.

mod coding;
mod config;
mod files;
mod identity;
mod irregulars;
mod keys;
mod loader;
mod mending;
mod names;
pub(crate) mod pattern;
mod repp;
mod scanner;
mod spelling;
mod term;
mod tokeniser;

use std::io;
use std::path::Path;

use idlp_fs::TypeId;
use idlp_grammar::model::{Grammar, Identity};
use idlp_source::text::{split_at_each, straight};
use idlp_source::{Diagnostic, Span, span};
use rustc_hash::FxHashMap;

use self::files::FileOpener;
use self::loader::Loader;
use crate::maxent::Model;
use crate::signs::{Instance, Signs};

pub use self::config::Config;
pub(crate) use self::config::feature_names;
pub(crate) use self::identity::hidden_subtype;
pub(crate) use self::names::lower;
pub use self::tokeniser::{Runaway, Tokeniser};

pub type Reading = idlp_source::Reading<Tdl>;

#[derive(Clone, Debug, Default)]
pub struct Tdl {
    pub model: Grammar,
    pub signs: Signs,
    pub delphin: Delphin,
}

/// What a DELPH-IN grammar holds besides its types and instances.
#[derive(Clone, Debug, Default)]
pub struct Delphin {
    pub tokeniser: Tokeniser,
    pub config: Config,
    /// The variable property mapping, as an index into the sources.
    pub vpm: Option<u32>,
    pub ranking: Option<Model>,
    /// The instances of `parse-node-labels`, unless the grammar itself includes that file.
    pub labels: Vec<Instance>,
    /// The names of types that are defined in another form than normal form C.
    pub spellings: FxHashMap<TypeId, String>,
}

/// Reads the grammar whose `config.tdl` is in `bytes`. `start` holds the names of instances that
/// replace `parsing-roots`; `files` gives the bytes of the other files.
pub fn read_tdl(
    name: &Path,
    bytes: &[u8],
    start: Option<&str>,
    files: &mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
) -> Reading {
    let mut reading = Reading::default();
    match coding::add_file(&mut reading, name, bytes) {
        Ok(_) => read(&mut reading, name.parent().unwrap_or(Path::new("")), start, files),
        Err(error) => {
            reading.sources.add(name.display().to_string(), String::new());
            reading.diagnostics.push(Diagnostic::error(Span::default(), error.to_string()));
        }
    }
    reading.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    reading.diagnostics.dedup();
    blame_curly_quotes(reading)
}

/// In TDL a curly quote is a letter of a name, so the error that it causes does not point to it.
fn blame_curly_quotes(mut reading: Reading) -> Reading {
    for error in reading.diagnostics.iter_mut().filter(|each| each.is_error()) {
        if reading.sources.text(error.span).starts_with(|c| straight(c) != c) {
            error.help = Some("these are curly quotes; TDL needs straight ones, `\"`".to_owned());
        }
    }
    reading
}

fn read(
    reading: &mut Reading,
    folder: &Path,
    start: Option<&str>,
    files: &mut idlp_source::Files<'_>,
) {
    let config = match Config::read(&mut FileOpener::new(reading, files, folder)) {
        Ok(config) => config,
        Err(error) => return reading.diagnostics.push(*error),
    };
    keys::check(&config, start.is_some(), &mut reading.diagnostics);
    let roots = match start {
        Some(text) => start_names(reading, text),
        None => config.words("parsing-roots").map(|(name, span)| (name.to_owned(), span)).collect(),
    };
    let mut opener = FileOpener::new(reading, files, folder);
    let tokeniser = repp::read(&mut opener, &config);
    let vpm = config.word("variable-property-mapping");
    let vpm =
        vpm.and_then(|(name, span)| opener.open_configured(name, span)).map(|file| file.index);

    let ranking = ranking_model(&mut opener, &config);

    let mut loader = Loader::new(opener, &config);
    loader.load_top(&config);
    let mut signs = Signs::default();
    if loader.is_whole {
        loader.check_names(&config);
        signs = loader.settings(&config, &roots, start.is_none());
        signs.irregulars = irregulars::read(&mut loader, &config);
        loader.affixes.resolve(&mut loader.instances, &mut loader.opener.reading.diagnostics);
    }
    signs.arguments.push(loader.names.vocabulary.intern_feature("ARGS"));
    signs.max_spelling_rules =
        config.word("ortho-max-rules").and_then(|(word, _)| word.parse().ok());

    let labels = loader.load_labels(&config);
    let Loader { mut names, mut types, instances, .. } = loader;
    identity::keep_variables_apart(&config, &mut names.vocabulary, &mut types);
    let grammar = &mut reading.grammar.model;
    (grammar.vocabulary, grammar.types, signs.instances) = (names.vocabulary, types, instances);
    grammar.identity = Identity::Name;
    reading.grammar.signs = signs;
    reading.grammar.delphin =
        Delphin { tokeniser, config, vpm, ranking, labels, spellings: names.spellings };
}

/// A model changes no count, so a grammar runs without one that it cannot read.
fn ranking_model(opener: &mut FileOpener, config: &Config) -> Option<Model> {
    let (name, span) = config.word("maxent-model")?;
    match opener.enter(&opener.folder.join(name), span) {
        Ok(file) => {
            opener.leave();
            Model::read(&file.text, file.index, &mut opener.reading.diagnostics)
        }
        Err(error) => {
            opener.report(Diagnostic::warning(span, error.message).help("readings are not ranked"));
            None
        }
    }
}

fn start_names(reading: &mut Reading, text: &str) -> Vec<(String, Span)> {
    let text = text.replace(['\n', '\r', '\t'], " ");
    let file = reading.sources.add("--start", text.clone());
    let names: Vec<_> = split_at_each(&text, |c| c == ' ' || c == ',')
        .filter(|(_, name)| !name.is_empty())
        .map(|(at, name)| (name.to_owned(), span(file, at..at + name.len())))
        .collect();
    if names.is_empty() {
        let error = Diagnostic::error(span(file, 0..0), "expected the name of a root instance");
        reading.diagnostics.push(error);
    }
    names
}
