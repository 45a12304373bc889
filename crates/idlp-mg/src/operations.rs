//! Merge, move and adjoin.

use idlp_grammar::minimalist::{Kind, Side};
use idlp_store::Label;
use smallvec::SmallVec;

use crate::Grammar;
use crate::item::{Chain, Item, Mover, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    /// The index of a lexical entry.
    Entry(usize),
    /// A lexical head takes its first argument.
    Merge1,
    /// A derived phrase takes a specifier.
    Merge2,
    /// The argument will move.
    Merge3,
    /// A mover lands for good.
    Move1,
    /// A mover checks a licensee, and will move on.
    Move2,
    /// The index of an adjunction.
    Adjoin(usize),
}

impl Operation {
    pub fn name(self) -> &'static str {
        match self {
            Self::Entry(_) => "entry",
            Self::Merge1 => "merge1",
            Self::Merge2 => "merge2",
            Self::Merge3 => "merge3",
            Self::Move1 => "move1",
            Self::Move2 => "move2",
            Self::Adjoin(_) => "adjoin",
        }
    }

    pub(crate) fn label(self) -> Label {
        let (rule, choice) = match self {
            Self::Entry(entry) => (0, entry),
            Self::Merge1 => (1, 0),
            Self::Merge2 => (2, 0),
            Self::Merge3 => (3, 0),
            Self::Move1 => (4, 0),
            Self::Move2 => (5, 0),
            Self::Adjoin(adjunction) => (6, adjunction),
        };
        Label { rule, choice: choice as u32 }
    }

    pub(crate) fn of(label: Label) -> Self {
        match label.rule {
            0 => Self::Entry(label.choice as usize),
            1 => Self::Merge1,
            2 => Self::Merge2,
            3 => Self::Merge3,
            4 => Self::Move1,
            5 => Self::Move2,
            _ => Self::Adjoin(label.choice as usize),
        }
    }
}

/// Why two items, or one, give no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    /// The strings do not fit, or no rule applies.
    Misfit,
    /// Two movers wait for the same licensor.
    ShortestMove(Mover, Mover),
}

fn fitting<T>(value: Option<T>) -> Result<T, Refusal> {
    value.ok_or(Refusal::Misfit)
}

impl Grammar {
    /// The selector's first feature selects the selectee's category.
    #[inline]
    pub(crate) fn merge(
        &self,
        selector: &Item,
        selectee: &Item,
    ) -> Result<(Operation, Item), Refusal> {
        let (mut chain, taken) = (selector.chain, selectee.chain);
        let selection = self.first(chain.features);
        let rest = fitting(split(selection.kind, &mut chain.head, &taken))?;
        chain.features = fitting(selection.rest)?;
        let mover = self.first(taken.features).rest.map(|features| Mover { features, span: rest });
        let operation = match (mover, selector.lexical, selection.kind) {
            (Some(_), ..) => Operation::Merge3,
            (None, true, _) => Operation::Merge1,
            (None, false, Kind::Select | Kind::SelectLeft) => Operation::Merge2,
            (None, false, _) => return Err(Refusal::Misfit),
        };
        match (operation, selection.kind) {
            (Operation::Merge3, _) => {}
            (Operation::Merge2, _) | (_, Kind::SelectLeft) => {
                chain.specifier = fitting(rest.then(chain.specifier))?;
            }
            _ => chain.complement = rest,
        }
        Ok((operation, self.unite(chain, selector, selectee, mover)?))
    }

    /// The modifier's features are those of an adjunction that the host allows.
    pub(crate) fn adjoin(&self, host: &Item, modifier: &Item, side: Side) -> Result<Item, Refusal> {
        let (mut chain, string) = (host.chain, fitting(modifier.chain.whole())?);
        match side {
            Side::Left => chain.specifier = fitting(string.then(chain.specifier))?,
            Side::Right => chain.complement = fitting(chain.complement.then(string))?,
        }
        self.unite(chain, host, modifier, None)
    }

    /// The item's first feature is a licensor.
    #[inline]
    pub(crate) fn attract(&self, item: &Item) -> Result<(Operation, Item), Refusal> {
        let mut chain = item.chain;
        let licensor = self.first(chain.features);
        let attracted = |mover: &Mover| self.first(mover.features).name == licensor.name;
        let index = fitting(item.movers.iter().position(attracted))?;
        let Mover { features, span } = item.movers[index];
        let further = self.first(features).rest;
        chain.features = fitting(licensor.rest)?;
        if further.is_none() {
            chain.specifier = fitting(span.then(chain.specifier))?;
        }
        let (chain, mut movers) = (fitting(self.canonical(chain))?, item.movers.clone());
        movers.remove(index);
        if let Some(features) = further {
            self.add_mover(&mut movers, Mover { features, span })?;
        }
        let operation = if further.is_none() { Operation::Move1 } else { Operation::Move2 };
        Ok((operation, Item { chain, lexical: false, movers }))
    }

    #[inline]
    fn unite(
        &self,
        chain: Chain,
        a: &Item,
        b: &Item,
        mover: Option<Mover>,
    ) -> Result<Item, Refusal> {
        let chain = fitting(self.canonical(chain).filter(|_| !a.overlaps(b)))?;
        let mut movers = SmallVec::from_slice(&a.movers);
        for &mover in b.movers.iter().chain(&mover) {
            self.add_mover(&mut movers, mover)?;
        }
        Ok(Item { chain, lexical: false, movers })
    }

    #[inline]
    fn add_mover(&self, movers: &mut SmallVec<[Mover; 2]>, mover: Mover) -> Result<(), Refusal> {
        let licensee = |mover: &Mover| self.first(mover.features).name;
        match movers.binary_search_by_key(&licensee(&mover), licensee) {
            Ok(rival) => return Err(Refusal::ShortestMove(movers[rival], mover)),
            Err(place) => movers.insert(place, mover),
        }
        Ok(())
    }

    /// Only head movement can close a gap between the parts. Without it they must touch now, and
    /// where they meet no longer matters.
    #[inline]
    fn canonical(&self, chain: Chain) -> Option<Chain> {
        if !self.prospects(chain.features).head_may_move {
            return Some(Item::entry(chain.whole()?, chain.features).chain);
        }
        (chain.complement.is_variable() || chain.specifier.end <= chain.complement.start)
            .then_some(chain)
    }
}

/// Moves a head as the selector asks, and gives what remains of the selectee.
#[inline]
fn split(selector: Kind, head: &mut Span, selectee: &Chain) -> Option<Span> {
    let inner = match selector {
        Kind::Raise(side) => {
            *head = beside(selectee.head, side, *head)?;
            Span::VARIABLE
        }
        Kind::Hop(side) => beside(std::mem::replace(head, Span::VARIABLE), side, selectee.head)?,
        _ => selectee.head,
    };
    selectee.specifier.then(inner)?.then(selectee.complement)
}

fn beside(moved: Span, side: Side, host: Span) -> Option<Span> {
    match side {
        Side::Left => moved.then(host),
        Side::Right => host.then(moved),
    }
}
