//! `idlp serve`: the workbench.

mod api;
mod assets;
mod assist;
mod files;
mod guard;
mod http;
mod project;
mod refusal;
mod wire;

use std::io::{self, IsTerminal, Write};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use idlp::{Notation, Options};
use idlp_examples::EXAMPLES;

use self::api::Workbench;
use self::files::Files;
use self::guard::Guard;
use self::project::Project;
use crate::command::report::{self, Failure, Message, Status};
use crate::command::settings::{self, SentenceArgs};

const USUAL_PORT: u16 = 4357;

/// The page holds all the edges of a chart that it shows.
const CHART_EDGES: usize = 200_000;

/// Edit a grammar in the browser, and see its trees, forests and charts
#[derive(clap::Args)]
#[command(after_help = "Example:\n  idlp serve grammars/german.idlp")]
pub struct Args {
    /// The grammar [default: a choice of examples]
    grammar: Option<PathBuf>,

    /// The suite [default: NAME.suite.txt or suite.txt beside the grammar]
    #[arg(long, value_name = "FILE", requires = "grammar")]
    suite: Option<PathBuf>,

    /// The port on the loopback address; 0 picks one [default: 4357, or else any that is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,

    /// Only print the address: do not open a browser
    #[arg(long)]
    no_open: bool,

    /// The grammar's notation: idlp, cfg, pcfg, fcfg, gr, mg, mgp, pl or tdl [default: from its extension]
    #[arg(long, value_name = "NAME", help_heading = "Grammar", requires = "grammar")]
    notation: Option<Notation>,

    /// Another start category, such as NP or 'S[+INV]'
    #[arg(long, value_name = "CATEGORY", help_heading = "Grammar", requires = "grammar")]
    start: Option<String>,

    #[command(flatten)]
    sentence: SentenceArgs,
}

pub fn run(args: &Args) -> Result<Status, Failure> {
    // Each edit loads the grammar again, perhaps on another thread.
    super::memory::share_heap();
    let workbench = Workbench {
        projects: projects(args)?,
        options: args.sentence.options(Options::new()),
        chart_options: args
            .sentence
            .options(Options::new().max_edges(CHART_EDGES).keep_chart(true)),
    };
    let listener = listen(args.port)?;
    let failed = |error| Failure::Other(format!("cannot serve the workbench: {error}"));
    let guard = listener.local_addr().and_then(|at| Guard::new(at.port())).map_err(failed)?;
    writeln!(io::stdout(), "{}", guard.url())?;
    report::line("The workbench is at this address. Press Ctrl-C to stop it.");
    if !args.no_open && io::stdout().is_terminal() && open(&guard.url()).is_err() {
        Message::note("no browser could be started; open the address yourself").print();
    }
    http::serve(listener, guard, workbench).map_err(failed)?;
    Ok(Status::Success)
}

fn projects(args: &Args) -> Result<Vec<Project>, Failure> {
    let Some(grammar) = &args.grammar else {
        let project = |example| Project::new(Files::bundled(example), Some(example.about));
        return Ok(EXAMPLES.iter().map(project).collect());
    };
    let loader = settings::loader(args.notation, args.start.as_deref());
    Ok(vec![Project::new(Files::open(loader, grammar, args.suite.as_deref())?, None)])
}

fn listen(port: Option<u16>) -> Result<TcpListener, Failure> {
    let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
    match port {
        Some(port) => bind(port),
        None => bind(USUAL_PORT).or_else(|_| bind(0)),
    }
    .map_err(|error| {
        let port = port.unwrap_or(USUAL_PORT);
        Failure::Other(format!("cannot listen on port {port}: {error}"))
    })
}

fn open(url: &str) -> io::Result<()> {
    let opener = match std::env::consts::OS {
        "macos" => "open",
        "windows" => "explorer",
        _ => "xdg-open",
    };
    let mut command = Command::new(opener);
    command.arg(url).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    let mut child = command.spawn()?;
    std::thread::spawn(move || child.wait());
    Ok(())
}
