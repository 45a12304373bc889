//! Every sentence in order: a walk through a deterministic automaton that is built on the way.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Circuit, Gate};
use super::{Growth, Source, Token};
use crate::{NodeId, Spend};

/// The tokens that can come next, in order, each with its class. Those of a class lead to one state.
type Menu = Arc<[(Token, usize)]>;

/// Where a menu has more classes than this, the gates are narrowed to parts of it, and those again,
/// so that not every class takes a pass over them all.
const FEW_CLASSES: usize = 32;
const PARTS: usize = 8;

struct State {
    menu: Menu,
    /// For each class.
    next: Vec<Option<usize>>,
}

/// The gates of a state on the path that matter for a stretch of its menu.
struct Part {
    position: usize,
    menu: Range<usize>,
    gates: Vec<Gate>,
}

/// The sentences of one length.
#[derive(Default)]
struct Walk {
    length: usize,
    circuit: Circuit,
    /// A state is what a prefix leaves of the circuit.
    states: IndexMap<Box<[Gate]>, State, FxBuildHasher>,
    menus: FxHashMap<Vec<u32>, (Menu, usize)>,
    bytes: usize,
    /// The bytes that the states of the path took when all others were last forgotten.
    kept: usize,
    /// The state at each position, and how much of its menu has been tried.
    path: Vec<(usize, usize)>,
    /// Each lies within the one before it, or is at a later position.
    parts: Vec<Part>,
    /// The empty sentence is still to come.
    is_empty_sentence: bool,
}

impl Walk {
    fn new<E>(source: &dyn Source<E>, root: NodeId, spend: &mut Spend<E>) -> Result<Self, E> {
        let length = source.lengths(root)[0] as usize;
        if length == 0 {
            return Ok(Self { is_empty_sentence: true, ..Self::default() });
        }
        let (circuit, gates) = Circuit::new(source, root, spend)?;
        let mut walk = Self { length, circuit, ..Self::default() };
        let first = walk.state(gates.into(), 0);
        walk.path.push((first, 0));
        Ok(walk)
    }

    fn memory(&self) -> usize {
        let parts = self.parts.iter().map(|part| size_of_val(&*part.gates));
        self.circuit.memory() + self.bytes + parts.sum::<usize>()
    }

    fn state(&mut self, gates: Box<[Gate]>, position: usize) -> usize {
        let entry = self.states.entry(gates);
        let index = entry.index();
        entry.or_insert_with_key(|gates| {
            let sets = self.circuit.sets_at(gates, position as u32);
            let (menu, classes) = self.menus.entry(sets).or_insert_with_key(|sets| {
                let (menu, classes) = menu(&self.circuit, sets);
                self.bytes += size_of_val(&*menu) + size_of_val(&**sets);
                (menu, classes)
            });
            self.bytes += size_of_val(&**gates) + *classes * 16 + 100;
            State { menu: menu.clone(), next: vec![None; *classes] }
        });
        index
    }

    /// Keeps only the states on the path.
    fn forget(&mut self) {
        let states = std::mem::take(&mut self.states);
        self.menus.clear();
        self.bytes = 0;
        for position in 0..self.path.len() {
            let (gates, _) = states.get_index(self.path[position].0).expect("a state of the path");
            self.path[position].0 = self.state(gates.clone(), position);
        }
        self.kept = self.bytes;
    }

    /// The gates that are left after this item on the menu of the path's last state, and the work.
    fn after(&mut self, index: usize, item: usize) -> (Vec<Gate>, usize) {
        let (all, State { menu, next }) =
            self.states.get_index(index).expect("a state of the path");
        let (position, mut work) = (self.path.len() - 1, 0);
        self.parts.retain(|part| part.position < position || item < part.menu.end);
        loop {
            let (gates, stretch) = match self.parts.last() {
                Some(part) if part.position == position => (&*part.gates, part.menu.clone()),
                _ => (&**all, 0..menu.len()),
            };
            work += gates.len();
            if stretch.len() * next.len() <= FEW_CLASSES * menu.len() {
                return (self.circuit.after(gates, position as u32, menu[item].0), work);
            }
            let end = stretch.end.min(item + stretch.len() / PARTS);
            let gates =
                self.circuit.narrowed(gates, position as u32, menu[item].0..=menu[end - 1].0);
            self.parts.push(Part { position, menu: item..end, gates });
        }
    }

