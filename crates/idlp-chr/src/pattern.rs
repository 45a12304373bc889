//! The terms of a rule, whose variables are slots of an environment.

use smallvec::SmallVec;

use crate::heap::{Cyclic, Heap};
use crate::{Name, Node, Term, Terms};

pub type Environment = SmallVec<[Term; 14]>;
pub type Arguments = SmallVec<[Term; 6]>;

/// The compiler bounds its depth.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Pattern {
    Constant(Term),
    Slot(u32),
    Compound(Name, Box<[Pattern]>),
}

impl Pattern {
    pub fn slots(&self) -> Vec<u32> {
        match self {
            Self::Constant(_) => Vec::new(),
            Self::Slot(slot) => vec![*slot],
            Self::Compound(_, arguments) => arguments.iter().flat_map(Self::slots).collect(),
        }
    }

    /// Whether each of its slots has a value.
    pub fn is_set(&self, environment: &[Term]) -> bool {
        match self {
            Self::Constant(_) => true,
            Self::Slot(slot) => environment[*slot as usize] != Term::UNSET,
            Self::Compound(_, arguments) => {
                arguments.iter().all(|argument| argument.is_set(environment))
            }
        }
    }

    /// A slot without a value gets a new variable.
    #[inline]
    pub fn build(&self, environment: &mut [Term], heap: &mut Heap) -> Term {
        match self {
            Self::Constant(term) => *term,
            Self::Slot(slot) => {
                let value = &mut environment[*slot as usize];
                if *value == Term::UNSET {
                    *value = heap.fresh();
                }
                *value
            }
            Self::Compound(name, arguments) => {
                let arguments: SmallVec<[Term; 8]> =
                    arguments.iter().map(|a| a.build(environment, heap)).collect();
                heap.terms.compound(*name, &arguments)
            }
        }
    }

    /// False if the outermost layers clash. The term is dereferenced.
    #[inline]
    pub fn may_unify(&self, term: Term, terms: &Terms) -> bool {
        match (self, terms.node(term)) {
            (Self::Slot(_), _) | (_, Node::Variable(_)) => true,
            (&Self::Constant(own), _) => {
                own == term || (!terms.is_ground(term) && !terms.arguments(own).is_empty())
            }
            (Self::Compound(name, own), Node::Compound(other, all)) => {
                *name == other && own.len() == all.len()
            }
            (Self::Compound(..), _) => false,
        }
    }

    /// A slot without a value takes its part of the term, and needs no variable.
    #[inline]
    pub fn unify(
        &self,
        term: Term,
        environment: &mut [Term],
        heap: &mut Heap,
    ) -> Result<bool, Cyclic> {
        match self {
            Self::Slot(slot) if environment[*slot as usize] == Term::UNSET => {
                environment[*slot as usize] = term;
                return Ok(true);
            }
            Self::Compound(name, patterns) => {
                let term = heap.dereference(term);
                if let Node::Compound(other, all) = heap.terms.node(term) {
                    let all = SmallVec::<[Term; 8]>::from_slice(all);
                    return Ok(other == *name
                        && all.len() == patterns.len()
                        && Self::unify_all(patterns, &all, environment, heap)?);
                }
            }
            _ => {}
        }
        let own = self.build(environment, heap);
        heap.unify(own, term)
    }

    pub fn unify_all(
        patterns: &[Self],
        terms: &[Term],
        environment: &mut [Term],
        heap: &mut Heap,
    ) -> Result<bool, Cyclic> {
        for (pattern, &term) in patterns.iter().zip(terms) {
            if !pattern.unify(term, environment, heap)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// One-way matching: it fills slots, and binds no variable of the term.
    #[inline]
    pub fn matches(&self, term: Term, environment: &mut [Term], heap: &mut Heap) -> bool {
        match self {
            Self::Constant(constant) => heap.identical(*constant, term),
            Self::Slot(slot) => match &mut environment[*slot as usize] {
                value @ &mut Term::UNSET => {
                    *value = term;
                    true
                }
                value => heap.identical(*value, term),
            },
            Self::Compound(name, patterns) => {
                let term = heap.dereference(term);
                let Some(start) = heap.terms.first_place(term, *name, patterns.len()) else {
                    return false;
                };
                for (pattern, place) in patterns.iter().zip(start..) {
                    let argument = heap.terms.argument_at(place);
                    match *pattern {
                        // The commonest case by far needs no call.
                        Self::Slot(slot) if environment[slot as usize] == Term::UNSET => {
                            environment[slot as usize] = argument;
                        }
                        _ if pattern.matches(argument, environment, heap) => {}
                        _ => return false,
                    }
                }
                true
            }
        }
    }
}
