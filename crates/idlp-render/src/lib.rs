//! Internal to idlp: text and JSON output.
//!
//! An engine describes its result with the flat models of [`view`], and each format is one module
//! that writes them. Nothing here recurses over the depth of a tree or a matrix.

pub mod brackets;
pub mod json;
pub mod matrix;
mod outline;
mod picture;
pub mod text;
pub mod view;

#[cfg(test)]
mod tests;
