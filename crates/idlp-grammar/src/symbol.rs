//! The backbone of a grammar: each distinct category description and word is a symbol.

use bitvec::prelude::*;
use idlp_fs::{Feature, Node, Pool, Structure, StructureId, TypeId, Unifier};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::describe::{Scope, Unsatisfiable};
use crate::model::{Description, Equation, Value};

/// A word, or a mother or daughter taken by itself, apart from what it shares with its rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

impl Symbol {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug, Default)]
pub struct Symbols {
    pub(crate) pool: Pool,
    /// The features that a mother loses.
    pub(crate) deleted: Vec<Feature>,
    /// A structure, and whether it stands for a word.
    symbols: IndexSet<(StructureId, bool), FxBuildHasher>,
    /// Spares context-free grammars the unifier.
    plain: FxHashMap<(TypeId, bool), Symbol>,
    /// The [nameless](idlp_fs::Signature::nameless) form of a symbol's structure, where that differs.
    nameless: FxHashMap<Symbol, StructureId>,
}

impl Symbols {
    pub fn count(&self) -> usize {
        self.symbols.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.count() as u32).map(Symbol)
    }

    /// Whether the categories are signs of hundreds of nodes, so that comparing each mother with
    /// each daughter beforehand would cost more than it saves.
    pub fn are_large(&self) -> bool {
        const LARGE_NODES: usize = 50;
        let categories = self.symbols.iter().filter(|(_, is_word)| !is_word);
        categories.clone().map(|&(structure, _)| self.pool[structure].node_count()).sum::<usize>()
            > categories.count() * LARGE_NODES
    }

    pub fn structure(&self, symbol: Symbol) -> &Structure {
        &self.pool[self.symbols[symbol.index()].0]
    }

    pub fn type_of(&self, symbol: Symbol) -> TypeId {
        let structure = self.structure(symbol);
        structure.type_at(structure.root(0))
    }

    #[inline]
    pub fn is_word(&self, symbol: Symbol) -> bool {
        self.symbols[symbol.index()].1
    }

    /// Equal for symbols that differ only in the bound names of their terms.
    pub(crate) fn alpha_class(&self, symbol: Symbol) -> (StructureId, bool) {
        let (structure, is_word) = self.symbols[symbol.index()];
        (self.nameless.get(&symbol).copied().unwrap_or(structure), is_word)
    }

    fn intern(&mut self, unifier: &mut Unifier, node: Node, is_word: bool) -> Symbol {
        let structure = unifier.freeze_into(&[node], &mut self.pool);
        let symbol = Symbol(self.symbols.insert_full((structure, is_word)).0 as u32);
        if unifier.signature.has_terms() {
            let nameless = self.pool.intern(unifier.signature.nameless(&self.pool[structure]));
            if nameless != structure {
                self.nameless.insert(symbol, nameless);
            }
        }
        symbol
    }

    pub(crate) fn of_node(&mut self, unifier: &mut Unifier, node: Node) -> Symbol {
        self.intern(unifier, node, false)
    }

    pub(crate) fn of_word(&mut self, unifier: &mut Unifier, word: TypeId) -> Symbol {
        if let Some(&symbol) = self.plain.get(&(word, true)) {
            return symbol;
        }
        let symbol = unifier.probe(|unifier| {
            let node = unifier.bare_node(word);
            self.intern(unifier, node, true)
        });
        self.plain.insert((word, true), symbol);
        symbol
    }

    /// The same as `of_description`, for a mother.
    pub(crate) fn of_mother(
        &mut self,
        unifier: &mut Unifier,
        description: &Description,
    ) -> Result<Symbol, Unsatisfiable> {
        if self.deleted.is_empty() {
            return self.of_description(unifier, description);
        }
        unifier.probe(|unifier| {
            let node = Scope::new([description]).build(unifier, description)?;
            unifier.strip(node, &self.deleted);
            Ok(self.of_node(unifier, node))
        })
    }

    /// The symbol of a description that shares nothing with another.
    pub(crate) fn of_description(
        &mut self,
        unifier: &mut Unifier,
        description: &Description,
    ) -> Result<Symbol, Unsatisfiable> {
        let plain = match description.equations.as_slice() {
            [Equation { path, value: Value::Type(ty), .. }] if path.is_empty() => {
                Some((*ty, false))
            }
            _ => None,
        };
        if let Some(&symbol) = plain.and_then(|key| self.plain.get(&key)) {
            return Ok(symbol);
        }
        let symbol = unifier.probe(|unifier| {
            let node = Scope::new([description]).build(unifier, description)?;
            Ok(self.of_node(unifier, node))
        })?;
        self.plain.extend(plain.map(|key| (key, symbol)));
        Ok(symbol)
    }
}

#[derive(Clone, Debug, Default)]
pub struct SymbolSet {
    pub(crate) words: Box<[u64]>,
}

impl SymbolSet {
    pub fn new(symbols: usize) -> Self {
        Self { words: vec![0; symbols.div_ceil(64)].into() }
    }

    #[inline]
    pub fn contains(&self, symbol: Symbol) -> bool {
        self.words[symbol.index() / 64] >> (symbol.0 % 64) & 1 == 1
    }

    /// Whether the symbol is new.
    #[inline]
    pub fn insert(&mut self, symbol: Symbol) -> bool {
        let new = !self.contains(symbol);
        self.words[symbol.index() / 64] |= 1 << (symbol.0 % 64);
        new
    }

    pub fn iter(&self) -> impl Iterator<Item = Symbol> {
        self.words.view_bits::<Lsb0>().iter_ones().map(|index| Symbol(index as u32))
    }

    pub fn memory(&self) -> usize {
        size_of_val(&*self.words)
    }
}

impl Extend<Symbol> for SymbolSet {
    fn extend<I: IntoIterator<Item = Symbol>>(&mut self, symbols: I) {
        for symbol in symbols {
            self.insert(symbol);
        }
    }
}
