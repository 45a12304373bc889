//! `idlp measure`

mod table;

use std::io::Write;
use std::time::Instant;

use idlp::{Error, Format, Grammar, Measures, MemoryLoad, Options, printable};

use super::batch::Console;
use super::outcome::{Outcome, Totals, UnknownWords};
use super::report::{Failure, Message, Status};
use super::settings::{GrammarArgs, ParsingArgs, one_of, positive};
use super::source::{Source, SourceArgs};
use crate::engine::Compiled;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Layout {
    Table,
    Contrast,
    Picture(Format),
}

const FORMATS: &[(&str, Layout)] = &[
    ("table", Layout::Table),
    ("contrast", Layout::Contrast),
    ("svg", Layout::Picture(Format::Svg)),
    ("latex", Layout::Picture(Format::Latex)),
];

const EXAMPLES: &str = "\
Examples:
  idlp measure garden.pcfg \"the boat floated down the river sank\"
  idlp measure garden.pcfg --input items.txt --format svg > items.svg
  idlp measure relatives.mg --memory --input pair.txt --format contrast";

/// Show prefix probability, surprisal, entropy and entropy reduction at each word, or memory load
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    source: SourceArgs,

    /// Give the tenure, payload and size of each minimalist derivation
    #[arg(long)]
    memory: bool,

    /// With --memory, the most derivations of a sentence that are measured
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = positive, requires = "memory")]
    max_derivations: usize,

    /// A table with tabs between its columns, or a picture; contrast and latex need --memory
    #[arg(short, long, default_value = "table", value_parser = one_of(FORMATS))]
    format: Layout,

    #[command(flatten)]
    parsing: ParsingArgs,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let started = Instant::now();
    let source = args.source.open()?;
    let (grammar, options) = (args.grammar.load()?, args.parsing.options());
    if !args.memory && matches!(args.format, Layout::Contrast | Layout::Picture(Format::Latex)) {
        return Err(Failure::Other("this format needs --memory".to_owned()));
    }
    if !args.memory && !grammar.has_probabilities() {
        let complaint = "`measure` needs a grammar with probabilities or weights";
        return Err(Failure::Other(complaint.to_owned()));
    }
    if args.memory && !matches!(grammar.compiled(), Compiled::Minimalist(_)) {
        return Err(Failure::Other("--memory needs a minimalist grammar".to_owned()));
    }
    let is_table = args.format == Layout::Table;
    let derivations = args.memory.then_some(args.max_derivations);
    if !is_table && matches!(source, Source::Prompt) {
        let complaint = "only a table can be made at the prompt; give a sentence or --input FILE";
        return Err(Failure::Other(complaint.to_owned()));
    }

    let mut unknown = UnknownWords::new(grammar, matches!(source, Source::Batch(_)));
    let (mut totals, mut console, mut all) =
        (Totals::new(started), Console::new(), Results::default());
    if is_table {
        writeln!(console, "{}", if args.memory { table::MEMORY_HEADER } else { table::HEADER })?;
    }
    let finish = |console: &mut Console, (mut outcome, results): Answer| {
        if is_table {
            results.measures.iter().try_for_each(|each| table::write_rows(console, each))?;
            results.loads.iter().try_for_each(|each| table::write_load(console, each))?;
        } else {
            all.measures.extend(results.measures);
            all.loads.extend(results.loads);
        }
        unknown.note(&mut outcome);
        totals.add(&outcome);
        Ok(console.print_messages(&outcome.messages)?)
    };
    let work =
        move |sentence: &str, _: &mut dyn Write| answer(grammar, sentence, &options, derivations);
    source.answer(&mut console, args.parsing.jobs(), work, finish)?;
    match args.format {
        Layout::Table => {}
        Layout::Contrast => table::write_contrast(&mut console, &all.loads)?,
        Layout::Picture(format) if args.memory => {
            write!(console, "{}", MemoryLoad::draw(&all.loads, format)?)?
        }
        Layout::Picture(_) => write!(console, "{}", Measures::plot(&all.measures))?,
    }
    console.flush()?;
    if args.parsing.stats {
        totals.print_statistics();
    }
    Ok(totals.status)
}

/// What has been measured. A sentence that met a limit adds nothing.
#[derive(Default)]
struct Results {
    measures: Vec<Measures>,
    loads: Vec<MemoryLoad>,
}

type Answer = (Outcome, Results);

/// With `derivations`, the memory load of at most so many; without, the measures at each word.
fn answer(
    grammar: &Grammar,
    sentence: &str,
    options: &Options,
    derivations: Option<usize>,
) -> Result<Answer, Failure> {
    let answer = match derivations {
        Some(most) => memory_loads(grammar, sentence, options, most),
        None => word_by_word(grammar, sentence, options),
    };
    answer.or_else(|error| {
        let mut outcome = Outcome::default();
        outcome.messages.push(Message::unfinished(sentence));
        outcome.meet_limit(error)?;
        Ok((outcome, Results::default()))
    })
}

fn word_by_word(grammar: &Grammar, sentence: &str, options: &Options) -> Result<Answer, Error> {
    let measures = grammar.measure(sentence, options)?;
    let mut outcome = Outcome::parsed(measures.statistics(), measures.unknown_words());
    if measures.rows().last().is_some_and(|end| end.entropy().is_none()) {
        outcome.status = Status::Miss;
    }
    Ok((outcome, Results { measures: vec![measures], loads: Vec::new() }))
}

fn memory_loads(
    grammar: &Grammar,
    sentence: &str,
    options: &Options,
    most: usize,
) -> Result<Answer, Error> {
    let forest = grammar.parse_with(sentence, options)?;
    let mut outcome = Outcome::parsed(forest.statistics(), forest.unknown_words());
    let loads = forest.trees().take(most).map(|tree| tree?.memory_load());
    let loads = loads.collect::<Result<Vec<_>, _>>()?;
    let (count, sentence) = (forest.count(), printable(sentence));
    if count.is_zero() {
        outcome.fail(Status::Miss, Message::note(format!("\"{sentence}\" has no derivation")));
    } else if count != loads.len() as u64 {
        let text = format!(
            "\"{sentence}\" has {count} derivations, and only the first {most} are measured"
        );
        outcome.fail(Status::Limit, Message::note(text).help("--max-derivations sets the limit"));
    }
    Ok((outcome, Results { measures: Vec::new(), loads }))
}
