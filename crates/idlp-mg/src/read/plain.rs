//! The `.mg` notation: one entry, adjunction or start a line.

use std::ops::Range;

use idlp_source::text::{is_blank, is_word, line_ranges, nfc, quote_character, straight};
use idlp_source::{Diagnostic, Parsed, Span, fail, read_weight, span};

use super::dialect::{Dialect, mgp_warning};
use super::{Collector, Written, kind_of};
use crate::model::{Feature, Kind, Side};

const FEATURES: &str =
    "features are x, =x, x=, =x>, =>x, x<=, x==>, <==x, +f, *f and -f, between blanks";

pub(crate) fn without_comment(line: &str) -> &str {
    Line::split(line, 0..line.len(), Dialect::Own).map_or(line, |parts| &line[..parts.end])
}

pub(super) fn read(text: &str, collector: &mut Collector) {
    if let Some(semicolon) = first_semicolon(text) {
        let message = "this file is read in Ermolaeva's notation, where `/` starts a comment";
        let help = "in idlp's own, no line ends with `;`, and the start is written `start c`";
        collector.diagnostics.push(Diagnostic::warning(semicolon, message).help(help));
        return read_lines(text, Dialect::Ermolaeva, collector);
    }
    read_lines(text, Dialect::Own, collector);
    collector.diagnostics.extend(mgp_warning(text, &collector.lexicon));
}

pub(super) fn read_mgp(text: &str, collector: &mut Collector) {
    read_lines(text, Dialect::Mgp, collector);
}

fn read_lines(text: &str, dialect: Dialect, collector: &mut Collector) {
    for range in line_ranges(text) {
        let line = match dialect {
            Dialect::Own => Line::split(text, range, dialect),
            Dialect::Ermolaeva => Line::before_semicolon(text, range),
            Dialect::Mgp => Line::unquoted(text, range),
        };
        if let Err(error) = line.and_then(|line| line.statement(collector)) {
            collector.unreadable(*error);
        }
    }
}

/// The `;` that ends the first statement, where the own notation could not have one.
fn first_semicolon(text: &str) -> Option<Span> {
    let code = |range: &Range<usize>| before_slash(without_comment(&text[range.clone()]));
    let range = line_ranges(text).find(|range| !code(range).is_empty())?;
    let at = range.start + code(&range).strip_suffix(';')?.len();
    let separator = Line::split(text, range, Dialect::Own).ok()?.separator;
    separator.is_none_or(|separator| separator < at).then(|| span(0, at..at + 1))
}

fn before_slash(line: &str) -> &str {
    line.split_once('/').map_or(line, |(code, _)| code).trim_end_matches(is_blank)
}

struct Word<'a> {
    text: &'a str,
    is_quoted: bool,
    span: Span,
}

struct Line<'a> {
    /// The whole file.
    text: &'a str,
    /// What stands before any `::`.
    words: Vec<Word<'a>>,
    /// The offset of `::`.
    separator: Option<usize>,
    start: usize,
    /// Where the comment or the line ends the statement.
    end: usize,
    dialect: Dialect,
}

impl<'a> Line<'a> {
    fn before_semicolon(text: &'a str, range: Range<usize>) -> Parsed<Self> {
        let code = before_slash(without_comment(&text[range.clone()]));
        let statement = code.strip_suffix(';').unwrap_or(code);
        let line =
            Self::split(text, range.start..range.start + statement.len(), Dialect::Ermolaeva)?;
        if !code.is_empty() && statement == code {
            let help = "the first statement has one, so all need one, and `/` starts a comment";
            return fail(line.trimmed(line.start..line.end), "a `;` is missing after this", help);
        }
        Ok(line)
    }

    /// All before `::` is the word, whatever quotes or `#` it holds.
    fn unquoted(text: &'a str, range: Range<usize>) -> Parsed<Self> {
        let (Range { start, end }, dialect) = (range.clone(), Dialect::Mgp);
        let Some((word, _)) = text[start..end].split_once("::") else {
            return Self::split(text, range, dialect);
        };
        let (at, word) = (start + word.len(), word.trim_matches(is_blank));
        let words = vec![Word { text: word, is_quoted: word != "ε", span: span(0, start..at) }];
        Ok(Self { text, words, separator: Some(at), start, end, dialect })
    }

    fn split(text: &'a str, Range { start, end }: Range<usize>, dialect: Dialect) -> Parsed<Self> {
        let mut words = Vec::new();
        let mut at = start;
        loop {
            let rest = text[at..end].trim_start_matches(is_blank);
            at = end - rest.len();
            if ends_word(rest) {
                let separator = rest.starts_with("::").then_some(at);
                let end = at + rest.find('#').unwrap_or(rest.len());
                return Ok(Self { text, words, separator, start, end, dialect });
            }
            let word = word(rest, at)?;
            at = word.span.end as usize;
            words.push(word);
        }
    }

