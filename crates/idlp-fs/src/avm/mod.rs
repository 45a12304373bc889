//! Attribute-value matrices: feature structures with their names written in, for showing.

mod notation;
mod source;
mod terms;

pub use notation::Detail;

use crate::logic::Term;
use crate::{Combination, Feature, Place, Signature, Structure, TypeId};

/// An acyclic graph of values. One matrix may hold several categories that share values.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Avm {
    pub nodes: Vec<AvmNode>,
}

/// One value of an [`Avm`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AvmNode {
    /// The type's name, `a|b` for a disjunction, or the text of a string or a term. It is empty
    /// if the type says nothing.
    pub name: String,
    pub is_string: bool,
    /// A term other than a tuple or a set.
    pub is_logic: bool,
    /// A term, with the text of what stands in each hole.
    pub term: Option<(Term, Vec<String>)>,
    /// What the name is made of, if the type is a derived one.
    pub combination: Option<Box<Combination>>,
    /// The empty list, whatever the grammar calls it.
    pub is_nil: bool,
    /// The value says nothing beyond what its feature requires, so a brief listing skips it.
    pub is_unspecified: bool,
    /// Features in alphabetical order, with the indices of their values. NLTK's slash is `/`,
    /// and a list cell has the name `cons` and the features `FIRST` and `REST`.
    pub arcs: Vec<(String, usize)>,
}

impl Avm {
    /// The matrix of a structure, and the index in it of each root.
    pub fn new(signature: &Signature, structure: &Structure) -> (Self, Vec<usize>) {
        let places = (0..structure.node_count() as u32).map(Place);
        let nodes = places.clone().map(|place| named(signature, structure, place)).collect();
        let mut avm = Self { nodes };
        let mut types: Vec<_> = places.clone().map(|place| structure.type_at(place)).collect();
        let mut parents = vec![Vec::new(); structure.node_count()];
        let mut specified = Vec::new();
        let vocabulary = signature.vocabulary();
        for (index, place) in places.enumerate() {
            let mut arcs = Vec::new();
            for (feature, value) in structure.arcs(place) {
                let ty = structure.type_at(value);
                if ty != required(signature, structure.type_at(place), feature)
                    || value.index().is_none()
                {
                    specified.push(value.index().unwrap_or(index));
                }
                if let Some(value) = value.index() {
                    parents[value].push(index);
                }
                let name = match (feature, ty) {
                    (Feature::NAME, _) | (Feature::SLASH, TypeId::MINUS) => continue,
                    (Feature::SLASH, _) => "/",
                    _ => vocabulary.feature_name(feature),
                };
                let value = avm.index_of(signature, structure, value, &mut types);
                if vocabulary.prints_as_number(feature)
                    && matches!(ty, TypeId::PLUS | TypeId::MINUS)
                {
                    avm.nodes[value].name = u8::from(ty == TypeId::PLUS).to_string();
                }
                arcs.push((name.to_owned(), value));
            }
            arcs.sort_unstable();
            avm.nodes[index].arcs = arcs;
        }
        let roots = (0..structure.root_count()).map(|root| structure.root(root));
        let roots: Vec<_> =
            roots.map(|root| avm.index_of(signature, structure, root, &mut types)).collect();
        specified.extend(&roots);
        while let Some(index) = specified.pop() {
            if std::mem::take(&mut avm.nodes[index].is_unspecified) {
                specified.extend(&parents[index]);
            }
        }
        if signature.has_terms() {
            avm.write_terms(signature, &types, &roots);
        }
        (avm, roots)
    }

    /// An atomic value gets a node of its own at each use.
    fn index_of(
        &mut self,
        signature: &Signature,
        structure: &Structure,
        place: Place,
        types: &mut Vec<TypeId>,
    ) -> usize {
        place.index().unwrap_or_else(|| {
            types.push(structure.type_at(place));
            self.nodes.push(named(signature, structure, place));
            self.nodes.len() - 1
        })
    }
}

/// The type that any value of the feature has.
fn required(signature: &Signature, bearer: TypeId, feature: Feature) -> TypeId {
    let constraint = signature.constraint(signature.introducer(feature));
    let value = |constraint: &Structure| {
        constraint.get(constraint.root(0), feature).map(|value| constraint.type_at(value))
    };
    constraint.or(signature.constraint(bearer)).and_then(value).unwrap_or(TypeId::TOP)
}

/// A node without its arcs.
fn named(signature: &Signature, structure: &Structure, place: Place) -> AvmNode {
    let ty = structure.type_at(structure.get(place, Feature::NAME).unwrap_or(place));
    let is_string = signature.text(ty).is_some();
    let combination = signature.combination(ty, structure.arcs(place).map(|arc| arc.0));
    let mut name = match ty {
        TypeId::TOP | TypeId::RECORD => String::new(),
        _ if ty.is_term() => String::new(),
        _ if is_string => signature.text(ty).unwrap_or_default().to_owned(),
        _ => combination.as_ref().map_or_else(|| signature.type_name(ty), Combination::text),
    };
    if name == "top" && !signature.is_declared(ty) && !is_string {
        name.clear();
    }
    AvmNode {
        name,
        is_string,
        is_logic: false,
        term: None,
        combination: combination.map(Box::new),
        is_nil: ty == TypeId::NIL,
        is_unspecified: place.index().is_some(),
        arcs: Vec::new(),
    }
}
