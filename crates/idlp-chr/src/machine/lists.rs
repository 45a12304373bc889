//! The commonest list predicates on lists of known length, as tables of solutions.

use smallvec::{SmallVec, smallvec};

use crate::builtin::Relation;
use crate::heap::Heap;
use crate::{Node, Term};

/// A value for each argument.
pub(super) type Solution = SmallVec<[Term; 3]>;

/// The solutions of one call, in Prolog's order. Each is made when it is asked for.
pub(super) struct Solutions {
    relation: Relation,
    arguments: SmallVec<[Option<Term>; 3]>,
    /// The argument that it runs on, and its elements.
    input: usize,
    elements: Vec<Term>,
    range: std::ops::RangeInclusive<i64>,
}

impl Solutions {
    /// `arguments` has those whose variables all have values. `None` if too little is known.
    pub fn new(
        relation: Relation,
        arguments: SmallVec<[Option<Term>; 3]>,
        heap: &mut Heap,
    ) -> Option<Self> {
        let arguments: SmallVec<[_; 3]> =
            arguments.into_iter().map(|a| a.map(|term| heap.resolve(term))).collect();
        let integer = |index: usize| match heap.terms.node(arguments[index]?) {
            Node::Integer(number) => Some(number),
            _ => None,
        };
        let list = |index: usize| {
            let (elements, end) = heap.terms.elements(arguments[index]?);
            (end == Term::NIL).then_some((index, elements))
        };
        let (input, elements) = match relation {
            Relation::Between => (0, Vec::new()),
            Relation::Member | Relation::Select => list(1)?,
            Relation::Append => list(0).filter(|_| arguments[1].is_some()).or_else(|| list(2))?,
            Relation::Reverse => list(0).or_else(|| list(1))?,
            Relation::Length => list(0)?,
        };
        let last = elements.len() as i64 - 1;
        let range = match relation {
            Relation::Member | Relation::Select => 0..=last,
            Relation::Append if input == 2 => 0..=last + 1,
            Relation::Between => {
                let (low, high) = (integer(0)?, integer(1)?);
                integer(2).map_or(low..=high, |n| n.max(low)..=n.min(high))
            }
            _ => 0..=0,
        };
        heap.work += elements.len();
        Some(Self { relation, arguments, input, elements, range })
    }

    pub fn is_spent(&self) -> bool {
        self.range.is_empty()
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + size_of_val(&*self.elements)
    }

    pub fn next(&mut self, heap: &mut Heap) -> Option<Solution> {
        let number = self.range.next()?;
        let (elements, at) = (&self.elements, number as usize);
        let given = |index: usize| self.arguments[index].unwrap_or(Term::NIL);
        let is_indexed = self.relation == Relation::Member;
        heap.work += if is_indexed { 1 } else { 1 + elements.len() };
        let terms = &mut heap.terms;
        Some(match self.relation {
            Relation::Member => smallvec![elements[at], given(1)],
            Relation::Select => {
                let rest = terms.list(&[&elements[..at], &elements[at + 1..]].concat(), Term::NIL);
                smallvec![elements[at], given(1), rest]
            }
            Relation::Append if self.input == 0 => {
                smallvec![given(0), given(1), terms.list(elements, given(1))]
            }
            Relation::Append => smallvec![
                terms.list(&elements[..at], Term::NIL),
                terms.list(&elements[at..], Term::NIL),
                given(2)
            ],
            Relation::Reverse => {
                let reversed: Vec<_> = elements.iter().rev().copied().collect();
                let mut solution: Solution = smallvec![terms.list(&reversed, Term::NIL); 2];
                solution[self.input] = given(self.input);
                solution
            }
            Relation::Length => smallvec![given(0), terms.integer(elements.len() as i64)],
            Relation::Between => smallvec![given(0), given(1), terms.integer(number)],
        })
    }
}
