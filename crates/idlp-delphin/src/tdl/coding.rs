//! The comment `; -*- coding: NAME -*-`, by which a file names its encoding.

use std::path::Path;

use encoding_rs::{Encoding, UTF_8};
use idlp_source::{DecodeError, Diagnostic, span};

use super::Reading;

pub(super) fn without_comment(line: &str) -> &str {
    line.split(';').next().filter(|code| !code.contains('"')).unwrap_or(line)
}

/// Decodes a file and adds it to the sources.
pub(super) fn add_file(
    reading: &mut Reading,
    name: &Path,
    bytes: &[u8],
) -> Result<u32, DecodeError> {
    let Some(encoding) = declared(bytes) else {
        return reading.add_text(name, bytes, without_comment);
    };
    if is_converted(bytes, encoding) {
        let file = reading.add_text(name, bytes, without_comment)?;
        let message = format!("this file names {}, but was read as UTF-8", encoding.name());
        let warning = Diagnostic::warning(reading.sources.line_span(file, 1), message);
        reading.diagnostics.push(warning.help("it is valid UTF-8; write `coding: utf-8`"));
        return Ok(file);
    }
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    let file = reading.add_text(name, text.as_bytes(), without_comment)?;
    if let Some((at, lost)) = reading.sources.file_text(file).match_indices('\u{fffd}').next() {
        let message = format!("these bytes are not {}, which the file names", encoding.name());
        let warning = Diagnostic::warning(span(file, at..at + lost.len()), message);
        reading.diagnostics.push(warning.help("correct the `coding:` comment"));
    }
    Ok(file)
}

/// Editors leave the comment in a file that they save as UTF-8. Other text is hardly ever valid
/// UTF-8, except that an East Asian character can pass for one of two bytes.
fn is_converted(bytes: &[u8], encoding: &'static Encoding) -> bool {
    let telling = if encoding.is_single_byte() { 2 } else { 3 };
    str::from_utf8(bytes).is_ok_and(|text| text.chars().any(|c| c.len_utf8() >= telling))
}

/// The encoding that a comment in the first two lines names, unless it is one of Unicode's.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let lines = bytes.split(|byte| matches!(byte, b'\n' | b'\r')).filter(|line| !line.is_empty());
    let mut comments = lines.take(2).filter(|line| line.trim_ascii_start().starts_with(b";"));
    let encoding = comments.find_map(|line| {
        let line = String::from_utf8_lossy(line).to_ascii_lowercase();
        let (_, rest) = line.split_once("coding:").or_else(|| line.split_once("coding="))?;
        let mut words =
            rest.trim_start().split(|c: char| !c.is_alphanumeric() && c != '-' && c != '_');
        named(words.next()?.trim_end_matches('-'))
    })?;
    (encoding.output_encoding() != UTF_8).then_some(encoding)
}

/// Emacs adds the kind of line end, and writes `latin2` as `latin-2` or `iso-latin-2`.
fn named(name: &str) -> Option<&'static Encoding> {
    let name = ["-unix", "-dos", "-mac"].iter().fold(name, |name, end| name.trim_end_matches(end));
    let name = name.replace("iso-latin", "latin").replace("latin-", "latin");
    let spellings = [name.replace('_', "-"), name.replace('-', "_"), name];
    spellings.iter().find_map(|name| Encoding::for_label(name.as_bytes()))
}
