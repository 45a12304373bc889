//! The way of a top-down parser through a derivation (Kobele, Gerth and Hale 2013).

use idlp_forest::Derivation;
use idlp_forest::view::{Prediction, Traversal};
use idlp_source::Citations;

use crate::derived::{Style, derive};
use crate::operation::Operation;
use crate::parse::Parse;

impl Parse {
    /// The parser takes the entries as they stand in the derived tree, and expands each node when
    /// it first lies on the way to one.
    pub fn traversal(&self, derivation: &Derivation, citations: &Citations) -> Traversal {
        let derived = derive(&self.grammar, &self.items, derivation, Style::Bare, citations);
        let (mut nodes, mothers) = (Vec::new(), derivation.mothers());
        for step in &derivation.nodes {
            let children = step.children().collect();
            let mut node = Prediction { children, ..Prediction::default() };
            match Operation::of(step.label) {
                Operation::Entry(entry) => {
                    let entry = &self.grammar.lexicon.entries[entry];
                    (node.label, node.tokens) = (entry.word(), entry.tokens.len());
                    node.features = self.items[step.node.0 as usize].unchecked(&self.grammar);
                }
                operation => node.label = operation.name().into(),
            }
            nodes.push(node);
        }
        let (leaves, mut counter) = (derived.leaves(), 1);
        for &leaf in &leaves {
            let above = std::iter::successors(Some(leaf), |&node| mothers[node]);
            let way: Vec<_> = above.take_while(|&node| nodes[node].outdex == 0).collect();
            for node in way.into_iter().rev() {
                counter += 1;
                nodes[node].index = mothers[node].map_or(1, |mother| nodes[mother].outdex);
                nodes[node].outdex = counter;
            }
        }
        Traversal { nodes, leaves, moves: derived.moves }
    }
}
