//! One type, rule or entry of a grammar, in full.

mod minimalist;
mod phrase_structure;

use idlp_grammar::Span;
use idlp_read::Sources;

use crate::engine::Compiled;
use crate::{Error, Grammar, printable};

/// The lines about one thing that has the name.
type Section = Vec<String>;

impl Grammar {
    /// All that has this name, as indented matrices in which a tag such as `#1` marks a shared
    /// value: a type with its supertypes and subtypes, a rule by its label, and an entry by its
    /// name or its word.
    ///
    /// ```
    /// use idlp::{Grammar, Notation};
    ///
    /// let grammar = Grammar::from_text("clause: S -> NP[NUM=?n], VP[NUM=?n]", Notation::Idlp)?;
    /// assert!(grammar.show("clause")?.ends_with("daughter 2 VP\n  NUM #1\n"));
    /// # Ok::<(), idlp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Nothing has the name. The message suggests a near one.
    pub fn show(&self, name: &str) -> Result<String, Error> {
        // A grammar's names are in the normal form of its tokens.
        let name = &idlp_read::tokenise(name, true, &|_| true, &|_| None).join(" ");
        let (sections, mut names) = match self.compiled() {
            Compiled::PhraseStructure(tables) => {
                let index = phrase_structure::Index { tables, sources: self.sources() };
                (index.sections(name), index.names())
            }
            Compiled::Minimalist(grammar) => (
                minimalist::sections(&grammar.lexicon, self.sources(), name),
                minimalist::names(&grammar.lexicon),
            ),
        };
        if sections.is_empty() {
            names.extend(self.engine().vocabulary());
            let hint =
                idlp_read::suggest(name, names).map(|near| format!("; did you mean `{near}`?"));
            let hint = hint.unwrap_or_default();
            return Err(Error::invalid(format!(
                "the grammar has no type, rule or entry `{name}`{hint}"
            )));
        }
        let text =
            |lines: &Section| lines.iter().map(|line| format!("{}\n", printable(line))).collect();
        Ok(sections.iter().map(text).collect::<Vec<String>>().join("\n"))
    }
}

fn heading(what: &str, span: Span, sources: &Sources) -> String {
    let location = sources.location(span);
    format!("{what}  ({}:{})", location.file, location.line)
}
