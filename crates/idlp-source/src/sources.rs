//! The files of one grammar, and places in them.

use std::fmt;
use std::ops::Range;
use std::sync::OnceLock;

use crate::Span;

/// The files that [`Span::file`] indexes.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

/// Lines and columns count from 1; columns count characters.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    pub file: String,
    pub line: usize,
    pub column: usize,
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    text: String,
    index: OnceLock<Index>,
}

#[derive(Clone, Debug)]
struct Index {
    line_starts: Vec<usize>,
    /// The characters before each block, so that a column in a huge line is cheap.
    characters: Vec<usize>,
}

const BLOCK: usize = 1024;

fn count_characters(bytes: &[u8]) -> usize {
    if bytes.is_ascii() {
        return bytes.len();
    }
    bytes.iter().filter(|&&byte| byte & 0xc0 != 0x80).count()
}

impl File {
    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let bytes = self.text.as_bytes();
            let mut line_starts = vec![0];
            line_starts.extend(memchr::memchr_iter(b'\n', bytes).map(|end| end + 1));
            let mut characters = vec![0];
            for (index, block) in bytes.chunks(BLOCK).enumerate() {
                characters.push(characters[index] + count_characters(block));
            }
            Index { line_starts, characters }
        })
    }

    fn characters_before(&self, offset: usize) -> usize {
        let rest = &self.text.as_bytes()[offset - offset % BLOCK..offset];
        self.index().characters[offset / BLOCK] + count_characters(rest)
    }

    /// The number of the line that holds `offset`.
    fn line_at(&self, offset: usize) -> usize {
        self.index().line_starts.partition_point(|&start| start <= offset)
    }

    fn line(&self, number: usize) -> Range<usize> {
        let starts = &self.index().line_starts;
        starts[number - 1]..starts.get(number).map_or(self.text.len(), |next| next - 1)
    }
}

pub fn span(file: u32, range: Range<usize>) -> Span {
    Span { file, start: range.start as u32, end: range.end as u32 }
}

impl Sources {
    /// Adds a file, and returns its number.
    pub fn add(&mut self, name: impl Into<String>, text: String) -> u32 {
        self.files.push(File { name: name.into(), text, index: OnceLock::new() });
        self.files.len() as u32 - 1
    }

    /// The name and the text of each file.
    pub fn files(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.files.iter().map(|file| (&*file.name, &*file.text))
    }

    pub fn location(&self, span: Span) -> Location {
        let Some(file) = self.files.get(span.file as usize) else {
            return Location { file: String::new(), line: 1, column: 1 };
        };
        let offset = file.text.len().min(span.start as usize);
        let line = file.line_at(offset);
        let column = file.characters_before(offset) - file.characters_before(file.line(line).start);
        Location { file: file.name.clone(), line, column: column + 1 }
    }

    /// Empty for a span that is not of these files.
    pub fn text(&self, span: Span) -> &str {
        let file = self.files.get(span.file as usize);
        file.and_then(|file| file.text.get(span.start as usize..span.end as usize)).unwrap_or("")
    }

    pub fn file_text(&self, file: u32) -> &str {
        &self.files[file as usize].text
    }

    pub fn line_span(&self, file: u32, line: usize) -> Span {
        span(file, self.files[file as usize].line(line))
    }

    /// The line where the span starts: before the span, within it and after it.
    pub(crate) fn split_line(&self, span: Span) -> Option<[&str; 3]> {
        let file = self.files.get(span.file as usize).filter(|file| !file.text.is_empty())?;
        let start = span.start as usize;
        let line = file.line(file.line_at(start));
        let end = line.end.min(span.end as usize).max(start);
        let part = |range| file.text.get(range);
        Some([part(line.start..start)?, part(start..end)?, part(end..line.end)?])
    }
}
