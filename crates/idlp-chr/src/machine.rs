//! The execution stack of the refined semantics, on the heap.

use idlp_grammar::{Diagnostic, Span};
use idlp_store::{Exceeded, Label, Limits, NodeId, Statistics, Step, Store};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use crate::pattern::Environment;
use crate::program::Action;
use crate::search::{Activation, Match};
use crate::variables::Heap;
use crate::write::writeq_within;
use crate::{Firing, Host, Program, Query, Role, Rule, Term, Terms};

/// Why a run ended without a final store.
#[derive(Clone, Debug)]
pub enum Halt {
    /// This goal failed.
    Failed(Span),
    Error(Box<Diagnostic>),
    Exceeded(Exceeded),
}

impl Halt {
    /// An error that the machine will give the place of the current goal.
    pub fn error(message: impl Into<String>) -> Self {
        Self::Error(Box::new(Diagnostic::error(Span::default(), message)))
    }

    pub(crate) fn placed(mut self, span: Span) -> Self {
        if let Self::Error(error) = &mut self {
            error.span = span;
        }
        self
    }
}

impl From<Exceeded> for Halt {
    fn from(exceeded: Exceeded) -> Self {
        Self::Exceeded(exceeded)
    }
}

/// The store absorbs equal constraints, so one that may have copies has a serial number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Constraint {
    pub term: Term,
    pub predicate: u32,
    serial: u32,
}

/// The goals that a rule has yet to run.
#[derive(Debug)]
struct Body<'p> {
    rule: &'p Rule,
    /// `None` for the query.
    index: Option<usize>,
    next: usize,
    environment: Environment,
    heads: Match,
}

#[derive(Debug)]
enum Frame<'p> {
    Active(Activation),
    Body(Body<'p>),
}

const POSTED: u32 = u32::MAX;

pub struct Machine<'p, H> {
    pub host: H,
    pub(crate) program: &'p Program,
    pub(crate) heap: Heap,
    pub(crate) store: Store<Constraint>,
    /// By predicate: some constraint of it was posted with a variable.
    pub(crate) has_open: Vec<bool>,
    pub(crate) history: FxHashSet<(usize, Match)>,
    stack: Vec<Frame<'p>>,
    waiting: FxHashSet<(NodeId, u32)>,
    firings: Vec<u64>,
    serial: u32,
    trace: Option<&'p mut dyn FnMut(&str)>,
}

impl<'p, H: Host> Machine<'p, H> {
    /// `terms` are the program's, or an extension of them.
    pub fn new(program: &'p Program, terms: Terms, host: H, limits: &Limits) -> Self {
        let mut store = Store::default();
        store.reset(limits);
        Self {
            heap: Heap::new(terms),
            has_open: vec![false; program.predicates.len()],
            firings: vec![0; program.rules.len()],
            history: FxHashSet::default(),
            waiting: FxHashSet::default(),
            stack: Vec::new(),
            serial: 0,
            trace: None,
            program,
            store,
            host,
        }
    }

    /// Starts on a query; [`run`](Self::run) does the rest.
    pub fn with_query(program: &'p Program, query: &'p Query, host: H, limits: &Limits) -> Self {
        let mut machine = Self::new(program, query.terms.clone(), host, limits);
        let (rule, heads) = (&query.rule, Match::new());
        machine.stack.push(Frame::Body(Body {
            rule,
            index: None,
            next: 0,
            environment: rule.environment(),
            heads,
        }));
        machine
    }

    /// Reports each step as a line.
    pub fn trace(&mut self, trace: &'p mut dyn FnMut(&str)) {
        self.trace = Some(trace);
    }

    pub fn parts(&mut self) -> (&mut H, &mut Terms) {
        (&mut self.host, &mut self.heap.terms)
    }

    pub fn into_parts(self) -> (H, Terms) {
        (self.host, self.heap.terms)
    }

    /// Adds a constraint from outside, unless it is absorbed. [`run`](Self::run) activates it.
    pub fn post(&mut self, predicate: usize, term: Term) -> Result<Option<NodeId>, Halt> {
        self.insert(
            predicate,
            term,
            Step { label: Label { rule: POSTED, choice: 0 }, left: None, right: None },
        )
    }

