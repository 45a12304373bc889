//! One type, rule or entry of a grammar, in full.

mod minimalist;
mod paradigm;
mod phrase_structure;

use std::io::Write;

use idlp_render::figure::Figure;
use idlp_render::text;
use idlp_source::lattice::Lattice;
use idlp_source::{Knowledge, Sources, Span};

use self::phrase_structure::Index;
use crate::engine::Compiled;
use crate::output::document;
use crate::{Error, Format, Grammar, Output};

impl Grammar {
    /// All that has this name, as matrices in which a tag such as `#1` marks a shared
    /// value: a type with its supertypes and subtypes, a rule by its label, and an entry by its
    /// name or its word. [`Output::write_definitions`] has more settings.
    ///
    /// ```
    /// use idlp::{Grammar, Notation};
    ///
    /// let grammar = Grammar::from_text("clause: S -> NP[NUM=?n], VP[NUM=?n]", Notation::Idlp)?;
    /// assert!(grammar.show("clause")?.contains("└ NUM #1 ┘"));
    /// # Ok::<(), idlp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Nothing has the name. The message suggests a near one.
    pub fn show(&self, name: &str) -> Result<String, Error> {
        let mut bytes = Vec::new();
        Output::new(Format::Tree).write_definitions(&mut bytes, self, name)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// One for each thing that has the name.
    fn figures(&self, name: &str, output: &Output) -> Result<Vec<Figure>, Error> {
        // A grammar's names are in the normal form of its tokens.
        let name = &idlp_source::tokenise(name, true, &|_| Knowledge::None, &|_| None).join(" ");
        let with_entries;
        let (sections, mut names) = match self.compiled() {
            Compiled::PhraseStructure(tables) => {
                let (engine, tokens) = (self.engine(), name.split(' '));
                let word = Lattice::sentence(&tokens.map(str::to_owned).collect::<Vec<_>>());
                with_entries = engine.tables_for(Some(&word))?;
                let tables = with_entries.as_ref().unwrap_or(tables);
                let index = Index::new(tables, None, self.sources(), output);
                let mut sections = index.sections(name);
                if let Some((lexicon, _)) = engine.lexicon() {
                    sections.splice(0..0, paradigm::sections(lexicon, self.sources(), name)?);
                }
                (sections, index.names())
            }
            Compiled::Delphin(grammar) => {
                let index = Index::new(&grammar.tables, Some(grammar), self.sources(), output);
                (index.sections(&name.to_lowercase()), index.names())
            }
            Compiled::Minimalist(grammar) => (
                minimalist::sections(&grammar.lexicon, self.sources(), name),
                minimalist::names(&grammar.lexicon),
            ),
        };
        if sections.is_empty() {
            names.extend(self.engine().vocabulary());
            let hint =
                idlp_source::suggest(name, names).map(|near| format!("; did you mean `{near}`?"));
            let hint = hint.unwrap_or_default();
            return Err(Error::invalid(format!(
                "the grammar has no type, rule or entry `{name}`{hint}"
            )));
        }
        Ok(sections)
    }
}

impl Output {
    /// Writes what [`Grammar::show`] gives, as text or as pictures. It returns the notes that stand
    /// in place of any matrices that are too large to draw. The signs of a DELPH-IN grammar are
    /// abridged, unless [`only_features`](Self::only_features) asks for `all`.
    ///
    /// # Errors
    ///
    /// Nothing has the name, the format has no matrices, or the writer fails.
    pub fn write_definitions(
        &self,
        mut out: impl Write,
        grammar: &Grammar,
        name: &str,
    ) -> Result<Vec<String>, Error> {
        let mut refusals = Vec::new();
        if self.format == Format::Tree {
            text::figures(&mut out, &grammar.figures(name, self)?, self.colour)?;
        } else if self.format.is_picture() {
            let mut figures = grammar.figures(name, self)?;
            for figure in &mut figures {
                if let Some(picture) = figure.picture.take() {
                    refusals.extend(document::fill(figure, Ok(picture), self.format));
                }
            }
            document::write(&mut out, self.format, &figures)?;
        } else {
            return Err(Error::invalid("a definition can only be shown as text or as a picture"));
        }
        Ok(refusals)
    }
}

fn heading(what: &str, span: Span, sources: &Sources) -> String {
    let location = sources.location(span);
    format!("{what}  ({}:{})", location.file, location.line)
}
