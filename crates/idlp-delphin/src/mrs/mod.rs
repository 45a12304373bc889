//! Minimal Recursion Semantics (Copestake et al. 2005): read off a sign, written as SimpleMRS.

mod extract;
mod lint;
mod semantics;
mod vpm;

pub use extract::Unwritable;
pub(crate) use extract::find_type;
pub(crate) use lint::unknown_names;
pub use semantics::Semantics;
pub(crate) use vpm::Vpm;
