//! A number of trees.

use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;

/// A natural number of any size, or infinity, which is greater than all of them.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Size);

/// `Big` holds only what `Small` cannot, so the derived comparisons are right.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Size {
    Small(u64),
    Big(BigUint),
    Infinite,
}

impl Count {
    /// The count of a forest with a cycle.
    pub const INFINITE: Count = Count(Size::Infinite);

    /// Whether there is no tree.
    pub fn is_zero(&self) -> bool {
        self.0 == Size::Small(0)
    }

    /// Whether there are infinitely many trees.
    pub fn is_infinite(&self) -> bool {
        self.0 == Size::Infinite
    }

    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Size::Small(n) => Some(n),
            _ => None,
        }
    }

    /// The number, if it is finite.
    pub fn as_big(&self) -> Option<BigUint> {
        match &self.0 {
            Size::Small(n) => Some(BigUint::from(*n)),
            Size::Big(n) => Some(n.clone()),
            Size::Infinite => None,
        }
    }
}

impl From<u64> for Count {
    fn from(n: u64) -> Count {
        Count(Size::Small(n))
    }
}

impl From<BigUint> for Count {
    fn from(n: BigUint) -> Count {
        Count(n.to_u64().map_or(Size::Big(n), Size::Small))
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Small(n) => n.fmt(f),
            Size::Big(n) => n.fmt(f),
            Size::Infinite => f.pad("inf"),
        }
    }
}
