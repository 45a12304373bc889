//! A graph with a score on each step, and the distribution over trees that follows.

use std::collections::{BTreeMap, HashSet};
use std::sync::{Arc, OnceLock};

use idlp_forest::Distribution;

use super::{Graph, NodeKind, Step};
use crate::{Constituent, Error, Forest, Tree};

/// A [`Graph`] with scores. A tree's score is the sum of its steps' scores, its weight is the
/// exponential of that, and its probability is its share of the weight of all trees.
///
/// Cycles are summed exactly, within the limits of the parse. What needs probabilities is an error
/// if the [total](Self::total) is not finite, unless there is no tree at all.
///
/// The forests that it gives have these weights in place of the grammar's and the input's.
#[derive(Clone, Debug)]
pub struct Weighted {
    graph: Graph,
    distribution: Arc<Distribution>,
    rescored: OnceLock<Forest>,
}

impl Graph {
    /// Scores each step, in the order of their ids. The scores replace the grammar's weights and a
    /// lattice's costs: add [`Step::log_weight`] to keep those. `|_| 0.0` makes all trees equally likely.
    ///
    /// # Errors
    ///
    /// A score is NaN or positive infinity, or the sum over cycles met a limit.
    pub fn weighted(&self, score: impl FnMut(Step<'_>) -> f64) -> Result<Weighted, Error> {
        let scores: Vec<f64> = self.steps().map(score).collect();
        if let Some(id) = scores.iter().position(|&s| s.is_nan() || s == f64::INFINITY) {
            return Err(Error::invalid(format!("the score of step {id} is {}", scores[id])));
        }
        let weights = self.0.step_ids.iter().map(|&id| scores[id]).collect();
        let distribution = self
            .0
            .forest
            .within_limits(|spend| Distribution::new(self.packed(), weights, spend))?;
        let distribution = Arc::new(distribution);
        Ok(Weighted { graph: self.clone(), distribution, rescored: OnceLock::new() })
    }
}

impl Weighted {
    /// The logarithm of the weight of all trees. It is infinite if the sum diverges.
    pub fn total(&self) -> f64 {
        self.distribution.total
    }

    /// By node, the logarithm of the weight of all its subtrees.
    pub fn inside(&self) -> Vec<f64> {
        self.by_node(&self.distribution.inside)
    }

    /// By node, the logarithm of the weight of all trees with a hole for it.
    pub fn outside(&self) -> Result<Vec<f64>, Error> {
        let outside =
            self.forest().within_limits(|spend| self.distribution.outside(self.packed(), spend))?;
        Ok(self.by_node(&outside))
    }

    /// By step, how often a tree is expected to take it. This is the gradient of the total.
    pub fn posteriors(&self) -> Result<Vec<f64>, Error> {
        let distribution = self.normalisable()?;
        let found =
            self.forest().within_limits(|spend| distribution.posteriors(self.packed(), spend))?;
        let mut posteriors = vec![0.0; found.len()];
        for (&id, posterior) in self.graph.0.step_ids.iter().zip(found) {
            posteriors[id] = posterior;
        }
        Ok(posteriors)
    }

    /// How often a tree is expected to have each constituent, which is its probability unless one
    /// tree can have it twice. They are in order of their starts, longer ones first.
    /// A strategy's forest is an error, since its program may have constituents that no tree shows.
    pub fn marginals(&self) -> Result<Vec<(Constituent, f64)>, Error> {
        let (posteriors, mut sums) = (self.posteriors()?, BTreeMap::new());
        for node in self.graph.nodes() {
            match node.kind() {
                NodeKind::Passive | NodeKind::Item => {}
                NodeKind::Word | NodeKind::Active => continue,
                NodeKind::Constituent | NodeKind::Constraint => {
                    return Err(Error::invalid("the forest of a strategy has no marginals"));
                }
            }
            let edge = node.edge();
            for step in node.steps() {
                let name = self.graph.parsed().step_name(step.packed().label);
                let place = (
                    edge.start,
                    std::cmp::Reverse(edge.end),
                    name.unwrap_or_else(|| edge.name.clone()),
                );
                *sums.entry(place).or_insert(0.0) += posteriors[step.id];
            }
        }
        let marginals = sums.into_iter();
        Ok(marginals
            .map(|((start, end, name), sum)| (Constituent::new(name, start..end.0), sum))
            .collect())
    }

