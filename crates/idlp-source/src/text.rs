//! Classes of characters that all notations share.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::char::is_combining_mark;
use unicode_normalization::{UnicodeNormalization, is_nfc};

pub fn nfc(text: &str) -> Cow<'_, str> {
    if text.is_ascii() || is_nfc(text) { text.into() } else { text.nfc().collect() }
}

pub fn nfd(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.nfd().collect() }
}

/// White space, with the invisible characters that pasting and joining files leave behind.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')
}

/// The runs of text between blanks.
pub fn split_blanks(text: &str) -> impl Iterator<Item = &str> {
    text.split(is_blank).filter(|run| !run.is_empty())
}

/// The runs of text between separators, empty ones too, each with its offset.
pub fn split_at_each(
    text: &str,
    is_separator: impl Fn(char) -> bool,
) -> impl Iterator<Item = (usize, &str)> {
    text.split(is_separator).map(|run| (run.as_ptr().addr() - text.as_ptr().addr(), run))
}

/// Where each line lies, without its `\n`. The last line may be empty.
pub fn line_ranges(text: &str) -> impl Iterator<Item = Range<usize>> {
    let ends = memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]);
    ends.scan(0, |start, end| Some(std::mem::replace(start, end + 1)..end))
}

/// Each line without the blanks at its ends, and the offset of what is left.
pub fn trimmed_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    split_at_each(text, |c| c == '\n').map(|(start, line)| {
        let rest = line.trim_start_matches(is_blank);
        (start + line.len() - rest.len(), rest.trim_end_matches(is_blank))
    })
}

/// Direction marks, the soft hyphen and the word joiner, which steer layout and spell nothing.
pub fn is_invisible(c: char) -> bool {
    matches!(c, '\u{ad}' | '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2060}')
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// A character that shows nothing.
pub fn is_padding(c: char) -> bool {
    is_blank(c) || is_invisible(c)
}

/// A character of a word in any script; Persian and Indic words hold joiners.
pub fn is_word(c: char) -> bool {
    if c.is_ascii() {
        return c.is_ascii_alphanumeric() || c == '_';
    }
    c.is_alphanumeric() || is_combining_mark(c) || matches!(c, '\u{200c}' | '\u{200d}')
}

/// The straight quote for a curly one, and any other character as it is.
pub fn straight(c: char) -> char {
    match c {
        '‘' | '’' | '‚' | '‛' => '\'',
        '“' | '”' | '„' | '‟' => '"',
        _ => c,
    }
}

/// A character for a message, with its code where the glyph may mislead.
pub fn quote_character(c: char) -> String {
    match c {
        _ if c.is_ascii_graphic() => format!("`{c}`"),
        _ if c.is_control() => format!("the control character U+{:04X}", c as u32),
        _ => format!("`{c}` (U+{:04X})", c as u32),
    }
}
