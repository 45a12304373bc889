//! Every sentence in order: a walk through a deterministic automaton that is built on the way.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::circuit::{Circuit, Gate};
use super::{Growth, Source, Spend, Token};
use crate::NodeId;

/// The tokens that can come next, in order, each with its class. Those of a class lead to one state.
type Menu = Arc<[(Token, usize)]>;

struct State {
    menu: Menu,
    /// For each class.
    next: Vec<Option<usize>>,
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
        self.circuit.memory() + self.bytes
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
            let (gates, state) = self.states.get_index(*index).expect("a state of the path");
            let Some(&(token, class)) = state.menu.get(*tried) else {
                self.path.pop();
                continue;
            };
            let index = *index;
            *tried += 1;
            if position + 1 == self.length {
                spend(1, self.memory())?;
                let token = |&(state, tried): &(usize, usize)| self.states[state].menu[tried - 1].0;
                return Ok(Some(self.path.iter().map(token).collect()));
            }
            let next = match state.next[class] {
                Some(next) => next,
                None => {
                    spend(gates.len(), self.memory())?;
                    let rest = self.circuit.after(gates, position as u32, token);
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
