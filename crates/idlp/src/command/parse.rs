//! `idlp parse`

mod narrowing;
mod reading;
mod showing;

use std::io::Write;
use std::time::Instant;

use idlp::{Document, Error, Forest, Format, Grammar, Options, Output, Show};

use self::narrowing::write_discriminants;
use self::reading::{Reading, ReadingArgs};
use self::showing::{OutputArgs, write_values};
use super::batch::Console;
use super::outcome::{Outcome, Totals, UnknownWords};
use super::report::{Failure, Message, Status};
use super::settings::{GrammarArgs, ONLY_RECOGNISES, ParsingArgs, StrategyArgs};
use super::source::{Source, SourceArgs};

/// Up to so many edges, `--best` builds the whole forest too, to show its count and its sum.
const FEW_EDGES: u64 = 5000;

const EXAMPLES: &str = "\
Examples:
  idlp parse grammars/attachment.idlp \"John hit the dog with the stick\"
  idlp parse grammars/attachment.idlp \"John hit the dog\" --format svg > tree.svg
  idlp parse grammars/attachment.idlp --count --input sentences.txt > suite.txt";

/// Parse sentences, and show their counts and trees
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    #[command(flatten)]
    source: SourceArgs,

    #[command(flatten)]
    reading: ReadingArgs,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    strategy: StrategyArgs,

    #[command(flatten)]
    parsing: ParsingArgs,
}

pub fn run(args: Args) -> Result<Status, Failure> {
    let started = Instant::now();
    args.output.check()?;
    let source = match args.reading.name() {
        Some(lattice) => Source::One(lattice),
        None => args.source.open()?,
    };
    let task = Task {
        reading: args.reading.load()?,
        grammar: args.strategy.load(&args.grammar)?,
        options: args.parsing.options().keep_chart(args.output.chart),
        output: args.output.output(),
        args: args.output,
    };
    task.check()?;
    let mut document = task.output.document();
    if document.is_some() && matches!(source, Source::Prompt) {
        let complaint = "a picture cannot be made at the prompt; give a sentence or --input FILE";
        return Err(Failure::Other(complaint.to_owned()));
    }
    let is_batch = matches!(source, Source::Batch(_));
    let has_blank_lines = is_batch
        && task.args.format == Format::Tree
        && !task.args.count
        && !task.args.is_bare()
        && (task.args.chart || !task.grammar.only_recognises());

    let mut totals = Totals::new(started);
    let mut unknown = UnknownWords::new(task.grammar, is_batch);
    let mut console = Console::new();
    let finish = |console: &mut Console, (mut outcome, pictures): Answer| {
        if let Some((document, pictures)) = document.as_mut().zip(pictures) {
            document.append(pictures);
        }
        unknown.note(&mut outcome);
        totals.add(&outcome);
        console.print_messages(&outcome.messages)?;
        if has_blank_lines {
            writeln!(console)?;
        }
        Ok(())
    };
    let work = move |sentence: &str, out: &mut dyn Write| task.answer(sentence, out);
    source.answer(&mut console, args.parsing.jobs(), work, finish)?;
    if let Some(document) = document {
        document.write(&mut console).map_err(Failure::of_output)?;
        console.flush()?;
    }
    if args.parsing.stats {
        totals.print_statistics();
    }
    Ok(totals.status)
}

/// A sentence's pictures are not written at once, since all go into one document.
type Answer = (Outcome, Option<Document>);

/// All that it takes to answer a sentence.
struct Task {
    reading: Reading,
    grammar: &'static Grammar,
    options: Options,
    output: Output,
    args: OutputArgs,
}

impl Task {
    /// Refuses what the grammar cannot show, before any input is waited for.
    fn check(&self) -> Result<(), Failure> {
        let args = &self.args;
        self.grammar.check_format(args.format)?;
        self.grammar.check_features(&args.features)?;
        let may_have_costs = matches!(self.reading, Reading::Lattice(_));
        if args.best.is_some() && !self.grammar.can_rank() && !may_have_costs {
            return Err(Failure::Other(
                "--best needs a .pcfg grammar or weights, and the built-in parser".to_owned(),
            ));
        }
        if args.boundaries {
            self.grammar.boundaries("", &self.options)?;
        } else if self.grammar.only_recognises() {
            let flags = [
                (matches!(self.reading, Reading::Patterns), "--pattern"),
                (may_have_costs, "--lattice"),
                (args.count, "--count"),
                (args.max.is_some(), "--max"),
                (args.nth.is_some(), "--nth"),
                (args.sample.is_some(), "--sample"),
                (args.path.is_some(), "--show"),
                (args.forest, "--forest"),
                (args.format == Format::Brackets, "--format brackets"),
            ];
            if let Some((_, flag)) = flags.iter().find(|(is_given, _)| *is_given) {
                return Err(Failure::Other(format!("{ONLY_RECOGNISES}, and cannot do {flag}")));
            }
            Message::note(ONLY_RECOGNISES).print();
        }
        Ok(self.grammar.check_view(args.view)?)
    }

