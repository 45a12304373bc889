//! Toy grammars: the tests' own model of the grammar language, over one fixed type hierarchy.
//! `Display` gives the `.idlp` text.

use std::fmt;

/// `p` and `q` lack a greatest lower bound. `A` and `B` unify to `AB`, which brings a constraint of its own.
const TYPES: &str = "\
type val = p | q | r
type pq < p, q
type qp < p, q
type box [V=val]
type pbox < box [V=p]
type cat = S | X | Y | lex | C [F=val, G=val, H=box]
type lex = A | B
type AB < A, B [F=?v, G=?v]
";

/// Each type of [`TYPES`] with its direct supertypes.
pub const HIERARCHY: [(&str, &[&str]); 17] = [
    ("val", &[]),
    ("p", &["val"]),
    ("q", &["val"]),
    ("r", &["val"]),
    ("pq", &["p", "q"]),
    ("qp", &["p", "q"]),
    ("box", &[]),
    ("pbox", &["box"]),
    ("cat", &[]),
    ("S", &["cat"]),
    ("X", &["cat"]),
    ("Y", &["cat"]),
    ("lex", &["cat"]),
    ("C", &["cat"]),
    ("A", &["lex"]),
    ("B", &["lex"]),
    ("AB", &["A", "B"]),
];

pub const WORDS: [&str; 3] = ["a", "b", "c"];

/// Every sentence of at most this length, the empty one included, shortest first.
pub fn sentences(max_length: usize) -> Vec<Vec<&'static str>> {
    let mut all = vec![Vec::new()];
    let mut next = 0;
    while all[next].len() < max_length {
        let prefix = all[next].clone();
        all.extend(WORDS.map(|word| [&prefix[..], &[word]].concat()));
        next += 1;
    }
    all
}

/// Every path of a category.
pub const PATHS: [&str; 5] = ["", "F", "G", "H", "H.V"];

#[derive(Clone)]
pub struct Grammar {
    pub start: Category,
    pub rules: Vec<Rule>,
    pub precedences: Vec<Precedence>,
}

#[derive(Clone, Debug)]
pub struct Category {
    pub name: &'static str,
    /// A path may be given twice.
    pub features: Vec<(&'static str, Value)>,
}

#[derive(Clone, Copy, Debug)]
pub enum Value {
    /// A name, or a disjunction such as `p|r`.
    Type(&'static str),
    Variable(char),
}

#[derive(Clone, Debug)]
pub enum Symbol {
    Category(Category),
    Word(&'static str),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Occurrence {
    Once,
    Optional,
    Star,
    Plus,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub mother: Category,
    pub daughters: Vec<(Symbol, Occurrence)>,
    /// Never set with fewer than two daughters.
    pub ordered: bool,
    pub conditions: Vec<Formula>,
}

#[derive(Clone, Debug)]
pub enum Formula {
    Literal(Symbol),
    Not(Box<Formula>),
    And(Box<[Formula; 2]>),
    Or(Box<[Formula; 2]>),
    Implies(Box<[Formula; 2]>),
}

#[derive(Clone, Debug)]
pub struct Precedence {
    pub before: Symbol,
    pub after: Symbol,
    pub scope: Option<Category>,
}

impl Category {
    pub fn variables(&self) -> impl Iterator<Item = char> {
        self.features.iter().filter_map(|(_, value)| match value {
            Value::Variable(name) => Some(*name),
            Value::Type(_) => None,
        })
    }
}

impl Symbol {
    pub fn category(&self) -> Option<&Category> {
        match self {
            Symbol::Category(category) => Some(category),
            Symbol::Word(_) => None,
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Symbol::Category(category) => category.name,
            Symbol::Word(word) => word,
        }
    }
}

impl Occurrence {
    pub fn is_required(self) -> bool {
        matches!(self, Occurrence::Once | Occurrence::Plus)
    }

    pub fn repeats(self) -> bool {
        matches!(self, Occurrence::Star | Occurrence::Plus)
    }
}

impl Rule {
    /// The mother, then the daughters that are not words.
    pub fn categories(&self) -> impl Iterator<Item = &Category> {
        std::iter::once(&self.mother)
            .chain(self.daughters.iter().filter_map(|(symbol, _)| symbol.category()))
    }

    /// Whether the variable stands in more than one of the rule's descriptions.
    pub fn shares(&self, variable: char) -> bool {
        self.categories()
            .filter(|category| category.variables().any(|name| name == variable))
            .count()
            > 1
    }
}

fn join(items: impl Iterator<Item = impl ToString>, separator: &str) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(separator)
}

impl fmt::Display for Category {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let features = self.features.iter().map(|(path, value)| match value {
            Value::Type(name) => format!("{path}={name}"),
            Value::Variable(name) => format!("{path}=?{name}"),
        });
        match (self.name, join(features, ", ")) {
            (name, features) if features.is_empty() => f.write_str(name),
            // The features imply this type.
            ("cat", features) => write!(f, "[{features}]"),
            (name, features) => write!(f, "{name}[{features}]"),
        }
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Symbol::Category(category) => category.fmt(f),
            Symbol::Word(word) => write!(f, "\"{word}\""),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Formula::Literal(symbol) => symbol.fmt(f),
            Formula::Not(inner) => write!(f, "(not {inner})"),
            Formula::And(both) => write!(f, "({} and {})", both[0], both[1]),
            Formula::Or(both) => write!(f, "({} or {})", both[0], both[1]),
            Formula::Implies(both) => write!(f, "({} => {})", both[0], both[1]),
        }
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let daughters = self.daughters.iter().map(|(symbol, occurrence)| match occurrence {
            Occurrence::Once => symbol.to_string(),
            Occurrence::Optional => format!("({symbol})"),
            Occurrence::Star => format!("{symbol}*"),
            Occurrence::Plus => format!("{symbol}+"),
        });
        let daughters = join(daughters, if self.ordered { " " } else { ", " });
        write!(f, "{} -> {}", self.mother, if daughters.is_empty() { "\"\"" } else { &daughters })?;
        if !self.conditions.is_empty() {
            write!(f, " where {}", join(self.conditions.iter(), ", "))?;
        }
        Ok(())
    }
}

impl fmt::Display for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{TYPES}start {}", self.start)?;
        for rule in &self.rules {
            writeln!(f, "{rule}")?;
        }
        for Precedence { before, after, scope } in &self.precedences {
            let scope = scope.as_ref().map(|scope| format!(" in {scope}")).unwrap_or_default();
            writeln!(f, "lp {before} < {after}{scope}")?;
        }
        Ok(())
    }
}

/// A failing case is shown as text that can be pasted into a file.
impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}
