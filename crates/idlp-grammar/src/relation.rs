//! A flat table from symbols to lists.

use crate::Symbol;

#[derive(Debug)]
pub(crate) struct Relation<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy + Ord> Relation<T> {
    /// Each list is sorted, and has no repetitions.
    pub fn new(symbols: usize, pairs: impl IntoIterator<Item = (Symbol, T)>) -> Self {
        Self::grouped(symbols, Vec::from_iter(pairs), |values, list| {
            values.sort_unstable();
            list.extend(values.chunk_by(T::eq).map(|equal| equal[0]));
        })
    }

    /// `add` gets what is paired with one symbol, in the order given, and appends the list for that symbol.
    pub fn grouped<U: Copy>(
        symbols: usize,
        pairs: Vec<(Symbol, U)>,
        mut add: impl FnMut(&mut [U], &mut Vec<T>),
    ) -> Self {
        // A counting sort by symbol: each entry is first the end of its list, and falls to the start.
        let mut starts = vec![0; symbols + 1];
        for (symbol, _) in &pairs {
            starts[symbol.index()] += 1;
        }
        for index in 0..symbols {
            starts[index + 1] += starts[index];
        }
        let mut sorted: Vec<_> = pairs.iter().map(|&(_, value)| value).collect();
        for (symbol, value) in pairs.into_iter().rev() {
            starts[symbol.index()] -= 1;
            sorted[starts[symbol.index()] as usize] = value;
        }
        let mut values = Vec::new();
        for index in 0..symbols {
            let list = &mut sorted[starts[index] as usize..starts[index + 1] as usize];
            starts[index] = values.len() as u32;
            add(list, &mut values);
        }
        starts[symbols] = values.len() as u32;
        Self { starts, values }
    }

    #[inline]
    pub fn get(&self, symbol: Symbol) -> &[T] {
        let bounds = &self.starts[symbol.index()..symbol.index() + 2];
        &self.values[bounds[0] as usize..bounds[1] as usize]
    }

    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn pairs(&self) -> impl Iterator<Item = (Symbol, T)> {
        let symbols = (0..self.starts.len() as u32 - 1).map(Symbol);
        symbols.flat_map(|symbol| self.get(symbol).iter().map(move |&value| (symbol, value)))
    }
}
