//! `idlp train`: weights from a corpus.

use std::io::{self, Write};
use std::path::PathBuf;

use idlp::{ErrorKind, Options, Training, printable};

use super::batch::Input;
use super::report::{self, Failure, LIMIT_FLAGS, Message, Status};
use super::settings::{GrammarArgs, SentenceArgs, positive};

const EXAMPLES: &str = "\
Examples:
  idlp train grammar.idlp corpus.txt --method em > weights.tsv
  idlp parse grammar.idlp --weights weights.tsv --best 1 \"John hit the dog with the stick\"";

/// Estimate the weights of a grammar from sentences, and print them as a weights file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// One sentence a line, perhaps after the number of times that it was seen; - is standard input
    #[arg(help_heading = None)]
    corpus: PathBuf,

    /// How an ambiguous sentence is counted
    #[arg(long, default_value = "count", help_heading = "Training")]
    method: Method,

    /// The rounds of --method em [default: until the likelihood settles, and at most 100]
    #[arg(long, value_name = "N", value_parser = positive, help_heading = "Training")]
    rounds: Option<usize>,

    /// Print the log likelihood before each round, on standard error
    #[arg(long, help_heading = "Training")]
    stats: bool,

    #[command(flatten)]
    sentence: SentenceArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Method {
    /// Every parse counts in full
    Count,
    /// Inside-outside: the parses share the sentence by their probabilities
    Em,
}

/// The times that a line's sentence was seen, and the sentence.
fn counted_sentence(line: &str) -> Result<(u64, &str), Failure> {
    match line.split_once(char::is_whitespace) {
        Some((number, sentence)) if number.bytes().all(|byte| byte.is_ascii_digit()) => {
            let too_large = |_| Failure::Other(format!("the count {number} is too large"));
            Ok((number.parse().map_err(too_large)?, sentence.trim_start()))
        }
        _ => Ok((1, line)),
    }
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    if args.method == Method::Count && (args.rounds.is_some() || args.stats) {
        return Err(Failure::Other("--rounds and --stats need --method em".to_owned()));
    }
    let grammar = args.grammar.load()?;
    let mut training = Training::new(grammar, &args.sentence.options(Options::new()));
    let is_standard = args.corpus.as_os_str() == "-";
    let input = if is_standard { Input::standard() } else { Input::file(&args.corpus)? };
    let (mut status, mut ambiguous) = (Status::Success, 0);
    for line in input {
        let line = line?;
        if let Some(warning) = line.warning(false) {
            warning.print();
        }
        let (times, sentence) = counted_sentence(&line.sentence)?;
        let left_out =
            |why: &str| format!("\"{}\" is left out: {}", printable(sentence), printable(why));
        match training.add(sentence, times) {
            Ok(forest) if forest.count().is_zero() => {
                let why = match forest.unknown_words().first() {
                    Some(word) => format!("the grammar lacks `{word}`"),
                    None => "it has no parse".to_owned(),
                };
                let mut warning = Message::warning(left_out(&why));
                let first = sentence.split_whitespace().next().unwrap_or_default();
                if first.contains(|c: char| c.is_ascii_digit()) && !grammar.knows(first) {
                    warning =
                        warning.help("the count before a sentence is a whole number, such as 12");
                }
                warning.print();
            }
            Ok(forest) => ambiguous += usize::from(times > 0 && forest.count() != 1),
            Err(error) if error.kind() == ErrorKind::Limit => {
                Message::error(left_out(&error.to_string())).help(LIMIT_FLAGS).print();
                status = Status::Limit;
            }
            Err(error) => return Err(error.into()),
        }
    }
    let weights = match args.method {
        Method::Count => training.relative_frequencies(),
        Method::Em => training.inside_outside(args.rounds, |likelihood| {
            if args.stats {
                report::line(format!("log likelihood: {likelihood}"));
            }
        }),
    };
    write!(io::stdout(), "{}", weights?)?;
    if args.method == Method::Count && ambiguous > 0 {
        let sentences = report::counted(ambiguous, "ambiguous sentence");
        let note = Message::note(format!("every parse of {sentences} is counted in full"));
        note.help("--method em shares a sentence out among its parses").print();
    }
    Ok(status)
}
