//! Internal to idlp: text, JSON and pictures.
//!
//! An engine describes its result with the flat models of [`idlp_forest::view`], and each format is one module
//! that writes them. The formats of pictures share the models and layouts of [`figure`]. Nothing
//! here recurses over the depth of a tree or a matrix.

mod band;
mod boxes;
pub mod brackets;
mod crossing;
pub mod dot;
pub mod figure;
mod formula;
pub mod html;
mod inline;
pub mod json;
pub mod latex;
pub mod matrix;
mod outline;
pub mod plot;
pub mod svg;
mod tex;
pub mod text;
mod top_down;
pub mod udf;

#[cfg(test)]
mod tests;
