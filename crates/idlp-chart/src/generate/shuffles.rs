//! Daughters that interleave. An edge then has a string for each element that others may yet part,
//! as in a multiple context-free grammar, and a step is taken for each way to merge them.

use idlp_forest::Spend;
use idlp_forest::strings::{ChildString, Random, Source};
use idlp_store::{Exceeded, Label, NodeId, Step};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Edge, Generator, Item};
use crate::automaton::ExpectationId;
use crate::domain::Shuffle;
use crate::state::CategoryId;

/// The choice of a label is a slot or, from here up, an index of [`Shuffles::steps`].
const FIRST_CHOICE: u32 = 1 << 16;

/// For random sentences, the most ways to merge two edges that are tried.
const TRIED: usize = 4;

type Places = SmallVec<[u32; 4]>;
type Strings = Vec<Vec<ChildString>>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct Merge {
    slot: u16,
    shuffle: Shuffle,
    /// The strings of the active edge that are settled, and the others.
    settled: usize,
    open: usize,
    completes: bool,
}

impl Merge {
    fn strings(&self) -> Strings {
        let of = |child, count| (0..count).map(move |component| ChildString { child, component });
        let mut row: Vec<_> = of(0, self.settled + self.open).collect();
        self.shuffle.merge(&mut row, self.settled, of(1, self.shuffle.places.len()));
        let mut strings = Strings::new();
        if !self.shuffle.is_liberated {
            let joined =
                if self.completes { row.len() } else { self.settled + self.shuffle.settled };
            strings.push(row.drain(..joined).collect());
        }
        strings.extend(row.into_iter().map(|string| vec![string]));
        strings
    }
}

#[derive(Default)]
pub(super) struct Shuffles {
    steps: IndexMap<Merge, Strings, FxBuildHasher>,
    /// The lengths of the strings of edges that do not have just one.
    pub lengths: IndexSet<Vec<u32>, FxBuildHasher>,
    pub memory: usize,
}

impl Shuffles {
    /// The slot and the shuffle of a step of these rules, and the strings that it makes.
    pub fn get(&self, label: Label) -> Option<(u16, &Shuffle, &Strings)> {
        let (merge, strings) =
            self.steps.get_index(label.choice.checked_sub(FIRST_CHOICE)? as usize)?;
        Some((merge.slot, &merge.shuffle, strings))
    }
}

/// The next way to choose places among `total`, in lexicographic order.
fn next_places(places: &Places, total: usize) -> Option<Places> {
    let count = places.len();
    let moved = (0..count).rfind(|&at| places[at] as usize + (count - at) < total)?;
    Some(places[..moved].iter().copied().chain(places[moved] + 1..).take(count).collect())
}

fn random_places(random: &mut Random, count: usize, total: usize) -> Places {
    let mut places = Places::new();
    for place in 0..total {
        if random.below(total - place) < count - places.len() {
            places.push(place as u32);
        }
    }
    places
}

impl Generator {
    /// Combine, for an edge whose daughters interleave.
    pub(super) fn shuffle(
        &mut self,
        (active, expectation): (Option<NodeId>, ExpectationId),
        (passive, daughter): (NodeId, CategoryId),
        is_liberated: bool,
        spend: &mut Spend<Exceeded>,
    ) -> Result<(), Exceeded> {
        let is_empty = self.store[passive].length == 0;
        if !self.automaton.admits(expectation, daughter, is_empty) {
            return Ok(());
        }
        let (mut settled, mut open) = (0, 0);
        if let Some(domain) = self.domain(active) {
            settled = if is_liberated { domain.outline.settled } else { 1 };
            open = domain.elements.len() - domain.outline.settled;
        }
        let count = match &self.automaton.category(daughter).domain {
            Some(domain) if domain.outline.is_liberated => domain.elements.len(),
            _ => usize::from(!is_empty),
        };
        let (label, slot) = (self.automaton[expectation].label(), self.automaton[expectation].slot);
        let is_ordered = self.automaton.tables.rules[label.rule as usize].sequence.is_some();
        let total = open + count;
        let all = || {
            let first: Places = (0..count as u32).collect();
            std::iter::successors(Some(first), move |places| next_places(places, total))
        };
        let mut drawn = Vec::new();
        if let Some(random) = self.thinning.as_mut().filter(|_| all().nth(TRIED).is_some()) {
            self.is_complete = false;
            drawn.extend((0..TRIED).map(|_| random_places(random, count, total)));
        }
        let listed = if drawn.is_empty() { usize::MAX } else { 0 };
        for places in all().take(listed).chain(drawn) {
            let up_to_first = places.first().map_or(0, |&first| first as usize + 1);
            let now_settled = if is_ordered { count } else { up_to_first };
            let shuffle = Shuffle { is_liberated, places, settled: now_settled };
            let daughter = self.automaton.shuffled(daughter, &shuffle);
            let transition = self.automaton.step(expectation, daughter)?;
            let merge = Merge { slot, shuffle, settled, open, completes: false };
            let step = Step { label, left: active, right: Some(passive) };
            if let Some(state) = transition.active
                && self.automaton.is_satisfiable(state, |_| true)
            {
                self.post_merged(Item::Active(state), merge.clone(), step)?;
            }
            for mother in transition.mothers() {
                let item = Item::Passive(self.automaton.mother(mother).1);
                self.post_merged(item, Merge { completes: true, ..merge.clone() }, step)?;
            }
            spend(1 + self.automaton.charge(&mut self.store, self.shuffles.memory)?, 0)?;
        }
        Ok(())
    }

    fn post_merged(&mut self, item: Item, merge: Merge, mut step: Step) -> Result<(), Exceeded> {
        let index = self.shuffles.steps.get_index_of(&merge).unwrap_or_else(|| {
            let strings = merge.strings();
            self.shuffles.memory += 2 * size_of::<Merge>() + 64 * strings.len();
            self.shuffles.steps.insert_full(merge, strings).0
        });
        step.label.choice = FIRST_CHOICE + index as u32;
        let (strings, mut parts) = (&self.shuffles.steps[index], None);
        // Drawing needs only the sum.
        if strings.len() != 1 && self.thinning.is_none() {
            let length = |string: &ChildString| {
                let child = [step.left, step.right][string.child].expect("a child with strings");
                self.lengths(child)[string.component]
            };
            let lengths: Vec<_> = strings.iter().map(|row| row.iter().map(length).sum()).collect();
            let bytes = size_of_val(&*lengths) + 48;
            let (index, is_new) = self.shuffles.lengths.insert_full(lengths);
            self.shuffles.memory += if is_new { bytes } else { 0 };
            parts = Some(index as u32);
        }
        self.post_edge(Edge { item, length: self.length(), parts }, step).map(drop)
    }
}
