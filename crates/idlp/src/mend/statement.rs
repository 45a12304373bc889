//! A grammar's files cut into statements, so that an edit keeps the writer's names and layout.
//!
//! This is no reader: it may misjudge a statement, since the real reader judges every edit.

use std::ops::Range;
use std::path::Path;

use idlp_notation::Notation;
use idlp_source::Sources;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Syntax {
    Idlp,
    Nltk,
    Minimalist,
    Prolog,
    Tdl,
    Table,
}

impl Syntax {
    pub fn of(notation: Notation) -> Self {
        match notation {
            Notation::Idlp => Self::Idlp,
            Notation::Cfg | Notation::Pcfg | Notation::Fcfg | Notation::Gr => Self::Nltk,
            Notation::Mg | Notation::Mgp => Self::Minimalist,
            Notation::Prolog => Self::Prolog,
            Notation::Tdl => Self::Tdl,
        }
    }

    pub fn has_rules(self) -> bool {
        matches!(self, Self::Idlp | Self::Nltk)
    }

    pub fn is_minimalist(self) -> bool {
        matches!(self, Self::Minimalist | Self::Prolog)
    }

    pub fn comment(self) -> char {
        match self {
            Self::Tdl => ';',
            Self::Prolog => '%',
            _ => '#',
        }
    }

    /// An entry, except in TDL. The word may be empty.
    pub fn entry(self, category: &str, word: &str) -> String {
        match self {
            Self::Prolog if word.is_empty() => format!("[]::[{category}]."),
            Self::Prolog => format!("['{}']::[{category}].", word.replace('\'', "\\'")),
            Self::Minimalist if word.is_empty() => format!("ε :: {category}"),
            Self::Minimalist => format!("{word} :: {category}"),
            _ => format!("{category} -> \"{}\"", word.replace('"', "\\\"")),
        }
    }

    fn continues_name(self, rest: &str) -> bool {
        let mut chars = rest.chars();
        let Some(first) = chars.next() else { return false };
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        match self {
            Self::Idlp => is_word(first),
            Self::Nltk => is_word(first) || first == '-' && chars.next().is_some_and(is_word),
            Self::Tdl => is_word(first) || "-+*".contains(first),
            _ => !first.is_whitespace() && !"[],.;:#%".contains(first),
        }
    }

    /// The length of the token or comment at the start of a text that starts with no blank.
    fn token(self, rest: &str, previous: &str) -> usize {
        let until = |skip: usize, end: &str| {
            rest[skip..].find(end).map_or(rest.len(), |at| skip + at + end.len())
        };
        let line = || rest.find('\n').unwrap_or(rest.len());
        let first = rest.chars().next().unwrap_or(' ');
        if self == Self::Tdl && rest.starts_with("#|") {
            return until(2, "|#");
        }
        if self == Self::Tdl && rest.starts_with("\"\"\"") {
            return until(3, "\"\"\"");
        }
        if first == self.comment() || first == '/' && matches!(previous, "->" | "unknown") {
            return line();
        }
        if first == '"' || self != Self::Tdl && "'`".contains(first) {
            return until(1, &rest[..1]).min(line());
        }
        if let Some(mark) = ["==>", "->", "::", ":=", "..."].iter().find(|m| rest.starts_with(**m))
            && (!self.is_minimalist() || *mark == "::")
        {
            return mark.len();
        }
        let is_variable = self.has_rules() && "?$".contains(first);
        if !is_variable && (!self.continues_name(rest) || self == Self::Nltk && first == '-') {
            return first.len_utf8();
        }
        let mut others = rest.char_indices().skip(1).map(|(at, _)| at);
        others.find(|&at| !self.continues_name(&rest[at..])).unwrap_or(rest.len())
    }

    /// The tokens and comments of a text.
    pub fn tokens(self, text: &str) -> Vec<&str> {
        let (mut tokens, mut rest) = (Vec::<&str>::new(), text.trim_start());
        while !rest.is_empty() {
            let (token, after) = rest.split_at(self.token(rest, tokens.last().unwrap_or(&"")));
            tokens.push(token);
            rest = after.trim_start();
        }
        tokens
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Entry,
    /// A row of a table, below its header.
    Row,
    Rule,
    Metarule,
    Precedence,
    Alias,
    Type,
    /// A line that holds nothing but a comment.
    Comment,
    Other,
}

pub struct Statement<'a> {
    pub file: usize,
    pub line: usize,
    /// Whole lines, without the last line break.
    pub text: &'a str,
    /// Without comments. Those of a row are its cells.
    pub tokens: Vec<&'a str>,
    pub kind: Kind,
    /// Of an entry; or the mother of a rule, or what an alias stands for.
    pub category: &'a str,
    /// The spellings of an entry.
    pub words: Vec<&'a str>,
}

