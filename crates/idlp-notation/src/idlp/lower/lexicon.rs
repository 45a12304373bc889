//! Tables, lexical rules, split tokens and patterns.

use idlp_fs::{Kind, TypeId};
use idlp_grammar::model::{
    Content, Daughter, LexicalRule, Metarule, Rule, RulePattern, Spelling, Split, Stem,
    TokenPattern, Value,
};
use idlp_source::spelling::Piece;
use idlp_source::text::nfc;
use idlp_source::{Diagnostic, Parsed, Span, fail, limits};
use regex_automata::meta::Regex;
use regex_syntax::hir::{Hir, Look};

use super::marks::IN_RULES;
use super::{Lowering, series};
use crate::idlp::lexer::normalise;
use crate::idlp::parser::parse_description;
use crate::idlp::syntax::{self, Lexical};
use crate::idlp::table::{Filled, Tables};

const REPEATS: &str = "a count such as `{100}` copies what it repeats; `+` does not";

impl Lowering<'_> {
    pub(super) fn lexical(&mut self, statement: &Lexical, span: Span) -> Parsed<()> {
        match statement {
            Lexical::Table(_) => {}
            Lexical::Split(pair) if !pair.to.contains(&Piece::Letter(' ')) => {
                return fail(span, "this splits nothing", "put a space between the pieces");
            }
            Lexical::Split(pair) => {
                let text = self.sources.text(span).to_owned();
                self.grammar.lexicon.splits.push(Split { pair: pair.clone(), text, span });
            }
            Lexical::Rule { name, input, output, spellings } => {
                let number = self.grammar.lexicon.rules.len() + 1;
                if number > limits::LEXICAL_RULES {
                    let limit = limits::LEXICAL_RULES;
                    return fail(span, format!("a grammar has at most {limit} lexical rules"), "");
                }
                let name = name.map_or(format!("lex{number}"), |name| self.name(name).into_owned());
                let pattern = self.over_any_word(input)?;
                self.forbid_open_terms(&pattern.rule.mother, "the left side of a lexical rule");
                let result = self.over_any_word(output)?;
                let spellings = spellings.iter().map(|each| self.spelling(each, &pattern.rule));
                let spellings = spellings.collect::<Parsed<_>>()?;
                let metarule = Metarule { name, pattern, result, references: Vec::new(), span };
                self.grammar.lexicon.rules.push(LexicalRule { metarule, spellings });
            }
        }
        Ok(())
    }

    /// `category -> ...`
    fn over_any_word(&mut self, category: &syntax::Description) -> Parsed<RulePattern> {
        let (mother, span) = (self.category(category)?, category.span);
        if self.variables.names.iter().any(|variable| variable.name.ends_with('*')) {
            return fail(span, "a lexical rule cannot have a series such as `?a*`", "");
        }
        let rule =
            Rule { mother, variables: self.variables.names.clone(), span, ..Rule::default() };
        Ok(RulePattern { rule, rest: Some(0) })
    }

    fn spelling(&mut self, spelling: &syntax::Spelling, input: &Rule) -> Parsed<Spelling> {
        let span = match spelling {
            syntax::Spelling::Pair(pair) => return Ok(Spelling::Pair(pair.clone())),
            syntax::Spelling::Variable(span) => *span,
        };
        let text = self.sources.text(span);
        let variable = Value::Variable(self.variables.named(normalise(&text[1..])));
        match input.mother.equations.iter().find(|equation| equation.value == variable) {
            Some(equation) => Ok(Spelling::Value(equation.path.clone())),
            None => fail(span, format!("the left side has no `{text}`"), ""),
        }
    }

    /// The word that stands for a pattern.
    pub(super) fn token_pattern(&mut self, slashes: Span, is_for_unknown: bool) -> Parsed<TypeId> {
        let written = self.sources.text(slashes);
        let text = nfc(&written[1..written.len() - 1]);
        let name = format!("{}/{text}/", if is_for_unknown { "unknown " } else { "" });
        if let Some(word) = self.grammar.vocabulary.find_type(Kind::Constant, &name) {
            return Ok(word);
        }
        if text.len() > limits::PATTERN_LENGTH {
            let limit = limits::PATTERN_LENGTH;
            let message = format!("this pattern is longer than the limit of {limit} bytes");
            return fail(slashes, message, "write a list of words as entries, or as a table");
        }
        let (place, cause) = match regex_syntax::parse(&text) {
            Ok(inner) => {
                let whole = Hir::concat(vec![Hir::look(Look::Start), inner, Hir::look(Look::End)]);
                let Ok(regex) = Regex::builder().build_from_hir(&whole) else {
                    let message =
                        "this pattern is too large: compiled, it is over the limit of 10 MB";
                    return fail(slashes, message, REPEATS);
                };
                self.builder.charge(regex.memory_usage(), slashes).map_err(|e| e.help(REPEATS))?;
                let word = self.grammar.vocabulary.intern_type(Kind::Constant, &name);
                let pattern = TokenPattern { word, regex, is_for_unknown, span: slashes };
                self.grammar.lexicon.patterns.push(pattern);
                return Ok(word);
            }
            Err(regex_syntax::Error::Parse(error)) => {
                (Some(*error.span()), error.kind().to_string())
            }
            Err(regex_syntax::Error::Translate(error)) => {
                (Some(*error.span()), error.kind().to_string())
            }
            Err(other) => (None, other.to_string()),
        };
        // Where normalising has moved the offsets, the error points at the whole pattern.
        let span = place.filter(|_| written.contains(&*text)).map_or(slashes, |place| {
            let [start, end] =
                [place.start, place.end].map(|at| slashes.start + 1 + at.offset as u32);
            Span { start, end, ..slashes }
        });
        fail(span, format!("this pattern is faulty: {cause}"), "")
    }

    /// They come last, so that the grammar's own vocabulary can go without the names in their cells.
    pub(super) fn tables(&mut self, tables: &Tables) {
        if tables.filled.is_empty() {
            return;
        }
        let own = self.grammar.vocabulary.clone();
        for table in &tables.filled {
            let first = self.grammar.lexicon.categories.len();
            for file in table.categories.clone() {
                let entry = self.attempt(|lowering| {
                    if own.find_feature("SLASH").is_none() {
                        lowering.doubt_slash(tables, file)?;
                    }
                    lowering.row_category(tables, table, file)
                });
                self.grammar.lexicon.categories.push(entry.unwrap_or_default());
            }
            let stems = table.stems.iter().cloned();
            let stems = stems.map(|stem| Stem { category: first + stem.category, ..stem });
            self.grammar.lexicon.stems.extend(stems);
        }
        self.grammar.lexicon.vocabulary =
            Some(std::mem::replace(&mut self.grammar.vocabulary, own));
    }

    /// In a grammar without slash categories, the `/` in a cell is hardly meant as one.
    fn doubt_slash(&mut self, tables: &Tables, file: u32) -> Parsed<()> {
        let Some((cell, help)) = tables.slashed_cell(file) else { return Ok(()) };
        let message = "`/` makes a slash category, but the grammar has no feature `SLASH`";
        if self.typed {
            return fail(cell, message, &help);
        }
        self.diagnostics.push(Diagnostic::warning(cell, message).help(help));
        Ok(())
    }

    fn row_category(&mut self, tables: &Tables, table: &Filled, file: u32) -> Parsed<Rule> {
        let mut written = parse_description(file, self.sources.file_text(file))?;
        tables.drop_empty_cells(&mut written);
        let mut mother = self.allowing(IN_RULES, |lowering| lowering.category(&written))?;
        for equation in &mut mother.equations {
            equation.span = tables.place(equation.span);
        }
        let (span, content) = (table.statement.word.0, Content::Word(TypeId::STRING));
        mother.span = table.statement.mother;
        let mut entry = Rule {
            label: table.statement.label.map(|label| self.name(label).into_owned()),
            mother,
            daughters: vec![Daughter::plain(content, span)],
            variables: std::mem::take(&mut self.variables.names),
            probability: table.statement.weight,
            span,
            ..Rule::default()
        };
        series::mark(&mut entry)?;
        Ok(entry)
    }
}
