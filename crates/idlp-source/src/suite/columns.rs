//! A suite as a table, whose header names the columns.

use super::example::{after_marks, after_number, without_comment};
use super::item::{COUNT, Edit, Entry, Expected, Knows, fail_at, not_a_count};
use crate::Parsed;
use crate::table::{Cell, Row, Table};

const SENTENCE: &[&str] = &["sentence", "input", "utterance", "text", "example"];
const PARSES: &[&str] = &["count", "parse", "parsecount", "numberofparse", "reading", "expected"];
const JUDGEMENT: &[&str] =
    &["judgement", "judgment", "grammaticality", "grammatical", "acceptability", "acceptable"];
/// Columns that surely say nothing of the result.
const REMARKS: &[&str] =
    &["", "id", "no", "number", "example", "comment", "note", "gloss", "translation", "source"];

/// Ways to call a sentence good and bad.
const VERDICTS: &[[&str; 2]] = &[
    ["", "*"],
    ["ok", "*"],
    ["✓", "*"],
    ["good", "bad"],
    ["grammatical", "ungrammatical"],
    ["acceptable", "unacceptable"],
    ["yes", "no"],
    ["y", "n"],
    ["true", "false"],
    ["1", "0"],
];

pub(super) const HEADER: &str = "a table's header names `sentence`, and `count` or `judgement`";

/// Letter case, punctuation and a plural do not matter.
fn is_named(cell: &Cell, name: &str) -> bool {
    let own = cell.text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    own == name || own.strip_suffix('s') == Some(name)
}

/// The column with the earliest of these names.
fn column(header: &Row, names: &[&str]) -> Option<usize> {
    names.iter().find_map(|name| header.cells.iter().position(|cell| is_named(cell, name)))
}

fn is_remark(cell: &Cell) -> bool {
    REMARKS.iter().any(|name| is_named(cell, name))
}

/// The error for a header without results, if one of its columns might hold them.
pub(super) fn doubtful_column<T>(text: &str) -> Option<Parsed<T>> {
    let is_sentence = |cell: &Cell| cell.text.eq_ignore_ascii_case("sentence");
    let header = Table::read(text, |row| row.cells.iter().any(is_sentence))?.header;
    let cell = header.cells.iter().find(|cell| !is_sentence(cell) && !is_remark(cell))?;
    let message = format!("it is unclear whether the column `{}` holds results", cell.text);
    let help = "call it `judgement` or `count` if it does, and `note` if it does not";
    Some(fail_at(&cell.range, message, help))
}

/// The column of sentences, if this is the header of any table that has one.
pub fn sentence_column(row: &Row) -> Option<usize> {
    let sentence = column(row, SENTENCE).filter(|_| !row.is_comment())?;
    let is_alone = row.texts().filter(|text| !text.is_empty()).count() == 1;
    // `Example` alone, or `Sentences:`, is a title or a heading.
    let is_title = is_alone && !row.cells[sentence].text.eq_ignore_ascii_case("sentence");
    if is_title { None } else { Some(sentence) }
}

pub(super) fn is_header(row: &Row) -> bool {
    let Some(sentence) = sentence_column(row) else { return false };
    let is_plain_list = row.cells[sentence].text.eq_ignore_ascii_case("sentence")
        && row.cells.iter().enumerate().all(|(at, cell)| at == sentence || is_remark(cell));
    let has_results = column(row, PARSES).or(column(row, JUDGEMENT)).is_some();
    has_results || is_plain_list
}

pub(super) struct Columns<'a> {
    table: &'a Table<'a>,
    sentence: usize,
    count: Option<usize>,
    judgement: Option<usize>,
    /// How this table calls a sentence good and bad, if it ever does.
    verdicts: [Option<&'a str>; 2],
}

impl<'a> Columns<'a> {
    pub fn new(table: &'a Table<'a>) -> Parsed<Self> {
        let cells = &table.header.cells;
        let found = [SENTENCE, PARSES, JUDGEMENT].map(|names| column(&table.header, names));
        for at in found.into_iter().flatten() {
            let name = &cells[at].text;
            if let Some(twin) = cells[at + 1..].iter().find(|c| c.text.eq_ignore_ascii_case(name)) {
                return fail_at(
                    &twin.range,
                    format!("two columns are called `{name}`"),
                    "rename one",
                );
            }
        }
        let [sentence, count, judgement] = found;
        let verdicts = [Expected::AtLeastOne, Expected::NoParse].map(|meaning| {
            let cells = table.rows.iter().filter_map(|row| row.cells.get(judgement?));
            cells.map(|cell| &*cell.text).find(|text| verdict(text).as_ref() == Some(&meaning))
        });
        Ok(Self { table, sentence: sentence.expect("a header has it"), count, judgement, verdicts })
    }