    /// `cache` is the most bytes for states that may be met again.
    fn next<E>(&mut self, cache: usize, spend: &mut Spend<E>) -> Result<Option<Vec<Token>>, E> {
        if std::mem::take(&mut self.is_empty_sentence) {
            return Ok(Some(Vec::new()));
        }
        loop {
            if self.bytes > 2 * self.kept + cache {
                self.forget();
            }
            let position = self.path.len().saturating_sub(1);
            let Some((index, tried)) = self.path.last_mut() else { return Ok(None) };
            let state = &self.states[*index];
            let Some(&(_, class)) = state.menu.get(*tried) else {
                self.path.pop();
                self.parts.retain(|part| part.position < position);
                continue;
            };
            let (index, item) = (*index, *tried);
            *tried += 1;
            if position + 1 == self.length {
                spend(1, self.memory())?;
                let token = |&(state, tried): &(usize, usize)| self.states[state].menu[tried - 1].0;
                return Ok(Some(self.path.iter().map(token).collect()));
            }
            let next = match state.next[class] {
                Some(next) => next,
                None => {
                    let (rest, work) = self.after(index, item);
                    spend(work, self.memory())?;
                    let next = self.state(rest.into(), position + 1);
                    *self.states[index].next[class].insert(next)
                }
            };
            self.path.push((next, 0));
        }
    }
}

/// With the number of classes. Tokens that are in the same sets are one class.
fn menu(circuit: &Circuit, sets: &[u32]) -> (Menu, usize) {
    let mut memberships = BTreeMap::<Token, Vec<u32>>::new();
    for &set in sets {
        for &token in circuit.tokens(set) {
            memberships.entry(token).or_default().push(set);
        }
    }
    let mut classes = IndexSet::<_, FxBuildHasher>::default();
    let menu = memberships.into_iter().map(|(token, sets)| (token, classes.insert_full(sets).0));
    (menu.collect(), classes.len())
}

/// Lists sentences by length, and then alphabetically.
pub struct Lister<E> {
    source: Box<dyn Source<E>>,
    roots: Vec<Option<NodeId>>,
    is_exhausted: bool,
    walks: BTreeMap<usize, Walk>,
    cache: usize,
}

impl<E> Lister<E> {
    /// It spends up to `cache` bytes on going faster.
    pub fn new(source: Box<dyn Source<E>>, cache: usize) -> Self {
        Self { source, roots: Vec::new(), is_exhausted: false, walks: BTreeMap::new(), cache }
    }

    /// Whether it is known that no sentence has this length or more.
    pub fn ends_before(&self, length: usize) -> bool {
        self.is_exhausted && length >= self.roots.len()
    }

    /// The next sentence of this length. After `None`, the length starts again.
    pub fn next(&mut self, length: usize, spend: &mut Spend<E>) -> Result<Option<Vec<Token>>, E> {
        while self.roots.len() <= length && !self.is_exhausted {
            match self.source.grow(spend)? {
                Growth::Sentences(root) => self.roots.push(Some(root)),
                Growth::Nothing => self.roots.push(None),
                Growth::Exhausted => self.is_exhausted = true,
            }
        }
        let Some(&Some(root)) = self.roots.get(length) else { return Ok(None) };
        let others = self.walks.values().filter(|walk| walk.length != length).map(Walk::memory);
        let held = self.source.memory() + others.sum::<usize>();
        let spend = &mut |work, memory| spend(work, held + memory);
        let cache = self.cache / self.walks.len().max(1);
        let walk = match self.walks.entry(length) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => entry.insert(Walk::new(&*self.source, root, spend)?),
        };
        let sentence = walk.next(cache, spend)?;
        if sentence.is_none() {
            self.walks.remove(&length);
        }
        Ok(sentence)
    }
}
