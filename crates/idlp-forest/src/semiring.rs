//! What a forest can be summed in. `idlp` exports the trait and the semirings, so they are public API.

/// A loop that loses less than this on each round cannot be told from one that loses nothing.
const ROUNDING: f64 = 1e-14;

/// A way to add over the trees of a forest, and to multiply over the steps of a tree.
pub trait Semiring {
    /// What is added and multiplied.
    type Value: Clone + PartialEq;

    /// The sum of nothing. Any product with it is itself.
    fn zero(&self) -> Self::Value;

    /// The product of nothing.
    fn one(&self) -> Self::Value;

    /// The value of either of two sets of trees.
    fn plus(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The value of two parts of a tree together.
    fn times(&self, a: &Self::Value, b: &Self::Value) -> Self::Value;

    /// The series 1 + a + a² + …, which sums over a cycle. Define it only if `times` commutes.
    /// Without it, a forest with a cycle is refused.
    fn star(&self, _a: &Self::Value) -> Option<Self::Value> {
        None
    }

    /// Whether adding `rest` would change `sum` by no more than rounding does. It ends the
    /// approximation of a sum over cycles.
    fn absorbs(&self, sum: &Self::Value, rest: &Self::Value) -> bool {
        self.plus(sum, rest) == *sum
    }

    /// Whether an approximation that last moved by `step` may be on its way to one.
    #[doc(hidden)]
    fn is_near_one(&self, _value: &Self::Value, _step: &Self::Value) -> bool {
        false
    }
}

/// Sums and products of weights, kept as natural logarithms so that they do not underflow.
#[derive(Clone, Copy, Debug)]
pub struct Log;

impl Semiring for Log {
    type Value = f64;

    fn zero(&self) -> f64 {
        f64::NEG_INFINITY
    }

    fn one(&self) -> f64 {
        0.0
    }

    fn plus(&self, a: &f64, b: &f64) -> f64 {
        let (low, high) = (a.min(*b), a.max(*b));
        if low == f64::NEG_INFINITY || high == f64::INFINITY {
            return high;
        }
        high + (low - high).exp().ln_1p()
    }

    /// Zero times infinity is zero: trees of weight 0 add nothing, however many there are.
    fn times(&self, a: &f64, b: &f64) -> f64 {
        if a.min(*b) == f64::NEG_INFINITY { f64::NEG_INFINITY } else { a + b }
    }

    fn star(&self, a: &f64) -> Option<f64> {
        Some(if *a > -ROUNDING { f64::INFINITY } else { -(-a.exp_m1()).ln() })
    }

    fn absorbs(&self, sum: &f64, rest: &f64) -> bool {
        *rest <= sum + ROUNDING.ln()
    }

    fn is_near_one(&self, value: &f64, step: &f64) -> bool {
        value.abs() <= (4.0 * step.exp()).clamp(ROUNDING, 1e-6)
    }
}

/// The greatest sum of scores. It is infinite if a cycle gains.
#[derive(Clone, Copy, Debug)]
pub struct Viterbi;

impl Semiring for Viterbi {
    type Value = f64;

    fn zero(&self) -> f64 {
        f64::NEG_INFINITY
    }

    fn one(&self) -> f64 {
        0.0
    }

    fn plus(&self, a: &f64, b: &f64) -> f64 {
        a.max(*b)
    }

    fn times(&self, a: &f64, b: &f64) -> f64 {
        Log.times(a, b)
    }

    fn star(&self, a: &f64) -> Option<f64> {
        Some(if *a > ROUNDING { f64::INFINITY } else { 0.0 })
    }

    fn absorbs(&self, sum: &f64, rest: &f64) -> bool {
        *rest <= sum + ROUNDING
    }
}

/// Whether there is a tree.
#[derive(Clone, Copy, Debug)]
pub struct Boolean;

impl Semiring for Boolean {
    type Value = bool;

    fn zero(&self) -> bool {
        false
    }

    fn one(&self) -> bool {
        true
    }

    fn plus(&self, a: &bool, b: &bool) -> bool {
        *a || *b
    }

    fn times(&self, a: &bool, b: &bool) -> bool {
        *a && *b
    }

    fn star(&self, _: &bool) -> Option<bool> {
        Some(true)
    }
}
