//! What the words of one sentence allow at each position.

use std::sync::Arc;

use idlp_grammar::{Context, Symbol, Tables};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::lexical::Stage;

/// A word of the grammar, found in the sentence.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub symbol: Symbol,
    pub start: u32,
    pub end: u32,
    pub stage: Stage,
}

type Words = SmallVec<[Symbol; 4]>;

/// Contexts by their words, kept across sentences. `None` is an end of the sentence.
type Contexts = FxHashMap<Option<Words>, Arc<Context>>;

#[derive(Debug, Default)]
pub(crate) struct Filter {
    /// By position: what the next word allows.
    ahead: Vec<Arc<Context>>,
    /// By position: what the previous word allows.
    behind: Vec<Arc<Context>>,
    /// By symbol: the positions below this one have a start of it at or after them.
    horizons: Vec<Option<u32>>,
    asked: Vec<Symbol>,
    known_ahead: Contexts,
    known_behind: Contexts,
}

impl Filter {
    /// `spend` is told the bytes in use after each position, and may stop the work.
    pub fn prepare<E>(
        &mut self,
        tables: &Tables,
        words: &[Word],
        length: usize,
        mut spend: impl FnMut(usize) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut starting = vec![Some(Words::new()); length + 1];
        let mut ending = starting.clone();
        (ending[0], starting[length]) = (None, None);
        for word in words {
            tables.boundaries.stand_ins(word.symbol, &mut |symbol| {
                starting[word.start as usize].get_or_insert_default().push(symbol);
                ending[word.end as usize].get_or_insert_default().push(symbol);
            });
        }
        self.ahead.clear();
        self.behind.clear();
        self.horizons.resize(tables.symbols.count(), None);
        self.asked.drain(..).for_each(|symbol| self.horizons[symbol.index()] = None);
        let boundaries = &tables.boundaries;
        for (starting, ending) in starting.into_iter().zip(ending) {
            let ahead = self.known_ahead.entry(starting);
            self.ahead
                .push(ahead.or_insert_with_key(|w| boundaries.before(w.as_deref()).into()).clone());
            let behind = self.known_behind.entry(ending);
            self.behind
                .push(behind.or_insert_with_key(|w| boundaries.after(w.as_deref()).into()).clone());
            spend(self.memory())?;
        }
        Ok(())
    }

    pub fn memory(&self) -> usize {
        (self.known_ahead.len() + self.known_behind.len()) * (self.horizons.len() / 4 + 200)
    }

    /// The left boundary: the previous word, or the start, can stand just before the phrase.
    #[inline]
    pub fn may_open(&self, phrase: Symbol, position: u32) -> bool {
        self.behind[position as usize].neighbours.contains(phrase)
    }

    /// The words on both sides can stand beside a daughter in this slot.
    #[inline]
    pub fn may_span(&self, slot: Symbol, start: u32, end: u32) -> bool {
        self.may_open(slot, start) && self.ahead[end as usize].neighbours.contains(slot)
    }

    /// The next word can be the first of the symbol.
    #[inline]
    pub fn starts(&self, symbol: Symbol, position: u32) -> bool {
        self.ahead[position as usize].covering.contains(symbol)
    }

    /// Lookahead: a daughter in this slot can start here, or be empty here.
    #[inline]
    pub fn may_start(&self, tables: &Tables, slot: Symbol, position: u32) -> bool {
        self.starts(slot, position)
            || (tables.boundaries.nullable.contains(slot)
                && self.may_span(slot, position, position))
    }

    /// A daughter in this slot can start here or further right, or be empty.
    #[inline]
    pub fn may_come(&mut self, tables: &Tables, slot: Symbol, position: u32) -> bool {
        let horizon = self.horizons[slot.index()].get_or_insert_with(|| {
            self.asked.push(slot);
            let last = self.ahead.iter().rposition(|context| context.covering.contains(slot));
            match tables.boundaries.nullable.contains(slot) {
                true => u32::MAX,
                false => last.map_or(0, |last| last as u32 + 1),
            }
        });
        position < *horizon
    }
}
