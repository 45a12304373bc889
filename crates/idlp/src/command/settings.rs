//! The arguments that subcommands share.

use std::io;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use idlp::{
    Diagnostic, Format, Grammar, Loader, Notation, Options, Order, Output, Program, Strategy, View,
    Weights,
};

use super::memory;
use super::report::{self, Failure, Message};

/// Warnings beyond this many get one line each, without an excerpt.
const WARNINGS: usize = 2;

#[derive(clap::Args)]
pub struct GrammarArgs {
    /// The grammar: an .idlp, .cfg, .pcfg, .fcfg, .gr, .mg or .pl file, or a DELPH-IN grammar's config.tdl
    grammar: PathBuf,

    /// The grammar's notation: idlp, cfg, pcfg, fcfg, gr, mg, mgp, pl or tdl [default: from its extension]
    #[arg(long, value_name = "NAME", help_heading = "Grammar")]
    notation: Option<Notation>,

    /// Another start category, such as NP or 'S[+INV]'; for a DELPH-IN grammar, root instances
    #[arg(long, value_name = "CATEGORY", help_heading = "Grammar")]
    start: Option<String>,

    /// Weights in place of the grammar's own: a table such as `idlp train` prints
    #[arg(long, value_name = "FILE", help_heading = "Grammar")]
    weights: Option<PathBuf>,
}

impl GrammarArgs {
    pub fn path(&self) -> &Path {
        &self.grammar
    }

    /// The grammar is never freed: that would only delay the exit.
    pub fn load_quietly(&self) -> Result<&'static Grammar, Failure> {
        let mut loader = loader(self.notation, self.start.as_deref());
        if let Some(path) = &self.weights {
            loader = loader.weights(Weights::load(path)?);
        }
        Ok(Box::leak(Box::new(loader.load(&self.grammar)?)))
    }

    /// Loads the grammar and prints its warnings.
    pub fn load(&self) -> Result<&'static Grammar, Failure> {
        let grammar = self.load_quietly()?;
        let warnings = Diagnostic::abridged(grammar.warnings());
        let (shown, rest) = warnings.split_at(warnings.len().min(WARNINGS));
        report::diagnostics(shown);
        for warning in rest {
            Message::warning(warning).print();
        }
        Ok(grammar)
    }
}

pub fn loader(notation: Option<Notation>, start: Option<&str>) -> Loader {
    let mut loader = Loader::new();
    if let Some(notation) = notation {
        loader = loader.notation(notation);
    }
    if let Some(start) = start {
        loader = loader.start(start);
    }
    loader
}

#[derive(clap::Args)]
pub struct StrategyArgs {
    /// Another parsing algorithm: shift-reduce, top-down, earley, left-corner, head-corner, cyk,
    /// idlp-earley, or a rule program of your own
    #[arg(long, value_name = "NAME|FILE.chr", help_heading = "Parsing")]
    strategy: Option<String>,
}

impl StrategyArgs {
    /// Loads the grammar, with the strategy if there is one.
    pub fn load(&self, grammar: &GrammarArgs) -> Result<&'static Grammar, Failure> {
        let Some(strategy) = self.strategy.as_deref().map(strategy).transpose()? else {
            return grammar.load();
        };
        Ok(Box::leak(Box::new(grammar.load()?.with_strategy(&strategy)?)))
    }
}

/// A bare word is a built-in strategy, and anything with an extension or a folder is a file.
pub fn strategy(given: &str) -> Result<Strategy, idlp::Error> {
    let path = Path::new(given);
    if path.extension().is_some() || path.components().count() > 1 {
        Program::load(path).map(Strategy::from)
    } else {
        Strategy::built_in(given)
    }
}

/// How the messages about a program that only recognises begin.
pub const ONLY_RECOGNISES: &str = "the strategy declares no constituents, so it only recognises";

#[derive(clap::Args)]
#[command(next_help_heading = "Parsing")]
pub struct ParsingArgs {
    /// Threads over sentences [default: all cores]
    #[arg(short, long, value_name = "N", value_parser = positive)]
    jobs: Option<usize>,

    /// Print the number of edges, other counters and times on standard error
    #[arg(long)]
    pub stats: bool,

    #[command(flatten)]
    sentence: SentenceArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Parsing")]
pub struct SentenceArgs {
    /// Take tokens as typed: try no other quotes, punctuation or letter case
    #[arg(long)]
    exact: bool,

    /// The order in which words are posted; it never changes the result
    #[arg(long, default_value = "left-to-right", value_parser = one_of(ORDERS))]
    order: Order,

    /// Turn off the filters that drop hopeless edges early; it never changes the result
    #[arg(long)]
    no_filter: bool,

    #[command(flatten)]
    limits: LimitArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct LimitArgs {
    /// Give up on a sentence beyond this many edges
    #[arg(long, value_name = "N", value_parser = positive)]
    max_edges: Option<usize>,

    /// Give up on a sentence after this time
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,

    /// Give up on a sentence that needs more memory than this
    #[arg(long, value_name = "MB", value_parser = positive)]
    max_memory: Option<usize>,
}

const ORDERS: &[(&str, Order)] = &[
    ("left-to-right", Order::LeftToRight),
    ("right-to-left", Order::RightToLeft),
    ("random", Order::Random),
];

pub const VIEWS: &[(&str, View)] = &[
    ("derivation", View::Derivation),
    ("bare", View::Bare),
    ("xbar", View::XBar),
    ("domains", View::Domains),
];

impl SentenceArgs {
    pub fn options(&self, defaults: Options) -> Options {
        self.limits.options(defaults.exact(self.exact).order(self.order).filter(!self.no_filter))
    }
}

impl LimitArgs {
    pub fn options(&self, mut options: Options) -> Options {
        if let Some(edges) = self.max_edges {
            options = options.max_edges(edges);
        }
        if let Some(time) = self.timeout {
            options = options.timeout(time);
        }
        options.max_memory(self.memory())
    }

    /// In bytes. The default depends on what is left, so the grammar must have been loaded.
    fn memory(&self) -> usize {
        self.max_memory.map_or_else(memory::default_limit, |limit| limit.saturating_mul(1 << 20))
    }
}

impl ParsingArgs {
    pub fn options(&self) -> Options {
        self.sentence.options(Options::new())
    }

    pub fn jobs(&self) -> usize {
        let wanted = self.jobs.unwrap_or_else(memory::cores);
        wanted.min(memory::most_threads(self.sentence.limits.memory()))
    }
}

/// Output that suits where standard output leads.
pub fn for_stdout(format: Format) -> Output {
    let output = Output::new(format).colour(report::takes_colour(&io::stdout()));
    match terminal_size::terminal_size_of(io::stdout()) {
        Some((width, _)) => output.width(width.0.into()),
        None => output,
    }
}

/// Parses the names of a table, for types that the library defines.
pub fn one_of<T: Copy + Send + Sync>(
    table: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(table.iter().map(|&(name, _)| name)).try_map(move |given| {
        table.iter().find(|(name, _)| *name == given).map(|&(_, value)| value).ok_or("unknown name")
    })
}

pub fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse().map(NonZeroUsize::get).map_err(|_| "expected a whole number from 1")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    // A century is as good as for ever, and a deadline can still be computed from it.
    const LONGEST: f64 = 3e9;
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Duration::from_secs_f64(seconds.min(LONGEST))),
        _ => Err("expected a number of seconds above 0, such as 2.5"),
    }
}
