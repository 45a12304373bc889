//! Perl's regular expressions, put into the syntax of `regex-lite`.

use std::sync::OnceLock;

use idlp_grammar::Span;
use regex_lite::Regex;

use crate::builder::{Parsed, fail};
use crate::limits;
use crate::text::{is_word, nfc};

/// What would be misread or is beyond the engine, by how it starts outside a class.
const REFUSED: [(&str, &str); 9] = [
    ("(?=", "look-ahead"),
    ("(?!", "look-ahead"),
    ("(?<=", "look-behind"),
    ("(?<!", "look-behind"),
    ("(?>", "an atomic group"),
    ("*+", "a possessive quantifier"),
    ("++", "a possessive quantifier"),
    ("?+", "a possessive quantifier"),
    ("}+", "a possessive quantifier"),
];

pub(super) fn compile(perl: &str, span: Span) -> Parsed<Regex> {
    let pattern = translate(&nfc(perl)).or_else(|(what, text)| {
        fail(span, format!("{what} (`{text}`) in a pattern is not supported"), "")
    })?;
    Regex::new(&pattern).or_else(|error| fail(span, format!("this pattern is faulty: {error}"), ""))
}

fn literal(c: char) -> String {
    format!("\\x{{{:x}}}", c as u32)
}

/// The inside of the class `\s`, `\S`, `\w` or `\W`. The engine's own know only ASCII.
fn class(letter: char) -> &'static str {
    static CLASSES: [OnceLock<String>; 4] = [const { OnceLock::new() }; 4];
    let (is_space, wanted) = (letter.eq_ignore_ascii_case(&'s'), letter.is_lowercase());
    let holds = if is_space { char::is_whitespace } else { is_word };
    CLASSES[2 * usize::from(is_space) + usize::from(wanted)]
        .get_or_init(|| ranges(|c| holds(c) == wanted))
}

fn ranges(holds: impl Fn(char) -> bool) -> String {
    let (mut text, mut chars) = (String::new(), ('\0'..=char::MAX).peekable());
    while let Some(first) = chars.find(|&c| holds(c)) {
        let last = std::iter::from_fn(|| chars.next_if(|&c| holds(c))).last().unwrap_or(first);
        text += &format!("{}-{}", literal(first), literal(last));
    }
    text
}

/// The error is what is refused, and how it was written.
fn translate(perl: &str) -> Result<String, (&'static str, String)> {
    let (mut result, mut chars, mut in_class) = (String::new(), perl.chars(), false);
    loop {
        let rest = chars.as_str();
        let refused = REFUSED.iter().find(|(start, _)| !in_class && rest.starts_with(start));
        if let Some(&(start, what)) = refused {
            return Err((what, start.to_owned()));
        }
        let Some(c) = chars.next() else { return Ok(result) };
        match c {
            '\\' => escape(&mut chars, in_class, &mut result)?,
            '[' if !in_class => {
                in_class = true;
                let opening = if rest.starts_with("[^") { "[^" } else { "[" };
                let first = rest[opening.len()..].strip_prefix(']');
                result += opening;
                result += if first.is_some() { "\\]" } else { "" };
                chars = first.unwrap_or(&rest[opening.len()..]).chars();
            }
            '[' if posix_class(rest).is_some() => {
                return Err(("a POSIX class", posix_class(rest).unwrap_or(rest).into()));
            }
            '[' | '&' | '~' if in_class => result += &literal(c),
            '-' if in_class && (rest.starts_with("--") || result.ends_with('-')) => {
                // In `+--` the first is the range's, and in `[--/]` the second.
                let is_range = !result.ends_with(['-', '[']) && !result.ends_with("[^");
                result += &if is_range { c.into() } else { literal(c) };
            }
            ']' if in_class => {
                in_class = false;
                result.push(c);
            }
            '(' if !in_class && rest.starts_with("(?") && !rest.starts_with("(?:") => {
                return Err(("a flag or a named group", rest.chars().take(3).collect()));
            }
            '{' if !in_class && !rest[1..].starts_with(|c: char| c.is_ascii_digit()) => {
                result += &literal(c);
            }
            _ => result.push(c),
        }
    }
}

fn posix_class(text: &str) -> Option<&str> {
    let name = text.strip_prefix("[:")?;
    let after = name.trim_start_matches(|c: char| c == '^' || c.is_ascii_lowercase());
    after.strip_prefix(":]").map(|after| &text[..text.len() - after.len()])
}

fn escape(
    chars: &mut std::str::Chars,
    in_class: bool,
    result: &mut String,
) -> Result<(), (&'static str, String)> {
    let Some(c) = chars.next() else { return Err(("a final backslash", "\\".into())) };
    let refuse = |what| Err((what, format!("\\{c}")));
    match c {
        's' | 'S' | 'w' | 'W' => {
            let (open, close) = if in_class { ("", "") } else { ("[", "]") };
            result.extend([open, class(c), close]);
            if result.len() > limits::PATTERN_SIZE {
                return refuse("so much use of classes");
            }
        }
        'x' if chars.as_str().starts_with('{') => {
            let Some((code, rest)) = chars.as_str()[1..].split_once('}') else {
                return refuse("an open code");
            };
            *result += &format!("\\x{{{code}}}");
            *chars = rest.chars();
        }
        'd' | 'D' | 't' | 'n' | 'r' | 'f' | 'x' | 'A' | 'z' => result.extend(['\\', c]),
        'p' | 'P' => return refuse("a Unicode property"),
        'b' | 'B' => return refuse("a word boundary"),
        '1'..='9' => return refuse("a back-reference"),
        _ if c.is_ascii_alphanumeric() => return refuse("this escape"),
        _ => *result += &literal(c),
    }
    Ok(())
}
