//! Narrowing a forest to the parses that have some constituents and lack others.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::atomic::Ordering;
use std::time::Instant;

use idlp_forest::view::EdgeKind;
use idlp_forest::{Label, NodeId, Uncounted};
use idlp_store::{Exceeded, Meter};

use crate::engine::{Parsed, Stop};
use crate::{Count, Error, Forest, Options};

/// A label over a span of tokens.
///
/// The label is the name of the category as it is built from below, without its features. In a
/// DELPH-IN grammar it is the name of the rule or entry. In a minimalist grammar a constituent is
/// a step of the derivation: its label is the [features that are left](crate::Node::unchecked),
/// and its span reaches from the first to the last of its words, or is `0..0` if it has none.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constituent {
    label: String,
    span: Range<usize>,
}

impl Constituent {
    /// The span holds indices into [`Forest::tokens`].
    pub fn new(label: impl Into<String>, span: Range<usize>) -> Self {
        Self { label: label.into(), span }
    }

    /// Its label.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The tokens that it covers.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }
}

impl Forest {
    /// Each constituent of any parse, with the exact number of parses that have it at least once.
    /// They are in order of their starts, longer ones first. No tree is built.
    ///
    /// # Errors
    ///
    /// The options' time ran out or their flag was set; a count is too large; or the forest was made by a strategy.
    pub fn constituents(&self, options: &Options) -> Result<Vec<(Constituent, Count)>, Error> {
        let (limits, started) = (&options.limits, Instant::now());
        let is_cancelled = || limits.cancel.as_ref().is_some_and(|c| c.load(Ordering::Relaxed));
        let must_stop = || is_cancelled() || started.elapsed() > limits.time;
        let marks = Marks::of(self.parsed())?;
        let mark = |node, label| marks.at(node, label);
        let stop = |why| match why {
            Uncounted::TooMany => Stop::too_many_parses(),
            Uncounted::Stopped if is_cancelled() => Exceeded::Cancelled.into(),
            Uncounted::Stopped => Exceeded::Time(limits.time).into(),
        };
        let counts = marks.forest.count_marks(mark, marks.numbers.len(), must_stop);
        let counts = counts.map_err(|why| self.limit(stop(why)))?;
        let all = marks.numbers.into_iter().map(|(each, at)| (each, Count(counts[at].clone())));
        let mut all: Vec<_> = all.collect();
        all.sort_by(|(a, _), (b, _)| {
            (a.span.start, b.span.end, &a.label).cmp(&(b.span.start, a.span.end, &b.label))
        });
        Ok(all)
    }

    /// The [constituents](Self::constituents) that some parses have and others lack.
    ///
    /// # Errors
    ///
    /// As for `constituents`.
    pub fn discriminants(&self, options: &Options) -> Result<Vec<(Constituent, Count)>, Error> {
        let mut meter = Meter::new(&options.limits);
        let (total, marks) = (self.count(), Marks::of(self.parsed())?);
        let mut found = Vec::new();
        for (each, count) in self.constituents(options)? {
            // Infinitely many parses may have it, and still some lack it.
            let is_lacked = if count.is_infinite() {
                let within = meter.spend(marks.forest.len(), || 0);
                within.map_err(|exceeded| self.limit(exceeded.into()))?;
                let mark = |node, label| marks.at(node, label);
                let without = marks.forest.narrowed(mark, &[], &[marks.numbers[&each]]);
                !without.count().is_zero()
            } else {
                count != total
            };
            if is_lacked {
                found.push((each, count));
            }
        }
        Ok(found)
    }

    /// The parses that have every accepted constituent and no rejected one, as a forest with an
    /// order of its own. If the best came first, they still do; draws become a list again.
    /// No tree is built, so the forest may be of any size, or infinite.
    ///
    /// # Errors
    ///
    /// The forest was made by a strategy, or what is left has too many parses to count.
    pub fn narrowed(
        &self,
        accepted: &[Constituent],
        rejected: &[Constituent],
    ) -> Result<Forest, Error> {
        if accepted.is_empty() && rejected.is_empty() {
            return Ok(self.clone());
        }
        let marks = Marks::of(self.parsed())?;
        // No step has the mark of a constituent that no parse has.
        let number = |each| marks.number(each).unwrap_or(usize::MAX);
        let [accepted, rejected] =
            [accepted, rejected].map(|those| those.iter().map(number).collect::<Vec<_>>());
        let packed = marks.forest.narrowed(|n, label| marks.at(n, label), &accepted, &rejected);
        let part = self.part(packed)?;
        if self.is_ranked() { part.by_probability() } else { Ok(part) }
    }
}

/// A number for each constituent, and where in the packed forest it is built.
struct Marks<'a> {
    forest: &'a idlp_forest::Forest,
    numbers: HashMap<Constituent, usize>,
    has_items: bool,
    of_nodes: Vec<Option<usize>>,
    /// Where constituents are named after their rules, one node may stand for several.
    of_steps: HashMap<(NodeId, Label), usize>,
}

