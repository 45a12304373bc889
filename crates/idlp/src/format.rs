//! The ways to show a parse.

use crate::Error;

/// A notation for results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Text for people, with trees drawn in box characters.
    #[default]
    Tree,
    /// One Penn-style tree a line and nothing else. It can only show trees.
    Brackets,
    /// One JSON object a sentence, on one line.
    Json,
    /// One SimpleMRS a reading, a line each, and nothing else. Only DELPH-IN grammars have it.
    Mrs,
    /// A standalone image.
    Svg,
    /// A complete document for pdflatex, with a page for each picture.
    Latex,
    /// A graph for Graphviz.
    Dot,
    /// A page that needs no other file.
    Html,
    /// One derivation a reading, a line each, as PyDelphin reads it. Only DELPH-IN grammars have it.
    Derivation,
}

impl Format {
    /// Whether it is SVG, LaTeX, dot or HTML. Such files cannot be joined end to end, so several
    /// sentences need a [`Document`](crate::Document).
    pub fn is_picture(self) -> bool {
        matches!(self, Self::Svg | Self::Latex | Self::Dot | Self::Html)
    }

    pub(crate) fn check(self, has_semantics: bool) -> Result<(), Error> {
        let name = match self {
            Self::Mrs if !has_semantics => "mrs",
            Self::Derivation if !has_semantics => "derivation",
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("only DELPH-IN grammars have the format `{name}`")))
    }
}

/// A way to look at a parse. The derived trees are for minimalist grammars, and domains for the others.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum View {
    /// The rules or operations that were applied, with every word where it was first merged.
    #[default]
    Derivation,
    /// The derived tree, in which `<` and `>` point to the daughter that projects.
    Bare,
    /// The derived tree, with X-bar labels.
    XBar,
    /// The derivation, drawn with a row for each phrase that holds the elements of its word-order
    /// domain. Its brackets leave out the liberated phrases.
    Domains,
}

impl View {
    pub(crate) fn check(self, has_derived_trees: bool) -> Result<(), Error> {
        match self {
            Self::Bare | Self::XBar if !has_derived_trees => {
                Err(Error::invalid("only minimalist grammars have the views `bare` and `xbar`"))
            }
            Self::Domains if has_derived_trees => {
                Err(Error::invalid("a minimalist grammar has no word-order domains"))
            }
            _ => Ok(()),
        }
    }
}
