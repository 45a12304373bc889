//! A phrase-structure grammar as it was written, with its names resolved and its aliases
//! expanded. Every reader of such a grammar yields this.

mod domains;
mod gpsg;
mod group;
mod labels;
mod lexicon;
mod occurrence;

use idlp_fs::{Feature, TypeId, Vocabulary};
use idlp_source::Span;
use smallvec::SmallVec;

pub use self::domains::{Comparison, FixedPosition, Placement, Side};
pub use self::gpsg::{
    Expansion, FeatureDefault, FootFeature, Gpsg, HeadFeature, History, Metarule, Principle,
    RulePattern,
};
pub use self::group::Group;
pub use self::labels::{Labels, Shown};
pub use self::lexicon::{LexicalRule, Lexicon, Origin, Spelling, Split, Stem, TokenPattern};
pub use self::occurrence::Occurrence;
pub use crate::Formula;

#[derive(Clone, Debug, Default)]
pub struct Grammar {
    /// Words are interned here too, as strings.
    pub vocabulary: Vocabulary,
    /// Statements about one type add up, and the built-in types need none. A grammar without
    /// any is untyped: each name is a type of its own, and any feature may stand anywhere.
    pub types: Vec<TypeDeclaration>,
    pub rules: Vec<Rule>,
    /// `None` stands for the type of the first rule's mother.
    pub start: Option<Description>,
    /// `start` is only a copy of the first rule's mother, as is the custom of the notation.
    pub start_is_first_mother: bool,
    /// A root may unify with one of these instead.
    pub other_starts: Vec<Description>,
    /// The features in a start category imply no types.
    pub has_literal_starts: bool,
    pub precedences: Vec<Precedence>,
    pub fixed_positions: Vec<FixedPosition>,
    pub fcrs: Vec<Fcr>,
    /// Compiling rewrites the rules by these, and takes them out.
    pub gpsg: Gpsg,
    pub lexicon: Lexicon,
    /// Features that a mother loses once its rule is complete.
    pub deleted: Vec<Feature>,
    pub identity: Identity,
    pub labels: Labels,
}

impl Grammar {
    /// The place of a [`Mark`], if there is any.
    pub fn first_mark(&self) -> Option<Span> {
        self.descriptions().find(|each| each.marks().next().is_some()).map(|each| each.span)
    }

    /// Whether an LP statement speaks of the head.
    pub fn orders_heads(&self) -> bool {
        self.precedences.iter().any(|lp| lp.before.has(Mark::Head) || lp.after.has(Mark::Head))
            || self.fixed_positions.iter().any(|position| position.element.has(Mark::Head))
    }

    /// Every description in every statement.
    pub fn descriptions(&self) -> impl Iterator<Item = &Description> {
        let conditions = self.rules.iter().flat_map(|rule| &rule.conditions);
        let precedences = self.precedences.iter();
        (self.types.iter().map(|declaration| &declaration.constraint))
            .chain(self.rules.iter().flat_map(Rule::categories))
            .chain(conditions.flat_map(|condition| condition.formula.literals()))
            .chain(precedences.flat_map(|lp| [&lp.before, &lp.after].into_iter().chain(&lp.scope)))
            .chain(
                self.fcrs
                    .iter()
                    .flat_map(|fcr| std::iter::once(&fcr.condition).chain(&fcr.consequence)),
            )
            .chain(self.domain_descriptions())
            .chain(self.gpsg.descriptions())
            .chain(self.lexicon.descriptions())
            .chain(&self.start)
    }
}

/// When two rule applications over the same daughters are one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Identity {
    /// When the rules say the same.
    #[default]
    Rule,
    /// When the rules are written alike once their variables are filled in, as in NLTK.
    Instance,
    /// Never: rules that say the same are told apart by their names, as in TDL.
    Name,
}

#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub ty: TypeId,
    pub supertypes: Vec<TypeId>,
    /// Its variables are local to it. The first feature of each path is declared by `ty`.
    pub constraint: Description,
    /// The type's name.
    pub span: Span,
}

