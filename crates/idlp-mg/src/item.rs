//! Items: an expression's chains, with positions in place of strings.

use idlp_source::lattice::Sequence;
use smallvec::SmallVec;

use crate::grammar::Features;
use crate::model::Side;

/// A stretch of the sentence, or the empty string at a variable position.
///
/// Each variable occurs in one component only, and concatenation binds it and uses it up. So no
/// variable needs a name, and items are equal up to renaming exactly if they are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    pub const VARIABLE: Self = Self { start: 0, end: 0 };

    pub fn is_variable(self) -> bool {
        self.end == 0
    }

    /// Concatenation.
    #[inline]
    pub fn then(self, next: Self) -> Option<Self> {
        match (self.is_variable(), next.is_variable()) {
            (true, _) => Some(next),
            (_, true) => Some(self),
            _ => (self.end == next.start).then_some(Self { start: self.start, end: next.end }),
        }
    }

    /// Concatenation, with this string on one side of a host.
    pub fn beside(self, side: Side, host: Self) -> Option<Self> {
        if side == Side::Left { self.then(host) } else { host.then(self) }
    }

    /// Whether neither can come before the other.
    pub fn overlaps(self, other: Self, sequence: Sequence) -> bool {
        !sequence.may_lead(other.end, self.start) && !sequence.may_lead(self.end, other.start)
    }
}

/// A phrase that has licensees left.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Mover {
    pub features: Features,
    pub span: Span,
}

/// The chain of an expression's head.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Chain {
    pub specifier: Span,
    pub head: Span,
    pub complement: Span,
    pub features: Features,
}

impl Chain {
    pub fn undivided(head: Span, features: Features) -> Self {
        Self { specifier: Span::VARIABLE, head, complement: Span::VARIABLE, features }
    }

    /// Its string, if the parts touch.
    #[inline]
    pub fn whole(&self) -> Option<Span> {
        self.specifier.then(self.head)?.then(self.complement)
    }

    pub fn parts(&self) -> [Span; 3] {
        [self.specifier, self.head, self.complement]
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub chain: Chain,
    pub lexical: bool,
    /// The violations in it, which only a relaxation lets pass.
    pub cost: u8,
    /// Sorted by first licensee, which the shortest-move constraint makes unique.
    pub movers: SmallVec<[Mover; 4]>,
}

/// A derived one would copy the movers one by one.
impl Clone for Item {
    #[inline]
    fn clone(&self) -> Self {
        Self { movers: SmallVec::from_slice(&self.movers), ..*self }
    }
}

impl Item {
    /// From the first word of the head's chain to its last.
    pub fn extent(&self) -> Span {
        let parts = self.chain.parts().into_iter().filter(|span| !span.is_variable());
        let hull = parts.reduce(|a, b| Span { start: a.start.min(b.start), end: a.end.max(b.end) });
        hull.unwrap_or(Span::VARIABLE)
    }

    /// The strings of all its chains that are not empty.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        let movers = self.movers.iter().map(|mover| mover.span);
        self.chain.parts().into_iter().chain(movers).filter(|span| !span.is_variable())
    }

    pub fn overlaps(&self, other: &Self, sequence: Sequence) -> bool {
        self.has_span(|own| other.has_span(|other| own.overlaps(other, sequence)))
    }

    #[inline]
    fn has_span(&self, test: impl Fn(Span) -> bool) -> bool {
        let test = |span: Span| !span.is_variable() && test(span);
        self.chain.parts().into_iter().any(test) || self.movers.iter().any(|m| test(m.span))
    }
}
