//! Internal to idlp: readers for grammars, suites and sentences
