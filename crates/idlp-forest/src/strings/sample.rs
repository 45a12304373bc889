//! Different sentences at random: first a length, then at each node a rule, then one of its steps.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Growth, Lister, Random, Source, Token, Yield};
use crate::{NodeId, Spend, Step};

/// After so many known sentences in a row, a length has few left, and the list supplies one.
const ATTEMPTS: usize = 16;

/// After so many steps for each token, a derivation is caught in cycles, and is led out.
const STEPS_PER_TOKEN: usize = 200;

/// A source that overgenerates is given up after so many false derivations for each sentence,
/// and for five more to start with.
const REJECTIONS: usize = 20;

/// A node's steps.
struct Choices {
    by_rule: Vec<Vec<Step>>,
    first: Step,
}

impl Choices {
    fn new<E>(source: &dyn Source<E>, node: NodeId) -> Self {
        let steps = source.steps(node);
        let mut by_rule = BTreeMap::<_, Vec<_>>::new();
        for &step in &steps {
            // Words count as one rule, or a large lexicon would crowd the phrases out.
            let is_phrase = matches!(source.yield_of(step), Yield::Phrase(_));
            by_rule.entry(is_phrase.then_some(step.label.rule)).or_default().push(step);
        }
        Self { by_rule: by_rule.into_values().collect(), first: steps[steps.len() - 1] }
    }
}

/// A part of the sentence under construction.
#[derive(Clone)]
enum Rope<'a> {
    Tokens(&'a [Token]),
    /// Other ropes, in a row.
    Row(std::ops::Range<usize>),
}

/// Draws sentences that differ from all that it has drawn.
pub struct Sampler<E> {
    source: Box<dyn Source<E>>,
    /// Knows for sure whether a length has more.
    lister: Lister<E>,
    random: Random,
    choices: FxHashMap<NodeId, Choices>,
    /// The next length to grow, unless there is no more.
    length: Option<usize>,
    /// The lengths that may have more, with their roots.
    open: Vec<(usize, NodeId)>,
    /// The lengths of which an incomplete source has no sentence, the shortest last.
    doubtful: Vec<usize>,
    drawn: FxHashSet<Vec<Token>>,
    bytes: usize,
    rejections: usize,
}

impl<E> Sampler<E> {
    pub fn new(source: Box<dyn Source<E>>, lister: Lister<E>, seed: u64) -> Self {
        let (choices, open, doubtful, drawn) = Default::default();
        let (random, length) = (Random::new(seed), Some(0));
        Self {
            source,
            lister,
            random,
            choices,
            length,
            open,
            doubtful,
            drawn,
            bytes: 0,
            rejections: 0,
        }
    }

    /// Whether it is known that no sentence is longer than those allowed so far.
    pub fn is_exhausted(&self) -> bool {
        self.length.is_none()
    }

    /// Whether so many derivations proved false that an exact source would serve better.
    pub fn has_given_up(&self) -> bool {
        self.rejections > REJECTIONS * (self.drawn.len() + 5)
    }

    /// Allows sentences of up to this length.
    pub fn allow(&mut self, most: usize, spend: &mut Spend<E>) -> Result<(), E> {
        while let Some(length) = self.length.filter(|&length| length <= most) {
            self.length = Some(length + 1);
            spend(1, self.source.memory() + size_of_val(&*self.doubtful))?;
            match self.source.grow(spend)? {
                Growth::Sentences(root) => self.open.push((length, root)),
                _ if !self.source.is_complete() => self.doubtful.push(length),
                Growth::Nothing => {}
                Growth::Exhausted => self.length = None,
            }
        }
        self.doubtful.sort_unstable_by(|a, b| b.cmp(a));
        Ok(())
    }

