//! Internal to idlp: the direct ID/LP parser
