//! A relation between symbols, for closing a set under it. A row is a sparse bit set, so one step
//! adds up to 64 symbols without a branch.

use std::num::NonZero;

use crate::relation::Relation;
use crate::{Symbol, SymbolSet};

#[derive(Debug)]
pub(crate) struct BitMatrix {
    /// The words of each row that are not zero, with their indexes.
    rows: Relation<(u32, u64)>,
    /// The symbols whose rows are not empty.
    keys: SymbolSet,
}

impl BitMatrix {
    pub fn new(symbols: usize, pairs: Vec<(Symbol, Symbol)>) -> Self {
        let mut keys = SymbolSet::new(symbols);
        for pair in &pairs {
            keys.insert(pair.0);
        }
        let mut dense = SymbolSet::new(symbols);
        let rows = Relation::grouped(symbols, pairs, |row, words| {
            dense.extend(row.iter().copied());
            for index in row.iter().map(|symbol| symbol.0 / 64) {
                if let bits @ 1.. = std::mem::take(&mut dense.words[index as usize]) {
                    words.push((index, bits));
                }
            }
        });
        Self { rows, keys }
    }

    pub fn row(&self, symbol: Symbol) -> impl Iterator<Item = Symbol> {
        self.rows.get(symbol).iter().flat_map(|&(index, bits)| members(index as usize, bits))
    }

    /// Adds to `to` all that the members of `from` lead to in one step.
    pub fn add_image(&self, from: &SymbolSet, to: &mut SymbolSet) {
        for (index, (from, keys)) in from.words.iter().zip(&self.keys.words).enumerate() {
            self.add_rows(index, from & keys, &mut to.words);
        }
    }

    /// Adds all that the members lead to in any number of steps.
    pub fn close(&self, set: &mut SymbolSet) {
        let mut unused = self.keys.words.clone();
        let mut has_grown = true;
        while has_grown {
            has_grown = false;
            for (index, unused) in unused.iter_mut().enumerate() {
                while let due @ 1.. = set.words[index] & *unused {
                    *unused &= !due;
                    self.add_rows(index, due, &mut set.words);
                    has_grown = true;
                }
            }
        }
    }

    #[inline(always)]
    fn add_rows(&self, index: usize, bits: u64, set: &mut [u64]) {
        for symbol in members(index, bits) {
            for &(index, bits) in self.rows.get(symbol) {
                set[index as usize] |= bits;
            }
        }
    }
}

/// The symbols in one word of a set.
#[inline]
fn members(index: usize, mut bits: u64) -> impl Iterator<Item = Symbol> {
    std::iter::from_fn(move || {
        let lowest = NonZero::new(bits)?.trailing_zeros();
        bits &= bits - 1;
        Some(Symbol(index as u32 * 64 + lowest))
    })
}
