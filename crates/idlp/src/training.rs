//! Estimating weights from sentences: by counting, or by inside-outside (Baker 1979).

use std::collections::HashMap;
use std::fmt;

use idlp_forest::{Distribution, Label, NodeId, Step};
use idlp_grammar::RuleId;
use idlp_store::Meter;

use crate::engine::{Compiled, Parsed, rule_keys};
use crate::limit::Sentence;
use crate::{Error, Forest, Grammar, Options, Statistics, Weights};

/// In place of a rule's number, for a step that completes none.
const NO_RULE: u32 = u32::MAX;

const SETTLED: f64 = 1e-9;
const MOST_ROUNDS: usize = 100;

/// The parsed sentences of a corpus, from which [`Weights`] are estimated.
///
/// ```
/// use idlp::{Grammar, Loader, Notation, Options, Training};
///
/// let text = r#"S -> "yes" | "no""#;
/// let mut training = Training::new(&Grammar::from_text(text, Notation::Idlp)?, &Options::new());
/// training.add("yes", 3)?;
/// training.add("no", 1)?;
/// let weighted = Loader::new().weights(training.relative_frequencies()?).load_text(text)?;
/// assert!((weighted.parse("yes")?.probability().unwrap() - 0.75).abs() < 1e-12);
/// # Ok::<(), idlp::Error>(())
/// ```
pub struct Training {
    grammar: Grammar,
    options: Options,
    examples: Vec<Example>,
    rules: Rules,
}

/// A sentence's forest under one more node, whose steps choose a root. A label holds the number of
/// the step's rule, and the step's own.
struct Example {
    sentence: String,
    times: f64,
    forest: idlp_forest::Forest,
    /// By step, the logarithm of the grammar's own weight.
    given: Vec<f64>,
}

/// The rules that the corpus uses. Those of one group share a total.
#[derive(Default)]
struct Rules {
    keys: Vec<String>,
    numbers: HashMap<String, u32>,
    groups: Vec<String>,
    /// The name of each phrase-structure rule's mother.
    mothers: HashMap<String, String>,
}

impl Rules {
    fn number(&mut self, key: Option<String>) -> u32 {
        let Some(key) = key else { return NO_RULE };
        *self.numbers.entry(key).or_insert_with_key(|key| {
            let state = key.split_once('\t').map(|(state, _)| state);
            let group = self.mothers.get(key).map(String::as_str).or(state);
            self.groups.push(group.unwrap_or_default().to_owned());
            self.keys.push(key.clone());
            self.keys.len() as u32 - 1
        })
    }

    /// For each rule, the sum of the counts of its group.
    fn totals(&self, counts: &[f64]) -> Vec<f64> {
        let mut totals = HashMap::<&str, f64>::new();
        for (group, count) in self.groups.iter().zip(counts) {
            *totals.entry(group).or_default() += count;
        }
        self.groups.iter().map(|group| totals[&**group]).collect()
    }

    fn log_shares(&self, counts: &[f64]) -> Vec<f64> {
        let share = |(&count, total): (&f64, f64)| if count > 0.0 { count / total } else { 0.0 };
        counts.iter().zip(self.totals(counts)).map(share).map(f64::ln).collect()
    }
}

impl Training {
    /// An empty corpus. The limits of the options hold for each sentence, in each round.
    pub fn new(grammar: &Grammar, options: &Options) -> Self {
        let (grammar, mut rules) = (grammar.without_strategy().clone(), Rules::default());
        if let Ok(Some(tables)) = &grammar.engine().tables_for(None) {
            for (id, rule) in (0..).map(RuleId).zip(&tables.rules) {
                let mother = tables.signature.type_name(tables.symbols.type_of(rule.mother));
                rules.mothers.insert(rule_keys::written(tables, id), mother.to_string());
            }
        }
        Self { grammar, options: options.clone(), examples: Vec::new(), rules }
    }

    /// Adds a sentence that was seen so many times, unless it has no parse, and gives its parses.
    ///
    /// # Errors
    ///
    /// The parse met a limit.
    pub fn add(&mut self, sentence: &str, times: u64) -> Result<Forest, Error> {
        let parses = self.grammar.parse_with(sentence, &self.options)?;
        if let Some(packed) = parses.parsed().packed().filter(|all| times > 0 && !all.is_empty()) {
            let (forest, given) = self.relabelled(parses.parsed(), packed);
            let (sentence, times) = (sentence.to_owned(), times as f64);
            self.examples.push(Example { sentence, times, forest, given });
        }
        Ok(parses)
    }

    fn relabelled(
        &mut self,
        parsed: &dyn Parsed,
        packed: &idlp_forest::Forest,
    ) -> (idlp_forest::Forest, Vec<f64>) {
        let (mut steps, mut given) = (vec![Vec::new(); packed.len() + 1], Vec::new());
        let top = NodeId(packed.len() as u32);
        let mut add = |node: NodeId, step: Step, key, weight| {
            let label = Label { rule: self.rules.number(key), choice: given.len() as u32 };
            steps[node.0 as usize].push(Step { label, ..step });
            given.push(weight);
        };
        for &root in packed.canonical_roots() {
            add(top, Step { left: Some(root), ..Step::default() }, parsed.start_key(root), 0.0);
        }
        for &node in packed.canonical_nodes() {
            for step in packed.canonical_steps(node) {
                add(node, *step, parsed.rule_key(node, step), parsed.log_probability(node, step));
            }
        }
        let steps_of = |node: NodeId| steps[node.0 as usize].iter().copied();
        (idlp_forest::Forest::extract(&[top], steps.len(), steps_of, |_| 0), given)
    }