    /// A count outranks a judgement. A row without a sentence may be a heading or a total.
    pub fn read(&self, row: &Row, knows: Knows) -> Parsed<Option<Entry>> {
        self.table.check_width(row, 0)?;
        let [sentence, count, judgement] = [Some(self.sentence), self.count, self.judgement]
            .map(|at| row.cells.get(at?).filter(|cell| !cell.text.is_empty()));
        let is_total =
            || row.cells.iter().any(|cell| is_named(cell, "total") || is_named(cell, "sum"));
        if sentence.is_none() && (count.or(judgement).is_none() || is_total()) {
            return Ok(None);
        }
        let nothing = Cell { text: "".into(), range: row.range.start..row.range.start };
        let mut entry = example(sentence.unwrap_or(&nothing), knows);
        let is_starred = entry.expected == Expected::NoParse;
        if let Some(cell) = judgement {
            entry.expected = judged(cell, entry.expected)?;
        }
        if let Some(cell) = count {
            entry.expected = counted(cell)?;
        }
        if let Some(at) = self.count {
            entry.edits = vec![self.edit(row, at, COUNT)];
        } else if let Some(at) = self.judgement {
            if !is_starred {
                entry.edits.clear();
            }
            let old = judgement.map_or("", |cell| &cell.text);
            let side = usize::from(entry.expected == Expected::AtLeastOne);
            let pair = VERDICTS.iter().find(|pair| pair[1 - side].eq_ignore_ascii_case(old));
            let new = self.verdicts[side].unwrap_or(pair.unwrap_or(&VERDICTS[0])[side]);
            // A row with neither a sentence nor a judgement would no longer be an item.
            let new = if new.is_empty() && sentence.is_none() { "ok" } else { new };
            entry.edits.push(self.edit(row, at, new));
        }
        Ok(Some(entry))
    }

    /// Writes into a cell, which a short row may not have yet.
    fn edit(&self, row: &Row, at: usize, text: &str) -> Edit {
        if let Some(cell) = row.cells.get(at) {
            return Edit { range: cell.range.clone(), text: text.into() };
        }
        let separators = self.table.separator.to_string().repeat(at + 1 - row.cells.len());
        Edit { range: row.range.end..row.range.end, text: separators + text }
    }
}

/// The sentence of a cell, with the edit that gives or takes its star.
fn example(cell: &Cell, knows: Knows) -> Entry {
    let text = without_comment(&cell.text, knows);
    let mut rest = after_number(text);
    let (mut expected, mut sentence) = after_marks(rest);
    // As in a line, known words are words, except for a star at the start.
    if sentence.is_empty() || (sentence != text && !text.starts_with('*') && knows(text)) {
        (rest, expected, sentence) = (text, Expected::AtLeastOne, text);
    }
    // No quote comes before the sentence, so offsets into the cell hold for the file too.
    let [start, end] = [rest, sentence].map(|tail| cell.range.start + text.len() - tail.len());
    let star = if expected == Expected::NoParse { "" } else { "*" };
    let edits = vec![Edit { range: start..end, text: star.into() }];
    Entry { start, expected, sentence: sentence.replace('\n', " "), edits }
}

fn verdict(text: &str) -> Option<Expected> {
    let is_on = |side: usize| VERDICTS.iter().any(|pair| pair[side].eq_ignore_ascii_case(text));
    match after_marks(text) {
        (expected, "") => Some(expected),
        _ if is_on(0) => Some(Expected::AtLeastOne),
        _ if is_on(1) => Some(Expected::NoParse),
        _ => None,
    }
}

/// `marked` is what the marks in the sentence's own cell say.
fn judged(cell: &Cell, marked: Expected) -> Parsed<Expected> {
    let (fault, help) = match verdict(&cell.text) {
        Some(own) if marked == Expected::AtLeastOne || marked == own => return Ok(own),
        Some(_) => ("disagrees with the mark before the sentence", "remove one of the two"),
        None => ("is not a judgement", "write `ok` or nothing, `*`, or `?`, `??`, `#` or `%`"),
    };
    fail_at(&cell.range, format!("`{}` {fault}", cell.text), help)
}

fn counted(cell: &Cell) -> Parsed<Expected> {
    // A column of decimals has `2.0` or `2,00`, but `2.000` may be two thousand.
    let whole = [".0", ",0", ".00", ",00"].iter().find_map(|end| cell.text.strip_suffix(end));
    let is_word = !cell.text.contains(|c: char| c.is_ascii_digit());
    Expected::from_count(&whole.unwrap_or(&cell.text).to_lowercase())
        .or_else(|| verdict(&cell.text).filter(|_| is_word))
        .map_or_else(|| not_a_count(&cell.range, &cell.text), Ok)
}
