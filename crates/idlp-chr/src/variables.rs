//! Logic variables, on union-find.

use std::cmp::Ordering;

use ena::unify::{InPlace, InPlaceUnificationTable, NoError, Snapshot, UnifyKey, UnifyValue};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::{Node, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq)]
struct Key(u32);

#[derive(Clone, Copy, Debug)]
struct Binding(Option<Term>);

impl UnifyKey for Key {
    type Value = Binding;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Self {
        Self(index)
    }

    fn tag() -> &'static str {
        "Variable"
    }
}

/// At most one of the two is bound.
impl UnifyValue for Binding {
    type Error = NoError;

    fn unify_values(a: &Self, b: &Self) -> Result<Self, NoError> {
        Ok(Self(a.0.or(b.0)))
    }
}

/// A unification would make a term that contains itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cyclic;

/// A state of the bindings to go back to.
pub(crate) struct Mark(Snapshot<InPlace<Key>>, usize);

/// Terms, with the bindings of their variables.
#[derive(Debug)]
pub(crate) struct Heap {
    pub terms: Terms,
    table: InPlaceUnificationTable<Key>,
    /// Each pair of variables aliased since this was last emptied; one that was bound stands twice.
    pub touched: Vec<[u32; 2]>,
    /// Steps taken over terms since the machine last accounted for them.
    pub work: usize,
}

impl Heap {
    pub fn new(terms: Terms) -> Self {
        Self { terms, table: InPlaceUnificationTable::new(), touched: Vec::new(), work: 0 }
    }

    pub fn fresh(&mut self) -> Term {
        self.terms.variable(self.table.new_key(Binding(None)).0)
    }

    /// The value of a variable, or the representative of its class.
    #[inline]
    pub fn dereference(&mut self, term: Term) -> Term {
        let Node::Variable(variable) = self.terms.node(term) else { return term };
        let root = self.table.find(Key(variable));
        self.table.probe_value(root).0.unwrap_or_else(|| self.terms.variable(root.0))
    }

    /// The term with all bindings written in.
    #[inline]
    pub fn resolve(&mut self, term: Term) -> Term {
        if self.terms.is_ground(term) { term } else { self.resolve_open(term) }
    }

    fn resolve_open(&mut self, term: Term) -> Term {
        let mut resolved = FxHashMap::<Term, Term>::default();
        let mut stack = vec![self.dereference(term)];
        let root = stack[0];
        while let Some(&top) = stack.last() {
            self.work += 1;
            let (false, Node::Compound(name, arguments)) =
                (self.terms.is_ground(top), self.terms.node(top))
            else {
                resolved.insert(top, top);
                stack.pop();
                continue;
            };
            let (mut arguments, depth) =
                (SmallVec::<[Term; 8]>::from_slice(arguments), stack.len());
            for argument in &mut arguments {
                let value = self.dereference(*argument);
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
    pub fn unify(&mut self, a: Term, b: Term) -> Result<bool, Cyclic> {
        let (mut pairs, mut seen) = (vec![(a, b)], FxHashSet::default());
        while let Some((a, b)) = pairs.pop() {
            self.work += 1;
            let (a, b) = (self.dereference(a), self.dereference(b));
            match (self.terms.node(a), self.terms.node(b)) {
                _ if a == b => {}
                _ if self.terms.is_ground(a) && self.terms.is_ground(b) => return Ok(false),
                (Node::Variable(x), Node::Variable(y)) => {
                    self.table.union(Key(x), Key(y));
                    self.touched.push([x, y]);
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

    fn bind(&mut self, variable: u32, value: Term) -> Result<(), Cyclic> {
        if self.variables(value).contains(&variable) {
            return Err(Cyclic);
        }
        self.table.union_value(Key(variable), Binding(Some(value)));
        self.touched.push([variable; 2]);
        Ok(())
    }

    /// Whether all pairs unify together. Nothing stays bound.
    pub fn unifiable(
        &mut self,
        pairs: impl IntoIterator<Item = (Term, Term)>,
    ) -> Result<bool, Cyclic> {
        let mark = self.mark();
        let result =
            pairs.into_iter().try_fold(true, |so_far, (a, b)| Ok(so_far && self.unify(a, b)?));
        self.undo(mark);
        result
    }

    pub fn mark(&mut self) -> Mark {
        Mark(self.table.snapshot(), self.touched.len())
    }

    pub fn undo(&mut self, Mark(snapshot, touched): Mark) {
        self.table.rollback_to(snapshot);
        self.touched.truncate(touched);
    }

    /// The standard order of terms.
    pub fn compare(&mut self, a: Term, b: Term) -> Ordering {
        let (mut a, mut b) = (self.resolve(a), self.resolve(b));
        let rank = |node| match node {
            Node::Variable(variable) => (0, variable.into(), ""),
            Node::Integer(number) => (1, number, ""),
            // `[]` comes before every other atom.
            Node::Atom(name) => {
                (2, i64::from(self.terms.text(name) != "[]"), self.terms.text(name))
            }
            Node::Opaque(value) => (3, value.into(), ""),
            Node::Compound(name, arguments) => (4, arguments.len() as i64, self.terms.text(name)),
        };
        loop {
            let order = rank(self.terms.node(a)).cmp(&rank(self.terms.node(b)));
            let mut pairs = self.terms.arguments(a).iter().zip(self.terms.arguments(b));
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
