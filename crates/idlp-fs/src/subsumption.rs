//! Comparisons of frozen structures that need no scratch space.

use smallvec::SmallVec;

use crate::{Feature, Place, Signature, Structure};

/// How many pairs of nodes the quick check looks at. It ignores sharing, so without a bound it
/// could take exponential time.
const QUICK_CHECK_PAIRS: usize = 400;

impl Signature {
    /// Whether `specific` has all the information of `general`, root for root.
    pub fn subsumes(&self, general: &Structure, specific: &Structure) -> bool {
        let roots = (0..general.root_count()).map(|i| (general.root(i), specific.root(i)));
        general.root_count() == specific.root_count() && self.maps(general, specific, roots)
    }

    /// Whether the first root of `general` subsumes the value at a place in `specific`.
    pub fn subsumes_at(&self, general: &Structure, specific: &Structure, place: Place) -> bool {
        self.maps(general, specific, std::iter::once((general.root(0), place)))
    }

    fn maps(
        &self,
        general: &Structure,
        specific: &Structure,
        pairs: impl Iterator<Item = (Place, Place)>,
    ) -> bool {
        let mut images = vec![None; general.node_count()];
        let mut pairs: Vec<_> = pairs.collect();
        while let Some((from, to)) = pairs.pop() {
            if !self.subsumes_type(general.type_at(from), specific.type_at(to)) {
                return false;
            }
            let Some(index) = from.index() else { continue };
            match images[index].replace(to) {
                Some(image) if image == to => continue,
                Some(_) => return false,
                None => {}
            }
            for (feature, value) in general.arcs(from) {
                let Some(image) = specific.get(to, feature) else { return false };
                pairs.push((value, image));
            }
        }
        true
    }

    /// The quick check: false only if the first roots certainly do not unify.
    pub fn may_unify(&self, a: &Structure, b: &Structure) -> bool {
        self.may_unify_at(a, a.root(0), b, b.root(0))
    }

    /// The quick check on two values.
    pub fn may_unify_at(&self, a: &Structure, left: Place, b: &Structure, right: Place) -> bool {
        self.clashes_at_most(0, (a, left), (b, right))
    }

    /// False only if two values clash in their own types, or in more than this many features.
    pub fn clashes_at_most(
        &self,
        features: usize,
        (a, left): (&Structure, Place),
        (b, right): (&Structure, Place),
    ) -> bool {
        if !self.compatible(a.type_at(left), b.type_at(right)) {
            return false;
        }
        let mut pairs = SmallVec::<[(Place, Place); 32]>::new();
        let mut clashing = SmallVec::<[u32; 4]>::new();
        pairs.push((left, right));
        let mut next = 0;
        while let Some(&(left, right)) = pairs.get(next).filter(|_| next < QUICK_CHECK_PAIRS) {
            next += 1;
            let (left, right) = (a.raw_arcs(left), b.raw_arcs(right));
            let (mut i, mut j) = (0, 0);
            while let (Some(&[f, x]), Some(&[g, y])) = (left.get(i), right.get(j)) {
                i += usize::from(f <= g);
                j += usize::from(g <= f);
                let is_same_atom = x == y && Place(x).index().is_none();
                if f != g || is_same_atom || f == Feature::ARGUMENTS.0 {
                    continue;
                }
                let (x, y) = (Place(x), Place(y));
                let fits = match (x.index(), y.index()) {
                    (None, None) if !a.type_at(x).is_term() => false,
                    _ => self.compatible(a.type_at(x), b.type_at(y)),
                };
                if fits && x.index().is_some() && y.index().is_some() {
                    pairs.push((x, y));
                } else if !fits && !clashing.contains(&f) {
                    if clashing.len() == features {
                        return false;
                    }
                    clashing.push(f);
                }
            }
        }
        true
    }
}
