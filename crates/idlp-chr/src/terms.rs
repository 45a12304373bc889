//! Hash-consed terms: ground terms are identical exactly if their ids are equal.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term(pub u32);

impl Term {
    pub const NIL: Self = Self(0);
    /// In an environment, a variable of the rule that has no value yet.
    pub const UNSET: Self = Self(u32::MAX);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Name(u32);

impl Name {
    pub const CONS: Self = Self(1);
}

/// The outermost layer of a term.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node<'a> {
    Variable(u32),
    Integer(i64),
    /// The bits of an `f64`.
    Float(u64),
    Atom(Name),
    /// A value of the [`Host`](crate::Host).
    Opaque(u32),
    Compound(Name, &'a [Term]),
}

#[derive(Clone, Copy, Debug)]
enum Cell {
    Variable(u32),
    Integer(i64),
    Float(u64),
    Atom(Name),
    Opaque { value: u32, key: Term },
    Compound { name: Name, start: u32, end: u32 },
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    cell: Cell,
    hash: u32,
    is_ground: bool,
}

#[derive(Clone, Debug)]
pub struct Terms {
    entries: Vec<Entry>,
    arguments: Vec<Term>,
    table: HashTable<Term>,
    names: IndexSet<Box<str>, FxBuildHasher>,
    name_bytes: usize,
}

pub fn mix(hash: u64, word: u64) -> u64 {
    let hash = (hash ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    hash ^ (hash >> 32)
}

impl Default for Terms {
    fn default() -> Self {
        let (entries, arguments, table, names) = Default::default();
        let mut terms = Self { entries, arguments, table, names, name_bytes: 0 };
        terms.atom("[]");
        terms.name("[|]");
        terms
    }
}

fn node<'a>(entries: &[Entry], arguments: &'a [Term], term: Term) -> Node<'a> {
    match entries[term.0 as usize].cell {
        Cell::Variable(variable) => Node::Variable(variable),
        Cell::Integer(number) => Node::Integer(number),
        Cell::Float(bits) => Node::Float(bits),
        Cell::Atom(name) => Node::Atom(name),
        Cell::Opaque { value, .. } => Node::Opaque(value),
        Cell::Compound { name, start, end } => {
            Node::Compound(name, &arguments[start as usize..end as usize])
        }
    }
}

