//! Independent random sentences, each derivation as likely as its share of the weight.

use super::{ChildString, Growth, Random, Source, Token, Yield};
use crate::nth::MAX_TREE_NODES;
use crate::{Derivation, Distribution, Forest, NodeId, Spend, Step};

/// A source that overgenerates is given up after so many false derivations in a row.
const REJECTIONS: usize = 1000;

/// The lengths may stop when no more than this share of the weight seems to lie beyond them.
const NEGLIGIBLE: f64 = 1e-3;

pub struct WeightedSampler<E> {
    source: Box<dyn Source<E>>,
    random: Random,
    forest: Forest,
    distribution: Distribution,
    /// The length that no sentence in the forest exceeds; `usize::MAX` if it has them all.
    pub length: usize,
}

impl<E> WeightedSampler<E> {
    /// Takes the sentences up to one of the `lengths`, of which there are some, in rising order.
    /// It is the first at which their weight has reached 1, or has all but stopped growing.
    pub fn new(
        mut source: Box<dyn Source<E>>,
        lengths: &[usize],
        seed: u64,
        spend: &mut Spend<E>,
    ) -> Result<Self, E> {
        let (mut roots, mut grown, mut stage, mut earlier) = (Vec::new(), 0, 0, f64::NEG_INFINITY);
        loop {
            let mut length = lengths[stage];
            while grown <= length {
                spend(1, source.memory())?;
                match source.grow(spend)? {
                    Growth::Sentences(root) => roots.push(root),
                    Growth::Nothing => {}
                    Growth::Exhausted => {
                        length = usize::MAX;
                        break;
                    }
                }
                grown += 1;
            }
            let steps = |node| source.steps(node).into_iter();
            let forest = Forest::extract(&roots, source.size(), steps, |node| node.0.into());
            spend(forest.len(), source.memory() + forest.memory())?;
            let weights = forest.step_weights(|node, step| {
                source.log_weight(forest.origin(node), in_source(&forest, *step))
            });
            let distribution = Distribution::new(&forest, weights, spend)?;
            let total = distribution.total;
            stage += 1;
            let is_enough = total >= -NEGLIGIBLE || total - earlier <= NEGLIGIBLE;
            if is_enough || length == usize::MAX || stage == lengths.len() {
                let random = Random::new(seed);
                return Ok(Self { source, random, forest, distribution, length });
            }
            earlier = total;
        }
    }

    /// The logarithm of the weight of all its sentences. Only if it is finite can any be drawn.
    pub fn total(&self) -> f64 {
        self.distribution.total
    }

    /// `None` if the source overgenerates so much that an exact one would serve better.
    pub fn draw(&mut self, spend: &mut Spend<E>) -> Result<Option<Vec<Token>>, E> {
        for _ in 0..REJECTIONS {
            let Ok(derivation) = self.distribution.sample(&self.forest, || self.random.fraction())
            else {
                spend(MAX_TREE_NODES, 0)?;
                continue;
            };
            spend(derivation.nodes.len(), self.source.memory())?;
            let steps = self.daughters_first(&derivation);
            if self.source.confirms(&steps)? {
                return Ok(Some(self.sentence(&steps)));
            }
        }
        Ok(None)
    }

    fn daughters_first(&self, derivation: &Derivation) -> Vec<(NodeId, Step)> {
        let (forest, mut steps, mut pending) = (&self.forest, Vec::new(), vec![0]);
        while let Some(index) = pending.pop() {
            let used = &derivation.nodes[index];
            steps.push((forest.origin(used.node), in_source(forest, derivation.step(used))));
            pending.extend(used.children());
        }
        steps.reverse();
        steps
    }

    fn sentence(&self, steps: &[(NodeId, Step)]) -> Vec<Token> {
        // The strings of each node whose mother is yet to come.
        let mut stack: Vec<Vec<Vec<Token>>> = Vec::new();
        for &(_, step) in steps {
            let mut take =
                |child: Option<NodeId>| child.and_then(|_| stack.pop()).unwrap_or_default();
            let right = take(step.right);
            let children = [take(step.left), right];
            stack.push(match self.source.yield_of(step) {
                Yield::Word(tokens) => vec![tokens.to_vec()],
                Yield::Phrase(layout) => {
                    let string = |piece: &ChildString| children[piece.child].get(piece.component);
                    layout
                        .iter()
                        .map(|row| row.iter().filter_map(string).flatten().copied().collect())
                        .collect()
                }
            });
        }
        stack.concat().concat()
    }
}

fn in_source(forest: &Forest, step: Step) -> Step {
    let origin = |child: Option<NodeId>| child.map(|child| forest.origin(child));
    Step { label: step.label, left: origin(step.left), right: origin(step.right) }
}
