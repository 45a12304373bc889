//! The heap, as in the WAM: terms, the bindings of their variables, and a trail to undo bindings.

use std::cmp::{Ordering, Reverse};

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};

use crate::terms::{Node, Number, Term, Terms};

type Parts = SmallVec<[Term; 8]>;

#[derive(Clone, Copy, Debug)]
struct Variable {
    /// `UNSET` while it is unbound.
    value: Term,
    /// A constraint waits for it.
    is_watched: bool,
}

/// A unification would make a term that contains itself.
#[derive(Clone, Copy, Debug)]
pub struct Cyclic;

/// A state of the bindings to go back to.
#[derive(Clone, Copy)]
pub struct Mark {
    variables: usize,
    bound: usize,
}

/// Terms, with the bindings of their variables.
#[derive(Debug, Default)]
pub struct Heap {
    pub terms: Terms,
    table: Vec<Variable>,
    /// The variables that are bound, in that order.
    bound: Vec<u32>,
    /// The variables below this cannot be bound.
    locked: u32,
    /// The bindings whose constraints have yet to be woken: two variables that were aliased, or
    /// twice the one that got a value.
    pub to_wake: Vec<[u32; 2]>,
    /// Steps taken over terms since the machine last accounted for them.
    pub work: usize,
}

impl Heap {
    pub fn new(terms: Terms) -> Self {
        Self { terms, ..Self::default() }
    }

    pub fn fresh(&mut self) -> Term {
        self.table.push(Variable { value: Term::UNSET, is_watched: false });
        self.terms.variable(self.table.len() as u32 - 1)
    }

    /// A guard may test its constraints but not change them: from now on, a unification fails if it
    /// would bind a variable that exists.
    pub fn lock(&mut self) {
        self.locked = self.table.len() as u32;
    }

    pub fn unlock(&mut self) {
        self.locked = 0;
    }

    /// Gives the former setting.
    pub fn watch(&mut self, variable: u32, is_watched: bool) -> bool {
        std::mem::replace(&mut self.table[variable as usize].is_watched, is_watched)
    }

    /// The value of a variable, or the unbound one that it is an alias of.
    #[inline]
    pub fn dereference(&mut self, mut term: Term) -> Term {
        while let Node::Variable(variable) = self.terms.node(term)
            && self.table[variable as usize].value != Term::UNSET
        {
            self.work += 1;
            term = self.table[variable as usize].value;
        }
        term
    }

    /// The term with all bindings written in.
    #[inline]
    pub fn resolve(&mut self, term: Term) -> Term {
        if self.terms.is_ground(term) { term } else { self.rebuild(term, Self::dereference) }
    }

    /// A resolved term with new variables. Its own may have been undone.
    pub fn rename(&mut self, term: Term) -> Term {
        if self.terms.is_ground(term) {
            return term;
        }
        let mut copies = FxHashMap::default();
        self.rebuild(term, |heap, part| match heap.terms.node(part) {
            Node::Variable(variable) => *copies.entry(variable).or_insert_with(|| heap.fresh()),
            _ => part,
        })
    }

    /// Replaces each part that has variables, from the top down.
    fn rebuild(&mut self, term: Term, mut replace: impl FnMut(&mut Self, Term) -> Term) -> Term {
        let mut resolved = FxHashMap::<Term, Term>::default();
        let mut stack = vec![replace(self, term)];
        let root = stack[0];
        while let Some(&top) = stack.last() {
            self.work += 1;
            let (name, mut arguments) = match self.terms.node(top) {
                Node::Compound(name, all) if !self.terms.is_ground(top) => {
                    (name, Parts::from_slice(all))
                }
                _ => {
                    resolved.insert(top, top);
                    stack.pop();
                    continue;
                }
            };
            let depth = stack.len();
            for argument in &mut arguments {
                let value = replace(self, *argument);
                match resolved.get(&value) {
                    Some(&value) => *argument = value,
                    None if self.terms.is_ground(value) => *argument = value,
                    None => stack.push(value),
                }
            }
            if stack.len() == depth {
                resolved.insert(top, self.terms.compound(name, &arguments));
                stack.pop();
            }
        }
        resolved[&root]
    }

    /// `==`
    #[inline]
    pub fn identical(&mut self, a: Term, b: Term) -> bool {
        a == b
            || (!(self.terms.is_ground(a) && self.terms.is_ground(b)) && self.identical_open(a, b))
    }

    /// Most terms differ at the top, and need not be resolved.
    fn identical_open(&mut self, a: Term, b: Term) -> bool {
        let (a, b) = (self.dereference(a), self.dereference(b));
        match (self.terms.node(a), self.terms.node(b)) {
            (Node::Compound(f, _), Node::Compound(g, _)) if f == g => {
                self.resolve(a) == self.resolve(b)
            }
            _ => a == b,
        }
    }

