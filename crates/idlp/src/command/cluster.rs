//! `idlp cluster`

use super::expand::print_grammar;
use super::report::{Failure, Status};
use super::settings::GrammarArgs;

const EXAMPLES: &str = "\
Examples:
  idlp cluster grammars/english-gpsg.idlp";

/// Print an equivalent grammar whose ID rules are merged into minimal sets and implications
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    print_grammar(args.grammar.load()?.cluster()?)
}