    fn statement(&self, collector: &mut Collector) -> Parsed<()> {
        let whole = self.trimmed(self.start..self.end);
        if let Some(at) = self.separator {
            let mark = self.text[at..self.end].find('@').map(|offset| at + offset);
            let features = self.features(at + 2..mark.unwrap_or(self.end), at, collector);
            let weight = mark.map(|mark| self.weight(mark + 1..self.end)).transpose()?;
            let tokens = self.tokens(collector)?;
            if let Some(features) = features {
                collector.entry(&tokens, &features, weight, whole);
            }
            return Ok(());
        }
        let code = &self.text[self.start..self.end];
        let arrows = [(">>", Side::Left), ("<<", Side::Right)].into_iter();
        if let Some((at, side)) = arrows.filter_map(|(a, side)| Some((code.find(a)?, side))).min() {
            let at = self.start + at;
            let left = self.features(self.start..at, at, collector);
            let right = self.features(at + 2..self.end, at, collector);
            if let (Some(left), Some(right)) = (left, right) {
                collector.adjunction(&left, side, &right, whole);
            }
            return Ok(());
        }
        match &self.words[..] {
            [] => Ok(()),
            [first] if first.text == "start" => {
                fail(whole, "`start` needs a category", "as in `start c`")
            }
            [first, names @ ..] if first.text == "start" => {
                names.iter().try_for_each(|name| start(name, collector))
            }
            [name] if self.dialect == Dialect::Ermolaeva && collector.lexicon.starts.is_empty() => {
                start(name, collector)
            }
            _ => {
                let help = if self.text[self.end..].starts_with('#') && code.ends_with(is_word) {
                    "`#` starts a comment; a token that holds it goes in quotes"
                } else {
                    "a line looks like `the :: =n d`, `a >> n`, `n << p` or `start c`"
                };
                fail(whole, "this line has no `::`", help)
            }
        }
    }

    fn tokens(&self, collector: &mut Collector) -> Parsed<Vec<&'a str>> {
        let tokens: Vec<_> = self.words.iter().map(|word| word.text).collect();
        let mut bare = self.words.iter().filter(|word| !word.is_quoted);
        if bare.clone().count() == tokens.len() {
            let mut warn = |message: String, help: &str| {
                let warning = Diagnostic::warning(self.words[0].span, message);
                collector.diagnostics.push(warning.help(help));
            };
            match tokens[..] {
                ["ε" | "ϵ" | "𝜀" | "𝜖" | "∅" | "⌀" | "[]"] | ["[", "]"] => {
                    return Ok(Vec::new());
                }
                // The IPA's open e looks like epsilon, but is a word in some languages.
                ["ɛ"] => {
                    let help = "write `ε` or nothing for that; the spoken word is \"ɛ\", in quotes";
                    warn("the letter `ɛ` (U+025B) is read as the empty head".into(), help);
                    return Ok(Vec::new());
                }
                [word] if looks_empty(word) => {
                    let help = "an empty head is `ε` or nothing; if it is spoken, put it in quotes";
                    warn(format!("`{word}` is read as a spoken word"), help);
                }
                [first, _, ..] if is_number(first) => {
                    let help = "a weight follows the features, as in `@0.5`; a spoken number goes in quotes";
                    warn(format!("`{first}` is read as the first token of this entry"), help);
                }
                _ => {}
            }
        }
        let is_list = |word: &&Word| looks_like_list(word.text, tokens.len() > 1);
        if let Some(word) = bare.clone().find(is_list) {
            let message = format!("`{}` is read as one entry, not as a list", tokens.join(" "));
            let help = "give each word a line of its own; if it is one entry, put it in quotes";
            collector.diagnostics.push(Diagnostic::warning(word.span, message).help(help));
        }
        if let Some(word) = bare.find(|word| matches!(word.text, "ε" | "ϵ")) {
            let help = "for the letter itself, write \"ε\" in quotes";
            return fail(word.span, "the empty word `ε` cannot stand beside other tokens", help);
        }
        Ok(tokens)
    }

    /// The features in a range, or none if any is faulty. An empty list is blamed on the operator.
    fn features(
        &self,
        range: Range<usize>,
        operator: usize,
        collector: &mut Collector,
    ) -> Option<Written> {
        let (mut features, mut is_sound) = (Vec::new(), true);
        let mut at = range.start;
        for piece in self.text[range.clone()].split_inclusive(is_blank) {
            let text = piece.trim_end_matches(is_blank);
            let place = span(0, at..at + text.len());
            at += piece.len();
            if text.is_empty() {
                continue;
            }
            match feature(text, place) {
                Ok(feature) => {
                    let kind = self.dialect.kind(feature.kind, features.len());
                    features.push((Feature { kind, ..feature }, place));
                }
                Err(error) => {
                    collector.unreadable(*error);
                    is_sound = false;
                }
            }
        }
        let range = if features.is_empty() { operator..operator + 2 } else { range };
        is_sound.then(|| Written { features, span: self.trimmed(range) })
    }

    fn weight(&self, range: Range<usize>) -> Parsed<f64> {
        read_weight(self.text[range.clone()].trim_matches(is_blank), self.trimmed(range))
    }

    fn trimmed(&self, range: Range<usize>) -> Span {
        let rest = self.text[range.clone()].trim_start_matches(is_blank);
        let start = range.end - rest.len();
        span(0, start..start + rest.trim_end_matches(is_blank).len())
    }
}

