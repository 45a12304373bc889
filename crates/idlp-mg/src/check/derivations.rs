//! The derivations of a minimalist lexicon with the strings left out.

use std::time::Duration;

use idlp_store::{Exceeded, Limits, Order, Store};
use rustc_hash::FxHashMap;

use crate::grammar::Grammar;
use crate::model::Lexicon;
use crate::operation::Operation;
use crate::parser::deduce;
use crate::pruning::Pruning;
use crate::relaxation::{Relaxation, Strict};
use crate::rules::Rules;

/// With more steps than this, movers are forgotten.
pub(super) const MAX_STEPS: usize = 300_000;

/// An expression and its one or two premises.
pub(super) struct Step {
    pub result: usize,
    pub premises: [Option<usize>; 2],
}

pub(super) struct Derivations {
    /// For each expression, whether it is part of some derivation of a sentence.
    pub useful: Vec<bool>,
    /// The expressions of each entry: one, unless it may move covertly.
    pub entries: Vec<Vec<usize>>,
    pub steps: Vec<Step>,
    /// If not, some of the steps may be impossible.
    pub is_exact: bool,
}

struct StepsLeft(usize);

impl Pruning for StepsLeft {
    fn before_pair(&mut self) -> Result<(), Exceeded> {
        self.0 = self.0.checked_sub(1).ok_or(Exceeded::Other(MAX_STEPS, "steps"))?;
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct WithoutMovers;

impl Relaxation for WithoutMovers {
    const KEEPS_MOVERS: bool = false;
}

impl Derivations {
    pub fn new(lexicon: &Lexicon) -> Self {
        let mut silent = lexicon.silenced();
        Self::find(silent.clone(), Strict, StepsLeft(MAX_STEPS)).unwrap_or_else(|_| {
            for entry in &mut silent.entries {
                entry.features.retain(|feature| !feature.kind.is_licensor());
            }
            Self::find(silent, WithoutMovers, ()).expect("there is no bound to meet")
        })
    }

    fn find<R: Relaxation>(
        silent: Lexicon,
        relaxation: R,
        pruning: impl Pruning,
    ) -> Result<Self, Exceeded> {
        let (grammar, mut store) = (&Grammar::new(silent), Store::default());
        let (edges, memory, time) = (usize::MAX, usize::MAX, Duration::MAX);
        store.reset(&Limits { edges, memory, time, ..Limits::default() });
        let mut stack =
            deduce(Rules::new(grammar, relaxation), pruning, &mut store, &[], Order::default())?;
        let (entries, mut axioms, mut steps) =
            (&grammar.lexicon.entries, FxHashMap::<_, Vec<_>>::default(), Vec::new());
        for (id, _) in store.iter() {
            for step in store.steps(id) {
                let (result, premises) =
                    (id.0 as usize, [step.left, step.right].map(|id| Some(id?.0 as usize)));
                if let Operation::Entry(entry) = Operation::of(step.label) {
                    axioms.entry(&entries[entry].features).or_default().push(result);
                } else {
                    steps.push(Step { result, premises });
                }
            }
        }
        let mut useful = vec![false; store.iter().count()];
        while let Some(id) = stack.pop() {
            if !std::mem::replace(&mut useful[id.0 as usize], true) {
                stack.extend(store.steps(id).flat_map(|step| step.children()));
            }
        }
        let entries = entries.iter().map(|entry| axioms[&entry.features].clone()).collect();
        Ok(Self { useful, entries, steps, is_exact: R::KEEPS_MOVERS })
    }
}
