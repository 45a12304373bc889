//! From the clauses of a file to rules and procedures.

mod code;
mod link;
mod plan;
mod scope;

use idlp_source::prolog::{self, Shape, Term as Syntax};
use idlp_source::{Diagnostic, Parsed, fail};

use self::link::{define, head_and_body};
use self::scope::{Origin, Scope, conjuncts, error, operands};
use crate::pattern::Pattern;
use crate::program::{Action, Constituent, Head, Instruction};
use crate::{Predicate, Program, Query, Refusal, Rule, write};

const MAX_HEADS: usize = 64;

/// `name/arity`, or a term with modes and types, which are not needed.
fn indicator(term: &Syntax) -> Parsed<(&str, usize)> {
    match (operands(term, "/").map(|[name, arity]| (&name.shape, &arity.shape)), term.functor()) {
        (Some((Shape::Atom(name), &Shape::Integer(arity @ 0..))), _) => Ok((name, arity as usize)),
        (None, Some((name, arguments))) => Ok((name, arguments.len())),
        _ => error(term.span, "expected a constraint such as `edge/3`"),
    }
}

fn directives(clause: &Syntax) -> Option<Vec<&Syntax>> {
    match clause.functor()? {
        (":-", [goals]) => Some(conjuncts(goals)),
        // Older programs write these without `:-`.
        ("handler" | "constraints", [_]) => Some(vec![clause]),
        _ => None,
    }
}

fn is_rule(clause: &Syntax) -> bool {
    matches!(clause.functor(), Some(("@" | "pragma" | "==>" | "<=>", [_, _])))
}

/// The items between commas, or in a list.
fn items(term: &Syntax) -> Vec<&Syntax> {
    match &term.shape {
        Shape::List(items, None) => items.iter().collect(),
        _ => conjuncts(term),
    }
}

/// Compiles a program, or gives all its errors. Declarations and the heads of clauses come first,
/// so that a goal may name what is defined further down.
pub fn compile(source: prolog::Program) -> Result<Program, Vec<Diagnostic>> {
    let mut program = Program { operators: source.operators, ..Program::default() };
    let mut errors = Vec::new();
    for declaration in source.clauses.iter().filter_map(directives).flatten() {
        let Some((kind, [list])) = declaration.functor() else { continue };
        errors.extend(
            items(list).into_iter().filter_map(|item| declare(&mut program, kind, item).err()),
        );
    }
    let mut clauses = Vec::new();
    for clause in source.clauses.iter().filter(|c| directives(c).is_none() && !is_rule(c)) {
        let procedure = head_and_body(clause)
            .and_then(|(name, head, _)| define(&mut program, name, head.len(), clause.span));
        match procedure {
            Ok(procedure) => clauses.push((procedure, clause)),
            Err(error) => errors.push(error),
        }
    }
    for clause in &source.clauses {
        for directive in directives(clause).unwrap_or_default() {
            errors.extend(obey(&mut program, directive).err());
        }
        if is_rule(clause) {
            match scope(&mut program).rule(clause) {
                Ok(rule) => program.rules.push(rule),
                Err(error) => errors.push(error),
            }
        }
    }
    let mut scope = scope(&mut program);
    for (procedure, clause) in clauses {
        errors.extend(scope.add_clause(procedure, clause, Origin::Clause).err());
    }
    scope.link();
    program.warnings = scope.warnings;
    if let Some(accept) = program.predicate("accept", 0).filter(|_| program.declares_constituents())
    {
        program.predicates[accept].is_part = true;
    }
    plan::plan(&mut program);
    errors.sort_by_key(|error| error.span);
    if errors.is_empty() {
        Ok(program)
    } else {
        Err(errors.into_iter().map(|error| *error).collect())
    }
}

pub fn compile_query(program: &Program, goals: &Syntax) -> Parsed<Query> {
    let mut terms = program.terms.clone();
    let mut procedures = program.procedures.clone();
    let mut scope = Scope::new(&mut terms, &program.predicates, &program.by_name, &mut procedures);
    let mut body = scope.body(goals)?;
    body.push(Instruction::inner(Action::Answer));
    let variables = scope.variables.iter().cloned().collect();
    scope.link();
    Ok(Query { terms, procedures, body, variables })
}

fn scope(program: &mut Program) -> Scope<'_> {
    Scope::new(&mut program.terms, &program.predicates, &program.by_name, &mut program.procedures)
}

/// Takes one item of a `chr_constraint` or `dynamic` directive.
fn declare(program: &mut Program, directive: &str, item: &Syntax) -> Parsed<()> {
    if !matches!(directive, "chr_constraint" | "constraints" | "dynamic") {
        return Ok(());
    }
    let (name, arity) = indicator(item)?;
    if directive == "dynamic" {
        return define(program, name, arity, item.span).map(drop);
    }
    if scope(program).defines(name, arity) {
        return error(item.span, format!("`{name}/{arity}` is declared twice"));
    }
    program.by_name.add(name, arity, program.predicates.len());
    program.predicates.push(Predicate { name: name.to_owned(), arity, ..Predicate::default() });
    Ok(())
}

