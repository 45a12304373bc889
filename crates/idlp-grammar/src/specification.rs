//! Tests of whether a feature is specified: `[F]` and `[not F]`.
//!
//! A feature is specified if its value says more than the feature's declaration does. Once that is
//! so it stays so, which lets a test be suspended like any other.

use idlp_fs::{Signature, Structure, TypeId};
use rustc_hash::FxHashSet;

use crate::describe::path_text;
use crate::model::{Description, Mark, Path};
use crate::{Formula, Verdict};

/// That the value at a path [says more](says_more) than a type.
pub(crate) type Beyond = (Path, TypeId);

/// The tests of one description.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Specifications {
    /// Each path, and whether it must be specified. Sorted.
    written: Vec<(Path, bool)>,
    pub(crate) formula: Formula<Beyond>,
}

/// Whether a value of this type says more than one that is merely `general`.
pub fn says_more(signature: &Signature, ty: TypeId, has_features: bool, general: TypeId) -> bool {
    signature.is_atomic(ty)
        || !signature.subsumes_type(ty, general)
        || has_features && general == TypeId::TOP
}

impl Specifications {
    pub fn new(signature: &Signature, description: &Description) -> Self {
        let tests = description.marks().filter(|(path, _)| !path.is_empty());
        let mut written: Vec<_> =
            tests.map(|(path, mark)| (path.clone(), mark == Mark::Specified)).collect();
        written.sort_unstable();
        written.dedup();
        let formula = Formula::all(written.iter().map(|test| formula(signature, test)));
        Self { written, formula }
    }

    pub fn is_empty(&self) -> bool {
        self.written.is_empty()
    }

    /// Narrows a verdict on the rest of the description.
    pub fn refine(&self, verdict: Verdict, signature: &Signature, value: &Structure) -> Verdict {
        match self.formula.evaluate(|literal| decide(signature, literal, value)) {
            Some(false) => Verdict::Never,
            None if verdict == Verdict::Always => Verdict::Perhaps,
            _ => verdict,
        }
    }

    /// Whether they hold of a value as it stands.
    pub fn hold(&self, signature: &Signature, value: &Structure) -> bool {
        let now = |literal: &Beyond| Some(decide(signature, literal, value) == Some(true));
        self.formula.evaluate(now) == Some(true)
    }

    /// Whether they hold of all that has this structure and passes the other tests.
    pub(crate) fn follow_from(
        &self,
        signature: &Signature,
        value: &Structure,
        other: &Self,
    ) -> bool {
        self.written.iter().all(|test| {
            let known = |literal: &Beyond| decide(signature, literal, value);
            other.written.contains(test) || formula(signature, test).evaluate(known) == Some(true)
        })
    }

    pub(crate) fn text(&self, signature: &Signature) -> String {
        let text = |(path, is_specified): &(Path, bool)| {
            format!("{}{}", if *is_specified { "" } else { "not " }, path_text(signature, path))
        };
        format!("[{}]", self.written.iter().map(text).collect::<Vec<_>>().join(", "))
    }
}

/// Unrelated types may declare one feature, and the value must say more than each of them.
fn formula(signature: &Signature, (path, is_specified): &(Path, bool)) -> Formula<Beyond> {
    let feature = path[path.len() - 1];
    let bears = |ty: &TypeId| signature.subsumes_type(signature.introducer(feature), *ty);
    let declares = |ty: &&TypeId| bears(ty) && !signature.parents(**ty).iter().any(bears);
    let specified = Formula::all(signature.declared_types().iter().filter(declares).map(|&ty| {
        let declared = signature.constraint(ty).and_then(|c| Some((c, c.get(c.root(0), feature)?)));
        let Some((constraint, value)) = declared else {
            return Formula::Literal((path.clone(), TypeId::TOP));
        };
        let (mut parts, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending = vec![(path.clone(), value)];
        while let Some((path, place)) = pending.pop() {
            for (feature, value) in constraint.arcs(place) {
                if value.index().is_some_and(|index| seen.insert(index)) {
                    pending.push((path.iter().copied().chain([feature]).collect(), value));
                }
            }
            parts.push(Formula::Literal((path, constraint.type_at(place))));
        }
        Formula::any(parts)
    }));
    if *is_specified { specified } else { specified.negated() }
}

/// `None` if it is not so yet, but may come to be.
fn decide(signature: &Signature, (path, general): &Beyond, value: &Structure) -> Option<bool> {
    let mut place = value.root(0);
    for &feature in path {
        let ty = value.type_at(place);
        match value.get(place, feature) {
            Some(next) => place = next,
            None if signature.is_atomic(ty) => return Some(false),
            None if signature.compatible(ty, signature.introducer(feature)) => return None,
            None => return Some(false),
        }
    }
    says_more(signature, value.type_at(place), value.arcs(place).len() > 0, *general)
        .then_some(true)
}
