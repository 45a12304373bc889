//! How hard each word of a sentence is: surprisal (Hale 2001) and entropy reduction (Hale 2006).

use std::f64::consts::LN_2;
use std::time::Instant;

use idlp_forest::Distribution;
use idlp_render::plot::{self, Plot, Series};
use idlp_store::{Exceeded, Meter};

use crate::engine::Stop;
use crate::{Error, Forest, Grammar, Input, Limit, Options, Statistics};

const ENDLESS: &str = "; any words may follow, so there may be infinitely many categories";

/// The measures of a sentence of n tokens, in n + 2 rows. Row i is about all derivations whose
/// string begins with the first i tokens, and the last about those of just the sentence.
#[derive(Clone, Debug)]
pub struct Measures {
    sentence: String,
    unknown: Vec<String>,
    rows: Vec<Measure>,
    statistics: Statistics,
}

/// One row of [`Measures`]. Surprisal and entropy are in bits.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    word: String,
    log_probability: f64,
    entropy: Option<f64>,
    surprisal: Option<f64>,
    entropy_reduction: Option<f64>,
}

impl Grammar {
    /// Prefix probability, surprisal, entropy and entropy reduction at each word of a sentence.
    /// The time limit is for the whole sentence, and the other limits are for each prefix.
    ///
    /// # Errors
    ///
    /// The grammar has no weights, or their sum is infinite. Or a limit was met, as it always is
    /// if features make infinitely many categories.
    pub fn measure(&self, sentence: &str, options: &Options) -> Result<Measures, Error> {
        if !self.has_probabilities() {
            return Err(Error::invalid("measures need a grammar with probabilities or weights"));
        }
        let limits = &options.limits;
        let (started, mut meter) = (Instant::now(), Meter::new(limits));
        let whole = self.parse_with(sentence, options)?;
        let (tokens, mut statistics) = (whole.tokens(), whole.statistics().clone());
        let mut rows: Vec<Measure> = Vec::new();
        for length in 0..=tokens.len() {
            let before = rows.last();
            let sums = if before.is_some_and(|row| row.entropy.is_none()) {
                IMPOSSIBLE
            } else {
                let options =
                    options.clone().timeout(limits.time.saturating_sub(started.elapsed()));
                let prefix = self.parse_input(&Input::prefix(&tokens[..length]), &options);
                let prefix = prefix.map_err(|error| in_prefix(error, &whole, length, &meter))?;
                statistics += prefix.statistics();
                sums(&prefix, &mut meter)?
            };
            let word = if length == 0 { "<start>" } else { &tokens[length - 1] };
            rows.push(Measure::new(word, sums, before));
        }
        rows.push(Measure::new("<end>", sums(&whole, &mut meter)?, rows.last()));
        let (sentence, unknown) = (sentence.to_owned(), whole.unknown_words().to_vec());
        Ok(Measures { sentence, unknown, rows, statistics })
    }
}

/// The logarithm of a forest's weight, and its entropy if that weight is not 0.
type Sums = (f64, Option<f64>);

const IMPOSSIBLE: Sums = (f64::NEG_INFINITY, None);

fn sums(forest: &Forest, meter: &mut Meter) -> Result<Sums, Error> {
    let (parsed, packed) = (forest.parsed(), forest.packed());
    let weights = packed.step_weights(|node, step| parsed.log_probability(node, step));
    let limit = |exceeded| forest.limit(Stop::from(exceeded).during("summing over cycles"));
    let spend = &mut |work, bytes| meter.spend(work, || bytes);
    let distribution = Distribution::new(packed, weights, spend).map_err(limit)?;
    match distribution.total {
        f64::NEG_INFINITY => Ok(IMPOSSIBLE),
        f64::INFINITY => Err(Error::invalid(
            "the weights of the grammar's derivations sum to infinity, so there are no measures; \
             what can be repeated needs a weight below 1, and a missing weight is 1",
        )),
        total => Ok((total, Some(distribution.entropy(packed, spend).map_err(limit)? / LN_2))),
    }
}