    pub fn run(&mut self) -> Result<(), Halt> {
        while let Some(frame) = self.stack.pop() {
            match frame {
                Frame::Active(active) => self.activate(active)?,
                Frame::Body(body) => self.execute(body)?,
            }
            self.heap.work += 1;
            self.account()?;
        }
        Ok(())
    }

    #[inline]
    pub(crate) fn account(&mut self) -> Result<(), Exceeded> {
        if self.heap.work >= 256 {
            let own = size_of_val(&*self.stack) + (self.history.len() + self.waiting.len()) * 64;
            self.store.set_client_memory(own + self.heap.memory() + self.host.memory());
            self.store.spend(std::mem::take(&mut self.heap.work))?;
        }
        Ok(())
    }

    fn activate(&mut self, mut active: Activation) -> Result<(), Halt> {
        if self.store.is_removed(active.id) {
            return Ok(());
        }
        let Some((index, heads, environment)) = self.next_firing(&mut active)? else {
            return Ok(());
        };
        let rule = &self.program.rules[index];
        self.firings[index] += 1;
        match &rule.name {
            Some(name) => self.report(&format_args!("fire {name}"), &heads)?,
            None => self.report(&format_args!("fire rule {}", index + 1), &heads)?,
        }
        for (_, &id) in rule.heads.iter().zip(&heads).filter(|(head, _)| head.is_removed) {
            self.store.remove(id);
            self.report(&"  remove", &[id])?;
        }
        if !self.store.is_removed(active.id) {
            self.stack.push(Frame::Active(active));
        }
        self.execute(Body { rule, index: Some(index), next: 0, environment, heads })
    }

    /// Runs goals until one makes a constraint active.
    fn execute(&mut self, mut body: Body<'p>) -> Result<(), Halt> {
        while let Some(goal) = body.rule.body.get(body.next) {
            body.next += 1;
            let depth = self.stack.len();
            match &goal.action {
                Action::Post(predicate, pattern) => {
                    let term = pattern.build(&mut body.environment, &mut self.heap);
                    self.conclude(&body, *predicate, term)
                        .map_err(|halt| halt.placed(goal.span))?;
                }
                _ if self.tell(goal, &mut body.environment)? => self.wake()?,
                _ => return Err(Halt::Failed(goal.span)),
            }
            if self.stack.len() > depth {
                // A finished body is not kept, so recursion in the last goal needs no space.
                if body.next < body.rule.body.len() {
                    self.stack.insert(depth, Frame::Body(body));
                }
                break;
            }
        }
        Ok(())
    }

    fn conclude(&mut self, body: &Body, predicate: usize, term: Term) -> Result<(), Halt> {
        let conclusion = self.heap.resolve(term);
        if let (Role::Part, Some(rule)) = (self.program.predicates[predicate].role, body.index) {
            let head = |&id: &NodeId| (id, self.store[id].predicate as usize, self.store[id].term);
            let heads: SmallVec<[_; 4]> = body.heads.iter().map(head).collect();
            self.host.derive(
                Firing { rule, heads: &heads, predicate, conclusion },
                &mut self.heap.terms,
            )?;
        }
        let label = Label { rule: body.index.map_or(POSTED, |index| index as u32), choice: 0 };
        let step =
            Step { label, left: body.heads.first().copied(), right: body.heads.get(1).copied() };
        self.insert(predicate, conclusion, step).map(drop)
    }

    fn insert(&mut self, predicate: usize, term: Term, step: Step) -> Result<Option<NodeId>, Halt> {
        self.has_open[predicate] |= !self.heap.terms.is_ground(term);
        let absorbs = self.program.predicates[predicate].absorbs && !self.has_open[predicate];
        self.serial += u32::from(!absorbs);
        let constraint = Constraint {
            term,
            predicate: predicate as u32,
            serial: if absorbs { 0 } else { self.serial },
        };
        let id = self.store.post(constraint, step)?;
        if self.store.next_active().is_none() {
            self.report(&"absorb into", &[id])?;
            return Ok(None);
        }
        self.report(&"add", &[id])?;
        self.file(id, predicate, term);
        if !self.heap.terms.is_ground(term) {
            let variables = self.heap.variables(term);
            self.suspend(id, &variables);
        }
        // The store has done the work of the absorption rule's two heads.
        self.stack.push(Frame::Active(Activation::new(id, if absorbs { 2 } else { 0 })));
        Ok(Some(id))
    }

