//! The mapping machine: each rule in turn rewrites the lattice until it changes nothing more.

use idlp_fs::{Structure, Unifier};
use idlp_store::{Exceeded, Limits, Meter};
use rustc_hash::FxHashSet;

use super::graph::{Edge, Graph};
use super::position::Extent;
use super::rule::MappingRule;

/// A rule may apply this often, and [`PER_EDGE`] times more for each edge that it starts with.
const APPLICATIONS: usize = 1000;
const PER_EDGE: usize = 20;

/// A limit that was met before or in the chart.
#[derive(Clone, Copy, Debug)]
pub struct Halt {
    pub exceeded: Exceeded,
    /// The instance of the mapping rule that was at work, if one was.
    pub instance: Option<usize>,
}

impl From<Exceeded> for Halt {
    fn from(exceeded: Exceeded) -> Self {
        Self { exceeded, instance: None }
    }
}

pub(crate) fn apply(
    rules: &[MappingRule],
    graph: &mut Graph,
    unifier: &mut Unifier,
    limits: &Limits,
) -> Result<(), Halt> {
    let meter = &mut Meter::new(limits);
    for rule in rules {
        let (candidates, tried) = (vec![Vec::new(); rule.arguments()], FxHashSet::default());
        let run = Run { rule, graph, unifier, meter, candidates, seen: 0, tried, memory: 0 };
        run.until_at_rest().map_err(|exceeded| Halt { exceeded, instance: Some(rule.instance) })?;
    }
    Ok(())
}

/// One rule at work.
struct Run<'a> {
    rule: &'a MappingRule,
    graph: &'a mut Graph,
    unifier: &'a mut Unifier,
    meter: &'a mut Meter,
    /// By argument, those of the first `seen` edges that it may take, the oldest first.
    candidates: Vec<Vec<usize>>,
    seen: usize,
    /// Edges never change, so no match is tried twice.
    tried: FxHashSet<Vec<usize>>,
    memory: usize,
}

impl Run<'_> {
    fn until_at_rest(mut self) -> Result<(), Exceeded> {
        let most = APPLICATIONS + PER_EDGE * self.graph.present().count();
        for _ in 0..=most {
            self.update_candidates()?;
            if !self.apply_once()? {
                return Ok(());
            }
        }
        Err(Exceeded::Other(most, "applications without coming to rest"))
    }

    fn spend(&mut self, work: usize) -> Result<(), Exceeded> {
        self.meter.spend(work, || self.memory + self.unifier.signature.memory())
    }

    fn update_candidates(&mut self) -> Result<(), Exceeded> {
        for (argument, candidates) in self.candidates.iter_mut().enumerate() {
            candidates.retain(|&edge| !self.graph.edges[edge].is_removed);
            for (number, edge) in self.graph.edges.iter().enumerate().skip(self.seen) {
                if !edge.is_removed
                    && self.rule.may_take(&self.unifier.signature, argument, &edge.structure)?
                {
                    candidates.push(number);
                }
            }
        }
        let before = std::mem::replace(&mut self.seen, self.graph.edges.len());
        self.spend(self.seen - before)
    }

    /// Searches depth first for the oldest match that changes the lattice.
    fn apply_once(&mut self) -> Result<bool, Exceeded> {
        if self.candidates.is_empty() || self.candidates.iter().any(Vec::is_empty) {
            return Ok(false);
        }
        // For each argument so far, the place of its next candidate.
        let mut cursors = vec![0];
        let (mut edges, mut extents) = (Vec::new(), Vec::new());
        while let Some(argument) = cursors.len().checked_sub(1) {
            self.spend(1)?;
            let Some(&number) = self.candidates[argument].get(cursors[argument]) else {
                cursors.pop();
                continue;
            };
            cursors[argument] += 1;
            edges.truncate(argument);
            extents.truncate(argument);
            edges.push(number);
            extents.push([self.graph.edges[number].start, self.graph.edges[number].end]);
            if edges[..argument].contains(&number)
                || !self.rule.position.allows(self.graph, &extents)
            {
                continue;
            }
            if edges.len() < self.candidates.len() {
                cursors.push(0);
            } else if !self.tried.contains(&edges) && self.try_match(&edges, &extents)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether the match has changed the lattice.
    fn try_match(&mut self, edges: &[usize], extents: &[Extent]) -> Result<bool, Exceeded> {
        self.tried.insert(edges.to_vec());
        self.memory += size_of_val(edges) + 48;
        let matched: Vec<_> = edges.iter().map(|&number| &self.graph.edges[number]).collect();
        let work = matched.iter().map(|edge| edge.structure.node_count()).sum();
        let outputs = self.rule.outputs(self.unifier, &matched)?;
        self.spend(work)?;
        let Some(outputs) = outputs else { return Ok(false) };
        self.memory += outputs.iter().map(Structure::memory).sum::<usize>();
        let places = self.rule.position.place(self.graph, extents, self.rule.arity);
        let (mut inputs, before) = (edges[..self.rule.arity.inputs].to_vec(), self.seen);
        for (output, [start, end]) in outputs.into_iter().zip(places) {
            let is_equal =
                |edge: &Edge| [edge.start, edge.end] == [start, end] && edge.structure == output;
            let equal = self.graph.present().find(|(_, edge)| is_equal(edge)).map(|found| found.0);
            match equal {
                Some(number) => inputs.retain(|&input| input != number),
                None if self.graph.rank(start) < self.graph.rank(end) => {
                    self.graph.add(start, end, output);
                }
                // An output that would end before it starts can be part of no path.
                None => {}
            }
        }
        for &input in &inputs {
            self.graph.edges[input].is_removed = true;
        }
        Ok(!inputs.is_empty() || self.graph.edges.len() > before)
    }
}