    fn answer(&self, sentence: &str, out: &mut dyn Write) -> Result<Answer, Failure> {
        let mut outcome = Outcome::default();
        let mut pictures = self.output.document();
        let written = if self.args.boundaries {
            let boundaries = self.grammar.boundaries(sentence, &self.options)?;
            let tokens = boundaries.iter().map(|(token, _)| token);
            outcome
                .unknown_words
                .extend(tokens.filter(|token| !self.grammar.knows(token)).cloned());
            self.output.write_boundaries(out, sentence, &boundaries)
        } else if self.grammar.only_recognises() {
            self.show_verdict(sentence, out, &mut pictures, &mut outcome)
        } else {
            self.show_forest(sentence, out, &mut pictures, &mut outcome)
        };
        written.or_else(|error| outcome.meet_limit(error)).map_err(Failure::of_output)?;
        Ok((outcome, pictures))
    }

    fn show_verdict(
        &self,
        sentence: &str,
        out: &mut dyn Write,
        pictures: &mut Option<Document>,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        let result = match self.grammar.recognise(sentence, &self.options) {
            Ok(result) => result,
            Err(error) => return self.unfinished(out, pictures, error),
        };
        *outcome = Outcome::parsed(result.statistics(), result.unknown_words());
        if !result.is_accepted() {
            outcome.status = Status::Miss;
        }
        match pictures {
            Some(pictures) => pictures.add_recognition(&result, self.args.chart),
            None => self.output.write_recognition(out, &result, self.args.chart),
        }
    }

    fn show_forest(
        &self,
        sentence: &str,
        out: &mut dyn Write,
        pictures: &mut Option<Document>,
        outcome: &mut Outcome,
    ) -> Result<(), Error> {
        let narrowed = self.parse(sentence).and_then(|forest| {
            *outcome = Outcome::parsed(forest.statistics(), forest.unknown_words());
            self.args.narrowing.narrow(forest, outcome)
        });
        let forest = match narrowed {
            Ok(forest) => forest,
            Err(error) => {
                if self.args.is_bare() {
                    outcome.messages.push(Message::unfinished(sentence));
                }
                return self.unfinished(out, pictures, error);
            }
        };
        let show = self.args.show(&forest, outcome);
        // A sentence with no best tree, or none to draw, must not end a batch.
        let (forest, show) = match self.args.reorder(&forest) {
            Ok(reordered) => (reordered, show),
            Err(error) => {
                outcome.fail(Status::Limit, Message::error(error));
                (forest, Show::Trees(0.into()))
            }
        };
        match (pictures, &self.args.path) {
            (Some(pictures), _) => pictures.add(&forest, &show),
            (None, Some(path)) => write_values(out, &forest, &show, path, outcome),
            (None, None) if self.args.narrowing.discriminants => {
                write_discriminants(out, &forest, &self.options, self.args.format)
            }
            (None, None) => self.output.write(out, &forest, &show),
        }
    }

    fn parse(&self, sentence: &str) -> Result<Forest, Error> {
        let input = self.reading.input(sentence);
        if let Some(k) = self.args.only_best() {
            let forest =
                self.grammar.parse_input(&input, &self.grammar.for_best(k, &self.options))?;
            let is_large = forest.statistics().edges() > FEW_EDGES;
            if !forest.is_partial() || self.args.is_bare() || is_large {
                return Ok(forest);
            }
        }
        self.grammar.parse_input(&input, &self.options)
    }

    /// Leaves a mark for a sentence that met a limit, and hands the error back.
    fn unfinished(
        &self,
        out: &mut dyn Write,
        pictures: &mut Option<Document>,
        error: Error,
    ) -> Result<(), Error> {
        match pictures {
            Some(pictures) => pictures.add_unfinished(&error),
            None if self.args.path.is_some() => {}
            None => self.output.write_unfinished(out, &error)?,
        }
        Err(error)
    }
}
