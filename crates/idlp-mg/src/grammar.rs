//! A lexicon compiled for parsing: every list of unchecked features gets a number.

use idlp_source::lattice::{Lattice, Match};
use idlp_store::Exceeded;
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::model::{Entry, Feature, Kind, Lexicon, Side, text};

/// An entry in the input, by its index and its features.
pub(crate) type Found = Match<(usize, Features)>;

/// A suffix of some entry's features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Features(u32);

/// A list of features that is not empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Cell {
    pub kind: Kind,
    pub name: u32,
    pub rest: Option<Features>,
    /// A licensee that is checked after its phrase has been spoken, as are all that follow it.
    pub is_covert: bool,
}

/// What a selector or a host takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dependent {
    /// The whole phrase of this category.
    Phrase(u32),
    /// The same, taken apart for its head.
    Head(u32),
    /// A modifier with just these features.
    Modifier(Features, Side),
}

/// Where the two premises of merge or adjunction meet: a dependent, and its number for the index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Join {
    pub dependent: Dependent,
    pub number: u32,
}

/// The premises that an expression with some features can be.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roles {
    /// As a selector or a host. With a modifier goes the index of its adjunction.
    pub takes: Vec<(Join, u32)>,
    pub serves_as: Vec<Join>,
    /// Its head may yet move, so its specifier, head and complement must be kept apart.
    pub head_may_move: bool,
    pub is_start: bool,
}

#[derive(Debug, Default)]
pub struct Grammar {
    pub lexicon: Lexicon,
    pub is_weighted: bool,
    names: IndexSet<String, FxBuildHasher>,
    lists: IndexMap<Cell, Roles, FxBuildHasher>,
    /// Each token, with the entries that start with it.
    words: FxHashMap<String, Vec<(usize, Features)>>,
    pub(crate) empty: Vec<(usize, Features)>,
}

/// A phrase is spoken where it last moves overtly, which only later steps decide. So an entry comes
/// once for each number of its last licensees that may be checked covertly, and a derivation fits
/// exactly one of these variants.
fn variants(lexicon: &Lexicon) -> impl Iterator<Item = (usize, &Entry, usize)> {
    let features = lexicon.entries.iter().flat_map(|entry| &entry.features);
    let covert = features.filter(|feature| feature.kind == Kind::CovertLicensor);
    let names: FxHashSet<_> = covert.map(|feature| &feature.name).collect();
    lexicon.entries.iter().enumerate().flat_map(move |(index, entry)| {
        let may_be_covert = |f: &&Feature| f.kind == Kind::Licensee && names.contains(&f.name);
        let most = entry.features.iter().rev().take_while(may_be_covert).count();
        (0..=most).map(move |covert| (index, entry, covert))
    })
}

impl Grammar {
    pub fn new(lexicon: Lexicon) -> Self {
        let mut grammar = Self::default();
        let mut seen = FxHashSet::default();
        for (index, entry, covert) in variants(&lexicon) {
            let Some(features) = grammar.intern(&entry.features, covert) else { continue };
            if !seen.insert((&entry.tokens, features)) {
                continue;
            }
            for token in &entry.tokens {
                grammar.words.entry(token.clone()).or_default();
            }
            let entries = entry.tokens.first().and_then(|first| grammar.words.get_mut(first));
            entries.unwrap_or(&mut grammar.empty).push((index, features));
        }
        grammar.assign_roles(&lexicon);
        let is_weighted = lexicon.rule_weights.is_some()
            || lexicon.entries.iter().any(|entry| entry.weight.is_some());
        Self { lexicon, is_weighted, ..grammar }
    }

    /// The last `covert` features are covert licensees.
    fn intern(&mut self, features: &[Feature], covert: usize) -> Option<Features> {
        features.iter().rev().enumerate().fold(None, |rest, (from_end, feature)| {
            let name = self.names.insert_full(feature.name.clone()).0 as u32;
            let is_covert = from_end < covert;
            let entry = self.lists.entry(Cell { kind: feature.kind, name, rest, is_covert });
            let id = Features(entry.index() as u32);
            entry.or_default();
            Some(id)
        })
    }

