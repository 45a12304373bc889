//! Tables of entries. Each distinct category of a table is written out as a text of its own, which
//! is then read like any other. Places in such a text are led back to the cells.

mod help;
mod template;

use std::borrow::Cow;
use std::ops::Range;

use idlp_grammar::builder::Builder;
use idlp_grammar::model::Stem;
use idlp_source::table::{Row, Table};
use idlp_source::text::{nfc, split_blanks};
use idlp_source::{Diagnostic, Parsed, Sources, Span, fail, span};
use rustc_hash::FxHashMap;

use self::template::{Part, Template, Text, key};
use super::lexer;
use super::parser::parse_description;
use super::syntax::{self, Description, Lexical, Shape, Statement};

pub(super) struct Tables<'a> {
    /// The grammar's files, and after them the categories.
    pub sources: Cow<'a, Sources>,
    pub filled: Vec<Filled<'a>>,
    /// The number of the grammar's own files.
    own_files: usize,
    /// Of each category.
    pieces: Vec<Vec<Piece>>,
    /// Bounds what the rows are written out to.
    budget: Builder,
}

pub(super) struct Filled<'a> {
    pub statement: &'a syntax::Table,
    /// Their numbers as files.
    pub categories: Range<u32>,
    /// Their categories count from this table's first.
    pub stems: Vec<Stem>,
}

/// A stretch of a category that was written out.
struct Piece {
    end: usize,
    origin: Span,
    kind: PieceKind,
}

#[derive(PartialEq)]
enum PieceKind {
    Copied,
    Cell,
    EmptyCell,
}

#[derive(Clone, Copy)]
struct Cell<'a> {
    text: &'a str,
    span: Span,
}

impl<'a> Tables<'a> {
    pub fn read(
        sources: &'a Sources,
        statements: &'a [(Statement, Span)],
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let (own_files, filled, pieces) = (sources.files().len(), Vec::new(), Vec::new());
        let budget = Builder::new(sources);
        let mut tables =
            Self { sources: Cow::Borrowed(sources), filled, own_files, pieces, budget };
        for (statement, span) in statements {
            if let Statement::Lexical(Lexical::Table(table)) = statement
                && !tables.budget.is_exhausted()
                && let Err(error) = tables.fill(sources, table, *span, errors)
            {
                errors.push(*error);
            }
        }
        tables
    }

    fn piece(&self, span: Span) -> Option<&Piece> {
        let pieces = &self.pieces[(span.file as usize).checked_sub(self.own_files)?];
        pieces.iter().find(|piece| piece.end > span.start as usize).or(pieces.last())
    }

    /// Takes out each empty cell with its feature, its `not`, or its place in a list or beside `|`.
    /// Says whether anything is left. Recurses no deeper than the parser did.
    pub fn drop_empty_cells(&self, description: &mut Description) -> bool {
        match &mut description.shape {
            Shape::Features(features) if features.is_empty() => {
                self.piece(description.span).is_none_or(|piece| piece.kind != PieceKind::EmptyCell)
            }
            Shape::Features(features) => {
                features.retain_mut(|(_, value)| self.drop_empty_cells(value));
                !features.is_empty()
            }
            Shape::All(parts) | Shape::AnyOf(parts) => {
                parts.retain_mut(|part| self.drop_empty_cells(part));
                !parts.is_empty()
            }
            Shape::List(items, _) => {
                items.retain_mut(|item| self.drop_empty_cells(item));
                true
            }
            Shape::Not(inner) => self.drop_empty_cells(inner),
            _ => true,
        }
    }

    /// A value such as `intr/tr` or `n/a` in a category, with what was probably meant.
    pub fn slashed_cell(&self, file: u32) -> Option<(Span, String)> {
        let (text, mut start) = (self.sources.file_text(file), 0);
        for piece in &self.pieces[file as usize - self.own_files] {
            let written = &text[start..piece.end];
            start = piece.end;
            if piece.kind == PieceKind::Cell
                && written.contains('/')
                && let Some(cell) = written.strip_prefix('(').and_then(|it| it.strip_suffix(')'))
                && let Some(help) = help::for_alternatives(cell)
            {
                return Some((piece.origin, help));
            }
        }
        None
    }

    /// The place in the grammar's own files that a span comes from.
    pub fn place(&self, span: Span) -> Span {
        match self.piece(span) {
            Some(&Piece { end, origin, kind: PieceKind::Copied }) => {
                let moved = |at: u32| origin.end - (end as u32).saturating_sub(at);
                Span { start: moved(span.start), end: moved(span.end), ..origin }
            }
            Some(piece) => piece.origin,
            None => span,
        }
    }

    pub fn relocate(&self, diagnostic: &mut Diagnostic) {
        diagnostic.span = self.place(diagnostic.span);
        for (span, _) in &mut diagnostic.related {
            *span = self.place(*span);
        }
    }