/// Restates a limit that a prefix met as one of the sentence, which itself was parsed to the end.
fn in_prefix(error: Error, whole: &Forest, length: usize, meter: &Meter) -> Error {
    let Some(mut stop) = error.stop().filter(|stop| stop.limit.is_some()).cloned() else {
        return error;
    };
    if stop.limit == Some(Limit::Time) {
        stop.reason = Exceeded::Time(meter.limits().time).to_string();
    }
    let mut stop = stop.during(&format!("the prefix that ends at position {length}"));
    // The empty prefix builds every category of the grammar, so no later one meets a new one.
    if length == 0 {
        stop.reason += ENDLESS;
    }
    Error::limit(stop, whole.input().clone(), error.statistics().cloned().unwrap_or_default())
}

impl Measures {
    /// The sentence as it was given.
    pub fn sentence(&self) -> &str {
        &self.sentence
    }

    /// The tokens that the grammar lacks, each once. The probability is 0 from the first on.
    pub fn unknown_words(&self) -> &[String] {
        &self.unknown
    }

    /// The start, each token, and the end.
    pub fn rows(&self) -> &[Measure] {
        &self.rows
    }

    /// The work of parsing the sentence and all its prefixes.
    pub fn statistics(&self) -> &Statistics {
        &self.statistics
    }

    /// One SVG image with bar charts for these sentences, on common scales.
    pub fn plot<'a>(all: impl IntoIterator<Item = &'a Self>) -> String {
        let plot = |Self { sentence, rows, .. }: &'a Self| {
            let series = |name, value: fn(&Measure) -> Option<f64>| Series {
                name,
                values: rows.iter().map(value).collect(),
            };
            Plot {
                title: sentence,
                columns: rows.iter().map(Measure::word).collect(),
                series: vec![
                    series("entropy (bits)", Measure::entropy),
                    series("entropy reduction (bits)", Measure::entropy_reduction),
                    series("surprisal (bits)", Measure::surprisal),
                ],
            }
        };
        plot::svg(&all.into_iter().map(plot).collect::<Vec<_>>())
    }
}

impl Measure {
    fn new(word: &str, (log_probability, entropy): Sums, before: Option<&Self>) -> Self {
        // Rounding must not make a word that was certain a little more than certain.
        let fall = |from: f64, to: f64| if from > to { from - to } else { 0.0 };
        let before = before.and_then(|row| Some((row.log_probability, row.entropy?)));
        let surprisal = before.map(|(from, _)| fall(from, log_probability) / LN_2);
        let entropies = before.map(|(_, from)| from).zip(entropy);
        let defined = entropies.filter(|(from, to)| from.is_finite() || to.is_finite());
        let entropy_reduction = defined.map(|(from, to)| fall(from, to));
        Self { word: word.to_owned(), log_probability, entropy, surprisal, entropy_reduction }
    }

    /// The last token of the prefix; `<start>` in the first row, and `<end>` in the last.
    pub fn word(&self) -> &str {
        &self.word
    }

    /// The summed weight of the derivations. In the first row it is 1 for a consistent grammar.
    pub fn probability(&self) -> f64 {
        self.log_probability.exp()
    }

    /// The natural logarithm of the probability, which does not underflow.
    pub fn log_probability(&self) -> f64 {
        self.log_probability
    }

    /// log₂ of the previous probability over this one. It is infinite at the word that makes the
    /// sentence impossible, and `None` after that and in the first row.
    pub fn surprisal(&self) -> Option<f64> {
        self.surprisal
    }

    /// The entropy of the derivations, or `None` if the probability is 0.
    pub fn entropy(&self) -> Option<f64> {
        self.entropy
    }

    /// By how much the entropy has fallen since the previous row, or 0 if it has risen. It is
    /// `None` if either has no entropy, or both have an infinite one.
    pub fn entropy_reduction(&self) -> Option<f64> {
        self.entropy_reduction
    }
}
