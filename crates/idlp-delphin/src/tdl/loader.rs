//! The statements of TDL: blocks, includes and definitions.

mod labels;
mod settings;

use std::path::{Path, PathBuf};

use idlp_fs::TypeId;
use idlp_grammar::builder::{Builder, Variables};
use idlp_grammar::model::{Description, TypeDeclaration, Value};
use idlp_source::{Diagnostic, Parsed, Span, fail, simplify, suggest, with_suggestion};
use rustc_hash::{FxHashMap, FxHashSet};

use super::config::Config;
use super::files::FileOpener;
use super::names::{Names, lower};
use super::scanner::Scanner;
use super::spelling::Affixes;
use super::term::Terms;
use crate::signs::{Instance, Status};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Block {
    Types,
    Instances(Status),
    /// Instances that are passed over, since their status has had its error.
    Skipped,
}

const STATUSES: [(&str, Block); 9] = [
    ("lex-entry", Block::Instances(Status::Entry)),
    ("lex-rule", Block::Instances(Status::LexicalRule)),
    ("rule", Block::Instances(Status::Rule)),
    ("root", Block::Instances(Status::Other)),
    ("label", Block::Instances(Status::Other)),
    ("generic-lex-entry", Block::Instances(Status::GenericEntry)),
    ("token-mapping-rule", Block::Instances(Status::TokenMapping)),
    ("lexical-filtering-rule", Block::Instances(Status::LexicalFilter)),
    ("post-generation-mapping-rule", Block::Instances(Status::PostGeneration)),
];

pub(super) struct Loader<'a, 'f> {
    pub opener: FileOpener<'a, 'f>,
    pub names: Names,
    pub types: Vec<TypeDeclaration>,
    pub instances: Vec<Instance>,
    pub affixes: Affixes,
    /// Every file was read to its end, so a name that was not met is not defined.
    pub is_whole: bool,
    /// No type has a fault, so the hierarchy and its features are all known.
    has_all_types: bool,
    /// Each status is a name space: a word may well be called `root`.
    by_name: [FxHashMap<String, usize>; 9],
    blocks: Vec<(Block, Span)>,
    included: FxHashSet<(PathBuf, Span)>,
    builder: Builder,
    /// The bytes of TDL so far. The builder's budget depends on them, and is renewed when they
    /// have doubled since `budgeted_size`.
    size: usize,
    budgeted_size: usize,
}

impl<'a, 'f> Loader<'a, 'f> {
    pub fn new(opener: FileOpener<'a, 'f>, config: &Config) -> Self {
        Self {
            names: Names::new(config, &mut opener.reading.diagnostics),
            builder: Builder::new(&opener.reading.sources),
            opener,
            types: Vec::new(),
            instances: Vec::new(),
            affixes: Affixes::default(),
            is_whole: true,
            has_all_types: true,
            by_name: Default::default(),
            blocks: Vec::new(),
            included: FxHashSet::default(),
            size: 0,
            budgeted_size: 0,
        }
    }

    pub fn instance(&self, name: &str, status: Status) -> Option<usize> {
        self.by_name[status as usize].get(name).copied()
    }

    pub fn load_top(&mut self, config: &Config) {
        for (span, folder) in &config.blocks {
            let text =
                self.opener.reading.sources.file_text(span.file)[..span.end as usize].to_owned();
            let mut scanner = Scanner::new(span.file, &text);
            scanner.at = span.start as usize;
            self.statements(&mut scanner, folder);
        }
        match config.word("grammar-top") {
            Some((name, span)) => self.include(self.opener.folder, name, span),
            None => self.is_whole = false,
        }
        for (name, span) in config.words("idiom-rules") {
            self.blocks.push((Block::Instances(Status::Idiom), span));
            self.include(self.opener.folder, name, span);
            self.blocks.pop();
        }
    }

    pub fn check_names(&mut self, config: &Config) {
        let types = self.has_all_types.then_some(&self.types[..]);
        let reading = &mut *self.opener.reading;
        reading.diagnostics.extend(self.names.check(config, types, &reading.sources));
    }

    fn include(&mut self, folder: &Path, name: &str, span: Span) {
        let file = self.opener.enter_included(folder, name, span);
        let Some(file) = self.opener.or_report(file) else {
            self.is_whole = false;
            return;
        };
        let block = self.blocks.last().map_or_else(Span::default, |&(_, span)| span);
        if self.included.insert((simplify(&folder.join(name)), block)) {
            self.size += file.text.len();
            if self.size > 2 * self.budgeted_size && !self.builder.is_exhausted() {
                self.builder = Builder::new(&self.opener.reading.sources);
                self.budgeted_size = self.size;
            }
            self.statements(&mut Scanner::new(file.index, &file.text), &file.folder);
        }
        self.opener.leave();
    }

