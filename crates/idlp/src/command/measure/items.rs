//! The items of an experiment: a table of sentences, whose other columns go into the results.

use std::path::Path;
use std::sync::Arc;

use idlp::{Error, Grammar, Options, Sentences};
use idlp_source::table::{Row, TITLE_ROWS, Table};
use idlp_source::{Diagnostic, Parsed, Sources, decode, fail, sentence_column};

use super::table::field;
use crate::command::report::{GUESSED, Message, SAVE_AS_UTF8};
use crate::files;

/// The other cells of the header and of each row are kept as they are printed, each after a tab.
#[derive(Default)]
pub struct Items {
    pub header: String,
    pub sentences: Vec<String>,
    pub cells: Vec<String>,
}

fn table(text: &str) -> Option<Table<'_>> {
    Table::read(text, |row| sentence_column(row).is_some())
}

impl Items {
    /// The table in a file, unless a line of known words comes before any header. `results` is the
    /// header that the other columns will join.
    pub fn load(
        path: &Path,
        grammar: &Grammar,
        options: &Options,
        results: &str,
    ) -> Result<Option<Self>, Error> {
        // A pipe can be read only once.
        if !path.is_file() {
            return Ok(None);
        }
        let is_known = |line: &str| {
            let tokens = grammar.tokenise(line, options);
            tokens.is_ok_and(|tokens| !tokens.is_empty() && tokens.iter().all(|t| grammar.knows(t)))
        };
        let top = Sentences::open(path)?.map_while(Result::ok).take(TITLE_ROWS);
        let top: Vec<_> = top.take_while(|line| !is_known(line)).collect();
        if table(&top.join("\n")).is_none() {
            return Ok(None);
        }
        let decoded = decode(&files::load(path)?)
            .map_err(|error| Error::file("read", path, std::io::Error::other(error)))?;
        let name = path.display().to_string();
        if let Some(line) = decoded.legacy_lines.first() {
            let place = format!("{}:{line}", idlp::printable(&name));
            Message::warning(format!("this line {GUESSED}")).at(&place).help(SAVE_AS_UTF8).print();
        }
        let mut sources = Sources::default();
        sources.add(name, decoded.text);
        let sources = Arc::new(sources);
        let items = table(sources.file_text(0)).map(|table| Self::read(&table, results));
        items.transpose().map_err(|fault: Box<Diagnostic>| Error::located([*fault], &sources))
    }

    fn read(table: &Table, results: &str) -> Parsed<Self> {
        let header = &table.header;
        let sentence = sentence_column(header).expect("a header has it");
        let mut others: Vec<_> = (0..header.cells.len()).collect();
        others.retain(|&column| column != sentence && !header.cells[column].text.is_empty());
        for (name, place) in others.iter().map(|&column| header.at(column, 0)) {
            if results.split('\t').any(|result| result == name) {
                let message = format!("the results have a column `{name}` of their own");
                return fail(place, message, "rename this one");
            }
        }
        let copied = |row: &Row| -> String {
            others.iter().map(|&column| format!("\t{}", field(row.at(column, 0).0))).collect()
        };
        let mut items = Self { header: copied(header), ..Self::default() };
        for row in &table.rows {
            table.check_width(row, 0)?;
            let (text, _) = row.at(sentence, 0);
            if !text.is_empty() {
                items.sentences.push(text.replace('\n', " "));
                items.cells.push(copied(row));
            }
        }
        Ok(items)
    }
}
