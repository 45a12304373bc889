//! Trees that have, or lack, a marked step: selecting and counting them without listing any.
//!
//! A mark may occur several times in one tree, as in a unary chain or in empty phrases side by side.

use num_bigint::BigUint;

use crate::canonical::Uses;
use crate::counting::MAX_LIMBS;
use crate::graph::Graph;
use crate::{Count, Forest, Label, NodeId, Step};

/// Why marks were not counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Uncounted {
    Stopped,
    TooMany,
}

impl Forest {
    /// The trees that have every mark of `accepted` and none of `rejected`. In the result, the
    /// [origin](Self::origin) of a node is a node of this forest.
    pub fn narrowed(
        &self,
        mark: impl Fn(NodeId, Label) -> Option<usize>,
        accepted: &[usize],
        rejected: &[usize],
    ) -> Forest {
        let is_rejected =
            |node, step: &Step| mark(node, step.label).is_some_and(|m| rejected.contains(&m));
        let mut forest = self.select(is_rejected, false);
        // One at a time: each round drops the copies that lead to no tree, so they do not multiply.
        for &wanted in accepted {
            let is_wanted =
                |node, step: &Step| mark(forest.origin(node), step.label) == Some(wanted);
            forest = forest.select(is_wanted, true).with_origins(|node| forest.origin(node));
        }
        forest
    }

    /// The trees that take none of some steps. Origins are as in [`narrowed`](Self::narrowed).
    pub fn without(&self, is_dropped: impl Fn(NodeId, &Step) -> bool) -> Forest {
        self.select(is_dropped, false)
    }

    /// For each mark below `marks`, the number of trees that have it.
    pub fn count_marks(
        &self,
        mark: impl Fn(NodeId, Label) -> Option<usize>,
        marks: usize,
        must_stop: impl Fn() -> bool,
    ) -> Result<Vec<Count>, Uncounted> {
        let graph = &self.graph;
        let (order, contexts) = self.contexts()?;
        let step_marks: Vec<_> = owned_steps(graph).map(|(n, step)| mark(n, step.label)).collect();
        let mut uses = vec![Some(BigUint::ZERO); marks];
        for ((node, step), mark) in owned_steps(graph).zip(&step_marks) {
            if let Some(mark) = *mark {
                let trees = self.times(&self.times(&contexts[node.index()], step.left), step.right);
                add(&mut uses[mark], trees);
            }
        }
        let mut counts = Vec::with_capacity(marks);
        for (block, uses) in uses.chunks(u64::BITS as usize).enumerate() {
            let first = block * u64::BITS as usize;
            let repeated = repeated(graph, &order, |step| {
                let bit = step_marks[step].and_then(|mark| mark.checked_sub(first));
                bit.filter(|&bit| bit < uses.len()).map_or(0, |bit| 1 << bit)
            });
            for (bit, uses) in uses.iter().enumerate() {
                if must_stop() {
                    return Err(Uncounted::Stopped);
                }
                counts.push(match uses {
                    // A tree is finite, so infinitely many uses take infinitely many trees.
                    None => Count::INFINITE,
                    Some(uses) if repeated >> bit & 1 == 0 => uses.clone().into(),
                    Some(_) => {
                        let is_marked =
                            |node, step: &Step| mark(node, step.label) == Some(first + bit);
                        let marked = self.select(is_marked, true);
                        if !marked.is_counted() {
                            return Err(Uncounted::TooMany);
                        }
                        marked.count().clone()
                    }
                });
            }
        }
        Ok(counts)
    }