    fn fill(
        &mut self,
        sources: &Sources,
        statement: &'a syntax::Table,
        whole: Span,
        errors: &mut Vec<Diagnostic>,
    ) -> Parsed<()> {
        let Some(file) = statement.file else { return Ok(()) };
        let template = Template::new(statement, sources);
        if template.word.len() == 1 {
            let help = "write `\"$word\"` for the cell under the header `word`";
            return fail(statement.word.0, "the word names no column", help);
        }
        self.charge(sources.file_text(file).len(), whole)?;
        let (table, columns) = find_columns(&template, file, sources.file_text(file))?;
        let first = self.sources.files().len() as u32;
        let (mut stems, mut categories) = (Vec::new(), FxHashMap::<Vec<&str>, _>::default());
        for row in &table.rows {
            let cells = columns.iter().map(|&column| row.at(column, file));
            let cells: Vec<_> = cells.map(|(text, span)| Cell { text, span }).collect();
            let size = size_of::<Stem>() + size_of_val(&*cells) + length(&template.word, &cells);
            self.charge(size, whole)?;
            let spelling = table.check_width(row, file).and_then(|()| word(&template.word, &cells));
            let Ok(spelling) = spelling.map_err(|error| errors.push(*error)) else { continue };
            let texts = cells[..template.category_columns].iter().map(|cell| cell.text).collect();
            if !categories.contains_key(&texts) {
                self.charge(template.category.iter().map(|part| part.size(&cells)).sum(), whole)?;
            }
            let category = *categories.entry(texts).or_insert_with(|| {
                let added = self.add_category(&template.category, &cells, sources);
                added.map(|file| (file - first) as usize).map_err(|error| errors.push(*error)).ok()
            });
            if let Some(category) = category {
                let span = span(file, row.range.clone());
                stems.push(Stem { spelling, category, span, table: Some(whole) });
            }
        }
        if table.rows.is_empty() {
            errors.push(Diagnostic::warning(statement.name_span, "this table has no rows"));
        }
        let categories = first..self.sources.files().len() as u32;
        self.filled.push(Filled { statement, categories, stems });
        Ok(())
    }

    fn charge(&mut self, bytes: usize, span: Span) -> Parsed<()> {
        let help = "each row of a table has a copy of its statement";
        self.budget.charge(bytes, span).map_err(|error| error.help(help).into())
    }

    /// Gives its number as a file.
    fn add_category(&mut self, parts: &[Part], cells: &[Cell], sources: &Sources) -> Parsed<u32> {
        let (mut text, mut pieces) = (String::new(), Vec::new());
        for part in parts {
            let (written, origin) = match *part {
                Part::Written(origin) => {
                    text += sources.text(origin);
                    pieces.push(Piece { end: text.len(), origin, kind: PieceKind::Copied });
                    continue;
                }
                Part::Bare { column, is_value } => {
                    let origin = cells[column].span;
                    // A category cannot start with the parenthesis that keeps a cell together.
                    if !is_value {
                        text += "[] & ";
                        pieces.push(Piece { end: text.len(), origin, kind: PieceKind::EmptyCell });
                    }
                    (bare(cells[column], is_value)?, origin)
                }
                Part::Quoted { quote, ref texts, span } => {
                    let origin = cells_of(texts, cells).next().map_or(span, |cell| cell.span);
                    (quoted(quote, texts, cells)?, origin)
                }
            };
            text += written.as_deref().unwrap_or("([])");
            let kind = if written.is_some() { PieceKind::Cell } else { PieceKind::EmptyCell };
            pieces.push(Piece { end: text.len(), origin, kind });
        }
        self.pieces.push(pieces);
        Ok(self.sources.to_mut().add("", text))
    }
}

/// The table, and where it has each of the template's columns.
fn find_columns<'t>(
    template: &Template,
    file: u32,
    text: &'t str,
) -> Parsed<(Table<'t>, Vec<usize>)> {
    let keys: Vec<_> = template.columns.iter().map(|(name, _)| key(name)).collect();
    // Where a column is missing, the likeliest header serves for the message.
    let most = std::cell::Cell::new(0);
    let found = |row: &Row| {
        let named = columns_by_key(row);
        let found = keys.iter().filter(|&name| named.contains_key(name)).count();
        most.set(found.max(most.get()));
        found
    };
    let table = Table::read_all(text, |row| found(row) == keys.len())
        .or_else(|| Table::read_all(text, |row| found(row) == most.get()));
    let Some(mut table) = table else {
        return fail(span(file, 0..0), "the table is empty", "its first row names the columns");
    };
    // A table that was pasted from Markdown may still have its fence.
    table.rows.retain(|row| !row.texts().eq(["```"]));
    // In a list of words, one may well be the header's.
    if table.header.cells.len() > 1 {
        table.drop_repeated_headers();
    }
    let (header, mut columns) = (&table.header, Vec::new());
    let named = columns_by_key(header);
    for ((name, place), wanted) in template.columns.iter().zip(&keys) {
        let mut matching = named.get(wanted).into_iter().flatten().copied();
        let Some(column) = matching.next() else {
            let error = Diagnostic::error(*place, format!("the table has no column `{name}`"))
                .related(span(file, header.range.clone()), "this is its header");
            return Err(error.help(help::for_column(name, header)).into());
        };
        if let Some(second) = matching.next() {
            let place = span(file, header.cells[second].range.clone());
            return fail(place, format!("the table has two columns `{name}`"), "");
        }
        columns.push(column);
    }
    Ok((table, columns))
}

