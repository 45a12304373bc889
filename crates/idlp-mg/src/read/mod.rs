//! Minimalist lexicons: what the notations share, which is all but their syntax.

mod dialect;
mod plain;
mod prolog;

use std::collections::BTreeSet;
use std::path::Path;

use idlp_source::prolog::lexer;
use idlp_source::text::{is_blank, nfc};
use idlp_source::{Diagnostic, Span, limits, span, suggest, with_suggestion};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{Adjunction, Entry, Feature, Kind, Lexicon, Side};

const KINDS: [Kind; 11] = [
    Kind::Category,
    Kind::Select,
    Kind::SelectLeft,
    Kind::SelectRight,
    Kind::Raise(Side::Left),
    Kind::Raise(Side::Right),
    Kind::Hop(Side::Left),
    Kind::Hop(Side::Right),
    Kind::Licensor,
    Kind::CovertLicensor,
    Kind::Licensee,
];

const ORDER: &str = "selectors and licensors come first, then one category, then licensees";

pub type Reading = idlp_source::Reading<Lexicon>;

/// Reads the `.mg` notation. `start` replaces the lexicon's own start categories.
pub fn read_plain(name: &Path, bytes: &[u8], start: Option<&str>) -> Reading {
    Reading::new(name, bytes, start, plain::without_comment, |reading, start| {
        read(reading, start, plain::read, ["the :: =n d", "start c"]);
    })
}

/// Reads the notation of the crate minimalist-grammar-parser, which has no comments.
pub fn read_mgp(name: &Path, bytes: &[u8], start: Option<&str>) -> Reading {
    let without_comment: fn(&str) -> &str = |line| line;
    Reading::new(name, bytes, start, without_comment, |reading, start| {
        read(reading, start, plain::read_mgp, ["the::n= d", "start c"]);
    })
}

/// Reads Stabler's Prolog notation. `start` replaces the lexicon's own start categories.
pub fn read_prolog(name: &Path, bytes: &[u8], start: Option<&str>) -> Reading {
    Reading::new(name, bytes, start, lexer::without_comment, |reading, start| {
        read(reading, start, prolog::read, ["[the]::[=n,d].", "startCategory(c)."]);
    })
}

/// Reads file 0, and then the file `start` as the start category.
fn read(
    reading: &mut Reading,
    start: Option<u32>,
    statements: fn(&str, &mut Collector),
    examples: [&str; 2],
) {
    let mut collector = Collector::default();
    statements(reading.sources.file_text(0), &mut collector);
    if let Some(file) = start {
        let text = reading.sources.file_text(file);
        let name = text.trim_matches(is_blank);
        let quoted = name.strip_prefix('\'').and_then(|name| name.strip_suffix('\''));
        collector.lexicon.starts.clear();
        collector.start(quoted.unwrap_or(name), span(file, 0..text.len()));
    }
    collector.check_whole(examples);
    reading.grammar = collector.lexicon;
    reading.diagnostics.extend(collector.diagnostics);
}

/// The kind of feature that has these marks before and after its name.
fn kind_of(before: &str, after: &str) -> Option<Kind> {
    KINDS.into_iter().find(|kind| kind.marks() == (before, after))
}

/// A list of features as it was written.
struct Written {
    features: Vec<(Feature, Span)>,
    span: Span,
}

impl Written {
    fn plain(&self) -> Vec<Feature> {
        self.features.iter().map(|(feature, _)| feature.clone()).collect()
    }
}

/// Takes statements, and checks what they say.
#[derive(Default)]
struct Collector {
    lexicon: Lexicon,
    diagnostics: Vec<Diagnostic>,
    entries: FxHashMap<(Vec<String>, Vec<Feature>), Span>,
    adjunctions: FxHashMap<(Vec<Feature>, Vec<Feature>, Side), Span>,
    /// A statement could not be read, so what seems to be missing may stand in it.
    has_gaps: bool,
}

impl Collector {
    fn unreadable(&mut self, error: Diagnostic) {
        self.has_gaps = true;
        self.diagnostics.push(error);
    }

    #[track_caller]
    fn error(&mut self, span: Span, message: String, help: &str) {
        self.diagnostics.push(Diagnostic::error(span, message).help(help));
    }

    fn start(&mut self, name: &str, span: Span) {
        self.lexicon.starts.push((nfc(name).into_owned(), span));
    }