fn start(name: &Word, collector: &mut Collector) -> Parsed<()> {
    let feature = feature(name.text, name.span)?;
    if feature.kind != Kind::Category {
        return fail(name.span, format!("`{feature}` is not a category"), "");
    }
    collector.start(&feature.name, name.span);
    Ok(())
}

/// How papers, LaTeX and other tools write the empty head. Each could be a word too.
fn looks_empty(word: &str) -> bool {
    const NAMES: [&str; 10] =
        ["e", "Ø", "ø", "λ", "Λ", "eps", "epsilon", "varepsilon", "emptyset", "varnothing"];
    NAMES.contains(&word.trim_matches(['$', '\\', '<', '>', '[', ']']))
}

/// An example number or a weight: `(1)`, `(3b)`, `2.` or `0.5`.
fn is_number(word: &str) -> bool {
    let is_digit = |c: char| c.is_ascii_digit();
    word.parse::<f64>().is_ok() && word.contains(is_digit)
        || word.ends_with(')') && word.trim_start_matches('(').starts_with(is_digit)
}

/// As in `cat, dog`, `the | a` or `the/a`. Alone, `,` and `1,000` are words.
fn looks_like_list(word: &str, has_neighbours: bool) -> bool {
    let parts: Vec<_> = word.split([',', ';', '|', '/']).collect();
    parts.len() > 1
        && (has_neighbours || parts.iter().all(|part| part.contains(char::is_alphabetic)))
}

fn ends_word(rest: &str) -> bool {
    rest.is_empty() || rest.starts_with(is_blank) || rest.starts_with('#') || rest.starts_with("::")
}

/// The word that `rest` starts with, which is at the offset `at`.
fn word(rest: &str, at: usize) -> Parsed<Word<'_>> {
    let first = rest.chars().next().unwrap_or_default();
    let (quote, inner) = (straight(first), &rest[first.len_utf8()..]);
    if matches!(quote, '"' | '\'') {
        let close = inner.char_indices().find(|&(_, c)| straight(c) == quote);
        let parts = close.map(|(end, c)| (&inner[..end], &inner[end + c.len_utf8()..]));
        // In `'s :: =d d'`, both are apostrophes.
        let spans_statement = |text: &str| text.contains("::") && text.contains(is_blank);
        match parts {
            Some((text, after)) if ends_word(after) && (quote == '"' || !spans_statement(text)) => {
                let span = span(0, at..at + rest.len() - after.len());
                return Ok(Word { text, is_quoted: true, span });
            }
            _ if quote == '"' => {
                let message = "this quote is not closed at the end of a token";
                let help = "a token that starts with `\"` goes in single quotes";
                return fail(span(0, at..at + first.len_utf8()), message, help);
            }
            _ => {}
        }
    }
    let mut ends = rest.char_indices().map(|(end, _)| end);
    let end = ends.find(|&end| ends_word(&rest[end..])).unwrap_or(rest.len());
    Ok(Word { text: &rest[..end], is_quoted: false, span: span(0, at..at + end) })
}

fn feature(text: &str, place: Span) -> Parsed<Feature> {
    let is_mark = |c| matches!(c, '=' | '<' | '>' | '+' | '-');
    let rest = text.trim_start_matches(|c| is_mark(c) || c == '*');
    let name = rest.trim_end_matches(is_mark);
    let (before, after) = (&text[..text.len() - rest.len()], &rest[name.len()..]);
    let fits = |at, c| is_word(c) || (at > 0 && matches!(straight(c), '\'' | '′' | '*' | '/'));
    let error = |cause: String| {
        let help = if text.starts_with(['−', '‐', '‑', '–', '—']) {
            "a licensee starts with the hyphen of the keyboard, `-`, which this only resembles"
        } else if text.contains(['≈', '~', '∼']) {
            "adjunction has a line of its own: after `old :: a`, write `a >> n` or `n << a`"
        } else {
            FEATURES
        };
        fail(place, format!("`{text}` is not a feature: {cause}"), help)
    };
    if let Some((_, c)) = name.char_indices().find(|&(at, c)| !fits(at, c)) {
        return error(format!("{} cannot stand there in a name", quote_character(c)));
    }
    match kind_of(before, after) {
        _ if name.is_empty() => error("it has no name".into()),
        Some(kind) => Ok(Feature { kind, name: nfc(name).into_owned() }),
        None => error("its marks are unknown".into()),
    }
}