impl<'a> Marks<'a> {
    fn of(parsed: &'a dyn Parsed) -> Result<Self, Error> {
        let refusal = || Error::invalid("the forest of a strategy cannot be narrowed");
        let forest = parsed.packed().ok_or_else(refusal)?;
        let (mut numbers, mut of_steps) = (HashMap::new(), HashMap::new());
        let mut of_nodes = vec![None; forest.len()];
        for node in (0..forest.len() as u32).map(NodeId).filter(|&node| !parsed.is_active(node)) {
            let edge = parsed.edge(node);
            match edge.kind {
                EdgeKind::Passive | EdgeKind::Item => {}
                EdgeKind::Word | EdgeKind::Active => continue,
                EdgeKind::Constituent | EdgeKind::Constraint => return Err(refusal()),
            }
            let mut number = |label: String| {
                let next = numbers.len();
                *numbers.entry(Constituent::new(label, edge.start..edge.end)).or_insert(next)
            };
            for step in forest.steps(node) {
                let Some(name) = parsed.step_name(step.label) else {
                    of_nodes[node.0 as usize] = Some(number(edge.name.clone()));
                    break;
                };
                of_steps.insert((node, step.label), number(name));
            }
        }
        let has_items = forest.roots().iter().any(|&root| parsed.edge(root).kind == EdgeKind::Item);
        Ok(Self { forest, numbers, has_items, of_nodes, of_steps })
    }

    fn number(&self, constituent: &Constituent) -> Option<usize> {
        let mut constituent = constituent.clone();
        // A tree gives an empty minimalist phrase a position, which it lacks in the forest.
        if self.has_items && constituent.span.is_empty() {
            constituent.span = 0..0;
        }
        self.numbers.get(&constituent).copied()
    }

