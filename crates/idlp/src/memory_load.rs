//! What a derivation asks of the memory of a top-down parser: tenure and payload (Kobele, Gerth and
//! Hale 2013), and size (Graf, Monette and Zhang 2017).

use std::fmt;

use idlp_forest::view::{self, Movement, Prediction, Traversal, Visit};
use idlp_render::figure::{Drawing, Figure, Picture};

use crate::output::document;
use crate::{Error, Format, Tree};

/// The memory load of one minimalist derivation. It prints as brackets, with each node as
/// `label:index:outdex`.
#[derive(Clone, Debug)]
pub struct MemoryLoad {
    sentence: String,
    traversal: Traversal,
}

impl Tree {
    /// The memory that a top-down parser needs for this derivation.
    ///
    /// # Errors
    ///
    /// The grammar is not a minimalist one.
    pub fn memory_load(&self) -> Result<MemoryLoad, Error> {
        let forest = self.forest();
        let derivation = forest.derivation(self.index())?.expect("the forest has given this tree");
        let traversal = forest.parsed().traversal(&derivation);
        let traversal =
            traversal.ok_or_else(|| Error::invalid("memory load needs a minimalist grammar"))?;
        Ok(MemoryLoad { sentence: forest.tokens().join(" "), traversal })
    }
}

impl MemoryLoad {
    /// The tokens of the sentence, with blanks between them.
    #[cfg(feature = "cli")]
    pub(crate) fn sentence(&self) -> &str {
        &self.sentence
    }

    /// `MaxT`, `SumT`, `BoxT`, `MaxT_pronounced`, `MaxS`, `SumS`, `Movers` and `SumS_all`, by name.
    /// A later release may add others.
    pub fn metrics(&self) -> Vec<(&'static str, usize)> {
        let (tenures, sizes) = (self.tenures(), self.sizes());
        let largest = |values: &[usize]| values.first().copied().unwrap_or(0);
        let words = self.traversal.nodes.iter().filter(|node| node.tokens > 0 && node.is_held());
        vec![
            ("MaxT", largest(&tenures)),
            ("SumT", tenures.iter().sum()),
            ("BoxT", tenures.len()),
            ("MaxT_pronounced", words.map(Prediction::tenure).max().unwrap_or(0)),
            ("MaxS", largest(&sizes)),
            ("SumS", sizes.iter().sum()),
            ("Movers", sizes.len()),
            ("SumS_all", self.traversal.moves.iter().map(|each| self.size(each)).sum()),
        ]
    }

    /// The tenures above 2, largest first. A node's tenure is its outdex less its index.
    pub fn tenures(&self) -> Vec<usize> {
        let held = self.traversal.nodes.iter().filter(|node| node.is_held());
        descending(held.map(Prediction::tenure))
    }

    /// The sizes of the moves to where a phrase is spoken, largest first.
    pub fn sizes(&self) -> Vec<usize> {
        let moves = self.traversal.moves.iter().filter(|each| each.is_final);
        descending(moves.map(|each| self.size(each)))
    }

    /// For each token of the sentence, the tenure of its entry.
    pub fn word_tenures(&self) -> Vec<usize> {
        let leaves = self.traversal.leaves.iter().map(|&leaf| &self.traversal.nodes[leaf]);
        leaves.flat_map(|leaf| std::iter::repeat_n(leaf.tenure(), leaf.tokens)).collect()
    }

    /// One document with the trees, each node between its index and outdex. Several trees get their
    /// metrics, with the differences from the first. A note stands for a tree that is too large.
    ///
    /// # Errors
    ///
    /// The format is not SVG or LaTeX.
    pub fn draw(all: &[Self], format: Format) -> Result<String, Error> {
        if !matches!(format, Format::Svg | Format::Latex) {
            return Err(Error::invalid("memory load is drawn in SVG or LaTeX"));
        }
        let mut figures = Vec::new();
        for load in all {
            let mut figure = Figure::new(load.sentence.clone());
            if all.len() > 1 {
                figure.notes = load.contrast(&all[0]);
            }
            let picture = Drawing::of_traversal(&load.traversal).map(Picture::Tree);
            document::fill(&mut figure, picture, format);
            figures.push(figure);
        }
        let mut bytes = Vec::new();
        document::write(&mut bytes, format, &figures).expect("a vector takes any bytes");
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// A line for tenure and one for size.
    fn contrast(&self, first: &Self) -> Vec<String> {
        let metric = |((name, own), (_, other)): ((&str, usize), (&str, usize))| {
            let difference = own as i64 - other as i64;
            if difference == 0 {
                format!("{name} {own}")
            } else {
                format!("{name} {own} ({difference:+})")
            }
        };
        let metrics: Vec<_> = self.metrics().into_iter().zip(first.metrics()).map(metric).collect();
        metrics.chunks(4).map(|line| line.join(", ")).collect()
    }

    fn size(&self, movement: &Movement) -> usize {
        self.traversal.nodes[movement.mover].index - self.traversal.nodes[movement.target].index
    }
}

fn descending(values: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut values: Vec<_> = values.collect();
    values.sort_unstable_by(|a, b| b.cmp(a));
    values
}

impl fmt::Display for MemoryLoad {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = &self.traversal.nodes;
        for visit in view::walk(|node| &nodes[node].children) {
            match visit {
                Visit::Enter(node) => {
                    let Prediction { label, index, outdex, children, .. } = &nodes[node];
                    let blank = if node == 0 { "" } else { " " };
                    let bracket = if children.is_empty() { "" } else { "(" };
                    // Blanks and brackets in a word would read as structure.
                    let label = label.replace(' ', "_").replace('(', "-LRB-").replace(')', "-RRB-");
                    write!(f, "{blank}{bracket}{label}:{index}:{outdex}")?;
                }
                Visit::Leave(node) if !nodes[node].children.is_empty() => f.write_str(")")?,
                Visit::Leave(_) => {}
            }
        }
        Ok(())
    }
}
