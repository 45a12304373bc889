//! From clauses to rules.

use idlp_grammar::prolog::{self, Shape, Term as Source};
use idlp_grammar::{Diagnostic, Span};

use crate::builtin::{BUILTINS, Builtin};
use crate::pattern::Pattern;
use crate::program::{Action, Constituent, Goal, Head};
use crate::{Name, Predicate, Program, Query, Refusal, Role, Rule, Term, Terms, plan};

/// The deepest term that holds a variable, each list element counting as a level.
const MAX_DEPTH: usize = 500;
const MAX_HEADS: usize = 64;
const MAX_GUARD_GOALS: usize = 200;

/// The name among these that a misspelt one was meant to be.
pub type Suggest<'a> = &'a dyn Fn(&str, &[&str]) -> Option<String>;

type Outcome<T> = Result<T, Box<Diagnostic>>;

fn error<T>(span: Span, message: impl Into<String>) -> Outcome<T> {
    Err(Box::new(Diagnostic::error(span, message)))
}

fn conjuncts(term: &Source) -> Vec<&Source> {
    match &term.shape {
        Shape::Conjunction(terms) => terms.iter().flat_map(conjuncts).collect(),
        _ => vec![term],
    }
}

fn operands<'a>(term: &'a Source, operator: &str) -> Option<[&'a Source; 2]> {
    match term.functor()? {
        (name, [left, right]) if name == operator => Some([left, right]),
        _ => None,
    }
}

/// `name/arity`, or a term with modes and types, which are not needed.
fn indicator(term: &Source) -> Outcome<(&str, usize)> {
    match (operands(term, "/").map(|[name, arity]| (&name.shape, &arity.shape)), term.functor()) {
        (Some((Shape::Atom(name), &Shape::Integer(arity @ 0..))), _) => Ok((name, arity as usize)),
        (None, Some((name, arguments))) => Ok((name, arguments.len())),
        _ => error(term.span, "expected a constraint such as `edge/3`"),
    }
}

fn directive(clause: &Source) -> Option<&Source> {
    clause.functor().and_then(|(name, arguments)| {
        arguments.first().filter(|_| name == ":-" && arguments.len() == 1)
    })
}

/// Compiles a program, or gives all its errors.
pub fn compile(source: prolog::Program, suggest: Suggest) -> Result<Program, Vec<Diagnostic>> {
    let mut program = Program {
        terms: Terms::default(),
        operators: source.operators,
        predicates: Vec::new(),
        rules: Vec::new(),
        refusals: Vec::new(),
        constituents: Vec::new(),
    };
    let mut errors = Vec::new();
    for declaration in source.clauses.iter().filter_map(directive) {
        if let Some(("chr_constraint" | "constraints", [list])) = declaration.functor() {
            errors.extend(
                conjuncts(list).into_iter().filter_map(|each| declare(&mut program, each).err()),
            );
        }
    }
    for clause in &source.clauses {
        let mut scope = Scope::new(&mut program.terms, &program.predicates, suggest);
        match directive(clause) {
            Some(directive) => errors.extend(obey(&mut program, directive, suggest).err()),
            None => match scope.rule(clause) {
                Ok(rule) => program.rules.push(rule),
                Err(error) => errors.push(error),
            },
        }
    }
    if let Some(accept) = program.predicate("accept", 0).filter(|_| program.declares_constituents())
    {
        program.predicates[accept].role = Role::Part;
    }
    plan::plan(&mut program);
    errors.sort_by_key(|error| error.span);
    if errors.is_empty() {
        Ok(program)
    } else {
        Err(errors.into_iter().map(|error| *error).collect())
    }
}

pub fn compile_query(
    program: &Program,
    goals: &Source,
    suggest: Suggest,
) -> Result<Query, Box<Diagnostic>> {
    let mut terms = program.terms.clone();
    let mut scope = Scope::new(&mut terms, &program.predicates, suggest);
    let body = scope.goals(goals, true)?;
    let rule = Rule {
        name: None,
        span: goals.span,
        heads: Vec::new(),
        guard: Vec::new(),
        body,
        slots: scope.variables.len(),
    };
    Ok(Query { terms, rule })
}

fn declare(program: &mut Program, term: &Source) -> Outcome<()> {
    let (name, arity) = indicator(term)?;
    if program.predicate(name, arity).is_some() {
        return error(term.span, format!("`{name}/{arity}` is declared twice"));
    }
    let (occurrences, indexes) = Default::default();
    program.predicates.push(Predicate {
        name: name.to_owned(),
        arity,
        role: Role::Control,
        absorbs: false,
        occurrences,
        indexes,
    });
    Ok(())
}

