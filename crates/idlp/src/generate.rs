//! The sentences of a grammar: all of them in order, or some at random.

use std::fmt;
use std::iter::FusedIterator;
use std::sync::Arc;

use idlp_chart::generate::Generator;
use idlp_forest::strings::{Alphabet, Lister, Sampler, Source, Token, WeightedSampler};
use idlp_store::{Exceeded, Limits, Meter};

use crate::engine::Compiled;
use crate::{Error, Grammar, Options};

/// Without a greatest length, random sentences have up to so many tokens,
const USUAL_LENGTH: usize = 12;
/// or up to so many, if there are too few of those.
const UTMOST_LENGTH: usize = 100;

/// Sentences that are drawn by weight have up to one of these lengths, if none is given.
const WEIGHTED_LENGTHS: [usize; 4] = [USUAL_LENGTH, 25, 50, UTMOST_LENGTH];

/// The most bytes that a list spends on going faster.
const CACHE: usize = 64 << 20;

impl Grammar {
    /// Every sentence of up to `max_length` tokens that has a parse, each once: the shortest first,
    /// and those of one length by the code points of their tokens. Each is made when it is asked for.
    ///
    /// The timeout of the options holds for each sentence, and their other limits for the whole list.
    ///
    /// ```
    /// use idlp::{Grammar, Notation, Options};
    ///
    /// let grammar = Grammar::from_text(r#"S -> "a" (S) "b""#, Notation::Idlp)?;
    /// let sentences: Result<Vec<_>, _> = grammar.generate(5, &Options::new()).collect();
    /// assert_eq!(sentences?, ["a b", "a a b b"]);
    /// # Ok::<(), idlp::Error>(())
    /// ```
    pub fn generate(&self, max_length: usize, options: &Options) -> Generated {
        Generated::new(self, options, |generated| Work::List {
            lister: Box::new(generated.lister(self)),
            length: 0,
            max_length,
        })
    }

    /// `count` different sentences, or all if there are fewer, in the order of [`Self::generate`].
    /// The same grammar, arguments and release give the same sentences on every platform.
    ///
    /// Lengths are equally likely, and so are the rules that can make a phrase. Without
    /// `max_length`, sentences have up to 12 tokens, or up to 100 if there are too few of those.
    pub fn generate_random(
        &self,
        count: usize,
        seed: u64,
        max_length: Option<usize>,
        options: &Options,
    ) -> Generated {
        Generated::new(self, options, |_| Work::Draw {
            grammar: self.clone(),
            seed,
            count,
            max_length,
        })
    }

    /// `count` sentences, each drawn afresh by its share of the weight of those of up to `max_length`
    /// tokens. Without that, it is 12, 25, 50 or 100: the first at which the weight has reached 1 or
    /// has all but stopped growing. A grammar without weights gives an error alone.
    pub fn generate_weighted(
        &self,
        count: usize,
        seed: u64,
        max_length: Option<usize>,
        options: &Options,
    ) -> Generated {
        let grammar = self.without_strategy().clone();
        let lengths = max_length.map_or(WEIGHTED_LENGTHS.to_vec(), |length| vec![length]);
        let draws = Draws { grammar, seed, count, lengths, sampler: None };
        let mut generated = Generated::new(self, options, |_| Work::Weigh(Box::new(draws)));
        if generated.refusal.is_none() && !self.without_strategy().has_probabilities() {
            generated.work = Work::Done;
            generated.refusal = Some(Error::invalid("the grammar has no weights to draw by"));
        }
        generated
    }
}

/// Sentences from [`Grammar::generate`] and its like, with spaces between their
/// tokens. If a limit is met, its error is the last item. A DELPH-IN grammar gives an error alone.
#[must_use]
pub struct Generated {
    alphabet: Arc<Alphabet>,
    /// Those of a phrase-structure grammar, with all its entries.
    tables: Option<Arc<idlp_grammar::Tables>>,
    limits: Limits,
    work: Work,
    complete: Option<usize>,
    refusal: Option<Error>,
}

