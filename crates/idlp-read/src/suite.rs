//! Test suites: sentences, each with the number of parses it should have.

use std::ops::Range;
use std::path::Path;

use idlp_grammar::Diagnostic;

use crate::sources::span;
use crate::text::is_blank;
use crate::{Encoding, Sources, decode, limits};

#[derive(Clone, Debug)]
pub struct Suite {
    bytes: Vec<u8>,
    encoding: Encoding,
    items: Vec<Item>,
    /// For each item, the bytes of its count, `?` or `*`; an empty range before a bare sentence.
    marks: Vec<Range<usize>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// From 1.
    pub line: usize,
    pub expected: Expected,
    pub sentence: String,
    /// The line is not UTF-8, and was read as Windows-1252.
    pub is_legacy: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expected {
    /// Digits without leading zeros, or `inf`.
    Exactly(String),
    AtLeastOne,
    NoParse,
    Unknown,
}

/// Splits a trimmed line into what it expects, the length of the mark that says so, and the
/// sentence. The error is the length of a malformed count.
fn split_item(line: &str) -> Result<(Expected, usize, &str), usize> {
    if let Some(rest) = line.strip_prefix('*') {
        let sentence = rest.trim_start_matches(is_blank);
        return Ok((Expected::NoParse, line.len() - sentence.len(), sentence));
    }
    let bare = Ok((Expected::AtLeastOne, 0, line));
    let Some((before, after)) = line.split_once(':') else { return bare };
    let count = before.trim_end_matches(is_blank);
    let is_digit = |c: char| c.is_ascii_digit();
    let expected = match count {
        "?" => Expected::Unknown,
        "inf" => Expected::Exactly(count.into()),
        // A time of day, as in `10:30 is late`.
        _ if count == before && after.starts_with(is_digit) => return bare,
        _ if !count.contains(is_digit) => return bare,
        _ if count.chars().all(is_digit) => {
            let digits = count.trim_start_matches('0');
            Expected::Exactly(if digits.is_empty() { "0" } else { digits }.into())
        }
        _ if count.chars().all(|c| is_digit(c) || "+-.,_".contains(c)) => return Err(count.len()),
        _ => return bare,
    };
    Ok((expected, count.len(), after.trim_start_matches(is_blank)))
}

impl Suite {
    /// Reads a suite, or renders all its errors.
    pub fn read(name: impl AsRef<Path>, bytes: &[u8]) -> Result<Self, String> {
        let mut sources = Sources::default();
        Self::read_into(&mut sources, name.as_ref(), bytes).map_err(|errors| {
            errors.iter().map(|error| sources.render(error, false) + "\n").collect()
        })
    }

    /// Reads a suite, and adds its text to the sources that the errors point into.
    pub fn read_into(
        sources: &mut Sources,
        name: &Path,
        bytes: &[u8],
    ) -> Result<Self, Vec<Diagnostic>> {
        let name = name.display().to_string();
        let decoded = Encoding::detect(bytes).and_then(|(_, mark)| Ok((decode(bytes)?, mark)));
        let (decoded, order_mark) = decoded.map_err(|error| {
            let file = sources.add(&name, String::new());
            vec![Diagnostic::error(span(file, 0..0), error.to_string())]
        })?;
        let encoding = decoded.encoding;
        let file = sources.add(name, decoded.text);
        let mut suite = Self { bytes: bytes.into(), encoding, items: vec![], marks: vec![] };
        let mut errors = Vec::new();
        let lines = sources.file_text(file).split('\n').zip(encoding.lines(bytes, order_mark));
        for (line, (text, raw)) in (1..).zip(lines) {
            let item = text.trim_matches(is_blank);
            if item.is_empty() || item.starts_with('#') {
                continue;
            }
            if raw.len() > limits::LINE_LENGTH {
                let most = limits::LINE_LENGTH;
                let message = format!("this line is longer than the limit of {most} bytes");
                errors.push(Diagnostic::error(sources.line_span(file, line), message));
                continue;
            }
            let indent = text.len() - text.trim_start_matches(is_blank).len();
            match split_item(item) {
                Ok((expected, length, sentence)) => {
                    let is_legacy = decoded.legacy_lines.binary_search(&line).is_ok();
                    let offset = |end: usize| match is_legacy {
                        true => raw.start + text[..end].chars().count(),
                        false => raw.start + encoding.encode(&text[..end]).len(),
                    };
                    suite.marks.push(offset(indent)..offset(indent + length));
                    suite.items.push(Item { line, expected, sentence: sentence.into(), is_legacy });
                }
                Err(length) => {
                    let start = sources.line_span(file, line).start as usize + indent;
                    let message = format!("`{}` is not a number of parses", &item[..length]);
                    let error = Diagnostic::error(span(file, start..start + length), message)
                        .help("a count is digits alone, `inf` or `?`");
                    errors.push(error);
                }
            }
        }
        if errors.is_empty() { Ok(suite) } else { Err(errors) }
    }

    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The file with a new count for each item that has one in `counts`. Items that still hold,
    /// and every byte that is not a count, stay as they are.
    pub fn updated(&self, counts: &[Option<String>]) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(self.bytes.len());
        let mut copied = 0;
        for ((item, mark), count) in self.items.iter().zip(&self.marks).zip(counts) {
            let Some(count) = count else { continue };
            let replacement = match &item.expected {
                Expected::Exactly(old) if old == count => continue,
                Expected::AtLeastOne if count != "0" => continue,
                Expected::NoParse if count == "0" => continue,
                Expected::Exactly(_) | Expected::Unknown => count.clone(),
                Expected::AtLeastOne | Expected::NoParse => format!("{count} : "),
            };
            bytes.extend_from_slice(&self.bytes[copied..mark.start]);
            bytes.extend(self.encoding.encode(&replacement));
            copied = mark.end;
        }
        bytes.extend_from_slice(&self.bytes[copied..]);
        bytes
    }
}
