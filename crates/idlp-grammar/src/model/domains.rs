//! What a grammar says about word-order domains.

use idlp_source::Span;

use super::{Description, Grammar, Rule};

/// How a daughter takes part in the domain of its mother. Daughters that differ in this do not
/// say the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Placement {
    /// Marked with `~`. A word never is.
    pub is_liberated: bool,
    /// The k by which a comparison names it. It stays when metarules move the daughter, and
    /// daughters that they split off a repeated one all have it.
    pub number: Option<u32>,
}

/// `before < after`, after `where`. At least one side is a daughter.
#[derive(Clone, Debug)]
pub struct Comparison {
    pub before: Side,
    pub after: Side,
    /// `<<`
    pub is_immediate: bool,
    pub span: Span,
}

impl Comparison {
    pub fn sides(&self) -> [&Side; 2] {
        [&self.before, &self.after]
    }

    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        self.sides().into_iter().filter_map(|side| match side {
            Side::Daughter(number) => Some(*number),
            Side::Others(_) => None,
        })
    }

    pub fn description(&self) -> Option<&Description> {
        self.sides().into_iter().find_map(|side| match side {
            Side::Daughter(_) => None,
            Side::Others(description) => Some(description),
        })
    }
}

#[derive(Clone, Debug)]
pub enum Side {
    /// The elements that the daughters with this [`Placement::number`] bring.
    Daughter(u32),
    /// The other elements that this subsumes. It has no variables.
    Others(Description),
}

/// `lp element at place in scope`, for one member of any braces.
#[derive(Clone, Debug)]
pub struct FixedPosition {
    pub element: Description,
    /// 1 is the first, and -1 the last. Never 0.
    pub place: i32,
    pub scope: Option<Description>,
    /// The whole statement.
    pub span: Span,
}

impl Rule {
    pub(crate) fn domain_device(&self) -> Option<(&'static str, Span)> {
        let liberated = self.daughters.iter().find(|daughter| daughter.placement.is_liberated);
        (liberated.map(|daughter| ("a liberated daughter (`~`)", daughter.span)))
            .or(self.comparisons.first().map(|first| ("a comparison after `where`", first.span)))
    }

    /// Drops each comparison that has lost a daughter, and each number that is no longer used.
    pub fn drop_idle_comparisons(&mut self) {
        let Self { daughters, comparisons, .. } = self;
        let is_borne = |number| daughters.iter().any(|d| d.placement.number == Some(number));
        comparisons.retain(|comparison| comparison.numbers().all(is_borne));
        for daughter in daughters {
            let is_used =
                |n: &u32| comparisons.iter().flat_map(Comparison::numbers).any(|k| k == *n);
            daughter.placement.number = daughter.placement.number.filter(is_used);
        }
    }
}

impl Grammar {
    /// The name and the place of a device of word-order domains, if the grammar uses any.
    pub fn domain_device(&self) -> Option<(&'static str, Span)> {
        self.rules.iter().find_map(Rule::domain_device).or_else(|| self.domain_statement())
    }

    /// The same among its LP statements.
    pub(crate) fn domain_statement(&self) -> Option<(&'static str, Span)> {
        let immediate = self.precedences.iter().find(|lp| lp.is_immediate);
        (immediate.map(|lp| ("immediate precedence (`<<`)", lp.span)))
            .or(self.fixed_positions.first().map(|lp| ("a fixed position (`at`)", lp.span)))
    }

    pub(crate) fn domain_descriptions(&self) -> impl Iterator<Item = &Description> {
        let comparisons = self.rules.iter().flat_map(|rule| &rule.comparisons);
        let fixed = self.fixed_positions.iter();
        (comparisons.filter_map(Comparison::description))
            .chain(fixed.flat_map(|lp| std::iter::once(&lp.element).chain(&lp.scope)))
    }
}
