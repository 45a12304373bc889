//! What the library needs of a parser. Each kind of grammar has a module here, and nothing outside
//! knows which kind it holds.

pub mod minimalist;
pub mod phrase_structure;
mod shared;

use idlp_render::view;
use num_bigint::BigUint;

use crate::{Count, Error, Options, Rule, Statistics, View};

/// A compiled grammar.
pub trait Engine: Send + Sync {
    fn knows(&self, token: &str) -> bool;

    /// Every token that it knows, in a fixed order.
    fn vocabulary(&self) -> Box<dyn Iterator<Item = &str> + '_>;

    fn parse(&self, tokens: &[String], options: &Options) -> Run;

    /// For each token, the phrases that may open at it.
    fn boundaries(&self, tokens: &[String]) -> Result<Vec<Vec<String>>, Error>;

    /// Whether there is any view besides the derivation.
    fn has_derived_trees(&self) -> bool;
}

pub struct Run {
    pub result: Result<Box<dyn Parsed>, Stop>,
    pub statistics: Statistics,
}

/// A sentence that was parsed to the end.
pub trait Parsed: Send + Sync {
    fn count(&self) -> Count;

    fn tree(&self, index: &BigUint, view: View) -> Result<Option<view::Tree>, Stop>;

    fn forest(&self) -> view::Forest;

    fn chart(&self) -> Vec<view::ChartEntry>;
}

/// Why an engine gave up.
pub struct Stop {
    pub reason: String,
    pub is_cancelled: bool,
    /// The rule that made the most edges.
    pub rule: Option<Rule>,
}
