//! The tokens of `.idlp`, and their grouping into statements.

use std::borrow::Cow;

use idlp_source::text::{is_blank, is_word, nfc, straight};
use idlp_source::{Span, span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Name,
    /// With its `?`.
    Variable,
    /// With its quotes.
    String,
    UnclosedString,
    /// With its backquotes.
    Term,
    UnclosedTerm,
    /// With its slashes.
    Pattern,
    Arrow,
    Implies,
    /// `==>`
    Yields,
    Ellipsis,
    /// Any other character, whether or not the language has a use for it.
    Mark(char),
    /// Past the last token of a statement.
    End,
}

/// What stands between a token and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gap {
    None,
    Space,
    IndentedLine,
    Line,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub gap: Gap,
    pub span: Span,
}

impl Token {
    pub fn text(self, text: &str) -> &str {
        &text[self.span.start as usize..self.span.end as usize]
    }
}

#[rustfmt::skip]
pub(super) const KEYWORDS: [&str; 12] = [
    "start", "type", "alias", "lp", "include", "show",
    "meta", "principle", "head", "foot", "default", "fcr",
];

pub(super) fn tokens(file: u32, text: &str) -> Vec<Token> {
    scan(file, text, |_| None)
}

/// A value by itself may come from any notation, so its names may stand in single quotes.
pub(super) fn value_tokens(file: u32, text: &str) -> Vec<Token> {
    scan(file, text, |rest| {
        let inside = rest.strip_prefix('\'')?;
        let ends_name = |c: char| is_blank(c) || "[]=,.&|/>)".contains(c);
        let mut quotes = inside.match_indices('\'').map(|(at, _)| at);
        quotes.find(|&at| at > 0 && inside[at + 1..].chars().next().is_none_or(ends_name))
    })
}

/// `quoted_name` gives the length, without its quotes, of any such name that a text starts with.
fn scan(file: u32, text: &str, quoted_name: impl Fn(&str) -> Option<usize>) -> Vec<Token> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut at, mut gap) = (0, Gap::Line);
    while let Some(c) = text[at..].chars().next() {
        let rest = &text[at..];
        if c == '#' {
            at += rest.find('\n').unwrap_or(rest.len());
        } else if is_blank(c) {
            gap = match (c, gap) {
                ('\n', _) => Gap::Line,
                (_, Gap::None) => Gap::Space,
                (_, Gap::Line) if c.is_whitespace() => Gap::IndentedLine,
                _ => gap,
            };
            at += c.len_utf8();
        } else if let Some(length) = quoted_name(rest) {
            tokens.push(Token { kind: Kind::Name, gap, span: span(file, at + 1..at + 1 + length) });
            (at, gap) = (at + length + 2, Gap::None);
        } else {
            let (kind, length) = match pattern(rest, &tokens, text) {
                Some(length) => (Kind::Pattern, length),
                None => token(c, rest, tokens.last().map(|token| token.kind)),
            };
            tokens.push(Token { kind, gap, span: span(file, at..at + length) });
            (at, gap) = (at + length, Gap::None);
        }
    }
    tokens
}

fn token(first: char, rest: &str, previous: Option<Kind>) -> (Kind, usize) {
    let width = first.len_utf8();
    let after = &rest[width..];
    // Where a value is due, as in `<+, ->`, `->` is a minus and a closing bracket.
    let value_due = matches!(previous, Some(Kind::Mark('<' | ',' | '|' | '&')));
    match first {
        '-' if after.starts_with('>') && !value_due => (Kind::Arrow, 2),
        '=' if after.starts_with("=>") => (Kind::Yields, 3),
        '⟹' => (Kind::Yields, width),
        '=' if after.starts_with('>') => (Kind::Implies, 2),
        '.' if after.starts_with("..") => (Kind::Ellipsis, 3),
        '→' => (Kind::Arrow, width),
        '⇒' => (Kind::Implies, width),
        '…' => (Kind::Ellipsis, width),
        '≺' => (Kind::Mark('<'), width),
        '−' => (Kind::Mark('-'), width),
        '?' if after.starts_with(is_word) => (Kind::Variable, 1 + name_length(after)),
        '`' => term(rest),
        _ if straight(first) == '"' => string(first, rest),
        _ if is_word(first) => (Kind::Name, name_length(rest)),
        _ => (Kind::Mark(first), width),
    }
}

/// The length of any pattern that `rest` starts with. One can only open an alternative, and
/// `unknown /NP` is a category with a slash.
fn pattern(rest: &str, before: &[Token], text: &str) -> Option<usize> {
    let line = rest.strip_prefix('/')?.split('\n').next()?;
    let is_for_unknown = before.last()?.text(text) == "unknown";
    let opener = before.iter().nth_back(usize::from(is_for_unknown))?;
    let mut escaped = false;
    let end = line.find(|c| {
        let closes = c == '/' && !escaped;
        escaped = !escaped && c == '\\';
        closes
    })?;
    let (inside, after) = (&line[..end], line[end + 1..].trim_start_matches(is_blank));
    let reads_as_daughter = !after.is_empty() && !after.starts_with(['#', '|', '@'])
        || inside.split_once('#').is_some_and(|(code, _)| is_name(code.trim()));
    let opens = matches!(opener.kind, Kind::Arrow | Kind::Mark('|'));
    (opens && end > 0 && !(is_for_unknown && reads_as_daughter)).then_some(end + 2)
}