    fn statements(&mut self, scanner: &mut Scanner, folder: &Path) {
        let outer = self.blocks.len();
        loop {
            if self.opener.or_report(scanner.skip()).is_none() || self.builder.is_exhausted() {
                self.is_whole = false;
                break;
            }
            let start = scanner.at;
            let result = match scanner.byte() {
                None => break,
                Some(b':') => {
                    let result = self.directive(scanner, folder, outer);
                    self.is_whole &= result.is_ok();
                    result
                }
                Some(b'%') => self.affixes.letter_set(scanner),
                Some(_) => self.definition(scanner),
            };
            if self.opener.or_report(result).is_none() {
                self.has_all_types &= !matches!(self.blocks.last(), Some((Block::Types, _)));
                // An open string or comment may have swallowed definitions.
                self.is_whole &= scanner.byte().is_some();
                scanner.recover(start);
            }
        }
        for (block, span) in self.blocks.split_off(outer) {
            let error = Diagnostic::error(span, "this block is never closed");
            if !self.builder.is_exhausted() {
                self.opener.report(error.help(format!("end it with `:end {}.`", block.keyword())));
            }
        }
    }

    /// `outer` blocks were opened by the files that include this one.
    fn directive(&mut self, scanner: &mut Scanner, folder: &Path, outer: usize) -> Parsed<()> {
        let start = scanner.at;
        match scanner.keyword(&[":begin", ":end", ":include"])? {
            ":include" => {
                let (name, span) = scanner.file_name()?;
                self.include(folder, &name, span);
            }
            ":begin" => {
                // A faulty `:begin` opens a block too, so that its `:end` draws no second error.
                let block = block(scanner);
                self.blocks
                    .push((*block.as_ref().unwrap_or(&Block::Skipped), scanner.since(start)));
                block?;
            }
            _ => {
                let kind = scanner.keyword(&[":type", ":instance"])?;
                let span = scanner.since(start);
                let Some(&(block, _)) = self.blocks[outer..].last() else {
                    return fail(span, "this `:end` has no `:begin` in its file", "");
                };
                self.blocks.pop();
                if block != Block::Skipped && kind != block.keyword() {
                    return fail(span, format!("expected `:end {}`", block.keyword()), "");
                }
            }
        }
        scanner.expect(".", "`.`")
    }

    fn definition(&mut self, scanner: &mut Scanner) -> Parsed<()> {
        let start = scanner.at;
        let (name, span) = scanner.name("a definition")?;
        let status = match self.blocks.last().copied() {
            Some((Block::Types, _)) => None,
            // PET's quick-check paths have the syntax of instances, but are not well typed.
            Some((Block::Instances(Status::Other), _)) if lower(name).starts_with("qc_") => {
                scanner.recover(start);
                return Ok(());
            }
            Some((Block::Instances(status), _)) => Some(status),
            Some((Block::Skipped, _)) => {
                scanner.recover(start);
                return Ok(());
            }
            None => {
                self.is_whole = false;
                scanner.at += scanner.rest().find("\n:begin").unwrap_or(scanner.rest().len());
                let help =
                    "put it, or its `:include`, after `:begin :type.` or `:begin :instance.`";
                return fail(span, format!("`{name}` is defined outside any block"), help);
            }
        };
        scanner.skip()?;
        let is_addendum = scanner.eat(":+");
        if scanner.eat(":<") {
            let warning = Diagnostic::warning(scanner.since(scanner.at - 2), "`:<` is deprecated");
            self.opener.report(warning.help("write `:=`"));
        } else if !is_addendum && !scanner.eat(":=") {
            self.is_whole = false;
            return scanner.expected("`:=` or `:+`");
        }
        match status {
            None => self.type_definition(scanner, name, span, is_addendum),
            Some(_) if is_addendum => {
                let help = "add the constraint to its definition, or to one of its types";
                fail(span, format!("`:+` adds to types only, and `{name}` is an instance"), help)
            }
            Some(status) => self.instance_definition(scanner, &lower(name), span, status),
        }
    }

