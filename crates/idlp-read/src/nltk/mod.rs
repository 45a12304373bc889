//! NLTK's `.cfg`, `.pcfg` and `.fcfg` notations: statements and rules.

mod probability;
mod scanner;
mod structure;
mod term;
mod value;

use idlp_fs::{Kind, Vocabulary};
use idlp_grammar::Diagnostic;
use idlp_grammar::model::{Content, Daughter, Description, Grammar, Identity, Occurrence, Rule};

use self::scanner::{Alphabet, Scanner};
use self::structure::Structures;
use crate::builder::{Builder, Parsed, Variables, fail};
use crate::sources::span;
use crate::suggest::with_suggestion;
use crate::text::{is_blank, is_word, nfc};
use crate::{Notation, Reading, Sources, suggest};

static CFG_NAME: Alphabet = Alphabet::with(b"/^<>-");

pub(crate) fn without_comment(line: &str) -> &str {
    if line.trim_start_matches(is_blank).starts_with('#') { "" } else { line }
}

/// Reads file 0, and then the file `start` as the start category.
pub(crate) fn read(reading: &mut Reading, notation: Notation, start: Option<u32>) {
    let mut reader = Reader::new(&reading.sources, notation, false);
    reader.read(&reading.sources, start);
    if reader.must_restart() {
        reader = Reader::new(&reading.sources, notation, true);
        reader.read(&reading.sources, start);
    }
    let Reader { mut vocabulary, rules, start, structures, diagnostics, .. } = reader;
    structures.mark_numeric_features(&mut vocabulary);
    if diagnostics.iter().all(|diagnostic| !diagnostic.is_error()) {
        reading.diagnostics.extend(probability::improper(&rules, &vocabulary));
    }
    let start = start.or_else(|| Some(rules.first()?.mother.clone()));
    let identity = if notation == Notation::Fcfg { Identity::Instance } else { Identity::Rule };
    reading.grammar = Grammar { vocabulary, rules, start, identity, ..Grammar::default() };
    reading.diagnostics.extend(diagnostics);
}

struct Reader<'a> {
    notation: Notation,
    /// The grammar is known to use `A/B`, so a structure without a slash must say so.
    slashes: bool,
    scanner: Scanner<'a>,
    builder: Builder,
    variables: Variables<'a>,
    structures: Structures<'a>,
    vocabulary: Vocabulary,
    rules: Vec<Rule>,
    start: Option<Description>,
    diagnostics: Vec<Diagnostic>,
}

impl<'a> Reader<'a> {
    fn new(sources: &Sources, notation: Notation, slashes: bool) -> Self {
        Self {
            notation,
            slashes,
            scanner: Scanner { file: 0, text: "", at: 0 },
            builder: Builder::new(sources),
            variables: Variables::default(),
            structures: Structures::default(),
            vocabulary: Vocabulary::default(),
            rules: Vec::new(),
            start: None,
            diagnostics: Vec::new(),
        }
    }

    /// The first slash changes the meaning of all that was read before it.
    fn must_restart(&self) -> bool {
        self.structures.saw_slash && !self.slashes
    }

    fn read(&mut self, sources: &'a Sources, start: Option<u32>) {
        let text = sources.file_text(0);
        let (mut statement, mut line) = (0, 0);
        for end in memchr::memchr_iter(b'\n', text.as_bytes()).chain([text.len()]) {
            let code = &text[line..end];
            let code = if line == statement { without_comment(code) } else { code };
            let code = code.trim_end_matches(is_blank);
            let text_so_far = &text[..line + code.len()];
            line = end + 1;
            if code.ends_with('\\') && end < text.len() {
                continue;
            }
            self.run(Scanner { file: 0, text: text_so_far, at: statement }, Self::statement);
            statement = line;
            if self.must_restart() || self.builder.is_exhausted() {
                return;
            }
        }
        if let Some(file) = start {
            self.run(Scanner { file, text: sources.file_text(file), at: 0 }, Self::start);
        }
    }