/// Whether a flag concerns only SWI-Prolog's top level, debugger or optimiser.
fn is_ignored(flag: &str) -> bool {
    let prefixes = "chr_ toplevel_ answer_ debug generate_debug optimise verbose stack_limit";
    prefixes.split(' ').any(|prefix| flag.starts_with(prefix))
}

fn obey(program: &mut Program, directive: &Syntax) -> Parsed<()> {
    let mut scope = scope(program);
    match directive.functor().unwrap_or(("", &[])) {
        ("chr_constraint" | "constraints" | "chr_type" | "encoding" | "handler", [_])
        | ("dynamic" | "discontiguous" | "style_check", [_])
        | ("chr_option" | "module", [_, _]) => {}
        ("use_module" | "ensure_loaded", [module] | [module, _])
            if matches!(module.functor(), Some(("library", [_]))) => {}
        ("set_prolog_flag", [flag, _])
            if flag.functor().is_some_and(|(name, _)| is_ignored(name)) => {}
        ("constituent", [constraint, category, from, to]) => {
            let (predicate, pattern) = scope.constraint(constraint)?;
            let slots = scope.variables.len();
            let fields =
                [scope.pattern(category, 0)?, scope.pattern(from, 0)?, scope.pattern(to, 0)?];
            if scope.variables.len() > slots {
                let message = "the category and the positions must come from the constraint";
                return error(directive.span, message);
            }
            program.predicates[predicate].is_part = true;
            program.constituents.push(Constituent { pattern, fields, slots });
        }
        ("part", [constraint]) => {
            let (name, arity) = indicator(constraint)?;
            let predicate = scope.predicate(name, arity, constraint.span)?;
            program.predicates[predicate].is_part = true;
        }
        ("refuse", [what]) => program.refusals.push(match what.functor() {
            Some(("empty_rules", [])) => Refusal::EmptyRules,
            Some(("cycles", [])) => Refusal::Cycles,
            _ => return error(what.span, "expected `empty_rules` or `cycles`"),
        }),
        ("" | "consult" | "include" | "ensure_loaded" | "use_module", _) => {
            let help = "put its clauses into this one";
            return fail(directive.span, "a program cannot load another file", help);
        }
        (name, arguments) => {
            let message = format!("the directive `{name}/{}` is not supported", arguments.len());
            let known = "chr_constraint, chr_option, chr_type, op, dynamic, discontiguous, use_module(library(..)), constituent, part and refuse";
            return fail(directive.span, message, &format!("the directives are {known}"));
        }
    }
    Ok(())
}

impl Scope<'_> {
    fn rule(&mut self, clause: &Syntax) -> Parsed<Rule> {
        let (name, rule) =
            operands(clause, "@").map_or((None, clause), |[name, rule]| (Some(name), rule));
        let name = match name.map(|name| self.pattern(name, 0)).transpose()? {
            Some(Pattern::Constant(name)) => Some(write::constant(self.terms, name)),
            _ => None,
        };
        let (rule, pragmas) = operands(rule, "pragma")
            .map_or((rule, Vec::new()), |[rule, all]| (rule, conjuncts(all)));
        let (kept, removed, rest) = match (operands(rule, "==>"), operands(rule, "<=>")) {
            (Some([heads, rest]), _) => (Some(heads), None, rest),
            (_, Some([heads, rest])) => operands(heads, "\\")
                .map_or((None, Some(heads), rest), |[k, r]| (Some(k), Some(r), rest)),
            _ => return error(clause.span, "this is no rule: it has neither `==>` nor `<=>`"),
        };
        let mut heads = Vec::new();
        for (side, is_removed) in [(kept, false), (removed, true)] {
            for head in side.map(conjuncts).unwrap_or_default() {
                heads.push(self.head(head, is_removed, &pragmas)?);
            }
        }
        let (guard, body) =
            operands(rest, "|").map_or((None, rest), |[guard, body]| (Some(guard), body));
        let guard = guard.map(|guard| self.guard(guard)).transpose()?.unwrap_or_default();
        if heads.len() > MAX_HEADS {
            return error(clause.span, format!("a rule has at most {MAX_HEADS} heads"));
        }
        let body = self.body(body)?;
        Ok(Rule { name, span: clause.span, heads, guard, body, slots: self.variables.len() })
    }

    /// `constraint`, `constraint # passive`, or `constraint # Id` for `pragma passive(Id)`.
    fn head(&mut self, head: &Syntax, is_removed: bool, pragmas: &[&Syntax]) -> Parsed<Head> {
        let (head, mark) =
            operands(head, "#").map_or((head, None), |[head, mark]| (head, Some(&mark.shape)));
        let mut is_passive = matches!(mark, Some(Shape::Atom(mark)) if mark == "passive");
        for pragma in pragmas {
            let Some(("passive", [Syntax { shape: Shape::Variable(id), .. }])) = pragma.functor()
            else {
                return error(pragma.span, "the only pragma is `passive(Id)`");
            };
            is_passive |= matches!(mark, Some(Shape::Variable(mark)) if mark == id);
        }
        let (predicate, pattern) = self.constraint(head)?;
        Ok(Head { predicate, pattern, is_removed, is_passive })
    }
}
