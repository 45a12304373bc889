//! Built-in goals. A guard asks: it fills the rule's own variables and binds no other. A body tells.

use idlp_grammar::{Diagnostic, Span};
use smallvec::SmallVec;

use crate::arithmetic::evaluate;
use crate::builtin::{Builtin, Class, Relation};
use crate::lists::Solutions;
use crate::pattern::{Environment, Pattern};
use crate::program::{Action, Goal};
use crate::variables::Cyclic;
use crate::{Halt, Host, Machine, Node, Term};

fn at(span: Span) -> impl Fn(String) -> Halt {
    move |message| Halt::Error(Box::new(Diagnostic::error(span, message)))
}

fn cyclic(span: Span) -> impl Fn(Cyclic) -> Halt {
    move |Cyclic| at(span)("this would make a term that contains itself".into())
}

/// What a built-in with at most one solution comes to.
enum Answer {
    Truth(bool),
    /// This argument has that value.
    Value(usize, Term),
}

impl<H: Host> Machine<'_, H> {
    /// Finds the first solution of a guard.
    #[inline]
    pub(crate) fn ask(
        &mut self,
        goals: &[Goal],
        environment: &mut Environment,
    ) -> Result<bool, Halt> {
        Ok(goals.is_empty() || self.prove(goals, environment, false)?)
    }

    /// It recurses only over the goals. `may_bind` holds for the `\+` of a body, which undoes
    /// its bindings.
    fn prove(
        &mut self,
        goals: &[Goal],
        environment: &mut Environment,
        may_bind: bool,
    ) -> Result<bool, Halt> {
        for (index, &Goal { ref action, span }) in goals.iter().enumerate() {
            let holds = match action {
                Action::Not(inner) => {
                    let mark = may_bind.then(|| self.heap.mark());
                    let holds = self.prove(inner, &mut environment.clone(), may_bind);
                    mark.into_iter().for_each(|mark| self.heap.undo(mark));
                    !holds?
                }
                Action::Post(..) => unreachable!("the compiler keeps constraints out of guards"),
                Action::Call(
                    builtin @ (Builtin::Relation(relation) | Builtin::Once(relation)),
                    arguments,
                ) => {
                    let solutions = self.solutions(*relation, arguments, environment, span)?;
                    for number in solutions.range.clone() {
                        let (solution, mut attempt) =
                            (solutions.get(number, &mut self.heap), environment.clone());
                        self.account()?;
                        let mark = may_bind.then(|| self.heap.mark());
                        let mut fits = true;
                        for (argument, term) in arguments.iter().zip(solution) {
                            fits = fits
                                && self
                                    .give(argument, term, &mut attempt, may_bind)
                                    .map_err(cyclic(span))?;
                        }
                        let holds =
                            fits && self.prove(&goals[index + 1..], &mut attempt, may_bind)?;
                        mark.into_iter().for_each(|mark| self.heap.undo(mark));
                        if holds || (fits && matches!(builtin, Builtin::Once(_))) {
                            *environment = attempt;
                            return Ok(holds);
                        }
                    }
                    false
                }
                Action::Call(Builtin::Unify, sides)
                    if !may_bind && !sides.iter().any(|side| side.is_set(environment)) =>
                {
                    return Err(at(span)(
                        "in a guard, new variables can stand on only one side".into(),
                    ));
                }
                Action::Call(builtin, arguments) => {
                    match self.answer(*builtin, arguments, environment, span)? {
                        Answer::Truth(truth) => truth,
                        Answer::Value(index, term) => self
                            .give(&arguments[index], term, environment, may_bind)
                            .map_err(cyclic(span))?,
                    }
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Gives an argument its value: by unification if it may bind, or else by matching.
    #[inline]
    fn give(
        &mut self,
        argument: &Pattern,
        value: Term,
        environment: &mut Environment,
        may_bind: bool,
    ) -> Result<bool, Cyclic> {
        if !may_bind
            || matches!(*argument, Pattern::Slot(slot) if environment[slot as usize] == Term::UNSET)
        {
            return Ok(argument.matches(value, environment, &mut self.heap));
        }
        let term = argument.build(environment, &mut self.heap);
        self.heap.unify(term, value)
    }

    /// Runs a built-in of a body; false if it fails.
    pub(crate) fn tell(
        &mut self,
        goal: &Goal,
        environment: &mut Environment,
    ) -> Result<bool, Halt> {
        let span = goal.span;
        match &goal.action {
            Action::Call(
                builtin @ (Builtin::Relation(relation) | Builtin::Once(relation)),
                arguments,
            ) => {
                let terms: SmallVec<[_; 3]> =
                    arguments.iter().map(|a| a.build(environment, &mut self.heap)).collect();
                let solutions = self.solutions(*relation, arguments, environment, span)?;
                let mut chosen = None;
                for number in solutions.range.clone() {
                    let solution = solutions.get(number, &mut self.heap);
                    self.account()?;
                    if !self
                        .heap
                        .unifiable(terms.iter().copied().zip(solution.clone()))
                        .map_err(cyclic(span))?
                    {
                        continue;
                    }
                    if *chosen.get_or_insert_with(|| solution.clone()) != solution {
                        return Err(at(span)("this has several solutions, but a body cannot backtrack; move it to the guard".into()));
                    }
                    if matches!(builtin, Builtin::Once(_)) {
                        break;
                    }
                }
                for (&term, &value) in terms.iter().zip(chosen.iter().flatten()) {
                    self.heap.unify(term, value).map_err(cyclic(span))?;
                }
                Ok(chosen.is_some())
            }
            Action::Call(builtin, arguments) => {
                match self.answer(*builtin, arguments, environment, span)? {
                    Answer::Truth(truth) => Ok(truth),
                    Answer::Value(index, value) => {
                        self.give(&arguments[index], value, environment, true).map_err(cyclic(span))
                    }
                }
            }
            _ => self.prove(std::slice::from_ref(goal), environment, true),
        }
    }

    fn solutions(
        &mut self,
        relation: Relation,
        arguments: &[Pattern],
        environment: &mut Environment,
        span: Span,
    ) -> Result<Solutions, Halt> {
        let heap = &mut self.heap;
        let given = arguments
            .iter()
            .map(|a| a.is_set(environment).then(|| a.build(environment, heap)))
            .collect();
        Solutions::new(relation, given, heap).map_err(at(span))
    }

    #[inline]
    fn answer(
        &mut self,
        builtin: Builtin,
        arguments: &[Pattern],
        environment: &mut Environment,
        span: Span,
    ) -> Result<Answer, Halt> {
        let heap = &mut self.heap;
        let mut number =
            |index: usize| evaluate(&arguments[index], environment, heap).map_err(at(span));
        let inputs = match builtin {
            Builtin::Constant(truth) => return Ok(Answer::Truth(truth)),
            Builtin::Numbers(accepts) => {
                return Ok(Answer::Truth(accepts.holds(number(0)?.cmp(&number(1)?))));
            }
            Builtin::Is => {
                let value = number(1)?;
                return Ok(Answer::Value(0, heap.terms.integer(value)));
            }
            Builtin::Unify => {
                let known = usize::from(!arguments[0].is_set(environment));
                return Ok(Answer::Value(1 - known, arguments[known].build(environment, heap)));
            }
            Builtin::Foreign(foreign) => foreign.inputs(),
            _ => arguments.len(),
        };
        // A test gives no value to a variable that first occurs in it.
        let is_set = arguments[..inputs].iter().all(|argument| argument.is_set(environment));
        let mut scratch = (!is_set).then(|| environment.clone());
        let environment = scratch.as_mut().unwrap_or(environment);
        let is_shallow = matches!(builtin, Builtin::Test(class) if class != Class::Ground && class != Class::List);
        let terms: SmallVec<[Term; 3]> = (arguments[..inputs].iter())
            .map(|argument| {
                let term = argument.build(environment, heap);
                if is_shallow { heap.dereference(term) } else { heap.resolve(term) }
            })
            .collect();
        Ok(Answer::Truth(match builtin {
            Builtin::Terms(accepts) => accepts.holds(heap.compare(terms[0], terms[1])),
            Builtin::Test(class) => match (class, heap.terms.node(terms[0])) {
                (Class::Ground, _) => heap.terms.is_ground(terms[0]),
                (Class::List, _) => heap.terms.elements(terms[0]).1 == Term::NIL,
                (_, Node::Variable(_)) => class == Class::Var,
                (Class::Nonvar, _) => true,
                (_, Node::Compound(..)) => class == Class::Compound,
                (Class::Atom, Node::Atom(_)) => terms[0] != Term::NIL,
                (Class::Integer, Node::Integer(_)) | (Class::Atomic, _) => true,
                _ => false,
            },
            Builtin::Foreign(foreign) => {
                let result = self
                    .host
                    .call(foreign, &terms, &mut heap.terms)
                    .map_err(|halt| halt.placed(span))?;
                match result {
                    Some(output) if inputs < arguments.len() => {
                        return Ok(Answer::Value(inputs, output));
                    }
                    _ => result.is_some(),
                }
            }
            _ => unreachable!("the other built-ins have been dealt with"),
        }))
    }
}