    fn suspend(&mut self, id: NodeId, variables: &[u32]) {
        self.heap.work += variables.len();
        for &variable in variables {
            if self.waiting.insert((id, variable)) {
                self.store.suspend(id, variable);
            }
        }
    }

    /// Reactivates the constraints whose variables were bound. As in SWI-Prolog, it goes variable
    /// by variable, then in the order of the declarations, then oldest first.
    fn wake(&mut self) -> Result<(), Exceeded> {
        let (mut order, mut seen) = (Vec::new(), FxHashSet::default());
        for pair in std::mem::take(&mut self.heap.touched) {
            pair.iter().for_each(|&variable| self.store.wake(variable));
            let mut woken: Vec<_> = std::iter::from_fn(|| self.store.next_active()).collect();
            if woken.is_empty() {
                continue;
            }
            woken.sort_unstable_by_key(|&id| (self.store[id].predicate, id.0));
            let value = self.heap.terms.variable(pair[0]);
            let heirs = self.heap.variables(value);
            for id in woken {
                pair.iter().for_each(|&variable| _ = self.waiting.remove(&(id, variable)));
                self.suspend(id, &heirs);
                if seen.insert(id) {
                    self.report(&"wake", &[id])?;
                    order.push(id);
                }
            }
        }
        self.stack.extend(order.into_iter().rev().map(|id| Frame::Active(Activation::new(id, 0))));
        Ok(())
    }

    #[inline]
    fn report(&mut self, event: &dyn std::fmt::Display, ids: &[NodeId]) -> Result<(), Exceeded> {
        if self.trace.is_some() {
            let mut line = format!("{event}:");
            for (index, &id) in ids.iter().enumerate() {
                let comma = if index == 0 { "" } else { "," };
                line += &format!("{comma} #{} {}", id.0, self.text(id, line.len())?);
            }
            self.trace.iter_mut().for_each(|trace| trace(&line));
        }
        Ok(())
    }

    /// The constraints in the store, oldest first, each with its predicate.
    pub fn constraints(&self) -> impl Iterator<Item = (NodeId, usize)> {
        self.store.iter().map(|(id, constraint)| (id, constraint.predicate as usize))
    }

    pub fn term(&self, id: NodeId) -> Term {
        self.store[id].term
    }

    /// As `writeq` prints it, within the limits: a small term that shares its parts can take long
    /// to write. `held` bytes are already in use.
    pub fn text(&mut self, id: NodeId, held: usize) -> Result<String, Exceeded> {
        let term = self.heap.resolve(self.store[id].term);
        let held = held + self.heap.memory();
        writeq_within(&self.heap.terms, &self.program.operators, &self.host, term, |bytes| {
            self.store.set_client_memory(held + bytes);
            self.store.spend(1)
        })
    }

    /// The text of each constraint in the store, oldest first. It counts against the limits.
    pub fn final_store(&mut self) -> Result<Vec<String>, Halt> {
        let ids: Vec<_> = self.constraints().map(|(id, _)| id).collect();
        let (mut lines, mut bytes) = (Vec::with_capacity(ids.len()), 0);
        for id in ids {
            let line = self.text(id, bytes)?;
            bytes += line.len();
            self.store.set_client_memory(bytes + self.heap.memory());
            self.store.spend(line.len())?;
            lines.push(line);
        }
        Ok(lines)
    }

    /// The rule that posted a constraint, and its first two heads.
    pub fn origin(&self, id: NodeId) -> (Option<usize>, [Option<NodeId>; 2]) {
        let Step { label, left, right } = self.store.first_step(id);
        ((label.rule != POSTED).then_some(label.rule as usize), [left, right])
    }

    /// The category, start and end of a term that the program declares a constituent.
    pub fn constituent(&mut self, term: Term) -> Option<[Term; 3]> {
        self.program.constituent(term, &mut self.heap)
    }

    pub fn busiest_rule(&self) -> Option<usize> {
        (0..self.firings.len())
            .rev()
            .max_by_key(|&rule| self.firings[rule])
            .filter(|&rule| self.firings[rule] > 0)
    }

    pub fn statistics(&self) -> Statistics {
        self.store.statistics().with("firings", self.firings.iter().sum())
    }
}
