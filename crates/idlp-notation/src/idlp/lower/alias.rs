//! Aliases. Each is lowered once, after those that it uses, and copied at each use.

use std::borrow::Cow;

use idlp_fs::{Kind, TypeId};
use idlp_grammar::model::{self, Equation, Value, Variable, VariableName};
use idlp_source::{Diagnostic, Parsed, Span, fail, limits};

use super::Lowering;
use crate::idlp::syntax::{Description, Statement};

pub(super) struct Alias<'a> {
    pub name: Cow<'a, str>,
    span: Span,
    /// `None` if the definition has an error.
    expansion: Option<(Vec<Equation>, Vec<VariableName>)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Unvisited,
    Open,
    Done,
}

impl Lowering<'_> {
    pub(super) fn declare_aliases(&mut self, statements: &[(Statement, Span)]) {
        let mut bodies = Vec::new();
        for (statement, _) in statements {
            let Statement::Alias(span, body) = statement else { continue };
            let (name, span) = (self.name(*span), *span);
            if let Some(&first) = self.alias_numbers.get(&name) {
                let error = Diagnostic::error(span, format!("the alias `{name}` is defined twice"));
                let first = self.aliases[first].span;
                self.diagnostics.push(error.related(first, "it is also defined here"));
            } else if self.grammar.vocabulary.find_type(Kind::Type, &name).is_some() {
                let error = Diagnostic::error(span, format!("`{name}` is already a type"));
                self.diagnostics.push(error.help("give the alias another name"));
            } else {
                self.alias_numbers.insert(name.clone(), bodies.len());
                self.aliases.push(Alias { name, span, expansion: None });
                bodies.push(body);
            }
        }
        self.define_aliases(&bodies);
        for Alias { name, span, expansion } in &self.aliases {
            let Some((equations, _)) = expansion else { continue };
            let body = model::Description { equations: equations[..].into(), span: *span };
            self.grammar.labels.aliases.push((name.to_string(), body));
        }
    }

    /// A depth-first search with a stack of its own, as a chain of aliases may be of any length.
    fn define_aliases(&mut self, bodies: &[&Description]) {
        let mut visits = vec![Visit::Unvisited; bodies.len()];
        let mut stack = Vec::new();
        for root in 0..bodies.len() {
            if visits[root] == Visit::Unvisited {
                stack.push((root, bodies[root].names()));
            }
            while let Some((alias, names)) = stack.last_mut() {
                let alias = *alias;
                visits[alias] = Visit::Open;
                let Some(span) = names.pop() else {
                    self.aliases[alias].expansion = self.attempt(|lowering| {
                        let equations = lowering.description(bodies[alias])?.equations.into_vec();
                        Ok((equations, std::mem::take(&mut lowering.variables.names)))
                    });
                    visits[alias] = Visit::Done;
                    stack.pop();
                    continue;
                };
                let Some(&used) = self.alias_numbers.get(&self.name(span)) else { continue };
                match visits[used] {
                    Visit::Unvisited => stack.push((used, bodies[used].names())),
                    Visit::Open => {
                        let Alias { name, span: definition, .. } = &self.aliases[used];
                        let message = format!("the alias `{name}` is defined in terms of itself");
                        let error = Diagnostic::error(span, message);
                        self.diagnostics
                            .push(error.related(*definition, "its definition starts here"));
                    }
                    Visit::Done => {}
                }
            }
        }
    }

    /// Copies an alias to the present place, with fresh variables.
    pub(super) fn expand(&mut self, alias: usize, span: Span) -> Parsed<()> {
        let Some((equations, variables)) = &self.aliases[alias].expansion else {
            return self.builder.push_type(TypeId::TOP, span);
        };
        if self.builder.equations.len() + equations.len() > limits::ALIAS_EXPANSION {
            let limit = limits::ALIAS_EXPANSION;
            return fail(span, format!("aliases expand this past the limit of {limit} values"), "");
        }
        let offset = self.variables.names.len() as u32;
        for variable in variables {
            self.builder.charge(size_of::<VariableName>() + variable.name.len(), span)?;
            self.variables.implicit(&variable.name);
        }
        let outer = self.builder.path.len();
        for equation in equations {
            let value = match &equation.value {
                Value::Variable(variable) => Value::Variable(Variable(variable.0 + offset)),
                value => value.clone(),
            };
            self.builder.path.extend_from_slice(&equation.path);
            self.builder.push(value, equation.span)?;
            self.builder.path.truncate(outer);
        }
        Ok(())
    }
}