/// A variable, numbered from 0 within its statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Variable(pub u32);

pub type Path = SmallVec<[Feature; 4]>;

/// A category of a context-free grammar has just one.
pub type Equations = SmallVec<[Equation; 1]>;

/// A conjunction of path equations, as in PATR-II: `NP[AGR.NUM=?n]` is `<> = NP` and
/// `<AGR NUM> = ?n`.
#[derive(Clone, Debug, Default)]
pub struct Description {
    pub equations: Equations,
    pub span: Span,
}

impl Description {
    pub fn marks(&self) -> impl Iterator<Item = (&Path, Mark)> {
        self.equations.iter().filter_map(|equation| match equation.value {
            Value::Mark(mark) => Some((&equation.path, mark)),
            _ => None,
        })
    }

    /// The first type that it names for the category itself.
    pub fn root_type(&self) -> Option<TypeId> {
        self.equations.iter().find_map(|equation| match equation.value {
            Value::Type(ty) if equation.path.is_empty() => Some(ty),
            _ => None,
        })
    }

    /// Whether it has a value at this path, within it, or at a feature on the way to it.
    pub fn mentions(&self, path: &[Feature]) -> bool {
        let own = self.equations.iter().map(|equation| &equation.path);
        own.filter(|own| !own.is_empty()).any(|own| own.starts_with(path) || path.starts_with(own))
    }

    /// Only the type that it starts with, if any.
    pub(crate) fn first_type(&self) -> Self {
        let is_type =
            |each: &&Equation| each.path.is_empty() && matches!(each.value, Value::Type(_));
        Self {
            equations: self.equations.iter().take(1).filter(is_type).cloned().collect(),
            ..*self
        }
    }

    pub fn has(&self, mark: Mark) -> bool {
        self.marks().any(|(_, own)| own == mark)
    }

    /// The `?a` of each `?a*`.
    pub fn series(&self) -> impl Iterator<Item = Variable> {
        self.equations.iter().filter_map(|equation| match equation.value {
            Value::Series(variable) => Some(variable),
            _ => None,
        })
    }

    pub fn variables(&self) -> impl Iterator<Item = Variable> {
        self.equations.iter().filter_map(|equation| match equation.value {
            Value::Variable(variable) => Some(variable),
            _ => None,
        })
    }
}

#[derive(Clone, Debug)]
pub struct Equation {
    pub path: Path,
    pub value: Value,
    /// The value as it was written.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Type(TypeId),
    /// `a|b`
    AnyOf(Box<[TypeId]>),
    /// `not a`, `not (a|b)`
    Not(Box<[TypeId]>),
    Variable(Variable),
    /// `?a*`, in a hole of the mother's term: the items of `?a` from left to right.
    Series(Variable),
    /// `?a` in a daughter of a rule that has `?a*`. It shares nothing.
    Item(Variable),
    Mark(Mark),
}

/// What a description says beyond its feature structure. Unification passes over it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Mark {
    /// `[F]`
    Specified,
    /// `[not F]`
    Unspecified,
    /// `^` in an LP statement.
    Head,
    /// `^^` on a daughter.
    Conjunct,
}

impl Value {
    /// The one type or the several that it may be. None for any other kind of value.
    pub fn types(&self) -> &[TypeId] {
        match self {
            Self::Type(ty) => std::slice::from_ref(ty),
            Self::AnyOf(types) => types,
            _ => &[],
        }
    }

    pub fn is_term(&self) -> bool {
        matches!(self, Self::Type(ty) if ty.is_term())
    }

    /// A term with variables. They stand in a list under [`Feature::ARGUMENTS`].
    pub fn is_open_term(&self) -> bool {
        matches!(self, Self::Type(ty) if ty.is_open_term())
    }
}

