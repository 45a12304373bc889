//! `idlp expand`

use std::io::{self, IsTerminal, Write};

use idlp::{Target, printable};

use super::report::{Failure, Status};
use super::settings::{GrammarArgs, one_of};

const TARGETS: &[(&str, Target)] =
    &[("idlp", Target::Idlp), ("fcfg", Target::Fcfg), ("chr", Target::Chr), ("mcfg", Target::Mcfg)];

const EXAMPLES: &str = "\
Examples:
  idlp expand grammars/english-gpsg.idlp
  idlp expand grammars/attachment.idlp --to fcfg > attachment.fcfg
  idlp expand grammars/copy.mg --to mcfg";

/// Print a grammar as plain rules, with its metarules, principles and defaults applied
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The notation to write; fcfg is ordered rules for NLTK and chr a rule program, each only if exact; mcfg is for a minimalist grammar
    #[arg(long, value_name = "NAME", default_value = "idlp", value_parser = one_of(TARGETS))]
    to: Target,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    print_grammar(args.grammar.load()?.expand(args.to)?)
}

pub fn print_grammar(mut text: String) -> Result<Status, Failure> {
    let mut out = io::stdout().lock();
    // A file must read back, so only a terminal is spared the control characters in words.
    if out.is_terminal() {
        text = text.lines().map(|line| format!("{}\n", printable(line))).collect();
    }
    out.write_all(text.as_bytes())?;
    out.flush()?;
    Ok(Status::Success)
}
