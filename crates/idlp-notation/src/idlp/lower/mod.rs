//! From syntax trees to the model. Declarations are read first, so their order does not matter.

mod alias;
mod description;
mod gpsg;
mod labels;
mod lexicon;
mod marks;
mod names;
mod order;
mod rule;
mod series;
mod term;
mod undeclared;

use std::borrow::Cow;

use idlp_fs::Vocabulary;
use idlp_grammar::builder::{Builder, Variables};
use idlp_grammar::model::{Description, Grammar, Mark, TypeDeclaration};
use idlp_source::{Diagnostic, Parsed, Sources, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use self::alias::Alias;
use self::marks::{IN_RULES, IN_TESTS};
use self::undeclared::Undeclared;
use super::include::Program;
use super::lexer::normalise;
use super::syntax::{self, Statement};
use super::table::Tables;

pub(super) fn lower(
    tables: &Tables,
    program: &Program,
    start: Option<&syntax::Description>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Grammar {
    let mut lowering = Lowering::new(&tables.sources, diagnostics);
    lowering.incomplete = program.incomplete;
    lowering.declare_names(&program.statements);
    lowering.allowing(IN_TESTS, |lowering| lowering.declare_aliases(&program.statements));
    // What `[F]` means depends on whether `F` is a foot feature.
    let (feet, others): (Vec<_>, Vec<_>) = program
        .statements
        .iter()
        .partition(|(statement, _)| matches!(statement, Statement::Foot(_)));
    for (statement, span) in feet.into_iter().chain(others) {
        lowering.attempt(|lowering| lowering.statement(statement, *span));
    }
    if let Some(start) = start {
        lowering.grammar.start = lowering.attempt(|lowering| lowering.category(start));
    }
    lowering.tables(tables);
    lowering.sum_up_undeclared();
    lowering.grammar
}

/// Descriptions by themselves, and all their names. `declared` has those of a typed grammar.
pub(super) fn values(
    sources: &Sources,
    written: &[syntax::Description],
    declared: Option<Vocabulary>,
) -> Result<(Vocabulary, Vec<Description>), Vec<Diagnostic>> {
    let mut errors = Vec::new();
    let mut lowering = Lowering::new(sources, &mut errors);
    lowering.typed = declared.is_some();
    lowering.grammar.vocabulary = declared.unwrap_or_default();
    let lower = |each| lowering.attempt(|lowering| lowering.description(each));
    let descriptions = written.iter().filter_map(lower).collect();
    let vocabulary = lowering.grammar.vocabulary;
    if errors.is_empty() { Ok((vocabulary, descriptions)) } else { Err(errors) }
}

struct Lowering<'a> {
    sources: &'a Sources,
    diagnostics: &'a mut Vec<Diagnostic>,
    grammar: Grammar,
    builder: Builder,
    variables: Variables<'a>,
    aliases: Vec<Alias<'a>>,
    alias_numbers: FxHashMap<Cow<'a, str>, usize>,
    typed: bool,
    /// A file is missing, so no name is reported as undeclared.
    incomplete: bool,
    /// The names in broken statements, which are not reported as undeclared either.
    maybe_declared: FxHashSet<Cow<'a, str>>,
    undeclared: Undeclared<'a>,
    /// Where `$1` and the like may stand.
    references: Vec<Span>,
    /// The marks that may stand in the description that is being read.
    marks: &'static [Mark],
}

impl<'a> Lowering<'a> {
    fn new(sources: &'a Sources, diagnostics: &'a mut Vec<Diagnostic>) -> Self {
        Self {
            sources,
            diagnostics,
            grammar: Grammar::default(),
            builder: Builder::new(sources),
            variables: Variables::default(),
            aliases: Vec::new(),
            alias_numbers: FxHashMap::default(),
            typed: false,
            incomplete: false,
            maybe_declared: FxHashSet::default(),
            undeclared: Undeclared::default(),
            references: Vec::new(),
            marks: &[],
        }
    }

    fn name(&self, span: Span) -> Cow<'a, str> {
        normalise(self.sources.text(span))
    }

    /// Runs a step that has variables of its own, and reports its error.
    fn attempt<T>(&mut self, step: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        if self.builder.is_exhausted() {
            return None;
        }
        self.variables = Variables::default();
        step(self).map_err(|error| self.diagnostics.push(*error)).ok()
    }

    fn statement(&mut self, statement: &Statement, span: Span) -> Parsed<()> {
        match statement {
            Statement::Start(start) => self.start(start),
            Statement::Type(declaration) => self.type_declaration(declaration),
            Statement::Show(items) => self.show(items),
            Statement::Rule(rule) => self.allowing(IN_RULES, |lowering| lowering.rule(rule)),
            Statement::Precedence(chain, operators, scope) => {
                self.precedence(chain, operators, scope.as_ref(), span)
            }
            Statement::FixedPosition(group, place, scope) => {
                self.fixed_position(group, *place, scope.as_ref(), span)
            }
            Statement::Metarule(name, pattern, result) => {
                self.metarule(*name, pattern, result, span)
            }
            Statement::Principle(name, pattern) => self.principle(*name, pattern, span),
            Statement::Head(features) => self.head(features, span),
            Statement::Foot(features) => self.foot(features, span),
            Statement::Default(default) => self.default(default, span),
            Statement::Fcr(condition, then) => self.fcr(condition, then.as_ref(), span),
            Statement::Lexical(statement) => self.lexical(statement, span),
            Statement::Include(..) | Statement::Alias(..) | Statement::Broken { .. } => Ok(()),
        }
    }

    fn start(&mut self, start: &syntax::Description) -> Parsed<()> {
        let start = self.category(start)?;
        match &self.grammar.start {
            None => self.grammar.start = Some(start),
            // The main file overrides those that it includes.
            Some(first) if first.span.file == 0 && start.span.file != 0 => {}
            Some(first) => {
                let error = Diagnostic::error(start.span, "the start is given twice");
                return Err(error.related(first.span, "it is also given here").into());
            }
        }
        Ok(())
    }

    fn type_declaration(&mut self, declaration: &syntax::Type) -> Parsed<()> {
        let span = declaration.name;
        let ty = self.type_named(span);
        let supertypes = declaration.supertypes.iter().map(|&name| self.type_named(name)).collect();
        let constraint = match &declaration.constraint {
            Some(constraint) => self.description(constraint)?,
            None => Description { span, ..Description::default() },
        };
        self.forbid_open_terms(&constraint, "the constraint of a type");
        self.grammar.types.push(TypeDeclaration { ty, supertypes, constraint, span });
        for &span in &declaration.subtypes {
            let (supertypes, ty) = (vec![ty], self.type_named(span));
            let constraint = Description { span, ..Description::default() };
            self.grammar.types.push(TypeDeclaration { ty, supertypes, constraint, span });
        }
        Ok(())
    }
}
