//! The `.idlp` notation: tokens, a syntax tree for each file, then the model for all of them.

mod include;
mod lexer;
mod lower;
mod parser;
mod syntax;

use std::path::Path;

pub use self::lexer::is_name;
use crate::Reading;
use crate::reading::Files;

pub(crate) fn without_comment(line: &str) -> &str {
    &line[..lexer::tokens(0, line).last().map_or(0, |token| token.span.end as usize)]
}

/// Reads file 0, which is at `path`, and then the file `start` as the start category.
pub(crate) fn read(reading: &mut Reading, path: &Path, start: Option<u32>, files: &mut Files<'_>) {
    let program = include::load(reading, path, files);
    let start = start.and_then(|file| {
        let start = parser::parse_description(file, reading.sources.file_text(file));
        start.map_err(|error| reading.diagnostics.push(*error)).ok()
    });
    let Reading { grammar, sources, diagnostics, .. } = reading;
    *grammar = lower::lower(sources, &program, start.as_ref(), diagnostics);
}
