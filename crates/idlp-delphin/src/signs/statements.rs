//! A grammar of signs, as TDL writes it: a rule is one structure with its daughters inside.

use idlp_fs::Feature;
use idlp_grammar::model::{Description, Path};
use idlp_source::Span;

#[derive(Clone, Debug, Default)]
pub struct Signs {
    pub instances: Vec<Instance>,
    /// A reading must unify with one of these. There is at least one.
    pub roots: Vec<Description>,
    /// Where an entry has its list of strings.
    pub orthography: Path,
    /// Where a rule has its list of daughters.
    pub arguments: Path,
    /// Dropped from each finished sign.
    pub deleted: Vec<Feature>,
    /// What the restricted pass leaves out. It changes no result.
    pub restrictor: Vec<Feature>,
    pub irregulars: Vec<Irregular>,
    /// The most spelling rules in one word, if the grammar says.
    pub max_spelling_rules: Option<usize>,
}

#[derive(Clone, Debug)]
pub struct Instance {
    pub name: String,
    pub status: Status,
    /// Its variables are its own.
    pub description: Description,
    /// Only a lexical rule has one.
    pub spelling: Option<Spelling>,
    /// The whole definition.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Entry,
    LexicalRule,
    Rule,
    /// A root or a label, which is only checked.
    Other,
    /// An entry that is tried on every token.
    GenericEntry,
    TokenMapping,
    LexicalFilter,
    /// It has no part in parsing.
    PostGeneration,
    /// A rule from the files of `idiom-rules`.
    Idiom,
}

impl Status {
    pub fn is_mapping_rule(self) -> bool {
        matches!(self, Self::TokenMapping | Self::LexicalFilter | Self::PostGeneration)
    }

    pub fn is_entry(self) -> bool {
        matches!(self, Self::Entry | Self::GenericEntry)
    }
}

/// `%suffix (from to) …`, in lower case.
#[derive(Clone, Debug)]
pub struct Spelling {
    pub is_prefix: bool,
    /// `*` is the empty pattern.
    pub pairs: Vec<(Vec<Letter>, Vec<Letter>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Letter {
    Literal(char),
    /// `!c`: one of these, and the same wherever that name stands in the pair.
    Set(char, Vec<char>),
    /// `?v`: any of these.
    Wild(Vec<char>),
}

/// A form that a lexical rule makes of a stem in place of the regular one. All in lower case.
#[derive(Clone, Debug)]
pub struct Irregular {
    pub form: String,
    /// An index into the instances.
    pub rule: usize,
    pub stem: String,
}
