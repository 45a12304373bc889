//! The names of types. A derived type is named by the declared ones that it is made of.

use super::Signature;
use crate::logic::Numbering;
use crate::{Feature, TypeId, quoted};

/// `a&b`, `a|b` or `not (a|b)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Combination {
    pub operator: Operator,
    /// Each name, and whether it is that of a string.
    pub members: Vec<(String, bool)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    And,
    Or,
    Not,
}

impl Combination {
    /// The members, as `spell` writes those that are no strings.
    pub(crate) fn spelt(&self, spell: impl Fn(&str) -> String) -> Vec<String> {
        let member = |(name, is_string): &(String, bool)| {
            if *is_string { quoted(name) } else { spell(name) }
        };
        self.members.iter().map(member).collect()
    }

    pub(crate) fn text(&self) -> String {
        self.operator.joined(&self.spelt(str::to_owned))
    }
}

impl Operator {
    pub(crate) fn joined(self, members: &[String]) -> String {
        match (self, members) {
            (Self::And, _) => members.join("&"),
            (Self::Or, _) => members.join("|"),
            (Self::Not, [only]) => format!("not {only}"),
            (Self::Not, _) => format!("not ({})", members.join("|")),
        }
    }
}

impl Signature {
    /// A name that reads back as the type.
    pub fn type_name(&self, ty: TypeId) -> String {
        if let Some(term) = self.term(ty) {
            let mut numbering = Numbering::default();
            numbering.avoid(term);
            return term.text(&mut numbering, &|hole| format!("?v{}", hole + 1));
        }
        match (self.combination(ty, std::iter::empty()), self.text(ty)) {
            (Some(combination), _) => combination.text(),
            (None, Some(text)) => quoted(text),
            (None, None) => self.vocabulary().type_name(ty).to_owned(),
        }
    }

    /// What a derived type is made of, on a value with these features, which may imply some of it.
    pub(crate) fn combination(
        &self,
        ty: TypeId,
        features: impl Iterator<Item = Feature>,
    ) -> Option<Combination> {
        let (None, Ok(code)) = (self.entry(ty), self.code(ty)) else { return None };
        let of = |operator, types: &[TypeId]| {
            let member = |&ty: &TypeId| {
                (self.vocabulary().type_name(ty).to_owned(), self.text(ty).is_some())
            };
            Some(Combination { operator, members: types.iter().map(member).collect() })
        };
        let parents = self.derived_parents(ty);
        if **parents == [TypeId::TOP]
            && self.subsumes_type(ty, TypeId::RECORD)
            && let Some(excluded) = self.exclusions(ty)
        {
            return of(Operator::Not, &excluded);
        }
        let mut implied = vec![u64::MAX; code.len()];
        for above in parents.iter().copied().chain(features.map(|f| self.introducer(f))) {
            let above = self.code(above).unwrap_or_default();
            for (implied, word) in implied.iter_mut().zip(above) {
                *implied &= word;
            }
        }
        if implied == code {
            of(Operator::And, parents)
        } else {
            of(Operator::Or, &self.hierarchy.within(code))
        }
    }
}
