//! Trees with resolved features. An edge knows only what came from below, so the rules of a
//! derivation are unified once more, all together.

use idlp_forest::Derivation;
use idlp_fs::{Avm, Failure, MAX_NODES, Node, Unifier};
use idlp_grammar::{RuleId, Symbol};
use idlp_store::Exceeded;

use crate::Parse;

/// The root is at 0, and a node stands before its children.
#[derive(Clone, Debug)]
pub struct Tree {
    pub nodes: Vec<TreeNode>,
    pub avm: Avm,
}

#[derive(Clone, Debug)]
pub struct TreeNode {
    pub start: u32,
    pub end: u32,
    pub children: Vec<usize>,
    pub content: Content,
}

#[derive(Clone, Debug)]
pub enum Content {
    Word(String),
    /// `value` is an index into the tree's matrix.
    Category {
        rule: RuleId,
        value: usize,
    },
}

/// The daughters of an application from left to right: the slot and the application of each.
fn daughters(derivation: &Derivation, mother: usize) -> Vec<(usize, usize)> {
    let steps = std::iter::successors(Some(mother), |&step| derivation.nodes[step].left);
    let steps = steps.map(|step| &derivation.nodes[step]);
    let mut daughters: Vec<_> =
        steps.filter_map(|step| Some((step.label.choice as usize, step.right?))).collect();
    daughters.reverse();
    daughters
}

impl Parse {
    pub fn resolve(&self, derivation: &Derivation) -> Result<Tree, Exceeded> {
        let mut unifier = Unifier::new(self.tables.signature.clone());
        let (mut nodes, categories) = self.replay(derivation, &mut unifier).map_err(|failure| {
            debug_assert_eq!(failure, Failure::TooLarge, "the parser has unified these rules");
            Exceeded::Size(MAX_NODES)
        })?;
        let structure = unifier.freeze(&categories);
        let (avm, roots) = Avm::new(&unifier.signature, &structure);
        for node in &mut nodes {
            if let Content::Category { value, .. } = &mut node.content {
                *value = roots[*value];
            }
        }
        Ok(Tree { nodes, avm })
    }

    /// The nodes, whose values are for now indices into the list of categories.
    fn replay(
        &self,
        derivation: &Derivation,
        unifier: &mut Unifier,
    ) -> Result<(Vec<TreeNode>, Vec<Node>), Failure> {
        let (tables, symbols) = (&*self.tables, &self.tables.symbols);
        let (mut nodes, mut categories) = (Vec::new(), Vec::new());
        let mut queue = vec![(0, unifier.load_root(symbols.structure(tables.start)))];
        while let Some(&(index, place)) = queue.get(nodes.len()) {
            let application = &derivation.nodes[index];
            let first = queue.len();
            let content = match self.rule(application.label) {
                None => {
                    let word = symbols.type_of(Symbol(application.label.choice));
                    Content::Word(tables.signature.vocabulary().type_name(word).to_owned())
                }
                Some(rule) => {
                    if unifier.node_count() > MAX_NODES {
                        return Err(Failure::TooLarge);
                    }
                    let frame = unifier.load_roots(tables[rule].frame(symbols));
                    for (slot, daughter) in daughters(derivation, index) {
                        queue.push((
                            daughter,
                            tables[rule].slots[slot].instantiate(unifier, symbols, &frame)?,
                        ));
                    }
                    unifier.equate(place, frame[0])?;
                    categories.push(place);
                    Content::Category { rule, value: categories.len() - 1 }
                }
            };
            let edge = self.edges[application.node.0 as usize];
            nodes.push(TreeNode {
                start: edge.start,
                end: edge.end,
                children: (first..queue.len()).collect(),
                content,
            });
        }
        Ok((nodes, categories))
    }
}
