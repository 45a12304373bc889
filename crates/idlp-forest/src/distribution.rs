//! The distribution over trees that weights on steps define.

use std::sync::OnceLock;

use crate::{Derivation, Forest, Log, NodeId, Semiring, Spend, Step, TooLarge, Unsolved};

/// The weights of one forest's steps, and their inside sums. All are natural logarithms.
///
/// Posteriors, entropy and samples have a meaning only if the total is finite.
#[derive(Clone, Debug)]
pub struct Distribution {
    /// By the [number](Forest::numbered_steps) of the step.
    pub weights: Vec<f64>,
    /// By node.
    pub inside: Vec<f64>,
    /// Of all trees. It is infinite if the sum diverges.
    pub total: f64,
    /// By step, the share of its node's weight that it has with the steps before it. So a sample
    /// searches a node's steps by halves.
    running_shares: OnceLock<Vec<f64>>,
}

/// Newton's method always ends on weights that are numbers.
pub(crate) fn stopped<E>(unsolved: Unsolved<E>) -> E {
    let Unsolved::Stopped(error) = unsolved else { unreachable!("a weight is not a number") };
    error
}

impl Forest {
    /// The logarithm of the total weight of all trees.
    pub fn inside<E>(
        &self,
        log_weight: impl Fn(NodeId, &Step) -> f64,
        spend: &mut Spend<E>,
    ) -> Result<f64, E> {
        Ok(Distribution::new(self, self.step_weights(log_weight), spend)?.total)
    }
}

impl Distribution {
    pub fn new<E>(forest: &Forest, weights: Vec<f64>, spend: &mut Spend<E>) -> Result<Self, E> {
        let inside = forest.fold(&Log, |step| weights[step], spend).map_err(stopped)?;
        let total = forest.sum_of_roots(&Log, &inside);
        Ok(Self { total, weights, inside, running_shares: OnceLock::new() })
    }

    /// By node, the logarithm of the outside sum.
    pub fn outside<E>(&self, forest: &Forest, spend: &mut Spend<E>) -> Result<Vec<f64>, E> {
        forest.outside(&Log, |step| self.weights[step], &self.inside, spend).map_err(stopped)
    }

    /// How often a tree is expected to take each step, in the order of [`Forest::all_steps`].
    pub fn posteriors<E>(&self, forest: &Forest, spend: &mut Spend<E>) -> Result<Vec<f64>, E> {
        let outside = self.outside(forest, spend)?;
        let posterior = |(number, (node, step)): (usize, (NodeId, &Step))| {
            (Log.times(&outside[node.index()], &self.below(number, step)) - self.total).exp()
        };
        Ok(forest.all_steps().enumerate().map(posterior).collect())
    }

    /// The entropy in nats. It adds up that of each choice, so no large terms cancel.
    pub fn entropy<E>(&self, forest: &Forest, spend: &mut Spend<E>) -> Result<f64, E> {
        let roots = forest.canonical_roots().iter().map(|root| {
            let share = self.inside[root.index()] - self.total;
            (share.exp(), -share)
        });
        let posteriors = self.posteriors(forest, spend)?;
        let steps = forest.all_steps().enumerate().map(|(number, (node, step))| {
            (posteriors[number], self.inside[node.index()] - self.below(number, step))
        });
        let choices = roots.chain(steps).filter(|&(uses, surprisal)| uses > 0.0 && surprisal > 0.0);
        Ok(choices.fold(0.0, |sum, (uses, surprisal)| sum + uses * surprisal))
    }

    /// Draws a tree. `uniform` gives random numbers from 0 up to 1.
    pub fn sample(
        &self,
        forest: &Forest,
        mut uniform: impl FnMut() -> f64,
    ) -> Result<Derivation, TooLarge> {
        let roots = forest.canonical_roots();
        let shares = running(roots.iter().map(|root| self.inside[root.index()] - self.total));
        let root = roots[draw(&Vec::from_iter(shares), uniform())];
        let sums = self.running_shares.get_or_init(|| {
            let of_node = |node: NodeId| {
                let share =
                    move |(number, step)| self.below(number, step) - self.inside[node.index()];
                running(forest.numbered_steps(node).map(share))
            };
            forest.nodes().flat_map(of_node).collect()
        });
        Derivation::grow(root, |_, node| {
            forest.canonical_steps(node)[draw(&sums[forest.graph.range(node)], uniform())]
        })
    }

    /// The weight of the trees that end in a step.
    fn below(&self, number: usize, step: &Step) -> f64 {
        let children = step.children().map(|child| &self.inside[child.index()]);
        children.fold(self.weights[number], |a, b| Log.times(&a, b))
    }
}

/// The running sums of shares that are given as logarithms.
fn running(shares: impl Iterator<Item = f64>) -> impl Iterator<Item = f64> {
    shares.scan(0.0, |sum, share| {
        *sum += share.exp();
        Some(*sum)
    })
}

/// The choice that `point` falls on. If rounding leaves it beyond all, the last that has a share.
fn draw(sums: &[f64], point: f64) -> usize {
    let total = sums[sums.len() - 1];
    sums.partition_point(|&sum| sum <= point && sum < total)
}
