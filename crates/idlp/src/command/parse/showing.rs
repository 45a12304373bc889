//! The flags that say what `idlp parse` shows of a forest.

use std::io::Write;

use idlp::{Count, Error, Forest, Format, Output, Show, View, printable};

use super::narrowing::NarrowingArgs;
use crate::command::outcome::Outcome;
use crate::command::report::{Failure, Message, Status};
use crate::command::settings::{VIEWS, for_stdout, one_of};

const DEFAULT_TREES: u64 = 10;

const FORMATS: &[(&str, Format)] = &[
    ("tree", Format::Tree),
    ("brackets", Format::Brackets),
    ("json", Format::Json),
    ("mrs", Format::Mrs),
    ("svg", Format::Svg),
    ("latex", Format::Latex),
    ("dot", Format::Dot),
    ("html", Format::Html),
    ("derivation", Format::Derivation),
];

#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct OutputArgs {
    /// The notation of the results; mrs and derivation are for DELPH-IN grammars
    #[arg(short, long, default_value = "tree", value_parser = one_of(FORMATS))]
    pub format: Format,

    /// For a minimalist grammar: the derivation tree, the derived bare tree or the X-bar tree.
    /// For others: the derivation tree, or each word-order domain as a row
    #[arg(long, default_value = "derivation", value_parser = one_of(VIEWS))]
    pub view: View,

    /// Print only `N : sentence` for each sentence, which makes a suite
    #[arg(short, long, group = "show")]
    pub count: bool,

    /// Show at most N trees, or `all` [default: 10; for mrs, derivation and --show, all]
    #[arg(long, value_name = "N", group = "show", value_parser = maximum)]
    pub max: Option<Count>,

    /// Show the K most probable trees, by the grammar's weights or ranking model and a lattice's costs
    #[arg(long, value_name = "K", group = "show", value_parser = maximum)]
    pub best: Option<Count>,

    /// Show N trees drawn by weight, or uniformly if there are no weights
    #[arg(long, value_name = "N", group = "show")]
    pub sample: Option<u64>,

    /// The same seed gives the same sample [default: 0]
    #[arg(long, value_name = "S", requires = "sample")]
    seed: Option<u64>,

    /// Print only the root's value at this path, such as SEM, a line for each tree
    #[arg(long = "show", value_name = "PATH", conflicts_with_all = ["count", "forest", "chart", "boundaries", "format"])]
    pub path: Option<String>,

    /// Show the K-th tree alone, from 1
    #[arg(long, value_name = "K", group = "show", value_parser = ordinal)]
    pub nth: Option<Count>,

    /// Show the packed forest in place of trees
    #[arg(long, group = "show")]
    pub forest: bool,

    /// Show the edges in order of creation in place of trees
    #[arg(long, group = "show")]
    pub chart: bool,

    /// Show the phrases that may open at each word, without parsing
    #[arg(long, group = "show")]
    pub boundaries: bool,

    /// Label the nodes of trees with their category's name alone
    #[arg(long)]
    no_features: bool,

    /// Show only these features or paths, or `all` [default: those that the grammar shows]
    #[arg(long, value_name = "F,G", value_delimiter = ',', value_parser = trimmed, conflicts_with = "no_features")]
    pub features: Vec<String>,

    #[command(flatten)]
    pub narrowing: NarrowingArgs,
}

fn maximum(text: &str) -> Result<Count, &'static str> {
    match text {
        "all" => Ok(Count::INFINITE),
        _ => text.parse().map_err(|_| "expected a whole number or `all`"),
    }
}

fn trimmed(text: &str) -> Result<String, &'static str> {
    match text.trim() {
        "" => Err("expected the name of a feature; --no-features shows none"),
        name => Ok(name.to_owned()),
    }
}

fn ordinal(text: &str) -> Result<Count, &'static str> {
    let number = text.parse().ok().filter(|n: &Count| !n.is_zero() && !n.is_infinite());
    number.ok_or("expected a whole number from 1")
}

impl OutputArgs {
    /// Whether the format has a line for each parse, and no counts.
    pub fn is_bare(&self) -> bool {
        matches!(self.format, Format::Brackets | Format::Mrs | Format::Derivation)
            || self.path.is_some()
    }

