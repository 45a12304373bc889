//! Left-boundary filtering (Blache 1992) and lookahead: what the words of one input allow at
//! each position. It reads only words, so they may be posted in any order.

use std::sync::Arc;

use idlp_grammar::{Context, Opening, Symbol, Tables};
use idlp_source::lattice::{Lattice, Sequence};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Pruning;
use crate::automaton::Automaton;
use crate::chart::{Chart, Edge, Item, Word};
use crate::state::StateId;

type Preterminals = SmallVec<[Symbol; 4]>;

/// What stands on one side of a position: these preterminals, or perhaps an end of the input.
type Neighbours = (Preterminals, bool);

/// Kept across sentences.
type Contexts = FxHashMap<Neighbours, Arc<Context>>;

#[derive(Debug)]
pub(crate) struct BoundaryFilter {
    tables: Arc<Tables>,
    has_empty_phrases: bool,
    /// By position: what the next word allows.
    ahead: Vec<Arc<Context>>,
    /// By position: what the previous word allows.
    behind: Vec<Arc<Context>>,
    /// By symbol, once asked for: the first position from which it can no longer start.
    horizons: Vec<Option<u32>>,
    /// The symbols that have a horizon, so that clearing them takes no pass over the lexicon.
    asked: Vec<Symbol>,
    /// By state: the last place at which it was judged, and whether it was kept there. Edges that
    /// differ only in their starts come together, and share the verdict.
    verdicts: Vec<((u32, u32), bool)>,
    /// The number of the input, from 1.
    serial: u32,
    sequence: Sequence,
    known_ahead: Contexts,
    known_behind: Contexts,
}

impl BoundaryFilter {
    pub fn new(tables: Arc<Tables>) -> Self {
        let (ahead, behind, asked, known_ahead, known_behind) = Default::default();
        let has_empty_phrases = tables.boundaries.nullable.iter().next().is_some();
        let horizons = vec![None; tables.symbols.count()];
        Self {
            verdicts: Vec::new(),
            serial: 0,
            has_empty_phrases,
            tables,
            ahead,
            behind,
            horizons,
            asked,
            sequence: Sequence::STRICT,
            known_ahead,
            known_behind,
        }
    }

    /// `spend` is told the bytes in use after each position, and may stop the work.
    pub fn prepare<E>(
        &mut self,
        words: &[Word],
        input: &Lattice,
        mut spend: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let boundaries = &self.tables.boundaries;
        let positions = 0..input.states();
        let mut starting: Vec<Neighbours> =
            positions.clone().map(|at| (Preterminals::new(), input.is_final(at))).collect();
        let mut ending: Vec<Neighbours> =
            positions.map(|at| (Preterminals::new(), at == 0)).collect();
        for word in words {
            boundaries.preterminals(word.symbol, &mut |symbol| {
                starting[word.start as usize].0.push(symbol);
                ending[word.end as usize].0.push(symbol);
            });
        }
        for (preterminals, _) in starting.iter_mut().chain(&mut ending) {
            preterminals.sort_unstable();
            preterminals.dedup();
            preterminals.shrink_to_fit();
        }
        self.sequence = input.sequence();
        self.serial += 1;
        self.ahead.clear();
        self.behind.clear();
        for symbol in self.asked.drain(..) {
            self.horizons[symbol.index()] = None;
        }
        for (starting, ending) in starting.into_iter().zip(ending) {
            let ahead = self.known_ahead.entry(starting);
            let ahead = ahead.or_insert_with_key(|key| boundaries.before(&key.0, key.1).into());
            self.ahead.push(ahead.clone());
            let behind = self.known_behind.entry(ending);
            let behind = behind.or_insert_with_key(|key| boundaries.after(&key.0, key.1).into());
            self.behind.push(behind.clone());
            spend(self.memory())?;
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        (self.known_ahead.len() + self.known_behind.len()) * (self.horizons.len() / 4 + 200)
    }

    /// The left boundary: the previous word, or the start, can stand just before the symbol.
    #[inline]
    pub fn can_follow(&self, symbol: Symbol, position: u32) -> bool {
        self.behind[position as usize].adjacent.contains(symbol)
    }

    /// The next word can be the first of the symbol.
    #[inline]
    pub fn can_start(&self, symbol: Symbol, position: u32) -> bool {
        self.ahead[position as usize].corners.contains(symbol)
    }

    /// The words on both sides can stand beside a daughter in this slot.
    #[inline(always)]
    fn can_span(&self, slot: Symbol, start: u32, end: u32) -> bool {
        self.can_follow(slot, start) && self.ahead[end as usize].adjacent.contains(slot)
    }

    /// A daughter in this slot can start with the next word, or be empty here.
    #[inline(always)]
    fn can_be_next(&self, slot: Symbol, position: u32) -> bool {
        let can_be_empty =
            || self.has_empty_phrases && self.tables.boundaries.nullable.contains(slot);
        self.can_start(slot, position)
            || (can_be_empty() && self.can_span(slot, position, position))
    }

    /// An active edge needs a next daughter, and the rest of the sentence must be able to satisfy
    /// its boolean constraints.
    #[inline(never)]
    fn judge(&mut self, automaton: &Automaton, state: StateId, end: u32) -> bool {
        let verdict = automaton.expected(state).any(|slot| self.can_be_next(slot, end))
            && automaton.is_satisfiable(state, |slot| self.can_come(slot, end));
        let index = state.0 as usize;
        if self.verdicts.len() <= index {
            self.verdicts.resize(index + 1, Default::default());
        }
        self.verdicts[index] = ((self.serial, end), verdict);
        verdict
    }

    /// A daughter in this slot can start here or further right, or be empty.
    #[inline]
    fn can_come(&mut self, slot: Symbol, position: u32) -> bool {
        let horizon = self.horizons[slot.index()].get_or_insert_with(|| {
            self.asked.push(slot);
            if self.tables.boundaries.nullable.contains(slot) {
                return u32::MAX;
            }
            let last = self.ahead.iter().rposition(|context| context.corners.contains(slot));
            match last {
                None => 0,
                // A cycle may lead back there from any position.
                Some(last) if self.sequence.may_lead(u32::MAX, last as u32) => u32::MAX,
                Some(last) => last as u32 + 1,
            }
        });
        position < *horizon
    }
}

impl Pruning for &mut BoundaryFilter {
    #[inline(always)]
    fn may_fill(&self, slot: Symbol, passive: &Edge) -> bool {
        // The adjacency relation leaves words out, so that it does not grow with the lexicon.
        self.can_span(slot, passive.start, passive.end) || self.tables.symbols.is_word(slot)
    }

    #[inline(always)]
    fn may_open(&self, _: &mut Chart, opening: &Opening, passive: &Edge) -> bool {
        opening.phrase.is_none_or(|phrase| self.can_follow(phrase, passive.start))
    }

    #[inline(always)]
    fn may_expect(&self, slot: Symbol, position: u32) -> bool {
        self.can_be_next(slot, position)
    }

    #[inline(always)]
    fn may_keep(&mut self, automaton: &Automaton, &Edge { item, start, end, .. }: &Edge) -> bool {
        match item {
            Item::Passive(category) => {
                automaton.slot_symbols(category).iter().any(|&slot| self.can_span(slot, start, end))
            }
            Item::Active(state) => match self.verdicts.get(state.0 as usize) {
                Some(&(place, verdict)) if place == (self.serial, end) => verdict,
                _ => self.judge(automaton, state, end),
            },
        }
    }
}
