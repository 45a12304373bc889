//! Counts parses with gearley: `gearley-peer RULES TOKENS`. The grammar has no empty rules.

use std::time::Instant;

use cfg::Symbol;
use gearley::forest::Forest;
use gearley::grammar::{Grammar, InternalGrammar};
use gearley::item::CompletedItem;
use gearley::recognizer::Recognizer;

const PASSES: usize = 7;

/// A forest whose nodes are just their numbers of trees.
struct Counter<'g> {
    grammar: &'g InternalGrammar,
    sum: u64,
    /// The trees of the words so far. gearley may complete the start in several sums, of which
    /// `finished_node` gives just one.
    total: u64,
}

impl Forest for Counter<'_> {
    type NodeRef = u64;
    type LeafValue = ();
    const FOREST_BYTES_PER_RECOGNIZER_BYTE: usize = 0;

    fn begin_sum(&mut self) {
        self.sum = 0;
    }

    fn push_summand(&mut self, item: CompletedItem<u64>) {
        self.sum += item.left_node * item.right_node.unwrap_or(1);
    }

    fn sum(&mut self, symbol: Symbol, origin: u32) -> u64 {
        if origin == 0 && self.grammar.to_external(symbol) == self.grammar.externalized_start_sym()
        {
            self.total += self.sum;
        }
        self.sum
    }

    fn leaf(&mut self, _: Symbol, _: u32, (): ()) -> u64 {
        self.total = 0;
        1
    }

    fn nulling(&self, _: Symbol) -> u64 {
        unreachable!("the grammar has no empty rules")
    }
}

/// `None` if a word is unknown.
fn symbols(line: &str) -> Option<Vec<Symbol>> {
    line.split(' ').map(|number| number.parse::<u32>().ok().map(Symbol::from)).collect()
}

fn prepare(text: &str) -> InternalGrammar {
    let mut lines = text.lines();
    let mut grammar = Grammar::new();
    let size: usize = lines.next().and_then(|line| line.parse().ok()).expect("a number of symbols");
    let all: Vec<Symbol> = (0..size).map(|_| grammar.sym()).collect();
    grammar.set_start(all[0]);
    for line in lines {
        let rule = symbols(line).expect("a rule");
        grammar.rule(rule[0]).rhs(&rule[1..]);
    }
    InternalGrammar::from_grammar(&grammar)
}

fn count(grammar: &InternalGrammar, line: &str) -> Option<u64> {
    let tokens = symbols(line)?;
    let mut recognizer = Recognizer::new(grammar, Counter { grammar, sum: 0, total: 0 });
    for (index, &token) in tokens.iter().enumerate() {
        recognizer.begin_earleme();
        recognizer.lookahead_hint(tokens.get(index + 1).copied());
        recognizer.scan(token, ());
        if !recognizer.end_earleme() {
            return None;
        }
    }
    Some(recognizer.forest.total)
}

fn main() -> std::io::Result<()> {
    let read = |index| std::fs::read_to_string(std::env::args().nth(index).unwrap_or_default());
    let (rules, sentences) = (read(1)?, read(2)?);
    let start = Instant::now();
    let grammar = prepare(&rules);
    eprintln!("load time: {:.6} s", start.elapsed().as_secs_f64());
    // Preparation is too slow to run the whole process again, so the best pass is taken here.
    let pass = |_| {
        let start = Instant::now();
        let counts: Vec<_> = sentences.lines().map(|line| count(&grammar, line)).collect();
        (start.elapsed(), counts)
    };
    let (time, counts) = (0..PASSES).map(pass).min().expect("a pass");
    eprintln!("parse time: {:.6} s", time.as_secs_f64());
    for count in counts {
        println!("{}", count.unwrap_or(0));
    }
    Ok(())
}
