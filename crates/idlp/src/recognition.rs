//! Whether a sentence has a parse.

use std::fmt;

use crate::{Error, Forest, Grammar, Input, Options, Statistics};

/// Whether a sentence has a parse, with no word of how many.
#[derive(Clone)]
pub struct Recognition(pub(crate) Forest);

impl Grammar {
    /// Decides whether a sentence has a parse. Unlike [`Grammar::parse_with`], it also works if
    /// the grammar [only recognises](Grammar::only_recognises).
    ///
    /// # Errors
    ///
    /// The parse met a limit or was cancelled, or the strategy has a fault.
    pub fn recognise(&self, sentence: &str, options: &Options) -> Result<Recognition, Error> {
        self.run(&Input::sentence(sentence), options).map(Recognition)
    }
}

impl Recognition {
    /// Whether there is a parse.
    pub fn is_accepted(&self) -> bool {
        self.0.parsed().is_accepted()
    }

    /// The tokens that the grammar lacks, each once.
    pub fn unknown_words(&self) -> &[String] {
        self.0.unknown_words()
    }

    /// The work that it took.
    pub fn statistics(&self) -> &Statistics {
        self.0.statistics()
    }
}

/// `accepted` or `rejected`.
impl fmt::Display for Recognition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_accepted() { "accepted" } else { "rejected" })
    }
}

impl fmt::Debug for Recognition {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Recognition({self}, {:?})", self.0.tokens())
    }
}
