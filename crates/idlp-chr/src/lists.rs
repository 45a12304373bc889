//! The list predicates, as tables of solutions.

use smallvec::{SmallVec, smallvec};

use crate::builtin::Relation;
use crate::variables::Heap;
use crate::{Node, Term};

/// A value for each argument.
pub(crate) type Solution = SmallVec<[Term; 3]>;

/// The solutions of one call, in Prolog's order. Each is made when it is asked for.
pub(crate) struct Solutions {
    relation: Relation,
    arguments: SmallVec<[Option<Term>; 3]>,
    /// The argument that it runs on, and its elements.
    input: usize,
    elements: Vec<Term>,
    pub range: std::ops::RangeInclusive<i64>,
}

impl Solutions {
    /// `arguments` has those whose variables all have values.
    pub fn new(
        relation: Relation,
        arguments: SmallVec<[Option<Term>; 3]>,
        heap: &mut Heap,
    ) -> Result<Self, String> {
        let arguments: SmallVec<[_; 3]> =
            arguments.into_iter().map(|a| a.map(|term| heap.resolve(term))).collect();
        let integer = |index: usize| match heap.terms.node(arguments[index]?) {
            Node::Integer(number) => Some(number),
            _ => None,
        };
        let list = |index: usize| {
            let (elements, end) = heap.terms.elements(arguments[index]?);
            (!matches!(heap.terms.node(end), Node::Variable(_))).then_some((
                index,
                elements,
                end == Term::NIL,
            ))
        };
        let found = match relation {
            Relation::Between | Relation::Compare => Some((0, Vec::new(), true)),
            Relation::Member | Relation::Select | Relation::Nth(_) => list(1),
            Relation::Append => list(0).filter(|_| arguments[1].is_some()).or_else(|| list(2)),
            Relation::Reverse => list(0).or_else(|| list(1)),
            Relation::Length | Relation::Last | Relation::Sort { .. } => list(0),
        };
        let (input, elements, is_proper) =
            found.ok_or("the list that this needs is unbound, or ends in a variable")?;
        let last = elements.len() as i64 - 1;
        let range = match relation {
            Relation::Member => 0..=last,
            _ if !is_proper => return Err("this needs a list".into()),
            Relation::Select => 0..=last,
            Relation::Nth(base) => integer(0).map_or(0..=last, |n| {
                n.saturating_sub(base).max(0)..=n.saturating_sub(base).min(last)
            }),
            Relation::Append if input == 2 => 0..=last + 1,
            Relation::Last => last.max(0)..=last,
            Relation::Between => {
                let (low, high) =
                    integer(0).zip(integer(1)).ok_or("the bounds must be integers")?;
                integer(2).map_or(low..=high, |n| n.max(low)..=n.min(high))
            }
            Relation::Compare if arguments[1..].contains(&None) => {
                return Err("a term to compare is unbound".into());
            }
            _ => 0..=0,
        };
        heap.work += elements.len();
        Ok(Self { relation, arguments, input, elements, range })
    }

    pub fn get(&self, number: i64, heap: &mut Heap) -> Solution {
        let (elements, at) = (&self.elements, number as usize);
        let given = |index: usize| self.arguments[index].unwrap_or(Term::NIL);
        let is_indexed = matches!(self.relation, Relation::Member | Relation::Nth(_));
        heap.work += if is_indexed { 1 } else { 1 + elements.len() };
        let terms = &mut heap.terms;
        match self.relation {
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
                let mut solution: Solution = smallvec![terms.list(&elements.iter().rev().copied().collect::<Vec<_>>(), Term::NIL); 2];
                solution[self.input] = given(self.input);
                solution
            }
            Relation::Length => smallvec![given(0), terms.integer(elements.len() as i64)],
            Relation::Last => smallvec![given(0), elements[at]],
            Relation::Nth(base) => smallvec![terms.integer(number + base), given(1), elements[at]],
            Relation::Between => smallvec![given(0), given(1), terms.integer(number)],
            Relation::Sort { unique } => {
                let mut sorted = elements.clone();
                sorted.sort_by(|&a, &b| heap.compare(a, b));
                if unique {
                    sorted.dedup();
                }
                smallvec![given(0), heap.terms.list(&sorted, Term::NIL)]
            }
            Relation::Compare => {
                let order = ["<", "=", ">"][(heap.compare(given(1), given(2)) as i8 + 1) as usize];
                smallvec![heap.terms.atom(order), given(1), given(2)]
            }
        }
    }
}
