//! The library of the last release, as a program uses it. This stops compiling if a type changes or
//! a trait is lost, which `cargo-semver-checks` does not see. A line may be added, but never changed.

#![allow(dead_code, clippy::extra_unused_lifetimes, clippy::needless_lifetimes)]

use std::borrow::Cow;
use std::fmt::{Debug, Display};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::iter::FusedIterator;
use std::ops::{AddAssign, Range};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use idlp::*;

/// For each signature, a function that has it and calls the library's.
macro_rules! methods {
    ($($owner:ty { $(fn $name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)* })*) => {
        $($(const _: () = {
            fn $name<'a>($($argument: $kind),*) $(-> $result)? {
                <$owner>::$name($($argument),*)
            }
        };)*)*
    };
}

/// A `where` clause without type parameters is checked at once.
macro_rules! implement {
    ($($($owner:ty),*: $bound:path;)*) => {
        $(const _: () = {
            fn holds() where $($owner: $bound),* {}
        };)*
    };
}

methods! {
    Answer {
        fn statistics(it: &Answer) -> &Statistics;
        fn store(it: &Answer) -> Result<&[String], &Diagnostic>;
    }
    Cause {
        fn kind(it: &Cause) -> CauseKind;
        fn message(it: &Cause) -> &str;
        fn places(it: &Cause) -> &[Place];
    }
    Constituent {
        fn label(it: &Constituent) -> &str;
        fn new(label: impl Into<String>, span: Range<usize>) -> Constituent;
        fn span(it: &Constituent) -> Range<usize>;
    }
    Count {
        fn is_infinite(it: &Count) -> bool;
        fn is_zero(it: &Count) -> bool;
        fn to_u64(it: &Count) -> Option<u64>;
    }
    Diagnostic {
        fn column(it: &Diagnostic) -> usize;
        fn end_column(it: &Diagnostic) -> usize;
        fn end_line(it: &Diagnostic) -> usize;
        fn file(it: &Diagnostic) -> &Path;
        fn help(it: &Diagnostic) -> Option<&str>;
        fn line(it: &Diagnostic) -> usize;
        fn message(it: &Diagnostic) -> &str;
        fn render(it: &Diagnostic, colour: bool) -> String;
        fn severity(it: &Diagnostic) -> Severity;
    }
    Document {
        fn add(it: &mut Document, forest: &Forest, show: &Show) -> Result<(), Error>;
        fn add_recognition(it: &mut Document, result: &Recognition, with_chart: bool) -> Result<(), Error>;
        fn add_unfinished(it: &mut Document, error: &Error);
        fn append(it: &mut Document, other: Document);
        fn write(it: &Document, out: impl Write) -> Result<(), Error>;
    }
    Error {
        fn busiest_rule(it: &Error) -> Option<&Rule>;
        fn diagnostics(it: &Error) -> &[Diagnostic];
        fn kind(it: &Error) -> ErrorKind;
        fn statistics(it: &Error) -> Option<&Statistics>;
    }
    Expected {
        fn accepts(it: &Expected, count: &Count) -> bool;
    }
    Explanation {
        fn causes(it: &Explanation) -> &[Cause];
        fn count(it: &Explanation) -> Count;
    }
    Features {
        fn get(it: &Features, path: &str) -> Option<Features>;
        fn is_shared_with(it: &Features, other: &Features) -> bool;
        fn is_string(it: &Features) -> bool;
        fn iter(it: &Features) -> impl Iterator<Item = (&str, Features)>;
        fn name(it: &Features) -> &str;
        fn render(it: &Features, format: Format) -> String;
    }
    Forest {
        fn best_trees(it: &Forest) -> Result<Trees, Error>;
        fn by_probability(it: &Forest) -> Result<Forest, Error>;
        fn constituents(it: &Forest, options: &Options) -> Result<Vec<(Constituent, Count)>, Error>;
        fn count(it: &Forest) -> Count;
        fn log_probability(it: &Forest) -> Option<f64>;
        fn narrowed(it: &Forest, accepted: &[Constituent], rejected: &[Constituent]) -> Result<Forest, Error>;
        fn probability(it: &Forest) -> Option<f64>;
        fn selected(it: &Forest, show: &Show) -> impl Iterator<Item = Result<Tree, Error>>;
        fn sentence(it: &Forest) -> &str;
        fn statistics(it: &Forest) -> &Statistics;
        fn tokens(it: &Forest) -> &[String];
        fn tree(it: &Forest, index: impl Into<Count>) -> Result<Option<Tree>, Error>;
        fn trees(it: &Forest) -> Trees;
        fn unknown_words(it: &Forest) -> &[String];
    }
    Format {
        fn is_picture(it: Format) -> bool;
    }
    Generated {
        fn complete_length(it: &Generated) -> Option<usize>;
    }
    Grammar {
        fn boundaries(it: &Grammar, sentence: &str, options: &Options) -> Result<Vec<(String, Vec<String>)>, Error>;
        fn check(it: &Grammar) -> Vec<Diagnostic>;
        fn check_format(it: &Grammar, format: Format) -> Result<(), Error>;
        fn check_view(it: &Grammar, view: View) -> Result<(), Error>;
        fn cluster(it: &Grammar) -> Result<String, Error>;
        fn expand(it: &Grammar, target: Target) -> Result<String, Error>;
        fn explain(it: &Grammar, sentence: &str, options: &Options) -> Result<Explanation, Error>;
        fn from_text(text: &str, notation: Notation) -> Result<Grammar, Error>;
        fn generate(it: &Grammar, max_length: usize, options: &Options) -> Generated;
        fn generate_random(it: &Grammar, count: usize, seed: u64, max_length: Option<usize>, options: &Options) -> Generated;
        fn has_probabilities(it: &Grammar) -> bool;
        fn knows(it: &Grammar, token: &str) -> bool;
        fn load(path: impl AsRef<Path>) -> Result<Grammar, Error>;
        fn near_spelling(it: &'a Grammar, token: &str) -> Option<&'a str>;
        fn only_recognises(it: &Grammar) -> bool;
        fn parse(it: &Grammar, sentence: &str) -> Result<Forest, Error>;
        fn parse_with(it: &Grammar, sentence: &str, options: &Options) -> Result<Forest, Error>;
        fn recognise(it: &Grammar, sentence: &str, options: &Options) -> Result<Recognition, Error>;
        fn show(it: &Grammar, name: &str) -> Result<String, Error>;
        fn warnings(it: &Grammar) -> &[Diagnostic];
        fn with_strategy(it: &Grammar, strategy: &Strategy) -> Result<Grammar, Error>;
    }
    Item {
        fn expected(it: &Item) -> &Expected;
        fn is_guessed(it: &Item) -> bool;
        fn line(it: &Item) -> usize;
        fn sentence(it: &Item) -> &str;
    }
    Loader {
        fn load(it: &Loader, path: impl AsRef<Path>) -> Result<Grammar, Error>;
        fn load_text(it: &Loader, text: &str) -> Result<Grammar, Error>;
        fn load_with(it: &Loader, path: impl AsRef<Path>, read: impl FnMut(&Path) -> io::Result<Vec<u8>>) -> Result<Grammar, Error>;
        fn new() -> Loader;
        fn notation(it: Loader, notation: Notation) -> Loader;
        fn start(it: Loader, category: impl Into<String>) -> Loader;
    }
    Node {
        fn chain(it: &Node) -> Option<u32>;
        fn child(it: &Node, position: usize) -> Option<Node>;
        fn children(it: &Node) -> impl DoubleEndedIterator<Item = Node> + ExactSizeIterator;
        fn features(it: &Node) -> Features;
        fn is_trace(it: &Node) -> bool;
        fn is_word(it: &Node) -> bool;
        fn label(it: &Node) -> &str;
        fn rule(it: &Node) -> Option<Rule>;
        fn span(it: &Node) -> Range<usize>;
        fn unchecked(it: &Node) -> &str;
    }
    Options {
        fn cancel(it: Options, flag: Arc<AtomicBool>) -> Options;
        fn exact(it: Options, exact: bool) -> Options;
        fn filter(it: Options, filter: bool) -> Options;
        fn keep_chart(it: Options, keep: bool) -> Options;
        fn max_edges(it: Options, edges: usize) -> Options;
        fn max_memory(it: Options, bytes: usize) -> Options;
        fn new() -> Options;
        fn order(it: Options, order: Order) -> Options;
        fn timeout(it: Options, time: Duration) -> Options;
    }
    Output {
        fn colour(it: Output, colour: bool) -> Output;
        fn document(it: &Output) -> Option<Document>;
        fn features(it: Output, features: bool) -> Output;
        fn new(format: Format) -> Output;
        fn view(it: Output, view: View) -> Output;
        fn width(it: Output, columns: usize) -> Output;
        fn write(it: &Output, out: impl Write, forest: &Forest, show: &Show) -> Result<(), Error>;
        fn write_boundaries(it: &Output, out: impl Write, sentence: &str, boundaries: &[(String, Vec<String>)]) -> Result<(), Error>;
        fn write_definitions(it: &Output, out: impl Write, grammar: &Grammar, name: &str) -> Result<Vec<String>, Error>;
        fn write_recognition(it: &Output, out: impl Write, result: &Recognition, with_chart: bool) -> Result<(), Error>;
        fn write_tree(it: &Output, out: impl Write, tree: &Tree) -> Result<(), Error>;
        fn write_unfinished(it: &Output, out: impl Write, error: &Error) -> Result<(), Error>;
    }
    Place {
        fn file(it: &Place) -> &Path;
        fn line(it: &Place) -> usize;
    }
    Program {
        fn from_text(text: &str) -> Result<Program, Error>;
        fn load(path: impl AsRef<Path>) -> Result<Program, Error>;
        fn load_query(it: &Program, path: impl AsRef<Path>) -> Result<Query, Error>;
        fn query(it: &Program, text: &str) -> Result<Query, Error>;
        fn run(it: &Program, query: &str, options: &Options) -> Result<Answer, Error>;
        fn warnings(it: &Program) -> &[Diagnostic];
    }
    Query {
        fn is_guessed(it: &Query) -> bool;
        fn run(it: &Query, options: &Options) -> Result<Answer, Error>;
        fn trace(it: &Query, options: &Options, line: impl FnMut(&str)) -> Result<Answer, Error>;
    }
    Recognition {
        fn is_accepted(it: &Recognition) -> bool;
        fn statistics(it: &Recognition) -> &Statistics;
        fn unknown_words(it: &Recognition) -> &[String];
    }
    Rule {
        fn file(it: &Rule) -> &Path;
        fn label(it: &Rule) -> Option<&str>;
        fn line(it: &Rule) -> usize;
        fn text(it: &Rule) -> &str;
    }
    Statistics {
        fn counters(it: &Statistics) -> impl Iterator<Item = (&str, u64)>;
        fn edges(it: &Statistics) -> u64;
        fn time(it: &Statistics) -> Duration;
    }
    Strategy {
        fn built_in(name: &str) -> Result<Strategy, Error>;
        fn names() -> impl Iterator<Item = &'static str>;
    }
    Suite {
        fn from_text(text: &str) -> Result<Suite, Error>;
        fn items(it: &Suite) -> &[Item];
        fn load(path: impl AsRef<Path>) -> Result<Suite, Error>;
        fn update(it: &Suite, path: impl AsRef<Path>, counts: &[Option<Count>]) -> Result<(), Error>;
    }
    TextFile {
        fn bytes(it: &TextFile) -> &[u8];
        fn load(path: impl AsRef<Path>) -> Result<TextFile, Error>;
        fn save(it: &mut TextFile, text: &str) -> Result<(), Error>;
        fn text(it: &TextFile) -> &str;
    }
    Tree {
        fn log_probability(it: &Tree) -> Option<f64>;
        fn mrs(it: &Tree) -> Result<String, Error>;
        fn nodes(it: &Tree) -> impl Iterator<Item = Node>;
        fn probability(it: &Tree) -> Option<f64>;
        fn render(it: &Tree, format: Format) -> String;
        fn root(it: &Tree) -> Node;
        fn view(it: &Tree, view: View) -> Result<Tree, Error>;
    }
}

implement! {
    Count, Diagnostic, Document, Error, Features, Forest, Generated: Debug;
    Grammar, Node, Program, Query, Recognition, Tree: Debug;
    Count, Diagnostic, Expected, Explanation, Features, Place, Recognition, Rule, Tree: Display;
    Count, Notation: FromStr<Err = Error>;
    Count: From<u64>;
    Count: PartialEq<u64>;
    Error: From<io::Error>;
    Error: std::error::Error;
    Generated: FusedIterator<Item = Result<String, Error>>;
    Options: Default;
    Strategy: From<Program>;
    Trees: Iterator<Item = Result<Tree, Error>>;
}

const _: Count = Count::INFINITE;
const _: fn(Count) -> Expected = Expected::Exactly;
const _: [fn(Count) -> Show; 2] = [Show::Nth, Show::Trees];
const _: fn(&str) -> Cow<'_, str> = printable;
const _: fn(&mut Statistics, &Statistics) = |sum, more| sum.add_assign(more);

fn open(path: impl AsRef<Path>) -> Result<Sentences<BufReader<File>>, Error> {
    Sentences::open(path)
}

fn read<R: BufRead>(
    name: impl Into<PathBuf>,
    reader: R,
) -> (Option<Result<String, Error>>, Option<usize>) {
    let mut sentences: Sentences<R> = Sentences::new(name, reader);
    (sentences.next(), sentences.guessed_line())
}