enum Work {
    List { lister: Box<Lister<Exceeded>>, length: usize, max_length: usize },
    Draw { grammar: Grammar, seed: u64, count: usize, max_length: Option<usize> },
    Deliver { sentences: std::vec::IntoIter<Vec<Token>>, end: Result<Option<usize>, Exceeded> },
    Weigh(Box<Draws>),
    Done,
}

/// The sentences that are still to be drawn by weight.
struct Draws {
    grammar: Grammar,
    seed: u64,
    count: usize,
    lengths: Vec<usize>,
    sampler: Option<WeightedSampler<Exceeded>>,
}

const _: fn(&Generated) -> &dyn Send = |generated| generated;

impl Generated {
    fn new(grammar: &Grammar, options: &Options, work: impl FnOnce(&Self) -> Work) -> Self {
        let (tables, refusal) = match grammar.engine().tables_for(None) {
            Ok(tables) => (tables, None),
            Err(error) => (None, Some(error)),
        };
        let alphabet = Arc::new(match &tables {
            Some(tables) => Alphabet::new(tables.lexicon.tokens()),
            None => Alphabet::new(grammar.engine().vocabulary()),
        });
        let limits = options.limits.clone();
        let mut generated =
            Self { alphabet, tables, limits, work: Work::Done, complete: None, refusal };
        if matches!(grammar.compiled(), Compiled::Delphin(_)) {
            generated.refusal =
                Some(Error::invalid("sentences cannot be generated from a DELPH-IN grammar"));
        } else if generated.refusal.is_none() {
            generated.work = work(&generated);
        }
        generated
    }

    fn source(&self, grammar: &Grammar, seed: Option<u64>) -> Box<dyn Source<Exceeded>> {
        let (alphabet, limits) = (self.alphabet.clone(), &self.limits);
        match grammar.compiled() {
            Compiled::PhraseStructure(tables) => {
                let tables = self.tables.as_ref().unwrap_or(tables);
                Box::new(Generator::new(tables.clone(), &alphabet, limits, seed))
            }
            Compiled::Delphin(_) => unreachable!("it has been refused"),
            Compiled::Minimalist(grammar) => {
                let is_summed = seed.is_some();
                Box::new(idlp_mg::generate::Generator::new(
                    grammar.clone(),
                    alphabet,
                    limits,
                    is_summed,
                ))
            }
        }
    }

    fn restricted_source(&self, seed: Option<u64>) -> Option<Box<dyn Source<Exceeded>>> {
        let generator = Generator::new(self.tables.clone()?, &self.alphabet, &self.limits, seed);
        Some(Box::new(generator.restricted()?))
    }

    fn draw_by_weight(&mut self, draws: &mut Draws) -> Result<Option<Vec<Token>>, Exceeded> {
        let mut meter = Meter::new(&self.limits);
        let spend = &mut |work, bytes| meter.spend(work, || bytes);
        let Draws { grammar, seed, lengths, sampler, .. } = draws;
        if sampler.is_none()
            && let Some(source) = self.restricted_source(None)
        {
            *sampler = Some(WeightedSampler::new(source, lengths, *seed, spend)?);
        }
        loop {
            if let Some(sampler) = sampler.as_mut().filter(|sampler| sampler.total().is_finite())
                && let Some(sentence) = sampler.draw(spend)?
            {
                return Ok(Some(sentence));
            }
            // A seed lets a phrase-structure source leave steps out, which would skew the weights.
            let is_minimalist = matches!(grammar.compiled(), Compiled::Minimalist(_));
            let source = self.source(grammar, is_minimalist.then_some(*seed));
            let exact = sampler.insert(WeightedSampler::new(source, lengths, *seed, spend)?);
            if exact.total() == f64::NEG_INFINITY {
                self.complete = Some(exact.length);
                return Ok(None);
            } else if !exact.total().is_finite() {
                self.refusal =
                    Some(Error::invalid("the weights of a cycle of rules add up to infinity"));
                return Ok(None);
            }
        }
    }

