//! NLTK's `.cfg`, `.pcfg` and `.fcfg` notations: statements and rules.

mod printed;
mod probability;
mod scanner;
mod structure;
mod term;
mod value;

use std::ops::Range;
use std::path::Path;

use idlp_fs::{Kind, Vocabulary};
use idlp_grammar::builder::{Builder, Variables};
use idlp_grammar::model::{Content, Daughter, Description, Grammar, Identity, Rule};
use idlp_source::text::{is_blank, is_word, line_ranges, nfc, split_blanks};
use idlp_source::{
    Alphabet, Cursor, Diagnostic, Parsed, Sources, Span, fail, span, suggest, with_suggestion,
};

use self::printed::PrintedGrammar;
use self::scanner::Scanner;
use self::structure::Structures;
use crate::reading::read_with;
use crate::{Notation, Reading};

static CFG_NAME: Alphabet = Alphabet::new(b"/^<>-$", is_word);

/// Rules are large, so room is made beforehand for one a line, up to this many.
const RESERVED_RULES: usize = 1 << 16;

/// Reads a grammar in `notation`, which is one of NLTK's three.
pub fn read_nltk(notation: Notation, name: &Path, bytes: &[u8], start: Option<&str>) -> Reading {
    read_with(name, bytes, start, without_comment, |reading, start| read(reading, notation, start))
}

fn without_comment(line: &str) -> &str {
    if line.trim_start_matches(is_blank).starts_with('#') { "" } else { line }
}

/// Reads file 0, and then the file `start` as the start category.
fn read(reading: &mut Reading, notation: Notation, start: Option<u32>) {
    let printed = PrintedGrammar::new(reading.sources.file_text(0));
    let lines = memchr::memchr_iter(b'\n', reading.sources.file_text(0).as_bytes()).count();
    let read_as = |notation, uses_slash| {
        let mut reader = Reader {
            notation,
            richer_notation: None,
            printed: &printed,
            uses_slash,
            scanner: Scanner(Cursor { file: 0, text: "", at: 0 }),
            builder: Builder::new(&reading.sources),
            variables: Variables::default(),
            structures: Structures::default(),
            vocabulary: Vocabulary::default(),
            rules: Vec::with_capacity(lines.min(RESERVED_RULES)),
            daughters: Vec::new(),
            start: None,
            diagnostics: Vec::new(),
        };
        reader.read(&reading.sources, start);
        reader
    };
    let mut reader = read_as(notation, false);
    if let Some((richer, span)) = reader.richer_notation {
        let what = if richer == Notation::Fcfg { "features" } else { "probabilities" };
        let name = richer.name();
        let message = format!("this .cfg grammar has {what}, so it is read as .{name}");
        let help = format!("rename it to .{name}, or pass --notation {name}");
        reading.diagnostics.push(Diagnostic::warning(span, message).help(help));
        reading.changed_notation = true;
        reader = read_as(richer, false);
    }
    if reader.must_restart() {
        reader = read_as(reader.notation, true);
    }
    let Reader { notation, mut vocabulary, rules, start, structures, diagnostics, .. } = reader;
    structures.mark_numeric_features(&mut vocabulary);
    if diagnostics.iter().all(|diagnostic| !diagnostic.is_error()) {
        reading.diagnostics.extend(probability::improper(&rules, &vocabulary));
    }
    let start_is_first_mother = start.is_none();
    let start = start.or_else(|| Some(rules.first()?.mother.clone()));
    let identity = if notation == Notation::Fcfg { Identity::Instance } else { Identity::Rule };
    reading.grammar =
        Grammar { vocabulary, rules, start, start_is_first_mother, identity, ..Grammar::default() };
    reading.diagnostics.extend(diagnostics);
}

