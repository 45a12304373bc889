//! From goals to flat code, in which the control constructs are choices, cuts and jumps.

use idlp_source::prolog::{Shape, Term as Syntax};
use idlp_source::{Diagnostic, Parsed, Severity, Span};

use super::scope::{Origin, Scope, conjuncts, error, operands};
use crate::builtin::{BUILTINS, Builtin, RELATIONS};
use crate::pattern::Pattern;
use crate::program::{Action, CutLevel, Instruction, Owner};

/// The goals that are compiled in place, but for the comma and `call/N`.
pub const CONTROL: &[(&str, usize)] = &[
    ("!", 0),
    (";", 2),
    ("->", 2),
    ("*->", 2),
    ("\\+", 1),
    ("not", 1),
    ("once", 1),
    ("ignore", 1),
    ("forall", 2),
    ("findall", 3),
];

/// For the branches that a construct leaves unsaid. A program may have a constraint `fail`.
const TRUE: &str = "$true";
const FAIL: &str = "$fail";

struct Emitter<'s, 'a> {
    scope: &'s mut Scope<'a>,
    goals: Vec<Instruction>,
    is_guard: bool,
    /// The choices that enclose the goal at hand.
    nesting: usize,
}

impl Scope<'_> {
    pub fn body(&mut self, goals: &Syntax) -> Parsed<Vec<Instruction>> {
        self.code(goals, false)
    }

    /// It ends with `true`, which keeps its environment through a last call.
    pub fn guard(&mut self, goals: &Syntax) -> Parsed<Vec<Instruction>> {
        let mut code = self.code(goals, true)?;
        code.push(Instruction::inner(Action::Builtin(Builtin::Constant(true), [].into())));
        Ok(code)
    }

    fn code(&mut self, goals: &Syntax, is_guard: bool) -> Parsed<Vec<Instruction>> {
        let mut emitter = Emitter { scope: self, goals: Vec::new(), is_guard, nesting: 0 };
        emitter.goals(goals, CutLevel::Entry)?;
        Ok(emitter.goals)
    }
}

impl Emitter<'_, '_> {
    fn emit(&mut self, action: Action, span: Span) -> usize {
        let span = matches!(self.scope.origin, Origin::Rule | Origin::Clause).then_some(span);
        self.goals.push(Instruction { action, span, is_necessary: self.nesting == 0 });
        self.goals.len() - 1
    }

    /// Points a `TryMeElse` or a `Jump` at the next goal.
    fn patch(&mut self, from: usize) {
        let here = self.goals.len();
        if let Action::TryMeElse(target) | Action::Jump(target) = &mut self.goals[from].action {
            *target = here;
        }
    }

    /// `cut` is where `!` cuts to.
    fn goals(&mut self, goals: &Syntax, cut: CutLevel) -> Parsed<()> {
        conjuncts(goals).into_iter().try_for_each(|goal| self.goal(goal, cut))
    }

    fn goal(&mut self, goal: &Syntax, cut: CutLevel) -> Parsed<()> {
        let span = goal.span;
        let atom = |name: &str| Syntax { shape: Shape::Atom(name.into()), span };
        let is_library = self.scope.origin == Origin::Library;
        let action = match (goal.functor(), &goal.shape) {
            (_, Shape::Variable(_)) => self.apply(std::slice::from_ref(goal))?,
            (None, _) => return error(span, "expected a constraint or a built-in"),
            (Some((truth @ (TRUE | FAIL), [])), _) => {
                Action::Builtin(Builtin::Constant(truth == TRUE), [].into())
            }
            (Some((name, arguments)), _) if self.scope.defines(name, arguments.len()) => {
                self.simple(goal, name, arguments)?
            }
            (Some((",", [first, second])), _) => {
                return [first, second].into_iter().try_for_each(|goal| self.goals(goal, cut));
            }
            (Some(("!", [])), _) => Action::Cut(cut),
            (Some((";", [left, right])), _) => {
                return match (operands(left, "->"), operands(left, "*->")) {
                    (Some([test, then]), _) => self.branch([test, then, right], false, cut, span),
                    (_, Some([test, then])) => self.branch([test, then, right], true, cut, span),
                    _ => self.either(|own| own.goals(left, cut), right, cut, span),
                };
            }
            (Some((arrow @ ("->" | "*->"), [test, then])), _) => {
                return self.branch([test, then, &atom(FAIL)], arrow == "*->", cut, span);
            }
            (Some((name @ ("\\+" | "not" | "once" | "ignore"), [test])), _) => {
                let (then, otherwise) = match name {
                    "once" => (TRUE, FAIL),
                    "ignore" => (TRUE, TRUE),
                    _ => (FAIL, TRUE),
                };
                return self.branch([test, &atom(then), &atom(otherwise)], false, cut, span);
            }
            (Some(("forall", [each, test])), _) => {
                let not = |goal| Syntax { shape: Shape::Compound("\\+".into(), vec![goal]), span };
                let shape = Shape::Conjunction(vec![each.clone(), not(test.clone())]);
                return self.goal(&not(Syntax { shape, span }), cut);
            }
            (Some(("findall", [template, each, result])), _) => {
                self.emit(Action::OpenBag, span);
                let slot = self.mark(span);
                let collect = |own: &mut Self| {
                    own.goals(each, CutLevel::Marked { slot, kept: 1 })?;
                    let template = own.scope.pattern(template, 0)?;
                    own.emit(Action::Collect(template), span);
                    Ok(())
                };
                self.either(collect, &atom(TRUE), cut, span)?;
                Action::CloseBag(self.scope.pattern(result, 0)?)
            }
            (Some(("call", arguments @ [_, ..])), _) => self.apply(arguments)?,
            (Some(("$level", [level])), _) if is_library => Action::GetLevel(self.slot(level)?),
            (Some(("$cut", [level])), _) if is_library => {
                Action::Cut(CutLevel::Marked { slot: self.slot(level)?, kept: 0 })
            }
            (Some((name, arguments)), _) => self.simple(goal, name, arguments)?,
        };
        self.emit(action, span);
        Ok(())
    }

