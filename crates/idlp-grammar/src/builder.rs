//! What every reader needs to write descriptions as path equations, within the limits.

use std::borrow::Cow;

use idlp_fs::{Feature, TypeId};
use idlp_source::{Parsed, Sources, Span, fail, limits};
use rustc_hash::FxHashMap;

use crate::model::{Description, Equation, Equations, Path, Value, Variable, VariableName};

/// The state of a builder that is set aside while an argument is read.
pub struct Aside(Vec<Feature>, usize);

/// Collects the equations of one description at a time.
pub struct Builder {
    /// Where the next equation goes.
    pub path: Vec<Feature>,
    pub equations: Vec<Equation>,
    /// The bytes that the grammar may still grow by.
    budget: Option<usize>,
}

impl Builder {
    pub fn new(sources: &Sources) -> Self {
        let text: usize = sources.files().map(|(_, text)| text.len()).sum();
        let budget =
            text.saturating_mul(limits::EXPANSION_FACTOR).saturating_add(limits::EXPANSION);
        Self { path: Vec::new(), equations: Vec::new(), budget: Some(budget) }
    }

    /// The grammar grew too large, and reading must stop.
    pub fn is_exhausted(&self) -> bool {
        self.budget.is_none()
    }

    pub fn charge(&mut self, bytes: usize, span: Span) -> Parsed<()> {
        self.budget = self.budget.and_then(|budget| budget.checked_sub(bytes));
        if self.budget.is_some() {
            return Ok(());
        }
        let message = format!(
            "written out in full, the grammar outgrows the limit of {} MB plus {} times its text",
            limits::EXPANSION >> 20,
            limits::EXPANSION_FACTOR
        );
        fail(span, message, "aliases, alternatives and braces each copy descriptions")
    }

    /// Drops what a faulty description left behind.
    pub fn begin(&mut self) {
        self.path.clear();
        self.equations.clear();
    }

    pub fn push(&mut self, value: Value, span: Span) -> Parsed<()> {
        if self.path.len() > limits::PATH_LENGTH {
            let limit = limits::PATH_LENGTH;
            return fail(span, format!("this lies deeper than the limit of {limit} features"), "");
        }
        let equation = Equation { path: Path::from_slice(&self.path), value, span };
        self.charge(size(&equation), span)?;
        self.equations.push(equation);
        Ok(())
    }

    pub fn push_type(&mut self, ty: TypeId, span: Span) -> Parsed<()> {
        self.push(Value::Type(ty), span)
    }

    /// Says what stands at one feature of the present place.
    pub fn push_at(&mut self, feature: Feature, value: Value, span: Span) -> Parsed<()> {
        self.path.push(feature);
        self.push(value, span)?;
        self.path.pop();
        Ok(())
    }

    /// Makes the present place a list cell, and moves to its item; `index` counts from 0.
    pub fn enter_item(&mut self, index: usize, span: Span) -> Parsed<()> {
        if index >= limits::LIST_LENGTH {
            let limit = limits::LIST_LENGTH;
            return fail(span, format!("the list is longer than the limit of {limit} items"), "");
        }
        self.push_type(TypeId::CONS, span)?;
        self.path.push(Feature::FIRST);
        Ok(())
    }

    /// Moves from an item to the rest of its list.
    pub fn leave_item(&mut self) {
        self.path.pop();
        self.path.push(Feature::REST);
    }

    #[inline]
    pub fn finish(&mut self, span: Span) -> Description {
        let equations = match self.equations.len() {
            1 => Equations::from_buf([self.equations.swap_remove(0)]),
            _ => Equations::from_vec(self.equations.split_off(0)),
        };
        Description { equations, span }
    }

    pub fn copy(&mut self, description: &Description) -> Parsed<Description> {
        let equations: usize = description.equations.iter().map(size).sum();
        self.charge(size_of::<Description>() + equations, description.span)?;
        Ok(description.clone())
    }

    pub fn begin_argument(&mut self) -> Aside {
        Aside(std::mem::take(&mut self.path), self.equations.len())
    }

    pub fn end_argument(&mut self, Aside(path, equations): Aside) -> Vec<Equation> {
        self.path = path;
        self.equations.split_off(equations)
    }

    pub fn splice(&mut self, equations: &[Equation]) -> Parsed<()> {
        let outer = self.path.len();
        for Equation { path, value, span } in equations {
            self.path.extend_from_slice(path);
            self.push(value.clone(), *span)?;
            self.path.truncate(outer);
        }
        Ok(())
    }
}

fn size(equation: &Equation) -> usize {
    let choices = match &equation.value {
        Value::AnyOf(types) | Value::Not(types) => size_of_val(&**types),
        _ => 0,
    };
    size_of::<Equation>() + size_of_val(&*equation.path) + choices
}

/// The variables of one statement or alternative, numbered by first occurrence.
#[derive(Clone, Default)]
pub struct Variables<'a> {
    pub names: Vec<VariableName>,
    numbers: FxHashMap<Cow<'a, str>, Variable>,
}

impl<'a> Variables<'a> {
    pub fn named(&mut self, name: Cow<'a, str>) -> Variable {
        *self.numbers.entry(name).or_insert_with_key(|name| {
            self.names.push(VariableName { name: (**name).into(), implicit: false });
            Variable(self.names.len() as u32 - 1)
        })
    }

    /// The variable of an `@x`, given with its `@`.
    pub fn fresh(&mut self, name: Cow<'a, str>) -> Variable {
        *self.numbers.entry(name).or_insert_with_key(|name| {
            self.names.push(VariableName { name: name[1..].into(), implicit: true });
            Variable(self.names.len() as u32 - 1)
        })
    }

    pub fn implicit(&mut self, name: &str) -> Variable {
        self.names.push(VariableName { name: name.into(), implicit: true });
        Variable(self.names.len() as u32 - 1)
    }

    /// The bytes that a copy takes.
    pub fn size(&self) -> usize {
        self.names.iter().map(|variable| size_of::<VariableName>() + variable.name.len()).sum()
    }
}
