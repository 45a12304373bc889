//! Trees with resolved features. An edge knows only what came from below, so the rules of a
//! derivation are unified once more, all together.

use std::ops::Range;

use idlp_forest::{Derivation, Label, NodeId};
use idlp_fs::{Avm, Failure, MAX_NODES, Node, OpenTerms, Signature, Structure, Unifier};
use idlp_grammar::{RuleId, Symbol, Tables};
use idlp_store::Exceeded;

use crate::Parse;
use crate::inference::SCANNED;
use crate::parse::rule;
use crate::restrictions::{self, Violation};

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
        rule: Option<RuleId>,
        value: usize,
    },
}

/// A node of a replayed derivation.
pub(crate) struct Branch {
    pub application: usize,
    /// The application that added it to its mother, and the slot that it fills.
    pub step: usize,
    pub slot: usize,
    pub rule: Option<RuleId>,
    pub value: Node,
    pub children: Range<usize>,
}

/// The label of a word in a derivation.
pub fn word_label(word: Symbol) -> Label {
    Label { rule: SCANNED, choice: word.0 }
}

impl Parse {
    pub fn resolve(&self, derivation: &Derivation) -> Result<Tree, Exceeded> {
        let span =
            |node: NodeId| (self.edges[node.0 as usize].start, self.edges[node.0 as usize].end);
        resolve(&self.tables, derivation, span).map_err(too_large)
    }

    /// The resolved category of the root alone, and the signature that has its types.
    pub fn root(&self, derivation: &Derivation) -> Result<(Structure, Signature), Exceeded> {
        let (tree, mut unifier) = unified(&self.tables, derivation).map_err(too_large)?;
        Ok((unifier.freeze(&[tree[0].value]), unifier.signature))
    }
}

fn too_large(failure: Failure) -> Exceeded {
    debug_assert_eq!(failure, Failure::TooLarge, "the parser has unified these rules");
    Exceeded::Size(MAX_NODES)
}

/// The derivation under the first start that takes it.
fn unified(tables: &Tables, derivation: &Derivation) -> Result<(Vec<Branch>, Unifier), Failure> {
    let under = |&start| {
        let mut unifier = Unifier::new(tables.signature.clone());
        let start = unifier.load_root(tables.symbols.structure(start));
        let tree = replay(tables, derivation, &mut unifier, start, 0)?;
        unifier.check_acyclic(&[start])?;
        restrict(tables, &tree, &mut unifier)?;
        if unifier.signature.has_open_terms() {
            unifier.evaluate(&tree.iter().map(|branch| branch.value).collect::<Vec<_>>())?;
        }
        Ok((tree, unifier))
    };
    tables.starts[1..]
        .iter()
        .fold(under(&tables.start), |tree, start| tree.or_else(|_| under(start)))
}

/// The tree of a derivation. The label of a step is a rule and the slot of its right child; its
/// left child has the daughters before.
pub fn resolve(
    tables: &Tables,
    derivation: &Derivation,
    span: impl Fn(NodeId) -> (u32, u32),
) -> Result<Tree, Failure> {
    let (tree, mut unifier) = unified(tables, derivation)?;
    let structure = unifier.freeze(&tree.iter().map(|branch| branch.value).collect::<Vec<_>>());
    let (avm, values) = Avm::new(&unifier.signature, &structure);
    let node = |(branch, value): (Branch, usize)| {
        let (start, end) = span(derivation.nodes[branch.application].node);
        let content = match branch.rule {
            rule @ Some(_) => Content::Category { rule, value },
            None => Content::Word(avm.nodes[value].name.clone()),
        };
        TreeNode { start, end, children: branch.children.collect(), content }
    };
    Ok(Tree { nodes: tree.into_iter().zip(values).map(node).collect(), avm })
}

/// Unifies the rules of a derivation below `root`, passing over this many clashes at each node.
/// The branches come breadth first.
pub(crate) fn replay(
    tables: &Tables,
    derivation: &Derivation,
    unifier: &mut Unifier,
    root: Node,
    tolerance: usize,
) -> Result<Vec<Branch>, Failure> {
    let branch = |application: usize, step: usize, value| Branch {
        rule: rule(derivation.nodes[application].label),
        slot: derivation.nodes[step].label.choice as usize,
        children: 0..0,
        application,
        step,
        value,
    };
    let attach = |unifier: &mut Unifier, value, mother| match tolerance {
        0 => unifier.treating(OpenTerms::Merge, |unifier| unifier.equate(value, mother)),
        _ => unifier.unify_leniently(value, mother, tolerance),
    };
    let (mut tree, mut next, mut detached) = (vec![branch(0, 0, root)], 0, Vec::new());
    while let Some(&Branch { application, rule, value, .. }) = tree.get(next) {
        next += 1;
        let Some(rule) = rule.map(|rule| &tables[rule]) else { continue };
        if unifier.node_count() > MAX_NODES {
            return Err(Failure::TooLarge);
        }
        let (frame, first) = (unifier.load_roots(rule.frame(&tables.symbols)), tree.len());
        for step in std::iter::successors(Some(application), |&step| derivation.nodes[step].left) {
            let Some(daughter) = derivation.nodes[step].right else { continue };
            let slot = &rule.slots[derivation.nodes[step].label.choice as usize];
            tree.push(branch(daughter, step, slot.instantiate(unifier, &tables.symbols, &frame)?));
        }
        tree[first..].reverse();
        tree[next - 1].children = first..tree.len();
        match unifier.signature.has_open_terms() {
            true => detached.push((next - 1, frame[0])),
            false => attach(unifier, value, frame[0])?,
        }
    }
    // As in the parse, a mother's terms are evaluated before anything above meets them.
    let mut categories = Vec::new();
    for (branch, mother) in detached.into_iter().rev() {
        if tolerance == 0 && !tables.restrictions.is_empty() {
            categories.push(mother);
            restrictions::enforce(tables, unifier, &categories)?;
        }
        unifier.evaluate(&[mother])?;
        attach(unifier, tree[branch].value, mother)?;
    }
    Ok(tree)
}

/// Applies the FCRs to a whole tree.
pub(crate) fn restrict(
    tables: &Tables,
    tree: &[Branch],
    unifier: &mut Unifier,
) -> Result<Vec<Violation>, Failure> {
    let category =
        |branch: &Branch| if branch.rule.is_some() { branch.value } else { Node::ABSENT };
    restrictions::enforce(tables, unifier, &tree.iter().map(category).collect::<Vec<_>>())
}
