//! What the types of a compiled grammar allow at a place in its text.

use idlp::Grammar;
use idlp_fs::{Feature, Kind, Place, Signature, Structure, TypeId, Vocabulary};

use super::index::{Index, Occurrence};
use super::token::Role;

/// Aliases may be circular while they are typed.
const ALIAS_DEPTH: usize = 16;

#[derive(Clone, Copy)]
pub struct Types<'a> {
    pub signature: &'a Signature,
}

impl<'a> Types<'a> {
    /// `None` unless the grammar declares types.
    pub fn of(grammar: Option<&'a Grammar>) -> Option<Self> {
        Some(Self { signature: &grammar?.typed()?.signature })
    }

    pub fn names(self) -> &'a Vocabulary {
        self.signature.vocabulary()
    }

    pub fn find(self, name: &str) -> Option<TypeId> {
        let find = |kind| self.names().find_type(kind, name);
        find(Kind::Category)
            .or_else(|| find(Kind::Type))
            .filter(|&ty| self.signature.is_declared(ty))
    }

    /// The type of a name, which may be an alias.
    pub fn named<'i>(self, index: &'i Index, mut name: Occurrence<'i>) -> Option<TypeId> {
        for _ in 0..ALIAS_DEPTH {
            if let Some(ty) = self.find(&name.name()) {
                return Some(ty);
            }
            name = index.definitions(name).first()?.aliased()?;
        }
        None
    }

    /// Those that a grammar can name, each after its supertypes.
    pub fn declared(self) -> impl Iterator<Item = TypeId> + 'a {
        let all = self.signature.declared_types().iter().copied();
        all.filter(move |&ty| {
            ty != TypeId::RECORD && self.find(self.names().type_name(ty)) == Some(ty)
        })
    }

    /// Each feature that some type declares, with the most general type that bears it.
    pub fn features(self) -> impl Iterator<Item = (Feature, TypeId)> + 'a {
        let all = self.names().features().filter(move |&feature| self.arc(feature).is_some());
        all.map(move |feature| (feature, self.signature.introducer(feature)))
    }

    /// The value of a feature where it is introduced.
    fn arc(self, feature: Feature) -> Option<(&'a Structure, Place)> {
        let (structure, root) = self.root(self.signature.introducer(feature))?;
        Some((structure, structure.get(root, feature)?))
    }

    fn root(self, ty: TypeId) -> Option<(&'a Structure, Place)> {
        let structure = self.signature.constraint(ty)?;
        Some((structure, structure.root(0)))
    }

    pub fn value_of(self, feature: Feature) -> TypeId {
        self.arc(feature).map_or(TypeId::TOP, |(structure, place)| structure.type_at(place))
    }

    /// The type of this name, or of the value of this feature, given the path that leads to it.
    pub fn at<'i>(self, index: &'i Index, last: Option<Occurrence<'i>>) -> TypeId {
        let path: Vec<_> = std::iter::successors(last, |each| each.owner()).collect();
        let (mut ty, mut node) = (TypeId::TOP, None);
        for step in path.into_iter().rev() {
            if step.token.role == Role::Feature {
                let feature = self.names().find_feature(&step.name());
                node = feature.and_then(|feature| {
                    let within = node.and_then(|(structure, place): (&'a Structure, _)| {
                        Some((structure, structure.get(place, feature)?))
                    });
                    within.or_else(|| self.arc(feature))
                });
                ty = node.map_or(TypeId::TOP, |(structure, place)| structure.type_at(place));
            } else if let Some(named) = self.named(index, step)
                && !self.signature.subsumes_type(named, ty)
            {
                (ty, node) = (named, self.root(named));
            }
        }
        ty
    }
}
