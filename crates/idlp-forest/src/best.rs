//! The trees in the order of their scores.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;
use std::sync::Arc;

use crate::distribution::stopped;
use crate::{Application, Derivation, Forest, NodeId, Spend, Step, TooLarge, Viterbi};

/// Stands for the cost of probability 0, so that such trees can still be put in order.
const IMPOSSIBLE: f64 = 1e9;

impl Forest {
    /// The trees from the highest sum of scores down, given the score of each step by its number.
    /// Each costs time in proportion to its size. There is no best tree if a cycle gains.
    pub fn best<E>(&self, scores: &[f64], spend: &mut Spend<E>) -> Result<Option<Best>, E> {
        let score = |step: usize| scores[step].max(-IMPOSSIBLE);
        // Measured against each node's best score, no step gains (as in Johnson 1977).
        let mut potential = vec![0.0; self.len()];
        if scores.iter().any(|&score| score > 0.0) {
            potential = self.fold(&Viterbi, score, spend).map_err(stopped)?;
        }
        if potential.contains(&f64::INFINITY) {
            return Ok(None);
        }
        let cost = |(number, (node, step)): (usize, (NodeId, &Step))| {
            let below =
                step.children().fold(score(number), |sum, child| sum + potential[child.index()]);
            (potential[node.index()] - below).max(0.0)
        };
        let costs: Vec<f64> = self.all_steps().enumerate().map(cost).collect();
        let cheapest = self.viterbi(&costs);
        let ranked = |node: NodeId| {
            let total = |number, step: &Step| {
                costs[number] + step.children().map(|child| cheapest[child.index()].0).sum::<f64>()
            };
            let (least, first) = cheapest[node.index()];
            let mut steps: Vec<_> = self
                .numbered_steps(node)
                .map(|(number, step)| ((total(number, step) - least).max(0.0), *step))
                .collect();
            // In a cycle that costs nothing, only this step is sure to end.
            steps[..=first].rotate_right(1);
            steps[0].0 = 0.0;
            steps[1..].sort_by(|a, b| a.0.total_cmp(&b.0));
            steps
        };
        let roots = self.canonical_roots().iter().zip(0..);
        let start = |(&root, serial): (&NodeId, usize)| {
            Reverse(Candidate {
                cost: cheapest[root.index()].0 - potential[root.index()],
                serial,
                root,
                before: Arc::default(),
                position: 0,
                rank: 0,
            })
        };
        Ok(Some(Best {
            steps: self.nodes().map(ranked).collect(),
            queue: roots.map(start).collect(),
            serial: self.roots().len(),
        }))
    }

    /// Knuth's (1977) algorithm: the least cost of each node, and which canonical step has it.
    fn viterbi(&self, costs: &[f64]) -> Vec<(f64, usize)> {
        let cost = |node, index| costs[self.graph.range(node).start + index];
        let (mut users, mut queue) = (vec![Vec::new(); self.len()], BinaryHeap::new());
        let nodes = self.canonical_nodes();
        for (rank, &node) in nodes.iter().enumerate() {
            for (index, step) in self.canonical_steps(node).iter().enumerate() {
                for child in step.children() {
                    users[child.index()].push((rank, index));
                }
                if step.children().next().is_none() {
                    // Floats that are not negative compare as their bits do.
                    queue.push(Reverse((cost(node, index).abs().to_bits(), rank, index)));
                }
            }
        }
        let mut cheapest = vec![None; self.len()];
        while let Some(Reverse((bits, rank, index))) = queue.pop() {
            if cheapest[nodes[rank].index()].is_some() {
                continue;
            }
            cheapest[nodes[rank].index()] = Some((f64::from_bits(bits), index));
            for &(rank, index) in users[nodes[rank].index()]
                .iter()
                .filter(|user| cheapest[nodes[user.0].index()].is_none())
            {
                let step = &self.canonical_steps(nodes[rank])[index];
                let below: Option<f64> =
                    step.children().map(|child| Some(cheapest[child.index()]?.0)).sum();
                queue.extend(below.map(|below| {
                    Reverse(((below + cost(nodes[rank], index)).abs().to_bits(), rank, index))
                }));
            }
        }
        cheapest.into_iter().map(|found| found.expect("every node has a tree")).collect()
    }
}

/// A tree that makes the choices of an earlier one up to some node in preorder, takes another
/// step there, and the best ones after it (Lawler 1972).
#[derive(Clone, Debug)]
struct Candidate {
    cost: f64,
    serial: usize,
    root: NodeId,
    before: Arc<[u32]>,
    position: usize,
    rank: usize,
}

impl Ord for Candidate {
    fn cmp(&self, other: &Self) -> Ordering {
        self.cost.total_cmp(&other.cost).then(self.serial.cmp(&other.serial))
    }
}

impl PartialOrd for Candidate {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Candidate {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Candidate {}

/// The iterator of [`Forest::best`].
#[derive(Clone, Debug)]
pub struct Best {
    /// By node, cheapest first, each with what it costs more than the first.
    steps: Vec<Vec<(f64, Step)>>,
    queue: BinaryHeap<Reverse<Candidate>>,
    serial: usize,
}

impl Iterator for Best {
    type Item = Result<Derivation, TooLarge>;

