//! Unranking: the n-th tree, built without any other.
//!
//! Among a node's steps, those with finitely many trees take the first indices, and the other indices are
//! dealt round-robin to the rest, lowest step first. A child's index is thus never above its parent's, and
//! where it is not smaller the child has a lower rank, so every descent ends.

use std::collections::VecDeque;
use std::fmt;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::{Forest, Label, NodeId, Step};

/// The most applications that [`Forest::nth`] builds for one tree.
pub(crate) const MAX_TREE_NODES: usize = 1 << 21;

/// One tree, flat: the root is at 0, and parents come before their children.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Derivation {
    pub nodes: Vec<Application>,
}

impl Derivation {
    /// The step that one of its applications takes.
    pub fn step(&self, used: &Application) -> Step {
        let node = |child: Option<usize>| child.map(|child| self.nodes[child].node);
        Step { label: used.label, left: node(used.left), right: node(used.right) }
    }

    /// Mothers before their children, and from left to right.
    pub fn preorder(&self) -> impl Iterator<Item = &Application> {
        let mut stack = vec![0];
        std::iter::from_fn(move || {
            let used = &self.nodes[stack.pop()?];
            stack.extend(used.right.into_iter().chain(used.left));
            Some(used)
        })
    }

    /// The index of each application's mother.
    pub fn mothers(&self) -> Vec<Option<usize>> {
        let mut mothers = vec![None; self.nodes.len()];
        for (index, used) in self.nodes.iter().enumerate() {
            used.children().for_each(|child| mothers[child] = Some(index));
        }
        mothers
    }

    /// Builds a tree in preorder. `choose` gets the position and the node, and gives the step there.
    pub(crate) fn grow(
        root: NodeId,
        mut choose: impl FnMut(usize, NodeId) -> Step,
    ) -> Result<Self, TooLarge> {
        let (mut nodes, mut stack) =
            (Vec::<Application>::new(), vec![(root, None::<(usize, bool)>)]);
        while let Some((node, mother)) = stack.pop() {
            let index = nodes.len();
            if index == MAX_TREE_NODES {
                return Err(TooLarge);
            }
            let Step { label, left, right } = choose(index, node);
            nodes.push(Application { node, label, left: None, right: None });
            match mother {
                Some((mother, true)) => nodes[mother].left = Some(index),
                Some((mother, false)) => nodes[mother].right = Some(index),
                None => {}
            }
            stack.extend(right.map(|child| (child, Some((index, false)))));
            stack.extend(left.map(|child| (child, Some((index, true)))));
        }
        Ok(Self { nodes })
    }
}

/// One use of a step in a tree. `left` and `right` index [`Derivation::nodes`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Application {
    pub node: NodeId,
    pub label: Label,
    pub left: Option<usize>,
    pub right: Option<usize>,
}

impl Application {
    pub fn children(&self) -> impl Iterator<Item = usize> + use<> {
        self.left.into_iter().chain(self.right)
    }
}

/// The tree exists, but has too many applications to be built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TooLarge;

impl fmt::Display for TooLarge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the tree has more than {MAX_TREE_NODES} nodes")
    }
}

impl std::error::Error for TooLarge {}

impl Forest {
    /// The tree with this index, from 0, or `None` past the last. Every tree has exactly one index, in an
    /// infinite forest too.
    pub fn nth(&self, index: &BigUint) -> Result<Option<Derivation>, TooLarge> {
        if self.count().as_big().is_some_and(|count| *index >= count) {
            return Ok(None);
        }
        // The choice of a root is a choice among unary steps.
        let unary = |&root| Step { label: Label::default(), left: Some(root), right: None };
        let roots: Vec<Step> = self.canonical_roots().iter().map(unary).collect();
        let (step, index) = self.choose(&roots, index.clone());
        let mut pending = VecDeque::from_iter(step.left.map(|root| (root, index)));
        let mut nodes = Vec::new();
        // Breadth first, so that a child's place is known when it is queued.
        while let Some((node, index)) = pending.pop_front() {
            let (step, index) = self.choose(self.canonical_steps(node), index);
            let (left_index, right_index) = self.split(&step, index);
            let mut queue = |child, index| {
                pending.push_back((child, index));
                nodes.len() + pending.len()
            };
            let left = step.left.map(|child| queue(child, left_index));
            let right = step.right.map(|child| queue(child, right_index));
            nodes.push(Application { node, label: step.label, left, right });
            if nodes.len() + pending.len() > MAX_TREE_NODES {
                return Err(TooLarge);
            }
        }
        Ok(Some(Derivation { nodes }))
    }

    /// The step that holds the tree with this index, and the tree's index within the step.
    fn choose(&self, steps: &[Step], mut index: BigUint) -> (Step, BigUint) {
        if let [only] = steps {
            return (*only, index);
        }
        let mut infinite = Vec::new();
        for step in steps {
            if !self.counts.is_finite(step.left) || !self.counts.is_finite(step.right) {
                infinite.push(*step);
                continue;
            }
            if index.is_zero() {
                return (*step, index);
            }
            let trees: BigUint =
                step.children().filter_map(|child| self.counts.big(Some(child))).product();
            if index < trees {
                return (*step, index);
            }
            index -= trees;
        }
        let canonical = self.canonical();
        infinite.sort_by_key(|step| canonical.reach(step));
        let (index, turn) = index.div_rem(&BigUint::from(infinite.len()));
        (infinite[turn.to_usize().expect("a remainder is below its divisor")], index)
    }

    /// The indices of the left and the right subtree.
    fn split(&self, step: &Step, index: BigUint) -> (BigUint, BigUint) {
        if index.is_zero() || step.right.is_none() {
            return (index, BigUint::ZERO);
        }
        if let Some(right) = self.counts.big(step.right) {
            index.div_rem(&right)
        } else if let Some(left) = self.counts.big(step.left) {
            let (right_index, left_index) = index.div_rem(&left);
            (left_index, right_index)
        } else {
            unpair(index)
        }
    }
}

/// The inverse of Cantor's pairing function.
fn unpair(index: BigUint) -> (BigUint, BigUint) {
    let diagonal = ((&index * 8u32 + 1u32).sqrt() - 1u32) / 2u32;
    let left = index - (&diagonal + 1u32) * &diagonal / 2u32;
    let right = diagonal - &left;
    (left, right)
}
