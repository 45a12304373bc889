//! What is known of a sentence that met a limit.

use idlp_store::Exceeded;

use crate::Rule;

/// The limit that some work met.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Limit {
    /// [`Options::max_edges`](crate::Options::max_edges)
    Edges,
    /// [`Options::timeout`](crate::Options::timeout)
    Time,
    /// [`Options::max_memory`](crate::Options::max_memory)
    Memory,
    /// A bound that no option moves, such as that on the size of a tree. The message names it.
    Fixed,
}

/// A sentence as a grammar sees it.
#[derive(Clone, Default)]
pub(crate) struct Sentence {
    pub text: String,
    pub tokens: Vec<String>,
    pub unknown: Vec<String>,
}

/// Why an engine gave up.
#[derive(Clone)]
pub struct Stop {
    pub reason: String,
    /// `None` if the work was cancelled.
    pub limit: Option<Limit>,
    /// The rule that made the most edges.
    pub rule: Option<Rule>,
}

impl Stop {
    /// For a limit that no rule is to blame for.
    pub fn because(reason: String) -> Self {
        Self { reason, limit: Some(Limit::Fixed), rule: None }
    }

    pub fn too_many_parses() -> Self {
        Self::because("there are too many parses to count".to_owned())
    }

    /// Adds to the reason what was being done.
    pub fn during(self, work: &str) -> Self {
        Self { reason: format!("{} in {work}", self.reason), ..self }
    }
}

impl From<Exceeded> for Stop {
    fn from(exceeded: Exceeded) -> Self {
        let limit = match exceeded {
            Exceeded::Edges(_) => Some(Limit::Edges),
            Exceeded::Time(_) => Some(Limit::Time),
            Exceeded::Memory(_) => Some(Limit::Memory),
            Exceeded::Size(_) | Exceeded::Reduction | Exceeded::Other(..) => Some(Limit::Fixed),
            Exceeded::Cancelled => None,
        };
        Self { reason: exceeded.to_string(), limit, rule: None }
    }
}
