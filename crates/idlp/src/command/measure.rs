//! `idlp measure`

mod items;
mod table;

use std::io::Write;
use std::time::Instant;

use idlp::{Error, Format, Grammar, Measures, MemoryLoad, Options, printable};

use self::items::Items;
use super::batch::Console;
use super::outcome::{Outcome, Totals, UnknownWords, zero_weight};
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

/// The weight of the language may be this far from 1, since probabilities are often rounded.
const ROUNDING: f64 = 0.01;

const EXAMPLES: &str = "\
The file of --input may be a table with a column `sentence`. Its other columns are copied to each row.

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
    let mut source = args.source.open()?;
    let (grammar, options) = (args.grammar.load()?, args.parsing.options());
    if !args.memory && matches!(args.format, Layout::Contrast | Layout::Picture(Format::Latex)) {
        return Err(Failure::Other("this format needs --memory".to_owned()));
    }
    if !args.memory && !grammar.has_probabilities() {
        let complaint = "`measure` needs a grammar with probabilities or weights";
        let help = "`idlp train GRAMMAR CORPUS` prints a file for --weights; --memory needs none";
        Message::error(complaint).help(help).print();
        return Ok(Status::Error);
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
    let header = if args.memory { table::MEMORY_HEADER } else { table::HEADER };
    let mut items = Items::default();
    if let Some(path) = &args.source.input
        && let Some(table) = Items::load(path, grammar, &options, header)?
    {
        items = table;
        source = Source::Listed(std::mem::take(&mut items.sentences));
    }

    let (mut totals, mut console, mut all) =
        (Totals::new(started), Console::new(), Results::default());
    if is_table {
        writeln!(console, "{header}{}", items.header)?;
    }
    let mut cells = items.cells.iter();
    let (mut has_checked_total, mut has_noted_labels) = (false, false);
    let finish = |console: &mut Console, (mut outcome, results): Answer| {
        unknown.note(&mut outcome);
        if !has_checked_total && let Some(measures) = results.measures.first() {
            has_checked_total = true;
            outcome.messages.extend(unnormalised(measures));
        }
        if !has_noted_labels && results.seems_labelled {
            has_noted_labels = true;
            let text = "all of a line is taken for words; item numbers and conditions need a table";
            let help = "give --input a file whose header names the column `sentence`";
            outcome.messages.push(Message::note(text).help(help));
        }
        if is_table {
            let item = cells.next().map_or("", String::as_str);
            results.measures.iter().try_for_each(|each| table::write_rows(console, each, item))?;
            results.loads.iter().try_for_each(|each| table::write_load(console, each, item))?;
        } else {
            all.measures.extend(results.measures);
            all.loads.extend(results.loads);
        }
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

/// Counts in place of probabilities give a table that looks right, and favours long sentences.
fn unnormalised(measures: &Measures) -> Option<Message> {
    let start = &measures.rows()[0];
    if (start.probability() - 1.0).abs() <= ROUNDING {
        return None;
    }
    let total = crate::probability::text(start.log_probability());
    let text = format!("the weights of all sentences add up to {total}, not to 1");
    let help = if start.entropy().is_none() {
        "a rule that a weights file does not list has 0; `idlp train` lists all that a corpus uses"
    } else if start.probability() > 1.0 {
        "weights are multiplied as they stand, so divide any counts by the total of their category"
    } else {
        "surprisal and entropy are those of the weights divided by this sum"
    };
    Some(Message::warning(text).help(help))
}

/// What has been measured. A sentence that met a limit adds nothing.
#[derive(Default)]
struct Results {
    measures: Vec<Measures>,
    loads: Vec<MemoryLoad>,
    seems_labelled: bool,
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
    let (outcome, mut results) = answer.or_else(|error| {
        let mut outcome = Outcome::default();
        outcome.messages.push(Message::unfinished(sentence));
        outcome.meet_limit(error).map(|()| (outcome, Results::default()))
    })?;
    results.seems_labelled = !outcome.unknown_words.is_empty() && seems_labelled(grammar, sentence);
    Ok((outcome, results))
}

/// Whether a line has columns, or starts with an item's number or as a comment.
fn seems_labelled(grammar: &Grammar, line: &str) -> bool {
    let first = line.split_whitespace().next().unwrap_or_default();
    let is_label = first.contains(|c: char| c.is_ascii_digit() || c == '#');
    line.contains('\t') || (is_label && !grammar.knows(first))
}

fn word_by_word(grammar: &Grammar, sentence: &str, options: &Options) -> Result<Answer, Error> {
    let measures = grammar.measure(sentence, options)?;
    let mut outcome = Outcome::parsed(measures.statistics(), measures.unknown_words());
    if measures.rows().last().is_some_and(|end| end.entropy().is_none()) {
        outcome.status = Status::Miss;
        if outcome.unknown_words.is_empty() {
            let reason = zero_weight::note(grammar, &grammar.parse_with(sentence, options)?)?;
            outcome.messages.push(reason.unwrap_or_else(|| no_derivation(sentence)));
        }
    }
    Ok((outcome, Results { measures: vec![measures], ..Results::default() }))
}

fn no_derivation(sentence: &str) -> Message {
    Message::note(format!("\"{}\" has no derivation", printable(sentence)))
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
    let count = forest.count();
    if count.is_zero() {
        outcome.fail(Status::Miss, no_derivation(sentence));
    } else if count != loads.len() as u64 {
        let sentence = printable(sentence);
        let text = format!(
            "\"{sentence}\" has {count} derivations, and only the first {most} are measured"
        );
        outcome.fail(Status::Limit, Message::note(text).help("--max-derivations sets the limit"));
    }
    Ok((outcome, Results { loads, ..Results::default() }))
}