    /// Weights by counting the uses of rules, where every parse of a sentence counts in full.
    ///
    /// # Errors
    ///
    /// No sentence has a parse; or one has infinitely many, or too many for a float.
    pub fn relative_frequencies(&self) -> Result<Weights, Error> {
        let mut counts = vec![0.0; self.rules.keys.len()];
        for example in &self.examples {
            let (log_parses, expected) = self.expectation(example, |_| 0.0)?;
            for (rule, uses) in expected {
                counts[rule] += example.times * (uses * log_parses.exp()).round();
            }
            if log_parses.exp().is_infinite() || !counts.iter().sum::<f64>().is_finite() {
                let advice = "inside-outside (em) shares a sentence out among them";
                return Err(example.fault(&format!("has too many parses to count each; {advice}")));
            }
        }
        self.weights(&counts)
    }

    /// Inside-outside, from the grammar's weights, or else from equal ones. It takes so many rounds, and
    /// at least one. Without a number, it stops when the log likelihood moves by less than a part in
    /// 10⁹, or after 100. `progress` is told the natural log likelihood that each round starts from.
    ///
    /// # Errors
    ///
    /// No sentence has a parse; or the weight of one is 0 or infinite, or its sum meets a limit.
    pub fn inside_outside(
        &self,
        rounds: Option<usize>,
        mut progress: impl FnMut(f64),
    ) -> Result<Weights, Error> {
        let mut by_rule = None;
        if !self.grammar.has_probabilities() {
            by_rule = Some(self.rules.log_shares(&vec![1.0; self.rules.keys.len()]));
        }
        let (mut done, mut earlier) = (0, f64::NEG_INFINITY);
        loop {
            let (counts, likelihood) = self.round(by_rule.as_deref())?;
            progress(likelihood);
            done += 1;
            let has_settled = (likelihood - earlier).abs() <= SETTLED * likelihood.abs();
            if done >= rounds.unwrap_or(MOST_ROUNDS) || (rounds.is_none() && has_settled) {
                return self.weights(&counts);
            }
            (by_rule, earlier) = (Some(self.rules.log_shares(&counts)), likelihood);
        }
    }

    /// The expected counts and the log likelihood, under these log weights or the grammar's own.
    fn round(&self, by_rule: Option<&[f64]>) -> Result<(Vec<f64>, f64), Error> {
        let (mut counts, mut likelihood) = (vec![0.0; self.rules.keys.len()], 0.0);
        for example in &self.examples {
            let (total, expected) = self.expectation(example, |label| match by_rule {
                Some(weights) => weights.get(label.rule as usize).copied().unwrap_or(0.0),
                None => example.given[label.choice as usize],
            })?;
            if total == f64::NEG_INFINITY {
                return Err(example.fault("has weight 0 in the grammar, which no round can raise"));
            } else if !total.is_finite() {
                return Err(example.fault("has parses whose weights add up to infinity"));
            }
            for (rule, uses) in expected {
                counts[rule] += example.times * uses;
            }
            likelihood += example.times * total;
        }
        Ok((counts, likelihood))
    }

    /// The logarithm of a sentence's weight and, if that is finite, each step's rule and expected uses.
    fn expectation(
        &self,
        Example { sentence, forest, .. }: &Example,
        log_weight: impl Fn(Label) -> f64,
    ) -> Result<(f64, Vec<(usize, f64)>), Error> {
        let limit = |exceeded: idlp_store::Exceeded| {
            let sentence = Sentence { text: sentence.clone(), ..Sentence::default() };
            Error::limit(exceeded.into(), sentence, Statistics::default())
        };
        let mut meter = Meter::new(&self.options.limits);
        let spend = &mut |work, bytes| meter.spend(work, || bytes);
        spend(forest.len(), 0).map_err(limit)?;
        let weights = forest.step_weights(|_, step| log_weight(step.label));
        let distribution = Distribution::new(forest, weights, spend).map_err(limit)?;
        if !distribution.total.is_finite() {
            return Ok((distribution.total, Vec::new()));
        }
        let posteriors = distribution.posteriors(forest, spend).map_err(limit)?;
        let steps = forest.all_steps().map(|(_, step)| step.label.rule).zip(posteriors);
        let uses =
            steps.filter(|&(rule, _)| rule != NO_RULE).map(|(rule, uses)| (rule as usize, uses));
        Ok((distribution.total, uses.collect()))
    }

    /// The rules that have a count, by group and name.
    fn weights(&self, counts: &[f64]) -> Result<Weights, Error> {
        if self.examples.is_empty() {
            return Err(Error::invalid("the corpus has no sentence with a parse"));
        }
        let (Rules { keys, groups, .. }, totals) = (&self.rules, self.rules.totals(counts));
        let mut used: Vec<_> = (0..counts.len()).filter(|&rule| counts[rule] > 0.0).collect();
        used.sort_by_key(|&rule| (&groups[rule], &keys[rule]));
        let rows = used.into_iter().map(|rule| (counts[rule], totals[rule], &*keys[rule]));
        Weights::of_counts(matches!(self.grammar.compiled(), Compiled::Minimalist(_)), rows)
    }
}

impl Example {
    fn fault(&self, what: &str) -> Error {
        Error::invalid(format!("\"{}\" {what}", self.sentence))
    }
}

impl fmt::Debug for Training {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Training").field("sentences", &self.examples.len()).finish_non_exhaustive()
    }
}
