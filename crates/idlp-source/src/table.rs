//! Tables as spreadsheets save them, with the place of each cell.
//!
//! The `csv` crate tells no cell's place, which errors and rewriting need, and it drops the quotes
//! of a cell such as `"Go" she said`, which files with tabs leave unescaped.

use std::borrow::Cow;
use std::ops::Range;

use crate::text::is_padding;
use crate::{Parsed, Span, fail, span};

const SEPARATORS: [char; 4] = ['\t', ',', ';', '|'];

/// The header is among this many rows that are not empty.
pub const TITLE_ROWS: usize = 50;

/// The rows from the header on. What stands above it is a title.
pub struct Table<'a> {
    pub header: Row<'a>,
    /// Without empty rows and comments.
    pub rows: Vec<Row<'a>>,
    pub separator: char,
}

pub struct Row<'a> {
    pub cells: Vec<Cell<'a>>,
    /// Its bytes in the text, without the line end.
    pub range: Range<usize>,
}

pub struct Cell<'a> {
    /// Without quotes and padding.
    pub text: Cow<'a, str>,
    /// The bytes that spell `text`.
    pub range: Range<usize>,
}

impl<'a> Table<'a> {
    /// Reads a [decoded](crate::decode) text. The separator is the one that gives the first header,
    /// or else the widest.
    pub fn read(text: &'a str, is_header: impl Fn(&Row) -> bool) -> Option<Self> {
        let mut table = Self::read_all(text, is_header)?;
        table.drop_repeated_headers();
        Some(table)
    }

    pub fn drop_repeated_headers(&mut self) {
        self.rows.retain(|row| !row.texts().eq(self.header.texts()));
    }

    /// The same, but with any rows that repeat the header.
    pub fn read_all(text: &'a str, is_header: impl Fn(&Row) -> bool) -> Option<Self> {
        let headers = SEPARATORS.into_iter().filter_map(|separator| {
            let header = rows(text, 0, separator).take(TITLE_ROWS).find(&is_header)?;
            Some((header, separator))
        });
        let (header, separator) = headers.min_by_key(|(header, _)| {
            (header.range.start, std::cmp::Reverse(header.cells.len()))
        })?;
        let rows =
            rows(text, header.range.end + 1, separator).filter(|row| !row.is_comment()).collect();
        Some(Self { header, rows, separator })
    }

    /// Fails if a row has text to the right of the header's last cell.
    pub fn check_width(&self, row: &Row, file: u32) -> Parsed<()> {
        let mut extra = row.cells.iter().skip(self.header.cells.len());
        let Some(cell) = extra.find(|cell| !cell.text.is_empty()) else { return Ok(()) };
        let help = "a cell that holds the separator stands in double quotes";
        fail(span(file, cell.range.clone()), "this cell is under no header", help)
    }
}

impl Row<'_> {
    /// The text in a column, and its place. Editors drop the empty cells at the end of a line.
    pub fn at(&self, column: usize, file: u32) -> (&str, Span) {
        match self.cells.get(column) {
            Some(cell) => (&cell.text, span(file, cell.range.clone())),
            None => ("", span(file, self.range.end..self.range.end)),
        }
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(|cell| &*cell.text)
    }

    /// A `#` alone, or before a number, is data.
    pub fn is_comment(&self) -> bool {
        let rest = self.cells[0].text.strip_prefix("# ");
        rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit()))
    }
}

fn rows(text: &str, mut at: usize, separator: char) -> impl Iterator<Item = Row<'_>> {
    let all = std::iter::from_fn(move || {
        let (start, mut cells) = (at, Vec::new());
        while at <= text.len() {
            let (cell, end) =
                quoted_cell(text, at, separator).unwrap_or_else(|| plain_cell(text, at, separator));
            cells.push(cell);
            at = end + 1;
            if !text[end..].starts_with(separator) {
                return Some(Row { cells, range: start..end });
            }
        }
        None
    });
    all.filter(|row| row.texts().any(|text| !text.is_empty()))
}

/// A cell, and the offset of the separator or line end after it.
fn plain_cell(text: &str, start: usize, separator: char) -> (Cell<'_>, usize) {
    let end = text[start..].find([separator, '\n']).map_or(text.len(), |length| start + length);
    let range = trimmed(text, start..end);
    (Cell { text: text[range.clone()].into(), range }, end)
}

/// A cell as RFC 4180 quotes it. Any other use of quotes is part of the cell's text.
fn quoted_cell(text: &str, start: usize, separator: char) -> Option<(Cell<'_>, usize)> {
    let pads = |c| c != separator && c != '\n' && is_padding(c);
    let inside = text[start..].trim_start_matches(pads).strip_prefix('"')?;
    let mut after = inside.split_once('"')?.1;
    while let Some(rest) = after.strip_prefix('"') {
        after = rest.split_once('"')?.1;
    }
    let rest = after.trim_start_matches(pads);
    if !rest.is_empty() && !rest.starts_with([separator, '\n']) {
        return None;
    }
    let range = trimmed(text, text.len() - inside.len()..text.len() - after.len() - 1);
    let cell = Cell { text: text[range.clone()].replace("\"\"", "\"").into(), range };
    Some((cell, text.len() - rest.len()))
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let rest = text[range.clone()].trim_start_matches(is_padding);
    let start = range.end - rest.len();
    start..start + rest.trim_end_matches(is_padding).len()
}
