//! The trees of a derivation.

use idlp_forest::Derivation;

use crate::{Operation, Parse, derived};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// The operations, with everything where it was first merged.
    Derivation,
    /// The derived tree. `<` and `>` point to the daughter that projects.
    Bare,
    XBar,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    Phrase,
    Word,
    /// The string of an empty head.
    Empty,
    Trace,
}

/// The root is at 0, and a node stands before its children.
#[derive(Clone, Debug)]
pub struct Tree {
    pub nodes: Vec<TreeNode>,
}

#[derive(Clone, Debug)]
pub struct TreeNode {
    pub label: String,
    pub kind: NodeKind,
    pub children: Vec<usize>,
    pub start: u32,
    pub end: u32,
    /// Shared by what moved and its traces; numbered from 1, left to right.
    pub chain: Option<u32>,
    pub operation: Option<Operation>,
    /// The features left unchecked here.
    pub features: String,
}

impl TreeNode {
    pub(crate) fn new(kind: NodeKind, label: impl Into<String>, children: Vec<usize>) -> Self {
        let (label, features) = (label.into(), String::new());
        Self { label, kind, children, start: 0, end: 0, chain: None, operation: None, features }
    }

    /// The leaf for an entry's string. Its span has the right length.
    pub(crate) fn string(tokens: &[String]) -> Self {
        match tokens {
            [] => Self::new(NodeKind::Empty, "ε", Vec::new()),
            _ => Self {
                end: tokens.len() as u32,
                ..Self::new(NodeKind::Word, tokens.join(" "), Vec::new())
            },
        }
    }
}

impl Parse {
    pub fn tree(&self, derivation: &Derivation, view: View) -> Tree {
        match view {
            View::Derivation => self.derivation_tree(derivation),
            View::Bare | View::XBar => derived::tree(&self.grammar.lexicon, derivation, view),
        }
    }

    fn derivation_tree(&self, derivation: &Derivation) -> Tree {
        let (mut nodes, mut leaves) = (Vec::new(), Vec::new());
        for application in &derivation.nodes {
            let (item, operation) =
                (&self.items[application.node.0 as usize], Operation::of(application.label));
            let (start, end) = (item.extent().start, item.extent().end);
            let features = self.unchecked(application.node);
            let node = if let Operation::Entry(entry) = operation {
                let leaf = derivation.nodes.len() + leaves.len();
                leaves.push(TreeNode {
                    start,
                    end,
                    ..TreeNode::string(&self.grammar.lexicon.entries[entry].tokens)
                });
                TreeNode::new(NodeKind::Phrase, features, vec![leaf])
            } else {
                let children = application.left.into_iter().chain(application.right).collect();
                TreeNode { features, ..TreeNode::new(NodeKind::Phrase, operation.name(), children) }
            };
            nodes.push(TreeNode { start, end, operation: Some(operation), ..node });
        }
        nodes.append(&mut leaves);
        Tree { nodes }
    }
}
