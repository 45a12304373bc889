//! The flags of `parse` that narrow a forest, and list its discriminants.

use std::io::Write;

use idlp::{Constituent, Error, Forest, Format, Options, Output, Show, printable};
use idlp_render::json::Object;
use serde_json::json;

use crate::command::outcome::Outcome;

#[derive(clap::Args)]
#[command(next_help_heading = "Narrowing")]
pub struct NarrowingArgs {
    /// Keep the parses that have this constituent, such as 'NP 2 5'; position 0 is before the first word
    #[arg(long, value_name = "LABEL FROM TO", value_parser = constituent, allow_hyphen_values = true,
        conflicts_with_all = ["strategy", "chart", "boundaries"])]
    accept: Vec<Constituent>,

    /// Keep the parses that lack this constituent
    #[arg(long, value_name = "LABEL FROM TO", value_parser = constituent, allow_hyphen_values = true,
        conflicts_with_all = ["strategy", "chart", "boundaries"])]
    reject: Vec<Constituent>,

    /// List the constituents in which the parses differ, with their counts, in place of trees
    #[arg(long, group = "show", conflicts_with_all = ["strategy", "path"])]
    pub discriminants: bool,
}

/// A minimalist label has spaces in it, so the positions are taken from the end.
fn constituent(text: &str) -> Result<Constituent, &'static str> {
    let expected = "expected a label and two positions, such as 'NP 2 5'";
    let words: Vec<_> = text.split_whitespace().collect();
    let [label @ .., from, to] = &words[..] else { return Err(expected) };
    match (from.parse(), to.parse()) {
        (Ok(from), Ok(to)) if from > to => Err("the constituent ends before it starts"),
        (Ok(from), Ok(to)) if !label.is_empty() => {
            Ok(Constituent::new(idlp_source::text::nfc(&label.join(" ")), from..to))
        }
        _ => Err(expected),
    }
}

fn text(constituent: &Constituent) -> String {
    let span = constituent.span();
    format!("{} {} {}", printable(constituent.label()), span.start, span.end)
}

impl NarrowingArgs {
    pub fn is_empty(&self) -> bool {
        self.accept.is_empty() && self.reject.is_empty() && !self.discriminants
    }

    /// A constituent that no parse has is likely a slip, and gets a note.
    pub fn narrow(&self, forest: Forest, outcome: &mut Outcome) -> Result<Forest, Error> {
        for each in self.accept.iter().chain(&self.reject) {
            let those = || forest.narrowed(std::slice::from_ref(each), &[]);
            if !forest.count().is_zero() && those().is_ok_and(|those| those.count().is_zero()) {
                outcome.note(format!("no parse has the constituent `{}`", text(each)));
            }
        }
        forest.narrowed(&self.accept, &self.reject)
    }
}

/// The count, and then for each discriminant its count, itself and its words.
pub fn write_discriminants(
    out: &mut dyn Write,
    forest: &Forest,
    options: &Options,
    format: Format,
) -> Result<(), Error> {
    let all = forest.discriminants(options)?;
    if format == Format::Json {
        let all = all.iter().map(|(each, count)| {
            let (span, count) = (each.span(), count.to_string());
            json!({"label": each.label(), "start": span.start, "end": span.end, "count": count})
        });
        let mut object = Object::begin(out, forest.sentence(), forest.tokens())?;
        object.field("count", forest.count().to_string())?;
        if !forest.unknown_words().is_empty() {
            object.field("unknown", forest.unknown_words())?;
        }
        object.field("discriminants", Vec::from_iter(all))?;
        return Ok(object.end()?);
    }
    Output::new(Format::Tree).write(&mut *out, forest, &Show::Count)?;
    for (each, count) in &all {
        let words = forest.tokens().get(each.span()).unwrap_or_default().join(" ");
        writeln!(out, "{count}\t{}\t{}", text(each), printable(&words))?;
    }
    Ok(())
}