    /// The unbound variables of a term.
    pub fn variables(&mut self, term: Term) -> Vec<u32> {
        let (mut variables, mut seen, mut stack) = (Vec::new(), FxHashSet::default(), vec![term]);
        while let Some(term) = stack.pop() {
            self.work += 1;
            let term = self.dereference(term);
            if !self.terms.is_ground(term) && seen.insert(term) {
                match self.terms.node(term) {
                    Node::Variable(variable) => variables.push(variable),
                    _ => stack.extend(self.terms.arguments(term).iter().rev()),
                }
            }
        }
        variables
    }

    /// After a failure some bindings may remain.
    #[inline]
    pub fn unify(&mut self, a: Term, b: Term) -> Result<bool, Cyclic> {
        if a == b || (self.terms.is_ground(a) && self.terms.is_ground(b)) {
            return Ok(a == b);
        }
        self.unify_open(a, b)
    }

    fn unify_open(&mut self, a: Term, b: Term) -> Result<bool, Cyclic> {
        let mut pairs: SmallVec<[_; 8]> = smallvec![(a, b)];
        let mut seen = FxHashSet::default();
        while let Some((a, b)) = pairs.pop() {
            self.work += 1;
            let (a, b) = (self.dereference(a), self.dereference(b));
            match (self.terms.node(a), self.terms.node(b)) {
                _ if a == b => {}
                _ if self.terms.is_ground(a) && self.terms.is_ground(b) => return Ok(false),
                (Node::Variable(x), Node::Variable(y)) => {
                    // The one that gives way is, if possible, neither locked nor watched.
                    let rank =
                        |v: u32| (v < self.locked, self.table[v as usize].is_watched, Reverse(v));
                    let (variable, value) = if rank(x) < rank(y) { (x, b) } else { (y, a) };
                    if variable < self.locked {
                        return Ok(false);
                    }
                    self.assign(variable, value, [x, y]);
                }
                (Node::Variable(variable), _) | (_, Node::Variable(variable))
                    if variable < self.locked =>
                {
                    return Ok(false);
                }
                (Node::Variable(variable), _) => self.bind(variable, b)?,
                (_, Node::Variable(variable)) => self.bind(variable, a)?,
                (Node::Compound(f, xs), Node::Compound(g, ys))
                    if f == g && xs.len() == ys.len() =>
                {
                    if seen.insert((a, b)) {
                        pairs.extend(xs.iter().copied().zip(ys.iter().copied()).rev());
                    }
                }
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn bind(&mut self, variable: u32, mut value: Term) -> Result<(), Cyclic> {
        if !self.terms.is_ground(value) {
            let within = self.variables(value);
            if within.contains(&variable) {
                return Err(Cyclic);
            }
            // Later checks then stop here, so building a term from its leaves takes linear time.
            if within.is_empty() {
                value = self.resolve(value);
            }
        }
        self.assign(variable, value, [variable; 2]);
        Ok(())
    }

    fn assign(&mut self, variable: u32, value: Term, to_wake: [u32; 2]) {
        self.table[variable as usize].value = value;
        self.bound.push(variable);
        if self.table[variable as usize].is_watched {
            self.to_wake.push(to_wake);
        }
    }

    /// Nothing may be in `to_wake`.
    pub fn mark(&self) -> Mark {
        Mark { variables: self.table.len(), bound: self.bound.len() }
    }

    #[inline]
    pub fn undo(&mut self, mark: Mark) {
        for variable in self.bound.drain(mark.bound..) {
            self.table[variable as usize].value = Term::UNSET;
        }
        self.table.truncate(mark.variables);
        self.to_wake.clear();
    }

    /// The standard order of terms.
    pub fn compare(&mut self, a: Term, b: Term) -> Ordering {
        let (a, b) = (self.resolve(a), self.resolve(b));
        self.order(a, b)
    }

    /// The same for terms that are resolved.
    pub fn order(&mut self, mut a: Term, mut b: Term) -> Ordering {
        let terms = &self.terms;
        let rank = |node| match node {
            Node::Variable(variable) => (0, variable as usize, ""),
            Node::Integer(_) | Node::Float(_) => (1, 0, ""),
            // `[]` comes before every other atom.
            Node::Atom(name) => (2, usize::from(terms.text(name) != "[]"), terms.text(name)),
            Node::Opaque(value) => (3, value as usize, ""),
            Node::Compound(name, arguments) => (4, arguments.len(), terms.text(name)),
        };
        loop {
            self.work += 1;
            let (x, y) = (terms.node(a), terms.node(b));
            if let (Some(x), Some(y)) = (Number::of(x), Number::of(y)) {
                return x.order(y);
            }
            let order = rank(x).cmp(&rank(y));
            let mut pairs = terms.arguments(a).iter().zip(terms.arguments(b));
            match pairs.find(|(x, y)| x != y).filter(|_| order.is_eq()) {
                Some((&x, &y)) => (a, b) = (x, y),
                None => return order,
            }
        }
    }

    pub fn memory(&self) -> usize {
        self.terms.memory() + self.table.len() * 16
    }
}