    pub fn check(&self) -> Result<(), Failure> {
        let complaint = if self.count && self.format != Format::Tree {
            "--count has one format; for counts in JSON, use `--format json --max 0`"
        } else if self.is_bare() && (self.forest || self.chart || self.boundaries) {
            "`--format brackets`, `derivation` and `mrs` can only show trees; use `tree` or `json`"
        } else if self.narrowing.discriminants
            && !matches!(self.format, Format::Tree | Format::Json)
        {
            "--discriminants needs `--format tree` or `--format json`"
        } else if self.format.is_picture() && self.boundaries {
            "--boundaries has no picture; use `--format tree` or `--format json`"
        } else {
            return Ok(());
        };
        Err(Failure::Other(complaint.to_owned()))
    }

    pub fn output(&self) -> Output {
        let output = for_stdout(self.format).features(!self.no_features).view(self.view);
        if self.features.is_empty() { output } else { output.only_features(&self.features) }
    }

    /// The K of `--best`, unless something needs the whole forest.
    pub fn only_best(&self) -> Option<usize> {
        let needs_no_count = self.is_bare() || self.format == Format::Tree;
        let k = self.best.as_ref().filter(|_| needs_no_count && self.narrowing.is_empty())?;
        k.to_u64()?.try_into().ok()
    }

    pub fn reorder(&self, forest: &Forest) -> Result<Forest, Error> {
        if self.best.is_some() {
            forest.by_probability()
        } else if self.sample.is_some() {
            let weighted = forest.graph().weighted(|step| step.log_weight())?;
            weighted.draws_from(forest, self.seed.unwrap_or(0))
        } else {
            Ok(forest.clone())
        }
    }

    /// What to show of a forest. It notes where that falls short of what there is, or was asked for.
    pub fn show(&self, forest: &Forest, outcome: &mut Outcome) -> Show {
        let count = forest.count();
        if self.count {
            return Show::Count;
        }
        if count.is_zero() {
            outcome.status = Status::Miss;
            if self.is_bare() || self.format.is_picture() {
                outcome.note(format!("no parse for \"{}\"", printable(forest.sentence())));
            }
        }
        if self.narrowing.discriminants {
            return Show::Count;
        }
        if self.forest {
            return Show::Forest;
        }
        if self.chart {
            return Show::Chart;
        }
        if let Some(draws) = self.sample {
            return Show::Trees(draws.into());
        }
        if let Some(number) = &self.nth {
            if *number > count {
                let text = format!("there is no tree {number}: the count is {count}");
                outcome.fail(Status::Miss, Message::error(text));
            }
            return Show::Nth(number.clone());
        }
        let first = Count::from(DEFAULT_TREES);
        let max = match self.max.as_ref().or(self.best.as_ref()) {
            Some(max) => max.clone(),
            None if matches!(self.format, Format::Mrs | Format::Derivation)
                || self.path.is_some() =>
            {
                Count::INFINITE
            }
            None if count > first => {
                outcome.note(format!(
                    "{first} of {count} trees are shown; --max N or --nth K shows others"
                ));
                return Show::Trees(first);
            }
            None => return Show::Trees(first),
        };
        if max.is_infinite() && count.is_infinite() {
            let text =
                format!("there are infinitely many trees, so only {first} are shown; use --max N");
            outcome.fail(Status::Limit, Message::error(text));
            return Show::Trees(first);
        }
        Show::Trees(max)
    }
}

/// A tree that has no value at the path gets `[]`, and a note says which features there are.
pub fn write_values(
    out: &mut dyn Write,
    forest: &Forest,
    show: &Show,
    path: &str,
    outcome: &mut Outcome,
) -> Result<(), Error> {
    let mut note = None;
    for tree in forest.selected(show) {
        let root = tree?.root().features();
        let value = root.get(path).map(|value| value.to_string());
        if value.is_none() {
            let features: Vec<_> = root.iter().map(|(feature, _)| feature.to_owned()).collect();
            note = Some(format!(
                "the root has no value at {path}; its features are [{}]",
                features.join(", ")
            ));
        }
        writeln!(out, "{}", printable(value.as_deref().unwrap_or("[]")))?;
    }
    outcome.messages.extend(note.map(|note| Message::note(printable(&note))));
    Ok(())
}
