//! Sentences with the counts that they should have.

pub(crate) mod profile;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use idlp_source::Sources;

use crate::{Count, Error, Grammar, Options, files};

/// A test suite: one item a line, as in `2 : John hit the dog with the stick` or `* hit John the`.
/// A `.csv` or `.tsv` file may be a table whose header names `sentence`, and `count` or `judgement`.
/// The folder of an `[incr tsdb()]` skeleton or profile is a suite too.
#[derive(Clone, Debug)]
pub struct Suite {
    name: PathBuf,
    /// A profile has none.
    source: Option<idlp_source::Suite>,
    items: Vec<Item>,
}

/// One line of a [`Suite`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    line: usize,
    sentence: String,
    expected: Expected,
    is_guessed: bool,
}

/// What an [`Item`] expects. It prints as a phrase, such as `at least 1`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Expected {
    /// This many parses. A starred item expects 0.
    Exactly(Count),
    /// Any parse.
    AtLeastOne,
    /// Nothing: the item is marked `?`.
    Unknown,
    /// Nothing: the sentence is marked as marginal, odd or dialectal. An update leaves it.
    NotJudged,
}

impl Suite {
    /// Reads a file. If it has faults, [`Error::diagnostics`] lists them.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        if let Some(table) = profile::item_table(path) {
            let items = Item::all(&profile::read(&table)?)?;
            return Ok(Self { name: table, source: None, items });
        }
        Self::read(path, &files::load(path)?, None)
    }

    /// Reads a text.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        Self::read(Path::new("<text>"), text.as_bytes(), None)
    }

    /// The suite as linguists mean it: with example numbers such as `(1) a.`, the marks `?`, `??`,
    /// `#` and `%`, trailing comments, and a table under any file name. Any of these could be words,
    /// so a line of which the grammar knows every word stays as it is.
    pub fn for_grammar(&self, grammar: &Grammar, options: &Options) -> Result<Self, Error> {
        let Some(source) = &self.source else { return Ok(self.clone()) };
        let knows = |sentence: &str| {
            let tokens = grammar.tokenise(sentence, options);
            tokens.is_ok_and(|tokens| tokens.iter().all(|token| grammar.knows(token)))
        };
        Self::read(&self.name, source.bytes(), Some(&knows))
    }

    /// The items, in order.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// Writes counts into the file that the suite was loaded from: one for each item, or `None` to
    /// leave it. Items that accept their count, comments and the encoding stay as they are. The file
    /// is replaced in one step; a link is followed, and permissions are kept.
    ///
    /// # Errors
    ///
    /// The file cannot be written, no longer holds this suite, or is part of a profile.
    pub fn update(&self, path: impl AsRef<Path>, counts: &[Option<Count>]) -> Result<(), Error> {
        let path = path.as_ref();
        let source = self.editable()?;
        if counts.len() != self.items.len() {
            let (counts, items) = (counts.len(), self.items.len());
            return Err(Error::invalid(format!("{counts} counts were given for {items} items")));
        }
        let counts: Vec<_> =
            counts.iter().map(|count| count.as_ref().map(Count::to_string)).collect();
        let (old, new) = (source.bytes(), source.updated(&counts));
        if old == new {
            return Ok(());
        }
        files::replace(path, old, &new).map_err(|error| Error::file("update", path, error))
    }

    /// The file that its items' lines are in.
    #[cfg(feature = "cli")]
    pub(crate) fn file(&self) -> &Path {
        &self.name
    }

    pub(crate) fn editable(&self) -> Result<&idlp_source::Suite, Error> {
        self.source.as_ref().ok_or_else(|| {
            let name = self.name.display();
            Error::invalid(format!("{name} is part of a profile, which is never rewritten"))
        })
    }

    fn read(
        name: &Path,
        bytes: &[u8],
        knows: Option<&dyn Fn(&str) -> bool>,
    ) -> Result<Self, Error> {
        let mut sources = Sources::default();
        let source = idlp_source::Suite::read_into(&mut sources, name, bytes, knows);
        let source = source.map_err(|errors| Error::located(errors, &Arc::new(sources)))?;
        Ok(Self { items: Item::all(source.items())?, name: name.into(), source: Some(source) })
    }
}

impl Item {
    fn all(items: &[idlp_source::Item]) -> Result<Vec<Self>, Error> {
        let items = items.iter().map(|item| {
            let expected = match &item.expected {
                idlp_source::Expected::Exactly(count) => Expected::Exactly(count.parse()?),
                idlp_source::Expected::NoParse => Expected::Exactly(0.into()),
                idlp_source::Expected::AtLeastOne => Expected::AtLeastOne,
                idlp_source::Expected::Unknown => Expected::Unknown,
                idlp_source::Expected::NotJudged => Expected::NotJudged,
            };
            let (line, sentence) = (item.line, item.sentence.clone());
            Ok(Item { line, sentence, expected, is_guessed: item.is_legacy })
        });
        items.collect()
    }

    /// Its line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Its sentence, which may be empty.
    pub fn sentence(&self) -> &str {
        &self.sentence
    }

    /// What it expects.
    pub fn expected(&self) -> &Expected {
        &self.expected
    }

    /// Whether its line is not UTF-8, and was read as Windows-1252, which may be wrong.
    pub fn is_guessed(&self) -> bool {
        self.is_guessed
    }
}

impl Expected {
    /// Whether the item passes with this count. `Unknown` and `NotJudged` accept any.
    pub fn accepts(&self, count: &Count) -> bool {
        match self {
            Self::Exactly(expected) => expected == count,
            Self::AtLeastOne => !count.is_zero(),
            Self::Unknown | Self::NotJudged => true,
        }
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(count) => write!(f, "{count}"),
            Self::AtLeastOne => f.write_str("at least 1"),
            Self::Unknown => f.write_str("?"),
            Self::NotJudged => f.write_str("not judged"),
        }
    }
}