    /// A word with blanks in it is several tokens, as it is in a sentence.
    fn entry(
        &mut self,
        words: &[impl AsRef<str>],
        written: &Written,
        weight: Option<f64>,
        span: Span,
    ) {
        let tokens = words.iter().flat_map(|word| word.as_ref().split(is_blank));
        let tokens = tokens.filter(|token| !token.is_empty());
        let tokens: Vec<_> = tokens.map(|token| nfc(token).into_owned()).collect();
        if !self.fits(tokens.len().max(written.features.len()), span) {
            return;
        }
        self.check_order(written);
        let features = written.plain();
        let first = *self.entries.entry((tokens.clone(), features.clone())).or_insert(span);
        if self.is_first(span, first, "entry") {
            self.lexicon.entries.push(Entry { tokens, features, weight, span });
        }
    }

    /// `side` is that of the modifier.
    fn adjunction(&mut self, left: &Written, side: Side, right: &Written, span: Span) {
        if !self.fits(left.features.len().max(right.features.len()), span) {
            return;
        }
        let (modifier, host) = if side == Side::Left { (left, right) } else { (right, left) };
        self.check_phrase(modifier, "modifier");
        self.check_phrase(host, "host");
        let (modifier, host) = (modifier.plain(), host.plain());
        let first = *self.adjunctions.entry((modifier.clone(), host.clone(), side)).or_insert(span);
        if self.is_first(span, first, "adjunction") {
            self.lexicon.adjunctions.push(Adjunction { modifier, host, side, span });
        }
    }

    /// A lexicon is a set, so a statement that is repeated counts once, with a warning.
    fn is_first(&mut self, span: Span, first: Span, what: &str) -> bool {
        if span != first {
            let warning =
                Diagnostic::warning(span, format!("this {what} is repeated, and counts once"));
            self.diagnostics.push(warning.related(first, "it first stands here"));
        }
        span == first
    }

    fn fits(&mut self, length: usize, span: Span) -> bool {
        let limit = limits::LIST_LENGTH;
        if length > limit {
            let message = format!("this has more tokens or features than the limit of {limit}");
            self.unreadable(Diagnostic::error(span, message));
        }
        length <= limit
    }

    fn check_order(&mut self, written: &Written) {
        let features = &written.features;
        let Some(at) = features.iter().position(|(each, _)| each.kind == Kind::Category) else {
            return self.error(written.span, "this entry has no category".into(), ORDER);
        };
        let category = &features[at].0;
        for (position, (feature, span)) in features.iter().enumerate() {
            let (role, place) = match feature.kind {
                Kind::Licensee if position < at => ("licensee", "before"),
                Kind::Licensee => continue,
                _ if position <= at => continue,
                Kind::Category => ("second category", "after"),
                Kind::Licensor | Kind::CovertLicensor => ("licensor", "after"),
                _ => ("selector", "after"),
            };
            let message =
                format!("the {role} `{feature}` stands {place} the category `{category}`");
            self.error(*span, message, ORDER);
        }
    }

    /// Only complete phrases adjoin, and are adjoined to.
    fn check_phrase(&mut self, written: &Written, role: &str) {
        let help = "each side of an adjunction is one category, then any licensees";
        if written.features.is_empty() {
            self.error(written.span, format!("the {role} of this adjunction is missing"), help);
        }
        for (position, (feature, span)) in written.features.iter().enumerate() {
            let message = match (position, feature.kind) {
                (0, Kind::Category) | (1.., Kind::Licensee) => continue,
                (0, _) => format!("the {role} must start with a category, not `{feature}`"),
                _ => format!("only licensees may follow the {role}'s category, not `{feature}`"),
            };
            return self.error(*span, message, help);
        }
    }

    fn check_whole(&mut self, [entry, start]: [&str; 2]) {
        let mut seen = FxHashSet::default();
        self.lexicon.starts.retain(|(name, _)| seen.insert(name.clone()));
        if self.has_gaps {
            return;
        }
        if self.lexicon.entries.is_empty() {
            let help = format!("an entry looks like `{entry}`");
            return self.error(Span::default(), "the lexicon has no entries".into(), &help);
        }
        if self.lexicon.starts.is_empty() {
            let help = format!("name one with a line such as `{start}`, or with --start");
            self.error(Span::default(), "the lexicon has no start category".into(), &help);
        }
        let features = self.lexicon.entries.iter().flat_map(|entry| &entry.features);
        let categories = features.filter(|feature| feature.kind == Kind::Category);
        let categories: BTreeSet<&str> = categories.map(|feature| &*feature.name).collect();
        for (name, span) in &self.lexicon.starts {
            if !categories.contains(&**name) {
                let error = Diagnostic::error(*span, format!("no entry has the category `{name}`"));
                let meant = suggest(name, categories.iter().copied());
                let advice = "the start must be the category of an entry";
                self.diagnostics.push(with_suggestion(error, meant, advice));
            }
        }
    }
}
