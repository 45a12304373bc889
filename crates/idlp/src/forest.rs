//! All the parses of a sentence.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;

use crate::engine::{Parsed, Stop};
use crate::sentences::Sentence;
use crate::{Count, Error, Format, Statistics, Tree, View};

/// All the parses of a sentence, packed. Trees are built on demand, in a fixed order that no
/// option changes. It does not borrow its grammar, and is cheap to clone.
#[derive(Clone)]
pub struct Forest(Arc<Inner>);

struct Inner {
    sentence: Sentence,
    parsed: Box<dyn Parsed>,
    statistics: Statistics,
    has_derived_trees: bool,
}

impl Forest {
    pub(crate) fn new(
        sentence: Sentence,
        parsed: Box<dyn Parsed>,
        statistics: Statistics,
        has_derived_trees: bool,
    ) -> Self {
        Self(Arc::new(Inner { sentence, parsed, statistics, has_derived_trees }))
    }

    /// The exact number of parses.
    pub fn count(&self) -> Count {
        self.0.parsed.count()
    }

    /// The trees, each built when it is asked for. There may be no end to them.
    pub fn trees(&self) -> Trees {
        Trees { forest: self.clone(), next: BigUint::ZERO }
    }

    /// The tree with this index, from 0, or `None` past the last. It builds no other tree.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Limit`](crate::ErrorKind::Limit) if the tree is too large to build.
    pub fn tree(&self, index: impl Into<Count>) -> Result<Option<Tree>, Error> {
        index.into().0.as_big().map_or(Ok(None), |index| self.build(&index, View::default()))
    }

    /// The sentence as it was given.
    pub fn sentence(&self) -> &str {
        &self.0.sentence.text
    }

    /// The tokens that were parsed.
    pub fn tokens(&self) -> &[String] {
        &self.0.sentence.tokens
    }

    /// The tokens that the grammar lacks, each once. With any, there is no parse.
    pub fn unknown_words(&self) -> &[String] {
        &self.0.sentence.unknown
    }

    /// The work that parsing took.
    pub fn statistics(&self) -> &Statistics {
        &self.0.statistics
    }

    pub(crate) fn parsed(&self) -> &dyn Parsed {
        &*self.0.parsed
    }

    pub(crate) fn input(&self) -> &Sentence {
        &self.0.sentence
    }

    pub(crate) fn check_view(&self, view: View) -> Result<(), Error> {
        view.check(self.0.has_derived_trees)
    }

    pub(crate) fn build(&self, index: &BigUint, view: View) -> Result<Option<Tree>, Error> {
        match self.0.parsed.tree(index, view) {
            Ok(tree) => Ok(tree.map(|tree| Tree::new(tree, self.clone(), index.clone(), view))),
            Err(stop) => Err(self.limit(stop)),
        }
    }

    pub(crate) fn mrs(&self, index: &BigUint) -> Result<Option<String>, Error> {
        Format::Mrs.check(self.0.parsed.has_semantics())?;
        self.0.parsed.mrs(index).map_err(|stop| self.limit(stop))
    }

    pub(crate) fn too_large(&self, reason: String) -> Error {
        self.limit(Stop { reason, is_cancelled: false, rule: None })
    }

    fn limit(&self, stop: Stop) -> Error {
        Error::limit(stop, self.input().clone(), self.statistics().clone())
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut forest = f.debug_struct("Forest");
        forest.field("tokens", &self.tokens()).field("count", &self.count()).finish_non_exhaustive()
    }
}

/// The iterator of [`Forest::trees`]. An item is an error if that tree is too large to build.
#[derive(Clone, Debug)]
pub struct Trees {
    forest: Forest,
    next: BigUint,
}

impl Iterator for Trees {
    type Item = Result<Tree, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let tree = self.forest.build(&self.next, View::default());
        self.next += 1_u8;
        tree.transpose()
    }

    fn nth(&mut self, skipped: usize) -> Option<Self::Item> {
        self.next += skipped;
        self.next()
    }
}