fn obey(program: &mut Program, directive: &Source, suggest: Suggest) -> Outcome<()> {
    let mut scope = Scope::new(&mut program.terms, &program.predicates, suggest);
    match directive.functor().unwrap_or(("", &[])) {
        ("chr_constraint" | "constraints" | "chr_type" | "encoding", [_])
        | ("chr_option" | "module", [_, _]) => {}
        ("use_module", [module]) if module.functor().is_some_and(|(name, _)| name == "library") => {
        }
        ("constituent", [constraint, category, from, to]) => {
            let (predicate, pattern) = scope.constraint(constraint)?;
            let slots = scope.variables.len();
            let fields =
                [scope.pattern(category, 0)?, scope.pattern(from, 0)?, scope.pattern(to, 0)?];
            if scope.variables.len() > slots {
                return error(
                    directive.span,
                    "the category and the positions must come from the constraint",
                );
            }
            program.predicates[predicate].role = Role::Part;
            program.constituents.push(Constituent { pattern, fields, slots });
        }
        ("part", [constraint]) => {
            let (name, arity) = indicator(constraint)?;
            let predicate = scope.predicate(name, arity, constraint.span)?;
            program.predicates[predicate].role = Role::Part;
        }
        ("refuse", [what]) => program.refusals.push(match what.functor() {
            Some(("empty_rules", [])) => (Refusal::EmptyRules, directive.span),
            Some(("cycles", [])) => (Refusal::Cycles, directive.span),
            _ => return error(what.span, "expected `empty_rules` or `cycles`"),
        }),
        _ => {
            let error = Diagnostic::error(directive.span, "this directive is not supported");
            let known = "chr_constraint, chr_option, chr_type, op, use_module(library(..)), constituent, part and refuse";
            return Err(Box::new(error.help(format!("the directives are {known}"))));
        }
    }
    Ok(())
}

/// Compiles one clause.
struct Scope<'a> {
    terms: &'a mut Terms,
    predicates: &'a [Predicate],
    suggest: Suggest<'a>,
    /// By slot; an anonymous variable has its number for a name.
    variables: indexmap::IndexSet<String>,
}

impl<'a> Scope<'a> {
    fn new(terms: &'a mut Terms, predicates: &'a [Predicate], suggest: Suggest<'a>) -> Self {
        Self { terms, predicates, suggest, variables: Default::default() }
    }

    fn rule(&mut self, clause: &Source) -> Outcome<Rule> {
        let (name, rule) =
            operands(clause, "@").map_or((None, clause), |[name, rule]| (Some(name), rule));
        let name = name.map(|name| self.pattern(name, 0)).transpose()?;
        let name = name.and_then(|name| match name {
            Pattern::Constant(name) => {
                Some(crate::writeq(self.terms, &Default::default(), &crate::NoHost, name))
            }
            _ => None,
        });
        let (rule, pragmas) = operands(rule, "pragma")
            .map_or((rule, Vec::new()), |[rule, all]| (rule, conjuncts(all)));
        let (kept, removed, rest) = match (operands(rule, "==>"), operands(rule, "<=>")) {
            (Some([heads, rest]), _) => (Some(heads), None, rest),
            (_, Some([heads, rest])) => operands(heads, "\\")
                .map_or((None, Some(heads), rest), |[k, r]| (Some(k), Some(r), rest)),
            _ => {
                let error = Diagnostic::error(
                    clause.span,
                    "this is no rule: it has neither `==>` nor `<=>`",
                );
                return Err(Box::new(error.help(
                    "Prolog clauses are not supported; post facts as constraints in the query",
                )));
            }
        };
        let mut heads = Vec::new();
        for (side, is_removed) in [(kept, false), (removed, true)] {
            for head in side.map(conjuncts).unwrap_or_default() {
                heads.push(self.head(head, is_removed, &pragmas)?);
            }
        }
        let (guard, body) =
            operands(rest, "|").map_or((None, rest), |[guard, body]| (Some(guard), body));
        let guard = guard.map(|guard| self.goals(guard, false)).transpose()?.unwrap_or_default();
        if heads.len() > MAX_HEADS || guard.len() > MAX_GUARD_GOALS {
            return error(
                clause.span,
                format!(
                    "a rule has at most {MAX_HEADS} heads, and {MAX_GUARD_GOALS} goals in its guard"
                ),
            );
        }
        let body = self.goals(body, true)?;
        Ok(Rule { name, span: clause.span, heads, guard, body, slots: self.variables.len() })
    }

    /// `constraint`, `constraint # passive`, or `constraint # Id` for `pragma passive(Id)`.
    fn head(&mut self, head: &Source, is_removed: bool, pragmas: &[&Source]) -> Outcome<Head> {
        let (head, mark) =
            operands(head, "#").map_or((head, None), |[head, mark]| (head, Some(&mark.shape)));
        let mut is_passive = matches!(mark, Some(Shape::Atom(mark)) if mark == "passive");
        for pragma in pragmas {
            let Some(("passive", [Source { shape: Shape::Variable(id), .. }])) = pragma.functor()
            else {
                return error(pragma.span, "the only pragma is `passive(Id)`");
            };
            is_passive |= matches!(mark, Some(Shape::Variable(mark)) if mark == id);
        }
        let (predicate, pattern) = self.constraint(head)?;
        Ok(Head { predicate, pattern, is_removed, is_passive })
    }

