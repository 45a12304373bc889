//! Test suites: sentences, each with the number of parses it should have.

mod columns;
mod example;
mod item;
mod lines;
mod profile;

use std::path::Path;

use self::columns::Columns;
use self::item::{COUNT, Edit, Entry, Knows, fail_at};
use crate::table::Table;
use crate::{Diagnostic, Parsed, Sources, Span, decode, limits, span};

pub use self::columns::sentence_column;
pub use self::item::{Expected, Item};
pub use self::profile::Profile;

#[derive(Clone, Debug)]
pub struct Suite {
    bytes: Vec<u8>,
    items: Vec<Item>,
    /// For each item, what changes if it no longer holds.
    edits: Vec<Vec<Edit>>,
}

impl Suite {
    /// Reads a suite, or renders all its errors.
    pub fn read(
        name: impl AsRef<Path>,
        bytes: &[u8],
        knows: Option<Knows>,
    ) -> Result<Self, String> {
        let mut sources = Sources::default();
        Self::read_into(&mut sources, name.as_ref(), bytes, knows).map_err(|errors| {
            errors.iter().map(|error| sources.render(error, false) + "\n").collect()
        })
    }

    /// Reads a suite, and adds its text to the sources that the errors point into.
    ///
    /// `knows` tells whether a grammar knows every word of a sentence. Without it, all that follows
    /// a count or a star is taken for words, and only a `.csv` or `.tsv` file can be a table.
    pub fn read_into(
        sources: &mut Sources,
        name: &Path,
        bytes: &[u8],
        knows: Option<Knows>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let extension = name.extension().unwrap_or_default().to_ascii_lowercase();
        let name = name.display().to_string();
        let decoded = decode(bytes).map_err(|error| {
            let file = sources.add(&name, String::new());
            vec![Diagnostic::error(span(file, 0..0), error.to_string())]
        })?;
        let file = sources.add(name, decoded.text);
        let text = sources.file_text(file);
        let mut suite = Self { bytes: bytes.into(), items: vec![], edits: vec![] };
        let mut errors = Vec::new();
        for entry in entries(text, extension == "csv" || extension == "tsv", knows) {
            match entry {
                Ok(Entry { start, expected, sentence, edits }) => {
                    let line = sources.location(span(file, start..start)).line;
                    let is_legacy = decoded.legacy_lines.binary_search(&line).is_ok();
                    suite.items.push(Item { line, expected, sentence, is_legacy });
                    suite.edits.push(edits);
                }
                Err(error) => {
                    errors.push(Diagnostic { span: Span { file, ..error.span }, ..*error })
                }
            }
        }
        if errors.is_empty() { Ok(suite) } else { Err(errors) }
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The file with a new count for each item that has one in `counts`. Items that still hold,
    /// and every byte that is not a count or a judgement, stay as they are.
    pub fn updated(&self, counts: &[Option<String>]) -> Vec<u8> {
        let mut changes = Vec::new();
        for ((item, edits), count) in self.items.iter().zip(&self.edits).zip(counts) {
            let Some(count) = count else { continue };
            if item.expected.is_outdated_by(count) {
                changes
                    .extend(edits.iter().map(|e| (e.range.clone(), e.text.replace(COUNT, count))));
            }
        }
        changes.sort_by_key(|(range, _)| range.start);
        decode::edited(&self.bytes, &changes).expect("these bytes were decoded before")
    }
}

fn entries(text: &str, is_named_table: bool, knows: Option<Knows>) -> Vec<Parsed<Entry>> {
    let lines = || lines::item_lines(text);
    if let Some((start, line)) = lines().find(|(_, line)| line.len() > limits::LINE_LENGTH) {
        let message =
            format!("this line is longer than the limit of {} bytes", limits::LINE_LENGTH);
        return vec![fail_at(&(start..start + line.len()), message, "shorten it")];
    }
    let is_table = |table: &Table| {
        let Some(knows) = knows else { return is_named_table };
        // What looks like a title or a header may be a sentence, or a comment above one. Only
        // a row is filled up with separators.
        let above = lines().take_while(|&(start, _)| start < table.header.range.start).count();
        let mut top = lines().take(above + 1).filter(|(_, line)| !line.ends_with(table.separator));
        !top.any(|(_, line)| lines::is_plain(line, knows))
    };
    if let Some(table) = Table::read(text, columns::is_header).filter(is_table) {
        let knows = knows.unwrap_or(&|_| false);
        return match Columns::new(&table) {
            Ok(columns) => {
                table.rows.iter().filter_map(|row| columns.read(row, knows).transpose()).collect()
            }
            Err(fault) => vec![Err(fault)],
        };
    }
    if is_named_table
        && let Some(knows) = knows
        && let Some((start, line)) = lines().find(|(_, line)| line.contains(['\t', ',', ';', '|']))
        && !lines().any(|(_, line)| lines::is_plain(line, knows))
    {
        let range = start..start + line.len();
        let no_header = || fail_at(&range, "this table has no header", columns::HEADER);
        return vec![columns::doubtful_column(text).unwrap_or_else(no_header)];
    }
    lines().filter_map(|(start, line)| lines::read(start, line, knows).transpose()).collect()
}