    fn run(&mut self, scanner: Scanner<'a>, part: fn(&mut Self) -> Parsed<()>) {
        self.scanner = scanner;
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
            Some(_) => self.scanner.expected("nothing after the start category", ""),
        }
    }

    fn rule(&mut self) -> Parsed<()> {
        let mut start = self.scanner.at;
        let mother = self.category()?;
        self.arrow(start)?;
        let of_mother = self.variables.clone();
        let mut end = self.scanner.at;
        let (mut daughters, mut probability) = (Vec::new(), None);
        loop {
            self.scanner.skip_blanks();
            let next = self.scanner.byte();
            if next == Some(b'[') && self.notation == Notation::Pcfg {
                probability = Some(self.probability(probability.is_some())?);
                end = self.scanner.at;
                continue;
            }
            if !matches!(next, None | Some(b'|')) {
                daughters.push(self.daughter()?);
                end = self.scanner.at;
                continue;
            }
            let rule = Rule {
                daughters: std::mem::take(&mut daughters),
                ordered: true,
                probability: probability
                    .take()
                    .or((self.notation == Notation::Pcfg).then_some(0.0)),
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
            // An empty alternative has its bar for a place.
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
        let Scanner { file, text, at: end } = self.scanner;
        if let Some(at) = text[start..].find("->").map(|at| start + at).filter(|&at| at < end) {
            let message = "in NLTK's notation this `-` belongs to the name before it";
            return fail(span(file, at..at + 2), message, "put a space before `->`");
        }
        self.scanner.skip_blanks();
        if self.scanner.byte() == Some(b'[') {
            return self.stray_bracket();
        }
        self.scanner.expected("`->`", "a rule looks like `S -> NP VP`")
    }

    fn daughter(&mut self) -> Parsed<Daughter> {
        let start = self.scanner.at;
        let content = match self.scanner.at_quote() {
            true => self.word()?,
            false => Content::Category(self.category()?),
        };
        let span = self.scanner.since(start);
        Ok(Daughter { content, occurrence: Occurrence::Once, head: false, span })
    }

    fn word(&mut self) -> Parsed<Content> {
        let start = self.scanner.at;
        let text = self.scanner.quoted(false)?;
        let word = self.vocabulary.intern_type(Kind::String, &nfc(text));
        let (message, help) = if text.is_empty() {
            ("no token can match a word of length zero", "for an empty rule, write nothing here")
        } else if text.contains(is_blank) {
            ("no token can match a word with a space in it", "quote each token by itself")
        } else {
            return Ok(Content::Word(word));
        };
        self.diagnostics.push(Diagnostic::warning(self.scanner.since(start), message).help(help));
        Ok(Content::Unmatchable(word))
    }

    fn category(&mut self) -> Parsed<Description> {
        let start = self.scanner.at;
        self.builder.begin();
        match self.scanner.peek() {
            Some('[') => return self.stray_bracket(),
            Some('-') if self.scanner.rest().starts_with("->") => {
                let help = "a line holds one rule, with one category before its arrow";
                return fail(span(self.scanner.file, start..start + 2), "unexpected `->`", help);
            }
            _ if self.notation == Notation::Fcfg => self.featured_category()?,
            Some(c) if is_word(c) || c == '/' => {
                let name = nfc(self.scanner.name(&CFG_NAME));
                let ty = self.vocabulary.intern_type(Kind::Category, &name);
                self.builder.push_type(ty, self.scanner.since(start))?;
            }
            _ => return self.no_category(),
        }
        Ok(self.builder.finish(self.scanner.since(start)))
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

    fn stray_bracket<T>(&self) -> Parsed<T> {
        let before = self.scanner.text[..self.scanner.at].trim_end_matches([' ', '\t', '\u{a0}']);
        let inside = self.scanner.rest()[1..].split(']').next().unwrap_or("");
        let (message, help) = if inside.parse::<f64>().is_ok() {
            (
                "this notation has no probabilities here",
                "they stand after each alternative, in a .pcfg grammar",
            )
        } else if self.notation != Notation::Fcfg {
            ("a .cfg grammar has no features", "features need the .fcfg notation")
        } else if before.ends_with(is_word) && !before.ends_with("start") {
            ("NLTK reads features after a space as a category of their own", "remove the space")
        } else {
            ("this category has no name, and NLTK cannot parse with it", "put a name before `[`")
        };
        fail(self.scanner.here(), message, help)
    }
}
