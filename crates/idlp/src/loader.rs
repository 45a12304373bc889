//! From text to a compiled grammar.

pub(crate) mod folder;
mod reading;
#[cfg(test)]
mod tests;

use std::io;
use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use self::reading::{Model, read_foreign, read_grammar};
use crate::engine::lexical::{self, Lexical};
use crate::engine::minimalist::Minimalist;
use crate::engine::phrase_structure::PhraseStructure;
use crate::engine::signs::Signs;
use crate::engine::{Engine, rule_keys};
use crate::grammar::Recipe;
use crate::{Diagnostic, Error, Grammar, Weights, files};

/// A language that grammars are written in. It parses from its usual extension, such as `fcfg`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// This project's own: ID/LP rules and typed feature structures.
    Idlp,
    /// NLTK's context-free grammars.
    Cfg,
    /// NLTK's probabilistic context-free grammars.
    Pcfg,
    /// NLTK's feature grammars.
    Fcfg,
    /// Minimalist lexicons in this project's plain notation.
    Mg,
    /// Minimalist lexicons in Stabler's Prolog notation, `pl`.
    Prolog,
    /// A DELPH-IN grammar, which is loaded from the `config.tdl` that names its files.
    Tdl,
    /// Eisner's weighted context-free grammars: a weight, a mother and its daughters on each line.
    Gr,
    /// Minimalist lexicons for the crate minimalist-grammar-parser.
    Mgp,
}

const NOTATIONS: &str = "idlp, cfg, pcfg, fcfg, gr, mg, mgp, pl or tdl";

impl Notation {
    fn public(notation: idlp_notation::Notation) -> Self {
        match notation {
            idlp_notation::Notation::Idlp => Self::Idlp,
            idlp_notation::Notation::Cfg => Self::Cfg,
            idlp_notation::Notation::Pcfg => Self::Pcfg,
            idlp_notation::Notation::Fcfg => Self::Fcfg,
            idlp_notation::Notation::Gr => Self::Gr,
            idlp_notation::Notation::Mg => Self::Mg,
            idlp_notation::Notation::Mgp => Self::Mgp,
            idlp_notation::Notation::Prolog => Self::Prolog,
            idlp_notation::Notation::Tdl => Self::Tdl,
        }
    }

    fn internal(self) -> idlp_notation::Notation {
        match self {
            Self::Idlp => idlp_notation::Notation::Idlp,
            Self::Cfg => idlp_notation::Notation::Cfg,
            Self::Pcfg => idlp_notation::Notation::Pcfg,
            Self::Fcfg => idlp_notation::Notation::Fcfg,
            Self::Gr => idlp_notation::Notation::Gr,
            Self::Mg => idlp_notation::Notation::Mg,
            Self::Mgp => idlp_notation::Notation::Mgp,
            Self::Prolog => idlp_notation::Notation::Prolog,
            Self::Tdl => idlp_notation::Notation::Tdl,
        }
    }
}

impl FromStr for Notation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let notation = idlp_notation::Notation::from_name(name).map(Self::public);
        notation.ok_or_else(|| Error::invalid(format!("`{name}` is no notation; use {NOTATIONS}")))
    }
}

/// Loads grammars with other settings than those of [`Grammar::load`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Loader {
    notation: Option<Notation>,
    start: Option<String>,
    weights: Option<Weights>,
}

impl Grammar {
    /// Reads a file, in the notation that its extension names. [`Loader`] has more settings.
    ///
    /// # Errors
    ///
    /// The file cannot be read, or has faults, which [`Error::diagnostics`] lists.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Loader::new().load(path)
    }

    /// Compiles a text. It opens no file, so `include` is an error.
    pub fn from_text(text: &str, notation: Notation) -> Result<Self, Error> {
        Loader::new().notation(notation).load_text(text)
    }
}

impl Loader {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// The settings that a grammar was loaded with, but for weights.
    pub(crate) fn like(grammar: &Grammar) -> Self {
        let Recipe { notation, start } = grammar.recipe().clone();
        Self { notation: Some(Notation::public(notation)), start, ..Self::default() }
    }

    /// The notation. By default a file's follows from its extension, and a text's is `Idlp`.
    pub fn notation(mut self, notation: Notation) -> Self {
        self.notation = Some(notation);
        self
    }

    /// Another start category, written in the grammar's notation. For a DELPH-IN grammar it is
    /// the names of root instances.
    pub fn start(mut self, category: impl Into<String>) -> Self {
        self.start = Some(category.into());
        self
    }

    /// Weights in place of the grammar's own. A rule that they lack has 0, and a row that names no
    /// rule is among the [warnings](Grammar::warnings).
    pub fn weights(mut self, weights: Weights) -> Self {
        self.weights = Some(weights);
        self
    }

