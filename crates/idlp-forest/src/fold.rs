//! Sums over all trees in any semiring: from the leaves up, and from the roots down.
//!
//! A step's weight is asked for by its [number](Forest::numbered_steps). Only cycles are charged to `spend`.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;

use crate::equations::{Equations, Monomial, Unsolved};
use crate::{Forest, NodeId, Semiring, Spend, Step};

impl Forest {
    /// A node's canonical steps, each with its number. The numbers run from 0 through all nodes in turn.
    pub fn numbered_steps(&self, node: NodeId) -> impl Iterator<Item = (usize, &Step)> + Clone {
        self.graph.range(node).zip(self.canonical_steps(node))
    }

    /// Every step with the node that it derives, in the order of their numbers.
    pub fn all_steps(&self) -> impl Iterator<Item = (NodeId, &Step)> {
        self.nodes()
            .flat_map(|node| self.canonical_steps(node).iter().map(move |step| (node, step)))
    }

    /// A weight for each step, by its number.
    pub fn step_weights(&self, weight: impl Fn(NodeId, &Step) -> f64) -> Vec<f64> {
        self.all_steps().map(|(node, step)| weight(node, step)).collect()
    }

    /// The strongly connected components, daughters first, each in the canonical order.
    pub fn components(&self) -> Vec<Vec<NodeId>> {
        let mut graph = DiGraph::<NodeId, ()>::with_capacity(self.len(), 0);
        let mut indices = vec![Default::default(); self.len()];
        for &node in self.canonical_nodes() {
            indices[node.index()] = graph.add_node(node);
        }
        for &node in self.canonical_nodes() {
            for child in self.canonical_steps(node).iter().flat_map(Step::children) {
                graph.add_edge(indices[node.index()], indices[child.index()], ());
            }
        }
        let nodes = |mut component: Vec<_>| {
            component.sort_unstable();
            component.into_iter().map(|index| graph[index]).collect()
        };
        kosaraju_scc(&graph).into_iter().map(nodes).collect()
    }

    /// For each node, the sum over its trees of the product of their steps' weights.
    pub fn fold<S: Semiring, E>(
        &self,
        semiring: &S,
        mut weight: impl FnMut(usize) -> S::Value,
        spend: &mut Spend<E>,
    ) -> Result<Vec<S::Value>, Unsolved<E>> {
        let mut inside = vec![semiring.zero(); self.len()];
        // The number of each node of the current component.
        let (mut unknown, mut monomials) = (vec![None; self.len()], Vec::new());
        for component in self.components() {
            for (row, node) in component.iter().enumerate() {
                unknown[node.index()] = Some(row);
            }
            monomials.clear();
            for (row, &node) in component.iter().enumerate() {
                monomials.extend(self.numbered_steps(node).map(|(number, step)| {
                    let known = step.children().filter(|child| unknown[child.index()].is_none());
                    let below = known.map(|child| &inside[child.index()]);
                    let coefficient = below.fold(weight(number), |a, b| semiring.times(&a, b));
                    let unknowns = [step.left, step.right].map(|child| unknown[child?.index()]);
                    Monomial { row, coefficient, unknowns }
                }));
            }
            let equations = Equations { semiring, size: component.len(), monomials: &monomials };
            for (node, sum) in component.iter().zip(equations.least_solution(spend)?) {
                (inside[node.index()], unknown[node.index()]) = (sum, None);
            }
        }
        Ok(inside)
    }

    /// The sum over all trees, given that of each node.
    pub fn sum_of_roots<S: Semiring>(&self, semiring: &S, inside: &[S::Value]) -> S::Value {
        let roots = self.canonical_roots().iter().map(|root| &inside[root.index()]);
        roots.fold(semiring.zero(), |a, b| semiring.plus(&a, b))
    }

    /// For each node, the sum over the trees that have a hole for it. The semiring must commute.
    pub fn outside<S: Semiring, E>(
        &self,
        semiring: &S,
        weight: impl Fn(usize) -> S::Value,
        inside: &[S::Value],
        spend: &mut Spend<E>,
    ) -> Result<Vec<S::Value>, Unsolved<E>> {
        // Each child of a node, with the weight of the rest of its step.
        let holes = |node| {
            let holes = self.numbered_steps(node).flat_map(|(number, step)| {
                [(number, step.left, step.right), (number, step.right, step.left)]
            });
            holes.filter_map(|(number, child, sister): (_, Option<NodeId>, Option<NodeId>)| {
                let sister = sister.iter().map(|sister| &inside[sister.index()]);
                Some((child?, sister.fold(weight(number), |a, b| semiring.times(&a, b))))
            })
        };
        let mut outside = vec![semiring.zero(); self.len()];
        for root in self.roots() {
            outside[root.index()] = semiring.one();
        }
        let (mut unknown, mut monomials) = (vec![None; self.len()], Vec::new());
        for component in self.components().iter().rev() {
            monomials.clear();
            for (row, node) in component.iter().enumerate() {
                unknown[node.index()] = Some(row);
                let coefficient = outside[node.index()].clone();
                monomials.push(Monomial { row, coefficient, unknowns: [None; 2] });
            }
            for (mother, &node) in component.iter().enumerate() {
                for (child, coefficient) in holes(node) {
                    if let Some(row) = unknown[child.index()] {
                        monomials.push(Monomial {
                            row,
                            coefficient,
                            unknowns: [Some(mother), None],
                        });
                    }
                }
            }
            let equations = Equations { semiring, size: component.len(), monomials: &monomials };
            for (&node, sum) in component.iter().zip(equations.least_solution(spend)?) {
                for (child, rest) in holes(node).filter(|hole| unknown[hole.0.index()].is_none()) {
                    let below = &mut outside[child.index()];
                    *below = semiring.plus(below, &semiring.times(&sum, &rest));
                }
                outside[node.index()] = sum;
            }
            for node in component {
                unknown[node.index()] = None;
            }
        }
        Ok(outside)
    }
}
