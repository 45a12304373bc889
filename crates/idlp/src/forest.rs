//! All the parses of a sentence.

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use idlp_forest::strings::Random;
use idlp_forest::{Best, Derivation, Distribution, Spend, TooLarge};
use idlp_grammar::Tables;
use idlp_store::{Exceeded, Limits, Meter};
use num_bigint::BigUint;

use crate::engine::narrowed::Narrowed;
use crate::engine::{Parsed, Stop, Unfinished};
use crate::labels::Conventions;
use crate::limit::Sentence;
use crate::{Count, Error, Format, Options, Statistics, View};

/// All the parses of a sentence, packed. Trees are built on demand, in a fixed order that no
/// option changes. It does not borrow its grammar, and is cheap to clone.
#[derive(Clone)]
pub struct Forest(Arc<Inner>);

struct Inner {
    sentence: Sentence,
    parsed: Arc<dyn Parsed>,
    statistics: Statistics,
    has_derived_trees: bool,
    conventions: Arc<Conventions>,
    /// Those of the parse, which also bound later work on the forest.
    limits: Limits,
    /// It may lack all but the best trees.
    is_partial: bool,
    indexing: Indexing,
}

/// What the index of a tree means.
enum Indexing {
    Canonical,
    Ranked(Ranking),
    /// The number of a draw, given a seed.
    Sampled(Arc<Distribution>, u64),
}

/// The trees of a forest from the most probable down, as far as they have been asked for.
struct Ranking(Mutex<(Best, Vec<Result<Derivation, TooLarge>>)>);

/// Each tree is kept, and the one at some rank is found only after all above it.
const MAX_RANK: usize = 1_000_000;

impl Ranking {
    fn get(&self, rank: usize) -> Result<Option<Derivation>, TooLarge> {
        let (best, found) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        found.extend(best.take((rank + 1).saturating_sub(found.len())));
        found.get(rank).cloned().transpose()
    }
}

/// Random numbers from 0 up to 1. Each draw has its own, so that a tree can be built again.
fn uniform(seed: u64, draw: &BigUint) -> impl FnMut() -> f64 {
    const HALF: usize = 1 << 26;
    let bits =
        |random: &mut Random| random.below(HALF) as u64 * HALF as u64 + random.below(HALF) as u64;
    let mut random = Random::new(seed);
    for digit in draw.iter_u64_digits().chain([0]) {
        random = Random::new(bits(&mut random) ^ digit);
    }
    move || bits(&mut random) as f64 / (HALF as f64).powi(2)
}

impl Forest {
    pub(crate) fn new(
        sentence: Sentence,
        parsed: Box<dyn Parsed>,
        statistics: Statistics,
        has_derived_trees: bool,
        conventions: Arc<Conventions>,
        options: &Options,
    ) -> Self {
        Self(Arc::new(Inner {
            is_partial: options.best.is_some(),
            sentence,
            parsed: parsed.into(),
            statistics,
            has_derived_trees,
            conventions,
            limits: Limits { cancel: None, ..options.limits.clone() },
            indexing: Indexing::Canonical,
        }))
    }

    /// In the order of the scores, which are by the numbers of the packed steps.
    pub(crate) fn ranked(&self, scores: &[f64]) -> Result<Self, Error> {
        let best = self.within_limits(|spend| self.packed().best(scores, spend))?;
        let best =
            best.ok_or_else(|| Error::invalid("no tree is the best, since a cycle gains"))?;
        let ranking = Ranking(Mutex::new((best, Vec::new())));
        Ok(self.variant(self.0.parsed.clone(), Indexing::Ranked(ranking)))
    }

    pub(crate) fn sampled(&self, distribution: Arc<Distribution>, seed: u64) -> Self {
        self.variant(self.0.parsed.clone(), Indexing::Sampled(distribution, seed))
    }

    pub(crate) fn is_ranked(&self) -> bool {
        matches!(self.0.indexing, Indexing::Ranked(_))
    }

    /// Some of its parses. The origins of the nodes of `packed` are nodes of this forest.
    pub(crate) fn part(&self, packed: idlp_forest::Forest) -> Result<Self, Error> {
        // An infinite forest may have a finite part that is too large to count.
        if !packed.is_counted() {
            return Err(self.limit(Stop::too_many_parses()));
        }
        let part = Narrowed::new(self.0.parsed.clone(), packed);
        Ok(self.variant(Arc::new(part), Indexing::Canonical))
    }

    /// With these logarithms, by the numbers of the packed steps, in place of its weights.
    pub(crate) fn rescored(&self, scores: &[f64]) -> Self {
        let steps = self.packed().all_steps().map(|(node, step)| (node, *step));
        let scores = Some(steps.zip(scores.iter().copied()).collect());
        let rescored = Narrowed { whole: self.0.parsed.clone(), packed: None, scores };
        self.variant(Arc::new(rescored), Indexing::Canonical)
    }