/// Where a slice of a text lies in it.
pub fn within(whole: &str, part: &str) -> Range<usize> {
    let start = part.as_ptr() as usize - whole.as_ptr() as usize;
    start..start + part.len()
}

/// A text with another in place of one of its slices.
pub fn spliced(whole: &str, part: &str, new: &str) -> String {
    let Range { start, end } = within(whole, part);
    [&whole[..start], new, &whole[end..]].concat()
}

/// The slice of a text from the first of some tokens to the last.
pub fn stretch<'a>(whole: &'a str, tokens: &[&str]) -> &'a str {
    match (tokens.first(), tokens.last()) {
        (Some(first), Some(last)) => &whole[within(whole, first).start..within(whole, last).end],
        _ => &whole[..0],
    }
}

pub fn is_name(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphanumeric() || c == '_')
}

pub fn is_string(token: &str) -> bool {
    token.starts_with(['"', '\''])
}

/// What a token adds to the number of open brackets.
pub fn nesting(token: &str) -> isize {
    match token {
        "[" | "(" | "{" => 1,
        "]" | ")" | "}" => -1,
        _ => 0,
    }
}

/// The runs of tokens between those separators that stand in no bracket.
pub fn parts<'t, 'a>(tokens: &'t [&'a str], separators: &[&str]) -> Vec<&'t [&'a str]> {
    let mut depth = 0;
    let is_separator = |token: &&str| {
        depth += nesting(token);
        depth == 0 && separators.contains(token)
    };
    tokens.split(is_separator).collect()
}

impl<'a> Statement<'a> {
    pub fn new(syntax: Syntax, file: usize, line: usize, text: &'a str) -> Self {
        let mut new = Self {
            file,
            line,
            text,
            tokens: Vec::new(),
            kind: Kind::Other,
            category: &text[..0],
            words: Vec::new(),
        };
        if syntax == Syntax::Table {
            new.tokens = text.split([',', ';', '\t']).map(str::trim).collect();
            new.kind = if line == 1 { Kind::Other } else { Kind::Row };
            return new;
        }
        let mut tokens = syntax.tokens(text);
        tokens.retain(|token| !token.starts_with(syntax.comment()));
        if tokens.is_empty() {
            new.kind = Kind::Comment;
        } else if syntax.has_rules() {
            new.classify_rule(&tokens);
        } else if syntax == Syntax::Tdl {
            new.classify_definition(&tokens);
        } else if let Some(at) = tokens.iter().position(|token| *token == "::") {
            let bare = |tokens: &[&str]| {
                let inner: Vec<_> =
                    tokens.iter().copied().filter(|t| !"[].;".contains(t)).collect();
                stretch(text, &inner)
            };
            let word = bare(&tokens[..at]).trim_matches(['"', '\'']);
            new.words = vec![if ["ε", "ɛ", "∅"].contains(&word) { "" } else { word }];
            (new.kind, new.category) = (Kind::Entry, bare(&tokens[at + 1..]));
        }
        new.tokens = tokens;
        new
    }

