//! Weights on local trees: a node with its daughters, and perhaps its nearest ancestors.
//!
//! A step does not know all of these. So the forest is split until it does, and then the
//! algorithms for weighted steps apply.

use rustc_hash::FxHashMap;

use crate::{Forest, Label, NodeId, Spend, Step};

/// Roughly the bytes that a step takes while a forest is split.
const STEP_BYTES: usize = 96;

/// All that a weight depends on, as symbols.
pub struct LocalTree<'a> {
    /// Whether the ancestors go up to the root. With none, the mother is the root.
    pub reaches_root: bool,
    /// The highest first.
    pub ancestors: &'a [u32],
    pub mother: u32,
    pub daughters: &'a [u32],
}

/// What stands above a node.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Context {
    reaches_root: bool,
    ancestors: Vec<u32>,
}

impl Context {
    fn below(&self, mother: u32, depth: usize) -> Self {
        let all = [&self.ancestors[..], &[mother]].concat();
        let excess = all.len().saturating_sub(depth);
        Self { reaches_root: self.reaches_root && excess == 0, ancestors: all[excess..].to_vec() }
    }
}

impl Forest {
    /// A forest of the same trees, and by the numbers of its steps the weights of the local trees
    /// that they complete. Its [origins](Self::origin) are nodes of this one, and a root is no child.
    ///
    /// A step adds its right child to the daughters in its left one. `symbol` names the node that a
    /// step makes, unless that only holds daughters. `depth` is the most ancestors that count.
    pub fn weigh_local_trees<E>(
        &self,
        symbol: impl Fn(NodeId, Label) -> Option<u32>,
        depth: usize,
        weight: impl Fn(&LocalTree) -> f64,
        spend: &mut Spend<E>,
    ) -> Result<(Forest, Vec<f64>), E> {
        let mut steps = 0;
        let mut charge = || {
            steps += 1;
            spend(1, steps * STEP_BYTES)
        };
        // From below: a node has one symbol, or holds one sequence of them.
        let mut states = FxHashMap::default();
        let state = |node, label, [left, right]: [Option<u32>; 2]| {
            charge()?;
            let key = symbol(node, label).ok_or((left, right));
            let next = states.len() as u32;
            Ok(*states.entry(key).or_insert(next))
        };
        let uniform = self.intersect(state, |_| true)?;
        let first = |node| uniform.steps(node)[0];
        let symbols: Vec<_> =
            uniform.nodes().map(|node| symbol(uniform.origin(node), first(node).label)).collect();

        // From above: a node has one context.
        let top = Context { reaches_root: true, ancestors: Vec::new() };
        let mut parts: Vec<_> = uniform.roots().iter().map(|&root| (root, top.clone())).collect();
        let (mut numbers, mut ways) = (FxHashMap::default(), Vec::<Vec<Step>>::new());
        while let Some((node, context)) = parts.get(ways.len()).cloned() {
            let below = match symbols[node.index()] {
                Some(mother) => context.below(mother, depth),
                None => context,
            };
            let mut part = |child| {
                *numbers.entry((child, below.clone())).or_insert_with_key(|key| {
                    parts.push(key.clone());
                    NodeId(parts.len() as u32 - 1)
                })
            };
            let mut own = Vec::new();
            for &Step { label, left, right } in uniform.steps(node) {
                charge()?;
                own.push(Step { label, left: left.map(&mut part), right: right.map(&mut part) });
            }
            ways.push(own);
        }
        let roots: Vec<_> = (0..uniform.roots().len() as u32).map(NodeId).collect();
        let whole = |part: NodeId| parts[part.index()].0;
        let steps = |part: NodeId| ways[part.index()].iter().copied();
        let key = |part| uniform.graph.keys[whole(part).index()];
        let forest = Forest::extract(&roots, parts.len(), steps, key);

        let symbol_of = |node| symbols[whole(forest.origin(node)).index()];
        let weights = forest.step_weights(|node, step| {
            let Some(mother) = symbol_of(node) else { return 0.0 };
            let chain = std::iter::successors(Some(step), |step| forest.steps(step.left?).first());
            let mut daughters: Vec<_> = chain.filter_map(|step| symbol_of(step.right?)).collect();
            daughters.reverse();
            let Context { reaches_root, ancestors } = &parts[forest.origin(node).index()].1;
            let reaches_root = *reaches_root;
            weight(&LocalTree { reaches_root, ancestors, mother, daughters: &daughters })
        });
        Ok((forest.with_origins(|part| uniform.origin(whole(part))), weights))
    }
}
