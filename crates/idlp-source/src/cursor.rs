//! A position in source text, on which each notation builds its scanner.

use crate::{Span, span};

/// The characters that a kind of name may hold.
pub struct Alphabet {
    ascii: [bool; 256],
    beyond_ascii: fn(char) -> bool,
}

impl Alphabet {
    /// ASCII letters, digits, `_`, the given punctuation, and what `beyond_ascii` accepts.
    pub const fn new(punctuation: &[u8], beyond_ascii: fn(char) -> bool) -> Self {
        let (mut ascii, mut byte) = ([false; 256], 0_u8);
        while byte < 128 {
            ascii[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        let mut rest = punctuation;
        while let [byte, more @ ..] = rest {
            (ascii[*byte as usize], rest) = (true, more);
        }
        Self { ascii, beyond_ascii }
    }

    /// How many bytes at the start are its ASCII characters.
    #[inline]
    fn ascii_run(&self, bytes: &[u8]) -> usize {
        let ends_run = |&byte: &u8| !self.ascii[usize::from(byte)];
        // The loop over a chunk is unrolled, which halves the time for long names.
        let (chunks, rest) = bytes.as_chunks::<16>();
        for (index, chunk) in chunks.iter().enumerate() {
            if let Some(at) = chunk.iter().position(ends_run) {
                return 16 * index + at;
            }
        }
        16 * chunks.len() + rest.iter().position(ends_run).unwrap_or(rest.len())
    }
}

/// To look ahead, move a copy.
#[derive(Clone, Copy)]
pub struct Cursor<'t> {
    pub file: u32,
    /// The file from its start, so that `at` is an offset into both.
    pub text: &'t str,
    pub at: usize,
}

impl<'t> Cursor<'t> {
    #[inline]
    pub fn rest(&self) -> &'t str {
        &self.text[self.at..]
    }

    #[inline]
    pub fn bytes(&self) -> &'t [u8] {
        &self.text.as_bytes()[self.at..]
    }

    #[inline]
    pub fn byte(&self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    #[inline]
    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    #[inline]
    pub fn sees(&self, text: &str) -> bool {
        self.bytes().starts_with(text.as_bytes())
    }

    /// Moves past `text` if it stands here.
    #[inline]
    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.sees(text);
        if found {
            self.at += text.len();
        }
        found
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let start = self.at;
        self.at = self.text.len() - self.rest().trim_start_matches(belongs).len();
        &self.text[start..self.at]
    }

    /// The name here, which may be empty. Runs of ASCII are read without decoding them.
    #[inline]
    pub fn take_name(&mut self, alphabet: &Alphabet) -> &'t str {
        let start = self.at;
        loop {
            self.at += alphabet.ascii_run(self.bytes());
            match self.peek() {
                Some(c) if !c.is_ascii() && (alphabet.beyond_ascii)(c) => self.at += c.len_utf8(),
                _ => return &self.text[start..self.at],
            }
        }
    }

    #[inline]
    pub fn since(&self, start: usize) -> Span {
        span(self.file, start..self.at)
    }

    #[inline]
    pub fn ahead(&self, length: usize) -> Span {
        span(self.file, self.at..self.at + length)
    }
}