    fn predicate(&self, name: &str, arity: usize, span: Span) -> Outcome<usize> {
        if let Some(index) = self.predicates.iter().position(|p| p.name == name && p.arity == arity)
        {
            return Ok(index);
        }
        let declared =
            self.predicates.iter().map(|predicate| (predicate.name.as_str(), predicate.arity));
        let known: Vec<_> =
            declared.chain(BUILTINS.iter().map(|&(name, arity, _)| (name, arity))).collect();
        let names: Vec<_> = known.iter().map(|&(name, _)| name).collect();
        let near = if names.contains(&name) {
            Some(name.to_owned())
        } else {
            (self.suggest)(name, &names)
        };
        let help = match known
            .iter()
            .find(|(known, own)| Some(*known) == near.as_deref() && (*known, *own) != (name, arity))
        {
            _ if known.contains(&(name, arity)) => "a built-in cannot be a head".to_owned(),
            _ if matches!(name, ";" | "->" | "*->") => "write a rule for each case".to_owned(),
            Some((near, arity)) => format!("did you mean `{near}/{arity}`?"),
            None => format!(
                "this is not a full Prolog; if it is a constraint, add `:- chr_constraint {name}/{arity}.`"
            ),
        };
        let message = format!(
            "`{name}/{arity}` is neither a declared constraint nor a built-in that can stand here"
        );
        Err(Box::new(Diagnostic::error(span, message).help(help)))
    }

    fn constraint(&mut self, term: &Source) -> Outcome<(usize, Pattern)> {
        let Some((name, arguments)) = term.functor() else {
            return error(term.span, "expected a constraint or a built-in");
        };
        Ok((self.predicate(name, arguments.len(), term.span)?, self.pattern(term, 0)?))
    }

    fn goals(&mut self, goals: &Source, may_post: bool) -> Outcome<Vec<Goal>> {
        conjuncts(goals)
            .into_iter()
            .map(|goal| Ok(Goal { action: self.action(goal, may_post)?, span: goal.span }))
            .collect()
    }

    fn action(&mut self, goal: &Source, may_post: bool) -> Outcome<Action> {
        let (name, arguments) = goal.functor().unwrap_or(("", &[]));
        let is_declared =
            self.predicates.iter().any(|p| p.name == name && p.arity == arguments.len());
        let builtin =
            BUILTINS.iter().find(|builtin| (builtin.0, builtin.1) == (name, arguments.len()));
        match (name, arguments, builtin) {
            _ if is_declared && !may_post => error(
                goal.span,
                "a constraint can be posted only in a body; to test for it, make it a head",
            ),
            ("\\+", [inner], _) => Ok(Action::Not(self.goals(inner, false)?)),
            (_, _, Some(&(_, _, builtin))) if !is_declared => {
                let arguments =
                    arguments.iter().map(|a| self.pattern(a, 0)).collect::<Outcome<_>>()?;
                Ok(match builtin {
                    Builtin::NotUnify => {
                        let action = Action::Call(Builtin::Unify, arguments);
                        Action::Not(vec![Goal { action, span: goal.span }])
                    }
                    _ => Action::Call(builtin, arguments),
                })
            }
            _ => self.constraint(goal).map(|(predicate, pattern)| Action::Post(predicate, pattern)),
        }
    }

    fn pattern(&mut self, term: &Source, depth: usize) -> Outcome<Pattern> {
        let (name, elements, last) = match &term.shape {
            Shape::Integer(number) => return Ok(Pattern::Constant(self.terms.integer(*number))),
            Shape::Atom(name) => return Ok(Pattern::Constant(self.terms.atom(name))),
            Shape::Variable(_) if depth > MAX_DEPTH => {
                return error(
                    term.span,
                    format!("a variable can lie at most {MAX_DEPTH} levels or list elements deep"),
                );
            }
            Shape::Variable(name) => {
                let name =
                    if name == "_" { self.variables.len().to_string() } else { name.clone() };
                return Ok(Pattern::Slot(self.variables.insert_full(name).0 as u32));
            }
            Shape::Compound(name, arguments) => {
                let arguments = arguments
                    .iter()
                    .map(|a| self.pattern(a, depth + 1))
                    .collect::<Outcome<Vec<_>>>()?;
                let name = self.terms.name(name);
                return Ok(self.compound(name, arguments));
            }
            Shape::List(elements, tail) => (Name::CONS, &elements[..], tail.as_deref()),
            Shape::Conjunction(terms) => {
                (self.terms.name(","), &terms[..terms.len() - 1], terms.last())
            }
        };
        let patterns = elements
            .iter()
            .enumerate()
            .map(|(index, element)| self.pattern(element, depth + index + 1));
        let patterns = patterns.collect::<Outcome<Vec<_>>>()?;
        let last = last.map_or(Ok(Pattern::Constant(Term::NIL)), |last| {
            self.pattern(last, depth + elements.len())
        })?;
        Ok(patterns
            .into_iter()
            .rfold(last, |rest, element| self.compound(name, vec![element, rest])))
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
