//! The rule of a `lexicon` statement, as text with holes for cells.

use idlp_source::text::{is_word, nfc};
use idlp_source::{Sources, Span};
use rustc_hash::FxHashMap;

use crate::idlp::lexer::{self, Gap, Kind};
use crate::idlp::syntax::Table;

/// A part of a string or a term.
pub enum Text {
    Written(String),
    /// An index into the template's columns.
    Cell(usize),
}

/// A part of the category.
pub enum Part {
    Written(Span),
    /// A cell that is read as a description, and whether it is only the value of something.
    Bare {
        column: usize,
        is_value: bool,
    },
    Quoted {
        quote: char,
        texts: Vec<Text>,
        span: Span,
    },
}

#[derive(Default)]
pub struct Template {
    /// Each name as it is first written, and where.
    pub columns: Vec<(String, Span)>,
    pub category: Vec<Part>,
    /// The category has this many of the columns, from the first on.
    pub category_columns: usize,
    pub word: Vec<Text>,
    /// Each column's index, by its key.
    indices: FxHashMap<String, usize>,
}

/// Equal for a header and the names that stand for it: `Past tense` is `$past_tense`.
pub fn key(name: &str) -> String {
    nfc(name).to_lowercase().replace([' ', '-'], "_")
}

impl Template {
    pub fn new(statement: &Table, sources: &Sources) -> Self {
        let (mut template, mother) = (Self::default(), statement.mother);
        let text = sources.text(mother);
        let tokens = lexer::tokens(mother.file, text);
        let place =
            |start, end| Span { start: mother.start + start, end: mother.start + end, ..mother };
        let mut done = 0;
        for (at, token) in tokens.iter().enumerate() {
            let (written, mut end) = (token.text(text), token.span.end);
            let part = match (token.kind, tokens.get(at + 1)) {
                (Kind::Mark('$'), Some(name)) if name.gap == Gap::None => {
                    end = name.span.end;
                    let column = template.column(name.text(text), place(token.span.start, end));
                    Part::Bare { column, is_value: at > 0 }
                }
                (Kind::String | Kind::Term, _) => {
                    let (mut inside, span) = (written.chars(), place(token.span.start, end));
                    inside.next();
                    inside.next_back();
                    let texts = template.texts(inside.as_str(), span);
                    if texts.len() == 1 {
                        continue;
                    }
                    Part::Quoted {
                        quote: if token.kind == Kind::Term { '`' } else { '"' },
                        texts,
                        span,
                    }
                }
                _ => continue,
            };
            template.category.extend([Part::Written(place(done, token.span.start)), part]);
            done = end;
        }
        template.category.push(Part::Written(place(done, text.len() as u32)));
        template.category_columns = template.columns.len();
        template.word = template.texts(&statement.word.1, statement.word.0);
        template
    }

    fn column(&mut self, name: &str, span: Span) -> usize {
        *self.indices.entry(key(name)).or_insert_with(|| {
            self.columns.push((name.to_owned(), span));
            self.columns.len() - 1
        })
    }

    /// Written text, and then a cell and more of it any number of times.
    fn texts(&mut self, mut text: &str, span: Span) -> Vec<Text> {
        let mut texts = Vec::new();
        let is_name = |text: &str, at: usize| text[at + 1..].starts_with(is_word);
        while let Some((at, _)) = text.match_indices('$').find(|&(at, _)| is_name(text, at)) {
            let rest = &text[at + 1..];
            let ends = |&(at, c): &(usize, char)| !(is_word(c) || c == '-' && is_name(rest, at));
            let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
            let column = self.column(&rest[..length], span);
            texts.extend([Text::Written(text[..at].to_owned()), Text::Cell(column)]);
            text = &rest[length..];
        }
        texts.push(Text::Written(text.to_owned()));
        texts
    }
}
