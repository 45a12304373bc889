//! Tests of idlp through its public API: against a brute-force oracle, on the example grammars, and on corpora.

#![cfg(test)]

mod differential;
mod minimalist;
mod oracle;
mod random;
mod settings;
mod suites;
mod toy;
mod cluster;
mod expand;
mod generate;
mod swi;
mod strategies;
