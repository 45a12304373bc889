//! What a grammar can parse.

use std::path::Path;
use std::sync::Arc;

use idlp_source::lattice::{Lattice, openfst};
use idlp_source::{Diagnostic, Sources, Span};

use crate::{Error, files};

/// What to parse: a sentence, or a set of strings. See [`Grammar::parse_input`](crate::Grammar::parse_input).
#[derive(Clone, Debug)]
pub struct Input {
    /// What results call it.
    pub(crate) text: String,
    pub(crate) kind: Kind,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Sentence,
    Tokens(Vec<String>),
    Prefix(Vec<String>),
    Pattern,
    Lattice(Arc<Lattice>),
}

impl Input {
    /// A sentence as people type it, which the grammar splits into tokens.
    pub fn sentence(text: impl Into<String>) -> Self {
        Self { text: text.into(), kind: Kind::Sentence }
    }

    /// A sentence of just these tokens. None is split or mended.
    pub fn tokens(tokens: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let tokens = normalised(tokens);
        Self { text: tokens.join(" "), kind: Kind::Tokens(tokens) }
    }

    /// Every sentence that begins with these tokens, or consists of them.
    pub fn prefix(tokens: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let tokens = normalised(tokens);
        let text = tokens.iter().map(|token| format!("{token} ")).collect::<String>() + "...";
        Self { text, kind: Kind::Prefix(tokens) }
    }

    /// Every string that fits a pattern, each once. `_` is any token, `...` any run of tokens,
    /// `(a | b c |)` a choice, and `[NP the dog]` must be a constituent of that name, or of any
    /// name with `[_ the dog]`. A faulty pattern is an error when it is parsed.
    pub fn pattern(text: impl Into<String>) -> Self {
        Self { text: text.into(), kind: Kind::Pattern }
    }

    /// Every path of an acceptor in OpenFst's text format: lines `from to word [cost]`, and
    /// `state [cost]` for a final state. A cost is a negative natural logarithm, and goes into
    /// the probability of each tree on its path.
    ///
    /// # Errors
    ///
    /// The text is faulty or too large, or has a cycle of epsilon arcs.
    pub fn lattice(text: &str) -> Result<Self, Error> {
        Self::read_lattice("<lattice>".to_owned(), text.as_bytes())
    }

    /// The [lattice](Self::lattice) in a file.
    pub fn load_lattice(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        Self::read_lattice(path.display().to_string(), &files::load(path)?)
    }

    fn read_lattice(name: String, bytes: &[u8]) -> Result<Self, Error> {
        let text = idlp_source::decode(bytes)
            .map_err(|error| {
                fault(&name, "", Diagnostic::error(Span::default(), error.to_string()))
            })?
            .text;
        let lattice = openfst::read(&text).map_err(|error| fault(&name, &text, *error))?;
        Ok(Self { text: name, kind: Kind::Lattice(Arc::new(lattice)) })
    }
}

/// An error in the text of a lattice or a pattern.
pub(crate) fn fault(name: &str, text: &str, error: Diagnostic) -> Error {
    let mut sources = Sources::default();
    sources.add(name, text.to_owned());
    Error::located([error], &Arc::new(sources))
}

fn normalised(tokens: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    tokens.into_iter().map(|token| idlp_source::text::nfc(token.as_ref()).into_owned()).collect()
}
