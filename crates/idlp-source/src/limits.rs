//! The bounds on input. Going past one is an error that names it.

/// Bytes in one grammar file or suite.
pub const FILE_SIZE: usize = 256 << 20;
/// Bytes in one line of a grammar file or a rule program.
pub const FILE_LINE_LENGTH: usize = 16 << 20;
/// Bytes in one line of a suite or of sentence input.
pub const LINE_LENGTH: usize = 1 << 20;
/// Tokens in one sentence.
pub const TOKENS: usize = 100_000;
/// Arcs in a lattice once its epsilon arcs are removed, or in the automaton of a pattern.
pub const ARCS: usize = 1_000_000;
/// Bytes of a word that count as one more of the [`ARCS`], since each arc has its own copy.
pub const ARC_BYTES: usize = 100;
/// Steps in finding a grammar's words along the paths of one input.
pub const MATCHES: usize = 5_000_000;
/// Brackets within brackets, and operators within operators in a formula.
pub const NESTING: usize = 200;
/// Items in one written list.
pub const LIST_LENGTH: usize = 500;
/// Features on one path, once lists and aliases are written out.
pub const PATH_LENGTH: usize = 1000;
/// Includes within includes.
pub const INCLUDE_DEPTH: usize = 32;
/// Files in one grammar.
pub const FILES: usize = 10_000;
/// Values that aliases may grow one description to.
pub const ALIAS_EXPANSION: usize = 20_000;
/// Bytes that a grammar may take once its aliases, alternatives and braces are written out,
/// beyond [`EXPANSION_FACTOR`] times the size of its text.
pub const EXPANSION: usize = 128 << 20;
/// See [`EXPANSION`].
pub const EXPANSION_FACTOR: usize = 256;
/// Lexical rules in one grammar. Each is compared with each.
pub const LEXICAL_RULES: usize = 5000;
/// Bytes in a pattern over tokens. A class of two bytes can take thousands once it is read.
pub const PATTERN_LENGTH: usize = 10_000;
/// Errors that get a "did you mean", which costs a pass over all names. Later ones go without.
pub const SUGGESTIONS: usize = 200;
/// Letters in one letter set or wild card of TDL.
pub const LETTERS: usize = 100_000;
/// Passes that a tokeniser may make through its groups of rules, for one sentence.
pub const REWRITE_PASSES: usize = 1000;
/// The factor by which a tokeniser's rules may lengthen a sentence.
pub const REWRITE_GROWTH: usize = 16;
/// Times that a tokeniser's pattern may backtrack in the search for one match.
pub const BACKTRACKING: usize = 1_000_000;