    fn classify_rule(&mut self, tokens: &[&'a str]) {
        let arrow = tokens.iter().position(|token| matches!(*token, "->" | "→"));
        let is_keyword = tokens.get(1).is_some_and(|second| is_name(second) || *second == "{");
        self.kind = match (tokens[0], arrow) {
            ("lp", None) => Kind::Precedence,
            ("type", None) => Kind::Type,
            ("alias", None) if tokens.len() > 3 => {
                self.category = stretch(self.text, &tokens[3..]);
                Kind::Alias
            }
            ("meta", _) if is_keyword => Kind::Metarule,
            (_, Some(arrow)) if !is_keyword && tokens[0] != "lexicon" => {
                let label = if arrow > 1 && tokens[1] == ":" { 2 } else { 0 };
                self.category = stretch(self.text, &tokens[label..arrow]);
                let choices = parts(&tokens[arrow + 1..], &["|"]);
                if choices.iter().all(|choice| matches!(choice, [word] if is_string(word))) {
                    let unquoted = |word: &'a str| word.get(1..word.len() - 1).unwrap_or("");
                    self.words = choices.iter().map(|choice| unquoted(choice[0])).collect();
                    Kind::Entry
                } else {
                    Kind::Rule
                }
            }
            _ => Kind::Other,
        };
    }

    fn classify_definition(&mut self, tokens: &[&'a str]) {
        let [_, ":=", body @ ..] = tokens else { return };
        self.category = stretch(self.text, body);
        let stem = body.windows(3).find(|w| matches!(w[0], "STEM" | "ORTH") && is_string(w[2]));
        self.words = stem.iter().map(|found| found[2].trim_matches('"')).collect();
        self.kind = if stem.is_some() { Kind::Entry } else { Kind::Type };
    }

    pub fn lines(&self) -> Range<usize> {
        self.line..self.line + self.text.matches('\n').count() + 1
    }

    /// Whether a slice of a metarule stands after its `==>`.
    pub fn is_in_result(&self, part: &str) -> bool {
        self.text[..within(self.text, part).start].contains("==>")
    }

    /// The daughters of each alternative of a rule, with their marks.
    pub fn alternatives(&self) -> Vec<Vec<&'a str>> {
        let right = parts(&self.tokens, &["->", "→"]).pop().unwrap_or_default();
        let daughters = |tokens: &[&'a str]| {
            let (mut starts, mut depth) = (Vec::new(), 0);
            for (at, token) in tokens.iter().enumerate() {
                let is_bound = at > 0 && matches!(tokens[at - 1], "^" | "~" | "&" | "/");
                let can_start =
                    is_name(token) || token.starts_with(['^', '~', '(', '?', '"', '\'']);
                if depth == 0 && can_start && !is_bound {
                    starts.push(at);
                }
                depth += nesting(token);
            }
            starts.push(tokens.len());
            let text = |ends: &[usize]| stretch(self.text, &tokens[ends[0]..ends[1]]);
            starts.windows(2).map(|ends| text(ends).trim_end_matches([',', ' '])).collect()
        };
        parts(parts(right, &["where"])[0], &["|"]).into_iter().map(daughters).collect()
    }

    /// What a message calls it.
    pub fn title(&self) -> String {
        let noun = match (self.kind, &self.tokens[..]) {
            (Kind::Entry, _) => "entry".to_owned(),
            (Kind::Row, _) => "row".to_owned(),
            (Kind::Rule, _) => "rule".to_owned(),
            (Kind::Precedence, _) => "LP statement".to_owned(),
            (Kind::Metarule, [_, name, ..]) => format!("metarule `{name}`"),
            (Kind::Alias, [_, name, ..]) => format!("alias `{name}`"),
            (_, [name, ":=", ..]) => format!("definition of `{name}`"),
            (_, ["fcr", ..]) => "FCR".to_owned(),
            (_, [word @ ("default" | "principle" | "start"), ..]) => (*word).to_owned(),
            _ => "statement".to_owned(),
        };
        format!("the {noun} at line {}", self.line)
    }
}

pub fn statements(sources: &Sources, syntax: Syntax) -> Vec<Statement<'_>> {
    let mut all = Vec::new();
    for (file, (name, text)) in sources.files().enumerate() {
        let extension = Path::new(name).extension().map(|e| e.to_ascii_lowercase());
        let is_table = extension.is_some_and(|e| e == "csv" || e == "tsv");
        if is_table {
            let row = |(text, line)| Statement::new(Syntax::Table, file, line, text);
            all.extend(text.lines().zip(1..).map(row));
        } else if !matches!(name, "" | "--start") {
            let (mut line, mut counted) = (1, 0);
            for range in extents(text, syntax) {
                line += text[counted..range.start].matches('\n').count();
                counted = range.start;
                all.push(Statement::new(syntax, file, line, &text[range]));
            }
        }
    }
    all
}

/// The lines of each statement, and each comment between statements.
fn extents(text: &str, syntax: Syntax) -> Vec<Range<usize>> {
    let (mut all, mut depth, mut last) = (Vec::<Range<usize>>::new(), 0, "");
    for token in syntax.tokens(text) {
        let Range { start, end } = within(text, token);
        let is_comment = token.starts_with(syntax.comment()) || token.starts_with("#|");
        if all.last().is_none_or(|known| known.end < end) {
            let line = text[..start].rfind('\n').map_or(0, |at| at + 1);
            let end = text[end..].find('\n').map_or(text.len(), |at| end + at);
            let end = text[..end].trim_end_matches('\r').len();
            let goes_on = match syntax {
                Syntax::Idlp => depth > 0 || line < start && !last.is_empty(),
                Syntax::Tdl => !matches!(last, "" | "."),
                _ => false,
            };
            match all.last_mut() {
                Some(known) if goes_on || line < known.end => known.end = end,
                _ => {
                    all.push(line..end);
                    (depth, last) = (0, "");
                }
            }
        }
        if !is_comment {
            (depth, last) = (depth + nesting(token), token);
        }
    }
    all
}
