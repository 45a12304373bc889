//! The names in one clause: its variables, and the predicates that it can call.

use idlp_source::prolog::{Shape, Term as Syntax};
use idlp_source::{Diagnostic, Parsed, Span, fail, suggest};

use crate::builtin::{BUILTINS, missing_feature, undefined};
use crate::pattern::Pattern;
use crate::program::{ByName, Owner, Procedures};
use crate::{Name, Predicate, Term, Terms, library};

/// The deepest term that holds a variable, each list element counting as a level.
const MAX_DEPTH: usize = 500;

#[track_caller]
pub fn error<T>(span: Span, message: impl Into<String>) -> Parsed<T> {
    Err(Box::new(Diagnostic::error(span, message)))
}

pub fn conjuncts(term: &Syntax) -> Vec<&Syntax> {
    match &term.shape {
        Shape::Conjunction(terms) => terms.iter().flat_map(conjuncts).collect(),
        _ => vec![term],
    }
}

pub fn operands<'a>(term: &'a Syntax, operator: &str) -> Option<[&'a Syntax; 2]> {
    match term.functor()? {
        (name, [left, right]) if name == operator => Some([left, right]),
        _ => None,
    }
}

/// Where the code being compiled comes from. That decides which names it sees.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// A rule, a directive or the query.
    Rule,
    Clause,
    /// The clause through which `call/N` reaches a predicate. Its goals have no place in a file.
    Stub,
    Library,
}

/// Compiles one clause at a time.
pub struct Scope<'a> {
    pub terms: &'a mut Terms,
    pub predicates: &'a [Predicate],
    by_name: &'a ByName,
    pub procedures: &'a mut Procedures,
    pub origin: Origin,
    /// By slot; an anonymous variable has its number for a name.
    pub variables: indexmap::IndexSet<String>,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Scope<'a> {
    pub fn new(
        terms: &'a mut Terms,
        predicates: &'a [Predicate],
        by_name: &'a ByName,
        procedures: &'a mut Procedures,
    ) -> Self {
        let (variables, warnings) = Default::default();
        Self { terms, predicates, by_name, procedures, origin: Origin::Rule, variables, warnings }
    }

    pub fn slot(&mut self, name: &str) -> u32 {
        let name = if name == "_" { self.variables.len().to_string() } else { name.to_owned() };
        self.variables.insert_full(name).0 as u32
    }

    fn declared(&self, name: &str, arity: usize) -> Option<usize> {
        self.by_name.find(name, arity)
    }

    /// Whether the name means a constraint or a procedure of the program here.
    pub fn defines(&self, name: &str, arity: usize) -> bool {
        self.origin != Origin::Library
            && (self.declared(name, arity).is_some()
                || self.procedures.find(Owner::Program, name, arity).is_some())
    }

    /// The constraints, the program's procedures and the public built-ins.
    pub fn known(&self) -> Vec<(&str, usize)> {
        let declared = self.predicates.iter().map(|p| (p.name.as_str(), p.arity));
        let own = self.procedures.names.iter().filter(|key| key.0 == Owner::Program);
        let built_in = BUILTINS.iter().map(|&(name, arity, _)| (name, arity));
        let built_in = built_in.chain(library::predicates());
        (declared.chain(own.map(|(_, name, arity)| (name.as_str(), *arity))))
            .chain(built_in.filter(|(name, _)| !name.starts_with('$')))
            .collect()
    }

    pub fn unknown(&self, name: &str, arity: usize, span: Span) -> Box<Diagnostic> {
        let (known, error) = (self.known(), undefined(name, arity, span));
        if missing_feature(name).is_some() {
            return Box::new(error);
        }
        let names: Vec<_> = known.iter().map(|&(name, _)| name).collect();
        let near = if names.contains(&name) { Some(name) } else { suggest(name, names) };
        Box::new(error.help(match known.iter().find(|own| Some(own.0) == near) {
            Some((near, arity)) => format!("did you mean `{near}/{arity}`?"),
            None => format!("if it is a constraint, add `:- chr_constraint {name}/{arity}.`"),
        }))
    }

    pub fn predicate(&self, name: &str, arity: usize, span: Span) -> Parsed<usize> {
        match self.declared(name, arity) {
            Some(index) => Ok(index),
            None if self.known().contains(&(name, arity)) => {
                let help = "a built-in or a Prolog predicate cannot be a head";
                fail(span, format!("`{name}/{arity}` is no constraint"), help)
            }
            None => Err(self.unknown(name, arity, span)),
        }
    }

    pub fn constraint(&mut self, term: &Syntax) -> Parsed<(usize, Pattern)> {
        let Some((name, arguments)) = term.functor() else {
            return error(term.span, "expected a constraint");
        };
        Ok((self.predicate(name, arguments.len(), term.span)?, self.pattern(term, 0)?))
    }

    pub fn patterns(&mut self, terms: &[Syntax]) -> Parsed<Box<[Pattern]>> {
        terms.iter().map(|term| self.pattern(term, 0)).collect()
    }

    pub fn pattern(&mut self, term: &Syntax, depth: usize) -> Parsed<Pattern> {
        let (name, elements, last) = match &term.shape {
            Shape::Integer(number) => return Ok(Pattern::Constant(self.terms.integer(*number))),
            Shape::Atom(name) => return Ok(Pattern::Constant(self.terms.atom(name))),
            Shape::Variable(_) if depth > MAX_DEPTH => {
                let limit = format!("at most {MAX_DEPTH} levels or list elements deep");
                return error(term.span, format!("a variable can lie {limit}"));
            }
            Shape::Variable(name) => return Ok(Pattern::Slot(self.slot(name))),
            Shape::Float(number) => return Ok(Pattern::Constant(self.terms.float(*number))),
            Shape::String => {
                let help = "an atom of any characters stands in single quotes";
                return fail(term.span, "strings are not supported", help);
            }
            Shape::Compound(name, arguments) => {
                let arguments = arguments.iter().map(|a| self.pattern(a, depth + 1));
                let arguments = arguments.collect::<Parsed<_>>()?;
                let name = self.terms.name(name);
                return Ok(self.compound(name, arguments));
            }
            Shape::List(elements, tail) => (Name::CONS, &elements[..], tail.as_deref()),
            Shape::Conjunction(terms) => {
                (self.terms.name(","), &terms[..terms.len() - 1], terms.last())
            }
        };
        let patterns = elements.iter().zip(depth + 1..).map(|(e, depth)| self.pattern(e, depth));
        let patterns = patterns.collect::<Parsed<Vec<_>>>()?;
        let last = match last {
            Some(last) => self.pattern(last, depth + elements.len())?,
            None => Pattern::Constant(Term::NIL),
        };
        Ok(patterns.into_iter().rfold(last, |rest, first| self.compound(name, vec![first, rest])))
    }

    fn compound(&mut self, name: Name, arguments: Vec<Pattern>) -> Pattern {
        let constant = |pattern: &Pattern| {
            if let Pattern::Constant(term) = pattern { Some(*term) } else { None }
        };
        match arguments.iter().map(constant).collect::<Option<Vec<_>>>() {
            Some(constants) => Pattern::Constant(self.terms.compound(name, &constants)),
            None => Pattern::Compound(name, arguments.into()),
        }
    }
}
