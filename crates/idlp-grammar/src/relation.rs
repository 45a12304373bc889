//! A flat table from symbols to lists.

use crate::{Symbol, SymbolSet};

#[derive(Debug)]
pub(crate) struct Relation<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Ord> Relation<T> {
    /// Each list is sorted, and has no repetitions.
    pub fn new(symbols: usize, pairs: impl IntoIterator<Item = (Symbol, T)>) -> Self {
        let mut pairs: Vec<_> = pairs.into_iter().collect();
        pairs.sort_unstable();
        pairs.dedup();
        let mut starts = vec![0; symbols + 1];
        for (symbol, _) in &pairs {
            starts[symbol.index() + 1] += 1;
        }
        for index in 0..symbols {
            starts[index + 1] += starts[index];
        }
        Self { starts, values: pairs.into_iter().map(|(_, value)| value).collect() }
    }

    #[inline]
    pub fn get(&self, symbol: Symbol) -> &[T] {
        &self.values[self.starts[symbol.index()] as usize..self.starts[symbol.index() + 1] as usize]
    }

    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Symbol, T)> {
        let symbols = (0..self.starts.len() as u32 - 1).map(Symbol);
        symbols.flat_map(|symbol| self.get(symbol).iter().map(move |&value| (symbol, value)))
    }
}

impl Relation<Symbol> {
    /// All that the seeds reach in any number of steps, as a set and as a list.
    pub fn closure(&self, seeds: impl IntoIterator<Item = Symbol>) -> (SymbolSet, Vec<Symbol>) {
        let mut set = SymbolSet::new(self.starts.len() - 1);
        let mut list: Vec<_> = seeds.into_iter().filter(|&seed| set.insert(seed)).collect();
        let mut next = 0;
        while let Some(&symbol) = list.get(next) {
            next += 1;
            list.extend(self.get(symbol).iter().filter(|&&other| set.insert(other)));
        }
        (set, list)
    }
}