fn columns_by_key(header: &Row) -> FxHashMap<String, Vec<usize>> {
    let mut columns = FxHashMap::<_, Vec<_>>::default();
    for (column, name) in header.texts().enumerate() {
        columns.entry(key(name)).or_default().push(column);
    }
    columns
}

impl Part {
    /// About the bytes that it takes once it is filled in.
    fn size(&self, cells: &[Cell]) -> usize {
        size_of::<Piece>()
            + match self {
                Part::Written(span) => (span.end - span.start) as usize,
                Part::Bare { column, .. } => cells[*column].text.len(),
                Part::Quoted { texts, .. } => length(texts, cells),
            }
    }
}

fn length(texts: &[Text], cells: &[Cell]) -> usize {
    let length = |text: &Text| match text {
        Text::Written(text) => text.len(),
        // An empty cell takes time too.
        Text::Cell(column) => 1 + cells[*column].text.len(),
    };
    texts.iter().map(length).sum()
}

fn cells_of<'c>(texts: &[Text], cells: &[Cell<'c>]) -> impl Iterator<Item = Cell<'c>> {
    texts.iter().filter_map(|text| match text {
        Text::Cell(column) => Some(cells[*column]),
        Text::Written(_) => None,
    })
}

/// With single spaces within each cell. `None` if all its cells are empty.
fn join(texts: &[Text], cells: &[Cell], escape: fn(String) -> String) -> Option<String> {
    let spell = |text: &Text| match text {
        Text::Written(text) => text.clone(),
        Text::Cell(column) => escape(Vec::from_iter(split_blanks(cells[*column].text)).join(" ")),
    };
    cells_of(texts, cells)
        .any(|cell| !cell.text.is_empty())
        .then(|| texts.iter().map(spell).collect())
}

fn word(texts: &[Text], cells: &[Cell]) -> Parsed<Box<str>> {
    let Some(word) = join(texts, cells, |text| text) else {
        let place = cells_of(texts, cells).next().map(|cell| cell.span).unwrap_or_default();
        return fail(place, "this row has no word", "fill in the cell, or remove the row");
    };
    Ok(Vec::from_iter(split_blanks(&nfc(&word))).join(" ").into())
}

fn quoted(quote: char, texts: &[Text], cells: &[Cell]) -> Parsed<Option<String>> {
    if quote == '"' {
        let inside = join(texts, cells, |text| text.replace('\\', "\\\\").replace('"', "\\\""));
        return Ok(inside.map(|inside| format!("\"{inside}\"")));
    }
    if let Some(cell) = cells_of(texts, cells).find(|cell| cell.text.contains('`')) {
        return fail(cell.span, "a term cannot hold a backquote", "write the term without them");
    }
    Ok(join(texts, cells, |text| text).map(|inside| format!("`{inside}`")))
}

/// A cell must be one description by itself, so that it cannot change what stands around it.
fn bare(Cell { text, span }: Cell, is_value: bool) -> Parsed<Option<String>> {
    if text.is_empty() {
        return if is_value { Ok(None) } else { fail(span, "this row has no category", "") };
    }
    let help = "the cell is read as a description; for its text, put `$name` in double quotes";
    if lexer::tokens(0, text).last().is_none_or(|last| last.span.end as usize != text.len()) {
        return fail(span, "a cell cannot hold a comment", help);
    }
    // A negation reads as one only within brackets. Only one value reads in both of these ways.
    let forms = [format!("[F={text}]"), format!("[F=({text})]")];
    if let Err(error) = parse_description(0, text)
        && !(is_value && forms.iter().all(|form| parse_description(0, form).is_ok()))
    {
        let cure = help::for_alternatives(text).filter(|_| is_value);
        let help = cure.as_deref().unwrap_or(help);
        let message = error.message.replace("the statement", "the cell");
        return fail(span, format!("in this cell: {message}"), help);
    }
    Ok(Some(format!("({text})")))
}
