//! The input of every parser: a finite automaton over tokens. A sentence is one with a single path.

mod draft;
mod matching;
pub mod openfst;
mod pattern;
mod read_pattern;
mod splitting;

pub use self::draft::{Draft, Unusable};
pub use self::matching::{Match, TooManyPaths};
pub use self::pattern::{Pattern, States};

/// What an arc reads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reads {
    Token(String),
    /// Any one token but these, which are sorted.
    AnyBut(Vec<String>),
}

impl Reads {
    pub const ANY: Self = Self::AnyBut(Vec::new());

    pub fn takes(&self, token: &str) -> bool {
        match self {
            Self::Token(own) => own == token,
            Self::AnyBut(others) => others.binary_search_by(|other| (**other).cmp(token)).is_err(),
        }
    }

    pub fn token(&self) -> Option<&str> {
        match self {
            Self::Token(token) => Some(token),
            Self::AnyBut(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Arc {
    pub from: u32,
    pub to: u32,
    pub reads: Reads,
    /// A negative natural logarithm.
    pub cost: f64,
}

/// An acceptor whose states are the parser's positions. Paths start at 0, which no arc enters.
///
/// Every arc reads a token. So a path is at just one state between two tokens, and an empty
/// phrase has just one place in it. Arcs lead to higher states, unless there is a cycle.
#[derive(Clone, Debug)]
pub struct Lattice {
    /// Sorted by `from`.
    arcs: Vec<Arc>,
    /// The ways for a path to end, each a state and a cost, sorted by state.
    endings: Vec<(u32, f64)>,
    states: u32,
    /// By arc of a sentence, if known: the characters of the text that it was read from.
    offsets: Option<Vec<[usize; 2]>>,
}

/// What the numbers of states say of their order on a path. It holds the lowest state that a cycle
/// leads back to: from there on they say nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sequence(u32);

impl Sequence {
    /// Of an input without cycles.
    pub const STRICT: Self = Self(u32::MAX);

    /// False only if no path, not even an empty one, leads from the one state to the other.
    #[inline]
    pub fn may_lead(self, from: u32, to: u32) -> bool {
        from.min(self.0) <= to
    }

    /// No state before this one is on a cycle.
    pub fn first_on_cycle(self) -> u32 {
        self.0
    }
}

impl Lattice {
    pub fn sentence(tokens: &[String]) -> Self {
        let arc = |(token, from): (&String, u32)| Arc {
            from,
            to: from + 1,
            reads: Reads::Token(token.clone()),
            cost: 0.0,
        };
        Self::forward(tokens.iter().zip(0..).map(arc).collect(), tokens.len() as u32)
    }

    /// The arcs are sorted by `from`, and lead to higher states. Paths end at `last`.
    pub fn forward(arcs: Vec<Arc>, last: u32) -> Self {
        Self { arcs, endings: vec![(last, 0.0)], states: last + 1, offsets: None }
    }

    /// Says for each token of a sentence where in the text it starts and ends.
    pub fn with_offsets(self, offsets: Option<Vec<[usize; 2]>>) -> Self {
        Self { offsets, ..self }
    }

    /// In characters. By default the tokens stand in a row, with a blank after each.
    pub fn offsets(&self) -> Vec<[usize; 2]> {
        let place = |next: &mut usize, token: &str| {
            let start = std::mem::replace(next, *next + token.chars().count() + 1);
            Some([start, *next - 1])
        };
        self.offsets.clone().unwrap_or_else(|| self.tokens().scan(0, place).collect())
    }

    /// All the strings that begin with these tokens: the last state has a loop for every token.
    pub fn prefix(tokens: &[String]) -> Self {
        let mut lattice = Self::sentence(tokens);
        if tokens.is_empty() {
            lattice.arcs.push(Arc { from: 0, to: 1, reads: Reads::ANY, cost: 0.0 });
            lattice.endings.push((1, 0.0));
            lattice.states = 2;
        }
        let last = lattice.states - 1;
        lattice.arcs.push(Arc { from: last, to: last, reads: Reads::ANY, cost: 0.0 });
        lattice
    }

    pub fn states(&self) -> u32 {
        self.states
    }

    pub fn arcs(&self) -> &[Arc] {
        &self.arcs
    }

    pub fn arcs_from(&self, state: u32) -> impl Iterator<Item = &Arc> {
        let first = self.arcs.partition_point(|arc| arc.from < state);
        self.arcs[first..].iter().take_while(move |arc| arc.from == state)
    }

    /// The cost of each way to end at a state. There may be several, where there were epsilon arcs.
    pub fn endings(&self, state: u32) -> impl Iterator<Item = f64> {
        let first = self.endings.partition_point(|ending| ending.0 < state);
        self.endings[first..].iter().take_while(move |ending| ending.0 == state).map(|e| e.1)
    }

    pub fn is_final(&self, state: u32) -> bool {
        self.endings(state).next().is_some()
    }

    pub fn sequence(&self) -> Sequence {
        let backward = self.arcs.iter().filter(|arc| arc.to <= arc.from);
        backward.map(|arc| Sequence(arc.to)).min().unwrap_or(Sequence::STRICT)
    }

    pub fn has_wildcard(&self) -> bool {
        self.arcs.iter().any(|arc| arc.reads.token().is_none())
    }

    pub fn has_costs(&self) -> bool {
        self.arcs.iter().any(|arc| arc.cost != 0.0) || self.endings.iter().any(|end| end.1 != 0.0)
    }

    /// The tokens that the arcs name.
    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.arcs.iter().filter_map(|arc| arc.reads.token())
    }

    /// Whether it is one path of named tokens, at no cost.
    pub fn is_sentence(&self) -> bool {
        let is_link = |(arc, at): (&Arc, u32)| (arc.from, arc.to) == (at, at + 1);
        self.endings == [(self.arcs.len() as u32, 0.0)]
            && self.arcs.iter().zip(0..).all(is_link)
            && !self.has_wildcard()
            && !self.has_costs()
    }
}
