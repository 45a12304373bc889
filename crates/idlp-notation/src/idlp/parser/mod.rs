//! From the tokens of one statement to its syntax tree.

mod description;
mod domains;
mod gpsg;
mod group;
mod labels;
mod lexicon;
mod rule;
mod statement;

use idlp_source::text::{quote_character, straight};
use idlp_source::{Diagnostic, Parsed, Span, check_nesting, fail};

use super::lexer::{self, Gap, Kind, Token};
use super::syntax::{Description, Statement};

const INDENTED: &str = "an indented line goes on with the statement before it";

/// Gives `add` the statements of a file, each with its span, and with one error at most for each.
pub(super) fn parse(
    file: u32,
    text: &str,
    diagnostics: &mut Vec<Diagnostic>,
    add: impl FnMut((Statement, Span)),
) {
    let tokens = lexer::tokens(file, text);
    let parse = |tokens: &[Token]| {
        let result = Parser::new(file, text, tokens, diagnostics).statement();
        let statement = result.unwrap_or_else(|error| {
            diagnostics.push(*error);
            let keyword = lexer::keyword(tokens, text);
            let declares = matches!(keyword, Some("type" | "alias")) || !lexer::has_arrow(tokens);
            let names = tokens.iter().filter(|token| declares && token.kind == Kind::Name);
            let names = names.map(|token| token.span).collect();
            Statement::Broken { names, is_type: keyword == Some("type") }
        });
        (statement, Span { end: tokens[tokens.len() - 1].span.end, ..tokens[0].span })
    };
    lexer::statements(&tokens, text).into_iter().map(parse).for_each(add);
}

/// Parses a text that is one description.
pub(super) fn parse_description(file: u32, text: &str) -> Parsed<Description> {
    sole_description(file, text, &lexer::tokens(file, text))
}

pub(super) fn parse_value(file: u32, text: &str) -> Parsed<Description> {
    sole_description(file, text, &lexer::value_tokens(file, text))
}

fn sole_description(file: u32, text: &str, tokens: &[Token]) -> Parsed<Description> {
    let mut warnings = Vec::new();
    let mut parser = Parser::new(file, text, tokens, &mut warnings);
    let description = parser.description()?;
    parser.expect(Kind::End, "nothing after the category", "")?;
    Ok(description)
}

struct Parser<'a> {
    text: &'a str,
    tokens: &'a [Token],
    at: usize,
    end: Token,
    /// The innermost open bracket.
    bracket: Option<Token>,
    depth: usize,
    warnings: &'a mut Vec<Diagnostic>,
}

impl<'a> Parser<'a> {
    fn new(file: u32, text: &'a str, tokens: &'a [Token], out: &'a mut Vec<Diagnostic>) -> Self {
        let end = tokens.last().map_or(0, |token| token.span.end);
        let end = Token { kind: Kind::End, gap: Gap::Space, span: Span { file, start: end, end } };
        Self { text, tokens, at: 0, end, bracket: None, depth: 0, warnings: out }
    }

    fn ahead(&self, distance: usize) -> Token {
        self.tokens.get(self.at + distance).copied().unwrap_or(self.end)
    }

    fn peek(&self) -> Token {
        self.ahead(0)
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.at += 1;
        token
    }

    fn at_mark(&self, mark: char) -> bool {
        self.peek().kind == Kind::Mark(mark)
    }

    fn at_word(&self, word: &str) -> bool {
        self.peek().text(self.text) == word
    }

    fn advance_if(&mut self, found: bool) -> bool {
        if found {
            self.at += 1;
        }
        found
    }

    fn eat(&mut self, kind: Kind) -> bool {
        self.advance_if(self.peek().kind == kind)
    }

    fn eat_mark(&mut self, mark: char) -> bool {
        self.eat(Kind::Mark(mark))
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.advance_if(self.at_word(word))
    }

    fn name(&mut self, what: &str) -> Parsed<Span> {
        if self.peek().kind == Kind::Name {
            Ok(self.advance().span)
        } else {
            self.expected(what, "")
        }
    }

    /// Moves past a token that must stand here, which a message calls `what`.
    #[track_caller]
    fn expect(&mut self, kind: Kind, what: &str, help: &str) -> Parsed<()> {
        if self.eat(kind) { Ok(()) } else { self.expected(what, help) }
    }

    /// From `start` to the last token read.
    fn since(&self, start: Span) -> Span {
        let last = self.at.checked_sub(1).and_then(|index| self.tokens.get(index));
        Span { end: last.unwrap_or(&self.end).span.end.max(start.start), ..start }
    }

    /// One item or more.
    fn separated<T>(
        &mut self,
        separator: char,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat_mark(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.depth += 1;
        let result = check_nesting(self.depth, self.peek().span).and_then(|()| inner(self));
        self.depth -= 1;
        result
    }

    /// Reads the bracket here, `inner` and the closing bracket; `expected` says what may follow `inner`.
    fn bracketed<T>(
        &mut self,
        close: char,
        expected: &str,
        inner: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let open = self.advance();
        let outer = self.bracket.replace(open);
        let result = self.nested(inner)?;
        self.expect(Kind::Mark(close), expected, "")?;
        self.bracket = outer;
        Ok(result)
    }

    /// The error for the next token, by its likeliest cause.
    #[track_caller]
    fn expected<T>(&self, what: &str, help: &str) -> Parsed<T> {
        let token = self.peek();
        let found = match (token.kind, self.bracket) {
            (Kind::End | Kind::Arrow, Some(open)) => {
                let bracket = open.text(self.text);
                return fail(open.span, format!("this `{bracket}` is never closed"), "");
            }
            (Kind::UnclosedString, _) => {
                let help = "a string ends with `\"` on the same line";
                return fail(token.span, "this string is never closed", help);
            }
            (Kind::UnclosedTerm, _) => {
                let help = "a term stands between backquotes; its further lines are indented";
                return fail(token.span, "this term is never closed", help);
            }
            (Kind::Term, _) => "a term".into(),
            (Kind::End, _) => "the end of the statement".into(),
            (Kind::Mark(c), _) if !c.is_ascii_graphic() => quote_character(c),
            _ => format!("`{}`", token.text(self.text)),
        };
        let read = &self.tokens[..self.tokens.len().min(self.at + 1)];
        let indented = read.iter().skip(1).any(|token| token.gap == Gap::IndentedLine);
        let help = match token.kind {
            Kind::Mark(c) if straight(c) == '\'' => "words and strings stand in double quotes",
            Kind::Mark('%') => "a comment starts with `#`, and the start is given as `start S`",
            Kind::Mark('/') => "a comment starts with `#`",
            Kind::Ellipsis | Kind::Yields if !self.has_rule_patterns() => {
                "`...` and `==>` belong in statements such as `meta name: A -> ... ==> B -> ..., C`"
            }
            Kind::Mark('~') if self.bracket.is_none() => {
                "`~` liberates a daughter, and stands before it but after any `^`"
            }
            Kind::Mark('?') => "a variable is written `?x`, and an optional daughter `(X)`",
            Kind::Mark('.' | ';') if self.ahead(1).kind == Kind::End => {
                "a statement needs no mark at its end, and a word stands in double quotes"
            }
            Kind::Arrow if indented => INDENTED,
            _ if token.gap == Gap::IndentedLine && self.bracket.is_none() && self.at > 0 => {
                INDENTED
            }
            _ => help,
        };
        fail(token.span, format!("expected {what}, found {found}"), help)
    }
}
