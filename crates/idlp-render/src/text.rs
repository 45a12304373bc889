//! Output for a terminal.

use std::io::{self, Write};

use idlp_forest::view::{ChartEntry, Forest, Step, Tree};
use unicode_width::UnicodeWidthStr;

use crate::figure::{Domains, Figure, Picture};
pub use crate::inline::printable;
use crate::inline::{edge, positions, references};
use crate::matrix::Matrix;
use crate::{boxes, outline, top_down};

/// Writes `count : sentence`, which is an item of a suite.
pub fn count(out: &mut dyn Write, count: &str, sentence: &str) -> io::Result<()> {
    write!(out, "{count} :")?;
    for word in sentence.split_whitespace() {
        out.write_all(b" ")?;
        out.write_all(printable(word).as_bytes())?;
    }
    writeln!(out)
}

/// Draws a tree from the top down if that fits into `width` columns, and else as an outline.
pub fn tree(out: &mut dyn Write, tree: &Tree, features: bool, width: usize) -> io::Result<()> {
    let label = |node| printable(&tree.label(node, features)).into_owned();
    let crosses = tree.is_discontinuous();
    let draw = if crosses { top_down::draw_crossing } else { top_down::draw };
    // An outline cannot show the order of crossing branches, so it gives their positions.
    let placed = |node| {
        if crosses && !tree.is_word(node) {
            format!("{} {}", label(node), positions(&tree.spans(node)))
        } else {
            label(node)
        }
    };
    match draw(tree, &label, width) {
        Some(rows) => rows.iter().try_for_each(|row| writeln!(out, "{row}")),
        None => outline::write(out, tree, &placed, width),
    }
}

/// Writes each domain as a row, with the elements below their words if that fits into `width`.
pub fn domains(out: &mut dyn Write, domains: &Domains, width: usize) -> io::Result<()> {
    const GAP: usize = 1;
    let edges = domains.edges(|span| span.text.width() + 2, GAP);
    let fits = edges[edges.len() - 1] <= width + GAP;
    for (number, row) in domains.rows.iter().enumerate() {
        let mut line = boxes::Line::default();
        line.put(0, &row.name.text);
        for (span, columns) in &row.elements {
            let (open, close) = if number == 0 { (' ', ' ') } else { ('[', ']') };
            if fits {
                let room = edges[columns.end] - edges[columns.start] - GAP - 2;
                let padding = " ".repeat(room - span.text.width());
                line.put(edges[columns.start], &format!("{open}{}{padding}{close}", span.text));
            } else if number > 0 {
                let words = domains.rows[0].elements[columns.clone()].iter();
                let words: Vec<_> = words.map(|(word, _)| word.text.as_str()).collect();
                line.text += &format!(" [{} {}]", span.text, words.join(" "));
            }
        }
        if fits || number > 0 {
            writeln!(out, "{}", line.text.trim_end())?;
        }
    }
    Ok(())
}

/// Draws a matrix with box characters.
pub fn matrix(out: &mut dyn Write, matrix: &Matrix, colour: bool) -> io::Result<()> {
    boxes::draw(matrix, colour).iter().try_for_each(|line| writeln!(out, "{line}"))
}

/// Writes the titles, notes and matrices of some figures, with a blank line between them.
pub fn figures(out: &mut dyn Write, figures: &[Figure], colour: bool) -> io::Result<()> {
    for (position, figure) in figures.iter().enumerate() {
        if position > 0 {
            writeln!(out)?;
        }
        for line in [&figure.title].into_iter().chain(&figure.notes) {
            writeln!(out, "{}", printable(line))?;
        }
        if let Some(Picture::Matrix(picture)) = &figure.picture {
            matrix(out, picture, colour)?;
        }
    }
    Ok(())
}

pub fn forest(out: &mut dyn Write, forest: &Forest) -> io::Result<()> {
    if !forest.roots.is_empty() {
        writeln!(out, "roots:{}", references(&forest.roots))?;
    }
    for (id, node) in forest.nodes.iter().enumerate() {
        write!(out, "#{id} {}", edge(&node.edge))?;
        if node.count != "1" {
            write!(out, "  ({} derivations)", node.count)?;
        }
        writeln!(out)?;
        for text in node.steps.iter().filter_map(step) {
            writeln!(out, "    {text}")?;
        }
    }
    Ok(())
}

pub fn chart(out: &mut dyn Write, chart: &[ChartEntry]) -> io::Result<()> {
    for (id, entry) in chart.iter().enumerate() {
        write!(out, "#{id} {}", edge(&entry.edge))?;
        match step(&entry.step) {
            Some(text) => writeln!(out, "  {text}")?,
            None => writeln!(out)?,
        }
    }
    Ok(())
}

/// Lists each token with the phrases that may open at it.
pub fn boundaries(out: &mut dyn Write, words: &[(String, Vec<String>)]) -> io::Result<()> {
    let width = words.iter().map(|(token, _)| printable(token).width()).max().unwrap_or(0);
    for (token, phrases) in words {
        let token = printable(token);
        let padding = " ".repeat(width - token.width());
        let phrases = if phrases.is_empty() { "-".to_owned() } else { phrases.join(" ") };
        writeln!(out, "{token}{padding}  {}", printable(&phrases))?;
    }
    Ok(())
}

fn step(step: &Step) -> Option<String> {
    let from = references(&step.from);
    let mut origin = Vec::from_iter(step.operation.map(str::to_owned));
    if let Some(rule) = &step.rule {
        origin.extend(rule.label.clone());
        origin.push(format!("{}:{}", rule.file, rule.line));
    }
    if origin.is_empty() {
        return (!from.is_empty()).then(|| format!("<={from}"));
    }
    let from = if from.is_empty() { " nothing" } else { &from };
    Some(printable(&format!("<={from}  ({})", origin.join(", "))).into_owned())
}
