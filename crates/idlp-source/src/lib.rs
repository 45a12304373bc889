//! Source text: decoding, places, diagnostics, suites and tokens. Nothing here opens a file.
//!
//! This crate is internal to `idlp`; its interface may change in any release.

mod citation;
mod cursor;
mod decode;
mod diagnostic;
pub mod lattice;
pub mod limits;
mod lines;
pub mod prolog;
mod reading;
mod render;
mod sources;
pub mod spelling;
mod suggest;
mod suite;
pub mod table;
pub mod testing;
pub mod text;
mod tokenise;
mod weights;

pub use citation::{Citation, Citations, excerpt};
pub use cursor::{Alphabet, Cursor};
pub use decode::{DecodeError, Decoded, Encoding, decode};
pub use diagnostic::{Diagnostic, Parsed, Severity, Span, check_nesting, fail};
pub use lines::Lines;
pub use reading::{Files, Reading, include_limit, simplify};
pub use sources::{Location, Sources, span};
pub use suggest::{suggest, with_suggestion};
pub use suite::{Expected, Item, Profile, Suite, sentence_column};
pub use tokenise::{Knowledge, loose_forms, tokenise, visible};
pub use weights::{STATE_COLUMNS, WeightRow, read_weight, read_weights};
