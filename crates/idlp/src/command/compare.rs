//! `idlp compare`

use std::io::{self, Write};
use std::time::Duration;

use idlp::{Error, Grammar, Options, Statistics, Strategy, printable};

use super::outcome::{Found, Outcome, UnknownWords};
use super::report::{Failure, Status};
use super::settings::{self, GrammarArgs, SentenceArgs};

/// Two of the built-in strategies take exponential time, and should not hold up the table.
const TIMEOUT: Duration = Duration::from_secs(2);

const EXAMPLES: &str = "\
The default of --timeout is 2 seconds for each row.

Example:
  idlp compare grammars/attachment.idlp \"John hit the dog with the stick\"";

/// Parse a sentence with each strategy, and show the work that it took
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The sentence, in quotes
    sentence: String,

    /// Add a row for this rule program; it may be given several times
    #[arg(long, value_name = "FILE.chr")]
    strategy: Vec<String>,

    #[command(flatten)]
    parsing: SentenceArgs,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let grammar = args.grammar.load()?;
    let options = args.parsing.options(Options::new().timeout(TIMEOUT));
    let added = args.strategy.iter().map(String::as_str);
    let mut names: Vec<&str> = Strategy::names().collect();
    names.extend(added.filter(|name| Strategy::names().all(|known| known != *name)));
    let strategies: Vec<_> = names
        .into_iter()
        .map(|name| Ok((printable(name), settings::strategy(name)?)))
        .collect::<Result<_, Failure>>()?;

    let (own, mut outcome) = Row::of(grammar, &args.sentence, &options)?;
    let width = strategies.iter().map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let counts = own.count.len().max("accepted".len());
    let print = |name: &str, Row { count, work: [edges, firings, time], remark }: Row| {
        let line = format!(
            "{name:width$}  {count:>counts$}  {edges:>8}  {firings:>8}  {time:>9}  {remark}"
        );
        writeln!(io::stdout(), "{}", line.trim_end())
    };
    let work = ["edges", "firings", "time"].map(str::to_owned);
    print("strategy", Row { count: "count".to_owned(), work, remark: String::new() })?;
    print("built-in", own)?;
    for (name, strategy) in &strategies {
        let row = match grammar.with_strategy(strategy) {
            Ok(grammar) => Row::of(&grammar, &args.sentence, &options)?.0,
            Err(refusal) => Row::refused(&refusal),
        };
        print(name, row)?;
    }
    UnknownWords::new(grammar, false).note(&mut outcome);
    outcome.print_messages();
    Ok(Status::Success)
}

struct Row {
    count: String,
    work: [String; 3],
    remark: String,
}

impl Row {
    /// The outcome has the unknown words.
    fn of(grammar: &Grammar, sentence: &str, options: &Options) -> Result<(Self, Outcome), Error> {
        match Found::of(grammar, sentence, options) {
            Ok((found, outcome)) => {
                let count = match found {
                    Found::Count(count) => count.to_string(),
                    Found::Verdict(true) => "accepted".to_owned(),
                    Found::Verdict(false) => "rejected".to_owned(),
                };
                Ok((
                    Self { count, work: work(&outcome.statistics), remark: String::new() },
                    outcome,
                ))
            }
            Err(error) => {
                let Some(statistics) = error.statistics() else { return Err(error) };
                let message = error.to_string();
                // A rule's own text would not fit into the row.
                let text = error.busiest_rule().map(|rule| format!(": {}", printable(rule.text())));
                let remark = text.and_then(|text| message.strip_suffix(&text)).unwrap_or(&message);
                let row = Self { count: "?".into(), work: work(statistics), remark: remark.into() };
                Ok((row, Outcome::default()))
            }
        }
    }

    fn refused(reason: &Error) -> Self {
        let work = ["-"; 3].map(str::to_owned);
        Self { count: "refused".to_owned(), work, remark: reason.to_string() }
    }
}

fn work(statistics: &Statistics) -> [String; 3] {
    let firings = statistics.counters().find(|&(name, _)| name == "firings");
    [
        statistics.edges().to_string(),
        firings.map_or("-".to_owned(), |(_, firings)| firings.to_string()),
        format!("{:.1} ms", statistics.time().as_secs_f64() * 1000.0),
    ]
}
