//! Gathering the statements of a file and of those it includes.

use std::path::{Path, PathBuf};

use idlp_source::{Diagnostic, Files, Parsed, Span, fail, include_limit, simplify};
use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::parse;
use super::syntax::{Lexical, Statement};
use crate::{Notation, Reading};

#[derive(Default)]
pub(super) struct Program {
    /// A file's own statements come before those that it includes, so that an included lexicon
    /// does not supply the first rule.
    pub statements: Vec<(Statement, Span)>,
    /// A file could not be read, so any name may be declared.
    pub incomplete: bool,
}

pub(super) fn load(reading: &mut Reading, path: &Path, files: &mut Files<'_>) -> Program {
    let (program, seen, tables) = Default::default();
    let mut loader = Loader { reading, files, program, seen, tables, open: Vec::new() };
    loader.load(0, path);
    loader.program
}

struct Loader<'a, 'f> {
    reading: &'a mut Reading,
    files: &'a mut Files<'f>,
    program: Program,
    seen: FxHashSet<PathBuf>,
    /// The file of each table, which many statements may name.
    tables: FxHashMap<PathBuf, Result<u32, String>>,
    /// The chain of includes that leads to the present file.
    open: Vec<PathBuf>,
}

impl Loader<'_, '_> {
    fn load(&mut self, file: u32, path: &Path) {
        self.seen.insert(simplify(path));
        self.open.push(simplify(path));
        let (mut includes, first) = (Vec::new(), self.program.statements.len());
        let Reading { sources, diagnostics, .. } = self.reading;
        parse(file, sources.file_text(file), diagnostics, |statement| match statement {
            (Statement::Include(path, span), _) => includes.push((path, span)),
            statement => self.program.statements.push(statement),
        });
        let folder = path.parent().unwrap_or(Path::new(""));
        self.read_tables(folder, first);
        for (name, span) in includes {
            if let Err(error) = self.include(&folder.join(name), span) {
                self.reading.diagnostics.push(*error);
                self.program.incomplete = true;
            }
        }
        self.open.pop();
    }

    /// Reads the files of the `lexicon` statements from this index on.
    fn read_tables(&mut self, folder: &Path, first: usize) {
        for (statement, _) in &mut self.program.statements[first..] {
            let Statement::Lexical(Lexical::Table(table)) = statement else { continue };
            let path = folder.join(&table.name);
            let file = self.tables.entry(simplify(&path)).or_insert_with(|| {
                let bytes = (self.files)(&path).map_err(|error| error.to_string())?;
                self.reading.add_text(&path, &bytes, |line| line).map_err(|e| e.to_string())
            });
            match file {
                Ok(file) => table.file = Some(*file),
                Err(cause) => {
                    let message = format!("cannot read the table `{}`: {cause}", path.display());
                    self.reading.diagnostics.push(Diagnostic::error(table.name_span, message));
                }
            }
        }
    }

    fn include(&mut self, path: &Path, span: Span) -> Parsed<()> {
        let simple = simplify(path);
        let limit = include_limit(&self.open, &simple, self.seen.len(), span)?;
        if self.seen.contains(&simple) {
            return Ok(());
        }
        match limit.map_or_else(|| self.add_file(path), Err) {
            Ok(file) => self.load(file, path),
            Err(cause) => {
                return fail(span, format!("cannot include `{}`: {cause}", path.display()), "");
            }
        }
        Ok(())
    }

    fn add_file(&mut self, path: &Path) -> Result<u32, String> {
        if Notation::from_path(path).is_some_and(|notation| notation != Notation::Idlp) {
            return Err("only files in the .idlp notation can be included".to_owned());
        }
        let bytes = (self.files)(path).map_err(|error| error.to_string())?;
        self.reading.add_text(path, &bytes, super::without_comment).map_err(|e| e.to_string())
    }
}