/// Whether the text reads as one `.idlp` name, and as itself.
pub fn is_name(text: &str) -> bool {
    text.starts_with(is_word) && name_length(text) == text.len() && normalise(text) == text
}

fn name_length(text: &str) -> usize {
    let belongs = |at: usize, c: char| {
        is_word(c)
            || matches!(c, '\'' | '’' | '′')
            || c == '-' && text[at + 1..].starts_with(is_word)
    };
    text.char_indices().find(|&(at, c)| !belongs(at, c)).map_or(text.len(), |(at, _)| at)
}

/// A straight quote is closed only by another, so that a curly one can be a word.
fn string(open: char, text: &str) -> (Kind, usize) {
    let mut escaped = false;
    for (at, c) in text.char_indices().skip(1) {
        if c == '\n' {
            return (Kind::UnclosedString, at);
        }
        if !escaped && (c == '"' || open != '"' && straight(c) == '"') {
            return (Kind::String, at + c.len_utf8());
        }
        escaped = !escaped && c == '\\';
    }
    (Kind::UnclosedString, text.len())
}

/// A term runs on over indented lines.
fn term(text: &str) -> (Kind, usize) {
    for (at, end) in text.match_indices(['`', '\n']).skip(1) {
        if end == "`" {
            return (Kind::Term, at + 1);
        } else if !text[at + 1..].starts_with([' ', '\t']) {
            return (Kind::UnclosedTerm, at);
        }
    }
    (Kind::UnclosedTerm, text.len())
}

/// A name in normal form C, with one kind of prime.
pub(super) fn normalise(name: &str) -> Cow<'_, str> {
    match nfc(name) {
        name if !name.is_ascii() && name.contains(['’', '′']) => {
            name.replace(['’', '′'], "'").into()
        }
        name => name,
    }
}

/// The keyword that starts these tokens, unless they start a rule about a category of that name.
pub(super) fn keyword<'a>(tokens: &[Token], text: &'a str) -> Option<&'a str> {
    let word = tokens.first()?.text(text);
    let two_names = tokens.get(1).is_some_and(|token| token.kind == Kind::Name);
    // No rule has `...` for a daughter, or a second arrow.
    let is_rest = |pair: &[Token]| {
        matches!((pair[0].kind, pair[1].kind), (Kind::Arrow, Kind::Ellipsis) | (_, Kind::Yields))
    };
    let ends_open = tokens.last().is_some_and(|token| token.kind == Kind::Ellipsis);
    let schema = matches!(word, "meta" | "principle" | "default")
        && (ends_open || tokens.windows(2).any(is_rest));
    (KEYWORDS.contains(&word) && (two_names || schema || !has_arrow(tokens))).then_some(word)
}

pub(super) fn has_arrow(tokens: &[Token]) -> bool {
    tokens.iter().any(|token| token.kind == Kind::Arrow)
}

/// Groups tokens into statements. A bracket that is left open does not swallow the file: a line
/// that can only start a statement always does.
pub(super) fn statements<'t>(tokens: &'t [Token], text: &str) -> Vec<&'t [Token]> {
    let mut statements = Vec::new();
    let (mut start, mut end, mut open) = (0, 0, 0_usize);
    let (mut less_is_operator, mut is_after_where) = (false, false);
    for line in tokens.chunk_by(|_, next| next.gap != Gap::Line) {
        let two_names = line.get(1).is_some_and(|token| token.kind == Kind::Name);
        let keyword = keyword(line, text);
        if open == 0 || has_arrow(line) && !closes(line, open) || keyword.is_some() && two_names {
            statements.push(&tokens[start..end]);
            (start, open, is_after_where) = (end, 0, false);
            less_is_operator = matches!(keyword, Some("lp" | "type"));
        }
        for (at, token) in (end..).zip(line) {
            is_after_where |= open == 0 && token.text(text) == "where";
            let compares = is_after_where && ends_with_operand(&tokens[start..at], text);
            if open > 0 || !(less_is_operator || compares) || token.kind != Kind::Mark('<') {
                open = open.saturating_add_signed(nesting(token));
            }
        }
        end += line.len();
    }
    statements.push(&tokens[start..end]);
    statements.retain(|statement| !statement.is_empty());
    statements
}

/// Whether a `<` after these tokens of a formula compares, or ends `<<`, rather than opens a list.
fn ends_with_operand(tokens: &[Token], text: &str) -> bool {
    let ([before @ .., Token { kind: Kind::Mark('<'), .. }] | before) = tokens;
    before.last().is_some_and(|token| match token.kind {
        Kind::Name => !matches!(token.text(text), "where" | "not" | "and" | "or"),
        Kind::String | Kind::Variable | Kind::Term | Kind::Mark(']' | ')' | '}' | '>') => true,
        _ => false,
    })
}

/// Whether the line closes `open` brackets before its arrow, as the last line of a mother does.
fn closes(line: &[Token], open: usize) -> bool {
    let before_arrow = line.iter().take_while(|token| token.kind != Kind::Arrow);
    -before_arrow.map(nesting).sum::<isize>() >= open as isize
}

fn nesting(token: &Token) -> isize {
    match token.kind {
        Kind::Mark('[' | '(' | '{' | '<') => 1,
        Kind::Mark(']' | ')' | '}' | '>') => -1,
        _ => 0,
    }
}
