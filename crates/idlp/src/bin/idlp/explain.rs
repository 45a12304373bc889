//! `idlp explain`

use std::io::{self, Write};

use crate::report::{Failure, Outcome, Status, say};
use crate::settings::{GrammarArgs, ParsingArgs};

const EXAMPLES: &str = "\
Example:
  idlp explain grammars/attachment.idlp \"John hit the\"";

/// Say why a sentence has no parse, or where its parses differ
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The sentence, in quotes
    sentence: String,

    #[command(flatten)]
    parsing: ParsingArgs,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let mut outcome = Outcome::default();
    match args.grammar.load()?.explain(&args.sentence, &args.parsing.options()) {
        Ok(explanation) => io::stdout().write_all(explanation.to_string().as_bytes())?,
        Err(error) => {
            outcome.meet_limit(error)?;
            writeln!(io::stdout(), "? : {}", idlp::printable(&args.sentence))?;
        }
    }
    outcome.notes.iter().for_each(say);
    Ok(outcome.status)
}
