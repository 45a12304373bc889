//! What every reader starts from and gives back.

use std::io;
use std::path::{Component, Path, PathBuf};

use crate::text::line_ranges;
use crate::{DecodeError, Diagnostic, Parsed, Sources, Span, decode, fail, limits, span};

/// What was read. The grammar is fit to compile only if no diagnostic is an error.
#[derive(Clone, Debug, Default)]
pub struct Reading<G> {
    pub grammar: G,
    pub sources: Sources,
    /// In the order of their places.
    pub diagnostics: Vec<Diagnostic>,
    /// The file turned out to be in a richer notation than its name says, and was read so.
    pub changed_notation: bool,
}

/// Gives the bytes of an included file.
pub type Files<'a> = dyn FnMut(&Path) -> io::Result<Vec<u8>> + 'a;

/// The path without `.` and `dir/..`, to tell whether two are the same.
pub fn simplify(path: &Path) -> PathBuf {
    let mut parts = Vec::new();
    for part in path.components() {
        match (part, parts.last()) {
            (Component::CurDir, _) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => parts.truncate(parts.len() - 1),
            _ => parts.push(part),
        }
    }
    parts.iter().collect()
}

/// The limit that including `path` would pass, if any; an error if the file includes itself.
/// `open` is the chain of includes that leads here, and `files` counts those read so far.
pub fn include_limit(
    open: &[PathBuf],
    path: &Path,
    files: usize,
    span: Span,
) -> Parsed<Option<String>> {
    if let Some(first) = open.iter().position(|open| open == path) {
        let cycle: String = open[first..].iter().map(|p| format!("{} -> ", p.display())).collect();
        return fail(span, format!("a file includes itself: {cycle}{}", path.display()), "");
    }
    Ok(if open.len() > limits::INCLUDE_DEPTH {
        Some(format!("includes are nested deeper than the limit of {}", limits::INCLUDE_DEPTH))
    } else if files >= limits::FILES {
        Some(format!("the grammar has more files than the limit of {}", limits::FILES))
    } else {
        None
    })
}

impl<G: Default> Reading<G> {
    /// Decodes `bytes` as file 0 and calls `read`. The text of `--start` becomes a file of its own,
    /// so that errors can point into it, and `read` gets its number.
    pub fn new(
        name: &Path,
        bytes: &[u8],
        start: Option<&str>,
        without_comment: fn(&str) -> &str,
        read: impl FnOnce(&mut Self, Option<u32>),
    ) -> Self {
        let mut reading = Self::default();
        if let Err(error) = reading.add_text(name, bytes, without_comment) {
            reading.sources.add(name.display().to_string(), String::new());
            reading.diagnostics.push(Diagnostic::error(Span::default(), error.to_string()));
            return reading;
        }
        let start =
            start.map(|text| reading.sources.add("--start", text.replace(['\n', '\r'], " ")));
        read(&mut reading, start);
        reading.diagnostics.sort_by_key(|diagnostic| diagnostic.span);
        reading.diagnostics.dedup();
        reading
    }
}

impl<G> Reading<G> {
    pub fn map<H>(self, change: impl FnOnce(G) -> H) -> Reading<H> {
        let Self { grammar, sources, diagnostics, changed_notation } = self;
        Reading { grammar: change(grammar), sources, diagnostics, changed_notation }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Decodes a file, and warns if a guess at its encoding bears on more than comments.
    pub fn add_text(
        &mut self,
        name: &Path,
        bytes: &[u8],
        without_comment: fn(&str) -> &str,
    ) -> Result<u32, DecodeError> {
        let decoded = decode(bytes)?;
        let file = self.sources.add(name.display().to_string(), decoded.text);
        let text = self.sources.file_text(file);
        let mut lines = line_ranges(text).zip(1..);
        let mut guesses = decoded.legacy_lines.iter().filter_map(|&legacy| {
            let (line, _) = lines.find(|&(_, number)| number == legacy)?;
            let code = without_comment(&text[line.clone()]);
            let (at, c) = code.char_indices().find(|(_, c)| !c.is_ascii())?;
            Some(span(file, line.start + at..line.start + at + c.len_utf8()))
        });
        if let Some(first) = guesses.next() {
            let message = match guesses.count() {
                0 => "this line is not UTF-8, and was read as Windows-1252".to_owned(),
                n => format!("this line and {n} more are not UTF-8, and were read as Windows-1252"),
            };
            let help = "if the letters shown are wrong, save the file as UTF-8";
            self.diagnostics.push(Diagnostic::warning(first, message).help(help));
        }
        Ok(file)
    }
}