    fn lister(&self, grammar: &Grammar) -> Lister<Exceeded> {
        Lister::new(self.source(grammar, None), CACHE.min(self.limits.memory / 8))
    }

    /// The length up to which every sentence is known to have been given, if there is one. It is
    /// `usize::MAX` once the grammar is known to have no other sentence at all.
    pub fn complete_length(&self) -> Option<usize> {
        self.complete
    }

    fn advance(&mut self) -> Result<Option<Vec<Token>>, Exceeded> {
        let mut meter = Meter::new(&self.limits);
        loop {
            match std::mem::replace(&mut self.work, Work::Done) {
                Work::List { mut lister, length, max_length } => {
                    meter.spend(1, || 0)?;
                    let next =
                        lister.next(length, &mut |work, bytes| meter.spend(work, || bytes))?;
                    if next.is_some() {
                        self.work = Work::List { lister, length, max_length };
                        return Ok(next);
                    }
                    let complete = if lister.ends_before(length + 1) { usize::MAX } else { length };
                    self.complete = Some(complete);
                    if complete < max_length {
                        self.work = Work::List { lister, length: length + 1, max_length };
                    }
                }
                Work::Draw { grammar, seed, count, max_length } => {
                    let sample = |source| {
                        let mut sampler = Sampler::new(source, self.lister(&grammar), seed);
                        let end = draw(&mut sampler, count, max_length, &self.limits);
                        (sampler, end)
                    };
                    // A feature that grows can also license a phrase, through `where` or LP, so
                    // only the exact source knows that there are no more sentences.
                    let (sampler, end) = (self.restricted_source(Some(seed)).map(sample))
                        .filter(|(_, end)| !matches!(end, Ok(Some(_))))
                        .unwrap_or_else(|| sample(self.source(&grammar, Some(seed))));
                    self.work =
                        Work::Deliver { sentences: sampler.into_sentences().into_iter(), end };
                }
                Work::Deliver { mut sentences, end } => {
                    let Some(next) = sentences.next() else {
                        self.complete = end?;
                        return Ok(None);
                    };
                    self.work = Work::Deliver { sentences, end };
                    return Ok(Some(next));
                }
                Work::Weigh(draws) if draws.count == 0 => return Ok(None),
                Work::Weigh(mut draws) => {
                    let next = self.draw_by_weight(&mut draws)?;
                    if next.is_some() {
                        draws.count -= 1;
                        self.work = Work::Weigh(draws);
                    }
                    return Ok(next);
                }
                Work::Done => return Ok(None),
            }
        }
    }
}

/// If there are too few sentences, it gives the length up to which it has drawn them all.
fn draw(
    sampler: &mut Sampler<Exceeded>,
    count: usize,
    max_length: Option<usize>,
    limits: &Limits,
) -> Result<Option<usize>, Exceeded> {
    let mut length = max_length.unwrap_or(USUAL_LENGTH);
    for _ in 0..count {
        let mut meter = Meter::new(limits);
        let spend = &mut |work, bytes| meter.spend(work, || bytes);
        loop {
            sampler.allow(length, spend)?;
            if sampler.draw(spend)? {
                break;
            } else if sampler.is_exhausted() {
                return Ok(Some(usize::MAX));
            } else if sampler.has_given_up() || length >= max_length.unwrap_or(UTMOST_LENGTH) {
                return Ok(Some(length));
            }
            length += 1;
        }
    }
    Ok(None)
}

impl Iterator for Generated {
    type Item = Result<String, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some(next) = self.advance().transpose() else { return self.refusal.take().map(Err) };
        Some(next.map(|tokens| self.alphabet.decode(&tokens)).map_err(Error::exceeded))
    }
}

impl FusedIterator for Generated {}

impl fmt::Debug for Generated {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Generated").field("complete_length", &self.complete).finish_non_exhaustive()
    }
}
