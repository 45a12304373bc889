//! How a sentence is parsed.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use idlp_store::Limits;

/// The order in which the words of a sentence are posted. It never changes the result.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Order {
    /// The first word first.
    #[default]
    LeftToRight,
    /// The last word first.
    RightToLeft,
    /// Shuffled.
    Random,
}

impl Order {
    fn internal(self) -> idlp_store::Order {
        match self {
            Self::LeftToRight => idlp_store::Order::LeftToRight,
            Self::RightToLeft => idlp_store::Order::RightToLeft,
            Self::Random => idlp_store::Order::Random,
        }
    }
}

/// Settings for [`Grammar::parse_with`](crate::Grammar::parse_with). Each limit holds for one
/// sentence, and has a default.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    order: Order,
    filter: bool,
    pub(crate) exact: bool,
    keep_chart: bool,
    /// The forest need only have this many best trees, so its count and sum must not be shown.
    pub(crate) best: Option<usize>,
    pub(crate) limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            order: Order::default(),
            filter: true,
            exact: false,
            keep_chart: false,
            best: None,
            limits: Limits::default(),
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Posts the words in another order.
    pub fn order(mut self, order: Order) -> Self {
        self.order = order;
        self
    }

    /// Whether to drop edges early that cannot lead to a parse. It is on by default, and never
    /// changes the result.
    pub fn filter(mut self, filter: bool) -> Self {
        self.filter = filter;
        self
    }

    /// Takes tokens as they are typed, without trying other quotes, punctuation or letter case.
    pub fn exact(mut self, exact: bool) -> Self {
        self.exact = exact;
        self
    }

    /// Keeps every edge, for [`Show::Chart`](crate::Show::Chart).
    pub fn keep_chart(mut self, keep: bool) -> Self {
        self.keep_chart = keep;
        self
    }

    /// Gives up beyond this many edges.
    pub fn max_edges(mut self, edges: usize) -> Self {
        self.limits.edges = edges;
        self
    }

    /// Gives up after this time.
    pub fn timeout(mut self, time: Duration) -> Self {
        self.limits.time = time;
        self
    }

    /// Gives up when the parser holds about this many bytes.
    pub fn max_memory(mut self, bytes: usize) -> Self {
        self.limits.memory = bytes;
        self
    }

    /// Gives up soon after another thread has set this flag.
    pub fn cancel(mut self, flag: Arc<AtomicBool>) -> Self {
        self.limits.cancel = Some(flag);
        self
    }

    pub(crate) fn internal(&self) -> idlp_store::Options {
        idlp_store::Options {
            order: self.order.internal(),
            filter: self.filter,
            limits: self.limits.clone(),
            keep_chart: self.keep_chart,
            best: self.best,
        }
    }
}
