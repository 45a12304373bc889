//! Internal to idlp: text and JSON output
