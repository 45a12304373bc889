//! The paths and switches that the configuration gives for chart mapping.

use idlp_fs::{Feature, Kind, Place, Signature, Structure, TypeId};
use idlp_source::{Parsed, Span, fail};

use crate::tdl::{Config, feature_names};

pub(super) struct Keys<'a> {
    pub config: &'a Config,
    pub signature: Signature,
}

impl Keys<'_> {
    pub fn span(&self, key: &str) -> Span {
        self.config.span(key).unwrap_or_default()
    }

    pub fn is_on(&self, key: &str) -> bool {
        self.config.is_on(key).unwrap_or(false)
    }

    pub fn token_type(&self) -> Option<TypeId> {
        let name = self.config.word("token-type").map_or("token", |(name, _)| name);
        self.signature.vocabulary().find_type(Kind::Category, &name.to_lowercase())
    }

    pub fn features(&self, path: &str, span: Span) -> Parsed<Vec<Feature>> {
        let feature = |name: String| match self.signature.vocabulary().find_feature(&name) {
            Some(feature) => Ok(feature),
            None => fail(span, format!("no type has the feature `{name}`"), ""),
        };
        feature_names(path).map(feature).collect()
    }

    pub fn path(&self, key: &str) -> Parsed<Option<Vec<Feature>>> {
        let text = self.config.get(key).map(|words| words.join(" "));
        text.map(|text| self.features(&text, self.span(key))).transpose()
    }

    /// A faulty default is blamed on `user`.
    pub fn path_or(&self, key: &str, default: &str, user: Span) -> Parsed<Vec<Feature>> {
        self.path(key)?.map_or_else(|| self.features(default, user), Ok)
    }

    pub fn pairs(&self, key: &str) -> Parsed<Vec<[Vec<Feature>; 2]>> {
        let paths = self.config.words(key).map(|(text, span)| self.features(text, span));
        let paths = paths.collect::<Parsed<Vec<_>>>()?;
        match paths.as_chunks() {
            (pairs, []) => Ok(pairs.to_vec()),
            _ => fail(self.span(key), format!("`{key}` takes pairs of quoted paths"), ""),
        }
    }
}

/// The members of the list at a path, as far as they are known.
pub(super) fn members(structure: &Structure, path: &[Feature]) -> Vec<Place> {
    let first = structure.follow(structure.root(0), path);
    let cells = std::iter::successors(first, |&cell| structure.get(cell, Feature::REST));
    cells.map_while(|cell| structure.get(cell, Feature::FIRST)).collect()
}