    /// How often a tree is expected to use each rule, by its [key](Step::key). In a minimalist
    /// grammar the choice of a root is a rule too.
    pub fn expected_counts(&self) -> Result<BTreeMap<String, f64>, Error> {
        let mut counts = BTreeMap::new();
        for (step, posterior) in self.graph.steps().zip(self.posteriors()?) {
            if let Some(key) = step.key() {
                *counts.entry(key).or_insert(0.0) += posterior;
            }
        }
        for root in self.graph.roots() {
            if let Some(key) = self.graph.parsed().start_key(root.packed()) {
                let inside = self.distribution.inside[root.packed().0 as usize];
                *counts.entry(key).or_insert(0.0) += (inside - self.total()).exp();
            }
        }
        Ok(counts)
    }

    /// The entropy of the distribution over trees, in bits.
    pub fn entropy(&self) -> Result<f64, Error> {
        let distribution = self.normalisable()?;
        let nats =
            self.forest().within_limits(|spend| distribution.entropy(self.packed(), spend))?;
        Ok(nats / std::f64::consts::LN_2)
    }

    /// The score of a tree of this forest, or of one that was [made of it](Graph::steps_of).
    pub fn score(&self, tree: &Tree) -> Result<f64, Error> {
        let weight = |step: Step| {
            let mut numbered = self.packed().numbered_steps(step.node.packed());
            let found = numbered.find(|&(number, _)| self.graph.0.step_ids[number] == step.id);
            self.distribution.weights[found.expect("a step of the node").0]
        };
        Ok(self.graph.steps_of(tree)?.into_iter().map(weight).sum())
    }

    /// The same parses, from the highest score down. Each is found when it is asked for.
    ///
    /// # Errors
    ///
    /// A cycle gains, so that no tree is the best.
    pub fn best(&self) -> Result<Forest, Error> {
        self.rescored().ranked(&self.distribution.weights)
    }

    /// The same parses, as independent draws by probability, without end. The seed fixes them.
    /// The tree with an index is the draw with that number; the count is still that of the parses.
    pub fn sampled(&self, seed: u64) -> Result<Forest, Error> {
        self.draws_from(self.rescored(), seed)
    }

    /// The same draws, with the weights of `forest`, which has this graph.
    pub(crate) fn draws_from(&self, forest: &Forest, seed: u64) -> Result<Forest, Error> {
        Ok(forest.sampled(Arc::clone(self.normalisable()?), seed))
    }

    /// The parses in which every step has a [posterior](Self::posteriors) of at least `threshold`.
    /// A high threshold may leave none. [`Forest::best_trees`] lists them by their scores.
    pub fn pruned(&self, threshold: f64) -> Result<Forest, Error> {
        if threshold.is_nan() {
            return Err(Error::invalid("the threshold is NaN"));
        }
        let steps = self.graph.steps().zip(self.posteriors()?);
        // Rounding must not drop a step that every tree takes.
        let unlikely = steps.filter(|&(_, posterior)| posterior < threshold * (1.0 - 1e-9));
        let dropped: HashSet<_> =
            unlikely.map(|(step, _)| (step.node.packed(), *step.packed())).collect();
        let packed = self.packed().without(|node, step| dropped.contains(&(node, *step)));
        self.rescored().part(packed)
    }

    fn rescored(&self) -> &Forest {
        self.rescored.get_or_init(|| self.forest().rescored(&self.distribution.weights))
    }

    fn normalisable(&self) -> Result<&Arc<Distribution>, Error> {
        if self.total().is_finite() || self.packed().is_empty() {
            Ok(&self.distribution)
        } else if self.total() > 0.0 {
            Err(Error::invalid(
                "the trees have no probabilities, since their weights add up to infinity",
            ))
        } else {
            Err(Error::invalid("the trees have no probabilities, since each has the weight 0"))
        }
    }

    fn by_node(&self, values: &[f64]) -> Vec<f64> {
        self.graph.nodes().map(|node| values[node.packed().0 as usize]).collect()
    }

    fn forest(&self) -> &Forest {
        &self.graph.0.forest
    }

    fn packed(&self) -> &idlp_forest::Forest {
        self.graph.packed()
    }
}
