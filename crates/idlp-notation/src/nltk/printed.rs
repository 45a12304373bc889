//! What NLTK prints but cannot read back: a heading, and a treebank's names of categories.

use idlp_source::Cursor;
use idlp_source::text::{is_blank, is_word, line_ranges, split_blanks, straight};
use rustc_hash::FxHashSet;

use super::{CFG_NAME, Reader};

/// What must be known of a file before its first rule is read.
#[derive(Default)]
pub(super) struct PrintedGrammar<'a> {
    /// Its words are then Python's literals, with escapes.
    pub has_heading: bool,
    /// Names such as `,` and `-LRB-`. Only that they have rules tells them from mistakes.
    treebank_names: FxHashSet<&'a str>,
    has_binarised_names: bool,
}

/// What follows `start state =` in `Grammar with 4 productions (start state = S)`.
fn after_heading(line: &str) -> Option<&str> {
    let (words, rest) = line.strip_prefix("Grammar")?.split_once('=')?;
    let words: Vec<_> = split_blanks(words).collect();
    let is_heading = matches!(words[..], ["with", _, "productions", "(start", "state"]);
    (is_heading && rest.ends_with(')')).then_some(rest)
}

/// A node that Chomsky normal form has added, such as `S|<VP-.>`.
fn is_binarised(token: &str) -> bool {
    token.starts_with(is_word) && token.contains("|<") && token.ends_with('>')
}

/// Whether the token is neither an ordinary name nor part of a rule's syntax.
fn is_treebank_name(token: &str) -> bool {
    let is_plain = token.starts_with(is_word)
        && Cursor { file: 0, text: token, at: 0 }.take_name(&CFG_NAME) == token;
    let is_syntax = token.starts_with(|c| matches!(straight(c), '\'' | '"' | '#' | '%' | '|'))
        || token.contains(['[', ']', '→'])
        || token.contains("->");
    matches!(token, "''" | "#") || !(is_plain || is_syntax)
}

impl<'a> PrintedGrammar<'a> {
    pub fn new(text: &'a str) -> Self {
        let has_binarised_names = memchr::memmem::find(text.as_bytes(), b"|<").is_some();
        let mut printed = Self { has_binarised_names, ..Self::default() };
        let mut last_mother = "";
        for line in line_ranges(text).map(|range| &text[range]) {
            // The rules of one category mostly stand together.
            if line.strip_prefix(last_mother).is_some_and(|rest| rest.starts_with(" ->")) {
                continue;
            }
            let mut cursor = Cursor { file: 0, text: line, at: 0 };
            let name = cursor.take_name(&CFG_NAME);
            if name.starts_with(is_word) && cursor.sees(" ->") {
                last_mother = name;
                continue;
            }
            let line = line.trim_matches(is_blank);
            printed.has_heading |= after_heading(line).is_some();
            let mut tokens = split_blanks(line);
            let (Some(mother), Some("->")) = (tokens.next(), tokens.next()) else { continue };
            if is_treebank_name(mother) && (mother != "#" || tokens.next() == Some("'#'")) {
                printed.treebank_names.insert(mother);
            }
        }
        // `N|V -> 'fish'` is an attempt at two mothers, unless some rule takes an `N|V`.
        let may_be_two_names = |name: &str| name.len() > 1 && name.contains(['|', ',']);
        if printed.treebank_names.iter().any(|name| may_be_two_names(name)) && !printed.has_heading
        {
            let daughters: FxHashSet<_> =
                text.lines().flat_map(|line| split_blanks(line).skip(1)).collect();
            printed
                .treebank_names
                .retain(|name| !may_be_two_names(name) || daughters.contains(name));
        }
        // In a file that NLTK can read, `# -> '#'` is a comment.
        if printed.treebank_names.len() == 1 && !printed.has_heading {
            printed.treebank_names.remove("#");
        }
        printed
    }

    /// The name that `rest` starts with, if only a blank tells where it ends.
    pub fn name(&self, rest: &'a str) -> Option<&'a str> {
        // Without this bound, a line of `A|B|C|…` would take quadratic time.
        const LONGEST: usize = 4096;
        if !self.has_heading && !self.has_binarised_names && self.treebank_names.is_empty() {
            return None;
        }
        let mut ends = rest.char_indices().chain([(rest.len(), ' ')]).take(LONGEST);
        let token = &rest[..ends.find(|&(_, c)| is_blank(c)).filter(|&(end, _)| end > 0)?.0];
        let is_unquoted =
            || is_treebank_name(token) && !token.contains(['\'', '"', '|', '\\', '#']);
        let is_name = self.treebank_names.contains(token)
            || is_binarised(token)
            || self.has_heading && is_unquoted();
        is_name.then_some(token)
    }

    /// Whether this line, which starts with `#`, is a rule for the category of that name.
    pub fn is_pound_rule(&self, line: &str) -> bool {
        self.treebank_names.contains("#") && split_blanks(line).take(3).eq(["#", "->", "'#'"])
    }
}

impl Reader<'_> {
    /// If this statement is a heading, narrows the scanner to the start category in it.
    pub(super) fn enter_heading(&mut self) -> bool {
        let Some(rest) = after_heading(self.scanner.rest()) else { return false };
        let text = self.scanner.text;
        self.scanner.at = text.len() - rest.len();
        self.scanner.text = &text[..text.len() - 1];
        true
    }
}
