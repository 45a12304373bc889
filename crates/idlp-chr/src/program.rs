//! A compiled program.

use std::sync::Arc;

use idlp_source::prolog::Operators;
use idlp_source::{Citation, Citations, Diagnostic, Span};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;

use crate::builtin::{Builtin, Relation};
use crate::pattern::{Environment, Pattern};
use crate::{Foreign, Name, Term, Terms};

#[derive(Debug, Default)]
pub struct Program {
    /// The constants of its rules.
    pub(crate) terms: Terms,
    pub operators: Operators,
    pub(crate) predicates: Vec<Predicate>,
    pub(crate) by_name: ByName,
    pub rules: Vec<Rule>,
    /// The grammars that it says it cannot parse with.
    pub(crate) refusals: Vec<Refusal>,
    pub warnings: Vec<Diagnostic>,
    pub(crate) constituents: Vec<Constituent>,
    pub(crate) procedures: Procedures,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    EmptyRules,
    Cycles,
}

/// `:- constituent(Pattern, Category, From, To).`
#[derive(Debug)]
pub(crate) struct Constituent {
    pub pattern: Pattern,
    pub fields: [Pattern; 3],
    pub slots: usize,
}

/// A declared constraint, such as `edge/3`. A predicate with clauses is a *procedure*.
#[derive(Debug, Default)]
pub struct Predicate {
    pub name: String,
    pub arity: usize,
    /// It is a constituent or part of one. Other constraints only control the search.
    pub is_part: bool,
    /// Its first rule only removes duplicates, which the store can do.
    pub(crate) absorbs: bool,
    pub(crate) occurrences: Vec<Occurrence>,
    pub(crate) indexes: Vec<Index>,
}

#[derive(Debug)]
pub struct Rule {
    pub(crate) name: Option<String>,
    pub(crate) span: Span,
    /// As written, so the kept ones come first.
    pub(crate) heads: Vec<Head>,
    pub(crate) guard: Vec<Instruction>,
    pub(crate) body: Vec<Instruction>,
    pub(crate) slots: usize,
}

/// Goals, with the program's constants and procedures and any that they add.
#[derive(Debug)]
pub struct Query {
    pub(crate) terms: Terms,
    pub(crate) procedures: Procedures,
    pub(crate) body: Vec<Instruction>,
    /// By slot; an anonymous one has its number for a name.
    pub(crate) variables: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Owner {
    Program,
    Library,
}

/// The arity and the number of each constraint that has a name.
#[derive(Debug, Default)]
pub(crate) struct ByName(FxHashMap<String, Vec<(usize, usize)>>);

impl ByName {
    pub fn add(&mut self, name: &str, arity: usize, number: usize) {
        self.0.entry(name.to_owned()).or_default().push((arity, number));
    }

    pub fn find(&self, name: &str, arity: usize) -> Option<usize> {
        self.0.get(name)?.iter().find(|own| own.0 == arity).map(|own| own.1)
    }
}

/// The predicates that have Prolog clauses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Procedures {
    pub names: IndexSet<(Owner, String, usize)>,
    pub clauses: Vec<Arc<Vec<Clause>>>,
    pub has_meta_calls: bool,
    /// What `call/N` runs for each name and arity.
    pub callable: FxHashMap<(Name, usize), Clause>,
}

#[derive(Clone, Debug)]
pub(crate) struct Clause {
    pub head: Box<[Pattern]>,
    pub body: Vec<Instruction>,
    pub slots: usize,
}

#[derive(Debug)]
pub(crate) struct Head {
    pub predicate: usize,
    pub pattern: Pattern,
    pub is_removed: bool,
    pub is_passive: bool,
}

/// Guards, bodies and clauses compile to flat code, named after the WAM's where it is alike.
#[derive(Clone, Debug)]
pub(crate) struct Instruction {
    pub action: Action,
    /// Without one, a fault is shown at the goal that led here.
    pub span: Option<Span>,
    /// It stands in no control construct, so it holds in every solution.
    pub is_necessary: bool,
}

impl Instruction {
    /// One that the compiler adds.
    pub fn inner(action: Action) -> Self {
        Self { action, span: None, is_necessary: true }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Action {
    Post(usize, Pattern),
    Builtin(Builtin, Box<[Pattern]>),
    /// Calls a procedure.
    Call(usize, Box<[Pattern]>),
    /// A native list predicate, and the procedure for the modes that it lacks.
    Relation {
        relation: Relation,
        is_once: bool,
        arguments: Box<[Pattern]>,
        fallback: usize,
    },
    /// `call/N`
    MetaCall(Box<[Pattern]>),
    /// Leaves a choice point, from which backtracking goes on at that instruction.
    TryMeElse(usize),
    Jump(usize),
    /// Puts the number of choice points into a slot, for a later cut.
    GetLevel(u32),
    Cut(CutLevel),
    /// For `*->`: drops one choice point, and keeps the later ones.
    SoftCut(CutLevel),
    /// The three steps of `findall/3`.
    OpenBag,
    Collect(Pattern),
    CloseBag(Pattern),
    /// An unknown predicate in a clause.
    Undefined(Box<Diagnostic>),
    /// Keeps the values of the query's variables.
    Answer,
}

/// The number of choice points that a cut keeps.
#[derive(Clone, Copy, Debug)]
pub(crate) enum CutLevel {
    /// Those from before the clause, guard or body.
    Entry,
    /// Those at a [`Action::GetLevel`], and `kept` more.
    Marked { slot: u32, kept: usize },
}

/// A head that an active constraint tries, and the order in which the others are looked up.
#[derive(Debug)]
pub(crate) struct Occurrence {
    pub rule: usize,
    pub head: usize,
    pub partners: Vec<Lookup>,
}

#[derive(Debug)]
pub(crate) struct Lookup {
    pub head: usize,
    /// Among the indexes of the head's predicate.
    pub index: usize,
    /// The slots whose values are the key.
    pub key: Vec<u32>,
    /// The slots that matching this head fills.
    pub fills: Vec<u32>,
}

/// Holds the ground constraints that match a pattern, by the values of some of its slots.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Index {
    pub pattern: Pattern,
    pub slots: usize,
    pub key: Vec<u32>,
}

impl Rule {
    pub(crate) fn environment(&self) -> Environment {
        Environment::from_elem(Term::UNSET, self.slots)
    }

    pub(crate) fn is_propagation(&self) -> bool {
        self.heads.iter().all(|head| !head.is_removed)
    }
}

impl Program {
    pub fn cite(&self, rule: usize, citations: &Citations) -> Arc<Citation> {
        citations.get(rule, self.rules[rule].span, self.rules[rule].name.as_deref())
    }

    pub(crate) fn predicate(&self, name: &str, arity: usize) -> Option<usize> {
        self.by_name.find(name, arity)
    }

    pub fn declares_constituents(&self) -> bool {
        !self.constituents.is_empty()
    }

    /// Whether some rule compares categories as feature structures.
    pub(crate) fn unifies_categories(&self) -> bool {
        let clauses = self.procedures.clauses.iter().flat_map(|clauses| clauses.iter());
        let goals = self.rules.iter().flat_map(|rule| rule.guard.iter().chain(&rule.body));
        let mut goals = goals.chain(clauses.flat_map(|clause| &clause.body));
        goals.any(|goal| matches!(goal.action, Action::Builtin(Builtin::Foreign(foreign), _) if foreign != Foreign::MayPrecede))
    }
}
