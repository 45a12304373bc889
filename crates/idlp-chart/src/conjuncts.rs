//! How values pass between the mother of a coordination and its conjuncts. Each conjunct gets a copy
//! of what the mother has, and the mother gets the generalisation of the conjuncts (Plotkin 1970).
//! Both only add, so the order in which they are done makes no difference.

use idlp_fs::{Clash, Failure, Feature, Node, TypeId, Unifier};
use idlp_grammar::model::Path;
use idlp_grammar::{Coordination, Tables};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::state::Layout;

/// Values that are still growing after this many rounds contain themselves by way of a conjunct.
const MAX_ROUNDS: usize = 200;

/// One coordinate structure, in scratch space.
#[derive(Clone)]
pub(crate) struct Coordinate {
    /// An index of the tables' coordinations.
    pub kind: u32,
    /// The mother, and then the conjuncts.
    pub members: Vec<Node>,
    /// No more conjuncts come.
    pub is_complete: bool,
}

/// A conjunct that cannot have what its mother has.
pub(crate) struct Unlike {
    pub conjunct: Node,
    /// The conjunct's value is on the left.
    pub clash: Option<Clash>,
}

/// A category, cut along the paths that its coordination leaves out.
#[derive(Default)]
pub(crate) struct Parts {
    /// The values on the way to those paths.
    pub spine: Vec<(Path, Node)>,
    pub covered: Vec<(Path, Node)>,
    pub exempt: Vec<Node>,
}

fn extended(path: &[Feature], feature: Feature) -> Path {
    path.iter().copied().chain([feature]).collect()
}

impl Parts {
    pub fn new(unifier: &mut Unifier, kind: &Coordination, category: Node) -> Self {
        let (mut parts, mut pending) = (Self::default(), vec![(Path::new(), category)]);
        while let Some((path, node)) = pending.pop() {
            if kind.exempts(&path) {
                parts.exempt.push(node);
            } else if kind.exempts_part_of(&path) {
                let arcs = unifier.arcs(node).iter();
                pending.extend(arcs.map(|&(feature, value)| (extended(&path, feature), value)));
                parts.spine.push((path, node));
            } else {
                parts.covered.push((path, node));
            }
        }
        parts
    }

    /// Whether the last walk reached a value that can change and is not left out.
    pub fn are_reached(&self, unifier: &mut Unifier) -> bool {
        let is_reached = |unifier: &mut Unifier, node| {
            !unifier.find(node).is_atom() && unifier.place_of(node).is_some()
        };
        let mut pending: Vec<_> = self.covered.iter().map(|&(_, node)| node).collect();
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop() {
            if is_reached(unifier, node) {
                return true;
            }
            if seen.insert(unifier.find(node)) {
                pending.extend(unifier.arcs(node).iter().map(|&(_, value)| value));
            }
        }
        self.spine.iter().any(|&(_, node)| is_reached(unifier, node))
    }
}

impl Coordinate {
    pub fn thaw(layouts: &[Layout], mut roots: impl Iterator<Item = Node>) -> Vec<Self> {
        let thaw = |&Layout { kind, members, is_complete }: &Layout| Self {
            kind,
            members: roots.by_ref().take(members as usize).collect(),
            is_complete,
        };
        layouts.iter().map(thaw).collect()
    }

    pub fn layout(&self) -> Layout {
        Layout {
            kind: self.kind,
            members: self.members.len() as u32,
            is_complete: self.is_complete,
        }
    }

    pub fn kind<'a>(&self, tables: &'a Tables) -> &'a Coordination {
        &tables.coordinations[self.kind as usize]
    }

    /// Passes values down and up once, and gives the conjuncts that refuse them.
    fn exchange(&self, tables: &Tables, unifier: &mut Unifier) -> Result<Vec<Unlike>, Failure> {
        let (kind, mother, conjuncts) = (self.kind(tables), self.members[0], &self.members[1..]);
        let mut unlike = Vec::new();
        for &conjunct in conjuncts {
            let inherited = unifier.attempt(|unifier| {
                let copy = copy(unifier, kind, mother)?;
                unifier.unify(conjunct, copy)
            });
            match inherited {
                Ok(()) => {}
                Err(failure) if failure.is_limit() => return Err(failure),
                Err(_) => {
                    unlike.push(Unlike { conjunct, clash: unifier.clashes().into_iter().next() })
                }
            }
        }
        if self.is_complete && unlike.is_empty() && !conjuncts.is_empty() {
            let common = generalisation(unifier, kind, conjuncts)?;
            unifier.unify(mother, common)?;
        }
        Ok(unlike)
    }
}

/// Exchanges values until nothing changes. `between` runs before each round, for the FCRs.
pub(crate) fn close(
    tables: &Tables,
    unifier: &mut Unifier,
    coordinations: &[Coordinate],
    mut between: impl FnMut(&mut Unifier) -> Result<(), Failure>,
) -> Result<Vec<Unlike>, Failure> {
    let members: Vec<_> = coordinations.iter().flat_map(|each| &each.members).copied().collect();
    for _ in 0..MAX_ROUNDS + 2 * coordinations.len() {
        between(unifier)?;
        let (before, mut unlike) = (unifier.freeze(&members), Vec::new());
        for coordinate in coordinations {
            unlike.extend(coordinate.exchange(tables, unifier)?);
        }
        if unifier.freeze(&members) == before {
            return Ok(unlike);
        }
    }
    Err(Failure::TooLarge)
}

/// A new value with all that the category has outside the exempt paths.
fn copy(unifier: &mut Unifier, kind: &Coordination, category: Node) -> Result<Node, Failure> {
    let frozen = unifier.freeze(&[category]);
    let whole = unifier.load_root(&frozen);
    let (parts, copy) = (Parts::new(unifier, kind, whole), unifier.bare_node(TypeId::TOP));
    for (path, node) in parts.spine {
        let (place, ty) = (unifier.descend_path(copy, &path)?, unifier.type_of(node));
        unifier.constrain(place, ty)?;
    }
    for (path, node) in parts.covered {
        let place = unifier.descend_path(copy, &path)?;
        unifier.equate(place, node)?;
    }
    Ok(copy)
}

/// The most specific value that subsumes all the conjuncts, outside the exempt paths.
fn generalisation(
    unifier: &mut Unifier,
    kind: &Coordination,
    conjuncts: &[Node],
) -> Result<Node, Failure> {
    let (root, mut known) = (unifier.bare_node(TypeId::TOP), FxHashMap::default());
    let mut pending = vec![(Path::new(), root, conjuncts.to_vec())];
    while let Some((path, node, values)) = pending.pop() {
        let values: Vec<_> = values.into_iter().map(|value| unifier.find(value)).collect();
        // Paths that are one in each conjunct are one in the mother.
        if !kind.exempts_part_of(&path)
            && let Some(first) = known.insert(values.clone(), node)
        {
            unifier.equate(first, node)?;
            continue;
        }
        let mut ty = unifier.type_of(values[0]);
        for &value in &values[1..] {
            let other = unifier.type_of(value);
            ty = unifier.signature.generalise(ty, other);
        }
        if ty.is_open_term() {
            continue;
        }
        unifier.constrain(node, ty)?;
        for (feature, _) in unifier.arcs(values[0]).to_vec() {
            let path = extended(&path, feature);
            let below =
                values.iter().map(|&value| unifier.get(value, feature)).collect::<Option<_>>();
            if let Some(below) = below
                && feature != Feature::ARGUMENTS
                && !kind.exempts(&path)
            {
                pending.push((path, unifier.descend(node, feature)?, below));
            }
        }
    }
    Ok(root)
}
