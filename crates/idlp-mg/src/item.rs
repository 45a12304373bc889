//! Items: an expression's chains, with positions in place of strings.

use smallvec::SmallVec;

use crate::grammar::Features;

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

    pub fn overlaps(self, other: Self) -> bool {
        self.start < other.end && other.start < self.end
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
    /// Its string, if the parts touch.
    #[inline]
    pub fn whole(&self) -> Option<Span> {
        self.specifier.then(self.head)?.then(self.complement)
    }

    pub fn parts(&self) -> [Span; 3] {
        [self.specifier, self.head, self.complement]
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Item {
    pub chain: Chain,
    pub lexical: bool,
    /// Above 0 only while a failure is explained.
    pub faults: u8,
    /// Sorted by first licensee, which the shortest-move constraint makes unique.
    pub movers: SmallVec<[Mover; 2]>,
}

impl Item {
    pub fn entry(span: Span, features: Features) -> Self {
        let chain =
            Chain { specifier: Span::VARIABLE, head: span, complement: Span::VARIABLE, features };
        Self { chain, lexical: true, faults: 0, movers: SmallVec::new() }
    }

    /// Those that are not empty.
    pub fn spans(&self) -> impl Iterator<Item = Span> {
        let movers = self.movers.iter().map(|mover| mover.span);
        self.chain.parts().into_iter().chain(movers).filter(|span| !span.is_variable())
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        self.spans().any(|own| other.spans().any(|other| own.overlaps(other)))
    }
}
