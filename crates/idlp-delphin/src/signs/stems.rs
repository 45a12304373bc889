//! Checks entries and finds their stems, without expanding each one.
//!
//! Most entries differ from others only in their strings. Such a *shape* is expanded once, with
//! `string` for each of them. If these stay apart and learn nothing more, any strings will fit.

use idlp_fs::{Feature, Kind, Signature, TypeId, Unifier};
use idlp_grammar::describe::Scope;
use idlp_grammar::model::{Description, Value};
use idlp_source::Parsed;
use rustc_hash::FxHashMap;

use super::lists::{elements, follow, unfit};
use super::statements::{Instance, Status};

type Shape<'a> = Vec<(&'a [Feature], Value)>;

pub(super) struct Stems<'a> {
    orthography: &'a [Feature],
    /// The equations that give the stem; `None` if each entry must be expanded.
    shapes: FxHashMap<Shape<'a>, Option<Vec<usize>>>,
}

fn is_string(signature: &Signature, ty: TypeId) -> bool {
    signature.is_declared(ty) && signature.vocabulary().kind(ty) == Kind::String
}

fn string(signature: &Signature, value: &Value) -> Option<TypeId> {
    match *value {
        Value::Type(ty) if is_string(signature, ty) => Some(ty),
        _ => None,
    }
}

fn blanked(signature: &Signature, value: &Value) -> Value {
    string(signature, value).map_or_else(|| value.clone(), |_| Value::Type(TypeId::STRING))
}

impl<'a> Stems<'a> {
    pub fn new(orthography: &'a [Feature]) -> Self {
        Self { orthography, shapes: FxHashMap::default() }
    }

    /// The strings of an entry's stem. A generic entry need have none.
    pub fn of(&mut self, entry: &'a Instance, unifier: &mut Unifier) -> Parsed<Vec<TypeId>> {
        let (description, path) = (&entry.description, self.orthography);
        let equations = &description.equations;
        let shape = equations.iter().map(|e| (&*e.path, blanked(&unifier.signature, &e.value)));
        let places = self.shapes.entry(shape.collect());
        let places = places.or_insert_with(|| unifier.probe(|u| stem_places(description, path, u)));
        let known = places.as_ref().and_then(|places| {
            places.iter().map(|&at| string(&unifier.signature, &equations[at].value)).collect()
        });
        known.map_or_else(|| unifier.probe(|unifier| expanded_stem(entry, path, unifier)), Ok)
    }
}

fn stem_places(entry: &Description, path: &[Feature], unifier: &mut Unifier) -> Option<Vec<usize>> {
    let mut shape = entry.clone();
    for equation in &mut shape.equations {
        equation.value = blanked(&unifier.signature, &equation.value);
    }
    let root = Scope::new([&shape]).build(unifier, &shape).ok()?;
    let mut places = FxHashMap::default();
    for (at, equation) in shape.equations.iter().enumerate() {
        if equation.value == Value::Type(TypeId::STRING) {
            let node = follow(unifier, root, &equation.path)?;
            let is_free = unifier.type_of(node) == TypeId::STRING && unifier.arcs(node).is_empty();
            if !is_free || places.insert(unifier.find(node), at).is_some() {
                return None;
            }
        }
    }
    let (stem, _) = elements(unifier, root, path).filter(|&(_, is_closed)| is_closed)?;
    stem.into_iter().map(|node| places.get(&unifier.find(node)).copied()).collect()
}

fn expanded_stem(
    Instance { description, status, span, .. }: &Instance,
    path: &[Feature],
    unifier: &mut Unifier,
) -> Parsed<Vec<TypeId>> {
    let root = Scope::new([description]).build(unifier, description).map_err(|e| e.diagnostic)?;
    let (nodes, is_closed) = elements(unifier, root, path).unwrap_or_default();
    let stem: Vec<_> = nodes.into_iter().map(|node| unifier.type_of(node)).collect();
    if is_closed && stem.iter().all(|&ty| is_string(&unifier.signature, ty)) {
        Ok(stem)
    } else if *status == Status::GenericEntry {
        Ok(Vec::new())
    } else {
        Err(unfit(unifier, path, "strings", *span))
    }
}