    fn assign_roles(&mut self, lexicon: &Lexicon) {
        let modifiers: Vec<_> =
            lexicon.adjunctions.iter().map(|a| self.intern(&a.modifier, 0)).collect();
        let all = (0..self.lists.len() as u32).map(Features);
        let mut taken = IndexSet::<Dependent, FxBuildHasher>::default();
        for features in all.clone() {
            let Cell { kind, name, .. } = self.first(features);
            // Two adjunctions that allow the same step give one step.
            let mut dependents = IndexMap::<Dependent, u32, FxBuildHasher>::default();
            if kind.moves_head() {
                dependents.insert(Dependent::Head(name), 0);
            } else if kind.is_selector() {
                dependents.insert(Dependent::Phrase(name), 0);
            }
            for ((index, adjunction), modifier) in (0..).zip(&lexicon.adjunctions).zip(&modifiers) {
                if kind == Kind::Category
                    && let Some(modifier) = *modifier
                    && self.starts_with(features, &adjunction.host)
                {
                    dependents
                        .entry(Dependent::Modifier(modifier, adjunction.side))
                        .or_insert(index);
                }
            }
            for (dependent, adjunction) in dependents {
                let join = Join { dependent, number: taken.insert_full(dependent).0 as u32 };
                self.lists[features.0 as usize].takes.push((join, adjunction));
            }
        }
        // A rest is numbered before the lists that end in it, so its roles are known here.
        for features in all {
            let Cell { kind, name, rest, .. } = self.first(features);
            let is_inherited = rest.is_some_and(|rest| self.roles(rest).head_may_move);
            let roles = &mut self.lists[features.0 as usize];
            roles.head_may_move = kind.moves_head() || is_inherited;
            if kind != Kind::Category {
                continue;
            }
            let [left, right] =
                [Side::Left, Side::Right].map(|side| Dependent::Modifier(features, side));
            for dependent in [Dependent::Phrase(name), Dependent::Head(name), left, right] {
                if let Some(number) = taken.get_index_of(&dependent) {
                    roles.serves_as.push(Join { dependent, number: number as u32 });
                }
            }
            roles.head_may_move |= taken.contains(&Dependent::Head(name));
            let name = &self.names[name as usize];
            roles.is_start =
                rest.is_none() && lexicon.starts.iter().any(|(start, _)| start == name);
        }
    }

    fn starts_with(&self, features: Features, prefix: &[Feature]) -> bool {
        let own =
            self.cells(features).take(prefix.len()).map(|cell| (cell.kind, self.name(cell.name)));
        own.eq(prefix.iter().map(|feature| (feature.kind, feature.name.as_str())))
    }

    pub fn knows(&self, token: &str) -> bool {
        self.words.contains_key(token)
    }

    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.words.keys().map(String::as_str)
    }

    /// The entries along the paths of the input, by their starts.
    pub(crate) fn entries_in(&self, input: &Lattice) -> Result<Vec<Found>, Exceeded> {
        let starting_with = |token: &str, _: Option<&str>| {
            let entries = self.words.get(token).into_iter().flatten();
            entries.map(|&word| (word, &self.lexicon.entries[word.0].tokens[1..]))
        };
        input.matches(|| self.tokens(), starting_with).map_err(Exceeded::paths)
    }

    #[inline]
    pub(crate) fn first(&self, features: Features) -> Cell {
        *self.lists.get_index(features.0 as usize).expect("features of this grammar").0
    }

    #[inline]
    pub(crate) fn roles(&self, features: Features) -> &Roles {
        &self.lists[features.0 as usize]
    }

    /// Whether a phrase with these licensees left is spoken at a later landing site.
    #[inline]
    pub(crate) fn moves_overtly(&self, licensees: Option<Features>) -> bool {
        licensees.is_some_and(|licensees| !self.first(licensees).is_covert)
    }

    pub(crate) fn cells(&self, features: Features) -> impl Iterator<Item = Cell> {
        std::iter::successors(Some(self.first(features)), |cell| Some(self.first(cell.rest?)))
    }

    pub(crate) fn name(&self, name: u32) -> &str {
        &self.names[name as usize]
    }

    pub(crate) fn feature(&self, cell: Cell) -> Feature {
        Feature { kind: cell.kind, name: self.name(cell.name).to_owned() }
    }

    pub(crate) fn text(&self, features: Features) -> String {
        text(self.cells(features).map(|cell| self.feature(cell)))
    }
}
