//! Reading, unifying and comparing feature structures.
//!
//! Values from different trees and texts number their names differently. So each operation reads
//! its operands, from their exact text, into one unifier.

use std::fmt;
use std::sync::Arc;

use idlp_fs::{Failure, Feature, MAX_NODES, Node, TypeId, Unifier};
use idlp_grammar::Tables;
use idlp_grammar::describe::path_text;
use idlp_source::Sources;
use idlp_store::Exceeded;

use crate::{Error, Features, Grammar};

/// Why two feature structures do not unify.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    path: Option<String>,
    left: Features,
    right: Features,
}

impl Clash {
    /// A shortest path to the two values, such as `AGR.NUM`. It is empty at the top, and `None` if
    /// no values clash but the result would contain itself.
    pub fn path(&self) -> Option<&str> {
        self.path.as_deref()
    }

    /// The first structure's value there. If it came by sharing or from a type, only its type.
    pub fn left(&self) -> &Features {
        &self.left
    }

    /// The same for the second structure.
    pub fn right(&self) -> &Features {
        &self.right
    }
}

impl fmt::Display for Clash {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { left, right, .. } = self;
        let text = match self.path() {
            None => format!("the unification of `{left}` and `{right}` would contain itself"),
            Some("") => format!("a value cannot be both `{left}` and `{right}`"),
            Some(path) => format!("`{path}` cannot be both `{left}` and `{right}`"),
        };
        f.write_str(&crate::printable(&text))
    }
}

impl std::error::Error for Clash {}

impl Grammar {
    /// Reads a feature structure as [`Features::from_text`] does, under this grammar's types if it
    /// declares any. Its aliases, defaults and co-occurrence restrictions play no part.
    ///
    /// # Errors
    ///
    /// The text is faulty, or nothing satisfies it; [`Error::diagnostics`] says where.
    pub fn features(&self, text: &str) -> Result<Features, Error> {
        read_one(text, self.typed())
    }
}

impl Features {
    /// Reads a description in the `.idlp` notation, such as `NP[AGR=?a, HEAD.AGR=?a]`, without
    /// types. A name that the notation cannot spell stands in single quotes, as in `'PRP$'`.
    ///
    /// # Errors
    ///
    /// The text is faulty, or nothing satisfies it; [`Error::diagnostics`] says where.
    pub fn from_text(text: &str) -> Result<Self, Error> {
        read_one(text, None)
    }

    /// The most general structure with the information of both, or the reason that there is none.
    /// It works under the types of `self`, or if that has none, those of `other`.
    ///
    /// # Errors
    ///
    /// One of them does not fit those types, or is too large.
    pub fn unify(&self, other: &Self) -> Result<Result<Self, Clash>, Error> {
        let types = self.types.as_ref().or(other.types.as_ref());
        let (mut unifier, [left, right]) = read([self.to_text(), other.to_text()], types)?;
        match unifier.unify(left, right) {
            Ok(()) => Ok(Ok(Self::frozen(&mut unifier, left, types))),
            Err(Failure::Clash) => {
                let clash = unifier.clashes().swap_remove(0);
                let path = path_text(&unifier.signature, &clash.path);
                let mut value = |whole: &Self, ty: TypeId| {
                    let node = unifier.bare_node(ty);
                    let bare = Self::frozen(&mut unifier, node, types);
                    let name =
                        |&feature: &Feature| unifier.signature.vocabulary().feature_name(feature);
                    let own = clash.path.iter().map(name).try_fold(whole.clone(), |value, name| {
                        value.get(name).or_else(|| value.get("/").filter(|_| name == "SLASH"))
                    });
                    own.filter(|own| own.name() == bare.name()).unwrap_or(bare)
                };
                let (left, right) = (value(self, clash.left), value(other, clash.right));
                Ok(Err(Clash { path: Some(path), left, right }))
            }
            Err(Failure::Cycle) => {
                Ok(Err(Clash { path: None, left: self.clone(), right: other.clone() }))
            }
            Err(Failure::TooLarge | Failure::Reduction | Failure::Pending(_)) => {
                Err(Error::exceeded(Exceeded::Size(MAX_NODES)))
            }
        }
    }

    /// Whether `other` has all the information of `self`, its sharing included.
    ///
    /// # Errors
    ///
    /// As for [`unify`](Self::unify).
    pub fn subsumes(&self, other: &Self) -> Result<bool, Error> {
        let types = self.types.as_ref().or(other.types.as_ref());
        let (mut unifier, roots) = read([self.to_text(), other.to_text()], types)?;
        let [general, specific] = roots.map(|root| unifier.freeze(&[root]));
        Ok(unifier.signature.subsumes(&general, &specific))
    }
}

fn read_one(text: &str, types: Option<&Arc<Tables>>) -> Result<Features, Error> {
    let (mut unifier, [root]) = read([text.trim_start_matches('\u{feff}').to_owned()], types)?;
    Ok(Features::frozen(&mut unifier, root, types))
}

fn read<const N: usize>(
    texts: [String; N],
    types: Option<&Arc<Tables>>,
) -> Result<(Unifier, [Node; N]), Error> {
    let mut sources = Sources::default();
    for text in texts {
        sources.add("<text>", text);
    }
    let (unifier, roots) = idlp_notation::read_values(&sources, types.map(Arc::as_ref))
        .map_err(|faults| Error::located(faults, &Arc::new(sources)))?;
    Ok((unifier, std::array::from_fn(|index| roots[index])))
}

#[cfg(test)]
mod tests;
