//! GPSG statements.

pub(crate) mod statements;
