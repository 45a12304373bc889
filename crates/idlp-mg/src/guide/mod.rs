//! A filter that guides the parse by an approximation of the lexicon, made for one input.
//!
//! The states that the input's entries can reach are the nonterminals of a multiple context-free
//! grammar. Taking each of their components for a nonterminal of its own gives a context-free
//! grammar with at least the same derivations. An item is kept if its state leads to a goal, each of
//! its strings is part of a context-free parse, and they are in an order that some context has.

mod context_free;

use idlp_forest::strings::ChildString;
use idlp_source::lattice::Lattice;
use idlp_store::{Exceeded, Limits, Meter, NodeId, Store};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use self::context_free::{Cfg, EMPTY, Phrase, Phrases, Symbol};
use crate::grammar::Found;
use crate::item::{Item, Span};
use crate::layout::{Layout, components, goal_layout, step_layout};
use crate::pruning::Pruning;
use crate::relaxation::{Relaxation, Strict};
use crate::rules::Rules;

/// The components of a state are the symbols from `first` on.
#[derive(Clone, Copy)]
struct Symbols {
    first: Symbol,
    count: usize,
}

/// A step between states. The goals are the premises of steps to a state with one string.
struct Rule {
    result: Symbols,
    premises: SmallVec<[Symbols; 2]>,
    layout: Layout,
}

impl Rule {
    fn symbol(&self, piece: &ChildString) -> Symbol {
        self.premises[piece.child].first + piece.component
    }
}

pub(crate) struct Guide {
    states: FxHashMap<Item, Symbol>,
    useful: Phrases,
    /// By symbol, the set of the components of its state that may come after it.
    followers: Vec<u64>,
}

impl Guide {
    /// `silent` is the chart of the empty sentence with the input's `words` made empty, and `goals`
    /// are in it. There is no guide if its tables would be too large.
    pub fn new(
        rules: Rules<Strict>,
        (silent, goals): (&Store<Item>, &[NodeId]),
        (input, words): (&Lattice, &[Found]),
        limits: &Limits,
    ) -> Result<Option<Self>, Exceeded> {
        let (mut cfg, mut meter) = (Cfg::new(), Meter::new(limits));
        let sentence = Symbols { first: cfg.add_symbols(1), count: 1 };
        let mut nodes: IndexSet<NodeId, FxBuildHasher> = goals.iter().copied().collect();
        let mut symbols = FxHashMap::default();
        while let Some(&node) = nodes.get_index(symbols.len()) {
            let count = components(&mut silent[node].clone()).count();
            symbols.insert(node, Symbols { first: cfg.add_symbols(count), count });
            nodes.extend(silent.steps(node).flat_map(|step| step.children()));
        }
        let mut followers = vec![0; cfg.add_symbols(0)];
        let states: FxHashMap<_, _> =
            nodes.iter().map(|node| (silent[*node].clone(), symbols[node].first)).collect();

        let mut steps = Vec::new();
        for goal in goals {
            let layout = goal_layout(silent, *goal);
            steps.push(Rule { result: sentence, premises: [symbols[goal]][..].into(), layout });
        }
        for node in &nodes {
            for step in silent.steps(*node).filter(|step| step.left.is_some()) {
                let layout = step_layout(rules, silent, step);
                let premises = step.children().map(|id| symbols[&id]).collect();
                steps.push(Rule { result: symbols[node], premises, layout });
                meter.spend(64, || 0)?;
            }
        }

        let positions = input.states() as usize;
        let ends = (0..positions).filter(|&end| input.is_final(end as u32));
        let mut roots: Vec<Phrase> = ends.map(|end| (sentence.first, 0, end)).collect();
        for rule in &steps {
            for (mother, row) in (rule.result.first..).zip(&rule.layout) {
                cfg.add_rule(mother, row.iter().map(|piece| rule.symbol(piece)));
            }
            // A component that goes nowhere is always empty, and no rule would reach it.
            for symbol in rule.premises.iter().flat_map(|own| own.first..own.first + own.count) {
                if rule.layout.iter().flatten().all(|piece| rule.symbol(piece) != symbol) {
                    roots.push((symbol, 0, 0));
                }
            }
        }
        let empty = rules.grammar.empty.iter().map(|&word| (word, 0, 0));
        let spoken = words.iter().map(|found| (found.word, found.start, found.end));
        let mut leaves = Vec::new();
        for ((entry, features), start, end) in empty.chain(spoken) {
            let state = rules.axiom(entry, Span::VARIABLE, features);
            let Some(&first) = states.get(&state) else { continue };
            let mut item = rules.axiom(entry, Span { start, end }, features);
            for (symbol, span) in (first..).zip(components(&mut item)) {
                if span.is_variable() {
                    cfg.add_rule(symbol, [EMPTY].into_iter());
                } else {
                    leaves.push((symbol, start as usize, end as usize));
                }
            }
        }
        let is_too_wide = symbols.values().any(|state| state.count > u64::BITS as usize);
        if is_too_wide || cfg.memory(positions) > limits.memory / 4 {
            return Ok(None);
        }
        while pass_order_down(&steps, &mut followers) {
            meter.spend(steps.len(), || 0)?;
        }
        let useful = cfg.useful(positions, &leaves, &roots, &mut meter)?;
        Ok(Some(Self { states, useful, followers }))
    }

    fn allows(&self, rules: &Rules<impl Relaxation>, item: &Item) -> bool {
        let mut state = item.clone();
        let take = |span| std::mem::replace(span, Span::VARIABLE);
        let spans: SmallVec<[Span; 8]> = components(&mut state).map(take).collect();
        let Some(&first) = self.states.get(&state) else { return false };
        let may_precede = |a: usize, b: usize| {
            self.followers[first + a] & (1 << b) != 0
                && rules.sequence.may_lead(spans[a].end, spans[b].start)
        };
        spans.iter().enumerate().all(|(a, span)| {
            if span.is_variable() {
                return self.useful.has_empty[first + a];
            }
            self.useful.contains((first + a, span.start as usize, span.end as usize))
                && (0..a).all(|b| spans[b].is_variable() || may_precede(a, b) || may_precede(b, a))
        })
    }
}

/// Gives each premise the orders that its components have in the result. Tells if any was new.
fn pass_order_down(rules: &[Rule], followers: &mut [u64]) -> bool {
    let mut has_grown = false;
    for rule in rules {
        for (own, row) in rule.layout.iter().enumerate() {
            let after = followers[rule.result.first + own];
            let rows =
                rule.layout.iter().enumerate().filter(|(other, _)| after & (1 << other) != 0);
            let mut later = [0u64; 2];
            for piece in rows.flat_map(|(_, row)| row) {
                later[piece.child] |= 1 << piece.component;
            }
            for piece in row.iter().rev() {
                let known = &mut followers[rule.symbol(piece)];
                has_grown |= later[piece.child] & !*known != 0;
                *known |= later[piece.child];
                later[piece.child] |= 1 << piece.component;
            }
        }
    }
    has_grown
}

impl Pruning for &Guide {
    /// An item that starts with a licensor is kept only if what move makes of it is.
    fn may_keep(&self, rules: &Rules<impl Relaxation>, item: &Item) -> bool {
        let mut moved = rules.attracted(item).filter_map(|mover| rules.attract(item, mover));
        self.allows(rules, item)
            && (!rules.grammar.first(item.chain.features).kind.is_licensor()
                || moved.any(|(_, moved)| self.allows(rules, &moved)))
    }
}