    fn type_definition(
        &mut self,
        scanner: &mut Scanner,
        name: &str,
        span: Span,
        is_addendum: bool,
    ) -> Parsed<()> {
        let ty = if is_addendum {
            self.names.use_type(name, span, &[])
        } else {
            let (ty, first) = self.names.define_type(name, span)?;
            if let Some(first) = first {
                let help = "to add to a type, write `:+` for `:=`";
                self.opener.report(redefinition("type", name, span, first).help(help));
                for lost in self.types.extract_if(.., |each| each.ty == ty) {
                    self.names.forget(lost.span);
                }
            }
            ty
        };
        let mut constraint = self.body(scanner, span, Some(ty), is_addendum)?;
        let mut supertypes = Vec::new();
        for equation in &constraint.equations {
            match equation.value {
                Value::Type(parent) if equation.path.is_empty() => {
                    if self.names.is_string(parent) {
                        return fail(equation.span, "a string cannot be a supertype", "");
                    }
                    supertypes.push(parent);
                }
                // A conjunction puts its types before its other equations.
                _ => break,
            }
        }
        constraint.equations.drain(..supertypes.len());
        if supertypes.is_empty() && !is_addendum {
            let help = format!("name one after `:=`, if only `{}`", self.names.name(TypeId::TOP));
            return fail(span, format!("the type `{name}` has no supertype"), &help);
        }
        self.types.push(TypeDeclaration { ty, supertypes, constraint, span });
        Ok(())
    }

    fn instance_definition(
        &mut self,
        scanner: &mut Scanner,
        name: &str,
        span: Span,
        status: Status,
    ) -> Parsed<()> {
        let count = self.instances.len();
        let index = *self.by_name[status as usize].entry(name.to_owned()).or_insert(count);
        let description = Description::default();
        let instance =
            Instance { name: name.to_owned(), status, description, spelling: None, span };
        if index == count {
            self.instances.push(instance);
        } else {
            let whole = std::mem::replace(&mut self.instances[index], instance).span;
            let first = Span { end: whole.start, ..whole };
            let warning = redefinition("instance", name, span, first);
            self.opener.report(warning.help("to keep both, rename one of them"));
            self.names.forget(first);
            self.affixes.forget(index);
        }
        scanner.skip_documentation()?;
        if scanner.sees("%") {
            if status != Status::LexicalRule {
                let help = "define it after `:begin :instance :status lex-rule.`";
                return fail(scanner.ahead(1), "only a lexical rule can have an affix", help);
            }
            self.affixes.affix(scanner, index)?;
        }
        self.instances[index].description = self.body(scanner, span, None, false)?;
        self.instances[index].span = scanner.since(span.start as usize);
        Ok(())
    }

    /// What follows the operator in the definition of the type `owner`, or of an instance.
    fn body(
        &mut self,
        scanner: &mut Scanner,
        name: Span,
        owner: Option<TypeId>,
        may_be_empty: bool,
    ) -> Parsed<Description> {
        self.builder.begin();
        self.names.definition = name;
        if !(scanner.skip_documentation()? && may_be_empty && scanner.sees(".")) {
            let (names, builder) = (&mut self.names, &mut self.builder);
            let (diagnostics, tags) = (&mut self.opener.reading.diagnostics, Variables::default());
            Terms { scanner, names, builder, diagnostics, tags, owner }.conjunction(0)?;
        }
        if scanner.byte().is_none() || !scanner.sees(".") && scanner.sees_statement() {
            self.opener.report(Diagnostic::warning(name, "this definition lacks its final `.`"));
        } else {
            scanner.expect(".", "`&` or the final `.`")?;
        }
        Ok(self.builder.finish(scanner.since(name.start as usize)))
    }
}

fn redefinition(what: &str, name: &str, span: Span, first: Span) -> Diagnostic {
    let message = format!("the {what} `{name}` is defined twice, and the later definition holds");
    Diagnostic::warning(span, message).related(first, "first here")
}

impl Block {
    fn keyword(self) -> &'static str {
        if self == Self::Types { ":type" } else { ":instance" }
    }
}

/// Reads what follows `:begin`.
fn block(scanner: &mut Scanner) -> Parsed<Block> {
    if scanner.keyword(&[":type", ":instance"])? == ":type" {
        return Ok(Block::Types);
    }
    if { *scanner }.expect(":", "").is_err() {
        return Ok(Block::Instances(Status::Other));
    }
    scanner.keyword(&[":status"])?;
    scanner.skip()?;
    let (name, span) = scanner.name("a status")?;
    let known = STATUSES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
    known.map(|&(_, block)| block).ok_or_else(|| {
        let error = Diagnostic::error(span, format!("unknown status `{name}`"));
        let meant = suggest(name, STATUSES.map(|(known, _)| known));
        Box::new(with_suggestion(error, meant, "write `lex-entry`, `lex-rule` or `rule`"))
    })
}
