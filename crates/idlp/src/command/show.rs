//! `idlp show`

use std::io::{self, BufWriter, Write};

use idlp::Format;

use super::report::{Failure, Message, Status};
use super::settings::{GrammarArgs, for_stdout, one_of};

const FORMATS: &[(&str, Format)] = &[
    ("tree", Format::Tree),
    ("svg", Format::Svg),
    ("latex", Format::Latex),
    ("dot", Format::Dot),
    ("html", Format::Html),
];

/// Print a type, a rule or an entry with all that it inherits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  idlp show grammars/english-hpsg/config.tdl head-complement")]
pub struct Args {
    #[command(flatten)]
    grammar: GrammarArgs,

    /// The name of a type, a category, a rule or an entry, or a word
    #[arg(allow_hyphen_values = true)]
    name: String,

    /// The notation of the matrices; tree is text
    #[arg(short, long, default_value = "tree", value_parser = one_of(FORMATS))]
    format: Format,

    /// For a DELPH-IN grammar: spell out the semantics, and the cells of every kind of list
    #[arg(long)]
    full: bool,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    let grammar = args.grammar.load()?;
    let mut out = BufWriter::new(io::stdout().lock());
    let mut output = for_stdout(args.format);
    if args.full {
        output = output.only_features(["all"]);
    }
    let written = output.write_definitions(&mut out, grammar, &args.name);
    let refusals = written.map_err(Failure::of_output)?;
    out.flush()?;
    refusals.iter().for_each(|refusal| Message::error(refusal).print());
    Ok(if refusals.is_empty() { Status::Success } else { Status::Limit })
}
