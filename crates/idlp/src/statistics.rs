//! The work that parsing took.

use std::ops::AddAssign;
use std::time::Duration;

/// The work done on one sentence, or with `+=` on several.
#[derive(Clone, Debug, Default)]
pub struct Statistics {
    pub(crate) edges: u64,
    pub(crate) counters: Vec<(&'static str, u64)>,
    pub(crate) time: Duration,
}

impl Statistics {
    /// The number of distinct edges that were stored.
    pub fn edges(&self) -> u64 {
        self.edges
    }

    /// The parser's other counters, by name. Which there are may change in any release.
    pub fn counters(&self) -> impl Iterator<Item = (&str, u64)> {
        self.counters.iter().copied()
    }

    /// The time spent on parsing and counting.
    pub fn time(&self) -> Duration {
        self.time
    }
}

impl AddAssign<&Statistics> for Statistics {
    fn add_assign(&mut self, other: &Statistics) {
        self.edges += other.edges;
        self.time += other.time;
        for &(name, value) in &other.counters {
            match self.counters.iter_mut().find(|(known, _)| *known == name) {
                Some((_, sum)) => *sum += value,
                None => self.counters.push((name, value)),
            }
        }
    }
}
