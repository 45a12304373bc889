//! Where `parse` and `measure` get their sentences.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::batch::{self, Console, Input, Line};
use super::outcome::Outcome;
use super::prompt;
use super::report::Failure;

#[derive(clap::Args)]
pub struct SourceArgs {
    /// The sentence, in quotes [default: each line of standard input; on a terminal, a prompt]
    sentence: Option<String>,

    /// Take each line of this file as a sentence
    #[arg(short, long, value_name = "FILE", conflicts_with = "sentence")]
    pub input: Option<PathBuf>,
}

pub enum Source {
    One(String),
    Batch(Box<Input>),
    /// A column of a table.
    Listed(Vec<String>),
    Prompt,
}

impl SourceArgs {
    pub fn open(&self) -> Result<Source, Failure> {
        Ok(match (&self.sentence, self.input.as_deref()) {
            (Some(sentence), _) => Source::One(sentence.clone()),
            (_, Some(path)) if path != Path::new("-") => Source::Batch(Input::file(path)?.into()),
            _ if io::stdin().is_terminal() => Source::Prompt,
            _ => Source::Batch(Input::standard().into()),
        })
    }
}

impl Source {
    /// Calls `work` on each sentence, and then `finish` on its result, in the order of the input.
    pub fn answer<R: Send + 'static>(
        self,
        console: &mut Console,
        jobs: usize,
        work: impl Fn(&str, &mut dyn Write) -> Result<(Outcome, R), Failure> + Send + Sync + 'static,
        mut finish: impl FnMut(&mut Console, (Outcome, R)) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        let mut one = |sentence: &str| {
            let answer = work(sentence, console)?;
            finish(console, answer)?;
            Ok(console.flush()?)
        };
        match self {
            Self::One(sentence) => one(&sentence),
            Self::Prompt => prompt::run(one),
            Self::Listed(sentences) => {
                let work = move |sentence: String, out: &mut dyn Write| work(&sentence, out);
                batch::run(console, jobs, sentences.into_iter().map(Ok), work, finish)
            }
            Self::Batch(lines) => {
                let work = move |line: Line, out: &mut dyn Write| {
                    let (mut outcome, result) = work(&line.sentence, out)?;
                    outcome.messages.extend(line.warning(outcome.lacks_non_ascii()));
                    Ok((outcome, result))
                };
                batch::run(console, jobs, lines, work, finish)
            }
        }
    }
}