    /// Reads and compiles a file, and those that it includes. The folder of a DELPH-IN grammar
    /// stands for its configuration.
    pub fn load(&self, path: impl AsRef<Path>) -> Result<Grammar, Error> {
        self.load_with(path, files::read)
    }

    /// Like [`load`](Self::load), but opens no file itself: `read` is asked for the bytes of this
    /// one and of each that it includes. So a caller can supply unsaved text, refuse a file, or
    /// list a grammar's files. The first that it is asked for is the grammar's own file.
    pub fn load_with(
        &self,
        path: impl AsRef<Path>,
        mut read: impl FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Result<Grammar, Error> {
        let path = &folder::grammar_file(path.as_ref())?;
        let bytes = read(path).map_err(|error| Error::file("read", path, error))?;
        let by_extension = || idlp_notation::Notation::from_path(path).map(Notation::public);
        let Some(notation) = self.notation.or_else(by_extension) else {
            if let Some((sources, error)) = read_foreign(path, &bytes) {
                return Err(Error::located([error], &Arc::new(sources)));
            }
            let path = path.display();
            return Err(Error::invalid(format!(
                "the extension of {path} does not tell its notation; name one of {NOTATIONS}"
            )));
        };
        self.compile(notation, path, &bytes, &mut read)
    }

    /// Compiles a text. It opens no file, so `include` is an error.
    pub fn load_text(&self, text: &str) -> Result<Grammar, Error> {
        let notation = self.notation.unwrap_or(Notation::Idlp);
        let mut no_files = |_: &Path| Err(io::Error::other("the grammar is not from a file"));
        self.compile(notation, Path::new("<text>"), text.as_bytes(), &mut no_files)
    }

    fn compile(
        &self,
        notation: Notation,
        name: &Path,
        bytes: &[u8],
        included: &mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    ) -> Result<Grammar, Error> {
        let start = self.start.as_deref();
        let reading = read_grammar(notation.internal(), name, bytes, start, included);
        let has_errors = reading.has_errors();
        let sources = Arc::new(reading.sources);
        let with = |of_compiling: &[idlp_source::Diagnostic]| {
            let diagnostics = reading.diagnostics.iter().chain(of_compiling);
            diagnostics.map(|each| Diagnostic::new(each.clone(), &sources)).collect()
        };
        if has_errors {
            return Err(Error::faulty(with(&[])));
        }
        let faulty = |errors: Vec<_>| Error::faulty(with(&errors));
        let mut strays = Vec::new();
        let (mut warnings, engine): (Vec<_>, Arc<dyn Engine>) = match reading.grammar {
            Model::PhraseStructure(model) if model.lexicon.adds_entries() => {
                let lexicon = idlp_lexicon::Lexicon::new(model).map_err(faulty)?;
                // A weights file names entries, so they are all needed.
                let (mut tables, is_whole) =
                    lexical::first_tables(&lexicon, self.weights.is_some())
                        .map_err(|failure| lexical::error(failure, &sources))?;
                if let Some(weights) = &self.weights {
                    strays = weights.apply_to_rules(&mut tables, rule_keys::written)?;
                }
                let warnings = with(&tables.warnings);
                let first = PhraseStructure::new(tables, sources.clone());
                (warnings, Arc::new(Lexical::new(lexicon, first, is_whole, sources.clone())))
            }
            Model::PhraseStructure(mut model) => {
                let (unifier, expansion) = idlp_gpsg::expand(&mut model).map_err(faulty)?;
                let mut tables =
                    idlp_grammar::compile(model, unifier, expansion).map_err(faulty)?;
                if let Some(weights) = &self.weights {
                    strays = weights.apply_to_rules(&mut tables, rule_keys::written)?;
                }
                (with(&tables.warnings), Arc::new(PhraseStructure::new(tables, sources.clone())))
            }
            Model::Delphin(tdl) => {
                let mut grammar = idlp_delphin::Grammar::compile(*tdl, &sources).map_err(faulty)?;
                if let Some(weights) = &self.weights {
                    let tables =
                        Arc::get_mut(&mut grammar.tables).expect("no parser shares them yet");
                    strays = weights.apply_to_rules(tables, rule_keys::named)?;
                }
                (with(&grammar.tables.warnings), Arc::new(Signs::new(grammar, sources.clone())))
            }
            Model::Minimalist(mut lexicon) => {
                if let Some(weights) = &self.weights {
                    strays = weights.apply_to_lexicon(&mut lexicon)?;
                }
                (with(&[]), Arc::new(Minimalist::new(lexicon, sources.clone())))
            }
        };
        warnings.append(&mut strays);
        let recipe = Recipe { notation: notation.internal(), start: self.start.clone() };
        Ok(Grammar::new(engine, sources, recipe, warnings))
    }
}