    /// The trees with a marked step, or those with none. Node `n` is split into `2n`, for its trees
    /// without one, and `2n + 1` for the others.
    fn select(&self, is_marked: impl Fn(NodeId, &Step) -> bool, wanted: bool) -> Forest {
        let graph = &self.graph;
        let copy = |node: NodeId, has: bool| NodeId(2 * node.0 + u32::from(has));
        let marked: Vec<_> = owned_steps(graph).map(|(n, step)| is_marked(n, step)).collect();
        // The copies of a step whose children all have trees, each with whether it has a mark.
        let variants = |at: usize, live: &[bool]| {
            let Step { label, left, right } = graph.steps[at];
            [(false, false), (false, true), (true, false), (true, true)].map(|(l, r)| {
                let side = |child: Option<NodeId>, has: bool| match child {
                    None if !has => Some(None),
                    Some(child) if live[copy(child, has).index()] => Some(Some(copy(child, has))),
                    _ => None,
                };
                let step = Step { label, left: side(left, l)?, right: side(right, r)? };
                Some((step, marked[at] || l || r))
            })
        };
        let uses = Uses::of(graph);
        let mut live = vec![false; 2 * graph.len()];
        let is_leaf = |&at: &usize| graph.steps[at].children().next().is_none();
        let mut pending: Vec<usize> = (0..graph.steps.len()).filter(is_leaf).collect();
        while let Some(at) = pending.pop() {
            let owner = uses.owners[at];
            for (_, has) in variants(at, &live).into_iter().flatten() {
                if !std::mem::replace(&mut live[copy(owner, has).index()], true) {
                    pending.extend(uses.of_node(owner));
                }
            }
        }
        let roots = graph.roots.iter().map(|&root| copy(root, wanted));
        let roots: Vec<_> = roots.filter(|root| live[root.index()]).collect();
        let original = |node: NodeId| NodeId(node.0 / 2);
        let steps = |node: NodeId| {
            let all = graph.range(original(node)).flat_map(|at| variants(at, &live)).flatten();
            all.filter(move |&(_, has)| has == (node.0 % 2 == 1)).map(|(step, _)| step)
        };
        self.split_into(&roots, live.len(), steps, original)
    }

    /// The nodes, parents first as far as cycles allow, and for each node the number of trees with
    /// a hole that it fits (`None` for infinity).
    fn contexts(&self) -> Result<(Vec<NodeId>, Vec<Option<BigUint>>), Uncounted> {
        let graph = &self.graph;
        let mut waiting = vec![0_usize; graph.len()];
        for child in graph.steps.iter().flat_map(Step::children) {
            waiting[child.index()] += 1;
        }
        let mut contexts = vec![Some(BigUint::ZERO); graph.len()];
        for root in &graph.roots {
            contexts[root.index()] = Some(1_u8.into());
        }
        let mut order: Vec<_> = graph.nodes().filter(|node| waiting[node.index()] == 0).collect();
        let mut done = 0;
        while let Some(&node) = order.get(done) {
            done += 1;
            for step in graph.steps_of(node) {
                for (child, sister) in [(step.left, step.right), (step.right, step.left)] {
                    let Some(child) = child else { continue };
                    let more = self.times(&contexts[node.index()], sister);
                    // Above a cycle no finite count bounds it.
                    if more.as_ref().is_some_and(|more| more.iter_u64_digits().len() > MAX_LIMBS) {
                        return Err(Uncounted::TooMany);
                    }
                    add(&mut contexts[child.index()], more);
                    waiting[child.index()] -= 1;
                    if waiting[child.index()] == 0 {
                        order.push(child);
                    }
                }
            }
        }
        // What still waits is in a cycle or below one.
        for node in graph.nodes().filter(|node| waiting[node.index()] > 0) {
            contexts[node.index()] = None;
            order.push(node);
        }
        Ok((order, contexts))
    }

    fn times(&self, factor: &Option<BigUint>, child: Option<NodeId>) -> Option<BigUint> {
        Some(factor.as_ref()? * self.counts.big(child)?)
    }
}

fn add(sum: &mut Option<BigUint>, more: Option<BigUint>) {
    *sum = sum.take().zip(more).map(|(sum, more)| sum + more);
}

fn owned_steps(graph: &Graph) -> impl Iterator<Item = (NodeId, &Step)> {
    graph.nodes().flat_map(|node| graph.steps_of(node).iter().map(move |step| (node, step)))
}

/// Of the marks that `bit` gives to steps, those that some tree has twice.
fn repeated(graph: &Graph, parents_first: &[NodeId], bit: impl Fn(usize) -> u64) -> u64 {
    let (mut below, mut repeated) = (vec![0_u64; graph.len()], 0);
    loop {
        let mut has_grown = false;
        for &node in parents_first.iter().rev() {
            for at in graph.range(node) {
                let mut all = bit(at);
                for child in graph.steps[at].children() {
                    repeated |= all & below[child.index()];
                    all |= below[child.index()];
                }
                has_grown |= all & !below[node.index()] != 0;
                below[node.index()] |= all;
            }
        }
        if !has_grown {
            return repeated;
        }
    }
}
