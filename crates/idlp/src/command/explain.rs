//! `idlp explain`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use idlp::{Error, Grammar, Options, Suite};

use super::coverage::GoodUses;
use super::outcome::{Outcome, zero_weight};
use super::report::{Failure, Status};
use super::settings::{GrammarArgs, LimitArgs};

const EXAMPLES: &str = "\
Examples:
  idlp explain grammars/attachment.idlp \"John hit the\"
  idlp explain grammars/attachment.idlp \"John hit\" --should-parse";

/// Say why a sentence has no parse, or where its parses differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The sentence, in quotes
    sentence: String,

    /// The sentence is good: seek the fault in the grammar, and propose edits
    #[arg(long)]
    should_parse: bool,

    /// Show what a parse uses and no good item of this suite does; with --should-parse, rank the
    /// edits by the items that they mend and break [default then: NAME.suite.txt beside the grammar]
    #[arg(long, value_name = "FILE")]
    suite: Option<PathBuf>,

    /// Take tokens as typed: try no other quotes, punctuation or letter case
    #[arg(long)]
    exact: bool,

    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let mut outcome = Outcome::default();
    let options = args.limits.options(Options::new().exact(args.exact));
    let grammar = args.grammar.load()?;
    let text = if args.should_parse {
        let beside = Some(args.grammar.path().with_extension("suite.txt")).filter(|p| p.is_file());
        let suite = args.suite.clone().or(beside);
        let suite =
            suite.map(|path| Suite::load(path)?.for_grammar(grammar, &options)).transpose()?;
        grammar.mend(&args.sentence, suite.as_ref(), &options).map(|found| found.to_string())
    } else if let Some(suite) = &args.suite {
        contrasted(grammar, &args.sentence, suite, &options)
    } else {
        grammar.explain(&args.sentence, &options).map(|found| found.to_string())
    };
    match text {
        Ok(text) => {
            io::stdout().write_all(text.as_bytes())?;
            if grammar.has_probabilities() {
                let forest = grammar.parse_with(&args.sentence, &options)?;
                outcome.messages.extend(zero_weight::note(grammar, &forest)?);
            }
        }
        Err(error) => {
            outcome.meet_limit(error)?;
            writeln!(io::stdout(), "? : {}", idlp::printable(&args.sentence))?;
        }
    }
    outcome.print_messages();
    Ok(outcome.status)
}

/// The explanation, and for a sentence that parses, how it differs from the suite's good items.
fn contrasted(
    grammar: &Grammar,
    sentence: &str,
    suite: &Path,
    options: &Options,
) -> Result<String, Error> {
    let suite = Suite::load(suite)?.for_grammar(grammar, options)?;
    let text = grammar.explain(sentence, options)?.to_string();
    let forest = grammar.parse_with(sentence, options)?;
    if forest.count().is_zero() {
        return Ok(text);
    }
    let contrast = GoodUses::new(grammar, suite.items(), options)?.contrast(&forest)?;
    Ok(format!("{text}\n{}\n", contrast.unwrap_or_default()))
}
