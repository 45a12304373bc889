//! The `idlp` command: a thin shell over the library. It is no part of the public interface, and
//! is exported only so that the Python package can run it too.

mod batch;
mod check;
mod cluster;
mod compare;
mod completions;
mod coverage;
mod editing;
mod expand;
mod explain;
mod generate;
mod init;
mod lsp;
mod measure;
mod memory;
mod outcome;
mod parse;
mod prompt;
mod report;
mod run;
mod serve;
mod settings;
mod show;
mod source;
mod test;
mod train;

use std::ffi::OsString;

use clap::error::{ContextKind, ContextValue, ErrorKind};
use clap::{CommandFactory, Parser, Subcommand};

pub use self::memory::Allocator;
use self::report::Failure;

const AFTER_HELP: &str = "\
Example:
  idlp init
  idlp parse attachment.idlp \"John hit the dog with the stick\"

Exit status:
  0 success, 1 no parse or a failed item, 2 a bad grammar, file or call, 3 a limit was met";

/// Write and run constraint-based grammars
#[derive(Parser)]
#[command(name = "idlp", bin_name = "idlp", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print no warnings or notes
    #[arg(long, global = true, help_heading = "Messages")]
    quiet: bool,
}

#[derive(Subcommand)]
enum Command {
    Parse(Box<parse::Args>),
    Test(test::Args),
    Check(check::Args),
    Explain(explain::Args),
    Show(show::Args),
    Expand(expand::Args),
    Cluster(cluster::Args),
    Generate(generate::Args),
    Train(train::Args),
    Measure(measure::Args),
    Compare(compare::Args),
    Run(run::Args),
    Serve(serve::Args),
    Lsp(lsp::Args),
    Init(init::Args),
    Completions(completions::Args),
}

const TAKE_A_SENTENCE: [&str; 4] = ["parse", "explain", "compare", "measure"];

/// Like `Cli::parse`, with a tip for a sentence that was typed without quotes.
fn arguments(words: &[OsString]) -> Cli {
    Cli::try_parse_from(words).unwrap_or_else(|mut error| {
        let takes_sentence = |name: &OsString| TAKE_A_SENTENCE.iter().any(|own| name == own);
        if error.kind() == ErrorKind::UnknownArgument
            && words.iter().skip(1).find(|word| *word != "--quiet").is_some_and(takes_sentence)
            && let Some(ContextValue::String(word)) = error.get(ContextKind::InvalidArg)
            && !word.starts_with('-')
        {
            let tip = ContextValue::StyledStrs(vec!["put the sentence in quotes".into()]);
            error.insert(ContextKind::Suggested, tip);
        }
        error.exit()
    })
}

/// Runs a command line, the program's name first, and gives the exit status. It may also end the
/// process itself.
pub fn main(words: &[OsString]) -> u8 {
    let cli = arguments(words);
    report::set_quiet(cli.quiet);
    memory::heed_container("/".as_ref());
    memory::prepare_heap();
    let result = match cli.command {
        Command::Parse(args) => parse::run(*args),
        Command::Test(args) => test::run(&args),
        Command::Check(args) => check::run(&args),
        Command::Explain(args) => explain::run(&args),
        Command::Show(args) => show::run(&args),
        Command::Expand(args) => expand::run(&args),
        Command::Cluster(args) => cluster::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Train(args) => train::run(&args),
        Command::Measure(args) => measure::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Serve(args) => serve::run(&args),
        Command::Lsp(args) => lsp::run(&args),
        Command::Init(args) => init::run(&args),
        Command::Completions(args) => completions::run(&args, Cli::command()),
    };
    result.unwrap_or_else(Failure::report).code()
}