impl Terms {
    #[inline]
    pub fn node(&self, term: Term) -> Node<'_> {
        node(&self.entries, &self.arguments, term)
    }

    pub fn natural(&self, term: Term) -> Option<u32> {
        if let Node::Integer(number) = self.node(term) { number.try_into().ok() } else { None }
    }

    /// Empty unless the term is compound.
    #[inline]
    pub fn arguments(&self, term: Term) -> &[Term] {
        if let Node::Compound(_, arguments) = self.node(term) { arguments } else { &[] }
    }

    /// If the term has this name and arity, the place of its first argument. Unlike a slice, a
    /// place can be kept while terms are added.
    #[inline]
    pub fn first_place(&self, term: Term, name: Name, arity: usize) -> Option<usize> {
        let Cell::Compound { name: own, start, end } = self.entries[term.0 as usize].cell else {
            return None;
        };
        (own == name && (end - start) as usize == arity).then_some(start as usize)
    }

    #[inline]
    pub fn argument_at(&self, place: usize) -> Term {
        self.arguments[place]
    }

    /// Whether it holds no variable, bound or not.
    #[inline]
    pub fn is_ground(&self, term: Term) -> bool {
        self.entries[term.0 as usize].is_ground
    }

    /// Depends on what the term is, and not on when it was made.
    pub fn fingerprint(&self, term: Term) -> u32 {
        self.entries[term.0 as usize].hash
    }

    /// What stands for the term in an index: opaque values that may unify have one key.
    #[inline]
    pub fn key(&self, term: Term) -> Term {
        if let Cell::Opaque { key, .. } = self.entries[term.0 as usize].cell { key } else { term }
    }

    pub fn name(&mut self, text: &str) -> Name {
        let index = self.names.get_index_of(text).unwrap_or_else(|| {
            self.name_bytes += text.len() + 48;
            self.names.insert_full(text.into()).0
        });
        Name(index as u32)
    }

    pub fn text(&self, name: Name) -> &str {
        &self.names[name.0 as usize]
    }

    pub fn atom(&mut self, text: &str) -> Term {
        let name = self.name(text);
        self.intern(Node::Atom(name), FxBuildHasher.hash_one(text), |_| (Cell::Atom(name), true))
    }

    pub fn integer(&mut self, number: i64) -> Term {
        self.intern(Node::Integer(number), mix(1, number as u64), |_| (Cell::Integer(number), true))
    }

    pub fn float(&mut self, number: f64) -> Term {
        let bits = number.to_bits();
        self.intern(Node::Float(bits), mix(4, bits.swap_bytes()), |_| (Cell::Float(bits), true))
    }

    pub fn variable(&mut self, variable: u32) -> Term {
        self.intern(Node::Variable(variable), mix(2, variable.into()), |_| {
            (Cell::Variable(variable), false)
        })
    }

    pub fn opaque(&mut self, value: u32, key: Term, fingerprint: u64) -> Term {
        self.intern(Node::Opaque(value), fingerprint, |_| (Cell::Opaque { value, key }, true))
    }

    #[inline]
    pub fn compound(&mut self, name: Name, arguments: &[Term]) -> Term {
        let (mut hash, mut is_ground) = (mix(3, name.0.into()), true);
        for argument in arguments {
            let entry = &self.entries[argument.0 as usize];
            (hash, is_ground) = (mix(hash, entry.hash.into()), is_ground && entry.is_ground);
        }
        self.intern(Node::Compound(name, arguments), hash, |stored| {
            let start = stored.len() as u32;
            stored.extend_from_slice(arguments);
            (Cell::Compound { name, start, end: stored.len() as u32 }, is_ground)
        })
    }

    pub fn list(&mut self, elements: &[Term], tail: Term) -> Term {
        elements.iter().rfold(tail, |tail, &element| self.compound(Name::CONS, &[element, tail]))
    }

    /// The elements, and what ends the list: `NIL` if it is a proper one.
    pub fn elements(&self, mut list: Term) -> (Vec<Term>, Term) {
        let mut elements = Vec::new();
        while let Node::Compound(Name::CONS, &[element, tail]) = self.node(list) {
            elements.push(element);
            list = tail;
        }
        (elements, list)
    }

    #[inline]
    fn intern(
        &mut self,
        wanted: Node,
        hash: u64,
        make: impl FnOnce(&mut Vec<Term>) -> (Cell, bool),
    ) -> Term {
        let Self { entries, arguments, table, .. } = self;
        let (hash, spread) = (hash as u32, |hash: u32| mix(0, hash.into()));
        if let Some(&term) =
            table.find(spread(hash), |&term| node(entries, arguments, term) == wanted)
        {
            return term;
        }
        let (term, (cell, is_ground)) = (Term(entries.len() as u32), make(arguments));
        entries.push(Entry { cell, hash, is_ground });
        table.insert_unique(spread(hash), term, |term| spread(entries[term.0 as usize].hash));
        term
    }

    pub fn memory(&self) -> usize {
        self.entries.len() * (size_of::<Entry>() + 10)
            + size_of_val(&*self.arguments)
            + self.name_bytes
    }
}

/// A float is always finite.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

impl Number {
    pub fn of(node: Node) -> Option<Self> {
        match node {
            Node::Integer(number) => Some(Self::Integer(number)),
            Node::Float(bits) => Some(Self::Float(f64::from_bits(bits))),
            _ => None,
        }
    }

    pub fn term(self, terms: &mut Terms) -> Term {
        match self {
            Self::Integer(number) => terms.integer(number),
            Self::Float(number) => terms.float(number),
        }
    }

    pub fn float(self) -> f64 {
        match self {
            Self::Integer(number) => number as f64,
            Self::Float(number) => number,
        }
    }

    /// By value.
    #[inline]
    pub fn compare(self, other: Self) -> Ordering {
        match (self, other) {
            (Self::Integer(a), Self::Integer(b)) => a.cmp(&b),
            _ => self.float().partial_cmp(&other.float()).expect("floats are finite"),
        }
    }

    /// In the standard order, where a float stands before an equal integer.
    pub fn order(self, other: Self) -> Ordering {
        let tie = |number| match number {
            Self::Float(float) => (0, i64::from(float.is_sign_positive())),
            Self::Integer(integer) => (1, integer),
        };
        self.compare(other).then_with(|| tie(self).cmp(&tie(other)))
    }
}