    fn variant(&self, parsed: Arc<dyn Parsed>, indexing: Indexing) -> Self {
        let Inner { sentence, statistics, limits, .. } = &*self.0;
        let (sentence, statistics, limits) = (sentence.clone(), statistics.clone(), limits.clone());
        let conventions = self.0.conventions.clone();
        Self(Arc::new(Inner {
            sentence,
            parsed,
            statistics,
            limits,
            indexing,
            conventions,
            ..*self.0
        }))
    }

    /// Measures further work against what parsing has left of the limits.
    pub(crate) fn meter(&self) -> Meter {
        let since = std::time::Instant::now().checked_sub(self.0.statistics.time);
        Meter::new(&Limits { since, ..self.0.limits.clone() })
    }

    /// Runs a sum over the forest, whose cycles may take long.
    pub(crate) fn within_limits<T>(
        &self,
        sum: impl FnOnce(&mut Spend<Exceeded>) -> Result<T, Exceeded>,
    ) -> Result<T, Error> {
        let mut meter = self.meter();
        sum(&mut |work, bytes| meter.spend(work, || bytes))
            .map_err(|exceeded| self.limit(Stop::from(exceeded).during("summing over cycles")))
    }

    /// The exact number of parses.
    pub fn count(&self) -> Count {
        self.0.parsed.count()
    }

    /// The sentence as it was given.
    pub fn sentence(&self) -> &str {
        &self.0.sentence.text
    }

    /// The tokens that were parsed.
    pub fn tokens(&self) -> &[String] {
        &self.0.sentence.tokens
    }

    /// The tokens that the grammar lacks, each once. With any, there is no parse.
    pub fn unknown_words(&self) -> &[String] {
        &self.0.sentence.unknown
    }

    /// The work that parsing took.
    pub fn statistics(&self) -> &Statistics {
        &self.0.statistics
    }

    pub(crate) fn is_partial(&self) -> bool {
        self.0.is_partial
    }

    pub(crate) fn parsed(&self) -> &dyn Parsed {
        &*self.0.parsed
    }

    pub(crate) fn types(&self) -> Option<&Arc<Tables>> {
        self.0.conventions.typed()
    }

    pub(crate) fn conventions(&self) -> &Conventions {
        &self.0.conventions
    }

    pub(crate) fn packed(&self) -> &idlp_forest::Forest {
        self.parsed().packed().expect("a recogniser's result is never handed out as a forest")
    }

    pub(crate) fn input(&self) -> &Sentence {
        &self.0.sentence
    }

    pub(crate) fn check_view(&self, view: View) -> Result<(), Error> {
        view.check(self.0.has_derived_trees)
    }

    pub(crate) fn derivation(&self, index: &BigUint) -> Result<Option<Derivation>, Error> {
        let derivation = match (&self.0.indexing, usize::try_from(index)) {
            (Indexing::Canonical, _) => {
                self.0.parsed.packed().map_or(Ok(None), |forest| forest.nth(index))
            }
            (Indexing::Ranked(ranking), Ok(rank @ ..MAX_RANK)) => ranking.get(rank),
            (Indexing::Sampled(..), _) if self.packed().is_empty() => Ok(None),
            (Indexing::Sampled(distribution, seed), _) => {
                distribution.sample(self.packed(), uniform(*seed, index)).map(Some)
            }
            _ if Count(index.clone().into()) >= self.count() => Ok(None),
            _ => {
                return Err(self.too_large(format!("only the {MAX_RANK} best trees can be ranked")));
            }
        };
        derivation.map_err(|too_large| self.too_large(too_large.to_string()))
    }

    pub(crate) fn mrs(&self, index: &BigUint) -> Result<Option<String>, Error> {
        Format::Mrs.check(self.0.parsed.has_semantics())?;
        let Some(derivation) = self.derivation(index)? else { return Ok(None) };
        self.0.parsed.mrs_of(derivation).map_err(|unfinished| match unfinished {
            Unfinished::Stop(stop) => self.limit(stop),
            Unfinished::Fault(error) => error,
        })
    }

    pub(crate) fn too_large(&self, reason: String) -> Error {
        self.limit(Stop::because(reason))
    }

    pub(crate) fn limit(&self, stop: Stop) -> Error {
        Error::limit(stop, self.input().clone(), self.statistics().clone())
    }
}

impl fmt::Debug for Forest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut forest = f.debug_struct("Forest");
        forest.field("tokens", &self.tokens()).field("count", &self.count()).finish_non_exhaustive()
    }
}
