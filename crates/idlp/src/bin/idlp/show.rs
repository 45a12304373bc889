//! `idlp show`

use std::io::{self, Write};

use crate::report::{Failure, Status};
use crate::settings::GrammarArgs;

/// Print a type, a rule or an entry with all that it inherits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  idlp show grammars/english-hpsg/config.tdl head-complement")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The name of a type, a category, a rule or an entry, or a word
    #[arg(allow_hyphen_values = true)]
    name: String,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    io::stdout().write_all(args.grammar.load()?.show(&args.name)?.as_bytes())?;
    Ok(Status::Success)
}
