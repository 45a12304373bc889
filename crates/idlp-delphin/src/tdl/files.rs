//! Opening the files that a grammar names.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use idlp_source::text::split_at_each;
use idlp_source::{Diagnostic, Files, Parsed, Span, fail, include_limit, simplify, span};

use super::Reading;
use super::coding::add_file;

/// Opens files, adds them to the sources, and collects what is wrong with them.
pub(super) struct FileOpener<'a, 'f> {
    pub reading: &'a mut Reading,
    files: &'a mut Files<'f>,
    /// The configuration's folder, which its file names are relative to.
    pub folder: &'a Path,
    /// The chain of includes that leads to the present file.
    open: Vec<PathBuf>,
}

pub(super) struct File {
    pub index: u32,
    /// A copy, so that more sources can be added while it is read.
    pub text: String,
    pub folder: PathBuf,
}

impl<'a, 'f> FileOpener<'a, 'f> {
    pub fn new(reading: &'a mut Reading, files: &'a mut Files<'f>, folder: &'a Path) -> Self {
        Self { reading, files, folder, open: Vec::new() }
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.reading.diagnostics.push(diagnostic);
    }

    pub fn or_report<T>(&mut self, result: Parsed<T>) -> Option<T> {
        result.map_err(|error| self.report(*error)).ok()
    }

    /// Opens a file that includes no others.
    pub fn open_configured(&mut self, name: &str, span: Span) -> Option<File> {
        let file = self.enter(&self.folder.join(name), span);
        let file = self.or_report(file)?;
        self.leave();
        Some(file)
    }

    /// Opens a file that need not exist. A caller that supplies files may also refuse this one.
    pub fn open_optional(&mut self, name: &str) -> Option<File> {
        let path = self.folder.join(name);
        let simple = simplify(&path);
        let cause = match (self.files)(&path).map(|bytes| add_file(self.reading, &simple, &bytes)) {
            Ok(Ok(index)) => return Some(self.file(index, &path)),
            Ok(Err(error)) => error.to_string(),
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::Other) => {
                return None;
            }
            Err(error) => error.to_string(),
        };
        let message = format!("cannot read `{}`: {cause}", simple.display());
        self.report(Diagnostic::warning(Span::default(), message));
        None
    }

    /// Opens a file, which may not be opened again until it is left.
    pub fn enter(&mut self, path: &Path, span: Span) -> Parsed<File> {
        let simple = simplify(path);
        let files = self.reading.sources.files().len();
        let cause = match include_limit(&self.open, &simple, files, span)? {
            Some(limit) => limit,
            None => match (self.files)(path).map(|bytes| add_file(self.reading, &simple, &bytes)) {
                Ok(Ok(index)) => {
                    self.open.push(simple);
                    return Ok(self.file(index, path));
                }
                Ok(Err(error)) => error.to_string(),
                Err(error) => error.to_string(),
            },
        };
        fail(span, format!("cannot read `{}`: {cause}", simple.display()), "")
    }

    /// [Enters](Self::enter) what an `:include` names.
    pub fn enter_included(&mut self, folder: &Path, name: &str, span: Span) -> Parsed<File> {
        // In `en.v2`, what follows the dot may or may not be meant as the extension.
        let (plain, extended) = (folder.join(name), folder.join(format!("{name}.tdl")));
        match plain.extension() {
            None => self.enter(&extended, span),
            Some(extension) if extension == "tdl" => self.enter(&plain, span),
            _ => {
                self.enter(&plain, span).or_else(|error| self.enter(&extended, span).or(Err(error)))
            }
        }
    }

    fn file(&self, index: u32, path: &Path) -> File {
        let text = self.reading.sources.file_text(index).to_owned();
        File { index, text, folder: path.parent().unwrap_or(Path::new("")).to_owned() }
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }
}

impl File {
    /// Each line without its end.
    pub fn lines(&self) -> impl Iterator<Item = (&str, Span)> {
        let lines = split_at_each(&self.text, |c| c == '\n');
        lines.map(|(at, line)| (line, span(self.index, at..at + line.len())))
    }
}
