//! Numbers of trees.

use std::fmt;
use std::str::FromStr;

use num_bigint::BigUint;

use crate::Error;

/// A natural number of any size, or infinity. It prints and reads as digits or `inf`.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(pub(crate) idlp_forest::Count);

impl Count {
    /// The count of a sentence with a derivation that can contain itself.
    pub const INFINITE: Count = Count(idlp_forest::Count::INFINITE);

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether it is `inf`.
    pub fn is_infinite(&self) -> bool {
        self.0.is_infinite()
    }

    /// The number, if it is finite and fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.0.to_u64()
    }
}

impl From<u64> for Count {
    fn from(number: u64) -> Self {
        Self(number.into())
    }
}

impl PartialEq<u64> for Count {
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl FromStr for Count {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.parse::<BigUint>() {
            Ok(number) => Ok(Self(number.into())),
            Err(_) if text == "inf" => Ok(Self::INFINITE),
            Err(_) => Err(Error::invalid(format!("`{text}` is not a whole number"))),
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.0, f)
    }
}

impl fmt::Debug for Count {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