    fn next(&mut self) -> Option<Self::Item> {
        let Reverse(candidate) = self.queue.pop()?;
        let mut ranks =
            [&candidate.before[..candidate.position], &[candidate.rank as u32]].concat();
        let tree = Derivation::grow(candidate.root, |index, node| {
            ranks.resize(ranks.len().max(index + 1), 0);
            self.steps[node.index()][ranks[index] as usize].1
        });
        let Ok(Derivation { nodes }) = tree else { return Some(tree) };
        let before: Arc<[u32]> = ranks.into();
        for (position, &Application { node, .. }) in
            nodes.iter().enumerate().skip(candidate.position)
        {
            let rank = before[position] as usize;
            if let [(paid, _), (next, _), ..] = self.steps[node.index()][rank..] {
                self.serial += 1;
                let (cost, serial, before) =
                    (candidate.cost + (next - paid), self.serial, before.clone());
                self.queue.push(Reverse(Candidate {
                    cost,
                    serial,
                    root: candidate.root,
                    before,
                    position,
                    rank: rank + 1,
                }));
            }
        }
        Some(Ok(Derivation { nodes }))
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::Label;

    const PROBABILITIES: [f64; 5] = [0.0, 0.25, 0.5, 0.5, 1.0];

    fn weight(_: NodeId, step: &Step) -> f64 {
        PROBABILITIES[step.label.rule as usize].ln()
    }

    fn probability(tree: &Derivation) -> f64 {
        tree.nodes.iter().map(|node| PROBABILITIES[node.label.rule as usize]).product()
    }

    fn best(forest: &Forest) -> Best {
        forest.best(&forest.step_weights(weight), &mut |_, _| Ok::<_, ()>(())).unwrap().unwrap()
    }

    fn total(forest: &Forest) -> f64 {
        forest.inside(weight, &mut |_, _| Ok::<_, ()>(())).unwrap().exp()
    }

    /// Each is a probability and two children.
    type Steps = Vec<(u32, Option<u32>, Option<u32>)>;

    /// The last node is the root.
    fn forest(nodes: &[Steps]) -> Forest {
        let steps = |node: NodeId| {
            nodes[node.index()].iter().zip(0..).map(|(&(rule, left, right), choice)| Step {
                label: Label { rule, choice },
                left: left.map(NodeId),
                right: right.map(NodeId),
            })
        };
        Forest::extract(&[NodeId(nodes.len() as u32 - 1)], nodes.len(), steps, |node| node.0.into())
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(3), failure_persistence: None, ..ProptestConfig::default()
        })]

        #[test]
        fn the_best_trees_are_all_trees_sorted(raw in vec(vec((0..5u32, any::<[u32; 2]>()), 1..4), 1..5)) {
            let child = |pick: u32, node: u32| (pick % (node + 1)).checked_sub(1);
            let steps = |(steps, node): (&Vec<(u32, [u32; 2])>, u32)| {
                steps.iter().map(|&(rule, [a, b])| (rule, child(a, node), child(b, node))).collect()
            };
            let forest = forest(&raw.iter().zip(0..).map(steps).collect::<Vec<_>>());
            prop_assume!(forest.count().to_u64() < Some(2000));
            let all = (0u32..).map_while(|index| forest.nth(&index.into()).unwrap());
            let mut expected: Vec<_> = all.map(|tree| probability(&tree)).collect();
            expected.sort_by(|a, b| b.total_cmp(a));
            let best: Vec<_> = best(&forest).map(Result::unwrap).collect();
            prop_assert_eq!(&best.iter().map(probability).collect::<Vec<_>>(), &expected);
            let distinct: std::collections::HashSet<_> = best.iter().map(|tree| format!("{tree:?}")).collect();
            prop_assert_eq!(distinct.len(), best.len());
            let sum: f64 = expected.iter().sum();
            prop_assert!((total(&forest) - sum).abs() <= 1e-9 * sum);
        }

        #[test]
        fn the_sum_over_cycles_is_what_iteration_tends_to(
            raw in vec((0..4u32, vec((0..4u32, any::<[u32; 2]>()), 0..3)), 1..6),
        ) {
            let child = |pick: u32| (pick % (raw.len() as u32 + 3)).checked_sub(3);
            let nodes: Vec<Steps> = raw.iter().map(|(leaf, steps)| {
                let steps = steps.iter().map(|&(rule, [a, b])| (rule, child(a), child(b)));
                steps.chain([(*leaf, None, None)]).collect()
            }).collect();
            let (mut sums, mut halfway) = (vec![0.0; nodes.len()], 0.0);
            for round in 0..4000 {
                let of = |child: Option<u32>| child.map_or(1.0, |child| sums[child as usize]);
                let step = |&(rule, a, b): &(u32, _, _)| PROBABILITIES[rule as usize] * of(a) * of(b);
                let sum = |steps: &Steps| steps.iter().map(step).sum::<f64>().min(1e100);
                sums = nodes.iter().map(sum).collect();
                if round == 2000 {
                    halfway = sums[nodes.len() - 1];
                }
            }
            let (iterated, solved) = (sums[nodes.len() - 1], total(&forest(&nodes)));
            if iterated > 1e50 || iterated > 1.5 * halfway {
                prop_assert_eq!(solved, f64::INFINITY);
            } else {
                // At a double root iteration is still on its way, and the error halves with time.
                let slack = 1e-9 * iterated + 5.0 * (iterated - halfway);
                prop_assert!((solved - iterated).abs() <= slack, "{} {}", solved, iterated);
            }
        }
    }

    #[test]
    fn a_cycle_is_a_geometric_series() {
        let halving = forest(&[vec![(2, None, Some(0)), (1, None, None)]]);
        assert!((total(&halving) - 0.5).abs() < 1e-12);
        let first: Vec<_> =
            best(&halving).take(3).map(|tree| probability(&tree.unwrap())).collect();
        assert_eq!(first, [0.25, 0.125, 0.0625]);
        let free = forest(&[vec![(4, None, Some(0)), (0, None, None)]]);
        assert_eq!(best(&free).next().unwrap().unwrap().nodes.len(), 1);
    }
}
