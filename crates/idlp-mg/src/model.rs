//! A minimalist grammar (Stabler 1997) as it was written. Its readers yield this.

use std::collections::HashMap;
use std::fmt;

use idlp_source::Span;

#[derive(Clone, Debug, Default)]
pub struct Lexicon {
    pub entries: Vec<Entry>,
    pub adjunctions: Vec<Adjunction>,
    /// The goal categories; there is at least one.
    pub starts: Vec<(String, Span)>,
    /// From a weights file, by the text of each rule. They replace the weights of the entries.
    pub rule_weights: Option<HashMap<String, f64>>,
}

impl Lexicon {
    /// With every entry made empty. The chart of the empty sentence then holds each state: an
    /// expression without its strings. The shortest-move constraint keeps them finite (Michaelis 1998).
    pub(crate) fn silenced(&self) -> Self {
        let mut silent = self.clone();
        silent.entries.iter_mut().for_each(|entry| entry.tokens.clear());
        silent
    }
}

#[derive(Clone, Debug)]
pub struct Entry {
    /// In normal form C. None for an empty head.
    pub tokens: Vec<String>,
    /// Selectors and licensors, then one category, then licensees.
    pub features: Vec<Feature>,
    pub weight: Option<f64>,
    pub span: Span,
}

impl Entry {
    /// Its category and its licensees.
    pub(crate) fn tail(&self) -> &[Feature] {
        let category = self.features.iter().position(|feature| feature.kind == Kind::Category);
        &self.features[category.unwrap_or(0)..]
    }

    pub(crate) fn word(&self) -> String {
        if self.tokens.is_empty() { "ε".to_owned() } else { self.tokens.join(" ") }
    }
}

/// `modifier >> host` or `host << modifier`. Both lists start with a category.
#[derive(Clone, Debug)]
pub struct Adjunction {
    /// The modifier's whole list of features.
    pub modifier: Vec<Feature>,
    /// A prefix of the host's features.
    pub host: Vec<Feature>,
    /// Where the modifier goes.
    pub side: Side,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Side {
    Left,
    Right,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Feature {
    pub kind: Kind,
    pub name: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    /// `x`
    Category,
    /// `=x`: on the right as an entry's first feature, and else on the left.
    Select,
    /// `x=`: always on the left.
    SelectLeft,
    /// `=x>`: always on the right.
    SelectRight,
    /// `=>x` and `x<=`: the selected head is raised to this side of the selector.
    Raise(Side),
    /// `<==x` and `x==>`: the selector is lowered to this side of the selected head.
    Hop(Side),
    /// `+f`
    Licensor,
    /// `*f`: it checks `-f`, but the phrase is not spoken here.
    CovertLicensor,
    /// `-f`
    Licensee,
}

impl Kind {
    pub fn is_selector(self) -> bool {
        !matches!(self, Self::Category | Self::Licensee) && !self.is_licensor()
    }

    pub fn is_licensor(self) -> bool {
        matches!(self, Self::Licensor | Self::CovertLicensor)
    }

    pub fn moves_head(self) -> bool {
        matches!(self, Self::Raise(_) | Self::Hop(_))
    }

    /// What is written before and after the name.
    pub fn marks(self) -> (&'static str, &'static str) {
        match self {
            Self::Category => ("", ""),
            Self::Select => ("=", ""),
            Self::SelectLeft => ("", "="),
            Self::SelectRight => ("=", ">"),
            Self::Raise(Side::Left) => ("=>", ""),
            Self::Raise(Side::Right) => ("", "<="),
            Self::Hop(Side::Left) => ("<==", ""),
            Self::Hop(Side::Right) => ("", "==>"),
            Self::Licensor => ("+", ""),
            Self::CovertLicensor => ("*", ""),
            Self::Licensee => ("-", ""),
        }
    }
}

impl fmt::Display for Feature {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (before, after) = self.kind.marks();
        write!(f, "{before}{}{after}", self.name)
    }
}

/// As a lexicon writes them.
pub(crate) fn text(features: impl IntoIterator<Item = impl fmt::Display>) -> String {
    features.into_iter().map(|feature| feature.to_string()).collect::<Vec<_>>().join(" ")
}