    fn at(&self, node: NodeId, label: Label) -> Option<usize> {
        self.of_nodes[node.0 as usize].or_else(|| self.of_steps.get(&(node, label)).copied())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;
    use std::sync::Arc;
    use std::sync::atomic::AtomicBool;

    use super::*;
    use crate::{ErrorKind, Grammar, Node, Notation, Strategy, Tree};

    fn parse(notation: Notation, grammar: &str, sentence: &str) -> Forest {
        Grammar::from_text(grammar, notation).unwrap().parse(sentence).unwrap()
    }

    fn listed(forest: &Forest) -> Vec<Tree> {
        forest.trees().map(Result::unwrap).collect()
    }

    fn in_tree(tree: &Tree, is_minimalist: bool) -> HashSet<Constituent> {
        let constituent = |node: Node| {
            if !is_minimalist {
                return (!node.is_word()).then(|| Constituent::new(node.label(), node.span()));
            }
            let label = if node.unchecked().is_empty() { node.label() } else { node.unchecked() };
            let span = if node.span().is_empty() { 0..0 } else { node.span() };
            node.child(0).map(|_| Constituent::new(label, span))
        };
        tree.nodes().filter_map(constituent).collect()
    }

    #[track_caller]
    fn check_against_trees(notation: Notation, grammar: &str, sentence: &str) {
        let forest = parse(notation, grammar, sentence);
        let trees = listed(&forest);
        assert!(trees.len() > 1);
        let sets: Vec<_> = trees.iter().map(|t| in_tree(t, notation == Notation::Mg)).collect();
        let mut expected = HashMap::new();
        sets.iter().flatten().for_each(|each| *expected.entry(each.clone()).or_insert(0) += 1);
        let all = forest.constituents(&Options::new()).unwrap();
        let found = all.iter().map(|(each, count)| (each.clone(), count.to_u64().unwrap()));
        assert_eq!(found.collect::<HashMap<_, _>>(), expected);

        let open = all.iter().filter(|(_, count)| *count != forest.count());
        let open: Vec<_> = open.map(|(each, _)| [each.clone()]).collect();
        for (yes, no) in open.iter().flat_map(|yes| open.iter().map(move |no| (yes, no))) {
            let fits = |(_, set): &(_, &HashSet<_>)| set.contains(&yes[0]) && !set.contains(&no[0]);
            let kept = trees.iter().zip(&sets).filter(fits).map(|(tree, _)| tree.to_string());
            let mut expected: Vec<_> = kept.collect();
            expected.sort();
            let in_steps = forest.narrowed(yes, &[]).unwrap().narrowed(&[], no);
            for narrowed in [forest.narrowed(yes, no), in_steps] {
                let mut found: Vec<_> =
                    listed(&narrowed.unwrap()).iter().map(Tree::to_string).collect();
                found.sort();
                assert_eq!(found, expected);
            }
        }
    }

    #[test]
    fn counts_and_narrowing_agree_with_the_listed_trees() {
        check_against_trees(Notation::Cfg, "S -> S S | 'a'", "a a a a a");
        for notation in [Notation::Cfg, Notation::Fcfg] {
            check_against_trees(notation, "S -> A/B | A/C\nA/B -> 'a'\nA/C -> 'a'", "a");
        }
        let chains = "S -> X E E | E X\nX[L=two] -> X[L=one]\nX[L=one] -> 'a'\nE -> | F\nF ->";
        check_against_trees(Notation::Fcfg, chains, "a");
        check_against_trees(
            Notation::Mg,
            "start c\n:: =v +w c\nx :: d -w\na :: =d v\na :: =v v\na :: v= v",
            "x a a a",
        );
    }

    #[test]
    fn an_infinite_forest_can_be_narrowed_to_a_finite_one() {
        let forest = parse(Notation::Cfg, "S -> A | B\nA -> A | 'a'\nB -> 'a'", "a");
        let counts = forest.constituents(&Options::new()).unwrap();
        let counts: Vec<_> = counts.iter().map(|(c, n)| format!("{} {n}", c.label())).collect();
        assert_eq!(counts, ["A inf", "B 1", "S inf"]);
        let open = forest.discriminants(&Options::new()).unwrap();
        assert_eq!(open.iter().map(|(each, _)| each.label()).collect::<Vec<_>>(), ["A", "B"]);
        let (a, absent) = ([Constituent::new("A", 0..1)], [Constituent::new("A", 0..2)]);
        assert_eq!(listed(&forest.narrowed(&[], &a).unwrap())[0].to_string(), "(S (B a))");
        assert_eq!(forest.narrowed(&a, &absent).unwrap().count(), Count::INFINITE);
        assert_eq!(forest.narrowed(&absent, &[]).unwrap().count(), 0);
    }

    /// Each level squares the count of the one below.
    fn squares(top: &str, levels: usize, bottom: &str) -> Grammar {
        let rules = (0..levels).map(|at| format!("E{at} -> E{0} E{0}\n", at + 1));
        let text = format!("{top}\n{}E{levels} -> {bottom}\nA ->\nB ->", rules.collect::<String>());
        Grammar::from_text(&text, Notation::Cfg).unwrap()
    }

    #[test]
    fn a_finite_part_of_an_infinite_forest_may_be_too_large_to_count() {
        let forest = squares("S -> E0 'a'\nC -> C |", 40, "A | B | C").parse("a").unwrap();
        assert_eq!(forest.count(), Count::INFINITE);
        let cycle = |step: crate::Step| step.key().as_deref() == Some("C -> C");
        let weighted = forest.graph().weighted(|step| if cycle(step) { -99.0 } else { 0.0 });
        let narrowed = forest.narrowed(&[], &[Constituent::new("C", 0..0)]);
        let bracketed = squares("S -> E0 'a'\nC -> C |", 40, "A | B | C")
            .parse_input(&crate::Input::pattern("[C] a"), &Options::new());
        let above_a_cycle = squares("S -> E0 T\nT -> E0 C\nC -> C | 'a'", 18, "A | B").parse("a");
        for error in [
            narrowed.unwrap_err(),
            weighted.unwrap().pruned(0.5).unwrap_err(),
            bracketed.unwrap_err(),
            above_a_cycle.unwrap().constituents(&Options::new()).unwrap_err(),
        ] {
            assert_eq!(error.kind(), ErrorKind::Limit);
            assert!(error.to_string().contains("too many parses to count"));
        }
        assert_eq!(forest.discriminants(&Options::new()).unwrap().len(), 3);
    }

    #[test]
    fn narrowing_keeps_the_best_first() {
        let grammar = "S -> A [0.1] | B [0.2] | C [0.3] | D [0.4]
                       A -> 'a' [1]\nB -> 'a' [1]\nC -> 'a' [1]\nD -> 'a' [1]";
        let ranked = parse(Notation::Pcfg, grammar, "a").by_probability().unwrap();
        let trees = listed(&ranked.narrowed(&[], &[Constituent::new("C", 0..1)]).unwrap());
        let trees: Vec<_> = trees.iter().map(Tree::to_string).collect();
        assert_eq!(trees, ["(S (D a))", "(S (B a))", "(S (A a))"]);
    }

    #[test]
    fn many_decisions_leave_one_tree_of_very_many() {
        let forest = parse(Notation::Cfg, "S -> S S | 'a'", &"a ".repeat(40));
        let left_branching: Vec<_> = (2..40).map(|end| Constituent::new("S", 0..end)).collect();
        assert_eq!(forest.narrowed(&left_branching, &[]).unwrap().count(), 1);
        let cancelled = Options::new().cancel(Arc::new(AtomicBool::new(true)));
        assert_eq!(forest.constituents(&cancelled).unwrap_err().kind(), ErrorKind::Cancelled);
    }

    #[test]
    fn the_forest_of_a_strategy_is_refused() {
        let grammar = Grammar::from_text("S -> S S | 'a'", Notation::Cfg).unwrap();
        let grammar = grammar.with_strategy(&Strategy::built_in("earley").unwrap()).unwrap();
        let error = grammar.parse("a a").unwrap().constituents(&Options::new()).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Invalid);
    }
}