/// One alternative of a rule statement.
#[derive(Clone, Debug, Default)]
pub struct Rule {
    pub label: Option<String>,
    pub mother: Description,
    /// None at all for an empty rule.
    pub daughters: Vec<Daughter>,
    /// The daughters stand as written and LP statements do not apply. False for an ID rule.
    pub ordered: bool,
    /// For an ordered rule with groups: its whole right side, which has each daughter once, in order.
    pub group: Option<Group>,
    /// The chart's inference rules never open it: whoever made it applies it.
    pub is_external: bool,
    /// Its mother is expanded only when the rule is applied, and the tables know just its first
    /// type. Whoever made it has seen that the mother is satisfiable, and shares no variable.
    pub is_deferred: bool,
    /// The formulas after `where`.
    pub conditions: Vec<Condition>,
    /// The comparisons after `where`.
    pub comparisons: Vec<Comparison>,
    /// Indexed by [`Variable`].
    pub variables: Vec<VariableName>,
    /// Its weight, which may be above 1. In compiled tables every rule has one, or none has.
    pub probability: Option<f64>,
    /// From the rule's start (a later alternative: from its own) to the alternative's end.
    pub span: Span,
    /// `None` unless metarules derived it.
    pub history: Option<Box<History>>,
    /// `None` unless it is an entry from a table or from lexical rules.
    pub origin: Option<Box<Origin>>,
}

impl Rule {
    /// Takes a right side over the daughters, and gives them the occurrences that follow from it.
    pub fn set_group(&mut self, group: Group) {
        for (daughter, occurrence) in self.daughters.iter_mut().zip(group.occurrences()) {
            daughter.occurrence = occurrence;
        }
        self.group = if group.is_flat() { None } else { Some(group) };
    }

    /// The mother, and the daughters that are not words.
    pub fn categories(&self) -> impl Iterator<Item = &Description> {
        std::iter::once(&self.mother).chain(self.daughters.iter().filter_map(Daughter::category))
    }
}

#[derive(Clone, Debug)]
pub struct VariableName {
    /// Without the `?`.
    pub name: Box<str>,
    /// The reader made it up (for a tag, or for a variable of an alias).
    pub implicit: bool,
}

#[derive(Clone, Debug)]
pub struct Daughter {
    pub content: Content,
    /// In the whole rule, so both daughters of `("," NP)*` have a star.
    pub occurrence: Occurrence,
    /// Marked with `^`.
    pub head: bool,
    pub placement: Placement,
    pub span: Span,
}

impl Daughter {
    /// One that stands once, and has no `^`, `~` or number.
    pub fn plain(content: Content, span: Span) -> Self {
        let (occurrence, placement) = (Occurrence::Once, Placement::default());
        Self { content, occurrence, head: false, placement, span }
    }

    pub fn category(&self) -> Option<&Description> {
        match &self.content {
            Content::Category(description) => Some(description),
            Content::Word(_) | Content::Unmatchable(_) => None,
        }
    }
}

#[derive(Clone, Debug)]
pub enum Content {
    Category(Description),
    /// A string in normal form C: one token, or several with single spaces between them. In an
    /// ordered rule a required string is split into a daughter for each token. Or the word of a
    /// [`TokenPattern`].
    Word(TypeId),
    /// A word that no token can be, such as NLTK's `''`.
    Unmatchable(TypeId),
}

/// One formula after `where`.
#[derive(Clone, Debug)]
pub struct Condition {
    /// A literal has no variables. One that is a string alone stands for that word.
    pub formula: Formula<Description>,
    pub span: Span,
}

/// `lp before < after in scope`. A statement with a chain or with braces gives one of these for
/// each pair of neighbours. No description has variables; a string alone stands for that word.
#[derive(Clone, Debug)]
pub struct Precedence {
    pub before: Description,
    pub after: Description,
    /// `<<`, which also says `<`.
    pub is_immediate: bool,
    pub scope: Option<Description>,
    /// The whole statement.
    pub span: Span,
}

/// A feature co-occurrence restriction: `fcr condition => consequence`.
#[derive(Clone, Debug)]
pub struct Fcr {
    /// It has no variables.
    pub condition: Description,
    /// `None` for `fail`.
    pub consequence: Option<Description>,
    pub span: Span,
}
