//! A derivation tree as the papers on top-down parsing draw it: each node has its index above on
//! the left and its outdex below on the right, which is boxed if the tenure is non-trivial.

use idlp_forest::view::{self, Traversal, Visit};

use super::tree::{Drawing, LABEL_COLUMNS, Node, Steps};
use super::{MAX_NODES, TooLarge, abridged};
use crate::inline::printable;
use crate::matrix::{Span, Style};

impl Drawing {
    pub fn of_traversal(traversal: &Traversal) -> Result<Self, TooLarge> {
        TooLarge::check("tree", traversal.nodes.len(), "nodes", MAX_NODES)?;
        let span =
            |style, text: &str| Span { style, text: abridged(&printable(text), LABEL_COLUMNS) };
        let (mut drawing, mut path) = (Self::default(), Vec::new());
        let mut places = vec![0; traversal.nodes.len()];
        for visit in view::walk(|node| &traversal.nodes[node].children) {
            let Visit::Enter(source) = visit else {
                drawing.leave(&mut path);
                continue;
            };
            places[source] = drawing.nodes.len();
            let source = &traversal.nodes[source];
            let is_leaf = source.children.is_empty();
            let (index, outdex) = (source.index, source.outdex);
            let name = span(if is_leaf { Style::Word } else { Style::Plain }, &source.label);
            let steps = Some(Steps { index, outdex, is_boxed: source.is_held() });
            let remark = is_leaf.then(|| span(Style::Remark, &source.features));
            drawing.enter(&mut path, Node { steps, remark, ..Node::new(name) });
        }
        let arcs = traversal.moves.iter().map(|each| [places[each.mover], places[each.target]]);
        Ok(Self { arcs: arcs.collect(), ..drawing })
    }
}