    fn slot(&mut self, variable: &Syntax) -> Parsed<u32> {
        Ok(self.scope.pattern(variable, 0)?.slots()[0])
    }

    fn mark(&mut self, span: Span) -> u32 {
        let slot = self.scope.slot("_");
        self.emit(Action::GetLevel(slot), span);
        slot
    }

    fn either(
        &mut self,
        first: impl FnOnce(&mut Self) -> Parsed<()>,
        second: &Syntax,
        cut: CutLevel,
        span: Span,
    ) -> Parsed<()> {
        self.nesting += 1;
        let choice = self.emit(Action::TryMeElse(0), span);
        first(self)?;
        let jump = self.emit(Action::Jump(0), span);
        self.patch(choice);
        self.goals(second, cut)?;
        self.patch(jump);
        self.nesting -= 1;
        Ok(())
    }

    /// If-then-else. A soft one keeps the choices of its test.
    fn branch(
        &mut self,
        [test, then, otherwise]: [&Syntax; 3],
        is_soft: bool,
        cut: CutLevel,
        span: Span,
    ) -> Parsed<()> {
        let slot = self.mark(span);
        let first = |own: &mut Self| {
            own.goals(test, CutLevel::Marked { slot, kept: 1 })?;
            let level = CutLevel::Marked { slot, kept: 0 };
            own.emit(if is_soft { Action::SoftCut(level) } else { Action::Cut(level) }, span);
            own.goals(then, cut)
        };
        self.either(first, otherwise, cut, span)
    }

    fn apply(&mut self, arguments: &[Syntax]) -> Parsed<Action> {
        self.scope.procedures.has_meta_calls = true;
        Ok(Action::MetaCall(self.scope.patterns(arguments)?))
    }

    /// The program's own predicates hide the built-ins, though not from the library.
    fn simple(&mut self, goal: &Syntax, name: &str, arguments: &[Syntax]) -> Parsed<Action> {
        let (scope, arity) = (&mut *self.scope, arguments.len());
        let is_library = scope.origin == Origin::Library;
        if scope.defines(name, arity) {
            return match scope.procedures.find(Owner::Program, name, arity) {
                Some(procedure) => Ok(Action::Call(procedure, scope.patterns(arguments)?)),
                None if self.is_guard => error(
                    goal.span,
                    "a constraint can be posted only in a body; to test for it, make it a head",
                ),
                None => scope.constraint(goal).map(|(index, pattern)| Action::Post(index, pattern)),
            };
        }
        if is_library || !name.starts_with('$') {
            if let Some(&(.., builtin)) = BUILTINS.iter().find(|b| (b.0, b.1) == (name, arity)) {
                return Ok(Action::Builtin(builtin, scope.patterns(arguments)?));
            }
            if let Some(procedure) = scope.procedures.import(name, arity) {
                let arguments: Box<[Pattern]> = scope.patterns(arguments)?;
                let native = RELATIONS.iter().find(|r| (r.0, r.1) == (name, arity) && !is_library);
                return Ok(match native {
                    Some(&(.., relation, is_once)) => {
                        Action::Relation { relation, is_once, arguments, fallback: procedure }
                    }
                    None => Action::Call(procedure, arguments),
                });
            }
        }
        let error = scope.unknown(name, arity, goal.span);
        if scope.origin != Origin::Clause {
            return Err(error);
        }
        // Programs often have a clause that prints their results, which a query need not call.
        if scope.warnings.iter().all(|earlier| earlier.message != error.message) {
            scope.warnings.push(Diagnostic { severity: Severity::Warning, ..(*error).clone() });
        }
        Ok(Action::Undefined(error))
    }
}