    /// Draws one more, unless every sentence of the lengths allowed has been drawn, or it
    /// [has given up](Self::has_given_up).
    pub fn draw(&mut self, spend: &mut Spend<E>) -> Result<bool, E> {
        let held = self.source.memory() + self.bytes;
        let spend = &mut |work, memory| spend(work, held + memory);
        while !self.open.is_empty() {
            let index = self.random.below(self.open.len());
            let (length, root) = self.open[index];
            for _ in 0..ATTEMPTS {
                let Some(sentence) = self.derive_soundly(root, length, spend)? else {
                    return Ok(false);
                };
                if self.keep(sentence) {
                    return Ok(true);
                }
            }
            if self.take_listed(length, spend)? {
                return Ok(true);
            }
            self.open.remove(index);
        }
        while let Some(&length) = self.doubtful.last() {
            if self.take_listed(length, spend)? {
                return Ok(true);
            }
            self.doubtful.pop();
        }
        Ok(false)
    }

    /// All that were drawn, by length and then alphabetically.
    pub fn into_sentences(self) -> Vec<Vec<Token>> {
        let mut sentences: Vec<_> = self.drawn.into_iter().collect();
        sentences.sort_unstable_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
        sentences
    }

    fn keep(&mut self, sentence: Vec<Token>) -> bool {
        let bytes = size_of_val(&*sentence) + 64;
        let is_new = self.drawn.insert(sentence);
        self.bytes += if is_new { bytes } else { 0 };
        is_new
    }

    fn take_listed(&mut self, length: usize, spend: &mut Spend<E>) -> Result<bool, E> {
        while let Some(sentence) = self.lister.next(length, spend)? {
            if self.keep(sentence) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn derive_soundly(
        &mut self,
        root: NodeId,
        length: usize,
        spend: &mut Spend<E>,
    ) -> Result<Option<Vec<Token>>, E> {
        while !self.has_given_up() {
            let mut derivation = Vec::new();
            let sentence = self.derive(root, length, &mut derivation, spend)?;
            derivation.reverse();
            if self.source.confirms(&derivation)? {
                return Ok(Some(sentence));
            }
            self.rejections += 1;
        }
        Ok(None)
    }

    fn derive(
        &mut self,
        root: NodeId,
        length: usize,
        derivation: &mut Vec<(NodeId, Step)>,
        spend: &mut Spend<E>,
    ) -> Result<Vec<Token>, E> {
        let source = &*self.source;
        let mut ropes = vec![Rope::Tokens(&[])];
        // Each node with its components and their ropes.
        let mut pending = vec![(root, vec![(0, 0)])];
        let mut patience = STEPS_PER_TOKEN * length;
        while let Some((node, places)) = pending.pop() {
            // What adds no token needs a derivation only if that is to be checked.
            let is_silent = places.is_empty() || source.lengths(node).iter().all(|&n| n == 0);
            if is_silent && !source.overgenerates() {
                continue;
            }
            spend(1, size_of_val(&**derivation))?;
            let choices = self.choices.entry(node).or_insert_with(|| Choices::new(source, node));
            patience = patience.saturating_sub(1);
            let rule = self.random.pick(&choices.by_rule);
            let step = if patience > 0 { *self.random.pick(rule) } else { choices.first };
            derivation.push((node, step));
            let mut below = [Vec::new(), Vec::new()];
            for (component, rope) in places {
                match source.yield_of(step) {
                    Yield::Word(tokens) if component == 0 => ropes[rope] = Rope::Tokens(tokens),
                    Yield::Word(_) => {}
                    Yield::Phrase(layout) => {
                        ropes[rope] = Rope::Row(ropes.len()..ropes.len() + layout[component].len());
                        for piece in &layout[component] {
                            below[piece.child].push((piece.component, ropes.len()));
                            ropes.push(Rope::Tokens(&[]));
                        }
                    }
                }
            }
            let children = [step.left, step.right].into_iter().zip(below);
            pending.extend(children.filter_map(|(child, places)| Some((child?, places))));
        }
        let (mut sentence, mut unread) = (Vec::with_capacity(length), vec![0]);
        while let Some(rope) = unread.pop() {
            match ropes[rope].clone() {
                Rope::Tokens(tokens) => sentence.extend(tokens),
                Rope::Row(row) => unread.extend(row.rev()),
            }
        }
        Ok(sentence)
    }
}
