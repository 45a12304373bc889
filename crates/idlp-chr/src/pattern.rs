//! The terms of a rule, whose variables are slots of an environment.

use smallvec::SmallVec;

use crate::variables::Heap;
use crate::{Name, Node, Term};

pub(crate) type Environment = SmallVec<[Term; 14]>;

/// The compiler bounds its depth.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Pattern {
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
                matches!(heap.terms.node(term), Node::Compound(own, all) if own == *name && all.len() == patterns.len())
                    && (patterns.iter().enumerate()).all(|(index, pattern)| {
                        pattern.matches(heap.terms.arguments(term)[index], environment, heap)
                    })
            }
        }
    }
}