struct Reader<'a> {
    notation: Notation,
    /// The notation that a `.cfg` file turns out to be in, and the bracket that shows it.
    richer_notation: Option<(Notation, Span)>,
    printed: &'a PrintedGrammar<'a>,
    /// The grammar is known to use `A/B`, so a structure without a slash must say so.
    uses_slash: bool,
    scanner: Scanner<'a>,
    builder: Builder,
    variables: Variables<'a>,
    structures: Structures<'a>,
    vocabulary: Vocabulary,
    rules: Vec<Rule>,
    /// Of the rule in hand. It gets a copy without spare room.
    daughters: Vec<Daughter>,
    start: Option<Description>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    /// Once a grammar has any `A/B`, a plain `A` means "no slash", also in the rules read so far.
    fn must_restart(&self) -> bool {
        self.structures.saw_slash && !self.uses_slash
    }

    fn read(&mut self, sources: &'a Sources, start: Option<u32>) {
        let text = sources.file_text(0);
        let mut statement = 0;
        for Range { start: line, end } in line_ranges(text) {
            let code = &text[line..end];
            let may_be_comment = line == statement && !self.printed.is_pound_rule(code);
            let code = if may_be_comment { without_comment(code) } else { code };
            let code = code.trim_end_matches(is_blank);
            let text_so_far = &text[..line + code.len()];
            if code.ends_with('\\') && end < text.len() {
                continue;
            }
            self.run(Cursor { file: 0, text: text_so_far, at: statement }, Self::statement);
            statement = end + 1;
            if self.richer_notation.is_some() || self.must_restart() || self.builder.is_exhausted()
            {
                return;
            }
        }
        if let Some(file) = start {
            self.run(Cursor { file, text: sources.file_text(file), at: 0 }, Self::start);
        }
    }

    fn run(&mut self, cursor: Cursor<'a>, part: fn(&mut Self) -> Parsed<()>) {
        self.scanner = Scanner(cursor);
        self.variables = Variables::default();
        if let Err(error) = part(self) {
            self.diagnostics.push(*error);
        }
    }

    fn statement(&mut self) -> Parsed<()> {
        self.scanner.skip_blanks();
        match self.scanner.byte() {
            None => Ok(()),
            Some(b'%') => self.directive(),
            Some(b'|') => {
                let help = "end the line before it with `\\` to go on with its rule";
                fail(self.scanner.here(), "a line cannot start with `|`", help)
            }
            Some(_) if self.enter_heading() => self.start(),
            Some(_) => self.rule(),
        }
    }

    fn directive(&mut self) -> Parsed<()> {
        let start = self.scanner.at;
        self.scanner.at += 1;
        self.scanner.skip_blanks();
        let name = self.scanner.take_while(is_word);
        if name == "start" {
            return self.start();
        }
        let message = format!("unknown directive `%{name}`");
        let error = Diagnostic::error(self.scanner.since(start), message);
        let advice = "the only directive is `%start`; a comment starts with `#`";
        Err(with_suggestion(error, suggest(name, ["start"]), advice).into())
    }

    fn start(&mut self) -> Parsed<()> {
        self.scanner.skip_blanks();
        self.start = Some(self.category()?);
        self.scanner.skip_blanks();
        match self.scanner.byte() {
            None => Ok(()),
            Some(b'[') if self.notation == Notation::Cfg => self.stray_bracket(),
            Some(_) => self.scanner.expected("nothing after the start category", ""),
        }
    }

    fn rule(&mut self) -> Parsed<()> {
        let mut start = self.scanner.at;
        let mother = self.category()?;
        self.arrow(start)?;
        let of_mother = self.variables.clone();
        let mut end = self.scanner.at;
        let mut probability = None;
        self.daughters.clear();
        let unstated = if self.notation == Notation::Pcfg { Some(0.0) } else { None };
        loop {
            self.scanner.skip_blanks();
            let next = self.scanner.byte();
            if next == Some(b'[') && self.notation == Notation::Pcfg {
                probability = Some(self.probability(probability.is_some())?);
                end = self.scanner.at;
                continue;
            }
            if !matches!(next, None | Some(b'|')) {
                self.daughter()?;
                end = self.scanner.at;
                continue;
            }
            let rule = Rule {
                daughters: self.daughters.split_off(0),
                ordered: true,
                probability: probability.take().or(unstated),
                variables: std::mem::take(&mut self.variables.names),
                span: span(self.scanner.file, start.min(end - 1)..end),
                ..Rule::default()
            };
            if next.is_none() {
                self.rules.push(Rule { mother, ..rule });
                return Ok(());
            }
            self.rules.push(Rule { mother: self.builder.copy(&mother)?, ..rule });
            self.builder.charge(of_mother.size(), mother.span)?;
            self.variables = of_mother.clone();
            // The span of an empty alternative is the `|` before it.
            self.scanner.at += 1;
            end = self.scanner.at;
            self.scanner.skip_blanks();
            start = self.scanner.at;
        }
    }

    fn arrow(&mut self, start: usize) -> Parsed<()> {
        if self.scanner.eat_after_blanks("->") || self.scanner.eat_after_blanks("→") {
            return Ok(());
        }
        let Cursor { file, text, at: end } = *self.scanner;
        if let Some(at) = text[start..].find("->").map(|at| start + at).filter(|&at| at < end) {
            let message = "in NLTK's notation this `-` belongs to the name before it";
            return fail(span(file, at..at + 2), message, "put a space before `->`");
        }
        self.scanner.skip_blanks();
        if self.scanner.sees("[") {
            return self.stray_bracket();
        }
        self.scanner.expected("`->`", "a rule looks like `S -> NP VP`")
    }

    /// A word with blanks in it gives a daughter for each token.
    fn daughter(&mut self) -> Parsed<()> {
        let start = self.scanner.at;
        let is_literal = self.printed.has_heading && self.scanner.at_string();
        if !(is_literal || self.scanner.at_quote()) || self.treebank_name().is_some() {
            let category = Content::Category(self.category()?);
            self.daughters.push(Daughter::plain(category, self.scanner.since(start)));
            return Ok(());
        }
        let text = if is_literal { self.literal()? } else { self.scanner.quoted(false)?.into() };
        let (text, span, before) = (nfc(&text), self.scanner.since(start), self.daughters.len());
        for token in split_blanks(&text) {
            self.builder.charge(size_of::<Daughter>(), span)?;
            let word = self.vocabulary.intern_type(Kind::String, token);
            self.daughters.push(Daughter::plain(Content::Word(word), span));
        }
        if self.daughters.len() == before {
            let what = if text.is_empty() { "a word of length zero" } else { "a blank word" };
            let warning = Diagnostic::warning(span, format!("no token can match {what}"));
            self.diagnostics.push(warning.help("for an empty rule, write nothing here"));
            let word = self.vocabulary.intern_type(Kind::String, &text);
            self.daughters.push(Daughter::plain(Content::Unmatchable(word), span));
        }
        Ok(())
    }

    fn category(&mut self) -> Parsed<Description> {
        let start = self.scanner.at;
        self.builder.begin();
        if let Some(name) = self.treebank_name() {
            self.scanner.at += name.len();
            self.plain_category(name, start)?;
            return Ok(self.builder.finish(self.scanner.since(start)));
        }
        match self.scanner.peek() {
            Some('[') => return self.stray_bracket(),
            Some('-') if self.scanner.rest().starts_with("->") => {
                let help = "a line holds one rule, with one category before its arrow";
                return fail(span(self.scanner.file, start..start + 2), "unexpected `->`", help);
            }
            _ if self.notation == Notation::Fcfg => self.featured_category()?,
            Some(c) if is_word(c) || c == '/' => {
                let name = self.scanner.take_name(&CFG_NAME);
                self.plain_category(name, start)?;
            }
            _ => return self.no_category(),
        }
        Ok(self.builder.finish(self.scanner.since(start)))
    }

    fn treebank_name(&self) -> Option<&'a str> {
        if self.notation == Notation::Fcfg { None } else { self.printed.name(self.scanner.rest()) }
    }

    fn plain_category(&mut self, name: &str, start: usize) -> Parsed<()> {
        let ty = self.vocabulary.intern_type(Kind::Category, &nfc(name));
        self.builder.push_type(ty, self.scanner.since(start))
    }

    fn no_category<T>(&self) -> Parsed<T> {
        let help = match self.scanner.peek() {
            Some(',') => "NLTK's daughters are separated by spaces; commas need an .idlp grammar",
            Some('(' | '*' | '+') => "optional and repeated daughters need an .idlp grammar",
            None => "",
            _ => "a name holds letters, digits, `_` and `-`; a word stands in quotes, after `->`",
        };
        self.scanner.expected("a category", help)
    }

    /// The error for a `[` out of place. In a `.cfg` file it may reveal a richer notation.
    fn stray_bracket<T>(&mut self) -> Parsed<T> {
        let before = self.scanner.text[..self.scanner.at].trim_end_matches([' ', '\t', '\u{a0}']);
        let inside = self.scanner.rest()[1..].split(']').next().unwrap_or("");
        let is_number = inside.parse::<f64>().is_ok();
        if self.notation == Notation::Cfg && self.scanner.file == 0 {
            if is_number {
                self.richer_notation = Some((Notation::Pcfg, self.scanner.here()));
            } else if self.scanner.text[..self.scanner.at].ends_with(|c| is_word(c) || c == '$') {
                self.richer_notation = Some((Notation::Fcfg, self.scanner.here()));
            }
        }
        let here = self.scanner.here();
        if is_number {
            let help = "they stand after each alternative, in a .pcfg grammar";
            fail(here, "this notation has no probabilities here", help)
        } else if self.notation != Notation::Fcfg {
            fail(here, "a .cfg grammar has no features", "features need the .fcfg notation")
        } else if before.ends_with(is_word) && !before.ends_with("start") {
            let message = "NLTK reads features after a space as a category of their own";
            fail(here, message, "remove the space")
        } else {
            let message = "this category has no name, and NLTK cannot parse with it";
            fail(here, message, "put a name before `[`")
        }
    }
}
