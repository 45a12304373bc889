//! `idlp test`

use std::io::Write;
use std::path::PathBuf;
use std::time::Instant;

use idlp::{Count, Expected, Item, Suite, printable};

use crate::batch::{self, Console};
use crate::report::{self, Failure, Outcome, Status, Totals};
use crate::settings::{GrammarArgs, ParsingArgs};

const EXAMPLES: &str = "\
A suite has one item a line:
  2 : John hit the dog with the stick    exactly two parses
  John hit the dog                       at least one
  * hit John the                         none
  ? : John hit                           skipped

Example:
  idlp test grammars/attachment.idlp suite.txt";

/// Run a suite of sentences with expected counts
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The suite
    suite: PathBuf,

    /// Write the counts that are found into the suite, those of `?` items too
    #[arg(long)]
    update: bool,

    #[command(flatten)]
    parsing: ParsingArgs,
}

/// An item with its position in the suite, and its count unless it met a limit.
struct Tried {
    position: usize,
    count: Option<Count>,
    outcome: Outcome,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let started = Instant::now();
    let suite = Suite::load(&args.suite)?;
    let (grammar, options) = (args.grammar.load()?, args.parsing.options());
    let is_run = |(_, item): &(usize, Item)| args.update || *item.expected() != Expected::Unknown;
    let items: Vec<_> = suite.items().iter().cloned().enumerate().filter(is_run).collect();
    let (run, skipped) = (items.len(), suite.items().len() - items.len());

    let work = move |(position, item): (usize, Item), _: &mut dyn Write| {
        let mut outcome = Outcome::default();
        let count = match grammar.parse_with(item.sentence(), &options) {
            Ok(forest) => {
                outcome = Outcome::of(grammar, &forest);
                Some(forest.count())
            }
            Err(error) => outcome.meet_limit(error).map(|()| None)?,
        };
        Ok(Tried { position, count, outcome })
    };

    let name = printable(&args.suite.to_string_lossy()).into_owned();
    let mut totals = Totals::new(started);
    let mut counts = vec![None; suite.items().len()];
    let (mut failed, mut updated) = (0, 0);
    let finish = |console: &mut Console, Tried { position, count, mut outcome }| {
        let item: &Item = &suite.items()[position];
        let (place, expected) = (format!("{name}:{}", item.line()), item.expected());
        let holds = |count| *expected != Expected::Unknown && expected.accepts(count);
        if !count.as_ref().is_some_and(holds) {
            let found = count.as_ref().map_or("?".to_owned(), Count::to_string);
            let sentence = printable(item.sentence());
            writeln!(console, "{place}: expected {expected}, found {found} : {sentence}")?;
            if args.update && count.is_some() {
                updated += 1;
            } else {
                failed += 1;
                outcome.status = outcome.status.max(Status::Miss);
            }
        }
        counts[position] = count;
        totals.add(&outcome);
        let notes: Vec<_> = outcome.notes.iter().map(|note| format!("{place}: {note}")).collect();
        Ok(console.notes(&notes)?)
    };
    let mut console = Console::new();
    batch::run(&mut console, args.parsing.jobs(), items.into_iter().map(Ok), work, finish)?;

    if args.update {
        suite.update(&args.suite, &counts)?;
        writeln!(console, "{updated} updated")?;
    } else if skipped > 0 {
        writeln!(console, "{skipped} skipped")?;
    }
    writeln!(console, "{} passed, {failed} failed", run - failed)?;
    console.flush()?;
    if suite.items().is_empty() {
        report::say(format!("warning: {name} has no items"));
    }
    if args.parsing.stats {
        totals.print_statistics();
    }
    Ok(totals.status)
}
