//! Counts the trees of every node, as 64-bit limbs in one arena, so that no step allocates.
//!
//! The [fold](crate::Forest::fold) gives the same counts, but takes about four times as long.

use num_bigint::BigUint;

use crate::graph::{Graph, bytes};
use crate::{Count, NodeId, Step};

/// From this many limbs in both factors, num-bigint's multiplication beats the schoolbook's.
const LONG: usize = 64;

// Bounds on counting. A few dozen rules can square a count as many times.

/// In one count. They hold any number of 100,000 digits.
pub(crate) const MAX_LIMBS: usize = 5200;
/// In all counts together.
const MAX_ALL_LIMBS: usize = 1 << 25;
/// Products of two limbs, where both factors are long.
const MAX_PRODUCTS: u64 = 1 << 33;

#[derive(Clone, Copy, Debug)]
enum Slot {
    Unvisited,
    /// Also marks the nodes on the search path: a step that reaches one has closed a cycle.
    Infinite,
    Finite {
        start: usize,
        len: u32,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Counts {
    slots: Vec<Slot>,
    /// Least significant first, with no leading zeros.
    limbs: Vec<u64>,
    products_left: u64,
    /// A bound was met. From then on counts stop at `u64::MAX`, so they are only lower bounds.
    pub is_capped: bool,
}

impl Counts {
    pub fn of(graph: &Graph) -> Counts {
        let mut counts = Counts {
            slots: vec![Slot::Unvisited; graph.len()],
            limbs: Vec::with_capacity(graph.len()),
            products_left: MAX_PRODUCTS,
            is_capped: false,
        };
        let mut path = Vec::new();
        let mut sum = Vec::new();
        for &root in &graph.roots {
            if !counts.is_unvisited(root) {
                continue;
            }
            counts.slots[root.index()] = Slot::Infinite;
            path.push((root, graph.steps_of(root)));
            while let Some((node, pending)) = path.last_mut() {
                let Some(step) = pending.first() else {
                    counts.finish(*node, graph.steps_of(*node), &mut sum);
                    path.pop();
                    continue;
                };
                let unvisited = |child: Option<NodeId>| child.filter(|&id| counts.is_unvisited(id));
                match unvisited(step.left).or(unvisited(step.right)) {
                    Some(child) => {
                        counts.slots[child.index()] = Slot::Infinite;
                        path.push((child, graph.steps_of(child)));
                    }
                    None => *pending = &pending[1..],
                }
            }
        }
        counts
    }

    fn is_unvisited(&self, node: NodeId) -> bool {
        matches!(self.slots[node.index()], Slot::Unvisited)
    }

    /// Sums a node whose children have all been visited. It stays infinite if one of them is.
    fn finish(&mut self, node: NodeId, steps: &[Step], sum: &mut Vec<u64>) {
        if let Some(count @ 1..) = self.small_sum(steps) {
            self.slots[node.index()] = Slot::Finite { start: self.limbs.len(), len: 1 };
            return self.limbs.push(count);
        }
        sum.clear();
        let mut products = 0;
        for step in steps {
            let (Some(mut left), Some(mut right)) =
                (self.factor(step.left), self.factor(step.right))
            else {
                return;
            };
            if left.len().min(right.len()) >= LONG {
                products += left.len() as u64 * right.len() as u64;
            }
            if self.is_capped || products > self.products_left {
                (left, right) = (capped(left), capped(right));
            }
            add_product(sum, left, right);
        }
        sum.truncate(sum.iter().rposition(|&limb| limb != 0).map_or(0, |last| last + 1));
        self.is_capped |= products > self.products_left
            || sum.len() > MAX_LIMBS
            || self.limbs.len() > MAX_ALL_LIMBS;
        self.products_left = self.products_left.saturating_sub(products);
        let sum = if self.is_capped { capped(sum) } else { sum };
        let len = sum.len();
        self.slots[node.index()] = Slot::Finite { start: self.limbs.len(), len: len as u32 };
        self.limbs.extend_from_slice(sum);
    }

    /// The count of a node if it fits one limb, as most do.
    fn small_sum(&self, steps: &[Step]) -> Option<u64> {
        steps.iter().try_fold(0_u64, |sum, step| {
            let (&[left], &[right]) = (self.factor(step.left)?, self.factor(step.right)?) else {
                return None;
            };
            sum.checked_add(left.checked_mul(right)?)
        })
    }

    /// The limbs of a child's count: one for an absent child, `None` for infinity.
    fn factor(&self, child: Option<NodeId>) -> Option<&[u64]> {
        match child.map(|node| self.slots[node.index()]) {
            None => Some(&[1]),
            Some(Slot::Finite { start, len }) => Some(&self.limbs[start..start + len as usize]),
            Some(_) => None,
        }
    }

    pub fn is_finite(&self, child: Option<NodeId>) -> bool {
        self.factor(child).is_some()
    }

    /// A child's count: one for an absent child, `None` for infinity.
    pub fn big(&self, child: Option<NodeId>) -> Option<BigUint> {
        self.factor(child).map(to_big)
    }

    pub fn sum(&self, nodes: &[NodeId]) -> Count {
        let sum: Option<BigUint> = nodes.iter().map(|&node| self.big(Some(node))).sum();
        sum.map_or(Count::INFINITE, Count::from)
    }

    pub fn memory(&self) -> usize {
        bytes(&self.slots) + bytes(&self.limbs)
    }
}

fn capped(limbs: &[u64]) -> &[u64] {
    if limbs.len() > 1 { &[u64::MAX] } else { limbs }
}

fn to_big(limbs: &[u64]) -> BigUint {
    match limbs {
        [n] => BigUint::from(*n),
        _ => BigUint::new(
            limbs.iter().flat_map(|&limb| [limb as u32, (limb >> 32) as u32]).collect(),
        ),
    }
}

/// `sum += a * b`. The sum may get leading zeros.
fn add_product(sum: &mut Vec<u64>, a: &[u64], b: &[u64]) {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    if short.len() >= LONG {
        return add_product(sum, &[1], &(to_big(a) * to_big(b)).to_u64_digits());
    }
    if sum.len() < a.len() + b.len() {
        sum.resize(a.len() + b.len(), 0);
    }
    for (shift, &x) in short.iter().enumerate() {
        let mut carry = 0;
        for (limb, &y) in sum[shift..].iter_mut().zip(long) {
            let wide = u128::from(x) * u128::from(y) + u128::from(*limb) + u128::from(carry);
            (*limb, carry) = (wide as u64, (wide >> 64) as u64);
        }
        let mut at = shift + long.len();
        while carry != 0 {
            if at == sum.len() {
                sum.push(0);
            }
            let (limb, overflow) = sum[at].overflowing_add(carry);
            (sum[at], carry) = (limb, u64::from(overflow));
            at += 1;
        }
    }
}
